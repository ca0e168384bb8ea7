package call

import (
	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/ss7"
)

// Event is something that happens to a Node. Other accesses add their own by
// embedding IsEvent.
type Event interface{ event() }

// IsEvent makes the type that embeds it an Event.
type IsEvent struct{}

func (IsEvent) event() {}

// Tick lets time pass, so that timers fire.
type Tick struct{}

// Receive delivers a message from another node. The node does not keep Data.
type Receive struct{ ss7.Message }

// Admit opens or closes a node to new calls. Calls in progress go on.
type Admit struct{ Open bool }

// Shutdown clears every call, and closes its records with the outcome shutdown.
type Shutdown struct{}

// ResetPeer resets the idle trunks and handoff circuits toward a peer, as a node
// must after a restart in which it lost its calls.
type ResetPeer struct{ Peer ss7.PointCode }

// SetChannels changes how many radio channels an MSC has. A negative count
// removes the limit. Calls keep the channels that they hold.
type SetChannels struct{ Count int }

// ProfileChange tells the HLR that a subscriber has been changed in its store, or
// removed from it.
type ProfileChange struct{ MIN ansi41.MIN }

// Register is a mobile's registration in an MSC's cells.
type Register struct {
	MIN ansi41.MIN
	ESN ansi41.ESN
}

// Originate is a call dialled by an idle mobile.
type Originate struct {
	MIN    ansi41.MIN
	Digits ansi41.Number
}

// PageResponse is a mobile's reply to the order Page.
type PageResponse struct{ MIN ansi41.MIN }

// Answer is a plain SEND on a ringing mobile.
type Answer struct{ MIN ansi41.MIN }

// Flash is SEND during a call, or SEND with digits or a FEATURE field on a
// ringing mobile.
type Flash struct {
	MIN    ansi41.MIN
	Digits ansi41.Number
	// Feature is the FEATURE field. CodePoints gives its values for Answer Hold.
	Feature ansi41.Optional[ansi41.CDMAFeatureIndicator]
}

// End is the END key.
type End struct{ MIN ansi41.MIN }

// HandOff tells the serving MSC that a mobile is better heard by another MSC.
type HandOff struct {
	MIN    ansi41.MIN
	Target ss7.PointCode
}

// Arrive is a mobile's arrival on the channel of the order Expect.
type Arrive struct{ MIN ansi41.MIN }

// ChallengeResponse is a mobile's reply to the order Challenge.
type ChallengeResponse struct {
	MIN      ansi41.MIN
	Response uint32
}

// Dial is a call dialled on a line. From.Number names the line.
type Dial struct {
	From   Identity
	Digits ansi41.Number
}

// PickUp answers a ringing line.
type PickUp struct{ Line ansi41.Number }

// HangUp ends or rejects the call on a line.
type HangUp struct{ Line ansi41.Number }

// Keypad is a string of tones that reaches a node through a port, in reply to a
// PasswordPrompt.
type Keypad struct {
	Port   Port
	Digits ansi41.Number
}

func (Tick) event()              {}
func (Receive) event()           {}
func (Admit) event()             {}
func (Shutdown) event()          {}
func (ResetPeer) event()         {}
func (SetChannels) event()       {}
func (ProfileChange) event()     {}
func (Register) event()          {}
func (Originate) event()         {}
func (PageResponse) event()      {}
func (Answer) event()            {}
func (Flash) event()             {}
func (End) event()               {}
func (HandOff) event()           {}
func (Arrive) event()            {}
func (ChallengeResponse) event() {}
func (Dial) event()              {}
func (PickUp) event()            {}
func (HangUp) event()            {}
func (Keypad) event()            {}
