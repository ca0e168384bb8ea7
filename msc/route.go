package msc

import (
	"example.com/msc-ah/alerting"
	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/engine"
	"example.com/msc-ah/internal/engine/dialog"
	"example.com/msc-ah/internal/engine/timers"
	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/isup"
)

const transactionCapability = ansi41.CanTakeProfile | ansi41.CanDetectBusy | ansi41.CanAnnounce | ansi41.CanInteractRemotely

// admit routes a new call, unless the MSC is closed to them.
func (m *MSC) admit(c *engine.Call) {
	if m.closed {
		c.Fail(isup.Congestion)
		return
	}
	m.route(c, c.Dialled)
}

func (m *MSC) route(c *engine.Call, to ansi41.Number) {
	if d := m.tldns.take(to); d != nil {
		alerting.Terminate(c, d)
		return
	}
	switch node, routed := m.plan.Lookup(to); {
	case !routed || node == m.sw.HLR:
		m.locate(c, to)
	case node != m.sw.Self.PointCode:
		m.sendIAM(c, node, to)
	case m.tldns.owns(to): // it has expired
		c.Fail(isup.UnallocatedNumber)
	default:
		m.ringLine(c, to)
	}
}

// locate is the originating MSC's part of call delivery (flow 6.x.1, steps b to h).
func (m *MSC) locate(c *engine.Call, to ansi41.Number) {
	sw := m.sw
	if sw.HLR == 0 {
		m.deliverAlone(c, to)
		return
	}
	invoke := &ansi41.LocationRequest{
		BillingID: c.Billing, Digits: ansi41.Digits{Number: to}, MSCID: sw.Self.MSCID, TransactionCapability: ansi41.Some(transactionCapability),
		PCSSN: ansi41.Some(ansi41.PCSSN{Type: ansi41.EntityOriginatingMSC, PointCode: sw.Self.PointCode, SSN: ss7.MSC}),
	}
	if from := c.From; from.Number.Len() > 0 {
		invoke.CallingNumber = ansi41.Some(ansi41.Digits{Number: from.Number})
		if from.Restricted {
			invoke.CallingNumber.Value.Nature = ansi41.NatureRestricted
		}
	}
	if number := c.Setup.Redirecting; number.Len() > 0 {
		invoke.RedirectingNumber = ansi41.Some(ansi41.Digits{Number: number})
	}
	x := dialog.Invoke(sw.MAP, sw.HLR, invoke, call.LRT, func(result *ansi41.LocationRequestResult, err error) {
		switch {
		case c.Ended():
		case err != nil:
			c.Fail(isup.TemporaryFailure)
		default:
			m.follow(c, to, result)
		}
	})
	x.OnInvoke = func(x *dialog.Exchange) bool { return m.prompt(c, x) }
}

// follow does what the HLR has said of a call to a number.
func (m *MSC) follow(c *engine.Call, number ansi41.Number, result *ansi41.LocationRequestResult) {
	if a := c.Account; a != nil && a.MIN == 0 {
		*a = engine.Account{MIN: result.MIN, ESN: result.ESN}
		if reason, _ := forwardingReason(result.RedirectionIndicator.Value); !result.AccessDeniedReason.Present && reason == isup.ReasonUnknown {
			a.Anchor, a.Serving = result.MSCID, result.MSCID
		}
	}
	destination := result.Destination.Value.Number
	if result.AccessDeniedReason.Present || destination.Len() == 0 {
		c.Fail(denialCause(result.AccessDeniedReason.Value))
		return
	}
	if reason, forwarded := forwardingReason(result.RedirectionIndicator.Value); forwarded {
		c.Divert(number, destination, reason)
		return
	}
	c.Setup.Located = engine.Located{MIN: result.MIN, Number: number, Group: result.GroupInformation, NoneReachable: result.TerminationTriggers.Value.NoneReachable}
	m.located[c.Billing] = c
	c.Setup.Stop = func() { delete(m.located, c.Billing) }

	node, routed := m.plan.Lookup(destination)
	if serving, known := m.sw.PeerWith(result.MSCID); known && !routed {
		node, routed = serving.PointCode, true
	}
	switch d := m.tldns.take(destination); {
	case d != nil:
		alerting.Terminate(c, d)
	case routed && node != m.sw.Self.PointCode && node != m.sw.HLR:
		m.sendIAM(c, node, destination)
	default:
		c.Fail(isup.NoRoute)
	}
}

