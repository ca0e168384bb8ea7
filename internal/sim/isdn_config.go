package sim

import (
	"errors"
	"fmt"
	"slices"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/hold/isdn"
)

// ISDNConfig holds the settings and parties of the ISDN exchanges.
type ISDNConfig struct {
	Options isdn.Options
	// Parties is added to by Config.AddISDNParty.
	Parties []ISDNParty
}

// Role implements AccessConfig.
func (*ISDNConfig) Role() Role { return Exchange }

// ISDNParty is a user of an exchange.
type ISDNParty struct {
	Name string
	// At is its exchange; the default is the first one.
	At string
	// External says that its terminal is outside the network. Its data link starts
	// down, and the exchange's messages for it go to Config.Foreign.
	External bool
	// Line's number defaults to the exchange's next free one.
	isdn.Line
}

func (c *Config) findISDN() *ISDNConfig {
	for _, access := range c.Accesses {
		if config, ok := access.(*ISDNConfig); ok {
			return config
		}
	}
	return nil
}

// ISDN returns the settings of the exchanges, which it adds on first use.
func (c *Config) ISDN() *ISDNConfig {
	if c.findISDN() == nil {
		c.Accesses = append(c.Accesses, &ISDNConfig{})
	}
	return c.findISDN()
}

// AddISDNParty checks a party, fills in its defaults and adds it.
func (c *Config) AddISDNParty(p *ISDNParty) error {
	nodes, err := completeNodes(c.Nodes)
	if err != nil {
		return err
	}
	i := slices.IndexFunc(nodes, func(nd NodeConfig) bool { return nd.Role == Exchange && (p.At == "" || p.At == nd.Name) })
	if i < 0 {
		return errors.New("the network has no ISDN exchange for it")
	}
	at, config := &nodes[i], c.ISDN()
	p.At = at.Name
	if p.Number.Len() == 0 {
		taken := func(number ansi41.Number) bool {
			return slices.ContainsFunc(config.Parties, func(other ISDNParty) bool { return other.Number == number })
		}
		if p.Number, err = at.freeNumber(new(int), taken); err != nil {
			return err
		}
	}
	if test, _ := at.testLine(); p.Number == test {
		return fmt.Errorf("%s is the number of the test line", test)
	}
	if err := p.Validate(config.Options.Profile); err != nil {
		return err
	}
	config.Parties = append(config.Parties, *p)
	return nil
}

// testLine returns the number at an exchange that answers every call.
func (c *NodeConfig) testLine() (ansi41.Number, error) {
	return ansi41.ParseNumber(c.Prefix.String() + "0100")
}
