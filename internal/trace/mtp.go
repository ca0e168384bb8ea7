package trace

import (
	"encoding/binary"
	"fmt"

	"example.com/msc-ah/internal/trace/capture"
	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/isup"
	"example.com/msc-ah/ss7/sccp"
)

// The link types of SS7.
const (
	linkMTP2WithHeader capture.LinkType = 139
	linkMTP2           capture.LinkType = 140
	linkMTP3           capture.LinkType = 141
	linkSCCP           capture.LinkType = 142
)

const mtp2Layer Protocol = "mtp2"

// mtp2WithHeader reads the direction, the Annex A flag and the link number, and then MTP2.
func (d *Decoder) mtp2WithHeader(b []byte) {
	if len(b) < 4 {
		d.faultf(mtp2Layer, len(b), "the frame ends inside its pseudo-header")
		return
	}
	d.channel = d.channel<<24 ^ binary.BigEndian.Uint32(b)
	d.mtp2(b[4:], b[1] == 1)
}

// mtp2 reads a signal unit (Q.703), with the longer header of Annex A if extended is set.
func (d *Decoder) mtp2(b []byte, extended bool) {
	const orLonger = 63 // the basic length indicator goes no higher
	headerLen := 3
	if extended {
		headerLen = 6
	}
	if len(b) < headerLen {
		d.faultf(mtp2Layer, len(b), "the signal unit ends inside its header")
		return
	}
	length, body := int(b[2]&orLonger), b[headerLen:]
	if extended {
		length = int(binary.LittleEndian.Uint16(b[4:]) & 0x1FF)
	}
	switch {
	case length > len(body):
		d.faultf(mtp2Layer, headerLen-1, "the length indicator is %d, but only %d octets follow", length, len(body))
	case length == 0:
		d.background(mtp2Layer, "FISU")
	case length <= 2:
		d.background(mtp2Layer, "LSSU")
	case length == orLonger && !extended:
		d.mtp3(body) // any check bits stay on, and the user part's own lengths pass over them
	default:
		d.mtp3(body[:length])
	}
}

// labelEnd gives the length of the service information octet and the routing label.
var labelEnd = [...]int{ANSI: 8, ITU: 5, Japan: 6}

func (d *Decoder) mtp3(b []byte) {
	standard := d.labelStandard(b)
	if len(b) < labelEnd[standard] {
		d.faultf(MTP3, len(b), "the message ends inside its routing label")
		return
	}
	m := ss7.Message{Service: ss7.Service(b[0] & 0x0F), Data: b[labelEnd[standard]:]}
	switch standard {
	case ANSI:
		m.DPC, m.OPC = ss7.NewPointCode(b[3], b[2], b[1]), ss7.NewPointCode(b[6], b[5], b[4])
	case Japan:
		m.DPC, m.OPC = ss7.PointCode(binary.LittleEndian.Uint16(b[1:])), ss7.PointCode(binary.LittleEndian.Uint16(b[3:]))
	default:
		label := ss7.PointCode(binary.LittleEndian.Uint32(b[1:]))
		m.DPC, m.OPC = label&0x3FFF, label>>14&0x3FFF
	}
	d.userPart(m, standard)
}

// fit is how well bytes suit a layout.
type fit uint8

const (
	misfit fit = iota
	fitsLoosely
	fitsExactly
)

// maxLinks bounds the memory of which standard each link speaks.
const maxLinks = 4096

// labelStandard works out the layout of a routing label from what would follow it.
func (d *Decoder) labelStandard(b []byte) Standard {
	return d.choose(func(s Standard) fit { return d.labelFit(b, s) }, ANSI, ITU, Japan)
}

// choose returns the standard that fits best. Where the bytes leave it open, it
// is the one that the link last showed, and failing that the earliest candidate.
func (d *Decoder) choose(fits func(Standard) fit, candidates ...Standard) Standard {
	if d.options.Standard != Auto {
		return d.options.Standard
	}
	usual := d.standards[d.link()]
	best, bestFit := candidates[0], misfit
	if usual != Auto {
		if best, bestFit = usual, fits(usual); bestFit == fitsExactly {
			return usual
		}
	}
	rivals := 0
	for _, s := range candidates {
		if f := fits(s); f > bestFit {
			best, bestFit, rivals = s, f, 0
		} else if f == bestFit {
			rivals++
		}
	}
	if bestFit == fitsExactly && rivals == 0 {
		if len(d.standards) == maxLinks {
			clear(d.standards)
		}
		d.standards[d.link()] = best
	}
	return best
}

func (d *Decoder) labelFit(b []byte, s Standard) fit {
	if len(b) <= labelEnd[s] {
		return misfit
	}
	switch body := b[labelEnd[s]:]; ss7.Service(b[0] & 0x0F) {
	case ss7.SCCP:
		return sccpFit(body)
	case ss7.ISUP:
		return isupFit(body, s)
	case linkTest, specialLinkTest: // the heading, the pattern's length, and the pattern
		if len(body) >= 2 && (body[0] == 0x11 || body[0] == 0x21) && int(body[1]>>4) == len(body)-2 {
			return fitsExactly
		}
	}
	return fitsLoosely
}

func sccpFit(b []byte) fit {
	var at sccp.Layout
	if len(b) == 0 || !sccp.Type(b[0]).Connectionless() || at.Locate(b) != nil {
		return misfit
	}
	if max(at.Called.End, at.Calling.End, at.Data.End, at.Optional.End+1) == len(b) {
		return fitsExactly
	}
	return fitsLoosely
}

func isupFit(b []byte, s Standard) fit {
	const headerLen = 3
	if len(b) < headerLen || !isup.Type(b[2]).Known() {
		return misfit
	}
	end := headerLen
	if isup.Walk(b, s != ANSI, func(p isup.Parameter) { end = max(end, p.Offset+len(p.Value)) }) != nil {
		return misfit
	}
	// One zero may follow: the end of the optional part, or the pointer to none.
	if end == len(b) || end == len(b)-1 && b[end] == 0 {
		return fitsExactly
	}
	return fitsLoosely
}

// The service indicators of MTP3's own messages.
const (
	networkManagement ss7.Service = 0
	linkTest          ss7.Service = 1
	specialLinkTest   ss7.Service = 2
)

// userPart reads what MTP3 carried. The standard is Auto if the label did not show it.
func (d *Decoder) userPart(t ss7.Message, standard Standard) {
	m := &d.m
	m.Routed, m.Standard, m.Bytes = true, standard, t.Data
	m.OPC, m.DPC, m.From, m.To = t.OPC, t.DPC, t.OPC, t.DPC
	switch t.Service {
	case ss7.SCCP:
		d.unitData(t.Data, standard)
	case ss7.ISUP:
		d.callControl(t.Data)
	case networkManagement:
		d.describe(MTP3, "network management")
	case linkTest, specialLinkTest:
		d.background(MTP3, "link test")
	default:
		d.describe(MTP3, fmt.Sprintf("user part %d", t.Service))
	}
}
