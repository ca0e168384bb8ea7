// Package ua is a SIP user-agent core: the transactions and dialogs of RFC 3261
// with the corrections of RFC 6026. sipgo's own transaction layer reads the
// clock and starts goroutines; this one is driven by its owner's timer queue,
// so it runs in virtual time as it does behind sockets.
package ua

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"net/netip"
	"strconv"
	"time"

	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/engine/timers"
	"example.com/msc-ah/internal/sip/message"
)

// The timers of RFC 3261 17, and ours.
const (
	t1      = 500 * time.Millisecond
	t2      = 4 * time.Second
	timeout = 64 * t1

	// progressEvery keeps a proxy from cancelling a call that is long in ringing (RFC 3261 13.3.1.1).
	progressEvery = time.Minute
	// ringLimit ends an INVITE that gets only provisional responses.
	ringLimit = 5 * time.Minute
	// DefaultProbe is how long a dialog may be silent before its peer is asked whether it is still there.
	DefaultProbe = 2 * time.Minute
)

// maxKept bounds the bytes of the responses that are kept, each for 32 s, against
// repeats of their requests. Requests within a call may use twice as much.
const maxKept = 256 << 20

// defaultPort is that of a Via that gives none.
const defaultPort = 5060

// Addr is a transport address.
type Addr struct {
	netip.AddrPort
	TCP bool
}

func (a Addr) String() string {
	if a.TCP {
		return "tcp://" + a.AddrPort.String()
	}
	return "udp://" + a.AddrPort.String()
}

// Flow is the way to a peer. Everything in a dialog goes there, whatever its
// Contact and Record-Route name, so no peer can aim this agent at a third party.
type Flow struct {
	Peer Addr
	// Redial is the port to connect to if there is no TCP connection with Peer.
	Redial uint16
}

// Send is the effect of sending a SIP message.
type Send struct {
	call.IsEffect
	Flow
	Data []byte
	// Name is as message.Message.Name gives it.
	Name string
}

// Receive is the event of a SIP message's arrival. Data is not kept.
type Receive struct {
	call.IsEvent
	From Addr
	Data []byte
	// Fault, if set, is why the message could not be framed on its TCP stream.
	Fault error
}

// Undelivered is the event of a transport's failure to send Data.
type Undelivered struct {
	call.IsEvent
	Data []byte
}

// Config sets up a Stack.
type Config struct {
	// Local is the address that peers reach this agent at.
	Local netip.AddrPort
	// Seed makes tags, branches and Call-IDs. A live node gives a random one.
	Seed   string
	Timers *timers.Queue
	// Probe is as DefaultProbe; 0 never asks.
	Probe time.Duration
	// Extensions lists the option tags that a request may require.
	Extensions []string
	Emit       func(call.Effect)
	// Admit, if set, tells why no new call would be taken. It decides the response to OPTIONS.
	Admit func() error
	// Invited is told of each new call. It must answer or close the dialog in time.
	Invited func(*Dialog, *Incoming)
}

// Stack holds the transactions and dialogs of one transport address.
type Stack struct {
	config   Config
	draws    uint64
	kept     int
	incoming map[requestKey]*Incoming
	outgoing map[branchKey]*Outgoing
	dialogs  map[dialogKey]*Dialog
}

// New returns a stack with no dialogs.
func New(c Config) *Stack {
	return &Stack{
		config:   c,
		incoming: map[requestKey]*Incoming{}, outgoing: map[branchKey]*Outgoing{}, dialogs: map[dialogKey]*Dialog{},
	}
}

// Dialogs counts the dialogs, those that are being cleared included.
func (s *Stack) Dialogs() int { return len(s.dialogs) }

// Transactions counts the requests that are open or are remembered against repeats.
func (s *Stack) Transactions() int { return len(s.incoming) + len(s.outgoing) }

// draw returns the next number of a sequence that only the seed predicts.
func (s *Stack) draw() uint64 {
	s.draws++
	var buf [96]byte
	sum := sha256.Sum256(binary.BigEndian.AppendUint64(append(buf[:0], s.config.Seed...), s.draws))
	return binary.BigEndian.Uint64(sum[:])
}

