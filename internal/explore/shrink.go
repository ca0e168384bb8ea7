package explore

import (
	"fmt"
	"slices"

	"example.com/msc-ah/internal/invariant"
)

// Counterexample is a short way to break an invariant.
type Counterexample struct {
	World string `json:"world"`
	invariant.Violation
	// Scenario is a scenario file that fails in the same way.
	Scenario string `json:"scenario"`
}

// counterexample shrinks a path until no one or two steps can go, and writes it.
func (s *stage) counterexample(o *outcome) *Counterexample {
	for s.shorten(o) {
	}
	var steps []string
	for _, step := range o.path {
		steps = append(steps, step.String())
	}
	heading := fmt.Sprintf("name: Counterexample to %s in the world %s\ndescription: %q\n", o.broken.Invariant, s.Name, o.broken.Text)
	return &Counterexample{s.Name, *o.broken, heading + s.setup + stepList(append(steps, "expect-invariants: all"))}
}

// shorten takes a step or two out of a path, if the same invariant then still breaks.
func (s *stage) shorten(o *outcome) bool {
	keeps := func(shorter path) bool {
		g := s.replay(shorter)
		broken := g.Finish()
		if g.impossible || broken == nil || broken.Invariant != o.broken.Invariant {
			return false
		}
		o.path, o.broken = shorter, broken
		return true
	}
	without := func(p path, i int) path { return slices.Concat(p[:i], p[i+1:]) }
	for i := range slices.Backward(o.path) {
		if keeps(without(o.path, i)) {
			return true
		}
	}
	for i := range slices.Backward(o.path) {
		for j := range i {
			if keeps(without(without(o.path, i), j)) {
				return true
			}
		}
	}
	return false
}
