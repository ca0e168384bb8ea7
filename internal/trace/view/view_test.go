package view

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/internal/trace"
	tt "example.com/msc-ah/internal/trace/internal/tracetest"
	"example.com/msc-ah/ss7"
)

var el = tt.Element

const bob, carol = "8805 1252551010", "8805 1252551020"

// event is a package between 1-1-2, which asks, and 1-1-1.
type event struct {
	ms   int
	tcap string
}

func ask(ms, id int, op string, parameters ...string) event {
	return event{ms, el("e2", fmt.Sprintf("c704%08x", id), el("e8", el("e9", "cf0101 d10209"+op, el("f2", parameters...))))}
}

func reply(ms, id int, component string) event {
	return event{ms, el("e4", fmt.Sprintf("c704%08x", id), el("e8", component))}
}

func result(ms, id int, parameters ...string) event {
	return reply(ms, id, el("ea", "cf0101", el("f2", parameters...)))
}

func play(emit func(*trace.Message), events ...event) {
	d := trace.NewDecoder(trace.Options{}, emit)
	for _, e := range events {
		m := ss7.Message{OPC: 0x010102, DPC: 0x010101, Service: ss7.SCCP, Data: tt.UDT("c106", "c108", tt.Octets(e.tcap))}
		if !strings.HasPrefix(e.tcap, "e2") {
			m.OPC, m.DPC, m.Data = m.DPC, m.OPC, tt.UDT("c108", "c106", tt.Octets(e.tcap))
		}
		d.Transfer(tt.Start.Add(time.Duration(e.ms)*time.Millisecond), m)
	}
}

func printed(t *testing.T, format Format, events ...event) []string {
	var out strings.Builder
	p := NewPrinter(&out, format)
	play(func(m *trace.Message) { require.NoError(t, p.Print(m)) }, events...)
	require.NoError(t, p.Flush())
	return strings.Split(strings.TrimSuffix(out.String(), "\n"), "\n")
}

var mixed = []event{
	ask(0, 1, "1a", bob, "9f8244 01 03", "9f8f00 01 ab", "bf8f01 03 890100", "9f8173 05 00 225c1bff"),
	reply(1500, 1, "eb08 cf0101 d40181 f200"),
	reply(1500, 2, "ea05 cf0101 f200 ec08 cf00 d5020202 f200"),
}

func TestJSON(t *testing.T) {
	const there = `"protocol":"ansi41","opc":"1-1-2","dpc":"1-1-1","calling_ssn":8,"called_ssn":6,"package":"QueryWithPermission",`
	const back = `"time":"2026-01-01T09:30:01.500000Z","protocol":"ansi41","opc":"1-1-1","dpc":"1-1-2","calling_ssn":6,"called_ssn":8,"package":"Response",`
	want := []string{
		`{"frame":1,"time":"2026-01-01T09:30:00.000000Z",` + there + `"transaction_id":"00000001","transaction":1,"component":"invoke","invoke_id":1,
		"answer_hold":"invoke","operation":"FlashRequest","op_code":26,"parameters":[
			{"tag":8,"name":"MobileIdentificationNumber","value":"2125550101"},
			{"tag":324,"name":"CDMA_FeatureIndicator","value":"3"},
			{"tag":1920,"name":"Unknown","hex":"ab"},
			{"tag":1921,"name":"Unknown","hex":"890100","parameters":[{"tag":9,"name":"ElectronicSerialNumber","hex":"00","problem":"has length 1, want 4"}]},
			{"tag":243,"name":"CallingPartyName","value":"\"\\x5C\\x1B\\xFF"}]}`,
		`{"frame":2,` + back + `"transaction_id":"00000001","transaction":1,"component":"error","correlation_id":1,"error":"UnrecognizedMIN","error_code":129,
		"operation":"FlashRequest","op_code":26,"invoke_frame":1,"latency_ms":1500,"parameters":[]}`,
		`{"frame":3,` + back + `"transaction_id":"00000002","transaction":2,"component":"result","correlation_id":1,"unpaired":true,"parameters":[]}`,
		`{"frame":3,` + back + `"transaction_id":"00000002","transaction":2,"component":"reject","problem":"invoke: unrecognized operation","unpaired":true,"parameters":[]}`,
	}
	got := printed(t, JSON, mixed...)
	require.Len(t, got, len(want))
	for i := range want {
		assert.JSONEq(t, want[i], got[i])
	}
}

func TestLines(t *testing.T) {
	assert.Equal(t, []string{
		"    1  2026-01-01 09:30:00.000000  1-1-2 > 1-1-1  ansi41  FlashRequest AH=invoke MIN=2125550101  tid=00000001",
		"    2  2026-01-01 09:30:01.500000  1-1-1 > 1-1-2  ansi41  FlashRequest error (UnrecognizedMIN)  tid=00000001 answers #1 in 1500.000 ms",
		"    3  2026-01-01 09:30:01.500000  1-1-1 > 1-1-2  ansi41  result + reject (invoke: unrecognized operation)  tid=00000002 [invoke not captured]",
	}, printed(t, Lines, mixed...))
}

