package isup

import "example.com/msc-ah/ss7/internal/wire"

const headerLen = 3

// Parameter is one parameter in its place.
type Parameter struct {
	Code Code
	// Offset is the place of Value in the message.
	Offset   int
	Value    []byte
	Optional bool
}

// Walk calls visit for each parameter of an ANSI or ITU message, mandatory ones
// first. It stops at the first fault.
func Walk(b []byte, itu bool, visit func(Parameter)) error {
	if len(b) < headerLen {
		return layer.Errorf(len(b), "message ends before its type")
	}
	f, at := Type(b[2]).format(itu), headerLen
	for _, code := range f.fixed {
		end := at + code.fixedLength()
		if end > len(b) {
			return layer.Errorf(at, "%s ends inside %v", f.name, code)
		}
		visit(Parameter{Code: code, Offset: at, Value: b[at:end:end]})
		at = end
	}
	parts := at + f.pointers()
	if parts > len(b) {
		return layer.Errorf(len(b), "%s ends inside its pointers", f.name)
	}
	for _, code := range f.variable {
		target := at + int(b[at])
		if target < parts || target >= len(b) {
			return layer.Errorf(at, "pointer to %v (0x%02X) leads outside the variable part", code, b[at])
		}
		end := target + 1 + int(b[target])
		if end > len(b) {
			return layer.Errorf(target, "%v of %d octets has only %d left in the message", code, b[target], len(b)-target-1)
		}
		visit(Parameter{Code: code, Offset: target + 1, Value: b[target+1 : end : end]})
		at++
	}
	if !f.optional || b[at] == 0 {
		return nil
	}
	return walkOptional(b, at, visit)
}

func walkOptional(b []byte, pointer int, visit func(Parameter)) error {
	at := pointer + int(b[pointer])
	if at >= len(b) {
		return layer.Errorf(pointer, "pointer to the optional part (0x%02X) leads past the end of the message", b[pointer])
	}
	for Code(b[at]) != codeEnd {
		if at+2 > len(b) || at+2+int(b[at+1]) > len(b) {
			return layer.Errorf(at, "message ends inside %v", Code(b[at]))
		}
		end := at + 2 + int(b[at+1])
		visit(Parameter{Code: Code(b[at]), Offset: at + 2, Value: b[at+2 : end : end], Optional: true})
		if at = end; at == len(b) {
			return layer.Errorf(at, "optional part has no closing octet")
		}
	}
	return nil
}

// Decode reads an ANSI message into m. A type that no standard defines is no
// error, as the receiver must answer it: see Type.Known.
func (m *Message) Decode(b []byte) error { return m.decode(b, false) }

// DecodeITU reads an ITU message into m.
func (m *Message) DecodeITU(b []byte) error { return m.decode(b, true) }

func (m *Message) decode(b []byte, itu bool) error {
	*m = Message{}
	if len(b) >= headerLen {
		m.CIC, m.Type = CIC(number16(b))&MaxCIC, Type(b[2])
	}
	if itu {
		m.CIC &= 0x0FFF
	}
	if !formats[m.Type].fields {
		m.Body = b[min(headerLen, len(b)):]
		return Walk(b, itu, func(Parameter) {})
	}
	var fault error
	var seen [256 / 64]uint64
	start, index := 0, 0
	err := Walk(b, itu, func(p Parameter) {
		repeated := seen[p.Code/64]>>(p.Code%64)&1 != 0
		seen[p.Code/64] |= 1 << (p.Code % 64)
		if !p.Optional {
			if !m.takeMandatory(p.Code, p.Value) && fault == nil {
				fault = layer.Errorf(p.Offset, "%v cannot have %d octets", p.Code, len(p.Value))
			}
			return
		}
		if index == 0 {
			start = p.Offset - 2
		}
		end := p.Offset + len(p.Value)
		m.Optional = b[start:end:end]
		if !repeated && index < 64 && m.take(p.Code, p.Value) {
			m.taken |= 1 << index
		}
		index++
	})
	if fault != nil {
		return fault
	}
	return err
}

func number16(b []byte) uint16 { return uint16(b[0]) | uint16(b[1])<<8 }

