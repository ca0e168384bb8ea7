package matrix

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"example.com/msc-ah/internal/text"
)

// maxBaseline bounds the size of a baseline, at some fifty times that of the whole table.
const maxBaseline = 16 << 20

// Change is a cell that differs from the baseline. Was is nil for a new cell, and Now for one that has gone.
type Change struct {
	Key
	Was *Verdict `json:"was"`
	Now *Verdict `json:"now"`
}

// Baseline is a table that was saved as JSON.
type Baseline struct {
	path  string
	cells []Cell
}

// ReadBaseline reads what `matrix --json` wrote. Its errors name the file.
func ReadBaseline(path string) (*Baseline, error) {
	content, err := text.ReadFile(path, maxBaseline)
	if err != nil {
		return nil, err
	}
	var saved Table
	if err := json.Unmarshal([]byte(content), &saved); err != nil {
		return nil, fmt.Errorf("%s:%s; a baseline is the output of `msc-ah matrix --json`", path, explain(content, err))
	}
	if err := saved.check(); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return &Baseline{path, saved.Cells}, nil
}

// explain gives the line and the cause of a JSON error.
func explain(content string, err error) string {
	offset, cause := int64(0), err.Error()
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		offset = syntax.Offset
	} else if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		offset, cause = wrong.Offset, "unexpected "+wrong.Value
		if wrong.Field != "" {
			cause += " in " + wrong.Field[strings.LastIndex(wrong.Field, ".")+1:]
		}
	}
	return fmt.Sprintf("%d: %s", 1+strings.Count(content[:max(offset-1, 0)], "\n"), cause)
}

func (t *Table) check() error {
	switch {
	case len(t.Cells) == 0:
		return errors.New("it has no cells; a baseline is the output of `msc-ah matrix --json`")
	case t.Version != version:
		return fmt.Errorf("its version is %d; this program reads version %d", t.Version, version)
	}
	seen := map[Key]int{}
	for i, c := range t.Cells {
		if c.Features == "" || c.Situation == "" || c.Place == "" || c.Outcome == "" {
			return fmt.Errorf("cell %d lacks one of features, situation, place and outcome", i+1)
		}
		if first, twice := seen[c.Key]; twice {
			return fmt.Errorf("cells %d and %d are both %q", first+1, i+1, c.Key)
		}
		seen[c.Key] = i
	}
	return nil
}

// Compare sets Changes. A cell of the baseline that Run was told to leave out is not missed.
func (t *Table) Compare(b *Baseline) {
	t.baseline, t.Changes = b.path, []Change{}
	left := map[Key]*Verdict{}
	for i := range b.cells {
		left[b.cells[i].Key] = &b.cells[i].Verdict
	}
	for _, c := range t.Cells {
		if was := left[c.Key]; was == nil || *was != c.Verdict {
			t.Changes = append(t.Changes, Change{c.Key, was, &c.Verdict})
		}
		delete(left, c.Key)
	}
	for _, c := range b.cells {
		if was := left[c.Key]; was != nil && c.matches(t.match) {
			t.Changes = append(t.Changes, Change{c.Key, was, nil})
		}
	}
}
