package scenario

import (
	"fmt"
	"slices"
	"strings"

	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/config"
	"example.com/msc-ah/internal/report"
	"example.com/msc-ah/internal/sim"
	"example.com/msc-ah/internal/text"
)

// check returns what is not as expected.
type check func(*run) []report.Problem

// binder checks the names of an expectation, and returns its check.
type binder func(*config.Setup) (check, error)

// expectation is a key that may stand among the steps.
type expectation struct {
	key, doc string
	config.Type[binder]
}

// expectations lists them. Other accesses append theirs in init.
var expectations = []func() expectation{
	expectStates, expectSent, expectNotSent, expectCount, expectRecords, expectRecordCount,
	expectHears, expectTone, expectDisplay, expectAt, expectClauses, expectProblems,
}

// states lists the states of every kind of party. Other accesses append theirs in init.
var states = slices.Concat(call.SubscriberStates(), call.OutsideStates())

// none stands for something that must be absent.
const none = "none"

const cannotFail = "the expectation is empty, so it cannot fail"

// expect describes an expectation whose value is a W.
func expect[W any](key, doc string, t config.Type[W], bind func(*config.Setup, W) (check, error)) expectation {
	return expectation{key, doc, config.Convert(config.Filled(t, cannotFail), func(want W) (binder, error) {
		return func(setup *config.Setup) (check, error) { return bind(setup, want) }, nil
	})}
}

// comparison returns what is wrong with one party, or "".
type comparison func(r *run, party string) string

// expectOfParties describes an expectation that gives a W for each of some parties.
func expectOfParties[W any](key, doc string, t config.Type[W], bind func(*config.Setup, config.Party, W) (comparison, error)) expectation {
	return expect(key, doc, config.Map("names", t), func(setup *config.Setup, entries []config.Entry[W]) (check, error) {
		var checks []check
		for _, e := range entries {
			party, err := setup.Party(e.Key.Text)
			if err != nil {
				return nil, e.Key.Wrap(err)
			}
			compare, err := bind(setup, party, e.Value)
			if err != nil {
				return nil, e.Key.Wrap(err)
			}
			checks = append(checks, func(r *run) []report.Problem {
				if wrong := compare(r, party.Text); wrong != "" {
					return problem(e.Key.Place, "", "%s: %s", party.Text, wrong)
				}
				return nil
			})
		}
		return every(checks), nil
	})
}

func every(checks []check) check {
	return func(r *run) (problems []report.Problem) {
		for _, c := range checks {
			problems = append(problems, c(r)...)
		}
		return problems
	}
}

func problem(at config.Place, detail, format string, args ...any) []report.Problem {
	return []report.Problem{{Where: at.String(), Text: fmt.Sprintf(format, args...), Detail: detail}}
}

// differs says how two values differ, or returns "". What is empty is shown as none.
func differs[S ~string](what string, want, found S) string {
	if found == "" {
		found = none
	}
	if strings.EqualFold(string(want), string(found)) {
		return ""
	}
	return fmt.Sprintf("wanted %s%s, found %s", what, want, found)
}

// ofStatus compares one word of a party's status.
func ofStatus[S ~string](what string, want S, get func(sim.Status) S) comparison {
	return func(r *run, party string) string { return differs(what, want, get(r.status(party))) }
}

// expectationType reads an item of the steps that has keys.
func expectationType() config.Type[[]unbound] {
	shape := config.Shape{Says: "an expectation", Kind: config.Mapping, Filled: true}
	byKey := map[string]expectation{}
	var keys []string
	for _, describe := range expectations {
		e := describe()
		byKey[e.key], keys = e, append(keys, e.key)
		shape.Keys = append(shape.Keys, config.KeyShape{Name: e.key, Doc: e.doc, Shape: e.Shape})
	}
	return config.Type[[]unbound]{Shape: shape, Read: func(n *config.Node) (steps []unbound, err error) {
		if len(n.Entries) == 0 {
			return nil, n.Errorf("want a step or an expectation, as in \"alice calls bob\" or \"expect: {bob: alerting}\"")
		}
		for _, e := range n.Entries {
			key, err := config.Find("expectation", e.Key.Text, keys)
			if err != nil {
				return nil, e.Key.Wrap(strayColon(e, err))
			}
			bind, err := byKey[key].Read(e.Value)
			if err != nil {
				return nil, err
			}
			steps = append(steps, func(setup *config.Setup) (Step, error) {
				c, err := bind(setup)
				return Step{Place: e.Key.Place, check: c, label: key}, e.Key.Wrap(err)
			})
		}
		return steps, nil
	}}
}

