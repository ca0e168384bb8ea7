// Package live puts the SIP node of a live process on sockets: SIP over UDP and
// TCP, and RTP.
package live

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/netip"
	"slices"
	"time"

	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/audio"
	"example.com/msc-ah/internal/node"
	"example.com/msc-ah/internal/sim"
	"example.com/msc-ah/internal/sip/media"
	"example.com/msc-ah/internal/sip/options"
	"example.com/msc-ah/internal/sip/server"
	"example.com/msc-ah/internal/sip/transport"
	"example.com/msc-ah/internal/sip/ua"
	"example.com/msc-ah/internal/trace/capture"
)

// Access is the node.Access of SIP.
type Access struct {
	sockets   sim.SIPSockets
	options   options.Options
	log       *slog.Logger
	sounds    library
	transport *transport.Transport
	player    *media.Player
	port      node.Port
	closing   chan struct{}
	unbound   error // why the address could not be bound
}

// New checks the SIP settings and reads the announcements, but binds nothing. The
// result is nil unless SIP is asked for, or is given an address or a next hop for
// a local node, or is all that the process runs.
func New(c *node.Config, asked bool) (node.Access, error) {
	network := &c.Network
	o := network.SIP().Live
	local := slices.DeleteFunc(slices.Clone(network.Nodes), func(n sim.NodeConfig) bool { return n.Remote })
	alone := len(local) > 0 && !slices.ContainsFunc(local, func(n sim.NodeConfig) bool { return n.Role != sim.SIP })
	if set := o.Listen.Host+o.NextHop.Host != "" && c.LocalNode(sim.SIP) != ""; !asked && !set && !alone {
		return nil, nil
	}
	a := &Access{options: o, log: c.Log, sounds: library{own: map[string]entry{}}, closing: make(chan struct{})}
	var err error
	if a.sockets.Local, err = a.readAddresses(o); err != nil {
		return nil, err
	}
	if err := a.readSounds(o.Announcement, append(node.Unplaced(c.Import), network.Subscribers...)); err != nil {
		return nil, err
	}
	return a, nil
}

func (a *Access) readAddresses(o options.Options) (listen netip.AddrPort, err error) {
	if listen, err = resolve(cmp.Or(o.Listen, options.Endpoint{Host: "127.0.0.1", Port: options.DefaultPort}), "ip"); err != nil {
		return listen, fmt.Errorf("SIP address: %w", err)
	}
	if !listen.Addr().IsLoopback() && len(o.Permit) == 0 {
		return listen, fmt.Errorf("the SIP address %s can be reached from other machines, so it needs a list of permitted peers: "+
			"give --sip-permit ADDRESS, or sip.permit in the configuration", listen)
	}
	if o.NextHop.Host == "" {
		return listen, nil
	}
	family := "ip6"
	if listen.Addr().Is4() {
		family = "ip4"
	}
	hop, err := resolve(o.NextHop, family)
	switch {
	case err != nil:
	case hop.Port() == 0:
		err = errors.New("its port is 0")
	case hop == listen:
		err = fmt.Errorf("%s is this node's own address", hop)
	case listen.Addr().IsLoopback() && !hop.Addr().IsLoopback():
		err = fmt.Errorf("%s cannot be reached from %s; give --sip an address on its network", hop, listen)
	}
	if err != nil {
		return listen, fmt.Errorf("SIP next hop: %w", err)
	}
	a.sockets.NextHop = ua.Addr{AddrPort: hop, TCP: o.NextHop.TCP}
	return listen, nil
}

func resolve(e options.Endpoint, family string) (netip.AddrPort, error) {
	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Second)
	defer cancel()
	found, err := net.DefaultResolver.LookupNetIP(ctx, family, e.Host)
	if err != nil {
		return netip.AddrPort{}, err
	}
	addr := found[0].Unmap()
	if addr.IsUnspecified() || addr.IsMulticast() {
		return netip.AddrPort{}, fmt.Errorf("%s is no one host, and SIP and SDP must name one", addr)
	}
	return netip.AddrPortFrom(addr, e.Port), nil
}

