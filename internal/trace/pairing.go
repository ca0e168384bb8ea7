package trace

import (
	"cmp"
	"encoding/binary"
	"hash/crc32"
	"hash/maphash"
	"time"

	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/sccp"
	"example.com/msc-ah/ss7/tcap"
)

const (
	// hopWindow is how long a message may take from one hop to the next.
	hopWindow = time.Second
	// repeatWindow is how long after a package of an open transaction the same bytes are a repeat.
	repeatWindow = 5 * time.Second
	// transactionLifetime is how long an idle transaction waits for its next package.
	transactionLifetime = 10 * time.Minute
	// maxInvokes is how many invokes one end of a transaction may have in hand.
	maxInvokes = 8
)

var (
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
	// seed only spreads values for comparison; no output depends on it.
	seed = maphash.MakeSeed()
)

// party is a node as one message names it: by routing label and by SCCP address.
type party struct {
	label, pointCode ss7.PointCode
	title            uint32
	ssn              ss7.SSN
}

func newParty(label ss7.PointCode, a *sccp.Address) party {
	p := party{label: label, pointCode: a.PointCode, ssn: a.SSN}
	if a.Title.Digits.Len() > 0 {
		p.title = uint32(maphash.Comparable(seed, a.Title.Digits)) | 1
	}
	return p
}

func (m *Message) parties() (sender, receiver party) {
	if m.SCCP == nil {
		return party{}, party{}
	}
	return newParty(m.OPC, &m.SCCP.Calling), newParty(m.DPC, &m.SCCP.Called)
}

// likeness is how surely two parties are one.
type likeness uint8

const (
	unlike likeness = iota
	sameNode
	sameSubsystem
)

// like allows for transfer points, which change the label and may translate the address.
func (p party) like(q party) likeness {
	same := p.title == q.title
	if p.title == 0 || q.title == 0 {
		same = cmp.Or(p.pointCode, p.label) == cmp.Or(q.pointCode, q.label) ||
			(p.pointCode == 0 || q.pointCode == 0) && p.label == q.label
	}
	switch {
	case !same && (p.pointCode == 0 || p.pointCode != q.pointCode):
		return unlike
	case p.ssn != q.ssn && p.ssn != 0 && q.ssn != 0:
		return sameNode
	}
	return sameSubsystem
}

// sighting is one appearance of a message.
type sighting struct {
	sum, hop uint32
	frame    int
	at       int64
}

func (s sighting) repeats(earlier sighting, window time.Duration) bool {
	return earlier.frame != 0 && s.sum == earlier.sum && time.Duration(s.at-earlier.at).Abs() <= window
}

// hopOf tells one stretch of a message's way from another.
func hopOf(m *Message, l link) uint32 {
	h := uint64(m.OPC)<<32 | uint64(m.DPC) ^ uint64(l.channel)<<16
	for _, end := range [...][16]byte{l.source.Addr().As16(), l.destination.Addr().As16()} {
		h = (h ^ binary.BigEndian.Uint64(end[:8])) * mixer
		h = (h ^ binary.BigEndian.Uint64(end[8:])) * mixer
	}
	return uint32((h ^ uint64(l.source.Port())<<16 ^ uint64(l.destination.Port())) * mixer >> 32)
}

const mixer = 0x9E3779B97F4A7C15

func nanoseconds(t time.Time) int64 {
	if t.IsZero() {
		return 0
	}
	return t.UnixNano()
}

func newSighting(m *Message, l link, content []byte) sighting {
	return sighting{crc32.Checksum(content, castagnoli), hopOf(m, l), m.Frame, nanoseconds(m.Time)}
}

// sightings remembers recent messages that belong to no transaction.
type sightings struct{ slots []sighting }

// otherHop returns the frame in which a message was just seen on another link, or 0.
func (s *sightings) otherHop(m *Message, l link, content []byte) int {
	if s.slots == nil {
		s.slots = make([]sighting, 4096)
	}
	now := newSighting(m, l, content)
	now.sum ^= uint32((uint64(m.From)<<32 | uint64(m.To)) * mixer >> 32)
	slot := &s.slots[now.sum%uint32(len(s.slots))]
	if now.repeats(*slot, hopWindow) && now.hop != slot.hop {
		return slot.frame
	}
	*slot = now
	return 0
}

