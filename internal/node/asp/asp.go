// Package asp is the M3UA state machine of one association (RFC 4666 clause 4.3),
// as client or as server. It does no I/O and reads no clock: messages and the
// time go in, and messages and events come out.
package asp

import (
	"encoding/binary"
	"fmt"
	"slices"
	"time"

	"example.com/msc-ah/ss7/m3ua"
)

// State is the state of the application server process on an association.
type State uint8

// The states of RFC 4666 clause 4.3.1.
const (
	Down State = iota
	Inactive
	Active
)

func (s State) String() string { return [...]string{"down", "inactive", "active"}[s] }

// Times of the procedures.
const (
	// AckTime is T(ack): how long a request waits before it is sent again.
	AckTime = 2 * time.Second
	// RecoveryTime is T(r): how long an application server stays pending, and so
	// how long a message waits for a route.
	RecoveryTime = 2 * time.Second
	// UpTime is how long an association may stay down before it is given up.
	UpTime = 30 * time.Second
)

// maxDiagnostic is how much of an offending message goes back in an ERR.
const maxDiagnostic = 40

// maxContexts bounds the routing contexts that a peer may activate.
const maxContexts = 256

// Config sets a machine up.
type Config struct {
	// Client is set at the end that asks: it sends ASP Up and ASP Active.
	Client bool
	// Contexts are the routing contexts that a client activates, or that a
	// server accepts. A server with none accepts any, and takes its peer for an
	// application server by itself. With some, other ASPs may share them, so it is
	// the user who notifies their state.
	Contexts []uint32
	// Mode is the traffic mode that a client asks for, or 0 to name none.
	Mode uint32
	// Identifier is a client's ASP identifier, or 0 for none.
	Identifier uint32
	// Info is the INFO String of a client's ASP Up.
	Info string
	// Heartbeat is the silence after which a BEAT is sent. Twice as much again
	// ends the association. Zero sends none.
	Heartbeat time.Duration
}

// Event is what a message means to the machine's user.
type Event uint8

// The events. Any message may also change the state.
const (
	// Handled needs nothing more.
	Handled Event = iota
	// Transfer is DATA, now in Machine.Data.
	Transfer
	// Management is about destinations: DUNA, DAVA, DAUD, SCON, DUPU or DRST.
	Management
	// Refused has been answered with the ERR in Machine.Fault.
	Refused
	// Complaint is the peer's ERR, now in Machine.Fault.
	Complaint
	// Override is an ASP Active that takes Machine.Taken from every other ASP.
	Override
)

// Machine is the state of one association.
type Machine struct {
	// Out holds the messages to send. The user takes them and empties it.
	Out []byte
	// Message is the latest message received; the others are as Event says.
	Message m3ua.Message
	Data    m3ua.Data
	Fault   m3ua.Fault
	Taken   []uint32

	config Config
	state  State
	raw    []byte
	// contexts are the active ones at a server, and the configured ones at a client.
	contexts []uint32
	// identifier is that of the peer's ASP Up, if it had one.
	identifier m3ua.Parameter
	// own is the application server that a peer is by itself, and told its last Notify.
	own  Server
	told m3ua.Notice
	// goal is the state that a client works toward.
	goal                       State
	downSince, heard, resendAt time.Time
	beaten                     time.Time
	beats                      uint32
}

// New starts a machine on an association that has just been established.
func New(now time.Time, config Config) *Machine {
	m := &Machine{config: config, downSince: now, heard: now}
	if config.Client {
		m.goal, m.contexts = Active, config.Contexts
		m.request(now)
	}
	return m
}

// State returns the state.
func (m *Machine) State() State { return m.state }

// Contexts returns the routing contexts for which the association is active.
func (m *Machine) Contexts() []uint32 { return m.contexts }

// Identifier returns the peer's ASP Identifier, which has no value if it gave none.
func (m *Machine) Identifier() m3ua.Parameter { return m.identifier }

// Send queues a message.
func (m *Machine) Send(kind m3ua.Kind, parameters ...m3ua.Parameter) {
	// Only the echo of a message at the very limit can be too long; it is dropped.
	m.Out, _ = m3ua.Append(m.Out, kind, parameters...)
}

// Receive takes one framed message.
func (m *Machine) Receive(now time.Time, b []byte) Event {
	m.heard, m.raw = now, b
	err := m.Message.Decode(b)
	switch {
	case m3ua.Kind(binary.BigEndian.Uint16(b[2:])) == m3ua.ERR: // never answered, even if malformed
		var code uint32
		if err == nil {
			code, _ = m.Message.Uint32(m3ua.ErrorCode)
		}
		m.Fault = m3ua.Fault(code)
		return Complaint
	case b[0] != m3ua.Version:
		return m.refuse(m3ua.InvalidVersion)
	case err != nil:
		return m.refuse(m3ua.ParameterFieldError)
	}
	switch kind := m.Message.Kind; {
	case kind == m3ua.DATA:
		return m.transfer()
	case kind.Class() > m3ua.ASPAC.Class(): // dynamic registration too (clause 4.4.1)
		return m.refuse(m3ua.UnsupportedMessageClass)
	case !kind.Known():
		return m.refuse(m3ua.UnsupportedMessageType)
	case kind == m3ua.BEAT:
		m.echoBeat()
		return Handled
	case kind == m3ua.BEATAck:
		return Handled
	case kind.Class() == m3ua.DUNA.Class():
		return m.management()
	case m.config.Client:
		return m.asClient(now)
	}
	defer m.notifyOwn(now)
	return m.asServer(now)
}

