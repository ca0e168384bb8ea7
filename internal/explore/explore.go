// Package explore searches the orders of user actions, message deliveries, losses,
// duplicates and timer expiries for one that breaks an invariant. It runs the real
// engine on the simulated network, and every move is a step of a scenario.
package explore

import (
	"context"
	"fmt"
	"io"
	"strings"

	"example.com/msc-ah/internal/invariant"
)

// Limits of a search.
const (
	MaxDepth  = 12
	MaxWalks  = 100_000_000
	MaxLength = 200
)

// Config bounds a search.
type Config struct {
	// Depth bounds the exhaustive part: a move counts 1, and a fault FaultCost more.
	Depth int `json:"depth"`
	// Walks counts the random walks in each world, and Length bounds their moves.
	Walks  int    `json:"walks"`
	Length int    `json:"length"`
	Seed   uint64 `json:"seed"`
	// Progress, if set, is told now and then how far the search has got.
	Progress func(Coverage) `json:"-"`
}

// Default is the search that `msc-ah explore` makes.
func Default() Config { return Config{Depth: 5, Walks: 500, Length: 30, Seed: 1} }

func (c Config) check() error {
	switch {
	case c.Depth < 0 || c.Depth > MaxDepth:
		return fmt.Errorf("the depth %d is not from 0 to %d", c.Depth, MaxDepth)
	case c.Walks < 0 || c.Walks > MaxWalks:
		return fmt.Errorf("%d walks is not from 0 to %d", c.Walks, MaxWalks)
	case c.Length < 1 || c.Length > MaxLength:
		return fmt.Errorf("the length %d is not from 1 to %d", c.Length, MaxLength)
	}
	return nil
}

// Coverage is how much of a world has been searched.
type Coverage struct {
	World string `json:"world"`
	// States counts the distinct states of the exhaustive part, and Transitions the moves tried there.
	States      int `json:"states"`
	Transitions int `json:"transitions"`
	Walks       int `json:"walks"`
	WalkMoves   int `json:"walk_moves"`

	about string
}

// Report is the outcome of a search.
type Report struct {
	Config
	Invariants []invariant.Name `json:"invariants"`
	Worlds     []Coverage       `json:"worlds"`
	// Counterexample is the first one found, at which the search stopped.
	Counterexample *Counterexample `json:"counterexample"`
	// Interrupted says that the search was stopped before its bound.
	Interrupted bool `json:"interrupted"`
}

// Run searches some worlds, until it finds a counterexample or ctx ends. The same
// Config gives the same Report.
func Run(ctx context.Context, worlds []World, c Config) (*Report, error) {
	if err := c.check(); err != nil {
		return nil, err
	}
	r := &Report{Config: c, Invariants: invariant.All()}
	for _, world := range worlds {
		s, err := world.read()
		if err != nil {
			return nil, err
		}
		tally := Coverage{World: world.Name, about: world.About}
		progress := func() {
			if c.Progress != nil {
				c.Progress(tally)
			}
		}
		found := (&search{stage: s, depth: c.Depth, tally: &tally}).run(ctx, progress)
		if found == nil {
			found = s.walks(ctx, c, &tally, progress)
		}
		r.Worlds = append(r.Worlds, tally)
		if found != nil {
			r.Counterexample = s.counterexample(found)
			break
		}
		if r.Interrupted = ctx.Err() != nil; r.Interrupted {
			break
		}
	}
	return r, nil
}

// WriteText writes the report for a person.
func (r *Report) WriteText(w io.Writer) error {
	var b strings.Builder
	fmt.Fprintf(&b, "Exhaustive: every order of %s.\n", r.bound())
	fmt.Fprintf(&b, "Random: %d walks a world, of up to %d moves and %d faults, from seed %d.\n\n", r.Walks, r.Length, WalkFaults, r.Seed)
	fmt.Fprintf(&b, "%-15s %8s %12s %8s %11s\n", "world", "states", "transitions", "walks", "walk moves")
	total := Coverage{World: "total"}
	row := func(c Coverage) {
		line := fmt.Sprintf("%-15s %8d %12d %8d %11d  %s", c.World, c.States, c.Transitions, c.Walks, c.WalkMoves, c.about)
		fmt.Fprintln(&b, strings.TrimSpace(line))
	}
	for _, c := range r.Worlds {
		row(c)
		total.States, total.Transitions = total.States+c.States, total.Transitions+c.Transitions
		total.Walks, total.WalkMoves = total.Walks+c.Walks, total.WalkMoves+c.WalkMoves
	}
	row(total)
	switch c := r.Counterexample; {
	case c != nil:
		fmt.Fprintf(&b, "\nBroken invariant %s\n\n%s", &c.Violation, c.Scenario)
	case r.Interrupted:
		b.WriteString("\nInterrupted before the bound. No invariant was broken until then.\n")
	default:
		fmt.Fprintf(&b, "\nEvery invariant held: %s.\n", strings.ReplaceAll(strings.Trim(fmt.Sprint(r.Invariants), "[]"), " ", ", "))
	}
	_, err := io.WriteString(w, b.String())
	return err
}

// bound says what the depth covers.
func (c Config) bound() string {
	parts := []string{fmt.Sprintf("up to %d moves with no fault", c.Depth)}
	for faults := 1; c.Depth-faults*FaultCost >= faults; faults++ {
		parts = append(parts, fmt.Sprintf("%d with %d", c.Depth-faults*FaultCost, faults))
	}
	return strings.Join(parts, ", ")
}
