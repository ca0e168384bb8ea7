package scenario

import (
	"maps"
	"slices"
	"strings"
	"sync"

	"example.com/msc-ah/internal/report"
	"example.com/msc-ah/internal/sim"
	"example.com/msc-ah/internal/trace/capture"
)

// protocol is what scenarios know of the messages of one sim.Protocol.
type protocol struct {
	// names lists the names of its messages, as events have them.
	names func() []string
	// parameterNames lists what an expectation may ask of one of those messages, and
	// parameters finds them in it.
	parameterNames func(message string) []string
	parameters     func(*Result, *sim.Event) []parameter
	// summary gives the few words that a ladder shows beside the name.
	summary func(*Result, *sim.Event) string
	// packet decodes the message for the HTML report.
	packet func(*Result, *sim.Event) report.Packet
	// capture writes the message to a capture file.
	capture func(*capture.Writer, *Result, *sim.Event)
}

// protocols holds every protocol. Other accesses add theirs in init, with every field set.
var protocols = map[sim.Protocol]protocol{}

// parameter is a part of a message.
type parameter struct {
	name string
	// value may end in the number that a word stands for: "user busy (17)".
	value string
	// hex is the value's octets, where an expectation may give those.
	hex string
}

// is tells whether a parameter has a value, given as its words, its number or its octets.
func (p parameter) is(want string) bool {
	words, number, _ := strings.Cut(strings.TrimSuffix(p.value, ")"), " (")
	return want != "" && slices.ContainsFunc([]string{p.value, words, number, "0x" + p.hex}, func(s string) bool { return strings.EqualFold(s, want) })
}

// words is the value without its number.
func (p parameter) words() string {
	words, _, _ := strings.Cut(p.value, " (")
	return words
}

var messageNames = sync.OnceValue(func() (names []string) {
	for _, name := range slices.Sorted(maps.Keys(protocols)) {
		names = append(names, protocols[name].names()...)
	}
	return names
})

func parameterNames(message string) (names []string) {
	for _, name := range slices.Sorted(maps.Keys(protocols)) {
		if p := protocols[name]; slices.Contains(p.names(), message) {
			names = append(names, p.parameterNames(message)...)
		}
	}
	return names
}

func (r *Result) parameters(e *sim.Event) []parameter { return protocols[e.Protocol].parameters(r, e) }

func (r *Result) summary(e *sim.Event) string { return protocols[e.Protocol].summary(r, e) }
