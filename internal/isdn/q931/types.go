package q931

import "fmt"

// Type is a message type.
type Type uint8

// The messages of Q.931 and Q.932 that this package knows.
const (
	Alerting        Type = 0x01
	CallProceeding  Type = 0x02
	Progress        Type = 0x03
	Setup           Type = 0x05
	Connect         Type = 0x07
	SetupAck        Type = 0x0D
	ConnectAck      Type = 0x0F
	Hold            Type = 0x24
	HoldAck         Type = 0x28
	HoldReject      Type = 0x30
	Retrieve        Type = 0x31
	RetrieveAck     Type = 0x33
	RetrieveReject  Type = 0x37
	Disconnect      Type = 0x45
	Restart         Type = 0x46
	Release         Type = 0x4D
	RestartAck      Type = 0x4E
	ReleaseComplete Type = 0x5A
	Notify          Type = 0x6E
	StatusEnquiry   Type = 0x75
	Information     Type = 0x7B
	Status          Type = 0x7D
)

// messages gives each type its name and the elements that it must carry in
// both directions. A type that is only named is one that we never act on.
var messages = map[Type]struct {
	name      string
	mandatory []ElementID
	onlyNamed bool
}{
	Alerting:        {name: "ALERTING"},
	CallProceeding:  {name: "CALL PROCEEDING"},
	Progress:        {name: "PROGRESS", mandatory: []ElementID{ProgressID}},
	Setup:           {name: "SETUP", mandatory: []ElementID{BearerID}},
	Connect:         {name: "CONNECT"},
	SetupAck:        {name: "SETUP ACKNOWLEDGE"},
	ConnectAck:      {name: "CONNECT ACKNOWLEDGE"},
	Hold:            {name: "HOLD"},
	HoldAck:         {name: "HOLD ACKNOWLEDGE"},
	HoldReject:      {name: "HOLD REJECT", mandatory: []ElementID{CauseID}},
	Retrieve:        {name: "RETRIEVE"},
	RetrieveAck:     {name: "RETRIEVE ACKNOWLEDGE"},
	RetrieveReject:  {name: "RETRIEVE REJECT", mandatory: []ElementID{CauseID}},
	Disconnect:      {name: "DISCONNECT", mandatory: []ElementID{CauseID}},
	Restart:         {name: "RESTART", mandatory: []ElementID{RestartID}},
	Release:         {name: "RELEASE"},
	RestartAck:      {name: "RESTART ACKNOWLEDGE", mandatory: []ElementID{RestartID}},
	ReleaseComplete: {name: "RELEASE COMPLETE"},
	Notify:          {name: "NOTIFY", mandatory: []ElementID{NotificationID}},
	StatusEnquiry:   {name: "STATUS ENQUIRY"},
	Information:     {name: "INFORMATION"},
	Status:          {name: "STATUS", mandatory: []ElementID{CauseID, CallStateID}},

	0x20: {name: "USER INFORMATION", onlyNamed: true},
	0x21: {name: "SUSPEND REJECT", onlyNamed: true},
	0x22: {name: "RESUME REJECT", onlyNamed: true},
	0x25: {name: "SUSPEND", onlyNamed: true},
	0x26: {name: "RESUME", onlyNamed: true},
	0x2D: {name: "SUSPEND ACKNOWLEDGE", onlyNamed: true},
	0x2E: {name: "RESUME ACKNOWLEDGE", onlyNamed: true},
	0x60: {name: "SEGMENT", onlyNamed: true},
	0x62: {name: "FACILITY", onlyNamed: true},
	0x64: {name: "REGISTER", onlyNamed: true},
	0x79: {name: "CONGESTION CONTROL", onlyNamed: true},
}

// Implemented reports whether the type is one of the constants above.
func (t Type) Implemented() bool {
	m, ok := messages[t]
	return ok && !m.onlyNamed
}

func (t Type) String() string {
	if m, ok := messages[t]; ok {
		return m.name
	}
	return fmt.Sprintf("message type %#02x", uint8(t))
}

// State is a call state of Q.931 clause 2. The user and the network number theirs alike.
type State uint8

// The call states that the basic call here passes through.
const (
	Null                 State = 0
	CallInitiated        State = 1
	OverlapSending       State = 2
	OutgoingProceeding   State = 3
	CallDelivered        State = 4
	CallPresent          State = 6
	CallReceived         State = 7
	ConnectRequest       State = 8
	IncomingProceeding   State = 9
	Active               State = 10
	DisconnectRequest    State = 11
	DisconnectIndication State = 12
	ReleaseRequest       State = 19
)

var stateNames = map[State]string{
	Null: "null", CallInitiated: "call initiated", OverlapSending: "overlap sending",
	OutgoingProceeding: "outgoing call proceeding", CallDelivered: "call delivered",
	CallPresent: "call present", CallReceived: "call received", ConnectRequest: "connect request",
	IncomingProceeding: "incoming call proceeding", Active: "active",
	DisconnectRequest: "disconnect request", DisconnectIndication: "disconnect indication",
	ReleaseRequest: "release request",
}

func (s State) String() string { return named(stateNames, s, "state") }

// Element returns the Call state element.
func (s State) Element() Element { return Element{ID: CallStateID, Data: []byte{byte(s)}} }

// State returns the state that a STATUS reports.
func (m Message) State() (State, bool) { return read(m, CallStateID, octet[State](0x3F)) }

// named returns the name of a code, or its kind and number if it has none.
func named[T ~uint8](names map[T]string, code T, kind string) string {
	if name, ok := names[code]; ok {
		return name
	}
	return fmt.Sprintf("%s %d", kind, uint8(code))
}
