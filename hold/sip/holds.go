package sip

import "slices"

// Side is one of the two ends of a session: 0 or 1, as the user of [Holds] chooses.
type Side uint8

// Other returns the opposite end.
func (s Side) Other() Side { return s ^ 1 }

// Holds works out, from completed offer/answer exchanges, which end holds which
// stream. An end holds a stream when it chooses to stop receiving it. So a
// stream that was one-way from the start is not held, nor does an end hold by
// giving the only answer that the offer allows, or by repeating that answer in
// a refresh. The zero value is a session before its first exchange.
type Holds struct {
	streams [][2]end
}

// end is what one side has said about one stream.
type end struct {
	said     Direction
	received bool // at some time since the stream was enabled
	holds    bool
}

// After returns the state once an offer has been answered. With a nil answer,
// it shows what the offer alone asks for. The answer must pass [Description.CheckAnswer].
func (h Holds) After(offerer Side, offer, answer *Description) Holds {
	next := make([][2]end, len(offer.streams))
	copy(next, h.streams)
	for i, offered := range offer.streams {
		if !offered.Enabled() || answer != nil && !answer.streams[i].Enabled() {
			next[i] = [2]end{}
			continue
		}
		by := &next[i][offerer]
		by.say(offered.Direction, offered.Direction != by.said)
		if answer != nil {
			allowed := offered.Direction.Reverse()
			next[i][offerer.Other()].say(answer.streams[i].Direction&allowed, allowed == SendRecv)
		}
	}
	return Holds{next}
}

// say notes a direction; chosen tells that nothing forced it on this end.
func (e *end) say(d Direction, chosen bool) {
	e.said = d
	if d.Receives() {
		e.received, e.holds = true, false
	} else if chosen && e.received {
		e.holds = true
	}
}

// Stream reports whether side holds stream i.
func (h Holds) Stream(side Side, i int) bool {
	return i >= 0 && i < len(h.streams) && h.streams[i][side].holds
}

// Any reports whether side holds at least one stream.
func (h Holds) Any(side Side) bool {
	return slices.ContainsFunc(h.streams, func(e [2]end) bool { return e[side].holds })
}
