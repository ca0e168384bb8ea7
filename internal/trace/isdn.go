package trace

import (
	"encoding/hex"
	"errors"
	"fmt"
	"strings"

	"example.com/msc-ah/internal/isdn/iua"
	"example.com/msc-ah/internal/isdn/lapd"
	"example.com/msc-ah/internal/isdn/q931"
	"example.com/msc-ah/internal/trace/capture"
	"example.com/msc-ah/internal/trace/packet"
)

// Q931 is the protocol of an ISDN D channel's call control.
const Q931 Protocol = "q931"

// lapdHeaders gives, by link type, the octets that come before a LAPD frame.
var lapdHeaders = map[capture.LinkType]int{177: 16, 203: 0}

func init() {
	dissectors = append(dissectors, dissector{frame: dissectLAPDLink, payload: dissectGSMTAP}, dissector{payload: dissectIUA})
}

func dissectIUA(p *packet.Payload, m *Message) bool {
	onPort := p.PPID == 0 && (m.Source.Port() == iua.Port || m.Destination.Port() == iua.Port)
	if p.Transport != packet.SCTP || p.PPID != iua.PPID && !onPort {
		return false
	}
	m.Protocol = "iua"
	d, ok, err := iua.Parse(m.Bytes)
	if m.Background, m.Fault = !ok && err == nil, isdnFault(err); ok {
		m.Fields = append(m.Fields, Node{Name: "Interface", Value: d.Interface, Identity: true})
		dissectQ931(m, d.Q931, d.Offset)
	}
	return true
}

func dissectGSMTAP(p *packet.Payload, m *Message) bool {
	header, ok := lapd.Tapped(m.Bytes)
	if !ok || p.Transport != packet.UDP || m.Destination.Port() != lapd.TapPort {
		return false
	}
	dissectLAPD(m, header)
	return true
}

func dissectLAPDLink(f *capture.Frame, m *Message) bool {
	header, ok := lapdHeaders[f.Link]
	if ok {
		dissectLAPD(m, header)
	}
	return ok
}

func dissectLAPD(m *Message, header int) {
	m.Protocol = "lapd"
	message, err := lapd.Message(m.Bytes[min(header, len(m.Bytes)):])
	if m.Background, m.Fault = message == nil && err == nil, isdnFault(err); message != nil {
		dissectQ931(m, message, len(m.Bytes)-len(message))
	}
}

func isdnFault(err error) *Fault {
	if e, ok := errors.AsType[*q931.Error](err); ok {
		return &Fault{Layer: strings.ToLower(strings.ReplaceAll(e.Layer, ".", "")), Offset: e.Offset, Reason: e.Reason}
	}
	return nil
}

// DecodeQ931 decodes a bare Q.931 message.
func DecodeQ931(data []byte) *Message {
	m := &Message{Bytes: data}
	dissectQ931(m, data, 0)
	return m
}

// dissectQ931 reads the message that starts at base in m.Bytes.
func dissectQ931(m *Message, data []byte, base int) {
	m.Protocol = Q931
	q, err := q931.Parse(data)
	if m.Fault = isdnFault(err); err != nil {
		return
	}
	size := int(q.Ref.Size)
	m.Fields = append(m.Fields,
		Node{Name: "Call reference", Value: q.Ref.String(), Offset: base + 1, Length: 1 + size},
		Node{Name: "Message type", Value: q.Type.String(), Offset: base + 2 + size, Length: 1},
	)
	summary := []string{q.Type.String()}
	if q.Ref.Value != 0 {
		summary = append(summary, fmt.Sprintf("call %d", q.Ref.Value))
	}
	for _, e := range q.Elements {
		value, _ := e.Describe()
		if e.Notable() && !e.Personal() && value != "" {
			summary = append(summary, value)
		}
		node := Node{Name: e.Name(), Value: value, Offset: base + e.Offset, Length: e.Len(), Identity: e.Personal()}
		if value == "" {
			node.Value, node.Identity = hex.EncodeToString(e.Data), len(e.Data) > 0
		}
		m.Fields = append(m.Fields, node)
	}
	m.Summary = strings.Join(summary, ", ")
	if f := q.Check(); f != nil && (f.Fatal || f.Cause != q931.ElementUnknown) {
		m.Fault = &Fault{Layer: string(Q931), Offset: f.Element.Offset, Reason: f.Element.Name() + ": " + f.Reason}
	}
}
