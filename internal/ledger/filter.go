package ledger

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/cdr"
)

// Query is a filter as a user types it. A record must match each part that is
// given, and one item of each list.
type Query struct {
	Types, Outcomes, MINs, BillingIDs, Numbers []string
	Since, Until                               string
}

// Filter selects records. The zero value selects all.
type Filter []func(*cdr.Record) bool

// Compile checks a query. Its errors name the command's flags.
func (q Query) Compile(now time.Time) (f Filter, err error) {
	for _, part := range []struct {
		flag, field string
		values      []string
		same        func(a, b *cdr.Record) bool
	}{
		{"--type", "type", q.Types, func(a, b *cdr.Record) bool { return a.Type == b.Type }},
		{"--outcome", "outcome", q.Outcomes, func(a, b *cdr.Record) bool { return a.Outcome == b.Outcome }},
		{"--min", "min", q.MINs, func(a, b *cdr.Record) bool { return a.MIN == b.MIN }},
		{"--billing-id", "billing_id", q.BillingIDs, func(a, b *cdr.Record) bool { return a.BillingID.Call() == b.BillingID.Call() }},
	} {
		wanted := make([]*cdr.Record, len(part.values))
		for i, value := range part.values {
			wanted[i] = &cdr.Record{}
			if err := wanted[i].SetField(part.field, strings.TrimSpace(value)); err != nil {
				return nil, fmt.Errorf("%s: %w", part.flag, err)
			}
		}
		if len(wanted) > 0 {
			f = append(f, func(r *cdr.Record) bool {
				return slices.ContainsFunc(wanted, func(w *cdr.Record) bool { return part.same(r, w) })
			})
		}
	}
	if len(q.Numbers) > 0 {
		f = append(f, involves(q.Numbers))
	}
	since, err := parseTime("--since", q.Since, now)
	if err != nil {
		return nil, err
	}
	until, err := parseTime("--until", q.Until, now)
	if err != nil {
		return nil, err
	}
	if q.Until != "" && !since.Before(until) {
		return nil, fmt.Errorf("--since %s is not before --until %s", since.Format(time.RFC3339), until.Format(time.RFC3339))
	}
	return append(f, func(r *cdr.Record) bool { return !r.Start.Before(since) && (q.Until == "" || r.Start.Before(until)) }), nil
}

// involves matches a party as typed, or as bare digits if it is a grouped number.
func involves(parties []string) func(*cdr.Record) bool {
	forms := slices.Clone(parties)
	for _, party := range parties {
		digits, international := strings.CutPrefix(party, "+")
		if n, err := ansi41.ParseNumber(digits); err == nil && international {
			forms = append(forms, "+"+n.String())
		} else if err == nil {
			forms = append(forms, n.String())
		}
	}
	return func(r *cdr.Record) bool {
		return slices.Contains(forms, r.Calling) || slices.Contains(forms, r.Called)
	}
}

func parseTime(flag, s string, now time.Time) (time.Time, error) {
	if s == "" {
		return time.Time{}, nil
	}
	if ago, err := time.ParseDuration(s); err == nil && ago > 0 {
		return now.Add(-ago).UTC(), nil
	}
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04:05", "2006-01-02T15:04", time.DateOnly} {
		if t, err := time.Parse(layout, strings.Replace(strings.ToUpper(s), " ", "T", 1)); err == nil {
			return t, nil
		}
	}
	return time.Time{}, fmt.Errorf("%s %q: want a date such as 2025-01-31, a time such as 2025-01-31T09:30:00Z, or a time ago such as 90m", flag, s)
}

func (f Filter) apply(list Records) Records {
	return func(yield func(cdr.Record, error) bool) {
		var r cdr.Record
		var err error
		fails := func(test func(*cdr.Record) bool) bool { return !test(&r) }
		for r, err = range list {
			if (err != nil || !slices.ContainsFunc(f, fails)) && !yield(r, err) {
				return
			}
		}
	}
}
