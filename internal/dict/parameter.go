package dict

import (
	"fmt"
	"iter"
)

// Parameter describes one parameter.
type Parameter struct {
	Tag  uint32
	Name string
	// Size is the least number of octets.
	Size int
	// Fixed says that more octets are an error. Otherwise they are ignored.
	Fixed bool
	// Constructed says that the value is a run of further parameters.
	Constructed bool
	Privacy     Privacy

	// format is nil for a value that is known only as octets.
	format formatter
	fields []field
}

// Privacy says whether a parameter must be masked before a trace is shared.
type Privacy uint8

// The kinds of privacy.
const (
	// Public tells nothing of a subscriber.
	Public Privacy = iota
	// Identity names a subscriber, a handset or the other party of a call.
	Identity
	// Secret is a key, a PIN, a signature, a position or the content of a message.
	Secret
)

// formatter appends the text of a value that has at least the parameter's Size.
// It returns the cause if the value is malformed.
type formatter func(dst, value []byte) (text []byte, cause string)

// FeatureIndicator is CDMA_FeatureIndicator, with its provisional tag.
var FeatureIndicator = func() Parameter {
	p := number("CDMA_FeatureIndicator", 1).fixed()
	p.Tag = 324
	return p
}()

func init() {
	for tag := range parameters {
		parameters[tag].Tag = uint32(tag)
	}
	// It reads the table, so it cannot be part of the table's initial value.
	Named("FaultyParameter").format = formatFaulty
}

// Lookup returns the parameter with a context-specific tag, or nil. featureTag is
// the tag of CDMA_FeatureIndicator, or 0 for the default; it wins over any other meaning.
func Lookup(tag, featureTag uint32) *Parameter {
	if featureTag == 0 {
		featureTag = FeatureIndicator.Tag
	}
	switch {
	case tag == featureTag:
		return &FeatureIndicator
	case tag < uint32(len(parameters)) && parameters[tag].Name != "":
		return &parameters[tag]
	}
	return nil
}

// All yields every parameter in the order of its default tag.
func All() iter.Seq[*Parameter] {
	return func(yield func(*Parameter) bool) {
		for tag := range uint32(len(parameters)) {
			if p := Lookup(tag, 0); p != nil && !yield(p) {
				return
			}
		}
	}
}

// Named returns the parameter with a name. It panics if there is none.
func Named(name string) *Parameter {
	for p := range All() {
		if p.Name == name {
			return p
		}
	}
	panic("dict: no parameter is named " + name)
}

// Decoded reports whether AppendValue can show the parameter as more than octets.
func (p *Parameter) Decoded() bool { return p.format != nil }

// AppendValue appends a primitive value as one line of printable ASCII, without
// allocating. It appends nothing, and reports false, if the value is known only
// as octets or is malformed; Check tells the two apart.
func (p *Parameter) AppendValue(dst, value []byte) ([]byte, bool) {
	if p.format == nil || !p.Fits(len(value)) {
		return dst, false
	}
	text, cause := p.format(dst, value)
	if cause != "" {
		return dst, false
	}
	return text, true
}

// Check returns what is wrong with a primitive value, or "" if nothing is known to be.
func (p *Parameter) Check(value []byte) (cause string) {
	switch {
	case p.Fits(len(value)):
		if p.format != nil {
			_, cause = p.format(nil, value)
		}
		return cause
	case p.Fixed:
		return fmt.Sprintf("has length %d, want %d", len(value), p.Size)
	}
	return fmt.Sprintf("has length %d, want at least %d", len(value), p.Size)
}

// Fits reports whether a value may have a size.
func (p *Parameter) Fits(size int) bool { return size == p.Size || size > p.Size && !p.Fixed }

// Field is one part of a value.
type Field struct {
	Name string
	// Offset and Size place the field's octets within the value.
	Offset, Size int

	def   *field
	value []byte
}

// AppendFields appends the parts of a value, in wire order. A value that has
// only one part, or is not of a right size, has none.
func (p *Parameter) AppendFields(dst []Field, value []byte) []Field {
	if !p.Fits(len(value)) {
		return dst
	}
	for i := range p.fields {
		if f := &p.fields[i]; f.in(value) {
			size := f.size
			if size == 0 {
				size = len(value) - f.at
			}
			dst = append(dst, Field{Name: f.name, Offset: f.at, Size: size, def: f, value: value})
		}
	}
	return dst
}

// AppendValue appends the field's value, such as "authorized and activated (3)".
func (f Field) AppendValue(dst []byte) []byte {
	if f.def.format == nil {
		return f.def.names.appendBoth(dst, f.def.read(f.value))
	}
	text, cause := f.def.format(dst, f.value)
	if cause != "" {
		return append(dst, cause...)
	}
	return text
}
