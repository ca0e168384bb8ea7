// Package sigtran keeps a process's M3UA associations up, and routes MTP3
// transfers over them.
//
// Goroutines only move octets. All state belongs to the caller's event loop,
// which passes each value from Inputs to Handle, calls Tick about ten times a
// second, and calls Flush before it waits.
package sigtran

import (
	"fmt"
	"log/slog"
	"net/netip"
	"time"

	"example.com/msc-ah/internal/node/transport"
	"example.com/msc-ah/ss7"
)

// Limits.
const (
	// MaxAccepted is the most associations that the listeners hold at once.
	MaxAccepted = 256
	// maxInputs is the most reads, of up to 64 KiB each, that wait for the loop.
	// Beyond it the readers wait, and the transport slows the peers down.
	maxInputs = 256
	// congestedQueue is the unsent octets at which an association is congested,
	// and maxQueue those at which it is closed.
	congestedQueue, maxQueue = 4 << 20, 32 << 20
	// maxWaiting is the most messages that wait for a route.
	maxWaiting = 1 << 16
	// maxRemembered bounds each table that a peer can add point codes to.
	maxRemembered = 4096
)

// Times.
const (
	// auditTime is how often a destination that is unavailable is asked after.
	auditTime = 5 * time.Second
	// writeTime is how long a peer may take no octets.
	writeTime = 10 * time.Second
	// lingerTime is how long Close waits for the last messages to be written.
	lingerTime = time.Second
	dialTime   = 10 * time.Second
	// The wait before dialling again doubles from the first to the second.
	minBackoff, maxBackoff = 50 * time.Millisecond, 2 * time.Second
)

// Link is an association that this process opens, and keeps open.
type Link struct {
	Endpoint transport.Endpoint
	// From, if set, is the local address, by which an STP may know its ASP.
	From netip.AddrPort
	// To lists the point codes behind it. With none it is a default route.
	To []ss7.PointCode
	// Context is its routing context, if it has one.
	Context *uint32
	// Mode is its traffic mode and Identifier its ASP identifier; 0 sends none.
	Mode, Identifier uint32
	// Appearance is the network appearance of its DATA, if it has one.
	Appearance *uint32
}

// Peer permits associations from some addresses.
type Peer struct {
	Addresses netip.Prefix
	// PointCodes, if any, are the only ones that it may speak for, and are
	// routed to it as soon as it is active.
	PointCodes []ss7.PointCode
	// Context, if set, is the routing context that it must activate.
	Context *uint32
}

// Config sets a Stack up.
type Config struct {
	// Local lists the point codes of this process.
	Local  []ss7.PointCode
	Listen []transport.Endpoint
	// AnyPort lets the kernel pick a port if that of a listener is taken.
	AnyPort bool
	// Peers says who may connect. With none, only this machine may.
	Peers []Peer
	Links []Link
	// Heartbeat is the silence after which a peer is probed.
	Heartbeat time.Duration
	// Network is the network indicator of the DATA that this end originates.
	Network uint8
	Log     *slog.Logger
}

// Check reports what is wrong with the configuration, before anything is opened.
func (c *Config) Check() error {
	for _, e := range c.Listen {
		if !transport.IsLoopback(e.Host) && len(c.Peers) == 0 {
			return fmt.Errorf("%v can be reached from other machines, so it needs a list of permitted peers: give --permit ADDRESS, or peers in the configuration", e)
		}
		if err := transport.Check(e); err != nil {
			return err
		}
	}
	for _, l := range c.Links {
		if l.Endpoint.Port == 0 {
			return fmt.Errorf("%v: a link needs the port of its peer", l.Endpoint)
		}
		if err := transport.Check(l.Endpoint); err != nil {
			return err
		}
	}
	return nil
}

// User is the layer above. Its methods are called from those of the Stack.
type User interface {
	// Transfer delivers a message for a local point code.
	Transfer(ss7.Message)
	// Undeliverable gives back a message that found no route in time.
	Undeliverable(ss7.Message)
	// Reachable tells that a watched point code has gained or lost its route.
	Reachable(pc ss7.PointCode, reachable bool)
	// Problem tells of something refused or dropped. The kind is one of a few phrases.
	Problem(kind, detail string)
	// Tap shows each M3UA message, received or sent.
	Tap(from, to netip.AddrPort, message []byte)
}
