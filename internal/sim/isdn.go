package sim

import (
	"cmp"
	"fmt"
	"slices"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/hold/isdn"
	"example.com/msc-ah/internal/isdn/q931"
	"example.com/msc-ah/ss7"
)

// Q931 is the protocol of the messages on a D channel.
const Q931 Protocol = "q931"

// exchange is a local ISDN exchange, with the far ends of its lines.
type exchange struct {
	*isdn.Exchange
	net     *Network
	at      *node
	options isdn.Options
	lines   map[ansi41.Number]*ISDNLine
}

func init() { starters[Exchange] = startExchange }

func startExchange(n *Network, nd *node) error {
	config := cmp.Or(n.config.findISDN(), &ISDNConfig{})
	testLine, err := nd.testLine()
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
		if p.At != nd.Name {
			continue
		}
		if err := x.addParty(p); err != nil {
			return fmt.Errorf("ISDN party %q: %w", p.Name, err)
		}
	}
	return nil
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
		l.carry(m.Data, true, delivery{run: func() { l.deliver(m) }})
	}
	return ok
}

// ISDNLine is the user's end of a D channel.
type ISDNLine struct {
	exchange *exchange
	name     string
	number   ansi41.Number
	deliver  func(isdn.Message)
}

func (x *exchange) addParty(p ISDNParty) error {
	if err := x.AddLine(p.Line); err != nil {
		return err
	}
	n, l := x.net, &ISDNLine{exchange: x, name: p.Name, number: p.Number}
	x.lines[p.Number] = l
	if !p.External {
		return x.addTerminal(l, p)
	}
	x.Step(n.Now(), isdn.LinkChange{Line: p.Number})
	l.deliver = func(m isdn.Message) {
		if n.config.Foreign != nil {
			n.config.Foreign(x.at.Name, m)
		}
	}
	return n.addParty(p.Name, p.Number, x.at, l)
}

// ISDNLine returns the line of a party that is External, or else nil.
func (n *Network) ISDNLine(name string) *ISDNLine {
	l, _ := n.parties[name].(*ISDNLine)
	return l
}

// Send gives the exchange a message from the terminal.
func (l *ISDNLine) Send(message []byte) {
	l.send(message)
	l.exchange.net.settle()
}

// SetLink tells the exchange that the data link has come up or failed.
func (l *ISDNLine) SetLink(up bool) { l.tell(isdn.LinkChange{Line: l.number, Up: up}) }

// Subscribe gives the line Call Hold, or withdraws it.
func (l *ISDNLine) Subscribe(hold bool) { l.tell(isdn.Subscribe{Line: l.number, Hold: hold}) }

func (l *ISDNLine) tell(event call.Event) {
	l.exchange.net.post(l.exchange.at, event)
	l.exchange.net.settle()
}

func (l *ISDNLine) send(message []byte) {
	l.carry(message, false, delivery{to: l.exchange.at, event: isdn.Message{Line: l.number, Data: message}})
}

var q931Replies = []q931.Type{q931.HoldAck, q931.HoldReject, q931.RetrieveAck, q931.RetrieveReject}

func (l *ISDNLine) carry(message []byte, toUser bool, d delivery) {
	e := Event{From: l.name, To: l.exchange.at.Name, Name: "unreadable Q.931", Protocol: Q931, Payload: message}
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
