package asp

import (
	"time"

	"example.com/msc-ah/ss7/m3ua"
)

// request asks for the next state on the way to the goal.
func (m *Machine) request(now time.Time) {
	m.resendAt = now.Add(AckTime)
	if m.state == Down {
		m.Send(m3ua.ASPUP, unlessZero(m3ua.ASPIdentifier, m.config.Identifier), m3ua.Parameter{Tag: m3ua.InfoString, Value: []byte(m.config.Info)})
		return
	}
	m.Send(m3ua.ASPAC, unlessZero(m3ua.TrafficModeType, m.config.Mode), m3ua.Numbers(m3ua.RoutingContext, m.contexts...))
}

func unlessZero(tag m3ua.Tag, n uint32) m3ua.Parameter {
	if n == 0 {
		return m3ua.Parameter{}
	}
	return m3ua.Numbers(tag, n)
}

// asClient follows clause 4.3.4. An acknowledgement that nobody asked for still
// tells the state; after T(ack) the client works its way back.
func (m *Machine) asClient(now time.Time) Event {
	switch kind := m.Message.Kind; {
	case kind == m3ua.NTFY:
		return m.notified(now)
	case kind == m3ua.ASPUPAck:
		return m.cameUp(now)
	case kind == m3ua.ASPDNAck:
		m.fallBack(now, Down)
	case kind == m3ua.ASPACAck && m.state != Down && m.goal == Active:
		m.enter(now, Active)
	case kind == m3ua.ASPIAAck && m.state != Down:
		m.fallBack(now, Inactive)
	default:
		return m.asked(now)
	}
	return Handled
}

// asked answers the requests of a peer that is an IPSP, as either end may start
// an exchange (clause 4.3).
func (m *Machine) asked(now time.Time) Event {
	switch kind := m.Message.Kind; {
	case kind == m3ua.ASPUP:
		m.Send(m3ua.ASPUPAck)
		return m.cameUp(now)
	case kind == m3ua.ASPDN:
		m.Send(m3ua.ASPDNAck)
		m.goal = Active
		m.fallBack(now, Down)
	case m.state == Down, kind != m3ua.ASPAC && kind != m3ua.ASPIA:
		return m.refuse(m3ua.UnexpectedMessage)
	case m.foreign():
		return m.refuse(m3ua.InvalidRoutingContext, m.echo(m3ua.RoutingContext))
	case kind == m3ua.ASPAC:
		m.Send(m3ua.ASPACAck, m.echo(m3ua.TrafficModeType), m.echo(m3ua.RoutingContext))
		m.goal = Active
		m.enter(now, Active)
	default: // it has withdrawn, and it is for it to return
		m.Send(m3ua.ASPIAAck, m.echo(m3ua.RoutingContext))
		m.goal = Inactive
		m.enter(now, Inactive)
	}
	return Handled
}

// cameUp follows an ASP Up exchange, whichever end began it.
func (m *Machine) cameUp(now time.Time) Event {
	switch m.state {
	case Down:
		m.enter(now, Inactive)
		if m.goal == Active {
			m.request(now)
		}
	case Inactive: // a repeat
	case Active:
		m.fallBack(now, Inactive)
		return m.refuse(m3ua.UnexpectedMessage)
	}
	return Handled
}

func (m *Machine) fallBack(now time.Time, state State) {
	if state < m.state {
		m.resendAt = now.Add(AckTime)
	}
	m.enter(now, state)
}

// notified stands by when another ASP takes over, and steps in when it leaves.
func (m *Machine) notified(now time.Time) Event {
	status, ok := m.Message.Uint32(m3ua.Status)
	if !ok {
		return m.refuseParameter(m3ua.Status)
	}
	if m.foreign() {
		return Handled
	}
	switch m3ua.Notice(status) {
	case m3ua.AlternateASPActive:
		if m.state == Active {
			m.goal = Inactive
			m.enter(now, Inactive)
		}
	case m3ua.ASPending, m3ua.ASInactive, m3ua.InsufficientResources:
		if m.goal == Inactive {
			m.goal = Active
			m.request(now)
		}
	}
	return Handled
}