func (a *Access) readSounds(network string, subscribers []sim.Subscriber) (err error) {
	if a.sounds.network = audio.Announcement(); network != "" {
		if a.sounds.network, err = audio.Load(network); err != nil {
			return fmt.Errorf("announcement: %w", err)
		}
	}
	for i := range subscribers {
		s := &subscribers[i]
		if _, read := a.sounds.own[s.Announcement]; s.Announcement != "" && !read {
			if err := a.sounds.load(s.Announcement); err != nil {
				return fmt.Errorf("announcement of %q: %w", cmp.Or(s.Name, s.MIN.String()), err)
			}
		}
	}
	return nil
}

func (a *Access) permitted(peer netip.Addr) bool {
	if peer == a.sockets.NextHop.Addr() || len(a.options.Permit) == 0 && peer.IsLoopback() {
		return true
	}
	return slices.ContainsFunc(a.options.Permit, func(p netip.Prefix) bool { return p.Contains(peer.WithZone("")) })
}

// Role implements node.Access.
func (*Access) Role() sim.Role { return sim.SIP }

// Configure implements node.Access. It binds the address, since the node must know its port.
func (a *Access) Configure(network *sim.Config) {
	a.transport, a.unbound = transport.Listen(a.sockets.Local, a.permitted, a.log)
	if a.unbound != nil && a.options.Listen.Host == "" { // the default port is taken
		a.transport, a.unbound = transport.Listen(netip.AddrPortFrom(a.sockets.Local.Addr(), 0), a.permitted, a.log)
	}
	if a.unbound != nil {
		return
	}
	a.sockets.Local, a.sockets.Seed, a.sockets.Permitted = a.transport.Addr(), rand.Text(), a.permitted
	a.sockets.OpenPort = func() (uint16, error) { return a.player.Open() }
	network.SIP().Sockets = &a.sockets
}

// Start implements node.Access.
func (a *Access) Start(port node.Port) (string, error) {
	if a.unbound != nil {
		return "", fmt.Errorf("SIP: %w", a.unbound)
	}
	a.port = port
	a.player = media.Start(media.Config{Host: a.sockets.Local.Addr(), Ports: a.options.Ports, Sources: a.sources})
	a.transport.Start(a.deliver)
	return ua.Addr{AddrPort: a.sockets.Local}.String(), nil
}

func (a *Access) deliver(event call.Event) {
	a.port.Do(func(n *sim.Network) {
		if e, ok := event.(ua.Receive); ok {
			a.capture(e.From.AddrPort, a.sockets.Local, e.Data)
		}
		_ = n.Post(a.port.Node, event) // the node is local
	})
}

// capture writes a message as a datagram, also if it went over TCP.
func (a *Access) capture(from, to netip.AddrPort, data []byte) {
	const longest = 65_000 // more would not fit, and would end the whole capture
	a.port.Capture(func(w *capture.Writer, now time.Time) { w.UDP(now, from, to, data[:min(len(data), longest)]) })
}

// Effect implements node.Access.
func (a *Access) Effect(effect call.Effect) {
	if e, ok := effect.(ua.Send); ok {
		a.capture(a.sockets.Local, e.Peer.AddrPort, e.Data)
		a.transport.Send(e)
	} else {
		a.player.Apply(effect)
	}
}

// sources asks the network what each stream hears.
func (a *Access) sources(streams []server.Stream) []media.Source {
	reply := make(chan []media.Source, 1)
	a.port.Do(func(n *sim.Network) {
		sources := make([]media.Source, len(streams))
		for i, stream := range streams {
			sources[i] = a.source(n.SIPSound(a.port.Node, stream))
		}
		reply <- sources
	})
	select {
	case sources := <-reply:
		return sources
	case <-a.closing:
		return nil
	}
}

func (a *Access) source(s sim.SIPSound) media.Source {
	switch {
	case s.Sound == call.Speech:
		return media.Source{Trunk: s.Talker}
	case s.Sound == call.AHAnnouncement && s.Subscriber != nil:
		return media.Source{Clip: a.sounds.get(s.Subscriber.Announcement, a.log)}
	case s.Sound == call.AHAnnouncement, s.Sound == call.HoldAnnouncement:
		return media.Source{Clip: a.sounds.network}
	case s.Sound == call.RingbackTone:
		return media.Source{Clip: audio.Ringback()}
	}
	return media.Source{Clip: audio.Silence()}
}

// Close implements node.Access.
func (a *Access) Close() error {
	close(a.closing)
	a.transport.Close()
	a.player.Close()
	a.sounds.readers.Wait()
	return nil
}
