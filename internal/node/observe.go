package node

import (
	"log/slog"
	"time"

	"example.com/msc-ah/cdr"
	"example.com/msc-ah/internal/sim"
	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/sccp"
	"example.com/msc-ah/ss7/tcap"
)

// observe takes what happens in the network.
func (p *Process) observe(e sim.Event) {
	switch e.Kind {
	case sim.RecordEvent:
		if err := p.outbox.record(e.Record); err != nil {
			logUnwritten(p.log, e.Record)
		}
		p.metrics.records.WithLabelValues(string(e.Record.Type), string(e.Record.Outcome)).Inc()
	case sim.ProblemEvent:
		p.countProblem(e.Name, e.From+": "+e.Detail)
	case sim.MessageEvent:
		p.metrics.message(e.Name).Inc()
		if e.Protocol == sim.SS7 {
			p.sent(e.Name, e.Message)
		}
	}
	p.announce(&e)
}

// sent notes a local node's message. One for another local node meets no link, so
// it is captured and timed here.
func (p *Process) sent(name string, m ss7.Message) {
	if name == "FlashRequest" {
		p.flashes.asked(p.now, m)
	}
	if _, local := p.router.Subsystems[m.DPC]; !local {
		return
	}
	if p.tap.writer != nil {
		p.tap.writer.SS7(p.now, m)
	}
	if latency, ok := p.flashes.answered(p.now, m); ok {
		asked := p.now.Add(-latency)
		p.outbox.add(output{run: func() { p.flashAnswered(m, time.Since(asked)) }})
	}
}

func (p *Process) flashAnswered(reply ss7.Message, latency time.Duration) {
	p.metrics.flashes.Observe(latency.Seconds())
	p.publish(Event{
		Time: p.now, Kind: ReplyEvent, From: p.network.NodeName(reply.OPC), To: p.network.NodeName(reply.DPC),
		Name: "FlashRequest", LatencyMS: float64(latency.Microseconds()) / 1000,
	})
}

func logUnwritten(log *slog.Logger, r *cdr.Record) {
	log.Error("a record could not be stored", "record", string(r.AppendJSON(nil)))
}

// problem reports something that the links or the router refused or dropped.
func (p *Process) problem(kind, detail string) {
	p.countProblem(kind, detail)
	p.publish(Event{Time: p.now, Kind: sim.ProblemEvent, Name: kind, Detail: detail})
}

// problemGap is the least time between two log lines about one kind of problem.
const problemGap = 10 * time.Second

// problemLog keeps a flood of one problem from flooding the log.
type problemLog map[string]*problemKind

type problemKind struct {
	logged   time.Time
	unlogged int
}

func (p *Process) countProblem(kind, detail string) {
	p.metrics.problems.WithLabelValues(kind).Inc()
	state := p.problems[kind]
	if state == nil {
		state = &problemKind{}
		p.problems[kind] = state
	}
	if state.unlogged++; p.now.Sub(state.logged) >= problemGap {
		p.log.Warn(kind, "detail", detail, "times", state.unlogged)
		*state = problemKind{logged: p.now}
	}
}

// flashTimer has the time at which each open FlashRequest left its node.
type flashTimer map[transaction]time.Time

type transaction struct {
	at ss7.PointCode
	id tcap.TransactionID
}

// flashPatience is how long a FlashRequest is remembered, far beyond any FRT.
const flashPatience = 2 * time.Minute

func (f flashTimer) asked(now time.Time, m ss7.Message) {
	if t, id := transactionOf(m); t.IsQuery() {
		f[transaction{m.OPC, id}] = now
	}
}

// answered reports whether m answers a FlashRequest, and after how long.
func (f flashTimer) answered(now time.Time, m ss7.Message) (time.Duration, bool) {
	if len(f) == 0 {
		return 0, false
	}
	t, id := transactionOf(m)
	asked, open := f[transaction{m.DPC, id}]
	if !open || t != tcap.Response {
		return 0, false
	}
	delete(f, transaction{m.DPC, id})
	return now.Sub(asked), true
}

func (f flashTimer) expire(now time.Time) {
	for t, asked := range f {
		if now.Sub(asked) > flashPatience {
			delete(f, t)
		}
	}
}

// transactionOf returns the type and the ID of a query or a response, or zeros.
func transactionOf(m ss7.Message) (tcap.PackageType, tcap.TransactionID) {
	var unit sccp.Message
	var components [1]tcap.Component
	pkg := tcap.Package{Components: components[:0]}
	if m.Service != ss7.SCCP || unit.Decode(m.Data) != nil || unit.Type.Service() || pkg.Decode(unit.Data) != nil {
		return 0, 0
	}
	if pkg.Type.IsQuery() {
		return pkg.Type, pkg.Originating
	}
	return pkg.Type, pkg.Responding
}
