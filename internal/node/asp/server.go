package asp

import (
	"slices"
	"time"

	"example.com/msc-ah/ss7/m3ua"
)

// asServer follows clause 4.3.4. A request for the present state is acknowledged again.
func (m *Machine) asServer(now time.Time) Event {
	switch kind, was := m.Message.Kind, m.state; {
	case kind == m3ua.NTFY:
	case kind == m3ua.ASPUP:
		m.Send(m3ua.ASPUPAck)
		m.enter(now, Inactive)
		m.contexts, m.identifier = nil, m3ua.Parameter{}
		if identifier, named := m.Message.Uint32(m3ua.ASPIdentifier); named {
			m.identifier = m3ua.Numbers(m3ua.ASPIdentifier, identifier)
		}
		if was == Active {
			return m.refuse(m3ua.UnexpectedMessage)
		}
	case kind == m3ua.ASPDN:
		m.Send(m3ua.ASPDNAck)
		m.enter(now, Down)
		m.contexts = nil
	case kind == m3ua.ASPAC && was != Down:
		return m.activate(now)
	case kind == m3ua.ASPIA && was != Down:
		return m.deactivate(now)
	default:
		return m.refuse(m3ua.UnexpectedMessage)
	}
	return Handled
}

// namedContexts returns the routing contexts of the latest message. If they are
// not all acceptable it has refused the message. For ASP Active, clause 4.3.4.3
// names another error than clause 3.8.1; the latter can say which context is wrong.
func (m *Machine) namedContexts() (contexts []uint32, ok bool) {
	if v, _ := m.Message.Find(m3ua.RoutingContext); len(v)%4 != 0 || len(v)/4 > maxContexts {
		m.refuse(m3ua.ParameterFieldError)
		return nil, false
	}
	contexts = slices.Collect(m.Message.Uint32s(m3ua.RoutingContext))
	invalid := slices.DeleteFunc(slices.Clone(contexts), func(c uint32) bool {
		return len(m.config.Contexts) == 0 || slices.Contains(m.config.Contexts, c)
	})
	if len(invalid) > 0 {
		m.refuse(m3ua.InvalidRoutingContext, m3ua.Numbers(m3ua.RoutingContext, invalid...))
		return nil, false
	}
	return contexts, true
}

func (m *Machine) activate(now time.Time) Event {
	mode, _ := m.Message.Uint32(m3ua.TrafficModeType)
	if _, named := m.Message.Find(m3ua.TrafficModeType); named && mode != m3ua.Override && mode != m3ua.Loadshare {
		return m.refuse(m3ua.UnsupportedTrafficMode)
	}
	asked, ok := m.namedContexts()
	switch {
	case !ok:
		return Refused
	case len(asked) > 0:
	case m.state == Active:
		asked = m.contexts
	case len(m.config.Contexts) > 1: // several ASPs may share an address, so it must say which
		return m.refuse(m3ua.MissingParameter)
	default:
		asked = m.config.Contexts
	}
	contexts := slices.Compact(slices.Sorted(slices.Values(slices.Concat(m.contexts, asked))))
	if len(contexts) > maxContexts {
		return m.refuse(m3ua.ManagementBlocking)
	}
	m.Send(m3ua.ASPACAck, m.echo(m3ua.TrafficModeType), m.echo(m3ua.RoutingContext))
	if len(contexts) != len(m.contexts) {
		m.told = 0 // a further context has become active
	}
	m.contexts = contexts
	m.enter(now, Active)
	if mode == m3ua.Override {
		m.Taken = asked
		return Override
	}
	return Handled
}

func (m *Machine) deactivate(now time.Time) Event {
	leaving, ok := m.namedContexts()
	if !ok {
		return Refused
	}
	m.Send(m3ua.ASPIAAck, m.echo(m3ua.RoutingContext))
	m.contexts = slices.DeleteFunc(m.contexts, func(c uint32) bool { return len(leaving) == 0 || slices.Contains(leaving, c) })
	if len(m.contexts) == 0 {
		m.enter(now, Inactive)
	}
	return Handled
}

// Server is the state of an application server (clause 4.3.2).
type Server struct {
	active       bool
	pendingUntil time.Time
}

// Follow takes whether any of its ASPs is active, and returns its state.
func (s *Server) Follow(now time.Time, active bool) m3ua.Notice {
	if s.active && !active {
		s.pendingUntil = now.Add(RecoveryTime)
	}
	switch s.active = active; {
	case active:
		return m3ua.ASActive
	case now.Before(s.pendingUntil):
		return m3ua.ASPending
	}
	return m3ua.ASInactive
}

// notifyOwn tells a peer that is an application server by itself of each change
// in that server's state (clause 4.3.4.5).
func (m *Machine) notifyOwn(now time.Time) {
	if m.config.Client || len(m.config.Contexts) > 0 {
		return
	}
	switch state := m.own.Follow(now, m.state == Active); {
	case m.state == Down:
		m.told = 0
	case state != m.told:
		m.told = state
		m.Notify(state, m3ua.Parameter{}, m.contexts...)
	}
}

// Notify sends a notice, with the ASP Identifier that it concerns if that has a value.
func (m *Machine) Notify(notice m3ua.Notice, identifier m3ua.Parameter, contexts ...uint32) {
	m.Send(m3ua.NTFY, m3ua.Numbers(m3ua.Status, uint32(notice)), identifier, m3ua.Numbers(m3ua.RoutingContext, contexts...))
}

// Displace takes an active context from a server's peer, and tells it which ASP
// has overridden it (clause 3.8.2).
func (m *Machine) Displace(now time.Time, context uint32, by m3ua.Parameter) {
	m.Notify(m3ua.AlternateASPActive, by, context)
	if m.contexts = slices.DeleteFunc(m.contexts, func(c uint32) bool { return c == context }); len(m.contexts) == 0 {
		m.own, m.told = Server{}, m3ua.ASInactive // "pending" would invite it to take the traffic back
		m.enter(now, Inactive)
	}
}
