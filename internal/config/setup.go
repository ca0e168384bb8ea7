package config

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/internal/sim"
	"example.com/msc-ah/internal/text"
)

// Setup is a network and who is on it, as a file gives them.
type Setup struct {
	sim.Config
	parties []Party
	byName  map[string]int
	claimed map[string]Word
	pending []func() error
}

// PartyKind says what a party is, as a noun with its article.
type PartyKind string

// The kinds of party. Other accesses add their own.
const (
	Subscriber PartyKind = "a subscriber"
	Outside    PartyKind = "an outside party"
)

// Party is a party that a file names.
type Party struct {
	// Word is the name as it was first written.
	Word
	Kind PartyKind
	// Number is needed only for a party of another access.
	Number ansi41.Number
}

var addedSections []Field[Setup]

// AddSection adds a top-level key to both kinds of file. Call it from init. It is
// read after network, options, subscribers and parties.
func AddSection(f Field[Setup]) { addedSections = append(addedSections, f) }

// Sections returns the keys that both kinds of file have, for a T that holds a Setup.
func Sections[T any](setup func(*T) *Setup) []Field[T] {
	own := []Field[Setup]{networkSection(), linkDelayKey(), optionsSection(), subscribersSection(), partiesSection()}
	own[0].finish = (*Setup).finish
	return Within(setup, slices.Concat([]Field[Setup]{versionKey()}, own, addedSections)...)
}

// versionKey lets a file name its format, so that one from a later release is
// refused rather than misread.
func versionKey() Field[Setup] {
	const latest = 1
	return KeyFunc("version", "The format of the file. The default is 1, the only one.", Int(1, math.MaxUint16), func(_ *Setup, version int) error {
		if version > latest {
			return fmt.Errorf("the file has format version %d, and this release reads only version %d", version, latest)
		}
		return nil
	})
}

// Defer runs a check in finish, when every party has been declared.
func (s *Setup) Defer(check func() error) { s.pending = append(s.pending, check) }

// finish resolves the names that the sections gave each other.
func (s *Setup) finish() error {
	s.AssignIdentities()
	for _, check := range s.pending {
		if err := check(); err != nil {
			return err
		}
	}
	s.pending = nil
	return nil
}

// Declare adds a party. It fails if the name is taken, or could be misread.
func (s *Setup) Declare(p Party) error {
	if err := checkName(p.Text); err != nil {
		return p.Wrap(err)
	}
	if _, err := s.Node(p.Text, ""); err == nil {
		return p.Errorf("%q is the name of a node; give the party another", p.Text)
	}
	if other, taken := s.Lookup(p.Text); taken {
		return p.Errorf("%q is already %s, on line %d", p.Text, other.Kind, other.Line)
	}
	if s.byName == nil {
		s.byName = map[string]int{}
	}
	s.byName[strings.ToLower(p.Text)] = len(s.parties)
	s.parties = append(s.parties, p)
	return nil
}

// Parties returns the parties in the order of their declaration.
func (s *Setup) Parties() []Party { return s.parties }

// Lookup returns the party with a name, in any letter case.
func (s *Setup) Lookup(name string) (Party, bool) {
	if i, ok := s.byName[strings.ToLower(name)]; ok {
		return s.parties[i], true
	}
	return Party{}, false
}

// Party is Lookup with an error that names the nearest party.
func (s *Setup) Party(name string) (Party, error) {
	if p, ok := s.Lookup(name); ok {
		return p, nil
	}
	names := make([]string, len(s.parties))
	for i, p := range s.parties {
		names[i] = p.Text
	}
	return Party{}, text.Unknown("party", name, names)
}

// Node returns the name of a node as the network spells it. The role may be empty.
func (s *Setup) Node(name string, role sim.Role) (string, error) {
	nodes, kind := s.Nodes, "node"
	if len(nodes) == 0 {
		nodes = sim.DefaultNodes()
	}
	if role == sim.MSC {
		kind = "MSC"
	}
	var names []string
	for _, node := range nodes {
		if role == "" || node.Role == role {
			names = append(names, node.Name)
		}
	}
	return Find(kind, name, names)
}

// IsNumber tells digits from a name, which starts with a letter.
func IsNumber(word string) bool {
	first, _ := utf8.DecodeRuneInString(word)
	return !unicode.IsLetter(first)
}

// Resolve returns the number that a word gives: its digits, or those of the party that
// it names. A new name makes an outside party. Call it from a deferred check.
func (s *Setup) Resolve(w Word) (ansi41.Number, error) {
	if IsNumber(w.Text) {
		return Number().Read(&Node{Place: w.Place, Kind: Scalar, Text: w.Text})
	}
	p, known := s.Lookup(w.Text)
	if !known {
		p = Party{Word: w, Kind: Outside}
		if err := s.Declare(p); err != nil {
			return ansi41.Number{}, err
		}
	}
	if p.Number.Len() > 0 || p.Kind != Subscriber && p.Kind != Outside {
		return p.Number, nil
	}
	number, err := s.NumberOf(p.Text)
	s.parties[s.byName[strings.ToLower(p.Text)]].Number = number
	return number, w.Wrap(err)
}

// Path returns the path that a word gives, taken from the folder of its file.
func (w Word) Path() string {
	if filepath.IsAbs(w.Text) {
		return w.Text
	}
	return filepath.Join(filepath.Dir(w.File), w.Text)
}

const maxName = 40 // characters

// reserved holds the words that start a step, and those that YAML reads as something else.
var reserved = []string{"wait", "drop", "delay", "duplicate", "expect", "none", "any", "true", "false", "yes", "no", "on", "off", "null"}

func checkName(name string) error {
	odd := func(r rune) bool {
		return !unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark) && !strings.ContainsRune("-_.'", r)
	}
	switch {
	case name == "":
		return errors.New("the name is empty")
	case utf8.RuneCountInString(name) > maxName:
		return fmt.Errorf("the name %q is too long: the limit is %d characters", short(name), maxName)
	case IsNumber(name):
		return fmt.Errorf("the name %q could be read as digits; start it with a letter", name)
	case strings.ContainsFunc(name, odd):
		return fmt.Errorf("the name %q is not one word; use letters, digits and - _ . '", name)
	case slices.Contains(reserved, strings.ToLower(name)):
		return fmt.Errorf("%q means something to YAML or to a step, so it cannot be a name", name)
	}
	return nil
}
