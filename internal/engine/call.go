package engine

import (
	"time"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/cdr"
	"example.com/msc-ah/ss7/isup"
)

// MaxRedirections is how often one call may be forwarded. It ends forwarding loops.
const MaxRedirections = 5

// Side is one end of a Call within this MSC: a trunk, a line, or a mobile's Leg.
type Side interface {
	// Signal passes on what has happened at the other side.
	Signal(Signal)
	// Release ends the side. If done is not nil, it runs when that is complete.
	Release(cause isup.Cause, location isup.Location, done func())
	// Voice tells what the side sends into the call.
	Voice() call.Voice
}

// SignalKind says what a Signal reports.
type SignalKind uint8

// The signals. All but Notify travel toward the caller.
const (
	Proceeding SignalKind = iota // the number is complete
	Alerting
	Prompting // the caller is asked for a password
	Diverted
	Answered
	Notify
)

// Signal is the progress of a call.
type Signal struct {
	Kind SignalKind
	// Backward, Event and Notification are set where ISUP has given them.
	Backward     isup.BackwardIndicators
	Event        isup.Event
	Notification isup.Notification
}

// Call joins two sides.
type Call struct {
	Switch *Switch
	// Called is nil while the call is being routed.
	Caller, Called Side
	From           call.Identity
	Dialled        ansi41.Number
	Billing        ansi41.BillingID
	// Setup is what routing needs. It is nil once the call is answered or ended.
	Setup *Setup
	// Account, at the MSC where the call enters the network, is its call record.
	Account *Account

	serial          uint64
	start           time.Time
	answered, ended bool
	diverted        bool
}

// Setup is the part of a Call that lasts until the answer.
type Setup struct {
	// Forward, Bearer and Hops are passed on in an IAM.
	Forward isup.ForwardIndicators
	Bearer  []byte
	Hops    uint8

	Redirection isup.Redirection
	// Redirecting is the number from which the call was last forwarded.
	Redirecting ansi41.Number
	// Located is the mobile to which this MSC, as the originator, has routed the call.
	Located Located
	// State is how far the caller has got.
	State call.State
	// Keypad, while a prompt plays, takes the caller's digits.
	Keypad func(ansi41.Number)
	// Stop, if set, runs when the call is answered or ended.
	Stop func()
}

// Located is what a LocationRequest has told of a mobile.
type Located struct {
	MIN    ansi41.MIN
	Number ansi41.Number
	Group  ansi41.Optional[uint32]
	// NoneReachable says that the call has requested that termination trigger.
	NoneReachable bool
}

// Account names the mobile on a call record.
type Account struct {
	MIN             ansi41.MIN
	ESN             ansi41.ESN
	Anchor, Serving ansi41.MSCID
}

// maxHops is the hop counter with which a call starts.
const maxHops = 20

// NewCall starts a call. The caller sets Caller, then routes it.
func (sw *Switch) NewCall(from call.Identity, dialled ansi41.Number) *Call {
	c := &Call{
		Switch: sw, From: from, Dialled: dialled, Billing: sw.NewBillingID(), start: sw.Now(),
		Setup: &Setup{Forward: isup.ForwardISUPAllTheWay, Hops: maxHops, State: call.Calling},
	}
	c.serial = sw.billed
	sw.calls[c] = struct{}{}
	return c
}

// Answered tells whether the called side has answered.
func (c *Call) Answered() bool { return c.answered }

// Ended tells whether the call has been cleared.
func (c *Call) Ended() bool { return c.ended }

// Start returns when the call was answered, or else when it began.
func (c *Call) Start() time.Time { return c.start }

// Other returns the side opposite to s. It is nil while the call is being routed.
func (c *Call) Other(s Side) Side {
	if s == c.Caller {
		return c.Called
	}
	return c.Caller
}

// Progress tells the caller how far the call has got. A second answer is dropped.
func (c *Call) Progress(s Signal) {
	if c.Setup == nil {
		return
	}
	switch s.Kind {
	case Answered:
		c.answered, c.start = true, c.Switch.Now()
		c.endSetup()
	case Diverted:
		c.diverted, c.Setup.State = true, call.Forwarded
	case Prompting:
		c.Setup.State = call.Prompted
	case Alerting, Proceeding:
		c.Setup.State = call.Ringback
		if c.diverted {
			c.Setup.State = call.Forwarded
		}
	}
	c.Caller.Signal(s)
}

// Notify passes a notification from one side to the other.
func (c *Call) Notify(from Side, s Signal) {
	if other := c.Other(from); other != nil && !c.ended {
		other.Signal(s)
	}
}

func (c *Call) endSetup() {
	if setup := c.Setup; setup != nil {
		c.Setup = nil
		if setup.Stop != nil {
			setup.Stop()
		}
	}
}

