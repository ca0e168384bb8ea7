package ansi41

import (
	"example.com/msc-ah/internal/dict"
	"example.com/msc-ah/ss7"
)

// Identities and addresses.
var (
	pMIN       = define("MobileIdentificationNumber", putMIN, getMIN)
	pESN       = unsigned[ESN]("ElectronicSerialNumber")
	pMSCID     = define("MSCID", putMSCID, getMSCID)
	pBillingID = define("BillingID", putBillingID, getBillingID)
	pCircuit   = define("InterMSCCircuitID", putCircuit, getCircuit)
	pPCSSN     = define("PC_SSN", putPCSSN, getPCSSN)
	pVendor    = enumerated[uint8]("SystemMyTypeCode")
)

// Profiles and call delivery.
var (
	pAccessDenied         = enumerated[AccessDeniedReason]("AccessDeniedReason")
	pAuthorizationDenied  = enumerated[AuthorizationDenied]("AuthorizationDenied")
	pAuthorizationPeriod  = define("AuthorizationPeriod", putPeriod, getPeriod)
	pFeatures             = define("CallingFeaturesIndicator", putFeatures, getFeatures)
	pConferees            = unsigned[uint8]("ConferenceCallingIndicator")
	pFeatureResult        = enumerated[FeatureResult]("FeatureResult")
	pGroup                = unsigned[uint32]("GroupInformation")
	pLeg                  = unsigned[uint32]("LegInformation")
	pNoAnswerTime         = unsigned[uint8]("NoAnswerTime")
	pOneTimeFeatures      = define("OneTimeFeatureIndicator", putOneTimeFeatures, getOneTimeFeatures)
	pPACA                 = define("PACAIndicator", putPACA, getPACA)
	pQualification        = enumerated[QualificationInformationCode]("QualificationInformationCode")
	pRedirectionIndicator = enumerated[RedirectionIndicator]("DMH_RedirectionIndicator")
	pRedirectionReason    = enumerated[RedirectionReason]("RedirectionReason")
	pTransactionAbility   = define("TransactionCapability", putTransactionCapability, getTransactionCapability)
	pTriggers             = define("TerminationTriggers", putTriggers, getTriggers)

	// pFeatureIndicator takes its tag from the Codec.
	pFeatureIndicator = parameter[CDMAFeatureIndicator]{
		def: &dict.FeatureIndicator,
		put: func(dst []byte, v CDMAFeatureIndicator) []byte { return append(dst, byte(v)) },
		get: func(b []byte) (CDMAFeatureIndicator, *fault) { return CDMAFeatureIndicator(b[0]), nil },
	}
)

// Alerting and user interaction.
var (
	pAlertCode        = define("AlertCode", putAlertCode, getAlertCode)
	pAnnouncementCode = define("AnnouncementCode", putAnnouncementCode, getAnnouncementCode)
	pAnnouncements    = define("AnnouncementList", putAnnouncements, getAnnouncements)
	pDigitCollection  = define("DigitCollectionControl", putDigitCollection, getDigitCollection)
)

// Trunks.
var (
	pHandoffState  = flags("HandoffState", TerminatorHandingOff)
	pReleaseReason = enumerated[ReleaseReason]("ReleaseReason")
	pSetupResult   = unsigned[SetupResult]("SetupResult")
	pSwitchCount   = unsigned[uint8]("InterSwitchCount")
	pTrunkStatus   = enumerated[TrunkStatus]("TrunkStatus")
)

// Authentication.
var (
	pAccessType      = enumerated[SystemAccessType]("SystemAccessType")
	pAuthCapability  = unsigned[AuthenticationCapability]("AuthenticationCapability")
	pAuthData        = unsigned[uint32]("AuthenticationData")
	pAUTHBS          = unsigned[uint32]("AuthenticationResponseBaseStation")
	pAUTHR           = unsigned[uint32]("AuthenticationResponse")
	pAUTHU           = unsigned[uint32]("AuthenticationResponseUniqueChallenge")
	pCapabilities    = unsigned[SystemCapabilities]("SystemCapabilities")
	pChallengeReport = unsigned[UniqueChallengeReport]("UniqueChallengeReport")
	pConfidentiality = flags("ConfidentialityModes", VoicePrivacy|SignalingEncryption|DataPrivacy)
	pDenyAccess      = enumerated[DenyAccess]("DenyAccess")
	pRAND            = unsigned[uint32]("RandomVariable")
	pRANDBS          = unsigned[uint32]("RandomVariableBaseStation")
	pRANDU           = unsigned[uint32]("RandomVariableUniqueChallenge")
	pSMEKey          = define("SignalingMessageEncryptionKey",
		func(dst []byte, k SMEKey) []byte { return append(dst, k[:]...) },
		func(b []byte) (SMEKey, *fault) { return SMEKey(b), nil })
)

