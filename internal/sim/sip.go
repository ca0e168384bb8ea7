package sim

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"time"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/features"
	"example.com/msc-ah/internal/sip/message"
	"example.com/msc-ah/internal/sip/options"
	"example.com/msc-ah/internal/sip/server"
	"example.com/msc-ah/internal/sip/ua"
	"example.com/msc-ah/ss7"
)

// SIPOverUDP is the protocol of SIP messages: the Payload is one datagram.
const SIPOverUDP Protocol = "sip"

// firstRTPPort starts the ports of a simulated SIP node.
const firstRTPPort = 20000

// SIPConfig holds the settings and parties of the SIP nodes.
type SIPConfig struct {
	// Announce plays an announcement to a party that another SIP party holds.
	Announce bool
	// Probe is how long a dialog may be silent before its peer is asked whether it
	// is still there. Zero is the default, and a negative time never asks.
	Probe    time.Duration
	MaxCalls int
	// Mobiles lists the prefixes of mobiles' numbers that are not provisioned here.
	Mobiles []ansi41.Number
	Parties []SIPParty
	// Live is for the driver that sets Sockets, which puts the first local SIP node on real ones.
	Live    options.Options
	Sockets *SIPSockets
}

// Role implements AccessConfig.
func (*SIPConfig) Role() Role { return SIP }

// SIP returns the SIP settings, which it adds on first use.
func (c *Config) SIP() *SIPConfig {
	for _, access := range c.Accesses {
		if config, ok := access.(*SIPConfig); ok {
			return config
		}
	}
	config := &SIPConfig{}
	c.Accesses = append(slices.Clip(c.Accesses), config)
	return config
}

// SIPSockets is what a live process gives a SIP node. The node's ua.Send,
// server.Stream and server.ClosePort then go to Config.Foreign.
type SIPSockets struct {
	Local netip.AddrPort
	// NextHop is invalid if there is none.
	NextHop   ua.Addr
	Seed      string
	Permitted func(netip.Addr) bool
	OpenPort  func() (uint16, error)
}

// sipNode is a local SIP node, with its simulated parties.
type sipNode struct {
	*server.Server
	net      *Network
	at       *node
	config   *SIPConfig
	addr     netip.AddrPort
	byNumber map[string]*sipPhone
	byAddr   map[netip.AddrPort]*sipPhone
	streams  map[uint16]server.Stream
}

func init() { starters[SIP] = startSIP }

func startSIP(n *Network, nd *node) error {
	s := &sipNode{
		net: n, at: nd, config: n.config.SIP(), addr: sipNodeAddr(nd.PointCode),
		byNumber: map[string]*sipPhone{}, byAddr: map[netip.AddrPort]*sipPhone{}, streams: map[uint16]server.Stream{},
	}
	c := server.Config{
		PointCode: nd.PointCode, Local: s.addr, Seed: nd.Name, Probe: max(0, cmp.Or(s.config.Probe, ua.DefaultProbe)),
		Announce: s.config.Announce, MaxCalls: s.config.MaxCalls, Trunks: nd.Trunks, Timers: n.config.Options.Timers,
		Route: s.route, NextHop: s.nextHop, Permitted: netip.Addr.IsLoopback, OpenPort: s.openPort,
		RecordID: recordIDs(nd.PointCode, n.config.Epoch),
	}
	if live := s.config.Sockets; live != nil && !slices.ContainsFunc(n.local, func(other *node) bool { return other.Role == SIP }) {
		c.Local, c.Seed, c.Permitted, c.OpenPort, c.Route = live.Local, live.Seed, live.Permitted, live.OpenPort, s.routeMobile
		c.NextHop = func(string) (ua.Addr, bool) { return live.NextHop, live.NextHop.IsValid() }
		if !live.NextHop.IsValid() {
			c.Route = s.route
		}
		s.Server, nd.engine = server.New(c), s
		return nil
	}
	s.Server, nd.engine, nd.handle = server.New(c), s, s.handle
	for _, p := range s.config.Parties {
		if p.At != nd.Name {
			continue
		}
		if err := s.addPhone(p); err != nil {
			return fmt.Errorf("SIP party %q: %w", p.Name, err)
		}
	}
	return nil
}

// sipNodeAddr spells a point code as a loopback address, as captures do.
func sipNodeAddr(pc ss7.PointCode) netip.AddrPort {
	return netip.AddrPortFrom(netip.AddrFrom4([4]byte{127, byte(pc >> 16), byte(pc >> 8), byte(pc)}), options.DefaultPort)
}

