package node

import (
	"net/netip"

	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/sim"
	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/sccp"
)

// deliver gives a local node a message from outside.
func (p *Process) deliver(m ss7.Message) {
	p.notePeer(m.OPC)
	if latency, ok := p.flashes.answered(p.now, m); ok {
		p.flashAnswered(m, latency)
	}
	if err := p.network.Deliver(m); err != nil {
		p.problem("undeliverable message", err.Error())
	}
	p.outbox.endStep()
}

func (p *Process) egress(m ss7.Message) { p.outbox.add(output{message: m}) }

// emit lets an output out.
func (p *Process) emit(out output) {
	if out.run != nil {
		out.run()
		return
	}
	p.router.Outbound(out.message)
}

// notePeer remembers a node with which circuits may come into use. A message from
// it is enough: a circuit of which it says nothing is cleared by its own timers.
func (p *Process) notePeer(pc ss7.PointCode) {
	if err := p.peers.note(pc); err != nil {
		p.problem("cannot save the list of peers", err.Error())
	}
}

// linkUser is the Process as the links see it.
type linkUser struct{ *Process }

func (p linkUser) Transfer(m ss7.Message) { p.router.Inbound(p.now, m) }

func (p linkUser) Undeliverable(m ss7.Message) {
	p.hlrMissed = p.hlrMissed || p.isHLR(m.DPC)
	p.router.Undeliverable(m, sccp.NetworkFailure)
}

func (p linkUser) Problem(kind, detail string) { p.problem(kind, detail) }

func (p linkUser) Tap(from, to netip.AddrPort, message []byte) { p.tap.m3ua(p.now, from, to, message) }

// Reachable mends what a restart at either end has broken.
func (p linkUser) Reachable(pc ss7.PointCode, reachable bool) {
	if p.reachable[pc] = reachable; p.draining {
		return
	}
	name := p.network.NodeName(pc)
	if !reachable {
		p.log.Warn("node unreachable", "node", name)
		p.hlrMissed = p.hlrMissed || p.isHLR(pc)
		return
	}
	p.log.Info("node reachable", "node", name)
	switch {
	case p.isHLR(pc):
		if p.hlrMissed {
			p.network.Reregister()
		}
		p.hlrMissed = false
	case p.peers.unreset[pc]:
		p.log.Info("resetting circuits after a restart", "node", name)
		p.network.Broadcast(call.ResetPeer{Peer: pc})
	}
	delete(p.peers.unreset, pc)
	p.outbox.endStep()
}

func (p *Process) isHLR(pc ss7.PointCode) bool {
	for i := range p.nodes {
		if p.nodes[i].Role == sim.HLR {
			return p.nodes[i].PointCode == pc
		}
	}
	return false
}
