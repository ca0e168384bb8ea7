package ua

import (
	"net/netip"
	"strconv"
	"time"

	sipgo "github.com/emiago/sipgo/sip"

	"example.com/msc-ah/hold/sip"
	"example.com/msc-ah/internal/engine/timers"
	"example.com/msc-ah/internal/sip/message"
)

// maxForks bounds the further 2xx responses to one INVITE that are acknowledged and cleared.
const maxForks = 8

type branchKey struct {
	branch string
	method message.Method
}

// Outgoing is a request that this agent has sent: a client transaction.
type Outgoing struct {
	stack   *Stack
	dialog  *Dialog
	flow    Flow // also of its CANCEL, and of the ACK for a failure
	key     branchKey
	request *message.Message
	// respond is told of each response but 100, and of the first final one only.
	respond    func(*message.Message)
	initial    bool
	status     int
	cancelled  bool
	accepted   *message.Message // the 2xx that awaits Ack
	acks       map[string]Send  // by the To tag of the 2xx
	failureAck Send
	repeat     repeater
	expiry     *timers.Timer
}

func (d *Dialog) start(flow Flow, m *message.Message, respond func(*message.Message)) *Outgoing {
	s := d.stack
	out := &Outgoing{
		stack: s, dialog: d, flow: flow, key: branchKey{m.Via.Branch, m.Method}, request: m, respond: respond, initial: !d.confirmed,
	}
	s.outgoing[out.key] = out
	sent := s.send(flow, m)
	if most := t2; !flow.Peer.TCP {
		if m.Method == message.Invite {
			most = timeout
		}
		out.repeat.start(s, sent, t1, most)
	}
	out.after(timeout, func() { out.fail(408) })
	return out
}

func (out *Outgoing) after(d time.Duration, fire func()) {
	out.expiry.Stop()
	out.expiry = out.stack.config.Timers.Start(d, fire)
}

func (out *Outgoing) forget() {
	out.repeat.stop()
	out.expiry.Stop()
	delete(out.stack.outgoing, out.key)
}

// fail ends the transaction with a response of our own making (RFC 3261 8.1.3.1).
func (out *Outgoing) fail(status int) {
	if out.status < 200 {
		out.forget()
		out.status = status
		out.finish(&message.Message{Status: status, Reason: message.Reason(status), Method: out.key.method}, true)
	}
}

func (out *Outgoing) receive(m *message.Message) {
	invite := out.key.method == message.Invite
	switch {
	case out.status >= 200:
		out.repeated(m)
	case m.Status < 200:
		out.provisional(m)
	case !invite:
		out.forget()
		out.status = m.Status
		out.finish(m, false)
	default:
		out.repeat.stop()
		out.after(timeout, func() { out.forget(); out.abandon() })
		out.status, out.acks = m.Status, map[string]Send{}
		if m.Success() {
			out.accepted = m
		} else {
			out.failureAck = out.stack.send(out.flow, out.sibling(message.Ack, m.To.Text))
		}
		// No CANCEL can follow. Only the credentials are kept, for the ACK of a 2xx (RFC 3261 13.2.2.4).
		out.request.Headers = only(out.request.Headers, "Authorization", "Proxy-Authorization")
		out.finish(m, false)
	}
}

func (out *Outgoing) provisional(m *message.Message) {
	first := out.status == 0
	out.status = m.Status
	if out.key.method != message.Invite {
		out.repeat.next = t2 // RFC 3261 17.1.2.2
		return
	}
	if first {
		out.repeat.stop()
		if out.cancelled {
			out.sendCancel()
		} else if out.initial {
			out.after(ringLimit, out.Cancel)
		} else {
			out.after(timeout, out.Cancel)
		}
	}
	if m.Status > 100 && !out.dialog.closed {
		if out.initial {
			out.dialog.adopt(m)
		}
		out.respond(m)
	}
}

// repeated handles a response after the final one: a repeat, or the 2xx of another fork.
func (out *Outgoing) repeated(m *message.Message) {
	if !m.Success() {
		if m.Status >= 300 && out.status >= 300 {
			out.stack.config.Emit(out.failureAck)
		}
		return
	}
	if ack, ok := out.acks[m.To.Tag]; ok {
		out.stack.config.Emit(ack)
		return
	}
	d := out.dialog
	if !out.initial || len(out.acks) > maxForks || out.accepted != nil && m.To.Tag == d.remoteTag {
		return
	}
	fork := &Dialog{stack: d.stack, flow: d.flow, key: d.key, local: d.local, target: d.target, hops: d.hops, localSeq: m.CSeq, confirmed: true}
	fork.adopt(m)
	out.acks[m.To.Tag] = out.stack.send(d.flow, fork.build(message.Ack, m.CSeq, Content{Headers: out.request.Headers, Body: out.refusal(m)}))
	fork.closed = true
	fork.bye()
}

