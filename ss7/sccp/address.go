package sccp

import (
	"fmt"
	"strconv"

	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/internal/wire"
)

// Address is a called or calling party address. It is comparable, and
// Address{PointCode: pc, SSN: ssn} is the usual ANSI one.
type Address struct {
	// PointCode is zero when the address has none.
	PointCode ss7.PointCode
	// SSN is zero when the address has none, or leaves it to a translation.
	SSN ss7.SSN
	// RouteOnTitle asks for routing on Title, not on the point code and SSN.
	RouteOnTitle bool
	// International is set when the national bit of the indicator is clear.
	International bool
	// Variant is the layout of the address on the wire.
	Variant Variant
	// zeros has the presence bits of the fields that came with the value zero,
	// so that the address encodes as it came.
	zeros uint8
	Title GlobalTitle
}

// Digits is a comparable string of at most 32 address signals.
type Digits = wire.Digits

// GlobalTitle is the part of an address that a translation turns into a point
// code. The zero value is no title.
type GlobalTitle struct {
	// Indicator says which fields are on the wire. ANSI has 1 (Type and Plan)
	// and 2 (Type). ITU has 1 (Nature), 2 (Type), 3 (Type and Plan) and 4 (all).
	Indicator uint8
	// Type is the translation type, such as 3 for a MIN.
	Type uint8
	// Plan is the numbering plan.
	Plan uint8
	// Nature is the nature of address.
	Nature uint8
	Digits Digits
}

// NewTitle returns the ANSI global title that has a translation type and
// digits. That form has no digit count, so an odd number gains a final 0.
func NewTitle(translationType uint8, digits string) (GlobalTitle, error) {
	if len(digits)%2 == 1 {
		digits += "0"
	}
	packed, err := wire.ParseDigits(digits)
	if err != nil {
		return GlobalTitle{}, fmt.Errorf("global title: %w", err)
	}
	return GlobalTitle{Indicator: 2, Type: translationType, Digits: packed}, nil
}

// Bits of the address indicator. ITU swaps the two presence bits.
const (
	hasSSN       = 0x01
	hasPointCode = 0x02
	routeOnSSN   = 0x40
	national     = 0x80
)

// titleFields says which octets stand before the digits of a global title.
type titleFields struct{ defined, typ, plan, nature bool }

var titleForms = [2][16]titleFields{
	ANSI: {1: {true, true, true, false}, 2: {true, true, false, false}},
	ITU:  {1: {true, false, false, true}, 2: {true, true, false, false}, 3: {true, true, true, false}, 4: {true, true, true, true}},
}

// Encoding schemes of a global title.
const (
	bcdOdd  = 1
	bcdEven = 2
)

func swapPresence(bits uint8) uint8 { return bits&hasSSN<<1 | bits&hasPointCode>>1 }

// decode reads an address on a link of variant v. It returns the reason for a
// failure, which is a constant so that trying a layout costs nothing.
func (a *Address) decode(b []byte, v Variant) (fault string) {
	if len(b) == 0 {
		return "is empty"
	}
	if v == ITU || b[0]&national != 0 {
		return a.decodeLayout(b, v)
	}
	// On an ANSI link a clear national bit announces the ITU layout, but some
	// equipment clears it and keeps the ANSI one.
	var itu Address
	fault = a.decodeLayout(b, ANSI)
	if itu.decodeLayout(b, ITU) == "" && (fault != "" || itu.SSN != 0 || a.SSN == 0) {
		*a, fault = itu, ""
	}
	return fault
}

func (a *Address) decodeLayout(b []byte, v Variant) (fault string) {
	indicator := b[0]
	b = b[1:]
	*a = Address{RouteOnTitle: indicator&routeOnSSN == 0, International: indicator&national == 0, Variant: v}
	present, pointCodeLen := indicator&(hasSSN|hasPointCode), 3
	if v == ITU {
		present, pointCodeLen = swapPresence(present), 2
	}
	if len(b) < int(present&hasSSN)+int(present>>1)*pointCodeLen {
		return "is too short for the point code and subsystem that its indicator announces"
	}
	if v == ITU && present&hasPointCode != 0 {
		a.PointCode, b = ss7.PointCode(b[0])|ss7.PointCode(b[1])<<8, b[2:]
	}
	if present&hasSSN != 0 {
		a.SSN, b = ss7.SSN(b[0]), b[1:]
	}
	if v == ANSI && present&hasPointCode != 0 {
		a.PointCode, b = ss7.NewPointCode(b[2], b[1], b[0]), b[3:]
	}
	a.zeros = present &^ a.nonZero()
	if form := indicator >> 2 & 0x0F; form != 0 {
		return a.Title.decode(b, form, v)
	}
	if len(b) != 0 {
		return "has octets left over, though its indicator announces no global title"
	}
	return ""
}

