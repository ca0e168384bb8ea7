package isdn

import (
	"slices"
	"strings"
	"time"

	"example.com/msc-ah/call"
	"example.com/msc-ah/cdr"
	"example.com/msc-ah/internal/isdn/q931"
)

// lineCall is the network side of one call on a line. This file has its basic
// call, and hold.go its Call Hold.
type lineCall struct {
	leg
	joint
	holdState
	line   *line
	offer  offer
	digits string
	// began is when the number was complete, and then when the call was answered.
	began time.Time
	// unrecorded is set while the exchange owes a record of the user's call.
	unrecorded bool
	// answered is set once the user has answered a call that was offered to it.
	answered bool
	// toneOn is set while the last Signal element sent has turned a tone on, and hadTone once any has.
	toneOn, hadTone bool
	failureTone     call.Sound
	// leftISDN is set once the user has been told that the call is not end-to-end ISDN.
	leftISDN bool
}

// nationalLength is how many digits complete a number that is not the exchange's own.
const nationalLength = 10

func (c *lineCall) handler(t q931.Type) func(q931.Message) {
	switch t {
	case q931.CallProceeding:
		return c.when(c.receiveResponse, q931.CallPresent)
	case q931.Alerting:
		return c.when(c.receiveResponse, q931.CallPresent, q931.IncomingProceeding)
	case q931.Connect:
		return c.when(c.receiveResponse, q931.CallPresent, q931.IncomingProceeding, q931.CallReceived)
	case q931.Progress:
		return c.when(ignore, q931.IncomingProceeding, q931.CallReceived, q931.Active)
	case q931.ConnectAck:
		return c.when(ignore, q931.Active, q931.DisconnectIndication, q931.ReleaseRequest)
	case q931.Notify:
		return c.when(c.receiveNotify, q931.OutgoingProceeding, q931.CallDelivered, q931.Active)
	case q931.Information:
		return c.receiveInformation
	case q931.Hold:
		return c.receiveHold
	case q931.Retrieve:
		return c.receiveRetrieve
	}
	return nil
}

func (c *lineCall) connectTo(channel uint8) {
	c.channel = channel
	c.line.calls = append(c.line.without(c), c)
	c.line.settle()
}

// connected reports whether the user is on the call's channel, as it is not while the call rings.
func (c *lineCall) connected() bool {
	return c.channel != 0 && (!c.outgoing() || c.answered)
}

func (l *line) without(c *lineCall) []*lineCall {
	return slices.DeleteFunc(l.calls, func(other *lineCall) bool { return other == c })
}

func (c *lineCall) channelElement() q931.Element {
	return q931.Channel{Number: c.channel, Exclusive: c.channel != 0, Primary: c.line.Primary}.Element()
}

// signal returns the Signal element that the ANSI profile sends with a tone. A
// held call is given no tone (ATIS-1000616 6.2.4.1).
func (c *lineCall) signal(s q931.Signal) []q931.Element {
	on := s != q931.TonesOff
	if c.line.options.Profile != ANSI || !c.offer.bearer.Audible() || on && c.held || !on && !c.toneOn {
		return nil
	}
	c.toneOn, c.hadTone = on, c.hadTone || on
	return []q931.Element{s.Element()}
}

// tone returns the elements that announce an in-band tone.
func (c *lineCall) tone(s q931.Signal) []q931.Element {
	if !c.offer.bearer.Audible() {
		return nil
	}
	return append(c.signal(s), q931.InBand.Element())
}

func (c *lineCall) receiveInformation(m q931.Message) {
	if c.state == q931.OverlapSending {
		c.dial(m)
	}
}

// dial takes the digits of a SETUP or an INFORMATION (Q.931 5.1.1 and 5.1.3).
func (c *lineCall) dial(m q931.Message) {
	first := c.state == q931.CallInitiated
	digits, readable := m.Dialled()
	c.digits += digits
	whole, start := c.line.exchange.owns(c.digits)
	switch {
	case !readable:
		c.digits = ""
		c.proceed()
		return
	case whole, m.Has(q931.SendingCompleteID), !start && (first && digits != "" || len(c.digits) >= nationalLength):
		c.proceed()
		return
	case first:
		var elements []q931.Element
		if digits == "" {
			elements = c.tone(q931.DialTone)
		}
		c.enter(q931.OverlapSending)
		c.send(q931.SetupAck, append(elements, c.channelElement())...)
	}
	c.await(t302, c.proceed)
}

func (c *lineCall) proceed() {
	elements := c.signal(q931.TonesOff)
	if c.state == q931.CallInitiated {
		elements = append(elements, c.channelElement())
	}
	c.enter(q931.OutgoingProceeding)
	c.send(q931.CallProceeding, elements...)
	c.offer.called = numberOf(strings.TrimSuffix(c.digits, "#"))
	c.began, c.unrecorded = c.d.queue.Now(), true
	c.line.exchange.route(c, &c.offer)
}

