package load

import (
	"context"
	"fmt"
	"runtime"
	"strconv"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/cdr"
	"example.com/msc-ah/features"
	"example.com/msc-ah/internal/sim"
	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/isup"
)

const (
	anchor, neighbour = "a", "b"
	// mobiles is how many subscribers take the complete calls, in turn.
	mobiles = 1000

	// A node seizes from its own half of the trunks and circuits to a peer, so the held
	// calls come from many gateways, and are handed off to many MSCs.
	trunks     = int(isup.MaxCIC) + 1
	circuits   = 64_000
	perGateway = 8000
	perServing = circuits / 2

	firstMIN ansi41.MIN = 2120000000
	firstESN ansi41.ESN = 0x82000000
)

// network is a simulated network that is set up for load.
type network struct {
	*sim.Network
	callers, called []string
	// calls counts the complete calls so far, and held those that stay on hold.
	calls, held int
	made        tally
	// problem is the first that a node has reported.
	problem error
}

// tally counts the records that a call is to make.
type tally struct{ invoked, retrieved, completed int }

func gatewayFor(held int) string { return "gateway" + strconv.Itoa(held/perGateway) }
func servingFor(held int) string { return "serving" + strconv.Itoa(held/perServing) }

func nodesFor(held int) []sim.NodeConfig {
	nodes := []sim.NodeConfig{{Name: "hlr", Role: sim.HLR}}
	add := func(name string, gateway bool) {
		nodes = append(nodes, sim.NodeConfig{Name: name, Role: sim.MSC, Gateway: gateway, Trunks: trunks, Circuits: circuits})
	}
	add("home", true)
	add(anchor, false)
	add(neighbour, false)
	for i := 0; i < held; i += perServing {
		add(servingFor(i), false)
	}
	for i := 0; i < held; i += perGateway {
		add(gatewayFor(i), true)
	}
	for i := range nodes {
		nodes[i].PointCode = ss7.NewPointCode(1, uint8(1+i/255), uint8(1+i%255))
	}
	return nodes
}

// newNetwork builds a network whose anchor has some calls on Answer Hold.
func newNetwork(ctx context.Context, held int, progress func(held int)) (*network, error) {
	n := &network{}
	var err error
	if n.Network, err = sim.New(sim.Config{Nodes: nodesFor(held), ForgetIdleLines: true, Observe: n.observe}); err != nil {
		return nil, err
	}
	if n.called, err = n.provision(0, mobiles); err != nil {
		return nil, err
	}
	for i := range mobiles {
		n.callers = append(n.callers, "caller"+strconv.Itoa(i))
		if err := n.AddLine(sim.Line{Name: n.callers[i]}); err != nil {
			return nil, err
		}
	}
	for n.held < held {
		if err := ctx.Err(); err != nil {
			return nil, fmt.Errorf("interrupted with %d calls held", n.held)
		}
		if err := n.hold(min(perGateway, held-n.held)); err != nil {
			return nil, err
		}
		progress(n.held)
	}
	return n, nil
}

// provision adds subscribers with AH at the anchor, and returns their names.
func (n *network) provision(first, count int) ([]string, error) {
	subscribers, names := make([]sim.Subscriber, count), make([]string, count)
	for i := range subscribers {
		s := features.Subscriber{MIN: firstMIN + ansi41.MIN(first+i), ESN: firstESN + ansi41.ESN(first+i), Features: features.NewSet(features.AH)}
		subscribers[i], names[i] = sim.Subscriber{Subscriber: s, At: anchor}, s.MIN.String()
	}
	return names, n.Provision(subscribers...)
}

func (n *network) observe(e sim.Event) {
	switch r := e.Record; {
	case r == nil:
		if n.problem == nil {
			n.problem = fmt.Errorf("%s reports %s: %s", e.From, e.Name, e.Detail)
		}
	case r.Type == cdr.AHInvocation:
		n.made.invoked++
	case r.Type == cdr.AHUsage && r.Outcome == cdr.Retrieved:
		n.made.retrieved++
	case r.Type == cdr.Call && r.Outcome == cdr.Completed:
		n.made.completed++
	}
}

// play carries out the actions of one call, and checks that it has made its records.
func (n *network) play(want tally, actions ...sim.Action) error {
	n.made = tally{}
	for _, a := range actions {
		if err := n.Do(a); err != nil {
			return err
		}
	}
	if n.problem == nil && n.made != want {
		return fmt.Errorf("a call made the records %+v, not %+v", n.made, want)
	}
	return n.problem
}

// hold adds calls that are handed off, put on Answer Hold, and left there.
func (n *network) hold(count int) error {
	names, err := n.provision(mobiles+n.held, count)
	if err != nil {
		return err
	}
	for _, mobile := range names {
		caller := "held" + strconv.Itoa(n.held)
		if err := n.AddLine(sim.Line{Name: caller, At: gatewayFor(n.held)}); err != nil {
			return err
		}
		if err := n.play(tally{invoked: 1},
			sim.Action{Party: caller, Verb: sim.Calls, Target: mobile},
			sim.Action{Party: mobile, Verb: sim.HandsOff, Target: servingFor(n.held)},
			sim.Action{Party: mobile, Verb: sim.AnswerHolds},
		); err != nil {
			return err
		}
		n.held++
	}
	return nil
}

// call makes one complete call. Its mobile then registers where it has gone, so its
// next call is handed off the other way.
func (n *network) call() error {
	caller, mobile, target := n.callers[n.calls%mobiles], n.called[n.calls%mobiles], neighbour
	if n.calls/mobiles%2 == 1 {
		target = anchor
	}
	n.calls++
	return n.play(tally{1, 1, 1},
		sim.Action{Party: caller, Verb: sim.Calls, Target: mobile},
		sim.Action{Party: mobile, Verb: sim.HandsOff, Target: target},
		sim.Action{Party: mobile, Verb: sim.AnswerHolds},
		sim.Action{Party: mobile, Verb: sim.Retrieves},
		sim.Action{Party: caller, Verb: sim.HangsUp},
	)
}

// checkLeft fails unless the nodes of the complete calls have only the held ones left.
func (n *network) checkLeft() error {
	for _, name := range []string{"hlr", "home", anchor, neighbour} {
		var want call.Resources
		if name == anchor {
			want = call.Resources{Calls: n.held, Mobiles: n.held, Trunks: n.held, Circuits: n.held}
		}
		if got := n.Engine(name).Resources(); got != want {
			return fmt.Errorf("%s is left with %+v, not %+v", name, got, want)
		}
	}
	return nil
}

// weighAnchor returns the live heap that only the anchor holds, which includes its
// VLR, and that of the whole process. It ends the network.
func (n *network) weighAnchor() (anchorBytes, allBytes uint64) {
	with := liveHeap()
	n.Discard(anchor)
	without := liveHeap()
	runtime.KeepAlive(n)
	return with - min(with, without), with
}

func liveHeap() uint64 {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return stats.HeapAlloc
}
