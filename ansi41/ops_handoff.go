package ansi41

// FacilitiesDirective asks a target MSC to take a call over a new trunk.
type FacilitiesDirective struct {
	Revision             Revision
	BillingID            BillingID
	ESN                  ESN
	Circuit              InterMSCCircuitID
	InterSwitchCount     uint8
	MIN                  MIN
	Radio                Radio
	ConfidentialityModes Optional[ConfidentialityModes] // desired
	HandoffState         Optional[HandoffState]
	SMEKey               Optional[SMEKey]
}

// Operation implements Message.
func (m *FacilitiesDirective) Operation() Operation {
	return m.Revision.choose(OpFacilitiesDirective, OpFacilitiesDirective2)
}

func (m *FacilitiesDirective) walk(s *set) {
	pBillingID.mandatory(s, &m.BillingID)
	pESN.mandatory(s, &m.ESN)
	pCircuit.mandatory(s, &m.Circuit)
	pSwitchCount.mandatory(s, &m.InterSwitchCount)
	pMIN.mandatory(s, &m.MIN)
	m.Radio.walk(s, m.Revision, OpFacilitiesDirective)
	pConfidentiality.optional(s, &m.ConfidentialityModes)
	pHandoffState.optional(s, &m.HandoffState)
	pSMEKey.optional(s, &m.SMEKey)
}

// FacilitiesDirectiveResult describes the reserved channel.
type FacilitiesDirectiveResult struct {
	Revision             Revision
	Channel              TargetChannel
	ConfidentialityModes Optional[ConfidentialityModes] // actual
}

// Operation implements Message.
func (m *FacilitiesDirectiveResult) Operation() Operation {
	return m.Revision.choose(OpFacilitiesDirective, OpFacilitiesDirective2)
}

func (m *FacilitiesDirectiveResult) walk(s *set) {
	m.Channel.walk(s, m.Revision, false)
	pConfidentiality.optional(s, &m.ConfidentialityModes)
}

// HandoffBack asks the previous MSC of a chain to take a call back.
type HandoffBack struct {
	Revision             Revision
	BillingID            BillingID
	Circuit              InterMSCCircuitID
	MIN                  MIN
	Radio                Radio
	ConfidentialityModes Optional[ConfidentialityModes] // desired
	HandoffState         Optional[HandoffState]
	SMEKey               Optional[SMEKey]
}

// Operation implements Message.
func (m *HandoffBack) Operation() Operation {
	return m.Revision.choose(OpHandoffBack, OpHandoffBack2)
}

func (m *HandoffBack) walk(s *set) {
	pBillingID.mandatoryIf(m.Revision == Revision2, s, &m.BillingID)
	pCircuit.mandatory(s, &m.Circuit)
	pMIN.mandatory(s, &m.MIN)
	m.Radio.walk(s, m.Revision, OpHandoffBack)
	pConfidentiality.optional(s, &m.ConfidentialityModes)
	pHandoffState.optional(s, &m.HandoffState)
	pSMEKey.optional(s, &m.SMEKey)
}

// HandoffBackResult describes the reserved channel.
type HandoffBackResult struct {
	Revision             Revision
	Channel              TargetChannel
	ConfidentialityModes Optional[ConfidentialityModes] // actual
}

// Operation implements Message.
func (m *HandoffBackResult) Operation() Operation {
	return m.Revision.choose(OpHandoffBack, OpHandoffBack2)
}

func (m *HandoffBackResult) walk(s *set) {
	m.Channel.walk(s, m.Revision, false)
	pConfidentiality.optional(s, &m.ConfidentialityModes)
}

// HandoffToThird asks an MSC nearer the anchor to hand a call to a third, and so
// shorten the path.
type HandoffToThird struct {
	Revision             Revision
	BillingID            BillingID
	ESN                  ESN
	Circuit              InterMSCCircuitID
	InterSwitchCount     uint8
	MIN                  MIN
	MSCID                MSCID // target
	Radio                Radio
	ConfidentialityModes Optional[ConfidentialityModes] // desired
	HandoffState         Optional[HandoffState]         // not sent in Revision2, which does not define it
	SMEKey               Optional[SMEKey]
}

