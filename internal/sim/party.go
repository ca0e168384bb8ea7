package sim

import (
	"fmt"
	"maps"
	"slices"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/features"
	"example.com/msc-ah/internal/text"
)

// Verb is what a party does. Other accesses add their own.
type Verb string

// The verbs of every party.
const (
	Calls   Verb = "calls" // Target, or else Digits
	Answers Verb = "answers"
	HangsUp Verb = "hangs up"
	Enters  Verb = "enters" // Digits, at a password prompt
)

// Holds is Call Hold, by an ISDN or SIP party.
const Holds Verb = "holds"

// The verbs of a subscriber.
const (
	AnswerHolds Verb = "answer-holds"
	Retrieves   Verb = "retrieves"
	Flashes     Verb = "flashes"      // with Digits, then the number of Target, if set
	HandsOff    Verb = "hands off to" // the MSC Target
	Moves       Verb = "moves to"     // the MSC Target, and registers there
	Wanders     Verb = "wanders to"   // the MSC Target, without registering
	Gains       Verb = "gains"        // Feature
	Loses       Verb = "loses"        // Feature

	SwitchesOff          Verb = "switches off" // answers no page
	SwitchesOn           Verb = "switches on"
	MissesHandoff        Verb = "misses the next handoff"
	FailsAuthentication  Verb = "fails authentication" // signs with a wrong key
	PassesAuthentication Verb = "passes authentication"
)

// Action is one thing that a party does.
type Action struct {
	Party   string
	Verb    Verb
	Target  string
	Digits  ansi41.Number
	Feature features.Feature
}

// Status is what can be seen of a party.
type Status struct {
	Name   string
	Number ansi41.Number
	// Subscriber tells a mobile from an outside party.
	Subscriber bool
	// At is the node that serves the party.
	At    string
	State call.State
	// Hears is what the party's voice path carries, or else the last treatment.
	Hears call.Sound
	// Tone is the last tone played to a mobile in its present call.
	Tone call.Sound
	// Display is what a mobile was shown for its latest incoming call.
	Display call.Display
}

// party is a mobile, a line, or a terminal of another access.
type party interface {
	// do carries out an action. For Calls and Flashes, Digits is complete.
	do(Action) error
	status() Status
	// drop takes one step toward leaving every call, for Clear.
	drop()
}

// addParty adds a party that is not a mobile, and routes its number to its node.
func (n *Network) addParty(name string, number ansi41.Number, at *node, p party) error {
	if err := n.checkNewName(name); err != nil {
		return err
	}
	if s := n.subscribers.ByNumber(number); s != nil {
		return fmt.Errorf("%q has the number of subscriber %q, %s", name, s.Name, number)
	}
	n.reserve(number, at)
	n.parties[name] = p
	if !n.config.ForgetIdleLines || n.wants(Full) {
		n.watched = append(n.watched, p)
	}
	return nil
}

func (n *Network) checkNewName(name string) error {
	if n.parties[name] != nil {
		return fmt.Errorf("two parties have the name %q", name)
	}
	return nil
}

func (n *Network) findParty(name string) (party, error) {
	if p := n.parties[name]; p != nil {
		return p, nil
	}
	return nil, text.Unknown("party", name, n.Parties())
}

// Parties returns the name of every party, sorted.
func (n *Network) Parties() []string { return slices.Sorted(maps.Keys(n.parties)) }

// Status tells where a party stands.
func (n *Network) Status(name string) (Status, error) {
	p, err := n.findParty(name)
	if err != nil {
		return Status{}, err
	}
	return p.status(), nil
}

// Do carries out an action. A caller with a new name is made an outside party. A
// key that means nothing in the party's state does nothing; an action that cannot
// be done at all is an error.
func (n *Network) Do(a Action) error {
	if err := n.completeDigits(&a); err != nil {
		return err
	}
	if a.Verb == Calls && n.parties[a.Party] == nil {
		if _, err := n.addLine(Line{Name: a.Party}, true); err != nil {
			return err
		}
	}
	p, err := n.findParty(a.Party)
	if err != nil {
		return err
	}
	err = p.do(a)
	n.settle()
	return err
}

// completeDigits appends the number of a called party to the action's digits.
func (n *Network) completeDigits(a *Action) error {
	if a.Target == "" || a.Verb != Calls && a.Verb != Flashes {
		if a.Verb == Calls && a.Digits.Len() == 0 {
			return fmt.Errorf("%s calls nobody: name a party or a number", text.Safe(a.Party))
		}
		return nil
	}
	target, err := n.findParty(a.Target)
	if err != nil {
		return err
	}
	var number ansi41.Number
	if m, ok := target.(*mobile); ok {
		number = m.number // cheaper than its status
	} else {
		number = target.status().Number
	}
	if a.Digits.Len() == 0 {
		a.Digits = number
		return nil
	}
	a.Digits, err = ansi41.ParseNumber(a.Digits.String() + number.String())
	return err
}

// nameOf returns the name of the party with a number, or else the number.
func (n *Network) nameOf(number ansi41.Number) string {
	if s := n.subscribers.ByNumber(number); s != nil {
		return n.mobiles[s.MIN].name
	}
	for _, p := range n.watched {
		if status := p.status(); status.Number == number {
			return status.Name
		}
	}
	return number.String()
}

func cannot(name, what string, verb Verb) error {
	return fmt.Errorf("%s is %s, so the step %q does not apply", text.Safe(name), what, verb)
}
