package report

import (
	"fmt"
	"slices"
	"sort"
	"strings"
	"time"

	"example.com/msc-ah/cdr"
)

// timeShare is the part of a timeline's width that goes by elapsed time. The
// rest is shared equally among the changes, so that a state of no length shows.
const timeShare = 0.4

// timeline is each party's states, and the records, placed from 0 to 100 across.
type timeline struct {
	Tracks []track
	Ticks  []span
	rowX   []float64 // the place of each row of the ladder
}

type track struct {
	Name  string
	Spans []span
}

type span struct {
	Label, Length string
	Class         string
	Left, Width   float64
	Row           int // the ladder's row that starts it, or -1
}

// slot is a moment at which each party changes state once at most.
type slot struct {
	at time.Duration
	x  float64
}

// axis ends with a slot for the right edge.
type axis []slot

func newTimeline(c *Case) timeline {
	rows := c.Ladder.Rows
	var records []cdr.Record
	if !c.Origin.IsZero() {
		records = c.Records
	}
	a, slotOf := newAxis(rows, c.Origin, records)
	var t timeline
	for i, s := range slotOf {
		x, _ := a.places(rows[i].At)
		t.rowX = append(t.rowX, max(x, a[s].x))
	}
	lanes, _ := c.Ladder.usedLanes()
	for _, lane := range lanes {
		if spans := a.states(rows, slotOf, lane.Name); len(spans) > 0 {
			t.Tracks = append(t.Tracks, track{lane.Name, spans})
		}
	}
	for _, kind := range []cdr.Type{cdr.AHUsage, cdr.Hold, cdr.Call} {
		t.Tracks = append(t.Tracks, a.recordTracks(kind, c.Origin, records)...)
	}
	for i, s := range a[:len(a)-1] {
		if i == 0 || seconds(s.at) != seconds(a[i-1].at) && s.x > t.Ticks[len(t.Ticks)-1].Left+9 && s.x < 96 {
			t.Ticks = append(t.Ticks, span{Label: brief(s.at), Left: s.x})
		}
	}
	return t
}

func newAxis(rows []Row, origin time.Time, records []cdr.Record) (a axis, slotOf []int) {
	a = axis{{}}
	changed := map[string]bool{}
	stepped, end := false, time.Duration(0)
	for _, r := range rows {
		end, stepped = max(end, r.At), stepped || r.Kind == Step
		if r.Kind == State {
			if end > a[len(a)-1].at || changed[r.From] || stepped && len(changed) > 0 {
				a = append(a, slot{at: end})
				clear(changed)
			}
			changed[r.From], stepped = true, false
		}
		slotOf = append(slotOf, len(a)-1)
	}
	for _, r := range records {
		end = max(end, r.Start.Sub(origin)+r.Duration)
	}
	a = append(a, slot{at: end})
	for i := range a {
		a[i].x = 100 * float64(i) / float64(len(a)-1)
		if end > 0 {
			a[i].x = (1-timeShare)*a[i].x + timeShare*100*float64(a[i].at)/float64(end)
		}
	}
	return a, slotOf
}

func (a axis) states(rows []Row, slotOf []int, lane string) (spans []span) {
	end := a[len(a)-1]
	for i, r := range slices.Backward(rows) {
		if r.Kind == State && r.From == lane {
			start := a[slotOf[i]]
			s := span{Label: r.Label, Class: stateClass(r.Label), Left: start.x, Width: end.x - start.x, Row: i}
			if end.at > start.at {
				s.Length = brief(end.at - start.at)
			}
			spans, end = append(spans, s), start
		}
	}
	slices.Reverse(spans)
	return spans
}

func stateClass(state string) string {
	has := func(parts ...string) bool {
		return slices.ContainsFunc(parts, func(p string) bool { return strings.Contains(state, p) })
	}
	switch {
	case has("hold", "held", "two-way-", "consulting"):
		return "hold"
	case has("talking", "retrieved", "-way", "conference"):
		return "talk"
	case has("alerting", "ringback", "recall", "notification", "paging", "calling"):
		return "ring"
	case has("idle"):
		return "idle"
	}
	return "other"
}

// places returns the first and last place of a time, which records give to the millisecond.
func (a axis) places(at time.Duration) (first, last float64) {
	slots := a[:len(a)-1]
	from := sort.Search(len(slots), func(i int) bool { return slots[i].at > at-time.Millisecond })
	to := sort.Search(len(slots), func(i int) bool { return slots[i].at >= at+time.Millisecond })
	if from < to {
		return a[from].x, a[to-1].x
	}
	if from == 0 {
		return 0, 0
	}
	before, after := a[from-1], a[from]
	x := before.x + (after.x-before.x)*float64(at-before.at)/float64(max(after.at-before.at, 1))
	return x, x
}

// recordTracks puts the records of one type on as few tracks as keep them apart.
func (a axis) recordTracks(kind cdr.Type, origin time.Time, records []cdr.Record) (tracks []track) {
	for _, r := range records {
		if r.Type != kind {
			continue
		}
		startFirst, startLast := a.places(r.Start.Sub(origin))
		endFirst, endLast := a.places(r.Start.Sub(origin) + r.Duration)
		s := span{Label: string(r.Outcome), Length: brief(r.Duration), Class: "record", Left: startFirst, Width: endLast - startFirst, Row: -1}
		if kind != cdr.Call { // a hold lies within its call
			s.Class, s.Left, s.Width = "record hold", startLast, max(0, endFirst-startLast)
		}
		i := slices.IndexFunc(tracks, func(t track) bool {
			last := t.Spans[len(t.Spans)-1]
			return last.Left+max(last.Width, 1) <= s.Left
		})
		if i < 0 {
			i, tracks = len(tracks), append(tracks, track{Name: string(kind)})
		}
		tracks[i].Spans = append(tracks[i].Spans, s)
	}
	return tracks
}

// brief gives a duration in seconds, without trailing zeros.
func brief(d time.Duration) string {
	return fmt.Sprintf("%s s", strings.TrimSuffix(strings.TrimRight(seconds(d), "0"), "."))
}
