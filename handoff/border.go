package handoff

import (
	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/engine"
	"example.com/msc-ah/internal/engine/dialog"
)

// Page asks other MSCs to page a mobile that has no path, and calls done once with
// the first that finds it. Clear cancels it.
func Page(m *engine.Mobile, borders []engine.Peer, display call.Display, done func(at engine.Peer, found bool)) {
	invoke := &ansi41.InterSystemPage2{
		BillingID: m.Billing, ESN: m.ESN, MIN: m.MIN,
		AlertCode: ansi41.Some(display.AlertCode), MDN: ansi41.Some(ansi41.Digits{Number: display.Called}),
	}
	// The replies of the others are still read, so that they do not count as late.
	waiting, stopped := len(borders), false
	m.Pending = &engine.Pending{Stop: func() { stopped = true }}
	for _, border := range borders {
		dialog.Invoke(m.Switch.MAP, border.PointCode, invoke, call.ISPRT, func(result *ansi41.InterSystemPage2Result, err error) {
			waiting--
			if found := err == nil && !result.AccessDeniedReason.Present; !stopped && (found || waiting == 0) {
				m.StopPending()
				done(border, found)
			}
		})
	}
}

// Setup seizes a circuit to the MSC that has found a mobile, and has it alert the
// mobile (4.27.1). It calls done once, unless Clear cancels it.
func Setup(m *engine.Mobile, border engine.Peer, display call.Display, done func(ok bool)) {
	c := seize(m, border.PointCode)
	if c == nil {
		done(false)
		return
	}
	complete := func() {
		m.StopPending()
		m.Down = c
		servedBy(m, border)
		done(true)
	}
	fail := func() {
		m.StopPending()
		done(false)
	}
	invoke := &ansi41.InterSystemSetup{BillingID: m.Billing, ESN: m.ESN, MIN: m.MIN, Circuit: c.ID, AlertCode: ansi41.Some(display.AlertCode), SMEKey: m.SMEKey}
	invoke.CallingNumberString, invoke.DisplayText = encodeCaller(display.Caller)
	x := dialog.Invoke(m.Switch.MAP, border.PointCode, invoke, call.ISSRT, func(result *ansi41.InterSystemSetupResult, err error) {
		if err == nil && result.SetupResult.Value != ansi41.SetupUnsuccessful {
			complete()
			return
		}
		release(m, c, ansi41.ReleaseClearForward)
		fail()
	})
	m.Pending = &engine.Pending{Circuit: c, Confirm: complete, Fail: fail, Stop: x.Cancel}
}

// onPage pages a mobile for another MSC, and keeps it on a channel for InterSystemSetup.
func onPage(sw *engine.Switch, x *dialog.Exchange) {
	var invoke ansi41.InterSystemPage2
	if !x.Decode(&invoke) {
		return
	}
	deny := func(reason ansi41.AccessDeniedReason) {
		x.Result(&ansi41.InterSystemPage2Result{AccessDeniedReason: ansi41.Some(reason)})
	}
	if old := sw.Mobiles[invoke.MIN]; old != nil && old.Session == nil && old.Up == nil {
		Clear(old, "") // an earlier page, for a call that has gone
	}
	switch {
	case sw.Mobiles[invoke.MIN] != nil:
		deny(ansi41.AccessBusy)
		return
	case !sw.HasChannel():
		deny(ansi41.AccessUnavailable)
		return
	}
	m := sw.AddMobile(invoke.MIN, invoke.ESN, invoke.BillingID)
	m.Count, m.Paged = 1, &engine.Paged{By: x.Peer, Called: invoke.MDN.Value.Number}
	wait := m.Ask(call.Order{Kind: call.Page}, call.PageTimer, func(heard bool, _ uint32) {
		if !heard || !m.Reserve() {
			Clear(m, "")
			return
		}
		m.Assign()
		x.Result(&ansi41.InterSystemPage2Result{})
		m.Pending = &engine.Pending{Stop: sw.Start(call.ISSWT, func() { Clear(m, "") }).Stop}
	})
	m.Pending = &engine.Pending{Stop: func() {
		wait.Cancel()
		deny(ansi41.AccessNoPageResponse)
	}}
}

func onSetup(sw *engine.Switch, x *dialog.Exchange) {
	var invoke ansi41.InterSystemSetup
	if !x.Decode(&invoke) {
		return
	}
	m := sw.Mobiles[invoke.MIN]
	switch {
	case find(sw, x.Peer, invoke.Circuit) != nil:
		x.Fail(ansi41.TrunkUnavailable)
		return
	case m == nil || !m.OnAir || m.Paged == nil || m.Paged.By != x.Peer:
		x.Result(&ansi41.InterSystemSetupResult{SetupResult: ansi41.Some(ansi41.SetupUnsuccessful)})
		return
	}
	m.StopPending()
	called := m.Paged.Called
	m.Up, m.Paged, m.SMEKey, m.Ringing = occupy(sw, x.Peer, invoke.Circuit, m), nil, invoke.SMEKey, true
	x.Result(&ansi41.InterSystemSetupResult{SetupResult: ansi41.Some(ansi41.SetupSuccessful)})
	m.Order(call.Order{Kind: call.Alert, Display: call.Display{
		Caller: decodeCaller(invoke.CallingNumberString, invoke.DisplayText), Called: called, AlertCode: invoke.AlertCode.Value,
	}})
}
