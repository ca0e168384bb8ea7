package handoff

import (
	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/engine"
	"example.com/msc-ah/internal/engine/dialog"
	"example.com/msc-ah/ss7"
)

// The engine has no radio, so every MSC has one cell.
const cell = 1

// Start hands a mobile that this MSC serves to another MSC.
func Start(m *engine.Mobile, to ss7.PointCode) {
	sw := m.Switch
	target, known := sw.PeerAt(to)
	switch {
	case !known || target == sw.Self:
		sw.Problem("handoff not started", to.String()+" is not a neighbouring MSC")
	case m.Pending != nil:
		sw.Problem("handoff not started", m.MIN.String()+" has another under way")
	case m.Up != nil && m.Up.Peer == to:
		back(m)
	case m.Up != nil && sw.Options.PathMinimization:
		toThird(m, target)
	default:
		forward(m, target, nil)
	}
}

// handoffState is present while the mobile is being alerted.
func handoffState(m *engine.Mobile) ansi41.Optional[ansi41.HandoffState] {
	ringing := m.Ringing
	if m.Session != nil {
		state := m.Session.State()
		ringing = state == call.Alerting || state == call.Recall
	}
	return ansi41.Optional[ansi41.HandoffState]{Value: ansi41.TerminatorHandingOff, Present: ringing}
}

// Modes returns the ConfidentialityModes of a mobile, which are present exactly
// when an SMEKEY was provided.
func Modes(m *engine.Mobile) ansi41.Optional[ansi41.ConfidentialityModes] {
	return ansi41.Optional[ansi41.ConfidentialityModes]{Value: ansi41.SignalingEncryption, Present: m.SMEKey.Present}
}

func nextSegment(id ansi41.BillingID) ansi41.BillingID {
	const last = 127
	id.Segment = min(id.Segment+1, last)
	return id
}

// forwarding is a handoff forward, at the MSC that seizes the new circuit.
type forwarding struct {
	m        *engine.Mobile
	target   engine.Peer
	circuit  *engine.Circuit
	exchange *dialog.Exchange
	// third is the unanswered HandoffToThird on whose behalf it runs, if any.
	third *thirdRequest
	// ordered is set once this MSC has told the mobile to go.
	ordered bool
}

func forward(m *engine.Mobile, target engine.Peer, third *thirdRequest) {
	f := &forwarding{m: m, target: target, third: third, circuit: seize(m, target.PointCode)}
	if f.circuit == nil {
		f.third.refuse(ansi41.TrunkUnavailable)
		return
	}
	m.Pending = &engine.Pending{Circuit: f.circuit, Confirm: f.complete, Fail: f.abandon, Stop: f.stop}
	f.exchange = dialog.Invoke(m.Switch.MAP, target.PointCode, &ansi41.FacilitiesDirective{
		Revision: ansi41.Revision2, BillingID: nextSegment(m.Billing), ESN: m.ESN, MIN: m.MIN, Circuit: f.circuit.ID,
		InterSwitchCount: m.Count + 1, Radio: ansi41.TypicalRadio(ansi41.Revision2, cell, cell),
		HandoffState: handoffState(m), ConfidentialityModes: Modes(m), SMEKey: m.SMEKey,
	}, call.HOT, f.directed)
	f.exchange.OnInvoke = func(x *dialog.Exchange) bool {
		arrived := x.Operation == ansi41.OpMobileOnChannel
		if arrived {
			f.complete()
		}
		return arrived
	}
}

// directed takes the target's reply to FacilitiesDirective2.
func (f *forwarding) directed(result *ansi41.FacilitiesDirectiveResult, err error) {
	m := f.m
	switch {
	case dialog.FailedWith(err, ansi41.TrunkUnavailable):
		reset(m.Switch, f.circuit, resetTries, nil)
		f.abandon()
	case dialog.Refused(err):
		free(m.Switch, f.circuit)
		f.abandon()
	case err != nil:
		f.abort()
	default:
		f.exchange.Await(call.MHOT, f.abort)
		if f.third != nil {
			f.third.accept(result.Channel)
			f.third = nil
		} else {
			f.ordered = true
			m.Order(call.Order{Kind: call.Move, Peer: f.target.PointCode})
		}
	}
}

func (f *forwarding) stop() {
	f.exchange.Cancel()
	f.third.refuse(ansi41.ResourceShortage)
}

// abort gives the handoff up, and tells the target.
func (f *forwarding) abort() {
	release(f.m, f.circuit, ansi41.ReleaseHandoffAbortNotReceived)
	f.abandon()
}

// abandon leaves the call where it was.
func (f *forwarding) abandon() {
	f.m.StopPending()
	if f.ordered {
		f.m.Assign()
	}
}

// complete makes the new circuit the path to the mobile.
func (f *forwarding) complete() {
	m := f.m
	m.StopPending()
	m.FreeChannel(call.Order{})
	if m.Down != nil {
		release(m, m.Down, ansi41.ReleaseHandoffSuccessful)
	}
	m.Down, m.Billing = f.circuit, nextSegment(m.Billing)
	if f.target.MSCID != m.Billing.MSCID { // the anchor knows when it has the mobile back
		servedBy(m, f.target)
	}
}

// back hands a mobile to the previous MSC of its chain.
func back(m *engine.Mobile) {
	to := m.Up.Peer
	invoke := &ansi41.HandoffBack{
		Revision: ansi41.Revision2, BillingID: nextSegment(m.Billing), Circuit: m.Up.ID, MIN: m.MIN,
		Radio: ansi41.TypicalRadio(ansi41.Revision2, cell, cell), HandoffState: handoffState(m), ConfidentialityModes: Modes(m), SMEKey: m.SMEKey,
	}
	x := dialog.Invoke(m.Switch.MAP, to, invoke, call.HOT, func(_ *ansi41.HandoffBackResult, err error) {
		if m.StopPending(); err == nil {
			leave(m, to)
		}
	})
	m.Pending = &engine.Pending{Stop: x.Cancel}
}

// toThird asks the previous MSC to reach the target itself, which takes this one
// out of the path. If it will not, the handoff goes forward from here.
func toThird(m *engine.Mobile, target engine.Peer) {
	invoke := &ansi41.HandoffToThird{
		Revision: ansi41.Revision2, BillingID: nextSegment(m.Billing), ESN: m.ESN, MIN: m.MIN, Circuit: m.Up.ID, InterSwitchCount: m.Count,
		MSCID: target.MSCID, Radio: ansi41.TypicalRadio(ansi41.Revision2, cell, cell), ConfidentialityModes: Modes(m), SMEKey: m.SMEKey,
	}
	x := dialog.Invoke(m.Switch.MAP, m.Up.Peer, invoke, call.HTT, func(_ *ansi41.HandoffToThirdResult, err error) {
		switch m.StopPending(); {
		case err == nil:
			leave(m, target.PointCode)
		case dialog.Refused(err):
			forward(m, target, nil)
		}
	})
	m.Pending = &engine.Pending{Stop: x.Cancel}
}

// leave sends the mobile away, and waits for the previous MSC to release the circuit.
func leave(m *engine.Mobile, to ss7.PointCode) {
	m.Order(call.Order{Kind: call.Move, Peer: to})
	timer := m.Switch.Start(call.MHOT, func() {
		m.Switch.Problem("handoff not completed", m.MIN.String()+" was not reported at "+to.String())
		m.StopPending()
		m.Assign()
	})
	m.Pending = &engine.Pending{Stop: timer.Stop}
}
