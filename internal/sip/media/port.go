package media

import (
	"errors"
	"math/rand/v2"
	"net"
	"net/netip"
	"slices"
	"sync"

	"github.com/pion/rtp"

	"example.com/msc-ah/internal/audio"
	"example.com/msc-ah/internal/sip/server"
)

// maxWaiting is the most received sound that waits to be played: half a second.
const maxWaiting = audio.Rate / 2

// port is one RTP socket.
type port struct {
	socket *net.UDPConn

	mu      sync.Mutex
	stream  server.Stream
	waiting []int16

	// The rest belongs to the goroutine that sends.
	clip      *audio.Clip
	position  int
	header    rtp.Header
	epoch     uint32 // the timestamp of frame 0
	nextFrame int64  // the frame that follows the last one sent
}

func newPort(socket *net.UDPConn) *port {
	return &port{
		socket: socket, epoch: rand.Uint32(), nextFrame: -1,
		header: rtp.Header{Version: 2, SSRC: rand.Uint32(), SequenceNumber: uint16(rand.Uint32())},
	}
}

func (p *port) set(stream server.Stream) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.stream = stream
}

func (p *port) current() server.Stream {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.stream
}

func (p *port) receive() {
	buf := make([]byte, 2048)
	var packet rtp.Packet
	for {
		n, from, err := p.socket.ReadFromUDPAddrPort(buf)
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if err == nil && packet.Unmarshal(buf[:n]) == nil && packet.Version == 2 {
			p.heard(from.Addr().Unmap(), &packet)
		}
	}
}

// heard keeps the peer's sound. It is played at the pace of the clock, so a flood
// of packets makes no flood in return.
func (p *port) heard(from netip.Addr, packet *rtp.Packet) {
	p.mu.Lock()
	defer p.mu.Unlock()
	codecs := p.stream.Codecs
	ofPacket := func(c server.Codec) bool { return c.Payload == packet.PayloadType }
	if !slices.ContainsFunc(codecs, ofPacket) {
		codecs = server.Offered
	}
	i := slices.IndexFunc(codecs, ofPacket)
	if i < 0 || from != p.stream.Peer.Addr() {
		return
	}
	for _, octet := range packet.Payload {
		p.waiting = append(p.waiting, codecs[i].Law.Decode(octet))
	}
	p.waiting = p.waiting[max(0, len(p.waiting)-maxWaiting):]
}

// take fills a frame with received sound, or with silence until there is enough.
func (p *port) take(frame []byte, law audio.Law) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if len(p.waiting) < len(frame) {
		audio.Silence().Fill(frame, law, 0)
		return
	}
	for i := range frame {
		frame[i] = law.Encode(p.waiting[i])
	}
	p.waiting = p.waiting[len(frame):]
}

// discard drops sound that nobody listens to, so that it is not heard later.
func (p *port) discard() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.waiting = p.waiting[:0]
}

// fill fills a frame from a clip, which starts from its beginning.
func (p *port) fill(frame []byte, clip *audio.Clip, law audio.Law) {
	if clip != p.clip {
		p.clip, p.position = clip, 0
	}
	p.position = clip.Fill(frame, law, p.position)
}

func (p *port) send(payload *[frameSize]byte, stream server.Stream, frame int64) {
	const headerSize = 12
	var packet [headerSize + frameSize]byte
	copy(packet[headerSize:], payload[:])
	p.header.PayloadType, p.header.Marker = stream.Codecs[0].Payload, frame != p.nextFrame
	p.header.SequenceNumber++
	p.header.Timestamp, p.nextFrame = p.epoch+uint32(frame*int64(frameSize)), frame+1
	if _, err := p.header.MarshalTo(packet[:]); err == nil {
		_, _ = p.socket.WriteToUDPAddrPort(packet[:], stream.Peer) // RTP is not repeated; signalling finds a dead peer
	}
}
