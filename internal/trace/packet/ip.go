package packet

import (
	"encoding/binary"
	"fmt"
	"net/netip"
)

// IP protocol numbers besides the transports.
const (
	hopByHop       = 0
	icmp           = 1
	routing        = 43
	fragmentHeader = 44
	authentication = 51
	icmpv6         = 58
	destination    = 60
)

type datagramKey struct {
	source, destination netip.Addr
	id                  uint32
	protocol            uint8
}

type datagram struct {
	protocol uint8
	pieces   pieces
}

func (s *Stack) ip(b []byte) {
	switch {
	case !s.need("ip", b, 20):
	case b[0]>>4 == 4:
		s.ipv4(b)
	case b[0]>>4 == 6:
		s.ipv6(b)
	default:
		s.faultf("ip", 0, "version %d is neither 4 nor 6", b[0]>>4)
	}
}

func (s *Stack) ipv4(b []byte) {
	s.addresses(netip.AddrFrom4([4]byte(b[12:])), netip.AddrFrom4([4]byte(b[16:])))
	headerLen, length := int(b[0]&0x0F)*4, int(binary.BigEndian.Uint16(b[2:]))
	if length == 0 { // left for the network card to fill in
		length = len(b)
	}
	if headerLen < 20 || headerLen > min(length, len(b)) {
		s.faultf("ip", 0, "a header of %d octets does not fit a packet of %d", headerLen, min(length, len(b)))
		return
	}
	body := b[headerLen:min(length, len(b))]
	if flags := binary.BigEndian.Uint16(b[6:]); flags&0x3FFF != 0 {
		part := piece{place: uint32(flags&0x1FFF) * 8, last: flags&0x2000 == 0 && length <= len(b), data: body}
		if body = s.defragment(uint32(binary.BigEndian.Uint16(b[4:])), b[9], part); body == nil {
			return
		}
	}
	s.transport(b[9], body)
}

func (s *Stack) ipv6(b []byte) {
	const headerLen = 40
	if !s.need("ip", b, headerLen) {
		return
	}
	s.addresses(netip.AddrFrom16([16]byte(b[8:])), netip.AddrFrom16([16]byte(b[24:])))
	next, length, body := b[6], int(binary.BigEndian.Uint16(b[4:])), b[headerLen:]
	whole := length <= len(body)
	if whole && length != 0 {
		body = body[:length]
	}
	for next == hopByHop || next == routing || next == destination || next == authentication || next == fragmentHeader {
		if !s.need("ip", body, 8) {
			return
		}
		size := (int(body[1]) + 1) * 8
		switch next {
		case fragmentHeader:
			part := piece{place: uint32(binary.BigEndian.Uint16(body[2:]) &^ 7), last: body[3]&1 == 0 && whole, data: body[8:]}
			if next, body = body[0], s.defragment(binary.BigEndian.Uint32(body[4:]), body[0], part); body == nil {
				return
			}
			continue
		case authentication:
			size = (int(body[1]) + 2) * 4
		}
		if !s.need("ip", body, size) {
			return
		}
		next, body = body[0], body[size:]
	}
	s.transport(next, body)
}

func (s *Stack) addresses(source, destination netip.Addr) {
	s.current.Source, s.current.Destination = netip.AddrPortFrom(source, 0), netip.AddrPortFrom(destination, 0)
}

func (s *Stack) transport(protocol uint8, b []byte) {
	switch Transport(protocol) {
	case SCTP:
		s.sctp(b)
	case TCP:
		s.tcp(b)
	case UDP:
		s.udp(b)
	case icmp, icmpv6:
		s.other("icmp", "")
	default:
		s.other("ip", fmt.Sprintf("protocol %d", protocol))
	}
}

// defragment takes a fragment, and returns the datagram's payload once it is whole.
func (s *Stack) defragment(id uint32, protocol uint8, part piece) []byte {
	e := s.datagrams.touch(datagramKey{s.current.Source.Addr(), s.current.Destination.Addr(), id, protocol}, &s.current.Origin)
	e.value.protocol = protocol
	e.value.pieces.add(part)
	if whole := e.value.join(); whole != nil {
		s.datagrams.remove(e)
		return whole
	}
	s.other("ip", "fragment")
	if len(e.value.pieces) > maxPieces {
		s.datagrams.abandon(e)
	} else {
		s.datagrams.hold(e, e.value.pieces.memory())
	}
	return nil
}

// join returns the pieces as one, or nil while there is a hole.
func (d *datagram) join() []byte {
	end := 0
	for _, p := range d.pieces {
		if int(p.place) > end {
			return nil
		}
		end = max(end, int(p.place)+len(p.data))
	}
	if !d.pieces[len(d.pieces)-1].last {
		return nil
	}
	whole := make([]byte, end)
	for _, p := range d.pieces {
		copy(whole[p.place:], p.data)
	}
	return whole
}

func (s *Stack) dropDatagram(last *Origin, d *datagram) {
	// Only the loss of what may have been signalling is a fault.
	if t := Transport(d.protocol); t == SCTP || t == TCP || t == UDP {
		s.handler.Fault(last, "ip", 0, fmt.Sprintf("a fragment of a datagram is missing; %d came", len(d.pieces)))
	}
}
