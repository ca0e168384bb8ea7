package scenario

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/dict"
	"example.com/msc-ah/internal/report"
	"example.com/msc-ah/internal/sim"
	"example.com/msc-ah/internal/trace"
	"example.com/msc-ah/internal/trace/capture"
	"example.com/msc-ah/internal/trace/view"
	"example.com/msc-ah/ss7/isup"
	"example.com/msc-ah/ss7/tcap"
)

func init() {
	protocols[sim.SS7] = protocol{
		names:          sync.OnceValue(func() []string { return slices.Concat(operationNames(), isupNames()) }),
		parameterNames: ss7ParameterNames,
		parameters:     ss7Parameters,
		summary:        ss7Summary,
		packet:         func(r *Result, e *sim.Event) report.Packet { return view.Packet(r.decoded(e)) },
		capture:        func(w *capture.Writer, _ *Result, e *sim.Event) { w.SS7(e.Time, e.Message) },
	}
}

// operationNames lists the operations that the nodes speak, and their replies.
func operationNames() (names []string) {
	for specifier := range 256 {
		if op := ansi41.Operation(specifier); ansi41.NewInvoke(op) != nil {
			for _, reply := range []call.Reply{"", call.Result, call.Error, call.Reject, call.Abort} {
				names = append(names, call.Send{Name: op.String(), Reply: reply}.Label())
			}
		}
	}
	// These answer no operation that is known.
	return append(names, "TCAP "+string(call.Reject), "TCAP "+string(call.Abort))
}

func isupNames() (names []string) {
	for code := range 256 {
		if t := isup.Type(code); t.Known() {
			names = append(names, t.String())
		}
	}
	return names
}

// errorCode names the code of a RETURN ERROR, as if it were a parameter.
const errorCode = "ErrorCode"

var isupParameterNames = []string{"Called", "Calling", "Name", "Redirecting", "OriginalCalled", "Event", "Notification", "Cause", "CIC"}

// dictionaryNames lists each parameter of ANSI-41, and each of its fields as Parameter.Field.
var dictionaryNames = sync.OnceValue(func() []string {
	names := []string{errorCode}
	for p := range dict.All() {
		names = append(names, p.Name)
		for size := max(p.Size, 1); size <= max(p.Size, 1)+4; size++ {
			for _, f := range p.AppendFields(nil, make([]byte, size)) {
				names = append(names, p.Name+"."+f.Name)
			}
		}
	}
	return names
})

func ss7ParameterNames(message string) []string {
	if slices.Contains(isupNames(), message) {
		return isupParameterNames
	}
	return dictionaryNames()
}

// decoding holds a result's SS7 messages as "msc-ah decode" reads them.
type decoding struct {
	decoder *trace.Decoder
	// next is the first event that has not been read, and messages is keyed by each one's first octet.
	next     int
	last     *trace.Message
	messages map[*byte]*trace.Message
}

// decoded reads the messages in order, as a reply is named from its invoke.
func (r *Result) decoded(e *sim.Event) *trace.Message {
	d := &r.decoding
	if d.decoder == nil {
		d.messages = map[*byte]*trace.Message{}
		d.decoder = trace.NewDecoder(trace.Options{Standard: trace.ANSI, CodePoints: r.points}, func(m *trace.Message) { d.last = m.Clone() })
	}
	for ; d.messages[&e.Message.Data[0]] == nil; d.next++ {
		if sent := &r.Events[d.next]; sent.Kind == sim.MessageEvent && sent.Protocol == sim.SS7 && sent.Fate != sim.Duplicated {
			d.last = &trace.Message{Bytes: sent.Message.Data}
			d.decoder.Transfer(sent.Time, sent.Message)
			d.messages[&sent.Message.Data[0]] = d.last
		}
	}
	return d.messages[&e.Message.Data[0]]
}

func ss7Parameters(r *Result, e *sim.Event) (found []parameter) {
	m := r.decoded(e)
	switch {
	case m.ISUP != nil:
		return isupParameters(m.ISUP)
	case m.TCAP == nil:
		return nil
	}
	for _, c := range m.TCAP.Components {
		if c.Type == tcap.ReturnError {
			found = append(found, parameter{name: errorCode, value: m.ErrorName(c.Code)})
		}
	}
	for _, p := range m.Parameters {
		octets := fmt.Sprintf("%X", p.Value)
		value, decoded := p.AppendValue(nil)
		if !decoded {
			value = []byte("0x" + octets)
		}
		found = append(found, parameter{p.Name, string(value), octets})
		if known := dict.Lookup(p.Tag, uint32(r.points.Tag)); known != nil && !known.Constructed {
			for _, f := range known.AppendFields(nil, p.Value) {
				found = append(found, parameter{name: p.Name + "." + f.Name, value: string(f.AppendValue(nil))})
			}
		}
	}
	return found
}

func isupParameters(m *isup.Message) (found []parameter) {
	add := func(name, value string) {
		if value != "" {
			found = append(found, parameter{name: name, value: value})
		}
	}
	add("Called", m.Called.String())
	add("Calling", m.Calling.String())
	add("Name", m.Name.String())
	add("Redirecting", m.Redirecting.String())
	add("OriginalCalled", m.OriginalCalled.String())
	add("Event", coded(m.Event))
	for n := range m.Notifications() {
		add("Notification", coded(n))
	}
	add("Cause", coded(m.Cause))
	add("CIC", strconv.Itoa(int(m.CIC)))
	return found
}

// coded writes a code point as its name and number, or nothing for zero.
func coded[C interface {
	~uint8
	fmt.Stringer
}](code C) string {
	if code == 0 {
		return ""
	}
	return fmt.Sprintf("%s (%d)", code, uint8(code))
}

// notable gives the parameters that a ladder shows, each with the words before its value.
var notable = map[string]string{
	errorCode: "", "Digits": "", "DestinationDigits": "to ", "AccessDeniedReason": "", "AuthorizationDenied": "", "DenyAccess": "",
	"RedirectionReason": "", "RedirectionIndicator": "", "ReleaseReason": "", "UniqueChallengeReport": "", "AnnouncementCode.tone": "tone: ", "AnnouncementCode.standard": "",
	"Called": "to ", "Event": "", "Notification": "", "Cause": "",
}

func ss7Summary(r *Result, e *sim.Event) string {
	var parts []string
	if m := r.decoded(e); m.TCAP != nil && len(m.TCAP.Components) > 0 && m.AnswerHold(0) != "" {
		parts = append(parts, "AH "+m.AnswerHold(0))
	}
	for _, p := range ss7Parameters(r, e) {
		if feature, ok := strings.CutPrefix(p.name, "CallingFeaturesIndicator."); ok && p.words() == ansi41.Activated.String() {
			parts = append(parts, strings.TrimSuffix(feature, "-FA"))
		} else if before, ok := notable[p.name]; ok && !slices.Contains([]string{"", none, ansi41.TonesOff.String()}, p.words()) && !slices.Contains(parts, before+p.words()) {
			parts = append(parts, before+p.words())
		}
	}
	if e.Name == isup.CPG.String() && len(parts) > 1 {
		parts = parts[1:] // the notification says more than the event
	}
	if e.Name == ansi41.OpFlashRequest.String() && len(parts) == 0 {
		return "plain flash"
	}
	return strings.Join(parts, ", ")
}
