// Package invariant checks what must hold of Answer Hold in any order of events.
// It judges a simulated network by its messages, its records and what its nodes
// show of themselves; it has no model of the feature.
package invariant

import (
	"fmt"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/sim"
	"example.com/msc-ah/msc"
)

// Name names an invariant.
type Name string

// The invariants.
const (
	OneHold    Name = "one-hold"
	OneAnswer  Name = "one-answer"
	Reachable  Name = "reachable"
	Authorised Name = "authorised"
	Accounted  Name = "accounted"
	NoLoop     Name = "no-loop"
	NoLeak     Name = "no-leak"
	NoPanic    Name = "no-panic"
)

// All lists the invariants.
func All() []Name {
	return []Name{OneHold, OneAnswer, Reachable, Authorised, Accounted, NoLoop, NoLeak, NoPanic}
}

// Violation is a broken invariant.
type Violation struct {
	Invariant Name   `json:"invariant"`
	Text      string `json:"text"`
}

func (v *Violation) String() string { return string(v.Invariant) + ": " + v.Text }

// Watch is a network whose invariants are being checked.
type Watch struct {
	*sim.Network
	// Tap, if set, is shown every message, state change, record and problem.
	Tap func(*sim.Event)

	switches []station
	mobiles  []*subscriber
	history
	event  sim.Event
	broken *Violation
	// phase says, during Finish, what has been done beyond the caller's steps.
	phase string
}

// station is an MSC, and its part in each mobile's call at the latest check.
type station struct {
	sim.NodeConfig
	engine *msc.MSC
	parts  []msc.Mobile
}

type subscriber struct {
	name string
	min  ansi41.MIN
	// entitled is set while it has AH, and until word of a withdrawal has reached its MSC.
	entitled bool
}

// New builds a network, and watches it from its first message on.
func New(config sim.Config) (*Watch, error) {
	w := &Watch{}
	config.Detail, config.Observe = sim.Messages, w.observe
	var err error
	if w.Network, err = sim.New(config); err != nil {
		return nil, err
	}
	for _, node := range w.Nodes() {
		if engine, ok := w.Engine(node.Name).(*msc.MSC); ok {
			w.switches = append(w.switches, station{NodeConfig: node, engine: engine})
		}
	}
	for s := range w.Subscribers().All() {
		w.mobiles = append(w.mobiles, &subscriber{name: s.Name, min: s.MIN})
	}
	w.check()
	return w, nil
}

// Broken returns the first violation so far, or nil.
func (w *Watch) Broken() *Violation { return w.broken }

// Play carries out a step, and checks the invariants. The error is the step's own.
// Once an invariant is broken, nothing more is played.
func (w *Watch) Play(step func(*sim.Network) error) error {
	if w.broken != nil {
		return nil
	}
	defer w.survive()
	err := step(w.Network)
	w.check()
	return err
}

// survive turns a panic into a violation, so that it too gets a short counterexample.
func (w *Watch) survive() {
	if cause := recover(); cause != nil {
		w.fail(NoPanic, "the engine has panicked: %v", cause)
	}
}

func (w *Watch) check() {
	for i := range w.switches {
		w.switches[i].parts = w.switches[i].engine.Mobiles()
	}
	for _, s := range w.mobiles {
		w.checkHolds(s)
		w.checkChain(s)
	}
	w.noteEntitlements()
}

// Parts calls visit for each MSC's part in a mobile's call, as of the latest step.
func (w *Watch) Parts(visit func(at string, part *msc.Mobile)) {
	for i := range w.switches {
		at := &w.switches[i]
		for j := range at.parts {
			visit(at.Name, &at.parts[j])
		}
	}
}

func (w *Watch) fail(invariant Name, format string, args ...any) {
	if w.broken == nil {
		w.broken = &Violation{invariant, w.phase + fmt.Sprintf(format, args...)}
	}
}

// checkHolds compares the calls that are AH-held with the records.
func (w *Watch) checkHolds(s *subscriber) {
	held := 0
	w.Parts(func(_ string, part *msc.Mobile) {
		for _, party := range part.Parties {
			if part.MIN == s.min && party.State == call.AHHeld {
				held++
			}
		}
	})
	if held > 1 {
		w.fail(OneHold, "%s has %d calls on Answer Hold", s.name, held)
	}
	if open := w.openHolds(s.min); open != held {
		w.fail(Accounted, "%s has %d call(s) on Answer Hold, and %d invocation(s) without a usage record", s.name, held, open)
	}
}
