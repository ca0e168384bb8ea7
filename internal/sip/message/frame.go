package message

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

const maxStartLine = 1024

var partialStart = regexp.MustCompile(`^([A-Z]{1,16}( [a-z][!-~]*( [SIP/2.0]{0,7}\r?)?| )?|SIP/[2.0]{0,3})$`)

// Frame returns the length of the first message in a TCP stream, or 0 if more
// must be read. Line ends between messages, which peers send to keep a
// connection alive, are a frame of their own. After an error the stream cannot
// be followed any further.
func Frame(stream []byte) (int, error) {
	if blank := len(stream) - len(bytes.TrimLeft(stream, "\r\n")); blank > 0 {
		return blank, nil
	}
	head, _, found := bytes.Cut(stream, []byte("\r\n\r\n"))
	size := len(head)
	if found {
		length, err := contentLength(head)
		if err != nil {
			return 0, err
		}
		size += 4 + length
	}
	if size > MaxSize {
		return 0, fmt.Errorf("longer than the limit of %d bytes", MaxSize)
	}
	if !found || size > len(stream) {
		return 0, nil
	}
	return size, nil
}

func contentLength(head []byte) (int, error) {
	for _, fold := range []string{"\r\n ", "\r\n\t"} {
		if bytes.Contains(head, []byte(fold)) {
			head = bytes.ReplaceAll(head, []byte(fold), []byte(" "))
		}
	}
	for line := range bytes.Lines(head) {
		name, value, _ := bytes.Cut(line, []byte(":"))
		if name = bytes.TrimRight(name, " \t"); bytes.EqualFold(name, []byte("Content-Length")) || bytes.EqualFold(name, []byte("l")) {
			n, err := strconv.ParseUint(strings.TrimSpace(string(value)), 10, 30)
			if err != nil {
				return 0, fmt.Errorf("%.40q is not a valid Content-Length", bytes.TrimSpace(value))
			}
			return int(n), nil
		}
	}
	return 0, errors.New("no Content-Length, which TCP needs")
}

// Starts reports whether data begins with the first line of a SIP message.
func Starts(data []byte) bool {
	line, _, found := bytes.Cut(data[:min(len(data), maxStartLine)], []byte("\n"))
	return bytes.HasPrefix(line, []byte("SIP/2.0 ")) || found && bytes.HasSuffix(bytes.TrimSpace(line), []byte(" SIP/2.0"))
}

// MayStart reports whether data could be the beginning of a first line.
func MayStart(data []byte) bool {
	return len(data) < maxStartLine && partialStart.Match(data)
}
