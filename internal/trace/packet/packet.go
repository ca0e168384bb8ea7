// Package packet takes captured frames down to the payloads of SCTP, TCP and
// UDP. It joins fragments, puts streams in order and drops retransmissions, all
// in bounded memory.
package packet

import (
	"encoding/binary"
	"fmt"
	"net/netip"
	"time"

	"example.com/msc-ah/internal/trace/capture"
)

// Transport is what carried a payload. Its values are IP protocol numbers.
type Transport uint8

// The transports.
const (
	TCP  Transport = 6
	UDP  Transport = 17
	SCTP Transport = 132
)

// Origin says where in a capture something was found.
type Origin struct {
	Frame               int
	Time                time.Time
	Source, Destination netip.AddrPort
}

// Payload is one whole message of a transport's user.
type Payload struct {
	Origin
	Transport Transport
	// PPID is the payload protocol identifier of SCTP.
	PPID uint32
	Data []byte
}

// Handler takes what a Stack finds. Its arguments are valid during the call only.
type Handler interface {
	// Payload takes a message.
	Payload(p *Payload)
	// Other takes a frame or a chunk that holds no message. The protocol is in lower case.
	Other(at *Origin, protocol, summary string)
	// Fault takes what would not decode, or was never completed.
	Fault(at *Origin, layer string, offset int, reason string)
	// Split returns the length of the message at the start of a TCP stream, which
	// may exceed what has come. It returns 0 if it cannot yet tell, and a negative
	// number if no known message starts so.
	Split(stream []byte) int
}

// Stack reads the frames of one capture.
type Stack struct {
	handler   Handler
	current   Payload
	datagrams table[datagramKey, datagram]
	messages  table[messageKey, fragments]
	streams   table[streamKey, stream]
	chunks    chunkLog
}

// NewStack returns a Stack that reports to h.
func NewStack(h Handler) *Stack {
	s := &Stack{handler: h}
	s.datagrams = newTable[datagramKey](maxIncomplete, fragmentLifetime, s.dropDatagram)
	s.messages = newTable[messageKey](maxIncomplete, fragmentLifetime, s.dropFragments)
	s.streams = newTable[streamKey](maxStreams, 0, s.dropStream)
	return s
}

// The link types that carry IP or SCTP.
const (
	Null         capture.LinkType = 0
	Ethernet     capture.LinkType = 1
	rawBSD       capture.LinkType = 12
	rawOpenBSD   capture.LinkType = 14
	Raw          capture.LinkType = 101
	loop         capture.LinkType = 108
	LinuxCooked  capture.LinkType = 113
	rawIPv4      capture.LinkType = 228
	rawIPv6      capture.LinkType = 229
	rawSCTP      capture.LinkType = 248
	LinuxCooked2 capture.LinkType = 276
)

// Frame reads one frame, and reports whether it knows the link type.
func (s *Stack) Frame(f *capture.Frame) bool {
	s.current.Origin = Origin{Frame: f.Number, Time: f.Time}
	s.datagrams.expire(f.Time)
	s.messages.expire(f.Time)
	switch b := f.Data; f.Link {
	case Ethernet:
		s.link("ethernet", b, 12, 14)
	case LinuxCooked:
		s.link("linux-cooked", b, 14, 16)
	case LinuxCooked2:
		s.link("linux-cooked", b, 0, 20)
	case Null, loop: // the address family differs between systems, so IP's own version decides
		if s.need("loopback", b, 4) {
			s.ip(b[4:])
		}
	case Raw, rawBSD, rawOpenBSD, rawIPv4, rawIPv6:
		s.ip(b)
	case rawSCTP:
		s.sctp(b)
	default:
		return false
	}
	return true
}

// Close reports all that is still incomplete.
func (s *Stack) Close() {
	s.datagrams.clear()
	s.messages.clear()
	s.streams.clear()
}

// link reads a header that has an EtherType, and any VLAN tags after it.
func (s *Stack) link(layer string, b []byte, typeAt, headerLen int) {
	for s.need(layer, b, headerLen) {
		switch binary.BigEndian.Uint16(b[typeAt:]) {
		case 0x8100, 0x88A8, 0x9100:
			typeAt, headerLen = headerLen+2, headerLen+4
			continue
		case 0x0800, 0x86DD:
			s.ip(b[headerLen:])
		case 0x0806:
			s.other("arp", "")
		default:
			s.other(layer, fmt.Sprintf("type 0x%X", b[typeAt:typeAt+2]))
		}
		return
	}
}

// need reports whether b holds a header, and reports a fault if not.
func (s *Stack) need(layer string, b []byte, headerLen int) bool {
	if len(b) < headerLen {
		s.faultf(layer, len(b), "the frame ends inside a header of %d octets", headerLen)
		return false
	}
	return true
}

func (s *Stack) faultf(layer string, offset int, format string, args ...any) {
	s.handler.Fault(&s.current.Origin, layer, offset, fmt.Sprintf(format, args...))
}

func (s *Stack) other(protocol, summary string) {
	s.handler.Other(&s.current.Origin, protocol, summary)
}

func (s *Stack) deliver(transport Transport, ppid uint32, data []byte) {
	s.current.Transport, s.current.PPID, s.current.Data = transport, ppid, data[:len(data):len(data)]
	s.handler.Payload(&s.current)
}

// ports completes the addresses from the start of a transport header.
func (s *Stack) ports(header []byte) {
	c := &s.current
	c.Source = netip.AddrPortFrom(c.Source.Addr(), binary.BigEndian.Uint16(header))
	c.Destination = netip.AddrPortFrom(c.Destination.Addr(), binary.BigEndian.Uint16(header[2:]))
}

// sctpOverUDP is the port of RFC 6951.
const sctpOverUDP = 9899

func (s *Stack) udp(b []byte) {
	const headerLen = 8
	if !s.need("udp", b, headerLen) {
		return
	}
	s.ports(b)
	if length := int(binary.BigEndian.Uint16(b[4:])); length >= headerLen && length < len(b) {
		b = b[:length]
	}
	if s.current.Source.Port() == sctpOverUDP || s.current.Destination.Port() == sctpOverUDP {
		s.sctp(b[headerLen:])
	} else {
		s.deliver(UDP, 0, b[headerLen:])
	}
}
