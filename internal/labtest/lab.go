// Package labtest plays a lab's own equipment against one node, for tests. It
// writes and reads every message by hand, with none of the project's codecs,
// so a fault in a codec cannot hide itself.
package labtest

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/msc-ah/call"
	"example.com/msc-ah/ss7"
)

// The point codes of the default network.
const (
	HLR ss7.PointCode = 0x010101 + iota
	Home
	A
	B
	C
)

var nodes = map[string]ss7.PointCode{"hlr": HLR, "home": Home, "a": A, "b": B, "c": C}

// Lab holds the node under test, and stands for all the others.
type Lab struct {
	testing.TB
	Node call.Node
	// Here and SSN are where the lab sends its messages.
	Here ss7.PointCode
	SSN  ss7.SSN

	now     time.Time
	sent    []Sent
	effects []call.Effect
	opened  map[string]ss7.PointCode // the lab's transaction IDs, and who began each
}

// New returns a lab around a node.
func New(t testing.TB, node call.Node, here ss7.PointCode, ssn ss7.SSN) *Lab {
	return &Lab{TB: t, Node: node, Here: here, SSN: ssn, now: time.Unix(1e9, 0), opened: map[string]ss7.PointCode{}}
}

// Do gives the node some events.
func (l *Lab) Do(events ...call.Event) {
	for _, event := range events {
		for _, effect := range l.Node.Step(l.now, event) {
			l.effects = append(l.effects, effect)
			if send, ok := effect.(call.Send); ok {
				require.Equal(l, l.Here, send.OPC)
				l.sent = append(l.sent, parse(send.Message))
			}
		}
	}
}

// Wait lets time pass. It ticks only when the node asks, as a driver does.
func (l *Lab) Wait(d time.Duration) {
	end := l.now.Add(d)
	for next, ok := l.Node.Deadline(); ok && !next.After(end); next, ok = l.Node.Deadline() {
		l.now = next
		l.Do(call.Tick{})
	}
	l.now = end
}

// Deliver gives the node a message as it is.
func (l *Lab) Deliver(from ss7.PointCode, service ss7.Service, data []byte) {
	l.Do(call.Receive{Message: ss7.Message{OPC: from, DPC: l.Here, Service: service, Data: data}})
	clear(data) // the node must not have kept it
}

// ISUP sends a message, whose type is a name or an octet.
func (l *Lab) ISUP(from ss7.PointCode, kind string, cic int, rest string) {
	if code, ok := isupTypes[kind]; ok {
		kind = fmt.Sprintf("%02X", code)
	}
	l.Deliver(from, ss7.ISUP, Bytes(fmt.Sprintf("%02X%02X%s%s", byte(cic), byte(cic>>8), kind, rest)))
}

// TCAP sends a package in a UDT that asks to be returned on an error.
func (l *Lab) TCAP(from ss7.PointCode, data string) {
	l.Deliver(from, ss7.SCCP, unitdata("0980", address(l.Here, l.SSN), address(from, ss7.MSC), data))
}

// NewID returns a transaction ID of the lab's.
func (l *Lab) NewID(from ss7.PointCode) string {
	id := fmt.Sprintf("7E%06X", len(l.opened))
	l.opened[id] = from
	return id
}

// Query sends an invoke in a Query With Permission.
func (l *Lab) Query(from ss7.PointCode, operation string, parameters ...string) {
	l.TCAP(from, TLV("E2", TLV("C7", l.NewID(from)), TLV("E8", Invoke(operation, parameters...))))
}

// Result returns a ReturnResultLast for the invoke.
func (s Sent) Result(parameters ...string) string {
	return TLV("EA", TLV("CF", s.invoke), TLV("F2", parameters...))
}

// ReturnError returns a ReturnError for the invoke.
func (s Sent) ReturnError(code string, parameters ...string) string {
	return TLV("EB", TLV("CF", s.invoke), TLV("D4", code), TLV("F2", parameters...))
}

// Reject returns a Reject of the invoke.
func (s Sent) Reject(problem string) string {
	return TLV("EC", TLV("CF", s.invoke), TLV("D5", problem), TLV("F2"))
}

