package main

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"example.com/msc-ah/internal/report"
	"example.com/msc-ah/internal/scenario"
	"example.com/msc-ah/scenarios"
)

func init() { register(newRunCommand) }

func newRunCommand() *cobra.Command {
	var outputs runOutputs
	var match string
	cmd := &cobra.Command{
		Use:   "run [PATH...]",
		Short: "Run scenarios on the simulated network",
		Long: `Run scenario files, or the .yaml files in and below folders; "-" is standard input.
With no path, run the built-in scenarios.

A failed expectation is shown with its file, its line, what was wanted and found, and
the ladder up to there. The exit status is then 1.`,
		Example: `  msc-ah run
  msc-ah run call.yaml --ladder
  msc-ah run tests/ --junit results.xml --html report.html
  msc-ah run --match "6.x.1" --pcap call.pcap --cdr call.csv`,
		ValidArgsFunction: cobra.FixedCompletions([]string{"yaml", "yml"}, cobra.ShellCompDirectiveFilterFileExt),
		RunE: func(cmd *cobra.Command, paths []string) error {
			all, err := chooseScenarios(paths, match)
			if err != nil {
				return err
			}
			return outputs.run(cmd, all, func(w io.Writer, results scenario.Results, style report.Style) error {
				return results.WriteText(w, style, outputs.view(), outputs.ladder)
			})
		},
	}
	cmd.Flags().StringVar(&match, "match", "", "run only the scenarios whose name or file holds this `TEXT`")
	outputs.addFlags(cmd)
	return cmd
}

func chooseScenarios(paths []string, match string) (all []*scenario.Scenario, err error) {
	if len(paths) == 0 {
		all, err = scenario.LoadFS(scenarios.Files, scenarios.Folder)
	} else {
		all, err = scenario.Load(paths...)
	}
	if err != nil {
		return nil, err
	}
	all = slices.DeleteFunc(all, func(s *scenario.Scenario) bool {
		return !strings.Contains(strings.ToLower(s.Name+"\n"+s.Place.File), strings.ToLower(match))
	})
	if len(all) == 0 {
		return nil, fmt.Errorf("no scenario has %q in its name or file", match)
	}
	return all, nil
}
