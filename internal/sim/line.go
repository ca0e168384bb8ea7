package sim

import (
	"cmp"
	"fmt"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/text"
)

// line is an outside party: a telephone on a gateway MSC.
type line struct {
	net      *Network
	at       *node
	identity call.Identity
	state    call.State
	sound    call.Sound
	// casual marks a line that was made on first use.
	casual bool
}

// AddLine adds an outside party.
func (n *Network) AddLine(l Line) error {
	_, err := n.addLine(l, false)
	return err
}

func (n *Network) addLine(l Line, casual bool) (*line, error) {
	var err error
	at := n.gateway
	if l.At != "" {
		if at, err = n.findNode(l.At, MSC); err != nil {
			return nil, err
		}
	}
	if l.Number.Len() == 0 {
		if !at.Gateway {
			return nil, fmt.Errorf("%q needs a number, as %s is not a gateway", l.Name, at.Name)
		}
		taken := func(number ansi41.Number) bool {
			return n.lines[number] != nil || n.subscribers.ByNumber(number) != nil
		}
		if l.Number, err = at.freeNumber(&at.nextLine, taken); err != nil {
			return nil, err
		}
	}
	if other := n.lines[l.Number]; other != nil {
		return nil, fmt.Errorf("%q has the number of %q, %s", l.Name, other.identity.Name, l.Number)
	}
	made := &line{
		net: n, at: at, state: call.Idle, casual: casual,
		identity: call.Identity{Number: l.Number, Name: l.Name, Restricted: l.Restricted},
	}
	if err := n.addParty(l.Name, l.Number, at, made); err != nil {
		return nil, err
	}
	n.lines[l.Number] = made
	return made, nil
}

// inCall is false when the line is idle, or only hears why its call failed.
func (l *line) inCall() bool {
	return l.state != call.Idle && l.state != call.Busy && l.state != call.Refused && l.state != call.NoAnswer
}

func (l *line) do(a Action) error {
	name, number := l.identity.Name, l.identity.Number
	if l.at.engine == nil {
		return fmt.Errorf("%s is at %s, which runs elsewhere", text.Safe(name), l.at.Name)
	}
	switch a.Verb {
	case Calls:
		if l.inCall() {
			return fmt.Errorf("%s is already in a call, in the state %s", text.Safe(name), l.status().State)
		}
		l.signal("dial", a.Digits, call.Dial{From: l.identity, Digits: a.Digits})
	case Answers:
		if l.state == call.Alerting {
			l.signal("answer", ansi41.Number{}, call.PickUp{Line: number})
		}
	case HangsUp:
		l.drop()
	case Enters:
		l.signal("keypad", ansi41.Number{}, nil)
		l.net.enter(l.net.listen(l.at, call.Port{Line: number}), a.Digits)
	default:
		return cannot(name, "an outside party", a.Verb)
	}
	return nil
}

func (l *line) signal(name string, digits ansi41.Number, event call.Event) {
	if l.net.wants(Full) {
		l.net.observe(Full, Event{Kind: LineEvent, From: l.identity.Name, To: l.at.Name, Name: name, Detail: digits.String()})
	}
	if event != nil {
		l.net.post(l.at, event)
	}
}

func (l *line) drop() {
	switch {
	case l.inCall():
		l.signal("hang up", ansi41.Number{}, call.HangUp{Line: l.identity.Number})
	case l.state != call.Idle:
		l.signal("hang up", ansi41.Number{}, nil)
		l.net.later(func() { l.change(call.Idle, "") })
	}
}

func (l *line) status() Status {
	s := Status{Name: l.identity.Name, Number: l.identity.Number, At: l.at.Name, State: l.state, Hears: cmp.Or(l.sound, call.Silence)}
	if l.inCall() && l.state != call.Alerting {
		source := l.net.listen(l.at, call.Port{Line: s.Number})
		s.Hears = source.Sound
		if l.state == call.Talking {
			s.State = cmp.Or(source.Hold, call.Talking)
		}
	}
	return s
}

func (n *Network) lineChanged(at *node, e call.LineChange) {
	l := n.lines[e.Line]
	if l == nil {
		// A call to a number that nobody has used yet.
		var err error
		if l, err = n.addLine(Line{Name: e.Line.String(), Number: e.Line, At: at.Name}, true); err != nil {
			n.observe(Records, Event{Kind: ProblemEvent, From: at.Name, Name: "unknown line", Detail: err.Error()})
			return
		}
	}
	l.change(e.State, e.Sound)
}

func (l *line) change(state call.State, sound call.Sound) {
	n, name := l.net, l.identity.Name
	l.state, l.sound = state, sound
	if sound != "" {
		n.observe(Full, Event{Kind: SoundEvent, From: l.at.Name, To: name, Name: string(sound)})
	}
	if !n.wants(Full) { // at full detail, watch reports it
		n.observe(States, Event{Kind: StateEvent, From: l.at.Name, To: name, Name: string(state)})
	}
	if state == call.Idle && l.casual && n.config.ForgetIdleLines && !n.wants(Full) {
		delete(n.parties, name)
		delete(n.lines, l.identity.Number)
	}
}
