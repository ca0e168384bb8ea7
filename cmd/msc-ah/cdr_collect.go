package main

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"os"

	"github.com/spf13/cobra"

	"example.com/msc-ah/internal/ship"
	"example.com/msc-ah/internal/store"
)

func newCDRCollectCommand() *cobra.Command {
	var url, dir string
	var once bool
	cmd := &cobra.Command{
		Use:   "collect",
		Short: "Merge the records that nodes ship to NATS JetStream",
		Long: `Merge the records that nodes ship to NATS JetStream into collected.db in a data folder,
each exactly once. It runs until it is interrupted, and waits out outages.

Exit status 1 means that some lines were unreadable or reused an ID; they are kept in
the store's table named rejected.`,
		Example: `  msc-ah cdr collect --nats nats://127.0.0.1:4222 --data billing
  NATS_URL=tls://user:password@nats.example.com msc-ah cdr collect --once`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return collectCDRs(cmd, cmp.Or(url, os.Getenv("NATS_URL")), dir, once)
		},
	}
	cmd.Flags().StringVar(&url, "nats", "", "the NATS server's `URL` (default $NATS_URL)")
	cmd.Flags().StringVar(&dir, "data", store.DefaultDir, "the data `folder`")
	cmd.Flags().BoolVar(&once, "once", false, "stop when the records that are waiting have been merged")
	return cmd
}

func collectCDRs(cmd *cobra.Command, url, dir string, once bool) error {
	if err := ship.CheckURL(url); err != nil {
		return fmt.Errorf("--nats: %w", err)
	}
	into, err := store.OpenCollection(dir)
	if err != nil {
		return err
	}
	ctx, stop := signalContext(cmd)
	defer stop()
	log := slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), nil))
	var totals ship.Totals
	if once {
		totals, err = ship.CollectOnce(ctx, into, url, log)
	} else {
		log.Info("collecting records until interrupted", "data", dir)
		totals = ship.Collect(ctx, into, url, log)
	}
	if err == nil || totals != (ship.Totals{}) {
		fmt.Fprintf(cmd.OutOrStdout(), "%d added, %d already known, %d rejected\n", totals.Added, totals.Repeated, totals.Rejected)
	}
	if err = errors.Join(err, into.Close()); err == nil && totals.Rejected > 0 {
		return errFailed
	}
	return err
}
