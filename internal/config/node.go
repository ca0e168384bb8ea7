// Package config reads the YAML files that users write: scenarios, and the
// configuration of a live node.
//
// A [Type] describes a value once. That description reads the value, with the file
// and the line in every error, and gives its JSON Schema and its table in the manual.
// [Sections] describes what the two kinds of file share.
package config

import (
	"errors"
	"fmt"
	"strings"

	"example.com/msc-ah/internal/text"
)

// Kind is the form of a Node.
type Kind uint8

// The kinds of Node.
const (
	Empty Kind = iota
	Scalar
	Sequence
	Mapping
)

func (k Kind) String() string {
	return [...]string{"nothing", "a single value", "a list", "keys with values"}[k]
}

// Place is a line of a file.
type Place struct {
	File string
	Line int
}

func (p Place) String() string {
	if p.Line == 0 {
		return p.File
	}
	return fmt.Sprintf("%s:%d", p.File, p.Line)
}

// Error is a fault in a file.
type Error struct {
	Place
	Err error
}

func (e *Error) Error() string { return fmt.Sprintf("%s: %s", e.Place, e.Err) }
func (e *Error) Unwrap() error { return e.Err }

// Errorf returns an error at the place.
func (p Place) Errorf(format string, args ...any) error { return p.Wrap(fmt.Errorf(format, args...)) }

// Wrap puts an error at the place, unless it is nil or has a place already.
func (p Place) Wrap(err error) error {
	if _, placed := errors.AsType[*Error](err); placed || err == nil {
		return err
	}
	return &Error{p, err}
}

// Node is a YAML value. A scalar is kept as the text that was typed, so that no
// MIN or hexadecimal string is ever taken for a number.
type Node struct {
	Place
	Kind    Kind
	Text    string
	Items   []*Node
	Entries []Entry[*Node]

	// size counts the nodes below and including this one, with aliases expanded.
	size int
}

// Word is a scalar that is kept with its place, to be judged later.
type Word struct {
	Place
	Text string
}

// Entry is a key with its value.
type Entry[V any] struct {
	Key   Word
	Value V
}

// want fails unless the node is of a kind.
func (n *Node) want(kind Kind, what string) error {
	switch {
	case n.Kind == kind:
		return nil
	case n.Kind == Scalar && kind == Mapping && strings.Contains(n.Text, ":"):
		return n.Errorf("want %s, found %q; put a space after the colon", what, short(n.Text))
	case n.Kind == Scalar:
		return n.Errorf("want %s, found %q", what, short(n.Text))
	}
	return n.Errorf("want %s, found %s", what, n.Kind)
}

func short(s string) string { return text.Truncate(s, 60) }

var separators = strings.NewReplacer("_", "-", " ", "-")

// fold gives the form in which words are compared: letter case is ignored, and an
// underscore or a space stands for a dash.
func fold(word string) string { return separators.Replace(strings.ToLower(strings.TrimSpace(word))) }

// Find returns the valid word that was meant, or an error that names the nearest.
func Find[S ~string](kind, word string, valid []S) (S, error) {
	folded := fold(word)
	for _, v := range valid {
		if len(v) == len(folded) && fold(string(v)) == folded || string(v) == word {
			return v, nil
		}
	}
	return "", text.Unknown(kind, word, valid)
}
