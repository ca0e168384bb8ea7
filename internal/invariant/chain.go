package invariant

import (
	"slices"
	"strings"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/msc"
	"example.com/msc-ah/ss7"
)

// part returns the part that the MSC with a point code has in a mobile's call, or nil.
func (w *Watch) part(at ss7.PointCode, min ansi41.MIN) *msc.Mobile {
	for i := range w.switches {
		if s := &w.switches[i]; s.PointCode == at {
			if j := slices.IndexFunc(s.parts, func(p msc.Mobile) bool { return p.MIN == min }); j >= 0 {
				return &s.parts[j]
			}
		}
	}
	return nil
}

// checkChain follows a mobile's handoff chain down from each MSC, over the circuits
// that both ends hold.
func (w *Watch) checkChain(s *subscriber) {
	for i := range w.switches {
		start := w.switches[i].PointCode
		at := start
		for range w.switches {
			if at = w.below(at, s.min); at == 0 {
				break
			}
			if at == start {
				w.fail(NoLoop, "the handoff chain of %s leads from %s back to itself", s.name, w.NodeName(start))
			}
		}
	}
}

// below returns the next MSC toward the serving one, or 0.
func (w *Watch) below(at ss7.PointCode, min ansi41.MIN) ss7.PointCode {
	if here := w.part(at, min); here != nil && here.Down != 0 {
		if next := w.part(here.Down, min); next != nil && next.Up == at {
			return here.Down
		}
	}
	return 0
}

// checkCircuits is for a network at rest. A loop that passes through an MSC twice
// then shows as circuits that no chain accounts for.
func (w *Watch) checkCircuits() {
	var extra []string
	for i := range w.switches {
		at := &w.switches[i]
		inChains := 0
		for _, p := range at.parts {
			if p.Up != 0 {
				inChains++
			}
			if p.Down != 0 {
				inChains++
			}
			if p.Down != 0 && p.Serving {
				w.fail(NoLoop, "%s serves %s, and still leads its chain on to %s", at.Name, p.MIN, w.NodeName(p.Down))
			}
		}
		if len(at.parts) > 0 && at.engine.Resources().Circuits > inChains {
			extra = append(extra, at.Name)
		}
	}
	if len(extra) > 0 {
		w.fail(NoLoop, "a handoff circuit that is in no chain is held at %s", strings.Join(extra, " and "))
	}
}
