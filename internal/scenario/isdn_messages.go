package scenario

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"example.com/msc-ah/internal/isdn/lapd"
	"example.com/msc-ah/internal/isdn/q931"
	"example.com/msc-ah/internal/report"
	"example.com/msc-ah/internal/sim"
	"example.com/msc-ah/internal/trace"
	"example.com/msc-ah/internal/trace/capture"
	"example.com/msc-ah/internal/trace/view"
)

func init() {
	protocols[sim.Q931] = protocol{
		names:          q931Names,
		parameterNames: func(string) []string { return slices.Sorted(maps.Values(q931ParameterNames)) },
		parameters:     q931Parameters,
		summary:        func(_ *Result, e *sim.Event) string { return e.Detail },
		packet:         func(_ *Result, e *sim.Event) report.Packet { return view.Packet(trace.DecodeQ931(e.Payload)) },
		capture:        captureQ931,
	}
}

func q931Names() (names []string) {
	for t := range q931.Type(0x80) {
		if t.Implemented() {
			names = append(names, t.String())
		}
	}
	return names
}

var q931ParameterNames = map[q931.ElementID]string{
	q931.BearerID: "Bearer", q931.CauseID: "Cause", q931.CallStateID: "State", q931.ChannelID: "Channel",
	q931.ProgressID: "Progress", q931.NotificationID: "Notification", q931.SignalID: "Signal",
	q931.FeatureIndicationID: "Indication", q931.CallingID: "Calling", q931.CalledID: "Called",
}

func captureQ931(w *capture.Writer, r *Result, e *sim.Event) {
	party := r.Final[slices.IndexFunc(r.Final, func(p sim.Status) bool { return p.Name == e.From || p.Name == e.To })]
	exchange := r.nodes[slices.IndexFunc(r.nodes, func(n sim.NodeConfig) bool { return n.Name == party.At })]
	w.Q931(e.Time, exchange.PointCode, party.Number, lapd.Side(e.From == party.At), e.Payload)
}

func q931Parameters(_ *Result, e *sim.Event) (found []parameter) {
	m, _ := q931.Parse(e.Payload)
	for _, element := range m.Elements {
		value, err := element.Describe()
		name := q931ParameterNames[element.ID]
		if err != nil || name == "" || element.Codeset != 0 {
			continue
		}
		switch element.ID {
		case q931.CauseID:
			cause, _ := m.Cause()
			value = fmt.Sprintf("%s (%d)", cause.Value.Words(), cause.Value)
		case q931.FeatureIndicationID:
			value = value[strings.LastIndexByte(value, ' ')+1:] // its status
		}
		found = append(found, parameter{name, value, fmt.Sprintf("%X", element.Data)})
	}
	return found
}
