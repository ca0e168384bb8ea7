// Package server is the SIP node: the application server of TS 24.410, a
// back-to-back agent, and the gateway between SIP and ISUP. It is a call.Node,
// so the simulator and a live process run the same code.
package server

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"net/netip"
	"slices"
	"time"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/engine/timers"
	"example.com/msc-ah/internal/engine/trunks"
	"example.com/msc-ah/internal/sip/message"
	"example.com/msc-ah/internal/sip/ua"
	"example.com/msc-ah/ss7"
)

// DefaultMaxCalls is how many calls the node takes at once unless Config says otherwise.
const DefaultMaxCalls = 50_000

// Config sets up a Server.
type Config struct {
	PointCode ss7.PointCode
	// Local is the SIP address. Its IP address is also that of the media.
	Local netip.AddrPort
	// Seed and Probe are as in ua.Config.
	Seed  string
	Probe time.Duration
	// Announce is the network option of TS 24.410 4.5.2.4.
	Announce bool
	MaxCalls int
	// Trunks and Timers are as in trunks.Config.
	Trunks int
	Timers call.Timers

	// Route returns the exchange for a number that is reached by ISUP.
	Route func(ansi41.Number) (ss7.PointCode, bool)
	// NextHop returns where a call for any other user goes, if anywhere.
	NextHop func(user string) (ua.Addr, bool)
	// Permitted reports whether media may be sent to an address.
	Permitted func(netip.Addr) bool
	// OpenPort reserves an RTP port, until the effect ClosePort.
	OpenPort func() (uint16, error)
	// RecordID returns the ID of a new record.
	RecordID func() string
}

// session is a call through the node.
type session interface {
	// shutdown clears the call in both directions.
	shutdown()
}

// Server is the SIP node. Beside the events of package call, it takes
// ua.Receive and ua.Undelivered, and gives ua.Send, Stream and ClosePort.
type Server struct {
	config   Config
	queue    timers.Queue
	stack    *ua.Stack
	trunks   *trunks.Pool
	effects  []call.Effect
	sessions map[uint64]session
	serial   uint64
	ports    int
	closed   bool
}

// New returns a node with no calls.
func New(c Config) *Server {
	c.MaxCalls = cmp.Or(c.MaxCalls, DefaultMaxCalls)
	s := &Server{config: c, sessions: map[uint64]session{}}
	s.stack = ua.New(ua.Config{
		Local: c.Local, Seed: c.Seed, Timers: &s.queue, Probe: c.Probe, Extensions: []string{"timer"},
		Emit: s.emit, Admit: s.admit, Invited: s.invited,
	})
	s.trunks = trunks.NewPool(trunks.Config{
		Local: c.PointCode, Count: c.Trunks, Timers: c.Timers, Queue: &s.queue, Emit: s.emit, Incoming: s.seized,
	})
	return s
}

func (s *Server) emit(e call.Effect) { s.effects = append(s.effects, e) }

func (s *Server) problem(kind string, why error) {
	s.emit(call.Problem{Kind: kind, Detail: why.Error()})
}

// Step implements call.Node.
func (s *Server) Step(now time.Time, event call.Event) []call.Effect {
	clear(s.effects)
	s.effects = s.effects[:0]
	s.queue.Advance(now)
	switch e := event.(type) {
	case call.Receive:
		if e.Service == ss7.ISUP {
			s.trunks.Receive(e.Message)
		}
	case call.Admit:
		s.closed = !e.Open
	case call.ResetPeer:
		s.trunks.Reset(e.Peer)
	case call.Shutdown:
		s.closed = true
		for _, id := range slices.Sorted(maps.Keys(s.sessions)) {
			s.sessions[id].shutdown()
		}
		s.trunks.Abandon()
	default:
		s.stack.Handle(event)
	}
	return s.effects
}

// Deadline implements call.Node.
func (s *Server) Deadline() (time.Time, bool) { return s.queue.Deadline() }

// Voice implements call.Node.
func (s *Server) Voice(port call.Port) call.Voice {
	if t := s.trunks.Find(port.Peer, port.CIC); t != nil {
		if g, ok := t.User.(*gateway); ok {
			return g.voice()
		}
	}
	return call.Voice{Sound: call.Silence}
}

// Resources implements call.Node. Circuits are dialogs, and Channels are RTP ports.
func (s *Server) Resources() call.Resources {
	return call.Resources{
		Calls: len(s.sessions), Circuits: s.stack.Dialogs(), Channels: s.ports, Trunks: s.trunks.Len(),
		Transactions: s.stack.Transactions(), Timers: s.queue.Len(),
	}
}

func (s *Server) add(c session) uint64 {
	s.serial++
	s.sessions[s.serial] = c
	return s.serial
}

// admit tells why a new call cannot be taken.
func (s *Server) admit() error {
	if s.closed {
		return errors.New("the node takes no new calls at present")
	}
	if len(s.sessions) >= s.config.MaxCalls {
		return fmt.Errorf("the limit of %d calls is reached", s.config.MaxCalls)
	}
	return nil
}

// invited routes a new SIP call.
func (s *Server) invited(d *ua.Dialog, in *ua.Incoming) {
	user := message.User(in.URI)
	if err := s.admit(); err != nil {
		d.Close(503, ua.Because(err))
	} else if hops, _ := in.MaxForwards(); hops == 0 { // the parser has checked it
		d.Close(483, ua.Content{})
	} else if number, exchange, ok := s.route(user); ok {
		s.toISUP(d, in, number, exchange)
	} else if hop, ok := s.config.NextHop(user); ok {
		s.relay(d, in, hop, hops-1)
	} else {
		d.Close(404, ua.Because(fmt.Errorf("%.40q is no mobile's number, and there is no next hop", user)))
	}
}

// route finds a number as dialled, or else without the country code 1.
func (s *Server) route(user string) (ansi41.Number, ss7.PointCode, bool) {
	number := numberOf(user)
	if number.Len() == 0 {
		return number, 0, false
	}
	exchange, ok := s.config.Route(number)
	if short := national(number); !ok && short != number {
		number = short
		exchange, ok = s.config.Route(number)
	}
	return number, exchange, ok
}
