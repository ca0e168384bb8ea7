package ansi41

// FlashRequest passes a flash from the serving MSC toward the anchor (table 37 of
// the Answer Hold standard).
type FlashRequest struct {
	Digits               Digits // dialed, and often none
	Circuit              InterMSCCircuitID
	MIN                  MIN
	ConfidentialityModes Optional[ConfidentialityModes] // actual
	ESN                  Optional[ESN]
	FeatureIndicator     Optional[CDMAFeatureIndicator]
}

// Operation implements Message.
func (*FlashRequest) Operation() Operation { return OpFlashRequest }

func (m *FlashRequest) walk(s *set) {
	pDialed.mandatory(s, &m.Digits)
	pCircuit.mandatory(s, &m.Circuit)
	pMIN.mandatory(s, &m.MIN)
	pConfidentiality.optional(s, &m.ConfidentialityModes)
	pESN.optional(s, &m.ESN)
	indicator := pFeatureIndicator
	indicator.tag = s.featureTag
	indicator.optional(s, &m.FeatureIndicator)
}

// FlashRequestResult acknowledges it.
type FlashRequestResult struct{}

// Operation implements Message.
func (*FlashRequestResult) Operation() Operation { return OpFlashRequest }

func (*FlashRequestResult) walk(*set) {}

// InterSystemAnswer tells the other end of a handoff trunk that the call is
// answered.
type InterSystemAnswer struct {
	Circuit InterMSCCircuitID
	MIN     MIN
	ESN     Optional[ESN]
}

// Operation implements Message.
func (*InterSystemAnswer) Operation() Operation { return OpInterSystemAnswer }

func (m *InterSystemAnswer) walk(s *set) {
	pCircuit.mandatory(s, &m.Circuit)
	pMIN.mandatory(s, &m.MIN)
	pESN.optional(s, &m.ESN)
}

// InterSystemAnswerResult acknowledges it.
type InterSystemAnswerResult struct{}

// Operation implements Message.
func (*InterSystemAnswerResult) Operation() Operation { return OpInterSystemAnswer }

func (*InterSystemAnswerResult) walk(*set) {}

// InformationForward passes a notification from the anchor toward the serving MSC.
type InformationForward struct {
	Circuit                 InterMSCCircuitID
	MIN                     MIN
	AlertCode               Optional[AlertCode]
	AnnouncementList        Optional[AnnouncementList]
	CallingNumberString     Optional[Digits]
	DisplayText             Optional[Name] // the calling name
	ESN                     Optional[ESN]
	RedirectingNumberString Optional[Digits]
}

// Operation implements Message.
func (*InformationForward) Operation() Operation { return OpInformationForward }

func (m *InformationForward) walk(s *set) {
	pCircuit.mandatory(s, &m.Circuit)
	pMIN.mandatory(s, &m.MIN)
	pAlertCode.optional(s, &m.AlertCode)
	pAnnouncements.optional(s, &m.AnnouncementList)
	pCallingString.optional(s, &m.CallingNumberString)
	pDisplayText.optional(s, &m.DisplayText)
	pESN.optional(s, &m.ESN)
	pRedirectingString.optional(s, &m.RedirectingNumberString)
}

// InformationForwardResult acknowledges it.
type InformationForwardResult struct{}

// Operation implements Message.
func (*InformationForwardResult) Operation() Operation { return OpInformationForward }

func (*InformationForwardResult) walk(*set) {}

// InformationBackward tells the anchor which MSC now serves a call. The standard
// names the operation; these parameters are ours, as no public source lists any.
type InformationBackward struct {
	Circuit InterMSCCircuitID
	MSCID   MSCID // serving
}

// Operation implements Message.
func (*InformationBackward) Operation() Operation { return OpInformationBackward }

func (m *InformationBackward) walk(s *set) {
	pCircuit.mandatory(s, &m.Circuit)
	pMSCID.mandatory(s, &m.MSCID)
}

// InformationBackwardResult acknowledges it.
type InformationBackwardResult struct{}

// Operation implements Message.
func (*InformationBackwardResult) Operation() Operation { return OpInformationBackward }

func (*InformationBackwardResult) walk(*set) {}

// FeatureRequest asks the HLR to act on a feature code.
type FeatureRequest struct {
	Digits                Digits // dialed
	ESN                   ESN
	MIN                   MIN
	BillingID             Optional[BillingID]
	MSCID                 Optional[MSCID] // serving
	TransactionCapability Optional[TransactionCapability]
}

// Operation implements Message.
func (*FeatureRequest) Operation() Operation { return OpFeatureRequest }

