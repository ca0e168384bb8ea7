package decode

import (
	"io"
	"time"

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

func (f LadderFormat) write(w io.Writer, l report.Ladder) error {
	switch f {
	case MermaidLadder:
		return l.WriteMermaid(w)
	case SVGLadder:
		return l.WriteSVG(w)
	}
	return l.WriteText(w, report.StyleFor(w))
}

// maxRows is how many messages one ladder draws.
const maxRows = 5000

// ladder collects messages, each once.
type ladder struct {
	report.Ladder
	origin  time.Time
	omitted int
}

func (l *ladder) add(m *trace.Message) {
	switch {
	case m.RepeatOf != 0:
	case len(l.Rows) == maxRows:
		l.omitted++
	default:
		row := view.Row(m)
		if l.origin.IsZero() {
			l.origin = m.Time
		}
		if !m.Time.IsZero() {
			row.At = m.Time.Sub(l.origin)
		}
		l.Rows = append(l.Rows, row)
	}
}
