package subscribers

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/features"
	"example.com/msc-ah/internal/text"
)

type subscriber = features.Subscriber

type column struct {
	name     string
	required bool
	set      func(s *subscriber, cell string) error
}

var columns = []column{
	{"name", false, func(s *subscriber, cell string) error { s.Name = cell; return nil }},
	{"min", true, setMIN},
	{"esn", true, func(s *subscriber, cell string) (err error) { s.ESN, err = ansi41.ParseESN(cell); return err }},
	{"mdn", false, func(s *subscriber, cell string) (err error) { s.MDN, err = ansi41.ParseNumber(cell); return err }},
	{"cfi", false, setIndicator},
	{"features", false, setFeatures},
	{"cfu", false, forward(features.CFU)},
	{"cfb", false, forward(features.CFB)},
	{"cfna", false, forward(features.CFNA)},
	{"cfd", false, forward(features.CFD)},
	{"accept", false, func(s *subscriber, cell string) (err error) { s.Accept, err = callers(cell); return err }},
	{"priority", false, func(s *subscriber, cell string) (err error) { s.Priority, err = callers(cell); return err }},
	{"password", false, setPassword},
	{"key", false, setKey},
	{"encrypt", false, setEncrypt},
	{"announcement", false, func(s *subscriber, cell string) error { s.Announcement = cell; return nil }},
	{"notes", false, func(*subscriber, string) error { return nil }},
}

var (
	remarks   = regexp.MustCompile(`(?i)^(note|remark|comment|description)s?$`)
	thousands = regexp.MustCompile(`^\d{1,3}(,\d{3})+$`)
)

func columnNames() (names []string) {
	for _, c := range columns {
		names = append(names, c.name)
	}
	return names
}

func columnNamed(heading string) *column {
	heading = strings.TrimLeft(heading, "# ") // a header written as a comment
	if remarks.MatchString(heading) {
		heading = "notes"
	}
	if i := slices.IndexFunc(columns, func(c column) bool { return strings.EqualFold(c.name, heading) }); i >= 0 {
		return &columns[i]
	}
	return nil
}

func (c column) read(s *subscriber, cell string) error {
	// People write ="0123" or '0123 to make a spreadsheet keep a zero.
	if inner, ok := strings.CutPrefix(cell, `="`); ok && strings.HasSuffix(inner, `"`) {
		cell = strings.TrimSuffix(inner, `"`)
	} else if c.name != "name" {
		cell = strings.TrimPrefix(cell, "'")
	}
	switch {
	case cell != "":
		return c.set(s, cell)
	case c.required:
		return fmt.Errorf("the %s is missing", strings.ToUpper(c.name))
	}
	return nil
}

func setMIN(s *subscriber, cell string) (err error) {
	if s.MIN, err = ansi41.ParseMIN(cell); err == nil && s.MIN == 0 {
		return errors.New("a MIN cannot be all zeros")
	}
	return err
}

func setIndicator(s *subscriber, cell string) error {
	indicator, err := ansi41.ParseCallingFeaturesIndicator(cell)
	s.Features = features.FromIndicator(indicator)
	return err
}

func setFeatures(s *subscriber, cell string) error {
	for word := range strings.FieldsFuncSeq(cell, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(",;|+/[]", r) }) {
		f, err := features.Parse(word)
		if err != nil {
			return err
		}
		s.Features = s.Features.With(f)
	}
	return nil
}

func forward(f features.Feature) func(*subscriber, string) error {
	return func(s *subscriber, cell string) error {
		to, err := ansi41.ParseNumber(cell)
		s.SetForward(f, to)
		return err
	}
}

// callers does not split at spaces, which also group the digits of one number.
func callers(cell string) (list []ansi41.Number, err error) {
	const longest = 15 // digits of an E.164 number
	if thousands.MatchString(cell) {
		return nil, fmt.Errorf("%q may be one number or several; remove the commas, or put | between numbers", cell)
	}
	for item := range strings.FieldsFuncSeq(cell, func(r rune) bool { return strings.ContainsRune(",;|\n", r) }) {
		n, err := ansi41.ParseNumber(item)
		if err != nil {
			return nil, err
		}
		if n.Len() > longest {
			return nil, fmt.Errorf("%q is too long for one caller's number; put | between numbers", item)
		}
		list = append(list, n)
	}
	if len(list) > features.MaxListed {
		return nil, fmt.Errorf("a list of callers holds %d at most", features.MaxListed)
	}
	return list, nil
}

// The errors of setPassword and setKey leave the secret out, as they may be logged.

func setPassword(s *subscriber, cell string) (err error) {
	if s.Password, err = ansi41.ParseNumber(cell); err != nil {
		return fmt.Errorf("a password is up to %d digits; in a spreadsheet, format the column as text", ansi41.MaxDigits)
	}
	return nil
}

func setKey(s *subscriber, cell string) (err error) {
	if s.Key, err = features.ParseKey(cell); err != nil {
		return fmt.Errorf("%w; in a spreadsheet, format the column as text", err)
	}
	return nil
}

func setEncrypt(s *subscriber, cell string) error {
	word := strings.ToLower(cell)
	s.Encrypt = slices.Contains([]string{"true", "yes", "y", "1"}, word)
	if !s.Encrypt && !slices.Contains([]string{"false", "no", "n", "0"}, word) {
		return fmt.Errorf("encrypt %q: want true or false", text.Truncate(cell, 40))
	}
	return nil
}
