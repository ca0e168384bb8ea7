package packet

import (
	"encoding/binary"
	"fmt"
	"net/netip"
	"time"

	"example.com/msc-ah/ss7/m3ua"
)

const (
	flagSYN = 0x02

	// maxStreamMessage is the size of the longest message in a TCP stream.
	maxStreamMessage = 1 << 17
	// gapLifetime is how long later segments wait for a missing one.
	gapLifetime = 5 * time.Second
)

type streamKey struct{ source, destination netip.AddrPort }

// stream is one direction of a TCP connection that may carry signalling.
type stream struct {
	// next is the sequence number of the octet that follows unread.
	next   uint32
	unread []byte
	// ahead holds the segments beyond a gap, the first of which came at gapSince.
	ahead    pieces
	gapSince time.Time
	// signalling is set once the stream has shown a message. Only then is a loss a fault.
	signalling bool
	// adrift is set from a loss until a segment starts with a message again.
	adrift bool
}

func (s *Stack) tcp(b []byte) {
	if !s.need("tcp", b, 20) {
		return
	}
	s.ports(b)
	headerLen := int(b[12]>>4) * 4
	if headerLen < 20 || headerLen > len(b) {
		s.faultf("tcp", 12, "a header of %d octets does not fit a segment of %d", headerLen, len(b))
		return
	}
	key := streamKey{s.current.Source, s.current.Destination}
	sequence, data, opening := binary.BigEndian.Uint32(b[4:]), b[headerLen:], b[13]&flagSYN != 0
	old := s.streams.entries[key]
	if opening {
		if sequence++; old != nil {
			s.streams.abandon(old)
			old = nil
		}
	}
	expected := key.source.Port() == m3ua.Port || key.destination.Port() == m3ua.Port
	if !opening && (len(data) == 0 || old == nil && !expected && s.handler.Split(data) < 0) {
		s.other("tcp", "")
		return
	}
	e := s.streams.touch(key, &s.current.Origin)
	st := &e.value
	if old == nil {
		st.next, st.signalling = sequence, expected
	}
	if !s.segment(st, sequence, data) {
		s.other("tcp", "")
	}
	if st.adrift && !st.signalling {
		s.streams.remove(e)
	} else {
		s.streams.hold(e, cap(st.unread)+st.ahead.memory())
	}
}

// segment puts data in its place in the stream, and reports whether that completed a message.
func (s *Stack) segment(st *stream, sequence uint32, data []byte) (found bool) {
	if int32(sequence-st.next) <= 0 {
		found = s.advance(st, sequence, data)
	} else {
		if len(st.ahead) == 0 {
			st.gapSince = s.current.Time
		}
		st.ahead.add(piece{place: sequence, data: data})
	}
	impatient := len(st.ahead) > maxPieces || s.current.Time.Sub(st.gapSince) > gapLifetime
	return s.drain(st, impatient) || found
}

// drain reads the segments that were waiting. With skipGaps it gives up on what is missing.
func (s *Stack) drain(st *stream, skipGaps bool) (found bool) {
	for ; len(st.ahead) > 0; st.ahead = st.ahead[1:] {
		p := st.ahead[0]
		if missing := int32(p.place - st.next); missing > 0 {
			if !skipGaps {
				return found
			}
			s.lose(st, fmt.Sprintf("%d octets of the stream are missing", missing))
			st.next = p.place
		}
		found = s.advance(st, p.place, p.data) || found
	}
	st.ahead = nil
	return found
}

// advance takes a segment that starts no later than st.next, and delivers each whole message.
func (s *Stack) advance(st *stream, sequence uint32, data []byte) (found bool) {
	data = data[min(st.next-sequence, uint32(len(data))):]
	st.next += uint32(len(data))
	if len(st.unread) > 0 {
		st.unread = append(st.unread, data...)
		data = st.unread
	}
	for len(data) > 0 {
		length := s.handler.Split(data)
		if length < 0 || length > maxStreamMessage || length == 0 && len(data) > maxStreamMessage {
			s.lose(st, "the stream does not go on with a message of a known type and length")
			return found
		}
		if length == 0 || length > len(data) {
			break
		}
		s.deliver(TCP, 0, data[:length])
		data, found, st.signalling, st.adrift = data[length:], true, true, false
	}
	st.unread = append(st.unread[:0], data...)
	return found
}

func (s *Stack) lose(st *stream, reason string) {
	if st.signalling && !st.adrift {
		s.faultf("tcp", 0, "%s", reason)
	}
	st.unread, st.adrift = nil, true
}

func (s *Stack) dropStream(last *Origin, st *stream) {
	now := s.current.Origin
	s.current.Origin = *last
	if s.drain(st, true); len(st.unread) > 0 {
		s.lose(st, fmt.Sprintf("the stream ends %d octets into a message", len(st.unread)))
	}
	s.current.Origin = now
}
