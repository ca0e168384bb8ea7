package engine

import (
	"slices"
	"time"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/cdr"
	"example.com/msc-ah/features"
	"example.com/msc-ah/internal/engine/timers"
	"example.com/msc-ah/ss7/isup"
)

// LegState is how a leg's far party stands with the subscriber.
type LegState uint8

// The states of a leg.
const (
	Offered    LegState = iota // an incoming call that is not yet answered
	Connected                  // also an outgoing call that is not yet answered
	Held                       // on ordinary hold
	AnswerHeld                 // held by Answer Hold
	Detached                   // no longer the subscriber's: being redirected, transferred, or gone
)

// Leg is a subscriber's side of one call.
type Leg struct {
	// Session is nil once the leg is detached.
	Session *Session
	Call    *Call
	State   LegState
	// Delivery is nil for an outgoing call, and once an incoming one is answered.
	Delivery *Delivery

	hold *answerHold
	// bridge is the leg to which Call Transfer has joined this one.
	bridge *Leg
	heard  call.Sound
}

// Delivery is what came with an incoming call: the inputs of MS Termination Alerting.
type Delivery struct {
	Profile *features.Profile
	// Originator is the MSC at which the call entered, and Billing its ID for the call.
	Originator    Peer
	Billing       ansi41.BillingID
	AnchorBilling ansi41.BillingID

	AlertCode    ansi41.Optional[ansi41.AlertCode]
	MDN          ansi41.Optional[ansi41.Digits]
	NoAnswerTime ansi41.Optional[uint8]
	OneTime      ansi41.OneTimeFeatureIndicator
	Triggers     ansi41.Optional[ansi41.TerminationTriggers]
	Leg          ansi41.Optional[uint32]
	// Name is present when CNAP is active.
	Name ansi41.Optional[ansi41.Name]

	// Alerted is set once the mobile has been told of the call, and its timers run.
	Alerted bool
	// Waited is set for a call that was first offered as a waiting call.
	Waited                       bool
	AlertingTimer, NoAnswerTimer *timers.Timer
}

// answerHold is one Answer Hold, from its invocation to its usage record.
type answerHold struct {
	invocation string
	billing    ansi41.BillingID
	start      time.Time
	guard      *timers.Timer
}

// Add gives the subscriber a leg.
func (s *Session) Add(l *Leg, state LegState) {
	l.Session, l.State = s, state
	s.Legs = append(s.Legs, l)
	s.Touch()
}

// Connect connects the far party to the mobile, and answers the call if need be.
func (l *Leg) Connect() {
	if l.State == AnswerHeld {
		l.EndHold(cdr.Retrieved)
		l.notify(isup.RemoteHoldReleased)
	}
	l.answer()
	l.set(Connected)
}

// Hold puts the far party on ordinary hold.
func (l *Leg) Hold() { l.set(Held) }

// AnswerHold answers an offered call, and plays the announcement to its caller.
func (l *Leg) AnswerHold() {
	sw := l.Call.Switch
	l.hold = &answerHold{billing: l.Delivery.Billing, start: sw.Now()}
	l.hold.invocation = sw.record(l.holdRecord(cdr.AHInvocation))
	if guard := sw.Options.Guard; guard > 0 {
		l.hold.guard = sw.Clock.Start(guard, func() {
			l.EndHold(cdr.GuardExpired)
			l.Call.Fail(isup.NormalUnspecified)
		})
	}
	l.answer()
	l.set(AnswerHeld)
	l.notify(isup.RemoteHold)
}

// EndHold makes the usage record of the leg's Answer Hold, if one is running.
func (l *Leg) EndHold(outcome cdr.Outcome) {
	if l.hold == nil {
		return
	}
	sw := l.Call.Switch
	r := l.holdRecord(cdr.AHUsage)
	r.InvocationID, r.Duration, r.Outcome = l.hold.invocation, sw.Now().Sub(l.hold.start), outcome
	l.hold.guard.Stop()
	l.hold = nil
	sw.record(r)
}

func (l *Leg) holdRecord(t cdr.Type) cdr.Record {
	s := l.Session
	return cdr.Record{
		Type: t, FeatureIndicator: cdr.AnswerHold, BillingID: l.hold.billing, MIN: s.Profile.MIN, ESN: s.Profile.ESN,
		Calling: l.Call.From.Number.String(), Called: s.Profile.Number().String(),
		AnchorMSCID: s.Switch.Self.MSCID, ServingMSCID: s.Serving.MSCID, Start: l.hold.start,
	}
}

