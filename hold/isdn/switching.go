package isdn

import (
	"slices"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/isdn/q931"
	"example.com/msc-ah/ss7"
)

// half is one side of a call through the exchange: a line's, a trunk's or the
// test line's. Its methods tell it what the other half has done.
type half interface {
	join(far half)
	// progressed tells the calling half how far the call has come.
	progressed(stage Stage, interworking bool)
	// notified tells that the far party has held the call, or retrieved it.
	notified(held bool)
	cleared(cause q931.Cause)
	// voice is what this half sends to the other.
	voice() call.Voice
}

// joint links a half to the other, until either ends.
type joint struct{ far half }

func (j *joint) join(far half) { j.far = far }

// part leaves the other half, and tells it why.
func (j *joint) part(cause q931.Cause) {
	if far := j.far; far != nil {
		j.far = nil
		far.join(nil)
		far.cleared(cause)
	}
}

func connect(a, b half) {
	a.join(b)
	b.join(a)
}

// offer is a new call, as the calling half describes it.
type offer struct {
	caller       call.Identity
	called       ansi41.Number
	bearer       q931.Bearer
	interworking bool
	// fromTrunk bars the call from leaving by another trunk: this is no tandem.
	fromTrunk bool
	// recordedAhead is set once the call has gone to a node that writes its record.
	recordedAhead bool
}

// route takes a call to its destination, or clears it.
func (e *Exchange) route(from half, o *offer) {
	cause := q931.UnallocatedNumber
	switch l := e.byNumber[o.called]; {
	case e.closed:
		cause = q931.Congestion
	case o.called.Len() == 0:
		cause = q931.InvalidNumber
	case l != nil:
		cause = l.offer(from, *o)
	case o.called == e.config.TestLine:
		e.answerTestLine(from)
		return
	default:
		if peer, ok := e.nextHop(o); ok {
			cause = e.seizeTrunk(peer, from, o)
		}
	}
	if cause != 0 {
		from.cleared(q931.Cause{Value: cause, Location: q931.LocalNetwork})
	}
}

func (e *Exchange) nextHop(o *offer) (ss7.PointCode, bool) {
	if o.fromTrunk || e.config.Route == nil {
		return 0, false
	}
	peer, ok := e.config.Route(o.called)
	return peer, ok && peer != e.config.PointCode
}

// testCall is the test line's half of a call.
type testCall struct {
	joint
	exchange *Exchange
}

func (e *Exchange) answerTestLine(from half) {
	t := &testCall{exchange: e}
	e.testCalls = append(e.testCalls, t)
	connect(from, t)
	from.progressed(Alerting, false)
	from.progressed(Answered, false)
}

func (t *testCall) progressed(Stage, bool) {}
func (t *testCall) notified(bool)          {}

func (t *testCall) cleared(cause q931.Cause) {
	t.part(cause)
	t.exchange.testCalls = slices.DeleteFunc(t.exchange.testCalls, func(other *testCall) bool { return other == t })
}

func (t *testCall) voice() call.Voice {
	return call.Voice{Sound: call.Speech, From: call.Port{Line: t.exchange.config.TestLine}}
}