func TestAnotherProtocolsTextStaysText(t *testing.T) {
	const hostile = "\x1b[2J\"\n\xff\u202e"
	for _, format := range []Format{Trees, JSON} {
		var out bytes.Buffer
		p := NewPrinter(&out, format)
		p.File = hostile
		require.NoError(t, p.Print(&trace.Message{Protocol: "sip", Summary: hostile, Fields: []trace.Node{{Name: hostile, Value: hostile}}}))
		require.NoError(t, p.Flush())
		assert.NotContains(t, out.String(), "\x1b")
		assert.Equal(t, format == JSON, json.Valid(out.Bytes()))
	}
}

func filtered(c Criteria, events ...event) (frames []int) {
	f := NewFilter(c, func(m *trace.Message) { frames = append(frames, m.Frame) })
	play(f.Add, events...)
	f.Close()
	return frames
}

func TestFilters(t *testing.T) {
	events := []event{
		ask(0, 1, "0f"), // its MIN comes in frame 7
		ask(1000, 2, "0f"),
		ask(2000, 3, "10", bob), ask(3000, 4, "10", carol), result(4000, 3), result(5000, 4),
		result(6000, 1, bob), ask(7000, 5, "0f"), result(8000, 2, carol), ask(9000, 6, "1a", bob),
	}
	moment := func(s string) Moment {
		m, err := ParseMoment(s)
		require.NoError(t, err)
		return m
	}
	numbers, routing := []ansi41.MIN{2125550101}, []ansi41.Operation{ansi41.OpRoutingRequest}
	assert.Equal(t, []int{1, 3, 5, 7, 10}, filtered(Criteria{MINs: numbers}, events...))
	assert.Equal(t, []int{3, 4, 5, 6}, filtered(Criteria{Operations: routing}, events...))
	assert.Equal(t, []int{5, 7}, filtered(Criteria{MINs: numbers, Since: moment("3s"), Until: moment("09:30:06")}, events...))
	assert.Equal(t, []int{9, 10}, filtered(Criteria{Since: moment("2026-01-01T10:30:07.5+01:00")}, events...))
	assert.Equal(t, []int{1}, filtered(Criteria{PointCodes: []ss7.PointCode{0x010101}, Until: moment("2026-01-01 09:30")}, events...))
	assert.Empty(t, filtered(Criteria{PointCodes: []ss7.PointCode{0x010103}}, events...))
}

func TestMINFilterSaysWhenItRunsOutOfRoom(t *testing.T) {
	var events []event
	for id := range maxHeld + 3 {
		events = append(events, ask(0, id, "0f"))
	}
	f := NewFilter(Criteria{MINs: []ansi41.MIN{2125550101}}, func(*trace.Message) { t.Error("a message") })
	play(f.Add, events...)
	assert.Equal(t, 3, f.Close())
}

func TestStats(t *testing.T) {
	var events []event
	for i := 1; i <= 100; i++ {
		events = append(events, ask(i*1000, i, "1a"), result(i*1001, i))
	}
	unanswered := ask(0, 201, "0f")
	events = append(events, unanswered, unanswered, ask(0, 202, "0f"), reply(12345, 202, "eb08 cf0101 d40189 f200"),
		ask(0, 203, "0f"), event{1, "f609 c704000000cb d70106"}, result(0, 999))
	var s Stats
	play(s.Add, events...)
	var out strings.Builder
	require.NoError(t, s.WriteText(&out))
	assert.Equal(t, `operation        invokes  results  errors  rejects  aborts  unanswered  p50 ms  p90 ms  p99 ms  max ms
FlashRequest     100      100      0       0        0       0           50      90      99      100
LocationRequest  3        0        1       0        1       1           12300   12300   12300   12300

LocationRequest failures: 1 SystemFailure, 1 resource unavailable
Answers with no invoke to pair with: 1
Messages: 206 ansi41; 1 repeated
`, out.String())
}

// Whatever the bytes, each line of JSON is valid, and no text can steer a terminal.
func FuzzViews(f *testing.F) {
	for _, e := range mixed {
		f.Add(tt.UDT("c106", "c108", tt.Octets(e.tcap)), tt.Result)
	}
	f.Add(tt.Flash, tt.Octets("0500 01 00 2001 0a 03 06 0d 03 8090a2 07 0310 1252551010 c702 201b 00"))
	f.Fuzz(func(t *testing.T, first, second []byte) {
		var objects, trees bytes.Buffer
		var stats Stats
		printers := []*Printer{NewPrinter(&objects, JSON), NewPrinter(&trees, Trees)}
		filter := NewFilter(Criteria{MINs: []ansi41.MIN{2125550101}}, stats.Add)
		d := trace.NewDecoder(trace.Options{}, func(m *trace.Message) {
			for _, p := range printers {
				require.NoError(t, p.Print(m))
				require.NoError(t, p.Flush())
			}
			filter.Add(m)
			Row(m).Packet()
		})
		for _, service := range []ss7.Service{ss7.SCCP, ss7.ISUP} {
			d.Transfer(tt.Start, ss7.Message{Service: service, Data: slices.Clip(first)})
			d.Transfer(tt.Start, ss7.Message{Service: service, Data: slices.Clip(second)})
		}
		filter.Close()
		require.NoError(t, stats.WriteJSON(&objects))
		for line := range bytes.Lines(objects.Bytes()) {
			require.True(t, json.Valid(line), "%s", line)
		}
		require.False(t, strings.ContainsFunc(trees.String(), func(r rune) bool { return r != '\n' && unicode.IsControl(r) }))
	})
}
