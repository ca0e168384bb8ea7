package trace

import (
	"strconv"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/dict"
	"example.com/msc-ah/ss7/isup"
	"example.com/msc-ah/ss7/tcap"
)

// AppendOperation appends the name of an operation, or its code if it has none.
func AppendOperation(dst []byte, code tcap.Code) []byte {
	if isANSI41(code) {
		if op := dict.LookupOperation(code.Specifier()); op != nil {
			return append(dst, op.Name...)
		}
	}
	if code.National {
		dst = append(dst, "National"...)
	}
	dst = append(dst, "Operation"...)
	if code.Wide && !isANSI41(code) {
		dst = append(strconv.AppendUint(dst, uint64(code.Family()), 10), '.')
	}
	return strconv.AppendUint(dst, uint64(code.Specifier()), 10)
}

// Kind returns "invoke", "result", "error" or "reject", or "unknown".
func Kind(t tcap.ComponentType) string {
	switch {
	case t.IsInvoke():
		return "invoke"
	case t.IsResult():
		return "result"
	case t == tcap.ReturnError:
		return "error"
	case t == tcap.Reject:
		return "reject"
	}
	return "unknown"
}

// ErrorName returns the name of a ReturnError's code, or its number if it has none.
func (m *Message) ErrorName(code tcap.Code) string {
	if name, ok := dict.Errors[uint64(code.Value)]; ok && m.Protocol == ANSI41 && !code.National {
		return name
	}
	return strconv.Itoa(int(code.Value))
}

// Title returns the message's name, such as "FlashRequest result" or "ANM".
func (m *Message) Title() string { return string(m.AppendTitle(nil)) }

// AppendTitle appends what Title returns.
func (m *Message) AppendTitle(dst []byte) []byte {
	switch {
	case m.ISUP != nil:
		return append(dst, m.ISUP.Type.String()...)
	case m.TCAP == nil && m.Summary == "" && m.Fault != nil:
		return append(dst, "undecodable"...)
	case m.TCAP == nil && m.Summary == "":
		return append(dst, m.Protocol...)
	case m.TCAP == nil:
		return append(dst, m.Summary...)
	}
	for i := range m.Exchanges {
		if i > 0 {
			dst = append(dst, " + "...)
		}
		dst = m.appendExchange(dst, i)
	}
	return dst
}

func (m *Message) appendExchange(dst []byte, i int) []byte {
	x, components := &m.Exchanges[i], m.TCAP.Components
	if x.Known {
		if dst = AppendOperation(dst, x.Operation); i < len(components) && components[i].Type.IsInvoke() {
			return dst
		}
		dst = append(dst, ' ')
	}
	switch {
	case i < len(components):
		return append(dst, Kind(components[i].Type)...)
	case m.TCAP.Type == tcap.Abort:
		return append(dst, "abort"...)
	}
	return append(append(dst, "empty "...), m.TCAP.Type.String()...)
}

// Unpaired reports whether a component answers an invoke that is not in the trace, or already answered.
func (m *Message) Unpaired(component int) bool {
	t := m.TCAP.Components[component].Type
	return (t.IsResult() || t == tcap.ReturnError || t == tcap.Reject) && m.Exchanges[component].InvokeFrame == 0 && !m.Returned
}

// AnswerHold returns "invoke" or "retrieve" for a FlashRequest that asks for that, and otherwise "".
func (m *Message) AnswerHold(component int) string {
	const tagDigits = 4
	if c := &m.TCAP.Components[component]; !c.Type.IsInvoke() || m.Protocol != ANSI41 || c.Code.Specifier() != uint8(ansi41.OpFlashRequest) {
		return ""
	}
	var digits ansi41.Number
	var feature ansi41.Optional[ansi41.CDMAFeatureIndicator]
	for p := range Siblings(m.ParametersOf(component)) {
		switch {
		case p.definition == &dict.FeatureIndicator && len(p.Value) == 1:
			feature = ansi41.Some(ansi41.CDMAFeatureIndicator(p.Value[0]))
		case p.definition != nil && p.Tag == tagDigits && len(p.Value) > 4:
			text, _ := p.AppendValue(nil)
			digits, _ = ansi41.ParseNumber(string(text)) // what is no number is no feature code
		}
	}
	switch m.codes.Request(digits, feature) {
	case call.InvokeAH:
		return "invoke"
	case call.RetrieveAH:
		return "retrieve"
	}
	return ""
}

// briefNames has the parameters that a one-line view shows, with the short names that it gives them.
var briefNames = map[string]string{
	"MobileIdentificationNumber": "MIN", "Digits": "digits", "DestinationDigits": "destination",
	"InterMSCCircuitID": "circuit", "BillingID": "billing", "ReleaseReason": "reason", "RedirectionReason": "reason",
	"AccessDeniedReason": "denied", "AuthorizationDenied": "denied", "DenyAccess": "denied", "FaultyParameter": "faulty",
	"CalledPartyNumber": "called", "CallingPartyNumber": "calling", "CauseIndicators": "cause", "EventInformation": "event",
	"NotificationIndicator": "notification", "GenericNotificationIndicator": "notification",
}

// AppendDetail appends what most matters in a message besides its title, each part after a space.
func (m *Message) AppendDetail(dst []byte) []byte {
	switch {
	case m.ISUP != nil:
		dst = appendBrief(appendCIC(dst, m.ISUP.CIC), m.Parameters)
	case m.TCAP == nil:
	case m.TCAP.Type == tcap.Abort:
		dst = appendAside(dst, m.TCAP.Cause.String())
	default:
		for i := range m.TCAP.Components {
			switch c := &m.TCAP.Components[i]; c.Type {
			case tcap.ReturnError:
				dst = appendAside(dst, m.ErrorName(c.Code))
			case tcap.Reject:
				dst = appendAside(dst, c.Problem.String())
			}
			if request := m.AnswerHold(i); request != "" {
				dst = append(append(dst, " AH="...), request...)
			}
			dst = appendBrief(dst, m.ParametersOf(i))
		}
	}
	return dst
}

func appendCIC(dst []byte, cic isup.CIC) []byte {
	return strconv.AppendUint(append(dst, " CIC="...), uint64(cic), 10)
}

func appendAside(dst []byte, s string) []byte { return append(append(append(dst, " ("...), s...), ')') }

func appendBrief(dst []byte, list []Parameter) []byte {
	for p := range Siblings(list) {
		name, ok := briefNames[p.Name]
		if !ok {
			continue
		}
		labelled := append(append(append(dst, ' '), name...), '=')
		if whole, _ := p.AppendValue(labelled); len(whole) > len(labelled) {
			dst = whole
		}
	}
	return dst
}
