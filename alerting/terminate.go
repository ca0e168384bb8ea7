// Package alerting offers a call to a mobile at its anchor MSC: task 3.3.5, MS
// Termination Alerting, and the ringing back of tables 1.1a to 1.1c. The section
// and step numbers are those of the Answer Hold amendment to TIA/EIA-41-D.
//
// Programs use it through package msc.
package alerting

import (
	"cmp"
	"time"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/handoff"
	"example.com/msc-ah/internal/engine"
	"example.com/msc-ah/ss7/isup"
)

const task = "3.3.5"

var defaultAlertCode = ansi41.AlertCode{Pitch: ansi41.PitchMedium, Cadence: ansi41.CadenceLong}

// Terminate is task 3.3.5.
func Terminate(c *engine.Call, d *engine.Delivery) {
	sw := c.Switch
	l := &engine.Leg{Call: c, State: engine.Detached, Delivery: d}
	c.Called = l
	m := sw.Mobiles[d.Profile.MIN]
	if m != nil && m.Paged != nil && !m.OnAir { // only being looked for, on another's behalf
		handoff.Clear(m, "")
		m = nil
	}
	switch {
	case m == nil: // 1
		sw.NewSession(d.Profile, d.AnchorBilling).Add(l, engine.Offered)
		offer(l)
	case m.Session == nil || m.Session.State() != call.TwoWay: // 2-1
		sw.Did(task, "2-1-1")
		busy(l)
	default: // 2-2
		offerWaiting(m.Session, l)
	}
}

// offer rings a mobile that is in no other call (1-1 to 1-11).
func offer(l *engine.Leg) {
	s := l.Session
	ring(s, alertingCommand(l), func(cause isup.Cause) {
		if cause == 0 {
			awaitAnswer(l)
			return
		}
		l.Detach()
		finish(s, "")
		if cause == isup.NoCircuit { // 1-1-1 has no ELSE
			l.Call.Fail(cause)
		} else {
			noPageResponse(l)
		}
	})
}

// alertingCommand is steps 1-3 to 1-11.
func alertingCommand(l *engine.Leg) call.Display {
	sw, d := l.Call.Switch, l.Delivery
	if d.Profile.RoutingDigits.Len() > 0 {
		sw.Did(task, "1-3-1", "1-3-2")
	}
	display := call.Display{Caller: presentation(l), Called: calledNumber(l, "1-5-1", "1-6-1"), AlertCode: d.AlertCode.Or(defaultAlertCode)}
	if d.AlertCode.Present {
		sw.Did(task, "1-8-1")
	} else {
		sw.Did(task, "1-9-1")
	}
	return display
}

func calledNumber(l *engine.Leg, mdnStep, minStep string) ansi41.Number {
	if mdn, ok := l.Delivery.MDN.Get(); ok {
		l.Call.Switch.Did(task, mdnStep)
		return mdn.Number
	}
	l.Call.Switch.Did(task, minStep)
	return l.Delivery.Profile.MIN.Number()
}

// presentation is what CNIP and CNAP show of the caller. They come before AH.
func presentation(l *engine.Leg) call.Identity {
	indicator, from := l.Delivery.Profile.Indicator, l.Call.From
	number := indicator.Active(ansi41.FeatureCNIP1) || indicator.Active(ansi41.FeatureCNIP2)
	name, named := l.Delivery.Name.Get()
	if from.Restricted && !indicator.Active(ansi41.FeatureCNIROverride) {
		return call.Identity{Restricted: number || named}
	}
	var shown call.Identity
	if number {
		shown.Number = from.Number
	}
	if named {
		shown.Name = cmp.Or(name.String(), from.Name)
	}
	return shown
}

// offerWaiting is step 2-2.
func offerWaiting(s *engine.Session, l *engine.Leg) {
	sw := s.Switch
	if l.Delivery.Profile.RoutingDigits.Len() > 0 {
		sw.Did(task, "2-2-1-1")
	}
	called := calledNumber(l, "2-2-3-1", "2-2-4-1")
	sw.Did(task, "2-2-6")
	if !acceptsWaiting(s, l.Delivery.OneTime.CWThisCall) { // 2-2-8
		busy(l)
		return
	}
	sw.Did(task, "2-2-7-1")
	l.Delivery.Waited = true
	s.Add(l, engine.Offered)
	handoff.Tell(s.Mobile, call.Order{Kind: call.Play, Sound: call.CallWaitingTone, Display: call.Display{Caller: presentation(l), Called: called}})
	awaitAnswer(l)
}

// acceptsWaiting is the decision of task 5.7.4, CW Terminating Call Invocation.
func acceptsWaiting(s *engine.Session, incoming ansi41.CallWaiting) bool {
	allowed := futureCallWaiting(s)
	return incoming != ansi41.CWNone && (allowed == ansi41.CWNormal || allowed == ansi41.CWPriority && incoming == ansi41.CWPriority)
}

// futureCallWaiting is step 1-19-4. It is worked out when a call comes rather than
// at the answer, so that a feature gained or lost in mid-call counts.
func futureCallWaiting(s *engine.Session) ansi41.CallWaiting {
	switch {
	case s.OneTime.CWFuture != ansi41.CWIgnore:
		return s.OneTime.CWFuture
	case s.Has(ansi41.FeatureCW):
		s.Switch.Did(task, "1-19-4-1-1")
		return ansi41.CWNormal
	case s.Has(ansi41.FeaturePCW):
		s.Switch.Did(task, "1-19-4-2-1")
		return ansi41.CWPriority
	}
	s.Switch.Did(task, "1-19-4-3-1")
	return ansi41.CWNone
}

// awaitAnswer is steps 1-12 to 1-18. A waiting call that goes on to ring keeps the
// timers that it has.
func awaitAnswer(l *engine.Leg) {
	sw, d := l.Call.Switch, l.Delivery
	if d.Alerted {
		return
	}
	d.Alerted = true
	if d.Triggers.Present {
		sw.Did(task, "1-12-1")
	}
	if redirects(d, ansi41.FeatureCFNA, triggers(d).NoAnswer) { // 1-12-2
		wait, step := sw.Options.Timers.Get(call.NoAnswerTimer), "1-12-2-2-1"
		if seconds, ok := d.NoAnswerTime.Get(); ok {
			wait, step = time.Duration(seconds)*time.Second, "1-12-2-1-1"
		}
		sw.Did(task, step)
		d.NoAnswerTimer = sw.Clock.Start(wait, func() { // 1-21
			withdraw(l)
			redirect(l, noAnswerBranch)
		})
	}
	if d.Leg.Present {
		sw.Did(task, "1-14-1")
	}
	sw.Did(task, "1-16", "1-17", "1-18")
	d.AlertingTimer = sw.Start(call.AlertingTimer, func() { // 1-20
		sw.Did(task, "1-20-1", "1-20-2")
		withdraw(l)
		l.Call.Fail(isup.NoAnswer)
	})
	l.Call.Progress(engine.Signal{Kind: engine.Alerting})
	l.Session.Touch()
	l.Announce()
}

// withdraw takes back an offer. From then on the mobile cannot answer or hold the
// call, so one that is being forwarded is never also held.
func withdraw(l *engine.Leg) {
	s := l.Session
	l.Detach()
	PartyLeft(s, engine.Offered, isup.NormalClearing)
}