func (c *lineCall) progressed(stage Stage, interworking bool) {
	var elements []q931.Element
	if interworking && !c.leftISDN && c.state != q931.Active {
		c.leftISDN, elements = true, append(elements, q931.NotEndToEndISDN.Element())
	}
	switch {
	case stage == Answered:
		c.began = c.d.queue.Now()
		c.enter(q931.Active)
		c.send(q931.Connect, append(elements, c.signal(q931.TonesOff)...)...)
	case stage == Alerting && c.state == q931.OutgoingProceeding:
		c.enter(q931.CallDelivered)
		c.send(q931.Alerting, append(elements, c.tone(q931.RingBack)...)...)
	case len(elements) > 0:
		c.send(q931.Progress, elements...)
	}
	c.passNotifications()
}

// receiveResponse takes the called user's CALL PROCEEDING, ALERTING or CONNECT.
func (c *lineCall) receiveResponse(m q931.Message) {
	want, _ := m.Channel()
	if c.channel != 0 && want.Number != 0 && want.Number != c.channel {
		c.refuseChannel(q931.ChannelUnacceptable)
		return
	}
	switch m.Type {
	case q931.CallProceeding:
		c.enter(q931.IncomingProceeding)
		c.await(t310, func() { c.timedOut(q931.NoUserResponding) })
	case q931.Alerting:
		c.enter(q931.CallReceived)
		c.await(t301, func() { c.timedOut(q931.NoAnswer) })
		c.far.progressed(Alerting, c.line.Interworking)
	default:
		c.answer(want)
	}
	c.passNotifications()
}

// answer connects the called user. A waiting call takes its channel only now.
func (c *lineCall) answer(want q931.Channel) {
	var elements []q931.Element
	channel := c.channel
	if channel == 0 {
		var cause q931.CauseValue
		if channel, cause = c.line.seize(want); channel == 0 {
			c.refuseChannel(cause)
			return
		}
		c.channel = channel
		elements = append(elements, c.channelElement())
	} else {
		c.line.draw()
	}
	c.answered = true
	c.enter(q931.Active)
	c.connectTo(channel)
	c.send(q931.ConnectAck, elements...)
	c.far.progressed(Answered, c.line.Interworking)
}

func (c *lineCall) refuseChannel(cause q931.CauseValue) {
	c.release(c.d.cause(cause).Element())
	c.part(c.d.cause(q931.NoChannel))
}

// timedOut gives up on a called user.
func (c *lineCall) timedOut(tellCaller q931.CauseValue) {
	c.disconnect(c.d.cause(q931.TimerExpiry))
	c.part(c.d.cause(tellCaller))
}

func (c *lineCall) cleared(cause q931.Cause) {
	c.recordClearedByFar(cause.Value)
	switch {
	case c.held && c.line.options.Profile == ANSI: // 6.2.4.3
		c.release(cause.Element())
	case !c.in(q931.OutgoingProceeding, q931.CallDelivered) || !c.offer.bearer.Audible():
		c.disconnect(cause)
	case cause.Value == q931.UserBusy:
		c.failureTone = call.BusyTone
		c.disconnect(cause, c.tone(q931.BusyTone)...)
	default:
		c.failureTone = call.ReorderTone
		c.disconnect(cause, c.tone(q931.CongestionTone)...)
	}
}

func (c *lineCall) ended(cause q931.Cause, dropped bool) {
	if dropped {
		c.recordEnd(cdr.Interrupted)
	}
	c.recordClearedByUser()
	if cause.National || cause.Value == 0 {
		cause.Value = q931.NormalUnspecified
	}
	c.part(q931.Cause{Value: cause.Value, Location: cause.Location})
}

func (c *lineCall) disconnected(q931.Message) bool { return false }

func (c *lineCall) releasing() []q931.Element {
	c.endHold()
	c.line.settle()
	return c.line.afterLastHold()
}

func (c *lineCall) freed() {
	c.endHold()
	c.line.calls = c.line.without(c)
	c.line.vacate(c)
	if indication := c.line.afterLastHold(); indication != nil { // 6.2.4.5 d
		c.d.send(q931.CallRef{}, q931.Information, indication...)
	}
}

func (c *lineCall) voice() call.Voice {
	v := call.Voice{Sound: call.Silence, From: call.Port{Line: c.line.Number}}
	switch {
	case c.held:
		v.Hold = call.Held
	case c.state == q931.CallReceived:
		v.Sound = call.RingbackTone
	case c.state == q931.Active:
		v.Sound = call.Speech
	}
	return v
}
