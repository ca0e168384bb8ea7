package sim

import (
	"slices"
	"strings"
	"time"

	"example.com/msc-ah/call"
	"example.com/msc-ah/ss7"
)

// Fault befalls the next message that matches it.
type Fault struct {
	Fate Fate
	// Name is a message's name, such as "FlashRequest result", in any letter case.
	Name string
	// From and To, if set, name the ends.
	From, To string
	// Delay is for the fate Delayed.
	Delay time.Duration
}

// Inject arms a fault.
func (n *Network) Inject(f Fault) { n.faults = append(n.faults, f) }

// Faults returns the faults that no message has met yet.
func (n *Network) Faults() []Fault { return slices.Clone(n.faults) }

func (n *Network) takeFault(e *Event) Fault {
	for i, f := range n.faults {
		if strings.EqualFold(f.Name, e.Name) && (f.From == "" || f.From == e.From) && (f.To == "" || f.To == e.To) {
			n.faults = slices.Delete(n.faults, i, i+1)
			return f
		}
	}
	return Fault{}
}

func (n *Network) send(from *node, s call.Send) {
	to := n.byPointCode[s.DPC]
	d := delivery{to: to, event: call.Receive{Message: s.Message}}
	if to == nil || to.engine == nil {
		d = n.egress(s.Message)
	}
	if len(n.faults) == 0 && n.config.LinkDelay == 0 && !n.wants(Messages) {
		n.queue = append(n.queue, d)
		return
	}
	n.transmit(Event{From: from.Name, To: n.NodeName(s.DPC), Name: s.Label(), Protocol: SS7, Message: s.Message}, s.Reply != "", d)
}

func (n *Network) egress(m ss7.Message) delivery {
	return delivery{run: func() {
		if n.config.Egress != nil {
			n.config.Egress(m)
		}
	}}
}

// transmit carries a message of any protocol over a link, with the link's delay and
// any fault. The event needs its ends, name and bytes.
func (n *Network) transmit(e Event, isReply bool, d delivery) {
	fault := n.takeFault(&e)
	e.Kind, e.Captured = MessageEvent, true
	if fault.Fate == Dropped || fault.Fate == Delayed {
		e.Fate, e.Captured = fault.Fate, !isReply
	}
	n.observe(Messages, e)
	switch fault.Fate {
	case Dropped:
	case Delayed:
		n.clock.Start(n.config.LinkDelay+fault.Delay, func() {
			e.Kind, e.Captured = ArrivalEvent, isReply
			n.observe(Messages, e)
			n.queue = append(n.queue, d)
		})
	case Duplicated:
		e.Fate = Duplicated
		n.observe(Messages, e)
		n.carry(d)
		n.carry(d)
	default:
		n.carry(d)
	}
}

func (n *Network) carry(d delivery) {
	if n.config.LinkDelay == 0 {
		n.queue = append(n.queue, d)
		return
	}
	n.clock.Start(n.config.LinkDelay, func() { n.queue = append(n.queue, d) })
}
