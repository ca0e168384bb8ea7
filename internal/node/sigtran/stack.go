package sigtran

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"
	"time"

	"example.com/msc-ah/internal/node/asp"
	"example.com/msc-ah/internal/node/transport"
	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/m3ua"
)

// Stack is the associations of a process. It is not safe for concurrent use.
type Stack struct {
	config    Config
	user      User
	listeners []transport.Listener
	inputs    chan Input
	ctx       context.Context
	stop      context.CancelFunc
	running   sync.WaitGroup

	associations []*association
	servers      map[uint32]*server
	routes
	counts Counts
}

// Counts are totals since the start.
type Counts struct{ Received, Sent, Opened uint64 }

// Start opens the listeners, and starts to dial the links.
func Start(config Config, user User) (*Stack, error) {
	if err := config.Check(); err != nil {
		return nil, err
	}
	s := &Stack{config: config, user: user, inputs: make(chan Input, maxInputs), routes: newRoutes(), servers: newServers(config.Peers)}
	s.ctx, s.stop = context.WithCancel(context.Background())
	for _, e := range config.Listen {
		l, err := transport.Listen(e)
		if err != nil && config.AnyPort {
			e.Port = 0
			l, err = transport.Listen(e)
		}
		if err != nil {
			s.Close()
			return nil, err
		}
		s.listeners = append(s.listeners, l)
		s.running.Go(func() { s.accept(l) })
	}
	for i := range config.Links {
		s.running.Go(func() { s.dial(&config.Links[i]) })
	}
	return s, nil
}

// Listening returns the endpoints of the listeners.
func (s *Stack) Listening() []transport.Endpoint {
	endpoints := make([]transport.Endpoint, len(s.listeners))
	for i, l := range s.listeners {
		endpoints[i] = l.Endpoint()
	}
	return endpoints
}

// Inputs has what the loop must pass to Handle.
func (s *Stack) Inputs() <-chan Input { return s.inputs }

// Handle acts on an input.
func (s *Stack) Handle(now time.Time, in Input) {
	switch a := in.from; {
	case a.gone:
	case errors.Is(in.err, io.EOF):
		s.drop(a, errors.New("closed by the peer"))
	case in.err != nil:
		s.drop(a, in.err)
	case in.batch == nil:
		s.open(now, a)
	default:
		for message := range in.batch.All() {
			s.receive(now, a, message)
		}
	}
}

func (s *Stack) open(now time.Time, a *association) {
	if a.link == nil && !a.permit(s.config.Peers) {
		s.user.Problem("peer not permitted", a.name())
		a.close()
		return
	}
	if a.link == nil && !s.makeRoom() {
		s.user.Problem("too many associations", fmt.Sprintf("%s: the limit is %d", a.name(), MaxAccepted))
		a.close()
		return
	}
	a.machine = asp.New(now, a.machineConfig(&s.config))
	s.associations = append(s.associations, a)
	s.counts.Opened++
	s.running.Go(func() { s.read(a) })
	s.running.Go(func() { s.write(a) })
}

// makeRoom reports whether another association can be accepted. At the limit,
// the oldest one that is not up gives way.
func (s *Stack) makeRoom() bool {
	accepted := slices.DeleteFunc(slices.Clone(s.associations), func(a *association) bool { return a.link != nil })
	if len(accepted) < MaxAccepted {
		return true
	}
	idle := slices.IndexFunc(accepted, func(a *association) bool { return a.state == asp.Down })
	if idle >= 0 {
		s.drop(accepted[idle], errors.New("its place was needed"))
	}
	return idle >= 0
}

func (s *Stack) drop(a *association, why error) {
	a.close()
	s.failed(a)
	a.gone, a.state = true, asp.Down
	// A copy, as a caller may be ranging over the list.
	s.associations = slices.DeleteFunc(slices.Clone(s.associations), func(other *association) bool { return other == a })
	if a.wasActive.Load() {
		s.config.Log.Warn("association lost", "peer", a.name(), "reason", why)
	} else {
		s.user.Problem("association failed", fmt.Sprintf("%s: %v", a.name(), why))
	}
	s.reroute()
}

