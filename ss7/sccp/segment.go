package sccp

import (
	"container/list"
	"fmt"
	"time"

	"example.com/msc-ah/ss7"
)

// MaxNarrowband is the size of the longest message that crosses an ANSI MTP2
// link: a signalling information field of 272 octets, less the routing label.
const MaxNarrowband = 265

const maxSegments = 16

// Split encodes m as XUDT segments that each fit a narrowband link. The
// reference must differ from that of any other message being sent in segments.
func (m *Message) Split(reference uint32) ([][]byte, error) {
	part := *m
	part.Type, part.Class, part.Data = XUDT, 1, nil
	part.Segment = Segment{Present: true, First: true, InSequence: m.Class == 1, Reference: reference}
	empty, err := part.Append(nil)
	if err != nil {
		return nil, err
	}
	room := MaxNarrowband - len(empty)
	if room <= 0 || len(m.Data) > room*maxSegments {
		return nil, fmt.Errorf("sccp: %d octets of data do not fit %d segments", len(m.Data), maxSegments)
	}
	// Equal shares keep the first segment the longest, as receivers expect.
	segments := make([][]byte, max(1, (len(m.Data)+room-1)/room))
	share, rest := (len(m.Data)+len(segments)-1)/len(segments), m.Data
	for i := range segments {
		n := min(share, len(rest))
		part.Data, rest = rest[:n], rest[n:]
		part.Segment.Remaining = uint8(len(segments) - 1 - i)
		if segments[i], err = part.Append(nil); err != nil {
			return nil, err
		}
		part.Segment.First, part.ReturnOnError = false, false
	}
	return segments, nil
}

// Limits of a Reassembler.
const (
	// MaxPending is the number of messages that can wait for segments at once.
	MaxPending = 1024
	// ReassemblyTime is how long a message waits for its segments.
	ReassemblyTime = 10 * time.Second
)

// Reassembler joins segments. The zero value is ready to use.
type Reassembler struct {
	pending   map[segmentKey]*list.Element
	byAge     list.List
	abandoned int
}

type segmentKey struct {
	opc, dpc  ss7.PointCode
	calling   Address
	reference uint32
}

type partial struct {
	key           segmentKey
	deadline      time.Time
	remaining     uint8
	returnOnError bool
	data          []byte
}

// Add takes a message that went from opc to dpc, and reports whether m is now
// whole. The last segment becomes the whole message, with data of its own. A
// message that is not a segment, or is a returned one, is whole as it is.
func (r *Reassembler) Add(now time.Time, opc, dpc ss7.PointCode, m *Message) (whole bool, err error) {
	s := m.Segment
	if !s.Present || m.Type.Service() {
		return true, nil
	}
	r.Expire(now)
	key := segmentKey{opc, dpc, m.Calling, s.Reference}
	if s.First {
		r.start(key, now, m)
	}
	entry := r.pending[key]
	if entry == nil {
		return false, fmt.Errorf("sccp: segment of message %06X came without its first segment", s.Reference)
	}
	p := entry.Value.(*partial)
	switch {
	case s.Remaining != p.remaining:
		r.remove(entry)
		return false, fmt.Errorf("sccp: segment of message %06X is out of order: it says that %d remain, not %d", s.Reference, s.Remaining, p.remaining)
	case len(p.data)+len(m.Data) > MaxData:
		r.remove(entry)
		return false, fmt.Errorf("sccp: segments of message %06X exceed %d octets", s.Reference, MaxData)
	}
	p.data = append(p.data, m.Data...)
	if p.remaining > 0 {
		p.remaining--
		return false, nil
	}
	r.remove(entry)
	m.Data, m.ReturnOnError, m.Segment, m.Class = p.data, p.returnOnError, Segment{}, 0
	if s.InSequence {
		m.Class = 1
	}
	return true, nil
}

func (r *Reassembler) start(key segmentKey, now time.Time, m *Message) {
	if r.pending == nil {
		r.pending = map[segmentKey]*list.Element{}
	}
	if old := r.pending[key]; old != nil {
		r.abandon(old)
	}
	if len(r.pending) == MaxPending {
		r.abandon(r.byAge.Front())
	}
	r.pending[key] = r.byAge.PushBack(&partial{
		key: key, deadline: now.Add(ReassemblyTime), remaining: m.Segment.Remaining, returnOnError: m.ReturnOnError,
	})
}

// Expire abandons the messages that have waited longer than ReassemblyTime.
func (r *Reassembler) Expire(now time.Time) {
	for e := r.byAge.Front(); e != nil && now.After(e.Value.(*partial).deadline); e = r.byAge.Front() {
		r.abandon(e)
	}
}

// Pending counts the messages that wait for segments.
func (r *Reassembler) Pending() int { return len(r.pending) }

// Abandoned counts the messages given up with no error from Add: for age, for
// room, or because their reference was used again.
func (r *Reassembler) Abandoned() int { return r.abandoned }

func (r *Reassembler) abandon(e *list.Element) {
	r.abandoned++
	r.remove(e)
}

func (r *Reassembler) remove(e *list.Element) {
	delete(r.pending, r.byAge.Remove(e).(*partial).key)
}
