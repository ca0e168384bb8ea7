package audit

import (
	"slices"
	"time"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/ss7/isup"
)

// held returns the call that AH holds, or nil.
func (m *mobile) held() *leg { return m.last(func(l *leg) bool { return l.hold != nil }) }

// ringing returns the latest call that rings or waits, or nil.
func (m *mobile) ringing() *leg {
	return m.last(func(l *leg) bool { return !l.answered.seen() && (l.delivery != nil || l.announced) })
}

// last returns the latest live call that fits, or nil.
func (m *mobile) last(fits func(*leg) bool) *leg {
	for _, l := range slices.Backward(m.legs) {
		if !l.over && fits(l) {
			return l
		}
	}
	return nil
}

// apply follows the anchor through 3.2.2 for one flash.
func (a *Auditor) apply(f *flash) {
	m, recalling := f.mobile, f.mobile.recalling
	ringing := m.ringing()
	if !recalling && m.last(func(l *leg) bool { return l.noFlash && l.answered.seen() }) != nil {
		return // step 3: flash privileges are off
	}
	if f.request == call.DialledFlash && m.held() != nil {
		return
	}
	m.recalling = false
	if ringing != nil || f.request == call.PlainFlash {
		m.nothingHeld()
	}
	if l := m.last(func(l *leg) bool { return l.forbidden.seen() }); l != nil && f.request != call.RetrieveAH {
		l.forbidden = Moment{} // without authority, any flash may have put it on ordinary hold
	}
	switch held := m.held(); {
	case f.request == call.InvokeAH && held != nil:
	case f.request == call.InvokeAH && ringing != nil:
		a.ask(ringing, f.taken)
	case f.request == call.InvokeAH:
		a.askJoined(m, f.taken)
	case held != nil:
		a.endHold(held, f.taken, Retrieved)
	case ringing != nil:
		a.pickUp(ringing, f.taken)
	case f.request == call.RetrieveAH:
		a.retrieveUnseen(m, f.taken)
	}
}

// nothingHeld rules out any hold that the trace did not show: a plain flash would
// have ended it, and no call rings beside one.
func (m *mobile) nothingHeld() {
	for _, l := range m.legs {
		l.answerUnseen, l.forbidden = false, Moment{}
	}
}

// ask takes a request for AH on a ringing call. Where there is a trunk, its ANM shows the effect.
func (a *Auditor) ask(l *leg, at Moment) {
	if l.asked = at; l.delivery == nil {
		a.answerWithHold(l, at)
	}
}

// askJoined takes a request for AH from a mobile whose calls the trace has not shown from their start.
func (a *Auditor) askJoined(m *mobile, at Moment) {
	if l := m.last(func(l *leg) bool { return !l.offered.seen() && !l.answered.seen() }); l != nil {
		l.note("the trace does not show whether a call was ringing when AH was requested")
		a.ask(l, at)
		return
	}
	if m.last(func(l *leg) bool { return !l.answered.seen() }) != nil {
		m.note("the trace shows no call ringing or waiting when AH was requested in frame " + itoa(at.Frame))
	}
}

// pickUp takes an ordinary answer.
func (a *Auditor) pickUp(l *leg, at Moment) {
	l.asked, l.pickedUp = Moment{}, true
	if l.delivery == nil {
		l.answered = at
		l.event(at, "answered")
	}
}

// answerSent takes the anchor's ANM.
func (a *Auditor) answerSent(l *leg) {
	m := l.mobile
	a.applyFlashes(m)
	// The ANM shows that a request was acted on, even if its result was lost.
	if f := m.lastFlash; f != nil && !f.taken.seen() && !f.answered && f.sent.Frame > l.offered.Frame &&
		len(m.path) > 0 && !l.asked.seen() && !l.pickedUp {
		f.taken = a.now
		a.apply(f)
	}
	if l.asked.seen() {
		a.answerWithHold(l, a.now)
		return
	}
	l.answered, l.answerUnseen = a.now, !l.pickedUp
	if l.answerUnseen && len(m.path) == 0 && !a.profiles.get(m.min).forbids() {
		l.event(a.now, "answered at the anchor, with or without AH")
		return
	}
	l.event(a.now, "answered")
}

// answerWithHold takes the answer that follows a request for AH.
func (a *Auditor) answerWithHold(l *leg, at Moment) {
	l.answered = at
	p := a.profiles.get(l.mobile.min)
	if p.forbids() {
		l.forbidden, l.forbiddenBy = at, p
		l.event(at, "answered; AH is "+p.activity.String()+", so an ordinary answer is due")
		return
	}
	if p.frame == 0 {
		l.note("the subscriber's profile is not in the trace, so AH is not checked against it")
	}
	a.startHold(l, at)
}

func (a *Auditor) startHold(l *leg, at Moment) {
	l.hold, l.answerUnseen = &Hold{Start: at}, false
	// Without a trunk, nothing shows a caller leaving while the mobile has another call.
	l.hold.AtMost = l.delivery == nil && (l.mobile.hidden || len(l.mobile.live()) > 1)
	l.event(at, "answered and held by AH")
}

