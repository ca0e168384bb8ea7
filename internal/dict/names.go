// Package dict is the dictionary of TIA/EIA-41: its operations, errors and
// parameters, and how each value is laid out. The typed codec in ansi41, the
// trace decoder and the reference page all read it.
package dict

import "strconv"

// Names gives the meanings of a field's values.
type Names map[uint64]string

// Of returns the meaning of a value, or its number if it has none.
func (n Names) Of(v uint8) string {
	if name, ok := n[uint64(v)]; ok {
		return name
	}
	return strconv.Itoa(int(v))
}

// append appends what Of returns.
func (n Names) append(dst []byte, v uint64) []byte {
	if name, ok := n[v]; ok {
		return append(dst, name...)
	}
	return strconv.AppendUint(dst, v, 10)
}

// appendBoth appends the meaning and then the number, as in "busy (3)".
func (n Names) appendBoth(dst []byte, v uint64) []byte {
	name, ok := n[v]
	if !ok {
		return strconv.AppendUint(dst, v, 10)
	}
	return append(strconv.AppendUint(append(append(dst, name...), " ("...), v, 10), ')')
}

// from names consecutive values. An empty name leaves a gap.
func from(first uint64, names ...string) Names { return Names{}.and(first, names...) }

// and names a further run of consecutive values.
func (n Names) and(first uint64, names ...string) Names {
	for i, name := range names {
		if name != "" {
			n[first+uint64(i)] = name
		}
	}
	return n
}

// The value names that the typed codec shares.
var (
	// Features names the two-bit fields of CallingFeaturesIndicator, from bits
	// BA of octet 1 upward.
	Features = from(0, "CFU", "CFB", "CFNA", "CW", "3WC", "CD", "VP", "CT",
		"CNIP1", "CNIP2", "CNIR", "CNIROver", "PCW", "DP", "AH", "USCF",
		"USCFms", "USCFnr", "CPDS", "CCS", "EPE")
	FeatureActivity = from(0, "not used", "not authorized", "authorized but de-activated", "authorized and activated")

	AccessDeniedReason = from(0, "not used", "unassigned directory number", "inactive", "busy", "termination denied",
		"no page response", "unavailable", "service rejected by MS", "service rejected by the system",
		"service type mismatch", "service denied", "", "position determination not supported")
	AuthorizationDenied = from(0, "not used", "delinquent account", "invalid serial number", "stolen unit",
		"duplicate unit", "unassigned directory number", "unspecified", "multiple access", "not authorized for the MSC",
		"missing authentication parameters", "terminal type mismatch", "service code not supported")
	DenyAccess = from(0, "not used", "unspecified", "SSD update failure", "COUNT update failure",
		"unique challenge failure", "AUTHR mismatch", "COUNT mismatch", "process collision",
		"missing authentication parameters", "terminal type mismatch", "MIN, IMSI or ESN authorization failure")
	RedirectionIndicator = from(0, "not specified", "CFU", "CFB", "CFNA", "CFO", "CD unspecified", "CD PSTN",
		"CD private", "PSTN tandem", "private tandem", "busy", "inactive", "unassigned", "termination denied",
		"CD failure", "call transfer", "MAH", "FA", "abandoned call leg", "PCA call refused", "SCA call refused", "dialogue",
		"CFD", "CD local", "voice mail retrieval")
	RedirectionReason = from(0, "not used", "busy", "no answer", "unconditional", "no page response", "unavailable",
		"unroutable", "call accepted", "call refused", "USCF to voice mail", "USCF to an MS-provided number",
		"USCF to a registered number")
	ReleaseReason = from(0, "unspecified", "clear forward", "clear backward", "handoff successful",
		"handoff aborted, call over", "handoff aborted, not received", "abnormal mobile termination",
		"abnormal switch termination", "special feature release", "session over, clear forward",
		"session over, clear backward", "clear all services forward", "clear all services backward",
		"anchor removed from the packet data session", "keep MS on traffic channel")
	SystemAccessType = from(0, "not used", "unspecified", "flash request", "autonomous registration",
		"call origination", "page response", "no access", "power-down registration", "SMS page response", "OTASP")
	// Report names the outcomes of a unique challenge, and of the procedures reported like it.
	Report = from(0, "not used", "not attempted", "no response", "successful", "failed")

	Pitch   = from(0, "medium", "high", "low")
	Cadence = from(0, "no tone", "long", "short-short", "short-short-long", "short-short 2", "short-long-short",
		"short-short-short-short", "PBX long", "PBX short-short", "PBX short-short-long", "PBX short-long-short",
		"PBX short-short-short-short", "pip-pip-pip-pip")
	Tone = from(0, "dial", "ringback", "intercept", "congestion", "busy", "confirmation", "answer", "call waiting", "off hook").
		and(17, "recall dial", "barge in", "", "prepaid insufficient", "prepaid warning 1", "prepaid warning 2",
			"prepaid warning 3", "prepaid disconnect", "prepaid redirect").
		and(63, "tones off").
		and(192, "pip", "abbreviated intercept", "abbreviated congestion", "warning", "denial burst", "dial burst").
		and(250, "incoming additional call", "priority additional call")
)

