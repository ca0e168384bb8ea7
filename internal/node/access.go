package node

import (
	"context"
	"log/slog"
	"time"

	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/sim"
	"example.com/msc-ah/internal/trace/capture"
)

// Access joins terminals outside the process, such as ISDN or SIP ones, to the
// first local node of a role.
type Access interface {
	Role() sim.Role
	// Configure may change the network before it is built.
	Configure(*sim.Config)
	// Start binds the access's sockets, and returns where it listens. It runs
	// before the loop does; what it posts waits for the loop.
	Start(Port) (address string, err error)
	// Effect takes each effect of the node that the network itself does not
	// handle, in order, once the records made before it are on disk. It runs on
	// the loop, so it must neither block nor call the Port's Post or Do.
	Effect(call.Effect)
	// Close follows the last effect, which is after call.Shutdown. It waits for
	// the access's goroutines.
	Close() error
}

// Port is an access's way into the loop.
type Port struct {
	// Node names the access's node.
	Node    string
	Log     *slog.Logger
	process *Process
}

// Post gives the node an event. It waits while the loop's queue is full, and
// reports false if the process has stopped.
func (port Port) Post(event call.Event) bool {
	return port.Do(func(n *sim.Network) {
		if err := n.Post(port.Node, event); err != nil {
			port.process.problem("undeliverable event", err.Error())
		}
	})
}

// Do is Post for work that needs the network itself. The work must not block.
func (port Port) Do(work func(*sim.Network)) bool {
	p := port.process
	return p.post(context.Background(), request{work: func() { work(p.network) }}) == nil
}

// Capture adds to the process's capture file, if it has one. Call it only on the
// loop: from Effect, or from the work of Do.
func (port Port) Capture(write func(w *capture.Writer, now time.Time)) {
	if p := port.process; p.tap.writer != nil {
		write(p.tap.writer, p.now)
	}
}

func (p *Process) openAccesses(c *Config) error {
	for _, access := range c.Accesses {
		node := c.LocalNode(access.Role())
		address, err := access.Start(Port{Node: node, Log: p.log.With("node", node), process: p})
		if err != nil {
			return err
		}
		p.accesses[node] = append(p.accesses[node], access)
		p.accessAddresses = append(p.accessAddresses, AccessStatus{node, address})
		p.cleanups = append(p.cleanups, access.Close)
	}
	return nil
}

func (p *Process) foreign(node string, effect call.Effect) {
	p.outbox.add(output{run: func() {
		for _, access := range p.accesses[node] {
			access.Effect(effect)
		}
	}})
}
