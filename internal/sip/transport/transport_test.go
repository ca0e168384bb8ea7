package transport

import (
	"io"
	"log/slog"
	"net"
	"net/netip"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/sip/ua"
)

const (
	options  = "OPTIONS sip:a SIP/2.0\r\nl: 2\r\n\r\nhi"
	patience = 20 * time.Second
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

type end struct {
	*Transport
	t      *testing.T
	events chan call.Event
}

func start(t *testing.T, permitted bool) end {
	transport, err := Listen(netip.MustParseAddrPort("127.0.0.1:0"), func(netip.Addr) bool { return permitted }, slog.New(slog.DiscardHandler))
	require.NoError(t, err)
	e := end{transport, t, make(chan call.Event, 16)}
	transport.Start(func(event call.Event) { e.events <- event })
	t.Cleanup(transport.Close)
	return e
}

func (e end) next() call.Event {
	select {
	case event := <-e.events:
		return event
	case <-time.After(patience):
		require.FailNow(e.t, "no event")
		return nil
	}
}

func (e end) dial(network string) net.Conn {
	c, err := net.Dial(network, e.Addr().String())
	require.NoError(e.t, err)
	require.NoError(e.t, c.SetDeadline(time.Now().Add(patience)))
	e.t.Cleanup(func() { _ = c.Close() })
	return c
}

func put(t *testing.T, c net.Conn, text string) {
	_, err := io.WriteString(c, text)
	require.NoError(t, err)
}

func send(to ua.Addr, text string) ua.Send {
	return ua.Send{Flow: ua.Flow{Peer: to, Redial: to.Port()}, Data: []byte(text)}
}

func TestBothWaysOnBothProtocols(t *testing.T) {
	a, b := start(t, true), start(t, true)
	for _, tcp := range []bool{false, true} {
		a.Send(send(ua.Addr{AddrPort: b.Addr(), TCP: tcp}, options))
		got := b.next().(ua.Receive)
		assert.Equal(t, options, string(got.Data))
		b.Send(send(got.From, options))
		assert.Equal(t, ua.Receive{From: ua.Addr{AddrPort: b.Addr(), TCP: tcp}, Data: []byte(options)}, a.next())
	}
}

func TestStreamInPiecesWithKeepAlives(t *testing.T) {
	e := start(t, true)
	c := e.dial("tcp")
	put(t, c, "\r\n\r\n")
	pong := make([]byte, 2)
	_, err := io.ReadFull(c, pong)
	require.NoError(t, err)
	assert.Equal(t, "\r\n", string(pong))
	for i := range options {
		put(t, c, options[i:i+1])
	}
	put(t, c, options+"\r\n"+options)
	for range 3 {
		assert.Equal(t, options, string(e.next().(ua.Receive).Data))
	}
}

func TestUnframableStreamIsAnsweredThenClosed(t *testing.T) {
	e := start(t, true)
	c := e.dial("tcp")
	put(t, c, "OPTIONS sip:a SIP/2.0\r\nl: 999999999\r\n\r\n")
	got := e.next().(ua.Receive)
	assert.ErrorContains(t, got.Fault, "limit")
	e.Send(send(got.From, "400"))
	reply, err := io.ReadAll(c)
	require.NoError(t, err)
	assert.Equal(t, "400", string(reply))
}

func TestRefusedConnectionIsReported(t *testing.T) {
	a, gone := start(t, true), start(t, true)
	gone.Close()
	a.Send(send(ua.Addr{AddrPort: gone.Addr(), TCP: true}, options))
	assert.Equal(t, ua.Undelivered{Data: []byte(options)}, a.next())
}

func TestPeersThatAreNotPermitted(t *testing.T) {
	shut, open := start(t, false), start(t, true)
	put(t, shut.dial("udp"), options)
	require.Eventually(t, func() bool { return shut.warned.Load() != 0 }, patience, time.Millisecond)
	_, err := shut.dial("tcp").Read(make([]byte, 1))
	assert.ErrorIs(t, err, io.EOF)
	assert.Empty(t, shut.events)

	shut.Send(send(ua.Addr{AddrPort: open.Addr()}, "forbidden"))
	put(t, open.dial("udp"), options)
	assert.Equal(t, options, string(open.next().(ua.Receive).Data))
}
