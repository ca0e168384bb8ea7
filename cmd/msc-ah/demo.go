package main

import (
	"io"

	"github.com/spf13/cobra"

	"example.com/msc-ah/internal/report"
	"example.com/msc-ah/internal/scenario"
	"example.com/msc-ah/scenarios"
)

func init() { register(newDemoCommand) }

func newDemoCommand() *cobra.Command {
	var outputs runOutputs
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Show one call that is put on Answer Hold after a handoff",
		Long: `Run the built-in call in which a ringing mobile hands off, invokes Answer Hold and
retrieves the caller, and print its ladder and its call detail records.`,
		Example: `  msc-ah demo
  msc-ah demo --pcap demo.pcap --html demo.html
  msc-ah demo --clauses`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			demo, err := scenario.Parse(scenarios.Folder+"after-handoff.yaml", scenarios.Demo)
			if err != nil {
				return err
			}
			return outputs.run(cmd, demo, func(w io.Writer, results scenario.Results, style report.Style) error {
				if results.Failed() > 0 {
					return results.WriteText(w, style, outputs.view(), true)
				}
				return results[0].WriteStory(w, style, outputs.view())
			})
		},
	}
	outputs.addFlags(cmd)
	return cmd
}
