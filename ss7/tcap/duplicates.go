package tcap

import (
	"hash/crc32"
	"time"
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// checksum tells a repeated Query from a restarted peer's new one with the same ID.
func checksum(data []byte) uint32 { return crc32.Checksum(data, castagnoli) }

type queryKey[P comparable] struct {
	peer P
	id   TransactionID
}

type queryEntry struct {
	sum uint32
	// open is our ID of the transaction, and 0 once it has ended.
	open TransactionID
	// slot is the place in the ring of one that has ended.
	slot int
}

type endedQuery[P comparable] struct {
	key queryKey[P]
	at  time.Time
}

// queryLog remembers the peers' Queries: all that are open, and a ring of the
// latest to end. An old entry needs no timer, as its age is checked on a match.
type queryLog[P comparable] struct {
	window  time.Duration
	memory  int
	entries map[queryKey[P]]queryEntry
	ring    []endedQuery[P]
	next    int
}

// find returns the open transaction, if any, that has a Query's key, and
// whether the Query repeats an earlier one.
func (l *queryLog[P]) find(now time.Time, key queryKey[P], sum uint32) (open TransactionID, duplicate bool) {
	entry, ok := l.entries[key]
	return entry.open, ok && entry.sum == sum && (entry.open != 0 || now.Sub(l.ring[entry.slot].at) < l.window)
}

func (l *queryLog[P]) opened(key queryKey[P], sum uint32, id TransactionID) {
	l.entries[key] = queryEntry{sum: sum, open: id}
}

func (l *queryLog[P]) ended(now time.Time, key queryKey[P]) {
	slot := l.next
	l.next = (slot + 1) % l.memory
	if slot == len(l.ring) {
		l.ring = append(l.ring, endedQuery[P]{})
	} else if oldest := l.ring[slot].key; l.holds(oldest, slot) {
		delete(l.entries, oldest)
	}
	l.ring[slot] = endedQuery[P]{key, now}
	l.entries[key] = queryEntry{sum: l.entries[key].sum, slot: slot}
}

// holds reports whether a key's entry is the one in a slot, and not a later Query's.
func (l *queryLog[P]) holds(key queryKey[P], slot int) bool {
	entry := l.entries[key]
	return entry.open == 0 && entry.slot == slot
}
