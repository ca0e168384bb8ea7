package engine

import (
	"slices"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/features"
	"example.com/msc-ah/internal/engine/timers"
)

// Mode is the feature under which a subscriber has more than one leg.
type Mode uint8

// The modes.
const (
	Single Mode = iota
	CallWaiting
	ThreeWay
	Transfer
	Conference
)

// Session is the anchor's state of one subscriber who is not idle.
type Session struct {
	Switch  *Switch
	Mobile  *Mobile
	Profile *features.Profile
	// Legs are in the order in which they came.
	Legs []*Leg
	Mode Mode
	// Conferees is the most legs that a conference may have.
	Conferees uint8
	// Serving is the MSC that serves the mobile, or last did.
	Serving Peer
	// OneTime holds the overrides that the answered calls brought.
	OneTime ansi41.OneTimeFeatureIndicator
	// Recalling is set from END until the mobile answers for the parties that it
	// left on hold. Queued is set while it waits for a PACA channel.
	Recalling bool
	Queued    *ansi41.Number
	// Timer ends the recall or the wait in the queue.
	Timer *timers.Timer
	// Flashes, if not nil, holds the flash that is being authenticated and those behind it.
	Flashes *[]call.Flash

	reported call.State
	touched  bool
}

// NewSession makes this MSC the anchor of a subscriber.
func (sw *Switch) NewSession(profile *features.Profile, billing ansi41.BillingID) *Session {
	m := sw.AddMobile(profile.MIN, profile.ESN, billing)
	m.Session = &Session{Switch: sw, Mobile: m, Profile: profile, Serving: sw.Self, reported: call.Idle}
	return m.Session
}

// Live is false once the subscriber is idle again.
func (s *Session) Live() bool { return s.Switch.Mobiles[s.Mobile.MIN] == s.Mobile }

// Touch has the step end with a report of the state, if that has changed.
func (s *Session) Touch() {
	if !s.touched {
		s.touched = true
		s.Switch.touched = append(s.Switch.touched, s)
	}
}

// Has tells whether a field of the CallingFeaturesIndicator is authorised and active.
func (s *Session) Has(f ansi41.Feature) bool { return s.Profile.Indicator.Active(f) }

// AnswerHoldActive tells whether the subscriber may invoke AH. Only a 3G anchor offers it.
func (s *Session) AnswerHoldActive() bool {
	return s.Has(ansi41.FeatureAH) && s.Switch.Self.Generation == call.ThirdGeneration
}

// Last returns the latest leg in a state, or nil.
func (s *Session) Last(state LegState) *Leg {
	for _, l := range slices.Backward(s.Legs) {
		if l.State == state {
			return l
		}
	}
	return nil
}

// In returns the legs in a state. The caller may then change or release them.
func (s *Session) In(state LegState) []*Leg {
	return slices.DeleteFunc(slices.Clone(s.Legs), func(l *Leg) bool { return l.State != state })
}

// HoldCurrent puts the parties to whom the mobile is connected on ordinary hold.
func (s *Session) HoldCurrent() {
	for _, l := range s.Legs {
		if l.State == Connected {
			l.Hold()
		}
	}
}

// State derives the subscriber's state from the legs.
func (s *Session) State() call.State {
	var count [Detached]int
	for _, l := range s.Legs {
		count[l.State]++
	}
	talking := count[Connected] > 0
	switch {
	case s.Queued != nil:
		return call.PACAWaiting
	case len(s.Legs) == 0:
		return call.Idle
	case s.Recalling:
		return call.Recall
	case count[Offered] > 0 && !talking && !s.Last(Offered).Delivery.Alerted:
		return call.Paging
	case count[Offered] > 0:
		return pick(talking, call.CWNotification, call.Alerting)
	case count[AnswerHeld] > 0:
		return pick(talking, call.TwoWayAH, call.AnswerHold)
	case count[Held] > 0:
		return pick(talking, pick(s.Mode == CallWaiting, call.TwoWayCW, call.SecondLeg), call.Consulting)
	case count[Connected] > 1:
		return pick(s.Mode == Conference, call.Conference, call.ThreeWay)
	case s.Legs[0].Call.Setup != nil:
		return s.Legs[0].Call.Setup.State
	}
	return call.TwoWay
}

func pick(first bool, a, b call.State) call.State {
	if first {
		return a
	}
	return b
}

// Voice tells what the mobile hears of its calls.
func (s *Session) Voice() call.Voice {
	if l := s.Last(Connected); l != nil {
		return l.Call.VoiceTo(l)
	}
	return call.Voice{Sound: call.Silence}
}
