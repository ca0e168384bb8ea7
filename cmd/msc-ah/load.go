package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/spf13/cobra"

	"example.com/msc-ah/internal/load"
	"example.com/msc-ah/internal/node/api"
	"example.com/msc-ah/internal/node/offer"
)

func init() { register(newLoadCommand) }

// defaultLiveRate is offered to live nodes, which have no "as fast as it goes".
const defaultLiveRate = 100

type loadOptions struct {
	offer.Config
	held       int
	live, json bool
	apis       []string
	tokenFile  string
}

func newLoadCommand() *cobra.Command {
	var o loadOptions
	cmd := &cobra.Command{
		Use:   "load",
		Short: "Offer Answer Hold calls at a rate, and report rate and latency",
		Long: `Offer complete calls: delivery, handoff, Answer Hold, retrieval and release.

They go to the simulated network, unless --live starts four processes for them or --api
names running ones. The exit status is 1 if a call fails, or the rate is not held.`,
		Example: `  GOMAXPROCS=1 msc-ah load
  msc-ah load --held 100000 --duration 20s
  msc-ah load --live --rate 1000 --duration 30s
  msc-ah load --api 127.0.0.1:8041 --api 127.0.0.1:8042 --rate 500 --json`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			ctx, stop := signalContext(cmd)
			defer stop()
			if o.live || len(o.apis) > 0 {
				return o.runLive(ctx, cmd)
			}
			return o.runSimulated(ctx, cmd)
		},
	}
	flags := cmd.Flags()
	flags.Float64Var(&o.Rate, "rate", 0, fmt.Sprintf("offer `N` calls a second (default: as many as the simulator takes, or %d to live nodes)", defaultLiveRate))
	flags.DurationVar(&o.Duration, "duration", 5*time.Second, "offer calls for this `TIME`")
	flags.IntVar(&o.held, "held", 0, "simulated: keep `N` other calls on hold at the anchor, and report their memory")
	flags.BoolVar(&o.live, "live", false, "start live nodes in processes of their own, and load those")
	flags.StringArrayVar(&o.apis, "api", nil, "load the running process whose API is at `HOST:PORT`; repeat it for each")
	flags.StringVar(&o.tokenFile, "token-file", "", "with --api: the `FILE` of the APIs' token (default $MSCAH_TOKEN)")
	flags.DurationVar(&o.Timeout, "timeout", 5*time.Second, "live: the `TIME` that a call may take")
	flags.StringVar(&o.Data, "data", "", "live: the `FOLDER` for the stores and the bare fsync (default: the temporary one)")
	flags.BoolVar(&o.json, "json", false, "print the report as JSON")
	cmd.MarkFlagsMutuallyExclusive("held", "live", "api")
	return cmd
}

func (o *loadOptions) runSimulated(ctx context.Context, cmd *cobra.Command) error {
	for _, name := range []string{"token-file", "timeout", "data"} {
		if cmd.Flags().Changed(name) {
			return fmt.Errorf("--%s is for live nodes: add --live or --api", name)
		}
	}
	status := statusLine(cmd)
	r, err := load.Run(ctx, load.Config{
		Rate: o.Rate, Duration: o.Duration, Held: o.held,
		Progress: func(held, completed int) { status(fmt.Sprintf("%d calls held, %d completed", held, completed)) },
	})
	if status(""); err != nil {
		return err
	}
	return printReport(cmd, r, o.json, r.Failure == "")
}

func (o *loadOptions) runLive(ctx context.Context, cmd *cobra.Command) error {
	if !cmd.Flags().Changed("rate") {
		o.Rate = defaultLiveRate
	}
	if o.Timeout <= 0 {
		return errors.New("the timeout must be above 0")
	}
	status := statusLine(cmd)
	o.Progress = func(completed int) { status(fmt.Sprintf("%d calls completed", completed)) }
	r, err := o.offer(ctx)
	if status(""); r == nil {
		return err
	}
	if printed := printReport(cmd, r, o.json, r.Held()); err == nil {
		return printed
	}
	return err
}

func (o *loadOptions) offer(ctx context.Context) (*offer.Report, error) {
	if o.live {
		program, err := os.Executable()
		if err != nil {
			return nil, err
		}
		return offer.Spawn(ctx, program, o.Config)
	}
	token, err := api.ReadToken(o.tokenFile)
	if err != nil {
		return nil, err
	}
	clients := make([]*api.Client, len(o.apis))
	for i, address := range o.apis {
		if clients[i], err = api.NewClient(address, token); err != nil {
			return nil, fmt.Errorf("--api: %w", err)
		}
		defer clients[i].Close()
	}
	return offer.Run(ctx, clients, o.Config)
}
