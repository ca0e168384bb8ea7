package view

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"example.com/msc-ah/internal/trace"
	"example.com/msc-ah/ss7/tcap"
)

// Tally counts messages by protocol. The zero value is ready to use.
type Tally struct {
	// Protocols are in the order of their first message.
	Protocols []ProtocolCount `json:"protocols"`
	// Repeats are in no protocol's count.
	Repeats int `json:"repeats"`
	Faults  int `json:"undecodable"`
}

// ProtocolCount is how many messages a protocol had.
type ProtocolCount struct {
	Protocol trace.Protocol `json:"protocol"`
	Messages int            `json:"messages"`
}

// Add counts a message.
func (t *Tally) Add(m *trace.Message) {
	if m.Fault != nil {
		t.Faults++
	}
	if m.RepeatOf != 0 {
		t.Repeats++
		return
	}
	for i := range t.Protocols {
		if t.Protocols[i].Protocol == m.Protocol {
			t.Protocols[i].Messages++
			return
		}
	}
	t.Protocols = append(t.Protocols, ProtocolCount{m.Protocol, 1})
}

// String returns the counts, as in "24 ansi41, 3 sctp; 1 repeated".
func (t *Tally) String() string {
	var parts []string
	for _, p := range t.Protocols {
		parts = append(parts, fmt.Sprintf("%d %s", p.Messages, p.Protocol))
	}
	s := cmp.Or(strings.Join(parts, ", "), "no messages")
	if t.Repeats > 0 {
		s += fmt.Sprintf("; %d repeated", t.Repeats)
	}
	if t.Faults > 0 {
		s += fmt.Sprintf("; %d would not decode", t.Faults)
	}
	return s
}

// Stats sums up messages by operation. The zero value is ready to use.
type Stats struct {
	tally      Tally
	operations map[tcap.Code]*operationStats
	isup       map[string]int
	unpaired   int
}

type operationStats struct {
	Operation string `json:"operation"`
	Invokes   int    `json:"invokes"`
	Results   int    `json:"results"`
	Errors    int    `json:"errors"`
	Rejects   int    `json:"rejects"`
	// Aborts also counts a Response that has no answer in it.
	Aborts     int            `json:"aborts"`
	Unanswered int            `json:"unanswered"`
	Causes     map[string]int `json:"causes,omitempty"`
	Latency    *percentiles   `json:"latency_ms,omitempty"`

	// latencies counts by three significant figures, which bounds its size.
	latencies map[time.Duration]int
}

type percentiles struct {
	P50 float64 `json:"p50"`
	P90 float64 `json:"p90"`
	P99 float64 `json:"p99"`
	Max float64 `json:"max"`
}

// Add counts a message.
func (s *Stats) Add(m *trace.Message) {
	if s.operations == nil {
		s.operations, s.isup = map[tcap.Code]*operationStats{}, map[string]int{}
	}
	switch s.tally.Add(m); {
	case m.RepeatOf != 0 || m.Returned:
	case m.ISUP != nil:
		s.isup[m.ISUP.Type.String()]++
	case m.Protocol == trace.ANSI41:
		for i := range m.Exchanges {
			s.addExchange(m, i)
		}
	}
}

func (s *Stats) addExchange(m *trace.Message, i int) {
	x, c := &m.Exchanges[i], &tcap.Component{}
	if i < len(m.TCAP.Components) {
		if c = &m.TCAP.Components[i]; m.Unpaired(i) {
			s.unpaired++
		}
	}
	switch {
	case c.Type.IsInvoke() && x.Known:
		o := s.operation(x.Operation)
		if o.Invokes++; m.TCAP.Type.HasOriginating() { // or else it cannot be answered
			o.Unanswered++
		}
	case x.InvokeFrame != 0 && c.Type != tcap.ReturnResultNotLast:
		s.operation(x.Operation).addAnswer(m, c, x.Latency)
	}
}

func (s *Stats) operation(code tcap.Code) *operationStats {
	code = tcap.PrivateOperation(code.Family(), code.Specifier())
	o := s.operations[code]
	if o == nil {
		o = &operationStats{Operation: string(trace.AppendOperation(nil, code)), Causes: map[string]int{}, latencies: map[time.Duration]int{}}
		s.operations[code] = o
	}
	return o
}

