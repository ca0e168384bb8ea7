package isdn

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/isdn/q931"
	"example.com/msc-ah/internal/wiretest"
	"example.com/msc-ah/ss7"
)

// TestTranscripts plays the files of testdata. "== name" starts a case. A line at
// the margin is a stimulus, and the indented lines after it are all that may come
// of it. After "~", what comes of it is not checked. The stimuli:
//
//	options WORD...         the Options
//	line N WORD...          a line with the one-digit number N, with Call Hold
//	terminal                test a terminal on line 1, and not the exchange
//	N: REF TYPE [HEX]       a message on line N; N: raw HEX gives all its octets
//	N calls M REF [BEARER]  a SETUP; 9 is the test line, and 7 lies beyond a trunk
//	isup: HEX               a message from the trunk
//	wait D, down N, up N, close, shutdown, channels N, resources, hears N
//	dial, answer, hangup, hold, retrieve, release, each with WORD...; shows
func TestTranscripts(t *testing.T) {
	files, _ := filepath.Glob("testdata/*.txt")
	require.NotEmpty(t, files)
	for _, file := range files {
		content, err := os.ReadFile(file)
		require.NoError(t, err)
		for _, section := range strings.Split("\n"+strings.ReplaceAll(string(content), "\r", ""), "\n== ")[1:] {
			name, script, _ := strings.Cut(section, "\n")
			t.Run(name, func(t *testing.T) { play(t, script) })
		}
	}
}

func play(t *testing.T, script string) {
	b := &bench{T: t}
	var stimulus string
	var got, want []string
	check := func() {
		if !strings.HasPrefix(stimulus, "~") {
			require.Equal(t, want, got, "after %q", stimulus)
		}
	}
	for line := range strings.Lines(script) {
		line, _, _ = strings.Cut(line, "#")
		switch text := strings.Join(strings.Fields(line), " "); {
		case text == "":
		case line[0] == ' ':
			want = append(want, text)
		default:
			check()
			stimulus, want, got = text, nil, b.do(strings.Fields(strings.TrimPrefix(text, "~")))
		}
	}
	check()
}

var (
	ourCode  = ss7.NewPointCode(1, 1, 7)
	peerCode = ss7.NewPointCode(1, 1, 2)
)

func newTestExchange(t require.TestingT, options Options) *Exchange {
	e, err := NewExchange(Config{
		PointCode: ourCode, Options: options, TestLine: numberOf("9"), RecordID: func() string { return "id" },
		Route:   func(called ansi41.Number) (ss7.PointCode, bool) { return peerCode, called == numberOf("7") },
		Records: func(ss7.PointCode) bool { return true },
	})
	require.NoError(t, err)
	return e
}

type bench struct {
	*testing.T
	now      time.Time
	options  Options
	exchange *Exchange
	terminal *Terminal
}

type words map[string]string

func settings(list []string) words {
	w := words{}
	for _, word := range list {
		key, value, _ := strings.Cut(word, "=")
		w[key] = cmp.Or(value, "1")
	}
	return w
}

func (w words) has(key string) bool { return w[key] != "" }

func (w words) count(key string) int {
	n, _ := strconv.Atoi(w[key])
	return n
}

func (w words) time(key string) time.Duration {
	d, _ := time.ParseDuration(w[key])
	return d
}

var testActions = map[string]Action{
	"dial": Dial, "answer": Answer, "hangup": HangUp, "hold": Hold, "retrieve": Retrieve, "release": ReleaseReservation,
}

func (b *bench) do(f []string) []string {
	w := settings(f[1:])
	if action, ok := testActions[f[0]]; ok {
		return b.step(Request{
			Action: action, Party: numberOf(w["party"]), Channel: w.count("channel"), Preferred: w.has("preferred"), Force: w.has("force"),
		})
	}
	switch f[0] {
	case "options", "line", "terminal":
		b.set(f, w)
		return nil
	case "shows":
		return []string{showStatus(b.terminal.Status())}
	case "channels":
		reserved, free := b.exchange.Channels(numberOf(f[1]))
		return []string{fmt.Sprintf("reserved %d free %d", reserved, free)}
	case "resources":
		r := b.exchange.Resources()
		return []string{fmt.Sprintf("calls %d channels %d trunks %d timers %d", r.Calls, r.Channels, r.Trunks, r.Timers)}
	case "hears":
		v := b.exchange.Voice(call.Port{Line: numberOf(f[1])})
		return []string{strings.TrimSpace(string(v.Sound) + " " + string(v.Hold))}
	case "wait":
		b.now = b.now.Add(words{"": f[1]}.time(""))
		return b.step(call.Tick{})
	case "down", "up":
		return b.step(LinkChange{Line: numberOf(f[1]), Up: f[0] == "up"})
	case "close":
		return b.step(call.Admit{})
	case "shutdown":
		return b.step(call.Shutdown{})
	case "isup:":
		data := wiretest.Hex(strings.Join(f[1:], ""))
		return b.step(call.Receive{Message: ss7.Message{OPC: peerCode, DPC: ourCode, Service: ss7.ISUP, Data: data}})
	}
	if f[1] == "calls" {
		bearer := cmp.Or(strings.Join(f[4:], ""), "8090a2")
		f = []string{f[0], f[3], "SETUP", fmt.Sprintf("04%02x%s 7002803%s", len(bearer)/2, bearer, f[2])}
	}
	return b.step(Message{Line: numberOf(f[0][:1]), Data: b.message(f[1:])})
}

