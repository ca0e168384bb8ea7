package ledger

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"

	"example.com/msc-ah/cdr"
	"example.com/msc-ah/internal/text"
)

// Usage is what one subscriber's records add up to.
type Usage struct {
	// Subscriber is a MIN, or else the holder of a hold or the caller of a call.
	// It is empty for the records that name none of them.
	Subscriber    string `json:"subscriber"`
	Calls         int64  `json:"calls"`
	CallMS        int64  `json:"call_ms"`
	Invocations   int64  `json:"ah_invocations"`
	Holds         int64  `json:"holds"`
	Retrieved     int64  `json:"retrieved"`
	HoldMS        int64  `json:"hold_ms"`
	LongestHoldMS int64  `json:"longest_hold_ms"`
}

func (u *Usage) add(r *cdr.Record) {
	switch ms := r.Duration.Milliseconds(); r.Type {
	case cdr.Call:
		u.Calls++
		u.CallMS += ms
	case cdr.AHInvocation:
		u.Invocations++
	case cdr.AHUsage, cdr.Hold:
		u.Holds++
		u.HoldMS += ms
		u.LongestHoldMS = max(u.LongestHoldMS, ms)
		if r.Outcome == cdr.Retrieved {
			u.Retrieved++
		}
	}
}

// Sums is the usage of each subscriber, in order, and of all together.
type Sums struct {
	Each  []*Usage
	Total Usage
}

// Sum adds up records by subscriber.
func Sum(list Records) (s Sums, err error) {
	by := map[string]*Usage{}
	for r, err := range list {
		if err != nil {
			return Sums{}, err
		}
		who := cmp.Or(r.Holder, r.Calling)
		if r.MIN != 0 {
			who = r.MIN.String()
		}
		if by[who] == nil {
			by[who] = &Usage{Subscriber: who}
		}
		by[who].add(&r)
		s.Total.add(&r)
	}
	s.Each = slices.SortedFunc(maps.Values(by), func(a, b *Usage) int { return cmp.Compare(a.Subscriber, b.Subscriber) })
	return s, nil
}

// Write writes a line for each subscriber in a format of records, with no total.
func (s Sums) Write(w io.Writer, format cdr.Format) (err error) {
	if format == cdr.CSV {
		_, err = fmt.Fprintln(w, "subscriber,calls,call_ms,ah_invocations,holds,retrieved,hold_ms,longest_hold_ms")
	}
	for i := 0; err == nil && i < len(s.Each); i++ {
		if u := s.Each[i]; format == cdr.CSV {
			_, err = fmt.Fprintf(w, "%s,%d,%d,%d,%d,%d,%d,%d\n", text.AppendCell(nil, []byte(u.Subscriber)),
				u.Calls, u.CallMS, u.Invocations, u.Holds, u.Retrieved, u.HoldMS, u.LongestHoldMS)
		} else {
			err = json.NewEncoder(w).Encode(u)
		}
	}
	return err
}

// WriteTable writes the sums for people to read.
func (s Sums) WriteTable(w io.Writer) error {
	t := newTable(w, "SUBSCRIBER", ">CALLS", ">CALL TIME", ">AH INVOKED", ">HOLDS", ">RETRIEVED", ">HOLD TIME", ">LONGEST HOLD")
	total := s.Total
	total.Subscriber = "total"
	for _, u := range append(slices.Clip(s.Each), &total) {
		if err := t.add(cmp.Or(u.Subscriber, "(none)"), fmt.Sprint(u.Calls), seconds(u.CallMS), fmt.Sprint(u.Invocations),
			fmt.Sprint(u.Holds), fmt.Sprint(u.Retrieved), seconds(u.HoldMS), seconds(u.LongestHoldMS)); err != nil {
			return err
		}
	}
	return t.flush()
}
