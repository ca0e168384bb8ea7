package dict

import (
	"net/netip"
	"strconv"
)

// The encodings of a digit string.
const (
	EncodingBCD    = 1
	EncodingIA5    = 2
	encodingOctets = 3
)

// The numbering plans whose addresses are not digits.
const (
	planPointCode = 13
	planIP        = 14
)

// BCD gives the character for each nibble of a digit string; ? marks the spare
// value and EndOfPulsing.
const BCD = "0123456789?BC*#?"

// EndOfPulsing is the nibble that may close a digit string.
const EndOfPulsing = 15

// Nibble returns digit i of a BCD string, which has the low nibble first.
func Nibble(octets []byte, i int) byte { return octets[i/2] >> (i % 2 * 4) & 0xF }

// mobileNumber is a MIN: ten decimal digits.
func mobileNumber(name string) Parameter {
	return shown(name, 5, func(dst, value []byte) ([]byte, string) {
		return appendDecimal(dst, value, 10)
	}).fixed().identity()
}

// temporaryReference is of the Digits form, but some switches send it as a MIN.
func temporaryReference() Parameter {
	return shown("TemporaryReferenceNumber", 4, func(dst, value []byte) ([]byte, string) {
		if len(value) == 5 && value[3] > 2 {
			return appendDecimal(dst, value, 10)
		}
		return formatDigits(dst, value)
	}).identity()
}

// imsi is up to 15 decimal digits, and a filler.
func imsi(name string) Parameter {
	return shown(name, 1, func(dst, value []byte) ([]byte, string) {
		count := 2 * len(value)
		if Nibble(value, count-1) == 0xF {
			count--
		}
		return appendDecimal(dst, value, count)
	}).identity()
}

func appendDecimal(dst, octets []byte, count int) ([]byte, string) {
	for i := range count {
		digit := Nibble(octets, i)
		if digit > 9 {
			return dst, "has a digit that is not decimal"
		}
		dst = append(dst, '0'+digit)
	}
	return dst, ""
}

// digitString is a parameter of the Digits form.
func digitString(name string) Parameter { return shown(name, 4, formatDigits, digitFields...) }

var digitFields = []field{
	bitsAt(0, 0xFF, "type of digits", from(0, "not used", "dialed", "calling", "caller interaction", "routing",
		"billing", "destination", "LATA", "carrier")),
	bitsAt(1, 0x01, "nature", from(0, "national", "international")),
	bitsAt(1, 0x02, "presentation", from(0, "allowed", "restricted")),
	bitsAt(1, 0x04, "availability", from(0, "available", "not available")),
	bitsAt(1, 0x30, "screening", from(0, "user provided, not screened", "user provided, passed",
		"user provided, failed", "network provided")),
	bitsAt(2, 0x0F, "encoding", from(0, "not used", "BCD", "IA5", "octet string")),
	bitsAt(2, 0xF0, "numbering plan", from(0, "unknown", "ISDN", "telephony", "data", "telex", "maritime mobile",
		"land mobile", "private").and(planPointCode, "point code and SSN", "IP address")),
	{name: "digits", at: 3, format: formatDigits},
}

func formatDigits(dst, value []byte) ([]byte, string) {
	const short = "counts more digits than it holds"
	count, body := int(value[3]), value[4:]
	switch value[2] & 0xF {
	case EncodingBCD:
		if (count+1)/2 > len(body) {
			return dst, short
		}
		if count > 0 && Nibble(body, count-1) == EndOfPulsing {
			count--
		}
		for i := range count {
			dst = append(dst, BCD[Nibble(body, i)])
		}
		return dst, ""
	case EncodingIA5:
		if count > len(body) {
			return dst, short
		}
		return appendPrintable(dst, body[:count]), ""
	case encodingOctets:
		return formatAddress(dst, value[2]>>4, value[3:])
	}
	if count == 0 {
		return dst, ""
	}
	return dst, "has an unknown encoding"
}

func formatAddress(dst []byte, plan byte, address []byte) ([]byte, string) {
	if plan == planPointCode && len(address) == 4 {
		return appendSubsystem(dst, address), ""
	}
	if ip, ok := netip.AddrFromSlice(address); ok && plan == planIP {
		return ip.AppendTo(dst), ""
	}
	return formatHex(dst, address)
}

// appendPointCode appends network-cluster-member, which the wire has in reverse.
func appendPointCode(dst, octets []byte) []byte {
	dst = append(strconv.AppendUint(dst, uint64(octets[2]), 10), '-')
	dst = append(strconv.AppendUint(dst, uint64(octets[1]), 10), '-')
	return strconv.AppendUint(dst, uint64(octets[0]), 10)
}

func appendSubsystem(dst, octets []byte) []byte {
	return strconv.AppendUint(append(appendPointCode(dst, octets), " SSN "...), uint64(octets[3]), 10)
}

// appendPrintable appends text, with \xNN for a backslash and for each octet that
// is not printable ASCII.
func appendPrintable(dst, text []byte) []byte {
	for i, c := range text {
		if c < ' ' || c > '~' || c == '\\' {
			dst, _ = formatHex(append(dst, `\x`...), text[i:i+1])
		} else {
			dst = append(dst, c)
		}
	}
	return dst
}

// partyName is a status octet and a name.
func partyName(name string) Parameter {
	text := func(dst, value []byte) ([]byte, string) { return appendPrintable(dst, value[1:]), "" }
	return shown(name, 1, text,
		bitsAt(0, 0x03, "presentation", from(0, "allowed", "restricted", "blocking toggle", "no indication")),
		bitsAt(0, 0x10, "availability", from(0, "available", "not available")),
		field{name: "name", at: 1, format: text},
	).identity()
}

// The display type of a DisplayText, and the tags of its records.
const (
	DisplayNormal      = 0x80
	displayBlank       = 0x80
	displaySkip        = 0x81
	DisplayCallingName = 0x8D
)

// DisplayRecord splits the first record off the records of a DisplayText.
func DisplayRecord(records []byte) (tag byte, text, rest []byte, ok bool) {
	if len(records) < 2 {
		return 0, nil, nil, false
	}
	tag, length, rest := records[0], int(records[1]), records[2:]
	if tag == displayBlank || tag == displaySkip {
		return tag, nil, rest, true // the length counts positions, not octets
	}
	if length > len(rest) {
		return 0, nil, nil, false
	}
	return tag, rest[:length], rest[length:], true
}

// formatDisplay shows the text of each record, with a space between them.
func formatDisplay(dst, value []byte) ([]byte, string) {
	start := len(dst)
	for rest := value[1:]; len(rest) > 0; {
		_, text, next, ok := DisplayRecord(rest)
		if !ok {
			return dst, "has a record that is cut short"
		}
		if len(dst) > start && len(text) > 0 {
			dst = append(dst, ' ')
		}
		dst, rest = appendPrintable(dst, text), next
	}
	return dst, ""
}
