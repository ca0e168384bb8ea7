package view

import (
	"encoding/hex"
	"encoding/json"

	"example.com/msc-ah/internal/trace"
	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/sccp"
	"example.com/msc-ah/ss7/tcap"
)

// The JSON is appended by hand: encoding/json would take several times as long as all the decoding.

func (p *Printer) appendJSON(dst []byte, m *trace.Message) []byte {
	if m.TCAP == nil {
		return appendEnding(appendOther(p.appendOpening(dst, m), m), m)
	}
	for i := range m.Exchanges {
		dst = appendExchange(appendPackage(p.appendOpening(dst, m), m), m, i)
		dst = appendEnding(appendParameters(dst, m.ParametersOf(i)), m)
	}
	return dst
}

func (p *Printer) appendOpening(dst []byte, m *trace.Message) []byte {
	dst = appendInt(append(dst, `{"frame":`...), m.Frame)
	if p.File != "" {
		dst = appendMember(dst, `,"file":"`, p.File)
	}
	if m.Line != 0 {
		dst = appendInt(append(dst, `,"line":`...), m.Line)
	}
	if m.Time.IsZero() {
		dst = append(dst, `,"time":null,"protocol":"`...)
	} else {
		dst = append(p.clock.append(append(dst, `,"time":"`...), m.Time, true), `Z","protocol":"`...)
	}
	dst = append(append(dst, m.Protocol...), '"')
	switch {
	case m.Routed:
		dst = append(dst, p.route(m)...)
	case m.Source.IsValid():
		dst = appendHost(append(dst, `,"source":"`...), m.Source)
		dst = append(appendHost(append(dst, `","destination":"`...), m.Destination), '"')
	}
	if s := m.SCCP; s != nil {
		dst = appendAddress(dst, `,"calling_ssn":`, `,"calling_gt":"`, &s.Calling)
		dst = appendAddress(dst, `,"called_ssn":`, `,"called_gt":"`, &s.Called)
	}
	return dst
}

// route is the JSON of a pair of point codes. A capture has few, so they are kept.
type route struct {
	opc, dpc ss7.PointCode
	standard trace.Standard
	json     []byte
}

func (p *Printer) route(m *trace.Message) []byte {
	r := &p.routes[int(m.OPC*11+m.DPC)%len(p.routes)]
	if r.opc != m.OPC || r.dpc != m.DPC || r.standard != m.Standard || r.json == nil {
		text := m.Standard.AppendPointCode(append(r.json[:0], `,"opc":"`...), m.OPC)
		text = m.Standard.AppendPointCode(append(text, `","dpc":"`...), m.DPC)
		*r = route{m.OPC, m.DPC, m.Standard, append(text, '"')}
	}
	return r.json
}

func appendAddress(dst []byte, ssnKey, titleKey string, a *sccp.Address) []byte {
	if a.SSN != 0 {
		dst = appendInt(append(dst, ssnKey...), int(a.SSN))
	}
	if a.Title.Indicator != 0 {
		dst, _ = a.Title.Digits.AppendText(append(dst, titleKey...))
		dst = append(dst, '"')
	}
	return dst
}

func appendEnding(dst []byte, m *trace.Message) []byte {
	if m.RepeatOf != 0 {
		dst = appendInt(append(dst, `,"repeat_of":`...), m.RepeatOf)
	}
	if m.Returned {
		dst = appendMember(dst, `,"returned":"`, m.SCCP.Cause.String())
	}
	if f := m.Fault; f != nil {
		dst = appendInt(append(appendMember(dst, `,"fault":{"layer":"`, f.Layer), `,"offset":`...), f.Offset)
		dst = append(appendMember(dst, `,"reason":"`, f.Reason), '}')
	}
	if unread := m.Unread(); len(unread) > 0 {
		dst = appendHex(dst, unread)
	}
	return append(dst, '}', '\n')
}

func appendOther(dst []byte, m *trace.Message) []byte {
	if m.ISUP != nil {
		dst = appendInt(append(appendMember(dst, `,"message":"`, m.ISUP.Type.String()), `,"cic":`...), int(m.ISUP.CIC))
		return appendParameters(dst, m.Parameters)
	}
	if m.Summary != "" {
		dst = appendMember(dst, `,"message":"`, m.Summary)
	}
	return appendFields(dst, m.Fields)
}

func appendFields(dst []byte, nodes []trace.Node) []byte {
	if len(nodes) == 0 {
		return dst
	}
	dst = append(dst, `,"fields":[`...)
	for i := range nodes {
		dst = appendMember(appendMember(dst, `{"name":"`, nodes[i].Name), `,"value":"`, nodes[i].Value)
		dst = append(appendFields(dst, nodes[i].Children), '}', ',')
	}
	dst[len(dst)-1] = ']'
	return dst
}

