package msc

import (
	"example.com/msc-ah/alerting"
	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/features"
	"example.com/msc-ah/internal/engine"
	"example.com/msc-ah/internal/engine/dialog"
	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/isup"
)

// Visit is an event that gives an MSC a mobile's profile directly, as a registration
// at the HLR would. It is how an MSC without an HLR gets its subscribers.
type Visit struct {
	call.IsEvent
	Profile features.Profile
}

func (m *MSC) visit(p features.Profile) {
	if other, taken := m.numbers[p.Number()]; taken && other != p.MIN {
		m.sw.Problem("visit refused", p.MIN.String()+" has the number of "+other.String())
		return
	}
	m.setProfile(p)
}

// setProfile stores a profile. A call in progress sees the change at once.
func (m *MSC) setProfile(p features.Profile) {
	sw := m.sw
	stored := sw.Visitors[p.MIN]
	if mobile := sw.Mobiles[p.MIN]; mobile != nil && mobile.Session != nil {
		stored = mobile.Session.Profile
	}
	if stored == nil {
		stored = new(features.Profile)
	}
	if sw.HLR == 0 {
		delete(m.numbers, stored.Number())
		m.numbers[p.Number()] = p.MIN
	}
	*stored = p
	sw.Visitors[p.MIN] = stored
}

// readProfile reads a profile from the wire. A parameter that is absent leaves its
// feature off.
func readProfile(min ansi41.MIN, esn ansi41.ESN, p *ansi41.Profile) features.Profile {
	return features.Profile{
		MIN: min, ESN: esn, MDN: p.MDN.Value.Number, Indicator: p.CallingFeaturesIndicator.Value, Triggers: p.TerminationTriggers.Value,
		RoutingDigits: p.RoutingDigits.Value.Number, PACA: p.PACAIndicator.Value.Permanent,
		Authenticate: p.AuthenticationCapability.Value == ansi41.AuthenticationRequired,
	}
}

func (m *MSC) register(e call.Register) {
	sw := m.sw
	tell := func(kind call.OrderKind) { sw.Emit(call.Order{Kind: kind, MIN: e.MIN}) }
	if sw.HLR == 0 {
		if p := sw.Visitors[e.MIN]; p != nil && p.ESN == e.ESN {
			tell(call.Registered)
		} else {
			tell(call.Denied)
		}
		return
	}
	invoke := &ansi41.RegistrationNotification{
		ESN: e.ESN, MIN: e.MIN, MSCID: sw.Self.MSCID, QualificationInformationCode: ansi41.QualifyValidationAndProfile,
		PCSSN:            ansi41.Some(ansi41.PCSSN{Type: ansi41.EntityVLR, PointCode: sw.Self.PointCode, SSN: ss7.VLR}),
		SystemAccessType: ansi41.Some(ansi41.SystemAccessRegistration), TransactionCapability: ansi41.Some(transactionCapability),
	}
	dialog.Invoke(sw.MAP, sw.HLR, invoke, call.RNT, func(result *ansi41.RegistrationNotificationResult, err error) {
		switch {
		case err != nil:
			tell(call.Unconfirmed)
		case result.AuthorizationDenied.Present:
			delete(sw.Visitors, e.MIN)
			tell(call.Denied)
		default:
			m.setProfile(readProfile(e.MIN, e.ESN, &result.Profile))
			tell(call.Registered)
		}
	})
}

// visitor returns the profile that an invoke names. If there is none, or the ESN is
// another's, it refuses the invoke and returns nil.
func (m *MSC) visitor(x *dialog.Exchange, min ansi41.MIN, esn ansi41.ESN) *features.Profile {
	switch p := m.sw.Visitors[min]; {
	case p == nil:
		x.Fail(ansi41.UnrecognizedMIN)
	case p.ESN != esn:
		x.Fail(ansi41.UnrecognizedESN)
	default:
		return p
	}
	return nil
}