func (s *Stack) token() string { return strconv.FormatUint(s.draw()|1<<63, 16) }

// sessionID returns an ID for an o= line.
func (s *Stack) sessionID() uint64 { return s.draw() >> 33 }

// tokenFor returns the same token whenever it is given the same text.
func (s *Stack) tokenFor(text string) string {
	sum := sha256.Sum256([]byte(s.config.Seed + "\n" + text))
	return hex.EncodeToString(sum[:8])
}

func (s *Stack) problem(kind string, peer Addr, why error) {
	s.config.Emit(call.Problem{Kind: kind, Detail: fmt.Sprintf("%s: %v", peer, why)})
}

func (s *Stack) send(flow Flow, m *message.Message) Send {
	sent := Send{Flow: flow, Data: m.Bytes(), Name: m.Name()}
	s.config.Emit(sent)
	return sent
}

// Handle takes the events Receive and Undelivered, and ignores others. The
// owner advances the timer queue first.
func (s *Stack) Handle(event call.Event) {
	switch e := event.(type) {
	case Receive:
		s.receive(e)
	case Undelivered:
		if m, err := message.Parse(e.Data); err == nil && m.Status == 0 {
			if out := s.outgoing[branchKey{m.Via.Branch, m.Method}]; out != nil {
				out.fail(503)
			}
		}
	}
}

func (s *Stack) receive(e Receive) {
	m, err := message.Parse(e.Data)
	if e.Fault != nil {
		err = e.Fault
	}
	if err != nil {
		s.problem("malformed SIP message", e.From, err)
	}
	switch {
	case m == nil:
	case m.Status == 0:
		m.MarkSource(e.From.AddrPort)
		s.request(&Incoming{Message: m, stack: s, flow: flowOf(e.From, m.Via)}, err)
	case err == nil && s.addressed(m):
		if out := s.outgoing[branchKey{m.Via.Branch, m.Method}]; out != nil {
			out.receive(m)
		}
	}
}

// addressed reports whether a response has this agent's Via, and no other (RFC 3261 8.1.3.3, 18.1.2).
func (s *Stack) addressed(m *message.Message) bool {
	host, err := netip.ParseAddr(m.Via.Host)
	return err == nil && host.WithZone("") == s.config.Local.Addr().WithZone("") &&
		cmp.Or(m.Via.Port, defaultPort) == s.config.Local.Port() && len(m.List("Via")) == 1
}

// flowOf returns where responses go (RFC 3261 18.2.2, RFC 3581): always to the
// host that the request came from.
func flowOf(source Addr, via message.Via) Flow {
	port := cmp.Or(via.Port, defaultPort)
	if !source.TCP && !via.RPort && via.Host != "" {
		source.AddrPort = netip.AddrPortFrom(source.Addr(), port)
	}
	return Flow{Peer: source, Redial: port}
}

// repeater sends a message again and again, at doubling intervals.
type repeater struct {
	timer *timers.Timer
	next  time.Duration // the interval after the one that runs
}

func (r *repeater) start(s *Stack, sent Send, wait, most time.Duration) {
	r.timer.Stop()
	r.next = min(2*wait, most)
	r.timer = s.config.Timers.Start(wait, func() {
		s.config.Emit(sent)
		r.start(s, sent, r.next, most)
	})
}

func (r *repeater) stop() { r.timer.Stop() }

// Content is what the owner puts in a message, beside the fields of its dialog.
type Content struct {
	Headers []message.Header
	// Body is SDP unless Headers has a Content-Type.
	Body []byte
	// Reason replaces the usual phrase of a response.
	Reason string
	// Focus marks the Contact as that of a conference.
	Focus bool
}

// Because returns the content of a refusal.
func Because(why error) Content { return Content{Headers: []message.Header{message.Warning(why)}} }

func (c Content) addTo(m *message.Message) {
	m.Headers, m.Body = append(m.Headers, c.Headers...), c.Body
	if len(c.Body) > 0 && m.Get("Content-Type") == "" {
		m.Headers = append(m.Headers, field("Content-Type", message.SDPType))
	}
}

func field(name, value string) message.Header { return message.Header{Name: name, Value: value} }
