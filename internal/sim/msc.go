package sim

import (
	"example.com/msc-ah/internal/hlr"
	"example.com/msc-ah/msc"
)

func init() {
	starters[HLR] = startHLR
	starters[MSC] = startMSC
}

func startHLR(n *Network, nd *node) error {
	nd.engine = hlr.New(hlr.Config{
		PointCode: nd.PointCode, MSCID: nd.MSCID, Options: n.config.Options, Subscribers: n.subscribers, Epoch: n.config.Epoch, Trace: n.wants(Clauses),
	})
	return nil
}

func startMSC(n *Network, nd *node) error {
	config := msc.Config{
		PointCode: nd.PointCode, MSCID: nd.MSCID, Generation: nd.Generation, Options: n.config.Options,
		HLR: n.hlr.PointCode, Plan: &n.plan, TLDNPrefix: tldnPrefix(nd.place),
		Channels: nd.Channels, Trunks: nd.Trunks, Circuits: nd.Circuits, Epoch: n.config.Epoch, Trace: n.wants(Clauses),
	}
	for _, other := range n.nodes {
		if other.Role == MSC && other != nd {
			config.Peers = append(config.Peers, msc.Peer{
				PointCode: other.PointCode, MSCID: other.MSCID, Generation: other.Generation, NoRedirection: other.NoRedirection, NoPaging: other.Gateway,
			})
		}
	}
	engine, err := msc.New(config)
	if err == nil {
		nd.engine = engine
	}
	return err
}
