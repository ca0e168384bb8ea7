package decode

import (
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"example.com/msc-ah/internal/audit"
	"example.com/msc-ah/internal/report"
	"example.com/msc-ah/internal/trace"
	"example.com/msc-ah/internal/trace/capture"
)

const (
	// casesForFindings is the room on a page that only calls with findings may fill.
	casesForFindings = 500
	maxProblems      = 200
)

type numberedCase struct {
	number int
	report.Case
}

// CheckOutput refuses to let a page replace a capture, as "--html *.pcap" would have it do.
func CheckOutput(path string) error {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return nil // writing the page reports whatever is wrong with the path
	}
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // only read
	start := make([]byte, 4)
	if _, err := io.ReadFull(file, start); err == nil && (capture.Recognise(start) || capture.IsGzip(start)) {
		return fmt.Errorf("%s is a capture, which the page would replace; name the page first, as in --html calls.html", path)
	}
	return nil
}

func (in *input) addCall(call *audit.Call, l *ladder) {
	room := report.MaxCases
	if len(call.Findings) == 0 {
		room -= casesForFindings
	}
	if len(in.Page.Cases)+len(in.cases) >= room || len(call.Findings) == 0 && len(l.Rows) == 0 {
		in.Page.Omitted++
		return
	}
	c := report.Case{Name: call.Title(), Source: in.name, Origin: l.origin, Ladder: l.Ladder}
	if len(call.Frames) > 0 {
		c.Source += fmt.Sprintf(", frames %d to %d", slices.Min(call.Frames), slices.Max(call.Frames))
	}
	facts := []report.Fact{
		{Name: "MIN", Value: call.MIN}, {Name: "ESN", Value: call.ESN}, {Name: "Billing ID", Value: call.BillingID},
		{Name: "Calling", Value: call.Calling}, {Name: "Called", Value: call.Called}, {Name: "Originating", Value: call.Originating},
		{Name: "Anchor", Value: call.Anchor}, {Name: "Serving", Value: strings.Join(call.Serving, ", ")},
	}
	for _, hold := range call.Holds {
		facts = append(facts, report.Fact{Name: "Hold", Value: hold.String()})
	}
	for _, note := range call.Notes {
		facts = append(facts, report.Fact{Name: "Note", Value: note})
	}
	c.Facts = slices.DeleteFunc(facts, func(f report.Fact) bool { return f.Value == "" })
	for _, f := range call.Findings {
		c.Problems = append(c.Problems, report.Problem{Where: f.Where(), Text: f.Text, Detail: f.Clause})
	}
	in.cases = append(in.cases, numberedCase{call.Number, c})
	in.heldRows += len(l.Rows)
}

func (in *input) addFault(m *trace.Message) {
	if len(in.problems) < maxProblems {
		in.problems = append(in.problems, report.Problem{Where: place(m), Text: m.Fault.Error()})
	}
}

// finishPage adds the input's counts, and its plain ladder if the calls do not tell the whole story.
func (in *input) finishPage() {
	counts := fmt.Sprintf("%v; calls: %d, holds: %d, findings: %d", &in.tally, in.calls.shown.Calls, in.calls.shown.Holds, in.calls.shown.Findings)
	in.Page.Facts = append(in.Page.Facts, report.Fact{Name: in.name, Value: counts})
	if in.calls.shown.Calls == 0 || len(in.problems) > 0 {
		all := report.Case{Name: "All messages", Source: in.name, Problems: in.problems, Origin: in.ladder.origin, Ladder: in.ladder.Ladder}
		in.Page.Cases = append(in.Page.Cases, all)
	}
	// Calls are reported as they end, and listed as they began.
	slices.SortStableFunc(in.cases, func(a, b numberedCase) int { return a.number - b.number })
	for _, c := range in.cases {
		in.Page.Cases = append(in.Page.Cases, c.Case)
	}
}

func (r *run) describePage() {
	r.Page.Title, r.Page.Noun, r.Page.Notes = "Trace", "call", slices.Clone(audit.Limits)
	if len(r.Page.Facts) == 1 {
		r.Page.Title, r.Page.Facts[0].Name = r.Page.Facts[0].Name, "Messages"
	}
	if r.Options.Mask != nil {
		r.Page.Notes = append(r.Page.Notes, "MINs, ESNs and numbers are pseudonyms. Keys, names and unknown parameters are blanked.")
	}
}
