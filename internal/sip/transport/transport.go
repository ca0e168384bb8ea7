// Package transport carries SIP messages over UDP and TCP, to and from permitted peers only.
package transport

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/netip"
	"sync"
	"sync/atomic"
	"time"

	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/sip/message"
	"example.com/msc-ah/internal/sip/ua"
)

const (
	socketBuffer = 8 << 20 // asked for; the kernel may grant less
	warnEvery    = 10 * time.Second
)

// Transport is one SIP address, on both UDP and TCP.
type Transport struct {
	permitted func(netip.Addr) bool
	log       *slog.Logger
	udp       *net.UDPConn
	tcp       *net.TCPListener
	deliver   func(call.Event)
	warned    atomic.Int64 // when, in Unix nanoseconds
	tasks     sync.WaitGroup
	stopping  context.Context
	stop      context.CancelFunc

	mu    sync.Mutex
	conns map[netip.AddrPort]*conn
}

// Listen binds the address. With port 0, it finds one that is free for both protocols.
func Listen(at netip.AddrPort, permitted func(netip.Addr) bool, log *slog.Logger) (*Transport, error) {
	t := &Transport{permitted: permitted, log: log, conns: map[netip.AddrPort]*conn{}}
	err := t.bind(at)
	for tries := 0; err != nil && at.Port() == 0 && tries < 20; tries++ {
		err = t.bind(at)
	}
	if err != nil {
		return nil, err
	}
	_ = t.udp.SetReadBuffer(socketBuffer) // a smaller buffer only loses more of a burst
	t.stopping, t.stop = context.WithCancel(context.Background())
	return t, nil
}

func (t *Transport) bind(at netip.AddrPort) (err error) {
	if t.udp, err = net.ListenUDP("udp", net.UDPAddrFromAddrPort(at)); err != nil {
		return err
	}
	if t.tcp, err = net.ListenTCP("tcp", net.TCPAddrFromAddrPort(t.Addr())); err != nil {
		_ = t.udp.Close()
	}
	return err
}

// Addr returns the address that is bound.
func (t *Transport) Addr() netip.AddrPort { return plain(t.udp.LocalAddr().(*net.UDPAddr).AddrPort()) }

func plain(a netip.AddrPort) netip.AddrPort { return netip.AddrPortFrom(a.Addr().Unmap(), a.Port()) }

// Start begins to deliver ua.Receive and ua.Undelivered, from several
// goroutines but never from within Send. deliver may keep an event.
func (t *Transport) Start(deliver func(call.Event)) {
	t.deliver = deliver
	t.tasks.Go(t.readDatagrams)
	t.tasks.Go(t.accept)
}

// Close stops the transport, after a short wait for what is queued on connections.
func (t *Transport) Close() {
	t.mu.Lock()
	t.stop()
	t.mu.Unlock()
	_ = t.udp.Close()
	_ = t.tcp.Close()
	t.tasks.Wait()
}

func (t *Transport) readDatagrams() {
	buf := make([]byte, message.MaxSize)
	for {
		n, from, err := t.udp.ReadFromUDPAddrPort(buf)
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if from = plain(from); err == nil && t.admits(from) && !keepAlive(buf[:n]) {
			t.deliver(ua.Receive{From: ua.Addr{AddrPort: from}, Data: append([]byte(nil), buf[:n]...)})
		}
	}
}

// keepAlive reports whether data is only what phones send to keep a path open.
func keepAlive(data []byte) bool {
	for _, c := range data {
		if c != '\r' && c != '\n' && c != 0 {
			return false
		}
	}
	return true
}

func (t *Transport) admits(peer netip.AddrPort) bool {
	ok := t.permitted(peer.Addr())
	if !ok {
		t.warn(peer, errors.New("not a permitted peer"))
	}
	return ok
}

// warn logs a fault, but not so often that a peer could fill the log.
func (t *Transport) warn(peer netip.AddrPort, why error) {
	now, last := time.Now().UnixNano(), t.warned.Load()
	if now-last >= int64(warnEvery) && t.warned.CompareAndSwap(last, now) {
		t.log.Warn("SIP traffic dropped", "peer", peer, "reason", why)
	}
}

// Send sends a message, or queues it on a connection. It does not block.
func (t *Transport) Send(m ua.Send) {
	if !t.admits(m.Peer.AddrPort) {
		return
	}
	var err error
	if m.Peer.TCP {
		err = t.enqueue(m)
	} else {
		_, err = t.udp.WriteToUDPAddrPort(m.Data, m.Peer.AddrPort)
	}
	if err == nil {
		return
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.stopping.Err() == nil {
		t.warn(m.Peer.AddrPort, fmt.Errorf("%s not sent: %w", m.Name, err))
		t.tasks.Go(func() { t.deliver(ua.Undelivered{Data: m.Data}) })
	}
}
