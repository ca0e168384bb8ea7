package ber

import (
	"bytes"
	"encoding/hex"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func octets(s string) []byte {
	b, err := hex.DecodeString(strings.ReplaceAll(s, " ", ""))
	if err != nil {
		panic(err)
	}
	return b
}

// The forms of X.690 8.1.2 and 8.1.3, at each boundary.
var elements = []struct {
	header string
	tag    Tag
	length int
}{
	{"02 01", Integer, 1},
	{"9E 00", Context | 30, 0},
	{"9F 1F 7F", Context | 31, 127},
	{"BF 7F 81 80", Context | Constructed | 127, 128},
	{"9F 81 00 81 FF", Context | 128, 255},
	{"9F 82 44 82 01 00", Context | 324, 256},
	{"5F FF 7F 01", Application | 16383, 1},
	{"FF 81 80 00 83 01 00 00", Private | Constructed | 16384, 65536},
	{"DF FF FF 7F 00", Private | MaxTagNumber, 0},
}

func TestElements(t *testing.T) {
	for _, e := range elements {
		contents := bytes.Repeat([]byte{1, 2, 3}, e.length)[:e.length]
		wire := append(octets(e.header), contents...)
		assert.Equal(t, append([]byte{0xAA}, wire...), Append([]byte{0xAA}, e.tag, contents), e.header)

		r := NewReader(wire)
		tag, got, err := r.Next()
		require.NoError(t, err, e.header)
		assert.Equal(t, e.tag, tag)
		assert.Equal(t, contents, got)
		assert.True(t, r.Empty())

		for n := range min(len(wire), 300) {
			r = NewReader(wire[:n])
			_, _, err = r.Next()
			require.Error(t, err, "%s cut to %d", e.header, n)
			require.Zero(t, r.Offset())
		}
	}
}

func TestEveryLengthFormGivesTheSameElements(t *testing.T) {
	for _, form := range []string{
		"A1 06 A2 04 83 02 0000",
		"A1 82 0008 A2 81 05 83 81 02 0000",
		"A1 80 A2 80 83 02 0000 0000 0000",
		"A1 08 A2 80 83 02 0000 0000",
	} {
		wire := octets(form + "84 00")
		r := NewReaderAt(wire, 100)
		inner := &r
		for _, want := range []Tag{Context | Constructed | 1, Context | Constructed | 2, Context | 3} {
			tag, contents, err := inner.Enter()
			require.NoError(t, err, form)
			require.Equal(t, want, tag, form)
			inner = &contents
		}
		assert.Equal(t, []byte{0, 0}, inner.Rest(), form)
		assert.Equal(t, 100+bytes.Index(wire, []byte{2, 0, 0})+1, inner.Offset(), form)
		assert.Equal(t, octets("84 00"), r.Rest(), form)
	}
}

func TestErrorsGiveOffsetAndReason(t *testing.T) {
	for wire, want := range map[string]string{
		"":                       "offset 0: an element is missing",
		"9F 82":                  "offset 0: a multi-octet tag is cut short",
		"9F 81 81 81 01 00":      "offset 0: a tag takes more than 4 octets",
		"9F 82 44":               "offset 3: tag 9F8244 has no length",
		"88 05 01":               "offset 1: tag 88 has length 5, but only 1 octets remain",
		"88 80 00 00":            "offset 1: primitive tag 88 has an indefinite length",
		"88 FF":                  "offset 1: the length of tag 88 takes 127 octets; the limit is 8",
		"88 82 01":               "offset 1: the length of tag 88 is cut short",
		"88 88 FFFFFFFFFFFFFFFF": "offset 1: tag 88 has length 18446744073709551615, but only 0 octets remain",
		"A1 80 81 00":            "offset 4: an indefinite length has no end-of-contents octets",
		"00 00":                  "offset 0: end-of-contents octets stand where an element should",
	} {
		r := NewReader(octets(wire))
		_, _, err := r.Next()
		assert.EqualError(t, err, want, wire)
	}
}

func walk(r Reader, visit func(Tag, Reader)) error {
	for !r.Empty() {
		tag, contents, err := r.Enter()
		if err != nil {
			return err
		}
		if visit(tag, contents); tag.IsConstructed() {
			if err := walk(contents, visit); err != nil {
				return err
			}
		}
	}
	return nil
}

func TestDepthLimit(t *testing.T) {
	var definite, open []byte
	for depth := 1; depth <= MaxDepth+1; depth++ {
		definite = Append(nil, Sequence, definite)
		open = append(append([]byte{0x30, 0x80}, open...), 0, 0)
		for _, wire := range [][]byte{definite, open} {
			if err := walk(NewReader(wire), func(Tag, Reader) {}); depth <= MaxDepth {
				require.NoError(t, err)
			} else {
				require.EqualError(t, err, "offset 64: elements nest more than 32 deep")
			}
		}
	}
}

func TestNestedLongLengthsWithoutAllocation(t *testing.T) {
	buffer, contents := make([]byte, 0, 512), make([]byte, 300)
	assert.Zero(t, testing.AllocsPerRun(10, func() {
		b, outer := Open(buffer[:0], Sequence)
		buffer = Close(Append(b, Context|1, contents), outer)
		_ = walk(NewReader(buffer), func(Tag, Reader) {})
	}))
	assert.Equal(t, append(octets("30 82 0130 81 82 012C"), contents...), buffer)
}

func FuzzReader(f *testing.F) {
	f.Add(octets("A1 80 BF 82 44 81 04 83 02 0102 0000"))
	f.Fuzz(func(t *testing.T, wire []byte) {
		err := walk(NewReader(wire), func(tag Tag, contents Reader) {
			require.Equal(t, contents.Rest(), wire[contents.Offset():][:len(contents.Rest())])
			again := NewReader(Append(nil, tag, contents.Rest()))
			sameTag, same, err := again.Next()
			require.NoError(t, err)
			require.Equal(t, tag, sameTag)
			require.Equal(t, contents.Rest(), same)
		})
		if err != nil {
			var fault *Error
			require.ErrorAs(t, err, &fault)
			require.LessOrEqual(t, fault.Offset, len(wire))
		}
	})
}
