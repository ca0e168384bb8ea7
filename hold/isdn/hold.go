package isdn

import (
	"time"

	"example.com/msc-ah/cdr"
	"example.com/msc-ah/internal/engine/timers"
	"example.com/msc-ah/internal/isdn/q931"
)

// Clause numbers that start with 4, 6 or 7 are of ATIS-1000616, and those that start with 2 of Q.953.

// holdState is the network's Call Hold state of one call.
type holdState struct {
	held            bool // the auxiliary state: Call Held, or else Idle
	withReservation bool
	recording       bool
	since           time.Time
	guard           *timers.Timer

	// heldBeyond is set while the user, as a private network, says that it holds the call itself.
	heldBeyond bool
	// heldByFar is the far party's last word. farTold and userTold are the last words passed on.
	heldByFar, farTold, userTold bool
}

// receiveHold follows 6.2.4.1 and 2.5.2.1.1.
func (c *lineCall) receiveHold(q931.Message) {
	if c.over {
		return // the clearing message on its way is the rejection: 6.2.5.1, 2.5.2.1.2 3
	}
	if value := c.holdRefusal(); value != 0 {
		cause := c.d.cause(value)
		cause.National = value == q931.CallTypeIncompatible
		c.send(q931.HoldReject, cause.Element())
		return
	}
	l := c.line
	c.held, c.withReservation, c.recording, c.since = true, true, true, l.queue.Now()
	l.held++
	l.heldWithReservation++
	l.exchange.held++
	l.vacate(c)
	if l.options.Guard > 0 {
		c.guard = l.queue.Start(l.options.Guard, c.guardExpired)
	}
	elements := l.deactivateRelease() // 6.2.4.5 a
	if c.hadTone {
		c.toneOn, elements = false, append(elements, q931.TonesOff.Element())
	}
	c.send(q931.HoldAck, elements...)
	c.passNotifications()
}

// holdRefusal returns the cause of 6.2.5.1 or 2.5.2.1.2, or 0 if the call can be held.
func (c *lineCall) holdRefusal() q931.CauseValue {
	options := &c.line.options
	ansi := options.Profile == ANSI
	full := options.HoldCapacity > 0 && c.line.exchange.held >= options.HoldCapacity
	switch packet := !c.offer.bearer.Circuit(); {
	case options.NotOffered:
		return q931.NotImplemented
	case !c.line.Hold:
		return q931.NotSubscribed
	case packet && ansi:
		return q931.CallTypeIncompatible
	case packet:
		return q931.BearerNotAuthorized
	case c.held || !c.in(holdStates[options.HoldFrom:]...):
		return q931.WrongState
	case full && (ansi || options.NoChannelCause):
		return q931.NoChannel
	case full:
		return q931.ResourceUnavailable
	}
	return 0
}

// holdStates are the call states in which a call can be held, indexed by Stage.
var holdStates = []q931.State{q931.OutgoingProceeding, q931.CallDelivered, q931.Active}

// receiveRetrieve follows 6.2.4.2 and 2.5.2.1.3. A held call in Disconnect
// Indication, which only the ITU profile has, can still be retrieved.
func (c *lineCall) receiveRetrieve(m q931.Message) {
	if !c.held {
		if !c.over { // 6.2.5.2
			c.send(q931.RetrieveReject, c.d.cause(q931.WrongState).Element())
		}
		return
	}
	ansi := c.line.options.Profile == ANSI
	want, _ := m.Channel()
	channel, cause := c.line.seize(want)
	if channel == 0 {
		if ansi && cause == q931.NoSuchChannel {
			cause = q931.ChannelUnavailable
		}
		c.send(q931.RetrieveReject, c.d.cause(cause).Element())
		return
	}
	c.recordHold(cdr.Retrieved)
	c.endHold()
	c.connectTo(channel)
	elements := c.line.afterLastHold() // 6.2.4.5 c
	if caseA := want.Exclusive && want.Number != 0; !ansi || !caseA {
		elements = append(elements, c.channelElement())
	}
	if c.state == q931.CallDelivered {
		elements = append(elements, c.signal(q931.RingBack)...)
	}
	c.send(q931.RetrieveAck, elements...)
	c.passNotifications()
}

// endHold enters the Idle auxiliary state. The caller settles the reservations.
func (c *lineCall) endHold() {
	if c.held {
		c.held = false
		c.line.held--
		c.line.exchange.held--
		c.guard.Stop()
		c.dropReservation()
	}
}

func (c *lineCall) dropReservation() {
	if c.withReservation {
		c.withReservation = false
		c.line.heldWithReservation--
	}
}

// guardExpired follows 6.2.5.3.
func (c *lineCall) guardExpired() {
	c.recordHold(cdr.GuardExpired)
	c.recordClearedByUser()
	c.release(c.d.cause(q931.TimerExpiry).Element())
	c.part(c.d.cause(q931.TemporaryFailure))
}

func (c *lineCall) notified(held bool) {
	c.heldByFar = held
	c.passNotifications()
}

// receiveNotify takes the notification of a private network that holds a call itself (figure 8, scenario 1).
func (c *lineCall) receiveNotify(m q931.Message) {
	if n, _ := m.Notification(); n == q931.RemoteHold || n == q931.RemoteRetrieval {
		c.heldBeyond = n == q931.RemoteHold
		c.passNotifications()
	}
}

// passNotifications tells each party how the other stands, once the call has come
// far enough. A hold and a retrieval that both come sooner cancel each other
// (6.2.3, 7.2.1.2, 2.5.2.1.1, 2.5.2.1.3).
func (c *lineCall) passNotifications() {
	ready := c.state == q931.Active || c.line.options.notifiesEarly() && c.in(q931.CallDelivered, q931.CallReceived)
	if !ready || c.line.Interworking { // 4.3, 8.2
		return
	}
	if c.userTold != c.heldByFar {
		c.userTold = c.heldByFar
		c.send(q931.Notify, notification(c.userTold).Element())
	}
	if held := c.held && c.line.Notify || c.heldBeyond; held != c.farTold {
		c.farTold = held
		c.far.notified(held)
	}
}

func notification(held bool) q931.Notification {
	if held {
		return q931.RemoteHold
	}
	return q931.RemoteRetrieval
}

// observe answers a feature key, of which there is one: reservation release (6.2.4.5).
func (l *line) observe(m q931.Message) {
	ref := m.Ref.Reply()
	feature, ok := m.Activation()
	switch {
	case !ok || m.Type != q931.Information:
	case l.options.Profile == ITU:
		l.send(ref, q931.Information, l.cause(q931.NotImplemented).Element())
	case !l.MayRelease || int(feature) != l.options.ReleaseFeature:
		l.send(ref, q931.Information, l.cause(q931.NotSubscribed).Element())
	default:
		for _, c := range l.calls {
			c.dropReservation()
		}
		l.settle()
		l.released = l.held > 0
		l.send(ref, q931.Information, l.releaseIndication())
	}
}

func (l *line) releaseIndication() q931.Element {
	indication := q931.Indication{Feature: q931.Feature(l.options.ReleaseFeature), Status: q931.Deactivated}
	if l.released {
		indication.Status = q931.Activated
	}
	return indication.Element()
}

// deactivateRelease returns the indication that ends a reservation release, if one is shown.
func (l *line) deactivateRelease() []q931.Element {
	if !l.released {
		return nil
	}
	l.released = false
	return []q931.Element{l.releaseIndication()}
}

// afterLastHold is deactivateRelease, once no call is on hold.
func (l *line) afterLastHold() []q931.Element {
	if l.held > 0 {
		return nil
	}
	return l.deactivateRelease()
}
