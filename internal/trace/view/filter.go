package view

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/internal/dict"
	"example.com/msc-ah/internal/text"
	"example.com/msc-ah/internal/trace"
	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/isup"
)

// Criteria say which messages to show. A message must meet each kind that is
// set, and any one of a kind's values.
type Criteria struct {
	// MINs keep every package of a transaction in which one of them occurs.
	MINs         []ansi41.MIN
	Operations   []ansi41.Operation
	ISUPTypes    []isup.Type
	PointCodes   []ss7.PointCode
	Since, Until Moment
	// Background also keeps what is not signalling.
	Background bool
}

// Narrows reports whether any criterion but the MINs leaves out signalling.
func (c *Criteria) Narrows() bool {
	return len(c.Operations)+len(c.ISUPTypes)+len(c.PointCodes) > 0 || c.Since != nil || c.Until != nil
}

// AddOperation takes the name or specifier of an operation, or the name of an ISUP message.
func (c *Criteria) AddOperation(name string) error {
	if op, err := ansi41.ParseOperation(name); err == nil {
		c.Operations = append(c.Operations, op)
		return nil
	}
	var valid []string
	for code := range 256 {
		if op := dict.LookupOperation(uint8(code)); op != nil {
			valid = append(valid, op.Name)
		}
		if t := isup.Type(code); t.Known() && strings.EqualFold(t.String(), name) {
			c.ISUPTypes = append(c.ISUPTypes, t)
			return nil
		} else if t.Known() {
			valid = append(valid, t.String())
		}
	}
	return text.Unknown("operation", name, valid)
}

// AddPointCode takes a point code as network-cluster-member, or as one number.
func (c *Criteria) AddPointCode(s string) error {
	pc, err := ss7.ParsePointCode(s)
	if n, numberErr := strconv.ParseUint(s, 10, 24); numberErr == nil {
		pc, err = ss7.PointCode(n), nil
	}
	if err == nil {
		c.PointCodes = append(c.PointCodes, pc)
	}
	return err
}

// AddMIN takes a MIN as people type it.
func (c *Criteria) AddMIN(s string) error {
	number, err := ansi41.ParseMIN(s)
	if err == nil {
		c.MINs = append(c.MINs, number)
	}
	return err
}

// Moment is a time, which may depend on when a capture starts. Nil is none.
type Moment func(start time.Time) time.Time

// ParseMoment reads a date and time, a time of day, or a duration from the start
// of the capture. Without a zone a time is in UTC, as the decoder prints it.
func ParseMoment(s string) (Moment, error) {
	if d, err := time.ParseDuration(s); err == nil {
		return func(start time.Time) time.Time { return start.Add(d) }, nil
	}
	for _, layout := range [...]string{"2006-01-02 15:04:05Z07:00", time.DateTime, "2006-01-02 15:04", time.DateOnly} {
		if t, err := time.Parse(layout, strings.Replace(strings.ToUpper(s), "T", " ", 1)); err == nil {
			return func(time.Time) time.Time { return t }, nil
		}
	}
	for _, layout := range [...]string{time.TimeOnly, "15:04"} {
		if t, err := time.Parse(layout, s); err == nil {
			const day = 24 * time.Hour
			return func(start time.Time) time.Time { return start.Truncate(day).Add(t.Sub(t.Truncate(day))) }, nil
		}
	}
	return nil, fmt.Errorf("time %q: want 2026-01-31T09:30:00Z, 09:30:00, or a time from the start such as 90s", s)
}

// Filter passes on the messages of one capture that meet its criteria, in their order.
type Filter struct {
	criteria Criteria
	start    time.Time
	next     func(*trace.Message)
	byMIN    *minFilter
}

// NewFilter returns a Filter that passes messages to next. Close it at the end of the capture.
func NewFilter(c Criteria, next func(*trace.Message)) *Filter {
	f := &Filter{criteria: c, next: next}
	if len(c.MINs) > 0 {
		f.byMIN = newMINFilter(c.MINs, next)
	}
	return f
}

// Add takes the next message.
func (f *Filter) Add(m *trace.Message) {
	switch wanted := f.Meets(m); {
	case f.byMIN != nil:
		f.byMIN.add(m, wanted)
	case wanted:
		f.next(m)
	}
}

// Close passes on what was held back. It returns how many packages were let go,
// for want of room, before their transaction had shown a MIN.
func (f *Filter) Close() (undecided int) {
	if f.byMIN == nil {
		return 0
	}
	f.byMIN.release(func(*trace.Message) bool { return true })
	return f.byMIN.overflow
}

// Meets reports whether a message meets every criterion but the MINs.
func (f *Filter) Meets(m *trace.Message) bool {
	if f.start.IsZero() {
		f.start = m.Time
	}
	switch c := &f.criteria; {
	case m.Background && !c.Background && m.Fault == nil:
	case c.Since != nil && (m.Time.IsZero() || m.Time.Before(c.Since(f.start))):
	case c.Until != nil && (m.Time.IsZero() || m.Time.After(c.Until(f.start))):
	case len(c.PointCodes) > 0 && !c.hasPointCode(m):
	case len(c.Operations)+len(c.ISUPTypes) > 0 && !c.hasOperation(m):
	default:
		return true
	}
	return false
}

func (c *Criteria) hasPointCode(m *trace.Message) bool {
	return m.Routed && slices.ContainsFunc(c.PointCodes, func(pc ss7.PointCode) bool {
		return pc == m.OPC || pc == m.DPC || pc == m.From || pc == m.To
	})
}

func (c *Criteria) hasOperation(m *trace.Message) bool {
	if m.ISUP != nil {
		return slices.Contains(c.ISUPTypes, m.ISUP.Type)
	}
	return m.Protocol == trace.ANSI41 && slices.ContainsFunc(m.Exchanges, func(x trace.Exchange) bool {
		return x.Known && slices.Contains(c.Operations, ansi41.Operation(x.Operation.Specifier()))
	})
}
