// Package matrix makes the table of feature interactions, by running the engine for
// each feature set, situation and place.
package matrix

import (
	"fmt"
	"slices"
	"strings"

	"example.com/msc-ah/call"
	"example.com/msc-ah/features"
	"example.com/msc-ah/internal/scenario"
	"example.com/msc-ah/internal/sim"
)

// version is that of the JSON form.
const version = 1

// failed starts the outcome of a cell whose run went wrong, such as by a leak.
const failed = "failed: "

// Key names a cell.
type Key struct {
	Features  string `json:"features"`
	Situation string `json:"situation"`
	Place     string `json:"place"`
}

func (k Key) String() string { return k.Features + " | " + k.Situation + " | " + k.Place }

func (k Key) matches(words []string) bool {
	name := strings.ToLower(k.String())
	return !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(name, strings.ToLower(word)) })
}

// Verdict is what happened in a cell.
type Verdict struct {
	// Outcome gives the states of the other party and of the subscriber, and what the mobile showed.
	Outcome string `json:"outcome"`
	Clause  string `json:"clause"`
}

func (v Verdict) String() string { return v.Outcome + " (" + v.Clause + ")" }

// Cell is one combination that exists.
type Cell struct {
	Key
	Verdict
	script scenario.Scenario
}

// Table is the cells, in the order of their feature sets, situations and places.
type Table struct {
	Version int    `json:"version"`
	Cells   []Cell `json:"cells"`
	// Changes is set, though perhaps empty, once the table has been compared with a baseline.
	Changes []Change `json:"changes,omitzero"`

	match    []string
	baseline string
}

// Run makes the cells whose names hold each of some texts, in any letter case.
func Run(match ...string) (*Table, error) {
	t := &Table{Version: version, match: match}
	parsed := map[string]scenario.Step{}
	for i := range featureSets {
		if err := t.addSet(&featureSets[i], parsed); err != nil {
			return nil, fmt.Errorf("feature set %s: %w", featureSets[i].name, err)
		}
	}
	if len(t.Cells) == 0 {
		return nil, fmt.Errorf("no cell has %q in its features, situation or place", strings.Join(match, `" and "`))
	}
	return t, nil
}

func (t *Table) addSet(set *featureSet, parsed map[string]scenario.Step) error {
	config, err := set.config()
	if err != nil {
		return err
	}
	lacks := func(f features.Feature) bool { return !config.Subscribers[0].Features.Has(f) }
	for _, s := range situations() {
		for _, p := range places {
			cell := Cell{Key: Key{set.name, s.name(), p.name}}
			// A mobile that waits for a channel has none to hand off.
			if slices.ContainsFunc(s.needs, lacks) || s.state == call.PACAWaiting && p.handoffs != nil || !cell.matches(t.match) {
				continue
			}
			trial := &trial{Scenario: scenario.Scenario{Config: config}, parsed: parsed}
			if cell.Verdict, err = trial.play(set, &s, &p); err != nil {
				return err
			}
			cell.script = trial.Scenario
			t.Cells = append(t.Cells, cell)
		}
	}
	return nil
}

func (set *featureSet) config() (sim.Config, error) {
	const file = "subscribers: {bob: {%s}}\nparties: {alice: {}, carol: {%s}, dave: {}}\nsteps: [wait 1s]\n"
	all, err := scenario.Parse("matrix", fmt.Sprintf(file, set.profile, set.caller))
	if err != nil {
		return sim.Config{}, err
	}
	return all[0].Config, nil
}

// Passed tells whether every cell ran cleanly, and none differs from the baseline.
func (t *Table) Passed() bool {
	return len(t.Changes) == 0 && !slices.ContainsFunc(t.Cells, func(c Cell) bool { return strings.HasPrefix(c.Outcome, failed) })
}
