package ansi41

import "example.com/msc-ah/internal/dict"

// AccessDeniedReason says why a call cannot be delivered.
type AccessDeniedReason uint8

// The reasons to deny access.
const (
	AccessUnassignedNumber AccessDeniedReason = iota + 1
	AccessInactive
	AccessBusy
	AccessTerminationDenied
	AccessNoPageResponse
	AccessUnavailable
)

func (r AccessDeniedReason) String() string { return dict.AccessDeniedReason.Of(uint8(r)) }

// AuthorizationDenied says why a mobile may not have service.
type AuthorizationDenied uint8

// The reasons to deny authorization.
const (
	DeniedDelinquentAccount AuthorizationDenied = iota + 1
	DeniedInvalidSerialNumber
	DeniedStolenUnit
	DeniedDuplicateUnit
	DeniedUnassignedNumber
	DeniedUnspecified
)

func (r AuthorizationDenied) String() string { return dict.AuthorizationDenied.Of(uint8(r)) }

// RedirectionReason says why a call is to be redirected.
type RedirectionReason uint8

// The reasons to redirect.
const (
	RedirectBusy RedirectionReason = iota + 1
	RedirectNoAnswer
	RedirectUnconditional
	RedirectNoPageResponse
	RedirectUnavailable
	RedirectUnroutable
)

func (r RedirectionReason) String() string { return dict.RedirectionReason.Of(uint8(r)) }

// RedirectionIndicator is DMH_RedirectionIndicator: the feature that routed or refused a call.
type RedirectionIndicator uint8

// The redirection indicators.
const (
	IndicatorCFU               RedirectionIndicator = 1
	IndicatorCFB               RedirectionIndicator = 2
	IndicatorCFNA              RedirectionIndicator = 3
	IndicatorCallDelivery      RedirectionIndicator = 5
	IndicatorBusy              RedirectionIndicator = 10
	IndicatorInactive          RedirectionIndicator = 11
	IndicatorUnassigned        RedirectionIndicator = 12
	IndicatorTerminationDenied RedirectionIndicator = 13
	IndicatorPCARefused        RedirectionIndicator = 19
	IndicatorSCARefused        RedirectionIndicator = 20
	IndicatorCFD               RedirectionIndicator = 22
	IndicatorLocalDelivery     RedirectionIndicator = 23
)

func (r RedirectionIndicator) String() string { return dict.RedirectionIndicator.Of(uint8(r)) }

// ReleaseReason says why a handoff trunk is released.
type ReleaseReason uint8

// The reasons to release.
const (
	ReleaseUnspecified ReleaseReason = iota
	ReleaseClearForward
	ReleaseClearBackward
	ReleaseHandoffSuccessful
	ReleaseHandoffAbortCallOver
	ReleaseHandoffAbortNotReceived
	ReleaseAbnormalMobile
	ReleaseAbnormalSwitch
)

func (r ReleaseReason) String() string { return dict.ReleaseReason.Of(uint8(r)) }

// SystemAccessType says what a mobile did to reach the system.
type SystemAccessType uint8

// The system access types.
const (
	SystemAccessUnspecified SystemAccessType = iota + 1
	SystemAccessFlashRequest
	SystemAccessRegistration
	SystemAccessOrigination
	SystemAccessPageResponse
	SystemAccessNone
)

func (t SystemAccessType) String() string { return dict.SystemAccessType.Of(uint8(t)) }

// DenyAccess says why authentication failed.
type DenyAccess uint8

// The authentication failures.
const (
	DenyUnspecified       DenyAccess = 1
	DenyUniqueChallenge   DenyAccess = 4
	DenyAUTHRMismatch     DenyAccess = 5
	DenyMissingParameters DenyAccess = 8
	DenyIdentity          DenyAccess = 10
)

func (d DenyAccess) String() string { return dict.DenyAccess.Of(uint8(d)) }

// UniqueChallengeReport is the outcome of a unique challenge.
type UniqueChallengeReport uint8

// The outcomes of a unique challenge.
const (
	ChallengeNotAttempted UniqueChallengeReport = iota + 1
	ChallengeNoResponse
	ChallengeSuccessful
	ChallengeFailed
)

func (r UniqueChallengeReport) String() string { return dict.Report.Of(uint8(r)) }

// QualificationInformationCode says whether validation, the profile or both are meant.
type QualificationInformationCode uint8

// The qualification codes.
const (
	QualifyNoInformation QualificationInformationCode = iota + 1
	QualifyValidationOnly
	QualifyValidationAndProfile
	QualifyProfileOnly
)

// FeatureResult is the outcome of a FeatureRequest.
type FeatureResult uint8

// The outcomes of a FeatureRequest.
const (
	FeatureUnsuccessful FeatureResult = iota + 1
	FeatureSuccessful
)

// SetupResult is the outcome of an InterSystemSetup.
type SetupResult uint8

// The outcomes of an InterSystemSetup.
const (
	SetupUnsuccessful SetupResult = iota + 1
	SetupSuccessful
)

// TrunkStatus is the state of a trunk after a ResetCircuit.
type TrunkStatus uint8

// The trunk states.
const (
	TrunkIdle TrunkStatus = iota
	TrunkBlocked
)

// ConfidentialityModes is a set of protections, desired or in force.
type ConfidentialityModes uint8

// The bits of ConfidentialityModes.
const (
	VoicePrivacy ConfidentialityModes = 1 << iota
	SignalingEncryption
	DataPrivacy
)

// HandoffState is present in a handoff when the call is not yet answered.
type HandoffState uint8

// The party that is handing off before answer.
const (
	OriginatorHandingOff HandoffState = iota
	TerminatorHandingOff
)

// SystemCapabilities is the set of security functions that a serving system has.
type SystemCapabilities uint8

// The bits of SystemCapabilities.
const (
	CanAuthenticate SystemCapabilities = 1 << iota
	CanEncryptSignaling
	CanVoicePrivacy
)

// TransactionCapability is the set of things that a system can do within one
// transaction. Octet 1 is the more significant.
type TransactionCapability uint16

// The bits of TransactionCapability.
const (
	CanTakeProfile TransactionCapability = 0x0100 << iota
	CanDetectBusy
	CanAnnounce
	CanInteractRemotely
)

// SMEKey is a SignalingMessageEncryptionKey.
type SMEKey [8]byte
