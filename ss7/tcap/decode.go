package tcap

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"example.com/msc-ah/internal/ber"
)

// MaxComponents is how many components one package may hold. TIA/EIA-41 sends one or two.
const MaxComponents = 256

// knownVersions are the protocol version bits of T1.114-1996 and T1.114-2000.
const knownVersions = 0x03

// Decode reads one whole package into p, reusing p.Components. The slices in p
// then alias b. Nothing is allocated once Components has grown.
//
// An error is an *Error for the first fault. After a fault in the dialogue
// portion or in one component, p still holds everything else.
func (p *Package) Decode(b []byte) error {
	if fault := p.decode(b); fault != nil {
		return fault
	}
	return nil
}

func (p *Package) decode(b []byte) *Error {
	p.Type, p.Originating, p.Responding, p.Cause, p.UserAbort = 0, 0, 0, 0, nil
	p.Components = p.Components[:0]
	if p.Dialogue.Present {
		p.Dialogue = Dialogue{}
	}
	if IsITU(b) {
		return &Error{Reason: fmt.Sprintf("tag %02X starts an ITU TCAP message, not an ANSI package", b[0])}
	}
	if len(b) > 0 {
		p.Type = PackageType(b[0])
	}
	outer := ber.NewReader(b)
	_, r, err := outer.Enter()
	if err != nil {
		return p.salvage(b, structural(err))
	}
	if !p.Type.known() {
		return p.salvage(b, faultf(0, "%02X is not a package type", b[0]).abort(UnrecognizedPackageType))
	}
	if fault := p.decodeIDs(&r); fault != nil {
		return fault
	}
	fault := p.decodePortions(&r)
	if fault == nil && !outer.Empty() {
		fault = faultf(outer.Offset(), "%d octets follow the package", len(outer.Rest())).abort(BadlyStructuredTransactionPortion)
	}
	if fault != nil {
		fault.HasIDs = true
	}
	return fault
}

// salvage looks for the transaction IDs of a package whose type or length is
// wrong, so that its sender can be told.
func (p *Package) salvage(b []byte, fault *Error) *Error {
	if fault.Cause == 0 {
		fault.Cause = BadlyStructuredTransactionPortion
	}
	if len(b) < 2 {
		return fault
	}
	start := 2
	if b[1] > 0x80 {
		start += int(b[1] & 0x7F)
	}
	r := ber.NewReader(b[min(start, len(b)):])
	if p.Type.known() {
		fault.HasIDs = p.decodeIDs(&r) == nil
	} else if tag, ids, err := r.Next(); err == nil && tag == tagTransactionIDs && (len(ids) == 4 || len(ids) == 8) {
		p.Originating, fault.HasIDs = TransactionID(binary.BigEndian.Uint32(ids)), true
	}
	return fault
}

func (p *Package) decodeIDs(r *ber.Reader) *Error {
	at := r.Offset()
	tag, ids, err := r.Next()
	if err != nil {
		return structural(err).abort(BadlyStructuredTransactionPortion)
	}
	if tag != tagTransactionIDs {
		return faultf(at, "tag %v stands where the transaction IDs (C7) should", tag).abort(IncorrectTransactionPortion)
	}
	originating, responding := p.Type.HasOriginating(), p.Type.HasResponding()
	want := 0
	if originating {
		want += 4
	}
	if responding {
		want += 4
	}
	if len(ids) != want {
		return faultf(at, "a %v has %d octets of transaction ID, not %d", p.Type, want, len(ids)).abort(IncorrectTransactionPortion)
	}
	if originating {
		p.Originating = TransactionID(binary.BigEndian.Uint32(ids))
	}
	if responding {
		p.Responding = TransactionID(binary.BigEndian.Uint32(ids[want-4:]))
	}
	return nil
}

// decodePortions reads all that follows the transaction IDs, and returns the first fault.
func (p *Package) decodePortions(r *ber.Reader) (first *Error) {
	for done := false; !r.Empty(); {
		at := r.Offset()
		tag, contents, err := r.Enter()
		var fault *Error
		switch {
		case err != nil:
			return either(first, structural(err).abort(BadlyStructuredTransactionPortion))
		case done:
			fault = faultf(at, "tag %v follows the last part of the package", tag).abort(IncorrectTransactionPortion)
		case tag == tagDialogue && !p.Dialogue.Present:
			fault = p.Dialogue.decode(&contents)
		case p.Type == Abort:
			done, fault = true, p.decodeAbort(tag, contents.Rest(), at)
		case tag == tagComponents:
			done, fault = true, p.decodeComponents(&contents)
		default:
			fault = faultf(at, "tag %v stands where the components (E8) should", tag).reject(IncorrectComponentPortion)
		}
		first = either(first, fault)
	}
	return first
}

func (p *Package) decodeAbort(tag ber.Tag, contents []byte, at int) *Error {
	switch {
	case tag|ber.Constructed == tagUserAbort: // seen both as D8 and as F8
		p.UserAbort = contents
	case tag != tagAbortCause:
		return faultf(at, "tag %v stands where an abort's cause (D7) or user information (F8) should", tag).abort(IncorrectTransactionPortion)
	case len(contents) != 1 || contents[0] == 0:
		return faultf(at, "a P-Abort cause is one octet from 1 up, not [%X]", contents).abort(IncorrectTransactionPortion)
	default:
		p.Cause = AbortCause(contents[0])
	}
	return nil
}

