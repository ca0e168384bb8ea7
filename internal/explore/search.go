package explore

import (
	"context"
	"runtime"

	"golang.org/x/sync/errgroup"

	"example.com/msc-ah/internal/invariant"
	"example.com/msc-ah/internal/scenario"
)

// FaultCost is how much of the depth a fault takes, beyond the move that it befalls.
const FaultCost = 2

// batchSize is how many states or walks are worked on side by side. Their outcomes
// are taken in order, so the number of cores changes nothing.
const batchSize = 64

// outcome is where a path has led.
type outcome struct {
	path   path
	cost   int
	print  fingerprint
	moves  []*scenario.Step
	broken *invariant.Violation
}

// search is the exhaustive part, in one world.
type search struct {
	*stage
	depth int
	// least holds, for each state, the least cost at which it has been reached.
	least map[fingerprint]int
	// waiting holds the states that have yet to be expanded, by cost.
	waiting [][]outcome
	tally   *Coverage
}

// run searches cheapest first, and returns the first outcome that breaks an invariant.
func (s *search) run(ctx context.Context, progress func()) *outcome {
	s.least, s.waiting = map[fingerprint]int{}, make([][]outcome, s.depth+1)
	first, _ := s.try(s.opening, 0)
	if s.take(first); first.broken != nil {
		return &first
	}
	for cost := range s.depth {
		for len(s.waiting[cost]) > 0 && ctx.Err() == nil {
			batch := s.waiting[cost][:min(batchSize, len(s.waiting[cost]))]
			s.waiting[cost] = s.waiting[cost][len(batch):]
			for _, outcomes := range inParallel(len(batch), func(i int) []outcome { return s.expand(batch[i]) }) {
				for _, o := range outcomes {
					s.tally.Transitions++
					if s.take(o); o.broken != nil {
						return &o
					}
				}
			}
			progress()
		}
	}
	return nil
}

func (s *search) take(o outcome) {
	if cost, seen := s.least[o.print]; !seen || o.cost < cost {
		s.least[o.print] = o.cost
		if o.cost < s.depth {
			s.waiting[o.cost] = append(s.waiting[o.cost], o)
		}
	}
	s.tally.States = len(s.least)
}

// expand tries each move from a state, alone and with each fault on each message that it sends.
func (s *search) expand(from outcome) (outcomes []outcome) {
	if s.least[from.print] < from.cost {
		return nil // it has since been reached more cheaply
	}
	for _, move := range from.moves {
		o, sent := s.try(from.path, from.cost+1, move)
		outcomes = append(outcomes, o)
		if o.cost+FaultCost > s.depth {
			continue
		}
		for _, m := range sent {
			for _, fault := range m.faults() {
				faulty, _ := s.try(from.path, o.cost+FaultCost, fault, move)
				outcomes = append(outcomes, faulty)
			}
		}
	}
	return outcomes
}

// try plays some steps after a path. It also returns the messages that the last one sent.
func (s *stage) try(before path, cost int, steps ...*scenario.Step) (o outcome, sent []message) {
	g := s.replay(before)
	for _, step := range steps {
		sent = g.playAndList(step)
	}
	o = outcome{path: before.then(steps...), cost: cost}
	if g.Broken() == nil {
		o.moves = g.moves(s.actions)
		o.print = g.finish()
	}
	o.broken = g.Broken()
	return o, sent
}

// inParallel returns work(0) to work(count-1), made on every core.
func inParallel[T any](count int, work func(int) T) []T {
	results := make([]T, count)
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := range results {
		group.Go(func() error {
			results[i] = work(i)
			return nil
		})
	}
	_ = group.Wait() // no work fails
	return results
}
