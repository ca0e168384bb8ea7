// Package node runs nodes of a network live: one event loop around one
// sim.Network, with signalling links, a record store and further accesses.
package node

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"example.com/msc-ah/features"
	"example.com/msc-ah/internal/node/router"
	"example.com/msc-ah/internal/node/sigtran"
	"example.com/msc-ah/internal/ship"
	"example.com/msc-ah/internal/sim"
	"example.com/msc-ah/internal/store"
	"example.com/msc-ah/ss7"
)

// registrationDelay lets a call's last messages reach the other processes before
// its mobile registers where it has ended up.
const registrationDelay = 200 * time.Millisecond

// Config describes a process.
type Config struct {
	// Network lists every node, with Remote set on those that run elsewhere.
	Network sim.Config
	// Signalling needs neither Local nor Log.
	Signalling   sigtran.Config
	Translations []router.Translation
	Accesses     []Access
	// Import holds subscribers to add, or replace, and save at the start.
	Import []features.Subscriber
	// Data is the folder of the record store.
	Data string
	// Pcap, if set, is a file for the process's own traffic.
	Pcap string
	// NATS, if set, is the URL to which records are shipped.
	NATS string
	// Drain is how long calls may go on once the process is told to stop.
	Drain time.Duration
	Log   *slog.Logger
}

// recordStore is what the loop needs of a store.Store.
type recordStore interface {
	appender
	Progress() <-chan struct{}
	Err() error
	Stats() store.Stats
}

// Process is some nodes running live. Its methods are safe for concurrent use.
type Process struct {
	log      *slog.Logger
	name     string
	drain    time.Duration
	store    *store.Store
	requests chan request
	stopping chan struct{} // closed by Stop
	hurry    chan struct{} // closed by Hurry
	done     chan struct{} // closed when the loop has ended
	// Stop begins to drain. Hurry ends the draining now.
	Stop, Hurry func()
	// cleanups undo Start, last first.
	cleanups     []func() error
	status       atomic.Pointer[Status]
	metrics      *metrics
	provisioning sync.Mutex

	// The rest belongs to the loop.
	now      time.Time
	network  *sim.Network
	nodes    []sim.NodeConfig
	records  recordStore
	stack    *sigtran.Stack
	router   router.Router
	outbox   outbox
	tap      tap
	peers    *peerFile
	accesses map[string][]Access
	// accessAddresses says where the accesses listen.
	accessAddresses []AccessStatus
	admission
	watchers
	problems  problemLog
	flashes   flashTimer
	reachable map[ss7.PointCode]bool
	// hlrMissed is set when the HLR may not know where this process's mobiles are.
	hlrMissed bool
}

// Start opens the store and the links, and starts the loop. Call Stop, then Wait.
func Start(config Config) (*Process, error) {
	p, err := open(config)
	if err != nil {
		return nil, err
	}
	go p.loop()
	if len(config.Import) > 0 {
		if err := p.Provision(Unplaced(config.Import)...); err != nil {
			p.Hurry()
			return nil, errors.Join(err, p.Wait())
		}
	}
	return p, nil
}

func open(config Config) (_ *Process, err error) {
	p := &Process{
		log: config.Log, drain: config.Drain, now: time.Now(), requests: make(chan request, maxRequests),
		stopping: make(chan struct{}), hurry: make(chan struct{}), done: make(chan struct{}),
		accesses: map[string][]Access{}, reachable: map[ss7.PointCode]bool{}, flashes: flashTimer{}, problems: problemLog{},
	}
	p.Stop = sync.OnceFunc(func() { close(p.stopping) })
	p.Hurry = sync.OnceFunc(func() { p.Stop(); close(p.hurry) })
	p.metrics = newMetrics(p)
	defer func() {
		if err != nil {
			close(p.done)
			err = errors.Join(err, p.cleanUp())
		}
	}()
	if len(config.Network.Nodes) == 0 {
		config.Network.Nodes = sim.DefaultNodes()
	}
	if err := config.Check(); err != nil {
		return nil, err
	}
	for _, step := range []func(*Config) error{p.openStore, p.openTap, p.openLinks, p.openNetwork, p.openAccesses} {
		if err := step(&config); err != nil {
			return nil, err
		}
	}
	p.publishStatus()
	return p, nil
}

// Check finds what it can before any file is made.
func (c *Config) Check() error {
	if c.Drain < 0 {
		return fmt.Errorf("the drain time %v is negative", c.Drain)
	}
	if c.NATS != "" {
		if err := ship.CheckURL(c.NATS); err != nil {
			return err
		}
	}
	for _, access := range c.Accesses {
		if c.LocalNode(access.Role()) == "" {
			return fmt.Errorf("this process runs no node with the role %s, so it cannot have that access", access.Role())
		}
	}
	return cmp.Or(sim.CheckNodes(c.Network.Nodes), c.Network.Options.Validate(), c.Signalling.Check())
}

