package dict

// Operation describes one operation of the TIA/EIA-41 family.
type Operation struct {
	Name string
	// Invoke and Result list the tags of the mandatory parameters. Where
	// revisions of the standard differ, they hold what every revision demands.
	Invoke, Result []uint32
}

// The tags that mandatory lists repeat.
const (
	billing     = 1
	servingCell = 2
	targetCell  = 3
	digits      = 4
	channel     = 5
	circuit     = 6
	switchCount = 7
	msid        = TagMIN
	esn         = 9
	scm         = 12
	qualCode    = 17
	mscid       = 21
	vendor      = 22
	ability     = 123
	trigger     = 279
	win         = 280
	timeOfDay   = 309
)

type tags = []uint32

var operations = [...]Operation{
	1:   {"HandoffMeasurementRequest", tags{channel, servingCell, scm}, nil},
	2:   {"FacilitiesDirective", tags{billing, channel, esn, circuit, switchCount, msid, servingCell, targetCell}, tags{channel}},
	3:   {"MobileOnChannel", nil, nil},
	4:   {"HandoffBack", tags{channel, circuit, msid, servingCell, targetCell}, tags{channel}},
	5:   {"FacilitiesRelease", tags{circuit, 10}, nil},
	6:   {"QualificationRequest", tags{esn, msid, qualCode, vendor}, tags{vendor}},
	7:   {"QualificationDirective", tags{esn, msid, qualCode, vendor}, nil},
	8:   {"Blocking", tags{circuit}, nil},
	9:   {"Unblocking", tags{circuit}, nil},
	10:  {"ResetCircuit", tags{circuit}, tags{16}},
	11:  {"TrunkTest", tags{circuit, 15}, nil},
	12:  {"TrunkTestDisconnect", tags{circuit}, nil},
	13:  {"RegistrationNotification", tags{esn, msid, mscid, qualCode, vendor}, tags{vendor}},
	14:  {"RegistrationCancellation", tags{esn, msid}, nil},
	15:  {"LocationRequest", tags{billing, digits, mscid, vendor}, tags{esn, msid, mscid}},
	16:  {"RoutingRequest", tags{billing, esn, msid, mscid, vendor}, tags{mscid}},
	17:  {"FeatureRequest", tags{digits, esn, msid}, tags{18}},
	18:  {"ServiceProfileRequest", nil, nil},
	19:  {"ServiceProfileDirective", nil, nil},
	20:  {"UnreliableRoamerDataDirective", nil, nil},
	21:  {"CallDataRequest", nil, nil},
	22:  {"MSInactive", tags{esn, msid}, nil},
	23:  {"TransferToNumberRequest", tags{esn, msid, 19, vendor}, tags{digits}},
	24:  {"RedirectionRequest", tags{billing, esn, msid, 19}, nil},
	25:  {"HandoffToThird", tags{switchCount, msid, mscid, servingCell, targetCell}, nil},
	26:  {"FlashRequest", tags{digits, circuit, msid}, nil},
	27:  {"AuthenticationDirective", tags{esn, msid}, nil},
	28:  {"AuthenticationRequest", tags{esn, msid, mscid, 34, 49}, nil},
	29:  {"BaseStationChallenge", tags{esn, msid, 41}, tags{36}},
	30:  {"AuthenticationFailureReport", tags{esn, msid, 44, 34, 49}, nil},
	31:  {"CountRequest", tags{esn, msid}, nil},
	32:  {"InterSystemPage", tags{billing, esn}, nil},
	33:  {"UnsolicitedResponse", tags{billing, esn, msid}, nil},
	34:  {"BulkDeregistration", tags{103}, nil},
	35:  {"HandoffMeasurementRequest2", tags{servingCell}, nil},
	36:  {"FacilitiesDirective2", tags{billing, esn, circuit, switchCount, msid, servingCell}, nil},
	37:  {"HandoffBack2", tags{billing, circuit, msid, servingCell}, nil},
	38:  {"HandoffToThird2", tags{billing, esn, circuit, switchCount, msid, mscid, servingCell}, nil},
	39:  {"AuthenticationDirectiveForward", tags{circuit, msid}, nil},
	40:  {"AuthenticationStatusReport", tags{esn, msid, 49}, nil},
	42:  {"InformationDirective", tags{esn, msid}, nil},
	43:  {"InformationForward", tags{circuit, msid}, nil},
	44:  {"InterSystemAnswer", tags{circuit, msid}, nil},
	45:  {"InterSystemPage2", tags{billing, esn, msid}, nil},
	46:  {"InterSystemSetup", tags{billing, esn, circuit, msid}, nil},
	47:  {"OriginationRequest", tags{billing, digits, esn, msid, mscid, ability}, nil},
	48:  {"RandomVariableRequest", tags{mscid, 99, servingCell}, nil},
	49:  {"RedirectionDirective", tags{billing, digits, esn, msid, vendor}, nil},
	50:  {"RemoteUserInteractionDirective", tags{130, 139}, nil},
	51:  {"SMSDeliveryBackward", tags{circuit, msid, 105, 116}, nil},
	52:  {"SMSDeliveryForward", tags{circuit, msid, 105, 116}, nil},
	53:  {"SMSDeliveryPointToPoint", tags{105, 116}, nil},
	54:  {"SMSNotification", tags{esn, msid}, nil},
	55:  {"SMSRequest", nil, nil},
	56:  {"OTASPRequest", nil, nil},
	57:  {"InformationBackward", nil, nil},
	58:  {"ChangeFacilities", nil, nil},
	59:  {"ChangeService", nil, nil},
	60:  {"ParameterRequest", tags{236}, nil},
	61:  {"TMSIDirective", tags{esn, 234, 235}, nil},
	62:  {"NumberPortabilityRequest", tags{digits}, nil},
	63:  {"ServiceRequest", tags{246}, nil},
	64:  {"AnalyzedInformation", tags{billing, digits, mscid, ability, trigger, win}, nil},
	65:  {"ConnectionFailureReport", tags{260}, nil},
	66:  {"ConnectResource", tags{87}, nil},
	67:  {"DisconnectResource", nil, nil},
	68:  {"FacilitySelectedAndAvailable", tags{billing, mscid, ability, trigger, win}, nil},
	69:  {"InstructionRequest", nil, nil},
	70:  {"Modify", tags{252, 263}, tags{264}},
	71:  {"ResetTimer", nil, nil},
	72:  {"Search", tags{252, 271}, tags{271}},
	73:  {"SeizeResource", nil, tags{87}},
	74:  {"SRFDirective", nil, nil},
	75:  {"TBusy", tags{billing, mscid, ability, trigger, win}, nil},
	76:  {"TNoAnswer", tags{billing, mscid, ability, trigger, win}, nil},
	77:  {"Release", nil, nil},
	78:  {"SMSDeliveryPointToPointAck", tags{circuit}, nil},
	79:  {"MessageDirective", nil, nil},
	80:  {"BulkDisconnection", tags{mscid}, nil},
	81:  {"CallControlDirective", tags{billing, mscid}, nil},
	82:  {"OAnswer", tags{billing, mscid, timeOfDay, trigger}, nil},
	83:  {"ODisconnect", tags{billing, mscid, timeOfDay, trigger}, nil},
	84:  {"CallRecoveryReport", tags{304}, nil},
	85:  {"TAnswer", tags{billing, mscid, timeOfDay, trigger}, nil},
	86:  {"TDisconnect", tags{billing, mscid, timeOfDay, trigger}, nil},
	87:  {"UnreliableCallData", tags{307, mscid}, nil},
	88:  {"OCalledPartyBusy", tags{billing, mscid, ability, trigger, win}, nil},
	89:  {"ONoAnswer", tags{billing, mscid, ability, trigger, win}, nil},
	90:  {"PositionRequest", tags{mscid, 315}, nil},
	91:  {"PositionRequestForward", tags{circuit, 315}, nil},
	92:  {"CallTerminationReport", nil, nil},
	93:  {"GeoPositionDirective", nil, nil},
	94:  {"GeoPositionRequest", tags{337}, nil},
	95:  {"InterSystemPositionRequest", tags{337}, tags{338}},
	96:  {"InterSystemPositionRequestForward", tags{circuit, 337}, tags{mscid, 338}},
	97:  {"ACGDirective", tags{341}, nil},
	98:  {"RoamerDatabaseVerificationRequest", nil, nil},
	99:  {"AddService", nil, nil},
	100: {"DropService", nil, nil},
	101: {"InterSystemSMSPage", tags{105, 116}, nil},
	102: {"LCSParameterRequest", nil, nil},
	104: {"CheckMEID", nil, nil},
	106: {"PositionEventNotification", tags{338}, nil},
	107: {"StatusRequest", tags{msid, 392}, nil},
	111: {"InterSystemSMSDeliveryPointToPoint", tags{105, 116}, nil},
	112: {"QualificationRequest2", tags{mscid, qualCode, 34, vendor, ability}, tags{vendor}},
}

// The two forms of a mobile's identity. Later revisions take an IMSI wherever
// a MIN is mandatory.
const (
	TagMIN  = 8
	TagIMSI = 242
)

// LookupOperation returns the operation with a specifier, or nil.
func LookupOperation(specifier uint8) *Operation {
	if int(specifier) >= len(operations) || operations[specifier].Name == "" {
		return nil
	}
	return &operations[specifier]
}

// Errors names the error codes of a RETURN ERROR.
var Errors = Names{
	0x81: "UnrecognizedMIN",
	0x82: "UnrecognizedESN",
	0x83: "MIN/HLRMismatch",
	0x84: "OperationSequenceProblem",
	0x85: "ResourceShortage",
	0x86: "OperationNotSupported",
	0x87: "TrunkUnavailable",
	0x88: "ParameterError",
	0x89: "SystemFailure",
	0x8A: "UnrecognizedParameterValue",
	0x8B: "FeatureInactive",
	0x8C: "MissingParameter",
}
