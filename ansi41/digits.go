package ansi41

import (
	"fmt"
	"strings"
)

// MaxDigits is the most digits that a Number holds: as many as a mobile can dial.
const MaxDigits = 32

// Number is a string of digits, * and #, stored inline. The zero value is empty.
// Numbers compare with == and serve as map keys.
type Number struct {
	length uint8
	chars  [MaxDigits]byte
}

// ParseNumber reads digits, * and #, bare or grouped as in "(212) 555-0101".
func ParseNumber(s string) (Number, error) {
	text := strings.TrimSpace(s)
	if err := spreadsheetDamage(text); err != nil {
		return Number{}, fmt.Errorf("number %q: %w", s, err)
	}
	var n Number
	for _, r := range text {
		switch {
		case r >= '0' && r <= '9' || r == '*' || r == '#':
			if n.length == MaxDigits {
				return Number{}, fmt.Errorf("number %q: has more than %d digits", s, MaxDigits)
			}
			n.chars[n.length] = byte(r)
			n.length++
		case !isGrouping(r):
			return Number{}, fmt.Errorf("number %q: %q is not a digit, * or #", s, r)
		}
	}
	if n.length == 0 && text != "" {
		return Number{}, fmt.Errorf("number %q: has no digits", s)
	}
	return n, nil
}

// MustNumber is ParseNumber for constants. It panics on an error.
func MustNumber(s string) Number {
	n, err := ParseNumber(s)
	if err != nil {
		panic(err)
	}
	return n
}

// Len returns the count of digits.
func (n Number) Len() int { return int(n.length) }

// HasPrefix reports whether the number starts with prefix.
func (n Number) HasPrefix(prefix Number) bool {
	return n.length >= prefix.length && string(n.chars[:prefix.length]) == string(prefix.chars[:prefix.length])
}

// AppendText appends the digits.
func (n Number) AppendText(dst []byte) ([]byte, error) {
	return append(dst, n.chars[:n.length]...), nil
}

// MarshalText writes the digits.
func (n Number) MarshalText() ([]byte, error) { return n.AppendText(nil) }

// UnmarshalText reads what ParseNumber reads.
func (n *Number) UnmarshalText(text []byte) (err error) {
	*n, err = ParseNumber(string(text))
	return err
}

func (n Number) String() string { return string(n.chars[:n.length]) }

// Digits is a number with what it is for. Many parameters have this form.
//
// Digits{Number: n} is enough to send: with a zero Type, the encoder fills in
// the type that the parameter calls for and the telephony numbering plan.
type Digits struct {
	Type   DigitsType
	Nature Nature
	Plan   NumberingPlan
	Number Number
}

// Restricted reports whether the number must not be shown to the called party.
func (d Digits) Restricted() bool { return d.Nature&NatureRestricted != 0 }

func (d Digits) String() string { return d.Number.String() }

// DigitsType says what a number is for.
type DigitsType uint8

// The types of digits.
const (
	DigitsDialed      DigitsType = 1
	DigitsCalling     DigitsType = 2
	DigitsRouting     DigitsType = 4
	DigitsDestination DigitsType = 6
	DigitsCarrier     DigitsType = 8
)

// Nature is the Nature of Number octet. Zero is a national number that may be shown.
type Nature uint8

// The bits of Nature.
const (
	NatureInternational   Nature = 0x01
	NatureRestricted      Nature = 0x02
	NatureUnavailable     Nature = 0x04
	NatureNetworkProvided Nature = 0x30
)

// NumberingPlan is the plan that a number belongs to.
type NumberingPlan uint8

// The numbering plans.
const (
	PlanUnknown   NumberingPlan = 0
	PlanTelephony NumberingPlan = 2
)

// MaxName is the most characters that a Name holds.
const MaxName = 15

// Name is a calling party's name, stored inline. It travels as
// CallingPartyName, or as DisplayText, which has no place for the two flags.
type Name struct {
	Restricted  bool
	Unavailable bool

	length uint8
	chars  [MaxName]byte
}

// NewName returns the first MaxName characters of s, with ? in place of each
// that is not printable ASCII.
func NewName(s string) Name {
	var n Name
	for _, r := range s {
		n.add(r)
	}
	return n
}

func (n *Name) add(r rune) {
	if r < ' ' || r > '~' {
		r = '?'
	}
	if n.length < MaxName {
		n.chars[n.length] = byte(r)
		n.length++
	}
}

func (n Name) String() string { return string(n.chars[:n.length]) }