// nonZero returns the ANSI presence bits of the fields that have a value.
func (a *Address) nonZero() (bits uint8) {
	if a.SSN != 0 {
		bits |= hasSSN
	}
	if a.PointCode != 0 {
		bits |= hasPointCode
	}
	return bits
}

func (t *GlobalTitle) decode(b []byte, form uint8, v Variant) (fault string) {
	const short = "ends inside its global title"
	fields := titleForms[v][form]
	if !fields.defined {
		return "has an undefined global title indicator"
	}
	t.Indicator = form
	odd := false
	if fields.typ {
		if len(b) == 0 {
			return short
		}
		t.Type, b = b[0], b[1:]
	}
	if fields.plan {
		if len(b) == 0 {
			return short
		}
		t.Plan, odd, b = b[0]>>4, b[0]&0x0F == bcdOdd, b[1:]
	}
	if fields.nature {
		if len(b) == 0 {
			return short
		}
		t.Nature, odd, b = b[0]&0x7F, odd || !fields.plan && b[0]&0x80 != 0, b[1:]
	}
	var ok bool
	if t.Digits, ok = wire.Unpack(b, odd); !ok {
		return "has a global title of more than 32 digits"
	}
	return ""
}

// append appends the address with its length octet.
func (a *Address) append(dst []byte) []byte {
	present := a.nonZero() | a.zeros
	indicator := present
	if a.Variant == ITU {
		indicator = swapPresence(present)
	}
	indicator |= a.Title.Indicator & 0x0F << 2
	if !a.RouteOnTitle {
		indicator |= routeOnSSN
	}
	if !a.International {
		indicator |= national
	}
	start, pc := len(dst), a.PointCode
	dst = append(dst, 0, indicator)
	if a.Variant == ITU && present&hasPointCode != 0 {
		dst = append(dst, byte(pc), byte(pc>>8))
	}
	if present&hasSSN != 0 {
		dst = append(dst, byte(a.SSN))
	}
	if a.Variant != ITU && present&hasPointCode != 0 {
		dst = append(dst, byte(pc), byte(pc>>8), byte(pc>>16))
	}
	if a.Title.Indicator != 0 {
		dst = a.Title.append(dst, titleForms[a.Variant&1][a.Title.Indicator&0x0F])
	}
	dst[start] = byte(len(dst) - start - 1)
	return dst
}

func (t *GlobalTitle) append(dst []byte, fields titleFields) []byte {
	odd := byte(t.Digits.Len() % 2)
	if fields.typ {
		dst = append(dst, t.Type)
	}
	if fields.plan {
		dst = append(dst, t.Plan<<4|(bcdEven-odd))
	}
	switch {
	case fields.nature && fields.plan:
		dst = append(dst, t.Nature&0x7F)
	case fields.nature:
		dst = append(dst, odd<<7|t.Nature&0x7F)
	}
	return wire.Pack(dst, &t.Digits)
}

// AppendText appends the address as in "1-1-3 SSN 8" or "SSN 6 GT 2025550100 (type 3)".
// An ITU point code is one decimal number.
func (a Address) AppendText(dst []byte) ([]byte, error) {
	start := len(dst)
	word := func(s string) {
		if len(dst) > start {
			dst = append(dst, ' ')
		}
		dst = append(dst, s...)
	}
	present := a.nonZero() | a.zeros
	switch {
	case present&hasPointCode == 0:
	case a.Variant == ITU:
		dst = strconv.AppendUint(dst, uint64(a.PointCode), 10)
	default:
		dst, _ = a.PointCode.AppendText(dst)
	}
	if present&hasSSN != 0 {
		word("SSN ")
		dst = strconv.AppendUint(dst, uint64(a.SSN), 10)
	}
	if a.Title.Indicator != 0 {
		word("GT ")
		dst, _ = a.Title.Digits.AppendText(dst)
		dst = append(strconv.AppendUint(append(dst, " (type "...), uint64(a.Title.Type), 10), ')')
	}
	return dst, nil
}

func (a Address) String() string {
	text, _ := a.AppendText(nil)
	return string(text)
}
