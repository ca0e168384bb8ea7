package matrix

import (
	"cmp"
	"fmt"
	"slices"

	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/scenario"
	"example.com/msc-ah/internal/sim"
)

// deciding lists the steps that settle the fate of a call or a flash, by section.
// The others prepare for one, or follow from it. Every step of the sections that are
// not listed here decides.
var deciding = map[string][]string{
	"3.2.2":  {"3-a-1-3", "3-a-2-1-2", "3-a-2-2-1", "3-1-2", "3-2-2", "3-3-1", "3-4-2", "3-5-1", "3-6-4", "5"},
	"3.3.5":  {"1-19-x-2", "1-19-y-1", "1-20-2", "1-21-1", "2-1-1", "2-2-8-2-1"},
	"4.15.1": {},
}

// trial is the run of one cell.
type trial struct {
	scenario.Scenario
	net *sim.Network
	// parsed keeps the steps that have been read, for all the trials.
	parsed map[string]scenario.Step
	// clause is the latest deciding step that a node has reported.
	clause string
	err    error
}

func (t *trial) observe(e sim.Event) {
	if steps, listed := deciding[e.Clause.Task]; e.Kind == sim.ClauseEvent && (!listed || slices.Contains(steps, e.Clause.Step)) {
		t.clause = e.Name
	}
}

// do plays some steps, unless one has failed.
func (t *trial) do(lines ...string) {
	for _, line := range lines {
		step, known := t.parsed[line]
		if !known && t.err == nil {
			step, t.err = scenario.ParseStep(line)
			t.parsed[line] = step
		}
		if t.err == nil {
			t.Steps, t.err = append(t.Steps, step), step.Apply(t.net)
		}
	}
}

func (t *trial) status(name string) sim.Status {
	status, _ := t.net.Status(name) // every cell has the same parties
	return status
}

// prepare brings the subscriber to the start of a situation.
func (t *trial) prepare(set *featureSet, s *situation, p *place) {
	if set.screen != "" {
		t.do("bob loses " + string(set.screen))
	}
	t.do(s.start.steps...)
	if set.screen != "" {
		t.do("bob gains " + string(set.screen))
	}
	if s.state != call.Idle {
		t.do(p.handoffs...)
	}
	if state := t.status("bob").State; t.err == nil && state != s.state {
		t.err = fmt.Errorf("the subscriber starts in %s", state)
	}
	t.clause = ""
}

// act plays what happens in a situation, and returns what the mobile showed of a new call.
func (t *trial) act(set *featureSet, s *situation, p *place) (shown string) {
	if s.called {
		t.do("carol calls bob")
		if t.status("carol").State == call.Prompted {
			t.do("carol enters " + set.password)
		}
		if t.status("carol").State != call.Ringback {
			return ""
		}
		shown = describe(t.status("bob").Display.Caller)
		if s.state == call.Idle {
			t.do(p.handoffs...)
		}
	}
	for _, line := range s.steps {
		if t.do(line); p.legacy && codes[line] != "" {
			t.do(codes[line])
		}
	}
	return shown
}

// play runs a cell. The error is for a network that cannot be built.
func (t *trial) play(set *featureSet, s *situation, p *place) (v Verdict, err error) {
	config := t.Config
	config.Detail, config.Observe = sim.Clauses, t.observe
	if t.net, err = sim.New(config); err != nil {
		return v, err
	}
	t.prepare(set, s, p)
	shown := t.act(set, s, p)
	v = Verdict{fmt.Sprintf("%s / %s%s", t.status(cmp.Or(s.party, "carol")).State, t.status("bob").State, shown), t.clause}
	if err := cmp.Or(t.err, t.net.Clear()); err != nil {
		v.Outcome = failed + err.Error()
	}
	return v, nil
}

// describe says what the mobile shows of a caller.
func describe(caller call.Identity) (shown string) {
	if caller.Restricted {
		return ", withheld"
	}
	if caller.Number.Len() > 0 {
		shown += ", number shown"
	}
	if caller.Name != "" {
		shown += ", name shown"
	}
	return shown
}
