package sim

import (
	"cmp"
	"fmt"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/features"
	"example.com/msc-ah/internal/text"
)

// mobile is a handset. It knows only what the radio has told it; its state is the
// anchor's word.
type mobile struct {
	net    *Network
	name   string
	min    ansi41.MIN
	esn    ansi41.ESN
	number ansi41.Number
	key    features.Key

	// at is the MSC whose cells it is in, or nil if that is not known here.
	at *node
	// registering is the MSC that has yet to answer its registration.
	registered, registering, anchor *node
	// chosen is the MSC where it last tried to register.
	chosen *node

	// channels lists the MSCs that hold a channel for it: two, during a handoff.
	channels []*node

	state   call.State
	tone    call.Sound
	display *call.Display

	onChannel, ringing, callWaits bool
	off, wrongKey, missHandoff    bool
	// unannounced is set while it is somewhere that it chose not to register.
	unannounced bool
	// stranger marks a handset that is not provisioned here, and lasts for one call.
	stranger bool
}

func (m *mobile) do(a Action) error {
	switch a.Verb {
	case Gains, Loses:
		return m.net.changeFeature(m, a)
	case Moves, Wanders:
		return m.move(a)
	case SwitchesOff, SwitchesOn:
		if a.Verb == SwitchesOff && m.onChannel {
			return fmt.Errorf("%s is in a call: hang up first", text.Safe(m.name))
		}
		m.off = a.Verb == SwitchesOff
	case MissesHandoff:
		m.missHandoff = true
	case FailsAuthentication, PassesAuthentication:
		m.wrongKey = a.Verb == FailsAuthentication
	default:
		if m.at == nil || m.at.engine == nil {
			return fmt.Errorf("%s is not at an MSC of this process", text.Safe(m.name))
		}
		return m.press(a)
	}
	return nil
}

// press carries out an action that the serving MSC hears.
func (m *mobile) press(a Action) error {
	switch a.Verb {
	case Calls:
		if m.onChannel {
			m.send(a.Digits)
			break
		}
		m.off, m.tone = false, ""
		if m.registered != m.at {
			m.register()
			m.net.settle()
		}
		m.radio("origination", a.Digits.String(), call.Originate{MIN: m.min, Digits: a.Digits})
	case Answers:
		m.answer()
	case Flashes:
		m.send(a.Digits)
	case AnswerHolds:
		m.feature("Answer Hold", m.net.config.Options.CodePoints.InvokeKey(m.min))
	case Retrieves:
		m.feature("retrieve", m.net.config.Options.CodePoints.RetrieveKey(m.min))
	case HangsUp:
		m.drop()
	case Enters:
		m.net.enter(m.net.listen(m.anchor, call.Port{MIN: m.min}), a.Digits)
	case HandsOff:
		return m.handOff(a.Target)
	default:
		return cannot(m.name, "a mobile", a.Verb)
	}
	return nil
}

func (m *mobile) radio(name, detail string, event call.Event) {
	if m.net.wants(Full) {
		m.net.observe(Full, Event{Kind: RadioEvent, From: m.name, To: m.at.Name, Name: name, Detail: detail})
	}
	m.net.post(m.at, event)
}

// answer is SEND for a call that rings or waits, and nothing at any other time.
func (m *mobile) answer() {
	if m.anchor != nil {
		// The anchor knows of a call even if its notification was lost.
		m.ringing = m.onChannel && (m.state == call.Alerting || m.state == call.Recall)
		m.callWaits = m.state == call.CWNotification
	}
	if m.ringing || m.callWaits {
		m.send(ansi41.Number{})
	}
}

func (m *mobile) send(digits ansi41.Number) {
	switch {
	case !m.onChannel:
	case m.ringing && digits.Len() == 0:
		m.radio("answer", "", call.Answer{MIN: m.min})
	default:
		m.radio("flash", digits.String(), call.Flash{MIN: m.min, Digits: digits})
	}
	m.ringing, m.callWaits = false, false
}

// feature is an Answer Hold key, which sends nothing on a 2G or 1G system.
func (m *mobile) feature(name string, flash call.Flash) {
	if m.onChannel && m.at.Generation == call.ThirdGeneration {
		m.ringing, m.callWaits = false, false
		m.radio("flash with info", name, flash)
	}
}

func (m *mobile) drop() {
	if m.at != nil && (m.onChannel || m.state == call.PACAWaiting) {
		m.radio("END", "", call.End{MIN: m.min})
	}
}

func (m *mobile) handOff(name string) error {
	target, err := m.net.findNode(name, MSC)
	switch {
	case err != nil:
		return err
	case !m.onChannel:
		return fmt.Errorf("%s is not in a call, so cannot hand off; an idle mobile moves", text.Safe(m.name))
	case target == m.at:
		return fmt.Errorf("%s is already at %s", text.Safe(m.name), target.Name)
	}
	m.radio("handoff required", target.Name, call.HandOff{MIN: m.min, Target: target.PointCode})
	return nil
}

func (m *mobile) move(a Action) error {
	target, err := m.net.findNode(a.Target, MSC)
	if err != nil {
		return err
	}
	if m.onChannel || m.state != call.Idle {
		return fmt.Errorf("%s is in a call, so cannot move; a mobile in a call hands off", text.Safe(m.name))
	}
	m.at, m.unannounced = target, a.Verb == Wanders && target != m.chosen
	if a.Verb == Moves {
		m.off = false
		m.register()
	}
	return nil
}

func (m *mobile) register() {
	if m.at != nil && m.at.engine != nil {
		m.registering, m.chosen = m.at, m.at
		m.radio("registration", "", call.Register{MIN: m.min, ESN: m.esn})
	}
}

func (m *mobile) status() Status {
	s := Status{Name: m.name, Number: m.number, Subscriber: true, State: m.state, Tone: m.tone, Hears: cmp.Or(m.tone, call.Silence)}
	if m.at != nil {
		s.At = m.at.Name
	}
	if m.display != nil {
		s.Display = *m.display
	}
	if m.anchor != nil {
		s.Hears = m.net.listen(m.anchor, call.Port{MIN: m.min}).Sound
	}
	return s
}
