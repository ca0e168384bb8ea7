package offer

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strconv"
	"sync"
	"time"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/latency"
	"example.com/msc-ah/internal/node"
	"example.com/msc-ah/internal/node/api"
	"example.com/msc-ah/internal/sim"
)

const (
	// batchTime is the gap between two requests to one process, each with all the
	// steps that have become due.
	batchTime = 5 * time.Millisecond
	// maxInFlight is the most requests that wait for one process.
	maxInFlight = 32
	// sweepTime is the gap between two looks for calls that have timed out.
	sweepTime = 100 * time.Millisecond
	// giveUpTime is how long a call that is over waits for a process to take a step.
	giveUpTime = 30 * time.Second
)

// stage is what a call waits for.
type stage uint8

const (
	free stage = iota
	ringing
	handingOff
	holding
	retrieving
	clearing
	abandoned  // it has failed, and a hang-up now could overtake one of its steps
	recovering // it has failed, and is being cleared
	returning  // it is over, and the mobile is going back to the anchor
)

var awaited = [...]string{ringing: "ringing", handingOff: "the handoff", holding: "the hold", retrieving: "the retrieval", clearing: "the release"}

// mobile is a subscriber and its caller, who make one call at a time.
type mobile struct {
	name, caller string
	stage        stage
	// turn counts its stages, so that the outcome of an earlier step can be told apart.
	turn         int
	due, entered time.Time
	// unsettled counts its steps that have no outcome yet.
	unsettled int
	// dialled is set once the gateway has told of this call, and not the last one.
	dialled bool
}

// ticket says whose step a step is.
type ticket struct {
	*mobile
	turn int
}

// posted is the outcome of a request.
type posted struct {
	to      *target
	tickets []ticket
	failed  []api.FailedStep
	err     error
}

type driver struct {
	*cast
	ctx     context.Context
	config  Config
	helpers *sync.WaitGroup
	replies chan posted

	// mu guards the rest, and the targets' steps, against the readers of events.
	mu       sync.Mutex
	all      []mobile
	byName   map[string]*mobile
	idle     []*mobile
	open     int
	report   Report
	flashes  latency.Histogram
	calls    latency.Histogram
	finished time.Time
}

func newDriver(ctx context.Context, c *cast, config Config, helpers *sync.WaitGroup) *driver {
	config.Timeout = cmp.Or(config.Timeout, 5*time.Second)
	d := &driver{
		cast: c, ctx: ctx, config: config, helpers: helpers, replies: make(chan posted, maxInFlight*len(c.targets)),
		all: make([]mobile, c.mobiles), byName: map[string]*mobile{}, report: Report{OfferedRate: config.Rate, Failures: map[string]int{}},
	}
	for i := range d.all {
		m := &d.all[i]
		m.name, m.caller = (firstMIN + ansi41.MIN(i)).String(), "load"+strconv.Itoa(i)
		d.byName[m.name], d.byName[m.caller], d.idle = m, m, append(d.idle, m)
	}
	return d
}

// watch follows the events of the processes, also after one has restarted.
func (d *driver) watch() error {
	const kinds = "state,radio,reply"
	for _, t := range d.targets {
		stream, err := t.Events(d.ctx, kinds)
		if err != nil {
			return err
		}
		d.helpers.Go(func() {
			for ; d.ctx.Err() == nil; stream, err = t.Events(d.ctx, kinds) {
				if err == nil {
					d.follow(stream)
				}
				time.Sleep(batchTime)
			}
		})
	}
	return nil
}

func (d *driver) follow(stream *api.Stream) {
	for e, err := stream.Next(); err == nil; e, err = stream.Next() {
		d.mu.Lock()
		d.observe(&e)
		d.mu.Unlock()
	}
	_ = stream.Close() // it has ended already
}

