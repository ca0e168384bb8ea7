package server

import (
	"fmt"

	"example.com/msc-ah/cdr"
	"example.com/msc-ah/hold/sip"
	"example.com/msc-ah/internal/sip/message"
	"example.com/msc-ah/internal/sip/ua"
)

// exchange is one INVITE, or one UPDATE with an offer, on its way through a
// relay. The call changes only when the answer has come.
type exchange struct {
	*relay
	from sip.Side // who sent the request
	in   *ua.Incoming
	out  *ua.Outgoing
	// focus is whether either end is a conference, as of this exchange.
	focus bool
	early *message.Message // the last provisional response with a good answer

	offerer     sip.Side
	offer, sent *sip.Description // as received, and as passed on
}

// begin returns the exchange for a request, and the content to pass on.
func (r *relay) begin(from sip.Side, in *ua.Incoming) (*exchange, ua.Content) {
	x := &exchange{relay: r, from: from, in: in, focus: in.Contact.Focus()}
	content := passed(in.Message)
	if in.Offer != nil {
		x.offered(from, in.Offer)
		content.Body = r.write(from.Other(), x.sent)
	}
	return x, content
}

func (r *relay) write(to sip.Side, d *sip.Description) []byte { return r.origins[to].Write(d) }

func (x *exchange) offered(by sip.Side, offer *sip.Description) {
	x.offerer, x.offer = by, offer
	x.sent = x.divertOffer()
}

// response handles what the other side says to the request.
func (x *exchange) response(m *message.Message) {
	x.focus = x.focus || m.Contact.Focus()
	switch {
	case m.Status < 200:
		x.provisional(m)
	case !m.Success():
		x.in.Respond(m.Status, passed(m))
		x.releasePort()
	case x.offer != nil:
		x.answerInResponse(m)
	default:
		x.offerInResponse(m)
	}
}

func (x *exchange) provisional(m *message.Message) {
	content := passed(m)
	if answer, err := x.answerIn(m); err == nil && x.said[caller] == nil {
		x.early, content.Body = m, x.write(x.from, answer)
	}
	x.in.Respond(m.Status, content)
}

func (x *exchange) answerIn(m *message.Message) (*sip.Description, error) {
	if x.offer == nil {
		return nil, fmt.Errorf("%s answers no offer", m.Name())
	}
	answer, err := ua.Described(m)
	if err != nil {
		return nil, err
	}
	return answer, answer.CheckAnswer(x.offer)
}

func (x *exchange) answerInResponse(m *message.Message) {
	content := passed(m)
	if len(m.Body) == 0 && x.early != nil && x.early.To.Tag == m.To.Tag {
		m = x.early
	}
	answer, err := x.answerIn(m)
	if err != nil {
		x.reject(m, err)
		return
	}
	content.Body = x.answered(answer)
	x.in.OnAck = func(*message.Message) { x.out.Ack(nil) }
	x.in.Respond(200, content)
}

// offerInResponse passes on the offer of a 200, whose answer comes in the ACK.
func (x *exchange) offerInResponse(m *message.Message) {
	offer, err := ua.Described(m)
	if err == nil {
		err = offer.CheckOffer(x.said[x.from.Other()])
	}
	if err != nil {
		x.reject(m, err)
		return
	}
	x.offered(x.from.Other(), offer)
	content := passed(m)
	content.Body = x.write(x.from, x.sent)
	x.in.OnAck = func(ack *message.Message) {
		if answer, err := x.answerIn(ack); err != nil {
			x.reject(ack, err)
		} else {
			x.out.Ack(x.answered(answer))
		}
	}
	x.in.Respond(200, content)
}

// answered completes the exchange, and returns the answer to pass on.
func (x *exchange) answered(answer *sip.Description) []byte {
	offerer, answerer := x.offerer, x.offerer.Other()
	sent := x.divertAnswer(answer)
	x.said[offerer], x.told[answerer], x.said[answerer], x.told[offerer] = x.offer, x.sent, answer, sent
	x.releasePort()
	for _, side := range []sip.Side{caller, callee} {
		x.meter.hold(side, x.holds.Any(side))
	}
	return x.write(offerer, sent)
}

// reject deals with a bad description in a 2xx or an ACK, to which SIP has no
// reply. The call stays as it was; one that had no session yet is cleared.
func (x *exchange) reject(m *message.Message, why error) {
	why = fmt.Errorf("%s: %w", m.Name(), why)
	x.server.problem("malformed SDP", why)
	other := x.from.Other()
	if x.told[other] == nil {
		x.close(488, ua.Because(why), cdr.Failed)
		return
	}
	if x.offer == nil || x.offerer == other {
		x.out.Ack(x.write(other, x.told[other]))
	} else {
		x.out.Ack(nil)
	}
	x.in.Respond(488, ua.Because(why))
	x.releasePort()
}