// Operation implements Message.
func (m *HandoffToThird) Operation() Operation {
	return m.Revision.choose(OpHandoffToThird, OpHandoffToThird2)
}

func (m *HandoffToThird) walk(s *set) {
	pBillingID.mandatoryIf(m.Revision == Revision2, s, &m.BillingID)
	pESN.mandatoryIf(m.Revision == Revision2, s, &m.ESN)
	pCircuit.mandatoryIf(m.Revision == Revision2, s, &m.Circuit)
	pSwitchCount.mandatory(s, &m.InterSwitchCount)
	pMIN.mandatory(s, &m.MIN)
	pMSCID.mandatory(s, &m.MSCID)
	m.Radio.walk(s, m.Revision, OpHandoffToThird)
	pConfidentiality.optional(s, &m.ConfidentialityModes)
	if m.Revision == Revision1 || s.reading {
		pHandoffState.optional(s, &m.HandoffState)
	}
	pSMEKey.optional(s, &m.SMEKey)
}

// HandoffToThirdResult describes the reserved channel.
type HandoffToThirdResult struct {
	Revision             Revision
	Channel              TargetChannel
	ConfidentialityModes Optional[ConfidentialityModes] // actual
}

// Operation implements Message.
func (m *HandoffToThirdResult) Operation() Operation {
	return m.Revision.choose(OpHandoffToThird, OpHandoffToThird2)
}

func (m *HandoffToThirdResult) walk(s *set) {
	m.Channel.walk(s, m.Revision, true)
	pConfidentiality.optional(s, &m.ConfidentialityModes)
}

// MobileOnChannel reports that the mobile has arrived at the target. It has no
// result.
type MobileOnChannel struct{}

// Operation implements Message.
func (*MobileOnChannel) Operation() Operation { return OpMobileOnChannel }

func (*MobileOnChannel) walk(*set) {}

// FacilitiesRelease releases a handoff trunk.
type FacilitiesRelease struct {
	Circuit       InterMSCCircuitID
	ReleaseReason ReleaseReason
	BillingID     Optional[BillingID]
	MIN           Optional[MIN]
}

// Operation implements Message.
func (*FacilitiesRelease) Operation() Operation { return OpFacilitiesRelease }

func (m *FacilitiesRelease) walk(s *set) {
	pCircuit.mandatory(s, &m.Circuit)
	pReleaseReason.mandatory(s, &m.ReleaseReason)
	pBillingID.optional(s, &m.BillingID)
	pMIN.optional(s, &m.MIN)
}

// FacilitiesReleaseResult confirms the release.
type FacilitiesReleaseResult struct {
	BillingID Optional[BillingID]
}

// Operation implements Message.
func (*FacilitiesReleaseResult) Operation() Operation { return OpFacilitiesRelease }

func (m *FacilitiesReleaseResult) walk(s *set) {
	pBillingID.optional(s, &m.BillingID)
}

// ResetCircuit returns a handoff trunk to idle, whatever its state.
type ResetCircuit struct {
	Circuit InterMSCCircuitID
}

// Operation implements Message.
func (*ResetCircuit) Operation() Operation { return OpResetCircuit }

func (m *ResetCircuit) walk(s *set) {
	pCircuit.mandatory(s, &m.Circuit)
}

// ResetCircuitResult gives the trunk's state.
type ResetCircuitResult struct {
	TrunkStatus TrunkStatus
}

// Operation implements Message.
func (*ResetCircuitResult) Operation() Operation { return OpResetCircuit }

func (m *ResetCircuitResult) walk(s *set) {
	pTrunkStatus.mandatory(s, &m.TrunkStatus)
}
