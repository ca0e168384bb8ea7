package msc

import (
	"maps"
	"slices"

	"example.com/msc-ah/cdr"
	"example.com/msc-ah/handoff"
	"example.com/msc-ah/ss7"
)

// reset resets the idle trunks to a node and, if it is an MSC, the idle circuits.
func (m *MSC) reset(peer ss7.PointCode) {
	if peer == m.sw.HLR || peer == m.sw.Self.PointCode {
		return
	}
	m.trunks.Reset(peer)
	if _, isMSC := m.sw.PeerAt(peer); isMSC {
		handoff.ResetAll(m.sw, peer)
	}
}

// shutdown ends every call, and makes every record within the step.
func (m *MSC) shutdown() {
	sw := m.sw
	m.closed = true
	mobiles := slices.Sorted(maps.Keys(sw.Mobiles))
	for _, min := range mobiles {
		if s := sw.Mobiles[min].Session; s != nil {
			for len(s.Legs) > 0 {
				s.Legs[0].EndHold(cdr.Shutdown)
				s.Legs[0].Detach()
			}
		}
	}
	for _, c := range sw.Calls() {
		c.Shutdown()
	}
	for _, min := range mobiles {
		handoff.End(sw.Mobiles[min])
	}
	m.trunks.Abandon()
}
