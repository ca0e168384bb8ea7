// Package dialog runs a node's ANSI-41 operations over TCAP and SCCP: it sends
// invokes and pairs them with their replies, and answers the invokes of others.
package dialog

import (
	"fmt"
	"slices"
	"time"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/dict"
	"example.com/msc-ah/internal/engine/timers"
	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/sccp"
	"example.com/msc-ah/ss7/tcap"
)

// Config is what a Port needs of its node.
type Config struct {
	Local ss7.PointCode
	// Subsystems lists the SSNs that the node has.
	Subsystems []ss7.SSN
	Epoch      uint64
	Timers     call.Timers
	Codec      ansi41.Codec
	Queue      *timers.Queue
	// Emit takes a call.Send or a call.Problem.
	Emit func(call.Effect)
	// Handle takes an invoke, and reports false for an operation that the node
	// does not perform. It must see that the invoke is answered.
	Handle func(*Exchange) bool
}

// Port is a node's access to the signalling network.
type Port struct {
	config   Config
	endpoint *tcap.Endpoint[ss7.PointCode, *Exchange]
	// current is the exchange on whose behalf the endpoint is sending, and reply
	// says how. The endpoint's own rejects and aborts go back along inbound.
	current    *Exchange
	reply      call.Reply
	inbound    route
	parameters []byte
}

// route is the addressing of the messages that one end of a transaction sends.
type route struct {
	dpc      ss7.PointCode
	from, to ss7.SSN
	// called is set only if the peer's address is more than its point code and SSN,
	// to keep every other exchange small.
	called *sccp.Address
}

// unitData returns the message that carries data along a route.
func (p *Port) unitData(way *route, data []byte) sccp.Message {
	m := sccp.Message{
		Called:  sccp.Address{PointCode: way.dpc, SSN: way.to},
		Calling: sccp.Address{PointCode: p.config.Local, SSN: way.from},
		Data:    data,
	}
	if way.called != nil {
		m.Called = *way.called
	}
	return m
}

// Seed spreads an epoch over 24 bits, so that a counter that starts there is
// unlikely to meet the values of an earlier start.
func Seed(epoch uint64) uint32 { return uint32(epoch * 0x9E3779B97F4A7C15 >> 40) }

// NewPort returns a port with no transactions.
func NewPort(config Config) *Port {
	p := &Port{config: config}
	// Wireshark pairs a result with its invoke by transaction ID alone, so each
	// node starts in a range of its own.
	first := tcap.TransactionID(uint32(config.Local)<<24 | Seed(config.Epoch))
	p.endpoint = tcap.NewEndpoint[ss7.PointCode, *Exchange](tcap.Config{FirstID: first + 1}, p.transmit)
	return p
}

// Open counts the open transactions.
func (p *Port) Open() int { return p.endpoint.Open() }

// Deadline tells when the next timer is due, of the port or of its queue.
func (p *Port) Deadline() (time.Time, bool) {
	next, ok := p.endpoint.Deadline()
	if due, running := p.config.Queue.Deadline(); running && (!ok || due.Before(next)) {
		return due, true
	}
	return next, ok
}

// Advance fires the timers that are due by now, of the port and of its queue.
func (p *Port) Advance(now time.Time) {
	for next, ok := p.Deadline(); ok && !next.After(now); next, ok = p.Deadline() {
		p.config.Queue.Advance(next)
		if expired, ok := p.endpoint.Expire(next); ok {
			p.indicate(&expired)
		}
	}
	p.config.Queue.Advance(now)
}

func (p *Port) now() time.Time { return p.config.Queue.Now() }

// Receive takes an SCCP message.
func (p *Port) Receive(message ss7.Message) {
	var m sccp.Message
	if err := m.Decode(message.Data); err != nil {
		p.problem("bad SCCP message", fmt.Sprintf("from %s: %v", message.OPC, err))
		return
	}
	if m.Type.Service() {
		p.indicateAll(p.endpoint.Returned(p.now(), m.Data))
		return
	}
	// The sender is known by its OPC, as that is what a link vouches for.
	peer := message.OPC
	p.inbound = route{dpc: peer, from: m.Called.SSN, to: m.Calling.SSN}
	if m.Calling != (sccp.Address{PointCode: peer, SSN: m.Calling.SSN}) {
		p.inbound.called = new(m.Calling)
	}
	if !p.equipped(m.Called.SSN) {
		p.problem("unequipped subsystem", fmt.Sprintf("SSN %d, from %s", m.Called.SSN, peer))
		if returned, ok := m.Returned(sccp.UnequippedUser); ok {
			p.emit(&returned, peer, "UDTS", "")
		}
		return
	}
	late := p.endpoint.Counters().Late
	indications, err := p.endpoint.Receive(p.now(), peer, m.Data)
	if err != nil {
		p.problem("bad TCAP message", fmt.Sprintf("from %s: %v", peer, err))
	} else if p.endpoint.Counters().Late != late {
		p.problem("late reply", fmt.Sprintf("from %s, to no open transaction", peer))
	}
	p.indicateAll(indications)
}

