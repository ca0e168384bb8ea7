package isdn

import (
	"errors"
	"fmt"
	"slices"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/engine/timers"
	"example.com/msc-ah/internal/isdn/q931"
)

// terminalCall is the user side of one call.
type terminalCall struct {
	leg
	terminal   *Terminal
	party      ansi41.Number
	aux        Aux
	monitor    *timers.Timer // T-hld or T-ret
	asked      uint8         // the channel that RETRIEVE named
	remoteHold bool
	failure    call.State
}

// live reports whether the user can still act on the call.
func (c *terminalCall) live() bool    { return !c.over || c.state == q931.DisconnectIndication }
func (c *terminalCall) ringing() bool { return c.state == q931.CallReceived }
func (c *terminalCall) onHold() bool  { return c.aux == CallHeld || c.aux == RetrieveRequest }

func (c *terminalCall) with(party ansi41.Number) bool {
	return c.live() && (party.Len() == 0 || party == c.party)
}

func (c *terminalCall) shown() call.State {
	switch c.state {
	case q931.CallDelivered:
		return call.Ringback
	case q931.Active, q931.ConnectRequest:
		return call.Talking
	case q931.DisconnectIndication:
		return c.failure
	}
	return call.Calling
}

func (c *terminalCall) handler(t q931.Type) func(q931.Message) {
	advance := func(state q931.State) func(q931.Message) {
		return func(m q931.Message) {
			c.takeChannel(m)
			c.enter(state)
		}
	}
	switch t {
	case q931.SetupAck:
		return c.when(advance(q931.OverlapSending), q931.CallInitiated)
	case q931.CallProceeding:
		return c.when(advance(q931.OutgoingProceeding), q931.CallInitiated, q931.OverlapSending)
	case q931.Alerting:
		return c.when(advance(q931.CallDelivered), q931.CallInitiated, q931.OverlapSending, q931.OutgoingProceeding)
	case q931.Connect:
		return c.when(func(m q931.Message) {
			advance(q931.Active)(m)
			c.send(q931.ConnectAck)
		}, q931.CallInitiated, q931.OverlapSending, q931.OutgoingProceeding, q931.CallDelivered)
	case q931.ConnectAck:
		return c.when(advance(q931.Active), q931.ConnectRequest)
	case q931.Progress, q931.Information:
		return ignore
	case q931.Notify:
		return c.receiveNotify
	case q931.HoldAck, q931.HoldReject, q931.RetrieveAck, q931.RetrieveReject:
		return c.receiveAnswer
	}
	return nil
}

func (c *terminalCall) takeChannel(m q931.Message) {
	if channel, ok := m.Channel(); ok {
		c.channel = channel.Number
	}
}

func (c *terminalCall) receiveNotify(m q931.Message) {
	if n, _ := m.Notification(); n == q931.RemoteHold || n == q931.RemoteRetrieval {
		c.remoteHold = n == q931.RemoteHold
	}
}

func (c *terminalCall) toFront() { c.terminal.calls = append(c.others(), c) }

func (c *terminalCall) others() []*terminalCall {
	return slices.DeleteFunc(c.terminal.calls, func(other *terminalCall) bool { return other == c })
}

func (c *terminalCall) answer() {
	c.toFront()
	c.enter(q931.ConnectRequest)
	c.send(q931.Connect)
	c.await(t313, func() { c.disconnect(c.d.cause(q931.TimerExpiry)) })
}

func (c *terminalCall) hangUp() {
	c.monitor.Stop()
	switch cause := c.d.cause(q931.NormalClearing); {
	case c.over:
		c.release()
	case c.ringing():
		c.disconnect(c.d.cause(q931.CallRejected))
	case c.onHold() && c.d.options.Profile == ANSI: // ATIS-1000616 6.2.4.3
		c.release(cause.Element())
	default:
		c.disconnect(cause)
	}
}

var errNoCall = errors.New("there is no call")

