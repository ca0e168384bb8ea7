package scenario

import (
	"fmt"
	"slices"
	"strings"

	"example.com/msc-ah/internal/config"
	"example.com/msc-ah/internal/report"
	"example.com/msc-ah/internal/sim"
)

// present stands for a parameter with any value.
const present = "any"

// message is a pattern for messages. An empty end matches any.
type message struct {
	config.Place
	from, to, name string
	with           []config.Entry[string]
	// values holds what each of with means, once it is bound.
	values []number
}

var arrows = strings.NewReplacer("->", ">", "→", ">", "=>", ">")

// parseMessage reads "b>a FlashRequest result", in which either end or both may be left out.
func parseMessage(words string) (m message, err error) {
	words = strings.Join(strings.Fields(arrows.Replace(words)), " ")
	if from, rest, hasEnds := strings.Cut(words, ">"); hasEnds {
		if m.from = strings.TrimSpace(from); m.from != from { // spaces around the arrow
			rest = strings.TrimSpace(rest)
		}
		if m.to, words, _ = strings.Cut(rest, " "); words == "" {
			return m, fmt.Errorf("%q names no message; write it as in \"b>a FlashRequest\"", from+">"+rest)
		}
	}
	m.name, err = config.Find("message", strings.TrimSuffix(words, " invoke"), messageNames())
	return m, err
}

func (m message) String() string {
	s := m.name
	if m.from != "" || m.to != "" {
		s = m.from + ">" + m.to + " " + s
	}
	return s
}

// bindEnds spells the ends as they were declared. On other accesses an end may be a party.
func (m *message) bindEnds(setup *config.Setup) (err error) {
	for _, end := range []*string{&m.from, &m.to} {
		if p, ok := setup.Lookup(*end); ok && p.Kind != config.Subscriber && p.Kind != config.Outside {
			*end = p.Text
		} else if *end != "" {
			if *end, err = setup.Node(*end, ""); err != nil {
				return err
			}
		}
	}
	return nil
}

func (m *message) bind(setup *config.Setup) error {
	if err := m.bindEnds(setup); err != nil {
		return m.Wrap(err)
	}
	m.values = make([]number, len(m.with))
	for i := range m.with {
		p := &m.with[i]
		name, err := config.Find("parameter", p.Key.Text, parameterNames(m.name))
		if err != nil {
			return p.Key.Wrap(err)
		}
		p.Key.Text = name
		if m.values[i], err = bindNumber(setup, p.Value); err != nil {
			m.values[i] = func(*run) string { return p.Value }
		}
	}
	return nil
}

func (m *message) isNamed(e *sim.Event) bool {
	return e.Kind == sim.MessageEvent && strings.EqualFold(e.Name, m.name) &&
		(m.from == "" || m.from == e.From) && (m.to == "" || m.to == e.To)
}

func (m *message) matches(r *run, e *sim.Event) bool {
	return m.isNamed(e) && m.wrongParameter(r, e) == ""
}

// wrongParameter tells of the first parameter that is not as wanted, or returns "".
func (m *message) wrongParameter(r *run, e *sim.Event) string {
	if len(m.with) == 0 {
		return ""
	}
	all := r.parameters(e)
	for i, want := range m.with {
		found := slices.DeleteFunc(slices.Clone(all), func(p parameter) bool { return p.name != want.Key.Text })
		ok := slices.ContainsFunc(found, func(p parameter) bool { return p.is(want.Value) || p.is(m.values[i](r)) })
		switch strings.ToLower(want.Value) {
		case none:
			ok = ok || len(found) == 0
		case present:
			ok = len(found) > 0
		}
		switch {
		case ok:
		case len(found) == 0:
			return "no " + want.Key.Text
		default:
			return want.Key.Text + ": " + found[0].value
		}
	}
	return ""
}

// describe writes the pattern with its parameters.
func (m *message) describe() string {
	parts := make([]string, len(m.with))
	for i, p := range m.with {
		parts[i] = p.Key.Text + ": " + p.Value
	}
	if len(parts) == 0 {
		return m.String()
	}
	return fmt.Sprintf("%s {%s}", m, strings.Join(parts, ", "))
}

