package tcap

import (
	"encoding/binary"

	"example.com/msc-ah/internal/ber"
)

const (
	private     = ber.Private
	constructed = ber.Private | ber.Constructed

	tagTransactionIDs    = private | 7
	tagComponents        = constructed | 8
	tagComponentIDs      = private | 15
	tagNationalOperation = private | 16
	tagPrivateOperation  = private | 17
	tagNationalError     = private | 19
	tagPrivateError      = private | 20
	tagProblem           = private | 21
	tagAbortCause        = private | 23
	tagUserAbort         = constructed | 24
	tagDialogue          = constructed | 25
)

var parameterTags = [...]ber.Tag{
	ParameterSet:      constructed | 18,
	ParameterSequence: constructed | 16,
	UniversalSequence: ber.Sequence,
}

// dialogueTags are the elements of a dialogue portion, in the order of Dialogue.fields.
var dialogueTags = [...]ber.Tag{
	private | 26, private | 27, private | 28, constructed | 29,
	ber.Context, ber.Context | 1, ber.Context | ber.Constructed | 2,
}

func (d *Dialogue) fields() [len(dialogueTags)]*[]byte {
	return [...]*[]byte{
		&d.Version, &d.IntegerContext, &d.ObjectContext, &d.UserInformation,
		&d.IntegerSecurity, &d.ObjectSecurity, &d.Confidentiality,
	}
}

// typeTag returns the tag whose one identifier octet is a package or component type.
func typeTag(octet uint8) ber.Tag { return constructed | ber.Tag(octet&0x1F) }

// Append appends the package's bytes. It writes only the fields that the type has.
func (p *Package) Append(dst []byte) []byte {
	dst, whole := ber.Open(dst, typeTag(uint8(p.Type)))
	dst, ids := ber.Open(dst, tagTransactionIDs)
	if p.Type.HasOriginating() {
		dst = binary.BigEndian.AppendUint32(dst, uint32(p.Originating))
	}
	if p.Type.HasResponding() {
		dst = binary.BigEndian.AppendUint32(dst, uint32(p.Responding))
	}
	dst = ber.Close(dst, ids)
	if p.Dialogue.Present {
		dst = p.Dialogue.append(dst)
	}
	switch {
	case p.Type != Abort:
		dst = appendComponents(dst, p.Components)
	case p.Cause != 0:
		dst = ber.Append(dst, tagAbortCause, []byte{byte(p.Cause)})
	case p.UserAbort != nil:
		dst = ber.Append(dst, tagUserAbort, p.UserAbort)
	}
	return ber.Close(dst, whole)
}

func (d *Dialogue) append(dst []byte) []byte {
	dst, mark := ber.Open(dst, tagDialogue)
	for i, field := range d.fields() {
		if *field != nil {
			dst = ber.Append(dst, dialogueTags[i], *field)
		}
	}
	return ber.Close(dst, mark)
}

func appendComponents(dst []byte, components []Component) []byte {
	if len(components) == 0 {
		return dst
	}
	dst, mark := ber.Open(dst, tagComponents)
	for i := range components {
		dst = components[i].append(dst)
	}
	return ber.Close(dst, mark)
}

func (c *Component) append(dst []byte) []byte {
	dst, whole := ber.Open(dst, typeTag(uint8(c.Type)))
	dst, ids := ber.Open(dst, tagComponentIDs)
	// An invoke has a correlation ID only after an invoke ID.
	if c.Type.IsInvoke() && c.InvokeID.Present {
		dst = append(dst, c.InvokeID.Value)
	}
	if c.CorrelationID.Present && (c.InvokeID.Present || !c.Type.IsInvoke()) {
		dst = append(dst, c.CorrelationID.Value)
	}
	dst = ber.Close(dst, ids)
	switch c.Type {
	case InvokeLast, InvokeNotLast:
		dst = c.Code.append(dst, tagNationalOperation, tagPrivateOperation)
	case ReturnError:
		dst = c.Code.append(dst, tagNationalError, tagPrivateError)
	case Reject:
		dst = ber.Append(dst, tagProblem, []byte{byte(c.Problem >> 8), byte(c.Problem)})
	}
	if c.Form < NoParameters {
		dst = ber.Append(dst, parameterTags[c.Form], c.Parameters)
	}
	return ber.Close(dst, whole)
}

func (c Code) append(dst []byte, nationalTag, tag ber.Tag) []byte {
	if c.National {
		tag = nationalTag
	}
	if c.Wide || c.Value > 0xFF {
		return ber.Append(dst, tag, []byte{byte(c.Value >> 8), byte(c.Value)})
	}
	return ber.Append(dst, tag, []byte{byte(c.Value)})
}
