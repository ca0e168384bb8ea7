package isup

var eventNames = map[Event]string{
	EventAlerting: "alerting", EventProgress: "progress", EventInBand: "in-band information",
	EventForwardedOnBusy: "forwarded on busy", EventForwardedOnNoReply: "forwarded on no reply",
	EventForwardedUnconditional: "forwarded unconditionally", EventNotification: "notification for supplementary service",
}

var notificationNames = map[Notification]string{
	0x00: "user suspended", 0x01: "user resumed", 0x42: "conference established", 0x43: "conference disconnected",
	CallIsWaiting: "call is waiting", 0x69: "call transfer, alerting", 0x6A: "call transfer, active",
	RemoteHold: "remote hold", RemoteHoldReleased: "remote hold released", CallIsForwarded: "call is forwarded",
}

var reasonNames = map[Reason]string{
	ReasonUnknown: "unknown", ReasonBusy: "busy", ReasonNoReply: "no reply", ReasonUnconditional: "unconditional",
	ReasonDeflectedAlerting: "deflected while alerting", ReasonDeflectedAtOnce: "deflected at once",
	ReasonNotReachable: "not reachable",
}

var causeNames = map[Cause]string{
	UnallocatedNumber: "unallocated number", NoRoute: "no route to destination", NormalClearing: "normal clearing",
	UserBusy: "user busy", NoUserResponding: "no user responding", NoAnswer: "no answer",
	SubscriberAbsent: "subscriber absent", CallRejected: "call rejected", 22: "number changed",
	ExchangeRoutingError: "exchange routing error", DestinationOutOfOrder: "destination out of order",
	InvalidNumberFormat: "invalid number format", 29: "facility rejected", NormalUnspecified: "normal, unspecified",
	NoCircuit: "no circuit available", NetworkOutOfOrder: "network out of order", TemporaryFailure: "temporary failure",
	Congestion: "switching equipment congestion", 44: "requested circuit not available",
	ResourceUnavailable: "resource unavailable", 63: "service not available",
	BearerNotImplemented: "bearer capability not implemented", 88: "incompatible destination", 95: "invalid message",
	UnknownMessageType: "message type not implemented", 99: "parameter not implemented",
	TimerExpiry: "recovery on timer expiry", ProtocolError: "protocol error", Interworking: "interworking",
}

var codeNames = map[Code]string{
	0x01: "CallReference", codeMedium: "TransmissionMediumRequirement", 0x03: "AccessTransport",
	codeCalled: "CalledPartyNumber", codeSubsequent: "SubsequentNumber", codeConnection: "NatureOfConnectionIndicators",
	codeForward: "ForwardCallIndicators", 0x08: "OptionalForwardCallIndicators", codeCategory: "CallingPartysCategory",
	codeCalling: "CallingPartyNumber", codeRedirecting: "RedirectingNumber", codeRedirectedTo: "RedirectionNumber",
	0x0D: "ConnectionRequest", codeInfoRequest: "InformationRequestIndicators", codeInfo: "InformationIndicators",
	codeContinuity: "ContinuityIndicators", codeBackward: "BackwardCallIndicators", codeCause: "CauseIndicators",
	codeRedirection: "RedirectionInformation", codeSupervision: "CircuitGroupSupervisionMessageType",
	codeRange: "RangeAndStatus", codeFacility: "FacilityIndicator", 0x1A: "ClosedUserGroupInterlockCode",
	codeBearer: "UserServiceInformation", 0x1E: "SignallingPointCode", codeUserToUser: "UserToUserInformation",
	0x21: "ConnectedNumber", codeSuspend: "SuspendResumeIndicators", 0x23: "TransitNetworkSelection",
	codeEvent: "EventInformation", 0x25: "CircuitAssignmentMap", codeCircuitState: "CircuitStateIndicator",
	0x27: "AutomaticCongestionLevel", codeOriginalCalled: "OriginalCalledNumber", 0x29: "OptionalBackwardCallIndicators",
	0x2A: "UserToUserIndicators", codeGenericNotification: "GenericNotificationIndicator", 0x2D: "CallHistoryInformation",
	0x2E: "AccessDeliveryInformation", 0x30: "UserServiceInformationPrime", 0x31: "PropagationDelayCounter",
	0x32: "RemoteOperations", 0x33: "ServiceActivation", 0x34: "UserTeleserviceInformation", 0x35: "TransmissionMediumUsed",
	0x36: "CallDiversionInformation", 0x37: "EchoControlInformation", 0x38: "MessageCompatibilityInformation",
	0x39: "ParameterCompatibilityInformation", 0x3A: "Precedence", codeHops: "HopCounter", 0x3F: "LocationNumber",
	0x40: "RedirectionNumberRestriction", 0x78: "ApplicationTransport", 0xC0: "GenericNumber", 0xC1: "GenericDigits",
	0xC2: "OperatorServicesInformation", 0xC3: "EgressService", 0xC4: "JurisdictionInformation",
	0xC5: "CarrierIdentification", 0xC6: "BusinessGroup", codeName: "GenericName", codeNotification: "NotificationIndicator",
	0xE5: "CircuitGroupCharacteristicIndicator", 0xE6: "CircuitValidationResponseIndicator",
	0xE7: "OutgoingTrunkGroupNumber", 0xE8: "CircuitIdentificationName", 0xE9: "CLLICode",
	0xEA: "OriginatingLineInformation", 0xEB: "ChargeNumber", 0xEC: "ServiceCodeIndicator",
	0xED: "SpecialProcessingRequest", 0xEE: "CarrierSelectionInformation", 0xEF: "NetworkTransport",
}
