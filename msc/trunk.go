package msc

import (
	"cmp"
	"slices"
	"strings"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/engine"
	"example.com/msc-ah/internal/engine/trunks"
	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/isup"
)

// backward describes a call that ends at a mobile or a line of ours.
const backward = isup.BackwardCharge | isup.BackwardOrdinary | isup.BackwardISUPAllTheWay

// trunk is the side of a call that is an ISUP trunk.
type trunk struct {
	circuit *trunks.Trunk
	call    *engine.Call
}

// incoming takes an IAM.
func (m *MSC) incoming(t *trunks.Trunk, iam *isup.Message) {
	dialled, err := ansi41.ParseNumber(strings.TrimPrefix(iam.Called.String(), "+"))
	if err != nil {
		t.Release(isup.InvalidNumberFormat, isup.LocationLocalNetwork, nil)
		return
	}
	from := call.Identity{Name: iam.Name.String(), Restricted: iam.Calling.Presentation == isup.Restricted}
	from.Number = fromISUP(iam.Calling)
	c := m.sw.NewCall(from, dialled)
	side := &trunk{circuit: t, call: c}
	t.User, c.Caller = side, side
	c.Setup.Forward, c.Setup.Bearer = iam.Forward, slices.Clone(iam.Bearer)
	c.Setup.Redirection, c.Setup.Redirecting = iam.Redirection, fromISUP(iam.Redirecting)
	if iam.HasHops {
		c.Setup.Hops = iam.Hops
	}
	if _, fromMSC := m.sw.PeerAt(t.Peer); !fromMSC { // the call enters the mobile network here
		c.Account = &engine.Account{}
	}
	m.admit(c)
}

// fromISUP returns a party's number, or none if it is absent or not digits.
func fromISUP(n isup.Number) (number ansi41.Number) {
	if n != (isup.Number{}) {
		number, _ = ansi41.ParseNumber(strings.TrimPrefix(n.String(), "+"))
	}
	return number
}

func toISUP(n ansi41.Number) isup.Number {
	number, _ := isup.NewNumber(n.String()) // every Number is one that ISUP can carry
	return number
}

// sendIAM routes a call to another node.
func (m *MSC) sendIAM(c *engine.Call, peer ss7.PointCode, to ansi41.Number) {
	setup := c.Setup
	if setup.Hops <= 1 {
		c.Fail(isup.ExchangeRoutingError)
		return
	}
	iam := isup.Message{
		Forward: setup.Forward, Category: isup.Ordinary, Bearer: setup.Bearer, Called: toISUP(to),
		Redirection: setup.Redirection, Redirecting: toISUP(setup.Redirecting), Hops: setup.Hops - 1, HasHops: true,
	}
	if c.From.Number.Len() > 0 {
		iam.Calling = toISUP(c.From.Number)
		iam.Calling.Screening = isup.NetworkProvided
	}
	if c.From.Name != "" {
		iam.Name = isup.NewName(c.From.Name)
	}
	if c.From.Restricted {
		iam.Calling.Presentation, iam.Name.Presentation = isup.Restricted, isup.Restricted
	}
	side := &trunk{call: c}
	if side.circuit = m.trunks.Seize(peer, &iam, side); side.circuit == nil {
		m.sw.Problem("no trunk", "every trunk to "+peer.String()+" is busy")
		c.Fail(isup.NoCircuit)
		return
	}
	c.Called = side
}

// Progress implements trunks.User.
func (t *trunk) Progress(m *isup.Message) {
	s := engine.Signal{Backward: m.Backward, Event: m.Event}
	switch {
	case m.Type == isup.ANM || m.Type == isup.CON:
		s.Kind = engine.Answered
	case m.Type == isup.ACM && m.Backward&isup.BackwardSubscriberFree != 0, m.Event == isup.EventAlerting:
		s.Kind = engine.Alerting
	case m.Type == isup.ACM:
		s.Kind = engine.Proceeding
	case m.Event >= isup.EventForwardedOnBusy && m.Event <= isup.EventForwardedUnconditional:
		s.Kind = engine.Diverted
	default:
		for n := range m.Notifications() {
			t.call.Notify(t, engine.Signal{Kind: engine.Notify, Event: m.Event, Notification: n})
		}
		return
	}
	if t.call.Called == engine.Side(t) {
		t.call.Progress(s)
	}
}

// Released implements trunks.User.
func (t *trunk) Released(cause isup.Cause, location isup.Location) { t.call.Clear(t, cause, location) }

// Signal implements engine.Side.
func (t *trunk) Signal(s engine.Signal) {
	indicators := cmp.Or(s.Backward, backward)
	complete := t.circuit.AddressComplete()
	switch s.Kind {
	case engine.Answered:
		t.circuit.Send(&isup.Message{Type: isup.ANM, Backward: s.Backward})
	case engine.Notify:
		t.circuit.Send(&isup.Message{Type: isup.CPG, Event: s.Event, Notification: s.Notification})
	case engine.Alerting:
		if complete {
			t.circuit.Send(&isup.Message{Type: isup.CPG, Event: isup.EventAlerting, Backward: s.Backward})
		} else {
			t.circuit.Send(&isup.Message{Type: isup.ACM, Backward: indicators | isup.BackwardSubscriberFree})
		}
	case engine.Proceeding, engine.Prompting:
		t.circuit.Send(&isup.Message{Type: isup.ACM, Backward: indicators})
	case engine.Diverted:
		t.circuit.Send(&isup.Message{Type: isup.ACM, Backward: indicators})
		t.circuit.Send(&isup.Message{Type: isup.CPG, Event: s.Event, Notification: isup.CallIsForwarded})
	}
}

// Release implements engine.Side.
func (t *trunk) Release(cause isup.Cause, location isup.Location, done func()) {
	t.circuit.Release(cause, location, done)
}

// Voice implements engine.Side.
func (t *trunk) Voice() call.Voice { return call.Voice{Through: t.circuit.Port()} }

// leadsTo tells whether a side is a trunk to a peer.
func leadsTo(side engine.Side, peer ss7.PointCode) bool {
	t, ok := side.(*trunk)
	return ok && t.circuit.Peer == peer
}
