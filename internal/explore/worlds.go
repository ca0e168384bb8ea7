package explore

import (
	"fmt"
	"slices"
	"strings"

	"example.com/msc-ah/internal/scenario"
	"example.com/msc-ah/internal/sim"
	"example.com/msc-ah/internal/text"
)

// World is a network, the steps that lead to where the search starts, and what its
// parties may do from there. Time may pass in every world.
type World struct {
	Name, About string
	// setup is the part of a scenario file that comes before its steps.
	setup   string
	opening []string
	actions []string
}

const (
	outsiders = "parties: {alice: {}, carol: {}}\n"
	keys      = "bob answer-holds, bob retrieves, bob flashes, bob hangs up"
	callers   = "alice hangs up, carol calls bob, carol hangs up"
)

func list(parts ...string) []string { return strings.Split(strings.Join(parts, ", "), ", ") }

func handoffs(targets ...string) string {
	return "bob hands off to " + strings.Join(targets, ", bob hands off to ")
}

// Worlds returns the worlds in the order in which they are searched.
func Worlds() []World {
	return []World{{
		Name: "delivery", About: "from idle; AH, CW, CFB and CFNA",
		setup:   "subscribers:\n  bob: {features: [AH, CW], forward: {CFB: voicemail, CFNA: voicemail}}\n" + outsiders,
		actions: list("alice calls bob", keys, callers, "voicemail answers, bob wanders to b", handoffs("a", "b")),
	}, {
		Name: "waiting", About: "a call waits, after a handoff",
		setup:   "subscribers:\n  bob: {features: [AH, CW]}\nparties: {alice: {}, carol: {}, dave: {}}\n",
		opening: list("alice calls bob, bob answers, bob hands off to b, carol calls bob"),
		actions: list(keys, "alice hangs up, carol hangs up, dave calls bob", handoffs("a", "b")),
	}, {
		Name: "tandem", About: "held behind a tandem",
		setup:   "subscribers:\n  bob: {features: [AH]}\n" + outsiders,
		opening: list("alice calls bob, bob hands off to b, bob hands off to c, bob answer-holds"),
		actions: list("bob retrieves, bob hangs up, alice hangs up, bob misses the next handoff", handoffs("a", "b", "c")),
	}, {
		Name: "options", About: "the other value of each option",
		setup: "options: {ah-end: release, ah-during-cw: release-first, ah-signal: digits, ah-guard: 30s, ah-notify: true,\n" +
			"  path-minimization: true, recall-tone: true, warning-tone: true}\nsubscribers:\n  bob: {features: [AH, CW]}\n" + outsiders,
		opening: list("alice calls bob, bob hands off to b"),
		actions: list(keys, callers, handoffs("a", "b", "c")),
	}, {
		Name: "authentication", About: "each flash is authenticated",
		setup:   "options: {authenticate-flash: true}\nsubscribers:\n  bob: {features: [AH, CW], encrypt: true}\n" + outsiders,
		opening: list("alice calls bob, bob answers, carol calls bob"),
		actions: list("bob answer-holds, bob retrieves, bob hangs up, alice hangs up, carol hangs up, bob fails authentication", handoffs("a", "b")),
	}, {
		Name: "withdrawal", About: "AH is withdrawn and given back",
		setup:   "subscribers:\n  bob: {features: [AH, CW]}\n" + outsiders,
		opening: list("alice calls bob"),
		actions: list("bob answer-holds, bob flashes, bob hangs up, bob loses AH, bob gains AH, alice hangs up, carol calls bob", handoffs("b")),
	}, {
		Name: "2g", About: "a 2G MSC as anchor, tandem or target",
		setup:   "subscribers:\n  bob: {features: [AH]}\n" + outsiders,
		actions: list("alice calls bob, bob moves to legacy, bob answer-holds, bob flashes *45, bob flashes, bob hangs up", handoffs("legacy", "b")),
	}, {
		Name: "three-way", About: "3WC, CT and CC meet a waiting call",
		setup:   "subscribers:\n  bob: {features: [AH, CW, 3WC, CT, CC]}\nparties: {alice: {}, carol: {}, dave: {}}\n",
		opening: list("alice calls bob, bob answers"),
		actions: list("bob answer-holds, bob flashes, bob hangs up, bob flashes dave, bob flashes *61 dave, dave answers, alice hangs up, carol calls bob"),
	}, {
		Name: "no-flash", About: "flash privileges are off",
		setup:   "subscribers:\n  bob: {features: [AH, CW], one-time: {flash-privileges: false}}\n" + outsiders,
		opening: list("alice calls bob"),
		actions: list("bob answer-holds, bob flashes, bob hangs up, alice hangs up, carol calls bob", handoffs("b")),
	}, {
		Name: "two-mobiles", About: "each subscriber can hold the other",
		setup:   "subscribers:\n  bob: {features: [AH, CW]}\n  sue: {features: [AH, CW, 3WC], at: b}\n" + outsiders,
		opening: list("sue calls bob"),
		actions: list("bob answer-holds, bob flashes, bob hangs up, sue answer-holds, sue flashes, sue hangs up, sue flashes bob, alice calls sue",
			handoffs("b")),
	}}
}

// Choose returns the worlds with the given names, or all of them for none.
func Choose(names []string) ([]World, error) {
	all := Worlds()
	var known []string
	for _, w := range all {
		known = append(known, w.Name)
	}
	for _, name := range names {
		if !slices.Contains(known, name) {
			return nil, text.Unknown("world", name, known)
		}
	}
	return slices.DeleteFunc(all, func(w World) bool { return len(names) > 0 && !slices.Contains(names, w.Name) }), nil
}

// stage is a World that has been read.
type stage struct {
	World
	config           sim.Config
	nodes            []string // those that have an engine
	opening, actions path
}

// read parses a world as `run` would, so that its counterexamples mean the same there.
func (w World) read() (*stage, error) {
	all, err := scenario.Parse(w.Name, w.setup+stepList(slices.Concat(w.opening, w.actions)))
	if err != nil {
		return nil, err
	}
	s := &stage{World: w, config: all[0].Config}
	var steps path
	for i := range all[0].Steps {
		steps = append(steps, &all[0].Steps[i])
	}
	s.opening, s.actions = steps[:len(w.opening)], steps[len(w.opening):]
	network, err := sim.New(s.config)
	if err != nil {
		return nil, err
	}
	for _, node := range network.Nodes() {
		if network.Engine(node.Name) != nil {
			s.nodes = append(s.nodes, node.Name)
		}
	}
	return s, nil
}

func stepList(steps []string) string {
	return fmt.Sprintf("steps:\n  - %s\n", strings.Join(steps, "\n  - "))
}
