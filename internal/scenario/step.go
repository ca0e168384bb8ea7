package scenario

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/features"
	"example.com/msc-ah/internal/config"
	"example.com/msc-ah/internal/sim"
	"example.com/msc-ah/internal/text"
)

// maxStep bounds the length of a step, in bytes.
const maxStep = 300

// Step is something that happens in a scenario, or an expectation.
type Step struct {
	// Place is unset for a step that no file gave.
	config.Place
	// Action has a Verb only in the step of a party.
	sim.Action
	Node     string
	Count    int
	Duration time.Duration
	Fault    sim.Fault
	// Word is free for the steps of other accesses.
	Word string

	form *form
	// An expectation has a check and a label in place of a form.
	check check
	label string
}

// form is one shape of step. The words of its pattern that are in capitals are slots.
type form struct {
	pattern, doc string
	// verb marks the step of a party, which needs no do.
	verb sim.Verb
	// only, if set, lists the kinds of party that can do it.
	only []config.PartyKind
	fate sim.Fate
	do   func(*sim.Network, Step) error
}

// slot is a part of a step that the user fills in.
type slot struct {
	match string
	set   func(*Step, string) error
	get   func(*Step) string
}

const (
	matchWord   = `"[^"]+"|\S+`
	matchName   = `"\pL[^"]*"|\pL\S*`
	matchDigits = `[^\pL\s]\S*(?: [^\pL\s]\S*)*`
)

func nameSlot(match string, at func(*Step) *string) slot {
	return slot{match, func(s *Step, name string) error { *at(s) = name; return nil }, func(s *Step) string {
		if strings.Contains(*at(s), " ") {
			return `"` + *at(s) + `"`
		}
		return *at(s)
	}}
}

var slots = map[string]slot{
	"X":    nameSlot(matchWord, func(s *Step) *string { return &s.Party }),
	"Y":    nameSlot(matchName, func(s *Step) *string { return &s.Target }),
	"MSC":  nameSlot(matchWord, func(s *Step) *string { return &s.Target }),
	"NODE": nameSlot(matchWord, func(s *Step) *string { return &s.Node }),
	"WORD": nameSlot(matchWord, func(s *Step) *string { return &s.Word }),
	"DIGITS": {matchDigits, func(s *Step, digits string) (err error) { s.Digits, err = ansi41.ParseNumber(digits); return err },
		func(s *Step) string { return s.Digits.String() }},
	"FEATURE": {matchWord, func(s *Step, word string) (err error) { s.Feature, err = features.Parse(word); return err },
		func(s *Step) string { return string(s.Feature) }},
	"N": {`\S+`, setCount, func(s *Step) string { return strconv.Itoa(s.Count) }},
	"DURATION": {`.+`, func(s *Step, d string) (err error) { s.Duration, err = config.ParseDuration(d); return err },
		func(s *Step) string { return s.Duration.String() }},
	"MESSAGE": {`.+`, setFault, func(s *Step) string { return message{from: s.Fault.From, to: s.Fault.To, name: s.Fault.Name}.String() }},
}

func setCount(s *Step, word string) (err error) {
	if s.Count, err = strconv.Atoi(word); err != nil || s.Count < 0 || s.Count > config.MaxChannels {
		return fmt.Errorf("want a number from 0 to %d, found %q", config.MaxChannels, word)
	}
	return nil
}

func setFault(s *Step, words string) error {
	m, err := parseMessage(words)
	s.Fault = sim.Fault{Fate: s.form.fate, Name: m.name, From: m.from, To: m.to}
	return err
}

// expression returns the form as a regular expression, with each slot as fill gives it.
func (f *form) expression(fill func(name string) string) string {
	words := strings.Fields(f.pattern)
	for i, word := range words {
		if _, ok := slots[word]; ok {
			words[i] = "(" + fill(word) + ")"
		}
	}
	return strings.Join(words, " ")
}

func (f *form) slots() []string {
	return slices.DeleteFunc(strings.Fields(f.pattern), func(word string) bool { return slots[word].set == nil })
}

// rule reads one form. Only a line that holds its keyword, in lower case, can fit.
type rule struct {
	*form
	keyword    string
	expression *regexp.Regexp
}

