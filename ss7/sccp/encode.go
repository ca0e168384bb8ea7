package sccp

import (
	"cmp"
	"errors"
	"fmt"
)

// wireType is the type as which m is written.
func (m *Message) wireType() Type {
	switch {
	case m.Type != 0:
		return m.Type
	case len(m.Data) > 0xFF:
		return LUDT
	}
	return UDT
}

// Append appends the message to dst. It fails, and leaves dst as it was, if the
// type cannot hold the data.
func (m *Message) Append(dst []byte) ([]byte, error) {
	t, limit := m.wireType(), 0xFF
	if t.long() {
		limit = MaxData
	}
	if !t.Connectionless() {
		return dst, fmt.Errorf("sccp: %v is not a connectionless message", t)
	}
	if len(m.Data) > limit {
		return dst, fmt.Errorf("sccp: %d octets of data exceed the %d that %v holds", len(m.Data), limit, t)
	}
	base, p := len(dst), t.pointers()
	dst = append(dst, byte(t), m.secondOctet(t))
	if t.extended() {
		dst = append(dst, cmp.Or(m.Hops, MaxHops))
	}
	var blank [8]byte
	dst = append(dst, blank[:p.width*p.count]...)
	p.point(dst[base:], 0)
	dst = m.Called.append(dst)
	p.point(dst[base:], 1)
	dst = m.Calling.append(dst)
	p.point(dst[base:], 2)
	dst = append(dst, byte(len(m.Data)))
	if t.long() {
		dst = append(dst, byte(len(m.Data)>>8))
	}
	dst = append(dst, m.Data...)
	if !t.extended() || !m.Segment.Present && len(m.Optional) == 0 {
		return dst, nil
	}
	if !p.point(dst[base:], 3) {
		return dst[:base], fmt.Errorf("sccp: %d octets of data put the optional part beyond its pointer's reach", len(m.Data))
	}
	out, err := m.appendOptional(dst)
	if err != nil {
		return dst[:base], err
	}
	return out, nil
}

func (m *Message) secondOctet(t Type) byte {
	switch {
	case t.Service():
		return byte(m.Cause)
	case m.ReturnOnError:
		return 0x80 | m.Class&1
	}
	return m.Class & 1
}

// point aims pointer i at the end of msg, and reports whether it reaches.
func (p pointers) point(msg []byte, i int) bool {
	at := p.start + i*p.width
	value := len(msg) - (at + p.width - 1)
	msg[at] = byte(value)
	if p.width == 2 {
		msg[at+1] = byte(value >> 8)
	}
	return value>>(8*p.width) == 0
}

func (m *Message) appendOptional(dst []byte) ([]byte, error) {
	if s := m.Segment; s.Present {
		flags := s.Remaining & 0x0F
		if s.First {
			flags |= 0x80
		}
		if s.InSequence {
			flags |= 0x40
		}
		dst = append(dst, segmentation, 4, flags, byte(s.Reference), byte(s.Reference>>8), byte(s.Reference>>16))
	}
	for rest := m.Optional; len(rest) > 0; rest = rest[2+int(rest[1]):] {
		if len(rest) < 2 || len(rest) < 2+int(rest[1]) {
			return nil, errors.New("sccp: the optional part ends inside a parameter")
		}
		if rest[0] != segmentation {
			dst = append(dst, rest[:2+int(rest[1])]...)
		}
	}
	return append(dst, endOfOptional), nil
}
