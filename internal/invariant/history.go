package invariant

import (
	"slices"
	"strings"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/cdr"
	"example.com/msc-ah/features"
	"example.com/msc-ah/internal/sim"
	"example.com/msc-ah/msc"
	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/isup"
)

// history is what the invariants must remember of the events so far.
type history struct {
	// answered lists the trunks on which ANM has been sent since their IAM.
	answered []trunk
	// open lists the invocation records that no usage record has closed.
	open []*cdr.Record
	// directing is set from a QualificationDirective until its VLR answers.
	directing bool
	// unordered is set once a QualificationDirective has outlasted its timer. It has
	// no sequence number, so it may yet arrive and undo a later one.
	unordered bool
	// calm says that no message was on its way when the step began.
	calm bool
}

type trunk struct {
	calling, called ss7.PointCode
	cic             isup.CIC
}

func (w *Watch) observe(e sim.Event) {
	switch {
	case e.Record != nil:
		w.recorded(e.Record)
	case e.Kind == sim.MessageEvent && e.Protocol == sim.SS7 && e.Fate != sim.Duplicated:
		w.sent(e.Name, e.Message)
	case e.Kind == sim.ProblemEvent && strings.HasPrefix(e.Detail, "QualificationDirective to "):
		w.unordered = w.unordered || w.InFlight() > 0
	}
	if w.Tap != nil {
		w.event = e // the copy keeps e off the heap
		w.Tap(&w.event)
	}
}

func (w *Watch) sent(name string, m ss7.Message) {
	switch name {
	case "QualificationDirective":
		w.directing = true
	case "QualificationDirective result", "QualificationDirective error":
		w.directing = false
	case "IAM":
		seized := trunk{m.OPC, m.DPC, cicOf(m)}
		w.answered = slices.DeleteFunc(w.answered, func(t trunk) bool { return t == seized })
	case "ANM", "CON":
		t := trunk{m.DPC, m.OPC, cicOf(m)}
		if slices.Contains(w.answered, t) {
			w.fail(OneAnswer, "%s has sent %s a second answer for the call on CIC %d", w.NodeName(m.OPC), w.NodeName(m.DPC), t.cic)
		}
		w.answered = append(w.answered, t)
	}
}

// cicOf reads the two octets with which every ISUP message starts.
func cicOf(m ss7.Message) isup.CIC {
	return (isup.CIC(m.Data[0]) | isup.CIC(m.Data[1])<<8) & isup.MaxCIC
}

func (w *Watch) recorded(r *cdr.Record) {
	switch r.Type {
	case cdr.AHInvocation:
		w.checkAuthorised(r)
		w.open = append(w.open, r)
	case cdr.AHUsage:
		i := slices.IndexFunc(w.open, func(open *cdr.Record) bool { return open.ID == r.InvocationID })
		if i < 0 {
			w.fail(Accounted, "a usage record of %s closes no open invocation", r.MIN)
			return
		}
		w.open = slices.Delete(w.open, i, i+1)
	}
}

func (w *Watch) openHolds(min ansi41.MIN) (count int) {
	for _, r := range w.open {
		if r.MIN == min {
			count++
		}
	}
	return count
}

func (w *Watch) checkAuthorised(r *cdr.Record) {
	for _, s := range w.mobiles {
		if s.min == r.MIN && !s.entitled {
			w.fail(Authorised, "%s has invoked Answer Hold without having the feature", s.name)
		}
	}
	for i := range w.switches {
		// A request that was on its way during a handoff may have come from a 3G system.
		at := &w.switches[i]
		if at.Generation != call.ThirdGeneration && (at.MSCID == r.AnchorMSCID || at.MSCID == r.ServingMSCID && w.calm) {
			w.fail(Authorised, "%s has invoked Answer Hold at %s, a %s system", r.MIN, at.Name, at.Generation)
		}
	}
}

func (w *Watch) noteEntitlements() {
	w.calm = w.InFlight() == 0
	for _, s := range w.mobiles {
		stored := w.Subscribers().ByMIN(s.min)
		s.entitled = stored != nil && stored.Features.Has(features.AH) || s.entitled && (w.directing || w.unordered || !w.calm || w.anchoredAway(s))
	}
}

// anchoredAway tells whether a subscriber's call is anchored where it is not
// registered. The HLR tells that MSC nothing.
func (w *Watch) anchoredAway(s *subscriber) (away bool) {
	w.Parts(func(at string, part *msc.Mobile) {
		away = away || part.MIN == s.min && part.State != "" && at != w.Handset(s.min).Registered
	})
	return away
}
