package audit

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"example.com/msc-ah/internal/text"
)

// WriteText writes a call for people to read, and then an empty line.
func WriteText(w io.Writer, c *Call) error {
	var b strings.Builder
	line := func(format string, args ...any) { b.WriteString(text.Safe(fmt.Sprintf(format, args...)) + "\n") }
	line("%s", c.Title())
	if facts := c.facts(); facts != "" {
		line("  %s", facts)
	}
	for _, e := range c.Events {
		if e.Time.IsZero() {
			line("  %-8s %s", "#"+itoa(e.Frame), e.Text)
		} else {
			line("  %-8s %+9.3fs  %s", "#"+itoa(e.Frame), e.Time.Sub(c.Start).Seconds(), e.Text)
		}
	}
	for _, h := range c.Holds {
		line("  hold: %v", h)
	}
	for _, note := range c.Notes {
		line("  note: %s", note)
	}
	for _, f := range c.Findings {
		line("  FINDING %s, %s: %s [%s]", f.Rule, f.Where(), f.Text, f.Clause)
	}
	_, err := io.WriteString(w, b.String()+"\n")
	return err
}

// Title names the call in one line.
func (c *Call) Title() string {
	if c.Number == 0 {
		return "Outside any call"
	}
	return "Call " + itoa(c.Number) + labelled(" from ", c.Calling) + labelled(" to ", c.Called) + labelled(", MIN ", c.MIN)
}

func (c *Call) facts() string {
	if c.Number == 0 {
		return ""
	}
	return fmt.Sprintf("frames %d to %d", c.Frames[0], c.Frames[len(c.Frames)-1]) + labelled("; anchor ", c.Anchor) +
		labelled("; served by ", strings.Join(c.Serving, ", ")) + labelled("; BillingID ", c.BillingID)
}

func labelled(label, value string) string {
	if value == "" {
		return ""
	}
	return label + value
}

// Where lists the finding's frames, as in "frames 7, 9".
func (f Finding) Where() string {
	numbers := make([]string, len(f.Frames))
	for i, frame := range f.Frames {
		numbers[i] = itoa(frame)
	}
	return plural(len(numbers), "frame") + " " + strings.Join(numbers, ", ")
}

func plural(n int, noun string) string {
	if n == 1 {
		return noun
	}
	return noun + "s"
}

// String says how long the hold lasted and how it ended.
func (h Hold) String() string {
	outcome := string(h.Outcome)
	if h.Outcome == Unknown {
		outcome = "outcome not in the trace"
	}
	switch d, timed := h.Duration(); {
	case !h.Start.seen():
		return fmt.Sprintf("start not in the trace, retrieval request accepted in frame %d", h.End.Frame)
	case !h.End.seen():
		return fmt.Sprintf("from frame %d, end not in the trace", h.Start.Frame)
	case !timed:
		return fmt.Sprintf("%s (frames %d to %d)", outcome, h.Start.Frame, h.End.Frame)
	case h.AtMost:
		return fmt.Sprintf("at most %v, %s (frames %d to %d)", d, outcome, h.Start.Frame, h.End.Frame)
	default:
		return fmt.Sprintf("%v, %s (frames %d to %d)", d, outcome, h.Start.Frame, h.End.Frame)
	}
}

// MarshalJSON adds duration_ms where the trace gives it.
func (h Hold) MarshalJSON() ([]byte, error) {
	type plain Hold
	out := struct {
		plain
		Milliseconds *int64 `json:"duration_ms,omitempty"`
	}{plain: plain(h)}
	if d, timed := h.Duration(); timed {
		out.Milliseconds = new(d.Milliseconds())
	}
	return json.Marshal(out)
}

// WriteJSON writes a call as one line, with the type "call". Its lists are never null.
func WriteJSON(w io.Writer, c *Call) error {
	out := struct {
		Type string `json:"type"`
		Call
	}{"call", *c}
	out.Events, out.Holds, out.Findings = orEmpty(c.Events), orEmpty(c.Holds), orEmpty(c.Findings)
	return json.NewEncoder(w).Encode(out)
}

func orEmpty[T any](list []T) []T {
	if list == nil {
		return []T{}
	}
	return list
}

// WriteText writes the counts, and what no trace can show.
func (s Summary) WriteText(w io.Writer) error {
	out := fmt.Sprintf("%d %s, %d %s, %d %s\n", s.Calls, plural(s.Calls, "call"), s.Holds, plural(s.Holds, "hold"), s.Findings, plural(s.Findings, "finding"))
	if s.CutShort > 0 {
		out += fmt.Sprintf("%d reported before their end, because more than %d were open at once\n", s.CutShort, MaxOpenCalls)
	}
	_, err := io.WriteString(w, out+"\nWhat a trace cannot show:\n- "+strings.Join(Limits, "\n- ")+"\n")
	return err
}

// WriteJSON writes the same as one line, with the type "summary".
func (s Summary) WriteJSON(w io.Writer) error {
	return json.NewEncoder(w).Encode(struct {
		Type string `json:"type"`
		Summary
		Limits []string `json:"limits"`
	}{"summary", s, Limits})
}
