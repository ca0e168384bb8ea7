package dict

import "strconv"

// The layouts of values that have several fields.

var (
	marketAndSwitch = []field{octetsAt(0, 2, "market"), octetsAt(2, 1, "switch")}
	entityType      = bitsAt(0, 0xFF, "type", from(0, "not specified", "serving MSC", "home MSC", "gateway MSC",
		"HLR", "VLR", "EIR", "AC", "border MSC", "originating MSC"))
)

func billingID(name string) Parameter {
	return joined(name, '-', marketAndSwitch[0], marketAndSwitch[1], octetsAt(3, 3, "number"), octetsAt(6, 1, "segment"))
}

func circuitID(name string) Parameter {
	return joined(name, '/', octetsAt(0, 1, "trunk group"), octetsAt(1, 1, "member"))
}

func period(name string) Parameter {
	return record(name, 2,
		bitsAt(0, 0xFF, "period", from(0, "not used", "per call", "hours", "days", "weeks", "per agreement",
			"indefinite", "calls", "minutes")),
		octetsAt(1, 1, "value")).fixed()
}

// callingFeatures shows the fields that are in use, as in "CW=3 AH=3".
func callingFeatures() Parameter {
	fields := make([]field, len(Features))
	labels := make([]string, len(Features))
	for i := range fields {
		name := Features[uint64(i)]
		fields[i], labels[i] = bitsAt(i/4, 3<<(i%4*2), name+"-FA", FeatureActivity), name+"="
	}
	return shown("CallingFeaturesIndicator", 2, func(dst, value []byte) ([]byte, string) {
		start := len(dst)
		for i, label := range labels[:min(len(labels), 4*len(value))] {
			if activity := value[i/4] >> (i % 4 * 2) & 3; activity != 0 {
				dst = append(append(dst, label...), '0'+activity, ' ')
			}
		}
		if len(dst) == start {
			return append(dst, "none"...), ""
		}
		return dst[:len(dst)-1], ""
	}, fields...)
}

func pcSSN() Parameter {
	return shown("PC_SSN", 5,
		func(dst, value []byte) ([]byte, string) {
			dst = append(appendSubsystem(dst, value[1:]), " ("...)
			return append(entityType.names.append(dst, uint64(value[0])), ')'), ""
		},
		entityType,
		field{name: "point code", at: 1, size: 3, format: func(dst, value []byte) ([]byte, string) {
			return appendPointCode(dst, value[1:]), ""
		}},
		octetsAt(4, 1, "SSN")).fixed()
}

func oneTimeFeatures() Parameter {
	waiting, override := from(0, "ignore", "none", "normal", "priority"), from(0, "ignore", "off", "on")
	return sparse("OneTimeFeatureIndicator",
		bitsAt(0, 0x03, "CW for future calls", waiting), bitsAt(0, 0x0C, "CW for this call", waiting),
		bitsAt(0, 0x30, "MWN", override), bitsAt(0, 0xC0, "CNIR", override),
		bitsAt(1, 0x03, "PACA", override), bitsAt(1, 0x0C, "flash privileges", override),
		bitsAt(1, 0x30, "CNAR", override))
}

func terminationTriggers() Parameter {
	trigger := from(0, "call", "trigger", "leg")
	return sparse("TerminationTriggers",
		bitsAt(0, 0x03, "busy", trigger), bitsAt(0, 0x0C, "routing failure", trigger),
		bitsAt(0, 0x30, "no page response", trigger), bitsAt(0, 0xC0, "no answer", trigger),
		bitsAt(1, 0x01, "none reachable", noYes))
}

