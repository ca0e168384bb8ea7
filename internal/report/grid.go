package report

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// gridView is a Matrix as the template shows it.
type gridView struct {
	Lines          []gridLine
	Legend         []outcomeKey
	Total, Changed int
}

type gridLine struct {
	Labels []string
	Starts bool // its first label differs from that of the line above
	Cells  []gridCell
}

type gridCell struct {
	Cell
	Family string
	Hue    int
	Index  int // of its case on the page, or -1
}

type outcomeKey struct {
	Family     string
	Hue, Count int
}

// layOutMatrix returns the cases of the cells that can be opened.
func (v *pageView) layOutMatrix() (cases []*Case) {
	g := &gridView{}
	v.Grid, v.Noun, v.First = g, "cell", -1
	counts := map[string]int{}
	var all []*Case
	var owners []*gridCell
	for i, row := range v.Matrix.Rows {
		line := gridLine{Labels: row.Labels, Cells: make([]gridCell, len(row.Cells))}
		if i > 0 && len(row.Labels) > 1 {
			line.Starts = slices.Index(v.Matrix.Rows[i-1].Labels, row.Labels[0]) != 0
		}
		for j, cell := range row.Cells {
			line.Cells[j] = gridCell{Cell: cell, Index: -1}
			if cell.Outcome != "" {
				counts[family(cell.Outcome)]++
				g.Total++
			}
			if cell.Was != "" {
				g.Changed++
			}
			if cell.Case != nil {
				all, owners = append(all, v.Matrix.cellCase(row, j)), append(owners, &line.Cells[j])
			}
		}
		g.Lines = append(g.Lines, line)
	}
	g.colour(counts)
	for i, kept := range withinLimits(all, func(i int) bool { return owners[i].Was != "" }) {
		if kept {
			owners[i].Index, cases = len(cases), append(cases, all[i])
		}
	}
	if left := len(all) - len(cases); left > 0 {
		v.LeftOut = fmt.Sprintf("This page leaves out the ladders of %s: %s. Changed cells were kept first.",
			quantity(left, "cell"), limitsText("ladder"))
	}
	return cases
}

// family is the part of an outcome that gives it its colour.
func family(outcome string) string {
	first, _, _ := strings.Cut(outcome, " / ")
	return first
}

// colour gives families the hues that their states have on a timeline, and the
// rest hues that lie apart from those.
func (g *gridView) colour(counts map[string]int) {
	known := map[string]int{"hold": 85, "talk": 150, "ring": 250, "idle": 205}
	spare := []int{20, 310, 50, 345, 280, 118, 178}
	hues := map[string]int{}
	for _, name := range slices.Sorted(maps.Keys(counts)) {
		hue, ok := known[stateClass(name)]
		if !ok {
			hue, spare = spare[0], append(spare[1:], spare[0])
		}
		hues[name] = hue
		g.Legend = append(g.Legend, outcomeKey{name, hue, counts[name]})
	}
	for _, line := range g.Lines {
		for i := range line.Cells {
			cell := &line.Cells[i]
			cell.Family = family(cell.Outcome)
			cell.Hue = hues[cell.Family]
		}
	}
}

// cellCase returns a cell's case, with what the table says of the cell.
func (m *Matrix) cellCase(row MatrixRow, column int) *Case {
	cell := row.Cells[column]
	c := *cell.Case
	if c.Name == "" {
		c.Name = strings.Join(row.Labels, " · ")
		if column < len(m.Columns) {
			c.Name += " · " + m.Columns[column]
		}
	}
	c.Facts = append([]Fact{{"outcome", cell.Outcome}, {"decided by", cell.Clause}}, c.Facts...)
	if cell.Was != "" {
		c.Problems = append([]Problem{{Where: m.Baseline, Text: "changed from the baseline, which has: " + cell.Was}}, c.Problems...)
	}
	return &c
}
