package report

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/cdr"
	"example.com/msc-ah/internal/text"
)

var origin = time.Date(2025, 1, 31, 9, 30, 0, 0, time.UTC)

func samplePacket() Packet {
	return Packet{Bytes: []byte{0x09, 0x00, 0xF2, 0x07, 0x88, 0x05, 0x12, 0x52, 0x55, 0x10, 0x10}, Fields: []Field{
		{Name: "SCCP", Value: "UDT", Length: 2},
		{Name: "Parameters", Offset: 2, Length: 9, Children: []Field{{Name: "MIN", Value: "2125550101", Offset: 4, Length: 7}}},
	}}
}

// sampleCall is held at 4 s, retrieved at 24 s and ended at 30 s.
func sampleCall(n int) Case {
	mobile := ansi41.MIN(2125550000 + n)
	c := Case{Name: fmt.Sprint("call ", n), Source: "calls.pcap", Facts: []Fact{{"MIN", mobile.String()}}, Origin: origin, Ladder: sampleLadder()}
	c.Ladder.Rows = nil
	for _, phase := range []struct {
		at               int
		step, bob, alice string
	}{
		{0, "alice calls bob", "alerting", "ringback"}, {4, "bob answer-holds", "answer-hold", "ah-held"},
		{24, "bob retrieves", "two-way", "talking"}, {30, "bob hangs up", "idle", "idle"},
	} {
		for _, r := range []Row{
			{Kind: Step, Label: phase.step},
			{Kind: Radio, From: "bob", To: "b", Label: "key"},
			{From: "b", To: "a", Label: "FlashRequest", Detail: "MIN " + mobile.String(), Packet: samplePacket},
			{From: "a", To: "b", Label: "FlashRequest result", Packet: samplePacket},
			{Kind: State, From: "bob", Label: phase.bob},
			{Kind: State, From: "alice", Label: phase.alice},
		} {
			r.At = time.Duration(phase.at) * time.Second
			c.Ladder.Rows = append(c.Ladder.Rows, r)
		}
	}
	c.Records = []cdr.Record{
		{ID: "1", Type: cdr.AHUsage, MIN: mobile, Start: origin.Add(4 * time.Second), Duration: 20 * time.Second, Outcome: cdr.Retrieved},
		{ID: "2", Type: cdr.Call, MIN: mobile, Start: origin, Duration: 30 * time.Second, Outcome: cdr.Completed},
	}
	return c
}

func sampleCalls(n int) Page {
	p := Page{Title: "calls.pcap", Noun: "call"}
	for i := range n {
		p.Cases = append(p.Cases, sampleCall(i))
	}
	p.Cases[1].Problems = []Problem{{Where: "frame 7", Text: "no answer within FRT", Detail: "sent at 4 s\nnothing since"}}
	p.Cases[1].Ladder.Rows[20].Failed = true
	return p
}

func TestPageInChromium(t *testing.T) {
	b := newBrowser(t)
	for name, test := range map[string]func(*browser){
		"reading a call": readingACall, "a thousand calls": aThousandCalls, "matrix": readingAMatrix, "names stay text": namesStayText,
	} {
		t.Run(name, func(t *testing.T) {
			b.T, b.faults = t, nil
			test(b)
		})
	}
}

func readingACall(b *browser) {
	b.open(sampleCalls(3))
	b.expectText("header .chip", "✓ 2 passed|✗ 1 failed")
	b.expectText("#name", "call 1")
	b.expectText(".problem code", "frame 7")
	b.expectText(".timeline .hold", "ah-held 20 s|answer-hold 20 s|retrieved 20 s")
	b.expect(`new Set([...document.querySelectorAll(".timeline .hold")].map(e => e.style.cssText)).size`, "1")
	b.expectText(".records td:first-child", "ah-usage|call")

	b.click("#ladder .row:nth-of-type(10)")
	b.expectText("#message, #where", "FlashRequest result|a → b · message at 4 s")
	b.expectText("#bytes .marked", "F2|07|88|05|12|52|55|10|10")
	b.press("ArrowUp", "ArrowRight", "ArrowDown")
	b.expectText("#message, [aria-selected=true]", "FlashRequest|MIN 2125550101")
	b.expectText("#bytes .marked", "88|05|12|52|55|10|10")
	b.expect("location.hash", "#1/8")
	b.expect(`byId("cursor").style.left === document.querySelector(".timeline .hold").style.left`, "true")
	b.screenshots("call")
	b.press("ArrowLeft", "ArrowLeft")
	b.expectText("#tree div", "SCCP UDT|Parameters")
	b.click("#bytes span:nth-of-type(6)")
	b.expectText("[aria-selected=true]", "MIN 2125550101")
	b.click(".timeline .talk")
	b.expectText("#message", "talking")
	b.expect(`new DOMParser().parseFromString(ladderAsSVG(), "image/svg+xml").querySelectorAll("svg .row, parsererror").length`, "24")

	b.click(".problem")
	b.expectText("#message", "FlashRequest")
	b.press("w")
	b.expectText("nav, aside", "")
	b.press("w", "j")
	b.expectText("#name", "call 2")
	b.press("f")
	b.expectText("#name", "call 1")
	b.click("#only")
	b.expectText("nav b", "call 1")

	const background = `getComputedStyle(document.body).backgroundColor`
	b.prefer("dark")
	b.expect(background, "rgb(16, 20, 27)")
	b.press("t")
	b.expect(background, "rgb(255, 255, 255)")
	b.expect(`performance.getEntriesByType("resource").length`, "0")
}

