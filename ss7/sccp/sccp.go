// Package sccp reads and writes the connectionless messages of the Signalling
// Connection Control Part: ANSI T1.112, and ITU-T Q.713 as well.
//
// Decoding allocates nothing: the slices of a decoded Message point into the
// input.
package sccp

import (
	"fmt"

	"example.com/msc-ah/ss7/internal/wire"
)

// Error is a decoding error: the Offset in the message, and the Reason.
type Error = wire.Error

const layer wire.Protocol = "sccp"

// Variant is a standard for the layout of addresses.
type Variant uint8

// The two variants.
const (
	ANSI Variant = iota
	ITU
)

func (v Variant) String() string {
	if v == ITU {
		return "ITU"
	}
	return "ANSI"
}

// Type is a message type.
type Type uint8

// The connectionless messages: unitdata, extended unitdata and long unitdata,
// each with the service message that returns it to its sender.
const (
	UDT   Type = 0x09
	UDTS  Type = 0x0A
	XUDT  Type = 0x11
	XUDTS Type = 0x12
	LUDT  Type = 0x13
	LUDTS Type = 0x14
)

var typeNames = [...]string{
	1: "CR", "CC", "CREF", "RLSD", "RLC", "DT1", "DT2", "AK", "UDT", "UDTS",
	"ED", "EA", "RSR", "RSC", "ERR", "IT", "XUDT", "XUDTS", "LUDT", "LUDTS",
}

// Known reports whether the standard defines t, with or without a connection.
func (t Type) Known() bool { return t != 0 && int(t) < len(typeNames) }

// Connectionless reports whether t is one of the types that Message holds.
func (t Type) Connectionless() bool { return t == UDT || t == UDTS || t.extended() }

// Service reports whether t returns a message that could not be delivered.
func (t Type) Service() bool { return t == UDTS || t == XUDTS || t == LUDTS }

func (t Type) extended() bool { return t >= XUDT && t <= LUDTS }
func (t Type) long() bool     { return t == LUDT || t == LUDTS }

func (t Type) String() string {
	if t.Known() {
		return typeNames[t]
	}
	return fmt.Sprintf("type 0x%02X", uint8(t))
}

// Cause is the reason for which a message was returned.
type Cause uint8

// Return causes.
const (
	NoTranslationForNature Cause = iota
	NoTranslationForAddress
	SubsystemCongestion
	SubsystemFailure
	UnequippedUser
	NetworkFailure
	NetworkCongestion
	Unqualified
	TransportError
	LocalProcessingError
	CannotReassemble
	SCCPFailure
	HopCounterViolation
	SegmentationNotSupported
	SegmentationFailure
)

var causeNames = [...]string{
	"no translation for an address of such nature", "no translation for this address",
	"subsystem congestion", "subsystem failure", "unequipped user", "network failure",
	"network congestion", "unqualified", "error in message transport", "error in local processing",
	"destination cannot reassemble", "SCCP failure", "hop counter violation",
	"segmentation not supported", "segmentation failure",
}

func (c Cause) String() string {
	if int(c) < len(causeNames) {
		return causeNames[c]
	}
	return fmt.Sprintf("cause %d", uint8(c))
}

// MaxHops is the hop counter with which an extended message starts.
const MaxHops = 15

// MaxData is the most user data that a message carries, long or in segments.
const MaxData = 3952

// Message is a connectionless message.
type Message struct {
	// Type may be left zero for Append, which then writes a UDT, or an LUDT if
	// the data is too long for one.
	Type Type
	// Class is the protocol class: 0, or 1 for delivery in sequence.
	Class uint8
	// ReturnOnError asks for a service message if delivery fails.
	ReturnOnError bool
	// Cause takes the place of Class and ReturnOnError in a service message.
	Cause Cause
	// Hops is the hop counter of an extended or long message. Append writes
	// MaxHops for zero.
	Hops uint8
	// Segment is set in an extended or long message that has the parameter.
	Segment         Segment
	Called, Calling Address
	Data            []byte
	// Optional is the optional part as it came, less the closing octet. Append
	// passes on all of it but the segmentation parameter, for which Segment stands.
	Optional []byte
}

// Segment is the segmentation parameter. The zero value is none.
type Segment struct {
	Present bool
	First   bool
	// InSequence records that the whole message is of class 1.
	InSequence bool
	// Remaining counts the segments after this one.
	Remaining uint8
	// Reference is the same 24-bit number in all segments of a message.
	Reference uint32
}

// Returned gives the service message that carries m back to its sender. It
// reports false if m must be dropped in silence: it did not ask to be returned,
// is itself a service message, or is a later segment.
func (m *Message) Returned(cause Cause) (Message, bool) {
	if !m.ReturnOnError || m.Type.Service() || m.Segment.Present && !m.Segment.First {
		return Message{}, false
	}
	return Message{
		Type: m.wireType() + 1, Cause: cause, Segment: m.Segment,
		Called: m.Calling, Calling: m.Called, Data: m.Data,
	}, true
}
