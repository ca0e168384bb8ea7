package trace

import (
	"encoding/hex"
	"errors"
	"iter"

	"example.com/msc-ah/internal/ber"
	"example.com/msc-ah/internal/dict"
	"example.com/msc-ah/ss7/isup"
)

// The names of what the dictionary cannot name.
const (
	unknownName   = "Unknown"
	malformedName = "Malformed"
)

// maskedValue stands for a value that a Mask has blanked.
const maskedValue = "masked"

// Parameter is one parameter of a TCAP component or an ISUP message.
type Parameter struct {
	// Tag is the number of a BER tag, or an ISUP parameter's code.
	Tag   uint32
	Name  string
	Value []byte
	// Component is the index of the component that holds it.
	Component int
	// Descendants counts the parameters within this one, which follow it in the list.
	Descendants int
	// Masked marks a value that is blanked, or replaced by a pseudonym.
	Masked bool

	blanked, isup bool
	definition    *dict.Parameter
	// start is where the tag is in Message.Bytes, and offset where Value is.
	start, offset int
}

// AppendValue appends the value as one line of printable ASCII. It appends
// nothing, and reports false, if the value is known only as octets.
func (p *Parameter) AppendValue(dst []byte) ([]byte, bool) {
	switch {
	case p.blanked:
		return append(dst, maskedValue...), true
	case p.definition != nil:
		return p.definition.AppendValue(dst, p.Value)
	case p.isup:
		return appendISUPValue(dst, isup.Code(p.Tag), p.Value)
	}
	return dst, false
}

// Problem says what is wrong with a value that AppendValue would not show, if anything is.
func (p *Parameter) Problem() string {
	if p.definition == nil || p.definition.Constructed || p.blanked {
		return ""
	}
	return p.definition.Check(p.Value)
}

// Siblings yields the outermost parameters of a list, each with those within it.
func Siblings(list []Parameter) iter.Seq2[*Parameter, []Parameter] {
	return func(yield func(*Parameter, []Parameter) bool) {
		for i := 0; i < len(list); i += 1 + list[i].Descendants {
			if !yield(&list[i], list[i+1:][:list[i].Descendants]) {
				return
			}
		}
	}
}

// ParametersOf returns the parameters of one TCAP component.
func (m *Message) ParametersOf(component int) []Parameter {
	list := m.Parameters
	for len(list) > 0 && list[0].Component < component {
		list = list[1:]
	}
	for len(list) > 0 && list[len(list)-1].Component > component {
		list = list[:len(list)-1]
	}
	return list
}

// readParameters lists the parameters of d.m's components. Only TIA/EIA-41's are named.
func (d *Decoder) readParameters() {
	m := &d.m
	d.parameters = d.parameters[:0]
	for i := range m.TCAP.Components {
		c := &m.TCAP.Components[i]
		err := d.readRun(ber.NewReaderAt(c.Parameters, m.data.Start+c.ParametersOffset), i)
		if err == nil || m.Protocol != ANSI41 {
			continue
		}
		if e, ok := errors.AsType[*ber.Error](err); ok {
			d.faultf(ANSI41, e.Offset-m.data.Start, "%s", e.Reason)
		}
	}
	m.Parameters = d.parameters
}

// readRun lists a run of parameters. What follows a fault is listed as one, so that nothing is dropped.
func (d *Decoder) readRun(r ber.Reader, component int) (first error) {
	for !r.Empty() {
		start, index := r.Offset(), len(d.parameters)
		tag, contents, err := r.Enter()
		d.parameters = append(d.parameters, Parameter{})
		p := &d.parameters[index]
		if p.Component, p.start = component, start; err != nil {
			p.Name, p.Value, p.offset = malformedName, r.Rest(), start
			return errors.Join(first, err)
		}
		p.Tag, p.Name, p.Value, p.offset = tag.Number(), unknownName, contents.Rest(), contents.Offset()
		if tag.Class() == ber.Context && d.m.Protocol == ANSI41 {
			if p.definition = dict.Lookup(p.Tag, uint32(d.options.CodePoints.Tag)); p.definition != nil {
				p.Name = p.definition.Name
			}
		}
		if !tag.IsConstructed() {
			continue
		}
		if err = d.readRun(contents, component); first == nil {
			first = err
		}
		d.parameters[index].Descendants = len(d.parameters) - index - 1
	}
	return first
}

func hexOf(b []byte) string { return hex.EncodeToString(b) }
