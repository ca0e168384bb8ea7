package decode

import (
	"fmt"
	"slices"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/internal/audit"
	"example.com/msc-ah/internal/trace"
	"example.com/msc-ah/internal/trace/view"
)

// maxHeldRows is how many messages are kept for the ladders of calls, open or on the page.
const maxHeldRows = 100_000

// calls rebuilds the calls of one input. The audit sees every message, and the
// filter then picks whole calls.
type calls struct {
	*input
	auditor *audit.Auditor
	open    map[int]*openCall
	shown   audit.Summary
	// current is the message that the auditor is taking.
	current *trace.Message
}

type openCall struct {
	ladder ladder
	// wanted is set once a message of the call has met the criteria.
	wanted bool
}

func newCalls(in *input) *calls {
	c := &calls{input: in, open: map[int]*openCall{}}
	c.auditor = audit.New(audit.Options{CodePoints: in.Options.CodePoints, Timers: in.Timers, Belongs: c.join}, c.report)
	return c
}

func (c *calls) add(m *trace.Message) {
	c.current = m
	c.auditor.Add(m)
}

func (c *calls) join(number int) {
	call := c.open[number]
	if call == nil {
		call = &openCall{}
		c.open[number] = call
	}
	call.wanted = call.wanted || c.filter.Meets(c.current)
	switch {
	case c.Page == nil && c.Ladder == "":
	case c.heldRows >= maxHeldRows:
		call.ladder.omitted++
	default:
		c.heldRows += call.ladder.add(c.current)
	}
}

func (c *calls) report(done *audit.Call) {
	// A finding outside any call has no messages to meet the criteria.
	call := &openCall{wanted: !c.Criteria.Narrows()}
	if found := c.open[done.Number]; found != nil {
		call = found
		delete(c.open, done.Number)
	}
	c.heldRows -= len(call.ladder.Rows)
	if numbers := c.Criteria.MINs; !call.wanted || len(numbers) > 0 && !slices.ContainsFunc(numbers, func(n ansi41.MIN) bool { return n.String() == done.MIN }) {
		return
	}
	c.shown.Calls += min(done.Number, 1)
	c.shown.Holds += len(done.Holds)
	c.shown.Findings += len(done.Findings)
	call.ladder.annotate(done)
	if c.Page != nil {
		c.addCall(done, &call.ladder)
	}
	if c.Calls {
		if err := c.print(done, &call.ladder); err != nil {
			c.decoder.Stop(err)
		}
	}
}

func (c *calls) print(done *audit.Call, l *ladder) error {
	if c.Format == view.JSON {
		return audit.WriteJSON(c.printer, done)
	}
	if err := audit.WriteText(c.printer, done); err != nil || c.Ladder == "" || len(l.Rows) == 0 {
		return err
	}
	if err := c.draw(l); err != nil {
		return err
	}
	_, err := fmt.Fprintln(c.printer)
	return err
}

func (c *calls) finish() error {
	c.shown.CutShort = c.auditor.Finish().CutShort
	switch c.clean = c.clean && (!c.Calls || c.shown.Findings == 0); {
	case !c.Calls:
		return nil
	case c.Format == view.JSON:
		return c.shown.WriteJSON(c.printer)
	}
	return c.shown.WriteText(c.printer)
}
