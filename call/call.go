// Package call is the vocabulary between a network node and whatever drives it:
// the events that go in, the effects that come out, and the states, options and
// timers of a call.
package call

import (
	"fmt"
	"time"

	"example.com/msc-ah/ansi41"
)

// Node is one deterministic network element. It does no I/O, starts no
// goroutine, and reads no clock or random source. It is not safe for concurrent
// use.
type Node interface {
	// Step fires the timers that are due at now, handles the event, and returns
	// the effects in the order in which they happened. The slice is reused by
	// the next Step; the effects in it are the caller's to keep.
	Step(now time.Time, event Event) []Effect
	// Deadline tells when the node next needs a Tick.
	Deadline() (time.Time, bool)
	// Voice tells what the node sends toward whoever is outside the port.
	Voice(port Port) Voice
	// Resources counts what the node holds for calls in progress.
	Resources() Resources
}

// Resources counts what a node holds for calls. All of it is zero once every
// call has cleared and every timer has run out.
type Resources struct {
	Calls        int `json:"calls"`
	Mobiles      int `json:"mobiles"`
	Channels     int `json:"channels"`
	Trunks       int `json:"trunks"`
	Circuits     int `json:"circuits"`
	TLDNs        int `json:"tldns"`
	Transactions int `json:"transactions"`
	Timers       int `json:"timers"`
}

// Identity is what a called party may be told of the caller.
type Identity struct {
	Number ansi41.Number
	Name   string
	// Restricted asks that neither is shown (CNIR).
	Restricted bool
}

// Generation is the age of an MSC's radio system. Only a 3G system offers
// Answer Hold (X.1.2).
type Generation uint8

// The generations. The zero value is 3G.
const (
	ThirdGeneration Generation = iota
	SecondGeneration
	FirstGeneration
)

func (g Generation) String() string { return fmt.Sprintf("%dG", 3-int(g)) }
