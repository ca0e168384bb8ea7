// Package m3ua reads and writes the messages of the MTP3 User Adaptation layer,
// RFC 4666.
//
// Decoding allocates nothing: the slices of a decoded Message point into the
// input.
package m3ua

import (
	"encoding/binary"
	"fmt"
	"iter"

	"example.com/msc-ah/ss7/internal/wire"
)

// Error is a decoding error: the Offset in the message, and the Reason.
type Error = wire.Error

const layer wire.Protocol = "m3ua"

// Numbers that identify M3UA in SCTP.
const (
	Port            = 2905
	PayloadProtocol = 3
)

// Sizes of a message.
const (
	HeaderLen = 8
	// MaxMessage is the size of the longest message that this package accepts.
	// The longest MTP3 transfer has about 4,100 octets.
	MaxMessage = 1 << 16
)

// Version is the only version of the protocol.
const Version = 1

// Message is a message whose parameters are known to be well framed.
type Message struct {
	Kind Kind
	// Parameters is all that follows the common header.
	Parameters []byte
}

// Length returns the size of the message that starts with header, of which it
// needs HeaderLen octets. It is what frames messages in a byte stream.
func Length(header []byte) (int, error) {
	if len(header) < HeaderLen {
		return 0, layer.Errorf(len(header), "message ends inside its %d-octet header", HeaderLen)
	}
	length := binary.BigEndian.Uint32(header[4:])
	if length < HeaderLen || length > MaxMessage {
		return 0, layer.Errorf(4, "message length %d is outside %d to %d", length, HeaderLen, MaxMessage)
	}
	return int(length), nil
}

// Decode reads the message that b holds into m. The padding of the last
// parameter may be absent, or left out of the length (RFC 4666 clause 3.1.4).
func (m *Message) Decode(b []byte) error {
	length, err := Length(b)
	if err != nil {
		return err
	}
	switch {
	case b[0] != Version:
		return layer.Errorf(0, "version %d is not %d", b[0], Version)
	case length > len(b):
		return layer.Errorf(4, "message of %d octets has only %d", length, len(b))
	case padded(length) < len(b):
		return layer.Errorf(length, "%d octets follow the end of the message", len(b)-length)
	}
	m.Kind, m.Parameters = Kind(binary.BigEndian.Uint16(b[2:])), b[HeaderLen:length:length]
	for at := HeaderLen; at < length; {
		if at+4 > length {
			return layer.Errorf(at, "message ends inside a parameter header")
		}
		size := int(binary.BigEndian.Uint16(b[at+2:]))
		if size < 4 || at+size > length {
			return layer.Errorf(at+2, "%v has length %d, with %d octets left", Tag(binary.BigEndian.Uint16(b[at:])), size, length-at)
		}
		at += padded(size)
	}
	return nil
}

func padded(n int) int { return (n + 3) &^ 3 }

// Parameter is one parameter.
type Parameter struct {
	Tag   Tag
	Value []byte
}

// All yields each parameter, with the offset of its value in the message.
func (m Message) All() iter.Seq2[int, Parameter] {
	return func(yield func(int, Parameter) bool) {
		b := m.Parameters
		for at := 0; at+4 <= len(b); {
			end := at + int(binary.BigEndian.Uint16(b[at+2:]))
			if end < at+4 || end > len(b) {
				return
			}
			if !yield(HeaderLen+at+4, Parameter{Tag(binary.BigEndian.Uint16(b[at:])), b[at+4 : end : end]}) {
				return
			}
			at = padded(end)
		}
	}
}

// Find returns the value of the first parameter with the tag.
func (m Message) Find(tag Tag) (value []byte, ok bool) {
	for _, p := range m.All() {
		if p.Tag == tag {
			return p.Value, true
		}
	}
	return nil, false
}

// Uint32s yields the numbers of a parameter that is a list of them, such as a
// routing context. It yields none if the parameter is absent.
func (m Message) Uint32s(tag Tag) iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		value, _ := m.Find(tag)
		for len(value) >= 4 && yield(binary.BigEndian.Uint32(value)) {
			value = value[4:]
		}
	}
}

// Uint32 returns the value of a parameter that is one number.
func (m Message) Uint32(tag Tag) (n uint32, ok bool) {
	value, _ := m.Find(tag)
	if len(value) != 4 {
		return 0, false
	}
	return binary.BigEndian.Uint32(value), true
}

// Numbers returns a parameter that is a number, or a list of them.
func Numbers(tag Tag, numbers ...uint32) Parameter {
	p := Parameter{Tag: tag}
	for _, n := range numbers {
		p.Value = binary.BigEndian.AppendUint32(p.Value, n)
	}
	return p
}

// Append appends a message to dst. A parameter with no value is left out. It
// fails, and leaves dst as it was, if the message would exceed MaxMessage.
func Append(dst []byte, kind Kind, parameters ...Parameter) ([]byte, error) {
	out := appendHeader(dst, kind)
	for _, p := range parameters {
		if len(p.Value) > 0 {
			out = pad(append(appendTag(out, p.Tag, len(p.Value)), p.Value...), len(p.Value))
		}
	}
	return finish(dst, out)
}

func appendHeader(dst []byte, kind Kind) []byte {
	return append(dst, Version, 0, byte(kind>>8), byte(kind), 0, 0, 0, 0)
}

func appendTag(dst []byte, tag Tag, valueLen int) []byte {
	return binary.BigEndian.AppendUint32(dst, uint32(tag)<<16|uint32(4+valueLen)&0xFFFF)
}

func pad(dst []byte, valueLen int) []byte {
	return append(dst, "\x00\x00\x00"[:padded(valueLen)-valueLen]...)
}

// finish sets the length of the message that out adds to dst.
func finish(dst, out []byte) ([]byte, error) {
	size := len(out) - len(dst)
	if size > MaxMessage {
		return dst, fmt.Errorf("m3ua: a message of %d octets exceeds the limit of %d", size, MaxMessage)
	}
	binary.BigEndian.PutUint32(out[len(dst)+4:], uint32(size))
	return out, nil
}
