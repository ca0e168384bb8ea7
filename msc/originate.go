package msc

import (
	"slices"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/flashreq"
	"example.com/msc-ah/handoff"
	"example.com/msc-ah/internal/engine"
	"example.com/msc-ah/internal/engine/dialog"
	"example.com/msc-ah/ss7/isup"
)

// maxQueued is how many mobiles may wait for a PACA channel.
const maxQueued = 1024

var featureCodeStarts = [...]ansi41.Number{ansi41.MustNumber("*"), ansi41.MustNumber("#")}

// originate takes a call from an idle mobile.
func (m *MSC) originate(e call.Originate) {
	sw := m.sw
	if old := sw.Mobiles[e.MIN]; old != nil && old.Session == nil { // the mobile has left that call
		handoff.Clear(old, "")
	}
	m.queue = slices.DeleteFunc(m.queue, func(s *engine.Session) bool { return s.Queued == nil })
	profile := sw.Visitors[e.MIN]
	if profile == nil || sw.Mobiles[e.MIN] != nil || m.closed || e.Digits.Len() == 0 ||
		!sw.HasChannel() && (!profile.PACA || len(m.queue) >= maxQueued) {
		sw.Emit(call.Order{Kind: call.Release, MIN: e.MIN, Sound: call.ReorderTone})
		return
	}
	s := sw.NewSession(profile, sw.NewBillingID())
	if s.Mobile.Reserve() {
		m.connectOrigination(s, e.Digits)
		return
	}
	sw.Did("PACA", "")
	s.Queued = &e.Digits
	s.Timer = sw.Start(call.PACATimer, func() { handoff.End(s.Mobile) })
	s.Touch()
	m.queue = append(m.queue, s)
}

// serveQueue gives idle channels to the mobiles that have waited longest.
func (m *MSC) serveQueue() {
	for len(m.queue) > 0 && m.sw.HasChannel() {
		s := m.queue[0]
		m.queue = m.queue[1:]
		if digits := s.Queued; digits != nil {
			s.Queued = nil
			s.Timer.Stop()
			s.Mobile.Reserve()
			m.connectOrigination(s, *digits)
		}
	}
}

func (m *MSC) connectOrigination(s *engine.Session, digits ansi41.Number) {
	s.Mobile.Assign()
	flashreq.FetchKey(s, ansi41.SystemAccessOrigination)
	m.dial(s, digits)
}

// dial is task 3.2.3, MSC Analyze MS Dialed Number, for a first call or a further leg.
func (m *MSC) dial(s *engine.Session, digits ansi41.Number) {
	isCode := slices.ContainsFunc(featureCodeStarts[:], digits.HasPrefix) && m.sw.HLR != 0
	mode, allowed := modeFor(s, isCode)
	if !allowed {
		m.sw.Did("3.2.3", "")
		handoff.Tell(s.Mobile, call.Order{Kind: call.Play, Sound: call.ReorderTone})
		return
	}
	p := s.Profile
	c := m.sw.NewCall(call.Identity{Number: p.Number(), Restricted: s.Has(ansi41.FeatureCNIR)}, digits)
	l := &engine.Leg{Call: c}
	c.Caller, c.Account = l, &engine.Account{MIN: p.MIN, ESN: p.ESN, Anchor: m.sw.Self.MSCID, Serving: s.Serving.MSCID}
	s.Mode = mode
	s.Add(l, engine.Connected)
	if isCode && !m.closed {
		m.requestFeature(l)
	} else {
		m.admit(c)
	}
}

// modeFor tells whether the subscriber may dial a leg, and under which feature.
func modeFor(s *engine.Session, isCode bool) (engine.Mode, bool) {
	switch {
	case len(s.Legs) == 0:
		return engine.Single, true
	case s.Mode == engine.Conference:
		return engine.Conference, len(s.Legs) < int(s.Conferees)
	case len(s.Legs) > 1:
		return s.Mode, false
	case s.Has(ansi41.Feature3WC):
		return engine.ThreeWay, true
	}
	// Until the HLR has answered a feature code, a flash drops the leg, as it does for CT.
	return engine.Transfer, s.Has(ansi41.FeatureCT) || isCode
}

// requestFeature asks the HLR about a feature code, which is how a conference starts.
func (m *MSC) requestFeature(l *engine.Leg) {
	sw, c, p := m.sw, l.Call, l.Session.Profile
	invoke := &ansi41.FeatureRequest{
		Digits: ansi41.Digits{Number: c.Dialled}, ESN: p.ESN, MIN: p.MIN, BillingID: ansi41.Some(c.Billing), MSCID: ansi41.Some(sw.Self.MSCID),
	}
	dialog.Invoke(sw.MAP, sw.HLR, invoke, call.FRRT, func(result *ansi41.FeatureRequestResult, err error) {
		switch {
		case c.Ended():
		case err != nil || result.FeatureResult != ansi41.FeatureSuccessful:
			c.Fail(isup.UnallocatedNumber)
		case result.Digits.Value.Number.Len() == 0: // the code has done all that it was for
			c.Fail(isup.NormalClearing)
		default:
			if conferees, ok := result.ConferenceCallingIndicator.Get(); ok && l.Session != nil {
				sw.Did("CC", "")
				l.Session.Mode, l.Session.Conferees = engine.Conference, conferees
				l.Session.Touch()
			}
			m.route(c, result.Digits.Value.Number)
		}
	})
}
