// Package offer loads live nodes with Answer Hold calls at a fixed rate, through
// their APIs.
//
// Each call is flow 6.x.2: an outside party calls a mobile, which hands off while
// it rings, invokes Answer Hold and retrieves; then the caller hangs up.
package offer

import (
	"context"
	"errors"
	"fmt"
	"os"
	"sync"
	"time"

	"example.com/msc-ah/internal/node/api"
	"example.com/msc-ah/internal/node/lab"
)

// Limits of a run.
const (
	MaxRate     = 100_000
	MaxDuration = 24 * time.Hour
)

// Config describes a run.
type Config struct {
	// Rate is the calls offered in a second, however many complete.
	Rate     float64
	Duration time.Duration
	// Timeout is how long a call may take. The default is five seconds.
	Timeout time.Duration
	// Data is the folder in which the bare fsync is timed, and in which Spawn
	// makes one for its stores. The default is the temporary folder.
	Data string
	// Progress, if set, is told of the calls completed, several times a second.
	Progress func(completed int)
}

func (c *Config) check() error {
	if !(c.Rate > 0 && c.Rate <= MaxRate) {
		return fmt.Errorf("the rate must be above 0 and at most %d calls a second", MaxRate)
	}
	if c.Duration <= 0 || c.Duration > MaxDuration {
		return fmt.Errorf("the duration must be above 0 and at most %v", MaxDuration)
	}
	return nil
}

// Spawn runs the load against four processes of its own, which it then removes
// with their records. The program is the path of msc-ah.
func Spawn(ctx context.Context, program string, config Config) (report *Report, err error) {
	if err := config.check(); err != nil {
		return nil, err
	}
	if config.Data, err = os.MkdirTemp(config.Data, "msc-ah-load-"); err != nil {
		return nil, err
	}
	nodes := &lab.Lab{Program: program, Data: config.Data, Log: os.Stderr}
	defer func() { err = errors.Join(err, nodes.Stop(), os.RemoveAll(config.Data)) }()
	if err := nodes.StartFlow(ctx, "--log-level", "error", "--drain", "0"); err != nil {
		return nil, err
	}
	return Run(ctx, nodes.Clients(), config)
}

// Run runs the load against processes that between them have the HLR, a gateway
// and two other MSCs. It adds subscribers of its own to them. If ctx ends, it
// offers no more, and reports on the calls so far.
func Run(ctx context.Context, processes []*api.Client, config Config) (*Report, error) {
	if err := config.check(); err != nil {
		return nil, err
	}
	cast, err := prepare(ctx, processes, config.Rate)
	if err != nil {
		return nil, err
	}
	// The calls under way still finish when ctx ends.
	running, stop := context.WithCancel(context.WithoutCancel(ctx))
	var helpers sync.WaitGroup
	defer helpers.Wait()
	defer stop()
	d := newDriver(running, cast, config, &helpers)
	if err := d.watch(); err != nil {
		return nil, err
	}
	probes, err := startProbes(running, cast.targets, config, &helpers)
	if err != nil {
		return nil, err
	}
	report := d.run(ctx)
	return report, probes.finish(report)
}