// finish passes on the final response. silent tells that the peer gave none.
func (out *Outgoing) finish(m *message.Message, silent bool) {
	d, respond, method := out.dialog, out.respond, out.key.method
	out.respond = nil
	if d.outbound == out && out.accepted == nil {
		d.outbound = nil
	}
	opening := out.initial && method == message.Invite
	if m.Success() && opening {
		d.adopt(m)
		d.confirm()
	} else if m.Success() && refreshesTarget(method) {
		d.retarget(m)
	}
	if !d.closed && respond != nil {
		respond(m)
	}
	// RFC 3261 12.2.1.2, but a subscription may be gone while the call goes on.
	subscription := method == sipgo.NOTIFY || method == sipgo.SUBSCRIBE || method == sipgo.REFER
	lost := silent || (m.Status == 408 || m.Status == 481) && !subscription
	switch {
	case method == message.Bye, opening && !m.Success():
		ending := Ending{Status: m.Status}
		if !silent {
			ending.Message = m
		}
		d.end(ending)
	case d.closed && out.accepted != nil:
		out.abandon()
		d.bye()
	case lost && d.confirmed && method != message.Cancel:
		d.vanished(string(method) + " got " + strconv.Itoa(m.Status))
	default:
		d.heard()
		d.idle()
	}
}

// Ack acknowledges the 2xx to an INVITE, with the answer if the 2xx held the offer.
func (out *Outgoing) Ack(answer []byte) {
	m, d := out.accepted, out.dialog
	if m == nil {
		return
	}
	out.accepted = nil
	out.acks[m.To.Tag] = out.stack.send(d.flow, d.build(message.Ack, out.request.CSeq, Content{Headers: out.request.Headers, Body: answer}))
	if d.outbound == out {
		d.outbound = nil
	}
}

// abandon acknowledges a 2xx that the owner has no more use for.
func (out *Outgoing) abandon() {
	if out.accepted != nil {
		out.Ack(out.refusal(out.accepted))
	}
}

// refusal returns an answer that rejects every stream, if the 2xx holds an offer (RFC 3261 13.2.2.4).
func (out *Outgoing) refusal(m *message.Message) []byte {
	d, _ := m.SDP() // an offer that cannot be read cannot be answered
	if len(out.request.Body) > 0 || d == nil {
		return nil
	}
	nowhere := netip.AddrPortFrom(out.stack.config.Local.Addr(), 0)
	for i, s := range d.Streams() {
		s.Addr = nowhere
		d = d.With(i, s)
	}
	// The o= line follows the last one sent, or else is this agent's: never the offer's (RFC 3264 6, 8).
	body := out.dialog.described
	if body == nil {
		body, _ = sip.NewSession(sip.Config{ID: out.stack.sessionID(), Streams: []sip.Stream{Audio(nowhere)}}).Offer() // none is pending
	}
	var origin sip.Origin
	if last, err := sip.Parse(body); err == nil {
		origin.Write(last)
	}
	return origin.Write(d)
}

// Cancel asks the peer to give up an INVITE. The final response still comes.
func (out *Outgoing) Cancel() {
	if out.cancelled || out.status >= 200 || out.key.method != message.Invite {
		return
	}
	if out.cancelled = true; out.status != 0 { // RFC 3261 9.1: not before a provisional response
		out.sendCancel()
	}
}

func (out *Outgoing) sendCancel() {
	cancel := out.sibling(message.Cancel, out.request.Get("To"))
	cancel.Headers = append(cancel.Headers, only(out.dialog.farewell.Headers, "Reason")...)
	out.dialog.start(out.flow, cancel, nil)
	out.after(timeout, func() { out.fail(408) })
}

// sibling returns the CANCEL, or the ACK for a failure, that shares the INVITE's branch.
func (out *Outgoing) sibling(method message.Method, to string) *message.Message {
	r := out.request
	m := &message.Message{Method: method, URI: r.URI, Via: r.Via}
	m.Headers = append(only(r.Headers, "Via", "Route", "Max-Forwards", "From", "Call-ID"), field("To", to), cseqField(r.CSeq, method))
	return m
}

// only returns the fields that have one of the names.
func only(headers []message.Header, names ...string) (found []message.Header) {
	for _, h := range headers {
		if h.Is(names...) {
			found = append(found, h)
		}
	}
	return found
}

func cseqField(n uint32, method message.Method) message.Header {
	return field("CSeq", strconv.FormatUint(uint64(n), 10)+" "+string(method))
}
