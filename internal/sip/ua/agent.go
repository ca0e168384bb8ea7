package ua

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"example.com/msc-ah/hold/sip"
	"example.com/msc-ah/internal/engine/timers"
	"example.com/msc-ah/internal/sip/message"
)

// maxRetries bounds how often one hold or resume is offered again after glare.
const maxRetries = 8

var errNoSDP = errors.New("no session description")

// Change is a hold or a resume that a user asks for.
type Change struct {
	Hold bool
	// Streams has the indexes of the streams; none means the whole session.
	Streams []int
	// Method is INVITE or UPDATE. A peer that lacks UPDATE is sent INVITE.
	Method message.Method

	retries int
}

// Hooks are how an Agent tells its owner of the call. Progress and Vet may be nil.
type Hooks struct {
	// Progress is told of each provisional response to a call that this end made.
	Progress func(status int)
	// Vet may refuse a received offer, which then gets 488.
	Vet func(*sip.Description) error
	// Changed is told after each completed offer/answer exchange.
	Changed func()
	// Ended is told once, unless the owner closes the dialog.
	Ended func(Ending)
}

// Agent is a dialog whose media ends here: a phone's, or a gateway's. It
// carries a sip.Session's offers and answers.
type Agent struct {
	*Dialog
	Session *sip.Session
	// Conference marks this end's Contact with isfocus.
	Conference bool

	hooks  Hooks
	invite *Incoming // the call that Answer answers
	answer []byte
	wanted *Change
	retry  *timers.Timer
}

func (s *Stack) newAgent(c sip.Config, hooks Hooks) *Agent {
	c.ID = s.sessionID()
	return &Agent{Session: sip.NewSession(c), hooks: hooks}
}

func (a *Agent) attach(d *Dialog) {
	a.Dialog, d.OnRequest, d.OnIdle = d, a.request, a.offerWanted
	d.OnEnd = func(e Ending) {
		a.retry.Stop()
		a.hooks.Ended(e)
	}
}

// Call makes a call with the given media.
func (s *Stack) Call(i Invitation, c sip.Config, hooks Hooks) *Agent {
	a := s.newAgent(c, hooks)
	a.Conference = i.Focus
	i.Body, _ = a.Session.Offer() // a new session has no offer pending
	var (
		d     *Dialog
		out   *Outgoing
		early *message.Message
	)
	d, out = s.Invite(i, func(m *message.Message) {
		if len(m.Body) > 0 || early == nil || m.Success() && m.To.Tag != early.To.Tag { // another fork's answer is none
			early = m
		}
		if m.Status < 200 && hooks.Progress != nil {
			hooks.Progress(m.Status)
		} else if m.Success() {
			out.Ack(nil)
			a.accept(early, true)
		}
	})
	a.attach(d)
	return a
}

// Take takes a received call, to be answered later. If its offer is of no use,
// the call is refused and the result is nil.
func (d *Dialog) Take(in *Incoming, c sip.Config, hooks Hooks) *Agent {
	a := d.stack.newAgent(c, hooks)
	a.attach(d)
	if in.Unsupported() {
		return nil
	}
	var ok bool
	if a.answer, ok = a.reply(in); !ok {
		return nil
	}
	a.invite = in
	return a
}

// Ring sends a provisional response to the call that Take took.
func (a *Agent) Ring(status int) {
	if a.invite != nil {
		a.invite.Respond(status, Content{Focus: a.Conference})
	}
}

// Answer answers the call that Take took.
func (a *Agent) Answer() {
	if in := a.invite; in != nil && !a.closed {
		a.invite = nil
		a.confirmOffer(in, a.answer, true)
	}
}

// Close ends the call, as Dialog.Close does.
func (a *Agent) Close(status int, c Content) {
	a.retry.Stop()
	a.Dialog.Close(status, c)
}