func aThousandCalls(b *browser) {
	require.Less(b, b.open(sampleCalls(1000)), int64(1<<20))
	b.expect(`document.querySelectorAll("nav .item").length`, "1000")
	b.expect(`document.querySelectorAll("*").length < 4000`, "true") // only the open ladder is drawn
	b.search("flashrequest 2125550987")
	b.expectText("#count", "1 of 1000")
	b.press("Enter")
	b.expectText("#name", "call 987")
	b.press("n")
	b.expectText("#message", "FlashRequest result")
	b.press("Escape")
	b.expectText("#count", "")
}

func readingAMatrix(b *browser) {
	call := sampleCall(0)
	call.Name = ""
	b.open(Page{Title: "Matrix", Matrix: &Matrix{
		Headings: []string{"Features", "Situation"}, Columns: []string{"anchor", "2G"}, Baseline: "old.json",
		Rows: []MatrixRow{
			{Labels: []string{"AH", "idle"}, Cells: []Cell{{Outcome: "held", Clause: "3.3.5", Case: &call}, {Outcome: "rings", Case: &call}}},
			{Labels: []string{"AH CW", "talking"}, Cells: []Cell{{Outcome: "held / talking"}, {Outcome: "waits", Was: "busy", Case: &call}}},
		},
	}})
	b.expectText("td .fail", "waits  Δ was busy")
	b.expect(`new Set(items.map(e => getComputedStyle(e).backgroundColor)).size`, "3")
	b.screenshots("matrix")
	b.press("ArrowDown", "ArrowRight", "ArrowDown", "Enter")
	b.expectText("#name, .problem", "AH CW · talking · 2G|old.json changed from the baseline, which has: busy")
	b.expect("view.rows.length", "24")
	b.press("Escape")
	b.expectText("#name, :focus b", "waits")
	b.search("2g idle")
	b.expectText(".item:not(.unmatched) b", "rings")
	b.press("Escape")
	b.click(".key")
	b.expectText(".item:not(.unmatched) b", "held|held / talking")
}

func namesStayText(b *browser) {
	facts := []Fact{{hostile, hostile}}
	c := Case{
		Name: hostile, Source: hostile, Facts: facts, Problems: []Problem{{hostile, hostile, hostile}}, Ladder: hostileLadder(),
		Origin: origin, Records: []cdr.Record{{Type: cdr.Hold, Calling: hostile, Outcome: hostile, Start: origin}},
	}
	c.Ladder.Rows[0].Packet = func() Packet { return Packet{Fields: []Field{{hostile, hostile, -5, 99, nil}}, Bytes: []byte{1}} }
	p := Page{Title: hostile, Noun: hostile, Facts: facts, Notes: []string{hostile, hostile}, Cases: []Case{c, {}}}
	want := text.Safe(hostile)
	check := func() {
		b.expectText("h1, #name, #message, #tree i", strings.Join(slices.Repeat([]string{want}, 4), "|"))
		b.expect(`document.querySelectorAll("img, script, [onerror]").length`, "1")
	}
	b.open(p)
	check()
	b.screenshots("names")
	b.press("j", "ArrowDown", "n")
	b.expectText("#name, #message", "|")

	cell := Cell{Outcome: hostile, Clause: hostile, Was: hostile, Case: &c}
	p.Matrix = &Matrix{Headings: []string{hostile}, Columns: []string{hostile}, Baseline: hostile, Rows: []MatrixRow{{[]string{hostile}, []Cell{cell}}}}
	b.open(p)
	b.click("td .item")
	check()

	b.open(Page{Noun: "call"})
	b.press("j", "f", "n", "ArrowDown", "ArrowRight", "ArrowLeft", "Escape")
	b.expectText("nav", "There are no calls.")
}

func asHTML(t *testing.T, p Page) string {
	var out strings.Builder
	require.NoError(t, p.WriteHTML(&out))
	return out.String()
}

func TestPageSaysWhatItLeavesOut(t *testing.T) {
	p := Page{Noun: "call", Cases: make([]Case, MaxCases+2)}
	long := &p.Cases[MaxCases+1]
	long.Problems, long.Ladder.Rows = make([]Problem, maxListed+1), make([]Row, maxRows+7)
	long.Ladder.Rows[maxRows+6].Label = "the last row"
	long.Ladder.Rows[0] = Row{Kind: State, From: "bob", Label: "idle"}
	long.Ladder.Rows[maxRows].At = time.Hour
	got := asHTML(t, p)
	require.False(t, strings.Contains(got, "3600 s"), "no state is said to last through the gap")
	for _, want := range []string{
		"This page leaves out 2 calls: it holds at most 5,000 calls and 300,000 ladder rows. Failures were kept first.",
		"Of 2,007 ladder rows, this page shows the first and last 1,000 rows, and the timeline of the first.", "7 rows left out here", ">the last row<",
		"Of 201 problems, this page shows the first 200.",
	} {
		require.True(t, strings.Contains(got, want), want)
	}
	require.Contains(t, asHTML(t, Page{Noun: "call", Cases: p.Cases[:1], Omitted: 4}), "leaves out 4 calls")

	keep := withinLimits(slices.Repeat([]*Case{long}, 200), func(i int) bool { return i == 199 })
	require.Equal(t, maxPageRows/maxRows-1, slices.Index(keep, false))
	require.True(t, keep[199])
}

func TestPageIsReproducible(t *testing.T) {
	first, second := asHTML(t, sampleCalls(20)), asHTML(t, sampleCalls(20))
	require.True(t, first == second)
}

func BenchmarkPageOfAThousandCalls(b *testing.B) {
	p := sampleCalls(1000)
	for b.Loop() {
		require.NoError(b, p.WriteHTML(io.Discard))
	}
}
