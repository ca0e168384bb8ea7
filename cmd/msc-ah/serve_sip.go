package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"example.com/msc-ah/internal/node"
	"example.com/msc-ah/internal/node/transport"
	"example.com/msc-ah/internal/sim"
	"example.com/msc-ah/internal/sip/live"
	"example.com/msc-ah/internal/sip/options"
)

func init() { serveAccesses = append(serveAccesses, sipFlags) }

func sipFlags(cmd *cobra.Command) func(*node.Config) (node.Access, error) {
	flags := cmd.Flags()
	var changes []func(*sim.SIPConfig) error
	define := func(name, usage string, set func(c *sim.SIPConfig, value string) error) {
		flags.Func(name, usage, func(value string) error {
			changes = append(changes, func(c *sim.SIPConfig) error {
				if err := set(c, value); err != nil {
					return fmt.Errorf("--%s: %w", name, err)
				}
				return nil
			})
			return nil
		})
	}
	define("sip", "take SIP at `udp://HOST:PORT`, on both UDP and TCP (with --node sip: udp://127.0.0.1:5060)",
		func(c *sim.SIPConfig, v string) (err error) {
			c.Live.Listen, err = options.ParseEndpoint(v)
			return err
		})
	define("sip-next-hop", "relay SIP calls for anyone but a mobile to `udp://HOST:PORT`, or tcp://",
		func(c *sim.SIPConfig, v string) (err error) {
			c.Live.NextHop, err = options.ParseEndpoint(v)
			return err
		})
	define("sip-permit", "permit SIP and media with this `address` or range, instead of loopback; may be repeated",
		func(c *sim.SIPConfig, v string) error {
			peers, err := transport.ParseAddresses(v)
			c.Live.Permit = append(c.Live.Permit, peers)
			return err
		})
	define("sip-rtp-ports", "keep RTP to the ports `FIRST-LAST`",
		func(c *sim.SIPConfig, v string) (err error) { c.Live.Ports, err = options.ParsePorts(v); return err })
	define("announcement", "the WAV `file` that held SIP parties hear, instead of a tone pattern",
		func(c *sim.SIPConfig, v string) error { c.Live.Announcement = v; return nil })
	announce := flags.Bool("sip-announce", false, "play the announcement to a SIP party that another holds")

	return func(c *node.Config) (node.Access, error) {
		settings := c.Network.SIP()
		for _, change := range changes {
			if err := change(settings); err != nil {
				return nil, err
			}
		}
		if flags.Changed("sip-announce") {
			settings.Announce = *announce
		}
		return live.New(c, len(changes) > 0 || *announce)
	}
}
