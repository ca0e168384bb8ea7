package trace

import (
	"encoding/binary"
	"fmt"
	"strconv"

	"example.com/msc-ah/internal/trace/packet"
	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/m3ua"
)

// The adaptation layers, which share M3UA's common header.
const (
	m2uaLayer Protocol = "m2ua" // RFC 3331
	m3uaLayer Protocol = "m3ua" // RFC 4666
	suaLayer  Protocol = "sua"  // RFC 3868
	m2paLayer Protocol = "m2pa" // RFC 4165
)

var (
	layerOfPPID = [...]Protocol{2: m2uaLayer, 3: m3uaLayer, 4: suaLayer, 5: m2paLayer}
	layerOfPort = map[uint16]Protocol{2904: m2uaLayer, 2905: m3uaLayer, 14001: suaLayer, 3565: m2paLayer}
)

// The messages and parameters that carry SS7, outside M3UA.
const (
	m2uaData     m3ua.Kind = 0x0601
	m2paUserData m3ua.Kind = 0x0B01
	suaData      m3ua.Kind = 0x0701
	suaReturned  m3ua.Kind = 0x0702

	m2uaInterface   m3ua.Tag = 0x0001
	m2uaProtocol    m3ua.Tag = 0x0300
	m2uaProtocolTTC m3ua.Tag = 0x0301
)

// layerOfClass returns the layer that has a message class to itself, or else shared.
func layerOfClass(class uint8, shared Protocol) Protocol {
	switch class {
	case 1:
		return m3uaLayer
	case 6, 10:
		return m2uaLayer
	case 7, 8:
		return suaLayer
	case 11:
		return m2paLayer
	}
	return shared
}

// adaptationLayer returns the layer that a payload belongs to, or "".
func adaptationLayer(p *packet.Payload) Protocol {
	const iua, iuaPort = 1, 9900
	switch {
	case p.PPID < uint32(len(layerOfPPID)) && layerOfPPID[p.PPID] != "":
		return layerOfPPID[p.PPID]
	case p.Transport == packet.UDP, p.PPID == iua, p.Source.Port() == iuaPort, p.Destination.Port() == iuaPort,
		splitSigtran(p.Data) != len(p.Data), len(p.Data) == 0:
		return ""
	}
	// Many senders leave the identifier 0, or get its byte order wrong.
	for _, port := range [...]uint16{p.Destination.Port(), p.Source.Port()} {
		if layer, ok := layerOfPort[port]; ok {
			return layerOfClass(p.Data[2], layer)
		}
	}
	return layerOfClass(p.Data[2], m3uaLayer)
}

// splitSigtran is packet.Handler.Split for the common header.
func splitSigtran(b []byte) int {
	const iuaClass, lastClass, lastType = 5, 11, 15
	switch n := len(b); {
	case n > 0 && b[0] != m3ua.Version, n > 1 && b[1] != 0, n > 2 && (b[2] == iuaClass || b[2] > lastClass), n > 3 && b[3] > lastType:
		return -1
	case n < m3ua.HeaderLen:
		return 0
	}
	if length := binary.BigEndian.Uint32(b[4:]); length >= m3ua.HeaderLen && length <= m3ua.MaxMessage {
		return int(length)
	}
	return -1
}

func (d *Decoder) sigtran(layer Protocol, b []byte) {
	if layer == m2paLayer {
		d.m2pa(b)
		return
	}
	var m m3ua.Message
	switch err := m.Decode(b); {
	case err != nil:
		d.fail(layer, err)
	case layer == m3uaLayer && m.Kind == m3ua.DATA:
		d.m3uaData(m)
	case layer == m2uaLayer && m.Kind == m2uaData:
		d.m2uaData(m)
	case layer == suaLayer && (m.Kind == suaData || m.Kind == suaReturned):
		d.sua(m)
	default:
		d.management(layer, m)
	}
}

func (d *Decoder) m3uaData(m m3ua.Message) {
	var data m3ua.Data
	err := data.From(m)
	if err == nil {
		// The label is the same in every standard, but only ANSI's point codes pass 16 bits.
		standard := d.options.Standard
		if standard == Auto && (data.OPC|data.DPC)>>16 != 0 {
			standard = ANSI
		}
		d.userPart(data.Message, standard)
	} else if whole, ok := m.Find(m3ua.DraftProtocolData); ok {
		d.mtp3(whole)
	} else {
		d.fail(m3uaLayer, err)
	}
}

func (d *Decoder) m2uaData(m m3ua.Message) {
	d.channel, _ = m.Uint32(m2uaInterface)
	if b, ok := m.Find(m2uaProtocol); ok {
		d.mtp3(b)
	} else if b, ok := m.Find(m2uaProtocolTTC); ok && len(b) > 0 {
		d.mtp3(b[1:])
	} else {
		d.faultf(m2uaLayer, m3ua.HeaderLen, "DATA has no protocol data")
	}
}

func (d *Decoder) m2pa(b []byte) {
	const headerLen = 16 // the common header, then BSN and FSN
	switch length, err := m3ua.Length(b); {
	case err != nil:
		d.fail(m2paLayer, err)
	case length < headerLen || length > len(b):
		d.faultf(m2paLayer, 4, "message length %d is outside %d to the %d octets that came", length, headerLen, len(b))
	case m3ua.Kind(binary.BigEndian.Uint16(b[2:])) != m2paUserData:
		d.background(m2paLayer, "link status")
	case length == headerLen:
		d.background(m2paLayer, "acknowledgement")
	default:
		d.mtp3(b[headerLen+1 : length]) // after the priority octet
	}
}

// management describes a message that carries no SS7.
func (d *Decoder) management(layer Protocol, m m3ua.Message) {
	summary := m.Kind.String()
	if !m.Kind.Known() {
		summary = fmt.Sprintf("class %d type %d", m.Kind.Class(), uint8(m.Kind))
	}
	d.describe(layer, summary)
	d.m.Background = m.Kind == m3ua.BEAT || m.Kind == m3ua.BEATAck
	for at, p := range m.All() {
		field := Node{Name: fmt.Sprintf("parameter 0x%04X", uint16(p.Tag)), Value: hexOf(p.Value), Offset: at, Length: len(p.Value), Identity: true}
		if layer == m3uaLayer {
			field.Name = p.Tag.String()
			if len(p.Value) == 4 {
				field.Value, field.Identity = numberOf(p.Tag, binary.BigEndian.Uint32(p.Value)), false
			}
		}
		d.m.Fields = append(d.m.Fields, field)
	}
}

func numberOf(tag m3ua.Tag, n uint32) string {
	switch tag {
	case m3ua.ErrorCode:
		return m3ua.Fault(n).String()
	case m3ua.Status:
		return m3ua.Notice(n).String()
	case m3ua.AffectedPointCode, m3ua.ConcernedDestination:
		pc := ss7.PointCode(n & 0xFFFFFF)
		return fmt.Sprintf("%v (%d), mask %d", pc, uint32(pc), n>>24)
	}
	return strconv.FormatUint(uint64(n), 10)
}
