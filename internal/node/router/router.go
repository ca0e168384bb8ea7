// Package router is SCCP routing control between the links and the local nodes:
// global title translation, segmentation, the return of what cannot be delivered,
// and the answer to a subsystem status test. Other user parts pass through.
package router

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/isup"
	"example.com/msc-ah/ss7/sccp"
)

// Translation is a row of the global title table. The longest prefix wins.
type Translation struct {
	Type   uint8
	Prefix string
	To     ss7.PointCode
	// SSN, if not zero, replaces the subsystem of the address.
	SSN ss7.SSN
}

// Router routes. It does no I/O, and is not safe for concurrent use.
type Router struct {
	// Subsystems has the subsystems of each local point code.
	Subsystems   map[ss7.PointCode][]ss7.SSN
	Translations []Translation
	// Deliver takes the messages for local nodes, and Send those for the links.
	Deliver, Send func(ss7.Message)
	// Problem tells of a message that was returned or dropped.
	Problem func(kind, detail string)

	segments  sccp.Reassembler
	reference uint32
}

// Inbound takes a message that a link brought for a local point code.
func (r *Router) Inbound(now time.Time, m ss7.Message) {
	if m.Service != ss7.SCCP {
		r.Deliver(m)
		return
	}
	var unit sccp.Message
	if err := unit.Decode(m.Data); err != nil {
		r.Problem("undecodable SCCP message", fmt.Sprintf("from %v: %v", m.OPC, err))
		return
	}
	to, changed := m.DPC, unit.Segment.Present
	if unit.Called.RouteOnTitle {
		var ok bool
		if to, ok = r.translateInbound(m, &unit); !ok {
			return
		}
		changed = true
	}
	if _, local := r.Subsystems[to]; !local {
		r.relay(m, &unit, to)
		return
	}
	if whole, err := r.segments.Add(now, m.OPC, to, &unit); !whole {
		if err != nil {
			r.Problem("SCCP reassembly failed", fmt.Sprintf("from %v: %v", m.OPC, err))
		}
		return
	}
	switch {
	case unit.Called.SSN == management && !unit.Type.Service():
		r.manage(m, &unit)
	case !slices.Contains(r.Subsystems[to], unit.Called.SSN):
		r.refuse(m, &unit, sccp.UnequippedUser)
	case changed && !unit.Type.Service():
		unit.Type, unit.Optional = 0, nil
		r.encode(ss7.Message{OPC: m.OPC, DPC: to, SLS: m.SLS}, &unit, r.Deliver)
	default:
		m.DPC = to
		r.Deliver(m)
	}
}

// translateInbound returns the destination of a message routed on its title, or
// refuses the message. A type that the table lacks ends here if the address has
// a subsystem: the sender has already chosen this node.
func (r *Router) translateInbound(m ss7.Message, unit *sccp.Message) (ss7.PointCode, bool) {
	row, typeKnown := r.translate(&unit.Called.Title)
	switch {
	case row != nil:
		unit.Called.RouteOnTitle, unit.Called.PointCode = false, row.To
		if row.SSN != 0 {
			unit.Called.SSN = row.SSN
		}
		return row.To, true
	case typeKnown:
		r.refuse(m, unit, sccp.NoTranslationForAddress)
	case unit.Called.SSN == 0:
		r.refuse(m, unit, sccp.NoTranslationForNature)
	default:
		return m.DPC, true
	}
	return 0, false
}

func (r *Router) translate(title *sccp.GlobalTitle) (best *Translation, typeKnown bool) {
	digits := title.Digits.String()
	for i := range r.Translations {
		row := &r.Translations[i]
		if row.Type != title.Type {
			continue
		}
		typeKnown = true
		if strings.HasPrefix(digits, row.Prefix) && (best == nil || len(row.Prefix) > len(best.Prefix)) {
			best = row
		}
	}
	return best, typeKnown
}

// relay passes on a translated message. The translation is final, so it cannot loop.
func (r *Router) relay(m ss7.Message, unit *sccp.Message, to ss7.PointCode) {
	if unit.Hops == 1 {
		r.refuse(m, unit, sccp.HopCounterViolation)
		return
	}
	if unit.Hops > 1 {
		unit.Hops--
	}
	if unit.Calling.PointCode == 0 && !unit.Calling.RouteOnTitle {
		unit.Calling.PointCode = m.OPC
	}
	r.encode(ss7.Message{OPC: m.DPC, DPC: to, SLS: m.SLS}, unit, r.Outbound)
}

