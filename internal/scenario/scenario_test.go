package scenario

import (
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/internal/report"
	"example.com/msc-ah/internal/sim"
	"example.com/msc-ah/scenarios"
)

func play(t *testing.T, content string) *Result {
	t.Helper()
	all, err := Parse("f.yaml", content)
	require.NoError(t, err)
	r, err := Run(all[0])
	require.NoError(t, err)
	return r
}

func TestEveryFormIsReadAsItIsWritten(t *testing.T) {
	values := map[string]string{
		"X": "bob", "Y": "carol", "MSC": "b", "NODE": "a", "WORD": "word", "DIGITS": "*61#", "FEATURE": "CW", "N": "3",
		"DURATION": "1m30s", "MESSAGE": "b>a FlashRequest result",
	}
	for _, f := range forms {
		line := strings.NewReplacer("(", "", ")", "").Replace(f.expression(func(slot string) string { return values[slot] }))
		step, err := ParseStep(line)
		require.NoError(t, err, line)
		assert.Equal(t, f.pattern, step.form.pattern, "an earlier form hides it")
		assert.Equal(t, line, step.String())

		loud, err := ParseStep("  " + strings.ReplaceAll(strings.ToUpper(line), " ", " \t"))
		require.NoError(t, err, line)
		assert.True(t, strings.EqualFold(line, loud.String()), loud)
	}
}

func TestStepsFromGo(t *testing.T) {
	for want, step := range map[string]Step{
		"bob flashes":                    act(sim.Action{Party: "bob", Verb: sim.Flashes}),
		"bob flashes *61 carol":          act(sim.Action{Party: "bob", Verb: sim.Flashes, Digits: ansi41.MustNumber("*61"), Target: "carol"}),
		`"Bob Smith" hands off to b`:     act(sim.Action{Party: "Bob Smith", Verb: sim.HandsOff, Target: "b"}),
		"2125550101 calls 5550100":       act(sim.Action{Party: "2125550101", Verb: sim.Calls, Digits: ansi41.MustNumber("5550100")}),
		"wait 1.5s":                      Wait(1500 * time.Millisecond),
		"drop next >a REL":               Inject(sim.Fault{Fate: sim.Dropped, Name: "REL", To: "a"}),
		"delay next a> ANM by 2s":        Inject(sim.Fault{Fate: sim.Delayed, Name: "ANM", From: "a", Delay: 2 * time.Second}),
		"duplicate next MobileOnChannel": Inject(sim.Fault{Fate: sim.Duplicated, Name: "MobileOnChannel"}),
	} {
		assert.Equal(t, want, step.String())
		read, err := ParseStep(want)
		require.NoError(t, err)
		assert.Equal(t, step, read)
	}
	_, err := ParseAction("wait 1s")
	assert.ErrorContains(t, err, "not something that a party does")
}

// held brings bob, at b, to hold alice. The step after it is on line 7.
const held = `subscribers: {bob: {features: [AH, CNIP]}}
steps:
  - alice calls bob
  - bob hands off to b
  - bob answer-holds
  - wait 2s
  - `

