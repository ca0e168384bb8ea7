package node

import (
	"context"
	"time"

	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/node/sigtran"
	"example.com/msc-ah/internal/sim"
	"example.com/msc-ah/ss7"
)

// Status is how a process stands.
type Status struct {
	// Name is that of its record store.
	Name string    `json:"name"`
	Time time.Time `json:"time"`
	// Ready says that it takes new calls. If not, Refusal says why.
	Ready        bool             `json:"ready"`
	Refusal      string           `json:"refusal,omitzero"`
	Listen       []string         `json:"listen"`
	Accesses     []AccessStatus   `json:"accesses,omitzero"`
	Nodes        []NodeStatus     `json:"nodes"`
	Associations []sigtran.Status `json:"associations"`

	counts sigtran.Counts
}

// AccessStatus says where an access listens.
type AccessStatus struct {
	Node    string `json:"node"`
	Address string `json:"address"`
}

// NodeStatus is how a node of the network stands, as seen from this process.
type NodeStatus struct {
	Name      string        `json:"name"`
	Role      sim.Role      `json:"role"`
	PointCode ss7.PointCode `json:"point_code"`
	Gateway   bool          `json:"gateway,omitzero"`
	Local     bool          `json:"local"`
	Reachable bool          `json:"reachable"`
	// Resources is set for a local node.
	Resources *call.Resources `json:"resources,omitzero"`
}

// LastStatus returns a status that is at most a tenth of a second old, unless the
// loop is stuck. It never waits.
func (p *Process) LastStatus() *Status { return p.status.Load() }

// Status returns the status now.
func (p *Process) Status(ctx context.Context) (*Status, error) {
	return Ask(ctx, p, func(*sim.Network) (*Status, error) {
		p.publishStatus()
		return p.LastStatus(), nil
	})
}

func (p *Process) publishStatus() {
	s := &Status{
		Name: p.name, Time: p.now, Ready: p.refusal == "", Refusal: p.refusal, Listen: []string{},
		Accesses: p.accessAddresses, Associations: p.stack.Associations(), counts: p.stack.Counts(),
	}
	for _, e := range p.stack.Listening() {
		s.Listen = append(s.Listen, e.String())
	}
	for _, n := range p.nodes {
		node := NodeStatus{
			Name: n.Name, Role: n.Role, PointCode: n.PointCode, Gateway: n.Gateway,
			Local: !n.Remote, Reachable: !n.Remote || p.reachable[n.PointCode],
		}
		if engine := p.network.Engine(n.Name); engine != nil {
			node.Resources = new(engine.Resources())
		}
		s.Nodes = append(s.Nodes, node)
	}
	p.status.Store(s)
}
