package isdn

import (
	"flag"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"example.com/msc-ah/call"
	"example.com/msc-ah/cdr"
	"example.com/msc-ah/internal/isdn/q931"
	"example.com/msc-ah/internal/wiretest"
)

// world is an exchange and its terminals, with the messages that are on their way.
type world struct {
	t         *rapid.T
	now       time.Time
	exchange  *Exchange
	terminals []*Terminal
	// up and down hold each line's messages toward the exchange and toward the terminal.
	up, down       [][]Message
	holds, records int
}

const users = 4

func newWorld(t *rapid.T) *world {
	options := Options{Profile: rapid.SampledFrom([]Profile{ANSI, ITU}).Draw(t, "profile")}
	ansi, most := options.Profile == ANSI, 1
	if ansi {
		options.Guard, most = 30*time.Minute, 2
	}
	w := &world{t: t, exchange: newTestExchange(t, options), up: make([][]Message, users), down: make([][]Message, users)}
	for i := range users {
		line := Line{
			Number: numberOf(strconv.Itoa(i)), Interface: []string{"x", "x", "y", "z"}[i], Primary: i == 3,
			Hold: true, Notify: true, MayRelease: ansi, CallWaiting: true, Reserve: rapid.IntRange(0, most).Draw(t, "M"),
		}
		terminal, err := NewTerminal(line, options)
		require.NoError(t, err)
		require.NoError(t, w.exchange.AddLine(line))
		w.terminals = append(w.terminals, terminal)
	}
	return w
}

func (w *world) toExchange(event call.Event) {
	for _, effect := range w.exchange.Step(w.now, event) {
		switch e := effect.(type) {
		case Message:
			i, _ := strconv.Atoi(e.Line.String())
			w.down[i] = append(w.down[i], e)
			m, err := q931.Parse(e.Data)
			require.NoError(w.t, err)
			require.Nil(w.t, m.Check())
			if m.Type == q931.HoldAck {
				w.holds++
			}
		case call.Record:
			if e.Type == cdr.Hold {
				w.records++
			}
		}
	}
	checkChannels(w.t, w.exchange)
}

func (w *world) toTerminal(i int, event call.Event) {
	for _, effect := range w.terminals[i].Step(w.now, event) {
		if m, ok := effect.(Message); ok {
			w.up[i] = append(w.up[i], m)
		}
	}
}

// deliver passes on the next message in each direction of a line.
func (w *world) deliver(i int) {
	if queue := w.up[i]; len(queue) > 0 {
		w.up[i] = queue[1:]
		w.toExchange(queue[0])
	}
	if queue := w.down[i]; len(queue) > 0 {
		w.down[i] = queue[1:]
		w.toTerminal(i, queue[0])
	}
}

func (w *world) settle() {
	for len(slices.Concat(slices.Concat(w.up, w.down)...)) > 0 {
		for i := range users {
			w.deliver(i)
		}
	}
}

func (w *world) wait(d time.Duration) {
	w.now = w.now.Add(d)
	w.toExchange(call.Tick{})
	for i := range users {
		w.toTerminal(i, call.Tick{})
	}
}

func (w *world) act() {
	t := w.t
	i := rapid.IntRange(0, users-1).Draw(t, "user")
	actions := []Action{Dial, Dial, Hold, Hold, Hold, Retrieve, Retrieve, Answer, HangUp, ReleaseReservation}
	r := Request{
		Action: rapid.SampledFrom(actions).Draw(t, "action"), Channel: rapid.IntRange(AnyChannel, 2).Draw(t, "channel"),
		Preferred: rapid.Bool().Draw(t, "preferred"), Force: rapid.Bool().Draw(t, "force"),
	}
	if r.Action == Dial {
		r.Party = numberOf(rapid.SampledFrom([]string{"9", "0", "1", "2", "3"}).Draw(t, "called"))
	}
	w.toTerminal(i, r)
	switch rapid.SampledFrom([]string{"settle", "settle", "settle", "settle", "cross", "step", "lose", "wait", "fail"}).Draw(t, "then") {
	case "settle":
		w.settle()
	case "step":
		w.deliver(i)
	case "lose":
		w.deliver(i)
		w.down[i] = nil
	case "wait":
		w.wait(rapid.SampledFrom([]time.Duration{time.Second, 5 * time.Second, time.Hour}).Draw(t, "wait"))
	case "fail":
		for _, up := range []bool{false, true} {
			change := LinkChange{Line: numberOf(strconv.Itoa(i)), Up: up}
			w.toExchange(change)
			w.toTerminal(i, change)
		}
		w.up[i], w.down[i] = nil, nil
	}
}

