package ship

import (
	"context"
	"encoding/json"
	"fmt"
	"log/slog"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/msc-ah/cdr"
	"example.com/msc-ah/internal/peertest"
	"example.com/msc-ah/internal/store"
)

const patience, glance = time.Minute, 20 * time.Millisecond

// lab is a nats-server, some nodes and a collection.
type lab struct {
	*testing.T
	url, streams, collected string
	kill                    func()
	log                     *slog.Logger
	want                    []string // the IDs of all records made
}

func newLab(t *testing.T) *lab {
	t.Parallel()
	l := &lab{T: t, streams: t.TempDir(), collected: t.TempDir(), log: slog.New(slog.NewTextHandler(t.Output(), nil))}
	l.startServer("-js")
	return l
}

// startServer lets the kernel pick a port the first time, and keeps it afterwards.
func (l *lab) startServer(args ...string) {
	port, dir := "-1", l.TempDir()
	if u, err := url.Parse(l.url); err == nil && u.Port() != "" {
		port = u.Port()
	}
	cmd := exec.Command(peertest.Program(l, "nats-server"), append(args, "-a", "127.0.0.1", "-p", port, "-sd", l.streams, "--ports_file_dir", dir)...)
	require.NoError(l, cmd.Start())
	l.kill = sync.OnceFunc(func() { _, _ = cmd.Process.Kill(), cmd.Wait() })
	l.Cleanup(l.kill)
	var ports struct{ Nats []string }
	require.Eventually(l, func() bool {
		data, _ := os.ReadFile(filepath.Join(dir, fmt.Sprintf("nats-server_%d.ports", cmd.Process.Pid)))
		return json.Unmarshal(data, &ports) == nil && len(ports.Nats) > 0
	}, patience, glance)
	l.url = ports.Nats[0]
}

// spawn runs work until the returned function is called, or the test ends.
func (l *lab) spawn(work func(ctx context.Context, url string)) (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	url := l.url
	running.Go(func() { work(ctx, url) })
	stop = func() { cancel(); running.Wait() }
	l.Cleanup(stop)
	return stop
}

func (l *lab) node(dir, name string) (s *store.Store, stop func()) {
	s, err := store.Open(dir, name)
	require.NoError(l, err)
	return s, l.spawn(func(ctx context.Context, url string) {
		Run(ctx, s, url, l.log)
		if err := s.Close(); err != nil {
			l.Error(err)
		}
	})
}

func (l *lab) collector() (stop func()) {
	c, err := store.OpenCollection(l.collected)
	require.NoError(l, err)
	return l.spawn(func(ctx context.Context, url string) {
		Collect(ctx, c, url, l.log)
		if err := c.Close(); err != nil {
			l.Error(err)
		}
	})
}

func (l *lab) once() (Totals, error) {
	c, err := store.OpenCollection(l.collected)
	require.NoError(l, err)
	defer func() { require.NoError(l, c.Close()) }()
	return CollectOnce(l.Context(), c, l.url, l.log)
}

func (l *lab) calls(n int, nodes ...*store.Store) {
	for _, s := range nodes {
		for range n {
			id := fmt.Sprint(s.Node(), "-", len(l.want))
			_, err := s.Append(cdr.Record{ID: id, Type: cdr.Call, Start: time.Now(), Calling: strings.Repeat("5", 200)})
			require.NoError(l, err)
			l.want = append(l.want, id)
		}
	}
}

func (l *lab) awaitShipped(s *store.Store) {
	require.Eventually(l, func() bool {
		mark, err := s.Mark()
		return err == nil && s.Stats().Queued == 0 && mark.Record == s.Durable()
	}, patience, glance)
}

// expectAll waits until the collection holds each record exactly once.
func (l *lab) expectAll() {
	var got []string
	for began := time.Now(); len(got) < len(l.want) && time.Since(began) < patience; time.Sleep(5 * glance) {
		got = nil
		for r, err := range store.Read(filepath.Join(l.collected, "collected.db")) {
			require.NoError(l, err)
			got = append(got, r.ID)
		}
	}
	require.Len(l, got, len(l.want))
	require.Equal(l, slices.Sorted(slices.Values(l.want)), slices.Sorted(slices.Values(got)))
}

func TestExactlyOnceThroughOutages(t *testing.T) {
	l := newLab(t)
	dir := t.TempDir()
	a, stopA := l.node(dir, "a")
	b, _ := l.node(dir, "b.* >")
	stopCollector := l.collector()
	l.calls(1000, a, b)
	l.expectAll()

	t.Log("the server is killed, and a node restarts while it is away")
	l.calls(300, a, b)
	l.kill()
	l.calls(300, a, b)
	stopA()
	a, _ = l.node(dir, "a")
	l.calls(10, a)
	l.startServer("-js")
	l.expectAll()

	t.Log("the collector is away")
	stopCollector()
	l.calls(100, a, b)
	l.awaitShipped(a)
	l.collector()
	l.expectAll()
}

func TestServerLosesItsDisk(t *testing.T) {
	l := newLab(t)
	a, _ := l.node(t.TempDir(), "a")
	l.calls(10, a)
	l.awaitShipped(a)
	totals, err := l.once()
	require.NoError(t, err)
	require.Equal(t, Totals{Added: 10}, totals)

	l.calls(5, a) // acknowledged by the server, but never collected from it
	l.awaitShipped(a)
	l.kill()
	l.streams = t.TempDir()
	l.startServer("-js")
	l.collector()
	l.expectAll()
}

func TestRepeatsAndJunk(t *testing.T) {
	l := newLab(t)
	dir := t.TempDir()
	a, stop := l.node(dir, "a")
	l.calls(20, a)
	l.awaitShipped(a)
	require.NoError(t, a.SetMark(store.Mark{})) // as after a crash between publishing and saving the mark
	stop()

	s, err := dial(t.Context(), l.url, "test")
	require.NoError(t, err)
	defer s.conn.Close()
	_, err = s.js.Publish(t.Context(), subject("x"), []byte("junk"))
	require.NoError(t, err)

	for _, want := range []Totals{{Added: 20, Repeated: 20, Rejected: 1}, {}} {
		totals, err := l.once()
		require.NoError(t, err)
		require.Equal(t, want, totals)
	}
	l.expectAll()
}

func TestServerWithoutJetStream(t *testing.T) {
	l := newLab(t)
	l.kill()
	l.startServer()
	_, err := l.once()
	require.ErrorContains(t, err, "start it with -js")
}

func TestCheckURL(t *testing.T) {
	require.NoError(t, CheckURL("nats://127.0.0.1:4222, tls://u:p@localhost"))
	for _, bad := range []string{"", "localhost:4222", "http://u:secret@localhost", "nats://localhost:x", "nats://localhost,"} {
		err := CheckURL(bad)
		require.Error(t, err, bad)
		require.NotContains(t, err.Error(), "secret")
	}
}
