// Package tracetest builds the frames and files that the decoder's tests read.
// It shares no code with the writer, and leaves every checksum 0.
package tracetest

import (
	"encoding/binary"
	"encoding/hex"
	"slices"
	"strings"
	"time"
)

// Start is the time of a capture's first frame. Each later one comes 10 ms after the last.
var Start = time.Date(2026, 1, 1, 9, 30, 0, 0, time.UTC)

// The FlashRequest from 1-1-2 to 1-1-1, and its result, in TCAP and in SCCP.
var (
	FlashTCAP  = Octets("e22a c704 00000001 e822 e920 cf0101 d102091a f217 8404 01002100 8602 0107 8805 1252551010 8904 82001234")
	ResultTCAP = Octets("e40f c704 00000001 e807 ea05 cf0101 f200")
	Flash      = UDT("c3 08 010101", "c3 08 020101", FlashTCAP)
	Result     = UDT("c3 08 020101", "c3 08 010101", ResultTCAP)
)

// Octets reads hex, with any spaces.
func Octets(s string) []byte {
	b, err := hex.DecodeString(strings.ReplaceAll(s, " ", ""))
	if err != nil {
		panic(err)
	}
	return b
}

func be16(n int) []byte { return binary.BigEndian.AppendUint16(nil, uint16(n)) }
func be32(n int) []byte { return binary.BigEndian.AppendUint32(nil, uint32(n)) }

func padded(b []byte) []byte { return slices.Concat(b, make([]byte, -len(b)&3)) }

// Element returns a BER element with a short length. The tag and the parts of the contents are in hex.
func Element(tag string, contents ...string) string {
	b := Octets(strings.Join(contents, ""))
	return tag + hex.EncodeToString(append([]byte{byte(len(b))}, b...))
}

// UDT returns an SCCP unitdata message. The addresses are in hex.
func UDT(called, calling string, data []byte) []byte {
	to, from := Octets(called), Octets(calling)
	return slices.Concat([]byte{9, 0x80, 3, byte(3 + len(to)), byte(3 + len(to) + len(from)), byte(len(to))}, to,
		[]byte{byte(len(from))}, from, []byte{byte(len(data))}, data)
}

// Parameter returns a parameter of an adaptation layer.
func Parameter(tag int, value ...[]byte) []byte {
	v := slices.Concat(value...)
	return padded(slices.Concat(be16(tag), be16(4+len(v)), v))
}

// Sigtran returns a message of an adaptation layer; kind is its class and type.
func Sigtran(kind int, body ...[]byte) []byte {
	b := slices.Concat(body...)
	return slices.Concat([]byte{1, 0}, be16(kind), be32(8+len(b)), b)
}

// M3UA returns a DATA message.
func M3UA(opc, dpc int, service byte, data []byte) []byte {
	return Sigtran(0x0101, Parameter(0x0210, be32(opc), be32(dpc), []byte{service, 2, 0, 0}, data))
}

// Data returns an SCTP DATA chunk. Flag 2 marks a message's first fragment, and 1 its last.
func Data(flags byte, tsn, ppid int, payload []byte) []byte {
	return padded(slices.Concat([]byte{0, flags}, be16(16+len(payload)), be32(tsn), be32(1<<16), be32(ppid), payload))
}

// SCTP returns a packet between two ports of that number.
func SCTP(port int, chunks ...[]byte) []byte {
	return slices.Concat(be16(port), be16(port), be32(0x1234), be32(0), slices.Concat(chunks...))
}

// TCP returns a segment to a port.
func TCP(port, sequence int, flags byte, data []byte) []byte {
	return slices.Concat(be16(40000), be16(port), be32(sequence), be32(0), []byte{0x50, flags}, make([]byte, 6), data)
}

// IPv4 returns a packet; fragment is its flags and fragment offset.
func IPv4(protocol byte, fragment int, body []byte) []byte {
	return slices.Concat([]byte{0x45, 0}, be16(20+len(body)), be16(7), be16(fragment), []byte{64, protocol}, Octets("0000 c0000201 c0000202"), body)
}

// IPv6 returns a packet.
func IPv6(next byte, body ...[]byte) []byte {
	b, host := slices.Concat(body...), Octets("20010db8 00000000 00000000 000000")
	return slices.Concat(Octets("60000000"), be16(len(b)), []byte{next, 64}, host, []byte{1}, host, []byte{2}, b)
}

// Ethernet returns a frame that holds an IPv4 packet.
func Ethernet(packet []byte) []byte {
	return slices.Concat(Octets("020000000002 020000000001 0800"), packet)
}

// Carried returns an IPv4 packet that holds one whole M3UA message.
func Carried(tsn int, m3ua []byte) []byte { return IPv4(132, 0, SCTP(2905, Data(3, tsn, 3, m3ua))) }

// Pcap returns a big-endian pcap file.
func Pcap(link int, frames ...[]byte) []byte {
	file := slices.Concat(Octets("a1b2c3d4 0002 0004 00000000 00000000 00040000"), be32(link))
	for i, frame := range frames {
		at := Start.Add(time.Duration(i) * 10 * time.Millisecond)
		file = append(file, slices.Concat(be32(int(at.Unix())), be32(at.Nanosecond()/1000), be32(len(frame)), be32(len(frame)), frame)...)
	}
	return file
}
