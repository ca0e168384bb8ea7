package flashreq

import (
	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/handoff"
	"example.com/msc-ah/internal/engine"
	"example.com/msc-ah/ss7/isup"
)

const attemptTask = "3.2.2"

// Attempt is task 3.2.2, In Call MS Flash Attempt.
func Attempt(s *engine.Session, f call.Flash) {
	if s.Switch.Options.AuthenticateFlash { // 1
		authenticate(s, f)
		return
	}
	act(s, f)
}

// act is step 3.
func act(s *engine.Session, f call.Flash) {
	sw := s.Switch
	if s.OneTime.FlashPrivileges == ansi41.OverrideOff {
		sw.Did(attemptTask, "5")
		return
	}
	wish := sw.Options.CodePoints.Request(f.Digits, f.Feature)
	if answerHold(s, wish) { // 3-a
		return
	}
	talking, held := s.Last(engine.Connected), s.Last(engine.Held)
	switch {
	case held != nil && talking != nil && s.Mode == engine.CallWaiting: // 3-1
		sw.Did(attemptTask, "3-1-1", "3-1-2")
		talking.Hold()
		held.Connect()
		warn(s, "3-1-3", "3-1-4")
	case s.Last(engine.Offered) != nil: // 3-2
		sw.Did(attemptTask, "3-2-1", "3-2-2")
		takeOver(s, s.Last(engine.Offered))
		warn(s, "3-2-3", "3-2-4")
	case held != nil && talking != nil && s.Mode != engine.Transfer: // 3-3, for a conference too
		sw.Did(attemptTask, "3-3-1")
		connectHeld(s)
		warn(s, "3-3-2", "3-3-3")
	case held != nil && talking != nil: // 3-4
		sw.Did(attemptTask, "3-4-1", "3-4-2")
		talking.Drop(isup.NormalClearing)
		connectHeld(s)
		warn(s, "3-4-3", "3-4-4")
	case held != nil && wish == call.DialledFlash: // the digits that 3-6-2-1 waited for
		sw.Did(attemptTask, "3-6-4")
		sw.Tasks.Dial(s, f.Digits)
	case held != nil: // 3-5
		sw.Did(attemptTask, "3-5-1")
		connectHeld(s)
		warn(s, "3-5-2", "3-5-3")
	case s.State() == call.ThreeWay: // TIA/EIA-664: a flash drops the party added last
		sw.Did("3WC", "")
		talking.Drop(isup.NormalClearing)
		s.Mode = engine.Single
	case talking != nil && (talking.Call.Answered() || len(s.Legs) > 1): // 3-6
		consult(s, wish, f.Digits)
	}
}

// answerHold is step 3-a, and the rules that hold while a party is AH-held. It
// reports whether the flash has been dealt with.
func answerHold(s *engine.Session, wish call.Request) bool {
	sw := s.Switch
	if held := s.Last(engine.AnswerHeld); held != nil {
		// The party stays retrievable even if AH has since been withdrawn.
		switch wish {
		case call.RetrieveAH, call.PlainFlash:
			retrieve(s, held)
		case call.InvokeAH: // only one call is ever held
			sw.Did("X.1", "")
		case call.DialledFlash: // no new leg, 3WC, CT or CC
			sw.Did("X.1.4", "")
			handoff.Tell(s.Mobile, call.Order{Kind: call.Play, Sound: call.ReorderTone})
		}
		return true
	}
	if !s.AnswerHoldActive() || wish != call.InvokeAH && wish != call.RetrieveAH {
		return false
	}
	waiting := s.Last(engine.Offered)
	if waiting == nil { // the key has nothing to hold or to retrieve
		sw.Did(attemptTask, "3-a-3")
		return true
	}
	if wish == call.RetrieveAH { // an ordinary answer
		return false
	}
	sw.Did(attemptTask, "3-a-1-1", "3-a-1-2", "3-a-1-3", "3-a-1-4")
	waiting.AnswerHold()
	if sw.Options.ReleaseFirstCall {
		sw.Did("table 1.1b", "1b1")
		s.Last(engine.Connected).Drop(isup.NormalClearing)
	}
	return true
}

// retrieve is step 3-a-2.
func retrieve(s *engine.Session, held *engine.Leg) {
	if s.Last(engine.Connected) == nil {
		s.Switch.Did(attemptTask, "3-a-2-2-1", "3-a-2-2-2")
		held.Connect()
		return
	}
	s.Switch.Did(attemptTask, "3-a-2-1-1", "3-a-2-1-2")
	takeOver(s, held)
	warn(s, "3-a-2-1-3", "3-a-2-1-4")
}

// takeOver puts the current party on hold, and connects another.
func takeOver(s *engine.Session, l *engine.Leg) {
	s.HoldCurrent()
	s.Mode = engine.CallWaiting
	l.Connect()
}

func connectHeld(s *engine.Session) {
	for _, l := range s.In(engine.Held) {
		l.Connect()
	}
}

// warn is the optional warning tone with which a branch ends.
func warn(s *engine.Session, toneStep, exitStep string) {
	if s.Switch.Options.WarningTone {
		s.Switch.Did(attemptTask, toneStep)
		handoff.Tell(s.Mobile, call.Order{Kind: call.Play, Sound: call.WarningTone})
	}
	s.Switch.Did(attemptTask, exitStep)
}

// consult is step 3-6.
func consult(s *engine.Session, wish call.Request, digits ansi41.Number) {
	s.Switch.Did(attemptTask, "3-6-1")
	s.HoldCurrent()
	if wish != call.DialledFlash {
		s.Switch.Did(attemptTask, "3-6-2-1")
		return
	}
	s.Switch.Did(attemptTask, "3-6-4")
	s.Switch.Tasks.Dial(s, digits)
}
