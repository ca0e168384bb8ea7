package isdn

import (
	"slices"
	"time"

	"example.com/msc-ah/internal/engine/timers"
	"example.com/msc-ah/internal/isdn/q931"
)

// The timers of the basic call (Q.931 clause 9).
const (
	t301 = 180 * time.Second // for CONNECT, after ALERTING
	t302 = 15 * time.Second  // for the next digit
	t303 = 4 * time.Second   // for the first answer to SETUP, which is sent twice
	t305 = 30 * time.Second  // for RELEASE, after DISCONNECT
	t308 = 4 * time.Second   // for RELEASE COMPLETE, after RELEASE, which is sent twice
	t310 = 10 * time.Second  // for ALERTING or CONNECT, after CALL PROCEEDING
	t313 = 4 * time.Second   // for CONNECT ACKNOWLEDGE
)

// legOwner is the part of a call that differs between the user and the network.
type legOwner interface {
	// handler returns what to do with a message in the present state, or nil if it is unexpected.
	handler(t q931.Type) func(q931.Message)
	// ended tells, once, that the call is over though no clearing was asked of the leg.
	// The leg was dropped if nothing on the D channel says so.
	ended(cause q931.Cause, dropped bool)
	// disconnected takes the peer's DISCONNECT, and reports whether to put off the RELEASE.
	disconnected(m q931.Message) (linger bool)
	// releasing comes before RELEASE or RELEASE COMPLETE is sent, and gives elements for it.
	releasing() []q931.Element
	// freed tells that the call reference and the channel are free.
	freed()
}

// leg is one call on a D channel: its state, and the clearing of Q.931 5.3.
type leg struct {
	d       *dchannel
	owner   legOwner
	ref     q931.CallRef // as we send it
	state   q931.State
	channel uint8
	timer   *timers.Timer
	// over is set once clearing has begun, and sentDisconnect if we began it so.
	over, sentDisconnect bool
}

func (l *leg) send(t q931.Type, elements ...q931.Element) { l.d.send(l.ref, t, elements...) }

func (l *leg) in(states ...q931.State) bool { return slices.Contains(states, l.state) }

// outgoing reports whether this side sent the SETUP.
func (l *leg) outgoing() bool { return !l.ref.ToOrigin }

// enter changes the state, which stops the old state's timer.
func (l *leg) enter(state q931.State) {
	l.timer.Stop()
	l.state = state
}

func (l *leg) await(d time.Duration, expired func()) {
	l.timer.Stop()
	l.timer = l.d.queue.Start(d, expired)
}

// sendTwice sends a message, again after d, and gives up after d more.
func (l *leg) sendTwice(d time.Duration, giveUp func(), t q931.Type, elements ...q931.Element) {
	l.send(t, elements...)
	l.await(d, func() {
		l.send(t, elements...)
		l.await(d, giveUp)
	})
}

func (l *leg) status(cause q931.Cause) { l.send(q931.Status, cause.Element(), l.state.Element()) }

func ignore(q931.Message) {}

// when returns the handler if the call is in one of the states, or else nil.
func (l *leg) when(handler func(q931.Message), states ...q931.State) func(q931.Message) {
	if l.in(states...) {
		return handler
	}
	return nil
}

// receive screens a message as Q.931 5.8.4 to 5.8.7 ask, and acts on it.
func (l *leg) receive(m q931.Message, fault *q931.Fault) {
	handle := l.owner.handler(m.Type)
	switch m.Type {
	case q931.Disconnect, q931.Release, q931.ReleaseComplete:
		l.receiveClearing(m, fault)
		return
	case q931.Setup: // 5.8.3.2 e
		return
	case q931.StatusEnquiry:
		handle = func(q931.Message) { l.status(l.d.cause(q931.StatusResponse)) }
	case q931.Status:
		handle = l.receiveStatus
	}
	about := func(value q931.CauseValue) q931.Cause {
		return q931.Cause{Value: value, Location: l.d.location, Diagnostic: []byte{byte(m.Type)}}
	}
	switch {
	case !m.Type.Implemented():
		l.status(about(q931.TypeUnknown))
	case handle == nil:
		l.status(about(q931.WrongState))
	default:
		if fault == nil || !fault.Fatal {
			handle(m)
		}
		if fault != nil && l.state != q931.Null {
			l.status(fault.Report(l.d.location))
		}
	}
}

// receiveStatus follows 5.8.11. Of the states that differ from ours, only Null ends the call.
func (l *leg) receiveStatus(m q931.Message) {
	if state, _ := m.State(); state == q931.Null {
		l.drop(l.d.cause(q931.TemporaryFailure))
	}
}

func (l *leg) receiveClearing(m q931.Message, fault *q931.Fault) {
	if fault == nil && !l.over && m.Type == q931.Release {
		fault = m.Check(q931.CauseID) // the first clearing message must give a cause
	}
	cause, ok := m.Cause()
	if !ok || fault != nil && fault.Fatal {
		cause = l.d.cause(q931.NormalUnspecified)
	}
	var complaint []q931.Element
	if fault != nil {
		complaint = append(complaint, fault.Report(l.d.location).Element())
	}
	l.end(cause, false)
	switch {
	case m.Type == q931.ReleaseComplete, m.Type == q931.Release && l.state == q931.ReleaseRequest: // 5.3.5
		l.free()
	case m.Type == q931.Release:
		l.send(q931.ReleaseComplete, append(complaint, l.owner.releasing()...)...)
		l.free()
	case l.state == q931.ReleaseRequest:
	case l.owner.disconnected(m) && !l.sentDisconnect && fault == nil:
		l.enter(q931.DisconnectIndication)
	default:
		l.release(complaint...)
	}
}

func (l *leg) end(cause q931.Cause, dropped bool) {
	if !l.over {
		l.over = true
		l.owner.ended(cause, dropped)
	}
}

// disconnect starts to clear the call with DISCONNECT.
func (l *leg) disconnect(cause q931.Cause, elements ...q931.Element) {
	l.over, l.sentDisconnect = true, true
	l.enter(q931.DisconnectIndication)
	if l.d.location == q931.User {
		l.enter(q931.DisconnectRequest)
	}
	l.send(q931.Disconnect, append(elements, cause.Element())...)
	l.await(t305, func() { l.release(cause.Element()) })
}

// release sends RELEASE. If the peer never answers, the channel goes back into service.
func (l *leg) release(elements ...q931.Element) {
	l.over = true
	l.enter(q931.ReleaseRequest)
	l.sendTwice(t308, l.free, q931.Release, append(elements, l.owner.releasing()...)...)
}

func (l *leg) drop(cause q931.Cause) {
	l.end(cause, true)
	l.free()
}

func (l *leg) free() {
	l.enter(q931.Null)
	l.d.legs = slices.DeleteFunc(l.d.legs, func(other *leg) bool { return other == l })
	l.owner.freed()
}
