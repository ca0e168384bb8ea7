package server

import (
	"errors"
	"net/netip"
	"slices"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/cdr"
	"example.com/msc-ah/hold/sip"
	"example.com/msc-ah/internal/engine/trunks"
	"example.com/msc-ah/internal/sip/message"
	"example.com/msc-ah/internal/sip/ua"
	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/isup"
)

const backward = isup.BackwardCharge | isup.BackwardOrdinary | isup.BackwardISUPAllTheWay

// gateway is a call between a SIP dialog and an ISUP trunk (TS 24.410 4.7.1).
type gateway struct {
	server *Server
	id     uint64
	agent  *ua.Agent
	trunk  *trunks.Trunk
	port   netip.AddrPort
	side   sip.Side // of the SIP party
	party  ansi41.Number
	called ansi41.Number // in a call from SIP
	meter  meter
	// ringing and answered follow a call toward SIP.
	ringing, answered bool
	remoteHold        bool // the ISUP side has notified a hold
}

func (g *gateway) media(emergency bool) sip.Config {
	return sip.Config{Streams: []sip.Stream{ua.Audio(g.port)}, Emergency: emergency}
}

func (g *gateway) hooks() ua.Hooks {
	return ua.Hooks{Progress: g.provisional, Vet: g.vet, Changed: g.changed, Ended: g.ended}
}

// toISUP takes a SIP call into the circuit-switched network.
func (s *Server) toISUP(d *ua.Dialog, in *ua.Incoming, number ansi41.Number, exchange ss7.PointCode) {
	port, err := s.openPort()
	if err != nil {
		d.Close(503, ua.Because(errors.New("no RTP port is free")))
		return
	}
	iam := addressMessage(in.Message, number)
	g := &gateway{
		server: s, port: port, side: caller, party: numberOf(iam.Calling.String()), called: number,
		meter: s.meter(message.User(in.From.URI), number.String()),
	}
	g.id = s.add(g)
	if g.agent = d.Take(in, g.media(false), g.hooks()); g.agent == nil {
		g.free()
	} else if g.trunk = s.trunks.Seize(exchange, iam, g); g.trunk == nil {
		g.Released(isup.NoCircuit, isup.LocationLocalNetwork)
	}
}

// seized takes an ISUP call toward SIP.
func (s *Server) seized(t *trunks.Trunk, iam *isup.Message) {
	called := iam.Called.String()
	hop, routed := s.config.NextHop(called)
	if !routed {
		t.Release(isup.NoRoute, isup.LocationLocalNetwork, nil)
		return
	}
	if s.admit() != nil {
		t.Release(isup.Congestion, isup.LocationLocalNetwork, nil)
		return
	}
	port, err := s.openPort()
	if err != nil {
		t.Release(isup.ResourceUnavailable, isup.LocationLocalNetwork, nil)
		return
	}
	g := &gateway{server: s, trunk: t, port: port, side: callee, party: numberOf(called), meter: s.meter(iam.Calling.String(), called)}
	g.id, t.User = s.add(g), g
	g.agent = s.stack.Call(invitation(iam, s.config.Local, hop), g.media(message.Emergency(called)), g.hooks())
}

// vet refuses an offer whose audio the node may not send to.
func (g *gateway) vet(offer *sip.Description) error {
	i := slices.IndexFunc(offer.Streams(), func(s sip.Stream) bool { return s.Media == "audio" && len(g711(s)) > 0 })
	if i < 0 || offer.Streams()[i].Addr.Addr().IsUnspecified() {
		return nil
	}
	return g.server.reachable(offer.Streams()[i])
}

// Progress implements trunks.User.
func (g *gateway) Progress(m *isup.Message) {
	if m.Type == isup.ANM || m.Type == isup.CON {
		g.agent.Answer()
	} else if g.side == caller {
		for _, status := range provisionals(m) {
			g.agent.Ring(status)
		}
	}
	for n := range m.Notifications() {
		if hold := n == isup.RemoteHold; (hold || n == isup.RemoteHoldReleased) && hold != g.remoteHold {
			g.remoteHold = hold
			if g.agent.Confirmed() {
				g.play()
			}
			g.agent.Want(ua.Change{Hold: hold, Method: message.Update}) // 4.7.1: UPDATE, not re-INVITE
		}
	}
}

// provisional follows the SIP party's phone, in a call toward SIP.
func (g *gateway) provisional(status int) {
	m := &isup.Message{Type: isup.CPG, Event: isup.EventProgress}
	switch status {
	case 181:
		m.Event = isup.EventForwardedUnconditional
	case 180:
		g.ringing, m.Event = true, isup.EventAlerting
	}
	if !g.trunk.AddressComplete() {
		acm := &isup.Message{Type: isup.ACM, Backward: backward}
		if g.ringing {
			acm.Backward |= isup.BackwardSubscriberFree
		}
		if g.trunk.Send(acm); status != 181 {
			return
		}
	}
	g.trunk.Send(m)
}

// changed follows each offer/answer exchange.
func (g *gateway) changed() {
	if g.side == callee && !g.answered {
		g.answered = true
		g.trunk.Send(&isup.Message{Type: isup.ANM, Backward: backward})
	}
	g.play()
	if held := g.agent.Session.Held(); g.meter.hold(g.side, held) {
		cpg := &isup.Message{Type: isup.CPG, Event: isup.EventNotification, Notification: isup.RemoteHoldReleased}
		if held {
			cpg.Notification = isup.RemoteHold
		}
		g.trunk.Send(cpg)
	}
}

func (g *gateway) play() {
	var peer sip.Stream
	if media := g.agent.Session.Media(); ua.FirstAudio(media) >= 0 {
		peer = media[ua.FirstAudio(media)]
	}
	g.server.play(peer, Stream{
		Port: g.port.Port(), Send: peer.Direction.Sends(), Trunk: g.trunk.Port(), Called: g.called, Notified: g.remoteHold,
	})
}

// voice is what the SIP party sends into the trunk.
func (g *gateway) voice() call.Voice {
	v := call.Voice{Sound: call.Silence, From: call.Port{Line: g.party}}
	switch {
	case g.agent.Session.Held():
		v.Hold = call.Held
	case g.agent.Confirmed():
		v.Sound = call.Speech
	case g.ringing:
		v.Sound = call.RingbackTone
	}
	return v
}

// Released implements trunks.User.
func (g *gateway) Released(cause isup.Cause, location isup.Location) {
	g.meter.hungUp(g.side.Other())
	g.agent.Close(statusOf(cause, location), reason(cause))
	g.free()
}

func (g *gateway) ended(e ua.Ending) {
	g.meter.hungUp(g.side)
	g.trunk.Release(causeOf(e, g.agent.Confirmed()), locationOf(e), nil)
	g.free()
}

func (g *gateway) shutdown() {
	g.meter.cleared(cdr.Shutdown)
	g.trunk.Release(isup.TemporaryFailure, isup.LocationLocalNetwork, nil)
	g.Released(isup.TemporaryFailure, isup.LocationLocalNetwork)
}

func (g *gateway) free() {
	g.server.closePort(&g.port)
	delete(g.server.sessions, g.id)
}
