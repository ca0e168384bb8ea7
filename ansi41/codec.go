package ansi41

import (
	"cmp"
	"fmt"

	"example.com/msc-ah/internal/ber"
	"example.com/msc-ah/internal/dict"
)

// Tag is the number of a parameter's context-specific tag.
type Tag uint32

// DefaultFeatureIndicatorTag is the tag of CDMA_FeatureIndicator unless a Codec
// sets another. It is provisional: the standard leaves it unassigned.
const DefaultFeatureIndicatorTag Tag = 324

// MaxParameters is the most parameters that a set may hold for Decode. The
// operations in this package define fewer than 50 each.
const MaxParameters = 64

// Message is the invoke or the result of an operation, always as a pointer to
// one of this package's structs.
type Message interface {
	// Operation returns the operation that the message belongs to.
	Operation() Operation
	// walk names each parameter in the order of sending. It both encodes and decodes.
	walk(s *set)
}

// Codec encodes and decodes parameter sets. The zero value is ready to use.
// It allocates only to report an error or to grow a buffer.
type Codec struct {
	// FeatureIndicatorTag is the tag of CDMA_FeatureIndicator; 0 means the default.
	FeatureIndicatorTag Tag
}

func (c Codec) featureTag() ber.Tag {
	return ber.Context | ber.Tag(cmp.Or(c.FeatureIndicatorTag, DefaultFeatureIndicatorTag))
}

// Append appends the content of m's parameter set, without the set's own tag and length.
func (c Codec) Append(dst []byte, m Message) []byte {
	s := set{buf: dst, featureTag: c.featureTag()}
	s.walk(m)
	return s.buf
}

// Decode fills m from the content of a parameter set, in any order. It ignores
// parameters that m has no field for, and keeps no reference to content. An error
// is a *DecodeError; m then holds the parameters that did decode.
func (c Codec) Decode(m Message, content []byte) error {
	s := set{featureTag: c.featureTag()}
	s.read(content)
	s.walk(m)
	if s.err != nil {
		return s.err
	}
	return nil
}

// DecodeError says why a parameter set would not decode, and how to answer it.
type DecodeError struct {
	// Code is the RETURN ERROR to send: MissingParameter, ParameterError or
	// UnrecognizedParameterValue. It is 0 when a Reject is due.
	Code ErrorCode
	// Parameter names the faulty parameter, if one is to blame.
	Parameter string
	// Offset counts from the start of the set's content.
	Offset int
	Cause  string

	tag ber.Tag
}

func (e *DecodeError) Error() string {
	return fmt.Sprintf("%s at offset %d: %s", cmp.Or(e.Parameter, "parameter set"), e.Offset, e.Cause)
}

// Reject reports whether the set itself is malformed. That calls for a Reject
// with the problem "incorrect parameter" rather than a RETURN ERROR.
func (e *DecodeError) Reject() bool { return e.Code == 0 }

// AppendFaultyParameter appends the content of the RETURN ERROR's parameter
// set: a FaultyParameter that holds the faulty parameter's identifier octets.
func (e *DecodeError) AppendFaultyParameter(dst []byte) []byte {
	if e.tag == 0 {
		return dst
	}
	dst, mark := ber.Open(dst, faultyParameterTag)
	return ber.Close(ber.AppendTag(dst, e.tag), mark)
}

var faultyParameterTag = tagOf(dict.Named("FaultyParameter"))

// CircuitOf reads the InterMSCCircuitID from the content of any parameter set.
// An error is a *DecodeError.
func CircuitOf(content []byte) (InterMSCCircuitID, error) {
	id, _, err := findCircuit(content)
	return id, err
}

// AppendRelayed appends the content of a parameter set as a tandem passes it on:
// with another InterMSCCircuitID, and every other octet unchanged. On an error,
// which is a *DecodeError, it returns dst as it was.
func AppendRelayed(dst, content []byte, circuit InterMSCCircuitID) ([]byte, error) {
	_, at, err := findCircuit(content)
	if err != nil {
		return dst, err
	}
	at += len(dst)
	dst = append(dst, content...)
	dst[at], dst[at+1] = circuit.Group, circuit.Member
	return dst, nil
}

// findCircuit returns a set's InterMSCCircuitID and the offset of its value.
func findCircuit(content []byte) (id InterMSCCircuitID, at int, err error) {
	var s set
	s.read(content)
	pCircuit.mandatory(&s, &id)
	if s.err != nil {
		return id, 0, s.err
	}
	return id, int(s.entries[s.find(pCircuit.tag, 0)].start), nil
}
