package scenario

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"
	"text/tabwriter"

	"example.com/msc-ah/cdr"
	"example.com/msc-ah/internal/report"
	"example.com/msc-ah/internal/text"
	"example.com/msc-ah/internal/trace/capture"
)

// Results is the outcome of a Series.
type Results []*Result

// RunAll runs scenarios as one Series.
func RunAll(scenarios []*Scenario) (results Results, err error) {
	var series Series
	for _, s := range scenarios {
		r, err := series.Run(s)
		if err != nil {
			return nil, err
		}
		results = append(results, r)
	}
	return results, nil
}

// Failed counts the scenarios that failed.
func (results Results) Failed() (count int) {
	for _, r := range results {
		if !r.Passed() {
			count++
		}
	}
	return count
}

// Cases returns the results for a report. Any frame numbers run on as in WriteCapture.
func (results Results) Cases(view View) []report.Case {
	cases := make([]report.Case, len(results))
	for i, r := range results {
		if cases[i] = r.Case(view); view.FirstFrame > 0 {
			view.FirstFrame += r.frames()
		}
	}
	return cases
}

func (r *Result) frames() (count int) {
	for i := range r.Events {
		if r.Events[i].Captured {
			count++
		}
	}
	return count
}

// WriteCapture writes every message as one pcap file.
func (results Results) WriteCapture(w io.Writer) error {
	out := capture.NewWriter(w)
	for _, r := range results {
		for i := range r.Events {
			if e := &r.Events[i]; e.Captured {
				protocols[e.Protocol].capture(out, r, e)
			}
		}
	}
	return out.Flush()
}

// WriteRecords writes every record.
func (results Results) WriteRecords(w io.Writer, format cdr.Format) error {
	out := cdr.NewWriter(w, format)
	for _, r := range results {
		for _, record := range r.Records {
			if err := out.Write(record); err != nil {
				return err
			}
		}
	}
	return out.Flush()
}

type jsonProblem struct {
	Where  string `json:"where"`
	Text   string `json:"text"`
	Detail string `json:"detail,omitempty"`
}

type jsonResult struct {
	Name       string            `json:"name"`
	File       string            `json:"file"`
	Line       int               `json:"line"`
	Passed     bool              `json:"passed"`
	DurationMS int64             `json:"duration_ms"`
	Messages   int               `json:"messages"`
	Problems   []jsonProblem     `json:"problems"`
	Warnings   []jsonProblem     `json:"warnings"`
	States     map[string]string `json:"states"`
	Records    []cdr.Record      `json:"records"`
}

func jsonProblems(problems []report.Problem) []jsonProblem {
	list := make([]jsonProblem, len(problems))
	for i, p := range problems {
		list[i] = jsonProblem(p)
	}
	return list
}

// WriteJSON writes one object a line for each scenario.
func (results Results) WriteJSON(w io.Writer) error {
	out := json.NewEncoder(w)
	out.SetEscapeHTML(false)
	for _, r := range results {
		s, states := r.Scenario, map[string]string{}
		for _, p := range r.Final {
			states[p.Name] = string(p.State)
		}
		if err := out.Encode(jsonResult{
			Name: s.Name, File: s.Place.File, Line: s.Place.Line, Passed: r.Passed(), DurationMS: r.End.Sub(r.Start).Milliseconds(),
			Messages: r.frames(), Problems: jsonProblems(r.Problems), Warnings: jsonProblems(r.Warnings), States: states,
			Records: append([]cdr.Record{}, r.Records...),
		}); err != nil {
			return err
		}
	}
	return nil
}

// WriteText writes a line for each scenario, and then the totals. A failure comes with
// its ladder; with ladders set, so does every scenario.
func (results Results) WriteText(w io.Writer, style report.Style, view View, ladders bool) error {
	for _, r := range results {
		verdict := style.Paint(report.Green, "ok  ")
		if !r.Passed() {
			verdict = style.Paint(report.Red, "FAIL")
		}
		fmt.Fprintln(w, verdict, text.Safe(r.Scenario.Name))
		if ladders || !r.Passed() {
			fmt.Fprintln(w)
			if err := r.Case(view).Ladder.WriteText(w, style); err != nil {
				return err
			}
			fmt.Fprintln(w)
		}
		for _, p := range r.Problems {
			fmt.Fprintln(w, style.Paint(report.Red, text.Safe(p.Where+": "+p.Text)))
			for line := range strings.Lines(p.Detail) {
				fmt.Fprintln(w, " ", text.Safe(strings.TrimSuffix(line, "\n")))
			}
		}
		if !r.Passed() {
			fmt.Fprintln(w)
		}
		if view.FirstFrame > 0 {
			view.FirstFrame += r.frames()
		}
	}
	_, err := fmt.Fprintf(w, "%d passed, %d failed\n", len(results)-results.Failed(), results.Failed())
	return err
}

// WriteStory writes the scenario's name, its ladder and a table of its records.
func (r *Result) WriteStory(w io.Writer, style report.Style, view View) error {
	fmt.Fprintf(w, "%s\n\n", style.Paint(report.Bold, text.Safe(r.Scenario.Name)))
	if err := r.Case(view).Ladder.WriteText(w, style); err != nil {
		return err
	}
	fmt.Fprintf(w, "\n%s\n\n", style.Paint(report.Bold, "Call detail records (CDRs)"))
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "type\tfeature\tMIN\tcalling\tstart\tduration_ms\toutcome")
	for _, record := range r.Records {
		var cells []string
		for _, name := range []string{"type", "feature_indicator", "min", "calling", "start", "duration_ms", "outcome"} {
			cells = append(cells, cmp.Or(text.Safe(record.Field(name)), "-"))
		}
		fmt.Fprintln(table, strings.Join(cells, "\t"))
	}
	return table.Flush()
}

// Page returns the results as an HTML report.
func (results Results) Page(view View) report.Page {
	shown := results[:min(len(results), report.MaxCases)]
	page := report.Page{Title: "Scenarios", Noun: "scenario", Cases: shown.Cases(view), Omitted: len(results) - len(shown)}
	messages := 0
	for _, r := range results {
		messages += r.frames()
	}
	page.Facts = []report.Fact{{Name: "Messages", Value: strconv.Itoa(messages)}}
	return page
}
