package sim

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/hold/isdn"
	"example.com/msc-ah/internal/isdn/iua"
	"example.com/msc-ah/internal/isdn/q931"
	"example.com/msc-ah/ss7"
)

// IUA is the protocol of a D channel's messages: the Payload is Q.931 inside IUA.
const IUA Protocol = "iua"

// Holds is the verb of a party that has Call Hold. Target, if set, names the party to hold.
const Holds Verb = "holds"

// testLineSuffix follows an exchange's prefix in the number of its test line.
const testLineSuffix = "0100"

// ISDNConfig holds the settings and parties of the ISDN exchanges.
type ISDNConfig struct {
	Options isdn.Options
	Parties []ISDNParty
}

// Role implements AccessConfig.
func (ISDNConfig) Role() Role { return Exchange }

// ISDNParty is a user of an exchange. Its line's number defaults to the next free one.
type ISDNParty struct {
	Name string
	// At is its exchange; the default is the first one.
	At string
	isdn.Line
}

// exchange is a local ISDN exchange, with the far ends of its lines.
type exchange struct {
	*isdn.Exchange
	net     *Network
	at      *node
	options isdn.Options
	lines   map[ansi41.Number]*ISDNLine
}

func init() { starters[Exchange] = startExchange }

func (n *Network) isdnConfig() ISDNConfig {
	for _, access := range n.config.Accesses {
		if config, ok := access.(ISDNConfig); ok {
			return config
		}
	}
	return ISDNConfig{}
}

func startExchange(n *Network, nd *node) error {
	config := n.isdnConfig()
	testLine, err := ansi41.ParseNumber(nd.Prefix.String() + testLineSuffix)
	if err != nil {
		return err
	}
	engine, err := isdn.NewExchange(isdn.Config{
		PointCode: nd.PointCode, Options: config.Options, TestLine: testLine,
		Trunks: nd.Trunks, Timers: n.config.Options.Timers, Route: n.routeFromExchange,
		Records:  func(peer ss7.PointCode) bool { return n.byPointCode[peer].Role == MSC },
		RecordID: recordIDs(nd.PointCode, n.config.Epoch),
	})
	if err != nil {
		return err
	}
	n.reserve(testLine, nd)
	x := &exchange{Exchange: engine, net: n, at: nd, options: config.Options, lines: map[ansi41.Number]*ISDNLine{}}
	nd.engine, nd.handle = x, x.handle
	for _, p := range config.Parties {
		home, err := n.findExchange(p.At)
		if err == nil && home == nd {
			err = x.addTerminal(p, config.Parties)
		}
		if err != nil {
			return fmt.Errorf("ISDN party %q: %w", p.Name, err)
		}
	}
	return nil
}

func recordIDs(issuer ss7.PointCode, epoch uint64) func() string {
	var sequence uint64
	return func() string {
		sequence++
		return fmt.Sprintf("%s-%d-%d", issuer, epoch, sequence)
	}
}

// findExchange returns the exchange with a name, or the first one.
func (n *Network) findExchange(name string) (*node, error) {
	if name != "" {
		return n.findNode(name, Exchange)
	}
	if i := slices.IndexFunc(n.nodes, func(nd *node) bool { return nd.Role == Exchange }); i >= 0 {
		return n.nodes[i], nil
	}
	return nil, errors.New("the network has no ISDN exchange")
}

// routeFromExchange sends a mobile's number, or one that nobody claims, to the gateway.
func (n *Network) routeFromExchange(called ansi41.Number) (ss7.PointCode, bool) {
	if to, ok := n.plan.Lookup(called); ok && to != n.hlr.PointCode {
		return to, true
	}
	return n.gateway.PointCode, true
}

func (x *exchange) handle(effect call.Effect) bool {
	m, ok := effect.(isdn.Message)
	if ok {
		l := x.lines[m.Line]
		l.carry(m.Data, true, delivery{run: func() { l.deliver(m.Data) }})
	}
	return ok
}

// ISDNLine is the user's end of a D channel.
type ISDNLine struct {
	exchange *exchange
	name     string
	number   ansi41.Number
	deliver  func(message []byte)
}

// addLine adds a line for the party, on a number that none of the others has asked for.
func (x *exchange) addLine(p *ISDNParty, others []ISDNParty) (l *ISDNLine, err error) {
	if p.Number.Len() == 0 {
		taken := func(number ansi41.Number) bool {
			return x.lines[number] != nil || slices.ContainsFunc(others, func(o ISDNParty) bool { return o.Number == number })
		}
		if p.Number, err = x.at.freeNumber(&x.at.nextLine, taken); err != nil {
			return nil, err
		}
	}
	if err := x.AddLine(p.Line); err != nil {
		return nil, err
	}
	x.lines[p.Number] = &ISDNLine{exchange: x, name: p.Name, number: p.Number}
	return x.lines[p.Number], nil
}

// AttachISDN adds a line whose terminal is outside the network, with its data link
// down. The exchange's messages go to deliver.
func (n *Network) AttachISDN(p ISDNParty, deliver func(message []byte)) (*ISDNLine, error) {
	nd, err := n.findExchange(p.At)
	if err != nil {
		return nil, err
	}
	x, ok := nd.engine.(*exchange)
	if !ok {
		return nil, fmt.Errorf("the exchange %q does not run here", nd.Name)
	}
	l, err := x.addLine(&p, nil)
	if err != nil {
		return nil, err
	}
	l.deliver = deliver
	l.SetLink(false)
	return l, n.addParty(p.Name, p.Number, nd, l)
}

// Send gives the exchange a message from the terminal.
func (l *ISDNLine) Send(message []byte) {
	l.send(message)
	l.exchange.net.settle()
}

// SetLink tells the exchange that the data link has come up or failed.
func (l *ISDNLine) SetLink(up bool) {
	l.exchange.net.post(l.exchange.at, isdn.LinkChange{Line: l.number, Up: up})
	l.exchange.net.settle()
}

func (l *ISDNLine) send(message []byte) {
	l.carry(message, false, delivery{to: l.exchange.at, event: isdn.Message{Line: l.number, Data: message}})
}

var q931Replies = []q931.Type{q931.HoldAck, q931.HoldReject, q931.RetrieveAck, q931.RetrieveReject}

func (l *ISDNLine) carry(message []byte, toUser bool, d delivery) {
	e := Event{From: l.name, To: l.exchange.at.Name, Name: "unreadable Q.931", Protocol: IUA}
	e.Payload = iua.Data{Interface: l.number.String(), Request: toUser, Q931: message}.Append(nil)
	if toUser {
		e.From, e.To = e.To, e.From
	}
	m, err := q931.Parse(message)
	if err == nil {
		e.Name, e.Detail = m.Type.String(), m.Details()
	}
	l.exchange.net.transmit(e, slices.Contains(q931Replies, m.Type), d)
}

func (l *ISDNLine) do(a Action) error {
	return cannot(l.name, "a terminal outside this process", a.Verb)
}

func (l *ISDNLine) drop() {}

// status cannot see an outside terminal's state, and gives the one that its voice path shows.
func (l *ISDNLine) status() Status {
	source := l.exchange.net.listen(l.exchange.at, call.Port{Line: l.number})
	heard := map[call.Sound]call.State{call.Speech: call.Talking, call.RingbackTone: call.Ringback}[source.Sound]
	return Status{
		Name: l.name, Number: l.number, At: l.exchange.at.Name,
		State: cmp.Or(source.Hold, heard, call.Idle), Hears: source.Sound,
	}
}