func (o *operationStats) addAnswer(m *trace.Message, c *tcap.Component, latency time.Duration) {
	o.Unanswered = max(0, o.Unanswered-1) // a filter may have left out the invoke
	switch c.Type {
	case tcap.ReturnResultLast:
		o.Results++
	case tcap.ReturnError:
		o.Errors++
		o.addCause(m.ErrorName(c.Code))
	case tcap.Reject:
		o.Rejects++
		o.addCause(c.Problem.String())
	default:
		if o.Aborts++; m.TCAP.Type == tcap.Abort {
			o.addCause(m.TCAP.Cause.String())
		}
		return
	}
	if !m.Time.IsZero() {
		unit := time.Microsecond
		for latency.Abs()/unit >= 1000 {
			unit *= 10
		}
		o.latencies[latency.Round(unit)]++
	}
}

func (o *operationStats) addCause(cause string) {
	const maxCauses = 64
	if o.Causes[cause] == 0 && len(o.Causes) >= maxCauses {
		cause = "other"
	}
	o.Causes[cause]++
}

// percentiles are by nearest rank.
func (o *operationStats) percentiles() *percentiles {
	values, total := slices.Sorted(maps.Keys(o.latencies)), 0
	for _, count := range o.latencies {
		total += count
	}
	if total == 0 {
		return nil
	}
	at := func(percent int) float64 {
		i := 0
		for rank := (total*percent + 99) / 100; rank > o.latencies[values[i]]; i++ {
			rank -= o.latencies[values[i]]
		}
		return float64(values[i]) / float64(time.Millisecond)
	}
	return &percentiles{at(50), at(90), at(99), at(100)}
}

// rows returns the operations, the most invoked first.
func (s *Stats) rows() []*operationStats {
	rows := slices.AppendSeq([]*operationStats{}, maps.Values(s.operations))
	slices.SortFunc(rows, func(a, b *operationStats) int {
		return cmp.Or(b.Invokes-a.Invokes, strings.Compare(a.Operation, b.Operation))
	})
	for _, o := range rows {
		o.Latency = o.percentiles()
	}
	return rows
}

// WriteJSON writes one object on one line.
func (s *Stats) WriteJSON(w io.Writer) error {
	return json.NewEncoder(w).Encode(struct {
		Operations []*operationStats `json:"operations"`
		Unpaired   int               `json:"unpaired"`
		ISUP       map[string]int    `json:"isup,omitempty"`
		Tally
	}{s.rows(), s.unpaired, s.isup, s.tally})
}

// WriteText writes a table of the operations, and then the other counts.
func (s *Stats) WriteText(w io.Writer) error {
	table, rows := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0), s.rows()
	if len(rows) > 0 {
		fmt.Fprintln(table, "operation\tinvokes\tresults\terrors\trejects\taborts\tunanswered\tp50 ms\tp90 ms\tp99 ms\tmax ms")
	}
	notes := ""
	for _, o := range rows {
		latency := "-\t-\t-\t-"
		if p := o.Latency; p != nil {
			latency = fmt.Sprintf("%g\t%g\t%g\t%g", p.P50, p.P90, p.P99, p.Max)
		}
		fmt.Fprintf(table, "%s\t%d\t%d\t%d\t%d\t%d\t%d\t%s\n", o.Operation, o.Invokes, o.Results, o.Errors, o.Rejects, o.Aborts, o.Unanswered, latency)
		notes += countsLine(o.Operation+" failures", o.Causes)
	}
	if s.unpaired > 0 {
		notes += fmt.Sprintf("Answers with no invoke to pair with: %d\n", s.unpaired)
	}
	if len(rows) > 0 {
		fmt.Fprintln(table)
	}
	fmt.Fprintf(table, "%s%sMessages: %v\n", notes, countsLine("ISUP", s.isup), &s.tally)
	return table.Flush()
}

func countsLine(heading string, counts map[string]int) string {
	if len(counts) == 0 {
		return ""
	}
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(counts)) {
		parts = append(parts, fmt.Sprintf("%d %s", counts[name], name))
	}
	return heading + ": " + strings.Join(parts, ", ") + "\n"
}
