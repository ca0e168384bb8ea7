package call

import (
	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/cdr"
	"example.com/msc-ah/ss7"
)

// Effect is something that a Node asks of its driver, or tells it. A driver
// ignores the effects that it does not know. Other accesses add their own by
// embedding IsEffect.
type Effect interface{ effect() }

// IsEffect makes the type that embeds it an Effect.
type IsEffect struct{}

func (IsEffect) effect() {}

// Send is a message for the node at DPC.
type Send struct {
	ss7.Message
	// Name is the ISUP message or the ANSI-41 operation, such as "ANM" or
	// "FlashRequest".
	Name string
	// Reply is empty for an invoke or an ISUP message.
	Reply Reply
}

// Label names the message as scenarios do: "FlashRequest result".
func (s Send) Label() string {
	if s.Reply == "" {
		return s.Name
	}
	return s.Name + " " + string(s.Reply)
}

// Reply is the way in which an operation is answered.
type Reply string

// The replies to an invoke.
const (
	Result Reply = "result"
	Error  Reply = "error"
	Reject Reply = "reject"
	Abort  Reply = "abort"
)

// Record is a call detail record. A driver that promises durability stores it
// before it sends any message of the same Step.
type Record struct{ cdr.Record }

// OrderKind says what an MSC wants of a mobile, or of its own radio.
type OrderKind string

// The orders. A driver answers Page with PageResponse, Expect with Arrive and
// Challenge with ChallengeResponse, if the mobile is there to do so.
const (
	Page      OrderKind = "page"
	Assign    OrderKind = "assign channel" // also calls a mobile back from a failed handoff
	Alert     OrderKind = "alert"
	Play      OrderKind = "play"      // a tone; Silence stops the alerting and any tone
	Expect    OrderKind = "expect"    // hold a channel for a mobile that is handing off to here
	Move      OrderKind = "hand off"  // go to the channel that Peer holds
	Challenge OrderKind = "challenge" // sign Challenge
	Release   OrderKind = "release"   // give up this MSC's channel, after Sound if it is set

	Registered  OrderKind = "registered"
	Denied      OrderKind = "registration denied"
	Unconfirmed OrderKind = "registration unconfirmed" // the HLR did not answer; try again
	Cancelled   OrderKind = "registration cancelled"   // the mobile has registered elsewhere
)

// Order is a command on the radio side.
type Order struct {
	Kind    OrderKind
	MIN     ansi41.MIN
	Sound   Sound
	Display Display
	// Peer is the target of Move, or the source of Expect.
	Peer ss7.PointCode
	// Challenge is the RandomVariableUniqueChallenge.
	Challenge uint32
	// Ringing, on Expect, says that the mobile is still being alerted.
	Ringing bool
	// HandoffFailed, on Release, lets the mobile go back to the channel that it came from.
	HandoffFailed bool
}

// Display is what a mobile is given to show and to play for an incoming call.
type Display struct {
	// Caller holds only what may be shown. A withheld number leaves it empty but
	// for Restricted.
	Caller    Identity
	Called    ansi41.Number
	AlertCode ansi41.AlertCode
}

// LineChange is a new state of a line: Idle, Calling, Ringback, Forwarded,
// Prompted, Alerting, Talking, or, when the network has ended the call, Busy,
// Refused or NoAnswer. A hold at the far end is not signalled; Voice shows it.
type LineChange struct {
	Line  ansi41.Number
	State State
	// Sound is the treatment that a failed call is given.
	Sound Sound
}

// StateChange is a new state of a subscriber, told by its anchor MSC.
type StateChange struct {
	MIN   ansi41.MIN
	State State
}

// Treatment is a change in what the node plays to the party with that number.
type Treatment struct {
	Party ansi41.Number
	Sound Sound
}

// Clause is a step of a standard that the node has just carried out. Nodes tell
// it only when they are set to trace.
type Clause struct {
	// Task is the section, such as "3.2.2", and Step the step in its tree, such
	// as "3-a-1-2", if it has one.
	Task, Step string
}

func (c Clause) String() string {
	if c.Step == "" {
		return c.Task
	}
	return c.Task + " step " + c.Step
}

// Problem is a failure from which the node has recovered by itself (Local
// Recovery Procedures, 3.5.1). A driver logs and counts it.
type Problem struct {
	// Kind is one of a small, fixed set of phrases, fit for a metric's label.
	Kind string
	// Detail never holds a key.
	Detail string
}

func (Send) effect()        {}
func (Record) effect()      {}
func (Order) effect()       {}
func (LineChange) effect()  {}
func (StateChange) effect() {}
func (Treatment) effect()   {}
func (Clause) effect()      {}
func (Problem) effect()     {}
