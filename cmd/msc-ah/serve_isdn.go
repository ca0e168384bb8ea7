package main

import (
	"errors"

	"github.com/spf13/cobra"

	"example.com/msc-ah/internal/config"
	"example.com/msc-ah/internal/node"
)

func init() { serveAccesses = append(serveAccesses, isdnFlags) }

func isdnFlags(cmd *cobra.Command) func(*node.Config) (node.Access, error) {
	cmd.Example += "\n  msc-ah serve --node exchange --isdn unix:///tmp/pri.sock"
	address := cmd.Flags().String("isdn", "", "offer the exchange's primary rate D channel at `unix://PATH`")
	profile := cmd.Flags().String("isdn-profile", "", "the Call Hold `standard` on it: ansi (the default) or itu")
	return func(*node.Config) (node.Access, error) {
		switch {
		case *address == "" && *profile == "":
			return nil, nil
		case *address == "":
			return nil, errors.New("--isdn-profile needs --isdn")
		case *profile == "":
			return &node.ISDN{Address: *address}, nil
		}
		chosen, err := config.ISDNProfile().Read(&config.Node{Place: config.Place{File: "--isdn-profile"}, Kind: config.Scalar, Text: *profile})
		return &node.ISDN{Address: *address, Profile: &chosen}, err
	}
}
