// Package engine holds the state of one MSC, and the small operations on it from
// which the tasks in alerting, flashreq and handoff are written. Package msc
// composes those tasks.
package engine

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"time"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/cdr"
	"example.com/msc-ah/features"
	"example.com/msc-ah/internal/engine/dialog"
	"example.com/msc-ah/internal/engine/timers"
	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/isup"
)

// Peer is an MSC, this one included.
type Peer struct {
	PointCode  ss7.PointCode
	MSCID      ansi41.MSCID
	Generation call.Generation
	// NoRedirection marks an MSC that is not provisioned for call redirection.
	NoRedirection bool
	// NoPaging marks an MSC that is not asked to page a mobile that does not answer here.
	NoPaging bool
}

// Tasks are the calls that a task makes to one above it.
type Tasks interface {
	// Route sends a call toward a number.
	Route(c *Call, to ansi41.Number)
	// Dial analyses the digits that a mobile has dialled (3.2.3).
	Dial(s *Session, digits ansi41.Number)
	// Flash takes a flash at the anchor, in whatever state.
	Flash(s *Session, f call.Flash)
	// PartyLeft follows the release of a leg, which was in the given state, by its far party.
	PartyLeft(s *Session, was LegState, cause isup.Cause)
	// Ended follows END, or the loss of the path to the mobile.
	Ended(s *Session)
	// ChannelFreed follows the release of a radio channel.
	ChannelFreed()
}

// Switch is one MSC.
type Switch struct {
	Self  Peer
	HLR   ss7.PointCode
	Peers []Peer
	// Options has the defaults of its code points filled in.
	Options call.Options
	Epoch   uint64
	Trace   bool
	// ChannelLimit is negative when there is none. CircuitLimit is for each peer.
	ChannelLimit, CircuitLimit int

	Tasks Tasks
	Clock timers.Queue
	MAP   *dialog.Port

	Visitors map[ansi41.MIN]*features.Profile
	Mobiles  map[ansi41.MIN]*Mobile
	Groups   map[ss7.PointCode]*CircuitGroup
	// Channels counts the radio channels in use.
	Channels int

	calls            map[*Call]struct{}
	waits            map[waitKey]*Wait
	touched          []*Session
	effects          []call.Effect
	billed, recorded uint64
}

// Init makes a Switch whose settings are filled in ready for use.
func (sw *Switch) Init() {
	sw.Visitors, sw.Mobiles = map[ansi41.MIN]*features.Profile{}, map[ansi41.MIN]*Mobile{}
	sw.Groups, sw.calls, sw.waits = map[ss7.PointCode]*CircuitGroup{}, map[*Call]struct{}{}, map[waitKey]*Wait{}
}

// Begin starts a step: it forgets the last one's effects, and fires what is due.
func (sw *Switch) Begin(now time.Time) {
	clear(sw.effects)
	sw.effects = sw.effects[:0]
	sw.MAP.Advance(now)
}

// Finish ends a step: it runs what was put off, reports the subscribers whose
// state has changed, and returns the effects.
func (sw *Switch) Finish() []call.Effect {
	sw.MAP.Advance(sw.Now())
	for _, s := range sw.touched {
		s.touched = false
		if state := s.State(); state != s.reported {
			s.reported = state
			sw.Emit(call.StateChange{MIN: s.Mobile.MIN, State: state})
		}
	}
	clear(sw.touched)
	sw.touched = sw.touched[:0]
	return sw.effects
}

// Now returns the time of the step.
func (sw *Switch) Now() time.Time { return sw.Clock.Now() }

// Emit adds an effect to the step.
func (sw *Switch) Emit(e call.Effect) { sw.effects = append(sw.effects, e) }

// Problem reports a failure from which the MSC recovers by itself.
func (sw *Switch) Problem(kind, detail string) { sw.Emit(call.Problem{Kind: kind, Detail: detail}) }

// Did reports the steps of a task, when the MSC is set to trace.
func (sw *Switch) Did(task string, steps ...string) {
	if sw.Trace {
		for _, step := range steps {
			sw.Emit(call.Clause{Task: task, Step: step})
		}
	}
}

// Start starts a timer of the table.
func (sw *Switch) Start(name call.Timer, fire func()) *timers.Timer {
	return sw.Clock.Start(sw.Options.Timers.Get(name), fire)
}

// Later runs a function at the end of the step, when no task is half done.
func (sw *Switch) Later(run func()) { sw.Clock.Start(0, run) }

// PeerAt returns the MSC with a point code. One that is not known counts as 3G.
func (sw *Switch) PeerAt(pc ss7.PointCode) (Peer, bool) {
	return sw.findPeer(Peer{PointCode: pc}, func(p *Peer) bool { return p.PointCode == pc })
}

// PeerWith returns the MSC with an MSCID. One that is not known has no point code.
func (sw *Switch) PeerWith(id ansi41.MSCID) (Peer, bool) {
	return sw.findPeer(Peer{MSCID: id}, func(p *Peer) bool { return p.MSCID == id })
}

func (sw *Switch) findPeer(unknown Peer, matches func(*Peer) bool) (Peer, bool) {
	if matches(&sw.Self) {
		return sw.Self, true
	}
	for i := range sw.Peers {
		if matches(&sw.Peers[i]) {
			return sw.Peers[i], true
		}
	}
	return unknown, false
}

// NewBillingID returns the next BillingID of this MSC.
func (sw *Switch) NewBillingID() ansi41.BillingID {
	sw.billed++
	return ansi41.BillingID{MSCID: sw.Self.MSCID, Number: (dialog.Seed(sw.Epoch) + uint32(sw.billed)) & 0xFFFFFF}
}

// record gives a record its ID, emits it, and returns the ID.
func (sw *Switch) record(r cdr.Record) string {
	sw.recorded++
	id, _ := sw.Self.MSCID.AppendText(make([]byte, 0, 48))
	id = strconv.AppendUint(append(id, '-'), sw.Epoch, 10)
	r.ID = string(strconv.AppendUint(append(id, '-'), sw.recorded, 10))
	sw.Emit(call.Record{Record: r})
	return r.ID
}

// Calls returns the calls in progress, oldest first.
func (sw *Switch) Calls() []*Call {
	return slices.SortedFunc(maps.Keys(sw.calls), func(a, b *Call) int { return cmp.Compare(a.serial, b.serial) })
}

// CallCount counts the calls in progress.
func (sw *Switch) CallCount() int { return len(sw.calls) }
