// Package text handles text that comes from users: it decodes their files,
// suggests the word that they meant, and makes their words safe to print.
package text

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// ErrBinary and ErrTooLarge are the causes of a refused file.
var (
	ErrBinary   = errors.New("not a text file")
	ErrTooLarge = errors.New("too large")
)

const bom = "\uFEFF"

// lineEnds also drops the byte-order marks that joining files leaves behind.
var lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", bom, "")

// ReadFile is Read for a named file. Its errors name the file.
func ReadFile(path string, limit int64) (string, error) {
	f, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer f.Close() //nolint:errcheck // only read
	if info, err := f.Stat(); err == nil && info.IsDir() {
		return "", fmt.Errorf("%s: is a folder, not a file", path)
	} else if err == nil && info.Size() > limit {
		return "", fmt.Errorf("%s: %w", path, tooLarge(limit))
	}
	s, err := Read(f, limit)
	if err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	return s, nil
}

// Read is Decode for a stream. It refuses one of more than limit bytes
// without reading the rest.
func Read(r io.Reader, limit int64) (string, error) {
	data, err := io.ReadAll(io.LimitReader(r, limit+1))
	if err != nil {
		return "", err
	}
	if int64(len(data)) > limit {
		return "", tooLarge(limit)
	}
	return Decode(data)
}

func tooLarge(limit int64) error {
	size, unit := limit, "bytes"
	for _, next := range []string{"KiB", "MiB", "GiB"} {
		if size >= 1024 && size%1024 == 0 {
			size, unit = size/1024, next
		}
	}
	return fmt.Errorf("%w: the limit is %d %s", ErrTooLarge, size, unit)
}

// Decode turns the bytes of a text file into UTF-8 with LF line ends and no
// byte-order mark. It reads UTF-8, UTF-16 of either order with or without a
// mark, and Windows-1252.
func Decode(data []byte) (string, error) {
	s, err := toUTF8(data)
	if err != nil {
		return "", err
	}
	s = strings.TrimSuffix(s, "\x1a") // the end-of-file mark of DOS tools
	if strings.Contains(s, "\r") || strings.Contains(s, bom) {
		s = lineEnds.Replace(s)
	}
	if i := strings.IndexFunc(s, isBinary); i >= 0 {
		return "", fmt.Errorf("%w: line %d holds the control character 0x%02X", ErrBinary, lineAfter(s[:i]), s[i])
	}
	return s, nil
}

// isBinary allows white space, and the escapes in a saved terminal log.
func isBinary(r rune) bool {
	return r < ' ' && (r < '\t' || r > '\r') && r != 0x1b
}

func lineAfter(s string) int { return strings.Count(s, "\n") + 1 }

func toUTF8(data []byte) (string, error) {
	switch {
	case bytes.HasPrefix(data, []byte("PK\x03\x04")), bytes.HasPrefix(data, []byte("\xD0\xCF\x11\xE0")):
		return "", fmt.Errorf("%w: it is an Office document or a zip archive; save it as CSV or plain text", ErrBinary)
	case bytes.HasPrefix(data, []byte("\xFF\xFE\x00\x00")), bytes.HasPrefix(data, []byte("\x00\x00\xFE\xFF")):
		return "", errors.New("the text is in UTF-32; save it as UTF-8")
	}
	if order := utf16Order(data); order != nil {
		return fromUTF16(data, order)
	}
	if utf8.Valid(data) {
		return string(data), nil
	}
	return fromWindows1252(data)
}

// Stream returns a UTF-8 reader of a stream that is in UTF-8 or UTF-16. It is
// for files that programs write and that may be too long for Read.
func Stream(r io.Reader) io.Reader {
	in := bufio.NewReaderSize(r, 64<<10)
	head, _ := in.Peek(64) // Read reports a failure
	switch utf16Order(head) {
	case binary.LittleEndian:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().Reader(in)
	case binary.BigEndian:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder().Reader(in)
	}
	return in
}

// utf16Order goes by the mark or, failing that, by the zero halves of ASCII
// characters. It returns nil for any other encoding.
func utf16Order(data []byte) binary.ByteOrder {
	var zeros [2]int
	head := data[:min(len(data), 4096)]
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	mostly := func(side int) bool { return zeros[side] > len(head)/8 && zeros[side] > 4*zeros[1-side] }
	switch {
	case bytes.HasPrefix(data, []byte{0xFF, 0xFE}):
		return binary.LittleEndian
	case bytes.HasPrefix(data, []byte{0xFE, 0xFF}), mostly(0):
		return binary.BigEndian
	case mostly(1):
		return binary.LittleEndian
	}
	return nil
}

func fromUTF16(data []byte, order binary.ByteOrder) (string, error) {
	var out strings.Builder
	out.Grow(len(data) / 2)
	for len(data) >= 2 {
		r := rune(order.Uint16(data))
		if utf16.IsSurrogate(r) {
			if len(data) < 4 {
				break
			}
			if r = utf16.DecodeRune(r, rune(order.Uint16(data[2:]))); r == utf8.RuneError {
				break
			}
			data = data[2:]
		}
		out.WriteRune(r)
		data = data[2:]
	}
	if len(data) > 0 {
		return "", fmt.Errorf("%w: line %d holds half a UTF-16 character", ErrBinary, lineAfter(out.String()))
	}
	return out.String(), nil
}

// fromWindows1252 refuses a file that it would garble: one that also holds
// UTF-8, or that has whole words outside ASCII, as other code pages do.
func fromWindows1252(data []byte) (string, error) {
	const foreignWord = 4 // bytes outside ASCII in a row
	firstBad, run, garbled := -1, 0, false
	for i := 0; i < len(data); {
		r, n := utf8.DecodeRune(data[i:])
		if run++; r != utf8.RuneError {
			run = 0
		} else if n == 1 && firstBad < 0 {
			firstBad = i
		}
		garbled = garbled || n > 1 || run >= foreignWord
		i += n
	}
	if garbled && !bytes.ContainsFunc(data, isBinary) {
		return "", fmt.Errorf("line %d holds the byte 0x%02X, and the file is neither all UTF-8 nor Windows-1252; save it as UTF-8",
			lineAfter(string(data[:firstBad])), data[firstBad])
	}
	return charmap.Windows1252.NewDecoder().String(string(data))
}
