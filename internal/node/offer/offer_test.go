package offer

import (
	"log/slog"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/internal/node"
	"example.com/msc-ah/internal/node/api"
)

func wholeNetwork(t *testing.T) (*node.Process, []*api.Client) {
	log := slog.New(slog.DiscardHandler)
	process, err := node.Start(node.Config{Data: t.TempDir(), Log: log})
	require.NoError(t, err)
	server, err := api.Listen(":0", "")
	require.NoError(t, err)
	server.Serve(process, log)
	client, err := api.NewClient(server.URL(), "")
	require.NoError(t, err)
	t.Cleanup(func() {
		process.Hurry()
		assert.NoError(t, process.Wait())
		client.Close()
		server.Close()
	})
	return process, []*api.Client{client}
}

func TestCountsAgreeWithTheNodes(t *testing.T) {
	_, clients := wholeNetwork(t)
	report, err := Run(t.Context(), clients, Config{Rate: 200, Duration: 300 * time.Millisecond, Timeout: time.Minute, Data: t.TempDir()})
	require.NoError(t, err)
	assert.True(t, report.Held(), report.Failures)
	assert.Equal(t, 60, report.Completed)
	assert.Equal(t, 120, report.FlashRequest.Count)
	metrics, err := clients[0].Metrics(t.Context())
	require.NoError(t, err)
	assert.EqualValues(t, 60, metrics[`mscah_records_total{outcome="retrieved",type="ah-usage"}`])
	assert.Contains(t, metrics, `mscah_associations{state="connecting"}`, "a state that none is in has a series too")
	var text strings.Builder
	require.NoError(t, report.WriteText(&text))
	assert.Contains(t, text.String(), "offered    60 calls at 200 a second\ncompleted  60 calls")
}

func TestTheRateHoldsWhenTheNodesDoNot(t *testing.T) {
	process, clients := wholeNetwork(t)
	report, err := Run(t.Context(), clients, Config{
		Rate: 200, Duration: 300 * time.Millisecond, Timeout: 100 * time.Millisecond, Data: t.TempDir(),
		Progress: func(int) { process.Hurry() },
	})
	require.NoError(t, err)
	failed := 0
	for _, n := range report.Failures {
		failed += n
	}
	assert.False(t, report.Held())
	assert.Equal(t, 60, report.Offered)
	assert.Equal(t, 60, report.Completed+failed)
}

// A process takes long over "calls". The hang-up must wait, or the call would be
// left ringing, and the mobile must serve again however late it all is.
func TestFailedCallIsClearedInOrder(t *testing.T) {
	process := &target{}
	at := part{process, "a"}
	d := newDriver(t.Context(), &cast{gateway: at, anchor: at, serving: at, mobiles: 1}, Config{Timeout: time.Second}, nil)
	answer := func(want ...string) {
		require.Equal(t, want, process.steps)
		tickets := process.tickets
		process.steps, process.tickets = nil, nil
		d.settle(posted{to: process, tickets: tickets})
		d.sweep(time.Now().Add(2 * sweepTime))
	}
	d.begin(time.Now().Add(-time.Minute))
	d.sweep(time.Now())
	d.sweep(time.Now())
	answer("load0 calls 9990000000")
	answer("load0 hangs up")
	answer("9990000000 moves to a")
	assert.Len(t, d.idle, 1)
	assert.Zero(t, d.open)
	assert.Equal(t, map[string]int{"timed out waiting for ringing": 1}, d.report.Failures)
}

func TestMobilesThatAnEarlierRunLeftElsewhereAreFetched(t *testing.T) {
	_, clients := wholeNetwork(t)
	for range 2 {
		report, err := Run(t.Context(), clients, Config{Rate: 1, Duration: time.Second, Timeout: time.Minute, Data: t.TempDir()})
		require.NoError(t, err)
		assert.Equal(t, 1, report.Completed, report.Failures)
		_, err = clients[0].Act(t.Context(), firstMIN.String()+" wanders to c")
		require.NoError(t, err)
	}
}
