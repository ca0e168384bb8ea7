// Package q931 codes the layer 3 messages of DSS1: the basic call of ITU-T
// Q.931, and the hold and retrieve family and feature keys of Q.932.
package q931

import (
	"cmp"
	"fmt"
	"slices"
)

// Discriminator is the first octet of every call control message.
const Discriminator = 0x08

// CallRef is a call reference. Its zero value is the dummy reference.
type CallRef struct {
	Value uint16
	// Size is the length in octets: 1 at basic rate, 2 at primary rate.
	Size uint8
	// ToOrigin is the flag: the message goes to the side that chose the value.
	ToOrigin bool
}

// Dummy reports whether the reference is the one that names no call.
func (r CallRef) Dummy() bool { return r.Size == 0 }

// Global reports whether the reference is the one that names every call.
func (r CallRef) Global() bool { return r.Size > 0 && r.Value == 0 }

// Reply returns the reference as the other side writes it.
func (r CallRef) Reply() CallRef {
	r.ToOrigin = !r.ToOrigin && !r.Dummy()
	return r
}

func (r CallRef) String() string {
	switch {
	case r.Dummy():
		return "dummy"
	case r.Global():
		return "global"
	case r.ToOrigin:
		return fmt.Sprintf("%d, to the side that chose it", r.Value)
	}
	return fmt.Sprintf("%d, from the side that chose it", r.Value)
}

// Message is one layer 3 message.
type Message struct {
	Ref      CallRef
	Type     Type
	Elements []Element
}

// New returns a message with its elements in the ascending order of Q.931 4.5.1.
func New(ref CallRef, t Type, elements ...Element) Message {
	slices.SortStableFunc(elements, func(a, b Element) int { return cmp.Compare(a.ID, b.ID) })
	return Message{Ref: ref, Type: t, Elements: elements}
}

// Error says where and why a message, or what carries it, cannot be read.
type Error struct {
	Layer  string
	Offset int
	Reason string
}

func (e *Error) Error() string { return fmt.Sprintf("%s offset %d: %s", e.Layer, e.Offset, e.Reason) }

// Parse reads a message, whose elements then point into data. It fails only
// where the header is unreadable, so that Q.931 5.8.1 to 5.8.3.1 have the
// message ignored. Check finds what is wrong with the elements.
func Parse(data []byte) (Message, error) {
	if len(data) > 0 && data[0] != Discriminator {
		return Message{}, &Error{"Q.931", 0, fmt.Sprintf("protocol discriminator %#02x is not call control (0x08)", data[0])}
	}
	if len(data) > 1 && data[1] > 2 {
		return Message{}, &Error{"Q.931", 1, fmt.Sprintf("call reference length %#02x is not 0, 1 or 2", data[1])}
	}
	if len(data) < 2 || len(data) < 3+int(data[1]) {
		return Message{}, &Error{"Q.931", len(data), "the message ends before its type"}
	}
	m := Message{Ref: CallRef{Size: data[1]}}
	if m.Ref.Size > 0 {
		m.Ref.ToOrigin, m.Ref.Value = data[2]&0x80 != 0, uint16(data[2]&0x7F)
	}
	if m.Ref.Size > 1 {
		m.Ref.Value = m.Ref.Value<<8 | uint16(data[3])
	}
	m.Type = Type(data[2+m.Ref.Size])
	m.Elements = parseElements(data, 3+int(m.Ref.Size))
	return m, nil
}

func parseElements(data []byte, offset int) []Element {
	var elements []Element
	var locked, next uint8
	for offset < len(data) {
		e := Element{ID: ElementID(data[offset]), Codeset: next, Offset: offset}
		next = locked
		rest := data[offset+1:]
		switch {
		case e.ID.shift():
			next = uint8(e.ID) & 7
			if e.ID&nonLocking == 0 {
				locked = next
			}
		case e.ID.singleOctet():
		case len(rest) == 0 || int(rest[0]) > len(rest)-1:
			e.Data, e.cut = rest, true
		default:
			e.Data = rest[1 : 1+int(rest[0])]
		}
		elements = append(elements, e)
		offset += e.Len()
	}
	return elements
}

// Append appends the message's bytes.
func (m Message) Append(dst []byte) []byte {
	dst = append(dst, Discriminator, m.Ref.Size)
	first := len(dst)
	for i := int(m.Ref.Size) - 1; i >= 0; i-- {
		dst = append(dst, byte(m.Ref.Value>>(8*i)))
	}
	if m.Ref.ToOrigin {
		dst[first] |= 0x80
	}
	dst = append(dst, byte(m.Type))
	for _, e := range m.Elements {
		dst = append(dst, byte(e.ID))
		if !e.ID.singleOctet() && !e.cut {
			dst = append(dst, byte(len(e.Data)))
		}
		dst = append(dst, e.Data...)
	}
	return dst
}

// find returns the first element of codeset 0 with the identifier. Q.931
// 5.8.5.2 has repetitions ignored.
func (m Message) find(id ElementID) (Element, bool) {
	for _, e := range m.Elements {
		if e.ID == id && e.Codeset == 0 {
			return e, true
		}
	}
	return Element{}, false
}

// Has reports whether the message holds the element, readable or not.
func (m Message) Has(id ElementID) bool {
	_, ok := m.find(id)
	return ok
}

// read returns an element's value, or false if it is absent or unreadable.
func read[T any](m Message, id ElementID, parse func([]byte) (T, error)) (value T, ok bool) {
	e, ok := m.find(id)
	if !ok || e.cut {
		return value, false
	}
	parsed, err := parse(e.Data)
	if err != nil {
		return value, false
	}
	return parsed, true
}
