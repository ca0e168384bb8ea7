package decode

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	"example.com/msc-ah/internal/audit"
	"example.com/msc-ah/internal/report"
	"example.com/msc-ah/internal/trace"
	"example.com/msc-ah/internal/trace/view"
)

// LadderFormat is a way to draw a ladder. The empty one is none.
type LadderFormat string

// The ladder formats.
const (
	TextLadder    LadderFormat = "text"
	MermaidLadder LadderFormat = "mermaid"
	SVGLadder     LadderFormat = "svg"
)

func (r *run) draw(l *ladder) error {
	switch r.Ladder {
	case MermaidLadder:
		return l.WriteMermaid(r.printer)
	case SVGLadder:
		return l.WriteSVG(r.printer)
	}
	return l.WriteText(r.printer, report.StyleFor(r.Stdout))
}

// maxRows is how many messages one ladder draws.
const maxRows = 5000

// ladder collects messages, each once.
type ladder struct {
	report.Ladder
	origin  time.Time
	omitted int
}

// add returns how many rows the message added.
func (l *ladder) add(m *trace.Message) int {
	if m.RepeatOf != 0 {
		return 0
	}
	if len(l.Rows) == maxRows {
		l.omitted++
		return 0
	}
	row := view.Row(m)
	if l.origin.IsZero() {
		l.origin = m.Time
	}
	if !m.Time.IsZero() {
		row.At = m.Time.Sub(l.origin)
	}
	l.Rows = append(l.Rows, row)
	return 1
}

// close ends the ladder with a word of what it leaves out.
func (l *ladder) close() {
	if l.omitted == 0 {
		return
	}
	note := report.Row{Kind: report.Note, Label: fmt.Sprintf("%d more messages are left out; use a filter to see them", l.omitted)}
	if last := len(l.Rows) - 1; last >= 0 {
		note.At = l.Rows[last].At
	}
	l.Rows = append(l.Rows, note)
}

// annotate adds what the audit made of a call: the nodes' roles, the holds and the findings.
func (l *ladder) annotate(call *audit.Call) {
	if len(l.Rows) == 0 {
		return
	}
	subscriber := cmp.Or(call.MIN, "subscriber")
	l.Lanes = []report.Lane{{Name: call.Originating, Detail: "originating"}, {Name: call.Anchor, Detail: "anchor"}}
	for _, node := range call.Serving {
		l.Lanes = append(l.Lanes, report.Lane{Name: node, Detail: "serving"})
	}
	l.Lanes = slices.Concat([]report.Lane{{Name: caller, Detail: call.Calling, Party: true}}, l.othersFirst(),
		[]report.Lane{{Name: subscriber, Party: true}})
	for _, f := range call.Findings {
		for i := range l.Rows {
			l.Rows[i].Failed = l.Rows[i].Failed || slices.Contains(f.Frames, l.Rows[i].Frame)
		}
	}
	l.markCaller(call.Holds)
	for _, hold := range call.Holds {
		l.mark(hold.Start.Frame, subscriber, "answer-hold")
		l.mark(hold.End.Frame, subscriber, string(hold.Outcome))
	}
	l.close()
}

const caller = "caller"

// markCaller adds the caller's states, as far as ISUP and the holds show them. An
// ANM alone gives "answered", as the caller may be talking or held at the anchor.
func (l *ladder) markCaller(holds []audit.Hold) {
	states := map[int]string{}
	for _, step := range [...][2]string{{"ACM", "ringback"}, {"ANM", "answered"}, {"REL", "idle"}} {
		if i := slices.IndexFunc(l.Rows, func(r report.Row) bool { return r.Label == step[0] }); i >= 0 {
			states[l.Rows[i].Frame] = step[1]
		}
	}
	for _, hold := range holds {
		if states[hold.Start.Frame] = "ah-held"; hold.Outcome == audit.Retrieved {
			states[hold.End.Frame] = "talking"
		}
	}
	for _, frame := range slices.Sorted(maps.Keys(states)) {
		l.mark(frame, caller, states[frame])
	}
}

// othersFirst returns the lanes after those of the nodes that have no role, such as the HLR.
func (l *ladder) othersFirst() (lanes []report.Lane) {
	known := map[string]bool{}
	for _, lane := range l.Lanes {
		known[lane.Name] = true
	}
	for _, row := range l.Rows {
		for _, name := range [...]string{row.From, row.To} {
			if !known[name] {
				known[name], lanes = true, append(lanes, report.Lane{Name: name})
			}
		}
	}
	return append(lanes, l.Lanes...)
}

// mark puts a party's new state after the frame that shows it.
func (l *ladder) mark(frame int, party, state string) {
	for i := len(l.Rows); i > 0 && frame != 0; i-- {
		if l.Rows[i-1].Frame == frame {
			for i < len(l.Rows) && l.Rows[i].Kind == report.State {
				i++
			}
			l.Rows = slices.Insert(l.Rows, i, report.Row{At: l.Rows[i-1].At, Kind: report.State, From: party, Label: state})
			return
		}
	}
}
