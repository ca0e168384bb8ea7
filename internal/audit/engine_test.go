package audit_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/cdr"
	"example.com/msc-ah/internal/audit"
	"example.com/msc-ah/internal/scenario"
	"example.com/msc-ah/internal/sim"
	"example.com/msc-ah/internal/trace"
	"example.com/msc-ah/internal/wiretest"
	"example.com/msc-ah/scenarios"
	"example.com/msc-ah/ss7"
)

func play(t *testing.T, text string) *scenario.Result {
	t.Helper()
	all, err := scenario.Parse("test.yaml", text)
	require.NoError(t, err, text)
	result, err := scenario.Run(all[0])
	require.NoError(t, err)
	return result
}

// auditCapture audits the pcap file of a run.
func auditCapture(t *testing.T, result *scenario.Result) (r report) {
	t.Helper()
	var file bytes.Buffer
	require.NoError(t, scenario.Results{result}.WriteCapture(&file))
	a := audit.New(audit.Options{CodePoints: result.Scenario.Config.Options.CodePoints, Timers: result.Scenario.Config.Options.Timers},
		func(c *audit.Call) { r.calls = append(r.calls, c) })
	require.NoError(t, trace.NewDecoder(trace.Options{}, a.Add).Read(&file))
	r.Summary = a.Finish()
	return r
}

// faulted reports whether a message was lost or late.
func faulted(result *scenario.Result) bool {
	return slices.ContainsFunc(result.Events, func(e sim.Event) bool { return e.Fate == sim.Dropped || e.Fate == sim.Delayed })
}

// checkHolds compares the holds with the usage records. A hold that was invoked
// and retrieved away from the anchor must be there, with the record's length. It
// returns how many such there were.
func checkHolds(t *testing.T, result *scenario.Result, r report, label string) (compared int) {
	t.Helper()
	invokedAway := map[string]bool{}
	for _, record := range result.Records {
		away := record.ServingMSCID != record.AnchorMSCID
		if record.Type == cdr.AHInvocation {
			invokedAway[record.ID] = away
		}
		if record.Type != cdr.AHUsage {
			continue
		}
		crossed := invokedAway[record.InvocationID] && away && record.Outcome == cdr.Retrieved
		hold, found := r.holdOf(record)
		length, timed := hold.Duration()
		switch {
		case crossed:
			compared++
			require.True(t, found, "%s\n%v", label, r)
			require.Equal(t, record.Duration, length, "%s\n%v", label, r)
			require.Equal(t, audit.Retrieved, hold.Outcome, "%s\n%v", label, r)
		case timed && hold.AtMost:
			require.GreaterOrEqual(t, length, record.Duration, "%s\n%v", label, r)
		case timed:
			require.Equal(t, record.Duration, length, "%s\n%v", label, r)
		}
	}
	return compared
}

func (r report) holdOf(record cdr.Record) (audit.Hold, bool) {
	for _, c := range r.calls {
		for _, h := range c.Holds {
			if c.BillingID == record.BillingID.String() && c.MIN == record.MIN.String() && h.Start.Time.Equal(record.Start) {
				return h, true
			}
		}
	}
	return audit.Hold{}, false
}

func TestBuiltInScenarios(t *testing.T) {
	all, err := scenario.LoadFS(scenarios.Files, "")
	require.NoError(t, err)
	compared := 0
	for _, s := range all {
		result, err := scenario.Run(s)
		require.NoError(t, err)
		if faulted(result) {
			continue
		}
		r := auditCapture(t, result)
		assert.Empty(t, r.findings(), "%s\n%v", s.Name, r)
		if s.Config.LinkDelay == 0 { // else the tap sees a result later than the anchor acts
			compared += checkHolds(t, result, r, s.Name)
		}
	}
	assert.Positive(t, compared)
}

