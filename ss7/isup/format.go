package isup

import "fmt"

// Type is a message type.
type Type uint8

// The messages of call control and circuit supervision. The others have a name
// but no constant.
const (
	IAM  Type = 0x01
	ACM  Type = 0x06
	CON  Type = 0x07
	ANM  Type = 0x09
	REL  Type = 0x0C
	RLC  Type = 0x10
	RSC  Type = 0x12
	BLO  Type = 0x13
	UBL  Type = 0x14
	BLA  Type = 0x15
	UBA  Type = 0x16
	GRS  Type = 0x17
	GRA  Type = 0x29
	CPG  Type = 0x2C
	UCIC Type = 0x2E
	CFN  Type = 0x2F
)

// Known reports whether either standard defines t.
func (t Type) Known() bool { return formats[t].name != "" }

func (t Type) String() string {
	if t.Known() {
		return formats[t].name
	}
	return fmt.Sprintf("type 0x%02X", uint8(t))
}

// Code is the name of a parameter.
type Code uint8

const (
	codeEnd                 Code = 0x00
	codeMedium              Code = 0x02
	codeCalled              Code = 0x04
	codeSubsequent          Code = 0x05
	codeConnection          Code = 0x06
	codeForward             Code = 0x07
	codeCategory            Code = 0x09
	codeCalling             Code = 0x0A
	codeRedirecting         Code = 0x0B
	codeRedirectedTo        Code = 0x0C
	codeInfoRequest         Code = 0x0E
	codeInfo                Code = 0x0F
	codeContinuity          Code = 0x10
	codeBackward            Code = 0x11
	codeCause               Code = 0x12
	codeRedirection         Code = 0x13
	codeSupervision         Code = 0x15
	codeRange               Code = 0x16
	codeFacility            Code = 0x18
	codeBearer              Code = 0x1D
	codeUserToUser          Code = 0x20
	codeSuspend             Code = 0x22
	codeEvent               Code = 0x24
	codeCircuitState        Code = 0x26
	codeOriginalCalled      Code = 0x28
	codeGenericNotification Code = 0x2C
	codeHops                Code = 0x3D
	codeName                Code = 0xC7
	codeNotification        Code = 0xE1
)

// fixedLength is the length of a parameter in a mandatory fixed part.
func (c Code) fixedLength() int {
	switch c {
	case codeForward, codeBackward, codeInfoRequest, codeInfo:
		return 2
	}
	return 1
}

// format lists the parts of a message.
type format struct {
	name            string
	fixed, variable []Code
	optional        bool
	// fields is set if Message has fields for the mandatory parameters.
	fields bool
}

// formats has the ANSI format of each type, or the ITU one where ANSI has no such type.
var formats = [256]format{
	IAM:  {name: "IAM", fixed: []Code{codeConnection, codeForward, codeCategory}, variable: []Code{codeBearer, codeCalled}, optional: true, fields: true},
	0x02: {name: "SAM", variable: []Code{codeSubsequent}, optional: true},
	0x03: {name: "INR", fixed: []Code{codeInfoRequest}, optional: true},
	0x04: {name: "INF", fixed: []Code{codeInfo}, optional: true},
	0x05: {name: "COT", fixed: []Code{codeContinuity}},
	ACM:  {name: "ACM", fixed: []Code{codeBackward}, optional: true, fields: true},
	CON:  {name: "CON", fixed: []Code{codeBackward}, optional: true, fields: true},
	0x08: {name: "FOT", optional: true},
	ANM:  {name: "ANM", optional: true, fields: true},
	REL:  {name: "REL", variable: []Code{codeCause}, optional: true, fields: true},
	0x0D: {name: "SUS", fixed: []Code{codeSuspend}, optional: true},
	0x0E: {name: "RES", fixed: []Code{codeSuspend}, optional: true},
	RLC:  {name: "RLC", fields: true},
	0x11: {name: "CCR"},
	RSC:  {name: "RSC"},
	BLO:  {name: "BLO"},
	UBL:  {name: "UBL"},
	BLA:  {name: "BLA"},
	UBA:  {name: "UBA"},
	GRS:  {name: "GRS", variable: []Code{codeRange}, fields: true},
	0x18: {name: "CGB", fixed: []Code{codeSupervision}, variable: []Code{codeRange}},
	0x19: {name: "CGU", fixed: []Code{codeSupervision}, variable: []Code{codeRange}},
	0x1A: {name: "CGBA", fixed: []Code{codeSupervision}, variable: []Code{codeRange}},
	0x1B: {name: "CGUA", fixed: []Code{codeSupervision}, variable: []Code{codeRange}},
	0x1F: {name: "FAR", fixed: []Code{codeFacility}, optional: true},
	0x20: {name: "FAA", fixed: []Code{codeFacility}, optional: true},
	0x21: {name: "FRJ", fixed: []Code{codeFacility}, variable: []Code{codeCause}, optional: true},
	0x24: {name: "LPA"},
	0x28: {name: "PAM"},
	GRA:  {name: "GRA", variable: []Code{codeRange}, fields: true},
	0x2A: {name: "CQM", variable: []Code{codeRange}},
	0x2B: {name: "CQR", variable: []Code{codeRange, codeCircuitState}},
	CPG:  {name: "CPG", fixed: []Code{codeEvent}, optional: true, fields: true},
	0x2D: {name: "USR", variable: []Code{codeUserToUser}, optional: true},
	UCIC: {name: "UCIC"},
	CFN:  {name: "CFN", variable: []Code{codeCause}, optional: true, fields: true},
	0x30: {name: "OLM"},
	0x31: {name: "CRG"},
	0x32: {name: "NRM", optional: true},
	0x33: {name: "FAC", optional: true},
	0x34: {name: "UPT", optional: true},
	0x35: {name: "UPA", optional: true},
	0x36: {name: "IDR", optional: true},
	0x37: {name: "IRS", optional: true},
	0x38: {name: "SGM", optional: true},
	0x40: {name: "LOP", optional: true},
	0x41: {name: "APM", optional: true},
	0x42: {name: "PRI", optional: true},
	0x43: {name: "SDN", optional: true},
	0xE9: {name: "CRA"},
	0xEA: {name: "CRM", fixed: []Code{codeConnection}},
	0xEB: {name: "CVR", fixed: []Code{0xE6, 0xE5}, optional: true},
	0xEC: {name: "CVT"},
	0xED: {name: "EXM", optional: true},
}

// The two messages whose ITU format differs.
var (
	ituIAM = format{name: "IAM", fixed: []Code{codeConnection, codeForward, codeCategory, codeMedium}, variable: []Code{codeCalled}, optional: true, fields: true}
	ituRLC = format{name: "RLC", optional: true, fields: true}
)

func (t Type) format(itu bool) *format {
	switch {
	case itu && t == IAM:
		return &ituIAM
	case itu && t == RLC:
		return &ituRLC
	}
	return &formats[t]
}

func (f *format) pointers() int {
	if f.optional {
		return len(f.variable) + 1
	}
	return len(f.variable)
}
