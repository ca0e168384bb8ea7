// Package phone is the SIP party of a scenario: a user agent with one call at a
// time, which holds and resumes by the rules of package hold/sip.
package phone

import (
	"net/netip"
	"time"

	"example.com/msc-ah/call"
	"example.com/msc-ah/hold/sip"
	"example.com/msc-ah/internal/engine/timers"
	"example.com/msc-ah/internal/sip/message"
	"example.com/msc-ah/internal/sip/ua"
)

// The ports that a phone names in its descriptions.
const (
	audioPort = 40000
	videoPort = 40002
)

// Config describes a phone.
type Config struct {
	Identity call.Identity
	Local    netip.AddrPort
	// Server is where every call is sent.
	Server ua.Addr
	// Video adds a second stream, and Focus makes the phone a conference.
	Video, Focus bool
}

// Change is the event of the user's holding or resuming.
type Change struct {
	call.IsEvent
	Hold bool
	// Streams has the indexes of the streams; none means the whole session.
	Streams []int
	// Update sends the offer in UPDATE instead of a re-INVITE.
	Update bool
}

// Phone is a call.Node. It takes call.Dial, call.PickUp, call.HangUp, Change and
// ua.Receive, and gives ua.Send.
type Phone struct {
	config  Config
	queue   timers.Queue
	stack   *ua.Stack
	effects []call.Effect
	agent   *ua.Agent
	state   call.State
}

// New returns an idle phone.
func New(c Config) *Phone {
	p := &Phone{config: c, state: call.Idle}
	p.stack = ua.New(ua.Config{
		Local: c.Local, Seed: c.Local.String(), Timers: &p.queue, Invited: p.invited,
		Emit: func(e call.Effect) { p.effects = append(p.effects, e) },
	})
	return p
}

// State returns the state that signalling shows. A phone cannot tell from it that
// a mobile has put it on hold, unless the network says so.
func (p *Phone) State() call.State {
	switch {
	case p.state != call.Talking:
	case p.agent.Session.Holding():
		return call.Holding
	case p.agent.Session.Held():
		return call.Held
	}
	return p.state
}

// InCall is false when the phone is idle, or only shows why its call failed.
func (p *Phone) InCall() bool { return p.agent != nil }

// Media returns the agreed streams of the call, as sip.Session.Media does.
func (p *Phone) Media() []sip.Stream {
	if p.state != call.Talking {
		return nil
	}
	return p.agent.Session.Media()
}

// Step implements call.Node.
func (p *Phone) Step(now time.Time, event call.Event) []call.Effect {
	p.effects = p.effects[:0]
	p.queue.Advance(now)
	switch e := event.(type) {
	case call.Dial:
		p.dial(e.Digits.String())
	case call.PickUp:
		if p.state == call.Alerting {
			p.agent.Answer()
		}
	case call.HangUp, call.Shutdown:
		if p.agent != nil {
			p.agent.Close(486, ua.Content{})
		}
		p.agent, p.state = nil, call.Idle
	case Change:
		p.change(e)
	default:
		p.stack.Handle(event)
	}
	return p.effects
}

// Deadline implements call.Node.
func (p *Phone) Deadline() (time.Time, bool) { return p.queue.Deadline() }

// Voice implements call.Node. No trunk ends at a phone.
func (p *Phone) Voice(call.Port) call.Voice { return call.Voice{Sound: call.Silence} }

// Resources implements call.Node.
func (p *Phone) Resources() call.Resources {
	return call.Resources{Calls: p.stack.Dialogs(), Transactions: p.stack.Transactions(), Timers: p.queue.Len()}
}

func (p *Phone) media(emergency bool) sip.Config {
	host := p.config.Local.Addr()
	c := sip.Config{Streams: []sip.Stream{ua.Audio(netip.AddrPortFrom(host, audioPort))}, Emergency: emergency}
	if p.config.Video {
		c.Streams = append(c.Streams, sip.Stream{
			Media: "video", Proto: "RTP/AVP", Addr: netip.AddrPortFrom(host, videoPort), Direction: sip.SendRecv,
			Formats: []sip.Format{{Payload: "96", Encoding: "H264/90000"}},
		})
	}
	return c
}

func (p *Phone) hooks() ua.Hooks {
	return ua.Hooks{Progress: p.progress, Changed: func() { p.state = call.Talking }, Ended: p.ended}
}

func (p *Phone) dial(number string) {
	if p.agent != nil {
		return
	}
	me, uri := p.config.Identity, message.URI(number, p.config.Server.AddrPort)
	i := ua.Invitation{
		Peer: p.config.Server, URI: uri, To: message.NameAddr("", uri), MaxForwards: 70,
		From: message.NameAddr(me.Name, message.URI(me.Number.String(), p.config.Local)),
	}
	if i.Focus = p.config.Focus; me.Restricted {
		i.Headers = []message.Header{{Name: "Privacy", Value: "id"}}
	}
	p.state, p.agent = call.Calling, p.stack.Call(i, p.media(message.Emergency(number)), p.hooks())
}

func (p *Phone) invited(d *ua.Dialog, in *ua.Incoming) {
	if p.agent != nil {
		d.Close(486, ua.Content{})
	} else if p.agent = d.Take(in, p.media(false), p.hooks()); p.agent != nil {
		p.state, p.agent.Conference = call.Alerting, p.config.Focus
		p.agent.Ring(180)
	}
}

func (p *Phone) progress(status int) {
	if status == 181 {
		p.state = call.Forwarded
	} else if status == 180 && p.state != call.Forwarded {
		p.state = call.Ringback
	}
}

func (p *Phone) ended(e ua.Ending) {
	p.agent, p.state = nil, call.Idle
	switch e.Status {
	case 486, 600:
		p.state = call.Busy
	case 403, 603:
		p.state = call.Refused
	case 480:
		p.state = call.NoAnswer
	}
}

func (p *Phone) change(e Change) {
	if p.state != call.Talking {
		return
	}
	c := ua.Change{Hold: e.Hold, Streams: e.Streams, Method: message.Invite}
	if e.Update {
		c.Method = message.Update
	}
	p.agent.Want(c)
}
