package explore

import (
	"context"
	"hash/crc32"
	"math/rand/v2"
)

const (
	// WalkFaults is the most faults in a walk. Four could lose a release and each of
	// the three resets that follow it, which no protocol recovers from.
	WalkFaults = 3
	// faultOdds is one in how many moves of a walk meet a fault.
	faultOdds = 6
)

// walks takes the random walks of a world, and returns the first that breaks an invariant.
func (s *stage) walks(ctx context.Context, c Config, tally *Coverage, progress func()) *outcome {
	for tally.Walks < c.Walks && ctx.Err() == nil {
		first := tally.Walks
		for _, o := range inParallel(min(batchSize, c.Walks-first), func(i int) outcome { return s.walk(c, first+i) }) {
			tally.Walks++
			tally.WalkMoves += o.cost
			if o.broken != nil {
				return &o
			}
		}
		progress()
	}
	return nil
}

// walk takes one walk. Its cost is its number of moves.
func (s *stage) walk(c Config, number int) outcome {
	random := rand.New(rand.NewPCG(c.Seed, uint64(crc32.ChecksumIEEE([]byte(s.Name)))<<32|uint64(number)))
	o := outcome{path: s.opening.then()}
	g := s.replay(o.path)
	actions := s.actions.then(s.opening...) // so that a walk goes on after its first call
	// Walks differ in length, so that they end, and are judged, in every kind of state.
	length, faults := 1+random.IntN(c.Length), 0
	for ; o.cost < length && g.Broken() == nil; o.cost++ {
		moves := g.moves(actions)
		if len(moves) == 0 {
			break
		}
		move := moves[random.IntN(len(moves))]
		sent := g.playAndList(move)
		// A second fault may befall a message that only the first has brought about.
		for len(sent) > 0 && faults < WalkFaults && g.Broken() == nil && random.IntN(faultOdds) == 0 {
			choices := sent[random.IntN(len(sent))].faults()
			o.path = append(o.path, choices[random.IntN(len(choices))])
			g = s.replay(o.path)
			sent = g.playAndList(move)
			faults++
		}
		o.path = append(o.path, move)
	}
	o.broken = g.Finish()
	return o
}
