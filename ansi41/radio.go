package ansi41

import "example.com/msc-ah/internal/dict"

// Revision selects between the two forms of a handoff operation.
type Revision uint8

const (
	// Revision1 is FacilitiesDirective, HandoffBack and HandoffToThird, for analog and TDMA.
	Revision1 Revision = iota
	// Revision2 is FacilitiesDirective2, HandoffBack2 and HandoffToThird2, which add CDMA.
	Revision2
)

func (r Revision) choose(first, second Operation) Operation {
	if r == Revision1 {
		return first
	}
	return second
}

// Radio describes the mobile and its serving channel to the target of a handoff.
type Radio struct {
	ServingCellID, TargetCellID uint16
	// StationClassMark is always sent in Revision1, except by HandoffBack. Its
	// tag is 12; Wireshark expects 18, and warns of it.
	StationClassMark Optional[uint8]
	// ChannelData is always sent in Revision1.
	ChannelData Optional[ChannelData]
	// The CDMA parameters travel only in Revision2.
	CDMACallMode               Optional[uint8]
	CDMAChannelData            Optional[CDMAChannelData]
	CDMAMobileProtocolRevision Optional[uint8]
	CDMAServingOneWayDelay     Optional[uint16]
	CDMAStationClassMark       Optional[uint8]
	// CDMATarget is the first entry of CDMATargetMAHOList.
	CDMATarget Optional[CDMATarget]
}

// TargetChannel describes the channel that the target of a handoff has reserved.
type TargetChannel struct {
	TargetCellID uint16
	// ChannelData is always sent in Revision1.
	ChannelData Optional[ChannelData]
	// The CDMA parameters travel only in Revision2.
	CDMAChannelData Optional[CDMAChannelData]
	// CDMACodeChannel is the first entry of CDMACodeChannelList.
	CDMACodeChannel  Optional[CDMACodeChannel]
	CDMASearchWindow Optional[uint8]
}

// ChannelData is an analog voice channel.
type ChannelData struct {
	// SCC is the SAT color code, DTX the discontinuous transmission mode and
	// VMAC the attenuation code.
	SCC, DTX, VMAC uint8
	Channel        uint16
}

// CDMAChannelData is a CDMA traffic channel.
type CDMAChannelData struct {
	FrameOffset, BandClass uint8
	Channel                uint16
	// LongCodeMask has 42 bits.
	LongCodeMask uint64
}

// CDMATarget is a target cell as the mobile measured it.
type CDMATarget struct {
	CellID        uint16
	PilotStrength uint8
	OneWayDelay   uint16
}

// CDMACodeChannel is a forward code channel in a target cell.
type CDMACodeChannel struct {
	CellID  uint16
	Channel uint8
}

// The channels that TypicalRadio and TypicalChannel describe.
var (
	typicalAnalog = ChannelData{VMAC: 2, Channel: 100}
	typicalCDMA   = CDMAChannelData{Channel: 283}
)

// TypicalRadio describes an ordinary mobile, for a switch that has no radio of
// its own: analog in Revision1, and 800 MHz CDMA in Revision2.
func TypicalRadio(r Revision, servingCell, targetCell uint16) Radio {
	radio := Radio{ServingCellID: servingCell, TargetCellID: targetCell}
	if r == Revision1 {
		radio.StationClassMark = Some[uint8](0x0A) // class III, 25 MHz
		radio.ChannelData = Some(typicalAnalog)
		return radio
	}
	radio.CDMACallMode = Some[uint8](0x01) // a CDMA channel is acceptable
	radio.CDMAChannelData = Some(typicalCDMA)
	radio.CDMAMobileProtocolRevision = Some[uint8](6)
	radio.CDMAServingOneWayDelay = Some[uint16](50)
	radio.CDMAStationClassMark = Some[uint8](0x62) // dual mode, slotted, class III
	radio.CDMATarget = Some(CDMATarget{CellID: targetCell, PilotStrength: 16, OneWayDelay: 50})
	return radio
}

// TypicalChannel describes an ordinary reserved channel, to answer a TypicalRadio.
func TypicalChannel(r Revision, targetCell uint16) TargetChannel {
	if r == Revision1 {
		return TargetChannel{TargetCellID: targetCell, ChannelData: Some(typicalAnalog)}
	}
	return TargetChannel{
		TargetCellID:     targetCell,
		CDMAChannelData:  Some(typicalCDMA),
		CDMACodeChannel:  Some(CDMACodeChannel{CellID: targetCell, Channel: 8}),
		CDMASearchWindow: Some[uint8](6),
	}
}

var (
	pServingCell      = unsigned[uint16]("ServingCellID")
	pTargetCell       = unsigned[uint16]("TargetCellID")
	pStationClass     = unsigned[uint8]("StationClassMark")
	pChannel          = define("ChannelData", putChannel, getChannel)
	pCDMACallMode     = unsigned[uint8]("CDMACallMode")
	pCDMAChannel      = define("CDMAChannelData", putCDMAChannel, getCDMAChannel)
	pCDMARevision     = unsigned[uint8]("CDMAMobileProtocolRevision")
	pCDMAServingDelay = unsigned[uint16]("CDMAServingOneWayDelay")
	pCDMAStationClass = unsigned[uint8]("CDMAStationClassMark")
	pCDMASearchWindow = unsigned[uint8]("CDMASearchWindow")

	pCDMAPilot       = unsigned[uint8]("CDMAPilotStrength")
	pCDMATargetDelay = unsigned[uint16]("CDMATargetOneWayDelay")
	pCDMATargets     = listOf("CDMATargetMAHOList", define("CDMATargetMAHOInformation", putCDMATarget, getCDMATarget))

	pCDMACode  = unsigned[uint8]("CDMACodeChannel")
	pCDMACodes = listOf("CDMACodeChannelList", define("CDMACodeChannelInformation", putCDMACode, getCDMACode))
)