// Outbound takes a message of a local node for a point code elsewhere.
func (r *Router) Outbound(m ss7.Message) {
	var unit sccp.Message
	plain := len(m.Data) <= sccp.MaxNarrowband && len(r.Translations) == 0
	if m.Service != ss7.SCCP || plain || unit.Decode(m.Data) != nil {
		r.Send(m)
		return
	}
	if unit.Called.RouteOnTitle {
		if row, _ := r.translate(&unit.Called.Title); row != nil {
			m.DPC = row.To
		}
	}
	if len(m.Data) <= sccp.MaxNarrowband || unit.Segment.Present || unit.Type.Service() {
		r.Send(m)
		return
	}
	r.reference++
	segments, err := unit.Split(r.reference)
	if err != nil {
		r.Undeliverable(m, sccp.SegmentationFailure)
	}
	for _, m.Data = range segments {
		r.Send(m)
	}
}

// Undeliverable returns an SCCP message to the local node that sent it, if that
// asked for it, so that its query ends at once. An IAM is released likewise.
func (r *Router) Undeliverable(m ss7.Message, cause sccp.Cause) {
	r.Problem("undeliverable message", fmt.Sprintf("to %v: %v", m.DPC, cause))
	if m.Service == ss7.ISUP {
		r.releaseCall(m)
		return
	}
	var unit sccp.Message
	if unit.Decode(m.Data) != nil {
		return
	}
	back, wanted := unit.Returned(cause)
	switch origin := unit.Calling.PointCode; {
	case !wanted:
	case origin != 0 && origin != m.OPC: // it was relayed
		r.encode(ss7.Message{OPC: m.OPC, DPC: origin, SLS: m.SLS}, &back, r.Send)
	default:
		r.encode(reverse(m), &back, r.Deliver)
	}
}

func (r *Router) releaseCall(m ss7.Message) {
	var sent isup.Message
	if sent.Decode(m.Data) != nil || sent.Type != isup.IAM {
		return
	}
	release := isup.Message{CIC: sent.CIC, Type: isup.REL, Cause: isup.NetworkOutOfOrder, Location: isup.LocationTransit}
	back := reverse(m)
	back.Service = ss7.ISUP
	back.Data, _ = release.Append(nil) // the circuit code came from a message
	r.Deliver(back)
}

func (r *Router) refuse(m ss7.Message, unit *sccp.Message, cause sccp.Cause) {
	r.Problem("SCCP message refused", fmt.Sprintf("from %v to subsystem %d: %v", m.OPC, unit.Called.SSN, cause))
	if back, wanted := unit.Returned(cause); wanted {
		r.encode(reverse(m), &back, r.Send)
	}
}

func reverse(m ss7.Message) ss7.Message { return ss7.Message{OPC: m.DPC, DPC: m.OPC, SLS: m.SLS} }

func (r *Router) encode(label ss7.Message, unit *sccp.Message, to func(ss7.Message)) {
	var err error
	label.Service = ss7.SCCP
	if label.Data, err = unit.Append(nil); err != nil {
		r.Problem("message too long", err.Error())
		return
	}
	to(label)
}

// SCCP management: its subsystem, and the formats of its messages.
const (
	management       ss7.SSN = 1
	subsystemAllowed byte    = 1
	subsystemTest    byte    = 3
)

// manage answers a test of a local subsystem. The data is the format, the
// subsystem, its point code, and a multiplicity indicator.
func (r *Router) manage(m ss7.Message, unit *sccp.Message) {
	d := unit.Data
	if len(d) != 6 || d[0] != subsystemTest {
		return
	}
	ssn := ss7.SSN(d[1])
	if served, local := r.Subsystems[ss7.NewPointCode(d[4], d[3], d[2])]; local && (ssn == management || slices.Contains(served, ssn)) {
		answer := sccp.Message{Called: unit.Calling, Calling: unit.Called, Data: append([]byte{subsystemAllowed}, d[1:]...)}
		r.encode(reverse(m), &answer, r.Send)
	}
}
