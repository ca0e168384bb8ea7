package alerting

import (
	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/engine"
	"example.com/msc-ah/internal/engine/dialog"
	"example.com/msc-ah/ss7/isup"
)

// branch is one of the three places at which 3.3.5 redirects a call. They differ
// only in the reason and in the numbers of their steps.
type branch struct {
	reason ansi41.RedirectionReason
	// cause ends the call if it cannot be redirected after all.
	cause isup.Cause
	// The steps that include the reason, the group and the leg.
	reasonStep, groupStep, legStep string
	// The steps for the originating MSC itself, for one that takes a
	// RedirectionRequest, and for one that does not.
	localStep, requestStep, transferStep string
}

var (
	noPageBranch = &branch{
		ansi41.RedirectNoPageResponse, isup.SubscriberAbsent,
		"1-1-1-5-1-1", "1-1-1-5-1-2-1", "1-1-1-5-1-3-1", "1-1-1-5-1-5-1", "1-1-1-5-1-6-1", "1-1-1-5-1-7-1",
	}
	noAnswerBranch = &branch{
		ansi41.RedirectNoAnswer, isup.NoAnswer,
		"1-21-1", "1-21-2-1", "1-21-3-1", "1-21-5-1", "1-21-6-1", "1-21-7-1",
	}
	busyBranch = &branch{
		ansi41.RedirectBusy, isup.UserBusy,
		"2-2-8-1-1", "2-2-8-1-2-1", "2-2-8-1-3-1", "2-2-8-1-6-1", "2-2-8-1-5-1-1", "2-2-8-1-5-2-1",
	}
)

// triggers returns the TerminationTriggers of the call, or else of the profile.
func triggers(d *engine.Delivery) ansi41.TerminationTriggers {
	return d.Triggers.Or(d.Profile.Triggers)
}

func redirects(d *engine.Delivery, forwarding ansi41.Feature, trigger ansi41.Trigger) bool {
	return d.Profile.Indicator.Active(forwarding) || trigger == ansi41.TriggerLaunch
}

// busy is Busy MS Detected, for a leg that is detached.
func busy(l *engine.Leg) {
	if redirects(l.Delivery, ansi41.FeatureCFB, triggers(l.Delivery).Busy) { // 2-2-8-1
		redirect(l, busyBranch)
		return
	}
	l.Call.Switch.Did(task, "2-2-8-2-1")
	l.Call.Fail(isup.UserBusy)
}

// noPageResponse is step 1-1-1-5, for a leg that is detached.
func noPageResponse(l *engine.Leg) {
	if redirects(l.Delivery, ansi41.FeatureCFNA, triggers(l.Delivery).NoPageResponse) {
		redirect(l, noPageBranch)
		return
	}
	l.Call.Switch.Did(task, "1-1-1-5-2-1", "1-1-1-5-2-2")
	l.Call.Fail(isup.SubscriberAbsent)
}

func redirect(l *engine.Leg, b *branch) {
	c, d := l.Call, l.Delivery
	if c.Ended() {
		return
	}
	sw := c.Switch
	sw.Did(task, b.reasonStep)
	invoke := &ansi41.TransferToNumberRequest{ESN: d.Profile.ESN, MIN: d.Profile.MIN, RedirectionReason: b.reason}
	// A call to one mobile has one leg, so it is the last.
	if located := c.Setup.Located; located.NoneReachable && located.Group.Present {
		sw.Did(task, b.groupStep)
		invoke.GroupInformation = located.Group
	} else if d.Leg.Present {
		sw.Did(task, b.legStep)
		invoke.LegInformation = d.Leg
	}
	giveUp := func() {
		if c.Called == engine.Side(l) {
			c.Fail(b.cause)
		}
	}
	switch origin := d.Originator; {
	case origin.PointCode == sw.Self.PointCode:
		sw.Did(task, b.localStep)
	case origin.PointCode != 0 && !origin.NoRedirection:
		sw.Did(task, b.requestStep)
		request := &ansi41.RedirectionRequest{BillingID: d.Billing, ESN: invoke.ESN, MIN: invoke.MIN, RedirectionReason: b.reason, LegInformation: invoke.LegInformation}
		// After a result, the originating MSC releases the trunk.
		dialog.Invoke(sw.MAP, origin.PointCode, request, call.RDRT, func(_ *ansi41.RedirectionRequestResult, err error) {
			if err != nil {
				giveUp()
			}
		})
		return
	default:
		sw.Did(task, b.transferStep)
	}
	Transfer(c, d.Profile.Number(), invoke, func(found bool) {
		if !found {
			giveUp()
		}
	})
}

// Transfer is task 4.49.1, MSC Initiating a Transfer-To-Number Request. It tells
// done whether the HLR gave a number, then diverts the call from that of the mobile.
func Transfer(c *engine.Call, from ansi41.Number, invoke *ansi41.TransferToNumberRequest, done func(found bool)) {
	sw, called := c.Switch, c.Called
	invoke.BillingID, invoke.MSCID = ansi41.Some(c.Billing), ansi41.Some(sw.Self.MSCID)
	reason := isup.ReasonNotReachable
	switch invoke.RedirectionReason {
	case ansi41.RedirectBusy:
		reason = isup.ReasonBusy
	case ansi41.RedirectNoAnswer:
		reason = isup.ReasonNoReply
	case ansi41.RedirectUnconditional:
		reason = isup.ReasonUnconditional
	}
	dialog.Invoke(sw.MAP, sw.HLR, invoke, call.TTNRT, func(result *ansi41.TransferToNumberRequestResult, err error) {
		found := err == nil && !result.AccessDeniedReason.Present && result.Destination.Number.Len() > 0 && c.Setup != nil && c.Called == called
		if done(found); found {
			c.Divert(from, result.Destination.Number, reason)
		}
	})
}
