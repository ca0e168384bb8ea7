package matrix

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"example.com/msc-ah/internal/report"
	"example.com/msc-ah/internal/scenario"
	"example.com/msc-ah/internal/text"
)

const (
	legend = "An outcome is the other party's state / the subscriber's state, then what the mobile showed."
	absent = "no such cell"
)

// rows groups the cells that differ only in their place.
func (t *Table) rows() (rows [][]Cell) {
	for i, c := range t.Cells {
		if i == 0 || c.Features != t.Cells[i-1].Features || c.Situation != t.Cells[i-1].Situation {
			rows = append(rows, nil)
		}
		rows[len(rows)-1] = append(rows[len(rows)-1], c)
	}
	return rows
}

// WriteText writes the table for a person or, after Compare, only the changes.
func (t *Table) WriteText(w io.Writer) error {
	if t.Changes != nil {
		return t.writeChanges(w)
	}
	columns := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	var set string
	for _, row := range t.rows() {
		if row[0].Features != set {
			set = row[0].Features
			fmt.Fprintf(columns, "%s\n", set)
		}
		// Places with the same verdict share a line.
		for label := row[0].Situation; len(row) > 0; label = "" {
			verdict := row[0].Verdict
			var names []string
			row = slices.DeleteFunc(row, func(c Cell) bool {
				if c.Verdict == verdict {
					names = append(names, c.Place)
				}
				return c.Verdict == verdict
			})
			fmt.Fprintf(columns, "  %s\t%s\t%s\t%s\n", label, placeList(names), verdict.Outcome, verdict.Clause)
		}
	}
	fmt.Fprintf(columns, "\n%d cells. %s\n", len(t.Cells), legend)
	return columns.Flush()
}

func placeList(names []string) string {
	if len(names) == len(places) {
		return "every place"
	}
	return strings.Join(names, ", ")
}

func (t *Table) writeChanges(w io.Writer) error {
	var b strings.Builder
	for _, c := range t.Changes {
		fmt.Fprintf(&b, "%s\n  was  %s\n  now  %s\n", text.Safe(c.String()), text.Safe(orAbsent(c.Was)), orAbsent(c.Now))
	}
	fmt.Fprintf(&b, "%d cells, %d changed from %s\n", len(t.Cells), len(t.Changes), text.Safe(t.baseline))
	_, err := io.WriteString(w, b.String())
	return err
}

func orAbsent(v *Verdict) string {
	if v == nil {
		return absent
	}
	return v.String()
}

// WriteHTML writes the table as one page, on which each cell opens its ladder.
func (t *Table) WriteHTML(w io.Writer) error {
	grid := &report.Matrix{Headings: []string{"Features", "Situation"}, Baseline: t.baseline}
	page := report.Page{Title: "Feature interactions", Notes: []string{legend}, Matrix: grid}
	for _, p := range places {
		grid.Columns = append(grid.Columns, p.name)
	}
	was := map[Key]string{}
	for _, c := range t.Changes {
		if was[c.Key] = orAbsent(c.Was); c.Now == nil {
			page.Notes = append(page.Notes, fmt.Sprintf("Only the baseline has %s: %s.", c.Key, c.Was))
		}
	}
	for _, row := range t.rows() {
		cells := make([]report.Cell, len(places))
		for _, c := range row {
			result, err := scenario.Run(&c.script)
			if err != nil {
				return err
			}
			run := result.Case(scenario.View{Clauses: true})
			run.Source = ""
			cells[slices.Index(grid.Columns, c.Place)] = report.Cell{Outcome: c.Outcome, Clause: c.Clause, Was: was[c.Key], Case: &run}
		}
		grid.Rows = append(grid.Rows, report.MatrixRow{Labels: []string{row[0].Features, row[0].Situation}, Cells: cells})
	}
	return page.WriteHTML(w)
}
