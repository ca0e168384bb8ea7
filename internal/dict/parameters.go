package dict

import "fmt"

// Parameter describes one parameter.
type Parameter struct {
	Tag  uint32
	Name string
	// Size is the least number of octets.
	Size int
	// Fixed says that more octets are an error. Otherwise they are ignored.
	Fixed bool
	// Constructed says that the value is a run of further parameters.
	Constructed bool
}

var parameters = []Parameter{
	{Tag: 1, Name: "BillingID", Size: 7, Fixed: true},
	{Tag: 2, Name: "ServingCellID", Size: 2, Fixed: true},
	{Tag: 3, Name: "TargetCellID", Size: 2, Fixed: true},
	{Tag: 4, Name: "Digits", Size: 4},
	{Tag: 5, Name: "ChannelData", Size: 3, Fixed: true},
	{Tag: 6, Name: "InterMSCCircuitID", Size: 2, Fixed: true},
	{Tag: 7, Name: "InterSwitchCount", Size: 1, Fixed: true},
	{Tag: 8, Name: "MobileIdentificationNumber", Size: 5, Fixed: true},
	{Tag: 9, Name: "ElectronicSerialNumber", Size: 4, Fixed: true},
	{Tag: 10, Name: "ReleaseReason", Size: 1},
	{Tag: 12, Name: "StationClassMark", Size: 1, Fixed: true},
	{Tag: 13, Name: "AuthorizationDenied", Size: 1},
	{Tag: 14, Name: "AuthorizationPeriod", Size: 2, Fixed: true},
	{Tag: 16, Name: "TrunkStatus", Size: 1},
	{Tag: 17, Name: "QualificationInformationCode", Size: 1},
	{Tag: 18, Name: "FeatureResult", Size: 1},
	{Tag: 19, Name: "RedirectionReason", Size: 1},
	{Tag: 20, Name: "AccessDeniedReason", Size: 1},
	{Tag: 21, Name: "MSCID", Size: 3, Fixed: true},
	{Tag: 22, Name: "SystemMyTypeCode", Size: 1},
	{Tag: 25, Name: "CallingFeaturesIndicator", Size: 2},
	{Tag: 26, Name: "FaultyParameter", Size: 1},
	{Tag: 32, Name: "PC_SSN", Size: 5, Fixed: true},
	{Tag: 34, Name: "SystemAccessType", Size: 1},
	{Tag: 35, Name: "AuthenticationResponse", Size: 3, Fixed: true},
	{Tag: 36, Name: "AuthenticationResponseBaseStation", Size: 3, Fixed: true},
	{Tag: 37, Name: "AuthenticationResponseUniqueChallenge", Size: 3, Fixed: true},
	{Tag: 38, Name: "CallHistoryCount", Size: 1},
	{Tag: 39, Name: "ConfidentialityModes", Size: 1},
	{Tag: 40, Name: "RandomVariable", Size: 4, Fixed: true},
	{Tag: 41, Name: "RandomVariableBaseStation", Size: 4, Fixed: true},
	{Tag: 43, Name: "RandomVariableUniqueChallenge", Size: 3, Fixed: true},
	{Tag: 45, Name: "SignalingMessageEncryptionKey", Size: 8, Fixed: true},
	{Tag: 49, Name: "SystemCapabilities", Size: 1},
	{Tag: 50, Name: "DenyAccess", Size: 1},
	{Tag: 59, Name: "CDMAStationClassMark", Size: 1},
	{Tag: 60, Name: "CDMAServingOneWayDelay", Size: 2},
	{Tag: 61, Name: "CDMATargetOneWayDelay", Size: 2},
	{Tag: 62, Name: "CDMACallMode", Size: 1},
	{Tag: 63, Name: "CDMAChannelData", Size: 8},
	{Tag: 65, Name: "CDMAPilotStrength", Size: 1},
	{Tag: 66, Name: "CDMAMobileProtocolRevision", Size: 1},
	{Tag: 68, Name: "CDMACodeChannel", Size: 1},
	{Tag: 69, Name: "CDMASearchWindow", Size: 1},
	{Tag: 75, Name: "AlertCode", Size: 1},
	{Tag: 76, Name: "AnnouncementCode", Size: 3},
	{Tag: 78, Name: "AuthenticationCapability", Size: 1},
	{Tag: 80, Name: "CallingPartyNumberDigits1", Size: 4},
	{Tag: 82, Name: "CallingPartyNumberString1", Size: 4},
	{Tag: 87, Name: "DestinationDigits", Size: 4},
	{Tag: 88, Name: "DMH_RedirectionIndicator", Size: 1},
	{Tag: 93, Name: "MobileDirectoryNumber", Size: 4},
	{Tag: 96, Name: "NoAnswerTime", Size: 1},
	{Tag: 97, Name: "OneTimeFeatureIndicator", Size: 1},
	{Tag: 100, Name: "RedirectingNumberDigits", Size: 4},
	{Tag: 101, Name: "RedirectingNumberString", Size: 4},
	{Tag: 122, Name: "TerminationTriggers", Size: 1},
	{Tag: 123, Name: "TransactionCapability", Size: 1},
	{Tag: 124, Name: "UniqueChallengeReport", Size: 1},
	{Tag: 130, Name: "AnnouncementList", Size: 0, Constructed: true},
	{Tag: 131, Name: "CDMACodeChannelInformation", Size: 0, Constructed: true},
	{Tag: 132, Name: "CDMACodeChannelList", Size: 0, Constructed: true},
	{Tag: 135, Name: "CDMATargetMAHOInformation", Size: 0, Constructed: true},
	{Tag: 136, Name: "CDMATargetMAHOList", Size: 0, Constructed: true},
	{Tag: 137, Name: "ConferenceCallingIndicator", Size: 1},
	{Tag: 139, Name: "DigitCollectionControl", Size: 1},
	{Tag: 144, Name: "LegInformation", Size: 4},
	{Tag: 146, Name: "PACAIndicator", Size: 1},
	{Tag: 150, Name: "RoutingDigits", Size: 4},
	{Tag: 151, Name: "SetupResult", Size: 1},
	{Tag: 161, Name: "AuthenticationData", Size: 3},
	{Tag: 163, Name: "GroupInformation", Size: 4},
	{Tag: 164, Name: "HandoffState", Size: 1},
	{Tag: 243, Name: "CallingPartyName", Size: 1},
	{Tag: 244, Name: "DisplayText", Size: 3},
}

// FeatureIndicator is CDMA_FeatureIndicator, with its provisional tag.
var FeatureIndicator = Parameter{Tag: 324, Name: "CDMA_FeatureIndicator", Size: 1, Fixed: true}

// Named returns the parameter with a name. It panics if there is none.
func Named(name string) *Parameter {
	for i := range parameters {
		if parameters[i].Name == name {
			return &parameters[i]
		}
	}
	panic("dict: no parameter is named " + name)
}

// WrongSize describes a value of a size that the parameter cannot have.
func (p *Parameter) WrongSize(size int) string {
	if p.Fixed {
		return fmt.Sprintf("has length %d, want %d", size, p.Size)
	}
	return fmt.Sprintf("has length %d, want at least %d", size, p.Size)
}