var grammar = sync.OnceValue(func() (rules []rule) {
	for _, f := range forms {
		words := strings.Fields(f.pattern)
		keyword := words[slices.IndexFunc(words, func(word string) bool { return slots[word].set == nil })]
		expression := f.expression(func(name string) string { return slots[name].match })
		rules = append(rules, rule{f, strings.ToLower(keyword), regexp.MustCompile("(?i)^" + expression + "$")})
	}
	return rules
})

// ParseStep reads a step that is not an expectation, in any letter case. Names are
// kept as they were typed; one with a space needs double quotes.
func ParseStep(line string) (Step, error) {
	if len(line) > maxStep {
		return Step{}, fmt.Errorf("the step is too long: the limit is %d bytes", maxStep)
	}
	words := strings.Fields(line)
	if len(words) == 0 {
		return Step{}, errors.New("the step is empty")
	}
	line = strings.Join(words, " ")
	lower := strings.ToLower(line)
	for _, r := range grammar() {
		if !strings.Contains(lower, r.keyword) {
			continue
		}
		if parts := r.expression.FindStringSubmatch(line); parts != nil {
			return r.fill(parts[1:])
		}
	}
	var guesses []string
	for _, f := range forms {
		guesses = append(guesses, f.guess(words))
	}
	return Step{}, text.Unknown("step", line, guesses)
}

// ParseAction is ParseStep for the step of a party.
func ParseAction(line string) (sim.Action, error) {
	s, err := ParseStep(line)
	if err == nil && s.Verb == "" {
		err = fmt.Errorf("%q is not something that a party does", s)
	}
	return s.Action, err
}

func (f *form) fill(parts []string) (Step, error) {
	s := Step{form: f, Action: sim.Action{Verb: f.verb}}
	for i, name := range f.slots() {
		if err := slots[name].set(&s, strings.Trim(parts[i], `"`)); err != nil {
			return Step{}, err
		}
	}
	if f.fate == sim.Delayed {
		s.Fault.Delay = s.Duration
	}
	return s, nil
}

// guess fills the form's slots with those of a wrong step's words that could go there.
func (f *form) guess(typed []string) string {
	words := strings.Fields(f.pattern)
	literal := func(word string) bool { return slices.Contains(strings.Fields(f.pattern), strings.ToLower(word)) }
	for i, word := range words {
		s, ok := slots[word]
		if !ok || i > 0 && len(typed) <= min(i, 2) && word != "MESSAGE" {
			continue
		}
		rest := typed[min(i, len(typed)-1):]
		switch last := i == len(words)-1; {
		case word == "MESSAGE":
			end := slices.IndexFunc(rest, literal)
			if end < 0 {
				end = len(rest)
			}
			rest = rest[:end]
		case last:
			rest = rest[len(rest)-1:]
		default:
			rest = rest[:1]
		}
		fill := strings.Join(rest, " ")
		if fits, _ := regexp.MatchString("^(?:"+s.match+")$", fill); fits && !literal(fill) && s.set(&Step{form: f}, fill) == nil {
			words[i] = fill
		}
	}
	return strings.Join(words, " ")
}

// String writes the step as a scenario file has it.
func (s Step) String() string {
	if s.form == nil {
		return s.label
	}
	words := strings.Fields(s.form.pattern)
	for i, word := range words {
		if slot, ok := slots[word]; ok {
			words[i] = slot.get(&s)
		}
	}
	return strings.Join(words, " ")
}

// Apply carries out a step that is not an expectation.
func (s Step) Apply(n *sim.Network) error {
	switch {
	case s.form == nil:
		return fmt.Errorf("%q is not a step that acts", s.label)
	case s.form.do != nil:
		return s.form.do(n, s)
	}
	return n.Do(s.Action)
}

// Wait returns the step that lets time pass.
func Wait(d time.Duration) Step { return Step{Duration: d, form: waitForm} }

// Inject returns the step that arms a fault.
func Inject(fault sim.Fault) Step {
	for _, f := range forms {
		if f.fate == fault.Fate && f.fate != "" {
			return Step{Fault: fault, Duration: fault.Delay, form: f}
		}
	}
	return Step{Fault: fault, label: "no fault"}
}