// walk names the parameters of the serving side. op is the operation in Revision1.
func (r *Radio) walk(s *set, revision Revision, op Operation) {
	pServingCell.mandatory(s, &r.ServingCellID)
	if revision == Revision1 {
		pTargetCell.mandatory(s, &r.TargetCellID)
		pChannel.sent(op != OpHandoffToThird, s, &r.ChannelData)
		if op == OpHandoffBack {
			absent(s, &r.StationClassMark)
		} else {
			pStationClass.sent(false, s, &r.StationClassMark)
		}
		absent(s, &r.CDMACallMode)
		absent(s, &r.CDMAChannelData)
		absent(s, &r.CDMAMobileProtocolRevision)
		absent(s, &r.CDMAServingOneWayDelay)
		absent(s, &r.CDMAStationClassMark)
		absent(s, &r.CDMATarget)
		return
	}
	pTargetCell.always(s, &r.TargetCellID)
	pChannel.optional(s, &r.ChannelData)
	pStationClass.optional(s, &r.StationClassMark)
	pCDMACallMode.optional(s, &r.CDMACallMode)
	pCDMAChannel.optional(s, &r.CDMAChannelData)
	pCDMARevision.optional(s, &r.CDMAMobileProtocolRevision)
	pCDMAServingDelay.optional(s, &r.CDMAServingOneWayDelay)
	pCDMAStationClass.optional(s, &r.CDMAStationClassMark)
	pCDMATargets.optional(s, &r.CDMATarget)
}

// walk names the parameters of the target side. HandoffToThird, whose result
// is relayed, differs from the other two operations in Revision1.
func (t *TargetChannel) walk(s *set, revision Revision, toThird bool) {
	if revision == Revision1 {
		pChannel.sent(!toThird, s, &t.ChannelData)
		if toThird {
			pTargetCell.always(s, &t.TargetCellID)
		} else {
			absent(s, &t.TargetCellID)
		}
		absent(s, &t.CDMAChannelData)
		absent(s, &t.CDMACodeChannel)
		absent(s, &t.CDMASearchWindow)
		return
	}
	pCDMAChannel.optional(s, &t.CDMAChannelData)
	pCDMACodes.optional(s, &t.CDMACodeChannel)
	pCDMASearchWindow.optional(s, &t.CDMASearchWindow)
	pChannel.optional(s, &t.ChannelData)
	pTargetCell.always(s, &t.TargetCellID)
}

// listOf defines a list of which one entry is sent, and the first is kept.
func listOf[T any](name string, entry *parameter[T]) *parameter[T] {
	return define(name, entry.append, func(b []byte) (v T, f *fault) {
		v = entry.first(b, &f)
		return v, f
	})
}

func putChannel(dst []byte, c ChannelData) []byte {
	return append(dst, c.SCC<<6|c.DTX&3<<3|c.VMAC&7, byte(c.Channel>>8), byte(c.Channel))
}

func getChannel(b []byte) (ChannelData, *fault) {
	return ChannelData{SCC: b[0] >> 6, DTX: b[0] >> 3 & 3, VMAC: b[0] & 7, Channel: uint16(dict.Uint(b[1:]))}, nil
}

const longCodeBits = 42

func putCDMAChannel(dst []byte, c CDMAChannelData) []byte {
	dst = appendUint(dst, uint64(c.FrameOffset&0xF)<<11|uint64(c.Channel&0x7FF), 2)
	return appendUint(dst, uint64(c.BandClass&0x1F)<<longCodeBits|c.LongCodeMask&(1<<longCodeBits-1), 6)
}

func getCDMAChannel(b []byte) (CDMAChannelData, *fault) {
	return CDMAChannelData{
		FrameOffset: b[0] >> 3 & 0xF, Channel: uint16(dict.Uint(b[:2]) & 0x7FF),
		BandClass: b[2] >> 2 & 0x1F, LongCodeMask: dict.Uint(b[2:8]) & (1<<longCodeBits - 1),
	}, nil
}

func putCDMATarget(dst []byte, t CDMATarget) []byte {
	dst = pTargetCell.append(dst, t.CellID)
	dst = pCDMAPilot.append(dst, t.PilotStrength)
	return pCDMATargetDelay.append(dst, t.OneWayDelay)
}

func getCDMATarget(b []byte) (t CDMATarget, f *fault) {
	t.CellID = pTargetCell.first(b, &f)
	t.PilotStrength = pCDMAPilot.first(b, &f)
	t.OneWayDelay = pCDMATargetDelay.first(b, &f)
	return t, f
}

func putCDMACode(dst []byte, c CDMACodeChannel) []byte {
	return pCDMACode.append(pTargetCell.append(dst, c.CellID), c.Channel)
}

func getCDMACode(b []byte) (c CDMACodeChannel, f *fault) {
	c.CellID = pTargetCell.first(b, &f)
	c.Channel = pCDMACode.first(b, &f)
	return c, f
}
