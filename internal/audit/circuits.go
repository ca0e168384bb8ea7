package audit

import (
	"slices"
	"time"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/ss7"
)

type circuitKey struct {
	ends
	id ansi41.InterMSCCircuitID
}

// circuit is a handoff circuit that is not idle.
type circuit struct {
	key    circuitKey
	mobile *mobile
	// near is the end toward the anchor, and far the end toward the mobile.
	near, far ss7.PointCode
	seized    Moment
	// used is set once the mobile has been reached over it.
	used bool
	// spare is when it left the path, and releasing when its FacilitiesRelease was sent.
	spare, releasing Moment
}

func (a *Auditor) circuitName(key circuitKey) string {
	return "circuit " + key.id.String() + " between " + a.node(key.low) + " and " + a.node(key.high)
}

// circuitOf returns the circuit that an invoke names, or nil.
func (a *Auditor) circuitOf(in invoke) *circuit {
	id, err := ansi41.CircuitOf(in.parameters)
	if err != nil {
		return nil
	}
	return a.circuits[circuitKey{between(in.from, in.to), id}]
}

// handOff follows a FacilitiesDirective, which seizes a circuit to the target.
func (a *Auditor) handOff(in invoke) *dialog {
	directive := ansi41.NewInvoke(in.op).(*ansi41.FacilitiesDirective)
	if a.read(directive, in.parameters); directive.MIN == 0 {
		return nil
	}
	if m := a.mobiles[directive.MIN]; m != nil && len(m.path) == 0 {
		a.dropStale(m, directive.BillingID)
	}
	m := a.join(directive.MIN, directive.ESN)
	if l := m.latest(); l.BillingID == "" {
		a.bill(l, directive.BillingID)
	}
	if len(m.path) == 0 {
		// Another BillingID is that of a call which the mobile made.
		m.hidden = m.hidden || !slices.ContainsFunc(m.legs, func(l *leg) bool { return l.billedAs(directive.BillingID) })
		if directive.InterSwitchCount <= 1 {
			a.anchorAt(m, in.from)
		}
		a.announce(m, directive.BillingID, directive.HandoffState == ansi41.Some(ansi41.TerminatorHandingOff))
	}
	d := &dialog{mobile: m}
	a.seize(d, in, func(r answer) bool {
		if r.failure != "" {
			m.event(a.now, "handoff to "+a.node(in.to)+" refused: "+r.failure)
		}
		return r.failure == ""
	})
	return d
}

// announce notes whether the call with which a mobile leaves its anchor is ringing.
func (a *Auditor) announce(m *mobile, billing ansi41.BillingID, rings bool) {
	l := a.billedLeg(m.min, billing)
	if l == nil || l.delivery != nil || l.answered.seen() {
		return
	}
	if l.announced = rings; !rings {
		l.answered, l.answerUnseen = a.now, true
	}
}

// dropStale ends the calls that have no trunk to show their ends, when a handoff shows that the mobile is on another.
func (a *Auditor) dropStale(m *mobile, billing ansi41.BillingID) {
	for _, l := range m.live() {
		mayWait := !l.answered.seen() && l == m.latest() && a.now.since(l.offered) <= a.timers.Get(call.AlertingTimer)
		if len(l.trunks) == 0 && !mayWait && !l.billedAs(billing) {
			l.note("its end is not in the trace")
			a.report(l)
		}
	}
}

// setUp follows an InterSystemSetup, with which the anchor rings a mobile at another MSC.
func (a *Auditor) setUp(in invoke) *dialog {
	var setup ansi41.InterSystemSetup
	if a.read(&setup, in.parameters); setup.MIN == 0 {
		return nil
	}
	m := a.join(setup.MIN, setup.ESN)
	if m.anchor == 0 {
		a.anchorAt(m, in.from)
	}
	if m.ringing() == nil && m.held() == nil {
		a.announce(m, setup.BillingID, true)
	}
	d := &dialog{mobile: m}
	a.seize(d, in, func(r answer) bool {
		var result ansi41.InterSystemSetupResult
		if a.result(&result, r) && result.SetupResult.Value != ansi41.SetupUnsuccessful && d.seizing != nil {
			m.recalling = true
			a.onChannel(d.seizing, "rung at ")
			if l := m.last(func(l *leg) bool { return l.forbidden.seen() }); l != nil {
				a.heldThoughForbidden(l, a.now, "the mobile was rung back for it")
			}
		}
		return m.recalling
	})
	return d
}

// seize takes the circuit that an invoke names. accepted says whether its answer keeps it.
func (a *Auditor) seize(d *dialog, in invoke, accepted func(answer) bool) {
	id, err := ansi41.CircuitOf(in.parameters)
	if err != nil {
		return
	}
	c := &circuit{key: circuitKey{between(in.from, in.to), id}, mobile: d.mobile, near: in.from, far: in.to, seized: a.now}
	d.seizing = c
	// A circuit that is busy may yet be refused, so its holder keeps it until the answer.
	if a.circuits[c.key] == nil {
		a.addCircuit(c)
	}
	d.answered = func(r answer) {
		if old := a.circuits[c.key]; old != c && r.failure == "" && old != nil {
			a.takeOver(old, c)
		}
		if !accepted(r) {
			a.freeCircuit(c)
		}
	}
}

