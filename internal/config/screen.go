package config

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/goccy/go-yaml/token"
)

// dialled matches the rest of a dialled string whose first character YAML has taken.
var dialled = regexp.MustCompile(`^[0-9*][0-9*#]*$`)

// swallowsDigits tells a comment such as "#31", which was meant to be dialled, from one such as "#1 of 3".
func swallowsDigits(value, comment string) bool {
	digits, rest, _ := strings.Cut(strings.TrimSpace(comment), " ")
	return dialled.MatchString(digits) && (rest == "" || strings.HasSuffix(strings.ToLower(value), " flashes"))
}

// level is a list or a mapping that is open.
type level struct {
	// column is 0 within brackets or braces.
	column, keys int
	braces       bool
}

// screener follows the nesting of the tokens. The parser's time grows with the square of
// the keys in a mapping and of the empty values, so those are bounded before it starts.
type screener struct {
	levels        []level
	values, empty int
}

// screen refuses what would be slow to parse, or would silently be misread.
func (c *converter) screen(tokens token.Tokens) error {
	var s screener
	for i, t := range tokens {
		before, after := tokens[max(i-1, 0)], tokens[min(i+1, len(tokens)-1)]
		if t.Type == token.CommentType && i > 0 && before.Position.Line == t.Position.Line && swallowsDigits(before.Value, t.Value) {
			return c.at(t).Errorf("YAML takes %q for a comment; put the whole value in quotes, or a space after the #", short("#"+t.Value))
		}
		s.follow(before, t, after)
		if err := s.check(); err != nil {
			return c.at(t).Wrap(err)
		}
	}
	return nil
}

func (s *screener) top() *level {
	if len(s.levels) == 0 {
		return &level{column: -1}
	}
	return &s.levels[len(s.levels)-1]
}

func (s *screener) follow(before, t, after *token.Token) {
	inFlow := s.top().column == 0
	switch t.Type {
	case token.SequenceStartType, token.MappingStartType:
		s.levels = append(s.levels, level{braces: t.Type == token.MappingStartType})
	case token.SequenceEndType, token.MappingEndType:
		if inFlow {
			s.levels = s.levels[:len(s.levels)-1]
		}
	case token.CollectEntryType:
		if s.top().braces {
			s.top().keys++
		}
	case token.DocumentHeaderType:
		s.levels = nil
	case token.SequenceEntryType, token.MappingKeyType:
		s.enter(t.Position.Column, t, after)
	case token.MappingValueType:
		if !inFlow {
			s.enter(before.Position.Column, t, after)
			s.top().keys++
		}
	case token.CommentType:
	default:
		s.values++
	}
}

// enter starts a key or an item that stands at a column.
func (s *screener) enter(column int, t, after *token.Token) {
	column = max(column, 1)
	s.levels = slices.DeleteFunc(s.levels, func(l level) bool { return l.column > column })
	if s.top().column < column {
		s.levels = append(s.levels, level{column: column})
	}
	if after.Type == token.CommentType && after.Next != nil {
		after = after.Next
	}
	if after.Position.Line > t.Position.Line && after.Position.Column <= column {
		s.empty++
	}
}

var (
	errTooDeep       = fmt.Errorf("nested too deeply: the limit is %d levels", maxDepth)
	errTooManyValues = fmt.Errorf("too many values: the limit is %d, with aliases expanded", maxValues)
)

func (s *screener) check() error {
	switch {
	case len(s.levels) > maxDepth:
		return errTooDeep
	case s.values > maxValues:
		return errTooManyValues
	case s.top().keys > maxKeys:
		return fmt.Errorf("too many keys: the limit is %d in one place", maxKeys)
	case s.empty > maxEmpty:
		return fmt.Errorf("too many empty values: the limit is %d", maxEmpty)
	}
	return nil
}
