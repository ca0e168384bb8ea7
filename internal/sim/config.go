package sim

import (
	"fmt"
	"time"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/features"
	"example.com/msc-ah/ss7"
)

// Role is the kind of a node.
type Role string

// The roles.
const (
	HLR      Role = "hlr"
	MSC      Role = "msc"
	Exchange Role = "exchange"
	SIP      Role = "sip"
)

// Limits of a network.
const (
	// MaxNodes is the most nodes in a network.
	MaxNodes = 999
	// linesPerGateway is how many numbers a gateway has for outside parties.
	linesPerGateway = 10_000
)

// NodeConfig describes one node.
type NodeConfig struct {
	Name      string
	Role      Role
	PointCode ss7.PointCode
	// Remote marks a node that runs elsewhere. Messages for it go to Config.Egress.
	Remote bool
	// Prefix and Length give the numbers that end at the node. A gateway, an
	// exchange and a SIP node have defaults.
	Prefix ansi41.Number
	Length int
	// Trunks counts the ISUP trunks to each peer. Zero is the default.
	Trunks int

	// The rest is for an MSC. The MSCID defaults to one made of the point code.
	MSCID      ansi41.MSCID
	Generation call.Generation
	// Gateway marks an MSC that has lines for outside parties.
	Gateway bool
	// NoRedirection marks an MSC that takes no RedirectionRequest.
	NoRedirection bool
	// Channels counts the radio channels; zero is no limit. Circuits counts the
	// handoff circuits to each peer; zero is the default.
	Channels, Circuits int
}

// DefaultNodes returns the default network.
func DefaultNodes() []NodeConfig {
	nodes := []NodeConfig{
		{Name: "hlr", Role: HLR},
		{Name: "home", Role: MSC, Gateway: true},
		{Name: "a", Role: MSC},
		{Name: "b", Role: MSC},
		{Name: "c", Role: MSC},
		{Name: "legacy", Role: MSC, Generation: call.SecondGeneration},
		{Name: "exchange", Role: Exchange},
		{Name: "sip", Role: SIP},
	}
	for i := range nodes {
		member := uint8(i + 1)
		nodes[i].PointCode = ss7.NewPointCode(1, 1, member)
		nodes[i].MSCID = ansi41.MSCID{Market: 1, Switch: member}
	}
	return nodes
}

// Subscriber is a subscriber, and the MSC at which its mobile starts.
type Subscriber struct {
	features.Subscriber
	// At defaults to the first MSC that is not a gateway.
	At string
}

// Line is an outside party that is known before its first call.
type Line struct {
	Name   string
	Number ansi41.Number
	// At is its gateway; the default is the first one.
	At string
	// Restricted withholds its number and name (CNIR).
	Restricted bool
}

// AccessConfig holds the settings and parties of one role that is not ANSI-41.
type AccessConfig interface{ Role() Role }

// Detail says how much a Network tells its observer.
type Detail uint8

// Each level of detail includes the ones before it.
const (
	Records  Detail = iota // records and problems
	States                 // the state changes that the nodes report
	Messages               // messages between nodes
	Full                   // radio and line events, sounds, and every party's state
	Clauses                // the steps of the standard
)

// DefaultStart is when virtual time starts.
var DefaultStart = time.Date(2026, time.January, 1, 12, 0, 0, 0, time.UTC)

// Config describes a network and who is on it.
type Config struct {
	// Nodes defaults to DefaultNodes.
	Nodes       []NodeConfig
	Options     call.Options
	Subscribers []Subscriber
	Lines       []Line
	Accesses    []AccessConfig

	// Start defaults to DefaultStart.
	Start time.Time
	// Epoch must differ on every start of a live node, so that its IDs do.
	Epoch uint64
	// LinkDelay is how long a message takes between two nodes.
	LinkDelay time.Duration
	// RegistrationDelay is how long a mobile is idle before it registers where it
	// is. With none, it registers as soon as the network is quiet; a process whose
	// peers are remote cannot know when that is.
	RegistrationDelay time.Duration
	// ForgetIdleLines drops a line that was made on first use once it is idle again.
	ForgetIdleLines bool

	Detail  Detail
	Observe func(Event)
	// Egress takes the messages for nodes that are remote or not in Nodes.
	Egress func(ss7.Message)
	// Foreign takes each effect that neither the network nor the node's role handles.
	Foreign func(node string, effect call.Effect)
}

// AssignIdentities gives a MIN, from 2125550101 up, and an ESN, from 82000001 up,
// to each subscriber that lacks one. New calls it; call it earlier to learn them.
func (c *Config) AssignIdentities() {
	numbers, esns := map[ansi41.Number]bool{}, map[ansi41.ESN]bool{}
	for i := range c.Subscribers {
		if s := &c.Subscribers[i]; s.MIN == 0 || s.ESN == 0 {
			for j := range c.Subscribers {
				other := &c.Subscribers[j]
				numbers[other.MIN.Number()], numbers[other.MDN], esns[other.ESN] = true, true, true
			}
			break
		}
	}
	nextMIN, nextESN := ansi41.MIN(2125550101), ansi41.ESN(0x82000001)
	for i := range c.Subscribers {
		s := &c.Subscribers[i]
		for ; s.MIN == 0; nextMIN++ {
			if !numbers[nextMIN.Number()] {
				s.MIN = nextMIN
			}
		}
		for ; s.ESN == 0; nextESN++ {
			if !esns[nextESN] {
				s.ESN = nextESN
			}
		}
	}
}

// NumberOf returns the number of a subscriber or a line, such as a forward-to name.
// It adds a line at the first gateway if the name is new.
func (c *Config) NumberOf(name string) (ansi41.Number, error) {
	c.AssignIdentities()
	taken := map[ansi41.Number]bool{}
	for i := range c.Subscribers {
		s := &c.Subscribers[i]
		if s.Name == name {
			return s.Number(), nil
		}
		taken[s.Number()] = true
	}
	line := len(c.Lines)
	for i, l := range c.Lines {
		if l.Name == name {
			line = i
		}
		taken[l.Number] = true
	}
	if line == len(c.Lines) {
		c.Lines = append(c.Lines, Line{Name: name})
	}
	l := &c.Lines[line]
	if l.Number.Len() > 0 {
		return l.Number, nil
	}
	nodes, err := completeNodes(c.Nodes)
	if err != nil {
		return ansi41.Number{}, err
	}
	for _, node := range nodes {
		if node.Gateway && (l.At == "" || l.At == node.Name) {
			var next int
			l.Number, err = node.freeNumber(&next, func(n ansi41.Number) bool { return taken[n] })
			return l.Number, err
		}
	}
	return ansi41.Number{}, fmt.Errorf("%q needs a gateway MSC, and the network has none of the name %q", name, l.At)
}

// freeNumber returns the next of a gateway's numbers that is not taken.
func (c *NodeConfig) freeNumber(next *int, taken func(ansi41.Number) bool) (ansi41.Number, error) {
	const first = 101 // the first numbers are in the 555-01XX range, which is kept for examples
	for range linesPerGateway {
		suffix := (first + *next) % linesPerGateway
		*next++
		number, err := ansi41.ParseNumber(fmt.Sprintf("%s%0*d", c.Prefix, max(c.Length-c.Prefix.Len(), 4), suffix))
		if err != nil || !taken(number) {
			return number, err
		}
	}
	return ansi41.Number{}, fmt.Errorf("%s has no free line: the limit is %d", c.Name, linesPerGateway)
}
