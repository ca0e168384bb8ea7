package hlr

import (
	"strings"
	"time"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/features"
	"example.com/msc-ah/internal/engine/dialog"
)

// maxConferees is how many parties a subscriber may add to a conference.
const maxConferees = 5

// indicators name the feature that decided a call, for the originating MSC.
var indicators = map[features.Feature]ansi41.RedirectionIndicator{
	features.CFU: ansi41.IndicatorCFU, features.CFB: ansi41.IndicatorCFB, features.CFNA: ansi41.IndicatorCFNA, features.CFD: ansi41.IndicatorCFD,
	features.SCA: ansi41.IndicatorSCARefused, features.PCA: ansi41.IndicatorPCARefused, features.DND: ansi41.IndicatorTerminationDenied,
}

// inquiry is a LocationRequest that is being answered.
type inquiry struct {
	h          *HLR
	exchange   *dialog.Exchange
	invoke     ansi41.LocationRequest
	subscriber *features.Subscriber
}

func (h *HLR) onLocation(x *dialog.Exchange) {
	q := &inquiry{h: h, exchange: x}
	if !x.Decode(&q.invoke) {
		return
	}
	if q.subscriber = h.config.Subscribers.ByNumber(q.invoke.Digits.Number); q.subscriber == nil {
		x.Result(&ansi41.LocationRequestResult{MSCID: h.config.MSCID, AccessDeniedReason: ansi41.Some(ansi41.AccessUnassignedNumber)})
		return
	}
	q.screen(ansi41.Optional[ansi41.Number]{})
}

func (q *inquiry) caller() ansi41.Number { return q.invoke.CallingNumber.Value.Number }

func (q *inquiry) screen(password ansi41.Optional[ansi41.Number]) {
	switch d := q.subscriber.Screen(q.caller(), password); d.Action {
	case features.Deliver:
		q.deliver()
	case features.AskPassword:
		q.askPassword()
	default:
		q.decide(d, ansi41.AccessTerminationDenied)
	}
}

func (q *inquiry) askPassword() {
	if q.invoke.TransactionCapability.Value&ansi41.CanInteractRemotely == 0 {
		q.screen(ansi41.Some(ansi41.Number{}))
		return
	}
	const mostDigits = 31
	wait := q.h.config.Options.Timers.Get(call.PasswordTimer)
	invoke := &ansi41.RemoteUserInteractionDirective{
		AnnouncementList:       ansi41.PlayAnnouncement(ansi41.AnnounceEnterPassword),
		DigitCollectionControl: ansi41.DigitCollectionControl{Break: true, Minimum: 1, Maximum: mostDigits, Seconds: uint8(min(wait/time.Second, 255))},
	}
	dialog.Ask(q.exchange, invoke, call.RUDT, func(result *ansi41.RemoteUserInteractionDirectiveResult, err error) {
		var entered ansi41.Number
		if err == nil {
			entered = result.Digits.Value.Number
		}
		q.screen(ansi41.Some(entered))
	})
}

// decide answers with a forward-to number, or else denies access for the reason given.
func (q *inquiry) decide(d features.Decision, reason ansi41.AccessDeniedReason) {
	q.h.decided(d)
	s := q.subscriber
	result := &ansi41.LocationRequestResult{ESN: s.ESN, MIN: s.MIN, MSCID: q.h.config.MSCID, RedirectionIndicator: unlessZero(indicators[d.By])}
	if d.Action == features.Forward {
		result.Destination = ansi41.Some(ansi41.Digits{Number: d.To})
	} else {
		result.AccessDeniedReason = ansi41.Some(reason)
	}
	q.exchange.Result(result)
}

func (h *HLR) decided(d features.Decision) {
	if h.config.Trace && d.By != "" {
		h.emit(call.Clause{Task: "X.1.4", Step: string(d.By)})
	}
}

