package report

import (
	"encoding/xml"
	"errors"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/msc-ah/internal/text"
)

const hostile = "</script><img src=x onerror=alert(1)>\"'&]]>;%%{x}\x1b[2J\n\u202e"

func sampleLadder() Ladder {
	return Ladder{
		Lanes: []Lane{{Name: "alice", Party: true}, {Name: "hlr"}, {Name: "a", Detail: "1-1-3"}, {Name: "b", Detail: "1-1-4"}},
		Rows: []Row{
			{Kind: Step, Label: "bob answer-holds"},
			{Kind: Radio, From: "bob", To: "b", Label: "AH key"},
			{Kind: Message, From: "b", To: "a", Label: "FlashRequest", Detail: "MIN 2125550101"},
			{Kind: Lost, From: "a", To: "b", Label: "FlashRequest result"},
			{Kind: Tone, From: "alice", Label: "hold announcement"},
			{Kind: State, From: "bob", Label: "answer-hold"},
			{At: 15 * time.Second, Kind: Note, From: "b", Label: "FRT expired", Failed: true},
		},
	}
}

func hostileLadder() Ladder {
	l := Ladder{Lanes: []Lane{{Name: hostile, Detail: hostile}}}
	for kind := range Step + 1 {
		l.Rows = append(l.Rows,
			Row{Kind: kind, From: hostile, To: "電話", Label: hostile, Detail: hostile},
			Row{Kind: kind, From: hostile, To: hostile}, Row{Kind: kind, To: hostile}, Row{Kind: kind})
	}
	return l
}

func asText(t *testing.T, l Ladder, st Style) string {
	var out strings.Builder
	require.NoError(t, l.WriteText(&out, st))
	return out.String()
}

func TestText(t *testing.T) {
	require.Equal(t, `
        alice     a       b      bob
 0.000s ══ bob answer-holds ═══════
          │       │       │<~~~~~~┤  AH key
          │       │<──────┤       │  FlashRequest  MIN 2125550101
          │       ├──────x│       │  FlashRequest result (lost)
          ♪       │       │       │  alice: hold announcement
          │       │       │       ●  bob: answer-hold
15.000s   │       │       *       │  ✗ b: FRT expired
`[1:], asText(t, sampleLadder(), Style{}))
	require.Contains(t, asText(t, sampleLadder(), Style{Colour: true}), "\x1b[32mbob: answer-hold\x1b[0m")
	require.Equal(t, Style{}, StyleFor(io.Discard))
}

func TestEightLanesFitEightyColumns(t *testing.T) {
	var l Ladder
	for _, name := range []string{"carol", "home", "hlr", "a", "b", "legacy", "bob"} {
		l.Rows = append(l.Rows, Row{At: time.Minute, From: "alice", To: name, Label: "FacilitiesDirective2 result", Detail: strings.Repeat("word ", 9)})
	}
	got := asText(t, l, Style{Width: 80})
	for line := range strings.SplitSeq(got, "\n") {
		require.LessOrEqual(t, text.Width(line), 80, line)
	}
	require.Equal(t, 7, strings.Count(got, "FacilitiesDirective2 result"))
	require.Equal(t, 7*9, strings.Count(got, "word"))
}

func TestMermaid(t *testing.T) {
	var out strings.Builder
	require.NoError(t, sampleLadder().WriteMermaid(&out))
	require.Equal(t, `sequenceDiagram
    actor n0 as alice
    participant n1 as a
    participant n2 as b
    participant n3 as bob
    Note over n0,n3: [0.000s] bob answer-holds
    n3-->>n2: AH key
    n2->>n1: FlashRequest (MIN 2125550101)
    n1-xn2: FlashRequest result (lost)
    Note over n0: ♪ hold announcement
    Note over n3: answer-hold
    Note over n2: [15.000s] ✗ FRT expired
`, out.String())
}

// xmlContent returns the names of a document's elements, and its text.
func xmlContent(t *testing.T, doc string) (elements map[string]bool, content string) {
	elements = map[string]bool{}
	for d := xml.NewDecoder(strings.NewReader(doc)); ; {
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			return elements, content
		}
		require.NoError(t, err)
		switch token := token.(type) {
		case xml.StartElement:
			elements[token.Name.Local] = true
		case xml.CharData:
			content += string(token)
		}
	}
}

func TestNamesStayText(t *testing.T) {
	l := hostileLadder()
	require.NotContains(t, asText(t, l, Style{Width: 60}), "\x1b")

	var svg, mermaid strings.Builder
	require.NoError(t, l.WriteSVG(&svg))
	elements, content := xmlContent(t, svg.String())
	require.Equal(t, map[string]bool{"svg": true, "style": true, "g": true, "rect": true, "path": true, "text": true}, elements)
	require.Contains(t, content, text.Safe(hostile))

	require.NoError(t, l.WriteMermaid(&mermaid))
	require.Equal(t, 1+2+len(l.Rows), strings.Count(mermaid.String(), "\n"))
	require.False(t, strings.ContainsAny(mermaid.String(), "<%{\"&\x1b"))
}

func TestJUnit(t *testing.T) {
	var out strings.Builder
	require.NoError(t, WriteJUnit(&out, "scenarios", []Case{
		{Name: "good", Source: "good.yaml", Elapsed: 1500 * time.Millisecond},
		{Name: hostile, Ladder: hostileLadder(), Problems: []Problem{{Where: "bad.yaml:7", Text: "bob is idle", Detail: "want recall\n" + hostile}}},
	}))
	require.Contains(t, out.String(), `<testsuite name="scenarios" tests="2" failures="1" errors="0" time="1.500">`)
	require.Contains(t, out.String(), `<testcase name="good" classname="scenarios" file="good.yaml" time="1.500"></testcase>`)
	require.Contains(t, out.String(), `<failure message="bad.yaml:7: bob is idle">`)
	elements, content := xmlContent(t, out.String())
	require.Len(t, elements, 4)
	require.Contains(t, content, "bad.yaml:7: bob is idle\nwant recall\n</script>")
}
