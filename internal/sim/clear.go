package sim

import (
	"fmt"
	"strings"

	"example.com/msc-ah/call"
)

const (
	// maxDrops is how often a mobile may have to press END: once for the call,
	// and once for the recall.
	maxDrops = 2
	// maxClearingRounds bounds Clear, so that a node that never comes to rest shows
	// as a leak rather than as a hang.
	maxClearingRounds = 500
)

// Clear disarms the faults, has every party hang up, and lets the timers run out.
// It returns an error that lists whatever the nodes still hold.
func (n *Network) Clear() error {
	n.faults = nil
	for range maxClearingRounds {
		for _, p := range n.watched {
			p.drop()
			n.settle()
		}
		for range maxDrops {
			for s := range n.subscribers.All() {
				n.mobiles[s.MIN].drop()
				n.settle()
			}
		}
		next, ok := n.Deadline()
		if !ok {
			break
		}
		n.Advance(next)
	}
	return n.Leaks()
}

// Leaks returns an error that lists what the local nodes hold, and the parties that
// are not idle. It is nil for a network at rest.
func (n *Network) Leaks() error {
	var found []string
	for _, nd := range n.local {
		r := nd.engine.Resources()
		for _, held := range []struct {
			count int
			what  string
		}{
			{r.Calls, "call"}, {r.Mobiles, "mobile"}, {r.Channels, "channel"}, {r.Trunks, "trunk"},
			{r.Circuits, "handoff circuit"}, {r.TLDNs, "TLDN"}, {r.Transactions, "transaction"}, {r.Timers, "timer"},
		} {
			if held.count != 0 {
				found = append(found, fmt.Sprintf("%s holds %d %s(s)", nd.Name, held.count, held.what))
			}
		}
	}
	for _, name := range n.Parties() {
		if state := n.parties[name].status().State; state != call.Idle {
			found = append(found, fmt.Sprintf("%s is %s", name, state))
		}
	}
	if len(found) == 0 {
		return nil
	}
	return fmt.Errorf("left after clearing: %s", strings.Join(found, "; "))
}
