package trace

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/binary"
	"slices"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/internal/dict"
	"example.com/msc-ah/ss7/sccp"
	"example.com/msc-ah/ss7/tcap"
)

// Mask hides who a trace is about. It works on a message's octets, so that every
// view of the message is masked alike.
//
// MINs, ESNs and numbers become pseudonyms, one to one, so that calls can still
// be followed. Keys, names, and all that is not understood are blanked.
type Mask struct{ key [16]byte }

// NewMask returns a Mask with a random key, which is kept nowhere.
func NewMask() *Mask {
	var k Mask
	_, _ = rand.Read(k.key[:]) // never fails
	return &k
}

// MIN returns the pseudonym of a MIN.
func (k *Mask) MIN(number ansi41.MIN) ansi41.MIN {
	digits, _ := number.AppendText(nil)
	k.text(digits)
	pseudonym, _ := ansi41.ParseMIN(string(digits)) // still ten digits
	return pseudonym
}

// permute shifts each symbol below base by a keyed hash of those after it. Numbers
// that differ only in a prefix, such as a country code, thus still end alike.
func (k *Mask) permute(symbols []byte, base uint32) {
	state := append(make([]byte, 0, 64), k.key[:]...)
	for i, symbol := range slices.Backward(symbols) {
		if uint32(symbol) < base {
			sum := sha256.Sum256(state)
			symbols[i] = byte((uint32(symbol) + binary.BigEndian.Uint32(sum[:])%base) % base)
			state = append(state, symbol)
		}
	}
}

// text masks the decimal digits of a string, and blots out its letters.
func (k *Mask) text(s []byte) {
	for i := range s {
		s[i] -= '0'
	}
	k.permute(s, 10)
	for i := range s {
		if s[i] += '0'; s[i] > '9' {
			s[i] = 'x'
		}
	}
}

// nibbles masks the BCD digits from one place up to another.
func (k *Mask) nibbles(packed []byte, from, to int) {
	var digits []byte
	for i := from; i < to; i++ {
		digits = append(digits, dict.Nibble(packed, i))
	}
	k.permute(digits, 10)
	for i := from; i < to; i++ {
		shift := i % 2 * 4
		packed[i/2] = packed[i/2]&^(0xF<<shift) | digits[i-from]<<shift
	}
}

// mask rewrites d.m, whose Bytes are the Decoder's own.
func (d *Decoder) mask() {
	m := &d.m
	m.masked = true
	switch {
	case m.ISUP != nil:
		d.maskISUP()
	case m.SCCP != nil:
		d.maskTitle(&m.SCCP.Called.Title, d.titleEnds[0])
		d.maskTitle(&m.SCCP.Calling.Title, d.titleEnds[1])
		clear(m.Bytes[m.segment.Start:m.segment.End])
		fallthrough
	case m.TCAP != nil:
		d.maskData()
	default:
		m.Bytes, m.data = nil, sccp.Span{}
		maskNodes(m.Fields)
	}
}

func maskNodes(nodes []Node) {
	for i := range nodes {
		n := &nodes[i]
		if n.Offset, n.Length = 0, 0; n.Identity {
			n.Value, n.Children = maskedValue, nil
		}
		maskNodes(n.Children)
	}
}

// maskTitle masks a global title, which is often a MIN or a directory number.
func (d *Decoder) maskTitle(title *sccp.GlobalTitle, end int) {
	if count := title.Digits.Len(); count > 0 {
		packed := d.m.Bytes[end-(count+1)/2 : end]
		d.options.Mask.nibbles(packed, 0, count)
		title.Digits, _ = unpackDigits(packed, count) // as many as it had
	}
}

func (d *Decoder) maskData() {
	m := &d.m
	if m.Protocol != ANSI41 || m.Fault != nil && m.Fault.Layer != string(ANSI41) {
		clear(m.Bytes[m.data.Start:m.data.End])
		m.Parameters, m.withheld = nil, true
		if p := m.TCAP; p != nil {
			p.Dialogue, p.UserAbort = tcap.Dialogue{}, nil
			for i := range p.Components {
				p.Components[i].Parameters = nil
			}
		}
		return
	}
	clear(m.TCAP.Dialogue.UserInformation)
	clear(m.TCAP.Dialogue.Confidentiality)
	clear(m.TCAP.UserAbort)
	for i := 0; i < len(m.Parameters); i++ {
		switch p := &m.Parameters[i]; {
		case p.definition != nil && p.definition.Privacy == dict.Public:
		case p.definition != nil && p.definition.Privacy == dict.Identity && d.pseudonym(p):
			p.Masked = true
		default:
			for j := range p.Descendants + 1 {
				m.Parameters[i+j].blank()
			}
			i += p.Descendants
		}
	}
}

func (p *Parameter) blank() {
	clear(p.Value)
	p.Masked, p.blanked = true, true
}

// pseudonym replaces an identity whose layout is known, and reports whether it did.
func (d *Decoder) pseudonym(p *Parameter) bool {
	const tagESN, digitsHeader = 9, 4
	k, v := d.options.Mask, p.Value
	text, ok := p.AppendValue(nil)
	switch {
	case !ok || p.Descendants > 0:
		return false
	case p.definition.Tag == dict.TagMIN:
		k.nibbles(v, 0, 2*len(v))
	case p.definition.Tag == tagESN:
		k.permute(v, 256)
	case p.definition.Size != digitsHeader || p.definition.Fixed:
		return false
	case v[2]&0x0F == dict.EncodingBCD && len(v) == digitsHeader+(int(v[3])+1)/2:
		k.nibbles(v[digitsHeader:], d.featureCodeLen(string(text)), int(v[3]))
	case v[2]&0x0F == dict.EncodingIA5 && len(v) == digitsHeader+int(v[3]):
		k.text(v[digitsHeader+d.featureCodeLen(string(v[digitsHeader:])):])
	default:
		return len(v) == digitsHeader && v[3] == 0
	}
	return true
}

// featureCodeLen returns how many of the digits are a feature code, which names nobody.
func (d *Decoder) featureCodeLen(digits string) int {
	const usual = len("*72")
	switch codes := &d.options.CodePoints; {
	case digits == codes.InvokeCode.String(), digits == codes.RetrieveCode.String():
		return len(digits)
	case digits != "" && (digits[0] == '*' || digits[0] == '#'):
		return min(usual, len(digits))
	}
	return 0
}

func (d *Decoder) maskISUP() {
	m := &d.m
	if len(m.Parameters) == 0 && !m.ISUP.Type.Known() {
		clear(m.ISUP.Body)
	}
	for i := range m.Parameters {
		switch p := &m.Parameters[i]; {
		case isupKinds[p.Tag] == isupNumber && len(p.Value) >= 2:
			d.options.Mask.nibbles(p.Value[2:], 0, isupDigitCount(p.Value))
			p.Masked = true
		case isupKinds[p.Tag] == isupCause && len(p.Value) > 2:
			clear(p.Value[3-p.Value[0]>>7:]) // a diagnostic may give the new number
			p.Masked = true
		case isupKinds[p.Tag] == isupPrivate, isupKinds[p.Tag] == isupName:
			p.blank()
		}
	}
	_ = m.Standard.decodeISUP(m.ISUP, m.Bytes) // no length has changed
}
