package ua

import (
	"errors"
	"slices"
	"strconv"
	"time"

	sipgo "github.com/emiago/sipgo/sip"

	"example.com/msc-ah/internal/engine/timers"
	"example.com/msc-ah/internal/sip/message"
)

// maxPending bounds the requests of one dialog that await a response.
const maxPending = 32

var errCSeq = errors.New("CSeq is not above that of the last request")

type dialogKey struct{ callID, localTag string }

// Ending tells why a dialog ended, when its owner did not close it.
type Ending struct {
	// Status is 0 for a BYE, 487 for a CANCEL or an INVITE that has expired, 408 for
	// a peer that has vanished, and otherwise the failure of the first INVITE.
	Status int
	// Message is the BYE, the CANCEL or the failure response, if there was one.
	Message *message.Message
}

// Dialog is one call leg, from its first INVITE on.
type Dialog struct {
	// OnRequest must respond to each request but ACK, CANCEL, BYE and OPTIONS. It
	// is never given an offer, or an INVITE, while another is in progress.
	OnRequest func(*Incoming)
	// OnIdle, if set, is told when the dialog may have stopped being Busy.
	OnIdle func()
	// OnEnd is told once. After it, or after Close, nothing more is told.
	OnEnd func(Ending)
	// Focus is whether the peer is a conference.
	Focus bool

	stack               *Stack
	flow                Flow
	key                 dialogKey
	local, remote       string // the From and To of requests that this end sends
	remoteTag           string
	target              sipgo.Uri
	routes              []string
	hops                int
	localSeq, remoteSeq uint32
	caller              bool
	confirmed, closed   bool
	byeSent, gone       bool
	farewell            Content

	inbound   *Incoming // the offer/answer exchange in progress, if the peer began it
	outbound  *Outgoing // or if this end did
	pending   []*Incoming
	refusals  int    // failure responses to re-INVITEs that await their ACK
	described []byte // the last offer or answer that was sent
	probe     *timers.Timer
}

// Invitation is what starts a call.
type Invitation struct {
	Peer Addr
	URI  sipgo.Uri
	// From and To are addresses with no tag.
	From, To    string
	MaxForwards int
	Content
}

// Invite starts a dialog. respond is told of each response but 100; a 2xx needs
// Outgoing.Ack. A failure is then told to OnEnd too.
func (s *Stack) Invite(i Invitation, respond func(*message.Message)) (*Dialog, *Outgoing) {
	d := &Dialog{
		stack: s, flow: Flow{Peer: i.Peer, Redial: i.Peer.Port()}, key: dialogKey{s.token() + s.token(), s.token()},
		remote: i.To, target: message.Target(i.URI), hops: i.MaxForwards, caller: true,
	}
	d.local = i.From + ";tag=" + d.key.localTag
	s.dialogs[d.key] = d
	out := d.Send(message.Invite, i.Content, respond)
	d.hops = 70
	return d, out
}

// answering makes the dialog of a received INVITE.
func (s *Stack) answering(in *Incoming) *Dialog {
	in.toTag = s.token()
	d := &Dialog{
		stack: s, flow: in.flow, key: dialogKey{in.CallID, in.toTag},
		local: in.To.Text + ";tag=" + in.toTag, remote: in.From.Text, remoteTag: in.From.Tag,
		routes: in.List("Record-Route"), hops: 70, remoteSeq: in.CSeq, inbound: in, pending: []*Incoming{in},
	}
	d.retarget(in.Message)
	in.dialog, s.dialogs[d.key] = d, d
	return d
}

// adopt takes the peer's half of the dialog from a response to the first INVITE.
func (d *Dialog) adopt(m *message.Message) {
	d.remote, d.remoteTag, d.routes = m.To.Text, m.To.Tag, m.List("Record-Route")
	slices.Reverse(d.routes)
	d.retarget(m)
}

func (d *Dialog) retarget(m *message.Message) {
	if m.Contact.Text != "" {
		d.target, d.Focus = message.Target(m.Contact.URI), m.Contact.Focus()
	}
}

func (d *Dialog) confirm() {
	d.confirmed = true
	d.heard()
}

// responded follows a final response that this end has sent.
func (d *Dialog) responded(in *Incoming) {
	opening := in == d.inbound && !d.confirmed
	switch {
	case in.status >= 300 && opening:
		d.closed = true
		d.remove()
	case in.status >= 300 && in.Method == message.Invite:
		in.blocks = d
		d.refusals++
	case in.status < 300 && opening:
		d.confirm()
	case in.status < 300 && refreshesTarget(in.Method):
		d.retarget(in.Message)
	}
}

// CallID returns the dialog's Call-ID.
func (d *Dialog) CallID() string { return d.key.callID }

// Confirmed reports whether the call has been answered.
func (d *Dialog) Confirmed() bool { return d.confirmed }

// Busy reports whether an INVITE or an offer is in progress, so that no other may
// be sent by that method. A refused INVITE stands in the way of another until its
// ACK (RFC 3261 14.1).
func (d *Dialog) Busy(method message.Method) bool {
	return d.inbound != nil || d.outbound != nil || method == message.Invite && d.refusals > 0
}

func (d *Dialog) idle() {
	if !d.closed && d.OnIdle != nil {
		d.OnIdle()
	}
}

