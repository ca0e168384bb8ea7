package trace

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"example.com/msc-ah/internal/trace/packet"
	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/sccp"
	"example.com/msc-ah/ss7/tcap"
)

const tcapLayer Protocol = "tcap"

// sccpManagement is the subsystem of SCCP's own messages.
const sccpManagement ss7.SSN = 1

func (s Standard) variant() sccp.Variant {
	if s == ANSI {
		return sccp.ANSI
	}
	return sccp.ITU
}

// unitData reads an SCCP message, on a link of the given standard if that is known.
func (d *Decoder) unitData(b []byte, standard Standard) {
	m := &d.m
	if m.Standard = cmp.Or(d.options.Standard, standard); m.Standard == Auto {
		m.Standard = d.addressStandard(b)
	}
	if len(b) > 0 && sccp.Type(b[0]).Known() && !sccp.Type(b[0]).Connectionless() {
		d.describe(SCCP, sccp.Type(b[0]).String())
		return
	}
	variant := m.Standard.variant()
	if err := d.sccp.DecodeVariant(b, variant); err != nil {
		// Some networks put the addresses of one standard under the labels of the other.
		if d.options.Standard != Auto || d.sccp.DecodeVariant(b, variant^1) != nil {
			d.fail(SCCP, err)
			return
		}
	}
	var at sccp.Layout
	_ = at.Locate(b) // as the decoding just did
	if overlap(at.Called, at.Data) || overlap(at.Calling, at.Data) {
		d.faultf(SCCP, at.Data.Start, "an address runs into the data")
		return
	}
	m.called, m.calling, m.data, d.titleEnds = at.Called, at.Calling, at.Data, [2]int{at.Called.End, at.Calling.End}
	d.connectionless()
}

func overlap(a, b sccp.Span) bool { return a.Start < b.End && b.Start < a.End }

// addressStandard works out the standard of an SCCP message from its addresses.
func (d *Decoder) addressStandard(b []byte) Standard {
	variant, sure := sccp.Detect(b)
	likelier, other := ANSI, ITU
	if variant == sccp.ITU {
		likelier, other = ITU, ANSI
	}
	return d.choose(func(s Standard) fit {
		switch {
		case !sure:
			return fitsLoosely
		case s.variant() == variant:
			return fitsExactly
		}
		return misfit
	}, likelier, other)
}

// connectionless goes on from d.sccp, whether SCCP or SUA brought it.
func (d *Decoder) connectionless() {
	m, s := &d.m, &d.sccp
	m.SCCP, m.Protocol, m.Returned = s, SCCP, s.Type.Service()
	if !m.Routed {
		m.OPC, m.DPC, m.Routed = s.Calling.PointCode, s.Called.PointCode, s.Calling.PointCode|s.Called.PointCode != 0
	}
	m.From, m.To = m.OPC, m.DPC
	if pc := s.Calling.PointCode; pc != 0 && pc != m.DPC {
		m.From = pc
	}
	if pc := s.Called.PointCode; pc != 0 && !s.Called.RouteOnTitle {
		m.To = pc
	}
	switch {
	case s.Segment.Present && m.Returned:
		m.Summary = fmt.Sprintf("%v of a segment: %v", s.Type, s.Cause)
	case s.Segment.Present && !d.join():
	case s.Called.SSN == sccpManagement:
		m.Summary = managementSummary(s.Data)
	case isTCAP(s.Data):
		d.transaction()
	case m.Returned:
		m.Summary = fmt.Sprintf("%v: %v", s.Type, s.Cause)
	default:
		m.Summary = fmt.Sprintf("%v with %d octets that are not TCAP", s.Type, len(s.Data))
	}
}