// unsigned defines a big-endian number of the dictionary's size.
func unsigned[T ~uint8 | ~uint16 | ~uint32](name string) *parameter[T] {
	size := dict.Named(name).Size
	return define(name,
		func(dst []byte, v T) []byte { return appendUint(dst, uint64(v), size) },
		func(b []byte) (T, *fault) { return T(dict.Uint(b[:size])), nil })
}

// flags defines one octet whose other bits are reserved: sent as 0 and ignored.
func flags[T ~uint8](name string, defined T) *parameter[T] {
	return define(name,
		func(dst []byte, v T) []byte { return append(dst, byte(v&defined)) },
		func(b []byte) (T, *fault) { return T(b[0]) & defined, nil })
}

// enumerated defines an ENUMERATED. It is read with or without the leading zero
// that BER puts before a value above 127.
func enumerated[T ~uint8](name string) *parameter[T] {
	return define(name,
		func(dst []byte, v T) []byte { return append(dst, byte(v)) },
		func(b []byte) (T, *fault) {
			if len(b) > 2 || len(b) == 2 && b[0] != 0 {
				return 0, badValue("is above 255")
			}
			return T(b[len(b)-1]), nil
		})
}

func appendUint(dst []byte, v uint64, size int) []byte {
	for i := size - 1; i >= 0; i-- {
		dst = append(dst, byte(v>>(8*i)))
	}
	return dst
}

// octet returns b[i], or 0 if the sender left it out.
func octet(b []byte, i int) byte {
	if i < len(b) {
		return b[i]
	}
	return 0
}

func bit(on bool, mask byte) byte {
	if on {
		return mask
	}
	return 0
}

// pairs packs four two-bit fields, from bits BA upward.
func pairs(ba, dc, fe, hg byte) byte { return ba&3 | dc&3<<2 | fe&3<<4 | hg&3<<6 }

func putMIN(dst []byte, m MIN) []byte {
	var b [minDigits / 2]byte
	for i := len(b) - 1; i >= 0; i-- {
		pair := byte(m % 100)
		b[i] = pair/10 | pair%10<<4
		m /= 100
	}
	return append(dst, b[:]...)
}

func getMIN(b []byte) (m MIN, f *fault) {
	for i, pair := range b {
		first, second := pair&0xF, pair>>4
		if first > 9 || second > 9 {
			return 0, badEncoding("octet %d, %02X, is not two decimal digits", i+1, pair)
		}
		m = m*100 + MIN(first*10+second)
	}
	return m, nil
}

func putMSCID(dst []byte, id MSCID) []byte {
	return append(dst, byte(id.Market>>8), byte(id.Market), id.Switch)
}

func getMSCID(b []byte) (MSCID, *fault) {
	return MSCID{Market: uint16(dict.Uint(b[:2])), Switch: b[2]}, nil
}

func putBillingID(dst []byte, id BillingID) []byte {
	return append(appendUint(putMSCID(dst, id.MSCID), uint64(id.Number), 3), id.Segment)
}

func getBillingID(b []byte) (BillingID, *fault) {
	id, f := getMSCID(b)
	return BillingID{MSCID: id, Number: uint32(dict.Uint(b[3:6])), Segment: b[6]}, f
}

func putCircuit(dst []byte, id InterMSCCircuitID) []byte { return append(dst, id.Group, id.Member) }

func getCircuit(b []byte) (InterMSCCircuitID, *fault) {
	return InterMSCCircuitID{Group: b[0], Member: b[1]}, nil
}

func putPCSSN(dst []byte, a PCSSN) []byte {
	return append(dst, byte(a.Type), byte(a.PointCode), byte(a.PointCode>>8), byte(a.PointCode>>16), byte(a.SSN))
}

func getPCSSN(b []byte) (PCSSN, *fault) {
	return PCSSN{Type: EntityType(b[0]), PointCode: ss7.NewPointCode(b[3], b[2], b[1]), SSN: ss7.SSN(b[4])}, nil
}

func putPeriod(dst []byte, p AuthorizationPeriod) []byte { return append(dst, byte(p.Period), p.Value) }

func getPeriod(b []byte) (AuthorizationPeriod, *fault) {
	return AuthorizationPeriod{Period: Period(b[0]), Value: b[1]}, nil
}

