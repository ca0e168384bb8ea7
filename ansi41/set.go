package ansi41

import (
	"errors"
	"fmt"
	"math"

	"example.com/msc-ah/internal/ber"
	"example.com/msc-ah/internal/dict"
)

// set is a parameter set being written or read.
type set struct {
	buf        []byte
	featureTag ber.Tag
	reading    bool
	// err is the first fault found.
	err *DecodeError
	// entries says where each of count parameters lies.
	count   int
	entries [MaxParameters]entry
	// seen has a bit for each tag number modulo 64, which rules most absent parameters out at once.
	seen uint64
}

type entry struct {
	tag        ber.Tag
	start, end uint16 // of the value
}

// find returns the first entry from i on with a tag of either form, or -1.
func (s *set) find(tag ber.Tag, from int) int {
	if s.seen>>(tag%64)&1 == 0 {
		return -1
	}
	for i := from; i < s.count; i++ {
		if (s.entries[i].tag^tag)&^ber.Constructed == 0 {
			return i
		}
	}
	return -1
}

// read indexes content, as far as it is well formed.
func (s *set) read(content []byte) {
	s.buf, s.reading = content, true
	if len(content) > math.MaxUint16 {
		s.err = &DecodeError{Cause: fmt.Sprintf("has %d octets; the limit is %d", len(content), math.MaxUint16)}
		return
	}
	for r := ber.NewReader(content); !r.Empty(); s.count++ {
		if s.count == MaxParameters {
			s.err = &DecodeError{Offset: r.Offset(), Cause: fmt.Sprintf("has more than %d parameters", MaxParameters)}
			return
		}
		tag, value, err := r.Next()
		if err != nil {
			s.err = malformed(err)
			return
		}
		end := r.Offset()
		if tag.IsConstructed() {
			end = constructedEnd(content, end, value)
		}
		s.entries[s.count] = entry{tag, uint16(end - len(value)), uint16(end)}
		s.seen |= 1 << (tag % 64)
	}
}

// constructedEnd returns where value ends, given where its element does: two
// octets earlier if an indefinite length put end-of-contents octets after it.
func constructedEnd(content []byte, end int, value []byte) int {
	if len(value) > 0 && &content[end-1] != &value[len(value)-1] {
		return end - 2
	}
	return end
}

func malformed(err error) *DecodeError {
	if e, ok := errors.AsType[*ber.Error](err); ok {
		return &DecodeError{Offset: e.Offset, Cause: e.Reason}
	}
	return &DecodeError{Cause: err.Error()}
}

// fault is what is wrong with one value.
type fault struct {
	code  ErrorCode
	cause string
}

func badEncoding(format string, args ...any) *fault {
	return &fault{ParameterError, fmt.Sprintf(format, args...)}
}

func badValue(format string, args ...any) *fault {
	return &fault{UnrecognizedParameterValue, fmt.Sprintf(format, args...)}
}

// parameter ties an entry of the dictionary to a Go type. Values pass by value,
// so that no message escapes to the heap.
type parameter[T any] struct {
	def *dict.Parameter
	tag ber.Tag
	put func(dst []byte, v T) []byte
	// get may rely on the size that the dictionary gives.
	get func(value []byte) (T, *fault)
	// skip, if set, passes over an instance that has another meaning.
	skip func(value []byte) bool
}

func define[T any](name string, put func([]byte, T) []byte, get func([]byte) (T, *fault)) *parameter[T] {
	def := dict.Named(name)
	return &parameter[T]{def: def, tag: tagOf(def), put: put, get: get}
}

func tagOf(def *dict.Parameter) ber.Tag {
	if def.Constructed {
		return ber.Context | ber.Constructed | ber.Tag(def.Tag)
	}
	return ber.Context | ber.Tag(def.Tag)
}

// mandatory is always sent, and must be received.
func (p *parameter[T]) mandatory(s *set, v *T) { p.mandatoryIf(true, s, v) }

