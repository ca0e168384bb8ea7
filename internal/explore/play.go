package explore

import (
	"slices"
	"time"

	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/invariant"
	"example.com/msc-ah/internal/scenario"
	"example.com/msc-ah/internal/sim"
)

// The two delays. The short one ends before any timer, so the message is overtaken
// only by what the parties do. The long one outlasts the timer of its operation.
const (
	shortDelay = time.Second
	longDelay  = 21 * time.Second
)

// path is the steps that lead to a state. The engine cannot be copied, so a state is
// reached by playing them on a new network.
type path []*scenario.Step

func (p path) then(steps ...*scenario.Step) path { return slices.Concat(p, steps) }

// message names the messages that a fault can aim at.
type message struct{ from, to, name string }

// faults returns the steps that lose, repeat and delay the message.
func (m message) faults() []*scenario.Step {
	var steps []*scenario.Step
	for _, f := range []sim.Fault{{Fate: sim.Dropped}, {Fate: sim.Duplicated}, {Fate: sim.Delayed, Delay: shortDelay}, {Fate: sim.Delayed, Delay: longDelay}} {
		f.From, f.To, f.Name = m.from, m.to, m.name
		step := scenario.Inject(f)
		steps = append(steps, &step)
	}
	return steps
}

// game is one network on which steps are being played.
type game struct {
	*invariant.Watch
	stage *stage
	// impossible is set once a step could not be done at all.
	impossible bool
}

// replay plays a path on a new network.
func (s *stage) replay(p path) *game {
	w, err := invariant.New(s.config)
	if err != nil {
		panic("explore: a network that was built once cannot be built again: " + err.Error())
	}
	g := &game{Watch: w, stage: s}
	for _, step := range p {
		g.play(step)
	}
	return g
}

func (g *game) play(step *scenario.Step) {
	g.impossible = g.Play(step.Apply) != nil || g.impossible
}

// playAndList plays a step, and returns the distinct messages that it sent.
func (g *game) playAndList(step *scenario.Step) (sent []message) {
	g.Tap = func(e *sim.Event) {
		// TCAP's own aborts and rejects have no name in a scenario.
		if m := (message{e.From, e.To, e.Name}); e.Kind == sim.MessageEvent && !slices.Contains(sent, m) && m.name != "TCAP abort" && m.name != "TCAP reject" {
			sent = append(sent, m)
		}
	}
	g.play(step)
	g.Tap = nil
	return sent
}

// moves returns the actions that can be done now, and the wait for the next deadline.
func (g *game) moves(actions path) (steps []*scenario.Step) {
	for _, step := range actions {
		if g.possible(step.Action) {
			steps = append(steps, step)
		}
	}
	if next, ok := g.Deadline(); ok {
		wait := scenario.Wait(next.Sub(g.Now()))
		steps = append(steps, &wait)
	}
	return steps
}

// possible leaves out what a telephone cannot do, such as a flash with no channel.
// It never asks what the network would make of a key.
func (g *game) possible(a sim.Action) bool {
	status, _ := g.Status(a.Party)
	if !status.Subscriber {
		switch a.Verb {
		case sim.Calls:
			return slices.Contains([]call.State{call.Idle, call.Busy, call.Refused, call.NoAnswer}, status.State)
		case sim.Answers:
			return status.State == call.Alerting
		}
		return status.State != call.Idle
	}
	stored := g.Subscribers().ByNumber(status.Number)
	handset := g.Handset(stored.MIN)
	switch a.Verb {
	case sim.Gains, sim.Loses:
		return stored.Features.Has(a.Feature) == (a.Verb == sim.Loses)
	case sim.Calls, sim.Moves, sim.Wanders:
		return !handset.OnChannel && status.State == call.Idle && a.Target != status.At
	case sim.HandsOff:
		return handset.OnChannel && a.Target != status.At
	case sim.MissesHandoff:
		return handset.OnChannel && !handset.MissesHandoff
	case sim.FailsAuthentication:
		return !handset.WrongKey
	}
	return handset.OnChannel
}