// Divert releases the called side, and routes the call to another number.
func (c *Call) Divert(from, to ansi41.Number, reason isup.Reason) {
	if c.Called != nil {
		old := c.Called
		c.Called = nil
		old.Release(isup.NormalUnspecified, isup.LocationLocalNetwork, nil)
	}
	r := &c.Setup.Redirection
	if r.Counter >= MaxRedirections {
		c.Switch.Problem("forwarding loop", "the call to "+c.Dialled.String()+" has been forwarded too often")
		c.Fail(isup.UserBusy)
		return
	}
	if r.Counter == 0 {
		r.OriginalReason = reason
	}
	r.Counter, r.Reason = r.Counter+1, reason
	c.Setup.Redirecting, c.Setup.Located = from, Located{}
	event := isup.EventForwardedUnconditional
	switch reason {
	case isup.ReasonBusy:
		event = isup.EventForwardedOnBusy
	case isup.ReasonNoReply:
		event = isup.EventForwardedOnNoReply
	}
	c.Progress(Signal{Kind: Diverted, Event: event})
	c.Switch.Tasks.Route(c, to)
}

// Fail ends the call on the network's account, and releases both sides.
func (c *Call) Fail(cause isup.Cause) { c.Clear(nil, cause, isup.LocationLocalNetwork) }

// Clear ends the call, and releases each side but by, which has left already.
func (c *Call) Clear(by Side, cause isup.Cause, location isup.Location) {
	c.clear(by, cause, location, c.outcome(by, cause))
}

// Shutdown ends the call because the MSC is stopping.
func (c *Call) Shutdown() {
	c.clear(nil, isup.TemporaryFailure, isup.LocationLocalNetwork, cdr.Shutdown)
}

func (c *Call) clear(by Side, cause isup.Cause, location isup.Location, outcome cdr.Outcome) {
	if c.ended {
		return
	}
	c.ended = true
	c.endSetup()
	delete(c.Switch.calls, c)
	// The call record waits for the far end's release, so that it follows the
	// records of any hold on the call.
	record := c.recorder(outcome)
	if by != c.Caller {
		c.Caller.Release(cause, location, nil)
	}
	switch {
	case c.Called != nil && by != c.Called:
		c.Called.Release(cause, location, record)
	case record != nil:
		record()
	}
}

func (c *Call) recorder(outcome cdr.Outcome) func() {
	a := c.Account
	if a == nil {
		return nil
	}
	var duration time.Duration
	if c.answered {
		duration = c.Switch.Now().Sub(c.start)
	}
	return func() {
		c.Switch.record(cdr.Record{
			Type: cdr.Call, BillingID: c.Billing, MIN: a.MIN, ESN: a.ESN, Calling: c.From.Number.String(), Called: c.Dialled.String(),
			AnchorMSCID: a.Anchor, ServingMSCID: a.Serving, Start: c.start, Duration: duration, Outcome: outcome,
		})
	}
}

func (c *Call) outcome(by Side, cause isup.Cause) cdr.Outcome {
	switch {
	case c.answered && c.diverted:
		return cdr.Forwarded
	case c.answered:
		return cdr.Completed
	case by == c.Caller && isNormal(cause):
		return cdr.Abandoned
	}
	switch state, _ := Treatment(cause); state {
	case call.Busy:
		return cdr.Busy
	case call.NoAnswer:
		return cdr.NoAnswer
	case call.Refused:
		return cdr.Refused
	}
	return cdr.Failed
}

// VoiceTo tells what the call sends toward one of its sides.
func (c *Call) VoiceTo(s Side) call.Voice {
	if c.Setup != nil && c.Setup.Keypad != nil && s == c.Caller {
		return call.Voice{Sound: call.PasswordPrompt}
	}
	if other := c.Other(s); other != nil && !c.ended {
		return other.Voice()
	}
	return call.Voice{Sound: call.Silence}
}

// isNormal tells whether a cause means that a party hung up.
func isNormal(cause isup.Cause) bool {
	return cause == isup.NormalClearing || cause == isup.NormalUnspecified
}

// Treatment returns the state in which a cause leaves the caller of an unanswered
// call, and what that caller hears.
func Treatment(cause isup.Cause) (call.State, call.Sound) {
	switch cause {
	case isup.UserBusy:
		return call.Busy, call.BusyTone
	case isup.NoAnswer, isup.NoUserResponding, isup.SubscriberAbsent:
		return call.NoAnswer, call.NoAnswerAnnouncement
	case isup.CallRejected:
		return call.Refused, call.RefusalAnnouncement
	case isup.NormalClearing, isup.NormalUnspecified:
		return call.Idle, ""
	}
	return call.Idle, call.ReorderTone
}
