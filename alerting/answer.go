package alerting

import (
	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/flashreq"
	"example.com/msc-ah/handoff"
	"example.com/msc-ah/internal/engine"
	"example.com/msc-ah/internal/engine/dialog"
)

// Flash takes SEND at the anchor, in any state. For a ringing or waiting call it is
// step 1-19, the mobile's answer.
func Flash(s *engine.Session, f call.Flash) {
	sw := s.Switch
	wish := sw.Options.CodePoints.Request(f.Digits, f.Feature)
	// Only a 3G MSC sends the indicator, so one that comes through a 2G tandem counts
	// even if that tandem has not said who serves.
	from3G := s.Serving.Generation == call.ThirdGeneration || f.Feature.Present && s.Mobile.Down != nil
	if (wish == call.InvokeAH || wish == call.RetrieveAH) && !from3G {
		sw.Did("X.1.2", "")
		return
	}
	switch s.State() {
	case call.Alerting:
		answer(s, wish)
	case call.Recall:
		answerRecall(s, wish)
	case call.CWNotification:
		sw.Did(task, "1-19-1", "1-19-w-1")
		flashreq.Attempt(s, f)
	default:
		flashreq.Attempt(s, f)
	}
}

// answer is step 1-19 for a mobile that was idle.
func answer(s *engine.Session, wish call.Request) {
	sw, l := s.Switch, s.Last(engine.Offered)
	sw.Did(task, "1-19-1")
	if l.Delivery.Waited && s.Mobile.Down != nil {
		// The flash may have been meant for the waiting call, and have crossed the order to ring.
		handoff.Tell(s.Mobile, call.Order{Kind: call.Play, Sound: call.Silence})
	}
	if wish == call.InvokeAH && s.AnswerHoldActive() {
		sw.Did(task, "1-19-x-1", "1-19-x-2")
		l.AnswerHold()
		return
	}
	sw.Did(task, "1-19-y-1")
	l.Connect()
}

// Answer takes a plain SEND on a mobile that this MSC serves and that is ringing.
// Away from the anchor it travels as InterSystemAnswer.
func Answer(m *engine.Mobile) {
	if s := m.Session; s != nil {
		// An answer that follows an AH invocation connects nobody.
		if state := s.State(); state == call.Alerting || state == call.Recall {
			Flash(s, call.Flash{MIN: m.MIN})
		}
		return
	}
	m.Switch.MAP.Tell(m.Up.Peer, &ansi41.InterSystemAnswer{Circuit: m.Up.ID, MIN: m.MIN, ESN: ansi41.Some(m.ESN)}, call.ISAT)
}

// Handle takes an InterSystemAnswer. It reports false for any other operation.
func Handle(sw *engine.Switch, x *dialog.Exchange) bool {
	if x.Operation != ansi41.OpInterSystemAnswer {
		return false
	}
	var invoke ansi41.InterSystemAnswer
	if !x.Decode(&invoke) {
		return true
	}
	if s := handoff.ToAnchor(sw, x, invoke.Circuit, invoke.MIN, invoke.ESN, call.ISAT); s != nil {
		Answer(s.Mobile)
	}
	return true
}
