package isup

import (
	"fmt"
	"strings"

	"example.com/msc-ah/ss7/internal/wire"
)

// ForwardIndicators are the forward call indicators; the first octet is the low one.
type ForwardIndicators uint16

// Forward call indicators.
const (
	ForwardInternational ForwardIndicators = 0x0001
	ForwardInterworking  ForwardIndicators = 0x0008
	ForwardISUPAllTheWay ForwardIndicators = 0x0020
	ForwardISDNAccess    ForwardIndicators = 0x0100
)

// BackwardIndicators are the backward call indicators; the first octet is the low one.
type BackwardIndicators uint16

// Backward call indicators.
const (
	BackwardCharge         BackwardIndicators = 0x0002
	BackwardSubscriberFree BackwardIndicators = 0x0004
	BackwardOrdinary       BackwardIndicators = 0x0010
	BackwardInterworking   BackwardIndicators = 0x0100
	BackwardISUPAllTheWay  BackwardIndicators = 0x0400
	BackwardISDNAccess     BackwardIndicators = 0x1000
)

// Category is the calling party's category.
type Category uint8

// Ordinary is the category of an ordinary subscriber.
const Ordinary Category = 0x0A

// Event is the event that a CPG reports.
type Event uint8

// Events. EventNotification is that of ATIS-1000616 clause 7.1.1.2; ITU networks
// send a notification with EventProgress.
const (
	EventAlerting Event = iota + 1
	EventProgress
	EventInBand
	EventForwardedOnBusy
	EventForwardedOnNoReply
	EventForwardedUnconditional
	EventNotification Event = 8
)

// Notification is a notification indicator, without its extension bit.
type Notification uint8

// Notifications. ITU calls the last two remote retrieval and call is diverting.
const (
	CallIsWaiting      Notification = 0x60
	RemoteHold         Notification = 0x79
	RemoteHoldReleased Notification = 0x7A
	CallIsForwarded    Notification = 0x7B
)

// Cause is a cause value of Q.850.
type Cause uint8

// Causes.
const (
	UnallocatedNumber     Cause = 1
	NoRoute               Cause = 3
	NormalClearing        Cause = 16
	UserBusy              Cause = 17
	NoUserResponding      Cause = 18
	NoAnswer              Cause = 19
	SubscriberAbsent      Cause = 20
	CallRejected          Cause = 21
	ExchangeRoutingError  Cause = 25
	DestinationOutOfOrder Cause = 27
	InvalidNumberFormat   Cause = 28
	NormalUnspecified     Cause = 31
	NoCircuit             Cause = 34
	NetworkOutOfOrder     Cause = 38
	TemporaryFailure      Cause = 41
	Congestion            Cause = 42
	ResourceUnavailable   Cause = 47
	BearerNotImplemented  Cause = 65
	UnknownMessageType    Cause = 97
	TimerExpiry           Cause = 102
	ProtocolError         Cause = 111
	Interworking          Cause = 127
)

// Location says where a cause arose.
type Location uint8

// Locations.
const (
	LocationUser          Location = 0
	LocationLocalNetwork  Location = 2
	LocationTransit       Location = 3
	LocationRemoteNetwork Location = 4
)

// Presentation says whether a number or name may be shown.
type Presentation uint8

// Presentations. In a name, the value of NotAvailable means "blocking toggle".
const (
	Allowed Presentation = iota
	Restricted
	NotAvailable
)

// Nature is the nature of an address.
type Nature uint8

// Natures of address.
const (
	Subscriber    Nature = 1
	National      Nature = 3
	International Nature = 4
)

// NetworkProvided is the screening indicator of a number that the network vouches for.
const NetworkProvided = 3

// Digits is a comparable string of at most 32 address signals.
type Digits = wire.Digits

// Number is a party's number. The zero value is none.
type Number struct {
	Digits Digits
	Nature Nature
	// Plan is the numbering plan: 1 is E.164.
	Plan         uint8
	Presentation Presentation
	Screening    uint8
	// Flag is "incomplete" in a calling number, and "no routing to an internal
	// number" in a called one.
	Flag bool
}

// NewNumber returns the E.164 number for a string of 0-9, * and #. It is
// international if it starts with +, a subscriber number if it has seven digits
// or fewer, and national otherwise. The empty string gives no number.
func NewNumber(s string) (Number, error) {
	if s == "" {
		return Number{}, nil
	}
	s, international := strings.CutPrefix(s, "+")
	digits, err := wire.ParseDigits(s)
	if err != nil {
		return Number{}, err
	}
	n := Number{Digits: digits, Nature: National, Plan: 1}
	if international {
		n.Nature = International
	} else if len(s) <= 7 {
		n.Nature = Subscriber
	}
	return n, nil
}

// AppendText appends the number as NewNumber reads it, without an end-of-pulsing signal.
func (n Number) AppendText(dst []byte) ([]byte, error) {
	if n.Digits.Len() == 0 {
		return dst, nil
	}
	if n.Nature == International {
		dst = append(dst, '+')
	}
	dst, _ = n.Digits.AppendText(dst)
	if dst[len(dst)-1] == 'f' {
		dst = dst[:len(dst)-1]
	}
	return dst, nil
}

func (n Number) String() string {
	var buf [wire.MaxDigits + 1]byte
	text, _ := n.AppendText(buf[:0])
	return string(text)
}

// Reason is the reason for a redirection.
type Reason uint8

// Reasons for a redirection.
const (
	ReasonUnknown Reason = iota
	ReasonBusy
	ReasonNoReply
	ReasonUnconditional
	ReasonDeflectedAlerting
	ReasonDeflectedAtOnce
	ReasonNotReachable
)

// Redirection is the redirection information. The zero value is none.
type Redirection struct {
	// Counter is the number of redirections so far, at most 15.
	Counter                uint8
	Reason, OriginalReason Reason
	// Indicator is the ITU redirecting indicator: 3 is "call diverted".
	Indicator uint8
}

// CallingName is the type of name that belongs to the caller.
const CallingName = 1

const maxName = 15

// Name is a generic name. The zero value is none.
type Name struct {
	// Type says whose name it is.
	Type         uint8
	Unavailable  bool
	Presentation Presentation
	length       uint8
	text         [maxName]byte
}

// NewName returns a calling name. The parameter holds 15 IA5 characters, so a
// longer name is cut, and any other character becomes a question mark.
func NewName(s string) Name {
	n := Name{Type: CallingName}
	for _, r := range s {
		if n.length == maxName {
			break
		}
		if r < ' ' || r > '~' {
			r = '?'
		}
		n.text[n.length] = byte(r)
		n.length++
	}
	return n
}

// String returns the characters of the name as they came.
func (n Name) String() string { return string(n.text[:n.length]) }

func named[K ~uint8](names map[K]string, key K, kind string) string {
	if name, ok := names[key]; ok {
		return name
	}
	return fmt.Sprintf("%s %d", kind, uint8(key))
}

func (e Event) String() string        { return named(eventNames, e, "event") }
func (n Notification) String() string { return named(notificationNames, n, "notification") }
func (c Cause) String() string        { return named(causeNames, c, "cause") }
func (r Reason) String() string       { return named(reasonNames, r, "reason") }
func (c Code) String() string         { return named(codeNames, c, "parameter") }
