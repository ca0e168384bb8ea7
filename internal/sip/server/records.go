package server

import (
	"time"

	"example.com/msc-ah/call"
	"example.com/msc-ah/cdr"
	"example.com/msc-ah/hold/sip"
	"example.com/msc-ah/internal/text"
)

// maxParty is the most columns of a party's name that a record keeps.
const maxParty = 64

// The sides of a call.
const (
	caller sip.Side = iota
	callee
)

// meter makes the records of one call.
type meter struct {
	server  *Server
	parties [2]string
	holding [2]bool
	since   [2]time.Time
}

func (s *Server) meter(calling, called string) meter {
	return meter{server: s, parties: [2]string{text.Truncate(text.Safe(calling), maxParty), text.Truncate(text.Safe(called), maxParty)}}
}

// hold notes whether a side holds, and reports whether that is a change.
func (m *meter) hold(side sip.Side, holding bool) bool {
	if holding == m.holding[side] {
		return false
	}
	if m.holding[side] = holding; holding {
		m.since[side] = m.server.queue.Now()
	} else {
		m.recordHold(side, cdr.Retrieved)
	}
	return true
}

// hungUp ends the holds of a call that one side has left.
func (m *meter) hungUp(by sip.Side) {
	m.end(by, cdr.Released)
	m.end(by.Other(), cdr.Abandoned)
}

// cleared ends the holds of a call that the node has cleared.
func (m *meter) cleared(outcome cdr.Outcome) {
	m.end(caller, outcome)
	m.end(callee, outcome)
}

func (m *meter) end(side sip.Side, outcome cdr.Outcome) {
	if m.holding[side] {
		m.holding[side] = false
		m.recordHold(side, outcome)
	}
}

func (m *meter) recordHold(side sip.Side, outcome cdr.Outcome) {
	m.record(cdr.Record{Type: cdr.Hold, Holder: m.parties[side], Start: m.since[side], Outcome: outcome})
}

// record completes a record that ends now.
func (m *meter) record(r cdr.Record) {
	s := m.server
	r.ID, r.Calling, r.Called, r.Duration = s.config.RecordID(), m.parties[caller], m.parties[callee], s.queue.Now().Sub(r.Start)
	s.emit(call.Record{Record: r})
}

// unanswered returns the outcome of a call that failed with a SIP status.
func unanswered(status int) cdr.Outcome {
	switch status {
	case 0, 487:
		return cdr.Abandoned
	case 486, 600:
		return cdr.Busy
	case 480:
		return cdr.NoAnswer
	case 403, 603:
		return cdr.Refused
	case 301, 302:
		return cdr.Forwarded
	}
	return cdr.Failed
}
