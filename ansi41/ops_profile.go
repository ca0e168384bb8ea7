package ansi41

// Profile is the part of a subscriber's service profile that call handling uses.
type Profile struct {
	AuthenticationCapability Optional[AuthenticationCapability]
	CallingFeaturesIndicator Optional[CallingFeaturesIndicator]
	MDN                      Optional[Digits]
	PACAIndicator            Optional[PACAIndicator]
	RoutingDigits            Optional[Digits]
	TerminationTriggers      Optional[TerminationTriggers]
}

func (p *Profile) walk(s *set) {
	pAuthCapability.optional(s, &p.AuthenticationCapability)
	pFeatures.optional(s, &p.CallingFeaturesIndicator)
	pMDN.optional(s, &p.MDN)
	pPACA.optional(s, &p.PACAIndicator)
	pRoutingDigits.optional(s, &p.RoutingDigits)
	pTriggers.optional(s, &p.TerminationTriggers)
}

// RegistrationNotification tells the HLR where a mobile is.
type RegistrationNotification struct {
	ESN                          ESN
	MIN                          MIN
	MSCID                        MSCID // serving
	QualificationInformationCode QualificationInformationCode
	SystemMyTypeCode             uint8 // the sender's vendor; 0 is none
	PCSSN                        Optional[PCSSN]
	SystemAccessType             Optional[SystemAccessType]
	SystemCapabilities           Optional[SystemCapabilities]
	TransactionCapability        Optional[TransactionCapability]
}

// Operation implements Message.
func (*RegistrationNotification) Operation() Operation { return OpRegistrationNotification }

func (m *RegistrationNotification) walk(s *set) {
	pESN.mandatory(s, &m.ESN)
	pMIN.mandatory(s, &m.MIN)
	pMSCID.mandatory(s, &m.MSCID)
	pQualification.mandatory(s, &m.QualificationInformationCode)
	pVendor.mandatory(s, &m.SystemMyTypeCode)
	pPCSSN.optional(s, &m.PCSSN)
	pAccessType.optional(s, &m.SystemAccessType)
	pCapabilities.optional(s, &m.SystemCapabilities)
	pTransactionAbility.optional(s, &m.TransactionCapability)
}

// RegistrationNotificationResult carries the profile, or a denial.
type RegistrationNotificationResult struct {
	SystemMyTypeCode    uint8 // the sender's vendor; 0 is none
	AuthorizationDenied Optional[AuthorizationDenied]
	AuthorizationPeriod Optional[AuthorizationPeriod]
	MSCID               Optional[MSCID] // of the HLR
	Profile             Profile
}

// Operation implements Message.
func (*RegistrationNotificationResult) Operation() Operation { return OpRegistrationNotification }

func (m *RegistrationNotificationResult) walk(s *set) {
	pVendor.mandatory(s, &m.SystemMyTypeCode)
	pAuthorizationDenied.optional(s, &m.AuthorizationDenied)
	pAuthorizationPeriod.optional(s, &m.AuthorizationPeriod)
	pMSCID.optional(s, &m.MSCID)
	m.Profile.walk(s)
}

// RegistrationCancellation tells a serving system that a mobile has left it.
type RegistrationCancellation struct {
	ESN ESN
	MIN MIN
}

// Operation implements Message.
func (*RegistrationCancellation) Operation() Operation { return OpRegistrationCancellation }

func (m *RegistrationCancellation) walk(s *set) {
	pESN.mandatory(s, &m.ESN)
	pMIN.mandatory(s, &m.MIN)
}

// RegistrationCancellationResult acknowledges it.
type RegistrationCancellationResult struct{}

// Operation implements Message.
func (*RegistrationCancellationResult) Operation() Operation { return OpRegistrationCancellation }

func (*RegistrationCancellationResult) walk(*set) {}

// QualificationRequest asks the HLR for a mobile's validation or profile.
type QualificationRequest struct {
	ESN                          ESN
	MIN                          MIN
	QualificationInformationCode QualificationInformationCode
	SystemMyTypeCode             uint8 // the sender's vendor; 0 is none
	MSCID                        Optional[MSCID]
	SystemAccessType             Optional[SystemAccessType]
	TransactionCapability        Optional[TransactionCapability]
}

// Operation implements Message.
func (*QualificationRequest) Operation() Operation { return OpQualificationRequest }

func (m *QualificationRequest) walk(s *set) {
	pESN.mandatory(s, &m.ESN)
	pMIN.mandatory(s, &m.MIN)
	pQualification.mandatory(s, &m.QualificationInformationCode)
	pVendor.mandatory(s, &m.SystemMyTypeCode)
	pMSCID.optional(s, &m.MSCID)
	pAccessType.optional(s, &m.SystemAccessType)
	pTransactionAbility.optional(s, &m.TransactionCapability)
}

// QualificationRequestResult carries the profile, or a denial.
type QualificationRequestResult struct {
	SystemMyTypeCode    uint8 // the sender's vendor; 0 is none
	AuthorizationDenied Optional[AuthorizationDenied]
	AuthorizationPeriod Optional[AuthorizationPeriod]
	MSCID               Optional[MSCID] // of the HLR
	Profile             Profile
}

// Operation implements Message.
func (*QualificationRequestResult) Operation() Operation { return OpQualificationRequest }

func (m *QualificationRequestResult) walk(s *set) {
	pVendor.mandatory(s, &m.SystemMyTypeCode)
	pAuthorizationDenied.optional(s, &m.AuthorizationDenied)
	pAuthorizationPeriod.optional(s, &m.AuthorizationPeriod)
	pMSCID.optional(s, &m.MSCID)
	m.Profile.walk(s)
}

// QualificationDirective gives a serving system a changed profile.
type QualificationDirective struct {
	ESN                          ESN
	MIN                          MIN
	QualificationInformationCode QualificationInformationCode
	SystemMyTypeCode             uint8 // the sender's vendor; 0 is none
	AuthorizationDenied          Optional[AuthorizationDenied]
	AuthorizationPeriod          Optional[AuthorizationPeriod]
	Profile                      Profile
}

// Operation implements Message.
func (*QualificationDirective) Operation() Operation { return OpQualificationDirective }

func (m *QualificationDirective) walk(s *set) {
	pESN.mandatory(s, &m.ESN)
	pMIN.mandatory(s, &m.MIN)
	pQualification.mandatory(s, &m.QualificationInformationCode)
	pVendor.mandatory(s, &m.SystemMyTypeCode)
	pAuthorizationDenied.optional(s, &m.AuthorizationDenied)
	pAuthorizationPeriod.optional(s, &m.AuthorizationPeriod)
	m.Profile.walk(s)
}

// QualificationDirectiveResult acknowledges it.
type QualificationDirectiveResult struct{}

// Operation implements Message.
func (*QualificationDirectiveResult) Operation() Operation { return OpQualificationDirective }

func (*QualificationDirectiveResult) walk(*set) {}
