// Package hexdump reads messages written in hex, as people paste them: one to a
// line, wrapped over several, or as a dump with offsets.
package hexdump

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"example.com/msc-ah/internal/text"
)

// The limits of hex input.
const (
	maxLine    = 1 << 20  // characters
	maxMessage = 1 << 17  // octets in a dump
	maxWrapped = 1 << 13  // octets in a message wrapped without offsets
	maxUTF16   = 16 << 20 // octets of UTF-16, which is read whole
)

// Syntax knows the messages that the hex may hold.
type Syntax interface {
	// Starts reports whether b starts as a message does.
	Starts(b []byte) bool
	// Whole reports whether b is one message, by the lengths within it.
	Whole(b []byte) bool
}

// Message is the octets of one message, or a line that is not hex.
type Message struct {
	Line int
	Data []byte
	// Problem says why a line is not hex. Data then holds the octets before that place.
	Problem string
}

// Reader reads messages from text. It reads ahead only while a message is incomplete.
type Reader struct {
	syntax  Syntax
	scanner *bufio.Scanner
	// ahead holds the lines read but not yet used, without the empty ones.
	ahead []line
	lines int
	begun bool
	err   error
}

// NewReader reads text in UTF-8, UTF-16 or any code page that extends ASCII.
func NewReader(in *bufio.Reader, syntax Syntax) *Reader {
	r := &Reader{syntax: syntax, scanner: bufio.NewScanner(in)}
	if start, _ := in.Peek(4); bytes.IndexByte(start, 0) >= 0 || len(start) > 0 && start[0] >= 0xFE {
		var whole string
		whole, r.err = text.Read(in, maxUTF16)
		r.scanner = bufio.NewScanner(strings.NewReader(whole))
	}
	r.scanner.Buffer(nil, maxLine)
	r.scanner.Split(splitLines())
	return r
}

// splitLines ends a line at LF, CR or both, without waiting to see what follows a CR.
func splitLines() bufio.SplitFunc {
	afterCR := false
	return func(data []byte, atEOF bool) (int, []byte, error) {
		start := 0
		if afterCR && len(data) > 0 && data[0] == '\n' {
			start = 1
		}
		if end := bytes.IndexAny(data[start:], "\r\n"); end >= 0 {
			afterCR = data[start+end] == '\r'
			return start + end + 1, data[start : start+end], nil
		}
		if atEOF && len(data) > start {
			return len(data), data[start:], nil
		}
		return 0, nil, nil
	}
}

// Next returns the next message, or io.EOF. Any other error also ends the input.
func (r *Reader) Next() (Message, error) {
	for {
		head := r.peek(0)
		if head == nil {
			return Message{}, r.err
		}
		m, used := r.dump(head)
		if used == 0 {
			m, used = r.plain(r.peek(0))
		}
		r.ahead = slices.Delete(r.ahead, 0, used)
		if len(m.Data) > 0 || m.Problem != "" {
			r.begun = true
			return m, nil
		}
	}
}

// peek returns line i of those not yet used, or nil at the end of the input.
func (r *Reader) peek(i int) *line {
	for len(r.ahead) <= i && r.err == nil {
		r.err = r.readLine()
	}
	if len(r.ahead) <= i {
		return nil
	}
	return &r.ahead[i]
}

func (r *Reader) readLine() error {
	r.lines++
	if !r.scanner.Scan() {
		switch err := r.scanner.Err(); {
		case errors.Is(err, bufio.ErrTooLong):
			return fmt.Errorf("line %d is longer than %d characters", r.lines, maxLine)
		case err != nil:
			return fmt.Errorf("line %d: %w", r.lines, err)
		}
		return io.EOF
	}
	decoded := r.scanner.Text()
	if !utf8.ValidString(decoded) {
		// Hex is ASCII in every code page. Of the rest, only a no-break space matters outside a comment.
		decoded = strings.ToValidUTF8(strings.ReplaceAll(decoded, "\xA0", " "), "\uFFFD")
	}
	// A byte-order mark may start any line of files joined end to end, and DOS ends a file with ^Z.
	l := parseLine(r.lines, strings.Trim(decoded, "\uFEFF\x1A"))
	if l.junk != "" && strings.Contains(decoded, "\x00") {
		return fmt.Errorf("line %d: %w", r.lines, text.ErrBinary)
	}
	if len(l.data) > 0 || l.junk != "" {
		r.ahead = append(r.ahead, l)
	}
	return nil
}

// dump reads an offset dump that starts at head, and returns how many lines it took.
func (r *Reader) dump(head *line) (m Message, used int) {
	start, ok := head.startsDump()
	if !ok || r.syntax.Whole(head.data) {
		return m, 0
	}
	m.Line = head.number
	for l := head; l != nil && len(m.Data) < maxMessage; l = r.peek(used) {
		row, ok := l.row(start + uint64(len(m.Data)))
		if !ok {
			break
		}
		m.Data = append(m.Data, row...)
		if used++; len(row) == 0 {
			break
		}
	}
	return m, used
}

// plain reads the message that starts at head. Later lines join it only if they
// make it exactly whole, so that a broken line does not swallow a good one.
func (r *Reader) plain(head *line) (m Message, used int) {
	first := *head
	m = Message{Line: first.number, Data: first.data}
	// A number after a word, as in "Frame 12:", is not taken for the start of a message.
	starts := r.syntax.Starts(first.data) && (!first.labelled || len(first.data) > 2)
	if first.junk == "" || first.remark {
		if r.syntax.Whole(first.data) {
			return m, 1
		}
		if starts {
			if joined, used := r.join(first.data); used > 0 {
				return Message{Line: first.number, Data: joined}, used
			}
		}
	}
	heading := !r.begun || strings.HasSuffix(strings.TrimSpace(first.text), ":")
	if heading && !starts && (first.labelled || first.prose) {
		return Message{}, 1
	}
	m.Problem = first.junk
	return m, 1
}

func (r *Reader) join(first []byte) (joined []byte, used int) {
	joined = slices.Clone(first)
	for i := 1; len(joined) < maxWrapped; i++ {
		l := r.peek(i)
		if l == nil || l.junk != "" && !l.remark || len(first) >= 2 && bytes.HasPrefix(l.data, first[:2]) {
			break
		}
		if joined = append(joined, l.data...); r.syntax.Whole(joined) {
			return joined, i + 1
		}
		if r.syntax.Whole(l.data) {
			break
		}
	}
	return nil, 0
}
