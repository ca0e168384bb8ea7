package sim

import "example.com/msc-ah/ansi41"

// Handset is what a mobile knows that its Status does not show.
type Handset struct {
	// Registered names the MSC that has accepted its registration, if any has.
	Registered                   string
	OnChannel, Ringing           bool
	Off, WrongKey, MissesHandoff bool
}

// Handset returns the inner state of a mobile. It is the zero value for an unknown MIN.
func (n *Network) Handset(min ansi41.MIN) Handset {
	m := n.mobiles[min]
	if m == nil {
		return Handset{}
	}
	h := Handset{OnChannel: m.onChannel, Ringing: m.ringing, Off: m.off, WrongKey: m.wrongKey, MissesHandoff: m.missHandoff}
	if m.registered != nil {
		h.Registered = m.registered.Name
	}
	return h
}

// InFlight counts the messages that are on their way, and the timers of the handsets.
func (n *Network) InFlight() int { return n.clock.Len() }

// Disarm takes back the faults that no message has met yet.
func (n *Network) Disarm() { n.faults = nil }

// Discard drops the engine of a node, with all that it holds, so that its memory can
// be told from the rest. The network is of no use afterwards.
func (n *Network) Discard(name string) {
	if nd, err := n.findNode(name, ""); err == nil {
		nd.engine = nil
	}
}
