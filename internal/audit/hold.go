package audit

import (
	"slices"
	"time"

	"example.com/msc-ah/call"
	"example.com/msc-ah/ss7/isup"
)

// held returns the call that AH holds, or nil.
func (m *mobile) held() *leg { return m.last(func(l *leg) bool { return l.hold != nil }) }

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
	ringing := m.ringing(a)
	if !recalling && m.last(func(l *leg) bool { return l.noFlash && l.answered.seen() }) != nil {
		return // step 3: flash privileges are off
	}
	if f.request == call.DialledFlash {
		return
	}
	m.recalling = false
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
	default:
		m.noLongerHeld()
	}
}

// noLongerHeld notes that a plain flash has ended any hold that the trace did not show.
func (m *mobile) noLongerHeld() {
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
	if l := m.last(func(l *leg) bool { return !l.offered.seen() }); l != nil {
		l.note("the trace does not show whether a call was ringing when AH was requested")
		a.ask(l, at)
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
	if i := slices.IndexFunc(m.sent, func(f *flash) bool { return !f.taken.seen() }); i >= 0 && !l.asked.seen() && !l.pickedUp {
		m.sent[i].taken = a.now
		a.apply(m.sent[i])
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
	l.event(at, "answered and held by AH")
}

func (a *Auditor) endHold(l *leg, at Moment, outcome Outcome) {
	h := l.hold
	if h == nil {
		return
	}
	h.End, h.Outcome, l.hold = at, outcome, nil
	if h.AtMost = h.AtMost && !l.notifying; h.AtMost && outcome != Retrieved {
		h.Outcome = Unknown // it may have been retrieved at the anchor
	}
	if outcome == Retrieved {
		l.event(at, "retrieved")
	}
	if len(l.Holds) < maxEvents {
		l.Holds = append(l.Holds, *h)
	}
}

// retrieveUnseen takes a retrieval for which the trace has shown no hold.
func (a *Auditor) retrieveUnseen(m *mobile, at Moment) {
	if l := m.last(func(l *leg) bool { return l.forbidden.seen() }); l != nil {
		a.heldThoughForbidden(l, at, "later retrieved")
		a.endHold(l, at, Retrieved)
		return
	}
	l := m.last(func(l *leg) bool { return l.answerUnseen || !l.offered.seen() && len(l.Holds) == 0 })
	if l != nil && !a.profiles.get(m.min).forbids() {
		l.note("the start of its hold is not in the trace: AH was invoked at the anchor, or before the capture")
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
	if ringing := m.ringing(a); ringing != nil && !ringing.asked.seen() {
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