// walk writes a scenario of random steps that are possible in any state of a call.
func walk(random *rand.Rand) string {
	pick := func(words ...string) string { return words[random.IntN(len(words))] }
	var b strings.Builder
	fmt.Fprintf(&b, "options: {ah-signal: %s, ah-during-cw: %s, authenticate-flash: %s, ah-notify: %s, path-minimization: %s}\n",
		pick("indicator", "digits"), pick("keep-first", "release-first"), pick("true", "false"), pick("true", "false", "false"), pick("true", "false"))
	b.WriteString("subscribers: {bob: {features: [AH, CW], forward: {CFB: voicemail}}}\nsteps:\n- p0 calls bob\n- bob hands off to b\n")
	at, callers := "b", 1
	for range 16 {
		switch random.IntN(8) {
		case 0:
			fmt.Fprintf(&b, "- p%d calls bob\n", callers)
			callers++
		case 1:
			if to := pick("a", "b", "c", "legacy"); to != at {
				at = to
				fmt.Fprintf(&b, "- bob hands off to %s\n", to)
			}
		case 2:
			fmt.Fprintf(&b, "- p%d hangs up\n", random.IntN(callers))
		case 3:
			b.WriteString("- wait 3s\n")
		default:
			fmt.Fprintf(&b, "- bob %s\n", pick("answer-holds", "answer-holds", "answer-holds", "retrieves", "flashes", "answers", "hangs up"))
		}
	}
	return b.String()
}

func TestRandomCalls(t *testing.T) {
	random, compared := rand.New(rand.NewPCG(1, 1)), 0
	for range 300 {
		text := walk(random)
		result := play(t, text)
		if !result.Passed() { // it came to a step that an idle mobile cannot take
			continue
		}
		r := auditCapture(t, result)
		require.Empty(t, r.findings(), "%s\n%v", text, r)
		compared += checkHolds(t, result, r, text)
	}
	assert.Greater(t, compared, 20)
}

func TestACaptureWithoutISUP(t *testing.T) {
	result := play(t, `
subscribers: {bob: {features: [AH, CW]}}
steps: [alice calls bob, bob hands off to b, bob answer-holds, wait 4s, bob retrieves, bob hangs up,
  carol calls bob, bob hands off to c, bob answers, bob answer-holds, dave calls bob, bob answer-holds, wait 9s, bob flashes]`)
	result.Events = slices.DeleteFunc(result.Events, func(e sim.Event) bool { return e.Message.Service == ss7.ISUP })
	r := auditCapture(t, result)
	assert.Equal(t, []string{"4s, retrieved", "at most 9s, retrieved"}, r.holds(), r)
	assert.Empty(t, r.findings(), r)
}

// Each violation is planted in the messages of a clean run of flow 6.x.2.
func TestPlantedViolations(t *testing.T) {
	const flow = `
subscribers: {bob: {cfi: "55555575"}}
steps: [alice calls bob, bob hands off to b, bob answer-holds, wait 20s, bob retrieves, alice hangs up]`
	for rule, plant := range map[audit.Rule]func(*planter){
		"":                     func(*planter) {},
		audit.UnauthorizedHold: func(p *planter) { p.patch("RegistrationNotification result", "9904 55555575", "9904 55555555") },
		audit.UnansweredFlash:  func(p *planter) { p.find("FlashRequest result").Captured = false },
		audit.UnknownCircuit:   func(p *planter) { p.patch("FlashRequest", "8602 01", "8602 63") },
		audit.MissingParameter: func(p *planter) { p.patch("FlashRequest", "8404 01002100", "9B04 01002100") },
		audit.SecondAnswer: func(p *planter) {
			again := *p.find("ANM")
			again.Time = again.Time.Add(20 * time.Second)
			p.Events = slices.Insert(p.Events, slices.IndexFunc(p.Events, func(e sim.Event) bool { return e.Name == "REL" }), again)
		},
		audit.CircuitLeak: func(p *planter) {
			p.find("FacilitiesRelease").Captured = false
			p.find("FacilitiesRelease result").Captured = false
		},
	} {
		p := &planter{t, play(t, flow)}
		plant(p)
		r := auditCapture(t, p.Result)
		if rule == "" {
			assert.Empty(t, r.findings(), r)
		} else if assert.Len(t, r.findings(), 1, "%s\n%v", rule, r) {
			assert.Contains(t, r.findings()[0], string(rule))
		}
	}
}

type planter struct {
	t *testing.T
	*scenario.Result
}

// find returns the first message with a name.
func (p *planter) find(name string) *sim.Event {
	i := slices.IndexFunc(p.Events, func(e sim.Event) bool { return e.Captured && e.Name == name })
	require.GreaterOrEqual(p.t, i, 0, name)
	return &p.Events[i]
}

func (p *planter) patch(name, from, to string) {
	m := &p.find(name).Message
	require.True(p.t, bytes.Contains(m.Data, wiretest.Hex(from)), name)
	m.Data = bytes.Replace(m.Data, wiretest.Hex(from), wiretest.Hex(to), 1)
}
