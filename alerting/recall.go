package alerting

import (
	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/cdr"
	"example.com/msc-ah/handoff"
	"example.com/msc-ah/internal/engine"
	"example.com/msc-ah/ss7/isup"
)

const holdTable = "table 1.1c"

var recallAlertCode = ansi41.AlertCode{Pitch: ansi41.PitchMedium, Cadence: ansi41.CadenceShortShortLong}

// Ended follows END, when the path to the mobile has gone. It releases whoever was
// talking, and rings the mobile again for anyone who waits or is held.
func Ended(s *engine.Session) {
	sw, state := s.Switch, s.State()
	s.Flashes = nil
	switch {
	case state == call.Recall:
		releaseAll(s, cdr.Released)
		return
	case state == call.Alerting || state == call.Paging:
		l := s.Last(engine.Offered)
		withdraw(l)
		busy(l)
		return
	case len(s.Legs) == 2 && (s.Mode == engine.ThreeWay || s.Mode == engine.Transfer) && s.Has(ansi41.FeatureCT) &&
		(state == call.SecondLeg || state == call.ThreeWay):
		sw.Did("CT", "")
		s.Legs[0].Transfer(s.Legs[1])
	}
	for _, l := range s.In(engine.Connected) {
		l.Drop(isup.NormalClearing)
	}
	if held := s.Last(engine.AnswerHeld); held != nil {
		if sw.Did(holdTable, "1c2"); sw.Options.ReleaseOnEnd {
			held.Drop(isup.NormalClearing)
		}
	}
	switch waiting := s.Last(engine.Offered); {
	case len(s.Legs) == 0:
		finish(s, "")
	case waiting != nil:
		offer(waiting)
	default:
		recall(s)
	}
}

// recall rings the mobile for the parties that it has left on hold.
func recall(s *engine.Session) {
	s.Recalling = true
	s.Touch()
	for _, l := range s.Legs {
		l.Announce()
	}
	s.Timer = s.Switch.Start(call.AlertingTimer, func() { releaseAll(s, cdr.RecallUnanswered) })
	ring(s, call.Display{Called: s.Profile.Number(), AlertCode: recallAlertCode}, func(cause isup.Cause) {
		if cause != 0 {
			releaseAll(s, cdr.RecallUnanswered)
		}
	})
}

// answerRecall connects the parties, unless the mobile leaves one on Answer Hold.
func answerRecall(s *engine.Session, wish call.Request) {
	held := s.Last(engine.AnswerHeld)
	if held != nil && wish == call.DialledFlash {
		s.Switch.Did("X.1.4", "")
		return
	}
	s.Timer.Stop()
	s.Recalling = false
	s.Touch()
	if held != nil && wish == call.InvokeAH { // the hold runs on, even if AH has been withdrawn
		s.Switch.Did("table 1.1a", "1a1")
		held.Announce()
		return
	}
	if held != nil {
		s.Switch.Did(holdTable, "1c1")
	}
	for _, l := range s.Legs {
		l.Connect()
	}
}

// PartyLeft follows the going of a far party whose leg was in the given state.
func PartyLeft(s *engine.Session, was engine.LegState, cause isup.Cause) {
	_, treatment := engine.Treatment(cause)
	waiting := s.Last(engine.Offered)
	if was != engine.Connected || waiting != nil {
		s.Flashes = nil // they were meant for calls that stood otherwise
	}
	if s.Mode == engine.Conference && len(s.Legs) == 1 {
		s.Mode = engine.Single
	}
	switch {
	case len(s.Legs) == 0:
		finish(s, treatment)
	case was == engine.Offered:
		handoff.Tell(s.Mobile, call.Order{Kind: call.Play, Sound: call.Silence})
	case was != engine.Connected:
	case waiting != nil:
		offer(waiting)
	case s.Mode == engine.CallWaiting && s.Last(engine.Held) != nil:
		s.Last(engine.Held).Connect()
	case treatment != "":
		handoff.Tell(s.Mobile, call.Order{Kind: call.Play, Sound: treatment})
	}
}

func releaseAll(s *engine.Session, outcome cdr.Outcome) {
	for len(s.Legs) > 0 {
		s.Legs[0].EndHold(outcome)
		s.Legs[0].Drop(isup.NormalClearing)
	}
	finish(s, "")
}

// finish makes a subscriber who has no leg left idle.
func finish(s *engine.Session, sound call.Sound) {
	s.Timer.Stop()
	s.Flashes, s.Queued, s.Recalling = nil, nil, false
	s.Touch()
	handoff.Clear(s.Mobile, sound)
	delete(s.Switch.Mobiles, s.Mobile.MIN)
}
