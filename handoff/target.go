package handoff

import (
	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/engine"
	"example.com/msc-ah/internal/engine/dialog"
)

// maxSwitchCount is the most circuits in a chain.
const maxSwitchCount = 15

// onDirective takes a handoff forward.
func onDirective(sw *engine.Switch, x *dialog.Exchange) {
	invoke := ansi41.NewInvoke(x.Operation).(*ansi41.FacilitiesDirective)
	if !x.Decode(invoke) {
		return
	}
	m := sw.Mobiles[invoke.MIN]
	// The call has come round to an MSC that it already passes through.
	looped := m != nil && m.Down != nil && m.Billing.Call() == invoke.BillingID.Call() && invoke.InterSwitchCount > m.Count+1
	_, neighbour := sw.PeerAt(x.Peer)
	switch {
	case find(sw, x.Peer, invoke.Circuit) != nil:
		x.Fail(ansi41.TrunkUnavailable)
		return
	case m != nil && !neighbour, looped && m.Pending != nil, !looped && m != nil && m.Session != nil:
		x.Fail(ansi41.OperationSequenceProblem)
		return
	case !sw.HasChannel(), !looped && invoke.InterSwitchCount > maxSwitchCount:
		x.Fail(ansi41.ResourceShortage)
		return
	}
	if !looped {
		if m != nil { // left over from a release that was lost
			Clear(m, "")
		}
		m = sw.AddMobile(invoke.MIN, invoke.ESN, invoke.BillingID)
		m.Count, m.SMEKey = invoke.InterSwitchCount, invoke.SMEKey
	}
	circuit := occupy(sw, x.Peer, invoke.Circuit, m)
	if !looped {
		m.Up = circuit
	}
	m.Reserve()
	m.Ringing = invoke.HandoffState == ansi41.Some(ansi41.TerminatorHandingOff)
	x.Continue(&ansi41.FacilitiesDirectiveResult{
		Revision: invoke.Revision, Channel: ansi41.TypicalChannel(invoke.Revision, invoke.Radio.TargetCellID), ConfidentialityModes: Modes(m),
	}, "")
	expectForward(m, x, circuit, invoke.BillingID)
}

// expectForward waits for a mobile that comes over a new circuit. If the circuit
// is not m.Up it closes a loop, which is cut when the mobile arrives.
func expectForward(m *engine.Mobile, x *dialog.Exchange, circuit *engine.Circuit, billing ansi41.BillingID) {
	looped := circuit != m.Up
	giveUp := func() {
		m.StopPending()
		m.FreeChannel(call.Order{HandoffFailed: true})
	}
	wait := m.Ask(call.Order{Kind: call.Expect, Peer: x.Peer, Ringing: m.Ringing}, call.MAT, func(arrived bool, _ uint32) {
		const missed = ansi41.ReleaseHandoffAbortNotReceived
		switch {
		case arrived:
			x.Close(&ansi41.MobileOnChannel{})
			m.StopPending()
			m.OnAir = true
			if looped {
				release(m, circuit, ansi41.ReleaseHandoffSuccessful)
				takeBack(m, billing)
			}
		case looped:
			giveUp()
			release(m, circuit, missed)
		default:
			teardown(m, missed, missed, call.Order{HandoffFailed: true})
		}
	})
	m.Pending = &engine.Pending{Circuit: circuit, Stop: func() {
		wait.Cancel()
		x.Cancel()
	}}
	if looped {
		m.Pending.Fail = giveUp
	}
}

// takeBack makes this MSC the serving one again, and drops the chain below it.
func takeBack(m *engine.Mobile, billing ansi41.BillingID) {
	down := m.Down
	m.Down, m.Billing.Segment = nil, billing.Segment
	release(m, down, ansi41.ReleaseHandoffSuccessful)
	servedBy(m, m.Switch.Self)
}

// onBack takes a handoff back.
func onBack(sw *engine.Switch, x *dialog.Exchange) {
	invoke := ansi41.NewInvoke(x.Operation).(*ansi41.HandoffBack)
	if !x.Decode(invoke) {
		return
	}
	m := fromBelow(sw, x, invoke.Circuit, invoke.MIN)
	switch {
	case m == nil:
		return
	case m.Pending != nil:
		x.Fail(ansi41.OperationSequenceProblem)
		return
	case !m.Reserve():
		x.Fail(ansi41.ResourceShortage)
		return
	}
	m.Ringing = invoke.HandoffState == ansi41.Some(ansi41.TerminatorHandingOff)
	x.Result(&ansi41.HandoffBackResult{
		Revision: invoke.Revision, Channel: ansi41.TypicalChannel(invoke.Revision, invoke.Radio.TargetCellID), ConfidentialityModes: Modes(m),
	})
	wait := m.Ask(call.Order{Kind: call.Expect, Peer: x.Peer, Ringing: m.Ringing}, call.MAT, func(arrived bool, _ uint32) {
		if m.StopPending(); arrived {
			m.OnAir = true
			takeBack(m, invoke.BillingID)
		} else {
			m.FreeChannel(call.Order{HandoffFailed: true})
		}
	})
	m.Pending = &engine.Pending{Stop: wait.Cancel}
}

// thirdRequest is a HandoffToThird that awaits its answer.
type thirdRequest struct {
	exchange *dialog.Exchange
	revision ansi41.Revision
}

// onThird takes a handoff to third: it hands the call forward in the place of the
// serving MSC.
func onThird(sw *engine.Switch, x *dialog.Exchange) {
	invoke := ansi41.NewInvoke(x.Operation).(*ansi41.HandoffToThird)
	if !x.Decode(invoke) {
		return
	}
	m := fromBelow(sw, x, invoke.Circuit, invoke.MIN)
	switch target, known := sw.PeerWith(invoke.MSCID); {
	case m == nil:
	case !known || target == sw.Self:
		x.Fail(ansi41.UnrecognizedParameterValue)
	case m.Pending != nil:
		x.Fail(ansi41.OperationSequenceProblem)
	default:
		forward(m, target, &thirdRequest{exchange: x, revision: invoke.Revision})
	}
}

func (t *thirdRequest) accept(channel ansi41.TargetChannel) {
	if t.revision == ansi41.Revision1 {
		channel = ansi41.TypicalChannel(t.revision, channel.TargetCellID)
	}
	t.exchange.Result(&ansi41.HandoffToThirdResult{Revision: t.revision, Channel: channel})
}

// refuse accepts a nil request.
func (t *thirdRequest) refuse(code ansi41.ErrorCode) {
	if t != nil {
		t.exchange.Fail(code)
	}
}
