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
		"CD failure", "ECT", "MAH", "FA", "abandoned call leg", "PCA call refused", "SCA call refused", "dialogue",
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
