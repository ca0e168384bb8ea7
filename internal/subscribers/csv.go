// Package subscribers reads a table of subscribers from CSV, as spreadsheets
// and people save it.
package subscribers

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"example.com/msc-ah/features"
	"example.com/msc-ah/internal/text"
)

// MaxSize is the size of the largest file, in bytes.
const MaxSize = 32 << 20

const (
	maxRows      = 250_000
	maxTitleRows = 50     // lines above the header
	maxCell      = 16_000 // bytes; a full list of callers fits
	maxErrors    = 10     // reported at once
)

// ReadFile is Read for a named file. Its errors name the file.
func ReadFile(path string) ([]features.Subscriber, error) {
	content, err := text.ReadFile(path, MaxSize)
	if err != nil {
		return nil, err
	}
	all, errs := parse(content)
	for i, err := range errs {
		errs[i] = fmt.Errorf("%s: %w", path, err)
	}
	return all, errors.Join(errs...)
}

// Read returns every subscriber in a file, or none and an error that names
// the cells at fault.
func Read(r io.Reader) ([]features.Subscriber, error) {
	content, err := text.Read(r, MaxSize)
	if err != nil {
		return nil, err
	}
	all, errs := parse(content)
	return all, errors.Join(errs...)
}

// table is a file being read.
type table struct {
	cells   *csv.Reader
	above   int // lines above the header
	folded  int // line ends inside cells so far, which a spreadsheet does not count as rows
	row     int
	columns []*column      // nil where there is no heading
	taken   map[string]int // the row that holds each identity
}

// bareFormula matches the cell ="0123", which keeps a zero in a spreadsheet but is not valid CSV.
var bareFormula = regexp.MustCompile(`(?m)(^|[,;\t|])="([^",;\t|\n]+)"`)

func parse(content string) (all []features.Subscriber, errs []error) {
	if strings.Contains(content, `="`) {
		content = bareFormula.ReplaceAllString(content, "$1$2")
	}
	t, err := findHeader(content)
	if err != nil {
		return nil, []error{err}
	}
	for len(errs) < maxErrors {
		cells, err := t.next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, append(errs, err)
		}
		if !slices.ContainsFunc(cells, func(c string) bool { return c != "" }) || t.repeatsHeader(cells) {
			continue
		}
		if len(all) == maxRows {
			return nil, append(errs, fmt.Errorf("row %d: one file holds at most %d subscribers", t.row, maxRows))
		}
		if s, err := t.subscriber(cells); err != nil {
			errs = append(errs, err)
		} else {
			all = append(all, s)
		}
	}
	if len(all) == 0 && len(errs) == 0 {
		errs = append(errs, errors.New("there are no subscribers below the header"))
	}
	if len(errs) > 0 {
		return nil, errs
	}
	return all, nil
}

func newTable(content string, separator rune, above int) *table {
	t := &table{cells: csv.NewReader(strings.NewReader(content)), above: above, taken: map[string]int{}}
	t.cells.Comma, t.cells.FieldsPerRecord, t.cells.TrimLeadingSpace = separator, -1, separator != '\t'
	return t
}

// findHeader takes as the header the first line that, split at some
// separator, names two known columns. That also settles the separator.
func findHeader(content string) (*table, error) {
	for above := 0; above <= maxTitleRows && content != ""; above++ {
		line, rest, _ := strings.Cut(content, "\n")
		for _, separator := range ",;\t|" {
			cells, _ := newTable(line[:min(len(line), maxCell)], separator, 0).next() // a title need not be valid CSV
			if len(slices.DeleteFunc(cells, func(c string) bool { return columnNamed(c) == nil })) >= 2 {
				t := newTable(content, separator, above)
				return t, t.readHeader()
			}
		}
		content = rest
	}
	return nil, fmt.Errorf("no header in the first %d lines: want a row of column names, such as name,min,esn,features", maxTitleRows)
}

func (t *table) readHeader() error {
	cells, err := t.next()
	if err != nil {
		return err
	}
	for i, heading := range cells {
		c := columnNamed(heading)
		switch {
		case c == nil && heading != "":
			return t.fault(i, fmt.Errorf("%w To have a column ignored, name it notes", text.Unknown("column", heading, columnNames())))
		case c != nil && c.name != "notes" && slices.Contains(t.columns, c):
			return t.fault(i, fmt.Errorf("a second column is named %s", c.name))
		}
		t.columns = append(t.columns, c)
	}
	for _, name := range []string{"min", "esn"} {
		if t.position(name) < 0 {
			return fmt.Errorf("row %d: the header has no %s column", t.row, name)
		}
	}
	return nil
}

func (t *table) position(name string) int { return slices.Index(t.columns, columnNamed(name)) }

func (t *table) repeatsHeader(cells []string) bool {
	i := t.position("min")
	return i < len(cells) && columnNamed(cells[i]) == t.columns[i]
}

// next returns the cells of the next row, trimmed.
func (t *table) next() ([]string, error) {
	cells, err := t.cells.Read()
	if bad, ok := errors.AsType[*csv.ParseError](err); ok {
		return nil, fmt.Errorf("line %d: %w; put the whole cell in quotes, and double each quote inside it", t.above+bad.StartLine, bad.Err)
	} else if err != nil {
		return nil, err
	}
	line, _ := t.cells.FieldPos(0)
	t.row = t.above + line - t.folded
	for i, cell := range cells {
		t.folded += strings.Count(cell, "\n")
		cells[i] = strings.TrimSpace(cell)
	}
	return cells, nil
}

// fault names a cell of the current row as a spreadsheet does.
func (t *table) fault(index int, err error) error {
	letters := ""
	for n := index + 1; n > 0; n = (n - 1) / 26 {
		letters = string(rune('A'+(n-1)%26)) + letters
	}
	return fmt.Errorf("cell %s%d: %w", letters, t.row, err)
}

func (t *table) subscriber(cells []string) (s features.Subscriber, err error) {
	for i, cell := range cells {
		if len(cell) > maxCell {
			return s, t.fault(i, fmt.Errorf("longer than %d bytes", maxCell))
		}
		if cell != "" && (i >= len(t.columns) || t.columns[i] == nil) {
			return s, t.fault(i, fmt.Errorf("%q is under no heading; a cell that holds a %q needs quotes", text.Truncate(cell, 40), t.cells.Comma))
		}
	}
	for c := range columns { // in this order, not the file's: features add to cfi
		i, cell := slices.Index(t.columns, &columns[c]), ""
		if i >= 0 && i < len(cells) {
			cell = cells[i]
		}
		if err := columns[c].read(&s, cell); err != nil {
			return s, t.fault(i, err)
		}
	}
	return s, t.claim(&s)
}

// claim refuses an identity that an earlier row has.
func (t *table) claim(s *features.Subscriber) error {
	dialled := "mdn"
	if s.MDN.Len() == 0 {
		dialled = "min"
	}
	for _, id := range [...]struct{ column, key string }{
		{"min", "MIN " + s.MIN.String()}, {"esn", "ESN " + s.ESN.String()}, {dialled, "the number " + s.Number().String()},
	} {
		if row, taken := t.taken[id.key]; taken {
			return t.fault(t.position(id.column), fmt.Errorf("%s is also in row %d", id.key, row))
		}
		t.taken[id.key] = t.row
	}
	return nil
}
