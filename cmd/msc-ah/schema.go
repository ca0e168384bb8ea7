package main

import (
	"io"

	"github.com/spf13/cobra"

	"example.com/msc-ah/internal/config"
	"example.com/msc-ah/internal/node/settings"
	"example.com/msc-ah/internal/scenario"
)

func init() { register(newSchemaCommand) }

func newSchemaCommand() *cobra.Command {
	kinds := []string{"scenario", "config"}
	return &cobra.Command{
		Use:   "schema [scenario|config]",
		Short: "Print the JSON Schema of scenarios, or of the configuration of serve",
		Long:  "Print a JSON Schema, with which an editor can complete and check a file. The default is that of scenarios.",
		Example: `  msc-ah schema scenario > scenario.schema.json
  msc-ah schema config > config.schema.json`,
		Args:      cobra.MaximumNArgs(1),
		ValidArgs: kinds,
		RunE: func(cmd *cobra.Command, args []string) error {
			kind, err := config.Find("schema", append(args, kinds[0])[0], kinds)
			if err != nil {
				return err
			}
			shape := scenario.Shape()
			if kind == "config" {
				shape = settings.File().Shape
			}
			return writeFile(cmd, "-", func(w io.Writer) error { return shape.WriteSchema(w, "msc-ah "+kind) })
		},
	}
}
