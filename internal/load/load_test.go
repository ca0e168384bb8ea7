package load

import (
	"context"
	"math"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/msc-ah/call"
	"example.com/msc-ah/features"
	"example.com/msc-ah/internal/sim"
)

func build(t testing.TB, held int) *network {
	n, err := newNetwork(t.Context(), held, func(int) {})
	require.NoError(t, err)
	return n
}

func TestHeldCallsOutlastTheOthersInTwoKiBEach(t *testing.T) {
	const held = perGateway + 500
	n := build(t, held)
	for range 2*mobiles + 1 {
		require.NoError(t, n.call())
	}
	n.Advance(n.Now().Add(time.Hour))
	require.NoError(t, n.checkLeft())
	last, err := n.Status("held8499")
	require.NoError(t, err)
	require.Equal(t, sim.Status{Name: last.Name, Number: last.Number, At: "gateway1", State: call.AHHeld, Hears: call.AHAnnouncement}, last)

	anchorBytes, allBytes := n.weighAnchor()
	require.Greater(t, anchorBytes/held, uint64(500), "less than a call's own structures")
	require.LessOrEqual(t, anchorBytes/held, uint64(2048))
	require.Less(t, anchorBytes, allBytes/2)
}

func TestACallThatGoesWrongIsNotCounted(t *testing.T) {
	for want, spoil := range map[string]func(*network) error{
		"made the records": func(n *network) error {
			return n.Do(sim.Action{Party: n.called[0], Verb: sim.Loses, Feature: features.AH})
		},
		"reports invoke refused": func(n *network) error { return n.Post(neighbour, call.SetChannels{Count: 0}) },
	} {
		n := build(t, 0)
		require.NoError(t, spoil(n))
		var r Report
		require.ErrorContains(t, n.offer(t.Context(), Config{Duration: time.Minute}, &r), want)
		require.Zero(t, r.Completed)
	}
}

func TestALeakFails(t *testing.T) {
	n := build(t, 0)
	n.Inject(sim.Fault{Fate: sim.Dropped, Name: "FacilitiesRelease result"})
	require.NoError(t, n.call())
	require.ErrorContains(t, n.checkLeft(), "a is left with")
}

func TestRateAndDurationGiveTheCount(t *testing.T) {
	r, err := Run(t.Context(), Config{Rate: 100, Duration: 95 * time.Millisecond})
	require.NoError(t, err)
	require.Empty(t, r.Failure)
	require.Equal(t, 10, r.Completed)
	require.Equal(t, 10, r.Call.Count)
	require.GreaterOrEqual(t, r.Seconds, 0.094)
}

func TestInterruptReportsTheCallsSoFar(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	r, err := Run(ctx, Config{Duration: MaxDuration, Progress: func(int, int) { cancel() }})
	require.NoError(t, err)
	require.Positive(t, r.Completed)
}

func TestLimits(t *testing.T) {
	for _, c := range []Config{{}, {Duration: 1, Rate: -1}, {Duration: 1, Rate: math.NaN()}, {Duration: 1, Held: MaxHeld + 1}, {Duration: MaxDuration + 1}} {
		_, err := Run(t.Context(), c)
		require.ErrorContains(t, err, "must be")
	}
	require.NoError(t, sim.CheckNodes(nodesFor(MaxHeld)))
}
