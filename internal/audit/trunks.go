package audit

import (
	"strings"

	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/trace"
	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/isup"
)

// ends are two nodes, in an order that is the same from either side.
type ends struct{ low, high ss7.PointCode }

func between(x, y ss7.PointCode) ends { return ends{min(x, y), max(x, y)} }

type trunkKey struct {
	ends
	cic isup.CIC
}

// trunk is an ISUP circuit that is not idle.
type trunk struct {
	key trunkKey
	leg *leg
	// caller is the end that sent the IAM.
	caller                     ss7.PointCode
	seized, answered, released Moment
}

func (a *Auditor) trunkName(t *trunk) string {
	return "CIC " + itoa(int(t.key.cic)) + " between " + a.node(t.key.low) + " and " + a.node(t.key.high)
}

func (a *Auditor) isup(m *trace.Message) {
	key := trunkKey{between(m.From, m.To), m.ISUP.CIC}
	t := a.trunks[key]
	switch kind := m.ISUP.Type; {
	case kind == isup.IAM:
		a.seizeTrunk(key, m)
		return
	case kind == isup.GRS:
		for i := range int(m.ISUP.Range) + 1 {
			a.freeTrunk(a.trunks[trunkKey{key.ends, key.cic + isup.CIC(i)}], "reset")
		}
		return
	case t == nil && (kind == isup.ACM || kind == isup.ANM):
		t = a.addTrunk(key, a.newLeg(), m.To)
		t.leg.note("its set-up is not in the trace")
	case t == nil:
		return
	}
	a.mark(t.leg)
	switch m.ISUP.Type {
	case isup.ANM, isup.CON:
		a.answerTrunk(t, m.ISUP)
	case isup.CPG:
		if t == t.leg.delivery && m.From != t.caller {
			a.notified(t.leg, m.ISUP)
		}
	case isup.REL:
		a.releaseTrunk(t, m)
	case isup.RLC:
		if t.released.seen() || t.answered.seen() { // else it may answer an earlier release
			a.freeTrunk(t, "cleared")
		}
	case isup.RSC, isup.UCIC:
		a.freeTrunk(t, "reset")
	}
}

func (a *Auditor) seizeTrunk(key trunkKey, m *trace.Message) {
	if old := a.trunks[key]; old != nil {
		if old.answered.seen() && !old.released.seen() {
			a.find(old.leg, CircuitLeak, clauseISUP, a.trunkName(old)+" was seized again without being released", old.seized.Frame, a.now.Frame)
		}
		a.freeTrunk(old, "seized again")
	}
	called := strings.TrimSuffix(m.ISUP.Called.Digits.String(), "f") // end of pulsing
	l := a.expected[dial(0, called)]
	if l != nil && !l.over && l.delivery == nil {
		a.mark(l)
		l.delivery = a.addTrunk(key, l, m.From)
		delete(a.expected, l.tldn)
		a.deliverAt(l, m.To)
		return
	}
	l = a.newLeg()
	l.Called, l.Calling, l.Originating = called, m.ISUP.Calling.Digits.String(), a.node(m.From)
	l.dialled = dial(m.To, called)
	a.arrived[l.dialled] = l
	a.addTrunk(key, l, m.From)
	l.event(a.now, "set up to "+a.node(m.To))
}

func (a *Auditor) addTrunk(key trunkKey, l *leg, caller ss7.PointCode) *trunk {
	t := &trunk{key: key, leg: l, caller: caller, seized: a.now}
	a.trunks[key], l.trunks = t, append(l.trunks, t)
	return t
}

// deliverAt notes the MSC to which a call is routed, and which is therefore the anchor.
func (a *Auditor) deliverAt(l *leg, anchor ss7.PointCode) {
	m := l.mobile
	if l.Anchor = a.node(anchor); m.anchor != anchor && len(m.path) == 0 {
		l.Serving = nil // the RoutingRequest had gone to a VLR
	}
	a.anchorAt(m, anchor)
}

// leads reports whether a trunk is the one that tells of the called party.
func (t *trunk) leads() bool { return t.leg.delivery == t || t.leg.delivery == nil }

func (a *Auditor) answerTrunk(t *trunk, m *isup.Message) {
	l := t.leg
	if t.answered.seen() {
		a.find(l, SecondAnswer, clauseAnswer, "the call was answered twice on "+a.trunkName(t), t.answered.Frame, a.now.Frame)
		return
	}
	if t.answered = a.now; !t.leads() {
		return
	}
	if l.mobile == nil || l.over {
		l.event(a.now, "answered")
		return
	}
	a.answerSent(l)
	a.notified(l, m)
}

func (a *Auditor) releaseTrunk(t *trunk, m *trace.Message) {
	l := t.leg
	if t.released.seen() {
		return
	}
	t.released = a.now
	if l.cleared {
		return
	}
	side, outcome := "called", Released
	if m.From == t.caller {
		side, outcome = "calling", Abandoned
	}
	l.cleared = true
	a.end(l, outcome)
	l.event(a.now, "released by the "+side+" side: "+m.ISUP.Cause.String())
}

// freeTrunk makes a trunk idle. how is for a call that this ends.
func (a *Auditor) freeTrunk(t *trunk, how string) {
	if t == nil {
		return
	}
	l := t.leg
	if !l.cleared {
		l.cleared = true
		a.mark(l)
		l.event(a.now, a.trunkName(t)+" was "+how)
	}
	a.end(l, Unknown)
	delete(a.trunks, t.key)
	l.trunks = without(l.trunks, t)
	a.settle(l)
}

// checkTrunks finds, at the end of the trace, the releases that were not completed.
func (a *Auditor) checkTrunks(l *leg) {
	for _, t := range l.trunks {
		if t.released.seen() && a.overdue(t.released, a.timers.Get(call.T1)) {
			a.find(l, CircuitLeak, clauseISUP, "no RLC answered the release of "+a.trunkName(t), t.seized.Frame, t.released.Frame)
		}
	}
}