// Send sends a request in the dialog. respond is as for Stack.Invite.
func (d *Dialog) Send(method message.Method, c Content, respond func(*message.Message)) *Outgoing {
	d.localSeq++
	out := d.start(d.flow, d.build(method, d.localSeq, c), respond)
	if negotiates(method, c.Body) {
		d.outbound = out
	}
	return out
}

func (d *Dialog) build(method message.Method, cseq uint32, c Content) *message.Message {
	s := d.stack
	m := &message.Message{Method: method, URI: d.target, CSeq: cseq, Via: message.Via{Branch: "z9hG4bK" + s.token()}}
	protocol := "SIP/2.0/UDP "
	if d.flow.Peer.TCP {
		protocol = "SIP/2.0/TCP "
	}
	m.Headers = append(make([]message.Header, 0, 10+len(c.Headers)),
		field("Via", protocol+s.config.Local.String()+";branch="+m.Via.Branch+";rport"),
		field("Max-Forwards", strconv.Itoa(d.hops)),
		field("From", d.local), field("To", d.remote), field("Call-ID", d.key.callID), cseqField(cseq, method))
	routes := d.routes
	if len(routes) > 0 { // RFC 3261 12.2.1.1
		if first, err := message.ParseAddress(routes[0]); err == nil && !first.Loose() {
			m.URI, routes = message.Target(first.URI), append(slices.Clone(routes[1:]), "<"+d.target.String()+">")
		}
	}
	for _, route := range routes {
		m.Headers = append(m.Headers, field("Route", route))
	}
	if refreshesTarget(method) {
		d.introduce(m, c)
	} else if method == sipgo.REFER || method == sipgo.NOTIFY {
		m.Headers = append(m.Headers, d.contact(c.Focus))
	}
	c.addTo(m)
	d.noteDescription(m)
	return m
}

// introduce adds Contact, and Allow unless the owner gives its own.
func (d *Dialog) introduce(m *message.Message, c Content) {
	m.Headers = append(m.Headers, d.contact(c.Focus))
	if len(only(c.Headers, "Allow")) == 0 {
		m.Headers = append(m.Headers, allow)
	}
}

func (d *Dialog) noteDescription(m *message.Message) {
	if len(m.Body) > 0 && (refreshesTarget(m.Method) || m.Method == message.Ack) {
		d.described = m.Body
	}
}

func (d *Dialog) contact(focus bool) message.Header {
	value := "<sip:" + d.stack.config.Local.String()
	if d.flow.Peer.TCP {
		value += ";transport=tcp"
	}
	if value += ">"; focus {
		value += ";isfocus"
	}
	return field("Contact", value)
}

// request handles a request within the dialog (RFC 3261 12.2.2, 14.2; RFC 3311 5.2).
func (d *Dialog) request(in *Incoming) {
	in.dialog = d
	if in.CSeq < d.remoteSeq {
		in.Respond(500, Because(errCSeq))
		return
	}
	d.remoteSeq = in.CSeq
	if !d.caller && in.flow.Peer.TCP && in.flow.Peer.Addr() == d.flow.Peer.Addr() {
		d.flow = in.flow // the caller may have made a new connection
	}
	d.heard()
	exchange := negotiates(in.Method, in.Body)
	if last := d.inbound; exchange && last != nil && last.awaitsAck() && last.Offer != nil {
		last.acknowledged(nil) // RFC 5407 3.1.4
	}
	switch {
	case in.Unsupported(d.stack.config.Extensions...):
	case in.Method == message.Bye:
		bye := in.Message
		in.Respond(200, Content{})
		d.end(Ending{Message: bye})
	case d.closed:
		in.Respond(481, Content{})
	case in.Method == message.Options:
		in.describeSelf()
	case in.Method == message.Update && slices.ContainsFunc(d.pending, func(p *Incoming) bool { return p.Method == message.Update }):
		in.retryLater()
	case exchange && (d.outbound != nil || d.inbound != nil && d.inbound.awaitsAck()):
		in.Respond(491, Content{})
	case exchange && d.inbound != nil, len(d.pending) >= maxPending:
		in.retryLater()
	case in.readOffer():
		if d.pending = append(d.pending, in); exchange {
			d.inbound = in
		}
		d.OnRequest(in)
		in.proceed()
	}
	d.idle()
}

// retryLater refuses a request that has overtaken another, for 0 to 10 seconds.
func (in *Incoming) retryLater() {
	in.Respond(500, Content{Headers: []message.Header{field("Retry-After", strconv.FormatUint(in.stack.draw()%11, 10))}})
}

// heard notes a sign of life from the peer.
func (d *Dialog) heard() {
	d.probe.Stop()
	if every := d.stack.config.Probe; every > 0 && d.confirmed && !d.closed {
		d.probe = d.stack.config.Timers.Start(every, func() { d.Send(message.Options, Content{}, nil) })
	}
}

// retryDelay is the wait after a 491, in which the ends differ so that one wins (RFC 3261 14.1).
func (d *Dialog) retryDelay() time.Duration {
	const tick = 10 * time.Millisecond
	if d.caller {
		return time.Duration(210+d.stack.draw()%191) * tick
	}
	return time.Duration(1+d.stack.draw()%200) * tick
}
