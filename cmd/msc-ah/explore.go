package main

import (
	"cmp"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"example.com/msc-ah/internal/explore"
)

func init() { register(newExploreCommand) }

type exploreOptions struct {
	explore.Config
	worlds []string
	out    string
	json   bool
}

func newExploreCommand() *cobra.Command {
	o := exploreOptions{Config: explore.Default()}
	var worlds string
	var names []string
	for _, w := range explore.Worlds() {
		worlds, names = worlds+fmt.Sprintf("\n  %-15s %s", w.Name, w.About), append(names, w.Name)
	}
	cmd := &cobra.Command{
		Use:   "explore",
		Short: "Search the orders of events for a broken invariant",
		Long: `Search the orders of user actions, message deliveries, losses, duplicates and timer
expiries on the real engine: every order up to a depth, then seeded random walks.

The search stops at the first broken invariant, and prints a short scenario that fails
in "msc-ah run". The exit status is then 1, as it is if the search is interrupted.

The worlds:` + worlds,
		Example: `  msc-ah explore
  msc-ah explore --world tandem --depth 8
  msc-ah explore --depth 0 --walks 20000 --seed 7 --out found.yaml`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return o.run(cmd) },
	}
	flags := cmd.Flags()
	flags.IntVar(&o.Depth, "depth", o.Depth, fmt.Sprintf("try every order of up to `N` moves; a fault counts as %d more", explore.FaultCost))
	flags.IntVar(&o.Walks, "walks", o.Walks, "take `N` random walks in each world")
	flags.IntVar(&o.Length, "length", o.Length, "make up to `N` moves in a walk")
	flags.Uint64Var(&o.Seed, "seed", o.Seed, "the `NUMBER` from which the walks are drawn")
	flags.StringSliceVar(&o.worlds, "world", nil, "search only the worlds with these `NAMES`")
	flags.StringVar(&o.out, "out", "", "also write any counterexample to this scenario `FILE`")
	flags.BoolVar(&o.json, "json", false, "print the report as JSON")
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc("world", cobra.FixedCompletions(names, cobra.ShellCompDirectiveNoFileComp)))
	return cmd
}

func (o *exploreOptions) run(cmd *cobra.Command) error {
	worlds, err := explore.Choose(o.worlds)
	if err != nil {
		return err
	}
	ctx, stop := signalContext(cmd)
	defer stop()
	status := statusLine(cmd)
	o.Progress = func(c explore.Coverage) { status(fmt.Sprintf("%s: %d states, %d walks", c.World, c.States, c.Walks)) }
	found, err := explore.Run(ctx, worlds, o.Config)
	if status(""); err != nil {
		return err
	}
	// The report comes first, so that a file that cannot be written loses nothing.
	verdict := printReport(cmd, found, o.json, found.Counterexample == nil && !found.Interrupted)
	if c := found.Counterexample; c != nil && o.out != "" {
		err = writeFile(cmd, o.out, func(w io.Writer) error {
			_, err := io.WriteString(w, c.Scenario)
			return err
		})
	}
	return cmp.Or(err, verdict)
}
