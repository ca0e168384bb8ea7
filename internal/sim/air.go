package sim

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/auth"
)

const (
	// registrationRetry is how long a mobile waits after the HLR has not answered.
	registrationRetry = 5 * time.Second
	// linkLoss is how long an MSC takes to notice that a mobile has left its channel.
	linkLoss = 30 * time.Second
)

// order plays the radio side: it carries an MSC's order to a mobile, and the
// mobile's reply back.
func (n *Network) order(at *node, o call.Order) {
	m := n.mobiles[o.MIN]
	if m == nil {
		if m = n.stranger(at, o); m == nil {
			return
		}
	}
	if n.wants(Full) && (m.at == at || o.Kind == call.Page) && o.Kind != call.Expect && o.Kind != call.Cancelled {
		n.observe(Full, Event{Kind: RadioEvent, From: at.Name, To: m.name, Name: string(o.Kind), Detail: n.describe(o)})
	}
	switch o.Kind {
	case call.Assign:
		// After a failed handoff, a mobile that has a working channel elsewhere stays there.
		if m.hold(at); !m.onChannel {
			m.at, m.onChannel, m.unannounced = at, true, false
		}
	case call.Expect:
		// No radio joins two processes: a mobile from another one arrives by itself.
		if m.hold(at); !m.onChannel && !n.isLocal(o.Peer) {
			m.ringing = o.Ringing
			m.arrive(at)
		}
	case call.Release:
		m.released(at, o)
	case call.Registered:
		m.registered, m.registering = at, nil
	case call.Unconfirmed:
		m.registered, m.registering = nil, nil
		n.clock.Start(registrationRetry, func() { n.strayed = append(n.strayed, m) })
	case call.Denied:
		m.registered, m.registering = nil, nil
	case call.Cancelled:
		if m.registered == at {
			m.registered = nil
		}
	default:
		if m.at == at {
			m.obey(o)
		}
	}
}

// stranger makes a handset for a MIN that another process or a lab's own equipment
// brings to this one.
func (n *Network) stranger(at *node, o call.Order) *mobile {
	if o.Kind != call.Page && o.Kind != call.Expect || n.parties[o.MIN.String()] != nil {
		return nil
	}
	m := &mobile{net: n, name: o.MIN.String(), min: o.MIN, number: o.MIN.Number(), state: call.Idle, at: at, stranger: true}
	if o.Kind == call.Expect {
		m.at = nil
	}
	n.mobiles[m.min], n.parties[m.name] = m, m
	return m
}

// obey carries out an order of the MSC whose cells the mobile is in.
func (m *mobile) obey(o call.Order) {
	switch o.Kind {
	case call.Page:
		if !m.off && !m.onChannel {
			m.tone = ""
			m.radio("page response", "", call.PageResponse{MIN: m.min})
		}
	case call.Alert:
		display := o.Display
		m.ringing, m.callWaits, m.display = true, false, &display
	case call.Play:
		m.tone = o.Sound
		switch o.Sound {
		case call.CallWaitingTone:
			display := o.Display
			m.callWaits, m.display = true, &display
		case call.Silence:
			m.ringing, m.callWaits = false, false
		}
	case call.Challenge:
		key := m.key
		if m.wrongKey {
			key[0]++
		}
		m.radio("challenge response", "", call.ChallengeResponse{MIN: m.min, Response: auth.Keyed{}.Sign(key, m.min, m.esn, o.Challenge)})
	case call.Move:
		m.leave(m.net.byPointCode[o.Peer])
	}
}

// hold notes that an MSC holds a channel for the mobile.
func (m *mobile) hold(at *node) {
	if !slices.Contains(m.channels, at) {
		m.channels = append(m.channels, at)
	}
}

func (m *mobile) leave(target *node) {
	switch {
	case m.missHandoff:
		m.missHandoff = false
	case target == nil || target.engine == nil:
		m.at, m.onChannel = target, false
	case slices.Contains(m.channels, target):
		m.arrive(target)
	}
}

func (m *mobile) arrive(at *node) {
	m.at, m.onChannel = at, true
	m.net.observe(States, Event{Kind: RadioEvent, From: m.name, To: at.Name, Name: "on channel"})
	m.net.post(at, call.Arrive{MIN: m.min})
}

// released follows an MSC's giving up its channel.
func (m *mobile) released(at *node, o call.Order) {
	n := m.net
	m.channels = slices.DeleteFunc(m.channels, func(other *node) bool { return other == at })
	switch {
	case m.at != at:
		if m.stranger && !m.onChannel && len(m.channels) == 0 {
			n.idle(m)
		}
		return
	case o.HandoffFailed && m.onChannel && len(m.channels) > 0:
		m.at = m.channels[0]
		return
	}
	m.onChannel, m.ringing, m.callWaits, m.tone = false, false, false, o.Sound
	for _, other := range m.channels {
		n.clock.Start(linkLoss, func() {
			if slices.Contains(m.channels, other) && (m.at != other || !m.onChannel) {
				n.post(other, call.End{MIN: m.min})
			}
		})
	}
	n.idle(m)
}

// idle arranges for a mobile to register where it is.
func (n *Network) idle(m *mobile) {
	switch {
	case m.stranger:
		delete(n.mobiles, m.min)
		delete(n.parties, m.name)
	case m.registered == m.at:
	case n.config.RegistrationDelay > 0:
		n.clock.Start(n.config.RegistrationDelay, func() { n.strayed = append(n.strayed, m) })
	default:
		n.strayed = append(n.strayed, m)
	}
}

func (n *Network) registerStrays() {
	for _, m := range n.strayed {
		if !m.onChannel && m.state == call.Idle && m.registered != m.at && m.registering != m.at && !m.unannounced && n.mobiles[m.min] == m {
			m.register()
		}
	}
	n.strayed = n.strayed[:0]
}

// Reregister has every mobile that is registered in this process register again,
// as is needed when the HLR has restarted and forgotten where they are.
func (n *Network) Reregister() {
	for s := range n.subscribers.All() {
		if m := n.mobiles[s.MIN]; m.registered != nil {
			n.post(m.registered, call.Register{MIN: m.min, ESN: m.esn})
		} else {
			n.strayed = append(n.strayed, m)
		}
	}
	n.settle()
}

func (n *Network) stateChanged(anchor *node, e call.StateChange) {
	m := n.mobiles[e.MIN]
	if m == nil || m.anchor != nil && m.anchor != anchor && m.state != call.Paging && (e.State == call.Idle || e.State == call.Paging) {
		return // a second MSC is looking for a mobile that is busy at the first
	}
	m.state, m.anchor = e.State, anchor
	n.observe(States, Event{Kind: StateEvent, From: anchor.Name, To: m.name, Name: string(e.State)})
	if e.State == call.Idle {
		m.anchor = nil
		if !m.onChannel && m.at != nil {
			n.idle(m)
		}
	}
}

// describe gives the part of an order that a ladder shows beside its kind.
func (n *Network) describe(o call.Order) string {
	if o.Kind == call.Move {
		return n.NodeName(o.Peer)
	}
	caller := o.Display.Caller
	if caller.Restricted {
		caller.Name = cmp.Or(caller.Name, "restricted")
	}
	if caller.Number != (ansi41.Number{}) {
		caller.Name += " " + caller.Number.String()
	}
	return strings.Join(strings.Fields(string(o.Sound)+" "+caller.Name), " ")
}