// reply returns the body of the 200 to an INVITE or an offer, or refuses the request.
func (a *Agent) reply(in *Incoming) (body []byte, ok bool) {
	var err error
	if in.Offer != nil && a.hooks.Vet != nil {
		err = a.hooks.Vet(in.Offer)
	}
	if in.Offer == nil {
		body, err = a.Session.Offer()
	} else if err == nil {
		body, err = a.Session.Answer(in.Offer)
	}
	if err != nil {
		a.stack.problem("SDP offer refused", in.flow.Peer, err)
		in.Respond(488, Because(err))
	}
	return body, err == nil
}

func (a *Agent) confirmOffer(in *Incoming, body []byte, first bool) {
	answered := in.Offer != nil
	if !answered {
		in.OnAck = func(ack *message.Message) { a.accept(ack, first) }
	}
	in.Respond(200, Content{Body: body, Focus: a.Conference})
	if answered {
		a.hooks.Changed()
	}
}

func (a *Agent) request(in *Incoming) {
	switch {
	case !refreshesTarget(in.Method):
		in.refuseMethod()
	case in.Unsupported():
	case !negotiates(in.Method, in.Body):
		in.Respond(200, Content{Focus: a.Conference})
	default:
		if body, ok := a.reply(in); ok {
			a.confirmOffer(in, body, false)
		}
	}
}

// accept takes the answer in m. A bad one leaves the session as it was, or ends
// a call that has none yet.
func (a *Agent) accept(m *message.Message, first bool) {
	answer, err := Described(m)
	if err == nil {
		err = a.Session.Accept(answer)
	}
	if err == nil {
		a.hooks.Changed()
		return
	}
	a.Session.Refused()
	a.stack.problem("malformed SDP", a.flow.Peer, fmt.Errorf("%s: %w", m.Name(), err))
	if first {
		a.Close(488, Because(err))
		a.hooks.Ended(Ending{Status: 488})
	}
}

// Described returns the session description of a message that must have one.
func Described(m *message.Message) (*sip.Description, error) {
	d, err := m.SDP()
	if d == nil && err == nil {
		err = errNoSDP
	}
	return d, err
}

// Want offers a hold or a resume as soon as the dialog allows. It replaces one that still waits.
func (a *Agent) Want(c Change) {
	a.wanted = &c
	a.offerWanted()
}

func (a *Agent) offerWanted() {
	if a.wanted == nil || a.closed || !a.confirmed || a.Busy(a.wanted.Method) || a.retry.Running() {
		return
	}
	c := *a.wanted
	a.wanted = nil
	change := a.Session.Resume
	if c.Hold {
		change = a.Session.Hold
	} else if !a.Session.Holding() {
		return
	}
	offer, err := change(c.Streams...)
	if err != nil {
		a.stack.problem("SIP hold refused", a.flow.Peer, err)
		return
	}
	var out *Outgoing
	out = a.Send(c.Method, Content{Body: offer, Focus: a.Conference}, func(m *message.Message) {
		if m.Success() {
			out.Ack(nil)
			a.accept(m, false)
		} else if m.Status >= 300 {
			a.refused(c, m)
		}
	})
}

func (a *Agent) refused(c Change, m *message.Message) {
	a.Session.Refused()
	number, _, _ := strings.Cut(strings.ReplaceAll(m.Get("Retry-After"), ";", " "), " ")
	seconds, err := strconv.ParseUint(number, 10, 6)
	switch c.retries++; {
	case c.retries <= maxRetries && m.Status == 491:
		a.retry = a.stack.config.Timers.Start(a.retryDelay(), a.offerWanted)
	case c.retries <= maxRetries && m.Status == 500 && err == nil:
		a.retry = a.stack.config.Timers.Start(time.Duration(seconds)*time.Second, a.offerWanted)
	case c.Method == message.Update && (m.Status == 405 || m.Status == 501):
		c.Method = message.Invite
	default:
		a.stack.problem("SIP hold refused", a.flow.Peer, fmt.Errorf("%s got %d", c.Method, m.Status))
		return
	}
	if a.wanted == nil {
		a.wanted = &c
	}
}
