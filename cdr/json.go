package cdr

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"
	"unicode/utf8"
)

// maxLine bounds a line of JSON Lines. A record takes about 330 bytes.
const maxLine = 1 << 20

// AppendJSON appends the record as one JSON object, with no line end.
func (r *Record) AppendJSON(dst []byte) []byte {
	separator := byte('{')
	for i := range fields {
		f := &fields[i]
		before := len(dst)
		dst = append(append(append(dst, separator, '"'), f.name...), '"', ':')
		if !f.number {
			dst = append(dst, '"')
		}
		start := len(dst)
		dst = f.get(dst, r)
		switch value := dst[start:]; {
		case len(value) == 0:
			dst = dst[:before]
			continue
		case slices.ContainsFunc(value, needsEscape):
			quoted, _ := json.Marshal(string(value)) // a string never fails
			dst = append(dst[:start-1], quoted...)
		case !f.number:
			dst = append(dst, '"')
		}
		separator = ','
	}
	return append(dst, '}')
}

func needsEscape(b byte) bool { return b < ' ' || b > '~' || b == '"' || b == '\\' }

// MarshalJSON writes what AppendJSON does.
func (r Record) MarshalJSON() ([]byte, error) { return r.AppendJSON(make([]byte, 0, 384)), nil }

// UnmarshalJSON reads a record. It needs version, id, type and start, refuses
// another version, and ignores fields that it does not know.
func (r *Record) UnmarshalJSON(data []byte) error {
	values := make([]string, len(fields))
	if !splitOwn(string(data), values) {
		if err := splitAny(data, values); err != nil {
			return err
		}
	}
	var read Record
	for i, f := range fields {
		if values[i] == "" && slices.Contains([]string{"version", "id", "type", "start"}, f.name) {
			return fmt.Errorf("the record has no %s", f.name)
		}
		if err := f.set(&read, values[i]); err != nil {
			return err
		}
	}
	if read.Start.IsZero() {
		return errors.New("the record has no start")
	}
	*r = read
	return nil
}

// splitOwn finds each field's text in JSON that is laid out as AppendJSON does
// it, and has no escapes. It is several times as fast as splitAny.
func splitOwn(s string, values []string) bool {
	opening := `{"`
	for i, f := range fields {
		rest, opened := strings.CutPrefix(s, opening)
		rest, named := strings.CutPrefix(rest, f.name)
		rest, closed := strings.CutPrefix(rest, `":`)
		if !opened || !named || !closed {
			continue
		}
		end := 0
		if rest, quoted := strings.CutPrefix(rest, `"`); quoted {
			for end < len(rest) && !needsEscape(rest[end]) {
				end++
			}
			values[i] = rest[:end]
			if s, closed = strings.CutPrefix(rest[end:], `"`); !closed {
				return false
			}
		} else if s = strings.TrimLeft(rest, "0123456789"); len(s) < len(rest) {
			if values[i] = rest[:len(rest)-len(s)]; rest[0] == '0' && len(values[i]) > 1 {
				return false
			}
		} else {
			return false
		}
		opening = `,"`
	}
	return s == "}" && opening != `{"`
}

func splitAny(data []byte, values []string) (err error) {
	var object map[string]json.RawMessage
	if err := json.Unmarshal(data, &object); err != nil {
		if _, isSyntax := errors.AsType[*json.SyntaxError](err); isSyntax {
			return fmt.Errorf("not JSON: %w", err)
		}
		return errors.New("not a JSON object")
	}
	for i, f := range fields {
		if values[i], err = scalar(object[f.name]); err != nil {
			return fmt.Errorf("%s: %w", f.name, err)
		}
	}
	return nil
}

// scalar returns the text of a valid JSON string or number; null is empty.
func scalar(raw json.RawMessage) (s string, err error) {
	switch {
	case len(raw) == 0 || raw[0] == 'n':
		return "", nil
	case raw[0] == '-' || raw[0] >= '0' && raw[0] <= '9':
		return string(raw), nil
	case raw[0] != '"':
		return "", errors.New("want a string or a number")
	}
	err = json.Unmarshal(raw, &s)
	return s, err
}

// ReadJSONLines yields the records of a UTF-8 stream, skipping empty lines.
// It ends after an error, which names the line.
func ReadJSONLines(in io.Reader) iter.Seq2[Record, error] {
	return func(yield func(Record, error) bool) {
		lines := bufio.NewScanner(in)
		lines.Buffer(nil, maxLine)
		n := 1
		for ; lines.Scan(); n++ {
			line := bytes.Trim(lines.Bytes(), " \t\r\x1a\uFEFF")
			if len(line) == 0 {
				continue
			}
			if !utf8.Valid(line) {
				yield(Record{}, fmt.Errorf("line %d: not UTF-8 text", n))
				return
			}
			var r Record
			if err := r.UnmarshalJSON(line); err != nil {
				yield(Record{}, fmt.Errorf("line %d: %w", n, err))
				return
			}
			if !yield(r, nil) {
				return
			}
		}
		if err := lines.Err(); errors.Is(err, bufio.ErrTooLong) {
			yield(Record{}, fmt.Errorf("line %d: longer than %d bytes", n, maxLine))
		} else if err != nil {
			yield(Record{}, fmt.Errorf("line %d: %w", n, err))
		}
	}
}