// always is always sent, but need not be received: some revision of the
// standard, or Wireshark, demands it and another does not.
func (p *parameter[T]) always(s *set, v *T) { p.mandatoryIf(false, s, v) }

// mandatoryIf is always sent. It reports whether the parameter is in the set.
func (p *parameter[T]) mandatoryIf(needed bool, s *set, v *T) (present bool) {
	if !s.reading {
		s.buf = p.append(s.buf, *v)
		return true
	}
	if *v, present = p.read(s); needed && !present {
		p.fail(s, len(s.buf), &fault{MissingParameter, "is mandatory, but missing"})
	}
	return present
}

// optional is sent if it is present.
func (p *parameter[T]) optional(s *set, v *Optional[T]) {
	switch {
	case s.reading:
		v.Value, v.Present = p.read(s)
	case v.Present:
		s.buf = p.append(s.buf, v.Value)
	}
}

// sent is mandatoryIf for a field that another revision makes optional.
func (p *parameter[T]) sent(needed bool, s *set, v *Optional[T]) {
	if present := p.mandatoryIf(needed, s, &v.Value); s.reading {
		v.Present = present
	}
}

// absent stands for a field that this revision of the operation does not carry.
func absent[T any](s *set, v *T) {
	if s.reading {
		var zero T
		*v = zero
	}
}

func (p *parameter[T]) append(dst []byte, v T) []byte {
	dst, mark := ber.Open(dst, p.tag)
	return ber.Close(p.put(dst, v), mark)
}

// read returns the parameter's value, if it is there and good.
func (p *parameter[T]) read(s *set) (v T, ok bool) {
	for i := s.find(p.tag, 0); i >= 0; i = s.find(p.tag, i+1) {
		e := s.entries[i]
		value := s.buf[e.start:e.end]
		if p.skip != nil && p.skip(value) {
			continue
		}
		if ok {
			p.fail(s, int(e.start), badEncoding("appears twice"))
			break
		}
		var f *fault
		if v, f = p.decode(e.tag, value); f != nil {
			p.fail(s, int(e.start), f)
			var zero T
			return zero, false
		}
		ok = true
	}
	return v, ok
}

func (p *parameter[T]) decode(tag ber.Tag, value []byte) (zero T, f *fault) {
	switch {
	case tag != p.tag && tag.IsConstructed():
		return zero, badEncoding("is constructed, want primitive")
	case tag != p.tag:
		return zero, badEncoding("is primitive, want constructed")
	case !p.def.Fits(len(value)):
		return zero, badEncoding("%s", p.def.Check(value))
	}
	return p.get(value)
}

func (p *parameter[T]) fail(s *set, offset int, f *fault) {
	if s.err == nil {
		s.err = &DecodeError{Code: f.code, Parameter: p.def.Name, Offset: offset, Cause: f.cause, tag: p.tag}
	}
}

// member reads instance n of p, counted from 0, from within a constructed value.
func (p *parameter[T]) member(value []byte, n int) (v Optional[T], f *fault) {
	for r := ber.NewReader(value); !r.Empty(); {
		tag, inner, err := r.Next()
		if err != nil {
			return v, badEncoding("%v within its value", err)
		}
		if (tag^p.tag)&^ber.Constructed != 0 {
			continue
		}
		if n == 0 {
			if v.Value, f = p.decode(tag, inner); f != nil {
				return v, &fault{f.code, p.def.Name + " " + f.cause}
			}
			v.Present = true
		}
		n--
	}
	return v, nil
}

// first reads the first instance of p from within a constructed value, unless
// *f already holds a fault. It must be there.
func (p *parameter[T]) first(value []byte, f **fault) T {
	var v Optional[T]
	if *f == nil {
		if v, *f = p.member(value, 0); *f == nil && !v.Present {
			*f = badEncoding("holds no %s", p.def.Name)
		}
	}
	return v.Value
}
