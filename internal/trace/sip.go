package trace

import (
	"bytes"
	"fmt"
	"strings"

	"example.com/msc-ah/hold/sip"
	"example.com/msc-ah/internal/sip/message"
	"example.com/msc-ah/internal/trace/packet"
)

// SIP is the protocol of SIP messages, on any port of UDP, TCP or SCTP.
const SIP Protocol = "sip"

func init() { dissectors = append(dissectors, dissector{payload: dissectSIP, split: splitSIP}) }

// anonymousFields name nobody. Masking hides every other header field.
var anonymousFields = []string{
	"CSeq", "Max-Forwards", "Allow", "Accept", "Supported", "Require", "Unsupported", "Content-Type", "Session-Expires",
	"Min-SE", "Expires", "Retry-After", "Privacy",
}

func splitSIP(stream []byte) int {
	blank := len(stream) - len(bytes.TrimLeft(stream, "\r\n"))
	if blank > 0 && stream[0] == '\r' && (blank == len(stream) || message.Starts(stream[blank:])) {
		return blank // a keep-alive
	}
	if !message.Starts(stream) {
		if message.MayStart(stream) {
			return 0
		}
		return -1
	}
	size, err := message.Frame(stream)
	if err != nil {
		return len(stream) // so that the fault is shown
	}
	return size
}

func dissectSIP(p *packet.Payload, m *Message) bool {
	if !message.Starts(p.Data) {
		return false
	}
	m.Protocol, m.Summary = SIP, "unreadable"
	parsed, err := message.Parse(p.Data)
	if parsed != nil {
		m.Summary, m.Fields = parsed.Name(), sipFields(parsed)
	}
	if err == nil && p.Transport == packet.TCP {
		_, err = message.Frame(p.Data)
	}
	if err != nil {
		m.Fault = &Fault{Layer: string(SIP), Reason: unquoted(err)}
		return true
	}
	directions, err := parsed.Directions()
	if err != nil {
		m.Fault = &Fault{Layer: string(SIP), Offset: bytes.Index(p.Data, []byte("\r\n\r\n")) + 4, Reason: unquoted(err)}
	} else if directions != "" {
		d, _ := parsed.SDP() // Directions has read it
		m.Summary += " " + directions
		m.Fields = append(m.Fields, Node{Name: "SDP", Value: directions, Children: streamFields(d)})
	}
	return true
}

// unquoted cuts an error before any text that it repeats from the message, which may name a subscriber.
func unquoted(err error) string {
	reason := err.Error()
	if first := strings.IndexAny(reason, "\"'`"); first >= 0 {
		return reason[:first] + "…" + reason[strings.LastIndexAny(reason, "\"'`")+1:]
	}
	return reason
}

func sipFields(m *message.Message) []Node {
	fields := []Node{{Name: "Method", Value: string(m.Method)}, {Name: "Request-URI", Value: m.URI.String(), Identity: true}}
	if m.Status != 0 {
		fields[1] = Node{Name: "Status", Value: fmt.Sprint(m.Status, " ", m.Reason)}
	}
	for _, h := range m.Headers {
		fields = append(fields, Node{Name: h.Name, Value: h.Value, Identity: !h.Is(anonymousFields...)})
	}
	return fields
}

func streamFields(d *sip.Description) (fields []Node) {
	for _, s := range d.Streams() {
		node := Node{Name: s.Media, Value: "off"}
		if s.Enabled() {
			formats := make([]string, len(s.Formats))
			for i, f := range s.Formats {
				formats[i] = strings.TrimSpace(f.Payload + " " + f.Encoding)
			}
			address := s.Addr.String()
			if !s.Addr.IsValid() {
				address = fmt.Sprintf("a host name, port %d", s.Addr.Port())
			}
			node.Value, node.Children = s.Direction.String(), []Node{
				{Name: "Address", Value: address, Identity: true},
				{Name: "Transport", Value: s.Proto},
				{Name: "Formats", Value: strings.Join(formats, ", ")},
			}
		}
		fields = append(fields, node)
	}
	return fields
}