func (d *Dialogue) decode(r *ber.Reader) (first *Error) {
	d.Present = true
	fields := d.fields()
	for !r.Empty() {
		at := r.Offset()
		tag, contents, err := r.Next()
		if err != nil {
			// Broken structure outranks whatever was made of the elements before it.
			fault := structural(err).abort(BadlyStructuredDialoguePortion)
			fault.Reason = "dialogue portion: " + fault.Reason
			return fault
		}
		switch i := slices.Index(dialogueTags[:], tag); {
		case i < 0:
			first = either(first, faultf(at, "tag %v does not belong in a dialogue portion", tag).abort(UnrecognizedDialoguePortionID))
		case *fields[i] != nil:
			first = either(first, faultf(at, "tag %v comes twice in the dialogue portion", tag).abort(BadlyStructuredDialoguePortion))
		default:
			*fields[i] = contents
			if fields[i] == &d.Version && (len(contents) != 1 || contents[0]&knownVersions == 0) {
				first = either(first, faultf(at, "protocol version [%X] is not supported", contents).abort(InconsistentDialoguePortion))
			}
		}
	}
	return first
}

func (p *Package) decodeComponents(r *ber.Reader) (first *Error) {
	for !r.Empty() {
		at, kind := r.Offset(), ComponentType(r.Rest()[0])
		if len(p.Components) == MaxComponents {
			return either(first, faultf(at, "more than %d components", MaxComponents).reject(IncorrectComponentPortion))
		}
		_, contents, err := r.Enter()
		if err != nil {
			return either(first, structural(err).reject(BadlyStructuredComponentPortion))
		}
		p.Components = append(p.Components, Component{Type: kind, Form: NoParameters})
		c := &p.Components[len(p.Components)-1]
		if kind < InvokeLast || kind > ReturnResultNotLast {
			c.Fault = faultf(at, "%02X is not a component type", uint8(kind)).reject(UnrecognizedComponentType)
		} else {
			c.Fault = c.decode(&contents)
		}
		first = either(first, c.Fault)
	}
	return first
}

func (c *Component) decode(r *ber.Reader) *Error {
	fault := c.decodeIDs(r)
	if fault != nil {
		return fault
	}
	switch c.Type {
	case InvokeLast, InvokeNotLast:
		c.Code, fault = decodeCode(r, "operation code", tagNationalOperation, tagPrivateOperation)
	case ReturnError:
		c.Code, fault = decodeCode(r, "error code", tagNationalError, tagPrivateError)
	case Reject:
		var code Code
		code, fault = decodeCode(r, "problem code", tagProblem, tagProblem)
		c.Problem = Problem(code.Value)
	}
	if fault != nil || r.Empty() {
		return fault
	}
	return c.decodeParameters(r)
}

func (c *Component) decodeIDs(r *ber.Reader) *Error {
	at := r.Offset()
	tag, ids, err := r.Next()
	switch invoke := c.Type.IsInvoke(); {
	case err != nil:
		return structural(err).reject(BadlyStructuredComponentPortion)
	case tag != tagComponentIDs:
		return faultf(at, "tag %v stands where the component IDs (CF) should", tag).reject(IncorrectComponentPortion)
	case len(ids) == 0:
	case len(ids) == 1 && invoke:
		c.InvokeID = ComponentID{ids[0], true}
	case len(ids) == 1:
		c.CorrelationID = ComponentID{ids[0], true}
	case len(ids) == 2 && invoke:
		c.InvokeID, c.CorrelationID = ComponentID{ids[0], true}, ComponentID{ids[1], true}
	default:
		return faultf(at, "%d octets of component ID are too many for %v", len(ids), c.Type).reject(IncorrectComponentPortion)
	}
	return nil
}

func decodeCode(r *ber.Reader, what string, nationalTag, privateTag ber.Tag) (Code, *Error) {
	at := r.Offset()
	if r.Empty() {
		return Code{}, faultf(at, "the %s is missing", what).reject(IncorrectComponentPortion)
	}
	tag, b, err := r.Next()
	switch {
	case err != nil:
		return Code{}, structural(err).reject(BadlyStructuredComponentPortion)
	case tag != privateTag && tag != nationalTag:
		return Code{}, faultf(at, "tag %v stands where the %s (%v) should", tag, what, privateTag).reject(IncorrectComponentPortion)
	case len(b) == 1:
		return Code{Value: uint16(b[0]), National: tag != privateTag}, nil
	case len(b) == 2:
		return Code{Value: binary.BigEndian.Uint16(b), Wide: true, National: tag != privateTag}, nil
	}
	return Code{}, faultf(at, "the %s has %d octets, not 1 or 2", what, len(b)).reject(IncorrectComponentCoding)
}

func (c *Component) decodeParameters(r *ber.Reader) *Error {
	at := r.Offset()
	tag, contents, err := r.Enter()
	if err != nil {
		return structural(err).reject(BadlyStructuredComponentPortion)
	}
	form := slices.Index(parameterTags[:], tag)
	if form < 0 {
		return faultf(at, "tag %v stands where a parameter set (F2) or sequence should", tag).reject(IncorrectComponentPortion)
	}
	c.Form, c.Parameters, c.ParametersOffset = ParameterForm(form), contents.Rest(), contents.Offset()
	if !r.Empty() {
		return faultf(r.Offset(), "%d octets follow the parameters", len(r.Rest())).reject(IncorrectComponentPortion)
	}
	return nil
}

func faultf(offset int, format string, args ...any) *Error {
	return &Error{Offset: offset, Reason: fmt.Sprintf(format, args...)}
}

// structural restates an error of the BER reader.
func structural(err error) *Error {
	cause := &ber.Error{Reason: err.Error()}
	errors.As(err, &cause)
	return &Error{Offset: cause.Offset, Reason: cause.Reason}
}

func (e *Error) abort(cause AbortCause) *Error {
	e.Cause = cause
	return e
}

func (e *Error) reject(problem Problem) *Error {
	e.Problem = problem
	return e
}

func either(first, second *Error) *Error {
	if first != nil {
		return first
	}
	return second
}
