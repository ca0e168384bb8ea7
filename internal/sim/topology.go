package sim

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/text"
	"example.com/msc-ah/ss7"
)

// Roles lists the roles.
func Roles() []Role { return []Role{HLR, MSC, Exchange, SIP} }

// CheckNodes reports the first thing that is wrong with a list of nodes.
func CheckNodes(nodes []NodeConfig) error {
	_, err := completeNodes(nodes)
	return err
}

// completeNodes checks the nodes, and returns a copy with the defaults filled in.
func completeNodes(given []NodeConfig) ([]NodeConfig, error) {
	nodes := slices.Clone(given)
	if len(nodes) == 0 {
		nodes = DefaultNodes()
	}
	if len(nodes) > MaxNodes {
		return nil, fmt.Errorf("the network has %d nodes; the limit is %d", len(nodes), MaxNodes)
	}
	count := map[Role]int{}
	for i := range nodes {
		c := &nodes[i]
		if c.MSCID == (ansi41.MSCID{}) {
			c.MSCID = ansi41.MSCID{Market: uint16(c.PointCode >> 8), Switch: uint8(c.PointCode)}
		}
		if err := c.check(nodes[:i]); err != nil {
			return nil, fmt.Errorf("node %q: %w", c.Name, err)
		}
		count[c.Role]++
	}
	if count[HLR] != 1 || count[MSC] == 0 {
		return nil, fmt.Errorf("a network needs one HLR and at least one MSC; this has %d and %d", count[HLR], count[MSC])
	}
	if !slices.ContainsFunc(nodes, func(c NodeConfig) bool { return c.Gateway }) {
		nodes[slices.IndexFunc(nodes, func(c NodeConfig) bool { return c.Role == MSC })].Gateway = true
	}
	assignPrefixes(nodes)
	return nodes, nil
}

func (c *NodeConfig) check(earlier []NodeConfig) error {
	switch {
	case c.Name == "":
		return errors.New("it needs a name")
	case !slices.Contains(Roles(), c.Role):
		return text.Unknown("role", string(c.Role), Roles())
	case c.PointCode == 0:
		return errors.New("it needs a point code")
	case c.Gateway && c.Role != MSC:
		return errors.New("only an MSC can be a gateway")
	case min(c.Channels, c.Circuits, c.Trunks, c.Length) < 0:
		return errors.New("a count is negative")
	}
	for _, other := range earlier {
		switch {
		case other.Name == c.Name:
			return errors.New("two nodes have that name")
		case other.PointCode == c.PointCode:
			return fmt.Errorf("%q has the same point code, %s", other.Name, c.PointCode)
		case other.MSCID == c.MSCID:
			return fmt.Errorf("%q has the same MSCID, %s", other.Name, c.MSCID)
		}
	}
	return nil
}

// assignPrefixes gives the first node of each kind its usual numbers, and any
// further one 304, then its place in the list, then four digits.
func assignPrefixes(nodes []NodeConfig) {
	usual := map[Role]call.Route{
		MSC:      {Prefix: ansi41.MustNumber("303555"), Length: 10},
		Exchange: {Prefix: ansi41.MustNumber("555"), Length: 7},
		SIP:      {Prefix: ansi41.MustNumber("415555"), Length: 10},
	}
	for i := range nodes {
		c := &nodes[i]
		if c.Prefix.Len() > 0 || c.Role == HLR || c.Role == MSC && !c.Gateway {
			continue
		}
		route, ok := usual[c.Role]
		if !ok {
			route = call.Route{Prefix: ansi41.MustNumber(fmt.Sprintf("304%03d", i+1)), Length: 10}
		}
		delete(usual, c.Role)
		c.Prefix, c.Length = route.Prefix, route.Length
	}
}

// tldnPrefix starts the temporary numbers of the MSC at a place in the list.
func tldnPrefix(place int) ansi41.Number { return ansi41.MustNumber(fmt.Sprintf("500%03d", place+1)) }

// node is a node of the network. Only a local one has an engine.
type node struct {
	NodeConfig
	place  int
	engine call.Node
	// handle, if set, is offered each effect that the network does not know.
	handle   func(call.Effect) bool
	nextLine int
}

// starters make the engine of a local node, by role. A role's own file adds its entry.
var starters = map[Role]func(*Network, *node) error{}

func (n *Network) buildNodes() error {
	configs, err := completeNodes(n.config.Nodes)
	if err != nil {
		return err
	}
	for place, c := range configs {
		nd := &node{NodeConfig: c, place: place}
		n.nodes = append(n.nodes, nd)
		n.byPointCode[c.PointCode] = nd
		if c.Prefix.Len() > 0 {
			n.plan.Add(call.Route{Prefix: c.Prefix, Length: c.Length, To: c.PointCode})
		}
		switch {
		case c.Role == HLR:
			n.hlr = nd
		case c.Gateway:
			n.gateway = cmp.Or(n.gateway, nd)
		case c.Role == MSC:
			n.homeCell = cmp.Or(n.homeCell, nd)
		}
		if c.Role == MSC {
			n.plan.Add(call.Route{Prefix: tldnPrefix(place), Length: 10, To: c.PointCode})
		}
	}
	n.homeCell = cmp.Or(n.homeCell, n.gateway)
	return nil
}

func (n *Network) startNodes() error {
	for _, nd := range n.nodes {
		if start := starters[nd.Role]; start != nil && !nd.Remote {
			if err := start(n, nd); err != nil {
				return fmt.Errorf("node %q: %w", nd.Name, err)
			}
			n.local = append(n.local, nd)
		}
	}
	return nil
}

// Nodes returns the nodes, with their defaults filled in.
func (n *Network) Nodes() []NodeConfig {
	configs := make([]NodeConfig, len(n.nodes))
	for i, nd := range n.nodes {
		configs[i] = nd.NodeConfig
	}
	return configs
}

// NodeName returns the name of the node with a point code, or else the code as text.
func (n *Network) NodeName(pc ss7.PointCode) string {
	if nd := n.byPointCode[pc]; nd != nil {
		return nd.Name
	}
	return pc.String()
}

// findNode returns the node with a name, among those of a role if one is given.
func (n *Network) findNode(name string, role Role) (*node, error) {
	for _, nd := range n.nodes {
		if nd.Name == name && (role == "" || nd.Role == role) {
			return nd, nil
		}
	}
	kind, names := "node", []string(nil)
	if role == MSC {
		kind = "MSC"
	}
	for _, nd := range n.nodes {
		if role == "" || nd.Role == role {
			names = append(names, nd.Name)
		}
	}
	return nil, text.Unknown(kind, name, names)
}

// Engine returns the engine of a local node, or nil.
func (n *Network) Engine(name string) call.Node {
	if nd, err := n.findNode(name, ""); err == nil {
		return nd.engine
	}
	return nil
}

// reserve routes one number to a node, whatever the prefixes say.
func (n *Network) reserve(number ansi41.Number, to *node) {
	if pc, routed := n.plan.Lookup(number); pc != to.PointCode && (routed || to != n.hlr) {
		n.plan.Add(call.Route{Prefix: number, Length: number.Len(), To: to.PointCode})
	}
}

// recordIDs returns the source of record IDs for a node that is not an MSC.
func recordIDs(issuer ss7.PointCode, epoch uint64) func() string {
	var sequence uint64
	return func() string {
		sequence++
		return fmt.Sprintf("%s-%d-%d", issuer, epoch, sequence)
	}
}

func (n *Network) isLocal(pc ss7.PointCode) bool {
	nd := n.byPointCode[pc]
	return nd != nil && nd.engine != nil
}
