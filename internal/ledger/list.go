package ledger

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"example.com/msc-ah/cdr"
	"example.com/msc-ah/internal/text"
)

// Export writes records in a format, and returns how many.
func Export(w io.Writer, list Records, format cdr.Format) (int, error) {
	out := cdr.NewWriter(w, format)
	n, err := each(list, out.Write)
	return n, cmp.Or(err, out.Flush())
}

// WriteTable lists records for people to read, and returns how many.
func WriteTable(w io.Writer, list Records) (int, error) {
	t := newTable(w, "START (UTC)", "TYPE", "MIN", "CALLING", "CALLED", ">DURATION", "OUTCOME", "ID")
	n, err := each(list, func(r cdr.Record) error {
		duration := ""
		if r.Type != cdr.AHInvocation {
			duration = seconds(r.Duration.Milliseconds())
		}
		return t.add(r.Start.UTC().Format("2006-01-02 15:04:05.000"), string(r.Type), r.Field("min"), r.Calling, r.Called, duration, string(r.Outcome), r.ID)
	})
	if n == 0 {
		return 0, err
	}
	return n, cmp.Or(err, t.flush())
}

func each(list Records, write func(cdr.Record) error) (n int, err error) {
	for r, err := range list {
		if err == nil {
			err = write(r)
		}
		if err != nil {
			return n, err
		}
		n++
	}
	return n, nil
}

func seconds(ms int64) string { return fmt.Sprintf("%d.%03ds", ms/1000, ms%1000) }

const (
	// tableBatch is how many rows are measured before they are written, so
	// that a list of any length takes little memory.
	tableBatch = 1000
	// maxPadding keeps one long cell from widening every row.
	maxPadding = 48
)

// table aligns columns, which may widen from one batch to the next.
type table struct {
	w      io.Writer
	right  []bool
	widths []int
	rows   [][]string
}

// newTable aligns to the right each column whose heading starts with ">".
func newTable(w io.Writer, headings ...string) *table {
	t := &table{w: w, right: make([]bool, len(headings)), widths: make([]int, len(headings)), rows: [][]string{headings}}
	for i := range headings {
		headings[i], t.right[i] = strings.CutPrefix(headings[i], ">")
	}
	return t
}

func (t *table) add(cells ...string) error {
	for i, cell := range cells {
		cells[i] = cmp.Or(text.Safe(cell), "-")
	}
	if t.rows = append(t.rows, cells); len(t.rows) < tableBatch {
		return nil
	}
	return t.flush()
}

func (t *table) flush() error {
	for _, row := range t.rows {
		for i, cell := range row {
			t.widths[i] = max(t.widths[i], min(text.Width(cell), maxPadding))
		}
	}
	var out strings.Builder
	for _, row := range t.rows {
		for i, cell := range row {
			if padding := strings.Repeat(" ", max(0, t.widths[i]-text.Width(cell))); t.right[i] {
				row[i] = padding + cell
			} else if i < len(row)-1 {
				row[i] = cell + padding
			}
		}
		out.WriteString(strings.Join(row, "  ") + "\n")
	}
	t.rows = t.rows[:0]
	_, err := io.WriteString(t.w, out.String())
	return err
}
