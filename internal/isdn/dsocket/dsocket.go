// Package dsocket offers a D channel on a Unix packet socket, as the network
// side of LAPD. Each packet is one frame and two unused octets in place of its
// check sequence, which is what libpri reads from and writes to a line card.
package dsocket

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log/slog"
	"net"
	"os"
	"runtime"
	"strings"
	"sync"
	"syscall"
	"time"

	"example.com/msc-ah/internal/isdn/lapd"
)

const (
	network = "unixpacket"
	fcsLen  = 2
	// maxPacket is more than any frame, so that one that is too long is seen to be.
	maxPacket = 2 * lapd.MaxMessage
	// maxPath is what a socket address holds.
	maxPath = 107
	// maxBacklog bounds the messages that wait for the link's goroutine.
	maxBacklog   = 1024
	writeTimeout = 5 * time.Second
)

// Layer3 takes what the terminal does. Its methods are called one at a time.
type Layer3 interface {
	Send(message []byte)
	SetLink(up bool)
}

// Server serves one terminal at a time. The next waits until that one has left.
type Server struct {
	listener net.Listener
	log      *slog.Logger
	outgoing chan []byte
}

// Listen opens the socket at unix://PATH. It replaces a socket that nobody serves.
func Listen(address string, log *slog.Logger) (*Server, error) {
	path, ok := strings.CutPrefix(address, "unix://")
	switch {
	case !ok || path == "":
		return nil, fmt.Errorf("the D channel %q: want unix://PATH, such as unix:///tmp/pri.sock", address)
	case len(path) > maxPath:
		return nil, fmt.Errorf("the D channel %q: the path has %d bytes, and a socket's limit is %d", address, len(path), maxPath)
	case runtime.GOOS == "darwin" || runtime.GOOS == "windows":
		return nil, fmt.Errorf("the D channel %q: this system has no Unix packet sockets; use Linux", address)
	}
	if err := removeStale(path); err != nil {
		return nil, fmt.Errorf("the D channel %q: %w", address, err)
	}
	listener, err := net.Listen(network, path)
	if err != nil {
		return nil, fmt.Errorf("the D channel %q: %w", address, err)
	}
	return &Server{listener: listener, log: log, outgoing: make(chan []byte, maxBacklog)}, nil
}

func removeStale(path string) error {
	info, err := os.Lstat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return err
	case info.Mode().Type() != fs.ModeSocket:
		return errors.New("the path exists, and is not a socket")
	}
	conn, err := net.Dial(network, path)
	if errors.Is(err, syscall.ECONNREFUSED) {
		return os.Remove(path)
	}
	if err == nil {
		_ = conn.Close()
	}
	return errors.New("another process serves that socket")
}

// Close removes the socket.
func (s *Server) Close() error { return s.listener.Close() }

// Deliver queues a message for the terminal. It never blocks.
func (s *Server) Deliver(message []byte) {
	select {
	case s.outgoing <- message:
	default:
		s.log.Warn("D channel message dropped", "backlog", maxBacklog)
	}
}

// Serve runs until the context ends. It then sends what is queued, and closes the socket.
func (s *Server) Serve(ctx context.Context, layer3 Layer3) error {
	defer context.AfterFunc(ctx, func() { _ = s.Close() })()
	for {
		conn, err := s.listener.Accept()
		if err != nil {
			_ = s.Close()
			if ctx.Err() != nil {
				err = nil
			}
			return err
		}
		s.log.Info("ISDN terminal connected")
		t := terminal{Server: s, conn: conn, layer3: layer3, link: lapd.New(lapd.Network, time.Now())}
		s.log.Info("ISDN terminal left", "reason", t.run(ctx))
		layer3.SetLink(false)
	}
}

type terminal struct {
	*Server
	conn   net.Conn
	link   *lapd.Link
	layer3 Layer3
}

// run returns why the connection ended.
func (t *terminal) run(parent context.Context) error {
	ctx, stop := context.WithCancelCause(parent)
	packets := make(chan []byte)
	var reader sync.WaitGroup
	reader.Go(func() { stop(t.read(ctx, packets)) })
	defer reader.Wait()
	defer func() { _ = t.conn.Close() }()
	defer stop(nil)

	timer := time.NewTimer(0)
	defer timer.Stop()
	for {
		var out lapd.Output
		select {
		case message := <-t.outgoing:
			out = t.link.Send(time.Now(), message)
		case packet := <-packets:
			out = t.link.Receive(time.Now(), packet[:max(len(packet)-fcsLen, 0)])
		case <-timer.C:
			out = t.link.Expire(time.Now())
		case <-ctx.Done():
			if len(t.outgoing) == 0 {
				return context.Cause(ctx)
			}
		}
		if err := t.act(out); err != nil {
			return err
		}
		timer.Reset(time.Until(t.link.Deadline()))
	}
}

func (t *terminal) read(ctx context.Context, packets chan<- []byte) error {
	for {
		packet := make([]byte, maxPacket)
		n, err := t.conn.Read(packet)
		if errors.Is(err, io.EOF) {
			return errors.New("it closed the socket")
		} else if err != nil {
			return err
		}
		select {
		case packets <- packet[:n]:
		case <-ctx.Done():
			return nil
		}
	}
}

func (t *terminal) act(out lapd.Output) error {
	if out.Err != nil {
		t.log.Warn("D channel error", "error", out.Err)
	}
	for _, frame := range out.Frames {
		if err := t.conn.SetWriteDeadline(time.Now().Add(writeTimeout)); err != nil {
			return err
		}
		if _, err := t.conn.Write(append(frame, make([]byte, fcsLen)...)); err != nil {
			return err
		}
	}
	if out.Up || out.Down {
		t.log.Info("D channel", "up", out.Up)
		t.layer3.SetLink(out.Up)
	}
	if out.Message != nil {
		t.layer3.Send(out.Message)
	}
	return nil
}
