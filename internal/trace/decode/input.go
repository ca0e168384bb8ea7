package decode

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"example.com/msc-ah/internal/report"
	"example.com/msc-ah/internal/text"
	"example.com/msc-ah/internal/trace"
	"example.com/msc-ah/internal/trace/capture"
	"example.com/msc-ah/internal/trace/view"
)

// maxDiagnostics is how many faults of one file are also told on standard error.
const maxDiagnostics = 20

// input is one capture being decoded.
type input struct {
	*run
	name    string
	decoder *trace.Decoder
	filter  *view.Filter
	// calls is nil unless Calls or Page is set.
	calls    *calls
	tally    view.Tally
	ladder   ladder
	cases    []numberedCase
	problems []report.Problem
	bar      progress
}

func newInput(r *run, name string) *input {
	in := &input{run: r, name: name}
	criteria := r.Criteria
	criteria.Background = criteria.Background || r.Stats
	in.decoder, in.filter = trace.NewDecoder(r.Options, in.take), view.NewFilter(criteria, in.show)
	if r.Calls || r.Page != nil {
		in.calls = newCalls(in)
	}
	return in
}

func (in *input) decode(source io.Reader) error {
	err := in.decoder.Read(in.watch(source))
	in.bar.end()
	if undecided := in.filter.Close(); undecided > 0 && !in.Calls {
		in.tell("%d transactions were let go before they had shown a MIN, as too many were open at once", undecided)
	}
	damage, damaged := errors.AsType[*capture.DamageError](err)
	if err != nil && !damaged {
		return err
	}
	if damaged {
		in.problems = append(in.problems, report.Problem{Where: in.name, Text: damage.Error()})
	}
	err = in.finishViews()
	if !in.Stats && (in.tally.Faults > 0 || len(in.tally.Protocols) == 0 || slices.ContainsFunc(in.tally.Protocols, isOther)) {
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

func (in *input) finishViews() (err error) {
	if in.ladder.close(); in.calls != nil {
		err = in.calls.finish()
	}
	if in.Page != nil {
		in.finishPage()
	}
	if in.Ladder != "" && !in.Calls {
		err = in.draw(&in.ladder)
	}
	return err
}

// take sees every message.
func (in *input) take(m *trace.Message) {
	in.tally.Add(m)
	in.filter.Add(m)
	if in.calls != nil {
		in.calls.add(m)
	}
	if m.Fault == nil {
		return
	}
	if in.addFault(m); in.tally.Faults <= maxDiagnostics && !in.watched() {
		in.tell("%s: %v", place(m), m.Fault)
	}
}

func place(m *trace.Message) string {
	if m.Line != 0 {
		return fmt.Sprintf("frame %d, line %d", m.Frame, m.Line)
	}
	return fmt.Sprintf("frame %d", m.Frame)
}

// show sees the messages that pass the filter.
func (in *input) show(m *trace.Message) {
	if in.Stats {
		in.stats.Add(m)
	}
	if (in.Page != nil || in.Ladder != "" && !in.Calls) && (!m.Background || in.Criteria.Background) {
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
