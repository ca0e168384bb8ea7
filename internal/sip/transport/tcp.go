package transport

import (
	"bytes"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"time"

	"example.com/msc-ah/internal/sip/message"
	"example.com/msc-ah/internal/sip/ua"
)

const (
	maxConns  = 2048
	maxQueued = 4096 // messages, on one connection

	dialLimit    = 5 * time.Second
	messageLimit = 32 * time.Second // for the rest of a message that has begun
	idleLimit    = 15 * time.Minute
	writeLimit   = 10 * time.Second
	lingerTime   = 500 * time.Millisecond // for the last replies on a connection that is ending
)

var errTooManyConns = fmt.Errorf("the limit of %d connections is reached", maxConns)

// conn is a connection, or the attempt to make one.
type conn struct {
	peer  netip.AddrPort
	queue chan []byte
}

func (t *Transport) accept() {
	for {
		socket, err := t.tcp.AcceptTCP()
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if err != nil { // such as a lack of file descriptors
			t.warn(t.Addr(), err)
			time.Sleep(100 * time.Millisecond)
			continue
		}
		if peer := plain(socket.RemoteAddr().(*net.TCPAddr).AddrPort()); !t.admits(peer) || !t.adopt(peer, socket) {
			_ = socket.Close()
		}
	}
}

func (t *Transport) adopt(peer netip.AddrPort, socket net.Conn) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	_, err := t.open(peer, socket)
	if err != nil {
		t.warn(peer, err)
	}
	return err == nil
}

// open serves a socket, or dials one if it is nil. The caller holds the lock.
func (t *Transport) open(peer netip.AddrPort, socket net.Conn) (*conn, error) {
	if t.stopping.Err() != nil {
		return nil, net.ErrClosed
	}
	if len(t.conns) >= maxConns {
		return nil, errTooManyConns
	}
	c := &conn{peer: peer, queue: make(chan []byte, maxQueued)}
	t.conns[peer] = c
	t.tasks.Go(func() {
		if err := t.serve(c, socket); err != nil {
			t.warn(peer, err)
		}
		t.mu.Lock()
		if t.conns[peer] == c {
			delete(t.conns, peer)
		}
		t.mu.Unlock()
		for len(c.queue) > 0 {
			t.deliver(ua.Undelivered{Data: <-c.queue})
		}
	})
	return c, nil
}

func (t *Transport) enqueue(m ua.Send) (err error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	c := t.conns[m.Peer.AddrPort]
	if listener := netip.AddrPortFrom(m.Peer.Addr(), m.Redial); c == nil {
		if c = t.conns[listener]; c == nil {
			if c, err = t.open(listener, nil); err != nil {
				return err
			}
		}
	}
	select {
	case c.queue <- m.Data:
		return nil
	default:
		return fmt.Errorf("%d messages already wait for this peer", maxQueued)
	}
}

// serve writes the queue to the socket until either fails or ends.
func (t *Transport) serve(c *conn, socket net.Conn) (err error) {
	if socket == nil {
		dialer := net.Dialer{Timeout: dialLimit, LocalAddr: net.TCPAddrFromAddrPort(netip.AddrPortFrom(t.Addr().Addr(), 0))}
		if socket, err = dialer.DialContext(t.stopping, "tcp", c.peer.String()); err != nil {
			return err
		}
	}
	defer socket.Close() //nolint:errcheck // every write has been checked
	broken := make(chan bool, 1)
	t.tasks.Go(func() { broken <- t.read(c, socket) })
	var linger <-chan time.Time
	for {
		select {
		case data := <-c.queue:
			if err := write(socket, data, writeLimit); err != nil {
				t.deliver(ua.Undelivered{Data: data})
				return err
			}
		case owesReply := <-broken:
			if !owesReply {
				return nil
			}
			linger = time.After(lingerTime)
		case <-linger:
			return nil
		case <-t.stopping.Done():
			for err == nil && len(c.queue) > 0 {
				err = write(socket, <-c.queue, lingerTime)
			}
			return err
		}
	}
}

func write(socket net.Conn, data []byte, limit time.Duration) error {
	if err := socket.SetWriteDeadline(time.Now().Add(limit)); err != nil {
		return err
	}
	_, err := socket.Write(data)
	return err
}

// read delivers messages until the stream ends. It reports whether it ended in
// one that could not be framed, to which a 400 is on its way.
func (t *Transport) read(c *conn, socket net.Conn) bool {
	from := ua.Addr{AddrPort: c.peer, TCP: true}
	var stream []byte
	deadline := time.Now().Add(idleLimit)
	for socket.SetReadDeadline(deadline) == nil {
		stream = slices.Grow(stream, 4096)
		n, err := socket.Read(stream[len(stream):cap(stream)])
		if err != nil {
			return false
		}
		begun := len(stream) > 0
		for stream = stream[:len(stream)+n]; ; begun = false {
			size, err := message.Frame(stream)
			if err != nil {
				t.deliver(ua.Receive{From: from, Data: stream, Fault: err})
				return true
			}
			if size == 0 {
				break
			}
			t.take(c, ua.Receive{From: from, Data: stream[:size:size]})
			stream = stream[size:]
		}
		if len(stream) == 0 {
			deadline = time.Now().Add(idleLimit)
		} else if !begun {
			deadline = time.Now().Add(messageLimit)
		}
	}
	return false
}

func (t *Transport) take(c *conn, frame ua.Receive) {
	if !keepAlive(frame.Data) {
		t.deliver(frame)
	} else if bytes.HasPrefix(frame.Data, []byte("\r\n\r\n")) { // the ping of RFC 5626 4.4.1
		select {
		case c.queue <- []byte("\r\n"):
		default:
		}
	}
}
