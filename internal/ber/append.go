package ber

import "math/bits"

// AppendTag appends the identifier octets of a tag.
func AppendTag(dst []byte, tag Tag) []byte {
	first, n := byte(tag>>24), tag.Number()
	switch {
	case n < highTag:
		return append(dst, first|byte(n))
	case n < 1<<7:
		return append(dst, first|highTag, byte(n))
	case n < 1<<14:
		return append(dst, first|highTag, 0x80|byte(n>>7), byte(n&0x7F))
	}
	return append(dst, first|highTag, 0x80|byte(n>>14), 0x80|byte(n>>7), byte(n&0x7F))
}

// Append appends a whole element.
func Append(dst []byte, tag Tag, contents []byte) []byte {
	dst, mark := Open(dst, tag)
	return Close(append(dst, contents...), mark)
}

// Mark is where the contents of an open element start.
type Mark int

// Open starts an element, primitive or constructed. Append its contents, then call Close.
func Open(dst []byte, tag Tag) ([]byte, Mark) {
	dst = append(AppendTag(dst, tag), 0)
	return dst, Mark(len(dst))
}

// Close ends the innermost open element. Contents of 128 octets or more move
// up in place to make room for a long length.
func Close(dst []byte, mark Mark) []byte {
	length := len(dst) - int(mark)
	if length < 0x80 {
		dst[mark-1] = byte(length)
		return dst
	}
	return closeLong(dst, int(mark), length)
}

func closeLong(dst []byte, start, length int) []byte {
	var room [maxLengthOctets]byte
	count := (bits.Len(uint(length)) + 7) / 8
	dst = append(dst, room[:count]...)
	copy(dst[start+count:], dst[start:])
	dst[start-1] = 0x80 | byte(count)
	for i := range count {
		dst[start+i] = byte(length >> (8 * (count - 1 - i)))
	}
	return dst
}
