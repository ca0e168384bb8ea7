package ber

import "fmt"

// MaxDepth is how deeply elements may nest. TIA/EIA-41 within TCAP needs about ten levels.
const MaxDepth = 32

const (
	indefinite      = -1
	maxLengthOctets = 8
)

// Error says where and why bytes would not decode.
type Error struct {
	Offset int
	Reason string
}

func (e *Error) Error() string { return fmt.Sprintf("offset %d: %s", e.Offset, e.Reason) }

// Errorf returns an *Error at an offset.
func Errorf(offset int, format string, args ...any) error {
	return &Error{Offset: offset, Reason: fmt.Sprintf(format, args...)}
}

// Reader is the unread rest of a run of elements. What it returns aliases its
// input, and its errors are of type *Error. A failed read leaves it unchanged.
type Reader struct {
	rest  []byte
	end   int // the offset just after rest
	depth int
}

// NewReader reads b, counting offsets from 0.
func NewReader(b []byte) Reader { return NewReaderAt(b, 0) }

// NewReaderAt reads b, which starts at offset in some larger message.
func NewReaderAt(b []byte, offset int) Reader { return Reader{rest: b, end: offset + len(b)} }

// Empty reports whether every element has been read.
func (r *Reader) Empty() bool { return len(r.rest) == 0 }

// Offset returns the offset of the next element.
func (r *Reader) Offset() int { return r.end - len(r.rest) }

// Rest returns the unread bytes.
func (r *Reader) Rest() []byte { return r.rest }

// Next reads one element and returns its contents, without any end-of-contents octets.
func (r *Reader) Next() (Tag, []byte, error) {
	if b := r.rest; len(b) >= 2 && isShort(b[0], b[1]) {
		if end := 2 + int(b[1]); end <= len(b) {
			r.rest = b[end:]
			return shortTag(b[0]), b[2:end:end], nil
		}
	}
	tag, contents, _, err := r.next()
	return tag, contents, err
}

// Enter reads one element and returns a Reader of its contents, whose offsets
// continue those of r. It serves primitive elements too, by Rest and Offset.
func (r *Reader) Enter() (Tag, Reader, error) {
	if r.depth >= MaxDepth {
		return 0, Reader{}, tooDeep(r.Offset())
	}
	if b := r.rest; len(b) >= 2 && isShort(b[0], b[1]) {
		if end := 2 + int(b[1]); end <= len(b) {
			r.rest = b[end:]
			return shortTag(b[0]), Reader{b[2:end:end], r.Offset(), r.depth + 1}, nil
		}
	}
	tag, contents, start, err := r.next()
	return tag, Reader{contents, start + len(contents), r.depth + 1}, err
}

// isShort reports whether a header is a one-octet tag and a one-octet length.
func isShort(id, length byte) bool { return id&highTag != highTag && id != 0 && length < 0x80 }

func shortTag(id byte) Tag { return Tag(id&^highTag)<<24 | Tag(id&highTag) }

func tooDeep(offset int) error {
	return Errorf(offset, "elements nest more than %d deep", MaxDepth)
}

// next reads an element of any form; start is the offset of its contents.
func (r *Reader) next() (tag Tag, contents []byte, start int, err error) {
	offset := r.Offset()
	tag, length, size, err := header(r.rest, offset)
	if err != nil {
		return 0, nil, 0, err
	}
	body, trailer := r.rest[size:], 0
	if length == indefinite {
		trailer = 2
		if length, err = findEnd(body, offset+size, r.depth+1); err != nil {
			return 0, nil, 0, err
		}
	}
	r.rest = body[length+trailer:]
	return tag, body[:length:length], offset + size, nil
}

// findEnd returns how many octets of b come before the end-of-contents octets
// that close an indefinite length.
func findEnd(b []byte, offset, depth int) (int, error) {
	for at, open := 0, 1; ; {
		if len(b)-at < 2 {
			return 0, Errorf(offset+at, "an indefinite length has no end-of-contents octets")
		}
		if b[at] == 0 && b[at+1] == 0 {
			if open--; open == 0 {
				return at, nil
			}
			at += 2
			continue
		}
		_, length, size, err := header(b[at:], offset+at)
		if err != nil {
			return 0, err
		}
		if length == indefinite {
			if depth+open > MaxDepth {
				return 0, tooDeep(offset + at)
			}
			open, length = open+1, 0
		}
		at += size + length
	}
}

// header reads the size octets of tag and length, and checks that b holds a definite length.
func header(b []byte, offset int) (tag Tag, length, size int, err error) {
	if tag, size, err = identifier(b, offset); err != nil {
		return 0, 0, 0, err
	}
	at := offset + size
	if size == len(b) {
		return 0, 0, 0, Errorf(at, "tag %v has no length", tag)
	}
	n := uint64(b[size])
	size++
	switch count := int(n & 0x7F); {
	case n < 0x80:
	case count == 0 && tag.IsConstructed():
		return tag, indefinite, size, nil
	case count == 0:
		return 0, 0, 0, Errorf(at, "primitive tag %v has an indefinite length", tag)
	case count > maxLengthOctets:
		return 0, 0, 0, Errorf(at, "the length of tag %v takes %d octets; the limit is %d", tag, count, maxLengthOctets)
	case count > len(b)-size:
		return 0, 0, 0, Errorf(at, "the length of tag %v is cut short", tag)
	default:
		n = 0
		for _, octet := range b[size : size+count] {
			n = n<<8 | uint64(octet)
		}
		size += count
	}
	if n > uint64(len(b)-size) {
		return 0, 0, 0, Errorf(at, "tag %v has length %d, but only %d octets remain", tag, n, len(b)-size)
	}
	return tag, int(n), size, nil
}

func identifier(b []byte, offset int) (tag Tag, size int, err error) {
	if len(b) == 0 {
		return 0, 0, Errorf(offset, "an element is missing")
	}
	tag, size = shortTag(b[0]), 1
	if b[0]&highTag == highTag {
		var number Tag
		for more := true; more; size++ {
			if size == len(b) {
				return 0, 0, Errorf(offset, "a multi-octet tag is cut short")
			}
			if size > 3 {
				return 0, 0, Errorf(offset, "a tag takes more than 4 octets")
			}
			number, more = number<<7|Tag(b[size]&0x7F), b[size]&0x80 != 0
		}
		tag = tag&^highTag | number
	}
	if tag == 0 {
		return 0, 0, Errorf(offset, "end-of-contents octets stand where an element should")
	}
	return tag, size, nil
}
