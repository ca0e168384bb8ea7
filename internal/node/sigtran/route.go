package sigtran

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"example.com/msc-ah/internal/node/asp"
	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/m3ua"
)

type routes struct {
	// heard has, for each point code, where and how it last wrote.
	heard map[ss7.PointCode]path
	// best caches the paths of the highest rank to each point code.
	best map[ss7.PointCode][]path
	// watched has the association by which each watched point code was last
	// reported reachable, or nil.
	watched map[ss7.PointCode]*association
	waiting []waiter
}

func newRoutes() routes {
	return routes{heard: map[ss7.PointCode]path{}, best: map[ss7.PointCode][]path{}, watched: map[ss7.PointCode]*association{}}
}

// path is an association, and the fields that DATA must have on it.
type path struct {
	via                       *association
	context, appearance       uint32
	hasContext, hasAppearance bool
	network                   uint8
}

type waiter struct {
	message ss7.Message
	until   time.Time
}

// rank says how good a reason there is to send by an association.
type rank uint8

const (
	unusable     rank = iota
	defaultLink       // a link that names no point codes
	claimed           // the peer's entry or its announcement names the point code
	lastHeard         // the point code last wrote here
	serverMember      // the peer has activated the routing context of the point code
	namedLink         // a link that names the point code
)

func (s *Stack) path(a *association, pc ss7.PointCode) (path, rank) {
	if a.state != asp.Active || !a.speaksFor(pc) || a.unavailable.has(pc) {
		return path{}, unusable
	}
	p, r := path{via: a, network: s.config.Network}, unusable
	if contexts := a.machine.Contexts(); len(contexts) > 0 {
		p.context, p.hasContext = contexts[0], true
	}
	heard := s.heard[pc]
	if l := a.link; l != nil {
		if l.Appearance != nil {
			p.appearance, p.hasAppearance = *l.Appearance, true
		}
		switch {
		case len(l.To) > 0:
			return p, namedLink
		case heard.via == a:
			return p, lastHeard
		}
		return p, defaultLink
	}
	if slices.Contains(a.announced, pc) {
		r = claimed
	}
	if heard.via == a {
		if !heard.hasContext || !p.hasContext || slices.Contains(a.machine.Contexts(), heard.context) {
			p = heard // unless the context in which it wrote is no longer active
		}
		r = lastHeard
	}
	for _, peer := range a.peers {
		switch {
		case !a.inForce(&peer) || !slices.Contains(peer.PointCodes, pc):
		case peer.Context != nil:
			p.context, p.hasContext = *peer.Context, true
			return p, serverMember
		default:
			r = max(r, claimed)
		}
	}
	return p, r
}

func (s *Stack) paths(pc ss7.PointCode) []path {
	paths, known := s.best[pc]
	if known {
		return paths
	}
	best := defaultLink
	for _, a := range s.associations {
		p, r := s.path(a, pc)
		if r > best {
			best, paths = r, nil
		}
		if r == best {
			paths = append(paths, p)
		}
	}
	if len(s.best) >= maxRemembered {
		clear(s.best)
	}
	s.best[pc] = paths
	return paths
}

// Watch asks for User.Reachable to be told about a point code.
func (s *Stack) Watch(pc ss7.PointCode) { s.watched[pc] = nil }

// reroute follows any change that can affect a route.
func (s *Stack) reroute() {
	clear(s.best)
	maps.DeleteFunc(s.heard, func(_ ss7.PointCode, p path) bool { return p.via.gone })
	s.waiting = slices.DeleteFunc(s.waiting, func(w waiter) bool { return s.transmit(w.message) })
	for _, pc := range slices.Sorted(maps.Keys(s.watched)) {
		if a := s.watched[pc]; a != nil {
			if a.state == asp.Active && !a.unavailable.has(pc) && len(s.paths(pc)) > 0 {
				continue
			}
			s.watched[pc] = nil
			s.user.Reachable(pc, false)
		}
		if paths := s.paths(pc); len(paths) > 0 {
			s.watched[pc] = paths[0].via
			s.user.Reachable(pc, true)
		}
	}
}

// Send sends a message, and keeps its data if it has to wait for a route.
func (s *Stack) Send(now time.Time, m ss7.Message) {
	switch {
	case s.transmit(m):
	case len(s.waiting) < maxWaiting:
		s.waiting = append(s.waiting, waiter{m, now.Add(asp.RecoveryTime)})
	default:
		s.user.Undeliverable(m)
	}
}

// Waiting counts the messages that wait for a route.
func (s *Stack) Waiting() int { return len(s.waiting) }

// transmit reports false if there is no route. Equal routes share the load by SLS.
func (s *Stack) transmit(m ss7.Message) bool {
	paths := s.paths(m.DPC)
	if len(paths) == 0 {
		return false
	}
	p := &paths[int(m.SLS)%len(paths)]
	data := m3ua.Data{
		Message: m, Network: p.network,
		Context: p.context, HasContext: p.hasContext, Appearance: p.appearance, HasAppearance: p.hasAppearance,
	}
	var err error
	if p.via.machine.Out, err = data.Append(p.via.machine.Out); err != nil {
		s.user.Problem("message too long", err.Error())
	}
	s.counts.Sent++
	return true
}

func (s *Stack) expire(now time.Time) {
	due := 0
	for due < len(s.waiting) && now.After(s.waiting[due].until) {
		due++
	}
	expired := s.waiting[:due]
	if s.waiting = s.waiting[due:]; len(s.waiting) == 0 {
		s.waiting = nil
	}
	for _, w := range expired {
		s.user.Undeliverable(w.message)
	}
}

func (s *Stack) transfer(a *association, d *m3ua.Data) {
	switch {
	case s.isLocal(d.OPC) || !a.speaksFor(d.OPC):
		s.user.Problem("point code not permitted", fmt.Sprintf("%s may not speak for %v", a.name(), d.OPC))
		return
	case !s.isLocal(d.DPC):
		s.user.Problem("not a point code of this process", fmt.Sprintf("%s sent to %v", a.name(), d.DPC))
		a.tell(m3ua.DUNA, m3ua.Numbers(m3ua.AffectedPointCode, uint32(d.DPC)))
		return
	case d.Service != ss7.SCCP && d.Service != ss7.ISUP:
		const unequipped = 1
		s.user.Problem("unknown user part", fmt.Sprintf("%s sent service indicator %d", a.name(), d.Service))
		a.tell(m3ua.DUPU, m3ua.Numbers(m3ua.AffectedPointCode, uint32(d.DPC)), m3ua.Numbers(m3ua.UserCause, unequipped<<16|uint32(d.Service)))
		return
	}
	s.counts.Received++
	p := path{via: a, context: d.Context, hasContext: d.HasContext, appearance: d.Appearance, hasAppearance: d.HasAppearance, network: d.Network}
	if restored := a.unavailable.open(span(d.OPC)); restored || s.heard[d.OPC] != p {
		if len(s.heard) >= maxRemembered {
			maps.DeleteFunc(s.heard, func(pc ss7.PointCode, _ path) bool { _, watched := s.watched[pc]; return !watched })
		}
		s.heard[d.OPC] = p
		s.reroute()
	}
	s.user.Transfer(d.Message)
}
