package audit

import (
	"cmp"
	"container/list"
	"slices"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/ss7"
)

// leg is a Call while it is being followed.
type leg struct {
	Call
	place  *list.Element // in Auditor.open; nil once reported
	marked int           // the count of messages when one was last added to it
	mobile *mobile
	// billing is the originating MSC's ID, and anchorBilling the anchor's.
	billing, anchorBilling ansi41.BillingID
	// dialled and tldn are its keys in Auditor.arrived and Auditor.expected.
	dialled, tldn dialling
	// trunks are the ISUP circuits that are not idle. delivery is the one to the anchor.
	trunks   []*trunk
	delivery *trunk

	// offered is when the call was routed to the mobile, and answered when the
	// mobile answered. A call that was joined midway has neither.
	offered, answered Moment
	// pickedUp says that an ordinary answer came from the serving MSC, and
	// answerUnseen that the ANM came with no message from there.
	pickedUp, answerUnseen bool
	// announced says that the anchor has told a serving MSC that the call rings or waits.
	announced bool
	// noFlash says that the call came with flash privileges off.
	noFlash bool
	// asked is the request for AH that awaits the call's ANM. forbidden is one
	// that was answered though the profile, as it then was, ruled AH out.
	asked, forbidden Moment
	forbiddenBy      profile
	// hold is the hold that is running. notifying says that the anchor announced
	// it to the caller, and so will announce its end.
	hold      *Hold
	notifying bool
	// unheard counts the flashes that could have ended the hold, and have had no answer.
	unheard int
	// over is set when the mobile has no more part in the call.
	over  bool
	ended Moment
	// redirected and cleared are set once the call has that event.
	redirected, cleared bool
}

// dialling is a number that is dialled at a node.
type dialling struct {
	node   ss7.PointCode
	number string
}

// dial keeps the last ten digits, as ISUP and ANSI-41 may give a number different prefixes.
func dial(node ss7.PointCode, number string) dialling {
	return dialling{node, number[max(0, len(number)-10):]}
}

func (l *leg) reported() bool { return l.place == nil }

// connected reports whether a circuit shows that the call is still up.
func (l *leg) connected() bool {
	return slices.ContainsFunc(l.trunks, func(t *trunk) bool { return !t.released.seen() }) ||
		!l.over && l.mobile != nil && len(l.mobile.path) > 0
}

// newLeg starts a call at the message in hand.
func (a *Auditor) newLeg() *leg {
	a.summary.Calls++
	l := &leg{Call: Call{Number: a.summary.Calls, Start: a.now.Time}}
	l.place = a.open.PushBack(l)
	a.mark(l)
	return l
}

// mark adds the message in hand to a call.
func (a *Auditor) mark(l *leg) {
	if l.reported() || l.marked == a.messages {
		return
	}
	l.marked = a.messages
	if len(l.Frames) == maxFrames {
		l.note("only its first " + itoa(maxFrames) + " frames are listed")
		return
	}
	if n := len(l.Frames); n == 0 || l.Frames[n-1] != a.now.Frame {
		l.Frames = append(l.Frames, a.now.Frame)
	}
	if a.belongs != nil {
		a.belongs(l.Number)
	}
}

// end notes that the mobile has no more part in a call. outcome is for a hold that this ends.
func (a *Auditor) end(l *leg, outcome Outcome) {
	if l.over {
		return
	}
	if l.mobile != nil {
		a.applyFlashes(l.mobile)
	}
	a.endHold(l, a.now, outcome)
	l.over, l.ended = true, a.now
}

// settle reports a call that is over, once nothing more can come of it.
func (a *Auditor) settle(l *leg) {
	if l.reported() || !l.over || len(l.trunks) > 0 {
		return
	}
	if m := l.mobile; m == nil || m.idle() || len(m.live()) > 0 {
		a.report(l)
	}
}

// report hands a call over, and drops it from every table.
func (a *Auditor) report(l *leg) {
	if l.reported() {
		return
	}
	a.endHold(l, Moment{}, Unknown)
	a.open.Remove(l.place)
	l.place = nil
	for _, t := range l.trunks {
		delete(a.trunks, t.key)
	}
	drop(a.billed, l.billing, l)
	drop(a.arrived, l.dialled, l)
	drop(a.expected, l.tldn, l)
	if m := l.mobile; m != nil {
		if m.legs = without(m.legs, l); len(m.legs) == 0 {
			a.forget(m)
		}
	}
	// A flash is applied some frames after its result.
	slices.SortStableFunc(l.Events, func(x, y Event) int { return cmp.Compare(x.Frame, y.Frame) })
	a.summary.Holds += len(l.Holds)
	done := l.Call
	l.Call, l.mobile, l.trunks, l.over = Call{}, nil, nil, true
	a.emit(&done)
}

// drop deletes an entry, unless a later call has taken the key.
func drop[K comparable](index map[K]*leg, key K, l *leg) {
	if index[key] == l {
		delete(index, key)
	}
}

func without[T comparable](all []T, one T) []T {
	return slices.DeleteFunc(all, func(each T) bool { return each == one })
}
