// Package load offers complete Answer Hold calls to a simulated network, and measures
// their rate and the memory of the calls that are held.
package load

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"runtime"
	"runtime/debug"
	"strings"
	"time"

	"example.com/msc-ah/internal/latency"
)

// Limits of a run.
const (
	MaxRate     = 10_000_000
	MaxDuration = 24 * time.Hour
	MaxHeld     = 2_000_000
)

// tick is how often the network's clock catches up with the real one.
const tick = 10 * time.Millisecond

// Config describes a run.
type Config struct {
	// Rate is the calls offered in a second. With zero, each follows the last at once.
	Rate     float64
	Duration time.Duration
	// Held is how many other calls the anchor has on Answer Hold throughout.
	Held int
	// Progress, if set, is told of the calls held and completed, now and then.
	Progress func(held, completed int)
}

func (c *Config) check() error {
	switch {
	case !(c.Rate >= 0 && c.Rate <= MaxRate):
		return fmt.Errorf("the rate must be from 0 to %d calls a second", MaxRate)
	case c.Duration <= 0 || c.Duration > MaxDuration:
		return fmt.Errorf("the duration must be above 0 and at most %v", MaxDuration)
	case c.Held < 0 || c.Held > MaxHeld:
		return fmt.Errorf("the held calls must be from 0 to %d", MaxHeld)
	}
	return nil
}

// Report is the outcome of a run.
type Report struct {
	OfferedRate   float64 `json:"offered_rate,omitzero"`
	Completed     int     `json:"completed"`
	Seconds       float64 `json:"seconds"`
	CompletedRate float64 `json:"completed_rate"`
	// Cores is how many the process could use. The calls take one; the collector may use the others.
	Cores int `json:"cores"`
	// Call is timed from when the call was due, so it shows any falling behind.
	Call latency.Summary `json:"call"`

	Held int `json:"held,omitzero"`
	// AnchorBytes is the live heap of the anchor alone, and HeapBytes that of the whole network.
	AnchorBytes uint64 `json:"anchor_bytes,omitzero"`
	HeapBytes   uint64 `json:"heap_bytes,omitzero"`

	// Failure says why the run failed, if it did.
	Failure string `json:"failure,omitzero"`
}

// Run runs a load. If ctx ends, it reports on the calls so far.
func Run(ctx context.Context, c Config) (*Report, error) {
	if err := c.check(); err != nil {
		return nil, err
	}
	if c.Progress == nil {
		c.Progress = func(int, int) {}
	}
	n, err := newNetwork(ctx, c.Held, func(held int) { c.Progress(held, 0) })
	if err != nil {
		return nil, err
	}
	defer spareCollector()()
	r := &Report{OfferedRate: c.Rate, Cores: runtime.GOMAXPROCS(0), Held: c.Held}
	if err := cmp.Or(n.offer(ctx, c, r), n.checkLeft()); err != nil {
		r.Failure = err.Error()
	}
	if c.Held > 0 {
		r.AnchorBytes, r.HeapBytes = n.weighAnchor()
	}
	return r, nil
}

// spareCollector lets a small heap grow by minGarbage between collections, unless GOGC
// is set, and returns the function that undoes that. At the default pace, a network with
// few held calls is collected every few hundred calls.
func spareCollector() (restore func()) {
	const minGarbage, usual = 32 << 20, 100
	if os.Getenv("GOGC") != "" {
		return func() {}
	}
	before := debug.SetGCPercent(max(usual, int(usual*minGarbage/liveHeap())))
	return func() { debug.SetGCPercent(before) }
}

// offer makes calls for the duration, and fills in their figures.
func (n *network) offer(ctx context.Context, c Config, r *Report) error {
	var times latency.Histogram
	var now, ticked time.Duration
	origin, began := n.Now(), time.Now()
	defer func() {
		r.Seconds, r.Call = time.Since(began).Seconds(), times.Summary()
		r.CompletedRate = float64(r.Completed) / max(r.Seconds, 1e-9)
	}()
	for {
		due := now
		if c.Rate > 0 {
			due = time.Duration(min(float64(r.Completed)/c.Rate, c.Duration.Seconds()) * float64(time.Second))
		}
		if !sleep(ctx, due-now) || due >= c.Duration {
			return nil
		}
		// Calls that were due may finish a little late, but a backlog is not worked off.
		if now > c.Duration+time.Second {
			return fmt.Errorf("the network fell behind the offered rate, by %v", (now - due).Round(time.Millisecond))
		}
		if err := n.call(); err != nil {
			return err
		}
		r.Completed++
		now = time.Since(began)
		times.Add(now - due)
		if now-ticked >= tick {
			ticked = now
			n.Advance(origin.Add(now))
			c.Progress(c.Held, r.Completed)
		}
	}
}

// sleep reports false if ctx has ended.
func sleep(ctx context.Context, d time.Duration) bool {
	if d > 0 {
		select {
		case <-time.After(d):
		case <-ctx.Done():
		}
	}
	return ctx.Err() == nil
}

// WriteText writes the report for a person.
func (r *Report) WriteText(w io.Writer) error {
	var b strings.Builder
	if r.OfferedRate > 0 {
		fmt.Fprintf(&b, "offered    %g calls a second\n", r.OfferedRate)
	}
	fmt.Fprintf(&b, "completed  %d calls in %.2f s: %.0f a second, with GOMAXPROCS=%d\n", r.Completed, r.Seconds, r.CompletedRate, r.Cores)
	fmt.Fprintf(&b, "whole call p50 %.3f ms, p99 %.3f ms, max %.3f ms\n", r.Call.P50, r.Call.P99, r.Call.Max)
	if r.Held > 0 {
		const mib = 1 << 20
		fmt.Fprintf(&b, "held       %d calls in %.1f MiB at the anchor: %d bytes each (the whole network has %.1f MiB)\n",
			r.Held, float64(r.AnchorBytes)/mib, r.AnchorBytes/uint64(r.Held), float64(r.HeapBytes)/mib)
	}
	if r.Failure != "" {
		fmt.Fprintf(&b, "failed     %s\n", r.Failure)
	}
	_, err := io.WriteString(w, b.String())
	return err
}
