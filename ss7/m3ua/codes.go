package m3ua

import "fmt"

// Kind is a message class, in the high octet, and a message type.
type Kind uint16

// The messages of RFC 4666 clause 3.1.2, by their short names.
const (
	ERR      Kind = 0x0000
	NTFY     Kind = 0x0001
	DATA     Kind = 0x0101
	DUNA     Kind = 0x0201
	DAVA     Kind = 0x0202
	DAUD     Kind = 0x0203
	SCON     Kind = 0x0204
	DUPU     Kind = 0x0205
	DRST     Kind = 0x0206
	ASPUP    Kind = 0x0301
	ASPDN    Kind = 0x0302
	BEAT     Kind = 0x0303
	ASPUPAck Kind = 0x0304
	ASPDNAck Kind = 0x0305
	BEATAck  Kind = 0x0306
	ASPAC    Kind = 0x0401
	ASPIA    Kind = 0x0402
	ASPACAck Kind = 0x0403
	ASPIAAck Kind = 0x0404
	REGREQ   Kind = 0x0901
	REGRSP   Kind = 0x0902
	DEREGREQ Kind = 0x0903
	DEREGRSP Kind = 0x0904
)

var kindNames = map[Kind]string{
	ERR: "ERR", NTFY: "NTFY", DATA: "DATA",
	DUNA: "DUNA", DAVA: "DAVA", DAUD: "DAUD", SCON: "SCON", DUPU: "DUPU", DRST: "DRST",
	ASPUP: "ASP Up", ASPDN: "ASP Down", BEAT: "BEAT", ASPUPAck: "ASP Up Ack", ASPDNAck: "ASP Down Ack", BEATAck: "BEAT Ack",
	ASPAC: "ASP Active", ASPIA: "ASP Inactive", ASPACAck: "ASP Active Ack", ASPIAAck: "ASP Inactive Ack",
	REGREQ: "REG REQ", REGRSP: "REG RSP", DEREGREQ: "DEREG REQ", DEREGRSP: "DEREG RSP",
}

// Class returns the message class.
func (k Kind) Class() uint8 { return uint8(k >> 8) }

// Known reports whether RFC 4666 defines k.
func (k Kind) Known() bool { return kindNames[k] != "" }

func (k Kind) String() string {
	if name, ok := kindNames[k]; ok {
		return name
	}
	return fmt.Sprintf("class %d type %d", k.Class(), uint8(k))
}

// Tag is the name of a parameter.
type Tag uint16

// The parameters of RFC 4666 clause 3.2. Those inside the routing key
// management ones have a name but no constant.
const (
	// DraftProtocolData is where drafts of the RFC put a whole MTP3 message,
	// from its service information octet on. Old captures have it.
	DraftProtocolData     Tag = 0x0002
	InfoString            Tag = 0x0004
	RoutingContext        Tag = 0x0006
	DiagnosticInformation Tag = 0x0007
	HeartbeatData         Tag = 0x0009
	TrafficModeType       Tag = 0x000B
	ErrorCode             Tag = 0x000C
	Status                Tag = 0x000D
	ASPIdentifier         Tag = 0x0011
	AffectedPointCode     Tag = 0x0012
	CorrelationID         Tag = 0x0013
	NetworkAppearance     Tag = 0x0200
	UserCause             Tag = 0x0204
	CongestionIndications Tag = 0x0205
	ConcernedDestination  Tag = 0x0206
	RoutingKey            Tag = 0x0207
	RegistrationResult    Tag = 0x0208
	DeregistrationResult  Tag = 0x0209
	ProtocolData          Tag = 0x0210
)

