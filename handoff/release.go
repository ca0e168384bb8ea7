package handoff

import (
	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/engine"
	"example.com/msc-ah/internal/engine/dialog"
)

// Clear gives up this MSC's whole path to and from a mobile. The mobile hears the
// sound, if one is given and it is here. An anchor keeps its session.
func Clear(m *engine.Mobile, sound call.Sound) {
	teardown(m, ansi41.ReleaseClearForward, ansi41.ReleaseClearBackward, call.Order{Sound: sound})
}

// teardown is the one clean-up path. It releases the circuits with the reasons for
// the two directions, and the channel with the order.
func teardown(m *engine.Mobile, down, up ansi41.ReleaseReason, order call.Order) {
	if c := m.StopPending(); c != nil && c.Mobile != nil && c != m.Up && c != m.Down {
		release(m, c, ansi41.ReleaseHandoffAbortCallOver)
	}
	m.FreeChannel(order)
	if c := m.Down; c != nil {
		m.Down = nil
		release(m, c, down)
	}
	if c := m.Up; c != nil {
		m.Up = nil
		release(m, c, up)
	}
	if m.Session == nil {
		delete(m.Switch.Mobiles, m.MIN)
	}
}

// End takes the END key of a mobile that this MSC serves.
func End(m *engine.Mobile) {
	Clear(m, "")
	if m.Session != nil {
		m.Switch.Tasks.Ended(m.Session)
	}
}

func onRelease(sw *engine.Switch, x *dialog.Exchange) {
	var invoke ansi41.FacilitiesRelease
	if !x.Decode(&invoke) {
		return
	}
	c := find(sw, x.Peer, invoke.Circuit)
	if c == nil || c.Mobile == nil { // repeated, or it crossed ours
		x.Result(&ansi41.FacilitiesReleaseResult{})
		return
	}
	if invoke.MIN.Or(c.Mobile.MIN) != c.Mobile.MIN {
		x.Fail(ansi41.UnrecognizedMIN)
		return
	}
	x.Result(&ansi41.FacilitiesReleaseResult{BillingID: ansi41.Some(c.Mobile.Billing)})
	lost(c, invoke.ReleaseReason)
}

func onReset(sw *engine.Switch, x *dialog.Exchange) {
	var invoke ansi41.ResetCircuit
	if !x.Decode(&invoke) {
		return
	}
	x.Result(&ansi41.ResetCircuitResult{TrunkStatus: ansi41.TrunkIdle})
	if c := find(sw, x.Peer, invoke.Circuit); c != nil && c.Mobile != nil {
		lost(c, ansi41.ReleaseAbnormalSwitch)
	}
}

// lost follows the peer's giving up a circuit.
func lost(c *engine.Circuit, reason ansi41.ReleaseReason) {
	m := c.Mobile
	sw := m.Switch
	failed := reason == ansi41.ReleaseHandoffAbortNotReceived || reason == ansi41.ReleaseAbnormalSwitch
	if p := m.Pending; p != nil && p.Circuit == c && p.Fail != nil && (failed || p.Confirm == nil) {
		free(sw, c)
		p.Fail()
		return
	}
	confirm(c)
	free(sw, c)
	fromMobile := m.Down == c
	if fromMobile {
		m.Down = nil
	} else {
		m.Up = nil
	}
	teardown(m, reason, reason, call.Order{HandoffFailed: failed})
	if fromMobile && m.Session != nil {
		sw.Tasks.Ended(m.Session)
	}
}

// confirm completes the work that is pending on a circuit, because the mobile has
// been heard from over it.
func confirm(c *engine.Circuit) {
	if p := c.Mobile.Pending; p != nil && p.Circuit == c && p.Confirm != nil {
		p.Confirm()
	}
}
