package lapd

import (
	"encoding/hex"
	"flag"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

// play runs a transcript against the network side. Each line is a stimulus,
// an arrow, and all that must come of it.
func play(t *testing.T, transcript string) {
	t.Helper()
	var now time.Time
	l := New(Network, now)
	for line := range strings.Lines(strings.TrimSpace(transcript)) {
		stimulus, want, _ := strings.Cut(line, "->")
		verb, argument, _ := strings.Cut(strings.TrimSpace(stimulus), " ")
		var out Output
		if verb == "wait" {
			d, err := time.ParseDuration(argument)
			require.NoError(t, err)
			now = now.Add(d)
			out = l.Expire(now)
		} else {
			data, err := hex.DecodeString(argument)
			require.NoError(t, err)
			out = map[string]func(time.Time, []byte) Output{"send": l.Send, "get": l.Receive}[verb](now, data)
		}
		require.Equal(t, strings.TrimSpace(want), show(out), line)
	}
}

func show(out Output) string {
	var words []string
	for _, f := range out.Frames {
		words = append(words, hex.EncodeToString(f))
	}
	add := func(word string, happened bool) {
		if happened {
			words = append(words, word)
		}
	}
	add(fmt.Sprintf("message=%x", out.Message), out.Message != nil)
	add("up", out.Up)
	add("down", out.Down)
	add("error", out.Err != nil)
	return strings.Join(words, " ")
}

const comeUp = "get 00017f -> 000173 up\n"

func TestTranscripts(t *testing.T) {
	for name, transcript := range map[string]string{
		"we establish": `wait 0s -> 02017f
			send aa ->
			get 020173 -> up
			send bb -> 02010000bb
			get 00010002cc -> 00010102 message=cc`,
		"both establish at once": `wait 0s -> 02017f
			get 00017f -> 000173 up
			get 020173 ->`,
		"a gap is rejected once": comeUp + `get 00010200bb -> 00010900
			get 00010400cc ->
			get 00010001aa -> 00010103 message=aa`,
		"REJ resends": comeUp + `send aa -> 02010000aa
			send bb -> 02010200bb
			get 02010902 -> 02010200bb`,
		"T200 polls, then resends": comeUp + `send aa -> 02010000aa
			wait 999ms ->
			wait 1ms -> 02010101
			get 02010101 -> 02010000aa`,
		"a busy peer is sent nothing": comeUp + `get 02010500 ->
			send aa ->
			wait 1s -> 02010101
			get 02010101 -> 02010000aa`,
		"a poll is answered": comeUp + "get 00010101 -> 00010101",
		"silence takes the link down": comeUp + "wait 10s -> 02010101\n" + strings.Repeat("wait 1s -> 02010101\n", 3) +
			"wait 1s -> 02017f error\n" + strings.Repeat("wait 1s -> 02017f\n", 3) + "wait 1s -> down\nwait 10s -> 02017f",
		"DISC": comeUp + `get 000153 -> 000173 down
			get 000153 -> 00011f
			get 00010001aa -> 00011f`,
		"DM refuses":          "wait 0s -> 02017f\nget 02011f ->\nwait 1s ->",
		"a reset keeps calls": comeUp + "send aa -> 02010000aa\nget 00017f -> 000173\nsend bb -> 02010000bb",
		"bad N(R)":            comeUp + "get 0201010a -> 02017f error",
		"undefined control":   comeUp + "get 00010d00 -> 02017f error",
		"too long":            comeUp + "get 00010000" + strings.Repeat("00", 261) + " -> 02017f error",
		"FRMR":                comeUp + "get 0201870000000000 -> 02017f error",
		"short or misframed":  comeUp + "get 0001 -> error\nget 000100 -> error\nget 01017f -> error",
		"another SAPI or TEI": comeUp + "get fcff030f ->\nget 00817f ->",
		"two network sides":   "get 02017f -> error",
	} {
		t.Run(name, func(t *testing.T) { play(t, transcript) })
	}
}

func TestWindowAndQueueAreBounded(t *testing.T) {
	var now time.Time
	l := New(Network, now)
	l.Receive(now, []byte{0x00, 0x01, 0x7F})
	sent := 0
	for range maxQueue {
		sent += len(l.Send(now, []byte{1}).Frames)
	}
	assert.Equal(t, 7, sent)
	assert.Equal(t, "down error", show(l.Send(now, []byte{1})))
}

func TestMessagesCrossALossyLineInOrder(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var now time.Time
		links := [2]*Link{New(Network, now), New(User, now)}
		var line [2][][]byte
		var got, want [2][]byte
		losses := 0
		take := func(side int, out Output) {
			require.NoError(t, out.Err)
			line[1-side] = append(line[1-side], out.Frames...)
			got[side] = append(got[side], out.Message...)
		}
		drain := func() {
			for len(line[0])+len(line[1]) > 0 {
				for side := range links {
					frames := line[side]
					line[side] = nil
					for _, f := range frames {
						if losses > 0 && rapid.Bool().Draw(t, "lost") {
							losses--
							continue
						}
						take(side, links[side].Receive(now, f))
					}
				}
			}
		}
		take(0, links[0].Expire(now))
		drain()
		for range 20 { // enough bursts for the sequence numbers to wrap
			for i := range rapid.IntRange(0, 30).Draw(t, "burst") {
				side := i % 2
				want[1-side] = append(want[1-side], byte(len(want[1-side])))
				take(side, links[side].Send(now, []byte{byte(len(want[1-side]) - 1)}))
			}
			losses = n200 - 1
			for range 8 {
				drain()
				now = now.Add(t200)
				take(0, links[0].Expire(now))
				take(1, links[1].Expire(now))
			}
			losses = 0
			drain()
		}
		require.Equal(t, want, got)
	})
}

func FuzzReceive(f *testing.F) {
	f.Add([]byte("\x00\x01\x7f|\x00\x01\x00\x00\x08|\x02\x01\x09\x02||\x02\x01\x05\x01|\x00\x01\x53"))
	f.Fuzz(func(t *testing.T, script []byte) {
		var now time.Time
		l := New(Network, now)
		for data := range strings.SplitSeq(string(script), "|") {
			now = now.Add(t200 / 2)
			for _, out := range []Output{l.Receive(now, []byte(data)), l.Send(now, []byte{8}), l.Expire(now)} {
				for _, sent := range out.Frames {
					parsed, err := parseFrame(sent)
					require.NoError(t, err)
					require.NoError(t, parsed.check())
				}
			}
			require.LessOrEqual(t, l.vs.since(l.va), min(window, len(l.queue)))
			require.True(t, l.Deadline().After(now))
		}
	})
}

// The seed is fixed unless the command line gives another.
func init() { _ = flag.Set("rapid.seed", "1") }
