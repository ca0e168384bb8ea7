package main

import (
	"context"
	"io"
	"math/rand/v2"
	"net"
	"os"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/cdr"
	"example.com/msc-ah/internal/node/offer"
	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/tcap"
)

// smallNetwork has few circuits, as each restart resets them all.
const smallNetwork = `
network:
  hlr:  {point-code: 1-1-1}
  home: {point-code: 1-1-2, trunks: 256, gateway: true}
  a:    {point-code: 1-1-3, trunks: 256, circuits: 256}
  b:    {point-code: 1-1-4, trunks: 256, circuits: 256}
options:
  timers: {FRT: 1s, HOT: 1s, MHOT: 1s, CTT: 1s, LRT: 1s, RRT: 1s, RNT: 1s, MAT: 1s, RSTT: 1s, TLDNAT: 1s, T1: 1s, T7: 2s}
serve: {drain: 0}
`

func (l *liveLab) smallConfig() []string {
	path := l.Data + "/small.yaml"
	require.NoError(l.t, os.WriteFile(path, []byte(smallNetwork), 0o600))
	return []string{"--config", path}
}

// underLoad offers calls while it does some harm, a number of times. Each comes
// after a seeded number of FlashRequests, so service must have returned before it.
func (l *liveLab) underLoad(times int, harm func(round int)) {
	t := l.t
	offering, stop := context.WithCancel(t.Context())
	defer stop()
	var load sync.WaitGroup
	load.Go(func() {
		report, err := offer.Run(offering, l.Clients(), offer.Config{Rate: 400, Duration: 10 * time.Minute, Timeout: time.Second, Data: l.Data})
		if assert.NoError(t, err) {
			t.Logf("%d calls completed; failures: %v", report.Completed, report.Failures)
		}
	})
	defer load.Wait()
	defer stop()
	random := rand.New(rand.NewPCG(41, 5))
	for round := range times + 1 {
		patience, cancel := context.WithTimeout(offering, time.Minute)
		stream, err := l.at["a"].Events(patience, "record")
		require.NoError(t, err)
		for range 1 + random.IntN(40) {
			_, err := stream.Next()
			require.NoError(t, err, "no service in round %d", round)
		}
		cancel()
		time.Sleep(time.Duration(random.IntN(5000)) * time.Microsecond)
		if round < times {
			harm(round)
		}
	}
}

// checkRecovery wants nothing left over, a clean run, and records that agree with
// what the serving MSC saw on the wire. It returns the number of interrupted holds.
func (l *liveLab) checkRecovery() (interrupted int) {
	t := l.t
	l.eventually("every call clears", func() bool { return l.held() == call.Resources{} })
	l.eventually("a run has no failure", func() bool { // a busy machine can outlast the short timers
		report, err := offer.Run(t.Context(), l.Clients(), offer.Config{Rate: 200, Duration: 100 * time.Millisecond, Data: l.Data})
		return err == nil && report.Completed == 20
	})
	require.NoError(t, l.Stop())

	ids, open, invoked := map[string]bool{}, map[string]int{}, map[ansi41.MIN]int{}
	for _, r := range l.records() {
		require.False(t, ids[r.ID], "the ID %s repeats", r.ID)
		ids[r.ID] = true
		switch r.Type {
		case cdr.AHInvocation:
			open[r.ID]++
			invoked[r.MIN]++
		case cdr.AHUsage:
			open[r.InvocationID]--
			if r.Outcome == cdr.Interrupted {
				interrupted++
			}
		}
	}
	for id, n := range open {
		assert.Zero(t, n, "invocation %s must have one usage record", id)
	}
	asked, acknowledged := l.invocationsOnTheWire()
	require.NotEmpty(t, acknowledged)
	for min := range asked {
		assert.GreaterOrEqual(t, invoked[min], acknowledged[min], "%v: an acknowledged invocation is lost", min)
	}
	for min := range invoked {
		assert.LessOrEqual(t, invoked[min], asked[min], "%v: an invocation is doubled", min)
	}
	return interrupted
}

// invocationsOnTheWire counts, in b's capture, each mobile's requests for Answer
// Hold, and the results that they got.
func (l *liveLab) invocationsOnTheWire() (asked, acknowledged map[ansi41.MIN]int) {
	asked, acknowledged = map[ansi41.MIN]int{}, map[ansi41.MIN]int{}
	open, b := map[tcap.TransactionID]ansi41.MIN{}, ss7.NewPointCode(1, 1, 4)
	for _, m := range l.captured("b") {
		if m.Service != ss7.SCCP {
			continue
		}
		_, pkg := livePackage(l.t, m)
		if len(pkg.Components) == 0 {
			continue
		}
		c := pkg.Components[0]
		if min, ok := open[pkg.Responding]; ok && m.DPC == b && c.Type.IsResult() {
			acknowledged[min]++
		}
		const invoke, minTag = "\x9f\x82\x44\x01\x03", "\x88\x05"
		if parameters := string(c.Parameters); m.OPC == b && strings.Contains(parameters, invoke) {
			_, packed, _ := strings.Cut(parameters, minTag)
			var min ansi41.MIN
			for _, octet := range []byte(packed[:5]) {
				min = min*100 + ansi41.MIN(octet&0x0F*10+octet>>4)
			}
			open[pkg.Originating] = min
			asked[min]++
		}
	}
	return asked, acknowledged
}

func TestServeSurvivesKillsOfTheAnchor(t *testing.T) {
	t.Parallel()
	l := newLiveLab(t)
	l.startFlow(l.smallConfig()...)
	l.underLoad(20, func(int) {
		l.at["a"].Kill()
		require.NoError(t, l.at["a"].Restart(t.Context()))
	})
	assert.Positive(t, l.checkRecovery(), "some kill must have met an open hold")
}

// cuttable relays TCP to a listener, and returns its own URL and a function that
// cuts every connection.
func cuttable(t *testing.T, to string) (url string, cut func()) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	conns := make(chan net.Conn, 1024)
	go func() {
		for near, err := listener.Accept(); err == nil; near, err = listener.Accept() {
			far, err := net.Dial("tcp", strings.TrimPrefix(to, "tcp://"))
			if err != nil {
				_ = near.Close()
				continue
			}
			conns <- near
			go func() { _, _ = io.Copy(near, far); _ = near.Close() }()
			go func() { _, _ = io.Copy(far, near); _ = far.Close() }()
		}
	}()
	return "tcp://" + listener.Addr().String(), func() {
		for len(conns) > 0 {
			_ = (<-conns).Close()
		}
	}
}

func TestServeSurvivesCutLinksAndALostHLR(t *testing.T) {
	t.Parallel()
	l := newLiveLab(t)
	var harms []func()
	links := l.smallConfig()
	for _, name := range flowNodes {
		l.start(name, links...)
		url, cut := cuttable(t, l.at[name].Listen)
		if name != "home" {
			links, harms = append(links, "--connect", name+"="+url), append(harms, cut)
		}
	}
	harms = append(harms, func() {
		l.at["hlr"].Kill()
		require.NoError(t, l.at["hlr"].Restart(t.Context()))
	})
	l.underLoad(2*len(harms), func(round int) { harms[round%len(harms)]() })
	l.checkRecovery()
}
