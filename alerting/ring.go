package alerting

import (
	"slices"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/flashreq"
	"example.com/msc-ah/handoff"
	"example.com/msc-ah/internal/engine"
	"example.com/msc-ah/ss7/isup"
)

// ring alerts the mobile, and first finds it if there is no path to it. It calls
// done with 0 once the mobile rings, or else with why it does not.
func ring(s *engine.Session, display call.Display, done func(isup.Cause)) {
	sw, m := s.Switch, s.Mobile
	switch {
	case m.OnAir || m.Down != nil:
		sw.Did(task, "1-11")
		handoff.Tell(m, call.Order{Kind: call.Alert, Display: display})
		done(0)
	case s.Serving.PointCode != sw.Self.PointCode && s.Serving.PointCode != 0:
		// It pressed END at another MSC, so is looked for there first.
		ringAt(s, []engine.Peer{s.Serving}, display, func(cause isup.Cause) {
			if cause == 0 {
				done(0)
				return
			}
			s.Serving = sw.Self
			ring(s, display, done)
		})
	case !m.Reserve(): // 1-1-1
		done(isup.NoCircuit)
	default:
		sw.Did(task, "1-1-1-1", "1-1-1-2")
		page(s, display, done)
	}
}

// page is task 3.3.3: a page here, then at the neighbouring MSCs.
func page(s *engine.Session, display call.Display, done func(isup.Cause)) {
	sw, m := s.Switch, s.Mobile
	wait := m.Ask(call.Order{Kind: call.Page}, call.PageTimer, func(heard bool, _ uint32) {
		if m.StopPending(); !heard {
			m.FreeChannel(call.Order{})
			ringAt(s, slices.DeleteFunc(slices.Clone(sw.Peers), func(p engine.Peer) bool { return p.NoPaging }), display, done)
			return
		}
		sw.Did(task, "1-1-1-3-1")
		s.Serving = sw.Self
		m.Assign()
		flashreq.FetchKey(s, ansi41.SystemAccessPageResponse)
		ring(s, display, done)
	})
	m.Pending = &engine.Pending{Stop: wait.Cancel}
}

// ringAt is step 1-1-1-4.
func ringAt(s *engine.Session, borders []engine.Peer, display call.Display, done func(isup.Cause)) {
	if len(borders) == 0 {
		done(isup.SubscriberAbsent)
		return
	}
	handoff.Page(s.Mobile, borders, display, func(at engine.Peer, found bool) {
		if !found {
			done(isup.SubscriberAbsent)
			return
		}
		s.Switch.Did(task, "1-1-1-4-1")
		handoff.Setup(s.Mobile, at, display, func(ok bool) {
			if !ok {
				done(isup.SubscriberAbsent)
				return
			}
			s.Switch.Did(task, "1-1-1-4-2")
			done(0)
		})
	})
}
