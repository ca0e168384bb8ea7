package ua

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.com/msc-ah/internal/sip/message"
)

var (
	allow          = field("Allow", "INVITE, ACK, CANCEL, BYE, UPDATE, OPTIONS")
	accept         = field("Accept", message.SDPType)
	acceptEncoding = field("Accept-Encoding", "identity")
)

// otherMethods are the standard methods that this agent does not act on itself.
var otherMethods = []message.Method{"INFO", "MESSAGE", "NOTIFY", "PRACK", "PUBLISH", "REFER", "REGISTER", "SUBSCRIBE"}

var cancellable = append([]message.Method{message.Invite, message.Update, message.Bye, message.Options}, otherMethods...)

// refuseMethod responds to a request whose method has no use here (RFC 3261 8.2.1, 21.5.2).
func (in *Incoming) refuseMethod() {
	status := 501
	if slices.Contains(otherMethods, in.Method) {
		status = 405
	}
	in.Respond(status, Content{Headers: []message.Header{allow}})
}

// describeSelf responds to OPTIONS.
func (in *Incoming) describeSelf() {
	in.Respond(200, Content{Headers: []message.Header{allow, accept, acceptEncoding}})
}

func refreshesTarget(m message.Method) bool { return m == message.Invite || m == message.Update }

// negotiates reports whether a request starts an offer/answer exchange.
func negotiates(method message.Method, body []byte) bool {
	return method == message.Invite || method == message.Update && len(body) > 0
}

// request takes a request as far as its dialog (RFC 3261 8.2, 17.2.3).
func (s *Stack) request(in *Incoming, malformed error) {
	in.via, in.toTag = in.Via, in.To.Tag
	key := keyOf(in.Message, in.Method)
	known, invite := s.incoming[key], s.incoming[keyOf(in.Message, message.Invite)]
	switch {
	case errors.Is(malformed, message.ErrVersion):
		in.refuse(505, Because(malformed))
	case malformed != nil:
		in.refuse(400, Because(malformed))
	case in.Method == message.Ack:
		if invite != nil && invite.toTag == in.To.Tag {
			invite.acknowledged(in.Message)
		}
	case known != nil && known.via.Same(in.via):
		if known.last.Data != nil && !known.awaitsAck() { // RFC 6026 7.1: only its timer repeats a 2xx
			again := known.last
			again.Flow = in.flow
			s.config.Emit(again)
		}
	case known != nil && in.To.Tag == "":
		in.refuse(482, Because(errors.New("this request has already come by another path")))
	case known != nil:
		in.refuse(500, Because(errCSeq))
	case s.kept >= maxKept && (in.To.Tag == "" || s.kept >= 2*maxKept):
		in.refuse(503, Because(errors.New("too many transactions")))
	case in.Method == message.Cancel:
		s.incoming[key] = in
		s.cancel(in)
	default:
		s.incoming[key] = in
		s.dispatch(in)
	}
}

// cancel handles a CANCEL, which may name any request but stops only an INVITE (RFC 3261 9.2).
func (s *Stack) cancel(in *Incoming) {
	m := in.Message
	for _, method := range cancellable {
		if named := s.incoming[keyOf(m, method)]; named != nil && named.via.Same(in.via) {
			in.toTag = named.toTag
			if in.Respond(200, Content{}); method == message.Invite {
				named.giveUp(m)
			}
			return
		}
	}
	in.Respond(481, Content{})
}

func (s *Stack) dispatch(in *Incoming) {
	in.dropOptionalBody()
	d := s.dialogs[dialogKey{in.CallID, in.To.Tag}]
	switch {
	case d != nil && d.remoteTag == in.From.Tag:
		d.request(in)
	case in.To.Tag != "" || in.Method == message.Bye || in.Method == message.Update:
		in.Respond(481, Content{})
	case in.Method != message.Invite && in.Method != message.Options:
		in.refuseMethod()
	case !slices.Contains([]string{"sip", "tel", "urn"}, in.URI.Scheme):
		in.Respond(416, Content{})
	case in.Method == message.Invite && in.Contact.Text == "":
		in.Respond(400, Because(errors.New("an INVITE needs a Contact")))
	case in.Unsupported(s.config.Extensions...), !in.readOffer():
	case in.Method == message.Options:
		s.queried(in)
	default:
		s.config.Invited(s.answering(in), in)
		in.proceed()
	}
}

// queried responds to OPTIONS outside a call, which asks whether one would be taken (RFC 3261 11.2).
func (s *Stack) queried(in *Incoming) {
	if s.config.Admit != nil {
		if err := s.config.Admit(); err != nil {
			in.Respond(503, Because(err))
			return
		}
	}
	in.describeSelf()
}

// dropOptionalBody drops a body that stands where an offer would, if it is none
// and its sender lets it be ignored (RFC 3261 8.2.3, 20.11).
func (in *Incoming) dropOptionalBody() {
	handling, _ := message.Param(in.Get("Content-Disposition"), "handling")
	if strings.EqualFold(handling, "optional") && refreshesTarget(in.Method) && !in.HasSDP() {
		in.Body = nil
		in.Headers = slices.DeleteFunc(in.Headers, func(h message.Header) bool {
			return h.Is("Content-Type", "Content-Encoding", "Content-Disposition", "Content-Language")
		})
	}
}

// readOffer sets Offer, or refuses a request whose body is beyond this agent and returns false.
func (in *Incoming) readOffer() bool {
	if !refreshesTarget(in.Method) {
		return true
	}
	var err error
	if in.Offer, err = in.SDP(); errors.Is(err, message.ErrNotSDP) {
		in.Respond(415, Content{Headers: []message.Header{accept, acceptEncoding}})
	} else if err != nil {
		in.stack.problem("malformed SDP", in.flow.Peer, fmt.Errorf("%s: %w", in.Method, err))
		in.Respond(488, Because(err))
	}
	return err == nil
}

// Unsupported responds with 420, and reports that it has, if the request
// requires any extension but the given ones.
func (in *Incoming) Unsupported(known ...string) bool {
	unknown := slices.DeleteFunc(in.List("Require"), func(tag string) bool { return slices.Contains(known, strings.ToLower(tag)) })
	if len(unknown) > 0 {
		in.Respond(420, Content{Headers: []message.Header{field("Unsupported", strings.Join(unknown, ", "))}})
	}
	return len(unknown) > 0
}
