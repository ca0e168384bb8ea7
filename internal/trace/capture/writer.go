// Package capture reads and writes capture files.
package capture

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"net/netip"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/m3ua"
)

// maxPayload is what fits one IP packet after the SCTP headers and padding.
const maxPayload = 65484

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// Address returns the IP address that stands for a point code in a capture:
// 127.1.1.3 for 1-1-3.
func Address(pc ss7.PointCode) netip.Addr {
	return netip.AddrFrom4([4]byte{127, byte(pc >> 16), byte(pc >> 8), byte(pc)})
}

// Writer writes a pcap file of Ethernet frames, with valid checksums. The same
// calls give the same bytes. It keeps its first error, which Flush returns, and
// writes nothing after it. It is not safe for concurrent use.
type Writer struct {
	out     *bufio.Writer
	file    *pcapgo.Writer
	flows   map[[2]netip.AddrPort]*flow
	frames  int
	message []byte
	segment []byte
	frame   []byte
	err     error
}

// flow is one direction of an SCTP association.
type flow struct {
	tag, tsn  uint32
	sequences map[uint16]uint16
}

// NewWriter starts a file. Call Flush to finish it.
func NewWriter(out io.Writer) *Writer {
	w := &Writer{out: bufio.NewWriterSize(out, 64<<10), flows: map[[2]netip.AddrPort]*flow{}}
	w.file = pcapgo.NewWriter(w.out)
	w.err = w.file.WriteFileHeader(MaxFrame, layers.LinkTypeEthernet)
	return w
}

// Flush writes what is buffered, and returns the first error so far.
func (w *Writer) Flush() error {
	if err := w.out.Flush(); w.err == nil {
		w.err = err
	}
	return w.err
}

// SS7 writes a message as M3UA DATA between the addresses of its point codes.
func (w *Writer) SS7(at time.Time, m ss7.Message) {
	var err error
	if w.message, err = m3ua.AppendData(w.message[:0], m); err != nil {
		w.fail(err)
		return
	}
	from, to := netip.AddrPortFrom(Address(m.OPC), m3ua.Port), netip.AddrPortFrom(Address(m.DPC), m3ua.Port)
	w.SCTP(at, from, to, 1, m3ua.PayloadProtocol, w.message) // stream 0 is for management
}

// SCTP writes a payload as one DATA chunk, with the next TSN of its direction.
func (w *Writer) SCTP(at time.Time, from, to netip.AddrPort, stream uint16, ppid uint32, payload []byte) {
	f := w.flow(from, to)
	b := appendPorts(w.segment[:0], from, to)
	b = binary.BigEndian.AppendUint32(b, f.tag)
	b = append(b, 0, 0, 0, 0, 0, 3) // the checksum; DATA, first and last fragment
	b = binary.BigEndian.AppendUint16(b, uint16(16+len(payload)))
	b = binary.BigEndian.AppendUint32(b, f.tsn)
	b = binary.BigEndian.AppendUint16(b, stream)
	b = binary.BigEndian.AppendUint16(b, f.sequences[stream])
	b = binary.BigEndian.AppendUint32(b, ppid)
	b = append(append(b, payload...), make([]byte, -len(payload)&3)...)
	binary.LittleEndian.PutUint32(b[8:], crc32.Checksum(b, castagnoli))
	f.tsn++
	f.sequences[stream]++
	w.segment = b
	w.write(at, from.Addr(), to.Addr(), layers.IPProtocolSCTP, len(payload))
}

func (w *Writer) flow(from, to netip.AddrPort) *flow {
	key := [2]netip.AddrPort{from, to}
	f := w.flows[key]
	if f == nil {
		// Wireshark tells associations apart by ports and tags alone, so each needs its own.
		tag := crc32.Checksum([]byte(from.String()+">"+to.String()), castagnoli)
		f = &flow{tag: max(tag, 1), tsn: 1, sequences: map[uint16]uint16{}}
		w.flows[key] = f
	}
	return f
}

// UDP writes a datagram.
func (w *Writer) UDP(at time.Time, from, to netip.AddrPort, payload []byte) {
	length := 8 + len(payload)
	b := binary.BigEndian.AppendUint16(appendPorts(w.segment[:0], from, to), uint16(length))
	b = append(append(b, 0, 0), payload...)
	pseudo := uint32(layers.IPProtocolUDP) + uint32(length)
	sum := gopacket.FoldChecksum(gopacket.ComputeChecksum(b, gopacket.ComputeChecksum(appendAddresses(nil, from.Addr(), to.Addr()), pseudo)))
	if sum == 0 {
		sum = 0xFFFF // zero would mean "no checksum"
	}
	binary.BigEndian.PutUint16(b[6:], sum)
	w.segment = b
	w.write(at, from.Addr(), to.Addr(), layers.IPProtocolUDP, len(payload))
}

// write puts w.segment in an IP packet and a frame.
func (w *Writer) write(at time.Time, from, to netip.Addr, protocol layers.IPProtocol, payloadLen int) {
	switch {
	case !from.IsValid() || !to.IsValid():
		w.fail(fmt.Errorf("cannot address a packet from %v to %v", from, to))
	case payloadLen > maxPayload:
		w.fail(fmt.Errorf("a payload of %d octets exceeds the limit of %d", payloadLen, maxPayload))
	case at.Unix() < 0 || at.Unix() > math.MaxUint32:
		w.fail(fmt.Errorf("a pcap file cannot hold the time %v", at))
	}
	if w.err != nil {
		return
	}
	w.frames++
	b := appendMAC(appendMAC(w.frame[:0], to), from)
	if bothIPv4(from, to) {
		b = binary.BigEndian.AppendUint16(append(b, 0x08, 0x00, 0x45, 0), uint16(20+len(w.segment)))
		b = binary.BigEndian.AppendUint16(b, uint16(w.frames))
		b = appendAddresses(append(b, 0x40, 0, 64, byte(protocol), 0, 0), from, to)
		binary.BigEndian.PutUint16(b[24:], gopacket.FoldChecksum(gopacket.ComputeChecksum(b[14:], 0)))
	} else {
		b = binary.BigEndian.AppendUint16(append(b, 0x86, 0xDD, 0x60, 0, 0, 0), uint16(len(w.segment)))
		b = appendAddresses(append(b, byte(protocol), 64), from, to)
	}
	w.frame = append(b, w.segment...)
	w.err = w.file.WritePacket(gopacket.CaptureInfo{Timestamp: at, CaptureLength: len(w.frame), Length: len(w.frame)}, w.frame)
}

func (w *Writer) fail(err error) {
	if w.err == nil {
		w.err = fmt.Errorf("capture frame %d: %w", w.frames+1, err)
	}
}

func bothIPv4(from, to netip.Addr) bool { return from.Unmap().Is4() && to.Unmap().Is4() }

func appendAddresses(dst []byte, from, to netip.Addr) []byte {
	a, b, skip := from.As16(), to.As16(), 0
	if bothIPv4(from, to) {
		skip = 12
	}
	return append(append(dst, a[skip:]...), b[skip:]...)
}

// appendMAC appends a locally administered address that ends as the IP address does.
func appendMAC(dst []byte, ip netip.Addr) []byte {
	a := ip.As16()
	return append(append(dst, 0x02, 0), a[12:]...)
}

func appendPorts(dst []byte, from, to netip.AddrPort) []byte {
	return binary.BigEndian.AppendUint16(binary.BigEndian.AppendUint16(dst, from.Port()), to.Port())
}