// routeMobile sends a mobile's number to the gateway MSC.
func (s *sipNode) routeMobile(number ansi41.Number) (ss7.PointCode, bool) {
	mobile := s.net.subscribers.ByNumber(number) != nil || slices.ContainsFunc(s.config.Mobiles, number.HasPrefix)
	return s.net.gateway.PointCode, mobile
}

// route also reaches the lines of other nodes, for a node with no next hop to send them to.
func (s *sipNode) route(number ansi41.Number) (ss7.PointCode, bool) {
	to, ok := s.net.plan.Lookup(number)
	if nd := s.net.byPointCode[to]; ok && nd != s.at && nd.Role != HLR && !number.HasPrefix(tldnPrefix(nd.place)) {
		return to, true
	}
	return s.routeMobile(number)
}

func (s *sipNode) nextHop(user string) (ua.Addr, bool) {
	if p := s.byNumber[user]; p != nil {
		return ua.Addr{AddrPort: p.addr}, true
	}
	return ua.Addr{}, false
}

func (s *sipNode) openPort() (uint16, error) {
	for port := uint16(firstRTPPort); port >= firstRTPPort; port += 2 {
		if _, open := s.streams[port]; !open {
			s.streams[port] = server.Stream{}
			return port, nil
		}
	}
	return 0, errors.New("all are in use")
}

func (s *sipNode) handle(effect call.Effect) bool {
	switch e := effect.(type) {
	case ua.Send:
		if p := s.byAddr[e.Peer.AddrPort]; p != nil {
			s.net.carrySIP(s.at, s.addr, p.at, e)
		}
	case server.Stream:
		before := s.streams[e.Port]
		s.streams[e.Port] = e
		if p := s.byAddr[netip.AddrPortFrom(e.Peer.Addr(), options.DefaultPort)]; p != nil && e.Send && !before.Send && e.Trunk.Peer == 0 {
			s.net.observe(Full, Event{Kind: SoundEvent, From: s.at.Name, To: p.at.Name, Name: string(call.HoldAnnouncement)})
		}
	case server.ClosePort:
		delete(s.streams, e.Port)
	default:
		return false
	}
	return true
}

func (n *Network) carrySIP(from *node, source netip.AddrPort, to *node, s ua.Send) {
	e := Event{From: from.Name, To: to.Name, Name: s.Name, Protocol: SIPOverUDP, Payload: s.Data}
	if n.wants(Messages) {
		if m, err := message.Parse(s.Data); err == nil {
			e.Detail, _ = m.Directions() // the receiver reports a bad body
		}
	}
	isReply := s.Name[0] <= '9'
	n.transmit(e, isReply, delivery{to: to, event: ua.Receive{From: ua.Addr{AddrPort: source}, Data: s.Data}})
}

// SIPSound is what one of a SIP node's RTP ports plays.
type SIPSound struct {
	Sound call.Sound
	Hold  call.State
	// Subscriber is the one whose AH announcement it is, if that is known.
	Subscriber *features.Subscriber
	// Talker is, for speech, the trunk of the SIP party whose voice it is. Simulated
	// parties echo, so it is the stream's own unless the call has come back to SIP.
	Talker call.Port
}

// SIPSound follows the voice path of a stream of a local SIP node. Where the path
// leaves this process, it goes by what ISUP has notified.
func (n *Network) SIPSound(name string, stream server.Stream) SIPSound {
	nd, err := n.findNode(name, SIP)
	if err != nil || !stream.Send {
		return SIPSound{Sound: call.Silence}
	}
	if stream.Trunk.Peer == 0 {
		return SIPSound{Sound: call.HoldAnnouncement}
	}
	source := n.listenTrunk(nd, stream.Trunk)
	sound := SIPSound{Sound: source.Sound, Hold: source.Hold, Talker: stream.Trunk}
	switch {
	case source.Through.Peer != 0 && stream.Notified:
		sound.Sound, sound.Subscriber = call.AHAnnouncement, n.subscribers.ByNumber(stream.Called)
	case source.Through.Peer != 0:
		sound.Sound = call.Speech
	case source.Node == name:
		sound.Talker = source.Port
	case source.Sound == call.AHAnnouncement:
		sound.Subscriber = n.subscribers.ByMIN(source.From.MIN)
	}
	return sound
}
