package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/spf13/cobra"

	"example.com/msc-ah/internal/text"
	"example.com/msc-ah/scenarios"
)

func init() { register(newInitCommand) }

func newInitCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "init [FILE]",
		Short: "Write a starter scenario",
		Long:  `Write a commented scenario to start from. The default file is scenario.yaml; "-" is standard output.`,
		Example: `  msc-ah init
  msc-ah init call.yaml && msc-ah run call.yaml --ladder`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			path := append(args, "scenario.yaml")[0]
			if _, err := os.Lstat(path); path != "-" && !errors.Is(err, fs.ErrNotExist) {
				return cmp.Or(err, fmt.Errorf("%s is there already; name another file", path))
			}
			err := writeFile(cmd, path, func(w io.Writer) error {
				_, err := io.WriteString(w, scenarios.Starter)
				return err
			})
			if err == nil && path != "-" {
				fmt.Fprintf(cmd.ErrOrStderr(), "Wrote %s. Try: msc-ah run %[1]s --ladder\n", text.Safe(path))
			}
			return err
		},
	}
}
