package wire

import (
	"fmt"
	"strings"
)

// MaxDigits is the length of the longest number that Digits holds.
const MaxDigits = 32

// alphabet spells the sixteen address signals. Codes 11 and 12 are * and #.
const alphabet = "0123456789a*#def"

// Digits is a comparable string of address signals, packed as on the wire:
// two to an octet, low nibble first.
type Digits struct {
	count  uint8
	packed [MaxDigits / 2]byte
}

// ParseDigits packs a string of 0-9, * and #.
func ParseDigits(s string) (Digits, error) {
	if len(s) > MaxDigits {
		return Digits{}, fmt.Errorf("a number of %d digits is longer than the limit of %d", len(s), MaxDigits)
	}
	d := Digits{count: uint8(len(s))}
	for i := range len(s) {
		code := s[i] - '0'
		if code > 9 {
			at := strings.IndexByte(alphabet, s[i])
			if at < 0 {
				return Digits{}, fmt.Errorf("number %q: character %d is not a digit, * or #", strings.Clone(s), i+1)
			}
			code = byte(at)
		}
		d.packed[i/2] |= code << (i % 2 * 4)
	}
	return d, nil
}

// Unpack reads packed digits, whose last nibble is a filler if odd is set. It
// reports false if there are more than MaxDigits.
func Unpack(b []byte, odd bool) (d Digits, ok bool) {
	if len(b) > len(d.packed) {
		return d, false
	}
	d.count = uint8(2 * copy(d.packed[:], b))
	if odd && d.count > 0 {
		d.count--
		d.packed[d.count/2] &= 0x0F
	}
	return d, true
}

// Pack appends the wire form of d, with a zero filler.
func Pack(dst []byte, d *Digits) []byte { return append(dst, d.packed[:(d.count+1)/2]...) }

// Len returns the number of digits.
func (d Digits) Len() int { return int(d.count) }

// AppendText appends the digits as text.
func (d Digits) AppendText(dst []byte) ([]byte, error) {
	for i := range d.count {
		dst = append(dst, alphabet[d.packed[i/2]>>(i%2*4)&0x0F])
	}
	return dst, nil
}

func (d Digits) String() string {
	var buf [MaxDigits]byte
	text, _ := d.AppendText(buf[:0])
	return string(text)
}