func (m *FeatureRequest) walk(s *set) {
	pDialed.mandatory(s, &m.Digits)
	pESN.mandatory(s, &m.ESN)
	pMIN.mandatory(s, &m.MIN)
	pBillingID.optional(s, &m.BillingID)
	pMSCID.optional(s, &m.MSCID)
	pTransactionAbility.optional(s, &m.TransactionCapability)
}

// FeatureRequestResult grants or refuses the feature.
type FeatureRequestResult struct {
	FeatureResult              FeatureResult
	AccessDeniedReason         Optional[AccessDeniedReason]
	AnnouncementList           Optional[AnnouncementList]
	ConferenceCallingIndicator Optional[uint8]  // the most conferees allowed
	Digits                     Optional[Digits] // dialed
}

// Operation implements Message.
func (*FeatureRequestResult) Operation() Operation { return OpFeatureRequest }

func (m *FeatureRequestResult) walk(s *set) {
	pFeatureResult.mandatory(s, &m.FeatureResult)
	pAccessDenied.optional(s, &m.AccessDeniedReason)
	pAnnouncements.optional(s, &m.AnnouncementList)
	pConferees.optional(s, &m.ConferenceCallingIndicator)
	pDialed.optional(s, &m.Digits)
}

// InterSystemPage2 asks a neighbouring MSC to page a mobile.
type InterSystemPage2 struct {
	BillingID               BillingID
	ESN                     ESN
	MIN                     MIN
	AlertCode               Optional[AlertCode]
	CallingNumberString     Optional[Digits]
	DisplayText             Optional[Name] // the calling name
	MDN                     Optional[Digits]
	RedirectingNumberString Optional[Digits]
}

// Operation implements Message.
func (*InterSystemPage2) Operation() Operation { return OpInterSystemPage2 }

func (m *InterSystemPage2) walk(s *set) {
	pBillingID.mandatory(s, &m.BillingID)
	pESN.mandatory(s, &m.ESN)
	pMIN.mandatory(s, &m.MIN)
	pAlertCode.optional(s, &m.AlertCode)
	pCallingString.optional(s, &m.CallingNumberString)
	pDisplayText.optional(s, &m.DisplayText)
	pMDN.optional(s, &m.MDN)
	pRedirectingString.optional(s, &m.RedirectingNumberString)
}

// InterSystemPage2Result has no AccessDeniedReason if the mobile responded.
type InterSystemPage2Result struct {
	AccessDeniedReason Optional[AccessDeniedReason]
}

// Operation implements Message.
func (*InterSystemPage2Result) Operation() Operation { return OpInterSystemPage2 }

func (m *InterSystemPage2Result) walk(s *set) {
	pAccessDenied.optional(s, &m.AccessDeniedReason)
	if !s.reading {
		// Wireshark reports an error without these three. A switch ignores the first two.
		s.buf = pAUTHBS.append(s.buf, 0)
		s.buf = pRANDBS.append(s.buf, 0)
		s.buf = pAccessType.append(s.buf, m.accessType())
	}
}

func (m *InterSystemPage2Result) accessType() SystemAccessType {
	if m.AccessDeniedReason.Present {
		return SystemAccessNone
	}
	return SystemAccessPageResponse
}

// InterSystemSetup sets a call up over a trunk to the MSC that paged the mobile.
type InterSystemSetup struct {
	BillingID               BillingID
	ESN                     ESN
	Circuit                 InterMSCCircuitID
	MIN                     MIN
	AlertCode               Optional[AlertCode]
	CallingNumberString     Optional[Digits]
	DisplayText             Optional[Name] // the calling name
	RedirectingNumberString Optional[Digits]
	SMEKey                  Optional[SMEKey]
}

// Operation implements Message.
func (*InterSystemSetup) Operation() Operation { return OpInterSystemSetup }

func (m *InterSystemSetup) walk(s *set) {
	pBillingID.mandatory(s, &m.BillingID)
	pESN.mandatory(s, &m.ESN)
	pCircuit.mandatory(s, &m.Circuit)
	pMIN.mandatory(s, &m.MIN)
	pAlertCode.optional(s, &m.AlertCode)
	pCallingString.optional(s, &m.CallingNumberString)
	pDisplayText.optional(s, &m.DisplayText)
	pRedirectingString.optional(s, &m.RedirectingNumberString)
	pSMEKey.optional(s, &m.SMEKey)
}

// InterSystemSetupResult says whether the mobile is on its channel.
type InterSystemSetupResult struct {
	SetupResult Optional[SetupResult]
}

// Operation implements Message.
func (*InterSystemSetupResult) Operation() Operation { return OpInterSystemSetup }

func (m *InterSystemSetupResult) walk(s *set) {
	pSetupResult.optional(s, &m.SetupResult)
}
