package trace

import (
	"encoding/hex"
	"strconv"

	"example.com/msc-ah/internal/dict"
	"example.com/msc-ah/ss7/isup"
)

func (s Standard) decodeISUP(m *isup.Message, b []byte) error {
	if s == ANSI {
		return m.Decode(b)
	}
	return m.DecodeITU(b)
}

func (d *Decoder) callControl(b []byte) {
	m := &d.m
	if m.Protocol = ISUP; m.Standard == Auto {
		// An ANSI network outside network 0 has point codes too large to get here.
		m.Standard = d.choose(func(s Standard) fit { return isupFit(b, s) }, ITU, ANSI)
	}
	if err := m.Standard.decodeISUP(&d.isup, b); err != nil {
		d.fail(ISUP, err)
		return
	}
	m.ISUP, m.RepeatOf = &d.isup, d.sightings.otherHop(m, d.link(), b)
	d.parameters = d.parameters[:0]
	_ = isup.Walk(b, m.Standard != ANSI, func(p isup.Parameter) { // as the decoding just did
		d.parameters = append(d.parameters,
			Parameter{Tag: uint32(p.Code), Name: p.Code.String(), Value: p.Value, isup: true, start: p.Offset, offset: p.Offset})
	})
	m.Parameters = d.parameters
}

// isupKind says how an ISUP parameter is shown and masked.
type isupKind uint8

const (
	isupPrivate isupKind = iota // shown as octets, and blanked by a mask
	isupPublic                  // shown as octets
	isupNumber
	isupName
	isupCause
	isupEvent
	isupNotification
	isupRedirection
	isupCount
	isupRange
	isupConnection
	isupForward
	isupBackward
	isupCategory
	isupBearer
)

var isupKinds = [256]isupKind{
	0x04: isupNumber, 0x0A: isupNumber, 0x0B: isupNumber, 0x0C: isupNumber, 0x21: isupNumber, 0x28: isupNumber, 0x3F: isupNumber, 0xEB: isupNumber,
	0xC7: isupName, 0x12: isupCause, 0x24: isupEvent, 0x2C: isupNotification, 0xE1: isupNotification, 0x13: isupRedirection,
	0x02: isupCount, 0x31: isupCount, 0x3D: isupCount, 0xEA: isupCount, 0x16: isupRange,
	0x06: isupConnection, 0x07: isupForward, 0x11: isupBackward, 0x09: isupCategory, 0x1D: isupBearer,
	0x08: isupPublic, 0x0E: isupPublic, 0x0F: isupPublic, 0x10: isupPublic, 0x15: isupPublic, 0x18: isupPublic,
	0x22: isupPublic, 0x26: isupPublic, 0x27: isupPublic, 0x29: isupPublic, 0x38: isupPublic, 0x39: isupPublic,
}

// flag names one value of some bits. The first octet of a parameter is the low one.
type flag struct {
	mask, value uint32
	name        string
}

// isupFlags follows Q.763 clauses 3.35, 3.23, 3.5, 3.11 and 3.57, which T1.113 shares.
var isupFlags = [...][]flag{
	isupConnection: {{0x03, 0, "no satellite"}, {0x03, 1, "one satellite"}, {0x03, 2, "two satellites"},
		{0x0C, 4, "continuity check required"}, {0x0C, 8, "continuity checked before"}, {0x10, 0x10, "echo control"}},
	isupForward: {{0x01, 0, "national"}, {0x01, 1, "international"}, {0x08, 0x08, "interworking"},
		{0x20, 0x20, "ISUP all the way"}, {0x100, 0x100, "ISDN access"}},
	isupBackward: {{0x03, 0, "no charge indication"}, {0x03, 1, "no charge"}, {0x03, 2, "charge"}, {0x0C, 4, "subscriber free"},
		{0x30, 0x10, "ordinary subscriber"}, {0x30, 0x20, "payphone"}, {0x100, 0x100, "interworking"},
		{0x400, 0x400, "ISUP all the way"}, {0x1000, 0x1000, "ISDN access"}, {0x2000, 0x2000, "echo control"}},
	isupCategory: {{0xFF, 0, "unknown"}, {0xFF, 0x0A, "ordinary subscriber"}, {0xFF, 0x0B, "subscriber with priority"},
		{0xFF, 0x0C, "data call"}, {0xFF, 0x0D, "test call"}, {0xFF, 0x0F, "payphone"}},
	isupBearer: {{0x7F, 0, "speech"}, {0x7F, 0x08, "unrestricted digital"}, {0x7F, 0x10, "3.1 kHz audio"},
		{0x7F00, 0x1000, "64 kbit/s"}, {0x7F0000, 0x220000, "G.711 mu-law"}, {0x7F0000, 0x230000, "G.711 A-law"}},
}

