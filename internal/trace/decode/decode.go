// Package decode runs the decoder over files, and sends what it finds to the chosen views.
package decode

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"example.com/msc-ah/internal/text"
	"example.com/msc-ah/internal/trace"
	"example.com/msc-ah/internal/trace/capture"
	"example.com/msc-ah/internal/trace/view"
)

// maxDiagnostics is how many faults of one file are also told on standard error.
const maxDiagnostics = 20

// Job says what to decode, and how to show it.
type Job struct {
	// Paths are decoded one by one, each as a capture of its own. "-" is Stdin.
	Paths    []string
	Options  trace.Options
	Criteria view.Criteria
	Format   view.Format
	// Stats and Ladder each take the place of the list of messages.
	Stats  bool
	Ladder LadderFormat

	Stdin                              io.Reader
	Stdout, Stderr                     io.Writer
	StdoutIsTerminal, StderrIsTerminal bool
}

// run is a Job under way.
type run struct {
	Job
	printer *view.Printer
	stats   view.Stats
	clean   bool
}

// Run decodes every path. It reports whether all was clean: every message
// decoded, and no file damaged. The error names each input that was unreadable.
func Run(job Job) (clean bool, err error) {
	r := &run{Job: job, printer: view.NewPrinter(job.Stdout, job.Format), clean: true}
	if mask := job.Options.Mask; mask != nil {
		r.Criteria.MINs = slices.Clone(job.Criteria.MINs)
		for i, number := range r.Criteria.MINs {
			r.Criteria.MINs[i] = mask.MIN(number)
		}
	}
	var unreadable []error
	for _, path := range job.Paths {
		unreadable = append(unreadable, r.decodePath(path))
		if err := r.printer.Flush(); err != nil {
			return false, err
		}
	}
	if slices.Contains(unreadable, nil) {
		unreadable = append(unreadable, r.conclude())
	}
	return r.clean, errors.Join(unreadable...)
}

// lists reports whether each message is printed.
func (r *run) lists() bool { return !r.Stats && r.Ladder == "" }

// watched reports whether the user sees the list go by, and so needs neither a
// progress bar nor a second word of each fault.
func (r *run) watched() bool { return r.lists() && r.StdoutIsTerminal }

func (r *run) conclude() error {
	switch {
	case !r.Stats:
		return nil
	case r.Format == view.JSON:
		return r.stats.WriteJSON(r.Stdout)
	}
	return r.stats.WriteText(r.Stdout)
}

func (r *run) decodePath(path string) error {
	name, in := "standard input", r.Stdin
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		defer func() { _ = file.Close() }() // only read
		name, in = path, file
	}
	if len(r.Paths) > 1 {
		if r.printer.File = name; r.Format != view.JSON && (r.lists() || r.Ladder == TextLadder) {
			fmt.Fprintf(r.Stdout, "== %s\n", text.Safe(name))
		}
	}
	if err := newInput(r, name).decode(in); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

// input is one capture being decoded.
type input struct {
	*run
	name    string
	decoder *trace.Decoder
	filter  *view.Filter
	tally   view.Tally
	ladder  ladder
	bar     progress
}

func newInput(r *run, name string) *input {
	in := &input{run: r, name: name}
	criteria := r.Criteria
	criteria.Background = criteria.Background || r.Stats && r.Ladder == ""
	in.decoder, in.filter = trace.NewDecoder(r.Options, in.take), view.NewFilter(criteria, in.show)
	return in
}

func (in *input) decode(source io.Reader) error {
	err := in.decoder.Read(in.watch(source))
	in.bar.end()
	if undecided := in.filter.Close(); undecided > 0 {
		in.tell("%d transactions were let go before they had shown a MIN, as too many were open at once", undecided)
	}
	damage, damaged := errors.AsType[*capture.DamageError](err)
	if err != nil && !damaged {
		return err
	}
	err = in.finishViews()
	if in.lists() && (in.tally.Faults > 0 || slices.ContainsFunc(in.tally.Protocols, isOther)) || len(in.tally.Protocols) == 0 {
		in.tell("%v", &in.tally)
	}
	if damaged {
		in.tell("%v", damage)
	}
	in.clean = in.clean && !damaged && in.tally.Faults == 0
	return err
}

func isOther(p view.ProtocolCount) bool {
	return p.Protocol != trace.ANSI41 && p.Protocol != trace.ISUP
}

func (in *input) finishViews() error {
	if in.Ladder == "" {
		return nil
	}
	if in.ladder.omitted > 0 {
		in.tell("the ladder leaves out the %d messages after the first %d; use a filter", in.ladder.omitted, maxRows)
	}
	return in.Ladder.write(in.Stdout, in.ladder.Ladder)
}

// take sees every message.
func (in *input) take(m *trace.Message) {
	in.tally.Add(m)
	in.filter.Add(m)
	if m.Fault == nil || in.tally.Faults > maxDiagnostics || in.watched() {
		return
	}
	if m.Line != 0 {
		in.tell("frame %d, line %d: %v", m.Frame, m.Line, m.Fault)
	} else {
		in.tell("frame %d: %v", m.Frame, m.Fault)
	}
}

// show sees the messages that pass the filter.
func (in *input) show(m *trace.Message) {
	if in.Stats {
		in.stats.Add(m)
	}
	if in.Ladder != "" {
		in.ladder.add(m)
	}
	if in.lists() {
		if err := in.printer.Print(m); err != nil {
			in.decoder.Stop(err)
		}
	}
}

// tell writes a diagnostic, after the results so far.
func (in *input) tell(format string, args ...any) {
	_ = in.printer.Flush() // which keeps any error for Run
	in.bar.hide()
	fmt.Fprintln(in.Stderr, text.Safe(in.name+": "+fmt.Sprintf(format, args...)))
}
