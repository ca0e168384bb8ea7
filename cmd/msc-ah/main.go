// Command msc-ah simulates, serves and decodes Answer Hold in TIA/EIA-41 networks.
package main

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"example.com/msc-ah/internal/text"
)

// The exit statuses.
const (
	statusOK     = 0
	statusFailed = 1 // an expectation, audit or baseline failed, or a message would not decode
	statusUsage  = 2 // bad usage or unreadable input
)

// errFailed ends a command with statusFailed, once it has reported why. Any other
// error is printed, and gives statusUsage.
var errFailed = errors.New("failed")

// commands holds the makers of the subcommands.
var commands []func() *cobra.Command

// register adds a subcommand. Each command's file calls it from init.
func register(command func() *cobra.Command) { commands = append(commands, command) }

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "msc-ah",
		Short: "Answer Hold for TIA/EIA-41 networks, and Call Hold for ISDN and SIP",
		Long: `msc-ah simulates, serves and decodes Answer Hold in TIA/EIA-41 networks, and Call Hold
for ISDN and SIP.

Exit status: 0 success; 1 an expectation, audit or baseline failed, or a capture held
messages that would not decode; 2 bad usage or unreadable input.`,
		Example: `  msc-ah demo
  msc-ah run --pcap calls.pcap`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w\nSee '%s --help'", err, cmd.CommandPath())
	})
	for _, command := range commands {
		root.AddCommand(command())
	}
	addBuiltinCommands(root)
	return root
}

func main() { os.Exit(execute(newRoot())) }

func execute(root *cobra.Command) int {
	err := root.Execute()
	switch {
	case err == nil:
		return statusOK
	case errors.Is(err, errFailed):
		return statusFailed
	}
	for line := range strings.Lines("msc-ah: " + strings.TrimSpace(err.Error())) {
		fmt.Fprintln(root.ErrOrStderr(), text.Safe(strings.ReplaceAll(strings.TrimSuffix(line, "\n"), "\t", "  ")))
	}
	return statusUsage
}
