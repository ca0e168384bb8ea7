package media

import (
	"bytes"
	"net"
	"net/netip"
	"testing"
	"time"

	"github.com/pion/rtp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/audio"
	"example.com/msc-ah/internal/sip/options"
	"example.com/msc-ah/internal/sip/server"
)

var loopback = netip.MustParseAddr("127.0.0.1")

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// phone is the far end of a new port of the player.
func phone(t *testing.T, p *Player, trunk call.Port, codec server.Codec) *net.UDPConn {
	port, err := p.Open()
	require.NoError(t, err)
	assert.Zero(t, port%2)
	c, err := net.DialUDP("udp", nil, net.UDPAddrFromAddrPort(netip.AddrPortFrom(loopback, port)))
	require.NoError(t, err)
	require.NoError(t, c.SetDeadline(time.Now().Add(20*time.Second)))
	t.Cleanup(func() { _ = c.Close() })
	peer := netip.MustParseAddrPort(c.LocalAddr().String())
	p.Apply(server.Stream{Port: port, Peer: peer, Send: true, Codecs: []server.Codec{codec}, Trunk: trunk})
	return c
}

func read(t *testing.T, c *net.UDPConn) (packet rtp.Packet) {
	buf := make([]byte, 1500)
	n, err := c.Read(buf)
	require.NoError(t, err)
	require.NoError(t, packet.Unmarshal(buf[:n]))
	return packet
}

func playing(t *testing.T, ports options.Ports, source Source) *Player {
	p := Start(Config{Host: loopback, Ports: ports, Sources: func(streams []server.Stream) (sources []Source) {
		for range streams {
			sources = append(sources, source)
		}
		return sources
	}})
	t.Cleanup(p.Close)
	return p
}

func TestClipIsSentInOrder(t *testing.T) {
	p := playing(t, options.Ports{}, Source{Clip: audio.NewClip([]int16{0, 32767, -32767})})
	c := phone(t, p, call.Port{}, server.Codec{Payload: 8, Law: audio.ALaw})
	first, second := read(t, c), read(t, c)
	assert.Equal(t, bytes.Repeat([]byte{0xD5, 0xAA, 0x2A}, 107)[:320], append(first.Payload, second.Payload...))
	assert.True(t, first.Marker)
	assert.Equal(t, uint8(8), first.PayloadType)
	assert.Equal(t, first.SSRC, second.SSRC)
	assert.Equal(t, first.SequenceNumber+1, second.SequenceNumber)
	if assert.Zero(t, (second.Timestamp-first.Timestamp)%160); !second.Marker { // a stall leaves a marked gap
		assert.Equal(t, first.Timestamp+160, second.Timestamp)
	}
}

func TestSoundCrossesFromOneLawToTheOther(t *testing.T) {
	trunk := call.Port{Peer: 1, CIC: 1}
	p := playing(t, options.Ports{}, Source{Trunk: trunk})
	listener := phone(t, p, call.Port{Peer: 1, CIC: 2}, server.Codec{Payload: 8, Law: audio.ALaw})
	talker := phone(t, p, trunk, server.Codec{Payload: 0, Law: audio.MuLaw})
	for {
		for payloadType, octet := range map[uint8]byte{0: 0x80, 101: 0x00} {
			packet := rtp.Packet{Header: rtp.Header{Version: 2, PayloadType: payloadType}, Payload: bytes.Repeat([]byte{octet}, 480)}
			data, err := packet.Marshal()
			require.NoError(t, err)
			_, err = talker.Write(data)
			require.NoError(t, err)
		}
		if heard := read(t, listener).Payload; heard[0] != 0xD5 {
			assert.Equal(t, bytes.Repeat([]byte{0xAA}, 160), heard)
			return
		}
	}
}

func TestOnlyThePeerIsHeardAndLittleIsKept(t *testing.T) {
	p := port{stream: server.Stream{Peer: netip.AddrPortFrom(loopback, 4000), Codecs: []server.Codec{{}}}}
	packet := &rtp.Packet{Payload: make([]byte, 1000)}
	p.heard(loopback.Next(), packet)
	assert.Empty(t, p.waiting)
	for range 100 {
		p.heard(loopback, packet)
	}
	assert.Len(t, p.waiting, audio.Rate/2)
}

// RFC 3264 6.1: a peer that answers with a number of its own still sends with that of the offer.
func TestStaticTypesAreHeardWhateverThePeerCallsThem(t *testing.T) {
	p := port{stream: server.Stream{Peer: netip.AddrPortFrom(loopback, 4000), Codecs: []server.Codec{{Payload: 97, Law: audio.ALaw}}}}
	for _, c := range [][2]byte{{97, 0xAA}, {8, 0xAA}, {0, 0x80}, {101, 0}} {
		p.heard(loopback, &rtp.Packet{Header: rtp.Header{PayloadType: c[0]}, Payload: c[1:]})
	}
	assert.Equal(t, []int16{32256, 32256, 32124}, p.waiting, "the loudest of each law in G.711")
}

func TestRangeRunsOutAndRecovers(t *testing.T) {
	finder := playing(t, options.Ports{}, Source{})
	free, err := finder.Open()
	require.NoError(t, err)
	finder.Apply(server.ClosePort{Port: free})

	p := playing(t, options.Ports{First: free - 1, Last: free + 1}, Source{})
	for range 2 {
		port, err := p.Open()
		require.NoError(t, err)
		assert.Equal(t, free, port)
		_, err = p.Open()
		assert.ErrorContains(t, err, "all are in use")
		p.Apply(server.ClosePort{Port: port})
	}
}
