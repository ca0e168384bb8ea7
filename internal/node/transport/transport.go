// Package transport carries M3UA messages over TCP and over kernel SCTP.
package transport

import (
	"context"
	"fmt"
	"io"
	"net"
	"net/netip"
	"strconv"
	"strings"
	"time"
)

// Endpoint is a place to listen at or connect to.
type Endpoint struct {
	// Scheme is "tcp" or "sctp".
	Scheme string
	Host   string
	Port   uint16
}

// Parse reads tcp://HOST:PORT or sctp://HOST:PORT. With no host it is loopback.
func Parse(s string) (Endpoint, error) {
	scheme, rest, _ := strings.Cut(strings.TrimSpace(s), "://")
	scheme = strings.ToLower(scheme)
	host, port, err := net.SplitHostPort(rest)
	if err != nil || scheme != "tcp" && scheme != "sctp" {
		return Endpoint{}, fmt.Errorf("%q is not tcp://HOST:PORT or sctp://HOST:PORT", s)
	}
	n, err := strconv.ParseUint(port, 10, 16)
	if err != nil {
		return Endpoint{}, fmt.Errorf("%q: the port is not a number from 0 to 65535", s)
	}
	if host == "" {
		host = "127.0.0.1"
	}
	return Endpoint{scheme, host, uint16(n)}, nil
}

func (e Endpoint) hostPort() string { return net.JoinHostPort(e.Host, strconv.Itoa(int(e.Port))) }

func (e Endpoint) String() string { return e.Scheme + "://" + e.hostPort() }

// IsLoopback reports whether host can be reached from this machine only.
func IsLoopback(host string) bool {
	ip, err := netip.ParseAddr(host)
	return strings.EqualFold(host, "localhost") || err == nil && ip.IsLoopback()
}

// ParseAddresses reads an IP address, or a range of them.
func ParseAddresses(s string) (netip.Prefix, error) {
	if ip, err := netip.ParseAddr(s); err == nil {
		return ip.Unmap().WithZone("").Prefix(ip.Unmap().BitLen())
	}
	prefix, err := netip.ParsePrefix(s)
	if err != nil {
		return prefix, fmt.Errorf("%q is not an IP address, such as 192.0.2.7, or a range, such as 192.0.2.0/24", s)
	}
	return prefix, nil
}

// Conn is an association. It reads as a stream of M3UA messages, and each Write
// takes whole ones.
type Conn struct {
	Stream
	Local, Remote netip.AddrPort
}

// Stream is the part of a connection that an association uses.
type Stream interface {
	io.ReadWriteCloser
	SetWriteDeadline(time.Time) error
}

// Listener accepts associations.
type Listener interface {
	Accept() (Conn, error)
	Close() error
	// Endpoint has the port that the kernel chose, if 0 was asked for.
	Endpoint() Endpoint
}

// Listen starts to accept associations at e.
func Listen(e Endpoint) (Listener, error) {
	if e.Scheme == "sctp" {
		return listenSCTP(e)
	}
	l, err := net.Listen("tcp", e.hostPort())
	if err != nil {
		return nil, err
	}
	e.Port = addrPort(l.Addr()).Port()
	return tcpListener{l, e}, nil
}

// Check reports whether this machine has the transport that e needs.
func Check(e Endpoint) error {
	if e.Scheme == "sctp" {
		return checkSCTP(e)
	}
	return nil
}

// Dial opens an association to e. If from is set, it is the local address.
func Dial(ctx context.Context, e Endpoint, from netip.AddrPort) (Conn, error) {
	if e.Scheme == "sctp" {
		return dialSCTP(ctx, e, from)
	}
	var dialer net.Dialer
	if from.IsValid() {
		dialer.LocalAddr, dialer.Control = net.TCPAddrFromAddrPort(from), reuseAddress
	}
	c, err := dialer.DialContext(ctx, "tcp", e.hostPort())
	if err != nil {
		return Conn{}, err
	}
	return tcpConn(c), nil
}

type tcpListener struct {
	net.Listener
	endpoint Endpoint
}

func (l tcpListener) Endpoint() Endpoint { return l.endpoint }

func (l tcpListener) Accept() (Conn, error) {
	c, err := l.Listener.Accept()
	if err != nil {
		return Conn{}, err
	}
	return tcpConn(c), nil
}

func tcpConn(c net.Conn) Conn { return Conn{c, addrPort(c.LocalAddr()), addrPort(c.RemoteAddr())} }

func addrPort(a net.Addr) netip.AddrPort {
	ap := a.(*net.TCPAddr).AddrPort()
	return netip.AddrPortFrom(ap.Addr().Unmap(), ap.Port())
}

// noSCTP is the error of a system without SCTP. It names the way out.
func noSCTP(e Endpoint, why string) error {
	tcp := e
	tcp.Scheme = "tcp"
	return fmt.Errorf("%v: %s; M3UA also runs over TCP, as %v", e, why, tcp)
}
