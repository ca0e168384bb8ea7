// Package settings turns a configuration file, and the flags that override it,
// into the configuration of a live process.
package settings

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"example.com/msc-ah/features"
	"example.com/msc-ah/internal/config"
	"example.com/msc-ah/internal/node"
	"example.com/msc-ah/internal/node/router"
	"example.com/msc-ah/internal/node/sigtran"
	"example.com/msc-ah/internal/node/transport"
	"example.com/msc-ah/internal/sim"
	"example.com/msc-ah/internal/store"
	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/m3ua"
)

// Defaults.
const (
	DefaultHeartbeat = 10 * time.Second
	DefaultDrain     = 5 * time.Second
)

// Settings is what a configuration file says.
type Settings struct {
	config.Setup
	listen                           []transport.Endpoint
	api, tokenFile, data, pcap, nats string
	heartbeat, drain                 *time.Duration

	network      *uint8
	places       []place
	links        []sigtran.Link
	peers        []sigtran.Peer
	translations []router.Translation
}

// place says where a node runs.
type place struct {
	node   string
	listen transport.Endpoint
	api    string
}

// seeded returns the settings without a file: the default network, with a few
// subscribers.
func seeded() *Settings {
	s := &Settings{}
	subscribe := func(name string, active ...features.Feature) {
		s.Subscribers = append(s.Subscribers, sim.Subscriber{Subscriber: features.Subscriber{Name: name, Features: features.NewSet(active...)}})
	}
	subscribe("bob", features.AH, features.CW)
	subscribe("erin", features.AH)
	subscribe("frank", features.CW)
	return s
}

// readFile reads and checks a configuration.
func readFile(path string) (*Settings, error) {
	documents, err := config.ReadFile(path)
	switch {
	case err != nil:
		return nil, err
	case len(documents) == 0:
		return &Settings{}, nil
	case len(documents) > 1:
		return nil, documents[1].Errorf("a configuration is one YAML document, and a second starts here")
	}
	return File().Read(documents[0])
}

// selectNodes makes the named nodes the local ones, or with no names those that the
// file does not mark as remote. It takes the addresses of the local nodes for
// this process, and links to those of the others.
func (s *Settings) selectNodes(names []string) error {
	if len(s.Nodes) == 0 {
		s.Nodes = sim.DefaultNodes()
	}
	local := map[string]bool{}
	for _, name := range names {
		name, err := s.Node(name, "")
		if err != nil {
			return err
		}
		local[name] = true
	}
	for i := range s.Nodes {
		if n := &s.Nodes[i]; len(names) > 0 {
			n.Remote = !local[n.Name]
		} else if !n.Remote {
			local[n.Name] = true
		}
	}
	if len(local) == 0 {
		return errors.New("every node is marked as remote; name those to run with --node")
	}
	var own []transport.Endpoint
	for _, p := range s.places {
		if local[p.node] && !slices.Contains(own, p.listen) {
			own, s.api = append(own, p.listen), cmp.Or(p.api, s.api)
		}
	}
	if len(s.listen) == 0 {
		s.listen = own
	}
	for _, p := range s.places {
		if local[p.node] {
			continue
		}
		if slices.Contains(own, p.listen) {
			return fmt.Errorf("%s listens at %v like a node of this process, so it must run here too", p.node, p.listen)
		}
		pc, _ := s.pointCode(p.node) // checked when it was read
		s.linkTo(p.listen, pc)
	}
	return nil
}

func (s *Settings) addListener(url string) error {
	e, err := transport.Parse(url)
	s.listen = append(s.listen, e)
	return err
}

// linkTo adds point codes to the link to an endpoint, which it makes if need be.
func (s *Settings) linkTo(e transport.Endpoint, codes ...ss7.PointCode) {
	i := slices.IndexFunc(s.links, func(l sigtran.Link) bool { return l.Endpoint == e })
	switch {
	case i < 0:
		s.links = append(s.links, sigtran.Link{Endpoint: e, To: codes})
	case len(s.links[i].To) == 0 || len(codes) == 0:
		s.links[i].To = nil
	default:
		s.links[i].To = append(s.links[i].To, codes...)
	}
}

// connect adds a link that is given as [NODE,...=]URL.
func (s *Settings) connect(spec string) error {
	names, url, named := strings.Cut(spec, "=")
	if !named {
		names, url = "", spec
	}
	e, err := transport.Parse(url)
	if err != nil {
		return err
	}
	var codes []ss7.PointCode
	for name := range strings.FieldsFuncSeq(names, func(r rune) bool { return r == ',' || r == ' ' }) {
		pc, err := s.pointCode(name)
		if err != nil {
			return err
		}
		codes = append(codes, pc)
	}
	s.linkTo(e, codes...)
	return nil
}

// permit adds a peer that may speak for any point code.
func (s *Settings) permit(addresses string) error {
	prefix, err := transport.ParseAddresses(addresses)
	if err == nil {
		s.peers = append(s.peers, sigtran.Peer{Addresses: prefix})
	}
	return err
}

// pointCode reads a node's name or a point code.
func (s *Settings) pointCode(word string) (ss7.PointCode, error) {
	if config.IsNumber(word) {
		return ss7.ParsePointCode(word)
	}
	name, err := s.Node(word, "")
	if err != nil {
		return 0, err
	}
	nodes := s.Nodes
	if len(nodes) == 0 {
		nodes = sim.DefaultNodes()
	}
	return nodes[slices.IndexFunc(nodes, func(n sim.NodeConfig) bool { return n.Name == name })].PointCode, nil
}

// process returns the configuration of the process, less its accesses and its log.
func (s *Settings) process() node.Config {
	return node.Config{
		Network: s.Config, Translations: s.translations,
		Signalling: sigtran.Config{
			Listen: s.listen, Peers: s.peers, Links: s.links,
			Heartbeat: or(s.heartbeat, DefaultHeartbeat), Network: or(s.network, m3ua.National),
		},
		Data: cmp.Or(s.data, store.DefaultDir), Pcap: s.pcap, NATS: s.nats, Drain: or(s.drain, DefaultDrain),
	}
}

func or[T any](given *T, otherwise T) T {
	if given != nil {
		return *given
	}
	return otherwise
}
