// Package decode runs the decoder over files, and sends what it finds to the chosen views.
package decode

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/report"
	"example.com/msc-ah/internal/text"
	"example.com/msc-ah/internal/trace"
	"example.com/msc-ah/internal/trace/view"
)

// HeapGoal is the memory within which the garbage collector can hold a job that
// draws no ladder. With the program itself, that is under 64 MiB.
const HeapGoal = 38 << 20

// Job says what to decode, and how to show it.
type Job struct {
	// Paths are decoded one by one, each as a capture of its own. "-" is Stdin.
	Paths    []string
	Options  trace.Options
	Criteria view.Criteria
	Format   view.Format
	// Stats, Calls and Ladder each take the place of the list of messages.
	// With Calls, each call has a ladder of its own.
	Stats, Calls bool
	Ladder       LadderFormat
	// Timers are those that the audit holds the network to.
	Timers call.Timers
	// Page, if set, is filled with the calls.
	Page *report.Page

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
	// heldRows counts towards maxHeldRows.
	heldRows int
}

// Run decodes every path. It reports whether all was clean: every message
// decoded, no file damaged, and with Calls no finding. The error names each input that was unreadable.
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
func (r *run) lists() bool { return !r.Stats && !r.Calls && r.Ladder == "" }

// watched reports whether the user sees the list go by, and so needs neither a
// progress bar nor a second word of each fault.
func (r *run) watched() bool { return r.lists() && r.StdoutIsTerminal }

func (r *run) conclude() error {
	if r.Page != nil {
		r.describePage()
	}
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
		r.announce(name)
	}
	if err := newInput(r, name).decode(in); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

// announce says which of several files the output that follows is of.
func (r *run) announce(name string) {
	switch r.printer.File = name; {
	case r.Format == view.JSON && r.Calls:
		quoted, _ := json.Marshal(name) // a string always can be
		fmt.Fprintf(r.printer, `{"type":"file","file":%s}`+"\n", quoted)
	case r.Format != view.JSON && (r.lists() || r.Calls || r.Ladder == TextLadder):
		fmt.Fprintf(r.printer, "== %s\n", text.Safe(name))
	}
}
