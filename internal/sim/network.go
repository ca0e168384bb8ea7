// Package sim hosts the nodes of a network, with their mobiles and lines, in one
// thread and on a clock that its caller moves.
//
// Scenarios, the explorer and the load generator run every node here, in virtual
// time. A live process runs some of them here, on the real clock, and carries the
// other messages over its links. Each method that changes anything runs the
// network until it is quiet.
package sim

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/features"
	"example.com/msc-ah/internal/engine/timers"
	"example.com/msc-ah/ss7"
)

// Network is a set of nodes and their parties. It is not safe for concurrent use.
type Network struct {
	config Config
	clock  timers.Queue
	plan   call.Plan

	nodes, local           []*node
	byPointCode            map[ss7.PointCode]*node
	hlr, gateway, homeCell *node

	subscribers *features.Store
	parties     map[string]party
	// watched holds the parties that are not mobiles, in the order of their making.
	watched []party
	shown   map[party]call.State
	mobiles map[ansi41.MIN]*mobile
	lines   map[ansi41.Number]*line
	// strayed holds the idle mobiles that may not be registered where they are.
	strayed []*mobile

	queue  []delivery
	faults []Fault
}

// delivery is an event for a node, or else a function to run.
type delivery struct {
	to    *node
	event call.Event
	run   func()
}

// New builds a network, and registers its mobiles.
func New(config Config) (*Network, error) {
	if err := config.Options.Validate(); err != nil {
		return nil, err
	}
	config.Subscribers = slices.Clone(config.Subscribers)
	config.AssignIdentities()
	subscribers := config.Subscribers
	config.Subscribers = nil
	n := &Network{
		config: config, subscribers: features.NewStore(),
		byPointCode: map[ss7.PointCode]*node{}, parties: map[string]party{}, shown: map[party]call.State{},
		mobiles: map[ansi41.MIN]*mobile{}, lines: map[ansi41.Number]*line{},
	}
	n.clock.Advance(cmp.Or(config.Start, DefaultStart))
	if err := n.buildNodes(); err != nil {
		return nil, err
	}
	if err := n.startNodes(); err != nil {
		return nil, err
	}
	if err := n.Provision(subscribers...); err != nil {
		return nil, err
	}
	// Lines with numbers of their own come first, so that no other is given one of those.
	for _, numbered := range []bool{true, false} {
		for _, l := range config.Lines {
			if numbered != (l.Number.Len() > 0) {
				continue
			}
			if err := n.AddLine(l); err != nil {
				return nil, err
			}
		}
	}
	return n, nil
}

// Now returns the network's time.
func (n *Network) Now() time.Time { return n.clock.Now() }

// Deadline tells when the next timer or delayed message is due.
func (n *Network) Deadline() (time.Time, bool) {
	next, ok := n.clock.Deadline()
	for _, nd := range n.local {
		if due, running := nd.engine.Deadline(); running && (!ok || due.Before(next)) {
			next, ok = due, true
		}
	}
	return next, ok
}

// Advance moves the time on, through every deadline on the way.
func (n *Network) Advance(to time.Time) {
	for {
		next, ok := n.Deadline()
		if !ok || next.After(to) {
			break
		}
		n.clock.Advance(next)
		for _, nd := range n.local {
			if due, running := nd.engine.Deadline(); running && !due.After(next) {
				n.post(nd, call.Tick{})
			}
		}
		n.settle()
	}
	n.clock.Advance(to)
}

// Deliver takes a message from outside. It fails if no local node has its DPC.
func (n *Network) Deliver(m ss7.Message) error {
	to := n.byPointCode[m.DPC]
	if to == nil || to.engine == nil {
		return fmt.Errorf("no node here has the point code %s", m.DPC)
	}
	n.post(to, call.Receive{Message: m})
	n.settle()
	return nil
}

// Post gives an event to a local node.
func (n *Network) Post(name string, event call.Event) error {
	nd, err := n.findNode(name, "")
	if err != nil {
		return err
	}
	if nd.engine == nil {
		return fmt.Errorf("node %q runs elsewhere", name)
	}
	n.post(nd, event)
	n.settle()
	return nil
}

// Broadcast gives an event, such as call.Admit or call.Shutdown, to every local
// node before any of them hears from another.
func (n *Network) Broadcast(event call.Event) {
	for _, nd := range n.local {
		n.post(nd, event)
	}
	n.settle()
}

// post queues an event. One for a remote node is dropped: that process has its own.
func (n *Network) post(to *node, event call.Event) {
	if to != nil && to.engine != nil {
		n.queue = append(n.queue, delivery{to: to, event: event})
	}
}

// later queues a function behind what is already on its way.
func (n *Network) later(run func()) { n.queue = append(n.queue, delivery{run: run}) }

// settle runs the network until it is quiet.
func (n *Network) settle() {
	for {
		for i := 0; i < len(n.queue); i++ {
			if d := n.queue[i]; d.run != nil {
				d.run()
			} else {
				for _, effect := range d.to.engine.Step(n.Now(), d.event) {
					n.apply(d.to, effect)
				}
			}
			n.watch()
		}
		clear(n.queue)
		n.queue = n.queue[:0]
		if n.registerStrays(); len(n.queue) == 0 {
			return
		}
	}
}

func (n *Network) apply(at *node, effect call.Effect) {
	switch e := effect.(type) {
	case call.Send:
		n.send(at, e)
	case call.Order:
		n.order(at, e)
	case call.LineChange:
		n.lineChanged(at, e)
	case call.StateChange:
		n.stateChanged(at, e)
	case call.Record:
		n.observe(Records, Event{Kind: RecordEvent, From: at.Name, Name: string(e.Type), Record: new(e.Record)})
	case call.Problem:
		n.observe(Records, Event{Kind: ProblemEvent, From: at.Name, Name: e.Kind, Detail: e.Detail})
	case call.Treatment:
		if n.wants(Full) {
			n.observe(Full, Event{Kind: SoundEvent, From: at.Name, To: n.nameOf(e.Party), Name: string(e.Sound)})
		}
	case call.Clause:
		n.observe(Clauses, Event{Kind: ClauseEvent, From: at.Name, Name: e.String(), Clause: e})
	default:
		if (at.handle == nil || !at.handle(effect)) && n.config.Foreign != nil {
			n.config.Foreign(at.Name, effect)
		}
	}
}
