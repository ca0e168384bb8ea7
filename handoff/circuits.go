// Package handoff keeps the path from an anchor MSC to a mobile: handoff forward,
// back and to third, the relay through tandems, intersystem paging and set-up, and
// the release and reset of circuits (TIA/EIA-41, chapters 2 and 6).
//
// Programs use it through package msc.
package handoff

import (
	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/engine"
	"example.com/msc-ah/internal/engine/dialog"
	"example.com/msc-ah/ss7"
)

const (
	// resetTries is how often ResetCircuit is sent before the circuit is taken to be idle.
	resetTries = 3
	// resetWindow is how many circuits of a group are being reset at once.
	resetWindow = 64
)

// circuitID numbers the circuits 1/0 to 1/255, then 2/0, and so on.
func circuitID(i int) ansi41.InterMSCCircuitID {
	return ansi41.InterMSCCircuitID{Group: uint8(1 + i/256), Member: uint8(i)}
}

func group(sw *engine.Switch, peer ss7.PointCode) *engine.CircuitGroup {
	g := sw.Groups[peer]
	if g == nil {
		g = &engine.CircuitGroup{Busy: map[ansi41.InterMSCCircuitID]*engine.Circuit{}}
		sw.Groups[peer] = g
	}
	return g
}

// find returns a peer's circuit, or nil if it is idle. Only that peer can name it.
func find(sw *engine.Switch, peer ss7.PointCode, id ansi41.InterMSCCircuitID) *engine.Circuit {
	if g := sw.Groups[peer]; g != nil {
		return g.Busy[id]
	}
	return nil
}

func occupy(sw *engine.Switch, peer ss7.PointCode, id ansi41.InterMSCCircuitID, m *engine.Mobile) *engine.Circuit {
	c := &engine.Circuit{Peer: peer, ID: id, Mobile: m}
	group(sw, peer).Busy[id] = c
	return c
}

// seize takes an idle circuit, or returns nil. The higher point code takes the even
// ones and the lower the odd, so that the two ends never collide.
func seize(m *engine.Mobile, peer ss7.PointCode) *engine.Circuit {
	sw, first := m.Switch, 0
	if sw.Self.PointCode < peer {
		first = 1
	}
	g, ours := group(sw, peer), (sw.CircuitLimit+1-first)/2
	for range ours {
		id := circuitID(first + 2*g.Next)
		g.Next = (g.Next + 1) % ours
		if g.Busy[id] == nil {
			return occupy(sw, peer, id, m)
		}
	}
	sw.Problem("no handoff circuit", "every circuit to "+peer.String()+" is busy")
	return nil
}

// free makes a circuit idle, and tells nobody.
func free(sw *engine.Switch, c *engine.Circuit) {
	c.Mobile = nil
	if find(sw, c.Peer, c.ID) == c {
		delete(sw.Groups[c.Peer].Busy, c.ID)
	}
}

// release sends FacilitiesRelease. If no reply comes, it resets the circuit.
func release(m *engine.Mobile, c *engine.Circuit, reason ansi41.ReleaseReason) {
	sw := m.Switch
	c.Mobile = nil
	invoke := &ansi41.FacilitiesRelease{Circuit: c.ID, ReleaseReason: reason, BillingID: ansi41.Some(m.Billing), MIN: ansi41.Some(m.MIN)}
	dialog.Invoke(sw.MAP, c.Peer, invoke, call.CTT, func(_ *ansi41.FacilitiesReleaseResult, err error) {
		if err != nil {
			reset(sw, c, resetTries, nil)
		} else {
			free(sw, c)
		}
	})
}

// reset sends ResetCircuit until the peer answers or the tries run out, then frees
// the circuit and calls done, if that is set.
func reset(sw *engine.Switch, c *engine.Circuit, tries int, done func(answered bool)) {
	c.Mobile = nil
	dialog.Invoke(sw.MAP, c.Peer, &ansi41.ResetCircuit{Circuit: c.ID}, call.RSTT, func(_ *ansi41.ResetCircuitResult, err error) {
		if dialog.TimedOut(err) && tries > 1 {
			reset(sw, c, tries-1, done)
			return
		}
		free(sw, c)
		if done != nil {
			done(err == nil)
		}
	})
}

// ResetAll resets every circuit to a peer that is idle here. It gives up when the
// peer does not answer.
func ResetAll(sw *engine.Switch, peer ss7.PointCode) {
	g := group(sw, peer)
	if g.Resetting {
		return
	}
	g.Resetting = true
	next, open := 0, 0
	var step func(answered bool)
	step = func(answered bool) {
		if open--; !answered {
			next = sw.CircuitLimit
		}
		for ; next < sw.CircuitLimit && open < resetWindow; next++ {
			if id := circuitID(next); g.Busy[id] == nil {
				open++
				reset(sw, occupy(sw, peer, id, nil), resetTries, step)
			}
		}
		g.Resetting = open > 0
	}
	open++
	step(true)
}
