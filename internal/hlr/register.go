package hlr

import (
	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/features"
	"example.com/msc-ah/internal/engine/dialog"
)

// directiveTries is how often a QualificationDirective is sent to a silent VLR.
const directiveTries = 3

var indefinitely = ansi41.Some(ansi41.AuthorizationPeriod{Period: ansi41.PeriodIndefinite})

func profileOf(s *features.Subscriber) ansi41.Profile {
	p := s.Profile()
	wire := ansi41.Profile{
		CallingFeaturesIndicator: ansi41.Some(p.Indicator), MDN: unlessZero(ansi41.Digits{Number: p.MDN}),
		RoutingDigits: unlessZero(ansi41.Digits{Number: p.RoutingDigits}), TerminationTriggers: unlessZero(p.Triggers),
	}
	if p.PACA {
		wire.PACAIndicator = ansi41.Some(ansi41.PACAIndicator{Level: 1, Permanent: true})
	}
	if p.Authenticate {
		wire.AuthenticationCapability = ansi41.Some(ansi41.AuthenticationRequired)
	}
	return wire
}

// qualify returns the validation and the profile of a mobile.
func (h *HLR) qualify(min ansi41.MIN, esn ansi41.ESN) ansi41.QualificationRequestResult {
	switch s := h.config.Subscribers.ByMIN(min); {
	case s == nil:
		return ansi41.QualificationRequestResult{AuthorizationDenied: ansi41.Some(ansi41.DeniedUnassignedNumber)}
	case s.ESN != esn:
		return ansi41.QualificationRequestResult{AuthorizationDenied: ansi41.Some(ansi41.DeniedInvalidSerialNumber)}
	default:
		return ansi41.QualificationRequestResult{AuthorizationPeriod: indefinitely, MSCID: ansi41.Some(h.config.MSCID), Profile: profileOf(s)}
	}
}

func (h *HLR) onQualification(x *dialog.Exchange) {
	var invoke ansi41.QualificationRequest
	if x.Decode(&invoke) {
		result := h.qualify(invoke.MIN, invoke.ESN)
		x.Result(&result)
	}
}

func (h *HLR) onRegistration(x *dialog.Exchange) {
	var invoke ansi41.RegistrationNotification
	if !x.Decode(&invoke) {
		return
	}
	result := ansi41.RegistrationNotificationResult(h.qualify(invoke.MIN, invoke.ESN))
	if !result.AuthorizationDenied.Present {
		if old, ok := h.locations[invoke.MIN]; ok && old.vlr != x.Peer {
			h.cancel(invoke.MIN, old)
		}
		h.locations[invoke.MIN] = location{vlr: x.Peer, esn: invoke.ESN}
	}
	x.Result(&result)
}

func (h *HLR) cancel(min ansi41.MIN, at location) {
	delete(h.locations, min)
	h.port.Tell(at.vlr, &ansi41.RegistrationCancellation{ESN: at.esn, MIN: min}, call.RCT)
}

// profileChanged tells a mobile's VLR of its profile as it now stands.
func (h *HLR) profileChanged(min ansi41.MIN, tries int) {
	at, registered := h.locations[min]
	if !registered {
		return
	}
	s := h.config.Subscribers.ByMIN(min)
	if s == nil || s.ESN != at.esn {
		h.cancel(min, at)
		return
	}
	invoke := &ansi41.QualificationDirective{ESN: s.ESN, MIN: min, QualificationInformationCode: ansi41.QualifyProfileOnly, Profile: profileOf(s)}
	dialog.Invoke(h.port, at.vlr, invoke, call.QDT, func(_ *ansi41.QualificationDirectiveResult, err error) {
		switch {
		case err == nil && h.config.Subscribers.ByMIN(min) != s: // it may have landed after a newer one
			h.profileChanged(min, directiveTries)
		case dialog.TimedOut(err) && tries > 1:
			h.profileChanged(min, tries-1)
		}
	})
}
