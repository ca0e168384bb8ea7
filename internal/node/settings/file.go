package settings

import (
	"errors"
	"fmt"
	"math"
	"net/netip"
	"strings"
	"time"

	"example.com/msc-ah/internal/config"
	"example.com/msc-ah/internal/node/api"
	"example.com/msc-ah/internal/node/router"
	"example.com/msc-ah/internal/node/sigtran"
	"example.com/msc-ah/internal/node/transport"
	"example.com/msc-ah/internal/ship"
	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/m3ua"
)

// File describes a configuration file.
func File() config.Type[*Settings] {
	fields := config.Sections(func(s *Settings) *config.Setup { return &s.Setup })
	fields = append(fields, config.Group("serve", "How the nodes run live. A flag overrides the key of its name.", serveKeys()...))
	return pointer(config.Object(fields...))
}

func pointer[V any](t config.Type[V]) config.Type[*V] {
	return config.Convert(t, func(v V) (*V, error) { return &v, nil })
}

func endpoint() config.Type[transport.Endpoint] {
	return config.Parsed("tcp://HOST:PORT or sctp://HOST:PORT", transport.Parse)
}

func apiAddress() config.Type[string] { return config.Parsed("HOST:PORT", api.ParseAddress) }

func path(says string) config.Type[string] {
	return config.Convert(config.Later(says), func(w config.Word) (string, error) { return w.Path(), nil })
}

func number() config.Type[uint32] { return config.Int[uint32](0, math.MaxUint32) }

func destinations() config.Type[[]config.Word] {
	return config.List(config.Later("a node or a point code"))
}

func serveKeys() []config.Field[Settings] {
	natsURL := config.Parsed("a NATS URL", func(url string) (string, error) { return url, ship.CheckURL(url) })
	return []config.Field[Settings]{
		config.Key("listen", "Where M3UA associations are accepted.", config.List(endpoint()), func(s *Settings) *[]transport.Endpoint { return &s.listen }),
		config.Key("api", "Where the HTTP API listens.", apiAddress(), func(s *Settings) *string { return &s.api }),
		config.Key("token-file", "Holds the API's token.", path("a file"), func(s *Settings) *string { return &s.tokenFile }),
		config.Key("data", "Holds the record store.", path("a folder"), func(s *Settings) *string { return &s.data }),
		config.Key("pcap", "Takes the process's own traffic.", path("a file"), func(s *Settings) *string { return &s.pcap }),
		config.Key("nats", "Where records are shipped.", natsURL, func(s *Settings) *string { return &s.nats }),
		config.Key("heartbeat", "The silence after which a peer is probed; 0 is never.", pointer(config.Duration()), func(s *Settings) **time.Duration { return &s.heartbeat }),
		config.Key("drain", "How long calls may go on after SIGTERM.", pointer(config.Duration()), func(s *Settings) **time.Duration { return &s.drain }),
		config.Key("network-indicator", "That of the DATA sent. The default is 2, national.", pointer(config.Int[uint8](0, 3)), func(s *Settings) **uint8 { return &s.network }),
		config.KeyFunc("nodes", "Where each node runs. A process listens for its own nodes, and connects to the others.", config.Map("node names", placeType()), (*Settings).setPlaces),
		config.KeyFunc("links", "Further associations to open, such as to an STP.", config.List(linkType()), (*Settings).setLinks),
		config.KeyFunc("peers", "Who may connect. With none, only this machine may.", config.List(peerType()), (*Settings).setPeers),
		config.KeyFunc("global-titles", "The SCCP translation table. The longest prefix wins.", config.List(titleType()), (*Settings).setTitles),
	}
}

func placeType() config.Type[place] {
	return config.Object(
		config.Required(config.Key("listen", "The node's M3UA address.", endpoint(), func(p *place) *transport.Endpoint { return &p.listen })),
		config.Key("api", "The address of its API.", apiAddress(), func(p *place) *string { return &p.api }),
	)
}

func (s *Settings) setPlaces(entries []config.Entry[place]) (err error) {
	for _, e := range entries {
		if e.Value.node, err = s.Node(e.Key.Text, ""); err != nil {
			return e.Key.Wrap(err)
		}
		s.places = append(s.places, e.Value)
	}
	return nil
}

func (s *Settings) pointCodes(words []config.Word) ([]ss7.PointCode, error) {
	var codes []ss7.PointCode
	for _, w := range words {
		pc, err := s.pointCode(w.Text)
		if err != nil {
			return nil, w.Wrap(err)
		}
		codes = append(codes, pc)
	}
	return codes, nil
}

