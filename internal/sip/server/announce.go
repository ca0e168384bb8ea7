package server

import (
	"example.com/msc-ah/hold/sip"
	"example.com/msc-ah/internal/sip/ua"
)

// While one side alone holds the audio, the node stands in for it (TS 24.410
// 4.5.2.4). Both sides are given the node's port: the held side hears the
// announcement from it, and whatever the holder still sends is dropped there.

// divertOffer returns the offer to pass on.
func (x *exchange) divertOffer() *sip.Description {
	i := ua.FirstAudio(x.offer.Streams())
	other := x.offerer.Other()
	if i < 0 || x.said[other] == nil || i >= len(x.said[other].Streams()) {
		return x.offer
	}
	offered, holds := x.offer.Streams()[i], x.holds.After(x.offerer, x.offer, nil)
	if listener := x.said[other].Streams()[i]; alone(holds, x.offerer, i) && x.mayAnnounce(listener) {
		return x.offer.With(i, x.own(sip.SendOnly, g711(listener)))
	}
	if x.announcing && alone(holds, other, i) && offered.Direction == sip.RecvOnly && x.mayAnnounce(offered) {
		return x.offer.With(i, x.own(sip.RecvOnly, offered.Formats))
	}
	return x.offer
}

// divertAnswer updates the holds and the announcement, and returns the answer to pass on.
func (x *exchange) divertAnswer(answer *sip.Description) *sip.Description {
	before, i := x.holds, ua.FirstAudio(x.offer.Streams())
	x.holds, x.announcing = before.After(x.offerer, x.sent, answer), false
	if i < 0 {
		return answer
	}
	offered, answered := x.offer.Streams()[i], answer.Streams()[i]
	switch {
	case x.sent != x.offer && x.holds.Stream(x.offerer, i):
		x.announce(answered)
		formats := append(g711(offered), offered.Formats...)[:1]
		sink := x.own(offered.Direction.Reverse()&answered.Direction, formats)
		sink.Proto = offered.Proto
		return answer.With(i, sink)
	case alone(x.holds, x.offerer.Other(), i) && offered.Direction.Receives() && x.mayAnnounce(offered):
		x.announce(offered)
		answer = answer.With(i, x.own(sip.SendOnly, g711(offered)))
		x.holds = before.After(x.offerer, x.sent, answer)
	}
	return answer
}

func alone(h sip.Holds, side sip.Side, stream int) bool {
	return h.Stream(side, stream) && !h.Stream(side.Other(), stream)
}

// mayAnnounce reports whether the listener is to hear an announcement, and if so opens the port.
func (x *exchange) mayAnnounce(listener sip.Stream) bool {
	s := x.server
	conference := x.focus || x.legs[caller].Focus || x.legs[callee].Focus // 4.6.6
	if !s.config.Announce || conference || x.emergency || len(g711(listener)) == 0 {
		return false
	}
	if err := s.reachable(listener); err != nil {
		s.problem("media not sent", err)
		return false
	}
	if !x.port.IsValid() {
		x.port, _ = s.openPort() // it has told of the problem, and the hold goes on in silence
	}
	return x.port.IsValid()
}

func (r *relay) own(d sip.Direction, formats []sip.Format) sip.Stream {
	stream := ua.Audio(r.port)
	stream.Direction, stream.Formats = d, formats
	return stream
}

func (r *relay) announce(listener sip.Stream) {
	r.announcing = true
	r.server.play(listener, Stream{Port: r.port.Port(), Send: listener.Direction.Receives()})
}

func (r *relay) releasePort() {
	if !r.announcing {
		r.server.closePort(&r.port)
	}
}
