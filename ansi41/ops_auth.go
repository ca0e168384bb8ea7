package ansi41

// AuthenticationRequest asks the AC to authenticate a mobile.
type AuthenticationRequest struct {
	ESN                  ESN
	MIN                  MIN
	MSCID                MSCID // serving
	SystemAccessType     SystemAccessType
	SystemCapabilities   SystemCapabilities
	AuthenticationData   Optional[uint32]               // 24 bits
	AUTHR                uint32                         // AuthenticationResponse, 18 bits, 0 if there is none
	ConfidentialityModes Optional[ConfidentialityModes] // actual
	Digits               Optional[Digits]               // dialed
	RAND                 Optional[uint32]               // RandomVariable
}

// Operation implements Message.
func (*AuthenticationRequest) Operation() Operation { return OpAuthenticationRequest }

func (m *AuthenticationRequest) walk(s *set) {
	pESN.mandatory(s, &m.ESN)
	pMIN.mandatory(s, &m.MIN)
	pMSCID.mandatory(s, &m.MSCID)
	pAccessType.mandatory(s, &m.SystemAccessType)
	pCapabilities.mandatory(s, &m.SystemCapabilities)
	pAuthData.optional(s, &m.AuthenticationData)
	pAUTHR.always(s, &m.AUTHR)
	pConfidentiality.optional(s, &m.ConfidentialityModes)
	pDialed.optional(s, &m.Digits)
	pRAND.optional(s, &m.RAND)
}

// AuthenticationRequestResult allows or denies access, or orders a unique
// challenge.
type AuthenticationRequestResult struct {
	AUTHU      Optional[uint32] // AuthenticationResponseUniqueChallenge, 18 bits
	DenyAccess Optional[DenyAccess]
	RANDU      Optional[uint32] // RandomVariableUniqueChallenge, 24 bits
	SMEKey     Optional[SMEKey]
}

// Operation implements Message.
func (*AuthenticationRequestResult) Operation() Operation { return OpAuthenticationRequest }

func (m *AuthenticationRequestResult) walk(s *set) {
	pAUTHU.optional(s, &m.AUTHU)
	pDenyAccess.optional(s, &m.DenyAccess)
	pRANDU.optional(s, &m.RANDU)
	pSMEKey.optional(s, &m.SMEKey)
}

// AuthenticationDirectiveForward passes a unique challenge toward the serving MSC.
type AuthenticationDirectiveForward struct {
	Circuit InterMSCCircuitID
	MIN     MIN
	AUTHU   Optional[uint32] // AuthenticationResponseUniqueChallenge, 18 bits
	RANDU   Optional[uint32] // RandomVariableUniqueChallenge, 24 bits
}

// Operation implements Message.
func (*AuthenticationDirectiveForward) Operation() Operation { return OpAuthenticationDirectiveForward }

func (m *AuthenticationDirectiveForward) walk(s *set) {
	pCircuit.mandatory(s, &m.Circuit)
	pMIN.mandatory(s, &m.MIN)
	pAUTHU.optional(s, &m.AUTHU)
	pRANDU.optional(s, &m.RANDU)
}

// AuthenticationDirectiveForwardResult gives the outcome.
type AuthenticationDirectiveForwardResult struct {
	UniqueChallengeReport Optional[UniqueChallengeReport]
}

// Operation implements Message.
func (*AuthenticationDirectiveForwardResult) Operation() Operation {
	return OpAuthenticationDirectiveForward
}

func (m *AuthenticationDirectiveForwardResult) walk(s *set) {
	pChallengeReport.optional(s, &m.UniqueChallengeReport)
}

// AuthenticationStatusReport gives the AC the outcome of a unique challenge.
type AuthenticationStatusReport struct {
	ESN                   ESN
	MIN                   MIN
	SystemCapabilities    SystemCapabilities
	MSCID                 Optional[MSCID] // serving
	UniqueChallengeReport Optional[UniqueChallengeReport]
}

// Operation implements Message.
func (*AuthenticationStatusReport) Operation() Operation { return OpAuthenticationStatusReport }

func (m *AuthenticationStatusReport) walk(s *set) {
	pESN.mandatory(s, &m.ESN)
	pMIN.mandatory(s, &m.MIN)
	pCapabilities.mandatory(s, &m.SystemCapabilities)
	pMSCID.optional(s, &m.MSCID)
	pChallengeReport.optional(s, &m.UniqueChallengeReport)
}

// AuthenticationStatusReportResult allows or denies access.
type AuthenticationStatusReportResult struct {
	DenyAccess Optional[DenyAccess]
}

// Operation implements Message.
func (*AuthenticationStatusReportResult) Operation() Operation { return OpAuthenticationStatusReport }

func (m *AuthenticationStatusReportResult) walk(s *set) {
	pDenyAccess.optional(s, &m.DenyAccess)
}
