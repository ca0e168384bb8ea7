package text

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
	"golang.org/x/text/width"
)

// maxWord bounds, in columns, how much of a wrong word is compared and quoted.
const maxWord = 80

// Nearest returns the valid word that is closest to word, ignoring case. The
// earlier one wins a tie. It returns "" only if valid is empty.
func Nearest[S ~string](word string, valid []S) S {
	word = strings.ToLower(Truncate(word, maxWord))
	var best S
	least := -1
	for _, v := range valid {
		candidate := strings.ToLower(string(v))
		cost := 2 * levenshtein.ComputeDistance(word, candidate)
		if len(word) >= 3 && strings.HasPrefix(candidate, word) {
			cost = min(cost, 3) // an abbreviation is nearer than two typing errors
		}
		if least < 0 || cost < least {
			best, least = v, cost
		}
	}
	return best
}

// Unknown returns an error such as: unknown state "idel"; did you mean "idle"?
func Unknown[S ~string](kind, word string, valid []S) error {
	if len(valid) == 0 {
		return fmt.Errorf("unknown %s %q", kind, Truncate(word, maxWord))
	}
	return fmt.Errorf("unknown %s %q; did you mean %q?", kind, Truncate(word, maxWord), Nearest(word, valid))
}

// Safe returns s as one line that cannot steer a terminal. Control and
// direction characters, and bytes that are not UTF-8, become Go escapes.
func Safe(s string) string {
	if utf8.ValidString(s) && !strings.ContainsFunc(s, steers) {
		return s
	}
	var out strings.Builder
	for len(s) > 0 {
		r, n := utf8.DecodeRuneInString(s)
		if steers(r) || r == utf8.RuneError && n == 1 {
			quoted := strconv.QuoteToASCII(s[:n])
			out.WriteString(quoted[1 : len(quoted)-1])
		} else {
			out.WriteString(s[:n])
		}
		s = s[n:]
	}
	return out.String()
}

func steers(r rune) bool {
	if r <= unicode.MaxLatin1 {
		return unicode.IsControl(r)
	}
	return r == 0xFFFE || r == 0xFFFF || unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}

// RuneWidth returns the number of terminal columns that r takes: 0, 1 or 2.
func RuneWidth(r rune) int {
	if r <= unicode.MaxLatin1 {
		return 1
	}
	if unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf) {
		return 0
	}
	if k := width.LookupRune(r).Kind(); k == width.EastAsianWide || k == width.EastAsianFullwidth {
		return 2
	}
	return 1
}

// Width returns the number of terminal columns that s takes.
func Width(s string) int {
	n := 0
	for _, r := range s {
		n += RuneWidth(r)
	}
	return n
}

// Truncate shortens s to at most the given columns, ending a cut with "…".
func Truncate(s string, columns int) string {
	used, cut := 0, 0
	for i, r := range s {
		if used < columns {
			cut = i
		}
		// The second test bounds a run of combining marks, which take no columns.
		if used += RuneWidth(r); used > columns || i > 16*columns {
			return s[:cut] + "…"
		}
	}
	return s
}
