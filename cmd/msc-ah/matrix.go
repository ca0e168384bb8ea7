package main

import (
	"errors"
	"io"

	"github.com/spf13/cobra"

	"example.com/msc-ah/internal/matrix"
)

func init() { register(newMatrixCommand) }

type matrixOptions struct {
	match          []string
	baseline, html string
	json           bool
}

func newMatrixCommand() *cobra.Command {
	var o matrixOptions
	cmd := &cobra.Command{
		Use:   "matrix",
		Short: "Print the table of feature interactions",
		Long: `Run the engine for each feature set, situation and place, and print the outcome and
the clause of the standard that decided it.

With --baseline, print only the cells that differ from a table that --json wrote. The
exit status is 1 if any does.`,
		Example: `  msc-ah matrix --match CFB --match answer-hold
  msc-ah matrix --json > baseline.json
  msc-ah matrix --baseline baseline.json --html matrix.html`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return o.run(cmd) },
	}
	flags := cmd.Flags()
	flags.StringArrayVar(&o.match, "match", nil, "keep the cells whose features, situation or place hold this `TEXT`; repeat it to narrow")
	flags.BoolVar(&o.json, "json", false, "print the table as JSON")
	flags.StringVar(&o.baseline, "baseline", "", "compare with the JSON table in this `FILE`")
	flags.StringVar(&o.html, "html", "", "write a page with each cell's ladder to this `FILE`")
	return cmd
}

func (o *matrixOptions) run(cmd *cobra.Command) (err error) {
	var baseline *matrix.Baseline
	if cmd.Flags().Changed("baseline") { // an empty name must not pass for a comparison
		if baseline, err = matrix.ReadBaseline(o.baseline); err != nil {
			return err
		}
	}
	if o.html == "-" && o.json {
		return errors.New("--json and --html - cannot share standard output")
	}
	table, err := matrix.Run(o.match...)
	if err != nil {
		return err
	}
	if baseline != nil {
		table.Compare(baseline)
	}
	if o.html != "" {
		if err := writeFile(cmd, o.html, table.WriteHTML); err != nil {
			return err
		}
	}
	if o.html == "-" {
		cmd.SetOut(io.Discard)
	}
	return printReport(cmd, table, o.json, table.Passed())
}
