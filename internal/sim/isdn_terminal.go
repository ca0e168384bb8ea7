package sim

import (
	"fmt"
	"slices"

	"example.com/msc-ah/call"
	"example.com/msc-ah/hold/isdn"
	"example.com/msc-ah/internal/engine/timers"
	"example.com/msc-ah/internal/text"
)

// ISDNTerminal is a simulated ISDN party.
type ISDNTerminal struct {
	*ISDNLine
	set   *isdn.Terminal
	timer *timers.Timer
}

func (x *exchange) addTerminal(l *ISDNLine, p ISDNParty) (err error) {
	t := &ISDNTerminal{ISDNLine: l}
	if t.set, err = isdn.NewTerminal(p.Line, x.options); err != nil {
		return err
	}
	l.deliver = func(m isdn.Message) { t.notice(m) }
	return x.net.addParty(p.Name, p.Number, x.at, t)
}

// ISDNTerminal returns the party with a name, if it is a simulated ISDN one.
func (n *Network) ISDNTerminal(name string) (*ISDNTerminal, error) {
	p, err := n.findParty(name)
	if err != nil {
		return nil, err
	}
	t, ok := p.(*ISDNTerminal)
	if !ok {
		return nil, fmt.Errorf("%s is not an ISDN party", text.Safe(name))
	}
	return t, nil
}

// step runs the terminal, and returns what it could not take or do.
func (t *ISDNTerminal) step(event call.Event) (problems []call.Problem) {
	n := t.exchange.net
	for _, effect := range t.set.Step(n.Now(), event) {
		switch e := effect.(type) {
		case isdn.Message:
			t.send(e.Data)
		case call.Problem:
			problems = append(problems, e)
		}
	}
	t.timer.Stop()
	if due, ok := t.set.Deadline(); ok {
		t.timer = n.clock.Start(due.Sub(n.Now()), func() { n.later(func() { t.notice(call.Tick{}) }) })
	}
	return problems
}

func (t *ISDNTerminal) notice(event call.Event) {
	for _, p := range t.step(event) {
		t.exchange.net.observe(Records, Event{Kind: ProblemEvent, From: t.name, Name: p.Kind, Detail: p.Detail})
	}
}

// Request makes a request, about the call with the party named other if that is set.
func (t *ISDNTerminal) Request(r isdn.Request, other string) error {
	n := t.exchange.net
	if other != "" {
		status, err := n.Status(other)
		if err != nil {
			return err
		}
		r.Party = status.Number
	}
	problems := t.step(r)
	n.later(func() {}) // so that a change of state that sends nothing is seen too
	n.settle()
	if len(problems) > 0 {
		return fmt.Errorf("%s: %s", text.Safe(t.name), problems[0].Detail)
	}
	return nil
}

// SetLink fails or restores the data link, for both of its ends.
func (t *ISDNTerminal) SetLink(up bool) {
	t.notice(isdn.LinkChange{Line: t.number, Up: up})
	t.ISDNLine.SetLink(up)
}

// Shows returns what the terminal shows.
func (t *ISDNTerminal) Shows() isdn.Status { return t.set.Status() }

// Channels counts the channels that the exchange keeps for the party, and those that are free.
func (t *ISDNTerminal) Channels() (reserved, free int) { return t.exchange.Channels(t.number) }

var isdnActions = map[Verb]isdn.Action{
	Calls: isdn.Dial, Answers: isdn.Answer, HangsUp: isdn.HangUp, Holds: isdn.Hold, Retrieves: isdn.Retrieve,
}

func (t *ISDNTerminal) do(a Action) error {
	if action, ok := isdnActions[a.Verb]; ok {
		if a.Verb == Calls {
			a.Target = "" // Digits holds its number
		}
		return t.Request(isdn.Request{Action: action, Party: a.Digits}, a.Target)
	}
	if a.Verb != Enters {
		return cannot(t.name, "an ISDN party", a.Verb)
	}
	n := t.exchange.net
	n.enter(n.listen(t.exchange.at, call.Port{Line: t.number}), a.Digits)
	return nil
}

func (t *ISDNTerminal) drop() {
	t.notice(isdn.LinkChange{Line: t.number, Up: true})
	for range len(t.Shows().Calls) + 1 {
		t.notice(isdn.Request{Action: isdn.HangUp})
	}
}

func (t *ISDNTerminal) status() Status {
	s := t.ISDNLine.status()
	shown := t.Shows()
	asked := slices.ContainsFunc(shown.Calls, func(c isdn.CallStatus) bool { return c.Aux == isdn.HoldRequest })
	switch own := shown.State; {
	case own == call.Talking && (s.State == call.Held || s.State == call.AHHeld):
	case own == call.Talking && asked && s.Hears == call.Silence:
		s.State = call.Holding // the acknowledgement is on its way
	case s.Hears == call.PasswordPrompt:
		s.State = call.Prompted
	default:
		s.State = own
	}
	return s
}