// run starts each call at its time, whatever has become of the earlier ones.
func (d *driver) run(offering context.Context) *Report {
	ticker := time.NewTicker(batchTime)
	defer ticker.Stop()
	start := time.Now()
	total := max(1, int(math.Round(d.config.Rate*d.config.Duration.Seconds())))
	for nextSweep, busy := start, true; busy; {
		now := time.Now()
		d.mu.Lock()
		if offering.Err() != nil {
			total = d.report.Offered
		}
		for ; d.report.Offered < total; d.report.Offered++ {
			due := start.Add(time.Duration(float64(d.report.Offered) / d.config.Rate * float64(time.Second)))
			if due.After(now) {
				break
			}
			d.begin(due)
		}
		for len(d.replies) > 0 {
			d.settle(<-d.replies)
		}
		if now.After(nextSweep) {
			nextSweep = now.Add(sweepTime)
			d.sweep(now)
		}
		d.post()
		busy = d.report.Offered < total || d.open > 0
		d.mu.Unlock()
		<-ticker.C
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	report := d.report
	report.Seconds = max(d.finished.Sub(start).Seconds(), float64(total)/d.config.Rate, batchTime.Seconds())
	report.CompletedRate = float64(report.Completed) / report.Seconds
	report.FlashRequest, report.Call = d.flashes.Summary(), d.calls.Summary()
	return &report
}

func (d *driver) begin(due time.Time) {
	if len(d.idle) == 0 {
		d.report.Failures["every subscriber was still in a call"]++
		return
	}
	m := d.idle[0]
	d.idle, m.due, m.dialled = d.idle[1:], due, false
	d.open++
	d.enter(m, ringing, d.gateway, m.caller+" calls "+m.name)
}

func (d *driver) enter(m *mobile, next stage, at part, step string) {
	m.stage, m.entered = next, time.Now()
	m.turn++
	m.unsettled++
	at.steps, at.tickets = append(at.steps, step), append(at.tickets, ticket{m, m.turn})
}

// observe takes a call on when the event that it waits for comes.
func (d *driver) observe(e *node.Event) {
	if e.Kind == node.ReplyEvent {
		d.flashes.Add(time.Duration(e.LatencyMS * float64(time.Millisecond)))
		return
	}
	m, state := cmp.Or(d.byName[e.To], d.byName[e.From]), call.State(e.Name)
	switch {
	case m == nil:
	case e.To == m.caller:
		m.dialled = m.dialled || state == call.Calling
		if m.stage == ringing && m.dialled && slices.Contains([]call.State{call.Idle, call.Busy, call.Refused, call.NoAnswer}, state) {
			d.fail(m, "the network refused the call")
		}
	case m.stage == ringing && state == call.Alerting:
		d.enter(m, handingOff, d.anchor, m.name+" hands off to "+d.serving.node)
	case m.stage == handingOff && e.Kind == sim.RadioEvent && e.To == d.serving.node:
		d.enter(m, holding, d.serving, m.name+" answer-holds")
	case m.stage == holding && state == call.AnswerHold:
		d.enter(m, retrieving, d.serving, m.name+" retrieves")
	case m.stage == retrieving && state == call.TwoWay:
		d.enter(m, clearing, d.gateway, m.caller+" hangs up")
	case m.stage == clearing && state == call.Idle:
		d.finished = time.Now()
		d.report.Completed++
		d.calls.Add(d.finished.Sub(m.due))
		d.goBack(m)
	}
}

// goBack puts a mobile in the anchor's cells again. It has registered elsewhere
// only if the serving MSC runs in the same process.
func (d *driver) goBack(m *mobile) {
	verb := " wanders to "
	if d.serving.target == d.anchor.target {
		verb = " moves to "
	}
	d.enter(m, returning, d.anchor, m.name+verb+d.anchor.node)
}

func (d *driver) fail(m *mobile, why string) {
	d.report.Failures[why]++
	m.stage, m.entered, m.turn = abandoned, time.Now(), m.turn+1
}

func (d *driver) hangUp(m *mobile) { d.enter(m, recovering, d.gateway, m.caller+" hangs up") }

// sweep fails the calls that are late, clears those that have failed, and retires a
// mobile whose process does not answer.
func (d *driver) sweep(now time.Time) {
	for i := range d.all {
		switch m := &d.all[i]; {
		case m.stage == free:
		case m.stage < abandoned && now.Sub(m.due) > d.config.Timeout:
			d.fail(m, "timed out waiting for "+awaited[m.stage])
		case m.stage == abandoned && m.unsettled == 0:
			d.hangUp(m)
		case m.stage == recovering && m.unsettled == 0 && now.Sub(m.entered) > sweepTime:
			d.goBack(m)
		case m.stage >= abandoned && now.Sub(m.entered) > giveUpTime:
			m.stage, m.turn = free, m.turn+1
			d.open--
		}
	}
	if d.config.Progress != nil {
		d.config.Progress(d.report.Completed)
	}
}

func (d *driver) post() {
	for _, t := range d.targets {
		for len(t.steps) > 0 && t.inFlight < maxInFlight {
			n := min(len(t.steps), api.MaxSteps)
			steps, tickets := t.steps[:n], t.tickets[:n]
			t.steps, t.tickets = t.steps[n:], t.tickets[n:]
			t.inFlight++
			d.helpers.Go(func() {
				failed, err := t.Act(d.ctx, steps...)
				d.replies <- posted{t, tickets, failed, err}
			})
		}
	}
}

func (d *driver) settle(p posted) {
	p.to.inFlight--
	for i, t := range p.tickets {
		failed := p.err != nil && (len(p.failed) == 0 || slices.ContainsFunc(p.failed, func(f api.FailedStep) bool { return f.Index == i }))
		t.unsettled--
		switch m := t.mobile; {
		case m.turn != t.turn || m.stage == recovering:
		case m.stage == returning && failed && time.Since(m.due) <= 3*d.config.Timeout:
			d.hangUp(m)
		case m.stage == returning: // one that is still stuck gets another chance with its next call
			m.stage, d.idle = free, append(d.idle, m)
			d.open--
		case failed:
			d.fail(m, p.to.name+" refused the step before "+awaited[m.stage])
		}
	}
}
