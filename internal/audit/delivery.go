package audit

import (
	"cmp"
	"slices"

	"example.com/msc-ah/ansi41"
)

// askProfile follows a RegistrationNotification or a QualificationRequest, whose results are alike.
func (a *Auditor) askProfile(in invoke) *dialog {
	min := a.minOf(in)
	return &dialog{answered: func(r answer) {
		var result ansi41.RegistrationNotificationResult
		if a.result(&result, r) {
			a.learn(min, a.now, result.Profile.CallingFeaturesIndicator, in.op == ansi41.OpRegistrationNotification)
		}
	}}
}

// giveProfile follows a QualificationDirective, which counts once it is acknowledged.
func (a *Auditor) giveProfile(in invoke) *dialog {
	var directive ansi41.QualificationDirective
	a.read(&directive, in.parameters)
	min, at, indicator := directive.MIN, a.now, directive.Profile.CallingFeaturesIndicator
	return &dialog{mobile: a.mobiles[min], answered: func(r answer) {
		if r.failure == "" {
			a.learn(min, at, indicator, false)
		}
	}}
}

func (a *Auditor) learn(min ansi41.MIN, at Moment, indicator ansi41.Optional[ansi41.CallingFeaturesIndicator], registered bool) {
	if !indicator.Present {
		return
	}
	p := profile{at.Frame, indicator.Value.Activity(ansi41.FeatureAH), registered || a.profiles.get(min).registered}
	if m := a.mobiles[min]; m != nil {
		a.applyFlashes(m)
		if p.activity != a.profiles.get(min).activity {
			m.event(at, "AH is now "+p.activity.String())
		}
	}
	a.profiles.put(min, p)
}

// locate follows a LocationRequest, with which a call to a mobile starts.
func (a *Auditor) locate(in invoke) *dialog {
	var request ansi41.LocationRequest
	a.read(&request, in.parameters)
	dialled := dial(in.from, request.Digits.String())
	// A WIN trigger makes a switch ask twice about one call.
	l := cmp.Or(a.billed[request.BillingID.Call()], a.arrived[dialled])
	if delete(a.arrived, dialled); l == nil || l.over || l.mobile != nil {
		l = a.newLeg()
		l.Calling = request.CallingNumber.Value.String()
	}
	l.Called, l.Originating = request.Digits.String(), a.node(in.from)
	drop(a.billed, l.billing, l)
	a.bill(l, request.BillingID)
	a.billed[l.billing] = l
	return &dialog{leg: l, answered: func(r answer) {
		drop(a.billed, l.billing, l)
		if !l.reported() {
			a.located(l, r)
		}
	}}
}

func (a *Auditor) bill(l *leg, id ansi41.BillingID) {
	l.billing, l.BillingID = id.Call(), id.String()
}

func (a *Auditor) located(l *leg, r answer) {
	var result ansi41.LocationRequestResult
	a.result(&result, r)
	if l.MIN == "" && result.MIN != 0 {
		l.MIN, l.ESN = result.MIN.String(), result.ESN.String()
	}
	indicator, destination := result.RedirectionIndicator, result.Destination.Value.String()
	switch denied, isDenied := result.AccessDeniedReason.Get(); {
	case r.failure != "":
		l.event(a.now, "the HLR did not route it: "+r.failure)
	case forwards(indicator.Value):
		l.event(a.now, "forwarded to "+destination+" by "+indicator.Value.String())
	case isDenied:
		l.event(a.now, "refused: "+denied.String())
	default:
		// The RoutingRequest may have gone by a link that was not captured.
		if l.mobile == nil && result.MIN != 0 {
			a.offer(l, result.MIN, result.ESN)
			a.expect(l, destination)
		}
		return
	}
	a.end(l, Unknown)
}

func forwards(i ansi41.RedirectionIndicator) bool {
	return i == ansi41.IndicatorCFU || i == ansi41.IndicatorCFB || i == ansi41.IndicatorCFNA || i == ansi41.IndicatorCFD
}

