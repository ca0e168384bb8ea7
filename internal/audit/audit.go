// Package audit rebuilds calls from a trace, across their handoffs, and checks
// them against the Answer Hold standard. It reports what the messages show, and
// says so where they cannot show it.
package audit

import (
	"container/list"
	"slices"
	"time"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/trace"
	"example.com/msc-ah/ss7"
)

// The limits of the tables.
const (
	// MaxOpenCalls calls are followed at once. One more, and the oldest is reported as it stands.
	MaxOpenCalls = 10_000
	// maxProfiles and maxDialogs are the least that are remembered; twice as many may be.
	maxProfiles = 100_000
	maxDialogs  = 16_384
	// maxFrames and maxEvents are for one call. The second also bounds its holds,
	// findings and notes, and one mobile's calls, circuits and flashes.
	maxFrames = 500
	maxEvents = 100
)

// Options are the settings of the network under audit. The zero value has the defaults.
type Options struct {
	CodePoints call.CodePoints
	// Timers gives FRT, and CTT and T1 for releases.
	Timers call.Timers
	// Belongs, if set, is told during Add the Number of each call that the message
	// belongs to, before that call is emitted.
	Belongs func(call int)
}

// Summary counts what an Auditor has reported.
type Summary struct {
	Calls    int `json:"calls"`
	Holds    int `json:"holds"`
	Findings int `json:"findings"`
	// CutShort counts calls that were reported before their end, to stay within MaxOpenCalls.
	CutShort int `json:"cut_short"`
}

// Auditor follows the calls of one trace.
type Auditor struct {
	codes   call.CodePoints
	timers  call.Timers
	codec   ansi41.Codec
	emit    func(*Call)
	belongs func(call int)

	// now is the message in hand, and latest the latest time seen.
	now      Moment
	messages int
	latest   time.Time
	standard trace.Standard
	// quiet is set at the end of a trace that stops between calls.
	quiet bool

	open     list.List // of *leg, oldest first
	mobiles  map[ansi41.MIN]*mobile
	circuits map[circuitKey]*circuit
	trunks   map[trunkKey]*trunk
	billed   map[ansi41.BillingID]*leg // calls that the HLR is routing
	expected map[dialling]*leg         // calls for which an IAM is to come
	arrived  map[dialling]*leg         // calls that an IAM has brought, and that may be for a mobile
	profiles recent[ansi41.MIN, profile]
	released recent[circuitKey, int] // the frame in which an idle circuit was released
	dialogs  recent[uint64, *dialog]
	flashes  []*flash // in the order of sending, until FRT has run

	summary Summary
}

// New returns an Auditor that gives emit each call when that is over. The call is then emit's to keep.
func New(options Options, emit func(*Call)) *Auditor {
	codes := options.CodePoints.WithDefaults()
	return &Auditor{
		codes: codes, timers: options.Timers, codec: ansi41.Codec{FeatureIndicatorTag: codes.Tag}, emit: emit, belongs: options.Belongs,
		mobiles:  map[ansi41.MIN]*mobile{},
		circuits: map[circuitKey]*circuit{},
		trunks:   map[trunkKey]*trunk{},
		billed:   map[ansi41.BillingID]*leg{},
		expected: map[dialling]*leg{},
		arrived:  map[dialling]*leg{},
		profiles: recent[ansi41.MIN, profile]{limit: maxProfiles},
		released: recent[circuitKey, int]{limit: maxDialogs},
		dialogs:  recent[uint64, *dialog]{limit: maxDialogs},
	}
}

// Add takes the next message of the trace, and keeps no reference to it.
func (a *Auditor) Add(m *trace.Message) {
	a.messages++
	a.now = Moment{Frame: m.Frame, Time: m.Time.UTC()}
	if m.Time.After(a.latest) {
		a.latest = a.now.Time
	}
	a.expireFlashes()
	if m.RepeatOf != 0 || m.Returned {
		return
	}
	switch {
	case m.ISUP != nil && m.Fault == nil:
		a.standard = m.Standard
		a.isup(m)
	case m.TCAP != nil:
		a.standard = m.Standard
		a.tcap(m)
	}
	for a.open.Len() > MaxOpenCalls {
		oldest := a.open.Front().Value.(*leg)
		oldest.note("reported before its end, because too many calls were open")
		a.summary.CutShort++
		a.report(oldest)
	}
}

// Finish reports the calls that are still open at the end of the trace.
func (a *Auditor) Finish() Summary {
	var legs []*leg
	for e := a.open.Front(); e != nil; e = e.Next() {
		legs = append(legs, e.Value.(*leg))
	}
	a.quiet = !slices.ContainsFunc(legs, (*leg).connected)
	for _, f := range a.flashes {
		if !f.answered {
			f.mobile.note("the trace ends before FRT has run for the FlashRequest in frame " + itoa(f.sent.Frame))
		}
	}
	for _, l := range legs {
		if m := l.mobile; m != nil {
			a.applyFlashes(m)
			a.checkCircuits(m)
		}
		a.checkTrunks(l)
		if l.connected() {
			l.note("still in progress when the trace ends")
		} else if !l.over {
			l.note("its end is not in the trace")
		}
		a.report(l)
	}
	return a.summary
}

// overdue reports, at the end of the trace, whether a release that was due at a
// moment has had its time. A trace that stops between calls is taken to be whole.
func (a *Auditor) overdue(due Moment, allowed time.Duration) bool {
	return a.quiet || a.elapsed(due) > allowed
}

func (a *Auditor) elapsed(since Moment) time.Duration { return Moment{Time: a.latest}.since(since) }

// node writes a point code as the trace's standard does.
func (a *Auditor) node(pc ss7.PointCode) string {
	return string(a.standard.AppendPointCode(make([]byte, 0, 16), pc))
}

// find records a finding on a call or, with none, reports it on its own.
func (a *Auditor) find(l *leg, rule Rule, clause, text string, frames ...int) {
	frames = slices.DeleteFunc(frames, func(frame int) bool { return frame == 0 })
	slices.Sort(frames)
	finding := Finding{Rule: rule, Text: text, Frames: slices.Compact(frames), Clause: clause}
	a.summary.Findings++
	if l == nil || l.reported() || len(l.Findings) == maxEvents {
		a.emit(&Call{Start: a.now.Time, Frames: finding.Frames, Findings: []Finding{finding}})
		return
	}
	l.Findings = append(l.Findings, finding)
}

// recent is a map that keeps the latest limit entries at least, and twice that at most.
type recent[K comparable, V any] struct {
	limit    int
	new, old map[K]V
}

func (r *recent[K, V]) get(key K) V {
	if v, ok := r.new[key]; ok {
		return v
	}
	return r.old[key]
}

func (r *recent[K, V]) put(key K, v V) {
	if r.new == nil || len(r.new) == r.limit {
		r.new, r.old = map[K]V{}, r.new
	}
	r.new[key] = v
}

func (r *recent[K, V]) delete(key K) {
	delete(r.new, key)
	delete(r.old, key)
}
