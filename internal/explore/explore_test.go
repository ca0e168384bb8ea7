package explore

import (
	"context"
	"runtime"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/msc-ah/internal/scenario"
)

func TestInvariantsHoldInEveryWorld(t *testing.T) {
	r, err := Run(t.Context(), Worlds(), Config{Depth: 3, Walks: 40, Length: 30, Seed: 2})
	require.NoError(t, err)
	require.Nil(t, r.Counterexample)
	require.Len(t, r.Worlds, len(Worlds()))
	for _, c := range r.Worlds {
		require.Greater(t, c.States, 20, c.World)
		require.Less(t, c.States, c.Transitions, "%s: no state was known again", c.World)
		require.Equal(t, 40, c.Walks)
	}
}

func TestSeedAloneDecidesTheReport(t *testing.T) {
	run := func(cores int, seed uint64) []Coverage {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		r, err := Run(t.Context(), Worlds()[:1], Config{Depth: 4, Walks: 20, Length: 30, Seed: seed})
		require.NoError(t, err)
		return r.Worlds
	}
	first := run(1, 5)
	require.Equal(t, first, run(4, 5))
	require.NotEqual(t, first, run(1, 6))
}

func TestFingerprint(t *testing.T) {
	s, err := Worlds()[0].read()
	require.NoError(t, err)
	of := func(steps string) fingerprint {
		var p path
		for _, line := range list("alice calls bob", steps) {
			step, err := scenario.ParseStep(line)
			require.NoError(t, err)
			p = append(p, &step)
		}
		g := s.replay(p)
		require.False(t, g.impossible, steps)
		return g.finish()
	}
	const handoff, hold = "bob hands off to b", "bob answer-holds"
	for _, same := range [][2]string{
		{handoff + ", " + hold, hold + ", " + handoff},
		{hold, "wait 3s, " + hold + ", wait 1h"},
		{hold, "alice hangs up, alice calls bob, " + hold},
	} {
		require.Equal(t, of(same[0]), of(same[1]), same)
	}
	for why, differ := range map[string][2]string{
		"the time to a deadline": {"wait 1s", "wait 2s"},
		"a message in flight":    {handoff + ", delay next FlashRequest by 1s, " + hold, handoff + ", delay next FlashRequest by 1s, bob retrieves"},
		"what the anchor believes": {
			hold + ", " + handoff + ", bob hands off to c", hold + ", " + handoff + ", drop next InformationBackward, bob hands off to c",
		},
	} {
		require.NotEqual(t, of(differ[0]), of(differ[1]), why)
	}
}

// A counterexample is only of use if a scenario file can hold each of its moves.
func TestEveryMoveIsAStep(t *testing.T) {
	steps := map[string]bool{}
	for _, world := range Worlds() {
		s, err := world.read()
		require.NoError(t, err)
		for number := range 60 {
			for _, step := range s.walk(Default(), number).path {
				steps[step.String()] = true
			}
		}
	}
	require.Greater(t, len(steps), 200)
	for line := range steps {
		step, err := scenario.ParseStep(line)
		require.NoError(t, err)
		require.Equal(t, line, step.String())
	}
}

func TestInterruptedSearchSaysSo(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	c := Config{Depth: MaxDepth, Walks: MaxWalks, Length: 1, Progress: func(Coverage) { cancel() }}
	r, err := Run(ctx, Worlds(), c)
	require.NoError(t, err)
	require.True(t, r.Interrupted)
	require.Len(t, r.Worlds, 1)
}

func TestBoundInWords(t *testing.T) {
	require.Equal(t, "up to 2 moves with no fault", Config{Depth: 2}.bound())
	require.Equal(t, "up to 6 moves with no fault, 4 with 1, 2 with 2", Config{Depth: 6}.bound())
}

// BenchmarkGoalDefaultSearch is to take under 30 s with -cpu 1.
func BenchmarkGoalDefaultSearch(b *testing.B) {
	for b.Loop() {
		r, err := Run(b.Context(), Worlds(), Default())
		require.NoError(b, err)
		require.Nil(b, r.Counterexample)
	}
}