// offer makes a call one that is being delivered to a mobile.
func (a *Auditor) offer(l *leg, min ansi41.MIN, esn ansi41.ESN) {
	if m := a.mobiles[min]; m != nil {
		a.applyFlashes(m)
	}
	a.attach(l, min, esn)
	l.offered = a.now
}

// expect waits for the IAM to a TLDN, whichever node that goes to.
func (a *Auditor) expect(l *leg, tldn string) {
	if drop(a.expected, l.tldn, l); tldn != "" {
		l.tldn = dial(0, tldn)
		a.expected[l.tldn] = l
	}
}

// route follows a RoutingRequest, on its way from the HLR to the serving MSC.
func (a *Auditor) route(in invoke) *dialog {
	var request ansi41.RoutingRequest
	if a.read(&request, in.parameters); request.MIN == 0 {
		return nil
	}
	l := cmp.Or(a.billedLeg(request.MIN, request.BillingID), a.billed[request.BillingID.Call()])
	if l == nil || l.mobile != nil && l.mobile.min != request.MIN {
		l = a.newLeg()
		l.Called = request.MDN.Value.String()
		a.bill(l, request.BillingID)
	}
	l.Calling = cmp.Or(l.Calling, request.CallingNumber.Value.String(), request.CallingNumberString.Value.String())
	l.noFlash = request.OneTimeFeatureIndicator.Value.FlashPrivileges == ansi41.OverrideOff
	if l.mobile == nil {
		a.offer(l, request.MIN, request.ESN)
	}
	serving := in.to
	return &dialog{leg: l, answered: func(r answer) {
		var result ansi41.RoutingRequestResult
		switch a.result(&result, r); {
		case l.over || l.tldn.number != "": // a VLR is passing the result on
		case result.Destination.Present:
			l.anchorBilling = result.BillingID.Value.Call()
			l.event(a.now, "routed to "+a.node(serving))
			a.expect(l, result.Destination.Value.String())
			a.deliverAt(l, serving)
		case a.billed[l.billing] != l: // no LocationRequest result is to say what became of it
			l.event(a.now, "not routed: "+cmp.Or(r.failure, result.AccessDeniedReason.Value.String()))
			a.end(l, Unknown)
		}
	}}
}

// billedLeg returns a mobile's live call with a BillingID, or nil.
func (a *Auditor) billedLeg(min ansi41.MIN, id ansi41.BillingID) *leg {
	m := a.mobiles[min]
	if m == nil {
		return nil
	}
	i := slices.IndexFunc(m.legs, func(l *leg) bool { return !l.over && l.billedAs(id) })
	if i < 0 {
		return nil
	}
	return m.legs[i]
}

func (l *leg) billedAs(id ansi41.BillingID) bool {
	return id != ansi41.BillingID{} && (l.billing == id.Call() || l.anchorBilling == id.Call())
}

// redirect follows a RedirectionRequest or a TransferToNumberRequest, which take a call from the mobile.
func (a *Auditor) redirect(in invoke) *dialog {
	var request ansi41.TransferToNumberRequest // has every field of the other
	a.read(&request, in.parameters)
	l := a.billedLeg(request.MIN, request.BillingID.Value)
	if m := a.mobiles[request.MIN]; l == nil && m != nil && !request.BillingID.Present {
		l = m.last(func(l *leg) bool { return l.offered.seen() && !l.answered.seen() })
	}
	if l == nil {
		return nil
	}
	reason := request.RedirectionReason
	return &dialog{leg: l, answered: func(r answer) {
		var result ansi41.TransferToNumberRequestResult
		if a.result(&result, r); r.failure != "" || result.AccessDeniedReason.Present || l.reported() || l.redirected {
			return
		}
		text := "redirected (" + reason.String() + ")"
		if result.Destination.Number.Len() > 0 {
			text += " to " + result.Destination.String()
		}
		l.event(a.now, text)
		l.redirected = true
		a.end(l, Unknown)
	}}
}