func appendPackage(dst []byte, m *trace.Message) []byte {
	p := m.TCAP
	dst = append(append(dst, `,"package":"`...), p.Type.String()...)
	dst = appendTransactionID(append(dst, `","transaction_id":"`...), p)
	dst = appendInt(append(dst, `","transaction":`...), int(m.Transaction))
	if p.Type == tcap.Abort {
		dst = appendMember(dst, `,"cause":"`, p.Cause.String())
	}
	return dst
}

func appendExchange(dst []byte, m *trace.Message, i int) []byte {
	if i < len(m.TCAP.Components) {
		dst = appendComponent(dst, m, i)
	}
	x := &m.Exchanges[i]
	if x.Known {
		dst = trace.AppendOperation(append(dst, `,"operation":"`...), x.Operation)
		dst = appendInt(append(dst, `","op_code":`...), int(x.Operation.Specifier()))
	}
	if x.InvokeFrame != 0 {
		if dst = appendInt(append(dst, `,"invoke_frame":`...), x.InvokeFrame); !m.Time.IsZero() {
			dst = appendMilliseconds(append(dst, `,"latency_ms":`...), x.Latency)
		}
	}
	return dst
}

func appendComponent(dst []byte, m *trace.Message, i int) []byte {
	c := &m.TCAP.Components[i]
	dst = append(append(append(dst, `,"component":"`...), trace.Kind(c.Type)...), '"')
	if c.InvokeID.Present {
		dst = appendInt(append(dst, `,"invoke_id":`...), int(c.InvokeID.Value))
	}
	if c.CorrelationID.Present {
		dst = appendInt(append(dst, `,"correlation_id":`...), int(c.CorrelationID.Value))
	}
	switch c.Type {
	case tcap.InvokeNotLast, tcap.ReturnResultNotLast:
		dst = append(dst, `,"not_last":true`...)
	case tcap.ReturnError:
		dst = appendInt(append(appendMember(dst, `,"error":"`, m.ErrorName(c.Code)), `,"error_code":`...), int(c.Code.Value))
	case tcap.Reject:
		dst = appendMember(dst, `,"problem":"`, c.Problem.String())
	}
	if m.Unpaired(i) {
		return append(dst, `,"unpaired":true`...)
	}
	if request := m.AnswerHold(i); request != "" {
		dst = appendMember(dst, `,"answer_hold":"`, request)
	}
	return dst
}

func appendParameters(dst []byte, list []trace.Parameter) []byte {
	if len(list) == 0 {
		return append(dst, `,"parameters":[]`...)
	}
	dst = append(dst, `,"parameters":[`...)
	for p, within := range trace.Siblings(list) {
		dst = append(append(appendInt(append(dst, `{"tag":`...), int(p.Tag)), `,"name":"`...), p.Name...)
		named := len(dst) + 1
		dst = append(dst, `","value":"`...)
		if text, decoded := p.AppendValue(dst); decoded {
			dst = closeString(text, len(dst))
		} else if dst = appendHex(dst[:named], p.Value); p.Problem() != "" {
			dst = appendMember(dst, `,"problem":"`, p.Problem())
		}
		if p.Masked {
			dst = append(dst, `,"masked":true`...)
		}
		if len(within) > 0 {
			dst = appendParameters(dst, within)
		}
		dst = append(dst, '}', ',')
	}
	dst[len(dst)-1] = ']'
	return dst
}

func appendHex(dst, octets []byte) []byte {
	return append(hex.AppendEncode(append(dst, `,"hex":"`...), octets), '"')
}

// appendMember appends an opening that ends in a quote, and then the rest of a string.
func appendMember(dst []byte, opening, value string) []byte {
	dst = append(dst, opening...)
	return closeString(append(dst, value...), len(dst))
}

// closeString ends the JSON string whose text began at start, escaping it if need be.
func closeString(dst []byte, start int) []byte {
	if isPlain(dst[start:]) {
		return append(dst, '"')
	}
	quoted, _ := json.Marshal(string(dst[start:])) // a string always can be
	return append(dst[:start], quoted[1:]...)
}

// special marks the octets that neither JSON nor a terminal can be trusted with as they are.
var special = func() (table [256]uint8) {
	for c := range table {
		if c < ' ' || c > '~' || c == '"' || c == '\\' {
			table[c] = 1
		}
	}
	return table
}()

func isPlain(text []byte) bool {
	var found uint8
	for _, c := range text {
		found |= special[c]
	}
	return found == 0
}
