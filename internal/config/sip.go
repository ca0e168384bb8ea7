package config

import (
	"cmp"
	"net/netip"
	"slices"
	"time"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/internal/node/transport"
	"example.com/msc-ah/internal/sim"
	"example.com/msc-ah/internal/sip/options"
)

// SIP is the kind of a party at a SIP node.
const SIP PartyKind = "a SIP party"

func init() {
	fields := Within(func(s *Setup) *sim.SIPConfig { return s.SIP() }, sipFields()...)
	fields = append(fields, KeyFunc("parties", "Simulated SIP phones, by name. A node on sockets has none.",
		Map("names", sipPartyType()), (*Setup).addSIPParties))
	AddSection(Group("sip", "The SIP application server and gateway, and its users.", fields...))
}

func sipFields() []Field[sim.SIPConfig] {
	type config = sim.SIPConfig
	endpoint := Parsed("udp://HOST:PORT or tcp://HOST:PORT", options.ParseEndpoint)
	return []Field[config]{
		Key("announce", "Plays the announcement to a SIP party that another holds.", Bool(), func(c *config) *bool { return &c.Announce }),
		KeyFunc("probe", "The silence after which a dialog's peer is sent OPTIONS; 0 is never. The default is 2m.", Duration(),
			func(c *config, d time.Duration) error { c.Probe = cmp.Or(d, -1); return nil }),
		Key("max-calls", "Further calls get 503. The default is 50000.", Int(1, 1_000_000), func(c *config) *int { return &c.MaxCalls }),
		Key("mobiles", "Prefixes of the numbers of mobiles that are not among the subscribers.", List(Number()),
			func(c *config) *[]ansi41.Number { return &c.Mobiles }),
		Key("listen", "For serve: the SIP address, on both UDP and TCP.", endpoint, func(c *config) *options.Endpoint { return &c.Live.Listen }),
		Key("next-hop", "For serve: where a call to anyone but a mobile goes.", endpoint, func(c *config) *options.Endpoint { return &c.Live.NextHop }),
		Key("permit", "For serve: the peers for SIP and media, beside the next hop. With none, those on loopback.",
			List(Parsed("an IP address or range", transport.ParseAddresses)), func(c *config) *[]netip.Prefix { return &c.Live.Permit }),
		Key("rtp-ports", "For serve: the ports for media. By default the kernel chooses.", Parsed("FIRST-LAST", options.ParsePorts),
			func(c *config) *options.Ports { return &c.Live.Ports }),
		KeyFunc("announcement", "For serve: the network's announcement, relative to this file. The default is a tone pattern.", Later("a WAV file"),
			func(c *config, w Word) error { c.Live.Announcement = w.Path(); return nil }),
	}
}

// sipParty is an entry of sip.parties.
type sipParty struct {
	sim.SIPParty
	at Word
}

func sipPartyType() Type[sipParty] {
	type party = sipParty
	return Object(
		Key("number", "The default is the node's next free number, from 4155550101. 911 and 112 are emergency services.", Number(),
			func(p *party) *ansi41.Number { return &p.Number }),
		Key("at", "The party's SIP node. The default is the first.", Later("a SIP node"), func(p *party) *Word { return &p.at }),
		Key("video", "Has a video stream beside the audio.", Bool(), func(p *party) *bool { return &p.Video }),
		Key("focus", "Is a conference: its Contact has isfocus.", Bool(), func(p *party) *bool { return &p.Focus }),
		Key("restricted", "Asks for privacy of its number and name.", Bool(), func(p *party) *bool { return &p.Restricted }),
	)
}

func (s *Setup) addSIPParties(entries []Entry[sipParty]) (err error) {
	// Those with a number go first, so that no default takes it.
	slices.SortStableFunc(entries, func(a, b Entry[sipParty]) int { return min(b.Value.Number.Len(), 1) - min(a.Value.Number.Len(), 1) })
	for _, e := range entries {
		p := e.Value
		if p.Name = e.Key.Text; p.at.Line != 0 {
			if p.At, err = s.Node(p.at.Text, sim.SIP); err != nil {
				return p.at.Wrap(err)
			}
		}
		if err := s.AddSIPParty(&p.SIPParty); err != nil {
			return e.Key.Errorf("%q: %w", p.Name, err)
		}
		if err := cmp.Or(s.Declare(Party{Word: e.Key, Kind: SIP, Number: p.Number}), s.claim(e.Key, "number", p.Number.String())); err != nil {
			return err
		}
	}
	return nil
}
