package settings

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"time"

	"example.com/msc-ah/internal/node"
	"example.com/msc-ah/internal/node/api"
	"example.com/msc-ah/internal/node/transport"
)

// Where a process listens when it is not told. If the port is taken, as by another
// process of the same network, it lets the kernel pick one.
var (
	DefaultListen = transport.Endpoint{Scheme: "tcp", Host: "127.0.0.1", Port: 2905}
	DefaultAPI    = "127.0.0.1:8041"
)

// Flags are what the command line says. A zero value leaves the matter to the file.
type Flags struct {
	Config, Data, API, TokenFile, Pcap, NATS string
	Nodes, Listen, Connect, Permit           []string
	Drain                                    *time.Duration
}

// Plan is a process that is ready to start.
type Plan struct {
	Process    node.Config
	API, Token string
	// Seeded is set if the subscribers are the default ones.
	Seeded bool
}

// Plan reads the file that the flags name, and applies them to it.
func (f *Flags) Plan() (plan Plan, err error) {
	s := seeded()
	if f.Config != "" {
		if s, err = readFile(f.Config); err != nil {
			return plan, err
		}
	}
	if err := s.selectNodes(f.Nodes); err != nil {
		return plan, fmt.Errorf("--node: %w", err)
	}
	if len(f.Listen) > 0 {
		s.listen = nil
	}
	for _, flag := range []struct {
		name   string
		values []string
		apply  func(string) error
	}{{"listen", f.Listen, s.addListener}, {"connect", f.Connect, s.connect}, {"permit", f.Permit, s.permit}} {
		for _, value := range flag.values {
			if err := flag.apply(value); err != nil {
				return plan, fmt.Errorf("--%s: %w", flag.name, err)
			}
		}
	}
	s.data, s.pcap, s.nats, s.drain = cmp.Or(f.Data, s.data), cmp.Or(f.Pcap, s.pcap), cmp.Or(f.NATS, s.nats), cmp.Or(f.Drain, s.drain)
	plan = Plan{Process: s.process(), API: cmp.Or(f.API, s.api), Seeded: f.Config == ""}
	plan.Token, err = api.ReadToken(cmp.Or(f.TokenFile, s.tokenFile))
	return plan, err
}

// Check finds what it can without opening anything.
func (p *Plan) Check() error {
	return cmp.Or(p.Process.Check(), api.Check(cmp.Or(p.API, DefaultAPI), p.Token))
}

// Start starts the process and its API.
func (p *Plan) Start() (*node.Process, *api.Server, error) {
	server, err := api.Listen(cmp.Or(p.API, DefaultAPI), p.Token)
	if _, taken := errors.AsType[*net.OpError](err); taken && p.API == "" {
		server, err = api.Listen("127.0.0.1:0", p.Token)
	}
	if err != nil {
		return nil, nil, err
	}
	config := p.Process
	if len(config.Signalling.Listen) == 0 {
		config.Signalling.Listen, config.Signalling.AnyPort = []transport.Endpoint{DefaultListen}, true
	}
	process, err := node.Start(config)
	if err != nil {
		server.Close()
		return nil, nil, err
	}
	server.Serve(process, config.Log)
	return process, server, nil
}