func forwardingReason(indicator ansi41.RedirectionIndicator) (isup.Reason, bool) {
	switch indicator {
	case ansi41.IndicatorCFU:
		return isup.ReasonUnconditional, true
	case ansi41.IndicatorCFB:
		return isup.ReasonBusy, true
	case ansi41.IndicatorCFNA, ansi41.IndicatorCFD:
		return isup.ReasonNotReachable, true
	}
	return isup.ReasonUnknown, false
}

func denialCause(reason ansi41.AccessDeniedReason) isup.Cause {
	switch reason {
	case ansi41.AccessUnassignedNumber:
		return isup.UnallocatedNumber
	case ansi41.AccessBusy:
		return isup.UserBusy
	case ansi41.AccessTerminationDenied:
		return isup.CallRejected
	}
	return isup.SubscriberAbsent
}

// prompt takes a RemoteUserInteractionDirective: it asks the caller for digits.
func (m *MSC) prompt(c *engine.Call, x *dialog.Exchange) bool {
	if x.Operation != ansi41.OpRemoteUserInteractionDirective {
		return false
	}
	var invoke ansi41.RemoteUserInteractionDirective
	if !x.Decode(&invoke) {
		x.Cancel()
		c.Fail(isup.ProtocolError)
		return true
	}
	setup := c.Setup
	if setup == nil || setup.Keypad != nil {
		x.Abort()
		c.Fail(isup.ProtocolError)
		return true
	}
	earlier := setup.Stop
	var timer *timers.Timer
	setup.Keypad = func(digits ansi41.Number) {
		timer.Stop()
		setup.Keypad, setup.Stop = nil, earlier
		entered := ansi41.Optional[ansi41.Digits]{Value: ansi41.Digits{Number: digits}, Present: digits.Len() > 0}
		x.Continue(&ansi41.RemoteUserInteractionDirectiveResult{Digits: entered}, call.LRT)
		x.Operation = ansi41.OpLocationRequest
	}
	timer = m.sw.Start(call.PasswordTimer, func() { setup.Keypad(ansi41.Number{}) })
	setup.Stop = func() {
		timer.Stop()
		x.Abort()
		delete(m.located, c.Billing)
	}
	x.Restart(call.RUDT)
	m.sw.Emit(call.Treatment{Party: c.From.Number, Sound: call.PasswordPrompt})
	c.Progress(engine.Signal{Kind: engine.Prompting})
	return true
}

// onRedirectionRequest takes a call back from the MSC that could not deliver it, and
// forwards it. It refuses a call that has been answered, as one on Answer Hold has.
func (m *MSC) onRedirectionRequest(x *dialog.Exchange) {
	var invoke ansi41.RedirectionRequest
	if !x.Decode(&invoke) {
		return
	}
	c := m.located[invoke.BillingID.Call()]
	switch {
	case c == nil || !leadsTo(c.Called, x.Peer):
		x.Fail(ansi41.UnrecognizedParameterValue)
		return
	case c.Setup.Located.MIN != invoke.MIN:
		x.Fail(ansi41.UnrecognizedMIN)
		return
	}
	transfer := &ansi41.TransferToNumberRequest{ESN: invoke.ESN, MIN: invoke.MIN, RedirectionReason: invoke.RedirectionReason, LegInformation: invoke.LegInformation}
	if located := c.Setup.Located; located.NoneReachable && located.Group.Present {
		transfer.GroupInformation, transfer.LegInformation = located.Group, ansi41.Optional[uint32]{}
	}
	alerting.Transfer(c, c.Setup.Located.Number, transfer, func(found bool) {
		if found {
			x.ResultRaw(nil)
		} else {
			x.Fail(ansi41.FeatureInactive)
		}
	})
}
