package hexdump

import (
	"encoding/hex"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

// line is one line of text, read as far as it is hex.
type line struct {
	number int
	// text is the line as it came, which a dump is read from.
	text string
	data []byte
	// labelled is set if words came before the hex.
	labelled bool
	// junk says why the hex ended before the line did. prose is set if a word
	// follows, and remark if that word also stands apart.
	junk          string
	prose, remark bool
}

var (
	comment = regexp.MustCompile(`#.*|//.*|(^|\s)--.*|/\*.*?\*/|(^|\s);.*|;\s*[^\s;]*[g-wyzG-WYZ].*`)
	// label is words that end in a colon or an equals sign, as in "12:00:01 sent: ".
	label = regexp.MustCompile(`^.*[g-wyzG-WYZ].*?(:\s|=)|^[^:]*[g-wyzG-WYZ][^:\s]*:`)
)

func isSeparator(r rune) bool {
	switch r {
	case ' ', ':', ',', ';', '-', '_', '|', '{', '}', '[', ']', '(', ')', '"', '\'', '\\', '\uFEFF', '\u200B':
		return true
	}
	return (r < '0' || r > 'z') && unicode.IsSpace(r)
}

func parseLine(number int, text string) line {
	l := line{number: number, text: text}
	if strings.ContainsAny(text, "#/;") || strings.Contains(text, "--") {
		text = comment.ReplaceAllString(text, " ")
	}
	if l.readHex(text); l.junk == "" {
		return l
	}
	if skip := len(label.FindString(text)); skip > 0 && len(l.data) < 4 {
		l.readHex(text[skip:])
		l.labelled = true
	}
	return l
}

// readHex reads groups of hex digits, passing over any plain words before the first.
func (l *line) readHex(text string) {
	*l = line{number: l.number, text: l.text}
	for {
		rest := strings.TrimLeftFunc(text, isSeparator)
		if rest == "" {
			return
		}
		gap, word := text[:len(text)-len(rest)], rest
		if end := strings.IndexFunc(rest, isSeparator); end >= 0 {
			word = rest[:end]
		}
		text = rest[len(word):]
		data, ok := appendGroup(l.data, word)
		switch {
		case ok:
			l.data = data
		case len(l.data) == 0 && !resemblesHex(word):
			l.labelled = true
			l.junk = describe(word)
			continue
		default:
			l.junk, l.prose = describe(word), !resemblesHex(word)
			l.remark = l.prose && (strings.Contains(gap, "  ") || strings.Contains(gap, "\t"))
			return
		}
		l.junk = ""
	}
}

// appendGroup reads a word such as e2, E22AC7, 0xe2, 0x7 or the xe2 of \xe2.
func appendGroup(dst []byte, word string) ([]byte, bool) {
	digits, prefixed := cutPrefix(word)
	if prefixed && len(digits) == 1 {
		digits = "0" + digits
	}
	dst, err := hex.AppendDecode(dst, []byte(digits))
	return dst, err == nil && digits != ""
}

func cutPrefix(word string) (digits string, prefixed bool) {
	if i := strings.IndexAny(word, "xX"); i == 0 || i == 1 && word[0] == '0' {
		return word[i+1:], true
	}
	return word, false
}

func countHex(word string) (n int) {
	for _, r := range word {
		if unicode.Is(unicode.ASCII_Hex_Digit, r) {
			n++
		}
	}
	return n
}

// resemblesHex tells mistyped hex from a word.
func resemblesHex(word string) bool {
	return strings.ContainsAny(word, "0123456789") && (len(word) <= 2 || 5*countHex(word) >= 4*len(word))
}

func describe(word string) string {
	digits, _ := cutPrefix(word)
	if digits != "" && countHex(digits) == len(digits) {
		return fmt.Sprintf("a group has an odd number of hex digits (%d)", len(digits))
	}
	at := max(0, strings.IndexFunc(digits, func(r rune) bool { return !unicode.Is(unicode.ASCII_Hex_Digit, r) }))
	if digits == "" {
		digits = word
	}
	return fmt.Sprintf("%+.1q is not a hex digit", digits[at:])
}

// dumpRow is a row of an offset dump: the offset, what ends it, and the rest.
var dumpRow = regexp.MustCompile(`^\s*(?:0[xX])?([[:xdigit:]]{3,16})(:?\s\s|:\s|:?\s|:?$)(.*)`)

// startsDump reports whether the line is the first row of a dump, and gives its offset.
func (l *line) startsDump() (offset uint64, ok bool) {
	if !strings.HasPrefix(strings.TrimLeft(l.text, " \t"), "0") {
		return 0, false
	}
	parts := dumpRow.FindStringSubmatch(l.text)
	if parts == nil {
		return 0, false
	}
	offset, _ = strconv.ParseUint(parts[1], 16, 64)
	apart := len(parts[2]) > 1 && strings.HasPrefix(parts[1], "00")
	return offset, offset == 0 || apart
}

// row returns the octets of a dump's row, if the line is the one at offset.
func (l *line) row(offset uint64) (data []byte, ok bool) {
	parts := dumpRow.FindStringSubmatch(l.text)
	if parts == nil {
		return nil, false
	}
	for _, base := range [...]int{16, 8, 10} { // od counts in octal
		if n, err := strconv.ParseUint(parts[1], base, 64); err == nil && n == offset {
			return rowOctets(strings.TrimSpace(parts[3])), true
		}
	}
	return nil, false
}

// rowOctets reads a row without its text column, which may itself look like hex.
func rowOctets(text string) []byte {
	var l line
	for end := range len(text) {
		if strings.HasPrefix(text[end:], "  ") {
			l.readHex(text[:end])
			if column := text[end+2:]; l.junk != "" || strings.HasPrefix(column, " ") || strings.HasPrefix(column, "|") || shows(column, l.data) {
				return l.data
			}
		}
	}
	l.readHex(text)
	return l.data
}

// shows reports whether column is data written as text, with a dot for what does not print.
func shows(column string, data []byte) bool {
	var want []byte
	for _, b := range data {
		if b < ' ' || b > '~' {
			b = '.'
		}
		want = append(want, b)
	}
	return strings.ReplaceAll(column, " ", "") == strings.ReplaceAll(string(want), " ", "")
}