// echoBeat returns a BEAT's parameters unchanged, under a header of our own that
// counts the final padding (clauses 3.1.4 and 3.5.6).
func (m *Machine) echoBeat() {
	parameters := m.Message.Parameters
	padding := -len(parameters) & 3
	m.Out = binary.BigEndian.AppendUint32(m.Out, m3ua.Version<<24|uint32(m3ua.BEATAck))
	m.Out = binary.BigEndian.AppendUint32(m.Out, uint32(m3ua.HeaderLen+len(parameters)+padding))
	m.Out = append(append(m.Out, parameters...), make([]byte, padding)...)
}

func (m *Machine) refuse(fault m3ua.Fault, more ...m3ua.Parameter) Event {
	m.Fault = fault
	if fault == m3ua.UnexpectedMessage || fault == m3ua.ManagementBlocking { // clause 3.8.1
		contexts := slices.Collect(m.Message.Uint32s(m3ua.RoutingContext))
		more = append(more, m3ua.Numbers(m3ua.RoutingContext, contexts[:min(len(contexts), maxContexts)]...))
	}
	diagnostic := m3ua.Parameter{Tag: m3ua.DiagnosticInformation, Value: m.raw[:min(len(m.raw), maxDiagnostic)]}
	m.Send(m3ua.ERR, slices.Concat([]m3ua.Parameter{m3ua.Numbers(m3ua.ErrorCode, uint32(fault))}, more, []m3ua.Parameter{diagnostic})...)
	return Refused
}

func (m *Machine) transfer() Event {
	// DATA has a stream of its own, so it may overtake the ASP Active Ack.
	awaited := m.config.Client && m.state == Inactive && m.goal == Active
	if m.state != Active && !awaited {
		return m.refuse(m3ua.UnexpectedMessage)
	}
	if m.Data.From(m.Message) != nil {
		return m.refuseParameter(m3ua.ProtocolData)
	}
	switch d := &m.Data; {
	case !d.HasContext && len(m.contexts) > 1: // clause 3.3.1
		return m.refuse(m3ua.MissingParameter)
	case !d.HasContext, len(m.contexts) == 0, slices.Contains(m.contexts, d.Context):
		return Transfer
	case slices.Contains(m.config.Contexts, d.Context): // valid, but not active
		return m.refuse(m3ua.UnexpectedMessage)
	}
	return m.refuse(m3ua.InvalidRoutingContext, m3ua.Numbers(m3ua.RoutingContext, m.Data.Context))
}

// foreign reports whether the latest message names routing contexts, and none
// that is configured. A gateway may list ours among others.
func (m *Machine) foreign() bool {
	named := false
	for context := range m.Message.Uint32s(m3ua.RoutingContext) {
		if named = true; slices.Contains(m.config.Contexts, context) {
			return false
		}
	}
	return named && len(m.config.Contexts) > 0
}

// refuseParameter refuses a message whose mandatory parameter is absent or bad.
func (m *Machine) refuseParameter(tag m3ua.Tag) Event {
	if _, present := m.Message.Find(tag); present {
		return m.refuse(m3ua.ParameterFieldError)
	}
	return m.refuse(m3ua.MissingParameter)
}

func (m *Machine) management() Event {
	if m.state == Down {
		return m.refuse(m3ua.UnexpectedMessage)
	}
	affected, _ := m.Message.Find(m3ua.AffectedPointCode)
	_, hasCause := m.Message.Uint32(m3ua.UserCause)
	switch dupu := m.Message.Kind == m3ua.DUPU; {
	case len(affected) == 0 || len(affected)%4 != 0:
		return m.refuseParameter(m3ua.AffectedPointCode)
	case dupu && !hasCause:
		return m.refuseParameter(m3ua.UserCause)
	case dupu && (len(affected) > 4 || affected[0] != 0): // one point code, with no mask (clause 3.4.5)
		return m.refuse(m3ua.InvalidParameterValue)
	case m.foreign():
		return m.refuse(m3ua.InvalidRoutingContext, m.echo(m3ua.RoutingContext))
	}
	return Management
}

func (m *Machine) enter(now time.Time, state State) {
	if state == Down && m.state != Down {
		m.downSince = now
	}
	m.state = state
}

// Tick lets time pass. An error means that the association must be closed.
func (m *Machine) Tick(now time.Time) error {
	if m.state == Down && now.Sub(m.downSince) >= UpTime {
		return fmt.Errorf("no ASP was up for %v", UpTime)
	}
	if m.config.Client && m.state < m.goal && !now.Before(m.resendAt) {
		m.request(now)
	}
	m.notifyOwn(now)
	beat := m.config.Heartbeat
	if m.state == Down || beat == 0 {
		return nil
	}
	// The silence counts from the first BEAT, so that a pause of this process
	// is not held against the peer.
	unanswered := m.beaten.After(m.heard)
	switch {
	case unanswered && now.Sub(m.beaten) >= 2*beat:
		return fmt.Errorf("the peer has been silent for %v", now.Sub(m.heard).Round(time.Millisecond))
	case !unanswered && now.Sub(m.heard) >= beat:
		m.beaten = now
		m.beats++
		m.Send(m3ua.BEAT, m3ua.Numbers(m3ua.HeartbeatData, m.beats))
	}
	return nil
}

// Leave tells the peer that this end is going down.
func (m *Machine) Leave(now time.Time) {
	switch {
	case m.state == Down:
	case m.config.Client:
		m.Send(m3ua.ASPDN)
	default:
		m.Send(m3ua.ASPDNAck)
	}
	m.goal = Down
	m.enter(now, Down)
}

// echo returns a parameter of the latest message, to be sent back.
func (m *Machine) echo(tag m3ua.Tag) m3ua.Parameter {
	value, _ := m.Message.Find(tag)
	return m3ua.Parameter{Tag: tag, Value: value}
}
