package ansi41

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// MIN is a MobileIdentificationNumber: ten decimal digits.
type MIN uint64

const minDigits = 10

// ParseMIN reads ten digits, bare or grouped as in "212-555-0101".
func ParseMIN(s string) (MIN, error) {
	text := strings.TrimSpace(s)
	if err := spreadsheetDamage(text); err != nil {
		return 0, fmt.Errorf("MIN %q: %w", s, err)
	}
	if strings.HasPrefix(text, "+") {
		return 0, fmt.Errorf("MIN %q: a MIN has ten digits and no country code", s)
	}
	var value MIN
	count := 0
	for i, r := range text {
		switch {
		case r >= '0' && r <= '9':
			value = value*10 + MIN(r-'0')
			count++
		case !isGrouping(r) || i == 0 && r != '(':
			return 0, fmt.Errorf("MIN %q: %q is not a digit", s, r)
		}
	}
	switch {
	case count == minDigits:
		return value, nil
	case count == minDigits+1 && text[0] == '1':
		return 0, fmt.Errorf("MIN %q: has 11 digits, want 10; leave out the leading 1", s)
	case count > 0 && count < minDigits:
		return 0, fmt.Errorf("MIN %q: has %d digits, want 10, with any leading zeros", s, count)
	}
	return 0, fmt.Errorf("MIN %q: has %d digits, want 10", s, count)
}

// isGrouping reports whether people put r between the digits of a number.
func isGrouping(r rune) bool { return strings.ContainsRune("-.() \u00a0\u2010\u2011\u2013", r) }

var (
	scientific = regexp.MustCompile(`^\d+([.,]\d+[eE]\+?|[eE]\+)\d+$`)
	fractional = regexp.MustCompile(`^\d+[.,]0{1,2}$`)
)

// spreadsheetDamage recognises an identifier that was once stored as a number.
func spreadsheetDamage(s string) error {
	switch {
	case !strings.ContainsAny(s, ".,+"):
		return nil
	case scientific.MatchString(s):
		return errors.New("a spreadsheet has rounded it to scientific notation; format the column as text and enter it again")
	case fractional.MatchString(s):
		return errors.New("a spreadsheet has given it a decimal point; format the column as text and enter it again")
	}
	return nil
}

// AppendText appends the ten digits.
func (m MIN) AppendText(dst []byte) ([]byte, error) {
	return appendPadded(dst, uint64(m), minDigits), nil
}

// MarshalText writes the ten digits.
func (m MIN) MarshalText() ([]byte, error) { return m.AppendText(nil) }

// UnmarshalText reads what ParseMIN reads.
func (m *MIN) UnmarshalText(text []byte) (err error) {
	*m, err = ParseMIN(string(text))
	return err
}

func (m MIN) String() string { return string(appendPadded(make([]byte, 0, 20), uint64(m), minDigits)) }

// Number returns the MIN as a number to dial or display.
func (m MIN) Number() Number {
	var n Number
	n.length = uint8(len(appendPadded(n.chars[:0], uint64(m), minDigits)))
	return n
}

// appendPadded appends v in decimal, with leading zeros up to width.
func appendPadded(dst []byte, v uint64, width int) []byte {
	var buf [20]byte
	text := strconv.AppendUint(buf[:0], v, 10)
	for range width - len(text) {
		dst = append(dst, '0')
	}
	return append(dst, text...)
}

// ESN is an ElectronicSerialNumber: an 8-bit manufacturer code and a 24-bit serial number.
type ESN uint32

// ParseESN reads eight hexadecimal digits ("82001234", "0x82001234") or the
// eleven-digit decimal form printed on handsets ("13000004660", "130-00004660").
func ParseESN(s string) (ESN, error) {
	esn, err := parseESN(strings.TrimSpace(s))
	if err != nil {
		return 0, fmt.Errorf("ESN %q: %w", s, err)
	}
	return esn, nil
}

// ungrouped drops what people put between hexadecimal digits.
var ungrouped = strings.NewReplacer("-", "", " ", "", ":", "")

func parseESN(s string) (ESN, error) {
	if hex, err := strconv.ParseUint(s, 16, 32); err == nil && len(s) == 8 {
		return ESN(hex), nil
	}
	const forms = "8 hexadecimal digits, such as 82001234, or 11 decimal digits, such as 13000004660"
	if err := spreadsheetDamage(s); err != nil {
		return 0, err
	}
	text, marked := strings.CutPrefix(strings.ToLower(s), "0x")
	if !strings.HasPrefix(text, "-") {
		text = ungrouped.Replace(text)
	}
	if hex, err := strconv.ParseUint(text, 16, 32); err == nil && (marked || len(text) == 8) {
		return ESN(hex), nil
	}
	decimal, err := strconv.ParseUint(text, 10, 64)
	switch {
	case err != nil || marked || len(text) > 11:
		return 0, errors.New("want " + forms)
	case len(text) < 11:
		return 0, fmt.Errorf("%d digits are ambiguous: they may be a plain number, or have lost leading zeros; write %s", len(text), forms)
	}
	maker, serial := decimal/1e8, decimal%1e8
	if maker > 0xFF || serial > 0xFFFFFF {
		return 0, errors.New("the decimal form is a manufacturer code up to 255, then a serial number up to 16777215")
	}
	return ESN(maker<<24 | serial), nil
}

// Decimal returns the eleven-digit decimal form.
func (e ESN) Decimal() string {
	return string(appendPadded(appendPadded(make([]byte, 0, 11), uint64(e>>24), 3), uint64(e&0xFFFFFF), 8))
}

// AppendText appends eight upper-case hexadecimal digits.
func (e ESN) AppendText(dst []byte) ([]byte, error) {
	for shift := 28; shift >= 0; shift -= 4 {
		dst = append(dst, "0123456789ABCDEF"[e>>shift&0xF])
	}
	return dst, nil
}

// MarshalText writes eight upper-case hexadecimal digits.
func (e ESN) MarshalText() ([]byte, error) { return e.AppendText(nil) }

// UnmarshalText reads what ParseESN reads.
func (e *ESN) UnmarshalText(text []byte) (err error) {
	*e, err = ParseESN(string(text))
	return err
}

func (e ESN) String() string {
	text, _ := e.AppendText(make([]byte, 0, 8))
	return string(text)
}