func (m *MSC) onQualificationDirective(x *dialog.Exchange) {
	var invoke ansi41.QualificationDirective
	if !x.Decode(&invoke) || m.visitor(x, invoke.MIN, invoke.ESN) == nil {
		return
	}
	x.ResultRaw(nil)
	switch code := invoke.QualificationInformationCode; {
	case invoke.AuthorizationDenied.Present:
		m.forget(invoke.MIN)
	case code == ansi41.QualifyValidationAndProfile || code == ansi41.QualifyProfileOnly:
		m.setProfile(readProfile(invoke.MIN, invoke.ESN, &invoke.Profile))
	}
}

func (m *MSC) onCancellation(x *dialog.Exchange) {
	var invoke ansi41.RegistrationCancellation
	if x.Decode(&invoke) {
		x.ResultRaw(nil)
		m.forget(invoke.MIN)
	}
}

// forget drops a visitor. A call in progress keeps the profile that it has.
func (m *MSC) forget(min ansi41.MIN) {
	delete(m.sw.Visitors, min)
	m.sw.Emit(call.Order{Kind: call.Cancelled, MIN: min})
}

// onRoutingRequest gives the HLR a TLDN (flow 6.x.1, steps c to f). Whether the
// mobile is busy is decided when the call arrives.
func (m *MSC) onRoutingRequest(x *dialog.Exchange) {
	sw := m.sw
	var invoke ansi41.RoutingRequest
	if !x.Decode(&invoke) {
		return
	}
	originator, known := sw.PeerWith(invoke.MSCID)
	if !known {
		originator.PointCode = invoke.PCSSN.Value.PointCode
	}
	d := &engine.Delivery{
		Originator: originator, Billing: invoke.BillingID, AlertCode: invoke.AlertCode, MDN: invoke.MDN, NoAnswerTime: invoke.NoAnswerTime,
		OneTime: invoke.OneTimeFeatureIndicator.Value, Triggers: invoke.TerminationTriggers, Leg: invoke.LegInformation, Name: invoke.CallingPartyName,
	}
	if invoke.DisplayText.Present {
		d.Name = invoke.DisplayText
	}
	min, esn := invoke.MIN, invoke.ESN
	if sw.Visitors[min] != nil {
		m.assignTLDN(x, d, min, esn)
		return
	}
	// The HLR believes that the mobile is here, so the profile was lost in a restart.
	request := &ansi41.QualificationRequest{ESN: esn, MIN: min, QualificationInformationCode: ansi41.QualifyValidationAndProfile, MSCID: ansi41.Some(sw.Self.MSCID)}
	dialog.Invoke(sw.MAP, x.Peer, request, call.QRT, func(result *ansi41.QualificationRequestResult, err error) {
		if err == nil && !result.AuthorizationDenied.Present {
			m.setProfile(readProfile(min, esn, &result.Profile))
		}
		m.assignTLDN(x, d, min, esn)
	})
}

func (m *MSC) assignTLDN(x *dialog.Exchange, d *engine.Delivery, min ansi41.MIN, esn ansi41.ESN) {
	if d.Profile = m.visitor(x, min, esn); d.Profile == nil {
		return
	}
	if m.closed || m.tldns.full() {
		x.Fail(ansi41.ResourceShortage)
		return
	}
	d.AnchorBilling = m.sw.NewBillingID()
	x.Result(&ansi41.RoutingRequestResult{
		MSCID: m.sw.Self.MSCID, BillingID: ansi41.Some(d.AnchorBilling), Destination: ansi41.Some(ansi41.Digits{Number: m.tldns.assign(m.sw, d)}),
	})
}

// deliverAlone is call delivery in an MSC that has no HLR.
func (m *MSC) deliverAlone(c *engine.Call, to ansi41.Number) {
	sw := m.sw
	p := sw.Visitors[m.numbers[to]]
	if p == nil {
		c.Fail(isup.UnallocatedNumber)
		return
	}
	if a := c.Account; a != nil && a.MIN == 0 {
		*a = engine.Account{MIN: p.MIN, ESN: p.ESN, Anchor: sw.Self.MSCID, Serving: sw.Self.MSCID}
	}
	alerting.Terminate(c, &engine.Delivery{
		Profile: p, Originator: sw.Self, Billing: c.Billing, AnchorBilling: c.Billing,
		MDN: ansi41.Optional[ansi41.Digits]{Value: ansi41.Digits{Number: p.MDN}, Present: p.MDN.Len() > 0},
	})
}
