package config

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/sim"
	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/isup"
)

// maxCircuits is what an InterMSCCircuitID can name: 255 groups of 256.
const maxCircuits = 255 * 256

// MaxChannels bounds the radio channels of an MSC.
const MaxChannels = 10_000_000

func nodeType() Type[sim.NodeConfig] {
	type node = sim.NodeConfig
	return Object(
		Key("role", "The default is msc, or hlr for a node of that name.", OneOf("role", sim.Roles()...), func(n *node) *sim.Role { return &n.Role }),
		Required(Key("point-code", "Such as 1-1-3.", Parsed("a point code", ss7.ParsePointCode), func(n *node) *ss7.PointCode { return &n.PointCode })),
		Key("mscid", "Market and switch, such as 1-3. The default is made of the point code.", Parsed("an MSCID", ansi41.ParseMSCID),
			func(n *node) *ansi41.MSCID { return &n.MSCID }),
		Key("generation", "Only 3G, the default, offers Answer Hold.", Numbered[call.Generation]("generation", "3G", "2G", "1G"),
			func(n *node) *call.Generation { return &n.Generation }),
		Key("gateway", "The MSC has lines for outside parties. If none has, the first does.", Bool(), func(n *node) *bool { return &n.Gateway }),
		KeyFunc("redirection", "With false, the MSC takes no RedirectionRequest, so the serving MSC forwards by TransferToNumberRequest.", Bool(),
			func(n *node, takes bool) error { n.NoRedirection = !takes; return nil }),
		Key("prefix", "The start of the numbers that end at the node.", Number(), func(n *node) *ansi41.Number { return &n.Prefix }),
		Key("length", "How many digits those numbers have.", Int(1, ansi41.MaxDigits), func(n *node) *int { return &n.Length }),
		Key("channels", "Radio channels. The default is no limit.", Int(1, MaxChannels), func(n *node) *int { return &n.Channels }),
		Key("circuits", "Handoff circuits to each peer. Each end seizes only its own half.", Int(2, maxCircuits), func(n *node) *int { return &n.Circuits }),
		Key("trunks", "ISUP trunks to each peer.", Int(1, int(isup.MaxCIC)), func(n *node) *int { return &n.Trunks }),
		Key("remote", "The node runs elsewhere. In a scenario, it never answers.", Bool(), func(n *node) *bool { return &n.Remote }),
	)
}

func networkSection() Field[Setup] {
	nodes := Filled(Map("node names", nodeType()), "the network has no nodes; leave it out for the default one")
	return KeyFunc("network", "The nodes, in place of the default network: one HLR, and at least one MSC.", nodes, (*Setup).setNodes)
}

func (s *Setup) setNodes(entries []Entry[sim.NodeConfig]) error {
	for _, e := range entries {
		if err := checkName(e.Key.Text); err != nil {
			return e.Key.Wrap(err)
		}
		node := e.Value
		if node.Name = e.Key.Text; node.Role == "" {
			node.Role = sim.MSC
			if fold(node.Name) == string(sim.HLR) {
				node.Role = sim.HLR
			}
		}
		s.Nodes = append(s.Nodes, node)
	}
	err := sim.CheckNodes(s.Nodes)
	for _, e := range entries {
		if err != nil && strings.HasPrefix(err.Error(), fmt.Sprintf("node %q:", e.Key.Text)) {
			return e.Key.Wrap(err)
		}
	}
	return err
}

func linkDelayKey() Field[Setup] {
	return Key("link-delay", "How long a message takes between two nodes. The default is no time.", Duration(),
		func(s *Setup) *time.Duration { return &s.LinkDelay })
}

// outside is an entry of the section parties.
type outside struct {
	sim.Line
	at Word
}

func partiesSection() Field[Setup] {
	party := Object(
		Key("number", "The default is the gateway's next free number, from 3035550101.", Number(), func(o *outside) *ansi41.Number { return &o.Number }),
		Key("restricted", "Withholds the number and the name (CNIR).", Bool(), func(o *outside) *bool { return &o.Restricted }),
		Key("at", "The party's gateway. The default is the first.", Later("an MSC"), func(o *outside) *Word { return &o.at }),
	)
	return KeyFunc("parties", "Outside parties that are called before they call, or need a setting.", Map("names", party), (*Setup).addLines)
}

func (s *Setup) addLines(entries []Entry[outside]) (err error) {
	for _, e := range entries {
		line := e.Value.Line
		line.Name = e.Key.Text
		if err := s.Declare(Party{Word: e.Key, Kind: Outside}); err != nil {
			return err
		}
		if line.At, err = s.place(e.Value.at); err != nil {
			return err
		}
		if err := s.claim(e.Key, "number", line.Number.String()); err != nil {
			return err
		}
		s.Lines = append(s.Lines, line)
	}
	// Those with a number go first, so that no default takes it.
	slices.SortStableFunc(s.Lines, func(a, b sim.Line) int { return min(b.Number.Len(), 1) - min(a.Number.Len(), 1) })
	return nil
}

// place returns the MSC that a key "at" names, if it was given.
func (s *Setup) place(at Word) (string, error) {
	if at.Line == 0 {
		return "", nil
	}
	name, err := s.Node(at.Text, sim.MSC)
	return name, at.Wrap(err)
}

// claim fails if another party has the same number or ESN.
func (s *Setup) claim(party Word, what, value string) error {
	if value == "" {
		return nil
	}
	key := what + " " + value
	if other, taken := s.claimed[key]; taken && other != party {
		return party.Errorf("%q has the same %s as %q on line %d", party.Text, key, other.Text, other.Line)
	}
	if s.claimed == nil {
		s.claimed = map[string]Word{}
	}
	s.claimed[key] = party
	return nil
}
