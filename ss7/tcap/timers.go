package tcap

import (
	"container/heap"
	"time"
)

type timer struct {
	deadline time.Time
	// order breaks ties: of two equal deadlines, the one set first ends first.
	order uint64
	// place is the position in the heap, counted from 1; 0 when the timer is stopped.
	place int
}

// timers is a heap of the transactions whose timer runs, earliest first.
type timers[P comparable, U any] struct {
	heap    []*transaction[P, U]
	started uint64
}

func (h *timers[P, U]) start(t *transaction[P, U], deadline time.Time) {
	h.started++
	t.deadline, t.order = deadline, h.started
	if t.place == 0 {
		heap.Push(h, t)
	} else {
		heap.Fix(h, t.place-1)
	}
}

func (h *timers[P, U]) stop(t *transaction[P, U]) {
	if t.place != 0 {
		heap.Remove(h, t.place-1)
	}
}

func (h *timers[P, U]) Len() int { return len(h.heap) }

func (h *timers[P, U]) Less(i, j int) bool {
	a, b := h.heap[i], h.heap[j]
	order := a.deadline.Compare(b.deadline)
	return order < 0 || order == 0 && a.order < b.order
}

func (h *timers[P, U]) Swap(i, j int) {
	h.heap[i], h.heap[j] = h.heap[j], h.heap[i]
	h.heap[i].place, h.heap[j].place = i+1, j+1
}

func (h *timers[P, U]) Push(x any) {
	t := x.(*transaction[P, U])
	h.heap = append(h.heap, t)
	t.place = len(h.heap)
}

func (h *timers[P, U]) Pop() any {
	last := len(h.heap) - 1
	t := h.heap[last]
	h.heap[last], h.heap, t.place = nil, h.heap[:last], 0
	return t
}
