package audit

import (
	"fmt"
	"time"
)

// Call is one call as far as a trace shows it. A string is empty, and a frame
// number 0, where the trace does not say.
type Call struct {
	// Number counts calls from 1 in the order of their first frames. It is 0 for
	// a finding that belongs to no call.
	Number    int    `json:"call"`
	MIN       string `json:"min,omitempty"`
	ESN       string `json:"esn,omitempty"`
	BillingID string `json:"billing_id,omitempty"`
	Calling   string `json:"calling,omitempty"`
	Called    string `json:"called,omitempty"`
	// Originating and Anchor are point codes. Serving has one for each MSC that
	// served the mobile, in order.
	Originating string   `json:"originating,omitempty"`
	Anchor      string   `json:"anchor,omitempty"`
	Serving     []string `json:"serving,omitempty"`

	Start    time.Time `json:"start,omitzero"`
	Frames   []int     `json:"frames"`
	Events   []Event   `json:"events"`
	Holds    []Hold    `json:"holds"`
	Findings []Finding `json:"findings"`
	// Notes say what the trace cannot show of this call.
	Notes []string `json:"notes,omitempty"`
}

// Moment is a place in the trace. The zero value is one that the trace does not show.
type Moment struct {
	Frame int       `json:"frame"`
	Time  time.Time `json:"time,omitzero"`
}

func (m Moment) seen() bool { return m.Frame != 0 }

// since is 0 if either moment has no time.
func (m Moment) since(earlier Moment) time.Duration {
	if m.Time.IsZero() || earlier.Time.IsZero() {
		return 0
	}
	return m.Time.Sub(earlier.Time)
}

// Event is a step in a call's story.
type Event struct {
	Moment
	Text string `json:"text"`
}

// Hold is one stretch of Answer Hold.
type Hold struct {
	Start   Moment  `json:"start,omitzero"`
	End     Moment  `json:"end,omitzero"`
	Outcome Outcome `json:"outcome"`
	// AtMost says that the hold could have ended unseen: the mobile was back at
	// its anchor, a flash had no answer, or the call has no trunk.
	AtMost bool `json:"at_most,omitempty"`
}

// Duration returns how long the hold lasted, if the trace times both of its ends.
func (h Hold) Duration() (time.Duration, bool) {
	return h.End.since(h.Start), !h.Start.Time.IsZero() && !h.End.Time.IsZero()
}

// Outcome is how a hold ended.
type Outcome string

// The outcomes.
const (
	Retrieved Outcome = "retrieved"
	Abandoned Outcome = "abandoned" // by the caller
	Released  Outcome = "released"  // by the anchor
	Unknown   Outcome = "unknown"
)

// Finding is a breach of a rule, with the frames that show it.
type Finding struct {
	Rule   Rule   `json:"rule"`
	Text   string `json:"text"`
	Frames []int  `json:"frames"`
	Clause string `json:"clause"`
}

// Rule names a kind of finding.
type Rule string

// The rules.
const (
	UnauthorizedHold Rule = "unauthorized-hold"
	UnansweredFlash  Rule = "unanswered-flash"
	UnknownCircuit   Rule = "unknown-circuit"
	MissingParameter Rule = "missing-parameter"
	SecondAnswer     Rule = "second-answer"
	CircuitLeak      Rule = "circuit-not-released"
)

// The clauses that findings cite.
const (
	clauseAuthorization = "Answer Hold 3.2.2 step 3-a, 3.3.5 step 1-19-x"
	clauseFRT           = "Answer Hold 4.15.1 steps 8 to 12"
	clauseFlashCircuit  = "Answer Hold 4.15.1 step 1"
	clauseFlashTable    = "Answer Hold 6.4.2.14, table 37"
	clauseOperations    = "TIA/EIA-41-D chapter 5, 6.4.2"
	clauseAnswer        = "Answer Hold 6.x.1 steps k to o"
	clauseFacilities    = "TIA/EIA-41-D chapter 5, 6.4.2.12"
	clauseISUP          = "ANSI T1.113.4, call release"
)

// Limits lists what no trace can show. Every report ends with it.
var Limits = []string{
	"A flash or an answer at the anchor MSC sends no ANSI-41 message, so a hold that begins or ends there is timed only if the anchor notifies the caller by ISUP.",
	"Answer Hold and an ordinary answer send the same ANM. A request is taken as honoured unless the profile in the trace forbids it.",
	"A capture may start or stop in the middle of a call, and may miss links. Nothing is inferred from what lies outside it.",
}

func (c *Call) event(at Moment, text string) {
	if len(c.Events) == maxEvents {
		c.note(fmt.Sprintf("only its first %d events are listed", maxEvents))
		return
	}
	c.Events = append(c.Events, Event{at, text})
}

func (c *Call) note(text string) {
	for _, have := range c.Notes {
		if have == text {
			return
		}
	}
	if len(c.Notes) < maxEvents {
		c.Notes = append(c.Notes, text)
	}
}
