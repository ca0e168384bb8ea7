package dict

// The encodings of a digit string.
const (
	EncodingBCD = 1
	EncodingIA5 = 2
)

// BCD gives the character for each nibble of a digit string; ? marks the spare
// value and the end-of-pulsing signal.
const BCD = "0123456789?BC*#?"

// Nibble returns digit i of a BCD string, which has the low nibble first.
func Nibble(octets []byte, i int) byte { return octets[i/2] >> (i % 2 * 4) & 0xF }

// Uint reads a big-endian number of up to eight octets.
func Uint(octets []byte) (v uint64) {
	for _, octet := range octets {
		v = v<<8 | uint64(octet)
	}
	return v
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