type link struct {
	sigtran.Link
	to []config.Word
}

func parseFrom(s string) (netip.AddrPort, error) {
	from, err := netip.ParseAddrPort(s)
	if err != nil {
		return from, fmt.Errorf("%q is not IP:PORT, such as 192.0.2.7:2906", s)
	}
	return from, nil
}

func linkType() config.Type[link] {
	modes := map[string]uint32{"override": m3ua.Override, "loadshare": m3ua.Loadshare, "broadcast": m3ua.Broadcast}
	return config.Object(
		config.Required(config.Key("connect", "The peer's address.", endpoint(), func(l *link) *transport.Endpoint { return &l.Endpoint })),
		config.Key("from", "The local address, for a peer that wants a fixed one.", config.Parsed("IP:PORT", parseFrom), func(l *link) *netip.AddrPort { return &l.From }),
		config.Key("to", "What is reached by it. With none, it is the route to everything else.", destinations(), func(l *link) *[]config.Word { return &l.to }),
		config.Key("routing-context", "Sent in ASP Active and DATA.", pointer(number()), func(l *link) **uint32 { return &l.Context }),
		config.KeyFunc("traffic-mode", "Sent in ASP Active.", config.OneOf("traffic mode", "override", "loadshare", "broadcast"),
			func(l *link, mode string) error { l.Mode = modes[mode]; return nil }),
		config.Key("asp-id", "Sent in ASP Up.", config.Int[uint32](1, math.MaxUint32), func(l *link) *uint32 { return &l.Identifier }),
		config.Key("network-appearance", "Sent in DATA.", pointer(number()), func(l *link) **uint32 { return &l.Appearance }),
	)
}

func (s *Settings) setLinks(links []link) (err error) {
	for _, l := range links {
		if l.To, err = s.pointCodes(l.to); err != nil {
			return err
		}
		s.links = append(s.links, l.Link)
	}
	return nil
}

type peer struct {
	sigtran.Peer
	nodes []config.Word
}

func peerType() config.Type[peer] {
	return config.Object(
		config.Required(config.Key("address", "Where it connects from.", config.Parsed("an IP address or range", transport.ParseAddresses), func(p *peer) *netip.Prefix { return &p.Addresses })),
		config.Key("nodes", "All that it may speak for, and what is routed to it. With none, it may speak for any.", destinations(), func(p *peer) *[]config.Word { return &p.nodes }),
		config.Key("routing-context", "The one that it must activate.", pointer(number()), func(p *peer) **uint32 { return &p.Context }),
	)
}

func (s *Settings) setPeers(peers []peer) (err error) {
	for _, p := range peers {
		if p.PointCodes, err = s.pointCodes(p.nodes); err != nil {
			return err
		}
		s.peers = append(s.peers, p.Peer)
	}
	return nil
}

type title struct {
	router.Translation
	to config.Word
}

func titleType() config.Type[title] {
	prefix := config.Parsed("digits", func(s string) (string, error) {
		if strings.Trim(s, "0123456789") != "" {
			return "", errors.New("a prefix has only the digits 0 to 9")
		}
		return s, nil
	})
	return config.Object(
		config.Required(config.Key("type", "The translation type; 3 is for a MIN.", config.Int[uint8](0, 255), func(t *title) *uint8 { return &t.Type })),
		config.Key("prefix", "The start of the digits. With none, any digits match.", prefix, func(t *title) *string { return &t.Prefix }),
		config.Required(config.Key("to", "The destination.", config.Later("a node or a point code"), func(t *title) *config.Word { return &t.to })),
		config.Key("ssn", "Replaces the subsystem number.", config.Int[ss7.SSN](1, 255), func(t *title) *ss7.SSN { return &t.SSN }),
	)
}

func (s *Settings) setTitles(titles []title) (err error) {
	lines := map[string]int{}
	for _, t := range titles {
		if t.To, err = s.pointCode(t.to.Text); err != nil {
			return t.to.Wrap(err)
		}
		key := fmt.Sprintf("type %d and prefix %q", t.Type, t.Prefix)
		if line, taken := lines[key]; taken {
			return t.to.Errorf("%s are already translated on line %d", key, line)
		}
		lines[key] = t.to.Line
		s.translations = append(s.translations, t.Translation)
	}
	return nil
}
