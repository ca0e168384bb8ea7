package engine

import (
	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/engine/timers"
	"example.com/msc-ah/ss7"
)

// Mobile is this MSC's part in a mobile's call: one link of its handoff chain. The
// anchor has a Session, a tandem has Up and Down, and the serving MSC is OnAir.
type Mobile struct {
	Switch  *Switch
	MIN     ansi41.MIN
	ESN     ansi41.ESN
	Billing ansi41.BillingID // the anchor's
	SMEKey  ansi41.Optional[ansi41.SMEKey]

	Session *Session
	// Up leads toward the anchor, and Down toward the serving MSC.
	Up, Down *Circuit
	// Count is the InterSwitchCount: how many circuits lie between here and the anchor.
	Count uint8
	// Ringing is, away from the anchor, the last word on whether the mobile is being alerted.
	Ringing bool
	// OnAir says that the mobile is on a channel of this MSC.
	OnAir    bool
	reserved bool
	// Pending is the handoff, paging or set-up that is under way, if any.
	Pending *Pending
	// Paged is set from an InterSystemPage2 until its InterSystemSetup.
	Paged *Paged
}

// Paged says for whom a mobile was paged.
type Paged struct {
	By     ss7.PointCode
	Called ansi41.Number
}

// Pending is work on the path to a mobile that waits for a reply.
type Pending struct {
	// Circuit is the circuit that the work would add to the chain, if any.
	Circuit *Circuit
	// Confirm, if set, completes the work because the mobile has been heard from
	// over Circuit, although the reply is lost or late.
	Confirm func()
	// Fail, if set, ends the work because the peer has given Circuit up.
	Fail func()
	// Stop, if set, cancels the waits. It leaves Circuit and the channel alone.
	Stop func()
}

// Circuit is a handoff circuit that is not idle.
type Circuit struct {
	Peer ss7.PointCode
	ID   ansi41.InterMSCCircuitID
	// Mobile is nil while the circuit is being released or reset.
	Mobile *Mobile
}

// CircuitGroup holds the handoff circuits to one peer.
type CircuitGroup struct {
	Busy map[ansi41.InterMSCCircuitID]*Circuit
	// Next rotates, so that a late message seldom finds a new call.
	Next int
	// Resetting is set during a reset of the whole group.
	Resetting bool
}

// AddMobile starts this MSC's part in a mobile's call.
func (sw *Switch) AddMobile(min ansi41.MIN, esn ansi41.ESN, billing ansi41.BillingID) *Mobile {
	m := &Mobile{Switch: sw, MIN: min, ESN: esn, Billing: billing}
	sw.Mobiles[min] = m
	return m
}

// HasChannel tells whether a radio channel is idle.
func (sw *Switch) HasChannel() bool { return sw.ChannelLimit < 0 || sw.Channels < sw.ChannelLimit }

// Reserve takes a radio channel, unless the mobile has one. It reports false if none is idle.
func (m *Mobile) Reserve() bool {
	if !m.reserved && m.Switch.HasChannel() {
		m.reserved = true
		m.Switch.Channels++
	}
	return m.reserved
}

// Assign orders the mobile onto the reserved channel.
func (m *Mobile) Assign() {
	m.OnAir = true
	m.Order(call.Order{Kind: call.Assign})
}

// FreeChannel gives the channel up, if there is one. The order's kind is filled in.
func (m *Mobile) FreeChannel(release call.Order) {
	if m.reserved {
		m.reserved, m.OnAir = false, false
		m.Switch.Channels--
		release.Kind = call.Release
		m.Order(release)
		m.Switch.Tasks.ChannelFreed()
	}
}

// Order gives an order on this MSC's radio.
func (m *Mobile) Order(o call.Order) {
	o.MIN = m.MIN
	m.Switch.Emit(o)
}

// StopPending cancels the waits of the pending work, and returns its circuit, if any.
func (m *Mobile) StopPending() *Circuit {
	p := m.Pending
	if p == nil {
		return nil
	}
	m.Pending = nil
	if p.Stop != nil {
		p.Stop()
	}
	return p.Circuit
}

type waitKey struct {
	min  ansi41.MIN
	kind call.OrderKind
}

// Wait is a wait for a mobile's reply to an order.
type Wait struct {
	sw    *Switch
	key   waitKey
	timer *timers.Timer
	done  func(heard bool, response uint32)
}

// Ask gives an order, and calls done with the reply, or when the timer ends.
func (m *Mobile) Ask(o call.Order, timer call.Timer, done func(heard bool, response uint32)) *Wait {
	sw := m.Switch
	w := &Wait{sw: sw, key: waitKey{m.MIN, o.Kind}, done: done}
	w.timer = sw.Start(timer, func() {
		w.Cancel()
		done(false, 0)
	})
	sw.waits[w.key] = w
	m.Order(o)
	return w
}

// Cancel ends the wait without calling done.
func (w *Wait) Cancel() {
	w.timer.Stop()
	if w.sw.waits[w.key] == w {
		delete(w.sw.waits, w.key)
	}
}

// Heard takes a mobile's reply to an order of a kind. One that nobody awaits is dropped.
func (sw *Switch) Heard(min ansi41.MIN, kind call.OrderKind, response uint32) {
	if w := sw.waits[waitKey{min, kind}]; w != nil {
		w.Cancel()
		w.done(true, response)
	}
}
