package dict

import (
	"math/bits"
	"strconv"
)

// field is where one part of a value lies.
type field struct {
	name string
	// at and size count octets. A size of 0 runs to the end.
	at, size int
	// mask, if set, selects bits of the big-endian number in those octets.
	mask  uint64
	names Names
	// format, if set, shows the field from the whole value.
	format formatter
}

// bitsAt is a field within one octet, counted from 0.
func bitsAt(at int, mask uint64, name string, names Names) field {
	return field{name: name, at: at, size: 1, mask: mask, names: names}
}

// octetsAt is a big-endian number.
func octetsAt(at, size int, name string) field { return field{name: name, at: at, size: size} }

// in reports whether the sender included the field.
func (f *field) in(value []byte) bool { return f.at+max(f.size, 1) <= len(value) }

func (f *field) read(value []byte) uint64 {
	v := Uint(value[f.at : f.at+f.size])
	if f.mask == 0 {
		return v
	}
	return v & f.mask >> bits.TrailingZeros64(f.mask)
}

// Uint reads a big-endian number of up to eight octets.
func Uint(octets []byte) (v uint64) {
	for _, octet := range octets {
		v = v<<8 | uint64(octet)
	}
	return v
}

func (p Parameter) fixed() Parameter    { p.Fixed = true; return p }
func (p Parameter) identity() Parameter { p.Privacy = Identity; return p }
func (p Parameter) secret() Parameter   { p.Privacy = Secret; return p }

// opaque is a parameter that is known only as octets.
func opaque(name string) Parameter { return Parameter{Name: name} }

// group is a parameter that holds further parameters.
func group(name string) Parameter { return Parameter{Name: name, Constructed: true} }

func shown(name string, size int, format formatter, fields ...field) Parameter {
	return Parameter{Name: name, Size: size, format: format, fields: fields}
}

// number is an unsigned number in its first size octets.
func number(name string, size int) Parameter {
	return shown(name, size, func(dst, value []byte) ([]byte, string) {
		return strconv.AppendUint(dst, Uint(value[:size]), 10), ""
	})
}

// integer is a BER INTEGER.
func integer(name string) Parameter {
	return shown(name, 1, func(dst, value []byte) ([]byte, string) {
		if len(value) > 8 {
			return dst, "is an integer of more than 8 octets"
		}
		return strconv.AppendInt(dst, signed(value), 10), ""
	})
}

func signed(value []byte) int64 {
	unused := 64 - 8*len(value)
	return int64(Uint(value)<<unused) >> unused
}

// hexadecimal is an identifier or a key of a fixed size, which people read in hex.
func hexadecimal(name string, size int) Parameter { return shown(name, size, formatHex).fixed() }

func formatHex(dst, value []byte) ([]byte, string) {
	const digits = "0123456789ABCDEF"
	for _, octet := range value {
		dst = append(dst, digits[octet>>4], digits[octet&0xF])
	}
	return dst, ""
}

// coded is a choice in one octet. Octets after it are ignored.
func coded(name string, names Names) Parameter {
	return shown(name, 1, func(dst, value []byte) ([]byte, string) {
		return names.append(dst, uint64(value[0])), ""
	})
}

// enumerated is a BER ENUMERATED, read as unsigned.
func enumerated(name string, names Names) Parameter {
	return shown(name, 1, func(dst, value []byte) ([]byte, string) {
		if len(value) > 4 {
			return dst, "is an enumerated value of more than 4 octets"
		}
		return names.append(dst, Uint(value)), ""
	})
}

// joined shows its numbers with sep between them, as in 1-3-42-0.
func joined(name string, sep byte, fields ...field) Parameter {
	last := fields[len(fields)-1]
	return shown(name, last.at+last.size, func(dst, value []byte) ([]byte, string) {
		for i := range fields {
			if i > 0 {
				dst = append(dst, sep)
			}
			dst = strconv.AppendUint(dst, fields[i].read(value), 10)
		}
		return dst, ""
	}, fields...).fixed()
}

// record shows every field, as in "pitch=high, cadence=long".
func record(name string, size int, fields ...field) Parameter {
	return shown(name, size, list(fields, false), fields...)
}

// sparse is a record that leaves out the fields that are 0, and shows a one-bit
// field by its name alone.
func sparse(name string, fields ...field) Parameter {
	return shown(name, 1, list(fields, true), fields...)
}

func list(fields []field, sparse bool) formatter {
	return func(dst, value []byte) ([]byte, string) {
		start := len(dst)
		for i := range fields {
			f := &fields[i]
			if !f.in(value) || sparse && f.read(value) == 0 {
				continue
			}
			if len(dst) > start {
				dst = append(dst, ", "...)
			}
			dst = append(dst, f.name...)
			if f.format != nil {
				dst, _ = f.format(append(dst, '='), value)
			} else if !sparse || bits.OnesCount64(f.mask) != 1 {
				dst = f.names.append(append(dst, '='), f.read(value))
			}
		}
		if len(dst) == start {
			dst = append(dst, "none"...)
		}
		return dst, ""
	}
}

// flags names one-bit fields, from bit A of octet 1 upward. An empty name is a reserved bit.
func flags(names ...string) (fields []field) {
	for i, name := range names {
		if name != "" {
			fields = append(fields, bitsAt(i/8, 1<<(i%8), name, noYes))
		}
	}
	return fields
}
