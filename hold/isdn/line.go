package isdn

import (
	"example.com/msc-ah/call"
	"example.com/msc-ah/cdr"
	"example.com/msc-ah/internal/isdn/q931"
)

// line is the exchange's end of a user's access.
type line struct {
	Line
	dchannel
	exchange *Exchange
	pool     *pool
	// calls are in the order in which they last took a channel.
	calls []*lineCall

	inUse    int // channels that carry the user's calls
	reserved int // idle channels that are kept for the user
	drawn    int // channels in use that count against the reservation

	held, heldWithReservation int
	// released is set while "B-channel reservation release" is shown as activated.
	released bool
}

func (l *line) newCall(ref q931.CallRef, o offer) *lineCall {
	c := &lineCall{line: l, offer: o}
	l.open(&c.leg, ref, c)
	l.calls = append(l.calls, c)
	return c
}

// setup takes the user's SETUP (Q.931 5.1).
func (l *line) setup(m q931.Message) {
	bearer, _ := m.Bearer()
	if bearer.Wide() {
		l.send(m.Ref.Reply(), q931.ReleaseComplete, l.cause(q931.BearerNotImplemented).Element())
		return
	}
	want, _ := m.Channel()
	channel, cause := l.seize(want)
	if channel == 0 {
		l.send(m.Ref.Reply(), q931.ReleaseComplete, l.cause(cause).Element())
		return
	}
	calling, _ := m.Calling()
	c := l.newCall(m.Ref.Reply(), offer{
		caller: call.Identity{Number: l.Number, Restricted: calling.Restricted},
		bearer: bearer, interworking: l.Interworking,
	})
	c.connectTo(channel)
	c.enter(q931.CallInitiated)
	c.dial(m)
}

// offer presents a call to the user (Q.931 5.2). It returns a cause if it cannot.
func (l *line) offer(from half, o offer) q931.CauseValue {
	// A reserved channel is "not free": only Call Waiting reaches it (ATIS-1000616 4.2.2.2.3 d, Q.953 2.6.1).
	waits := l.pool.free() == 0
	switch {
	case l.down:
		return q931.DestinationOutOfOrder
	case waits && !l.CallWaiting, len(l.calls) == maxCalls:
		return q931.UserBusy
	}
	c := l.newCall(l.newRef(), o)
	connect(from, c)
	if !waits {
		c.connectTo(l.take(l.pool.idle.lowest()))
	}
	elements := []q931.Element{o.bearer.Element(), c.channelElement(), q931.Called(o.called.String())}
	if caller := o.caller.Number.String(); o.caller.Restricted || caller != "" {
		elements = append(elements, q931.Calling(q931.Number{Digits: caller, Restricted: o.caller.Restricted}))
	}
	if o.interworking {
		elements = append(elements, q931.NotEndToEndISDN.Element())
	}
	if l.options.Profile == ITU {
		elements = append(elements, q931.Element{ID: q931.SendingCompleteID})
	}
	c.enter(q931.CallPresent)
	c.sendTwice(t303, func() { c.timedOut(q931.NoUserResponding) }, q931.Setup, elements...)
	return 0
}

func (l *line) restart(channel uint8) bool {
	if channel == 0 {
		l.closeRecords(cdr.Interrupted)
	}
	l.drop(q931.TemporaryFailure, func(c *leg) bool { return channel == 0 || c.channel == channel })
	return channel == 0 || l.pool.all.has(channel)
}

func (l *line) linkChanged(up bool) {
	if !up {
		l.closeRecords(cdr.Interrupted)
	}
	l.setLink(up)
}

// hears returns what goes to the user.
func (l *line) hears() call.Voice {
	for i := len(l.calls) - 1; i >= 0; i-- {
		switch c := l.calls[i]; {
		case !c.connected():
		case c.far != nil:
			return c.far.voice()
		case c.failureTone != "":
			return call.Voice{Sound: c.failureTone}
		}
	}
	return call.Voice{Sound: call.Silence}
}
