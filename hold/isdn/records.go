package isdn

import (
	"cmp"

	"example.com/msc-ah/call"
	"example.com/msc-ah/cdr"
	"example.com/msc-ah/internal/isdn/q931"
)

// Each record is written once, so the first to tell of an ending gives its outcome.

func (c *lineCall) record(r cdr.Record) {
	e := c.line.exchange
	r.ID, r.Calling, r.Called = e.config.RecordID(), c.offer.caller.Number.String(), c.offer.called.String()
	e.emit(call.Record{Record: r})
}

func (c *lineCall) recordHold(outcome cdr.Outcome) {
	if c.recording {
		c.recording = false
		c.record(cdr.Record{
			Type: cdr.Hold, Holder: c.line.Number.String(),
			Start: c.since, Duration: c.d.queue.Now().Sub(c.since), Outcome: outcome,
		})
	}
}

func (c *lineCall) recordCall(outcome cdr.Outcome) {
	if c.unrecorded && !c.offer.recordedAhead {
		c.unrecorded = false
		r := cdr.Record{Type: cdr.Call, Start: c.began, Outcome: outcome}
		if c.state == q931.Active {
			r.Duration = c.d.queue.Now().Sub(c.began)
		}
		c.record(r)
	}
}

// recordEnd closes both records with an outcome that is nobody's doing.
func (c *lineCall) recordEnd(outcome cdr.Outcome) {
	c.recordHold(outcome)
	c.recordCall(outcome)
}

// closeRecords ends every record of the line before its calls can clear one another.
func (l *line) closeRecords(outcome cdr.Outcome) {
	for _, c := range l.calls {
		c.recordEnd(outcome)
	}
}

func (c *lineCall) recordClearedByUser() {
	c.recordHold(cdr.Released)
	if c.state == q931.Active {
		c.recordCall(cdr.Completed)
	}
	c.recordCall(cdr.Abandoned)
}

var failedCalls = map[call.State]cdr.Outcome{call.Busy: cdr.Busy, call.NoAnswer: cdr.NoAnswer, call.Refused: cdr.Refused}

func (c *lineCall) recordClearedByFar(cause q931.CauseValue) {
	if cause == q931.NormalClearing || cause == q931.NormalUnspecified {
		c.recordHold(cdr.Abandoned)
	}
	c.recordHold(cdr.Released)
	if c.state == q931.Active {
		c.recordCall(cdr.Completed)
	}
	c.recordCall(cmp.Or(failedCalls[failures[cause]], cdr.Failed))
}
