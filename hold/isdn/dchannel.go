package isdn

import (
	"fmt"
	"slices"
	"time"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/engine/timers"
	"example.com/msc-ah/internal/isdn/q931"
)

// maxCalls is the most calls on one line, held ones included. It leaves a free
// call reference even at basic rate, which has 127.
const maxCalls = 100

// core is the clock and the output of either side.
type core struct {
	options Options
	queue   timers.Queue
	effects []call.Effect
}

// begin starts a Step: it forgets the last one's effects, and fires the timers that are due.
func (c *core) begin(now time.Time) {
	c.effects = c.effects[:0]
	c.queue.Advance(now)
}

func (c *core) emit(effect call.Effect) { c.effects = append(c.effects, effect) }

// endpoint is what one side does with the messages that belong to no call of its own yet.
type endpoint interface {
	setup(m q931.Message)
	// observe sees each usable message on the dummy call reference or that of a call,
	// before the call does. Feature keys and lamps belong to the line, and may come on either.
	observe(m q931.Message)
	// restart clears the calls on a channel, or all calls if it is 0. It reports
	// whether there is such a channel.
	restart(channel uint8) bool
}

// dchannel is one side's end of a line's signalling. It holds what Q.931 asks of
// the user and the network alike: call references, and the error handling of 5.8.
type dchannel struct {
	*core
	number   ansi41.Number
	primary  bool
	location q931.Location
	owner    endpoint
	legs     []*leg
	lastRef  uint16
	down     bool
}

func (d *dchannel) send(ref q931.CallRef, t q931.Type, elements ...q931.Element) {
	if !d.down {
		d.emit(Message{Line: d.number, Data: q931.New(ref, t, elements...).Append(nil)})
	}
}

func (d *dchannel) cause(value q931.CauseValue) q931.Cause {
	return q931.Cause{Value: value, Location: d.location}
}

func (d *dchannel) problem(err error) {
	d.emit(call.Problem{Kind: "bad Q.931 message", Detail: fmt.Sprintf("line %s: %v", d.number, err)})
}

// find returns the call that we name by ref, however many octets spell it.
func (d *dchannel) find(ref q931.CallRef) *leg {
	for _, l := range d.legs {
		if l.ref.Value == ref.Value && l.ref.ToOrigin == ref.ToOrigin {
			return l
		}
	}
	return nil
}

// newRef rotates through the values, so that a late message seldom finds a new call.
func (d *dchannel) newRef() q931.CallRef {
	size, values := uint8(1), uint16(1<<7-1)
	if d.primary {
		size, values = 2, 1<<15-1
	}
	for {
		d.lastRef = d.lastRef%values + 1
		if ref := (q931.CallRef{Value: d.lastRef, Size: size}); d.find(ref) == nil {
			return ref
		}
	}
}

func (d *dchannel) open(l *leg, ref q931.CallRef, owner legOwner) {
	*l = leg{d: d, ref: ref, owner: owner}
	d.legs = append(d.legs, l)
}

// drop clears the chosen calls without a message to the peer.
func (d *dchannel) drop(cause q931.CauseValue, chosen func(*leg) bool) {
	for _, l := range slices.Clone(d.legs) {
		if chosen(l) {
			l.drop(d.cause(cause))
		}
	}
}

// setLink follows Q.931 5.8.9, with no wait for the link to return.
func (d *dchannel) setLink(up bool) {
	if d.down = !up; d.down {
		d.drop(q931.DestinationOutOfOrder, func(*leg) bool { return true })
	}
}

func (d *dchannel) receive(data []byte) {
	if d.down {
		return
	}
	m, err := q931.Parse(data)
	if err != nil {
		d.problem(err) // 5.8.1 to 5.8.3.1: ignored
		return
	}
	fault := m.Check()
	if fault != nil && fault.Cause != q931.ElementUnknown {
		d.problem(fault)
	}
	l := d.find(m.Ref.Reply())
	if (l != nil || m.Ref.Dummy()) && (fault == nil || !fault.Fatal) {
		d.owner.observe(m)
	}
	switch {
	case m.Ref.Dummy():
	case m.Ref.Global():
		d.receiveGlobal(m, fault)
	case l != nil:
		l.receive(m, fault)
	case m.Type == q931.Setup:
		d.receiveSetup(m, fault)
	default:
		d.receiveStray(m)
	}
}

func (d *dchannel) receiveSetup(m q931.Message, fault *q931.Fault) {
	ref := m.Ref.Reply()
	switch {
	case m.Ref.ToOrigin: // 5.8.3.2 d
	case fault != nil && fault.Fatal:
		d.send(ref, q931.ReleaseComplete, fault.Report(d.location).Element())
	case len(d.legs) == maxCalls:
		d.send(ref, q931.ReleaseComplete, d.cause(q931.ResourceUnavailable).Element())
	default:
		d.owner.setup(m)
		if l := d.find(ref); l != nil && fault != nil {
			l.status(fault.Report(d.location))
		}
	}
}

// receiveStray answers a message for a call that does not exist (5.8.3.2, 5.8.10, 5.8.11).
func (d *dchannel) receiveStray(m q931.Message) {
	ref := m.Ref.Reply()
	switch m.Type {
	case q931.ReleaseComplete:
	case q931.StatusEnquiry:
		d.send(ref, q931.Status, d.cause(q931.StatusResponse).Element(), q931.Null.Element())
	case q931.Status:
		if state, _ := m.State(); state != q931.Null {
			d.send(ref, q931.ReleaseComplete, d.cause(q931.WrongState).Element())
		}
	default:
		d.send(ref, q931.ReleaseComplete, d.cause(q931.InvalidCallRef).Element())
	}
}

// receiveGlobal follows 5.5.2 and 5.8.3.2 f.
func (d *dchannel) receiveGlobal(m q931.Message, fault *q931.Fault) {
	refuse := func(cause q931.Cause) { d.send(m.Ref.Reply(), q931.Status, cause.Element(), q931.Null.Element()) }
	if m.Type != q931.Restart {
		if m.Type != q931.Status && m.Type != q931.RestartAck {
			refuse(d.cause(q931.InvalidCallRef))
		}
		return
	}
	class, _ := m.RestartClass()
	echo := []q931.Element{class.Element()}
	var channel q931.Channel
	one := m.Has(q931.RestartID) && class == q931.RestartChannel
	if one {
		fault = m.Check(q931.ChannelID)
		channel, _ = m.Channel()
		echo = append(echo, channel.Element())
	}
	switch {
	case fault != nil && fault.Fatal:
		refuse(fault.Report(d.location))
	case one && channel.Number == 0, !d.owner.restart(channel.Number):
		refuse(d.cause(q931.NoSuchChannel))
	default:
		d.send(m.Ref.Reply(), q931.RestartAck, echo...)
	}
}
