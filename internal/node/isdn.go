package node

import (
	"context"
	"fmt"
	"slices"
	"time"

	"example.com/msc-ah/call"
	"example.com/msc-ah/hold/isdn"
	"example.com/msc-ah/internal/isdn/dsocket"
	"example.com/msc-ah/internal/isdn/lapd"
	"example.com/msc-ah/internal/sim"
	"example.com/msc-ah/internal/trace/capture"
	"example.com/msc-ah/ss7"
)

// ISDN is the access that puts one line of an exchange on a socket.
type ISDN struct {
	// Address is unix://PATH.
	Address string
	// Profile, if set, replaces that of the configuration.
	Profile *isdn.Profile

	party     sim.ISDNParty
	pointCode ss7.PointCode
	invalid   error
	port      Port
	server    *dsocket.Server
	stop      context.CancelFunc
	served    chan error
}

// Role implements Access.
func (*ISDN) Role() sim.Role { return sim.Exchange }

// Configure takes the party that is marked as external, or else adds one named
// "pri": a primary rate line with every subscription option.
func (a *ISDN) Configure(c *sim.Config) {
	config := c.ISDN()
	if a.Profile != nil {
		config.Options.Profile = *a.Profile
	}
	external := slices.DeleteFunc(slices.Clone(config.Parties), func(p sim.ISDNParty) bool { return !p.External })
	if len(external) > 1 {
		a.invalid = fmt.Errorf("both %q and %q are external, and the socket has one line", external[0].Name, external[1].Name)
	}
	if len(external) > 0 {
		a.party = external[0]
		return
	}
	a.party = sim.ISDNParty{Name: "pri", External: true, Line: isdn.Line{
		Primary: true, Hold: true, Notify: true, Reserve: 1, MayRelease: config.Options.Profile == isdn.ANSI, CallWaiting: true,
	}}
	if i := slices.IndexFunc(c.Nodes, func(nd sim.NodeConfig) bool { return nd.Role == sim.Exchange && !nd.Remote }); i >= 0 {
		a.party.At = c.Nodes[i].Name
	}
	a.invalid = c.AddISDNParty(&a.party)
}

// Start implements Access.
func (a *ISDN) Start(port Port) (address string, err error) {
	if a.invalid == nil && a.party.At != port.Node {
		a.invalid = fmt.Errorf("the external party %q is at %s, and the socket at %s", a.party.Name, a.party.At, port.Node)
	}
	if a.invalid != nil {
		return "", fmt.Errorf("the D channel: %w", a.invalid)
	}
	if a.server, err = dsocket.Listen(a.Address, port.Log); err != nil {
		return "", err
	}
	nodes := port.process.network.Nodes()
	a.pointCode = nodes[slices.IndexFunc(nodes, func(nd sim.NodeConfig) bool { return nd.Name == port.Node })].PointCode
	ctx, stop := context.WithCancel(context.Background())
	a.port, a.stop, a.served = port, stop, make(chan error, 1)
	go func() {
		err := a.server.Serve(ctx, a)
		if err != nil {
			port.Log.Error("the D channel has stopped", "error", err)
		}
		a.served <- err
	}()
	return fmt.Sprintf("%s (line %s)", a.Address, a.party.Number), nil
}

// Send implements dsocket.Layer3.
func (a *ISDN) Send(message []byte) {
	a.port.Do(func(n *sim.Network) {
		a.capture(message, lapd.User)
		n.ISDNLine(a.party.Name).Send(message)
	})
}

// SetLink implements dsocket.Layer3.
func (a *ISDN) SetLink(up bool) {
	a.port.Do(func(n *sim.Network) { n.ISDNLine(a.party.Name).SetLink(up) })
}

// Effect implements Access.
func (a *ISDN) Effect(effect call.Effect) {
	if m, ok := effect.(isdn.Message); ok {
		a.capture(m.Data, lapd.Network)
		a.server.Deliver(m.Data)
	}
}

func (a *ISDN) capture(message []byte, sender lapd.Side) {
	a.port.Capture(func(w *capture.Writer, now time.Time) {
		w.Q931(now, a.pointCode, a.party.Number, sender, message)
	})
}

// Close implements Access.
func (a *ISDN) Close() error {
	a.stop()
	return <-a.served
}