func (p *Port) equipped(ssn ss7.SSN) bool {
	return ssn == 0 || slices.Contains(p.config.Subsystems, ssn)
}

type indication = tcap.Indication[ss7.PointCode, *Exchange]

func (p *Port) indicateAll(indications []indication) {
	for i := range indications {
		p.indicate(&indications[i])
	}
}

func (p *Port) indicate(in *indication) {
	x := in.User
	switch {
	case in.Kind == tcap.Invoked:
		p.invoked(in)
	case x != nil && in.Kind != tcap.Progressed:
		x.replied(in)
	}
}

func (p *Port) invoked(in *indication) {
	x, handle := in.User, p.config.Handle
	if x == nil {
		x = &Exchange{port: p, id: in.ID, Peer: in.Peer, route: p.inbound}
	} else {
		handle = x.OnInvoke
	}
	x.Operation, x.Parameters = ansi41.Operation(in.Operation.Specifier()), in.Parameters
	switch {
	case in.Operation.National || in.Operation.Family() != ansi41.Family || dict.LookupOperation(uint8(x.Operation)) == nil:
		p.problem("unknown operation", fmt.Sprintf("code %04X, from %s", in.Operation.Value, in.Peer))
		x.respond(tcap.NewReject(tcap.UnrecognizedOperation), call.Reject)
		x.lost()
	case handle == nil || !handle(x):
		x.Fail(ansi41.OperationNotSupported)
		x.lost()
	case in.Last && in.User != nil:
		x.ended()
	}
	x.Parameters = nil
}

// transmit wraps a package from the endpoint in a UDT.
func (p *Port) transmit(_ ss7.PointCode, data []byte) {
	way, name, reply := &p.inbound, "TCAP", call.Reject
	switch {
	case p.current != nil:
		way, name, reply = &p.current.route, p.current.Operation.String(), p.reply
	case tcap.PackageType(data[0]) == tcap.Abort:
		reply = call.Abort
	}
	m := p.unitData(way, data)
	m.ReturnOnError = true
	p.emit(&m, way.dpc, name, reply)
}

func (p *Port) emit(m *sccp.Message, dpc ss7.PointCode, name string, reply call.Reply) {
	const header = 18 // of a UDT between two point codes
	data, err := m.Append(make([]byte, 0, header+len(m.Data)))
	if err != nil {
		p.problem("message not sent", fmt.Sprintf("%s to %s: %v", name, dpc, err))
		return
	}
	// One SLS keeps the operations of a call in order, such as a flash and the release after it.
	p.config.Emit(call.Send{Message: ss7.Message{OPC: p.config.Local, DPC: dpc, Service: ss7.SCCP, Data: data}, Name: name, Reply: reply})
}

func (p *Port) problem(kind, detail string) { p.config.Emit(call.Problem{Kind: kind, Detail: detail}) }

// encode returns a message's parameters, which are valid until the next call.
func (p *Port) encode(m ansi41.Message) []byte {
	p.parameters = p.config.Codec.Append(p.parameters[:0], m)
	return p.parameters
}

// subsystems returns the SSNs from and to which an operation is invoked.
func subsystems(op ansi41.Operation) (from, to ss7.SSN) {
	switch op {
	case ansi41.OpRegistrationNotification, ansi41.OpQualificationRequest:
		return ss7.VLR, ss7.HLR
	case ansi41.OpAuthenticationRequest, ansi41.OpAuthenticationStatusReport:
		return ss7.VLR, ss7.AC
	case ansi41.OpLocationRequest, ansi41.OpTransferToNumberRequest, ansi41.OpFeatureRequest:
		return ss7.MSC, ss7.HLR
	case ansi41.OpRoutingRequest, ansi41.OpQualificationDirective, ansi41.OpRegistrationCancellation:
		return ss7.HLR, ss7.VLR
	}
	return ss7.MSC, ss7.MSC
}