func TestErrorsInSteps(t *testing.T) {
	for step, want := range map[string]string{
		"bob answr-holds":                      `unknown step "bob answr-holds"; did you mean "bob answer-holds"?`,
		"bob hands of to c":                    `did you mean "bob hands off to c"?`,
		"bob hands off to":                     `did you mean "bob hands off to MSC"?`,
		"bob hangs":                            `did you mean "bob hangs up"?`,
		"wiat 20s":                             `did you mean "wait 20s"?`,
		"drop FlashRequest":                    `did you mean "drop next FlashRequest"?`,
		"delay next ANM":                       `did you mean "delay next ANM by DURATION"?`,
		"wait: 20s":                            `a step has no colon; did you mean "wait 20s"?`,
		"wait 20":                              `want a duration with its unit`,
		"wait -1s":                             `is negative`,
		"wait 9999h":                           `the limit is 720h`,
		"bbo answers":                          `unknown party "bbo"; did you mean "bob"?`,
		"carol calls dave":                     `unknown party "dave"`,
		"carol calls carol":                    `unknown party "carol"`,
		"carol calls 555-CALL":                 `'C' is not a digit`,
		"home calls bob":                       `"home" is the name of a node`,
		"5550100 calls bob":                    `could be read as digits`,
		"alice answer-holds":                   `"alice" is an outside party; the step "X answer-holds" is for a subscriber`,
		"bob hands off to hlr":                 `unknown MSC "hlr"`,
		"hlr has 2 channels":                   `unknown MSC "hlr"`,
		"a has -1 channels":                    `want a number from 0`,
		"bob gains DMD":                        `unknown feature "DMD"; did you mean "DND"?`,
		"bob flashes #31":                      `YAML takes "#31" for a comment`,
		"bob flashes #31 alice":                `YAML takes "#31 alice" for a comment`,
		"bbo answers #1 of 3":                  `unknown party`,
		"bob answers\n    - bob hangs up\n\n":  `check the indentation`,
		"bob answrs\n\n\n  # why\n  - wait 1s": `unknown step`,
		"bob answrs  \n\n":                     `unknown step`,
		"drop next FlashReqest result":         `did you mean "FlashRequest result"?`,
		"drop next x>a ANM":                    `unknown node "x"`,
		"drop next b>a":                        `names no message`,
		"":                                     `want a step, found nothing`,
		"[bob answers]":                        `want a step or an expectation`,
		"expects: {bob: idle}":                 `unknown expectation "expects"; did you mean "expect"?`,
		"expect: {bob: answer-held}":           `unknown state "answer-held"; did you mean "answer-hold"?`,
		"expect: {carol: idle}":                `unknown party "carol"`,
		"expect: {bob: idle, Bob: idle}":       `given twice`,
		"expect:":                              cannotFail,
		"expect-sent: []":                      cannotFail,
		"expect-display: {bob: {}}":            cannotFail,
		"expect-cdrs: [{}]":                    `at least one field`,
		"expect-cdrs: [{tpe: call}]":           `did you mean "type"?`,
		"expect-cdrs: [{outcome: retrieve}]":   `did you mean "retrieved"?`,
		"expect-not-sent: [ANN]":               `unknown message "ANN"`,
		"expect-sent: [{REL: {Case: 16}}]":     `unknown parameter "Case"; did you mean "Cause"?`,
		"expect-tone: {alice: none}":           `is for a subscriber`,
	} {
		_, err := Parse("f.yaml", held+step)
		if assert.ErrorContains(t, err, want, step) {
			assert.True(t, strings.HasPrefix(err.Error(), "f.yaml:7: "), err)
		}
	}
}

func TestAStepThatRunsOnIsPlacedAtItsStart(t *testing.T) {
	_, err := Parse("f.yaml", "steps:\n- alice calls 911\n   - alice hangs up\n")
	assert.ErrorContains(t, err, `f.yaml:2: unknown step "alice calls 911 - alice hangs up"`)
}

