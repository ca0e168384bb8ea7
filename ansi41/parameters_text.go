package ansi41

import (
	"strings"

	"example.com/msc-ah/internal/dict"
)

// Numbers and names.
var (
	pDialed            = digitString("Digits", DigitsDialed, dict.EncodingBCD)
	pDestination       = notCarrier(digitString("Digits", DigitsDestination, dict.EncodingBCD))
	pCallingDigits     = digitString("CallingPartyNumberDigits1", DigitsCalling, dict.EncodingBCD)
	pCallingString     = digitString("CallingPartyNumberString1", DigitsCalling, dict.EncodingIA5)
	pDestinationDigits = digitString("DestinationDigits", DigitsDestination, dict.EncodingBCD)
	pMDN               = digitString("MobileDirectoryNumber", DigitsDialed, dict.EncodingBCD)
	pRedirectingDigits = digitString("RedirectingNumberDigits", DigitsCalling, dict.EncodingBCD)
	pRedirectingString = digitString("RedirectingNumberString", DigitsCalling, dict.EncodingIA5)
	pRoutingDigits     = digitString("RoutingDigits", DigitsRouting, dict.EncodingBCD)

	pCallingName = define("CallingPartyName", putName, getName)
	pDisplayText = define("DisplayText", putDisplayText, getDisplayText)
)

// digitString defines a parameter of the Digits form, with its usual type and encoding.
func digitString(name string, usual DigitsType, encoding byte) *parameter[Digits] {
	return define(name, func(dst []byte, d Digits) []byte {
		if d.Type == 0 {
			d.Type, d.Plan = usual, PlanTelephony
		}
		return putDigits(dst, &d, encoding)
	}, getDigits)
}

// notCarrier tells Digits (Destination) from the Digits (Carrier) that may share its set.
func notCarrier(p *parameter[Digits]) *parameter[Digits] {
	p.skip = func(b []byte) bool { return DigitsType(octet(b, 0)) == DigitsCarrier }
	return p
}

func putDigits(dst []byte, d *Digits, encoding byte) []byte {
	start, chars := len(dst), d.Number.chars[:d.Number.length]
	dst = append(dst, byte(d.Type), byte(d.Nature), byte(d.Plan)<<4|encoding, d.Number.length)
	if encoding == dict.EncodingIA5 {
		return append(dst, chars...)
	}
	for i, c := range chars {
		nibble := c - '0'
		if nibble > 9 {
			n := strings.IndexByte(dict.BCD, c)
			if n < 0 || c == '?' {
				// The number arrived as IA5 text, and BCD cannot hold it.
				return putDigits(dst[:start], d, dict.EncodingIA5)
			}
			nibble = byte(n)
		}
		if i%2 == 0 {
			dst = append(dst, nibble)
		} else {
			dst[len(dst)-1] |= nibble << 4
		}
	}
	return dst
}

func getDigits(b []byte) (d Digits, f *fault) {
	d.Type, d.Nature, d.Plan = DigitsType(b[0]), Nature(b[1]), NumberingPlan(b[2]>>4)
	encoding, count, body := b[2]&0xF, int(b[3]), b[4:]
	size := count
	switch encoding {
	case dict.EncodingBCD:
		size = (count + 1) / 2
	case dict.EncodingIA5:
	default:
		return d, badValue("has encoding %d, want BCD (1) or IA5 (2)", encoding)
	}
	if size > len(body) {
		return d, badEncoding("counts %d digits in %d octets", count, len(body))
	}
	if count > MaxDigits {
		return d, badValue("has %d digits; the limit is %d", count, MaxDigits)
	}
	if encoding == dict.EncodingIA5 {
		f = d.Number.readIA5(body[:count])
	} else {
		f = d.Number.readBCD(body, count)
	}
	return d, f
}

func (n *Number) readIA5(chars []byte) *fault {
	for i, c := range chars {
		if c < ' ' || c > '~' {
			return badValue("character %d, %02X, is not printable", i+1, c)
		}
	}
	n.length = uint8(copy(n.chars[:], chars))
	return nil
}

func (n *Number) readBCD(octets []byte, count int) *fault {
	if count > 0 && dict.Nibble(octets, count-1) == dict.EndOfPulsing {
		count--
	}
	for i := range count {
		nibble := dict.Nibble(octets, i)
		if n.chars[i] = dict.BCD[nibble]; n.chars[i] == '?' {
			return badValue("digit %d has the code %d, which is no digit", i+1, nibble)
		}
	}
	n.length = uint8(count)
	return nil
}

const (
	nameRestricted  = 0x01
	nameUnavailable = 0x10
)

func putName(dst []byte, n Name) []byte {
	dst = append(dst, bit(n.Restricted, nameRestricted)|bit(n.Unavailable, nameUnavailable))
	return append(dst, n.chars[:n.length]...)
}

func getName(b []byte) (Name, *fault) {
	n := nameOf(b[1:])
	n.Restricted, n.Unavailable = b[0]&3 == nameRestricted, b[0]&nameUnavailable != 0
	return n, nil
}

func nameOf(chars []byte) (n Name) {
	for _, c := range chars {
		n.add(rune(c))
	}
	return n
}

func putDisplayText(dst []byte, n Name) []byte {
	return append(append(dst, dict.DisplayNormal, dict.DisplayCallingName, n.length), n.chars[:n.length]...)
}

// getDisplayText keeps the record that holds the calling name, or else the first with text.
func getDisplayText(b []byte) (n Name, f *fault) {
	for rest := b[1:]; len(rest) > 0; {
		tag, text, next, ok := dict.DisplayRecord(rest)
		if !ok {
			return Name{}, badEncoding("the record at octet %d is cut short", len(b)-len(rest)+1)
		}
		if tag == dict.DisplayCallingName || n.length == 0 {
			n = nameOf(text)
		}
		rest = next
	}
	return n, nil
}
