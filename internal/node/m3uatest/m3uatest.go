// Package m3uatest plays the far end of an M3UA association in tests, message by message.
package m3uatest

import (
	"context"
	"net/netip"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/msc-ah/internal/node/transport"
	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/m3ua"
)

// Patience is how long a test waits for anything, on however busy a machine.
const Patience = 30 * time.Second

// Peer is one end of an association. It is closed when its test ends.
type Peer struct {
	transport.Conn
	t      testing.TB
	reader *transport.Reader
	unread [][]byte
}

func newPeer(t testing.TB, conn transport.Conn) *Peer {
	context.AfterFunc(t.Context(), func() { _ = conn.Close() })
	return &Peer{Conn: conn, t: t, reader: transport.NewReader(conn)}
}

// Dial connects to a server.
func Dial(t testing.TB, e transport.Endpoint) *Peer {
	conn, err := transport.Dial(t.Context(), e, netip.AddrPort{})
	require.NoError(t, err)
	return newPeer(t, conn)
}

// Listener accepts clients on loopback.
type Listener struct {
	transport.Listener
	t testing.TB
}

// Listen listens at a port that the kernel picks, until the test ends.
func Listen(t testing.TB) Listener {
	l, err := transport.Listen(transport.Endpoint{Scheme: "tcp", Host: "127.0.0.1"})
	require.NoError(t, err)
	t.Cleanup(func() { _ = l.Close() })
	return Listener{l, t}
}

// Accept waits for a client.
func (l Listener) Accept() *Peer {
	defer time.AfterFunc(Patience, func() { _ = l.Close() }).Stop()
	conn, err := l.Listener.Accept()
	require.NoError(l.t, err)
	return newPeer(l.t, conn)
}

// Write sends octets as they are.
func (p *Peer) Write(b []byte) {
	_, err := p.Conn.Write(b)
	require.NoError(p.t, err)
}

// Send sends a message.
func (p *Peer) Send(kind m3ua.Kind, parameters ...m3ua.Parameter) {
	b, err := m3ua.Append(nil, kind, parameters...)
	require.NoError(p.t, err)
	p.Write(b)
}

// SendData sends DATA.
func (p *Peer) SendData(d m3ua.Data) {
	b, err := d.Append(nil)
	require.NoError(p.t, err)
	p.Write(b)
}

// Transfer sends DATA of a national network.
func (p *Peer) Transfer(m ss7.Message) { p.SendData(m3ua.Data{Message: m, Network: m3ua.National}) }

// next fails the test if nothing comes, not even the end.
func (p *Peer) next() (m m3ua.Message, err error) {
	p.t.Helper()
	if len(p.unread) == 0 {
		timeout := time.AfterFunc(Patience, func() { _ = p.Close() })
		batch, err := p.reader.Next()
		require.True(p.t, timeout.Stop(), "the other end is silent")
		if err != nil {
			return m, err
		}
		p.unread = slices.Collect(batch.All())
	}
	require.NoError(p.t, m.Decode(p.unread[0]))
	p.unread = p.unread[1:]
	return m, nil
}

// Expect returns the next message, which must be of a kind.
func (p *Peer) Expect(kind m3ua.Kind) m3ua.Message {
	p.t.Helper()
	m, err := p.next()
	require.NoError(p.t, err)
	require.Equal(p.t, kind.String(), m.Kind.String())
	return m
}

// ExpectData returns the next message, which must be DATA.
func (p *Peer) ExpectData() (d m3ua.Data) {
	p.t.Helper()
	require.NoError(p.t, d.From(p.Expect(m3ua.DATA)))
	return d
}

// ExpectClosed wants the other end to close the association next.
func (p *Peer) ExpectClosed() {
	p.t.Helper()
	m, err := p.next()
	require.Error(p.t, err, "%v came", m.Kind)
}

// Activate brings the association up as a client, with the parameters of its ASP Active.
func (p *Peer) Activate(parameters ...m3ua.Parameter) {
	p.t.Helper()
	p.Send(m3ua.ASPUP)
	p.Expect(m3ua.ASPUPAck)
	p.Expect(m3ua.NTFY)
	p.Send(m3ua.ASPAC, parameters...)
	p.Expect(m3ua.ASPACAck)
	p.Expect(m3ua.NTFY)
}

// Acknowledge lets a client bring the association up.
func (p *Peer) Acknowledge() {
	p.t.Helper()
	p.Expect(m3ua.ASPUP)
	p.Send(m3ua.ASPUPAck)
	p.Expect(m3ua.ASPAC)
	p.Send(m3ua.ASPACAck)
}
