// Package media runs the RTP ports of a live SIP node. It plays clips and echoes
// callers, in G.711 packets of 20 ms.
package media

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"net"
	"net/netip"
	"slices"
	"sync"
	"time"

	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/audio"
	"example.com/msc-ah/internal/sip/options"
	"example.com/msc-ah/internal/sip/server"
)

const (
	period    = 20 * time.Millisecond
	frameSize = audio.Rate / int(time.Second/period)
	// maxBurst is the most frames that are sent at once to make up for a stall.
	maxBurst = 10
)

// Source is what a port plays: a clip, or with none, what the port of a trunk
// receives. Its own trunk makes an echo.
type Source struct {
	Clip  *audio.Clip
	Trunk call.Port
}

// Config sets up a Player.
type Config struct {
	Host  netip.Addr
	Ports options.Ports
	// Sources tells what each stream plays. It is asked once a period, and may
	// call the Player.
	Sources func([]server.Stream) []Source
}

// Player holds the open ports. It is safe for concurrent use.
type Player struct {
	config Config
	tasks  sync.WaitGroup
	stop   chan struct{}

	mu    sync.Mutex
	ports map[uint16]*port
	next  int // the next port of the range to try
}

// Start returns a player with no open port.
func Start(c Config) *Player {
	p := &Player{config: c, stop: make(chan struct{}), ports: map[uint16]*port{}}
	p.tasks.Go(p.run)
	return p
}

// Open opens an even port, as RFC 3550 11 asks.
func (p *Player) Open() (uint16, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	first := int(p.config.Ports.First) + int(p.config.Ports.First)%2
	count, tries := (int(p.config.Ports.Last)-first)/2+1, 64
	err := errors.New("all are in use")
	for i := 0; tries > 0 && (first == 0 || i < count); i++ {
		number := 0
		if first > 0 {
			number, p.next = first+2*p.next, (p.next+1)%count
			if p.ports[uint16(number)] != nil {
				continue
			}
		}
		tries--
		socket, listenErr := net.ListenUDP("udp", net.UDPAddrFromAddrPort(netip.AddrPortFrom(p.config.Host, uint16(number))))
		if listenErr != nil {
			err = listenErr
			continue
		}
		if number = socket.LocalAddr().(*net.UDPAddr).Port; number%2 == 0 {
			port := newPort(socket)
			p.ports[uint16(number)] = port
			p.tasks.Go(port.receive)
			return uint16(number), nil
		}
		_ = socket.Close()
	}
	return 0, fmt.Errorf("RTP ports: %w", err)
}

// Apply carries out server.Stream and server.ClosePort, and ignores other effects.
func (p *Player) Apply(effect call.Effect) {
	p.mu.Lock()
	defer p.mu.Unlock()
	switch e := effect.(type) {
	case server.Stream:
		if port := p.ports[e.Port]; port != nil {
			port.set(e)
		}
	case server.ClosePort:
		if port := p.ports[e.Port]; port != nil {
			_ = port.socket.Close()
			delete(p.ports, e.Port)
		}
	}
}

// Close closes every port.
func (p *Player) Close() {
	close(p.stop)
	for _, port := range p.open() {
		_ = port.socket.Close()
	}
	p.tasks.Wait()
}

func (p *Player) open() []*port {
	p.mu.Lock()
	defer p.mu.Unlock()
	return slices.Collect(maps.Values(p.ports))
}

// run sends frames by the clock, so that late ticks do not slow the sound.
func (p *Player) run() {
	start, sent := time.Now(), int64(0)
	ticker := time.NewTicker(period)
	defer ticker.Stop()
	for {
		select {
		case <-p.stop:
			return
		case <-ticker.C:
			due := int64(time.Since(start) / period)
			p.play(max(sent, due-maxBurst), due)
			sent = due
		}
	}
}

// play sends the frames with numbers from first up to end on every port that sends.
func (p *Player) play(first, end int64) {
	ports := p.open()
	if len(ports) == 0 {
		return
	}
	streams, byTrunk := make([]server.Stream, len(ports)), make(map[call.Port]*port, len(ports))
	for i, port := range ports {
		streams[i] = port.current()
		byTrunk[streams[i].Trunk] = port
	}
	listened := make(map[*port]bool, len(ports))
	for i, source := range p.config.Sources(streams) {
		if !streams[i].Send {
			continue
		}
		talker, law := byTrunk[source.Trunk], streams[i].Codecs[0].Law
		for frame := first; frame < end; frame++ {
			var payload [frameSize]byte
			if source.Clip == nil && talker != nil {
				listened[talker] = true
				talker.take(payload[:], law)
			} else {
				ports[i].fill(payload[:], cmp.Or(source.Clip, audio.Silence()), law)
			}
			ports[i].send(&payload, streams[i], frame)
		}
		if source.Clip == nil {
			ports[i].clip = nil
		}
	}
	for _, port := range ports {
		if first < end && !listened[port] {
			port.discard()
		}
	}
}
