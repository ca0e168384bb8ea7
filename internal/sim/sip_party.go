package sim

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"slices"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/sip/options"
	"example.com/msc-ah/internal/sip/phone"
	"example.com/msc-ah/internal/sip/ua"
	"example.com/msc-ah/internal/text"
)

// Resumes is a SIP party's word for Retrieves.
const Resumes Verb = "resumes"

const maxSIPParties = 1000

// SIPParty is a SIP phone. Its number defaults to the next free one of its node.
type SIPParty struct {
	Name   string
	Number ansi41.Number
	// At is its SIP node; the default is the first one.
	At string
	// Restricted withholds its identity, Video adds a second stream, and Focus
	// makes it a conference.
	Restricted, Video, Focus bool

	addr, server netip.AddrPort
}

// AddSIPParty fills in a party's defaults, and adds it.
func (c *Config) AddSIPParty(p *SIPParty) error {
	nodes, err := completeNodes(c.Nodes)
	if err != nil {
		return err
	}
	i := slices.IndexFunc(nodes, func(nd NodeConfig) bool { return nd.Role == SIP && (p.At == "" || p.At == nd.Name) })
	if i < 0 {
		return errors.New("the network has no SIP node for it")
	}
	at, config := &nodes[i], c.SIP()
	place := len(config.Parties)
	if place == maxSIPParties {
		return fmt.Errorf("the limit is %d SIP parties", maxSIPParties)
	}
	if p.Number.Len() == 0 {
		taken := func(number ansi41.Number) bool {
			return slices.ContainsFunc(config.Parties, func(other SIPParty) bool { return other.Number == number })
		}
		if p.Number, err = at.freeNumber(new(int), taken); err != nil {
			return err
		}
	}
	p.At, p.server = at.Name, sipNodeAddr(at.PointCode)
	p.addr = netip.AddrPortFrom(netip.AddrFrom4([4]byte{127, 0, byte(1 + place/250), byte(1 + place%250)}), options.DefaultPort)
	config.Parties = append(config.Parties, *p)
	return nil
}

// SIPEnds returns the addresses between which a simulated SIP message went.
func (c *Config) SIPEnds(e *Event) (from, to netip.AddrPort) {
	for _, p := range c.SIP().Parties {
		switch p.Name {
		case e.From:
			return p.addr, p.server
		case e.To:
			return p.server, p.addr
		}
	}
	return from, to
}

// sipPhone is a simulated SIP party. It runs as a node with no point code.
type sipPhone struct {
	*phone.Phone
	home     *sipNode
	at       *node
	addr     netip.AddrPort
	identity call.Identity
}

func (s *sipNode) addPhone(party SIPParty) error {
	n := s.net
	p := &sipPhone{home: s, addr: party.addr, identity: call.Identity{Number: party.Number, Name: party.Name, Restricted: party.Restricted}}
	p.Phone = phone.New(phone.Config{
		Identity: p.identity, Local: p.addr, Server: ua.Addr{AddrPort: s.addr}, Video: party.Video, Focus: party.Focus,
	})
	p.at = &node{NodeConfig: NodeConfig{Name: party.Name}, engine: p.Phone, handle: func(effect call.Effect) bool {
		send, ok := effect.(ua.Send)
		if ok {
			n.carrySIP(p.at, p.addr, s.at, send)
		}
		return ok
	}}
	n.local = append(n.local, p.at)
	s.byNumber[party.Number.String()], s.byAddr[p.addr] = p, p
	return n.addParty(party.Name, party.Number, s.at, p)
}

// ChangeSIP holds or resumes, as the verbs do but with a choice of method, and of
// the stream if media is set.
func (n *Network) ChangeSIP(name, media string, c phone.Change) error {
	found, err := n.findParty(name)
	if err != nil {
		return err
	}
	p, ok := found.(*sipPhone)
	if !ok {
		return fmt.Errorf("%s is not a SIP party", text.Safe(name))
	}
	for i, stream := range p.Media() {
		if stream.Media == media && stream.Enabled() {
			c.Streams = append(c.Streams, i)
		}
	}
	if media != "" && len(c.Streams) == 0 {
		return fmt.Errorf("%s is in no call with a stream of the kind %q", text.Safe(name), media)
	}
	n.post(p.at, c)
	n.settle()
	return nil
}

func (p *sipPhone) do(a Action) error {
	var event call.Event
	switch a.Verb {
	case Calls:
		if p.InCall() {
			return fmt.Errorf("%s is already in a call, in the state %s", text.Safe(p.at.Name), p.status().State)
		}
		event = call.Dial{Digits: a.Digits}
	case Answers:
		event = call.PickUp{}
	case HangsUp:
		event = call.HangUp{}
	case Holds, Resumes, Retrieves:
		event = phone.Change{Hold: a.Verb == Holds}
	default:
		return cannot(p.at.Name, "a SIP party", a.Verb)
	}
	p.home.net.post(p.at, event)
	return nil
}

func (p *sipPhone) drop() { p.home.net.post(p.at, call.HangUp{}) }

func (p *sipPhone) status() Status {
	s := Status{Name: p.at.Name, Number: p.identity.Number, At: p.home.at.Name, State: p.State(), Hears: call.Silence}
	if s.State == call.Ringback || s.State == call.Forwarded {
		s.Hears = call.RingbackTone // the phone makes it
	}
	media := p.Media()
	i := ua.FirstAudio(media)
	if i < 0 {
		return s
	}
	sound := SIPSound{Sound: call.Speech}
	if from := media[i].Addr; from.Addr() == p.home.addr.Addr() {
		sound = p.home.net.SIPSound(s.At, p.home.streams[from.Port()])
	} else if !media[i].Direction.Sends() {
		sound.Sound = call.Silence // a phone that holds plays nothing
	}
	if s.State != call.Holding {
		s.State = cmp.Or(sound.Hold, s.State)
	}
	if media[i].Direction.Receives() {
		s.Hears = sound.Sound
	}
	return s
}
