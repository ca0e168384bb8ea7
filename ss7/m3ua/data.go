package m3ua

import (
	"encoding/binary"

	"example.com/msc-ah/ss7"
)

// National is the network indicator of a national network, as ANSI ones are.
const National = 2

const labelLen = 12

// Data is the content of a DATA message.
type Data struct {
	ss7.Message
	// Network is the network indicator, and Priority the ANSI message priority.
	Network, Priority uint8
	// Context is the routing context, if HasContext is set.
	Context    uint32
	HasContext bool
	// Appearance is the network appearance, if HasAppearance is set.
	Appearance    uint32
	HasAppearance bool
}

// AppendData appends a DATA message for a national network, with no routing context.
func AppendData(dst []byte, m ss7.Message) ([]byte, error) {
	d := Data{Message: m, Network: National}
	return d.Append(dst)
}

// Append appends the DATA message to dst. It fails, and leaves dst as it was, if
// the message would exceed MaxMessage.
func (d *Data) Append(dst []byte) ([]byte, error) {
	out := appendHeader(dst, DATA)
	if d.HasAppearance {
		out = binary.BigEndian.AppendUint32(appendTag(out, NetworkAppearance, 4), d.Appearance)
	}
	if d.HasContext {
		out = binary.BigEndian.AppendUint32(appendTag(out, RoutingContext, 4), d.Context)
	}
	out = appendTag(out, ProtocolData, labelLen+len(d.Data))
	out = binary.BigEndian.AppendUint32(out, uint32(d.OPC))
	out = binary.BigEndian.AppendUint32(out, uint32(d.DPC))
	out = append(out, byte(d.Service), d.Network, d.Priority, d.SLS)
	return finish(dst, pad(append(out, d.Data...), len(d.Data)))
}

// Decode reads a whole DATA message into d.
func (d *Data) Decode(b []byte) error {
	var m Message
	if err := m.Decode(b); err != nil {
		return err
	}
	return d.From(m)
}

// From reads the parameters of a DATA message into d.
func (d *Data) From(m Message) error {
	if m.Kind != DATA {
		return layer.Errorf(2, "%v is not DATA", m.Kind)
	}
	*d = Data{}
	found := false
	for at, p := range m.All() {
		v := p.Value
		switch {
		case p.Tag == ProtocolData && found:
			return layer.Errorf(at-4, "DATA has a second %v", p.Tag)
		case p.Tag == ProtocolData && len(v) >= labelLen:
			found = true
			d.OPC, d.DPC = ss7.PointCode(binary.BigEndian.Uint32(v)), ss7.PointCode(binary.BigEndian.Uint32(v[4:]))
			d.Service, d.Network, d.Priority, d.SLS, d.Data = ss7.Service(v[8]), v[9], v[10], v[11], v[labelLen:]
			if (d.OPC|d.DPC)>>24 != 0 {
				return layer.Errorf(at, "a point code has more than 24 bits")
			}
		case p.Tag == RoutingContext && len(v) == 4:
			d.Context, d.HasContext = binary.BigEndian.Uint32(v), true
		case p.Tag == NetworkAppearance && len(v) == 4:
			d.Appearance, d.HasAppearance = binary.BigEndian.Uint32(v), true
		case p.Tag == ProtocolData, p.Tag == RoutingContext, p.Tag == NetworkAppearance:
			return layer.Errorf(at-2, "%v cannot have %d octets", p.Tag, len(v))
		}
	}
	if !found {
		return layer.Errorf(HeaderLen, "DATA has no %v", ProtocolData)
	}
	return nil
}
