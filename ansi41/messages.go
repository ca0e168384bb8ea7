package ansi41

// NewInvoke returns an empty invoke of an operation, or nil if it has no type here.
func NewInvoke(op Operation) Message {
	switch op {
	case OpRegistrationNotification:
		return &RegistrationNotification{}
	case OpRegistrationCancellation:
		return &RegistrationCancellation{}
	case OpQualificationRequest:
		return &QualificationRequest{}
	case OpQualificationDirective:
		return &QualificationDirective{}
	case OpLocationRequest:
		return &LocationRequest{}
	case OpRoutingRequest:
		return &RoutingRequest{}
	case OpRedirectionRequest:
		return &RedirectionRequest{}
	case OpTransferToNumberRequest:
		return &TransferToNumberRequest{}
	case OpRemoteUserInteractionDirective:
		return &RemoteUserInteractionDirective{}
	case OpFacilitiesDirective:
		return &FacilitiesDirective{}
	case OpFacilitiesDirective2:
		return &FacilitiesDirective{Revision: Revision2}
	case OpHandoffBack:
		return &HandoffBack{}
	case OpHandoffBack2:
		return &HandoffBack{Revision: Revision2}
	case OpHandoffToThird:
		return &HandoffToThird{}
	case OpHandoffToThird2:
		return &HandoffToThird{Revision: Revision2}
	case OpMobileOnChannel:
		return &MobileOnChannel{}
	case OpFacilitiesRelease:
		return &FacilitiesRelease{}
	case OpResetCircuit:
		return &ResetCircuit{}
	case OpFlashRequest:
		return &FlashRequest{}
	case OpInterSystemAnswer:
		return &InterSystemAnswer{}
	case OpInformationForward:
		return &InformationForward{}
	case OpInformationBackward:
		return &InformationBackward{}
	case OpFeatureRequest:
		return &FeatureRequest{}
	case OpInterSystemPage2:
		return &InterSystemPage2{}
	case OpInterSystemSetup:
		return &InterSystemSetup{}
	case OpAuthenticationRequest:
		return &AuthenticationRequest{}
	case OpAuthenticationDirectiveForward:
		return &AuthenticationDirectiveForward{}
	case OpAuthenticationStatusReport:
		return &AuthenticationStatusReport{}
	}
	return nil
}

// NewResult returns an empty result of an operation, or nil if it has no type here.
func NewResult(op Operation) Message {
	switch op {
	case OpRegistrationNotification:
		return &RegistrationNotificationResult{}
	case OpRegistrationCancellation:
		return &RegistrationCancellationResult{}
	case OpQualificationRequest:
		return &QualificationRequestResult{}
	case OpQualificationDirective:
		return &QualificationDirectiveResult{}
	case OpLocationRequest:
		return &LocationRequestResult{}
	case OpRoutingRequest:
		return &RoutingRequestResult{}
	case OpRedirectionRequest:
		return &RedirectionRequestResult{}
	case OpTransferToNumberRequest:
		return &TransferToNumberRequestResult{}
	case OpRemoteUserInteractionDirective:
		return &RemoteUserInteractionDirectiveResult{}
	case OpFacilitiesDirective:
		return &FacilitiesDirectiveResult{}
	case OpFacilitiesDirective2:
		return &FacilitiesDirectiveResult{Revision: Revision2}
	case OpHandoffBack:
		return &HandoffBackResult{}
	case OpHandoffBack2:
		return &HandoffBackResult{Revision: Revision2}
	case OpHandoffToThird:
		return &HandoffToThirdResult{}
	case OpHandoffToThird2:
		return &HandoffToThirdResult{Revision: Revision2}
	case OpFacilitiesRelease:
		return &FacilitiesReleaseResult{}
	case OpResetCircuit:
		return &ResetCircuitResult{}
	case OpFlashRequest:
		return &FlashRequestResult{}
	case OpInterSystemAnswer:
		return &InterSystemAnswerResult{}
	case OpInformationForward:
		return &InformationForwardResult{}
	case OpInformationBackward:
		return &InformationBackwardResult{}
	case OpFeatureRequest:
		return &FeatureRequestResult{}
	case OpInterSystemPage2:
		return &InterSystemPage2Result{}
	case OpInterSystemSetup:
		return &InterSystemSetupResult{}
	case OpAuthenticationRequest:
		return &AuthenticationRequestResult{}
	case OpAuthenticationDirectiveForward:
		return &AuthenticationDirectiveForwardResult{}
	case OpAuthenticationStatusReport:
		return &AuthenticationStatusReportResult{}
	}
	return nil
}

// walk is m.walk(s) with the type spelled out: a call through the interface would
// move both the message and the set to the heap.
func (s *set) walk(m Message) {
	switch m := m.(type) {
	case *RegistrationNotification:
		m.walk(s)
	case *RegistrationNotificationResult:
		m.walk(s)
	case *RegistrationCancellation:
		m.walk(s)
	case *RegistrationCancellationResult:
		m.walk(s)
	case *QualificationRequest:
		m.walk(s)
	case *QualificationRequestResult:
		m.walk(s)
	case *QualificationDirective:
		m.walk(s)
	case *QualificationDirectiveResult:
		m.walk(s)
	case *LocationRequest:
		m.walk(s)
	case *LocationRequestResult:
		m.walk(s)
	case *RoutingRequest:
		m.walk(s)
	case *RoutingRequestResult:
		m.walk(s)
	case *RedirectionRequest:
		m.walk(s)
	case *RedirectionRequestResult:
		m.walk(s)
	case *TransferToNumberRequest:
		m.walk(s)
	case *TransferToNumberRequestResult:
		m.walk(s)
	case *RemoteUserInteractionDirective:
		m.walk(s)
	case *RemoteUserInteractionDirectiveResult:
		m.walk(s)
	case *FacilitiesDirective:
		m.walk(s)
	case *FacilitiesDirectiveResult:
		m.walk(s)
	case *HandoffBack:
		m.walk(s)
	case *HandoffBackResult:
		m.walk(s)
	case *HandoffToThird:
		m.walk(s)
	case *HandoffToThirdResult:
		m.walk(s)
	case *MobileOnChannel:
		m.walk(s)
	case *FacilitiesRelease:
		m.walk(s)
	case *FacilitiesReleaseResult:
		m.walk(s)
	case *ResetCircuit:
		m.walk(s)
	case *ResetCircuitResult:
		m.walk(s)
	case *FlashRequest:
		m.walk(s)
	case *FlashRequestResult:
		m.walk(s)
	case *InterSystemAnswer:
		m.walk(s)
	case *InterSystemAnswerResult:
		m.walk(s)
	case *InformationForward:
		m.walk(s)
	case *InformationForwardResult:
		m.walk(s)
	case *InformationBackward:
		m.walk(s)
	case *InformationBackwardResult:
		m.walk(s)
	case *FeatureRequest:
		m.walk(s)
	case *FeatureRequestResult:
		m.walk(s)
	case *InterSystemPage2:
		m.walk(s)
	case *InterSystemPage2Result:
		m.walk(s)
	case *InterSystemSetup:
		m.walk(s)
	case *InterSystemSetupResult:
		m.walk(s)
	case *AuthenticationRequest:
		m.walk(s)
	case *AuthenticationRequestResult:
		m.walk(s)
	case *AuthenticationDirectiveForward:
		m.walk(s)
	case *AuthenticationDirectiveForwardResult:
		m.walk(s)
	case *AuthenticationStatusReport:
		m.walk(s)
	case *AuthenticationStatusReportResult:
		m.walk(s)
	default:
		panic("ansi41: a Message must be a pointer to a struct of this package")
	}
}
