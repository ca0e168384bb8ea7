package text

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

func TestEveryEncodingGivesTheSameText(t *testing.T) {
	const want = "name: Zoë’s café €5\nmin: 212\n"
	for name, enc := range map[string]encoding.Encoding{
		"utf-8":         unicode.UTF8,
		"utf-8 bom":     unicode.UTF8BOM,
		"utf-16le":      unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"utf-16be":      unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"utf-16le, bom": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"utf-16be, bom": unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"windows-1252":  charmap.Windows1252,
	} {
		for _, end := range []string{"\n", "\r\n", "\r", "\r\r\n"} {
			data, err := enc.NewEncoder().String(strings.ReplaceAll(want, "\n", end))
			require.NoError(t, err)
			got, err := Decode([]byte(data))
			require.NoError(t, err, name)
			require.Equal(t, want, got, name)
			if strings.HasPrefix(name, "utf-16") && end == "\n" {
				streamed, err := io.ReadAll(Stream(strings.NewReader(data)))
				require.NoError(t, err)
				require.Equal(t, want, string(streamed), name)
			}
		}
	}
	got, err := Decode([]byte("\xFF\xFE\x3D\xD8\xDE\xDC\x1a\x00"))
	require.NoError(t, err)
	require.Equal(t, "📞", got)
}

func TestRefusals(t *testing.T) {
	for data, want := range map[string]string{
		"\xD4\xC3\xB2\xA1\x02\x00\x04\x00\x00\x00\x00\x00": "not a text file",
		"a\nbcdefghijklmnop\x00":                           "line 2 holds the control character 0x00",
		"a\n\xC8\xE2\xE0\xED":                              "neither all UTF-8 nor Windows-1252", // Cyrillic
		"PK\x03\x04":                                       "save it as CSV",
		"\xFF\xFEa\x00\n\x00b":                             "line 2 holds half a UTF-16 character",
		"\xFF\xFE\x3D\xD8a\x00":                            "line 1 holds half a UTF-16 character",
		"\xFF\xFE\x00\x00a\x00\x00\x00":                    "UTF-32",
		"café\ncaf\xE9":                                    "line 2 holds the byte 0xE9",
	} {
		_, err := Decode([]byte(data))
		require.ErrorContains(t, err, want, "%q", data)
	}
}

func TestSizeLimit(t *testing.T) {
	path := filepath.Join(t.TempDir(), "f")
	require.NoError(t, os.WriteFile(path, []byte(strings.Repeat("a", 2048)), 0o600))
	got, err := ReadFile(path, 2048)
	require.NoError(t, err)
	require.Len(t, got, 2048)
	_, err = ReadFile(path, 1024)
	require.EqualError(t, err, path+": too large: the limit is 1 KiB")
	_, err = ReadFile(filepath.Dir(path), 1024)
	require.ErrorContains(t, err, "is a folder")

	r := strings.NewReader(got)
	_, err = Read(r, 10)
	require.ErrorIs(t, err, ErrTooLarge)
	require.Equal(t, 2048-11, r.Len(), "the rest is not read")
}

func TestNearest(t *testing.T) {
	valid := []string{"idle", "recall", "answer-hold", "two-way", "two-way-ah", "AH"}
	for word, want := range map[string]string{"idel": "idle", "ANSWER_HOLD": "answer-hold", "answ": "answer-hold", "twoway": "two-way", "ha": "AH"} {
		require.Equal(t, want, Nearest(word, valid))
	}
	require.EqualError(t, Unknown("state", "idel", valid), `unknown state "idel"; did you mean "idle"?`)
	require.Less(t, len(Unknown("state", strings.Repeat("x", 1e6), valid).Error()), 200)
}

func TestSafeAndWidth(t *testing.T) {
	require.Equal(t, "Zoë 電話", Safe("Zoë 電話"))
	require.Equal(t, `\x1b[2J\n\u009b\u202e\xff`, Safe("\x1b[2J\n\u009b\u202e\xff"))
	require.Equal(t, 6, Width("e\u0301 電話"))
	require.Equal(t, "abcd", Truncate("abcd", 4))
	require.Equal(t, "abc…", Truncate("abcde", 4))
	require.Equal(t, "電…", Truncate("電話番号", 4))
}

func FuzzDecode(f *testing.F) {
	for _, seed := range []string{"", "a\r\n", "\xFF\xFEa\x00", "\x00a\x00b", "caf\xE9"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if s, err := Decode(data); err == nil {
			require.True(t, utf8.ValidString(s))
			require.False(t, strings.ContainsAny(s, "\r\x00"))
		}
		require.False(t, strings.ContainsFunc(Safe(string(data)), steers))
	})
}
