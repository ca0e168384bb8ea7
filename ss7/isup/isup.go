// Package isup reads and writes the ISDN User Part of ANSI T1.113, and reads
// that of ITU-T Q.763.
//
// Decoding allocates nothing: the slices of a decoded Message point into the
// input.
package isup

import (
	"iter"

	"example.com/msc-ah/ss7/internal/wire"
)

// Error is a decoding error: the Offset in the message, and the Reason.
type Error = wire.Error

const layer wire.Protocol = "isup"

// CIC is a circuit identification code.
type CIC uint16

// MaxCIC is the highest ANSI circuit identification code.
const MaxCIC CIC = 1<<14 - 1

// Message is one message. IAM, ACM, CON, ANM, CPG, REL, RLC, CFN, GRS and GRA
// have their parameters in the fields, where a zero value is an absent optional
// parameter. Any other type has them in Body.
type Message struct {
	CIC  CIC
	Type Type

	// Connection holds the nature of connection indicators of an IAM.
	Connection uint8
	Forward    ForwardIndicators
	Category   Category
	// Medium is the transmission medium requirement of an ITU IAM.
	Medium uint8
	// Bearer is the user service information: the content of a Q.931 bearer
	// capability. For an IAM without one, Append writes µ-law speech.
	Bearer []byte

	Called, Calling, Redirecting, OriginalCalled Number
	// RedirectedTo is the redirection number, which travels backward.
	RedirectedTo Number
	Redirection  Redirection
	// Name is the generic name.
	Name Name
	// Hops is the hop counter, if HasHops is set.
	Hops    uint8
	HasHops bool

	Backward BackwardIndicators
	Event    Event
	// EventRestricted forbids showing the event to the user.
	EventRestricted bool
	// Notification is the notification indicator to send. A received message
	// may have several, so ask Notifies.
	Notification Notification

	Cause    Cause
	Location Location
	// CauseCoding is the coding standard of Cause: 0 ITU-T, 2 ANSI.
	CauseCoding uint8
	Diagnostic  []byte

	// Range is the number of circuits after CIC that a GRS or GRA also covers.
	Range uint8
	// Status has a bit for each circuit of a GRA, set if it is blocked. For a
	// GRA without it, Append writes that none is.
	Status []byte

	// Optional is the optional part as it came, less the closing octet. Append
	// passes on each of its parameters that no field took.
	Optional []byte
	// taken has a bit for each parameter of Optional that a field took.
	taken uint64

	// Body is all that follows the type, in a message of a type without fields.
	Body []byte
}

// Others yields the optional parameters that no field took: unknown, repeated
// or malformed ones.
func (m *Message) Others() iter.Seq2[Code, []byte] {
	return func(yield func(Code, []byte) bool) {
		for rest, i := m.Optional, 0; len(rest) >= 2 && len(rest) >= 2+int(rest[1]); i++ {
			end := 2 + int(rest[1])
			if m.taken>>i&1 == 0 && !yield(Code(rest[0]), rest[2:end]) {
				return
			}
			rest = rest[end:]
		}
	}
}

// Notifications yields every notification indicator of the message.
func (m *Message) Notifications() iter.Seq[Notification] {
	return func(yield func(Notification) bool) {
		if m.Notification != 0 && !yield(m.Notification) {
			return
		}
		for code, value := range m.Others() {
			if code != codeNotification && code != codeGenericNotification {
				continue
			}
			for _, octet := range value {
				if !yield(Notification(octet & 0x7F)) {
					return
				}
			}
		}
	}
}

// Notifies reports whether the message carries the notification n.
func (m *Message) Notifies(n Notification) bool {
	for got := range m.Notifications() {
		if got == n {
			return true
		}
	}
	return false
}