func (a *Auditor) endHold(l *leg, at Moment, outcome Outcome) {
	h := l.hold
	if h == nil {
		return
	}
	h.End, h.Outcome, l.hold = at, outcome, nil
	if h.AtMost = (h.AtMost || l.unheard > 0) && !l.notifying; h.AtMost && outcome != Retrieved {
		h.Outcome = Unknown // it may have been retrieved unseen
	}
	if outcome == Retrieved && h.Start.seen() {
		l.event(at, "retrieved")
	}
	if len(l.Holds) < maxEvents {
		l.Holds = append(l.Holds, *h)
	}
}

// retrieveUnseen takes a retrieval for which the trace has shown no hold.
func (a *Auditor) retrieveUnseen(m *mobile, at Moment) {
	if l := m.last(func(l *leg) bool { return l.forbidden.seen() }); l != nil && a.profiles.get(m.min).forbids() {
		a.heldThoughForbidden(l, at, "later retrieved")
		a.endHold(l, at, Retrieved)
		return
	}
	l := m.last(func(l *leg) bool { return l.answerUnseen || !l.offered.seen() && len(l.Holds) == 0 })
	if l != nil && !a.profiles.get(m.min).forbids() {
		l.note("only the retrieval request suggests a hold: AH may have been invoked at the anchor, or before the capture")
		l.hold, l.answerUnseen = &Hold{}, false
		a.endHold(l, at, Retrieved)
	}
}

// heldThoughForbidden records the sign, seen at a moment, that a forbidden request was honoured.
func (a *Auditor) heldThoughForbidden(l *leg, at Moment, sign string) {
	a.find(l, UnauthorizedHold, clauseAuthorization,
		"the call was answered with AH and "+sign+", though the profile has AH-FA "+l.forbiddenBy.activity.String(),
		l.forbiddenBy.frame, l.asked.Frame, l.forbidden.Frame, at.Frame)
	l.hold, l.forbidden = &Hold{Start: l.forbidden}, Moment{}
}

// notified takes the anchor's notifications to the caller. A hold that is
// announced with the answer is AH; a later one is an ordinary hold.
func (a *Auditor) notified(l *leg, m *isup.Message) {
	if l.over {
		return
	}
	switch {
	case m.Notifies(isup.RemoteHoldReleased):
		a.applyFlashes(l.mobile)
		a.endHold(l, a.now, Retrieved)
	case m.Notifies(isup.RemoteHold) && l.answered.seen() && a.now.since(l.answered) < time.Second && len(l.Holds) == 0:
		if p := a.profiles.get(l.mobile.min); l.answerUnseen && p.forbids() {
			l.forbidden, l.forbiddenBy = l.answered, p
		}
		if l.forbidden.seen() {
			a.heldThoughForbidden(l, a.now, "the caller was told of the hold")
		} else if l.answerUnseen {
			a.startHold(l, l.answered)
		}
		l.notifying = l.hold != nil
	}
}

// inform follows an InformationForward. For a call without a trunk, its tone is
// the only sign that the call waits, or has stopped waiting.
func (a *Auditor) inform(in invoke) *dialog {
	var forward ansi41.InformationForward
	a.read(&forward, in.parameters)
	m := a.mobiles[forward.MIN]
	if list, ok := forward.AnnouncementList.Get(); ok && m != nil {
		a.applyFlashes(m)
		switch l := m.last(func(l *leg) bool { return l.offered.seen() }); {
		case list.First.Tone == ansi41.ToneCallWaiting && l != nil && !l.answered.seen():
			l.announced = true
			if held := m.held(); held != nil && held.delivery == nil {
				a.end(held, Unknown) // no call waits beside a held one
			}
		case list.First.Tone == ansi41.TonesOff:
			m.stopRinging()
		}
	}
	return a.follow(in)
}

func (m *mobile) stopRinging() {
	for _, l := range m.legs {
		l.announced = false
	}
}

// interSystemAnswer follows an ordinary answer after a handoff. Of a held call,
// it is the answer to a recall; otherwise it connects nobody.
func (a *Auditor) interSystemAnswer(in invoke) *dialog {
	d := a.follow(in)
	if d == nil {
		return nil
	}
	m := d.mobile
	if c := a.circuitOf(in); c != nil && in.from == c.near {
		return d // the anchor is passing on the answer to a call that the mobile made
	}
	a.applyFlashes(m)
	if ringing := m.ringing(); ringing != nil && !ringing.asked.seen() {
		a.pickUp(ringing, a.now)
	}
	d.answered = func(r answer) {
		if held := m.held(); r.failure == "" && m.recalling {
			if m.recalling = false; held != nil {
				a.endHold(held, a.now, Retrieved)
			}
		}
	}
	return d
}
