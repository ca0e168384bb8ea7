package cdr

import (
	"encoding"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/internal/text"
)

// A field is one column of the formats. The table below serves JSON, CSV and
// access by name.
type field struct {
	name   string
	number bool // unquoted in JSON
	// get appends the text, or nothing if the field is absent.
	get func(dst []byte, r *Record) []byte
	set func(r *Record, s string) error
}

var fields = []field{
	{"version", true, func(dst []byte, _ *Record) []byte { return strconv.AppendInt(dst, Version, 10) }, setVersion},
	plain("id", func(r *Record) *string { return &r.ID }),
	word("type", types, func(r *Record) *Type { return &r.Type }),
	plain("invocation_id", func(r *Record) *string { return &r.InvocationID }),
	{"feature_indicator", true, getFeature, setFeature},
	identity("billing_id", func(r *Record) *ansi41.BillingID { return &r.BillingID }),
	identity("min", func(r *Record) *ansi41.MIN { return &r.MIN }),
	identity("esn", func(r *Record) *ansi41.ESN { return &r.ESN }),
	plain("calling", func(r *Record) *string { return &r.Calling }),
	plain("called", func(r *Record) *string { return &r.Called }),
	plain("holder", func(r *Record) *string { return &r.Holder }),
	identity("anchor_mscid", func(r *Record) *ansi41.MSCID { return &r.AnchorMSCID }),
	identity("serving_mscid", func(r *Record) *ansi41.MSCID { return &r.ServingMSCID }),
	{"start", false, getStart, setStart},
	{"duration_ms", true, getDuration, setDuration},
	word("outcome", outcomes, func(r *Record) *Outcome { return &r.Outcome }),
}

// FieldNames returns the JSON names of a record's fields, in the formats' order.
func FieldNames() []string {
	names := make([]string, len(fields))
	for i, f := range fields {
		names[i] = f.name
	}
	return names
}

func fieldNamed(name string) (field, error) {
	for _, f := range fields {
		if strings.EqualFold(f.name, name) {
			return f, nil
		}
	}
	return field{}, text.Unknown("record field", name, FieldNames())
}

// Field returns the text of the field with a JSON name. It is empty if the
// field is absent or there is no such field.
func (r *Record) Field(name string) string {
	f, err := fieldNamed(name)
	if err != nil {
		return ""
	}
	return string(f.get(nil, r))
}

// SetField sets the field with a JSON name from text, which may be in any
// form that people type: a MIN with dashes, an outcome in capitals. Empty text
// makes the field absent. Field then gives the canonical form.
func (r *Record) SetField(name, value string) error {
	f, err := fieldNamed(name)
	if err != nil {
		return err
	}
	return f.set(r, value)
}

func plain(name string, at func(*Record) *string) field {
	return field{
		name: name,
		get:  func(dst []byte, r *Record) []byte { return append(dst, *at(r)...) },
		set:  func(r *Record, s string) error { *at(r) = s; return nil },
	}
}

func word[W ~string](name string, valid []W, at func(*Record) *W) field {
	return field{
		name: name,
		get:  func(dst []byte, r *Record) []byte { return append(dst, *at(r)...) },
		set: func(r *Record, s string) error {
			w := W(strings.ToLower(s))
			if w != "" && !slices.Contains(valid, w) {
				return text.Unknown("record "+name, s, valid)
			}
			*at(r) = w
			return nil
		},
	}
}

func identity[T comparable, P interface {
	*T
	encoding.TextAppender
	encoding.TextUnmarshaler
}](name string, at func(*Record) P) field {
	var absent T
	return field{
		name: name,
		get: func(dst []byte, r *Record) []byte {
			if p := at(r); *p != absent {
				dst, _ = p.AppendText(dst) // the identities of ansi41 never fail
			}
			return dst
		},
		set: func(r *Record, s string) error {
			if s == "" {
				*at(r) = absent
				return nil
			}
			return at(r).UnmarshalText([]byte(s))
		},
	}
}

func setVersion(_ *Record, s string) error {
	if s != strconv.Itoa(Version) {
		return fmt.Errorf("record version %q: this program reads version %d", s, Version)
	}
	return nil
}

func wholeNumber(name, s string, most uint64) (uint64, error) {
	n, err := strconv.ParseUint(s, 10, 64)
	if s != "" && (err != nil || n > most) {
		return 0, fmt.Errorf("%s %q: want a whole number from 0 to %d", name, s, most)
	}
	return n, nil
}

func getFeature(dst []byte, r *Record) []byte {
	if r.FeatureIndicator == 0 {
		return dst
	}
	return strconv.AppendUint(dst, uint64(r.FeatureIndicator), 10)
}

func setFeature(r *Record, s string) error {
	n, err := wholeNumber("feature_indicator", s, math.MaxUint8)
	r.FeatureIndicator = FeatureIndicator(n)
	return err
}

// getDuration never writes a negative value, which a clock set back could make.
func getDuration(dst []byte, r *Record) []byte {
	return strconv.AppendInt(dst, max(0, r.Duration.Milliseconds()), 10)
}

func setDuration(r *Record, s string) error {
	n, err := wholeNumber("duration_ms", s, math.MaxInt64/uint64(time.Millisecond))
	r.Duration = time.Duration(n) * time.Millisecond
	return err
}

// getStart always writes three decimals, so that the text sorts as time does.
func getStart(dst []byte, r *Record) []byte {
	if r.Start.IsZero() {
		return dst
	}
	dst = r.Start.UTC().AppendFormat(dst, time.RFC3339) // the one layout with a fast path
	ms := r.Start.Nanosecond() / 1e6
	return append(dst[:len(dst)-1], '.', byte('0'+ms/100), byte('0'+ms/10%10), byte('0'+ms%10), 'Z')
}

func setStart(r *Record, s string) error {
	t, err := time.Parse(time.RFC3339, s)
	if s != "" && (err != nil || t.UTC().Year() < 0 || t.UTC().Year() > 9999) {
		return fmt.Errorf("start %q: want an RFC 3339 time, such as 2025-01-31T09:30:00Z", s)
	}
	r.Start = t.UTC()
	return nil
}