var (
	alertCode = []field{
		bitsAt(0, 0xC0, "pitch", Pitch), bitsAt(0, 0x3F, "cadence", Cadence),
		bitsAt(1, 0x07, "action", from(0, "alert", "remind once")),
	}
	announcementCode = []field{
		bitsAt(0, 0xFF, "tone", Tone), bitsAt(1, 0x0F, "class", from(0, "concurrent", "sequential")),
		bitsAt(2, 0xFF, "standard", announcements), octetsAt(3, 1, "custom"),
	}
	digitCollection = []field{
		bitsAt(0, 0x80, "break", noYes), bitsAt(0, 0x40, "type ahead", noYes), bitsAt(0, 0x1F, "maximum", nil),
		bitsAt(1, 0x1F, "minimum", nil), octetsAt(2, 1, "seconds"),
	}
	channelData = []field{
		bitsAt(0, 0xC0, "SCC", nil), bitsAt(0, 0x18, "DTX", nil), bitsAt(0, 0x07, "VMAC", nil), octetsAt(1, 2, "channel"),
	}
	controlChannelData = []field{
		bitsAt(0, 0xC0, "DCC", nil), bitsAt(0, 0x07, "CMAC", nil), octetsAt(1, 2, "channel"),
		bitsAt(3, 0x0C, "SDCC1", nil), bitsAt(3, 0x03, "SDCC2", nil),
	}
	cdmaChannelData = []field{
		bitsAt(0, 0x78, "frame offset", nil), {name: "channel", at: 0, size: 2, mask: 0x7FF},
		bitsAt(2, 0x7C, "band class", nil), {name: "long code mask", at: 2, size: 6, mask: 1<<42 - 1},
	}
	powerClass       = bitsAt(0, 0x03, "power class", from(0, "I", "II", "III", "IV"))
	discontinuous    = bitsAt(0, 0x04, "discontinuous", noYes)
	stationClass     = []field{powerClass, discontinuous, bitsAt(0, 0x08, "bandwidth", from(0, "20 MHz", "25 MHz"))}
	cdmaStationClass = []field{powerClass, discontinuous, bitsAt(0, 0x20, "slotted", noYes), bitsAt(0, 0x40, "dual mode", noYes)}

	transactionCapability = append(
		flags("profile", "busy detection", "announcements", "remote user interaction", "SPINI", "user zones", "NDSS", "names",
			"", "", "", "", "TerminationList", "WIN addressing"),
		bitsAt(1, 0x0F, "multiple terminations", nil))
	triggerCapability = flags("star or pound", "K-digit", "all calls", "revertive call", "origination attempt authorized",
		"O_Answer", "O_Disconnect", "O_No_Answer",
		"call types", "unrecognized number", "prior agreement", "advanced termination", "calling routing address available",
		"initial termination", "called routing address available", "O_Called_Party_Busy",
		"terminating resource available", "T_Busy", "T_No_Answer", "T_Answer", "T_Disconnect")
	originationTriggers = flags("all", "local", "intra-LATA toll", "inter-LATA toll", "international", "world zone",
		"unrecognized number", "revertive call",
		"star", "double star", "pound", "double pound", "prior agreement", "", "", "",
		"no digits", "1 digit", "2 digits", "3 digits", "4 digits", "5 digits", "6 digits", "7 digits",
		"8 digits", "9 digits", "10 digits", "11 digits", "12 digits", "13 digits", "14 digits", "15 digits")

	smsDefault     = bitsAt(0, 0x03, "default", from(0, "block all", "", "allow specific", "allow all"))
	blockAllow     = from(0, "block", "allow")
	smsOrigination = []field{smsDefault, bitsAt(0, 0x04, "direct", blockAllow), bitsAt(0, 0x08, "force message center", noYes)}
	smsTermination = []field{smsDefault, bitsAt(0, 0x04, "reverse charges", blockAllow)}
)

// formatTimeOfDay shows tenths of a second since midnight UTC as 00:09:11.9.
func formatTimeOfDay(dst, value []byte) ([]byte, string) {
	const day = 24 * 60 * 60 * 10
	if len(value) > 4 || Uint(value) >= day {
		return dst, "is not within a day"
	}
	tenths := Uint(value)
	for i, n := range [...]uint64{tenths / 36000, tenths / 600 % 60, tenths / 10 % 60} {
		dst = append(dst, '0'+byte(n/10), '0'+byte(n%10), "::."[i])
	}
	return append(dst, '0'+byte(tenths%10)), ""
}

// formatTimeOffset shows local time minus UTC.
func formatTimeOffset(dst, value []byte) ([]byte, string) {
	return append(strconv.AppendInt(dst, signed(value), 10), " min"...), ""
}

// formatServiceIDs shows each five octets as market-segment-service.
func formatServiceIDs(dst, value []byte) ([]byte, string) {
	if len(value)%5 != 0 {
		return dst, "is not a whole number of five-octet IDs"
	}
	for at := 0; at < len(value); at += 5 {
		if at > 0 {
			dst = append(dst, ", "...)
		}
		dst = append(strconv.AppendUint(dst, Uint(value[at:at+2]), 10), '-')
		dst = append(strconv.AppendUint(dst, uint64(value[at+2]), 10), '-')
		dst = strconv.AppendUint(dst, Uint(value[at+3:at+5]), 10)
	}
	return dst, ""
}

// formatTeleservice shows SMS_TeleserviceIdentifier, which is empty in over-the-air activation.
func formatTeleservice(dst, value []byte) ([]byte, string) {
	switch len(value) {
	case 0:
		return append(dst, "none"...), ""
	case 2:
		return teleservices.append(dst, Uint(value)), ""
	}
	return dst, "is neither empty nor 2 octets long"
}

// formatFaulty names the parameter whose identifier octets are the value.
func formatFaulty(dst, value []byte) ([]byte, string) {
	tag := uint32(value[0] & 0x1F)
	if tag == 0x1F {
		tag = 0
		for _, octet := range value[1:min(len(value), 4)] {
			if tag = tag<<7 | uint32(octet&0x7F); octet < 0x80 {
				break
			}
		}
	}
	if p := Lookup(tag, 0); p != nil && value[0]&0xC0 == 0x80 {
		return append(dst, p.Name...), ""
	}
	return formatHex(dst, value)
}
