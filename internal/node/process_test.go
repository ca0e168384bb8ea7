package node

import (
	"context"
	"errors"
	"log/slog"
	"path/filepath"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"example.com/msc-ah/call"
	"example.com/msc-ah/cdr"
	"example.com/msc-ah/features"
	"example.com/msc-ah/internal/node/m3uatest"
	"example.com/msc-ah/internal/node/sigtran"
	"example.com/msc-ah/internal/node/transport"
	"example.com/msc-ah/internal/scenario"
	"example.com/msc-ah/internal/sim"
	"example.com/msc-ah/internal/store"
	"example.com/msc-ah/internal/wiretest"
	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/sccp"
	"example.com/msc-ah/ss7/tcap"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

const hlr, anchor, serving, third ss7.PointCode = 0x010101, 0x010103, 0x010104, 0x010105

// testConfig runs the named nodes of the default network, or all of them.
func testConfig(t *testing.T, local ...string) Config {
	config := Config{Data: t.TempDir(), Log: slog.New(slog.DiscardHandler)}
	config.Signalling.Listen = []transport.Endpoint{{Scheme: "tcp", Host: "127.0.0.1"}}
	config.Network.Nodes = sim.DefaultNodes()
	for i := range config.Network.Nodes {
		n := &config.Network.Nodes[i]
		n.Remote = len(local) > 0 && !slices.Contains(local, n.Name)
	}
	for _, name := range []string{"bob", "erin"} {
		config.Network.Subscribers = append(config.Network.Subscribers, sim.Subscriber{Subscriber: features.Subscriber{Name: name, Features: features.NewSet(features.AH)}})
	}
	return config
}

type running struct {
	*Process
	t    *testing.T
	disk *faultyDisk
	end  func()
}

// faultyDisk is a store whose commits can be made to fail.
type faultyDisk struct {
	*store.Store
	stuckAt atomic.Pointer[store.Seq]
}

func (d *faultyDisk) Durable() store.Seq {
	if stuck := d.stuckAt.Load(); stuck != nil {
		return *stuck
	}
	return d.Store.Durable()
}

func (d *faultyDisk) Err() error {
	if d.stuckAt.Load() != nil {
		return errors.New("the disk is full")
	}
	return nil
}

func run(t *testing.T, config Config) *running {
	p, err := open(config)
	require.NoError(t, err)
	r := &running{Process: p, t: t, disk: &faultyDisk{Store: p.store}}
	p.records, p.outbox.records = r.disk, r.disk
	go p.loop()
	r.end = sync.OnceFunc(func() { p.Stop(); assert.NoError(t, p.Wait()) })
	t.Cleanup(func() { p.Hurry(); r.end() })
	return r
}

func (r *running) try(ctx context.Context, step string) error {
	action, err := scenario.ParseAction(step)
	require.NoError(r.t, err)
	errs, err := r.Do(ctx, action)
	return errors.Join(append(errs, err)...)
}

func (r *running) do(steps ...string) {
	r.t.Helper()
	for _, step := range steps {
		require.NoError(r.t, r.try(r.t.Context(), step), step)
	}
}

func (r *running) eventually(what string, holds func() bool) {
	r.t.Helper()
	require.Eventually(r.t, holds, m3uatest.Patience, 2*time.Millisecond, what)
}

func (r *running) state(party string) call.State {
	status, _ := r.Party(r.t.Context(), party)
	return status.State
}

func (r *running) await(party string, state call.State) {
	r.t.Helper()
	r.eventually(party+" is "+string(state), func() bool { return r.state(party) == state })
}

func (r *running) endpoint() transport.Endpoint {
	e, err := transport.Parse(r.LastStatus().Listen[0])
	require.NoError(r.t, err)
	return e
}

func (r *running) transactions() (open int) {
	status, err := r.Status(r.t.Context())
	require.NoError(r.t, err)
	for _, n := range status.Nodes {
		if n.Resources != nil {
			open += n.Resources.Transactions
		}
	}
	return open
}

func stored(t *testing.T, config Config) (records []string) {
	for r, err := range store.Read(filepath.Join(config.Data, storeName(config.Network.Nodes)+store.Extension)) {
		require.NoError(t, err)
		records = append(records, string(r.Type)+" "+string(r.Outcome))
	}
	return records
}

func TestFailingDisk(t *testing.T) {
	config := testConfig(t)
	r := run(t, config)
	r.do("alice calls bob", "carol calls erin")
	r.disk.stuckAt.Store(new(r.disk.Store.Durable()))
	r.eventually("it turns unready", func() bool { return r.LastStatus().Refusal == "the disk is full" })

	acknowledged := make(chan error)
	go func() { acknowledged <- r.try(t.Context(), "bob answer-holds") }()
	r.await("bob", call.AnswerHold)
	r.do("erin answers", "erin hangs up")
	assert.ErrorIs(t, r.try(t.Context(), "dave calls erin"), ErrUnavailable)
	select {
	case err := <-acknowledged:
		t.Fatal("the invocation was answered before it was on disk:", err)
	default:
	}

	r.disk.stuckAt.Store(nil)
	require.NoError(t, <-acknowledged)
	r.eventually("it turns ready", func() bool { return r.LastStatus().Ready })
	r.end()
	assert.ElementsMatch(t, []string{"ah-invocation ", "call completed", "ah-usage shutdown", "call shutdown"}, stored(t, config))
}

func TestDrainLetsCallsFinish(t *testing.T) {
	config := testConfig(t)
	config.Drain = time.Hour
	r := run(t, config)
	r.do("alice calls bob", "bob answer-holds")
	r.Stop()
	r.eventually("it turns unready", func() bool { return !r.LastStatus().Ready })
	assert.ErrorContains(t, r.try(t.Context(), "carol calls erin"), "stopping")
	r.do("bob retrieves", "alice hangs up")
	r.end()
	assert.Equal(t, []string{"ah-invocation ", "ah-usage retrieved", "call completed"}, stored(t, config))
	assert.ErrorIs(t, r.try(t.Context(), "carol calls erin"), ErrStopped)
}

func TestOverloadRefusesNewCallsFirst(t *testing.T) {
	r := run(t, testConfig(t))
	r.do("alice calls bob")
	flooding, stop := context.WithCancel(t.Context())
	var flood request // each queues itself again, so the loop stays 150 ms behind
	flood.work = func() {
		if flooding.Err() == nil {
			time.Sleep(5 * time.Millisecond)
			_ = r.post(flooding, flood)
		}
	}
	for range 30 {
		require.NoError(t, r.post(flooding, flood))
	}
	r.eventually("it is overloaded", func() bool { return r.LastStatus().Refusal == "the node is overloaded" })
	errs, err := r.Do(t.Context(), sim.Action{Party: "carol", Verb: sim.Calls, Target: "erin"}, sim.Action{Party: "bob", Verb: sim.AnswerHolds})
	stop()
	require.NoError(t, err)
	assert.ErrorIs(t, errs[0], ErrUnavailable)
	assert.Equal(t, call.AnswerHold, r.state("bob"))
	r.eventually("it recovers", func() bool { return r.LastStatus().Ready })
}

func TestSubscribersOutliveTheProcess(t *testing.T) {
	config := testConfig(t)
	r := run(t, config)
	r.do("bob loses AH")
	require.NoError(t, r.Provision(Unplaced([]features.Subscriber{{Name: "gina", MIN: 2125550190, ESN: 1}, {MIN: 2125550191, ESN: 2}})...))
	removed, err := r.Remove(2125550191)
	require.NoError(t, err)
	assert.True(t, removed)
	r.end()

	var names []string
	r = run(t, config)
	for s := range r.Subscribers().All() {
		names = append(names, s.Name+" "+strconv.FormatBool(s.Features.Has(features.AH)))
	}
	assert.Equal(t, []string{"bob false", "erin true", "gina false"}, names)

	require.NoError(t, r.store.Close())
	err = r.Provision(Unplaced([]features.Subscriber{{Name: "renamed", MIN: 2125550190, ESN: 1}, {MIN: 2125550192, ESN: 3}})...)
	assert.ErrorIs(t, err, ErrUnavailable)
	assert.Equal(t, "gina", r.Subscribers().ByMIN(2125550190).Name, "a change that cannot be saved is undone")
	assert.Nil(t, r.Subscribers().ByMIN(2125550192))
}

func packageOf(t *testing.T, m ss7.Message) (pkg tcap.Package) {
	var unit sccp.Message
	require.NoError(t, unit.Decode(m.Data))
	require.NoError(t, pkg.Decode(unit.Data))
	return pkg
}

// A third MSC repeats b's FlashRequest octet for octet, down to b's SCCP address.
func TestFlashCountsOnlyFromTheCircuitsMSC(t *testing.T) {
	var flash ss7.Message
	whole := testConfig(t).Network
	whole.Detail, whole.Observe = sim.Messages, func(e sim.Event) {
		if e.Name == "FlashRequest" {
			flash = e.Message
		}
	}
	steps := []string{"alice calls bob", "bob hands off to b", "bob answer-holds"}
	network, err := sim.New(whole)
	require.NoError(t, err)
	for _, step := range steps {
		action, _ := scenario.ParseAction(step)
		require.NoError(t, network.Do(action))
	}

	r := run(t, testConfig(t, "hlr", "home", "a"))
	config := testConfig(t, "b")
	config.Signalling.Links = []sigtran.Link{{Endpoint: r.endpoint()}}
	run(t, config)
	r.eventually("b connects", func() bool { return r.LastStatus().Nodes[3].Reachable })
	r.do(steps[:2]...)
	r.eventually("the handoff ends", func() bool { return r.transactions() == 0 })

	p := m3uatest.Dial(t, r.endpoint())
	p.Activate()
	for _, opc := range []ss7.PointCode{third, serving} {
		flash.OPC = opc
		p.Transfer(flash)
		for reply := p.ExpectData(); ; reply = p.ExpectData() {
			if pkg := packageOf(t, reply.Message); pkg.Type == tcap.Response {
				assert.Equal(t, opc == serving, pkg.Components[0].Type.IsResult())
				break
			}
		}
		assert.Equal(t, opc == serving, r.state("bob") == call.AnswerHold)
	}
}

func TestAnswersAPeerWithNoConfiguration(t *testing.T) {
	p := m3uatest.Dial(t, run(t, testConfig(t, "a")).endpoint())
	p.Activate()
	p.Transfer(ss7.Message{OPC: serving, DPC: anchor, Service: ss7.SCCP, Data: wiretest.Hex(`09 80 03 08 0d 05 c3 08 03 01 01 05 c3 08 04 01 01 2c
		e2 2a c7 04 00000001 e8 22 e9 20 cf 01 01 d1 02 09 1a f2 17 84 04 01002100 86 02 0107 88 05 1252551010 89 04 82001234`)})
	reply := p.ExpectData()
	pkg := packageOf(t, reply.Message)
	assert.Equal(t, serving, reply.DPC)
	assert.EqualValues(t, 1, pkg.Responding)
	assert.False(t, pkg.Components[0].Type.IsResult(), "no call has that circuit")
}

func TestHLRStopsWithFiveQueriesOpen(t *testing.T) {
	silent := m3uatest.Listen(t)
	config := testConfig(t, "home", "a")
	config.Signalling.Links = []sigtran.Link{{Endpoint: silent.Endpoint(), To: []ss7.PointCode{hlr}}}
	config.Network.Options.Timers = map[call.Timer]time.Duration{call.LRT: 500 * time.Millisecond, call.RNT: 500 * time.Millisecond}
	r := run(t, config)
	watch, err := r.Watch(t.Context(), []sim.EventKind{sim.RecordEvent})
	require.NoError(t, err)
	p := silent.Accept()
	p.Acknowledge()
	for i := range 5 {
		r.do("caller" + strconv.Itoa(i) + " calls bob")
	}
	for range len(config.Network.Subscribers) + 5 { // the registrations, then the queries
		p.ExpectData()
	}
	require.NoError(t, errors.Join(silent.Close(), p.Close()))
	for ended := 0; ended < 5; {
		events, err := watch.Next(nil)
		require.NoError(t, err)
		for _, e := range events {
			assert.Equal(t, cdr.Failed, e.Record.Outcome)
			ended++
		}
	}

	back := testConfig(t, "hlr")
	back.Signalling.Listen = []transport.Endpoint{silent.Endpoint()}
	run(t, back)
	r.eventually("a call gets through", func() bool {
		if state := r.state("alice"); state != call.Calling && state != call.Ringback {
			r.do("alice calls bob")
		}
		return r.state("bob") == call.Alerting
	})
	r.end()
	callers := map[string]int{}
	for record, err := range store.Read(filepath.Join(config.Data, "home+a.db")) {
		require.NoError(t, err)
		callers[record.Calling]++
	}
	for i := range 5 {
		assert.Equal(t, 1, callers["303555010"+strconv.Itoa(i+1)], "each query ends once")
	}
}

func TestMobileBackWhereItRegisteredTriesAgain(t *testing.T) {
	silent := m3uatest.Listen(t)
	config := testConfig(t, "a")
	config.Network.Subscribers = config.Network.Subscribers[:1]
	config.Signalling.Links = []sigtran.Link{{Endpoint: silent.Endpoint(), To: []ss7.PointCode{hlr}}}
	config.Network.Options.Timers = map[call.Timer]time.Duration{call.RNT: 100 * time.Millisecond}
	r := run(t, config)
	p := silent.Accept()
	p.Acknowledge()
	p.ExpectData()
	r.eventually("the registration times out", func() bool { return r.transactions() == 0 })
	r.do("bob wanders to a")
	require.NoError(t, p.Close())
	p = silent.Accept()
	p.Acknowledge()
	assert.Equal(t, hlr, p.ExpectData().DPC)
}

func TestExchangeCallWithNoRouteIsReleased(t *testing.T) {
	config := testConfig(t, "exchange")
	require.NoError(t, config.Network.AddISDNParty(&sim.ISDNParty{Name: "ann"}))
	config.Network.Options.Timers = map[call.Timer]time.Duration{call.T7: time.Hour}
	r := run(t, config)
	r.do("ann calls bob")
	r.await("ann", call.Refused)
}

func TestSlowWatcherIsCutOff(t *testing.T) {
	w := &Watch{wake: make(chan struct{}, 1)}
	for range maxUnread + 1 {
		w.add(&Event{})
	}
	events, err := w.Next(nil)
	require.NoError(t, err)
	assert.Len(t, events, maxUnread)
	_, err = w.Next(events)
	assert.ErrorIs(t, err, errFellBehind)
}
