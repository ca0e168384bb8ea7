package server

import (
	"net/netip"
	"slices"
	"strings"
	"time"

	"example.com/msc-ah/cdr"
	"example.com/msc-ah/hold/sip"
	"example.com/msc-ah/internal/sip/message"
	"example.com/msc-ah/internal/sip/ua"
)

// relay is a call between two SIP dialogs. Its media goes from end to end,
// except for an announcement.
type relay struct {
	server    *Server
	id        uint64
	legs      [2]*ua.Dialog
	emergency bool
	meter     meter
	start     time.Time

	holds   sip.Holds
	origins [2]sip.Origin // of what is sent to each side
	// said and told are the agreed descriptions from each side and to each side.
	said, told [2]*sip.Description
	// port is open while announcing, and while an offer that names it awaits its answer.
	port       netip.AddrPort
	announcing bool
}

func (s *Server) relay(d *ua.Dialog, in *ua.Incoming, hop ua.Addr, hops int) {
	called := message.User(in.URI)
	r := &relay{
		server: s, emergency: message.Emergency(called), start: s.queue.Now(),
		meter: s.meter(message.User(in.From.URI), called),
	}
	r.id, r.legs[caller] = s.add(r), d
	uri := in.URI
	if addr, err := netip.ParseAddr(strings.Trim(uri.Host, "[]")); uri.Host == "localhost" || err == nil && addr == s.config.Local.Addr() {
		there := message.URI("", hop.AddrPort)
		uri = message.Without(uri, "transport")
		uri.Host, uri.Port = there.Host, there.Port
	}
	x, content := r.begin(caller, in)
	r.legs[callee], x.out = s.stack.Invite(ua.Invitation{
		Peer: hop, URI: uri, From: in.From.Bare(), To: in.To.Bare(), MaxForwards: hops, Content: content,
	}, x.response)
	for _, side := range []sip.Side{caller, callee} {
		r.legs[side].OnRequest = func(in *ua.Incoming) { r.request(side, in) }
		r.legs[side].OnEnd = func(e ua.Ending) { r.ended(side, e) }
	}
}

// request passes on a request within the call.
func (r *relay) request(from sip.Side, in *ua.Incoming) {
	to := r.legs[from.Other()]
	switch negotiates := in.Method == message.Invite || in.Offer != nil; {
	case !to.Confirmed() && in.Method == message.Update:
		in.Respond(200, ua.Content{})
	case !to.Confirmed(), negotiates && to.Busy(in.Method):
		in.Respond(491, ua.Content{})
	case !negotiates:
		to.Send(in.Method, withBody(in.Message), func(m *message.Message) {
			if m.Status >= 200 {
				in.Respond(m.Status, withBody(m))
			}
		})
	default:
		if in.Offer != nil {
			if err := in.Offer.CheckOffer(r.said[from]); err != nil {
				in.Respond(488, ua.Because(err))
				return
			}
		}
		x, content := r.begin(from, in)
		x.out = to.Send(in.Method, content, x.response)
		in.OnCancel = x.out.Cancel
	}
}

// ended clears the other leg of a call that has lost one.
func (r *relay) ended(side sip.Side, e ua.Ending) {
	var content ua.Content
	if e.Message != nil {
		content = passed(e.Message)
	}
	r.meter.hungUp(side)
	outcome := unanswered(e.Status)
	if r.legs[caller].Confirmed() {
		outcome = cdr.Completed
	}
	r.close(480, content, outcome)
}

func (r *relay) shutdown() {
	r.meter.cleared(cdr.Shutdown)
	r.close(503, ua.Content{}, cdr.Shutdown)
}

// close is the one way out of a relayed call.
func (r *relay) close(status int, content ua.Content, outcome cdr.Outcome) {
	for _, leg := range r.legs {
		leg.Close(status, content)
	}
	r.server.closePort(&r.port)
	r.meter.record(cdr.Record{Type: cdr.Call, Start: r.start, Outcome: outcome})
	delete(r.server.sessions, r.id)
}

// ownFields belong to one leg, or describe a body, or name extensions that the
// node does not have. All other fields pass from leg to leg.
var ownFields = []string{
	"Via", "From", "To", "Call-ID", "CSeq", "Contact", "Max-Forwards", "Route", "Record-Route",
	"Allow", "Supported", "Require", "Proxy-Require", "RSeq", "RAck", "Content-Type", "Content-Encoding",
}

// passed returns what goes on from a message to the other leg, but for its body.
func passed(m *message.Message) ua.Content {
	c := ua.Content{Reason: m.Reason, Focus: m.Contact.Focus()}
	for _, h := range m.Headers {
		if !h.Is(ownFields...) || m.Status/100 == 3 && h.Is("Contact") || m.Status == 421 && h.Is("Require") {
			c.Headers = append(c.Headers, h)
		}
	}
	// Every refresh passes through, so the two ends may run RFC 4028 between them.
	for _, name := range []string{"Supported", "Require"} {
		if m.Status != 421 && slices.ContainsFunc(m.List(name), func(tag string) bool { return strings.EqualFold(tag, "timer") }) {
			c.Headers = append(c.Headers, message.Header{Name: name, Value: "timer"})
		}
	}
	if methods := m.List("Allow"); len(methods) > 0 || m.Status == 405 {
		c.Headers = append(c.Headers, allowed(methods))
	}
	return c
}

// allowed returns the Allow of a relayed call: the methods that the node handles
// itself, and those of the far end that it passes on (RFC 3261 20.5).
func allowed(far []string) message.Header {
	own := []string{"INVITE", "ACK", "CANCEL", "BYE", "OPTIONS"}
	far = slices.DeleteFunc(far, func(method string) bool { return method == "PRACK" || slices.Contains(own, method) })
	return message.Header{Name: "Allow", Value: strings.Join(append(own, far...), ", ")}
}

// withBody is passed for a message whose body is no offer or answer.
func withBody(m *message.Message) ua.Content {
	c := passed(m)
	c.Body = m.Body
	for _, h := range m.Headers {
		if h.Is("Content-Type", "Content-Encoding") {
			c.Headers = append(c.Headers, h)
		}
	}
	return c
}
