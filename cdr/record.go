// Package cdr defines call detail records and their formats, JSON Lines and CSV.
package cdr

import (
	"time"

	"example.com/msc-ah/ansi41"
)

// Version is the version of the record format.
const Version = 1

// Type says what a record describes.
type Type string

// The record types.
const (
	AHInvocation Type = "ah-invocation" // made when Answer Hold is invoked
	AHUsage      Type = "ah-usage"      // made when that hold ends
	Call         Type = "call"          // made when a call ends
	Hold         Type = "hold"          // made when an ISDN or SIP hold ends
)

var types = []Type{AHInvocation, AHUsage, Call, Hold}

// Outcome says how a hold or a call ended. An invocation has none.
type Outcome string

// The outcomes of both holds and calls.
const (
	Abandoned   Outcome = "abandoned"   // the waiting or held party hung up
	Shutdown    Outcome = "shutdown"    // the node was stopped
	Interrupted Outcome = "interrupted" // closed after a crash or a reset
)

// The outcomes of holds.
const (
	Retrieved        Outcome = "retrieved"
	Released         Outcome = "released" // by the subscriber or the network
	RecallUnanswered Outcome = "recall-unanswered"
	GuardExpired     Outcome = "guard-expired"
)

// The outcomes of calls.
const (
	Completed Outcome = "completed" // answered, then cleared
	Busy      Outcome = "busy"
	NoAnswer  Outcome = "no-answer"
	Refused   Outcome = "refused"
	Forwarded Outcome = "forwarded"
	Failed    Outcome = "failed"
)

var outcomes = []Outcome{
	Retrieved, Abandoned, Released, RecallUnanswered, GuardExpired, Shutdown, Interrupted,
	Completed, Busy, NoAnswer, Refused, Forwarded, Failed,
}

// FeatureIndicator is the FeatureIndicator of TIA/EIA-124.
type FeatureIndicator uint8

// AnswerHold is the FeatureIndicator of Answer Hold.
const AnswerHold FeatureIndicator = 37

// Record is one call detail record. A field with its zero value is absent,
// except Duration. The formats keep times to the millisecond.
type Record struct {
	// ID is unique among all nodes and restarts: issuer-epoch-sequence.
	ID   string
	Type Type
	// InvocationID is, in an AHUsage record, the ID of the AHInvocation that it closes.
	InvocationID     string
	FeatureIndicator FeatureIndicator
	BillingID        ansi41.BillingID
	MIN              ansi41.MIN
	ESN              ansi41.ESN
	Calling, Called  string
	// Holder is, in a Hold record, the party who invoked the hold: Calling or Called.
	Holder       string
	AnchorMSCID  ansi41.MSCID
	ServingMSCID ansi41.MSCID
	Start        time.Time
	Duration     time.Duration
	Outcome      Outcome
}
