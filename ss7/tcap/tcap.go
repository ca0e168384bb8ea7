// Package tcap is the ANSI Transaction Capabilities Application Part (T1.114):
// a codec for its packages, and an Endpoint that runs their transactions.
//
// It does not speak the ITU variant (Q.773), which IsITU recognises and
// Package.Decode refuses.
package tcap

import "fmt"

// PackageType is the first octet of a package.
type PackageType uint8

// The package types. Permission is the peer's permission to end the transaction.
const (
	Unidirectional                PackageType = 0xE1
	QueryWithPermission           PackageType = 0xE2
	QueryWithoutPermission        PackageType = 0xE3
	Response                      PackageType = 0xE4
	ConversationWithPermission    PackageType = 0xE5
	ConversationWithoutPermission PackageType = 0xE6
	Abort                         PackageType = 0xF6
)

// IsQuery reports whether the package opens a transaction.
func (t PackageType) IsQuery() bool { return t == QueryWithPermission || t == QueryWithoutPermission }

// IsConversation reports whether the package continues a transaction.
func (t PackageType) IsConversation() bool {
	return t == ConversationWithPermission || t == ConversationWithoutPermission
}

// HasOriginating reports whether the package carries its sender's transaction ID.
func (t PackageType) HasOriginating() bool { return t.IsQuery() || t.IsConversation() }

// HasResponding reports whether the package carries its receiver's transaction ID.
func (t PackageType) HasResponding() bool { return t == Response || t == Abort || t.IsConversation() }

func (t PackageType) known() bool {
	return t >= Unidirectional && t <= ConversationWithoutPermission || t == Abort
}

// IsANSI reports whether b starts as an ANSI TCAP package does.
func IsANSI(b []byte) bool { return len(b) > 0 && PackageType(b[0]).known() }

// IsITU reports whether b starts as an ITU TCAP message does: Unidirectional,
// Begin, End, Continue or Abort.
func IsITU(b []byte) bool {
	return len(b) > 0 && (b[0] == 0x61 || b[0] == 0x62 || b[0] == 0x64 || b[0] == 0x65 || b[0] == 0x67)
}

// TransactionID names one end of a transaction.
type TransactionID uint32

func (id TransactionID) String() string { return fmt.Sprintf("%08x", uint32(id)) }

// Package is one TCAP message.
type Package struct {
	Type PackageType
	// Originating is the sender's ID and Responding the receiver's. Type says which are present.
	Originating, Responding TransactionID
	Dialogue                Dialogue
	Components              []Component
	// Cause is set in a P-Abort. An Abort without one is the user's.
	Cause AbortCause
	// UserAbort is the contents of the user abort information, or nil without any.
	UserAbort []byte
}

// Dialogue is the optional dialogue portion. Each slice holds the contents of
// one element, and is nil when the element is absent.
type Dialogue struct {
	Present bool
	// Version has bit A set for T1.114-1996 and bit B for T1.114-2000.
	Version                         []byte
	IntegerContext, ObjectContext   []byte
	UserInformation                 []byte
	IntegerSecurity, ObjectSecurity []byte
	Confidentiality                 []byte
}

// ComponentType is the first octet of a component.
type ComponentType uint8

// The component types.
const (
	InvokeLast          ComponentType = 0xE9
	ReturnResultLast    ComponentType = 0xEA
	ReturnError         ComponentType = 0xEB
	Reject              ComponentType = 0xEC
	InvokeNotLast       ComponentType = 0xED
	ReturnResultNotLast ComponentType = 0xEE
)

// IsInvoke reports whether the component asks for an operation.
func (t ComponentType) IsInvoke() bool { return t == InvokeLast || t == InvokeNotLast }

// IsResult reports whether the component reports success.
func (t ComponentType) IsResult() bool { return t == ReturnResultLast || t == ReturnResultNotLast }

// ComponentID is an invoke or correlation ID, which may be absent.
type ComponentID struct {
	Value   uint8
	Present bool
}

// Code is an operation code or an error code.
type Code struct {
	// Value is, for an operation, the family and then the specifier.
	Value uint16
	// Wide is set when the code takes two octets, and clear when it takes one.
	Wide bool
	// National is set for a code of T1.114 itself, and clear for a private one.
	National bool
}

// PrivateOperation returns a private operation code. TIA/EIA-41 is family 9.
func PrivateOperation(family, specifier uint8) Code {
	return Code{Value: uint16(family)<<8 | uint16(specifier), Wide: true}
}

// PrivateError returns a private error code.
func PrivateError(code uint8) Code { return Code{Value: uint16(code)} }

// Family returns an operation's family, without the reply-required bit.
func (c Code) Family() uint8 { return uint8(c.Value>>8) & 0x7F }

// Specifier returns an operation's number within its family.
func (c Code) Specifier() uint8 { return uint8(c.Value) }

// ParameterForm is the element that holds a component's parameters.
type ParameterForm uint8

// The forms. TIA/EIA-41 uses the set alone.
const (
	ParameterSet      ParameterForm = iota // F2
	ParameterSequence                      // F0
	UniversalSequence                      // 30
	NoParameters
)

// Component is one invoke, or one answer to an invoke.
type Component struct {
	Type ComponentType
	// InvokeID is in an invoke only. CorrelationID names the invoke that is answered.
	InvokeID, CorrelationID ComponentID
	// Code is an invoke's operation, or a ReturnError's error.
	Code Code
	// Problem is in a Reject only.
	Problem Problem
	Form    ParameterForm
	// Parameters is the contents of the set or sequence, unread.
	Parameters []byte
	// ParametersOffset is where Decode found Parameters in the package.
	ParametersOffset int
	// Fault is set by Decode on a component that it could read only in part.
	Fault *Error
}

// NewInvoke returns an InvokeLast without IDs, which an Endpoint fills in.
func NewInvoke(operation Code, parameters []byte) Component {
	return Component{Type: InvokeLast, Code: operation, Parameters: parameters}
}

// NewResult returns a ReturnResultLast without an ID, which an Endpoint fills in.
func NewResult(parameters []byte) Component {
	return Component{Type: ReturnResultLast, Parameters: parameters}
}

// NewError returns a ReturnError without an ID, which an Endpoint fills in.
func NewError(code Code, parameters []byte) Component {
	return Component{Type: ReturnError, Code: code, Parameters: parameters}
}

// NewReject returns a Reject without an ID, which an Endpoint fills in.
func NewReject(problem Problem) Component { return Component{Type: Reject, Problem: problem} }

// Error says where and why a package would not decode, and how T1.114 answers it.
type Error struct {
	Offset int
	Reason string
	// Cause is set for a fault in the transaction or dialogue portion, and
	// Problem for one in the component portion. Neither is set for ITU TCAP.
	Cause   AbortCause
	Problem Problem
	// HasIDs reports whether the transaction IDs were read before the fault.
	HasIDs bool
}

func (e *Error) Error() string { return fmt.Sprintf("TCAP: offset %d: %s", e.Offset, e.Reason) }
