package node

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"example.com/msc-ah/cdr"
	"example.com/msc-ah/internal/sim"
)

// ReplyEvent tells that a FlashRequest of a local node has been answered.
const ReplyEvent sim.EventKind = "reply"

// EventKinds lists the kinds of event that a process tells of.
func EventKinds() []sim.EventKind {
	return []sim.EventKind{sim.StateEvent, sim.RadioEvent, sim.MessageEvent, ReplyEvent, sim.RecordEvent, sim.ProblemEvent}
}

// Event is something that happened. It holds no key.
type Event struct {
	Time      time.Time     `json:"time,omitzero"`
	Kind      sim.EventKind `json:"kind"`
	From      string        `json:"from,omitzero"`
	To        string        `json:"to,omitzero"`
	Name      string        `json:"name"`
	Detail    string        `json:"detail,omitzero"`
	LatencyMS float64       `json:"latency_ms,omitzero"`
	Record    *cdr.Record   `json:"record,omitzero"`
}

// Limits of watching.
const (
	maxWatches = 64
	// maxUnread is how far a watch may fall behind before it is ended.
	maxUnread = 1 << 16
)

// The errors of watching.
var (
	ErrTooManyWatches = fmt.Errorf("%d event streams are open, which is the limit", maxWatches)
	errFellBehind     = fmt.Errorf("the reader fell %d events behind", maxUnread)
)

// Watch is a stream of events.
type Watch struct {
	kinds []sim.EventKind
	wake  chan struct{}

	mu     sync.Mutex
	unread []Event
	ended  error
}

type watchers struct{ watches []*Watch }

// Watch starts a stream of the events of some kinds, which lasts until ctx ends.
func (p *Process) Watch(ctx context.Context, kinds []sim.EventKind) (*Watch, error) {
	w := &Watch{kinds: kinds, wake: make(chan struct{}, 1)}
	context.AfterFunc(ctx, func() { w.end(ctx.Err()) })
	return Ask(ctx, p, func(*sim.Network) (*Watch, error) {
		if p.dropEndedWatches(); len(p.watches) >= maxWatches {
			return nil, ErrTooManyWatches
		}
		p.watches = append(p.watches, w)
		return w, nil
	})
}

// Next waits for events. It reuses the slice that it returned before, which the
// caller passes back. An error comes after the last event.
func (w *Watch) Next(reuse []Event) ([]Event, error) {
	for {
		w.mu.Lock()
		events, ended := w.unread, w.ended
		if len(events) > 0 {
			w.unread = reuse[:0]
		}
		w.mu.Unlock()
		if len(events) > 0 {
			return events, nil
		}
		if ended != nil {
			return nil, ended
		}
		<-w.wake
	}
}

func (w *Watch) signal() {
	select {
	case w.wake <- struct{}{}:
	default:
	}
}

func (w *Watch) end(why error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.ended == nil {
		w.ended = why
	}
	w.signal()
}

func (w *Watch) add(e *Event) {
	w.mu.Lock()
	defer w.mu.Unlock()
	switch {
	case w.ended != nil:
	case len(w.unread) == maxUnread:
		w.ended = errFellBehind
	default:
		w.unread = append(w.unread, *e)
	}
}

// wakeWatches has the readers take the events of a whole turn at once.
func (ws *watchers) wakeWatches() {
	for _, w := range ws.watches {
		w.mu.Lock()
		if len(w.unread) > 0 {
			w.signal()
		}
		w.mu.Unlock()
	}
}

func (ws *watchers) dropEndedWatches() {
	ws.watches = slices.DeleteFunc(ws.watches, func(w *Watch) bool {
		w.mu.Lock()
		defer w.mu.Unlock()
		return w.ended != nil
	})
}

func (ws *watchers) endWatches() {
	for _, w := range ws.watches {
		w.end(ErrStopped)
	}
}

func (ws *watchers) publish(e Event) {
	for _, w := range ws.watches {
		if slices.Contains(w.kinds, e.Kind) {
			w.add(&e)
		}
	}
}

// announce publishes an event of the network once the records behind it are on disk.
func (p *Process) announce(e *sim.Event) {
	if slices.ContainsFunc(p.watches, func(w *Watch) bool { return slices.Contains(w.kinds, e.Kind) }) {
		event := Event{Time: e.Time, Kind: e.Kind, From: e.From, To: e.To, Name: e.Name, Detail: e.Detail, Record: e.Record}
		p.outbox.add(output{run: func() { p.publish(event) }})
	}
}
