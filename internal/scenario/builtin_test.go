package scenario

import (
	"bytes"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/cdr"
	"example.com/msc-ah/internal/sim"
	"example.com/msc-ah/scenarios"
)

func runBuiltin() (Results, error) {
	all, err := LoadFS(scenarios.Files, scenarios.Folder)
	if err != nil {
		return nil, err
	}
	return RunAll(all)
}

var builtinOnce = sync.OnceValues(runBuiltin)

func builtin(t *testing.T) Results {
	t.Helper()
	results, err := builtinOnce()
	require.NoError(t, err)
	return results
}

func TestBuiltinScenariosPass(t *testing.T) {
	names := map[string]bool{}
	for _, r := range builtin(t) {
		s := r.Scenario
		assert.Empty(t, r.Problems, s.Name)
		assert.Empty(t, r.Warnings, s.Name)
		assert.False(t, names[s.Name], "%s: two scenarios have this name", s.Place)
		assert.True(t, slices.ContainsFunc(s.Steps, func(s Step) bool { return s.check != nil }), "%s expects nothing", s.Place)
		names[s.Name] = true
	}
}

// The transition table does not depend on where the mobile is served, nor on how AH is signalled.
func TestTransitionsAwayFromTheAnchor(t *testing.T) {
	count := 0
	for _, r := range builtin(t) {
		if !strings.HasPrefix(r.Scenario.Place.File, scenarios.Folder+"state-") {
			continue
		}
		for i, path := range [][]string{{"b"}, {"b", "c"}, {"legacy", "c"}, {"b", "c"}, {"b", "a"}} {
			s := *r.Scenario
			s.Config.Options.PathMinimization, s.Config.Options.SignalDigits, s.Config.Options.AuthenticateFlash = i == 3, i == 3, i == 1
			for _, msc := range path {
				// Each ends with the state before, the event, and the state after.
				s.Steps = slices.Insert(slices.Clone(s.Steps), len(s.Steps)-3, act(sim.Action{Party: "bob", Verb: sim.HandsOff, Target: msc}))
			}
			moved, err := Run(&s)
			require.NoError(t, err)
			assert.Empty(t, moved.Problems, "%s, by way of %v", s.Name, path)
		}
		count++
	}
	assert.GreaterOrEqual(t, count, 58)
}

func TestTwoRunsGiveTheSameBytes(t *testing.T) {
	again, err := runBuiltin()
	require.NoError(t, err)
	var files [2]bytes.Buffer
	for i, results := range []Results{builtin(t), again} {
		require.NoError(t, results.WriteCapture(&files[i]))
		require.NoError(t, results.WriteRecords(&files[i], cdr.CSV))
		require.NoError(t, results.WriteJSON(&files[i]))
	}
	assert.True(t, bytes.Equal(files[0].Bytes(), files[1].Bytes()))
}

func TestScenariosOfASeriesShareNoID(t *testing.T) {
	results := builtin(t)
	owners := map[string]*Result{}
	own := func(r *Result, id string) {
		if other, taken := owners[id]; taken {
			require.Same(t, other, r, "%s is in %q and %q", id, other.Scenario.Name, r.Scenario.Name)
		}
		owners[id] = r
	}
	for i, r := range results {
		if i > 0 {
			require.True(t, r.Start.After(results[i-1].End))
		}
		for _, record := range r.Records {
			own(r, "record "+record.ID)
			if id := record.Field("billing_id"); id != "" {
				own(r, "BillingID "+id)
			}
		}
		for _, e := range r.Events {
			if e.Kind != sim.MessageEvent || e.Protocol != sim.SS7 {
				continue
			}
			if p := r.decoded(&e).TCAP; p != nil && p.Type.HasOriginating() {
				own(r, "transaction "+p.Originating.String())
			}
		}
	}
}
