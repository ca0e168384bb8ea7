package isup

import (
	"fmt"
	"slices"

	"example.com/msc-ah/ss7/internal/wire"
)

// MaxMessage is the size of the longest message that an ANSI link carries.
const MaxMessage = 265

// speech is the bearer capability for speech at 64 kbit/s in µ-law.
const speech = "\x80\x90\xA2"

// optionalFields are the parameters that Append may put in an optional part.
var optionalFields = [...]Code{
	codeBackward, codeCause, codeBearer, codeCalling, codeName, codeHops,
	codeOriginalCalled, codeRedirecting, codeRedirection, codeRedirectedTo, codeNotification,
}

// Append appends the message to dst in the ANSI format. It fails, and leaves dst
// as it was, if the circuit code or the message is too large.
func (m *Message) Append(dst []byte) ([]byte, error) {
	if m.CIC > MaxCIC {
		return dst, fmt.Errorf("isup: circuit %d is above the highest, %d", m.CIC, MaxCIC)
	}
	out := append(dst, byte(m.CIC), byte(m.CIC>>8), byte(m.Type))
	fits := true
	if f := &formats[m.Type]; f.fields {
		out, fits = m.appendParameters(out, f)
	} else {
		out = append(out, m.Body...)
	}
	if size := len(out) - len(dst); size > MaxMessage || !fits {
		return dst, fmt.Errorf("isup: %v of %d octets is too long for a signalling link", m.Type, size)
	}
	return out, nil
}

// appendParameters also reports whether every pointer and length fits its octet.
func (m *Message) appendParameters(dst []byte, f *format) ([]byte, bool) {
	for _, code := range f.fixed {
		dst = m.appendValue(dst, code)
	}
	pointer := len(dst)
	var blank [3]byte
	dst = append(dst, blank[:f.pointers()]...)
	for _, code := range f.variable {
		dst[pointer] = byte(len(dst) - pointer)
		dst = m.appendWithLength(dst, code)
		pointer++
	}
	if !f.optional {
		return dst, len(m.Status) < 0xFF
	}
	start := len(dst)
	for _, code := range optionalFields {
		if m.has(code) && !slices.Contains(f.fixed, code) && !slices.Contains(f.variable, code) {
			dst = m.appendWithLength(append(dst, byte(code)), code)
		}
	}
	for code, value := range m.Others() {
		dst = append(append(dst, byte(code), byte(len(value))), value...)
	}
	if len(dst) > start {
		dst[pointer] = byte(start - pointer)
		dst = append(dst, byte(codeEnd))
	}
	return dst, start-pointer <= 0xFF && max(len(m.Bearer), len(m.Diagnostic)+2) <= 0xFF
}

func (m *Message) has(code Code) bool {
	switch code {
	case codeBackward:
		return m.Backward != 0
	case codeCause:
		return m.Cause != 0
	case codeBearer:
		return len(m.Bearer) != 0
	case codeName:
		return m.Name != Name{}
	case codeHops:
		return m.HasHops
	case codeRedirection:
		return m.Redirection != Redirection{}
	case codeNotification:
		return m.Notification != 0
	}
	return *m.number(code) != Number{}
}

func (m *Message) appendWithLength(dst []byte, code Code) []byte {
	at := len(dst)
	dst = m.appendValue(append(dst, 0), code)
	dst[at] = byte(len(dst) - at - 1)
	return dst
}

func (m *Message) appendValue(dst []byte, code Code) []byte {
	switch code {
	case codeConnection:
		return append(dst, m.Connection)
	case codeForward:
		return append(dst, byte(m.Forward), byte(m.Forward>>8))
	case codeCategory:
		return append(dst, byte(m.Category))
	case codeBackward:
		return append(dst, byte(m.Backward), byte(m.Backward>>8))
	case codeEvent:
		return append(dst, bit(m.EventRestricted)<<7|byte(m.Event)&0x7F)
	case codeBearer:
		if len(m.Bearer) == 0 {
			return append(dst, speech...)
		}
		return append(dst, m.Bearer...)
	case codeCause:
		return append(append(dst, 0x80|m.CauseCoding&3<<5|byte(m.Location)&0x0F, 0x80|byte(m.Cause)), m.Diagnostic...)
	case codeName:
		n := &m.Name
		return append(append(dst, n.Type<<5|bit(n.Unavailable)<<4|byte(n.Presentation)&3), n.text[:n.length]...)
	case codeHops:
		return append(dst, min(m.Hops, 0x1F))
	case codeRedirection:
		r := m.Redirection
		return append(dst, byte(r.OriginalReason)<<4|r.Indicator&7, byte(r.Reason)<<4|min(r.Counter, 0x0F))
	case codeNotification:
		return append(dst, 0x80|byte(m.Notification))
	case codeRange:
		dst = append(append(dst, m.Range), m.Status...)
		if m.Type == GRA && len(m.Status) == 0 && m.Range > 0 {
			dst = append(dst, make([]byte, m.Range/8+1)...)
		}
		return dst
	case codeCalled:
		return m.Called.append(dst)
	}
	return m.number(code).append(dst)
}

func (n *Number) append(dst []byte) []byte {
	dst = append(dst, byte(n.Digits.Len()%2)<<7|byte(n.Nature)&0x7F,
		bit(n.Flag)<<7|n.Plan&7<<4|byte(n.Presentation)&3<<2|n.Screening&3)
	return wire.Pack(dst, &n.Digits)
}

func bit(set bool) byte {
	if set {
		return 1
	}
	return 0
}
