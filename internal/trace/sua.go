package trace

import (
	"encoding/binary"
	"errors"

	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/m3ua"
	"example.com/msc-ah/ss7/sccp"
)

// The parameters of RFC 3868 clause 3.10 that CLDT and CLDR carry.
const (
	suaSource       m3ua.Tag = 0x0102
	suaDestination  m3ua.Tag = 0x0103
	suaCause        m3ua.Tag = 0x0106
	suaPayload      m3ua.Tag = 0x010B
	suaClass        m3ua.Tag = 0x0115
	suaSegmentation m3ua.Tag = 0x0117

	suaTitle     = 0x8001
	suaPointCode = 0x8002
	suaSSN       = 0x8003
)

// sua reads a connectionless message into the SCCP message that it stands for.
func (d *Decoder) sua(m m3ua.Message) {
	d.sccp = sccp.Message{Type: sccp.UDT}
	if m.Kind == suaReturned {
		d.sccp.Type = sccp.UDTS
	}
	for at, p := range m.All() {
		var err error
		switch v, span := p.Value, (sccp.Span{Start: at, End: at + len(p.Value)}); {
		case p.Tag == suaSource:
			d.m.calling = span
			d.titleEnds[1], err = suaAddress(&d.sccp.Calling, v, span.End)
		case p.Tag == suaDestination:
			d.m.called = span
			d.titleEnds[0], err = suaAddress(&d.sccp.Called, v, span.End)
		case p.Tag == suaPayload:
			d.m.data, d.sccp.Data = span, v
		case len(v) != 4:
		case p.Tag == suaCause:
			d.sccp.Cause = sccp.Cause(v[3])
		case p.Tag == suaClass:
			d.sccp.Class, d.sccp.ReturnOnError = v[3]&3, v[3]&0x80 != 0
		case p.Tag == suaSegmentation:
			d.sccp.Segment = sccp.Segment{Present: true, First: v[0]&0x80 != 0, Remaining: v[0] & 0x7F, Reference: binary.BigEndian.Uint32(v) & 0xFFFFFF}
		}
		if err != nil {
			d.faultf(suaLayer, at, "%v", err)
			return
		}
	}
	if d.sccp.Data == nil && m.Kind == suaData {
		d.faultf(suaLayer, m3ua.HeaderLen, "CLDT has no data")
		return
	}
	standard := d.options.Standard
	if standard == Auto {
		if standard = ITU; (d.sccp.Called.PointCode|d.sccp.Calling.PointCode)>>16 != 0 {
			standard = ANSI
		}
	}
	d.sccp.Called.Variant, d.sccp.Calling.Variant = standard.variant(), standard.variant()
	d.m.Standard, d.m.overSUA = standard, true
	d.connectionless()
}

// suaAddress reads an address that ends at an offset, and returns the offset at which its digits do.
func suaAddress(a *sccp.Address, b []byte, end int) (titleEnd int, err error) {
	*a = sccp.Address{}
	const routeOnTitle = 1
	if len(b) < 4 {
		return 0, errors.New("an address ends inside its indicators")
	}
	a.RouteOnTitle = binary.BigEndian.Uint16(b) == routeOnTitle
	for b = b[4:]; len(b) >= 4; {
		tag, length := binary.BigEndian.Uint16(b), int(binary.BigEndian.Uint16(b[2:]))
		if length < 4 || length > len(b) {
			return 0, errors.New("a part of an address has an impossible length")
		}
		switch v := b[4:length]; {
		case tag == suaPointCode && len(v) == 4:
			a.PointCode = ss7.PointCode(binary.BigEndian.Uint32(v) & 0xFFFFFF)
		case tag == suaSSN && len(v) == 4:
			a.SSN = ss7.SSN(v[3])
		case tag == suaTitle && len(v) >= 8 && int(v[4]) <= 2*len(v[8:]):
			digits, ok := unpackDigits(v[8:], int(v[4]))
			if !ok {
				return 0, errors.New("a global title has more than 32 digits")
			}
			a.Title = sccp.GlobalTitle{Indicator: v[3], Type: v[5], Plan: v[6], Nature: v[7], Digits: digits}
			titleEnd = end - len(b) + 12 + (digits.Len()+1)/2
		case tag == suaPointCode, tag == suaSSN, tag == suaTitle:
			return 0, errors.New("a point code, subsystem or global title has the wrong length")
		}
		b = b[min((length+3)&^3, len(b)):]
	}
	return titleEnd, nil
}
