// Package trace turns captures into a stream of decoded, paired messages.
//
// Frames come from package capture or hexdump, and package packet takes them
// down to transport payloads. This package reads the signalling in those.
package trace

import (
	"fmt"
	"net/netip"
	"slices"
	"strconv"
	"time"

	"example.com/msc-ah/call"
	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/isup"
	"example.com/msc-ah/ss7/sccp"
	"example.com/msc-ah/ss7/tcap"
)

// Protocol names the highest layer found in a message, in lower case.
type Protocol string

// The protocols of SS7. Other traffic has other names.
const (
	ANSI41   Protocol = "ansi41"
	ANSITCAP Protocol = "ansi-tcap" // ANSI TCAP that carries something else
	ITUTCAP  Protocol = "itu-tcap"
	ISUP     Protocol = "isup"
	SCCP     Protocol = "sccp"
	MTP3     Protocol = "mtp3"
)

// Standard is a variant of MTP3, and with it of SCCP and ISUP.
type Standard uint8

// The standards. Auto asks a Decoder to work it out from the bytes.
const (
	Auto Standard = iota
	ANSI
	ITU
	Japan
)

// AppendPointCode appends a point code as the standard writes it: 1-1-3 in
// ANSI, and one number in the others.
func (s Standard) AppendPointCode(dst []byte, pc ss7.PointCode) []byte {
	if s == ITU || s == Japan {
		return strconv.AppendUint(dst, uint64(pc), 10)
	}
	dst, _ = pc.AppendText(dst)
	return dst
}

// Message is one decoded message. A frame may hold several, or only part of one.
// A Message and all that it points to are reused for the next one.
type Message struct {
	// Frame counts from 1, as Wireshark does. In hex input it counts messages,
	// and Line is where the message starts.
	Frame, Line int
	// Time is zero where the input has none.
	Time     time.Time
	Protocol Protocol
	// Source and Destination are valid for a message that came over IP.
	Source, Destination netip.AddrPort
	// Background marks traffic that is not signalling, or is only a link's upkeep.
	Background bool

	// Routed says that OPC and DPC are known: from the routing label, or without
	// one from the SCCP addresses.
	Routed   bool
	Standard Standard
	OPC, DPC ss7.PointCode
	// From and To are the two ends as far as the message shows them. They differ
	// from OPC and DPC where a transfer point has translated an SCCP address.
	From, To ss7.PointCode

	// Bytes is the message above MTP3, or the payload of other traffic.
	Bytes []byte
	// SCCP, TCAP and ISUP are nil unless the message has that layer. With a
	// Fault, TCAP holds what could be read.
	SCCP *sccp.Message
	TCAP *tcap.Package
	ISUP *isup.Message

	// Transaction is the same number, from 1 up, in every package of a TCAP transaction.
	Transaction uint64
	// Exchanges has an entry for each of TCAP.Components. For a package without
	// components it has one, for the invoke that the package leaves unanswered.
	Exchanges []Exchange
	// RepeatOf is the frame in which this very message was first seen, on another
	// hop or sent twice. Whatever counts messages skips those that have it set.
	RepeatOf int
	// Returned marks a package that SCCP is giving back to its sender, undelivered.
	Returned bool

	// Parameters lists those of every TCAP component, or of an ISUP message.
	Parameters []Parameter

	// Summary and Fields describe a message that is neither TCAP nor ISUP.
	Summary string
	Fields  []Node

	// Fault is the first thing that would not decode.
	Fault *Fault

	codes *call.CodePoints
	// These are places in Bytes. After reassembly, segment is the last segment's share of data.
	called, calling, data, segment sccp.Span
	overSUA                        bool
	// masked is set once a Mask has been applied, and withheld if that blanked all of data.
	masked, withheld bool
}

// Clone returns a copy that stays valid.
func (m *Message) Clone() *Message {
	c := *m
	c.Bytes, c.Exchanges, c.Fields = slices.Clone(m.Bytes), slices.Clone(m.Exchanges), slices.Clone(m.Fields)
	c.Parameters = slices.Clone(m.Parameters)
	for i := range c.Parameters {
		p := &c.Parameters[i]
		p.Value = c.Bytes[p.offset:][:len(p.Value)]
	}
	if m.SCCP != nil {
		s := *m.SCCP
		s.Data, s.Optional, c.SCCP = c.Bytes[c.data.Start:c.data.End], slices.Clone(s.Optional), &s
	}
	// What decoded before decodes again, with the same fault if any.
	switch {
	case m.TCAP != nil && m.withheld:
		p := *m.TCAP
		p.Components, c.TCAP = slices.Clone(p.Components), &p
	case m.TCAP != nil:
		c.TCAP = new(tcap.Package)
		_ = c.TCAP.Decode(c.Bytes[c.data.Start:c.data.End])
	case m.ISUP != nil:
		c.ISUP = new(isup.Message)
		_ = c.Standard.decodeISUP(c.ISUP, c.Bytes)
	}
	return &c
}

// Unread returns the octets of a message that is named but not decoded, or that
// has a fault. It returns nil for any other, and once the octets are masked.
func (m *Message) Unread() []byte {
	switch {
	case m.masked:
	case m.Fault != nil:
		return m.Bytes
	case m.ISUP != nil && len(m.Parameters) == 0:
		return m.ISUP.Body
	case m.TCAP != nil || m.ISUP != nil || m.Fields != nil:
	case m.data.End > 0:
		return m.Bytes[m.data.Start:m.data.End]
	default:
		return m.Bytes
	}
	return nil
}

// Exchange ties a component to its operation.
type Exchange struct {
	// Operation is an invoke's own, or that of the invoke which is answered.
	// Known is clear for an answer whose invoke is not in the trace.
	Operation tcap.Code
	Known     bool
	// InvokeFrame and Latency are set for an answer whose invoke is in the trace.
	InvokeFrame int
	Latency     time.Duration
}

// Fault says where and why a message would not decode.
type Fault struct {
	Layer string
	// Offset counts octets from the start of that layer's message.
	Offset int
	Reason string
}

func (f *Fault) Error() string { return fmt.Sprintf("%s: offset %d: %s", f.Layer, f.Offset, f.Reason) }

// Node is one line of a decoded tree.
type Node struct {
	Name, Value string
	// Offset and Length give the node's place in Message.Bytes. Length is 0 for
	// what has no octets there, such as a latency.
	Offset, Length int
	// Identity marks a value that names a subscriber, for masking.
	Identity bool
	Children []Node
}
