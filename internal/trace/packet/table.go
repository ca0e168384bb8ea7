package packet

import (
	"container/list"
	"time"
)

// The limits of reassembly. Each of the three tables (IP, SCTP, TCP) has its own.
const (
	maxHeld          = 4 << 20 // octets in a table
	maxIncomplete    = 4096    // IP datagrams, or SCTP messages
	maxStreams       = 4096
	maxPieces        = 1024 // of one datagram, message or gap in a stream
	fragmentLifetime = time.Minute
	// pieceCost is the memory that a piece takes besides its octets.
	pieceCost = 64
)

// table holds what awaits more frames. Beyond its limits it drops what has been idle longest.
type table[K comparable, V any] struct {
	entries map[K]*entry[K, V]
	idle    *list.List
	held    int
	limit   int
	// lifetime is how long an entry may be idle, or 0 for ever.
	lifetime time.Duration
	drop     func(last *Origin, value *V)
}

type entry[K comparable, V any] struct {
	key   K
	value V
	last  Origin
	held  int
	place *list.Element
}

func newTable[K comparable, V any](limit int, lifetime time.Duration, drop func(*Origin, *V)) table[K, V] {
	return table[K, V]{entries: map[K]*entry[K, V]{}, idle: list.New(), limit: limit, lifetime: lifetime, drop: drop}
}

// touch returns a key's entry, which it makes if need be.
func (t *table[K, V]) touch(key K, at *Origin) *entry[K, V] {
	e := t.entries[key]
	if e == nil {
		e = &entry[K, V]{key: key}
		t.entries[key], e.place = e, t.idle.PushBack(e)
	}
	e.last = *at
	t.idle.MoveToBack(e.place)
	return e
}

// hold records how many octets an entry now holds, and enforces the limits.
func (t *table[K, V]) hold(e *entry[K, V], octets int) {
	t.held, e.held = t.held+octets-e.held, octets
	for t.held > maxHeld || len(t.entries) > t.limit {
		t.abandon(t.oldest())
	}
}

func (t *table[K, V]) oldest() *entry[K, V] { return t.idle.Front().Value.(*entry[K, V]) }

func (t *table[K, V]) remove(e *entry[K, V]) {
	t.held -= e.held
	t.idle.Remove(e.place)
	delete(t.entries, e.key)
}

func (t *table[K, V]) abandon(e *entry[K, V]) {
	t.remove(e)
	t.drop(&e.last, &e.value)
}

func (t *table[K, V]) expire(now time.Time) {
	for len(t.entries) > 0 && now.Sub(t.oldest().last.Time) > t.lifetime {
		t.abandon(t.oldest())
	}
}

func (t *table[K, V]) clear() {
	for len(t.entries) > 0 {
		t.abandon(t.oldest())
	}
}
