package sigtran

import (
	"slices"
	"time"

	"example.com/msc-ah/internal/node/asp"
	"example.com/msc-ah/ss7/m3ua"
)

// notify follows the application server of each configured routing context, and
// tells its state to every ASP of it that is up (RFC 4666 clause 4.3.4.5). That
// is how a standby learns that it is needed.
func (s *Stack) notify(now time.Time) {
	for context, server := range s.servers {
		members := slices.DeleteFunc(slices.Clone(s.associations), func(a *association) bool {
			return a.state == asp.Down || !slices.ContainsFunc(a.peers, func(p Peer) bool { return p.Context != nil && *p.Context == context })
		})
		state := server.Follow(now, slices.ContainsFunc(members, func(a *association) bool {
			return slices.Contains(a.machine.Contexts(), context)
		}))
		for _, a := range members {
			if a.told[context] != state {
				a.told[context] = state
				a.machine.Send(m3ua.NTFY, m3ua.Numbers(m3ua.Status, uint32(state)), m3ua.Numbers(m3ua.RoutingContext, context))
			}
		}
	}
}

func newServers(peers []Peer) map[uint32]*asp.Server {
	servers := map[uint32]*asp.Server{}
	for _, p := range peers {
		if p.Context != nil {
			servers[*p.Context] = &asp.Server{}
		}
	}
	return servers
}
