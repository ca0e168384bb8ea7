package ansi41

// LocationRequest asks the HLR how to treat a call to a mobile.
type LocationRequest struct {
	BillingID             BillingID
	Digits                Digits // dialed
	MSCID                 MSCID  // originating
	SystemMyTypeCode      uint8  // the sender's vendor; 0 is none
	CallingNumber         Optional[Digits]
	PCSSN                 Optional[PCSSN]
	RedirectingNumber     Optional[Digits]
	TransactionCapability Optional[TransactionCapability]
}

// Operation implements Message.
func (*LocationRequest) Operation() Operation { return OpLocationRequest }

func (m *LocationRequest) walk(s *set) {
	pBillingID.mandatory(s, &m.BillingID)
	pDialed.mandatory(s, &m.Digits)
	pMSCID.mandatory(s, &m.MSCID)
	pVendor.mandatory(s, &m.SystemMyTypeCode)
	pCallingDigits.optional(s, &m.CallingNumber)
	pPCSSN.optional(s, &m.PCSSN)
	pRedirectingDigits.optional(s, &m.RedirectingNumber)
	pTransactionAbility.optional(s, &m.TransactionCapability)
}

// LocationRequestResult routes or refuses the call.
type LocationRequestResult struct {
	ESN                     ESN
	MIN                     MIN
	MSCID                   MSCID // serving
	AccessDeniedReason      Optional[AccessDeniedReason]
	AnnouncementList        Optional[AnnouncementList]
	CallingNumberString     Optional[Digits]
	Destination             Optional[Digits] // a TLDN or a forward-to number
	DisplayText             Optional[Name]
	RedirectionIndicator    Optional[RedirectionIndicator]
	GroupInformation        Optional[uint32]
	MDN                     Optional[Digits]
	NoAnswerTime            Optional[uint8] // seconds
	OneTimeFeatureIndicator Optional[OneTimeFeatureIndicator]
	PCSSN                   Optional[PCSSN]
	RedirectingNumber       Optional[Digits]
	RoutingDigits           Optional[Digits]
	TerminationTriggers     Optional[TerminationTriggers]
}

// Operation implements Message.
func (*LocationRequestResult) Operation() Operation { return OpLocationRequest }

func (m *LocationRequestResult) walk(s *set) {
	pESN.mandatory(s, &m.ESN)
	pMIN.mandatory(s, &m.MIN)
	pMSCID.mandatory(s, &m.MSCID)
	pAccessDenied.optional(s, &m.AccessDeniedReason)
	pAnnouncements.optional(s, &m.AnnouncementList)
	pCallingString.optional(s, &m.CallingNumberString)
	pDestination.optional(s, &m.Destination)
	pDisplayText.optional(s, &m.DisplayText)
	pRedirectionIndicator.optional(s, &m.RedirectionIndicator)
	pGroup.optional(s, &m.GroupInformation)
	pMDN.optional(s, &m.MDN)
	pNoAnswerTime.optional(s, &m.NoAnswerTime)
	pOneTimeFeatures.optional(s, &m.OneTimeFeatureIndicator)
	pPCSSN.optional(s, &m.PCSSN)
	pRedirectingDigits.optional(s, &m.RedirectingNumber)
	pRoutingDigits.optional(s, &m.RoutingDigits)
	pTriggers.optional(s, &m.TerminationTriggers)
}

// RoutingRequest asks a serving system for a temporary number that reaches a
// mobile.
type RoutingRequest struct {
	BillingID               BillingID
	ESN                     ESN
	MIN                     MIN
	MSCID                   MSCID // originating
	SystemMyTypeCode        uint8 // the sender's vendor; 0 is none
	AlertCode               Optional[AlertCode]
	CallingPartyName        Optional[Name]
	CallingNumber           Optional[Digits]
	CallingNumberString     Optional[Digits]
	DestinationDigits       Optional[Digits]
	DisplayText             Optional[Name]
	LegInformation          Optional[uint32]
	MDN                     Optional[Digits]
	NoAnswerTime            Optional[uint8] // seconds
	OneTimeFeatureIndicator Optional[OneTimeFeatureIndicator]
	PCSSN                   Optional[PCSSN] // of the originating MSC
	RedirectingNumber       Optional[Digits]
	RedirectingNumberString Optional[Digits]
	TerminationTriggers     Optional[TerminationTriggers]
}

// Operation implements Message.
func (*RoutingRequest) Operation() Operation { return OpRoutingRequest }

func (m *RoutingRequest) walk(s *set) {
	pBillingID.mandatory(s, &m.BillingID)
	pESN.mandatory(s, &m.ESN)
	pMIN.mandatory(s, &m.MIN)
	pMSCID.mandatory(s, &m.MSCID)
	pVendor.mandatory(s, &m.SystemMyTypeCode)
	pAlertCode.optional(s, &m.AlertCode)
	pCallingName.optional(s, &m.CallingPartyName)
	pCallingDigits.optional(s, &m.CallingNumber)
	pCallingString.optional(s, &m.CallingNumberString)
	pDestinationDigits.optional(s, &m.DestinationDigits)
	pDisplayText.optional(s, &m.DisplayText)
	pLeg.optional(s, &m.LegInformation)
	pMDN.optional(s, &m.MDN)
	pNoAnswerTime.optional(s, &m.NoAnswerTime)
	pOneTimeFeatures.optional(s, &m.OneTimeFeatureIndicator)
	pPCSSN.optional(s, &m.PCSSN)
	pRedirectingDigits.optional(s, &m.RedirectingNumber)
	pRedirectingString.optional(s, &m.RedirectingNumberString)
	pTriggers.optional(s, &m.TerminationTriggers)
}

