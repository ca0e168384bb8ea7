package labtest

import (
	"cmp"
	"encoding/hex"
	"fmt"
	"strings"

	"example.com/msc-ah/ss7"
)

// operations are the specifiers, in family 9, that the tests use.
var operations = map[string]byte{
	"HandoffMeasurementRequest": 1, "FacilitiesDirective": 2, "MobileOnChannel": 3, "HandoffBack": 4, "FacilitiesRelease": 5,
	"QualificationRequest": 6, "QualificationDirective": 7, "ResetCircuit": 10, "RegistrationNotification": 13,
	"RegistrationCancellation": 14, "LocationRequest": 15, "RoutingRequest": 16, "TransferToNumberRequest": 23,
	"RedirectionRequest": 24, "HandoffToThird": 25, "FlashRequest": 26, "AuthenticationRequest": 28, "FacilitiesDirective2": 36,
	"HandoffBack2": 37, "HandoffToThird2": 38, "AuthenticationDirectiveForward": 39, "InformationBackward": 42,
	"InformationForward": 43, "InterSystemAnswer": 44, "InterSystemPage2": 45, "InterSystemSetup": 46,
}

var isupTypes = map[string]byte{
	"IAM": 0x01, "ACM": 0x06, "ANM": 0x09, "REL": 0x0C, "RLC": 0x10, "RSC": 0x12, "BLO": 0x13, "UBL": 0x14, "BLA": 0x15, "UBA": 0x16,
	"GRS": 0x17, "CGB": 0x18, "CGU": 0x19, "CGBA": 0x1A, "CGUA": 0x1B, "GRA": 0x29, "CPG": 0x2C, "UCIC": 0x2E, "CFN": 0x2F,
}

var packages = map[byte]string{0xE1: "unidirectional", 0xE2: "query", 0xE4: "response", 0xE5: "conversation", 0xE6: "conversation", 0xF6: "abort"}

func nameOf[V ~uint8 | ~uint32](names map[string]V, value V) string {
	for name, v := range names {
		if v == value {
			return name
		}
	}
	return fmt.Sprintf("%02X", value)
}

// Bytes reads hexadecimal, with any spaces.
func Bytes(text string) []byte {
	b, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	if err != nil {
		panic(err)
	}
	return b
}

// TLV returns, in hexadecimal, a BER element of fewer than 256 octets.
func TLV(tag string, contents ...string) string {
	value := strings.Join(contents, "")
	if n := len(Bytes(value)); n > 127 {
		return fmt.Sprintf("%s81%02X%s", tag, n, value)
	}
	return fmt.Sprintf("%s%02X%s", tag, len(Bytes(value)), value)
}

// invokeID is that of every invoke that the lab sends.
const invokeID = "2A"

// Invoke returns an InvokeLast component. The operation is a name, or two octets.
func Invoke(operation string, parameters ...string) string {
	if specifier, ok := operations[operation]; ok {
		operation = fmt.Sprintf("09%02X", specifier)
	}
	return TLV("E9", TLV("CF", invokeID), TLV("D1", operation), TLV("F2", parameters...))
}

// address is an ANSI SCCP address that routes on the subsystem.
func address(pc ss7.PointCode, ssn ss7.SSN) string {
	return fmt.Sprintf("C3%02X%02X%02X%02X", byte(ssn), byte(pc), byte(pc>>8), byte(pc>>16))
}

// unitdata returns a UDT or UDTS, whose first two octets are given.
func unitdata(start, called, calling, data string) []byte {
	return Bytes(fmt.Sprintf("%s 03080D 05%s 05%s %02X%s", start, called, calling, len(Bytes(data)), data))
}

type element struct{ tag, value, whole []byte }

// elements splits BER with definite lengths of up to one further octet.
func elements(b []byte) (list []element) {
	for len(b) > 0 {
		n := 1
		for more := b[0]&0x1F == 0x1F; more; n++ {
			more = b[n]&0x80 != 0
		}
		start := n + 1
		if b[n] == 0x81 {
			start++
		}
		end := start + int(b[start-1])
		list, b = append(list, element{b[:n], b[start:end], b[:end]}), b[end:]
	}
	return list
}

// Sent is a message that the node has sent.
type Sent struct {
	To ss7.PointCode
	// Text is the receiver's name, then one of
	//
	//	ANM 5 00                              ISUP: type, CIC, the remaining octets
	//	query FlashRequest 86020107 8805...   TCAP: package, operation, parameters
	//	response result 900100
	//	response error 8C 9A0188
	//	response reject 0202
	//	abort 04
	//	UDTS 04
	Text string
	// Circuit is the InterMSCCircuitID parameter, if there is one.
	Circuit string
	CIC     int

	data                    []byte // of the SCCP message
	originating, responding string
	invoke, correlation     string
}

func parse(m ss7.Message) Sent {
	s := Sent{To: m.DPC, Text: nameOf(nodes, m.DPC)}
	switch d := m.Data; {
	case m.Service == ss7.ISUP:
		s.CIC = int(d[0]) | int(d[1])<<8
		s.say("%s %d %X", nameOf(isupTypes, d[2]), s.CIC, d[3:])
	case d[0] == 0x0A:
		s.say("UDTS %02X", d[1])
	default:
		s.data = d[4+int(d[4])+1:]
		s.readPackage(elements(s.data)[0])
	}
	return s
}

func (s *Sent) say(format string, args ...any) {
	s.Text = strings.TrimSpace(s.Text + " " + fmt.Sprintf(format, args...))
}

func (s *Sent) readPackage(p element) {
	kind := packages[p.tag[0]]
	s.say("%s", cmp.Or(kind, fmt.Sprintf("%X", p.tag)))
	for _, e := range elements(p.value) {
		switch ids := fmt.Sprintf("%X", e.value); {
		case e.tag[0] == 0xE8:
			for _, component := range elements(e.value) {
				s.readComponent(component)
			}
		case e.tag[0] != 0xC7:
			s.say("%X", e.value)
		case kind == "query":
			s.originating = ids
		case kind == "conversation":
			s.originating, s.responding = ids[:8], ids[8:]
		default:
			s.responding = ids
		}
	}
}

func (s *Sent) readComponent(c element) {
	kind := map[byte]string{0xEA: "result", 0xEB: "error", 0xEC: "reject"}[c.tag[0]]
	s.say("%s", kind)
	for _, e := range elements(c.value) {
		switch tag := e.tag[0]; {
		case tag == 0xCF && kind != "":
			s.correlation = fmt.Sprintf("%X", e.value)
		case tag == 0xCF:
			s.invoke = fmt.Sprintf("%X", e.value[:min(1, len(e.value))])
		case tag == 0xD1:
			s.say("%s", nameOf(operations, e.value[1]))
		case tag == 0xF2 || tag == 0xF0:
			for _, parameter := range elements(e.value) {
				if s.say("%X", parameter.whole); parameter.tag[0] == 0x86 {
					s.Circuit = fmt.Sprintf("%X", parameter.whole)
				}
			}
		default:
			s.say("%X", e.value)
		}
	}
}