func putFeatures(dst []byte, c CallingFeaturesIndicator) []byte { return c.appendOctets(dst) }

func getFeatures(b []byte) (CallingFeaturesIndicator, *fault) { return featuresOf(b), nil }

func putOneTimeFeatures(dst []byte, o OneTimeFeatureIndicator) []byte {
	return append(dst,
		pairs(byte(o.CWFuture), byte(o.CWThisCall), byte(o.MWN), byte(o.CNIR)),
		pairs(byte(o.PACA), byte(o.FlashPrivileges), 0, 0))
}

func getOneTimeFeatures(b []byte) (OneTimeFeatureIndicator, *fault) {
	return OneTimeFeatureIndicator{
		CWFuture: CallWaiting(b[0] & 3), CWThisCall: CallWaiting(b[0] >> 2 & 3),
		MWN: Override(b[0] >> 4 & 3), CNIR: Override(b[0] >> 6),
		PACA: Override(octet(b, 1) & 3), FlashPrivileges: Override(octet(b, 1) >> 2 & 3),
	}, nil
}

func putPACA(dst []byte, p PACAIndicator) []byte {
	return append(dst, p.Level&0xF<<1|bit(p.Permanent, 1))
}

func getPACA(b []byte) (PACAIndicator, *fault) {
	return PACAIndicator{Level: b[0] >> 1 & 0xF, Permanent: b[0]&1 != 0}, nil
}

func putTransactionCapability(dst []byte, c TransactionCapability) []byte {
	return appendUint(dst, uint64(c), 2)
}

func getTransactionCapability(b []byte) (TransactionCapability, *fault) {
	return TransactionCapability(b[0])<<8 | TransactionCapability(octet(b, 1)), nil
}

func putTriggers(dst []byte, t TerminationTriggers) []byte {
	return append(dst,
		pairs(byte(t.Busy), byte(t.RoutingFailure), byte(t.NoPageResponse), byte(t.NoAnswer)),
		bit(t.NoneReachable, 1))
}

func getTriggers(b []byte) (TerminationTriggers, *fault) {
	t := TerminationTriggers{
		Busy: Trigger(b[0] & 3), RoutingFailure: Trigger(b[0] >> 2 & 3),
		NoPageResponse: Trigger(b[0] >> 4 & 3), NoAnswer: Trigger(b[0] >> 6),
		NoneReachable: octet(b, 1)&1 != 0,
	}
	if max(t.Busy, t.RoutingFailure, t.NoPageResponse, t.NoAnswer) > TriggerLeg {
		return t, badValue("has a trigger with the reserved value 3")
	}
	return t, nil
}

func putAlertCode(dst []byte, a AlertCode) []byte {
	return append(dst, byte(a.Pitch)<<6|byte(a.Cadence)&0x3F, a.Action&7)
}

func getAlertCode(b []byte) (AlertCode, *fault) {
	return AlertCode{Pitch: Pitch(b[0] >> 6), Cadence: Cadence(b[0] & 0x3F), Action: octet(b, 1) & 7}, nil
}

func putAnnouncementCode(dst []byte, a AnnouncementCode) []byte {
	return append(dst, byte(a.Tone), bit(a.Sequential, 1), byte(a.Standard), a.Custom)
}

func getAnnouncementCode(b []byte) (AnnouncementCode, *fault) {
	return AnnouncementCode{Tone: Tone(b[0]), Sequential: b[1]&0xF == 1, Standard: Announcement(b[2]), Custom: octet(b, 3)}, nil
}

func putAnnouncements(dst []byte, l AnnouncementList) []byte {
	dst = pAnnouncementCode.append(dst, l.First)
	if l.Second.Present {
		dst = pAnnouncementCode.append(dst, l.Second.Value)
	}
	return dst
}

func getAnnouncements(b []byte) (l AnnouncementList, f *fault) {
	if l.First = pAnnouncementCode.first(b, &f); f == nil {
		l.Second, f = pAnnouncementCode.member(b, 1)
	}
	return l, f
}

func putDigitCollection(dst []byte, c DigitCollectionControl) []byte {
	return append(dst, bit(c.Break, 0x80)|bit(c.TypeAhead, 0x40)|c.Maximum&0x1F, c.Minimum&0x1F, c.Seconds)
}

func getDigitCollection(b []byte) (DigitCollectionControl, *fault) {
	return DigitCollectionControl{
		Break: b[0]&0x80 != 0, TypeAhead: b[0]&0x40 != 0,
		Maximum: b[0] & 0x1F, Minimum: octet(b, 1) & 0x1F, Seconds: octet(b, 2),
	}, nil
}
