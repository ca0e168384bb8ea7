package report

import (
	"time"

	"example.com/msc-ah/cdr"
)

// MaxCases is the number of scenarios, calls or matrix cells that a page draws.
const MaxCases = 5000

// Page is the content of an HTML report.
type Page struct {
	Title string   // such as "Scenarios", or the capture's name
	Noun  string   // what a case is, in the singular: "scenario" or "call"
	Facts []Fact   // about the whole, shown in the heading
	Notes []string // what the reader must know, such as what a trace cannot show
	Cases []Case
	// Omitted counts cases that the caller did not keep. It need not keep
	// more than MaxCases.
	Omitted int
	Matrix  *Matrix // shown in place of Cases
}

// Fact is a named value.
type Fact struct{ Name, Value string }

// Case is a scenario, a call or the run behind a matrix cell. It fails if it
// has problems. Its timeline is drawn from the ladder's State rows and from
// its records.
type Case struct {
	Name     string
	Source   string // such as the file, or the range of frames
	Facts    []Fact // such as the MIN and the anchor; search finds them
	Problems []Problem
	Ladder   Ladder
	Records  []cdr.Record
	Origin   time.Time     // the moment at which a row's At is 0
	Elapsed  time.Duration // how long the case took to run, for JUnit
}

// Problem is a failed expectation or an audit's finding.
type Problem struct {
	Where  string // such as "call.yaml:12" or "frames 7, 9"
	Text   string // one line
	Detail string // any further lines, shown as they are
}

// Matrix is a table of outcomes.
type Matrix struct {
	Headings []string // of the rows' labels, such as "Features" and "Situation"
	Columns  []string
	Rows     []MatrixRow
	Baseline string // the name of the baseline, if cells were compared with one
}

// MatrixRow has a label for each heading and a cell for each column.
type MatrixRow struct {
	Labels []string
	Cells  []Cell
}

// Cell is one outcome. Cells share a colour if their outcomes are the same up to any " / ".
type Cell struct {
	Outcome string // empty if the combination does not exist
	Clause  string // what decided it
	Was     string // what the baseline had, only if that differs
	Case    *Case  // the run that gave it; its Name may be empty
}

func (c *Case) failed() bool { return len(c.Problems) > 0 }