func (l *Leg) notify(n isup.Notification) {
	if l.Call.Switch.Options.Notify {
		l.Call.Notify(l, Signal{Kind: Notify, Event: isup.EventNotification, Notification: n})
	}
}

// answer returns answer supervision, once, and adopts the call's overrides.
func (l *Leg) answer() {
	if l.State != Offered {
		return
	}
	s, brought := l.Session, l.Delivery.OneTime
	l.Delivery.stopTimers()
	l.Delivery = nil
	if brought.CWFuture != ansi41.CWIgnore {
		s.Switch.Did("3.3.5", "1-19-2-1", "1-19-3-1")
		s.OneTime.CWFuture = brought.CWFuture
	}
	if brought.FlashPrivileges != ansi41.OverrideIgnore {
		s.OneTime.FlashPrivileges = brought.FlashPrivileges
	}
	l.Call.Progress(Signal{Kind: Answered})
}

func (d *Delivery) stopTimers() {
	if d != nil {
		d.AlertingTimer.Stop()
		d.NoAnswerTimer.Stop()
	}
}

func (l *Leg) set(state LegState) {
	l.State = state
	l.Session.Touch()
	l.Announce()
}

// Announce reports what the far party now hears, if that has changed.
func (l *Leg) Announce() {
	if sound := l.Voice().Sound; sound != l.heard {
		l.heard = sound
		l.Call.Switch.Emit(call.Treatment{Party: l.Party(), Sound: sound})
	}
}

// Party returns the number of the far party.
func (l *Leg) Party() ansi41.Number {
	if l.Call.Caller == Side(l) {
		return l.Call.Dialled
	}
	return l.Call.From.Number
}

// Detach takes the leg from the subscriber, and leaves its call up.
func (l *Leg) Detach() {
	if s := l.Session; s != nil {
		l.EndHold(cdr.Released)
		l.Delivery.stopTimers()
		s.Legs = slices.DeleteFunc(s.Legs, func(other *Leg) bool { return other == l })
		s.Touch()
	}
	l.Session, l.State = nil, Detached
}

// Drop releases the far party on the subscriber's account.
func (l *Leg) Drop(cause isup.Cause) {
	l.Detach()
	l.Call.Clear(l, cause, isup.LocationLocalNetwork)
}

// Transfer joins the far parties of two legs, and takes the subscriber out.
func (l *Leg) Transfer(other *Leg) {
	l.Detach()
	other.Detach()
	l.bridge, other.bridge = other, l
}

// Signal implements Side.
func (l *Leg) Signal(s Signal) {
	switch {
	case l.Session != nil:
		l.Session.Touch()
	case l.bridge != nil && s.Kind == Notify:
		l.bridge.Call.Notify(l.bridge, s)
	}
}

// Release implements Side. The subscriber learns of it at the end of the step, as
// the other side may be one of its own legs, in the middle of a task.
func (l *Leg) Release(cause isup.Cause, location isup.Location, done func()) {
	l.Call.Switch.Later(func() {
		s, was := l.Session, l.State
		if l.hold != nil && isNormal(cause) {
			l.Call.Switch.Did("table 1.1c", "1c3")
			l.EndHold(cdr.Abandoned)
		}
		l.Detach()
		switch {
		case l.bridge != nil:
			l.bridge.Call.Clear(l.bridge, cause, location)
		case s != nil && l.Call.answered:
			s.Switch.Tasks.PartyLeft(s, was, isup.NormalClearing)
		case s != nil:
			s.Switch.Tasks.PartyLeft(s, was, cause)
		}
		if done != nil {
			done()
		}
	})
}

// Voice implements Side.
func (l *Leg) Voice() call.Voice {
	if l.bridge != nil {
		return l.bridge.Call.VoiceTo(l.bridge)
	}
	s := l.Session
	if s == nil {
		return call.Voice{Sound: call.Silence}
	}
	v := call.Voice{Sound: call.Silence, From: call.Port{MIN: s.Profile.MIN}}
	switch l.State {
	case Offered:
		if l.Delivery.Alerted {
			v.Sound = call.RingbackTone
		}
	case Connected:
		v.Sound = call.Speech
	case Held:
		v.Hold = call.Held
	case AnswerHeld:
		v.Sound, v.Hold = call.AHAnnouncement, call.AHHeld
	}
	if s.Recalling && s.Switch.Options.RecallTone {
		v.Sound = call.RingbackTone
	}
	return v
}