// pair puts the package in d.m, whose bytes are given, in its transaction.
func (d *Decoder) pair(content []byte) {
	m, p, table := &d.m, d.m.TCAP, &d.transactions
	now := newSighting(m, d.link(), content)
	sender, receiver := m.parties()
	var from *end
	switch {
	case m.Returned || p.Type == tcap.Unidirectional:
		if m.RepeatOf = d.sightings.otherHop(m, d.link(), content); m.Returned && p.Type.HasOriginating() {
			if e, _ := table.find(p.Originating, receiver); e != nil {
				m.Transaction = e.transaction.serial
			}
		}
		if m.Transaction == 0 {
			m.Transaction = table.nextSerial()
		}
		m.nameInvokes()
		return
	case p.Type.IsQuery():
		from = table.query(p.Originating, sender, now)
	default:
		from = table.reply(p.Responding, receiver, now)
		if p.Type.IsConversation() && !from.indexed {
			table.index(from, p.Originating, sender)
		}
	}
	if m.Transaction = from.transaction.serial; now.repeats(from.last, repeatWindow) {
		m.RepeatOf = from.last.frame
	} else {
		from.last = now
	}
	m.nameInvokes()
	m.match(from, now)
	if !p.Type.HasOriginating() {
		table.close(from.transaction)
	}
}

func (m *Message) nameInvokes() {
	for i := range m.TCAP.Components {
		if c := &m.TCAP.Components[i]; c.Type.IsInvoke() && (c.Fault == nil || c.Code != tcap.Code{}) {
			m.Exchanges[i] = Exchange{Operation: c.Code, Known: true}
		}
	}
}

// match notes the invokes that an end sends, and finds those that it answers.
func (m *Message) match(from *end, now sighting) {
	components, to := m.TCAP.Components, from.other()
	if len(components) == 0 && !m.TCAP.Type.HasOriginating() {
		if i := to.unanswered(m.RepeatOf); i != nil {
			m.Exchanges[0] = i.answer(now, m.RepeatOf, true)
		} else if len(to.invokes) > 0 {
			m.Exchanges[0] = Exchange{Operation: to.invokes[0].operation, Known: true}
		}
	}
	for n := range components {
		switch c := &components[n]; {
		case !c.Type.IsInvoke():
			if i := to.find(c.CorrelationID, m.RepeatOf); i != nil {
				m.Exchanges[n] = i.answer(now, m.RepeatOf, c.Type != tcap.ReturnResultNotLast)
			}
		case m.RepeatOf == 0 && m.Exchanges[n].Known:
			if len(from.invokes) == maxInvokes {
				from.invokes = append(from.invokes[:0], from.invokes[1:]...)
			}
			from.invokes = append(from.invokes, invoke{id: c.InvokeID, operation: c.Code, frame: now.frame, at: now.at})
		}
	}
}

type invoke struct {
	id        tcap.ComponentID
	operation tcap.Code
	frame     int
	at        int64
	// answeredIn is the frame of the final answer, or 0.
	answeredIn int
}

// answer pairs the invoke with an answer, unless another has already settled it.
func (i *invoke) answer(now sighting, repeatOf int, final bool) Exchange {
	x := Exchange{Operation: i.operation, Known: true}
	if i.answeredIn == 0 || i.answeredIn == repeatOf {
		x.InvokeFrame, x.Latency = i.frame, time.Duration(now.at-i.at)
	}
	if final && i.answeredIn == 0 {
		i.answeredIn = now.frame
	}
	return x
}

// unanswered returns the first invoke that has no answer, but for the one now repeated.
func (e *end) unanswered(repeatOf int) *invoke {
	for n := range e.invokes {
		if i := &e.invokes[n]; i.answeredIn == 0 || i.answeredIn == repeatOf {
			return i
		}
	}
	return nil
}

// find returns the latest invoke with an ID. A Reject may have none to give.
func (e *end) find(id tcap.ComponentID, repeatOf int) *invoke {
	if !id.Present {
		return e.unanswered(repeatOf)
	}
	for n := len(e.invokes) - 1; n >= 0; n-- {
		if e.invokes[n].id == id {
			return &e.invokes[n]
		}
	}
	return nil
}