// strayColon improves the error for a step such as "wait: 20s".
func strayColon(e config.Entry[*config.Node], err error) error {
	if step, notStep := ParseStep(e.Key.Text + " " + e.Value.Text); notStep == nil {
		return fmt.Errorf("a step has no colon; did you mean %q?", step)
	}
	return err
}

func expectStates() expectation {
	var unique []call.State
	for _, state := range states {
		if !slices.Contains(unique, state) {
			unique = append(unique, state)
		}
	}
	return expectOfParties("expect", "The state of each party.", config.OneOf("state", unique...),
		func(_ *config.Setup, _ config.Party, want call.State) (comparison, error) {
			return ofStatus("", want, func(s sim.Status) call.State { return s.State }), nil
		})
}

func expectHears() expectation {
	return expectOfParties("expect-hears", "What each party's voice path carries.", config.OneOf("sound", call.Sounds()...),
		func(_ *config.Setup, _ config.Party, want call.Sound) (comparison, error) {
			return ofStatus("to hear ", want, func(s sim.Status) call.Sound { return s.Hears }), nil
		})
}

func expectTone() expectation {
	return expectOfParties("expect-tone", "The last tone played to each mobile in its present call, or `none`.",
		config.OneOf("sound", append(call.Sounds(), none)...),
		func(_ *config.Setup, p config.Party, want call.Sound) (comparison, error) {
			if want == call.Silence {
				want = none
			}
			return ofStatus("the tone ", want, func(s sim.Status) call.Sound {
				if s.Tone == call.Silence {
					return none
				}
				return s.Tone
			}), needMobile(p)
		})
}

func needMobile(p config.Party) error {
	if p.Kind != config.Subscriber {
		return fmt.Errorf("%q is %s; this expectation is for a subscriber", p.Text, p.Kind)
	}
	return nil
}

func expectAt() expectation {
	return expectOfParties("expect-at", "The node that serves each party.", config.Text("a node"),
		func(setup *config.Setup, _ config.Party, node string) (comparison, error) {
			want, err := setup.Node(node, "")
			return ofStatus("to be at ", want, func(s sim.Status) string { return s.At }), err
		})
}

func expectClauses() expectation {
	return expect("expect-clauses", "These steps of the standard, such as `3.2.2 step 3-a`, among those carried out since the last `expect-clauses`.",
		config.List(config.Later("a clause")), func(_ *config.Setup, wanted []config.Word) (check, error) {
			return func(r *run) []report.Problem {
				events := r.Events[r.clausesFrom:]
				r.clausesFrom = len(r.Events)
				return missing(events, sim.ClauseEvent, wanted)
			}, nil
		})
}

func expectProblems() expectation {
	return expect("expect-problems", "These kinds of problem, among those that the nodes have logged so far; or `none`.",
		config.List(config.Later("a kind of problem")), func(_ *config.Setup, wanted []config.Word) (check, error) {
			return func(r *run) []report.Problem {
				if len(wanted) > 1 || !strings.EqualFold(wanted[0].Text, none) {
					return missing(r.Events, sim.ProblemEvent, wanted)
				}
				if found := namesOf(r.Events, sim.ProblemEvent); len(found) > 0 {
					return problem(wanted[0].Place, "", "wanted no problem, found: %s", strings.Join(found, "; "))
				}
				return nil
			}, nil
		})
}

// missing reports the wanted names that no event of a kind has.
func missing(events []sim.Event, kind sim.EventKind, wanted []config.Word) (problems []report.Problem) {
	found := namesOf(events, kind)
	for _, want := range wanted {
		if _, err := config.Find(string(kind), want.Text, found); err == nil {
			continue
		}
		nearest := "none"
		if len(found) > 0 {
			nearest = fmt.Sprintf("others, the nearest being %q", text.Nearest(want.Text, found))
		}
		problems = append(problems, problem(want.Place, listing("found", found), "wanted the %s %q, found %s", kind, want.Text, nearest)...)
	}
	return problems
}

func namesOf(events []sim.Event, kind sim.EventKind) (names []string) {
	for _, e := range events {
		if e.Kind == kind && !slices.Contains(names, e.Name) {
			names = append(names, e.Name)
		}
	}
	return names
}

// listing gives a title and the last of some lines.
func listing(title string, lines []string) string {
	const most = 40
	if len(lines) == 0 {
		return ""
	}
	if len(lines) > most {
		title, lines = fmt.Sprintf("%s (the last %d of %d)", title, most, len(lines)), lines[len(lines)-most:]
	}
	return title + ":\n  " + strings.Join(lines, "\n  ")
}
