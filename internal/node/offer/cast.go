package offer

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/features"
	"example.com/msc-ah/internal/node"
	"example.com/msc-ah/internal/node/api"
	"example.com/msc-ah/internal/sim"
)

// The subscribers of a run: enough for two seconds of calls, within bounds. No
// area code starts with 999.
const (
	firstMIN               ansi41.MIN = 9990000000
	firstESN               ansi41.ESN = 0xFE000000
	minMobiles, maxMobiles            = 64, 4000
	// readyTime is how long the processes may take to link up and register them.
	readyTime = 30 * time.Second
)

// target is a process under load, and the steps that wait to go to it.
type target struct {
	*api.Client
	name     string
	steps    []string
	tickets  []ticket
	inFlight int
}

// part is a node that has a part in the flow.
type part struct {
	*target
	node string
}

// cast says who plays which part.
type cast struct {
	targets                       []*target
	hlr, gateway, anchor, serving part
	mobiles                       int
}

func prepare(ctx context.Context, processes []*api.Client, rate float64) (*cast, error) {
	c := &cast{mobiles: min(max(int(2*rate), minMobiles), maxMobiles)}
	if err := c.choose(ctx, processes); err != nil {
		return nil, err
	}
	if err := c.await(ctx); err != nil {
		return nil, err
	}
	list := make([]api.Subscriber, c.mobiles)
	for i := range list {
		list[i].MIN, list[i].ESN, list[i].At = firstMIN+ansi41.MIN(i), firstESN+ansi41.ESN(i), c.anchor.node
		list[i].Features = []features.Feature{features.AH}
	}
	// The serving MSC needs none: it makes a handset for the length of a call.
	for _, t := range slices.Compact([]*target{c.hlr.target, c.anchor.target}) {
		if err := t.Import(ctx, list); err != nil {
			return nil, err
		}
	}
	if err := c.gather(ctx); err != nil {
		return nil, err
	}
	return c, c.await(ctx)
}

// gather brings back the mobiles that an earlier run left elsewhere. One that is
// still in a call stays, and shows as a call that fails.
func (c *cast) gather(ctx context.Context) error {
	steps := make([]string, c.mobiles)
	for i := range steps {
		steps[i] = (firstMIN + ansi41.MIN(i)).String() + " moves to " + c.anchor.node
	}
	for batch := range slices.Chunk(steps, api.MaxSteps) {
		if failed, err := c.anchor.Act(ctx, batch...); err != nil && len(failed) == 0 {
			return err
		}
	}
	return nil
}

// choose gives each part to the first node, in the network's order, that can play it.
func (c *cast) choose(ctx context.Context, processes []*api.Client) error {
	var nodes []node.NodeStatus
	where := map[string]*target{}
	for _, client := range processes {
		status, err := client.Status(ctx)
		if err != nil {
			return err
		}
		t := &target{Client: client, name: status.Name}
		c.targets, nodes = append(c.targets, t), status.Nodes
		for _, n := range nodes {
			if n.Local {
				where[n.Name] = t
			}
		}
	}
	for _, n := range nodes {
		switch p := (part{where[n.Name], n.Name}); {
		case p.target == nil:
		case n.Role == sim.HLR:
			c.hlr = p
		case n.Role != sim.MSC:
		case n.Gateway && c.gateway.target == nil:
			c.gateway = p
		case c.anchor.target == nil:
			c.anchor = p
		case c.serving.target == nil:
			c.serving = p
		}
	}
	switch {
	case c.hlr.target == nil || c.gateway.target == nil || c.serving.target == nil:
		return errors.New("the load needs the APIs of the HLR, a gateway and two more MSCs, such as hlr, home, a and b")
	case c.serving.target == c.hlr.target && c.serving.target != c.anchor.target:
		return fmt.Errorf("the load cannot steer mobiles when %s runs with %s but without %s", c.serving.node, c.hlr.node, c.anchor.node)
	}
	return nil
}

// await waits until the parts can reach each other, and no query is open.
func (c *cast) await(ctx context.Context) error {
	for deadline := time.Now().Add(readyTime); ; {
		missing, err := c.missing(ctx)
		if err != nil || missing == "" {
			return err
		}
		if time.Now().After(deadline) {
			return fmt.Errorf("after %v, %s", readyTime, missing)
		}
		time.Sleep(20 * time.Millisecond)
	}
}

func (c *cast) missing(ctx context.Context) (string, error) {
	for p, peers := range map[part][]string{c.gateway: {c.hlr.node, c.anchor.node}, c.anchor: {c.hlr.node, c.gateway.node, c.serving.node}} {
		status, err := p.Status(ctx)
		if err != nil {
			return "", err
		}
		for _, n := range status.Nodes {
			switch {
			case !n.Reachable && slices.Contains(peers, n.Name):
				return fmt.Sprintf("%s cannot reach %s", p.node, n.Name), nil
			case n.Name == p.node && n.Resources != nil && n.Resources.Transactions > 0:
				return p.node + " still has queries open", nil
			}
		}
	}
	return "", nil
}