func (s *Stack) receive(now time.Time, a *association, message []byte) {
	s.user.Tap(a.conn.Remote, a.conn.Local, message)
	m := a.machine
	switch m.Receive(now, message) {
	case asp.Transfer:
		s.transfer(a, &m.Data)
		return
	case asp.Management:
		s.manage(now, a, m.Message)
	case asp.Refused:
		s.user.Problem("M3UA message refused", fmt.Sprintf("%s: %v", a.name(), m.Fault))
	case asp.Complaint:
		s.user.Problem("M3UA error from peer", fmt.Sprintf("%s: %v", a.name(), m.Fault))
	case asp.Override:
		s.displaceOthers(now, a)
	case asp.Handled:
		if m.Message.Kind == m3ua.ASPUP {
			a.announced = announced(m.Message)
		}
	}
	if kind := m.Message.Kind; m.State() != a.state || kind == m3ua.ASPAC || kind == m3ua.ASPIA {
		s.changed(now, a)
	}
}

// changed brings the routes into line with an association's state and contexts.
func (s *Stack) changed(now time.Time, a *association) {
	s.follow(a)
	s.notify(now)
	s.reroute()
}

// follow takes over the state of an association's machine.
func (s *Stack) follow(a *association) {
	was := a.state
	a.state = a.machine.State()
	switch {
	case a.state == asp.Active && was != asp.Active:
		a.wasActive.Store(true)
		s.config.Log.Info("association active", "peer", a.name())
	case a.state != asp.Active && was == asp.Active:
		s.config.Log.Info("association "+a.state.String(), "peer", a.name())
	}
	if a.state < was { // not on activation, which a DUNA may precede (RFC 4666 clause 4.5.1)
		a.unavailable = nil
	}
	if a.state == asp.Down {
		clear(a.told)
	}
}

// Tick runs the timers.
func (s *Stack) Tick(now time.Time) {
	for _, a := range s.associations {
		if err := a.machine.Tick(now); err != nil {
			s.drop(a, err)
		} else if len(a.unavailable) > 0 && a.state == asp.Active && now.After(a.auditAt) {
			a.auditAt = now.Add(auditTime)
			s.audit(a)
		}
	}
	s.notify(now)
	s.expire(now)
}

// Flush hands what has been sent since the last Flush to the writers.
func (s *Stack) Flush() {
	for _, a := range s.associations {
		out := a.machine.Out
		if len(out) == 0 {
			continue
		}
		for message := range transport.Batch(out).All() {
			s.user.Tap(a.conn.Local, a.conn.Remote, message)
		}
		unsent := a.queue.add(out)
		if a.machine.Out = out[:0]; cap(out) > congestedQueue {
			a.machine.Out = nil
		}
		if unsent > maxQueue {
			s.drop(a, fmt.Errorf("the peer has left more than %d MiB unread", maxQueue>>20))
		}
	}
}

// Congested reports whether some active peer is far behind in reading.
func (s *Stack) Congested() bool {
	return slices.ContainsFunc(s.associations, func(a *association) bool {
		return a.state == asp.Active && a.queue.unsent() > congestedQueue
	})
}

// Status describes an association, or a link that has none at present.
type Status struct {
	Peer string `json:"peer"`
	// Role is this end's: "client" or "server".
	Role  string `json:"role"`
	State string `json:"state"`
}

// Associations lists the links, and then the accepted associations.
func (s *Stack) Associations() []Status {
	all := make([]Status, len(s.config.Links))
	for i := range s.config.Links {
		link := &s.config.Links[i]
		all[i] = Status{link.Endpoint.String(), "client", "connecting"}
		for _, a := range s.associations {
			if a.link == link {
				all[i].State = a.state.String()
			}
		}
	}
	for _, a := range s.associations {
		if a.link == nil {
			all = append(all, Status{a.name(), "server", a.state.String()})
		}
	}
	return all
}

// Counts returns the totals.
func (s *Stack) Counts() Counts { return s.counts }

// Close takes leave of the peers, and waits for every goroutine to end.
func (s *Stack) Close() {
	for _, a := range s.associations {
		a.machine.Leave(time.Now())
	}
	s.Flush()
	s.stop()
	for _, l := range s.listeners {
		_ = l.Close() // its accepting goroutine ends either way
	}
	linger, cancel := context.WithTimeout(context.Background(), lingerTime)
	defer cancel()
	for _, a := range s.associations {
		close(a.queue.wake)
	}
	for _, a := range s.associations {
		select {
		case <-a.closed:
		case <-linger.Done():
			a.close()
		}
	}
	s.running.Wait()
	for len(s.inputs) > 0 { // associations that the loop never heard of
		(<-s.inputs).from.close()
	}
}

func (s *Stack) isLocal(pc ss7.PointCode) bool { return slices.Contains(s.config.Local, pc) }