func (a *Auditor) takeOver(old, c *circuit) {
	if old.used && !old.releasing.seen() {
		a.find(old.mobile.latest(), CircuitLeak, clauseFacilities,
			a.circuitName(old.key)+" was seized again without being released", old.seized.Frame, c.seized.Frame)
	}
	a.freeCircuit(old)
	a.addCircuit(c)
	if old.mobile != c.mobile {
		a.settleAll(old.mobile)
	}
}

func (a *Auditor) addCircuit(c *circuit) {
	if m := c.mobile; len(m.legs) > 0 && len(m.circuits) < maxEvents {
		a.circuits[c.key], m.circuits = c, append(m.circuits, c)
		a.released.delete(c.key)
	}
}

// onChannel puts a circuit at the end of the mobile's path.
func (a *Auditor) onChannel(c *circuit, how string) {
	m := c.mobile
	if a.circuits[c.key] != c || c.used || c.releasing.seen() {
		return
	}
	a.applyFlashes(m)
	c.used = true
	a.cutPath(m, slices.IndexFunc(m.path, func(p *circuit) bool { return p.near == c.near }))
	m.path = append(m.path, c)
	// A path that returns to a node on it ends there.
	a.cutPath(m, slices.IndexFunc(m.path, func(p *circuit) bool { return p.near == c.far }))
	m.event(a.now, how+a.node(c.far)+" on circuit "+c.key.id.String()+" from "+a.node(c.near))
	a.served(m)
}

// cutPath drops the circuits of the path from index i on. A negative i drops none.
func (a *Auditor) cutPath(m *mobile, i int) {
	if i < 0 {
		return
	}
	for _, c := range m.path[i:] {
		c.spare = a.now
	}
	m.path = m.path[:i]
}

// release follows a FacilitiesRelease.
func (a *Auditor) release(in invoke) *dialog {
	c := a.circuitOf(in)
	if c == nil {
		return a.follow(in)
	}
	var release ansi41.FacilitiesRelease
	a.read(&release, in.parameters)
	m := c.mobile
	a.markAll(m)
	a.applyFlashes(m)
	if !c.releasing.seen() {
		c.releasing = a.now
	}
	switch i := slices.Index(m.path, c); {
	case i >= 0 && release.ReleaseReason == ansi41.ReleaseHandoffSuccessful:
		a.cutPath(m, i)
		m.event(a.now, "handed back to "+a.node(c.near))
		if m.serving() == 0 {
			m.anchor = c.near // as far as the trace can tell
		}
		a.served(m)
	case i >= 0:
		m.event(a.now, "the mobile's circuits are released by "+a.node(in.from)+": "+release.ReleaseReason.String())
		a.offChannel(m, in.from == c.near)
	case !c.used && !c.spare.seen():
		c.spare = a.now
		m.event(a.now, "handoff to "+a.node(c.far)+" failed: "+release.ReleaseReason.String())
	}
	return &dialog{mobile: m, answered: func(r answer) {
		if r.failure != noResult {
			a.freeCircuit(c)
		}
	}}
}

// offChannel notes that the mobile has left its channel. Unless the anchor has
// cleared it, the mobile may be rung again for a call that is held or waiting.
func (a *Auditor) offChannel(m *mobile, byAnchor bool) {
	a.cutPath(m, 0)
	m.recalling, m.hidden = false, false
	for _, l := range m.live() {
		if len(l.trunks) == 0 && (byAnchor || l.hold == nil && l != m.ringing()) {
			a.end(l, Unknown)
		}
	}
}

// reset follows a ResetCircuit.
func (a *Auditor) reset(in invoke) *dialog {
	c := a.circuitOf(in)
	if c == nil {
		return nil
	}
	a.markAll(c.mobile)
	c.mobile.event(a.now, a.circuitName(c.key)+" was reset")
	if slices.Contains(c.mobile.path, c) {
		a.offChannel(c.mobile, false)
	}
	c.releasing = a.now
	return &dialog{mobile: c.mobile, answered: func(answer) { a.freeCircuit(c) }}
}

func (a *Auditor) freeCircuit(c *circuit) {
	if a.circuits[c.key] != c {
		return
	}
	m := c.mobile
	a.cutPath(m, slices.Index(m.path, c))
	delete(a.circuits, c.key)
	m.circuits = without(m.circuits, c)
	if c.releasing.seen() {
		a.released.put(c.key, c.releasing.Frame)
	}
}

// checkCircuits finds, at the end of the trace, the circuits that should have been released.
func (a *Auditor) checkCircuits(m *mobile) {
	allowed := a.timers.Get(call.CTT)
	var ended Moment
	if len(m.live()) == 0 && !m.hidden {
		ended = slices.MaxFunc(m.legs, func(x, y *leg) int { return x.ended.Frame - y.ended.Frame }).ended
	}
	for _, c := range slices.Clone(m.circuits) {
		leak := func(why string, due Moment, allowed time.Duration) {
			if a.overdue(due, allowed) {
				a.find(m.latest(), CircuitLeak, clauseFacilities, a.circuitName(c.key)+why, c.seized.Frame, due.Frame)
			}
			delete(a.circuits, c.key)
			m.circuits = without(m.circuits, c)
		}
		switch {
		case c.releasing.seen():
			leak(" was released, but the release was not acknowledged", c.releasing, allowed)
		case c.spare.seen():
			leak(" was not released when the mobile left it", c.spare, allowed)
		case !c.used:
			leak(" was not released, though the mobile never arrived on it", c.seized, a.timers.Get(call.HOT)+a.timers.Get(call.MHOT)+allowed)
		case ended.seen():
			leak(" was not released when the call ended", ended, allowed)
		}
	}
}