// takeMandatory puts a mandatory parameter in its field, and reports whether it
// was well formed.
func (m *Message) takeMandatory(code Code, v []byte) bool {
	switch code {
	case codeConnection:
		m.Connection = v[0]
	case codeForward:
		m.Forward = ForwardIndicators(number16(v))
	case codeCategory:
		m.Category = Category(v[0])
	case codeMedium:
		m.Medium = v[0]
	case codeBackward:
		m.Backward = BackwardIndicators(number16(v))
	case codeEvent:
		m.Event, m.EventRestricted = Event(v[0]&0x7F), v[0]&0x80 != 0
	case codeCalled:
		return m.Called.decode(v)
	case codeCause:
		return m.takeCause(v)
	case codeRange:
		if len(v) > 0 {
			m.Range = v[0]
		}
		if len(v) > 1 {
			m.Status = v[1:]
		}
		return len(v) > 0
	default:
		return m.take(code, v)
	}
	return true
}

// take puts a parameter that may be optional in its field, and reports whether
// the field now stands for it.
func (m *Message) take(code Code, v []byte) bool {
	if len(v) == 0 {
		return false
	}
	if n := m.number(code); n != nil {
		return n.decode(v) && *n != Number{}
	}
	switch {
	case code == codeBearer && len(v) >= 2:
		m.Bearer = v
		return true
	case code == codeBackward && len(v) == 2:
		m.Backward = BackwardIndicators(number16(v))
		return m.Backward != 0
	case code == codeCause:
		return len(v) >= 2 && v[0]&0x80 != 0 && v[1]&0x7F != 0 && m.takeCause(v)
	case code == codeHops && len(v) == 1:
		m.Hops, m.HasHops = v[0]&0x1F, true
		return true
	case code == codeRedirection && len(v) <= 2:
		return m.Redirection.decode(v)
	case code == codeName && len(v) <= 1+maxName:
		m.Name = Name{Type: v[0] >> 5, Unavailable: v[0]&0x10 != 0, Presentation: Presentation(v[0] & 3)}
		m.Name.length = uint8(copy(m.Name.text[:], v[1:]))
		return m.Name != Name{}
	case (code == codeNotification || code == codeGenericNotification) && len(v) == 1 && m.Notification == 0:
		m.Notification = Notification(v[0] & 0x7F)
		return m.Notification != 0
	}
	return false
}

// number returns the field of an optional number, or nil.
func (m *Message) number(code Code) *Number {
	switch code {
	case codeCalling:
		return &m.Calling
	case codeRedirecting:
		return &m.Redirecting
	case codeOriginalCalled:
		return &m.OriginalCalled
	case codeRedirectedTo:
		return &m.RedirectedTo
	}
	return nil
}

func (m *Message) takeCause(v []byte) bool {
	value := 1
	if len(v) > 0 && v[0]&0x80 == 0 {
		value = 2 // a recommendation octet stands between
	}
	if len(v) <= value {
		return false
	}
	m.Location, m.CauseCoding, m.Cause = Location(v[0]&0x0F), v[0]>>5&3, Cause(v[value]&0x7F)
	if len(v) > value+1 {
		m.Diagnostic = v[value+1:]
	}
	return true
}

func (r *Redirection) decode(v []byte) bool {
	// The first edition had no second octet, and knew of one redirection only.
	*r = Redirection{Indicator: v[0] & 7, OriginalReason: Reason(v[0] >> 4), Reason: Reason(v[0] >> 4), Counter: 1}
	if len(v) == 2 {
		r.Reason, r.Counter = Reason(v[1]>>4), v[1]&0x0F
	}
	return *r != Redirection{}
}

func (n *Number) decode(v []byte) bool {
	if len(v) == 1 { // ANSI: an operator call has a nature and no more
		*n = Number{Nature: Nature(v[0] & 0x7F)}
		return true
	}
	if len(v) == 0 {
		return false
	}
	digits, ok := wire.Unpack(v[2:], v[0]&0x80 != 0)
	if ok {
		*n = Number{
			Digits: digits, Nature: Nature(v[0] & 0x7F), Flag: v[1]&0x80 != 0, Plan: v[1] >> 4 & 7,
			Presentation: Presentation(v[1] >> 2 & 3), Screening: v[1] & 3,
		}
	}
	return ok
}