// deliver asks the serving system for a TLDN.
func (q *inquiry) deliver() {
	s := q.subscriber
	at, registered := q.h.locations[s.MIN]
	if !registered {
		q.decide(s.Redirect(ansi41.RedirectUnavailable), ansi41.AccessInactive)
		return
	}
	invoke := q.routingRequest()
	triggers := invoke.TerminationTriggers
	dialog.Invoke(q.h.port, at.vlr, invoke, call.RRT, func(result *ansi41.RoutingRequestResult, err error) {
		switch {
		case dialog.FailedWith(err, ansi41.ResourceShortage):
			q.exchange.Fail(ansi41.ResourceShortage)
		case err != nil:
			q.exchange.Fail(ansi41.SystemFailure)
		case result.AccessDeniedReason == ansi41.Some(ansi41.AccessBusy):
			q.decide(s.Redirect(ansi41.RedirectBusy), ansi41.AccessBusy)
		case result.AccessDeniedReason.Present || !result.Destination.Present:
			q.decide(s.Redirect(ansi41.RedirectUnavailable), result.AccessDeniedReason.Or(ansi41.AccessUnavailable))
		default:
			q.exchange.Result(&ansi41.LocationRequestResult{
				ESN: s.ESN, MIN: s.MIN, MSCID: result.MSCID, Destination: result.Destination, RedirectionIndicator: ansi41.Some(ansi41.IndicatorCallDelivery),
				GroupInformation: unlessZero(s.Delivery.Group), TerminationTriggers: triggers,
			})
		}
	})
}

func (q *inquiry) routingRequest() *ansi41.RoutingRequest {
	s, d := q.subscriber, &q.subscriber.Delivery
	oneTime := d.OneTime
	if s.IsPriority(q.caller()) {
		oneTime.CWThisCall = ansi41.CWPriority
	}
	invoke := &ansi41.RoutingRequest{
		BillingID: q.invoke.BillingID, ESN: s.ESN, MIN: s.MIN, MSCID: q.invoke.MSCID, PCSSN: q.invoke.PCSSN,
		CallingNumber: q.invoke.CallingNumber, RedirectingNumber: q.invoke.RedirectingNumber,
		AlertCode: d.AlertCode, LegInformation: unlessZero(d.Leg), MDN: unlessZero(ansi41.Digits{Number: s.MDN}),
		NoAnswerTime: unlessZero(uint8(d.NoAnswerTime / time.Second)), OneTimeFeatureIndicator: unlessZero(oneTime),
		TerminationTriggers: unlessZero(s.Profile().Triggers),
	}
	if s.Features.Has(features.CNAP) {
		// CNAP has no field in the CallingFeaturesIndicator, so the name's presence is
		// what tells the MSC. The HLR knows the names of its own subscribers only.
		name := ansi41.Name{Unavailable: true}
		if caller := q.h.config.Subscribers.ByNumber(q.caller()); caller != nil && caller.Name != "" {
			name = ansi41.NewName(caller.Name)
		}
		name.Restricted = q.invoke.CallingNumber.Value.Restricted()
		invoke.CallingPartyName = ansi41.Some(name)
	}
	return invoke
}

func (h *HLR) onTransfer(x *dialog.Exchange) {
	var invoke ansi41.TransferToNumberRequest
	if !x.Decode(&invoke) {
		return
	}
	s := h.subscriber(x, invoke.MIN, invoke.ESN)
	if s == nil {
		return
	}
	d := s.Redirect(invoke.RedirectionReason)
	h.decided(d)
	result := &ansi41.TransferToNumberRequestResult{Destination: ansi41.Digits{Number: d.To}, RedirectionIndicator: unlessZero(indicators[d.By])}
	if d.Action != features.Forward {
		result.AccessDeniedReason = ansi41.Some(ansi41.AccessUnavailable)
		if invoke.RedirectionReason == ansi41.RedirectBusy {
			result.AccessDeniedReason.Value = ansi41.AccessBusy
		}
	}
	x.Result(result)
}

// onFeature takes a feature code. The one that this HLR knows starts a conference.
func (h *HLR) onFeature(x *dialog.Exchange) {
	var invoke ansi41.FeatureRequest
	if !x.Decode(&invoke) {
		return
	}
	s := h.subscriber(x, invoke.MIN, invoke.ESN)
	if s == nil {
		return
	}
	rest, isConference := strings.CutPrefix(invoke.Digits.Number.String(), h.config.Options.CodePoints.ConferenceCode.String())
	number, err := ansi41.ParseNumber(rest)
	if !isConference || err != nil || number.Len() == 0 || !s.Features.Has(features.CC) {
		x.Result(&ansi41.FeatureRequestResult{FeatureResult: ansi41.FeatureUnsuccessful})
		return
	}
	x.Result(&ansi41.FeatureRequestResult{
		FeatureResult: ansi41.FeatureSuccessful, ConferenceCallingIndicator: ansi41.Some[uint8](maxConferees), Digits: ansi41.Some(ansi41.Digits{Number: number}),
	})
}
