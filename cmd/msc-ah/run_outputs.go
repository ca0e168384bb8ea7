package main

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"example.com/msc-ah/cdr"
	"example.com/msc-ah/internal/report"
	"example.com/msc-ah/internal/scenario"
	"example.com/msc-ah/internal/text"
)

// runOutputs holds the flags that demo and run share.
type runOutputs struct {
	pcap, cdr, junit, html, mermaid, svg string
	ladder, json, clauses                bool
	format                               cdr.Format
}

// runFile is a flag that names a file to write.
type runFile struct {
	flag, usage string
	path        *string
	write       func(io.Writer, scenario.Results) error
}

func (o *runOutputs) files() []runFile {
	return []runFile{
		{"pcap", "write the messages to a capture `FILE`", &o.pcap, func(w io.Writer, r scenario.Results) error { return r.WriteCapture(w) }},
		{"cdr", "write the records to a .jsonl or .csv `FILE`", &o.cdr, func(w io.Writer, r scenario.Results) error { return r.WriteRecords(w, o.format) }},
		{"junit", "write the results to a JUnit XML `FILE`", &o.junit, func(w io.Writer, r scenario.Results) error {
			return report.WriteJUnit(w, "msc-ah", r.Cases(o.view()))
		}},
		{"html", "write a self-contained report to an HTML `FILE`", &o.html, func(w io.Writer, r scenario.Results) error {
			page := r.Page(o.view())
			return page.WriteHTML(w)
		}},
		{"mermaid", "write one scenario's ladder to a Mermaid `FILE`", &o.mermaid, func(w io.Writer, r scenario.Results) error {
			return r[0].Case(o.view()).Ladder.WriteMermaid(w)
		}},
		{"svg", "write one scenario's ladder to an SVG `FILE`", &o.svg, func(w io.Writer, r scenario.Results) error {
			return r[0].Case(o.view()).Ladder.WriteSVG(w)
		}},
	}
}

func (o *runOutputs) addFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	for _, f := range o.files() {
		flags.StringVar(f.path, f.flag, "", f.usage)
	}
	flags.BoolVar(&o.ladder, "ladder", false, "print every ladder, not only those of failures")
	flags.BoolVar(&o.clauses, "clauses", false, "show in ladders each step of the standard that is carried out")
	flags.BoolVar(&o.json, "json", false, "print one JSON object a line for each scenario")
}

func (o *runOutputs) view() scenario.View {
	view := scenario.View{Clauses: o.clauses}
	if o.pcap != "" {
		view.FirstFrame = 1
	}
	return view
}

// check refuses flags that would lose something. It tells whether a file goes to standard output.
func (o *runOutputs) check(scenarios int) (piped bool, err error) {
	if o.format = cdr.JSONLines; o.cdr != "" && o.cdr != "-" {
		if o.format, err = cdr.FormatOf(o.cdr); err != nil {
			return false, err
		}
	}
	if scenarios > 1 && o.mermaid+o.svg != "" {
		return false, fmt.Errorf("--mermaid and --svg draw one scenario, and there are %d; choose one with --match, or use --html", scenarios)
	}
	taken := map[string]string{}
	for _, f := range o.files() {
		path := filepath.Clean(*f.path)
		switch extension := strings.ToLower(filepath.Ext(path)); {
		case *f.path == "":
			continue
		case extension == ".yaml" || extension == ".yml" || strings.HasPrefix(*f.path, "--"):
			return false, fmt.Errorf("--%s needs the name of a file to write, and %s is hardly that", f.flag, path)
		case taken[path] != "":
			return false, fmt.Errorf("--%s and --%s both write to %s", taken[path], f.flag, path)
		}
		taken[path] = f.flag
	}
	if piped = taken["-"] != ""; piped && o.json {
		return false, fmt.Errorf("--%s and --json both write to standard output", taken["-"])
	}
	return piped, nil
}

// run runs the scenarios, and writes what the flags ask for. The text that show writes
// gives way to standard error when something else has standard output.
func (o *runOutputs) run(cmd *cobra.Command, all []*scenario.Scenario, show func(io.Writer, scenario.Results, report.Style) error) error {
	piped, err := o.check(len(all))
	if err != nil {
		return err
	}
	results, err := scenario.RunAll(all)
	if err != nil {
		return err
	}
	var errs []error
	out := cmd.OutOrStdout()
	if o.json {
		errs = append(errs, writeBuffered(out, results.WriteJSON))
	}
	if piped || o.json {
		out = cmd.ErrOrStderr()
	}
	if !o.json || o.ladder {
		errs = append(errs, writeBuffered(out, func(w io.Writer) error { return show(w, results, report.StyleFor(out)) }))
	}
	for _, r := range results {
		for _, warning := range r.Warnings {
			fmt.Fprintln(cmd.ErrOrStderr(), text.Safe(warning.Where+": warning: "+warning.Text))
		}
	}
	for _, f := range o.files() {
		if *f.path != "" {
			errs = append(errs, writeFile(cmd, *f.path, func(w io.Writer) error { return f.write(w, results) }))
		}
	}
	if err := errors.Join(errs...); err != nil || results.Failed() == 0 {
		return err
	}
	return errFailed
}
