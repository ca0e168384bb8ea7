package explore_test

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/msc-ah/internal/explore"
	"example.com/msc-ah/internal/invariant"
	"example.com/msc-ah/internal/scenario"
)

// edit replaces the first occurrence of some source text. In the new text, OLD stands
// for the old, and PLANTED is true when that edit's fault is the one being tried.
type edit struct{ file, old, new string }

var plantedFaults = []struct {
	name, world string
	breaks      invariant.Name
	// needs is a kind of step without which the fault does not show.
	needs string
	edits []edit
}{
	{"a second call waits and is held", "waiting", invariant.OneHold, "dave calls bob", []edit{
		{"alerting/terminate.go", "m.Session.State() != call.TwoWay", "OLD && !(PLANTED && m.Session.State() == call.TwoWayAH)"},
		{"flashreq/attempt.go", "s.Last(engine.AnswerHeld); held != nil", "OLD && !(PLANTED && s.Last(engine.Offered) != nil)"},
	}},
	{"retrieval answers again", "tandem", invariant.OneAnswer, "bob answer-holds", []edit{
		{"internal/engine/leg.go", "l.EndHold(cdr.Retrieved)", "OLD; if PLANTED { l.Call.Caller.Signal(Signal{Kind: Answered}) }"},
		{"internal/engine/trunks/trunk.go", "next <= t.phase", "OLD && !(PLANTED && t.phase == answered)"},
	}},
	{"withdrawing AH strands the held party", "withdrawal", invariant.Reachable, "bob loses AH", []edit{
		{"flashreq/attempt.go", "retrieve(s, held)", "if !PLANTED || s.AnswerHoldActive() { OLD }"},
	}},
	{"a ringing call is held without AH", "withdrawal", invariant.Authorised, "bob loses AH", []edit{
		{"alerting/answer.go", "s.AnswerHoldActive()", "(OLD || PLANTED)"},
	}},
	{"the anchor takes an AH code from a 2G system", "2g", invariant.Authorised, "bob flashes *45", []edit{
		{"alerting/answer.go", "s.Serving.Generation == call.ThirdGeneration", "(OLD || PLANTED)"},
	}},
	{"END makes no usage record", "options", invariant.Accounted, "bob answer-holds", []edit{
		{"internal/engine/leg.go", "l.EndHold(cdr.Released)", "if !PLANTED { OLD }"},
	}},
	{"a chain that comes round is not cut", "tandem", invariant.NoLoop, "bob hands off to a", []edit{
		{"handoff/target.go", "\t\t\tif looped", "OLD && !PLANTED"},
	}},
	{"releases that cross are not foreseen", "tandem", invariant.NoPanic, "bob hands off to", []edit{
		{"handoff/release.go", "c == nil || c.Mobile == nil", "OLD && !PLANTED"},
	}},
	{"an unanswered release frees no circuit", "delivery", invariant.NoLeak, "next", []edit{
		{"handoff/circuits.go", "reset(sw, c, resetTries, nil)", "if !PLANTED { OLD }"},
	}},
}

// buildPlanted builds testdata/planted over a copy of the engine's source that has
// every edit. The variable PLANTED then switches one fault on, so one build serves all.
func buildPlanted(t *testing.T) string {
	root, err := filepath.Abs("../..")
	require.NoError(t, err)
	sources := map[string]string{"call/planted.go": "package call\nimport \"os\"\nvar Planted = os.Getenv(\"PLANTED\")\n"}
	for _, fault := range plantedFaults {
		for _, e := range fault.edits {
			if sources[e.file] == "" {
				source, err := os.ReadFile(filepath.Join(root, e.file))
				require.NoError(t, err)
				sources[e.file] = string(source)
			}
			require.True(t, strings.Contains(sources[e.file], e.old), "%s no longer has %q: plant %q anew", e.file, e.old, fault.name)
			planted := strings.NewReplacer("OLD", e.old, "PLANTED", `(call.Planted == "`+fault.name+`")`).Replace(e.new)
			sources[e.file] = strings.Replace(sources[e.file], e.old, planted, 1)
		}
	}
	dir := t.TempDir()
	write := func(name string, content []byte) string {
		path := filepath.Join(dir, strings.ReplaceAll(name, "/", "_"))
		require.NoError(t, os.WriteFile(path, content, 0o600))
		return path
	}
	replace := map[string]string{}
	for file, source := range sources {
		replace[filepath.Join(root, file)] = write(file, []byte(source))
	}
	overlay, err := json.Marshal(map[string]map[string]string{"Replace": replace})
	require.NoError(t, err)
	program := filepath.Join(dir, "planted.exe")
	output, err := exec.CommandContext(t.Context(), "go", "build", "-buildvcs=false", "-overlay", write("overlay.json", overlay), "-o", program, "./testdata/planted").CombinedOutput()
	require.NoError(t, err, "%s", output)
	return program
}

func TestFindsPlantedFaults(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds the engine again")
	}
	program := buildPlanted(t)
	for _, fault := range plantedFaults {
		t.Run(fault.name, func(t *testing.T) {
			cmd := exec.CommandContext(t.Context(), program, fault.world)
			cmd.Env = append(os.Environ(), "PLANTED="+fault.name)
			output, err := cmd.CombinedOutput()
			require.NoError(t, err, "%s", output)
			var got struct {
				Found    *explore.Counterexample
				Replayed []string
			}
			require.NoError(t, json.Unmarshal(output, &got))
			require.NotNil(t, got.Found, "the default search missed the fault")
			t.Log(got.Found.Scenario)
			require.Equal(t, fault.breaks, got.Found.Invariant)
			require.Contains(t, got.Found.Scenario, fault.needs)

			require.Len(t, got.Replayed, 1, "the scenario must fail on the faulty engine")
			require.Contains(t, "broken invariant "+got.Found.String(), got.Replayed[0])

			scenarios, err := scenario.Parse("found.yaml", got.Found.Scenario)
			require.NoError(t, err)
			require.LessOrEqual(t, len(scenarios[0].Steps), 8)
			result, err := scenario.Run(scenarios[0])
			require.NoError(t, err)
			require.Empty(t, result.Problems, "the scenario must pass on the real engine")
		})
	}
}
