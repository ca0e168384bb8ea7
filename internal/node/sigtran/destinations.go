package sigtran

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/m3ua"
)

const pointCodeBits = 24

// span is an Affected Point Code value: a point code, after an octet that counts
// the low bits to ignore (RFC 4666 clause 3.4.1).
type span uint32

func (s span) mask() uint32             { return min(uint32(s)>>pointCodeBits, pointCodeBits) }
func (s span) pointCode() ss7.PointCode { return ss7.PointCode(s & (1<<pointCodeBits - 1)) }

func (s span) covers(other span) bool {
	return s.mask() >= other.mask() && (s.pointCode()^other.pointCode())>>s.mask() == 0
}

// closures holds the destinations that a peer has declared unavailable.
type closures []span

func (c closures) has(pc ss7.PointCode) bool {
	return slices.ContainsFunc(c, func(s span) bool { return s.covers(span(pc)) })
}

// close adds a span. No span of the list covers another.
func (c *closures) close(added span) {
	if slices.ContainsFunc(*c, func(s span) bool { return s.covers(added) }) {
		return
	}
	if *c = slices.DeleteFunc(*c, added.covers); len(*c) < maxRemembered {
		*c = append(*c, added)
	}
}

// open takes a span out, and reports whether any of it was closed. The rest of
// a wider span stays closed, as one span for each bit that tells them apart.
func (c *closures) open(available span) bool {
	before := len(*c)
	if *c = slices.DeleteFunc(*c, available.covers); len(*c) < before {
		return true
	}
	i := slices.IndexFunc(*c, func(s span) bool { return s.covers(available) })
	if i < 0 {
		return false
	}
	wider := (*c)[i]
	*c = slices.Delete(*c, i, i+1)
	for bit := available.mask(); bit < wider.mask() && len(*c) < maxRemembered; bit++ {
		*c = append(*c, span(bit<<pointCodeBits|uint32(available.pointCode())^1<<bit))
	}
	return true
}

// sendManagement sends a message about destinations, in a network appearance if one is given.
func (a *association) sendManagement(kind m3ua.Kind, appearance *uint32, parameters ...m3ua.Parameter) {
	var network m3ua.Parameter
	if appearance != nil {
		network = m3ua.Numbers(m3ua.NetworkAppearance, *appearance)
	}
	a.machine.Send(kind, slices.Insert(parameters, 0, network, m3ua.Numbers(m3ua.RoutingContext, a.machine.Contexts()...))...)
}

// appearanceOf returns the network appearance that a message names, or nil.
func appearanceOf(m m3ua.Message) *uint32 {
	if appearance, named := m.Uint32(m3ua.NetworkAppearance); named {
		return &appearance
	}
	return nil
}

// tell answers DATA with the state of its destination. Only a server does: on a
// link the peer is the gateway.
func (a *association) tell(kind m3ua.Kind, parameters ...m3ua.Parameter) {
	if a.link == nil {
		a.sendManagement(kind, appearanceOf(a.machine.Message), parameters...)
	}
}

// manage follows RFC 4666 clause 4.5.
func (s *Stack) manage(now time.Time, a *association, m m3ua.Message) {
	appearance := appearanceOf(m)
	if a.link != nil && a.link.Appearance != nil && appearance != nil && *appearance != *a.link.Appearance {
		return // the point codes are those of another network
	}
	var affected []span
	for value := range m.Uint32s(m3ua.AffectedPointCode) {
		if len(affected) < maxRemembered {
			affected = append(affected, span(value))
		}
	}
	level, hasLevel := m.Uint32(m3ua.CongestionIndications)
	switch {
	case m.Kind == m3ua.DAUD:
		s.answerAudit(a, appearance, affected)
	case m.Kind == m3ua.DUNA:
		for _, value := range affected {
			a.unavailable.close(value)
		}
		a.auditAt = now.Add(auditTime)
		s.reroute()
	case m.Kind == m3ua.DAVA, m.Kind == m3ua.DRST:
		for _, value := range affected {
			a.unavailable.open(value)
		}
		s.reroute()
	case m.Kind == m3ua.SCON && hasLevel && uint8(level) == 0: // part of the answer to an audit (clause 5.4.1)
	default:
		s.user.Problem(m.Kind.String()+" from peer", fmt.Sprintf("%s, about %v", a.name(), affected[0].pointCode()))
	}
}

// audit asks after the closed destinations. A mask in DAUD burdens a gateway
// (clause 3.4.3), so of a wider span it names only the point codes in use.
func (s *Stack) audit(a *association) {
	wanted := map[uint32]bool{}
	for pc := range s.watched {
		wanted[uint32(pc)] = true
	}
	for _, w := range s.waiting {
		wanted[uint32(w.message.DPC)] = true
	}
	maps.DeleteFunc(wanted, func(pc uint32, _ bool) bool { return !a.unavailable.has(ss7.PointCode(pc)) })
	for _, closed := range a.unavailable {
		if closed.mask() == 0 {
			wanted[uint32(closed)] = true
		}
	}
	var appearance *uint32
	if a.link != nil {
		appearance = a.link.Appearance
	}
	for some := range slices.Chunk(slices.Sorted(maps.Keys(wanted)), maxRemembered) {
		a.sendManagement(m3ua.DAUD, appearance, m3ua.Numbers(m3ua.AffectedPointCode, some...))
	}
}

// answerAudit says that the local point codes are available, and no others.
func (s *Stack) answerAudit(a *association, appearance *uint32, asked []span) {
	var available, unavailable []uint32
	for _, pc := range s.config.Local {
		if closures(asked).has(pc) {
			available = append(available, uint32(pc))
		}
	}
	for _, value := range asked {
		if !slices.ContainsFunc(s.config.Local, closures{value}.has) {
			unavailable = append(unavailable, uint32(value))
		}
	}
	if len(available) > 0 {
		a.sendManagement(m3ua.DAVA, appearance, m3ua.Numbers(m3ua.AffectedPointCode, available...))
	}
	if len(unavailable) > 0 {
		a.sendManagement(m3ua.DUNA, appearance, m3ua.Numbers(m3ua.AffectedPointCode, unavailable...))
	}
}