// hold sends HOLD (ATIS-1000616 6.2.4.1, Q.953 2.5.2.1.1).
func (c *terminalCall) hold(r Request) error {
	switch {
	case c == nil:
		return errNoCall
	case !r.Force && (c.aux != Idle || !c.in(holdStates...)):
		return fmt.Errorf("a call in state (%v, %s) cannot be held", c.state, c.aux)
	}
	c.send(q931.Hold)
	c.aux = HoldRequest
	c.monitor.Stop()
	c.monitor = c.d.queue.Start(c.d.options.HoldTimer, func() { c.setAux(Idle) })
	return nil
}

// retrieve sends RETRIEVE (ATIS-1000616 6.2.4.2, Q.953 2.5.2.1.3).
func (c *terminalCall) retrieve(r Request) error {
	switch {
	case c == nil:
		return errNoCall
	case !r.Force && c.aux != CallHeld:
		return fmt.Errorf("a call in state (%v, %s) cannot be retrieved", c.state, c.aux)
	}
	c.send(q931.Retrieve, c.terminal.channelElement(r)...)
	c.aux, c.asked = RetrieveRequest, uint8(max(r.Channel, 0))
	c.monitor.Stop()
	c.monitor = c.d.queue.Start(c.d.options.RetrieveTimer, func() { c.setAux(CallHeld) })
	return nil
}

// setAux ends a request. A held call has no channel.
func (c *terminalCall) setAux(aux Aux) {
	c.monitor.Stop()
	if c.aux = aux; aux == CallHeld {
		c.channel = 0
	}
}

// receiveAnswer takes an acknowledgement or a rejection, at any time. The cause
// of a rejection tells how the network has the call (ATIS-1000616 6.2.5).
func (c *terminalCall) receiveAnswer(m q931.Message) {
	cause, _ := m.Cause()
	wrongState := cause.Value == q931.WrongState
	switch {
	case m.Type == q931.HoldAck:
		c.setAux(CallHeld)
		c.toFront()
	case m.Type == q931.RetrieveAck:
		c.setAux(Idle)
		c.channel = c.asked
		c.takeChannel(m)
		c.toFront()
	case m.Type == q931.RetrieveReject && !wrongState:
		c.setAux(CallHeld)
	case m.Type == q931.HoldReject && wrongState && c.d.options.Profile == ANSI && c.in(holdStates...):
		c.setAux(CallHeld)
	default:
		c.setAux(Idle)
	}
}

var failures = map[q931.CauseValue]call.State{
	q931.UserBusy: call.Busy, q931.NoChannel: call.Busy, q931.Congestion: call.Busy, q931.ChannelUnavailable: call.Busy,
	q931.NoUserResponding: call.NoAnswer, q931.NoAnswer: call.NoAnswer, q931.SubscriberAbsent: call.NoAnswer,
	q931.CallRejected: call.Refused,
}

func (c *terminalCall) ended(cause q931.Cause, _ bool) {
	c.terminal.cause, c.failure = cause.Value, call.Idle
	if !c.outgoing() || c.state == q931.Active {
		return
	}
	if c.failure = failures[cause.Value]; c.failure == "" {
		c.failure = call.Refused
	}
	c.terminal.failure = c.failure
}

// disconnected stays on the call if the network has a tone to play. The
// DISCONNECT rejects a request that it has crossed (ATIS-1000616 6.2.5), except
// an ITU RETRIEVE, which is still valid (Q.953 2.5.2.1.3).
func (c *terminalCall) disconnected(m q931.Message) bool {
	if c.aux == HoldRequest || c.d.options.Profile == ANSI {
		c.setAux(Idle)
	}
	return m.Has(q931.ProgressID)
}

func (c *terminalCall) releasing() []q931.Element {
	c.setAux(Idle)
	return nil
}

func (c *terminalCall) freed() {
	c.setAux(Idle)
	c.terminal.calls = c.others()
}