var (
	noYes   = from(0, "no", "yes")
	outcome = from(0, "not used", "unsuccessful", "successful")

	actionCodes = from(0, "not used", "continue processing", "disconnect call", "disconnect call leg",
		"drop last conference party", "bridge legs to the conference", "drop leg on busy or routing failure",
		"disconnect all legs", "attach MSC to OTAF", "initiate RegistrationNotification", "generate public encryption values",
		"generate A-key", "update SSD", "re-authenticate", "release TRN", "commit A-key", "release resources",
		"record NEWMSID", "allocate resources", "generate authentication signature", "release leg and redirect",
		"do not wait for a user response", "prepare for position determination", "position determination complete")
	announcements = from(0, "none", "unauthorized user", "invalid ESN", "unauthorized mobile", "suspended origination",
		"origination denied", "service area denial").
		and(16, "partial dial", "require 1+", "require 1+NPA", "require 0+", "require 0+NPA", "deny 1+", "unsupported 10+",
			"deny 10+", "unsupported 10XXX", "deny 10XXX", "deny 10XXX locally", "require 10+", "require NPA",
			"deny toll origination", "deny international origination", "deny 0-").
		and(48, "deny number", "alternate operator services").
		and(64, "no circuit", "overload", "internal office failure", "no wink received", "interoffice link failure",
			"vacant", "invalid prefix", "other dialing irregularity").
		and(80, "vacant number", "deny termination", "suspended termination", "changed number", "inaccessible subscriber",
			"deny incoming toll", "roamer access screening", "refuse call", "redirect call", "no page response", "no answer").
		and(96, "roamer intercept", "general information").
		and(112, "unrecognized feature code", "unauthorized feature code", "restricted feature code", "invalid modifier digits",
			"feature registered", "feature de-registered", "feature activated", "feature de-activated",
			"invalid forward-to number", "courtesy call warning").
		and(128, "enter PIN and SEND", "enter PIN", "re-enter PIN and SEND", "re-enter PIN", "enter old PIN and SEND",
			"enter old PIN", "enter new PIN and SEND", "enter new PIN", "re-enter new PIN and SEND", "re-enter new PIN",
			"enter password", "enter directory number", "re-enter directory number", "enter feature code",
			"enter credit card number", "enter destination number").
		and(152, "prepaid balance insufficient", "prepaid 5 minutes left", "prepaid 3 minutes left", "prepaid 2 minutes left",
			"prepaid 1 minute left", "prepaid disconnect", "prepaid redirect")
	originations = from(0, "not used", "prior agreement", "origination denied", "local calls only",
		"selected leading digits", "selected leading digits and local calls", "national long distance",
		"international calls", "single directory number")
	reportTypes = from(0, "not used", "unspecified security violation", "MSID and ESN mismatch", "RANDC mismatch", "",
		"SSD update failed", "", "COUNT mismatch", "", "unique challenge failed", "unsolicited base station challenge",
		"SSD update no response", "COUNT update no response", "unique challenge no response", "AUTHR mismatch",
		"terminal type mismatch", "missing authentication parameters")
	services = from(0, "undefined", "CDMA OTASP", "TDMA OTASP", "CDMA OTAPA", "CDMA emergency position",
		"AMPS emergency position", "CDMA value-added position")
	smsCauses = from(0, "address vacant", "address translation failure", "network resource shortage", "network failure",
		"invalid teleservice", "other network problem", "unsupported network interface").
		and(32, "no page response", "destination busy", "no acknowledgment", "destination resource shortage",
			"delivery postponed", "destination out of service", "destination has moved", "other terminal problem").
		and(64, "radio resource shortage", "radio incompatibility", "other radio problem", "unsupported base station capability").
		and(96, "encoding problem", "origination denied", "termination denied", "supplementary service not supported",
			"service not supported", "", "missing expected parameter", "missing mandatory parameter",
			"unrecognized parameter value", "unexpected parameter value", "user data size error", "other general problem",
			"session not active", "", "MS disconnect")
	teleservices = from(4096, "AMPS extended protocol", "CDMA paging", "CDMA messaging").
			and(32513, "TDMA messaging", "TDMA paging", "TDMA over-the-air activation", "TDMA over-the-air programming", "TDMA UDP transport")
	terminalTypes = from(0, "not used", "not distinguished", "IS-54-B", "IS-136", "J-STD-011", "IS-136-A", "TIA/EIA-136-A", "TIA/EIA-136-B").
			and(32, "IS-95", "IS-95-A", "J-STD-008", "TIA/EIA-95-B", "IS-2000").
			and(64, "IS-88", "IS-94", "IS-91", "J-STD-014", "TIA/EIA-553-A", "IS-91-A")
	triggerTypes = from(1, "all calls", "double star", "single star", "home system feature code", "double pound", "single pound",
		"revertive call", "0 digits", "1 digit", "2 digits", "3 digits", "4 digits", "5 digits", "6 digits", "7 digits",
		"8 digits", "9 digits", "10 digits", "11 digits", "12 digits", "13 digits", "14 digits", "15 digits", "local call",
		"intra-LATA toll call", "inter-LATA toll call", "world zone call", "international call", "unrecognized number",
		"prior agreement", "specific called digits", "mobile termination", "advanced termination", "location",
		"locally allowed digits", "origination attempt authorized", "calling routing address available",
		"initial termination", "called routing address available", "O_Answer", "O_Disconnect", "O_Called_Party_Busy", "O_No_Answer").
		and(64, "terminating resource available", "T_Busy", "T_No_Answer", "T_No_Page_Response", "T_Routable", "T_Answer", "T_Disconnect")
	vendors = from(0, "not used", "EDS", "Astronet", "Lucent", "Ericsson", "GTE", "Motorola", "NEC", "Nortel", "NovAtel",
		"Plexsys", "Digital Equipment", "INET", "Bellcore", "Alcatel SEL", "Compaq", "Qualcomm", "Aldiscon", "Celcore",
		"TELOS", "ADI", "Coral Systems", "Synacom", "DSC", "MCI", "NewNet", "Sema Group", "LG", "CBIS", "Siemens",
		"Samsung", "ReadyCom", "AG Communication", "Hughes", "Phoenix Wireless")
)
