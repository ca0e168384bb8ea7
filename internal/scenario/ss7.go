package scenario

import (
	"encoding/hex"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/ber"
	"example.com/msc-ah/internal/dict"
	"example.com/msc-ah/internal/report"
	"example.com/msc-ah/internal/sim"
	"example.com/msc-ah/internal/trace/capture"
	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/isup"
	"example.com/msc-ah/ss7/sccp"
	"example.com/msc-ah/ss7/tcap"
)

func init() {
	protocols[sim.SS7] = protocol{
		names:          sync.OnceValue(func() []string { return slices.Concat(operationNames(), isupNames()) }),
		parameterNames: ss7ParameterNames,
		parameters:     ss7Parameters,
		summary:        ss7Summary,
		packet:         ss7Packet,
		capture:        func(w *capture.Writer, _ *Result, e *sim.Event) { w.SS7(e.Time, e.Message) },
	}
}

// operationNames lists the operations that the nodes speak, and their replies.
func operationNames() (names []string) {
	for specifier := range 256 {
		if op := ansi41.Operation(specifier); ansi41.NewInvoke(op) != nil {
			for _, reply := range []call.Reply{"", call.Result, call.Error, call.Reject, call.Abort} {
				names = append(names, call.Send{Name: op.String(), Reply: reply}.Label())
			}
		}
	}
	return names
}

func isupNames() (names []string) {
	for code := range 256 {
		if t := isup.Type(code); t.Known() {
			names = append(names, t.String())
		}
	}
	return names
}

// errorCode names the code of a RETURN ERROR, as if it were a parameter.
const errorCode = "ErrorCode"

var isupParameterNames = []string{"Called", "Calling", "Name", "Redirecting", "OriginalCalled", "Event", "Notification", "Cause", "CIC"}

// dictionaryNames lists each parameter of ANSI-41, and each of its fields as Parameter.Field.
var dictionaryNames = sync.OnceValue(func() []string {
	names := []string{errorCode}
	for p := range dict.All() {
		names = append(names, p.Name)
		for size := max(p.Size, 1); size <= max(p.Size, 1)+4; size++ {
			for _, f := range p.AppendFields(nil, make([]byte, size)) {
				names = append(names, p.Name+"."+f.Name)
			}
		}
	}
	return names
})

func ss7ParameterNames(message string) []string {
	if slices.Contains(isupNames(), message) {
		return isupParameterNames
	}
	return dictionaryNames()
}

func ss7Parameters(r *Result, e *sim.Event) (found []parameter) {
	if e.Message.Service == ss7.ISUP {
		return isupParameters(e.Message.Data)
	}
	var unit sccp.Message
	var pack tcap.Package
	if unit.Decode(e.Message.Data) != nil || pack.Decode(unit.Data) != nil {
		return nil
	}
	for _, c := range pack.Components {
		if c.Type == tcap.ReturnError {
			found = append(found, parameter{name: errorCode, value: ansi41.ErrorCode(c.Code.Value).String()})
		}
		found = appendParameters(found, c.Parameters, r.points.Tag)
	}
	return found
}

// appendParameters appends what the dictionary knows of a set, and of the sets within it.
func appendParameters(found []parameter, set []byte, featureTag ansi41.Tag) []parameter {
	for rest := ber.NewReader(set); !rest.Empty(); {
		tag, value, err := rest.Next()
		if err != nil {
			break
		}
		p := dict.Lookup(tag.Number(), uint32(featureTag))
		if p == nil {
			continue
		}
		octets := strings.ToUpper(hex.EncodeToString(value))
		shown, decoded := p.AppendValue(nil, value)
		if !decoded {
			shown = []byte("0x" + octets)
		}
		found = append(found, parameter{p.Name, string(shown), octets})
		if tag.IsConstructed() {
			found = appendParameters(found, value, featureTag)
			continue
		}
		for _, f := range p.AppendFields(nil, value) {
			found = append(found, parameter{name: p.Name + "." + f.Name, value: string(f.AppendValue(nil))})
		}
	}
	return found
}

func isupParameters(data []byte) (found []parameter) {
	var m isup.Message
	if m.Decode(data) != nil {
		return nil
	}
	add := func(name, value string) {
		if value != "" {
			found = append(found, parameter{name: name, value: value})
		}
	}
	add("Called", m.Called.String())
	add("Calling", m.Calling.String())
	add("Name", m.Name.String())
	add("Redirecting", m.Redirecting.String())
	add("OriginalCalled", m.OriginalCalled.String())
	add("Event", coded(m.Event))
	for n := range m.Notifications() {
		add("Notification", coded(n))
	}
	add("Cause", coded(m.Cause))
	add("CIC", strconv.Itoa(int(m.CIC)))
	return found
}

// coded writes a code point as its name and number, or nothing for zero.
func coded[C interface {
	~uint8
	fmt.Stringer
}](code C) string {
	if code == 0 {
		return ""
	}
	return fmt.Sprintf("%s (%d)", code, uint8(code))
}

// notable gives the parameters that a ladder shows, each with the words before its value.
var notable = map[string]string{
	errorCode: "", "Digits": "", "DestinationDigits": "to ", "AccessDeniedReason": "", "AuthorizationDenied": "", "DenyAccess": "",
	"RedirectionReason": "", "RedirectionIndicator": "", "ReleaseReason": "", "UniqueChallengeReport": "", "AnnouncementCode": "",
	"ConfidentialityModes": "",
	"Called": "to ", "Event": "", "Notification": "", "Cause": "",
}

func ss7Summary(r *Result, e *sim.Event) string {
	all := ss7Parameters(r, e)
	if e.Name == ansi41.OpFlashRequest.String() {
		return r.flashSummary(all)
	}
	var parts []string
	for _, p := range all {
		if feature, ok := strings.CutPrefix(p.name, "CallingFeaturesIndicator."); ok && p.words() == ansi41.Activated.String() {
			parts = append(parts, strings.TrimSuffix(feature, "-FA"))
		} else if before, ok := notable[p.name]; ok && !slices.Contains(parts, before+p.words()) {
			parts = append(parts, before+p.words())
		}
	}
	if e.Name == isup.CPG.String() && len(parts) > 1 {
		parts = parts[1:] // the notification says more than the event
	}
	return strings.Join(parts, ", ")
}

func (r *Result) flashSummary(all []parameter) string {
	var digits ansi41.Number
	var feature ansi41.Optional[ansi41.CDMAFeatureIndicator]
	for _, p := range all {
		switch p.name {
		case "Digits":
			digits, _ = ansi41.ParseNumber(p.words())
		case dict.FeatureIndicator.Name:
			value, _ := strconv.ParseUint(p.hex, 16, 8)
			feature = ansi41.Some(ansi41.CDMAFeatureIndicator(value))
		}
	}
	meaning := map[call.Request]string{call.PlainFlash: "plain flash", call.InvokeAH: "AH invoke", call.RetrieveAH: "AH retrieve"}
	return strings.TrimSpace(meaning[r.points.Request(digits, feature)] + " " + digits.String())
}

func ss7Packet(r *Result, e *sim.Event) report.Packet {
	packet := report.Packet{Bytes: e.Message.Data}
	for _, p := range ss7Parameters(r, e) {
		packet.Fields = append(packet.Fields, report.Field{Name: p.name, Value: p.value})
	}
	return packet
}