// LocalNode names the first local node of a role, or is empty.
func (c *Config) LocalNode(role sim.Role) string {
	for _, n := range c.Network.Nodes {
		if n.Role == role && !n.Remote {
			return n.Name
		}
	}
	return ""
}

// storeName names a process after its nodes: "a", "hlr+home", or "network" for all.
func storeName(nodes []sim.NodeConfig) string {
	const longest = 100
	var names []string
	for _, n := range nodes {
		if !n.Remote {
			names = append(names, n.Name)
		}
	}
	if len(names) == len(nodes) {
		return "network"
	}
	if name := strings.Join(names, "+"); len(names) < 2 || len(name) <= longest {
		return name
	}
	return fmt.Sprintf("%s+%d", names[0], len(names)-1)
}

func (p *Process) openStore(c *Config) (err error) {
	if p.name = storeName(c.Network.Nodes); p.name == "collected" {
		return errors.New(`a live node cannot be named "collected": that is the store of msc-ah cdr collect`)
	}
	if p.store, err = store.Open(c.Data, p.name); err != nil {
		return err
	}
	p.records, p.outbox.records = p.store, p.store
	p.cleanups = append(p.cleanups, p.closeStore)
	if n := p.store.Interrupted(); n > 0 {
		p.log.Warn("closed the holds that the last run left open", "holds", n)
	}
	if c.NATS != "" {
		ctx, cancel := context.WithCancel(context.Background())
		var shipper sync.WaitGroup
		shipper.Go(func() { ship.Run(ctx, p.store, c.NATS, p.log) })
		p.cleanups = append(p.cleanups, func() error { cancel(); shipper.Wait(); return nil })
	}
	if p.peers, err = openPeerFile(c.Data, p.name); err == nil {
		p.cleanups = append(p.cleanups, p.peers.close)
	}
	return err
}

// closeStore logs the records that the disk would not take, so that none is lost.
func (p *Process) closeStore() error {
	err := p.store.Close()
	if unwritten, ok := errors.AsType[*store.UnwrittenError](err); ok {
		for i := range unwritten.Records {
			logUnwritten(p.log, &unwritten.Records[i])
		}
	}
	return err
}

// subsystems are those that a node of each role serves.
var subsystems = map[sim.Role][]ss7.SSN{sim.HLR: {ss7.HLR, ss7.AC}, sim.MSC: {ss7.MSC, ss7.VLR}}

func (p *Process) openLinks(c *Config) (err error) {
	p.router = router.Router{
		Subsystems: map[ss7.PointCode][]ss7.SSN{}, Translations: c.Translations,
		Deliver: p.deliver, Send: func(m ss7.Message) { p.stack.Send(p.now, m) }, Problem: p.problem,
	}
	c.Signalling.Log = p.log
	for _, n := range c.Network.Nodes {
		if !n.Remote {
			c.Signalling.Local = append(c.Signalling.Local, n.PointCode)
			p.router.Subsystems[n.PointCode] = subsystems[n.Role]
		}
	}
	if p.stack, err = sigtran.Start(c.Signalling, linkUser{p}); err != nil {
		return err
	}
	p.cleanups = append(p.cleanups, func() error { p.stack.Close(); return nil })
	for _, n := range c.Network.Nodes {
		if n.Remote {
			p.stack.Watch(n.PointCode)
		}
	}
	for pc := range p.peers.unreset {
		p.stack.Watch(pc)
	}
	return nil
}

func (p *Process) openNetwork(c *Config) error {
	saved, err := p.store.Subscribers()
	if err != nil {
		return err
	}
	n := c.Network
	n.Subscribers = slices.Clone(n.Subscribers)
	n.AssignIdentities()
	n.Subscribers = withSaved(n.Subscribers, saved)
	n.Start, n.Epoch, n.ForgetIdleLines = p.now, p.store.Epoch(), true
	n.Detail, n.Observe, n.Egress, n.Foreign = sim.Messages, p.observe, p.egress, p.foreign
	if slices.ContainsFunc(n.Nodes, func(c sim.NodeConfig) bool { return c.Remote }) {
		n.RegistrationDelay = registrationDelay
	}
	for _, access := range c.Accesses {
		access.Configure(&n)
	}
	p.nodes = n.Nodes
	if p.network, err = sim.New(n); err != nil {
		return err
	}
	p.nodes = p.network.Nodes()
	p.outbox.endStep()
	return nil
}

// Done is closed when the process has drained.
func (p *Process) Done() <-chan struct{} { return p.done }

// Wait waits until the process has drained, and closes everything. Call it once.
func (p *Process) Wait() error {
	<-p.done
	return p.cleanUp()
}

func (p *Process) cleanUp() (err error) {
	for _, cleanup := range slices.Backward(p.cleanups) {
		err = errors.Join(err, cleanup())
	}
	return err
}
