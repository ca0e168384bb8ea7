package config

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.com/msc-ah/ansi41"
)

// MaxDuration bounds every duration.
const MaxDuration = 30 * 24 * time.Hour

// Parsed is a scalar that parse reads from the text as it was typed.
func Parsed[V any](says string, parse func(string) (V, error)) Type[V] {
	// What looks like a number is one to an editor that checks the schema.
	shape := Shape{Says: says, Kind: Scalar, JSON: []string{"string", "number"}}
	return Type[V]{shape, func(n *Node) (v V, err error) {
		if err := n.want(Scalar, says); err != nil {
			return v, err
		}
		v, err = parse(n.Text)
		return v, n.Wrap(err)
	}}
}

// Text is any scalar.
func Text(says string) Type[string] {
	return Parsed(says, func(s string) (string, error) { return s, nil })
}

// Later is a scalar that can only be judged once more of the file is known.
func Later(says string) Type[Word] {
	return Convert(WithPlace(Text(says)), func(p Placed[string]) (Word, error) { return Word{p.Place, p.Value}, nil })
}

// OneOf is one of some words, each a kind of thing.
func OneOf[S ~string](kind string, words ...S) Type[S] {
	says := "a " + kind
	if len(words) <= 4 {
		says = strings.Join(plainWords(words), " or ")
	}
	t := Parsed(says, func(s string) (S, error) { return Find(kind, s, words) })
	t.Words = plainWords(words)
	return t
}

// Numbered is one of some words, which stand for 0, 1, 2 and so on.
func Numbered[V ~uint8](kind string, words ...string) Type[V] {
	return Convert(OneOf(kind, words...), func(w string) (V, error) { return V(slices.Index(words, w)), nil })
}

// Switch is one of two words, of which the second is true.
func Switch(off, on string) Type[bool] {
	return Convert(OneOf("value", off, on), func(w string) (bool, error) { return w == on, nil })
}

// Bool is true or false, or yes, no, on or off.
func Bool() Type[bool] {
	t := Parsed("true or false", func(s string) (bool, error) {
		words := []string{"true", "false", "yes", "no", "on", "off"}
		word, err := Find("value", s, words)
		if err != nil {
			return false, fmt.Errorf("want true or false, found %q", short(s))
		}
		return slices.Index(words, word)%2 == 0, nil
	})
	t.JSON = []string{"boolean"}
	return t
}

// Int is a whole number in a range. It is decimal, even with a leading zero, unless it starts with 0x.
func Int[V ~int | ~uint8 | ~uint16 | ~uint32](least, most V) Type[V] {
	says := fmt.Sprintf("a number from %d to %d", least, most)
	t := Parsed(says, func(s string) (V, error) {
		digits, base := strings.ToLower(s), 10
		if hex, ok := strings.CutPrefix(digits, "0x"); ok {
			digits, base = hex, 16
		}
		n, err := strconv.ParseInt(digits, base, 64)
		if err != nil || n < int64(least) || n > int64(most) {
			return 0, fmt.Errorf("want %s, found %q", says, short(s))
		}
		return V(n), nil
	})
	t.JSON, t.Range = []string{"integer"}, &[2]int64{int64(least), int64(most)}
	return t
}

// DurationPattern matches the usual spelling of a duration.
const DurationPattern = `(0|([0-9]+(\.[0-9]+)?(h|m|s|ms|us|ns))+)`

var unitNames = strings.NewReplacer(" ", "", "milliseconds", "ms", "seconds", "s", "second", "s", "secs", "s", "sec", "s",
	"minutes", "m", "minute", "m", "mins", "m", "min", "m", "hours", "h", "hour", "h")

var splitNumber = regexp.MustCompile(`[0-9.] +[0-9.]`)

// ParseDuration reads a duration such as 20s, 1m30s or "2 minutes".
func ParseDuration(s string) (time.Duration, error) {
	d, err := time.ParseDuration(unitNames.Replace(strings.ToLower(s)))
	switch {
	case err != nil || splitNumber.MatchString(s):
		return 0, fmt.Errorf("want a duration with its unit, such as 20s, 500ms or 1m30s; found %q", short(s))
	case d < 0:
		return 0, fmt.Errorf("the duration %s is negative", s)
	case d > MaxDuration:
		return 0, fmt.Errorf("the duration %s is too long: the limit is %.0fh", s, MaxDuration.Hours())
	}
	return d, nil
}

// Duration is a duration of zero or more.
func Duration() Type[time.Duration] {
	t := Parsed("a duration", ParseDuration)
	t.JSON, t.Pattern = nil, "^"+DurationPattern+"$"
	return t
}

// Timer is a duration above zero.
func Timer() Type[time.Duration] {
	return Convert(Duration(), func(d time.Duration) (time.Duration, error) {
		if d == 0 {
			return 0, errors.New("a timer must be above zero")
		}
		return d, nil
	})
}

// Number is a string of digits, * and #.
func Number() Type[ansi41.Number] {
	return Parsed("digits", func(s string) (ansi41.Number, error) {
		n, err := ansi41.ParseNumber(s)
		if err == nil && n.Len() == 0 {
			err = fmt.Errorf("want digits, found %q", short(s))
		}
		return n, err
	})
}
