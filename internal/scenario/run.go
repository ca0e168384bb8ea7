package scenario

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"example.com/msc-ah/call"
	"example.com/msc-ah/cdr"
	"example.com/msc-ah/internal/report"
	"example.com/msc-ah/internal/sim"
)

// maxEvents bounds what one scenario may record.
const maxEvents = 1_000_000

// Result is what happened in a scenario.
type Result struct {
	Scenario *Scenario
	// Start and End are in virtual time.
	Start, End time.Time
	Events     []sim.Event
	Records    []cdr.Record
	// Problems is empty if the scenario passed. The run stops at the first step that has any.
	Problems []report.Problem
	// Warnings are about what passed, but can hardly have been meant.
	Warnings []report.Problem
	// Final holds each party's status after the last step, before the calls are cleared.
	Final []sim.Status

	nodes    []sim.NodeConfig
	points   call.CodePoints
	headings []heading
	decoding decoding
}

// heading marks the event at which a step began.
type heading struct {
	event  int
	at     time.Time
	label  string
	failed bool
	// quiet leaves the heading out of a ladder unless events follow it.
	quiet bool
}

// Passed tells whether every step worked and nothing leaked.
func (r *Result) Passed() bool { return len(r.Problems) == 0 }

// run is a scenario in progress.
type run struct {
	*Result
	net *sim.Network
	// sentFrom is the first event after the last expect-sent. unsentFrom follows it
	// at the next step that acts, so that expectations side by side see the same messages.
	sentFrom, unsentFrom, clausesFrom int
	// shift is how much later the run began than it would have alone.
	shift    time.Duration
	overflow bool
}

// Run runs a scenario, clears its calls and checks that nothing is left. It gives the
// same result every time. An error means that the network could not be built.
func Run(s *Scenario) (*Result, error) { return new(Series).Run(s) }

// Series runs scenarios one after another in virtual time, so that their messages and
// records can share a file: no two have a time, a transaction or an ID in common.
type Series struct {
	count uint64
	end   time.Time
}

// Run runs the next scenario. The first gives what the function Run gives.
func (series *Series) Run(s *Scenario) (*Result, error) {
	setup := s.Config
	alone := cmp.Or(setup.Start, sim.DefaultStart)
	setup.Start, setup.Epoch = alone, setup.Epoch+series.count
	if series.count > 0 {
		setup.Start = series.end.Truncate(time.Minute).Add(2 * time.Minute)
	}
	r := &run{Result: &Result{Scenario: s, Start: setup.Start, points: setup.Options.CodePoints.WithDefaults()}, shift: setup.Start.Sub(alone)}
	r.headings = []heading{{at: r.Start, label: "the mobiles register", quiet: true}}
	setup.Detail, setup.Observe = sim.Clauses, r.observe
	var err error
	if r.net, err = sim.New(setup); err != nil {
		return nil, s.Place.Wrap(err)
	}
	r.play()
	series.count, series.end = series.count+1, r.End
	return r.Result, nil
}

func (r *run) observe(e sim.Event) {
	if r.overflow = r.overflow || len(r.Events) == maxEvents; r.overflow {
		return
	}
	r.Events = append(r.Events, e)
	if e.Record != nil {
		r.Records = append(r.Records, *e.Record)
	}
}

func (r *run) play() {
	r.nodes = r.net.Nodes()
	r.register()
	for _, step := range r.Scenario.Steps {
		if r.step(step); !r.Passed() {
			break
		}
	}
	for _, name := range r.net.Parties() {
		r.Final = append(r.Final, r.status(name))
	}
	if r.Passed() {
		r.warnOfFaults()
		r.begin("the calls are cleared").quiet = true
		if err := r.net.Clear(); err != nil {
			r.fail(report.Problem{Where: r.Scenario.Place.String(), Text: err.Error()})
		}
	}
	r.End = r.net.Now()
}

// register lets the mobiles finish registering, which takes time if the links do.
func (r *run) register() {
	const crossings = 4 // a registration and a cancellation, each there and back
	if delay := r.Scenario.Config.LinkDelay; delay > 0 {
		r.net.Advance(r.net.Now().Add(crossings * delay))
	}
}

func (r *run) begin(label string) *heading {
	r.headings = append(r.headings, heading{event: len(r.Events), at: r.net.Now(), label: label})
	return &r.headings[len(r.headings)-1]
}

func (r *run) fail(problems ...report.Problem) {
	r.Problems = append(r.Problems, problems...)
	r.headings[len(r.headings)-1].failed = true
}

func (r *run) step(s Step) {
	if s.check != nil {
		if problems := s.check(r); len(problems) > 0 {
			r.begin(s.String())
			r.fail(problems...)
		}
		return
	}
	r.begin(s.String())
	r.unsentFrom = r.sentFrom
	err := s.Apply(r.net)
	if err == nil && r.overflow {
		err = fmt.Errorf("too much has happened: the limit is %d events in a scenario", maxEvents)
	}
	if err != nil {
		r.fail(report.Problem{Where: s.Place.String(), Text: fmt.Sprintf("%s: %s", s, err)})
	}
}

func (r *run) warnOfFaults() {
	left := r.net.Faults()
	for _, s := range slices.Backward(r.Scenario.Steps) {
		if i := slices.Index(left, s.Fault); i >= 0 {
			left = slices.Delete(left, i, i+1)
			r.Warnings = slices.Insert(r.Warnings, 0, report.Problem{Where: s.Place.String(), Text: s.String() + ": no such message was sent"})
		}
	}
}

// status is that of a party which the scenario has declared.
func (r *run) status(name string) sim.Status {
	status, _ := r.net.Status(name)
	return status
}
