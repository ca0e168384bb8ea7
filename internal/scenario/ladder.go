package scenario

import (
	"fmt"
	"slices"
	"strings"

	"example.com/msc-ah/cdr"
	"example.com/msc-ah/internal/report"
	"example.com/msc-ah/internal/sim"
)

// View says what a ladder shows beyond its usual rows.
type View struct {
	// Clauses adds each step of the standard that a node carried out.
	Clauses bool
	// FirstFrame, if above zero, numbers the messages as a capture does, from there.
	FirstFrame int
}

// Case returns the result as the reports want it. Its ladder ends at any failure.
func (r *Result) Case(view View) report.Case {
	c := report.Case{
		Name: r.Scenario.Name, Source: r.Scenario.Place.String(), Problems: r.Problems,
		Ladder: report.Ladder{Lanes: r.lanes(), Rows: r.rows(view)}, Records: r.Records, Origin: r.Start,
	}
	if r.Scenario.Description != "" {
		c.Facts = append(c.Facts, report.Fact{Name: "About", Value: r.Scenario.Description})
	}
	for _, p := range r.Final {
		if p.Subscriber {
			c.Facts = append(c.Facts, report.Fact{Name: p.Name, Value: p.Number.String()})
		}
	}
	return c
}

// lanes puts the callers' side on the left and the mobiles on the right, as the standard's figures do.
func (r *Result) lanes() []report.Lane {
	var left, middle, right []report.Lane
	for _, p := range r.Final {
		lane := report.Lane{Name: p.Name, Detail: p.Number.String(), Party: true}
		if p.Subscriber {
			right = append(right, lane)
		} else {
			left = append(left, lane)
		}
	}
	for _, node := range r.nodes {
		lane := report.Lane{Name: node.Name, Detail: node.PointCode.String()}
		if node.Role == sim.HLR || node.Role == sim.MSC && !node.Gateway {
			middle = append(middle, lane)
		} else {
			left = append(left, lane)
		}
	}
	return slices.Concat(left, middle, right)
}

func (r *Result) rows(view View) (rows []report.Row) {
	frame := view.FirstFrame
	for i, h := range r.headings {
		end := len(r.Events)
		if i+1 < len(r.headings) {
			end = r.headings[i+1].event
		}
		rows = append(rows, report.Row{At: h.at.Sub(r.Start), Kind: report.Step, Label: h.label, Failed: h.failed})
		first := len(rows)
		for j := h.event; j < end; j++ {
			e := &r.Events[j]
			if e.Kind == sim.ClauseEvent && !view.Clauses {
				continue
			}
			row := r.row(e)
			if e.Captured && frame > 0 {
				row.Frame, frame = frame, frame+1
			}
			rows = append(rows, row)
		}
		if h.quiet && !h.failed && len(rows) == first {
			rows = rows[:first-1]
		}
	}
	return rows
}

func (r *Result) row(e *sim.Event) report.Row {
	row := report.Row{At: e.Time.Sub(r.Start), Kind: report.Note, From: e.From, Label: e.Name, Detail: e.Detail}
	switch e.Kind {
	case sim.MessageEvent, sim.ArrivalEvent:
		row.Kind, row.To, row.Detail = report.Message, e.To, r.summary(e)
		row.Packet = func() report.Packet { return protocols[e.Protocol].packet(r, e) }
		fate := string(e.Fate)
		switch {
		case e.Kind == sim.ArrivalEvent:
			fate = "arrives late"
		case e.Fate == sim.Dropped:
			row.Kind, fate = report.Lost, ""
		case e.Fate == sim.Delayed: // its arrow is drawn when it arrives
			row.Kind, row.To, fate = report.Note, "", "delayed on its way to "+e.To
		}
		if fate != "" {
			row.Detail = strings.TrimSuffix(fate+": "+row.Detail, ": ")
		}
	case sim.RadioEvent, sim.LineEvent:
		row.Kind, row.To = report.Radio, e.To
	case sim.SoundEvent:
		row.Kind, row.From = report.Tone, e.To
	case sim.StateEvent:
		row.Kind, row.From = report.State, e.To
	case sim.RecordEvent:
		row.Label, row.Detail = e.Name+" record", recordSummary(e.Record)
	case sim.ProblemEvent:
		row.Failed = true
	}
	return row
}

func recordSummary(record *cdr.Record) string {
	if record.Type == cdr.AHInvocation {
		return ""
	}
	return fmt.Sprintf("%s, %s", record.Outcome, record.Duration)
}
