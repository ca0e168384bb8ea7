package isdn

import (
	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/engine/trunks"
	"example.com/msc-ah/internal/isdn/q931"
	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/isup"
)

// trunkCall is the half of a call that goes to another exchange by ISUP.
type trunkCall struct {
	joint
	trunk    *trunks.Trunk
	outgoing bool
	// interworking is set once the call indicators show a network that is not an ISDN.
	interworking bool
}

func (e *Exchange) seizeTrunk(peer ss7.PointCode, from half, o *offer) q931.CauseValue {
	if !o.bearer.Circuit() {
		return q931.BearerNotImplemented
	}
	called, err := isup.NewNumber(o.called.String())
	if err != nil {
		return q931.InvalidNumber
	}
	iam := &isup.Message{
		Forward: isup.ForwardISUPAllTheWay | isup.ForwardISDNAccess, Category: isup.Ordinary,
		Bearer: []byte(o.bearer), Called: called,
	}
	if o.interworking {
		iam.Forward = isup.ForwardInterworking
	}
	if calling, err := isup.NewNumber(o.caller.Number.String()); err == nil {
		iam.Calling = calling
		iam.Calling.Screening = isup.NetworkProvided
		if o.caller.Restricted {
			iam.Calling.Presentation = isup.Restricted
		}
	}
	t := &trunkCall{outgoing: true}
	if t.trunk = e.trunks.Seize(peer, iam, t); t.trunk == nil {
		return q931.NoChannel
	}
	o.recordedAhead = e.config.Records != nil && e.config.Records(peer)
	connect(from, t)
	return 0
}

func (e *Exchange) incoming(trunk *trunks.Trunk, iam *isup.Message) {
	t := &trunkCall{trunk: trunk, interworking: iam.Forward&isup.ForwardInterworking != 0}
	trunk.User = t
	bearer, err := q931.ParseBearer(iam.Bearer)
	if err != nil || !bearer.Circuit() || bearer.Wide() {
		t.cleared(q931.Cause{Value: q931.BearerNotImplemented, Location: q931.LocalNetwork})
		return
	}
	e.route(t, &offer{
		caller: call.Identity{Number: numberOf(iam.Calling.String()), Restricted: iam.Calling.Presentation == isup.Restricted},
		called: numberOf(iam.Called.String()), bearer: bearer, interworking: t.interworking, fromTrunk: true,
	})
}

// numberOf returns the number, or none if the digits do not make one.
func numberOf(digits string) ansi41.Number {
	number, err := ansi41.ParseNumber(digits)
	if err != nil {
		return ansi41.Number{}
	}
	return number
}

// Progress implements trunks.User.
func (t *trunkCall) Progress(m *isup.Message) {
	if t.outgoing {
		t.interworking = t.interworking || m.Backward&isup.BackwardInterworking != 0
		t.far.progressed(stageOf(m), t.interworking)
	}
	if m.EventRestricted {
		return
	}
	for n := range m.Notifications() {
		if n == isup.RemoteHold || n == isup.RemoteHoldReleased {
			t.far.notified(n == isup.RemoteHold) // ATIS-1000616 7.2.1.3, 8.1
		}
	}
}

func stageOf(m *isup.Message) Stage {
	switch {
	case m.Type == isup.ANM || m.Type == isup.CON:
		return Answered
	case m.Event == isup.EventAlerting || m.Backward&isup.BackwardSubscriberFree != 0:
		return Alerting
	}
	return Proceeding
}

// Released implements trunks.User.
func (t *trunkCall) Released(cause isup.Cause, location isup.Location) {
	if location == isup.LocationLocalNetwork {
		location = isup.LocationRemoteNetwork
	}
	t.part(q931.Cause{Value: q931.CauseValue(cause), Location: q931.Location(location)})
}

func (t *trunkCall) progressed(stage Stage, interworking bool) {
	backward := isup.BackwardCharge | isup.BackwardSubscriberFree | isup.BackwardOrdinary
	if interworking {
		backward |= isup.BackwardInterworking
	} else {
		backward |= isup.BackwardISUPAllTheWay | isup.BackwardISDNAccess
	}
	t.trunk.Send(&isup.Message{Type: isup.ACM, Backward: backward})
	if stage == Answered {
		t.trunk.Send(&isup.Message{Type: isup.ANM})
	}
}

// notified follows ATIS-1000616 7.2.1.
func (t *trunkCall) notified(held bool) {
	if t.interworking {
		return
	}
	m := &isup.Message{Type: isup.CPG, Event: isup.EventNotification, Notification: isup.RemoteHoldReleased}
	if held {
		m.Notification = isup.RemoteHold
	}
	t.trunk.Send(m)
}

func (t *trunkCall) cleared(cause q931.Cause) {
	t.trunk.Release(isup.Cause(cause.Value), isup.Location(cause.Location), nil)
}

func (t *trunkCall) voice() call.Voice { return call.Voice{Through: t.trunk.Port()} }
