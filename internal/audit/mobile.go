package audit

import (
	"slices"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/ss7"
)

// mobile is a subscriber who has calls. Handoffs and flashes belong to it, and so
// to all of its calls.
type mobile struct {
	min  ansi41.MIN
	legs []*leg
	// anchor is 0 if the trace does not show it.
	anchor ss7.PointCode
	// circuits are the handoff circuits that are not idle. path is those of them
	// that lead from the anchor to the serving MSC.
	circuits, path []*circuit
	// hidden says that the mobile may have a call that the trace does not show.
	hidden bool
	// recalling is set from an InterSystemSetup until the mobile responds.
	recalling bool
	// sent are the flashes that await their results, and accepted those that the
	// anchor has acknowledged but may yet fail to authenticate.
	sent, accepted []*flash
	lastFlash      *flash
}

// profile is what the HLR last said of AH. The zero value is none.
type profile struct {
	frame    int
	activity ansi41.FeatureActivity
	// registered says that the trace has shown the mobile idle, and so has every handoff since.
	registered bool
}

func (p profile) forbids() bool { return p.frame != 0 && p.activity != ansi41.Activated }

func (m *mobile) idle() bool { return len(m.circuits) == 0 && len(m.sent) == 0 }

// live returns the calls that are not over.
func (m *mobile) live() []*leg {
	return slices.DeleteFunc(slices.Clone(m.legs), func(l *leg) bool { return l.over })
}

// current returns the calls that a message about the mobile belongs to: the live
// ones, or else the last.
func (m *mobile) current() []*leg {
	if live := m.live(); len(live) > 0 || len(m.legs) == 0 {
		return live
	}
	return []*leg{m.legs[len(m.legs)-1]}
}

// latest returns the call on which to record a finding about the mobile, or nil.
func (m *mobile) latest() *leg {
	if m == nil || len(m.legs) == 0 {
		return nil
	}
	current := m.current()
	return current[len(current)-1]
}

func (a *Auditor) markAll(m *mobile) {
	for _, l := range m.current() {
		a.mark(l)
	}
}

func (m *mobile) event(at Moment, text string) {
	for _, l := range m.current() {
		l.event(at, text)
	}
}

func (m *mobile) note(text string) {
	for _, l := range m.current() {
		l.note(text)
	}
}

// attach makes a call one of a mobile's.
func (a *Auditor) attach(l *leg, min ansi41.MIN, esn ansi41.ESN) *mobile {
	if m := a.mobiles[min]; m != nil && len(m.legs) == maxEvents {
		m.legs[0].note("reported before its end, because the mobile had too many calls open")
		a.report(m.legs[0])
	}
	m := a.mobiles[min]
	if m == nil {
		m = &mobile{min: min}
		a.mobiles[min] = m
	}
	l.mobile, l.MIN, m.legs = m, min.String(), append(m.legs, l)
	if esn != 0 {
		l.ESN = esn.String()
	}
	return m
}

// join returns a mobile that a message shows to be on a call. If the trace has
// not shown that call's set-up, the call starts here.
func (a *Auditor) join(min ansi41.MIN, esn ansi41.ESN) *mobile {
	if m := a.mobiles[min]; m != nil && (len(m.live()) > 0 || len(m.path) > 0 && m.hidden) {
		return m
	}
	l := a.newLeg()
	l.note("its set-up is not in the trace: the mobile made the call, or the capture starts in the middle of it")
	m := a.attach(l, min, esn)
	m.hidden = true
	return m
}

// anchorAt notes which MSC anchors a mobile's calls.
func (a *Auditor) anchorAt(m *mobile, anchor ss7.PointCode) {
	m.anchor = anchor
	for _, l := range m.live() {
		if l.Anchor == "" {
			l.Anchor = a.node(anchor)
		}
	}
	a.served(m)
}

// serving returns the MSC that serves the mobile, or 0 if that is not known.
func (m *mobile) serving() ss7.PointCode {
	if n := len(m.path); n > 0 {
		return m.path[n-1].far
	}
	return m.anchor
}

// served adds the serving MSC to each live call.
func (a *Auditor) served(m *mobile) {
	if m.serving() == 0 {
		return
	}
	node := a.node(m.serving())
	for _, l := range m.live() {
		if n := len(l.Serving); n == 0 || l.Serving[n-1] != node && n < maxEvents {
			l.Serving = append(l.Serving, node)
		}
		if l.hold != nil && len(m.path) == 0 {
			l.hold.AtMost = true
		}
		if len(m.path) == 0 {
			l.forbidden, l.announced = Moment{}, false // what it does at the anchor is not seen
		}
	}
}

// settleAll reports those of a mobile's calls of which nothing more can come.
func (a *Auditor) settleAll(m *mobile) {
	for _, l := range slices.Clone(m.legs) {
		a.settle(l)
	}
}

// forget drops a mobile whose last call has been reported.
func (a *Auditor) forget(m *mobile) {
	for _, c := range m.circuits {
		delete(a.circuits, c.key)
	}
	m.circuits, m.path, m.accepted = nil, nil, nil
	delete(a.mobiles, m.min)
}