// join takes a segment, and reports whether the message is now whole. The whole
// data then follows the last segment in Bytes.
func (d *Decoder) join() bool {
	m, s := &d.m, &d.sccp
	d.lastSegment = packet.Origin{Frame: m.Frame, Time: m.Time, Source: m.Source, Destination: m.Destination}
	whole, err := false, error(nil)
	if m.RepeatOf = d.sightings.otherHop(m, d.link(), m.Bytes); m.RepeatOf == 0 {
		whole, err = d.segments.Add(m.Time, m.OPC, m.DPC, s)
	}
	switch {
	case err != nil:
		d.faultf(SCCP, m.data.Start, "%s", strings.TrimPrefix(err.Error(), "sccp: "))
	case !whole:
		d.background(SCCP, fmt.Sprintf("segment, %d to come", s.Segment.Remaining))
	default:
		d.joined = append(append(d.joined[:0], m.Bytes...), s.Data...)
		m.segment, m.data = m.data, sccp.Span{Start: len(m.Bytes), End: len(d.joined)}
		m.Bytes, s.Data = d.joined, d.joined[m.data.Start:]
	}
	return whole
}

func managementSummary(b []byte) string {
	names := [...]string{1: "allowed", "prohibited", "status test", "out-of-service request", "out-of-service grant", "congested"}
	if len(b) < 2 || b[0] == 0 || int(b[0]) >= len(names) {
		return "management"
	}
	return fmt.Sprintf("subsystem %d %s", b[1], names[b[0]])
}

// isANSI41Subsystem reports whether a subsystem is one that TIA/EIA-41 networks use.
func isANSI41Subsystem(ssn ss7.SSN) bool { return ssn >= 5 && ssn <= 14 }

// isTCAP also accepts a package of an unknown type, if ANSI's transaction IDs follow it.
func isTCAP(b []byte) bool {
	return tcap.IsANSI(b) || tcap.IsITU(b) || len(b) > 3 && b[2] == 0xC7 && (b[3] == 4 || b[3] == 8)
}

var ituNames = [...]string{1: "Unidirectional", 2: "Begin", 4: "End", 5: "Continue", 7: "Abort"}

// transaction reads the TCAP message at m.data.
func (d *Decoder) transaction() {
	m := &d.m
	b := m.Bytes[m.data.Start:m.data.End]
	if tcap.IsITU(b) {
		d.describe(ITUTCAP, ituNames[b[0]&0x0F])
		return
	}
	m.Protocol = ANSITCAP
	if err := d.tcap.Decode(b); err != nil {
		d.fail(tcapLayer, err)
		if !tcap.IsANSI(b) || !hasIDs(err) {
			return
		}
	}
	m.TCAP = &d.tcap
	d.exchanges = d.exchanges[:0]
	for range max(1, len(d.tcap.Components)) {
		d.exchanges = append(d.exchanges, Exchange{})
	}
	m.Exchanges = d.exchanges
	d.pair(b)
	if m.carriesANSI41() {
		m.Protocol = ANSI41
	}
	d.readParameters()
}

func hasIDs(err error) bool {
	e, ok := errors.AsType[*tcap.Error](err)
	return ok && e.HasIDs
}

// ansi41Family is the operation family of TIA/EIA-41.
const ansi41Family = 9

func isANSI41(operation tcap.Code) bool {
	return !operation.National && operation.Wide && operation.Family() == ansi41Family
}

// carriesANSI41 goes by the operations. Where the trace shows none, it goes by
// the subsystems and the form of the parameters.
func (m *Message) carriesANSI41() bool {
	known := false
	for i := range m.Exchanges {
		if x := &m.Exchanges[i]; x.Known && !isANSI41(x.Operation) {
			return false
		} else if x.Known {
			known = true
		}
	}
	if known {
		return true
	}
	for i := range m.TCAP.Components {
		if c := &m.TCAP.Components[i]; c.Type != tcap.Reject && c.Form != tcap.ParameterSet && c.Form != tcap.NoParameters {
			return false
		}
	}
	s := m.SCCP
	return s == nil || s.Called.SSN|s.Calling.SSN == 0 || isANSI41Subsystem(s.Called.SSN) || isANSI41Subsystem(s.Calling.SSN)
}
