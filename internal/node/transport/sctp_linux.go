//go:build !386

package transport

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"syscall"

	"github.com/ishidawataru/sctp"

	"example.com/msc-ah/ss7/m3ua"
)

// The library sets sockets up, but its reads and accepts block a thread and have
// no deadline. So each socket then passes to an os.File, which the runtime polls.

var sctpConfig = sctp.SocketConfig{InitMsg: sctp.InitMsg{NumOstreams: 2, MaxAttempts: 2, MaxInitTimeout: 3000}, Control: reuseAddress}

// reuseAddress lets a fixed port be bound again while its last association lingers.
func reuseAddress(_, _ string, c syscall.RawConn) error {
	var err error
	controlErr := c.Control(func(fd uintptr) { err = syscall.SetsockoptInt(int(fd), syscall.SOL_SOCKET, syscall.SO_REUSEADDR, 1) })
	return cmp.Or(controlErr, err)
}

func checkSCTP(e Endpoint) error {
	fd, err := syscall.Socket(syscall.AF_INET, syscall.SOCK_STREAM|syscall.SOCK_CLOEXEC, syscall.IPPROTO_SCTP)
	if err != nil {
		return noSCTP(e, fmt.Sprintf("this kernel has no SCTP (%v; try modprobe sctp)", err))
	}
	return syscall.Close(fd)
}

func resolveSCTP(e Endpoint) (*sctp.SCTPAddr, error) {
	if err := checkSCTP(e); err != nil {
		return nil, err
	}
	return sctp.ResolveSCTPAddr("sctp", e.hostPort())
}

func descriptor(c syscall.Conn) (fd int) {
	if raw, err := c.SyscallConn(); err == nil {
		_ = raw.Control(func(s uintptr) { fd = int(s) }) // the library's Control cannot fail
	}
	return fd
}

// polled takes over a socket.
func polled(fd int) (*os.File, syscall.RawConn, error) {
	if err := syscall.SetNonblock(fd, true); err != nil {
		return nil, nil, errors.Join(err, syscall.Close(fd))
	}
	file := os.NewFile(uintptr(fd), "sctp")
	raw, err := file.SyscallConn()
	return file, raw, err
}

func socketAddress(get func(int) (syscall.Sockaddr, error), fd int) netip.AddrPort {
	switch a, _ := get(fd); a := a.(type) {
	case *syscall.SockaddrInet4:
		return netip.AddrPortFrom(netip.AddrFrom4(a.Addr), uint16(a.Port))
	case *syscall.SockaddrInet6:
		return netip.AddrPortFrom(netip.AddrFrom16(a.Addr).Unmap(), uint16(a.Port))
	}
	return netip.AddrPort{}
}

type sctpListener struct {
	*os.File
	raw      syscall.RawConn
	endpoint Endpoint
}

func listenSCTP(e Endpoint) (Listener, error) {
	address, err := resolveSCTP(e)
	if err != nil {
		return nil, err
	}
	l, err := sctpConfig.Listen("sctp", address)
	if err != nil {
		return nil, fmt.Errorf("listen %v: %w", e, err)
	}
	fd := descriptor(l)
	e.Port = socketAddress(syscall.Getsockname, fd).Port()
	file, raw, err := polled(fd)
	if err != nil {
		return nil, err
	}
	return sctpListener{file, raw, e}, nil
}

func (l sctpListener) Endpoint() Endpoint { return l.endpoint }

func (l sctpListener) Accept() (Conn, error) {
	var fd int
	var acceptErr error
	err := l.raw.Read(func(s uintptr) bool {
		fd, _, acceptErr = syscall.Accept4(int(s), syscall.SOCK_CLOEXEC)
		return !errors.Is(acceptErr, syscall.EAGAIN)
	})
	if err = cmp.Or(err, acceptErr); err != nil {
		return Conn{}, err
	}
	return sctpConn(fd)
}

func dialSCTP(ctx context.Context, e Endpoint, from netip.AddrPort) (Conn, error) {
	address, err := resolveSCTP(e)
	if err != nil {
		return Conn{}, err
	}
	var local *sctp.SCTPAddr
	if from.IsValid() {
		local = &sctp.SCTPAddr{IPAddrs: []net.IPAddr{{IP: from.Addr().AsSlice()}}, Port: int(from.Port())}
	}
	type outcome struct {
		conn *sctp.SCTPConn
		err  error
	}
	done := make(chan outcome)
	go func() { // ends within the attempts of sctpConfig
		c, err := sctpConfig.Dial("sctp", local, address)
		select {
		case done <- outcome{c, err}:
		case <-ctx.Done():
			_ = c.Close()
		}
	}()
	select {
	case <-ctx.Done():
		return Conn{}, ctx.Err()
	case o := <-done:
		if o.err != nil {
			return Conn{}, fmt.Errorf("dial %v: %w", e, o.err)
		}
		return sctpConn(descriptor(o.conn))
	}
}

type sctpStream struct {
	*os.File
	raw syscall.RawConn
	// streams is how many the peer accepts.
	streams uint16
	record  []byte
	unread  []byte
}

func sctpConn(fd int) (Conn, error) {
	s := &sctpStream{streams: sctpConfig.InitMsg.NumOstreams, record: make([]byte, m3ua.MaxMessage)}
	if status, err := sctp.NewSCTPConn(fd, nil).GetStatus(); err == nil {
		s.streams = status.Ostreams
	}
	if err := syscall.SetsockoptInt(fd, sctp.SOL_SCTP, sctp.SCTP_NODELAY, 1); err != nil {
		return Conn{}, errors.Join(err, syscall.Close(fd))
	}
	c := Conn{s, socketAddress(syscall.Getsockname, fd), socketAddress(syscall.Getpeername, fd)}
	var err error
	s.File, s.raw, err = polled(fd)
	return c, err
}

// Read drops final padding that a message's length leaves out, which would
// otherwise seem to start the next message.
func (s *sctpStream) Read(b []byte) (int, error) {
	if len(s.unread) == 0 {
		n, err := s.File.Read(s.record)
		if err != nil {
			return 0, err
		}
		if length, err := m3ua.Length(s.record[:n]); err == nil && (length+3)&^3 == n {
			n = length
		}
		s.unread = s.record[:n]
	}
	n := copy(b, s.unread)
	s.unread = s.unread[n:]
	return n, nil
}

var errOneStream = errors.New("the peer accepts only SCTP stream 0, on which RFC 4666 clause 1.4.7 forbids DATA; give it two inbound streams")

// Write sends each message as an SCTP message of its own.
func (s *sctpStream) Write(b []byte) (written int, err error) {
	for message := range Batch(b).All() {
		info := sctp.SndRcvInfo{Stream: StreamOf(message), PPID: m3ua.PayloadProtocol}
		if info.Stream >= s.streams {
			return written, errOneStream
		}
		var sendErr error
		err := s.raw.Write(func(fd uintptr) bool {
			_, sendErr = sctp.NewSCTPConn(int(fd), nil).SCTPWrite(message, &info)
			return !errors.Is(sendErr, syscall.EAGAIN)
		})
		if err = cmp.Or(err, sendErr); err != nil {
			return written, err
		}
		written += len(message)
	}
	return written, nil
}
