package invariant

import (
	"slices"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/sim"
	"example.com/msc-ah/msc"
)

// maxDeadlines bounds the wait for a network to come to rest.
const maxDeadlines = 500

// Finish checks the invariants that are about the future, and returns the first
// violation, or nil. With no further fault, it lets the timers run out, has each
// subscriber go back to a held party, and clears every call.
func (w *Watch) Finish() *Violation {
	if w.broken == nil {
		w.finish()
	}
	return w.broken
}

func (w *Watch) finish() {
	defer w.survive()
	w.Disarm()
	w.phase = "once the timers have run out, "
	w.rest()
	w.checkCircuits()
	w.checkReleased()
	w.phase = "on going back to a held party, "
	for _, s := range w.mobiles {
		w.reach(s)
	}
	w.phase = ""
	if err := w.Clear(); err != nil {
		w.fail(NoLeak, "%v", err)
	}
	w.phase = "once the calls are cleared, "
	w.check()
}

func (w *Watch) rest() {
	for range maxDeadlines {
		next, ok := w.Deadline()
		if !ok {
			return
		}
		w.Advance(next)
		w.check()
	}
}

func isHeld(p msc.Party) bool { return p.State == call.AHHeld || p.State == call.Held }

// checkReleased finds an outside party that has left its call, and is still held.
func (w *Watch) checkReleased() {
	w.Parts(func(at string, part *msc.Mobile) {
		for _, held := range part.Parties {
			if !isHeld(held) {
				continue
			}
			for _, name := range w.Parties() {
				if s, _ := w.Status(name); s.Number == held.Number && !s.Subscriber && s.State == call.Idle {
					w.fail(Reachable, "%s has left, and %s still holds the call", name, at)
				}
			}
		}
	})
}

// farParties returns the far parties of a subscriber, as its anchor has them.
func (w *Watch) farParties(s *subscriber) (parties []msc.Party) {
	w.Parts(func(_ string, part *msc.Mobile) {
		if part.MIN == s.min {
			parties = append(parties, part.Parties...)
		}
	})
	return parties
}

// reach has a subscriber take a held party off hold: by SEND or, where flashes are
// barred, by END and answering the recall.
func (w *Watch) reach(s *subscriber) {
	if w.Handset(s.min).Ringing {
		// A late order to ring has come after the call was answered; SEND silences it.
		w.press(s, sim.Flashes)
	}
	i := slices.IndexFunc(w.farParties(s), isHeld)
	if i < 0 {
		return
	}
	keys, how := []sim.Verb{sim.Flashes}, "SEND"
	if w.Handset(s.min).WrongKey || w.Subscribers().ByMIN(s.min).Delivery.OneTime.FlashPrivileges == ansi41.OverrideOff {
		keys, how = []sim.Verb{sim.HangsUp, sim.Answers}, "END and SEND"
	}
	w.press(s, keys...)
	if after := w.farParties(s); i < len(after) && isHeld(after[i]) {
		w.fail(Reachable, "%s presses %s, and %s stays %s", s.name, how, after[i].Number, after[i].State)
	}
}

func (w *Watch) press(s *subscriber, keys ...sim.Verb) {
	for _, key := range keys {
		if err := w.Do(sim.Action{Party: s.name, Verb: key}); err != nil {
			w.fail(Reachable, "%v", err)
		}
		w.check()
	}
	w.rest()
}