func appendISUPValue(dst []byte, code isup.Code, v []byte) ([]byte, bool) {
	switch kind := isupKinds[code]; {
	case len(v) == 0:
	case kind == isupNumber && len(v) >= 2:
		if isup.Nature(v[0]&0x7F) == isup.International {
			dst = append(dst, '+')
		}
		return appendSignals(dst, v[2:], isupDigitCount(v)), true
	case kind == isupName:
		quoted := strconv.QuoteToASCII(string(v[1:]))
		return append(dst, quoted[1:len(quoted)-1]...), true
	case kind == isupCause && len(v) >= 2 && v[0]&0x80 != 0: // with no recommendation octet
		return appendRest(append(dst, isup.Cause(v[1]&0x7F).String()...), ", diagnostic ", v[2:]), true
	case kind == isupRange:
		return appendRest(append(strconv.AppendUint(dst, uint64(v[0])+1, 10), " circuits"...), ", status ", v[1:]), true
	case kind == isupEvent:
		return append(dst, isup.Event(v[0]&0x7F).String()...), true
	case kind == isupNotification && len(v) == 1:
		return append(dst, isup.Notification(v[0]&0x7F).String()...), true
	case kind == isupRedirection && len(v) == 2:
		dst = append(append(dst, isup.Reason(v[1]>>4).String()...), ", redirection "...)
		return strconv.AppendUint(dst, uint64(v[1]&0x0F), 10), true
	case kind == isupCount && len(v) <= 2:
		return strconv.AppendUint(dst, dict.Uint(v), 10), true
	case kind >= isupConnection && len(v) <= 3:
		return appendFlags(dst, isupFlags[kind], v)
	}
	return dst, false
}

func appendRest(dst []byte, label string, rest []byte) []byte {
	if len(rest) == 0 {
		return dst
	}
	return hex.AppendEncode(append(dst, label...), rest)
}

// isupDigitCount counts the digits of a number, without a closing end-of-pulsing signal.
func isupDigitCount(number []byte) int {
	count := max(0, 2*len(number[2:])-int(number[0]>>7))
	if count > 0 && dict.Nibble(number[2:], count-1) == dict.EndOfPulsing {
		count--
	}
	return count
}

// appendSignals appends address signals as ISUP and SCCP spell them.
func appendSignals(dst, packed []byte, count int) []byte {
	for i := range count {
		dst = append(dst, "0123456789a*#def"[dict.Nibble(packed, i)])
	}
	return dst
}

// unpackDigits reports false if there are more digits than an address holds.
func unpackDigits(packed []byte, count int) (isup.Digits, bool) {
	number, err := isup.NewNumber(string(appendSignals(nil, packed, count)))
	return number.Digits, err == nil
}

func appendFlags(dst []byte, flags []flag, v []byte) ([]byte, bool) {
	var bits uint32
	for i, octet := range v {
		bits |= uint32(octet) << (8 * i)
	}
	start := len(dst)
	for _, f := range flags {
		if bits&f.mask != f.value {
			continue
		}
		if len(dst) > start {
			dst = append(dst, ", "...)
		}
		dst = append(dst, f.name...)
	}
	return dst, len(dst) > start
}