func TestEveryExpectationCanFail(t *testing.T) {
	for step, want := range map[string]string{
		"expect: {BOB: Two-Way}":                                        "bob: wanted two-way, found answer-hold",
		"expect: {bob: talking}":                                        "bob: wanted talking, found answer-hold",
		"expect-hears: {alice: ringback}":                               "alice: wanted to hear ringback, found ah-announcement",
		"expect-tone: {bob: warning-tone}":                              "bob: wanted the tone warning-tone, found none",
		"expect-at: {bob: A}":                                           "bob: wanted to be at a, found b",
		"expect-display: {bob: {number: none}}":                         "bob: wanted number none, found 3035550101",
		"expect-display: {bob: {name: alice}}":                          "bob: wanted name alice, found none",
		"expect-sent: [a>b FlashRequest]":                               "wanted a>b FlashRequest, found no such message",
		"expect-sent: [ANM, b > a flashrequest]":                        "wanted b>a FlashRequest, found none after ANM",
		"expect-sent: [ANM, ANM]":                                       "wanted ANM, found none after ANM",
		"{expect-sent: [IAM], EXPECT-COUNT: {IAM: 2}}":                  "IAM: wanted 2, found 1",
		"expect-sent: [{FlashRequest: {cdma_featureindicator: 4}}]":     "wanted FlashRequest {CDMA_FeatureIndicator: 4}, found one with CDMA_FeatureIndicator: 3",
		"expect-sent: [{FlashRequest: {ConfidentialityModes: any}}]":    "found one with no ConfidentialityModes",
		"expect-sent: [{FlashRequest: {ElectronicSerialNumber: none}}]": "found one with ElectronicSerialNumber: 82000001",
		"expect-not-sent: [a>home ANM]":                                 "wanted no a>home ANM, found a>home ANM at 0s",
		"{expect-sent: [IAM], expect-not-sent: [ACM]}":                  "wanted no ACM",
		"expect-cdrs: [{type: ah-invocation, min: 212-555-0102}]":       "wanted the record {type: ah-invocation, min: 2125550102}, found {type: ah-invocation, min: 2125550101}",
		"expect-cdrs: [{feature_indicator: 0}]":                         "found {type: ah-invocation, feature_indicator: 37}",
		"expect-cdrs: [{calling: bob}]":                                 "found {type: ah-invocation, calling: 3035550101}",
		"expect-cdrs: [{calling: alice}, {calling: alice}]":             "found it only earlier in the order",
		"expect-cdr-count: {ah-usage: 1}":                               "ah-usage records: wanted 1, found 0",
		"expect-clauses: [3.3.5 step 1-19-y-1]":                         `wanted the clause "3.3.5 step 1-19-y-1", found others`,
		"expect-problems: [late reply]":                                 `wanted the problem "late reply", found none`,
		"bob moves to c":                                                "bob moves to c: bob is in a call",
	} {
		r := play(t, held+step+"\n  - bob retrieves")
		if assert.Len(t, r.Problems, 1, step) {
			assert.Equal(t, "f.yaml:7", r.Problems[0].Where)
			assert.Contains(t, r.Problems[0].Text, want)
			rows := r.Case(View{}).Ladder.Rows
			assert.True(t, rows[len(rows)-1].Failed, "the ladder ends at the failure")
		}
	}
	assert.Contains(t, play(t, held+"expect-sent: [ANM]\n  - expect-sent: [ANM]").Problems[0].Text, "nothing was sent")
	assert.Contains(t, play(t, held+"drop next FlashRequest\n  - bob flashes\n  - wait 1m\n  - expect-problems: none").Problems[0].Text, "operation timed out")
}

func TestCallsAreClearedAtTheEnd(t *testing.T) {
	r := play(t, held+"expect-cdr-count: {call: 0}")
	require.Empty(t, r.Problems)
	assert.Len(t, r.Records, 3)
}

func TestALeakFailsTheScenario(t *testing.T) {
	events := play(t, held+"bob retrieves").Events
	handoff := events[slices.IndexFunc(events, func(e sim.Event) bool { return e.Name == "FacilitiesDirective2" })].Message
	// A mobile that is nobody's arrives from an MSC that never releases it.
	nodes := sim.DefaultNodes()
	nodes[2].Remote = true
	arrive := &form{pattern: "a stranger arrives", do: func(n *sim.Network, _ Step) error { return n.Deliver(handoff) }}
	r, err := Run(&Scenario{Config: sim.Config{Nodes: nodes}, Steps: []Step{{form: arrive}}})
	require.NoError(t, err)
	require.Len(t, r.Problems, 1)
	assert.Contains(t, r.Problems[0].Text, "b holds 1 handoff circuit")
}

func TestLetterCaseChangesNothing(t *testing.T) {
	want, got := play(t, scenarios.Demo), play(t, strings.ToUpper(scenarios.Demo))
	assert.Empty(t, got.Problems)
	assert.Equal(t, want.Records, got.Records)
}

func FuzzScenario(f *testing.F) {
	f.Add(scenarios.Demo)
	f.Add(scenarios.Starter)
	f.Add("link-delay: 1s\n" + held + "delay next REL by 1h\n  - b shuts down")
	f.Fuzz(func(t *testing.T, content string) {
		all, err := Parse("f.yaml", content)
		if err == nil {
			var results Results
			if results, err = RunAll(all); err == nil {
				require.NoError(t, results.WriteText(io.Discard, report.Style{}, View{Clauses: true}, true))
				return
			}
		}
		assert.True(t, strings.HasPrefix(err.Error(), "f.yaml"), err)
	})
}

// act returns the step in which a party does something.
func act(a sim.Action) Step {
	for _, f := range forms {
		has := func(names ...string) bool {
			return slices.ContainsFunc(f.slots(), func(name string) bool { return slices.Contains(names, name) })
		}
		if f.verb == a.Verb && a.Verb != "" && has("Y", "MSC") == (a.Target != "") && has("DIGITS") == (a.Digits.Len() > 0) {
			return Step{Action: a, form: f}
		}
	}
	return Step{Action: a, label: a.Party + " " + string(a.Verb)}
}