var tagNames = map[Tag]string{
	DraftProtocolData: "Protocol Data (draft)", InfoString: "INFO String", RoutingContext: "Routing Context",
	DiagnosticInformation: "Diagnostic Information", HeartbeatData: "Heartbeat Data", TrafficModeType: "Traffic Mode Type",
	ErrorCode: "Error Code", Status: "Status", ASPIdentifier: "ASP Identifier", AffectedPointCode: "Affected Point Code",
	CorrelationID: "Correlation ID", NetworkAppearance: "Network Appearance", UserCause: "User/Cause",
	CongestionIndications: "Congestion Indications", ConcernedDestination: "Concerned Destination",
	RoutingKey: "Routing Key", RegistrationResult: "Registration Result", DeregistrationResult: "Deregistration Result",
	0x020A: "Local Routing Key Identifier", 0x020B: "Destination Point Code", 0x020C: "Service Indicators",
	0x020E: "Originating Point Code List", ProtocolData: "Protocol Data", 0x0212: "Registration Status",
	0x0213: "Deregistration Status",
}

func (t Tag) String() string {
	if name, ok := tagNames[t]; ok {
		return name
	}
	return fmt.Sprintf("parameter 0x%04X", uint16(t))
}

// Fault is the value of an Error Code parameter.
type Fault uint32

// The error codes of RFC 4666 clause 3.8.1.
const (
	InvalidVersion           Fault = 0x01
	UnsupportedMessageClass  Fault = 0x03
	UnsupportedMessageType   Fault = 0x04
	UnsupportedTrafficMode   Fault = 0x05
	UnexpectedMessage        Fault = 0x06
	ProtocolError            Fault = 0x07
	InvalidStreamIdentifier  Fault = 0x09
	ManagementBlocking       Fault = 0x0D
	ASPIdentifierRequired    Fault = 0x0E
	InvalidASPIdentifier     Fault = 0x0F
	InvalidParameterValue    Fault = 0x11
	ParameterFieldError      Fault = 0x12
	UnexpectedParameter      Fault = 0x13
	DestinationStatusUnknown Fault = 0x14
	InvalidNetworkAppearance Fault = 0x15
	MissingParameter         Fault = 0x16
	InvalidRoutingContext    Fault = 0x19
	NoConfiguredAS           Fault = 0x1A
)

var faultNames = map[Fault]string{
	InvalidVersion: "invalid version", UnsupportedMessageClass: "unsupported message class",
	UnsupportedMessageType: "unsupported message type", UnsupportedTrafficMode: "unsupported traffic mode type",
	UnexpectedMessage: "unexpected message", ProtocolError: "protocol error",
	InvalidStreamIdentifier: "invalid stream identifier", ManagementBlocking: "refused, management blocking",
	ASPIdentifierRequired: "ASP identifier required", InvalidASPIdentifier: "invalid ASP identifier",
	InvalidParameterValue: "invalid parameter value", ParameterFieldError: "parameter field error",
	UnexpectedParameter: "unexpected parameter", DestinationStatusUnknown: "destination status unknown",
	InvalidNetworkAppearance: "invalid network appearance", MissingParameter: "missing parameter",
	InvalidRoutingContext: "invalid routing context", NoConfiguredAS: "no configured AS for ASP",
}

func (f Fault) String() string {
	if name, ok := faultNames[f]; ok {
		return name
	}
	return fmt.Sprintf("error %d", uint32(f))
}

// Notice is the value of a Status parameter: the type, then the information.
type Notice uint32

// The statuses of RFC 4666 clause 3.8.2.
const (
	ASInactive            Notice = 0x0001_0002
	ASActive              Notice = 0x0001_0003
	ASPending             Notice = 0x0001_0004
	InsufficientResources Notice = 0x0002_0001
	AlternateASPActive    Notice = 0x0002_0002
	ASPFailure            Notice = 0x0002_0003
)

var noticeNames = map[Notice]string{
	ASInactive: "AS inactive", ASActive: "AS active", ASPending: "AS pending",
	InsufficientResources: "insufficient ASP resources", AlternateASPActive: "alternate ASP active", ASPFailure: "ASP failure",
}

func (n Notice) String() string {
	if name, ok := noticeNames[n]; ok {
		return name
	}
	return fmt.Sprintf("status %d/%d", uint32(n>>16), uint16(n))
}

// Traffic mode types.
const (
	Override  = 1
	Loadshare = 2
	Broadcast = 3
)
