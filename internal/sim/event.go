package sim

import (
	"time"

	"example.com/msc-ah/call"
	"example.com/msc-ah/cdr"
	"example.com/msc-ah/ss7"
)

// EventKind says what an Event reports.
type EventKind string

// The kinds of Event.
const (
	MessageEvent EventKind = "message" // From sent Name to To
	ArrivalEvent EventKind = "arrival" // a delayed message reached To
	RadioEvent   EventKind = "radio"   // between a mobile and an MSC
	LineEvent    EventKind = "line"    // between an outside party and its gateway
	SoundEvent   EventKind = "sound"   // the node From plays Name to the party To
	StateEvent   EventKind = "state"   // the party To is now in the state Name, at the node From
	RecordEvent  EventKind = "record"  // From made Record
	ClauseEvent  EventKind = "clause"  // From carried out Clause
	ProblemEvent EventKind = "problem" // From recovered from Name
)

// Fate is what a Fault did to a message.
type Fate string

// The fates. A message that no fault touched has none.
const (
	Dropped    Fate = "dropped"
	Delayed    Fate = "delayed"
	Duplicated Fate = "duplicated" // the second copy
)

// Protocol is the protocol of a message.
type Protocol string

// SS7 is the protocol of the messages between nodes: SCCP or ISUP over MTP3.
const SS7 Protocol = "ss7"

// Event is one thing that happened in a Network.
type Event struct {
	Time time.Time
	Kind EventKind
	// From and To name nodes or parties.
	From, To     string
	Name, Detail string

	// Protocol says whether Message (SS7) or Payload (any other) holds the bytes.
	Protocol Protocol
	Message  ss7.Message
	Payload  []byte
	Fate     Fate
	// Captured says that the message belongs in a capture at this moment. The tap
	// is at the node that began the exchange: it sees an invoke leave, and a reply
	// arrive, so a loss of either shows as an invoke without a reply.
	Captured bool

	Record *cdr.Record
	Clause call.Clause
}

func (n *Network) wants(detail Detail) bool {
	return n.config.Observe != nil && n.config.Detail >= detail
}

func (n *Network) observe(detail Detail, e Event) {
	if n.wants(detail) {
		e.Time = n.Now()
		n.config.Observe(e)
	}
}

// watch reports the state changes that no node signals, such as a caller's being
// held at the far end.
func (n *Network) watch() {
	if !n.wants(Full) {
		return
	}
	for _, p := range n.watched {
		status := p.status()
		if before, seen := n.shown[p]; status.State != before && (seen || status.State != call.Idle) {
			n.shown[p] = status.State
			n.observe(Full, Event{Kind: StateEvent, From: status.At, To: status.Name, Name: string(status.State)})
		}
	}
}