// checkChannels counts from the calls themselves, and compares the exchange's books with that.
func checkChannels(t require.TestingT, e *Exchange) {
	used, reserved := map[*pool]channelSet{}, map[*pool]int{}
	for _, l := range e.lines {
		inUse, connected, owed := 0, 0, 0
		for _, c := range l.calls {
			if c.channel != 0 {
				require.False(t, c.held, "a held call has a channel")
				require.False(t, used[l.pool].has(c.channel), "two calls have one channel")
				used[l.pool] |= 1 << c.channel
				inUse++
			}
			if c.channel != 0 && !c.in(q931.CallPresent, q931.CallReceived) {
				connected++
			}
			if c.held && c.withReservation {
				owed = min(owed+1, l.Reserve)
			}
		}
		talking := slices.ContainsFunc(l.calls, func(c *lineCall) bool { return c.state == q931.Active && !c.held })
		reserved[l.pool] += l.reserved
		require.Equal(t, inUse, l.inUse)
		require.True(t, 0 <= l.reserved && l.reserved <= owed, "%d reserved, %d owed", l.reserved, owed)
		require.True(t, owed == 0 || l.reserved+connected > 0, "a user with a reservation cannot get a channel")
		require.True(t, l.reserved+inUse >= owed || l.pool.free() == 0, "a channel that is owed is left free")
		require.True(t, e.options.Profile == ANSI || !talking || l.reserved == 0, "ITU keeps none for a connected user")
	}
	for p, n := range reserved {
		require.GreaterOrEqual(t, p.free(), 0)
		require.Equal(t, p.all, used[p]^p.idle)
		require.Equal(t, p.all.len(), used[p].len()+n+p.free())
	}
}

func TestChannelsAndReservationsAddUp(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w := newWorld(t)
		for range 150 {
			w.act()
		}
		for range 2 {
			w.settle()
			for i, terminal := range w.terminals {
				for range terminal.Status().Calls {
					w.toTerminal(i, Request{Action: HangUp})
				}
			}
			w.settle()
			w.wait(time.Hour)
		}
		w.settle()
		require.Equal(t, call.Resources{}, w.exchange.Resources())
		require.Equal(t, w.holds, w.records, "each hold makes one record")
	})
}

// FuzzExchange sends anything on a line that has a held call and an active one.
// A call may change only by a message that names it, or names every call.
func FuzzExchange(f *testing.F) {
	for _, seed := range []string{
		"08 01 01 31 18 01 89", "08 01 02 24", "08 01 03 05 04 03 80 90 a2 70 02 80 31", "08 01 03 05 04 02 88 90 2c 01 37",
		"08 00 7b 38 01 81", "08 01 00 46 79 01 86", "08 01 02 45 08 01", "08 02 00 01 7d 08 02 80 9e 14 01 00",
	} {
		f.Add(wiretest.Hex(seed), false)
	}
	f.Fuzz(func(t *testing.T, data []byte, itu bool) {
		b := &bench{T: t, options: Options{Profile: map[bool]Profile{true: ITU}[itu]}}
		for _, stimulus := range [][]string{{"line", "1", "reserve"}, {"1", "calls", "9", "01"}, {"1:", "01", "HOLD"}, {"1", "calls", "9", "02"}} {
			b.do(stimulus)
		}
		calls := slices.Clone(b.exchange.lines[0].calls)
		b.step(Message{Line: numberOf("1"), Data: data})
		checkChannels(t, b.exchange)
		m, _ := q931.Parse(data)
		for _, c := range calls {
			if m.Ref.Value != c.ref.Value && (m.Type != q931.Restart || !m.Ref.Global()) {
				require.Equal(t, q931.Active, c.state)
				require.Equal(t, c.ref.Value == 1, c.held)
			}
		}
		b.step(call.Shutdown{})
		require.Equal(t, call.Resources{}, b.exchange.Resources())
	})
}

func FuzzTerminal(f *testing.F) {
	f.Add(wiretest.Hex("08 01 81 33 18 01 89"), wiretest.Hex("08 01 81 45 08 02 82 91 1e 02 82 88"))
	f.Fuzz(func(t *testing.T, first, second []byte) {
		b := &bench{T: t}
		for _, stimulus := range [][]string{{"terminal"}, {"dial", "party=2"}, {"1:", "81", "CONNECT"}, {"hold"}} {
			b.do(stimulus)
		}
		b.step(Message{Data: first})
		b.step(Message{Data: second})
		b.do([]string{"down", "1"})
		_, running := b.terminal.Deadline()
		require.False(t, running)
		require.Empty(t, b.terminal.calls)
	})
}

// The seed is fixed unless the command line gives another.
func init() { _ = flag.Set("rapid.seed", "1") }