func (b *bench) set(f []string, w words) {
	var err error
	switch f[0] {
	case "options":
		b.options = Options{
			Profile: Profile(w.count("itu")), HoldTimer: w.time("T-hld"), RetrieveTimer: w.time("T-ret"), Guard: w.time("CH-T1"),
			HoldCapacity: w.count("capacity"), HoldFrom: Stage(w.count("from")), ReleaseFeature: w.count("feature"),
			NotifyAfterAnswer: w.has("after-answer"), NoChannelCause: w.has("cause-34"), NotOffered: w.has("not-offered"),
		}
	case "terminal":
		b.terminal, err = NewTerminal(Line{Number: numberOf("1")}, b.options)
	default:
		if b.exchange == nil {
			b.exchange = newTestExchange(b, b.options)
		}
		err = b.exchange.AddLine(Line{
			Number: numberOf(f[1]), Interface: w["shared"], Primary: w.has("primary"), Hold: !w.has("no-hold"), Notify: w.has("notify"),
			Reserve: w.count("reserve"), MayRelease: w.has("release"), CallWaiting: w.has("waiting"), Interworking: w.has("interworking"),
		})
	}
	require.NoError(b, err)
}

func typeName(t q931.Type) string {
	return strings.NewReplacer(" ", "-", "ACKNOWLEDGE", "ACK").Replace(t.String())
}

func (b *bench) message(f []string) []byte {
	if f[0] == "raw" {
		return wiretest.Hex(strings.Join(f[1:], ""))
	}
	ref := wiretest.Hex(strings.Trim(f[0], "-"))
	for t := range q931.Type(0x80) {
		if typeName(t) == f[1] {
			return wiretest.Hex(fmt.Sprintf("08 %02x %x %02x %s", len(ref), ref, uint8(t), strings.Join(f[2:], "")))
		}
	}
	b.Fatalf("no message is named %s", f[1])
	return nil
}

func (b *bench) step(event call.Event) (lines []string) {
	step := b.exchange.Step
	if b.terminal != nil {
		step = b.terminal.Step
	}
	for _, effect := range step(b.now, event) {
		switch e := effect.(type) {
		case Message:
			lines = append(lines, b.showMessage(e))
		case call.Send:
			lines = append(lines, fmt.Sprintf("isup: %s %x", e.Name, e.Data[3:]))
		case call.Record:
			lines = append(lines, strings.Join(strings.Fields(fmt.Sprintf("record %s %s>%s %s %s %s",
				e.Type, e.Calling, e.Called, e.Holder, e.Outcome, e.Duration)), " "))
		case call.Problem:
			lines = append(lines, "problem: "+e.Kind)
		}
	}
	return lines
}

func (b *bench) showMessage(e Message) string {
	m, err := q931.Parse(e.Data)
	require.NoError(b, err)
	line := fmt.Sprintf("%s: %s %s", e.Line, cmp.Or(fmt.Sprintf("%x", e.Data[2:2+m.Ref.Size]), "-"), typeName(m.Type))
	for _, element := range m.Elements {
		line += fmt.Sprintf(" %x", e.Data[element.Offset:][:element.Len()])
	}
	return line
}

func showStatus(s Status) string {
	line := string(s.State)
	for _, c := range s.Calls {
		line += fmt.Sprintf(" %s/B%d", c.Aux, c.Channel) + map[bool]string{true: "/remote-hold"}[c.RemoteHold]
	}
	if s.Cause != 0 {
		line += fmt.Sprintf(" cause=%d", s.Cause)
	}
	return line + map[bool]string{true: " lamp"}[s.ReservationReleased]
}