// RoutingRequestResult gives the number, or the reason that there is none.
type RoutingRequestResult struct {
	MSCID              MSCID // serving
	AccessDeniedReason Optional[AccessDeniedReason]
	BillingID          Optional[BillingID] // of the anchor
	Destination        Optional[Digits]    // the TLDN
	PCSSN              Optional[PCSSN]
}

// Operation implements Message.
func (*RoutingRequestResult) Operation() Operation { return OpRoutingRequest }

func (m *RoutingRequestResult) walk(s *set) {
	pMSCID.mandatory(s, &m.MSCID)
	pAccessDenied.optional(s, &m.AccessDeniedReason)
	pBillingID.optional(s, &m.BillingID)
	pDestination.optional(s, &m.Destination)
	pPCSSN.optional(s, &m.PCSSN)
}

// RedirectionRequest asks the originating MSC to redirect a call.
type RedirectionRequest struct {
	BillingID         BillingID
	ESN               ESN
	MIN               MIN
	RedirectionReason RedirectionReason
	LegInformation    Optional[uint32]
}

// Operation implements Message.
func (*RedirectionRequest) Operation() Operation { return OpRedirectionRequest }

func (m *RedirectionRequest) walk(s *set) {
	pBillingID.mandatory(s, &m.BillingID)
	pESN.mandatory(s, &m.ESN)
	pMIN.mandatory(s, &m.MIN)
	pRedirectionReason.mandatory(s, &m.RedirectionReason)
	pLeg.optional(s, &m.LegInformation)
}

// RedirectionRequestResult acknowledges it.
type RedirectionRequestResult struct{}

// Operation implements Message.
func (*RedirectionRequestResult) Operation() Operation { return OpRedirectionRequest }

func (*RedirectionRequestResult) walk(*set) {}

// TransferToNumberRequest asks the HLR for a forward-to number.
type TransferToNumberRequest struct {
	ESN                   ESN
	MIN                   MIN
	RedirectionReason     RedirectionReason
	SystemMyTypeCode      uint8 // the sender's vendor; 0 is none
	BillingID             Optional[BillingID]
	CallingNumber         Optional[Digits]
	GroupInformation      Optional[uint32]
	LegInformation        Optional[uint32]
	MSCID                 Optional[MSCID] // originating
	TransactionCapability Optional[TransactionCapability]
}

// Operation implements Message.
func (*TransferToNumberRequest) Operation() Operation { return OpTransferToNumberRequest }

func (m *TransferToNumberRequest) walk(s *set) {
	pESN.mandatory(s, &m.ESN)
	pMIN.mandatory(s, &m.MIN)
	pRedirectionReason.mandatory(s, &m.RedirectionReason)
	pVendor.mandatory(s, &m.SystemMyTypeCode)
	pBillingID.optional(s, &m.BillingID)
	pCallingDigits.optional(s, &m.CallingNumber)
	pGroup.optional(s, &m.GroupInformation)
	pLeg.optional(s, &m.LegInformation)
	pMSCID.optional(s, &m.MSCID)
	pTransactionAbility.optional(s, &m.TransactionCapability)
}

// TransferToNumberRequestResult gives the number, or the reason that there is
// none.
type TransferToNumberRequestResult struct {
	Destination          Digits // with no digits if access is denied
	AccessDeniedReason   Optional[AccessDeniedReason]
	AnnouncementList     Optional[AnnouncementList]
	RedirectionIndicator Optional[RedirectionIndicator]
	NoAnswerTime         Optional[uint8] // seconds
	RedirectingNumber    Optional[Digits]
	TerminationTriggers  Optional[TerminationTriggers]
}

// Operation implements Message.
func (*TransferToNumberRequestResult) Operation() Operation { return OpTransferToNumberRequest }

func (m *TransferToNumberRequestResult) walk(s *set) {
	pDestination.mandatory(s, &m.Destination)
	pAccessDenied.optional(s, &m.AccessDeniedReason)
	pAnnouncements.optional(s, &m.AnnouncementList)
	pRedirectionIndicator.optional(s, &m.RedirectionIndicator)
	pNoAnswerTime.optional(s, &m.NoAnswerTime)
	pRedirectingDigits.optional(s, &m.RedirectingNumber)
	pTriggers.optional(s, &m.TerminationTriggers)
}

// RemoteUserInteractionDirective has an MSC prompt a caller and collect digits.
type RemoteUserInteractionDirective struct {
	AnnouncementList       AnnouncementList
	DigitCollectionControl DigitCollectionControl
}

// Operation implements Message.
func (*RemoteUserInteractionDirective) Operation() Operation { return OpRemoteUserInteractionDirective }

func (m *RemoteUserInteractionDirective) walk(s *set) {
	pAnnouncements.mandatory(s, &m.AnnouncementList)
	pDigitCollection.mandatory(s, &m.DigitCollectionControl)
}

// RemoteUserInteractionDirectiveResult carries the digits.
type RemoteUserInteractionDirectiveResult struct {
	Digits Optional[Digits]
}

// Operation implements Message.
func (*RemoteUserInteractionDirectiveResult) Operation() Operation {
	return OpRemoteUserInteractionDirective
}

func (m *RemoteUserInteractionDirectiveResult) walk(s *set) {
	pDialed.optional(s, &m.Digits)
}