// messageType reads "b>a FlashRequest", or that as the key of some parameters.
func messageType() config.Type[message] {
	bare := config.Convert(config.WithPlace(config.Parsed("a message", parseMessage)), func(p config.Placed[message]) (message, error) {
		p.Value.Place = p.Place
		return p.Value, nil
	})
	parameters := config.Filled(config.Map("parameters", config.Text("a value, any or none")), "give a parameter, or leave out the colon")
	detailed := config.Convert(config.Map("a message", parameters), func(entries []config.Entry[[]config.Entry[string]]) (message, error) {
		if len(entries) != 1 {
			return message{}, fmt.Errorf("want one message with its parameters, found %d", len(entries))
		}
		m, err := parseMessage(entries[0].Key.Text)
		m.Place, m.with = entries[0].Key.Place, entries[0].Value
		return m, err
	})
	detailed.Says = "one with its parameters"
	return config.Either(bare, detailed)
}

func expectMessages(key, doc string, compare func(*run, []message) []report.Problem) expectation {
	return expect(key, doc, config.List(messageType()), func(setup *config.Setup, wanted []message) (check, error) {
		for i := range wanted {
			if err := wanted[i].bind(setup); err != nil {
				return nil, err
			}
		}
		return func(r *run) []report.Problem { return compare(r, wanted) }, nil
	})
}

func (m *message) index(r *run, events []sim.Event) int {
	return slices.IndexFunc(events, func(e sim.Event) bool { return m.matches(r, &e) })
}

func expectSent() expectation {
	return expectMessages("expect-sent", "These messages, in this order, among those sent since the last `expect-sent`.",
		func(r *run, wanted []message) []report.Problem {
			window := r.Events[r.sentFrom:]
			r.sentFrom = len(r.Events)
			rest := window
			for i, m := range wanted {
				at := m.index(r, rest)
				if at < 0 {
					return m.notSent(r, window, rest, wanted[:i])
				}
				rest = rest[at+1:]
			}
			return nil
		})
}

func (m *message) notSent(r *run, window, rest []sim.Event, before []message) []report.Problem {
	var lines []string
	for _, e := range window {
		if e.Kind == sim.MessageEvent {
			lines = append(lines, strings.TrimSpace(fmt.Sprintf("%s>%s %s  %s", e.From, e.To, e.Name, r.summary(&e))))
		}
	}
	found := "no such message"
	if i := slices.IndexFunc(rest, func(e sim.Event) bool { return m.isNamed(&e) }); i >= 0 {
		found = "one with " + m.wrongParameter(r, &rest[i])
	} else if m.index(r, window) >= 0 {
		found = "none after " + before[len(before)-1].String()
	} else if len(lines) == 0 {
		found = "that nothing was sent"
	}
	return problem(m.Place, listing("sent", lines), "wanted %s, found %s", m.describe(), found)
}

func expectNotSent() expectation {
	return expectMessages("expect-not-sent", "None of these messages since the last `expect-sent` before the latest step that acts.",
		func(r *run, unwanted []message) (problems []report.Problem) {
			window := r.Events[r.unsentFrom:]
			for _, m := range unwanted {
				if i := m.index(r, window); i >= 0 {
					e := window[i]
					problems = append(problems, problem(m.Place, "", "wanted no %s, found %s>%s %s at %s", m.describe(), e.From, e.To, e.Name, e.Time.Sub(r.Start))...)
				}
			}
			return problems
		})
}

func expectCount() expectation {
	return expect("expect-count", "How many of each message have been sent so far.", config.Map("messages", config.Int(0, maxCount)),
		func(setup *config.Setup, entries []config.Entry[int]) (check, error) {
			var checks []check
			for _, want := range entries {
				m, err := parseMessage(want.Key.Text)
				if err == nil {
					err = m.bindEnds(setup)
				}
				if err != nil {
					return nil, want.Key.Wrap(err)
				}
				checks = append(checks, func(r *run) []report.Problem {
					if count := m.count(r.Events); count != want.Value {
						return problem(want.Key.Place, "", "%s: wanted %d, found %d", m, want.Value, count)
					}
					return nil
				})
			}
			return every(checks), nil
		})
}

func (m *message) count(events []sim.Event) (count int) {
	for i := range events {
		if m.isNamed(&events[i]) {
			count++
		}
	}
	return count
}
