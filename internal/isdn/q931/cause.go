package q931

import "fmt"

// CauseValue is a cause of ITU-T Q.850.
type CauseValue uint8

// The causes that the exchange and the terminal give or tell apart.
const (
	UnallocatedNumber     CauseValue = 1
	NoRoute               CauseValue = 3
	ChannelUnacceptable   CauseValue = 6
	NormalClearing        CauseValue = 16
	UserBusy              CauseValue = 17
	NoUserResponding      CauseValue = 18
	NoAnswer              CauseValue = 19
	SubscriberAbsent      CauseValue = 20
	CallRejected          CauseValue = 21
	DestinationOutOfOrder CauseValue = 27
	InvalidNumber         CauseValue = 28
	StatusResponse        CauseValue = 30
	NormalUnspecified     CauseValue = 31
	NoChannel             CauseValue = 34
	TemporaryFailure      CauseValue = 41
	Congestion            CauseValue = 42
	ChannelUnavailable    CauseValue = 44
	ResourceUnavailable   CauseValue = 47
	NotSubscribed         CauseValue = 50
	CallTypeIncompatible  CauseValue = 51 // of the ANSI national standard
	BearerNotAuthorized   CauseValue = 57
	BearerNotImplemented  CauseValue = 65
	NotImplemented        CauseValue = 69
	InvalidCallRef        CauseValue = 81
	NoSuchChannel         CauseValue = 82
	ElementMissing        CauseValue = 96
	TypeUnknown           CauseValue = 97
	ElementUnknown        CauseValue = 99
	ElementInvalid        CauseValue = 100
	WrongState            CauseValue = 101
	TimerExpiry           CauseValue = 102
	ProtocolError         CauseValue = 111
)

var causeNames = map[CauseValue]string{
	UnallocatedNumber: "unallocated number", NoRoute: "no route to destination",
	ChannelUnacceptable: "channel unacceptable", NormalClearing: "normal clearing", UserBusy: "user busy",
	NoUserResponding: "no user responding", NoAnswer: "no answer", SubscriberAbsent: "subscriber absent",
	CallRejected:          "call rejected",
	DestinationOutOfOrder: "destination out of order", InvalidNumber: "invalid number format",
	StatusResponse: "response to STATUS ENQUIRY", NormalUnspecified: "normal, unspecified",
	NoChannel: "no channel available", TemporaryFailure: "temporary failure",
	Congestion: "switching equipment congestion", ChannelUnavailable: "requested channel not available",
	ResourceUnavailable: "resources unavailable", NotSubscribed: "facility not subscribed",
	CallTypeIncompatible: "call type incompatible with service request",
	BearerNotAuthorized:  "bearer capability not authorized", BearerNotImplemented: "bearer capability not implemented",
	NotImplemented: "facility not implemented", InvalidCallRef: "invalid call reference",
	NoSuchChannel: "channel does not exist", ElementMissing: "mandatory element missing",
	TypeUnknown: "message type not implemented", ElementUnknown: "element not implemented",
	ElementInvalid: "invalid element contents", WrongState: "message not compatible with call state",
	TimerExpiry: "recovery on timer expiry", ProtocolError: "protocol error",
}

// Words returns the cause's meaning.
func (v CauseValue) Words() string { return named(causeNames, v, "cause") }

func (v CauseValue) String() string {
	if name, ok := causeNames[v]; ok {
		return fmt.Sprintf("cause %d (%s)", uint8(v), name)
	}
	return fmt.Sprintf("cause %d", uint8(v))
}

// Location says where a cause arose.
type Location uint8

// The locations of Q.850, as the receiving user sees them.
const (
	User          Location = 0
	LocalNetwork  Location = 2
	RemoteNetwork Location = 4
)

// Cause is the Cause element.
type Cause struct {
	Value    CauseValue
	Location Location
	// National selects the national coding standard in place of the ITU-T one.
	National   bool
	Diagnostic []byte
}

const nationalCoding = 0x40

// Element returns the Cause element.
func (c Cause) Element() Element {
	first := 0x80 | byte(c.Location)
	if c.National {
		first |= nationalCoding
	}
	return Element{ID: CauseID, Data: append([]byte{first, 0x80 | byte(c.Value)}, c.Diagnostic...)}
}

func (c Cause) String() string { return c.Value.String() }

// Cause returns the message's first cause.
func (m Message) Cause() (Cause, bool) { return read(m, CauseID, parseCause) }

func parseCause(data []byte) (Cause, error) {
	head, rest, err := group(data)
	if err != nil || len(rest) == 0 {
		return Cause{}, errShort
	}
	c := Cause{
		Value:    CauseValue(rest[0] & 0x7F),
		Location: Location(head[0] & 0x0F),
		National: head[0]&0x60 == nationalCoding,
	}
	if len(rest) > 1 {
		c.Diagnostic = rest[1:]
	}
	return c, nil
}
