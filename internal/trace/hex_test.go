package trace

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	tt "example.com/msc-ah/internal/trace/internal/tracetest"
)

// rows writes a dump with a format for each row's offset, octets and text.
func rows(format string, group int) func([]byte) string {
	return func(b []byte) (dump string) {
		for at := 0; at < len(b); at += 16 {
			var octets, text string
			for i, c := range b[at:min(at+16, len(b))] {
				if octets += fmt.Sprintf("%02x", c); i%group == group-1 {
					octets += " "
				}
				if c < ' ' || c > '~' {
					c = '.'
				}
				text += string(c)
			}
			dump += fmt.Sprintf(format, at, octets, text)
		}
		return dump
	}
}

func separated(prefix, separator, suffix string) func([]byte) string {
	return func(b []byte) string {
		return prefix + strings.ReplaceAll(fmt.Sprintf("% x", b), " ", separator) + suffix
	}
}

var spellings = map[string]func([]byte) string{
	"stream":          separated("", "", "\n"),
	"colons":          separated("", ":", "\n"),
	"dashes":          separated("", "-", "\n"),
	"semicolons":      separated("", ";", ";;\n"),
	"no-break spaces": separated(" ", "\u00a0", "\n"),
	"C":               separated("{0x", ", 0x", "}, /* a café */\n"),
	"escapes":         separated(`"\x`, `\x`, "\"\n"),
	"one a line":      separated("", "\n", "\n"),
	"hash":            separated("# 12 34\n", " ", " # add 00\n"),
	"slashes":         separated("// dead beef\n", " ", "// 00\n"),
	"semicolon":       separated("; 12\n", " ", "; the flash\n"),
	"remark":          separated("", " ", "    to the anchor\n"),
	"label":           separated("SCCP UDT  ", " ", "\n"),
	"log":             separated("12:00:01.5 link 3 sent: ", " ", "\n"),
	"heading":         separated("Frame 12:\n", " ", "\n"),
	"wrapped":         rows("%[2]s\n", 4),
	"Wireshark":       rows("%04x  %-48s  %s\n", 1),
	"hexdump -C":      hex.Dump,
	"xxd":             rows("%08x: %-40s %s\n", 2),
	"tcpdump":         rows("\t0x%04x:  %-40s %s\n", 2),
	"text2pcap":       rows("%06x %[2]s\n", 1),
	"od":              func(b []byte) string { return rows("%07o %[2]s\n", 1)(b) + fmt.Sprintf("%07o\n", len(b)) },
	"Go":              func(b []byte) string { return fmt.Sprintf("%#v\n", b) },
}

func encoded(e encoding.Encoding) func(string) string {
	return func(s string) string {
		out, _ := e.NewEncoder().String(s)
		return out
	}
}

var savings = map[string]func(string) string{
	"plain":        strings.TrimSpace,
	"upper case":   strings.ToUpper,
	"CRLF":         strings.NewReplacer("\n", "\r\n").Replace,
	"CR":           strings.NewReplacer("\n", "\r").Replace,
	"empty rows":   strings.NewReplacer("\n", "\n \n,,\n").Replace,
	"title":        func(s string) string { return "Trace of 2026-01-31, link 12\n" + s },
	"dated title":  func(s string) string { return "2026-01-31 trace\n" + s },
	"Windows-1251": func(s string) string { return "# \xd2\xe5\xf1\xf2\n" + s },
	"BOM":          encoded(unicode.UTF8BOM),
	"UTF-16LE":     encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
	"UTF-16BE":     encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
	"Windows-1252": encoded(charmap.Windows1252),
}

func TestHexAsPeoplePasteAndSaveIt(t *testing.T) {
	for spelling, spell := range spellings {
		for saving, save := range savings {
			for _, pair := range [][2][]byte{{flashM3UA, resultM3UA}, {tt.Flash, tt.Result}} {
				input := save(spell(pair[0]) + spell(pair[1]))
				assert.Equal(t, []string{flashLine, resultLine}, briefs(t, []byte(input)), "%s, %s", spelling, saving)
			}
		}
	}
}

func TestATextColumnThatLooksLikeHexIsNotRead(t *testing.T) {
	messages := decodeAll(t, Options{}, []byte("0000 e4 12 c7 04 00 00 00 01 e8 0a ea 08 cf 01 01 f2\n0010 03 97 01  ...\n0013 31  1\n0000 e4 06 c7 04 00 00\n0006 31 32  12\n"))
	require.Len(t, messages, 2)
	assert.Equal(t, octets("e406 c704 00003132"), messages[1].Bytes)
	assert.Nil(t, messages[0].Fault)
}

func TestABadLineSpoilsNoOther(t *testing.T) {
	for bad, want := range map[string]string{
		"e2 2a c7 0g 00":                       `hex: offset 3: "g" is not a hex digit`,
		"e22ac70":                              "hex: offset 0: a group has an odd number of hex digits (7)",
		"what is this":                         `hex: offset 0: "t" is not a hex digit`,
		"e2 2a c7 04":                          "tcap: offset 1: tag E2 has length 42, but only 2 octets remain",
		"6a06c70400000001":                     "tcap: offset 0: 6A is not a package type",
		"ff ff":                                "hex: offset 0: FF starts no M3UA, SCCP or TCAP message",
		"f606c70400000009 zz f606c70400000009": `hex: offset 8: "z" is not a hex digit`,
	} {
		messages := decodeAll(t, Options{}, fmt.Appendf(nil, "%x\n\n%s\n%x\n", tt.Flash, bad, tt.Result))
		require.Len(t, messages, 3, bad)
		assert.Equal(t, []string{flashLine, "frame 2: " + want, resultLine}, []string{brief(messages[0]), brief(messages[1]), brief(messages[2])})
		assert.Equal(t, 3, messages[1].Line)
	}
}

func TestEveryPrefixIsAFault(t *testing.T) {
	for _, whole := range [][]byte{flashM3UA, tt.Flash, tt.FlashTCAP, suaFlash("")} {
		var input []byte
		for n := 1; n < len(whole); n++ {
			input = fmt.Appendf(input, "%x\n", whole[:n])
		}
		messages := decodeAll(t, Options{}, input)
		require.Len(t, messages, len(whole)-1)
		for _, m := range messages {
			assert.NotNil(t, m.Fault, "%x", m.Bytes)
		}
	}
}

func TestUnreadableInput(t *testing.T) {
	for input, want := range map[string]string{
		"":                          "the input is empty",
		"Dear reader,\nhello.\n":    "no line holds a message in hex",
		"PK\x03\x04\x14\x00\x00\n":  "not a pcap or pcapng capture",
		"\x1f\x8b\x08\x00":          "reading the gzip header",
		strings.Repeat("e2", 1<<20): "line 1 is longer than 1048576 characters",
	} {
		assert.ErrorContains(t, NewDecoder(Options{}, func(*Message) { t.Error("a message") }).Read(bytes.NewReader([]byte(input))), want)
	}
}
