package sigtran

import (
	"slices"
	"time"

	"example.com/msc-ah/internal/node/asp"
	"example.com/msc-ah/ss7/m3ua"
)

// server is the application server of a configured routing context.
type server struct {
	asp.Server
	// failed is the ASP Identifier of an active ASP lost since the last notify.
	failed m3ua.Parameter
}

func newServers(peers []Peer) map[uint32]*server {
	servers := map[uint32]*server{}
	for _, p := range peers {
		if p.Context != nil {
			servers[*p.Context] = &server{}
		}
	}
	return servers
}

// member reports whether the association is an ASP of a context's server, and up.
func (a *association) member(context uint32) bool {
	return a.state != asp.Down && slices.ContainsFunc(a.peers, func(p Peer) bool { return p.Context != nil && *p.Context == context })
}

func (a *association) serves(context uint32) bool {
	return a.member(context) && slices.Contains(a.machine.Contexts(), context)
}

// failed notes the loss of an association for the servers in which it was active.
func (s *Stack) failed(a *association) {
	for context, server := range s.servers {
		if a.serves(context) {
			server.failed = a.machine.Identifier()
		}
	}
}

// notify follows each server, and tells its state to every ASP of it that is up
// (RFC 4666 clause 4.3.4.5). That is how a standby learns that it is needed.
func (s *Stack) notify(now time.Time) {
	for context, server := range s.servers {
		state := server.Follow(now, slices.ContainsFunc(s.associations, func(a *association) bool { return a.serves(context) }))
		for _, a := range s.associations {
			if a.member(context) && a.told[context] != state {
				a.told[context] = state
				a.machine.Notify(state, server.failed, context)
			}
		}
		server.failed = m3ua.Parameter{}
	}
}

// displaceOthers makes the other ASPs inactive in each server that a has overridden.
func (s *Stack) displaceOthers(now time.Time, a *association) {
	for _, context := range a.machine.Taken {
		for _, other := range s.associations {
			if other != a && a.serves(context) && other.serves(context) {
				other.machine.Displace(now, context, a.machine.Identifier())
				s.follow(other)
			}
		}
	}
}