// Respond ends the message's transaction with a Response.
func (l *Lab) Respond(to Sent, components ...string) {
	l.TCAP(to.To, TLV("E4", TLV("C7", to.originating), TLV("E8", components...)))
}

// Converse answers a query in a Conversation With Permission.
func (l *Lab) Converse(to Sent, components ...string) {
	l.TCAP(to.To, TLV("E5", TLV("C7", l.NewID(to.To), to.originating), TLV("E8", components...)))
}

// Abort ends the message's transaction with a P-Abort for lack of resources.
func (l *Lab) Abort(to Sent) { l.TCAP(to.To, TLV("F6", TLV("C7", to.originating), "D70106")) }

// Return gives the message back in a UDTS for a subsystem failure, from any node on its way.
func (l *Lab) Return(s Sent, by ss7.PointCode) {
	l.Deliver(by, ss7.SCCP, unitdata("0A03", address(l.Here, l.SSN), address(s.To, ss7.MSC), fmt.Sprintf("%X", s.data)))
}

// TakeSent returns the messages sent since it, or Expect, was last called.
func (l *Lab) TakeSent() (sent []Sent) {
	sent, l.sent = l.sent, nil
	return sent
}

// Expect takes the messages sent, and wants exactly one for each pattern, in
// order. A pattern is a Sent.Text in which * is any text and ? any digit. Each answer
// must also name a transaction and an invoke of its receiver's. Expect returns
// the first message.
func (l *Lab) Expect(patterns ...string) (first Sent) {
	l.Helper()
	var got []string
	for i, s := range l.TakeSent() {
		if i == 0 {
			first = s
		}
		if s.responding != "" {
			require.Equal(l, s.To, l.opened[s.responding], "the transaction of %s", s.Text)
		}
		require.Contains(l, []string{"", invokeID}, s.correlation, s.Text)
		if got = append(got, s.Text); i < len(patterns) && matches(patterns[i], s.Text) {
			got[i] = patterns[i]
		}
	}
	require.Equal(l, strings.Join(patterns, "\n"), strings.Join(got, "\n"))
	return first
}

func matches(pattern, text string) bool {
	return regexp.MustCompile("^" + strings.NewReplacer(`\*`, ".*", `\?`, ".").Replace(regexp.QuoteMeta(pattern)) + "$").MatchString(text)
}

// Take returns the effects of one type since it was last called for that type.
func Take[E call.Effect](l *Lab) (taken []E) {
	l.effects = slices.DeleteFunc(l.effects, func(effect call.Effect) bool {
		e, ok := effect.(E)
		if ok {
			taken = append(taken, e)
		}
		return ok
	})
	return taken
}

func expectEach[E call.Effect](l *Lab, want []string, text func(E) string) {
	l.Helper()
	var got []string
	for _, e := range Take[E](l) {
		got = append(got, strings.TrimSpace(text(e)))
	}
	require.Equal(l, want, got)
}

// ExpectProblems takes the problems reported, and wants exactly these kinds.
func (l *Lab) ExpectProblems(kinds ...string) {
	l.Helper()
	expectEach(l, kinds, func(p call.Problem) string { return p.Kind })
}

// ExpectStates takes the changes of a subscriber's state, and wants exactly these.
func (l *Lab) ExpectStates(states ...string) {
	l.Helper()
	expectEach(l, states, func(c call.StateChange) string { return string(c.State) })
}

// ExpectRecords takes the records made, and wants exactly these, each as its type and outcome.
func (l *Lab) ExpectRecords(records ...string) {
	l.Helper()
	expectEach(l, records, func(r call.Record) string { return string(r.Type) + " " + string(r.Outcome) })
}

// ExpectIdle wants the node to hold nothing.
func (l *Lab) ExpectIdle() {
	l.Helper()
	require.Zero(l, l.Node.Resources())
}

// Forget drops all that the node has done so far.
func (l *Lab) Forget() { l.sent, l.effects = nil, nil }
