package packet

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"net/netip"
	"slices"
	"time"
)

const (
	sctpHeaderLen = 12
	dataHeaderLen = 16

	chunkData            = 0
	chunkInterleavedData = 64

	flagLast      = 1
	flagFirst     = 2
	flagUnordered = 4
)

var chunkNames = [...]string{
	1: "INIT", "INIT ACK", "SACK", "HEARTBEAT", "HEARTBEAT ACK", "ABORT", "SHUTDOWN", "SHUTDOWN ACK",
	"ERROR", "COOKIE ECHO", "COOKIE ACK", "ECNE", "CWR", "SHUTDOWN COMPLETE", "AUTH",
}

// direction is one way of an association: its two ports and its verification
// tag. Addresses are no part of it, as an association may have several.
type direction uint64

type messageKey struct {
	direction direction
	// source stands in for a verification tag of 0, which only made-up captures have.
	source netip.Addr
	// order is the stream and the stream sequence number.
	order     uint32
	unordered bool
}

// fragments are those of one ordered message, or of any of a stream's unordered ones.
type fragments struct{ pieces pieces }

func (s *Stack) sctp(b []byte) {
	if !s.need("sctp", b, sctpHeaderLen+4) {
		return
	}
	s.ports(b)
	way, hasData := direction(binary.BigEndian.Uint64(b)), false
	for at := sctpHeaderLen; at+4 <= len(b); {
		length := int(binary.BigEndian.Uint16(b[at+2:]))
		switch kind := b[at]; {
		case length < 4 || kind == chunkData && length < dataHeaderLen:
			s.faultf("sctp", at+2, "a chunk of type %d has the impossible length %d", kind, length)
			return
		case at+length > len(b):
			s.faultf("sctp", at+2, "a chunk has length %d, but only %d octets were captured", length, len(b)-at)
			return
		case kind == chunkData:
			hasData = true
			s.data(way, b[at:at+length])
		case kind == chunkInterleavedData:
			hasData = true
			s.faultf("sctp", at, "I-DATA chunks (RFC 8260) are not read")
		}
		at += (length + 3) &^ 3
	}
	if kind := int(b[sctpHeaderLen]); !hasData && kind < len(chunkNames) {
		s.other("sctp", chunkNames[kind])
	} else if !hasData {
		s.other("sctp", fmt.Sprintf("chunk type %d", kind))
	}
}

func (s *Stack) data(way direction, chunk []byte) {
	flags, tsn, ppid := chunk[1], binary.BigEndian.Uint32(chunk[4:]), binary.BigEndian.Uint32(chunk[12:])
	if s.chunks.repeats(way, tsn, chunk[4:], s.current.Time) {
		s.other("sctp-retransmission", "")
		return
	}
	data := chunk[dataHeaderLen:]
	if flags&(flagFirst|flagLast) != flagFirst|flagLast {
		key := messageKey{direction: way, order: binary.BigEndian.Uint32(chunk[8:]), unordered: flags&flagUnordered != 0}
		if key.unordered {
			key.order &^= 0xFFFF
		}
		if uint32(way) == 0 {
			key.source = s.current.Source.Addr()
		}
		if data = s.reassemble(key, piece{tsn, flags&flagFirst != 0, flags&flagLast != 0, data}); data == nil {
			return
		}
	}
	s.deliver(SCTP, ppid, data)
}

// reassemble takes a fragment, and returns its message once that is whole.
func (s *Stack) reassemble(key messageKey, part piece) []byte {
	e := s.messages.touch(key, &s.current.Origin)
	whole := e.value.take(e.value.pieces.add(part))
	if whole == nil {
		s.other("sctp", "fragment")
	}
	switch count := len(e.value.pieces); {
	case count == 0:
		s.messages.remove(e)
	case count > maxPieces:
		s.messages.abandon(e)
	default:
		s.messages.hold(e, e.value.pieces.memory())
	}
	return whole
}

// take removes and joins the message that piece i belongs to, if all of it is there.
func (f *fragments) take(i int) []byte {
	list, first, last := f.pieces, i, i
	for ; !list[first].first; first-- {
		if first == 0 || list[first-1].place != list[first].place-1 || list[first-1].last {
			return nil
		}
	}
	for ; !list[last].last; last++ {
		if last == len(list)-1 || list[last+1].place != list[last].place+1 || list[last+1].first {
			return nil
		}
	}
	whole := []byte{}
	for _, p := range list[first : last+1] {
		whole = append(whole, p.data...)
	}
	f.pieces = slices.Delete(list, first, last+1)
	return whole
}

func (s *Stack) dropFragments(last *Origin, f *fragments) {
	s.handler.Fault(last, "sctp", 0, fmt.Sprintf("a fragment of a message is missing; %d came, from TSN %d to %d",
		len(f.pieces), f.pieces[0].place, f.pieces[len(f.pieces)-1].place))
}

const (
	chunkMemory = 1 << 15
	// retransmitWithin is RTO.Max of RFC 9260.
	retransmitWithin = time.Minute
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// chunkLog remembers recent DATA chunks, each in the slot that its direction and
// TSN give. Content counts as well as TSN, because tools that make captures from
// logs often give every chunk the same TSN.
type chunkLog struct {
	slots []chunkSlot
	// latest is the last time seen, and era counts the steps back in time, which
	// show where captures were joined end to end.
	latest int64
	era    uint64
}

type chunkSlot struct {
	fingerprint uint64
	at          int64
}

func (l *chunkLog) repeats(way direction, tsn uint32, content []byte, at time.Time) bool {
	if l.slots == nil {
		l.slots = make([]chunkSlot, chunkMemory)
	}
	now := at.UnixNano()
	if l.latest-now > int64(time.Second) {
		l.era++
	}
	l.latest = now
	spread := (uint64(way) + l.era) * 0x9E3779B97F4A7C15
	slot := &l.slots[(uint32(spread>>40)+tsn)%chunkMemory]
	fingerprint := spread ^ uint64(crc32.Checksum(content, castagnoli))
	repeat := slot.fingerprint == fingerprint && now-slot.at <= int64(retransmitWithin)
	*slot = chunkSlot{fingerprint, now}
	return repeat
}
