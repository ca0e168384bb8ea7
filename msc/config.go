package msc

import (
	"cmp"
	"errors"
	"fmt"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/engine"
	"example.com/msc-ah/internal/engine/trunks"
	"example.com/msc-ah/ss7"
)

const (
	defaultCircuits = 4096
	maxCircuits     = 255 * 256
	// tldnDigits follow the TLDN prefix, so 10,000 calls can be on their way at once.
	tldnDigits = 4
)

// Config describes an MSC and its neighbours.
type Config struct {
	// PointCode is required.
	PointCode  ss7.PointCode
	MSCID      ansi41.MSCID
	Generation call.Generation
	Options    call.Options

	// HLR is the point code of the HLR and its authentication centre. Without one
	// the MSC stands alone: Visit gives it its subscribers, and nothing is forwarded.
	HLR ss7.PointCode
	// Peers are the other MSCs.
	Peers []Peer
	// Plan routes dialled numbers. Those that it routes to PointCode are this MSC's
	// lines. The caller may add routes between steps.
	Plan *call.Plan
	// TLDNPrefix starts the temporary numbers by which calls reach this MSC's
	// visitors; four digits follow. The default is 500000.
	TLDNPrefix ansi41.Number

	// Channels counts the radio channels. Zero is no limit.
	Channels int
	// Trunks counts the ISUP trunks to each node, 16,384 at most, and Circuits the
	// handoff circuits to each MSC, 65,280 at most. Both default to 4,096. Each end
	// seizes from its own half.
	Trunks, Circuits int

	// Epoch must differ on every start, so that the IDs of records do not repeat.
	Epoch uint64
	// Trace adds a call.Clause effect for each step of the standard.
	Trace bool
}

// Peer is a neighbouring MSC.
type Peer struct {
	PointCode  ss7.PointCode
	MSCID      ansi41.MSCID
	Generation call.Generation
	// NoRedirection marks an MSC that takes no RedirectionRequest.
	NoRedirection bool
	// NoPaging marks an MSC that is not asked to page a mobile that does not answer here.
	NoPaging bool
}

func (c *Config) validate() error {
	switch {
	case c.PointCode == 0:
		return errors.New("the MSC needs a point code")
	case c.Channels < 0:
		return fmt.Errorf("%d channels is a negative count", c.Channels)
	case c.Trunks < 0 || c.Trunks == 1 || c.Trunks > trunks.MaxCount:
		return fmt.Errorf("%d trunks is not from 2 to %d", c.Trunks, trunks.MaxCount)
	case c.Circuits < 0 || c.Circuits == 1 || c.Circuits > maxCircuits:
		return fmt.Errorf("%d circuits is not from 2 to %d", c.Circuits, maxCircuits)
	case c.TLDNPrefix.Len() > ansi41.MaxDigits-tldnDigits:
		return fmt.Errorf("the TLDN prefix %s leaves no room for %d digits", c.TLDNPrefix, tldnDigits)
	case c.HLR == 0 && c.Options.AuthenticateFlash:
		return errors.New("flashes cannot be authenticated without an HLR")
	}
	for _, p := range c.Peers {
		if p.PointCode == 0 || p.PointCode == c.PointCode || p.MSCID == c.MSCID {
			return fmt.Errorf("peer %s (MSCID %s) needs a point code and an MSCID of its own", p.PointCode, p.MSCID)
		}
	}
	return c.Options.Validate()
}

func (c *Config) newSwitch() *engine.Switch {
	sw := &engine.Switch{
		Self: engine.Peer{PointCode: c.PointCode, MSCID: c.MSCID, Generation: c.Generation},
		HLR:  c.HLR, Options: c.Options, Epoch: c.Epoch, Trace: c.Trace,
		ChannelLimit: cmp.Or(c.Channels, -1), CircuitLimit: cmp.Or(c.Circuits, defaultCircuits),
	}
	sw.Options.CodePoints = c.Options.CodePoints.WithDefaults()
	for _, p := range c.Peers {
		sw.Peers = append(sw.Peers, engine.Peer(p))
	}
	sw.Init()
	return sw
}
