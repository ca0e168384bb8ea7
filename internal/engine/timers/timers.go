// Package timers is the timer queue of a deterministic node. It reads no clock:
// its owner tells it the time.
package timers

import (
	"container/heap"
	"time"
)

// Queue holds running timers. The zero value is ready for use.
type Queue struct {
	now     time.Time
	started uint64
	running timerHeap
}

// Timer is a running timer. Its methods accept a nil Timer.
type Timer struct {
	queue *Queue
	due   time.Time
	order uint64 // timers that are due together fire in the order of their start
	index int
	fire  func()
}

// Now returns the queue's time. While a timer fires, that is its deadline.
func (q *Queue) Now() time.Time { return q.now }

// Len counts the running timers.
func (q *Queue) Len() int { return len(q.running) }

// Start runs fire after d.
func (q *Queue) Start(d time.Duration, fire func()) *Timer {
	q.started++
	t := &Timer{queue: q, due: q.now.Add(d), order: q.started, fire: fire}
	heap.Push(&q.running, t)
	return t
}

// Deadline tells when the next timer is due.
func (q *Queue) Deadline() (time.Time, bool) {
	if len(q.running) == 0 {
		return time.Time{}, false
	}
	return q.running[0].due, true
}

// Advance moves the time on to now, and fires what falls due on the way. Time
// never runs backward.
func (q *Queue) Advance(now time.Time) {
	for len(q.running) > 0 && !q.running[0].due.After(now) {
		t := q.running[0]
		fire := t.fire
		t.Stop()
		q.moveTo(t.due)
		fire()
	}
	q.moveTo(now)
}

func (q *Queue) moveTo(now time.Time) {
	if now.After(q.now) {
		q.now = now
	}
}

// Running tells whether the timer has yet to fire.
func (t *Timer) Running() bool { return t != nil && t.fire != nil }

// Stop keeps the timer from firing.
func (t *Timer) Stop() {
	if t.Running() {
		heap.Remove(&t.queue.running, t.index)
		t.fire = nil
	}
}

type timerHeap []*Timer

func (h timerHeap) Len() int { return len(h) }

func (h timerHeap) Less(i, j int) bool {
	if c := h[i].due.Compare(h[j].due); c != 0 {
		return c < 0
	}
	return h[i].order < h[j].order
}

func (h timerHeap) Swap(i, j int) {
	h[i], h[j] = h[j], h[i]
	h[i].index, h[j].index = i, j
}

func (h *timerHeap) Push(x any) {
	t := x.(*Timer)
	t.index = len(*h)
	*h = append(*h, t)
}

func (h *timerHeap) Pop() any {
	last := len(*h) - 1
	t := (*h)[last]
	(*h)[last] = nil
	*h = (*h)[:last]
	return t
}
