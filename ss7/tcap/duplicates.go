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

type openQuery struct {
	sum uint32
	// id is our ID of the transaction.
	id TransactionID
}

type endedQuery[P comparable] struct {
	key queryKey[P]
	sum uint32
	at  time.Time
	// earlier is the serial number of the entry before it in its bucket.
	earlier uint64
}

// queryLog remembers the peers' Queries: all that are open, and a ring of the
// latest to end. An old entry needs no timer, as its age is checked on a match.
//
// The ring is indexed by chains that run back in time, and not by a map: nothing is
// ever deleted, and a peer's rising IDs touch memory in order.
type queryLog[P comparable] struct {
	window time.Duration
	memory int
	open   map[queryKey[P]]openQuery
	ring   []endedQuery[P]
	// latest holds the serial number, from 1, of the latest entry in each bucket. Its
	// length is a power of two.
	latest []uint64
	count  uint64
}

func (l *queryLog[P]) bucket(id TransactionID) *uint64 {
	return &l.latest[int(id^id>>12^id>>24)&(len(l.latest)-1)]
}

// entry returns nil for 0, and for an entry that has been overwritten.
func (l *queryLog[P]) entry(serial uint64) *endedQuery[P] {
	if serial <= l.count-uint64(len(l.ring)) {
		return nil
	}
	return &l.ring[(serial-1)%uint64(l.memory)]
}

// find returns the open transaction, if any, that has a Query's key, and
// whether the Query repeats an earlier one.
func (l *queryLog[P]) find(now time.Time, key queryKey[P], sum uint32) (open TransactionID, duplicate bool) {
	if query, ok := l.open[key]; ok || l.count == 0 {
		return query.id, ok && query.sum == sum
	}
	for e := l.entry(*l.bucket(key.id)); e != nil; e = l.entry(e.earlier) {
		if e.key == key {
			return 0, e.sum == sum && now.Sub(e.at) < l.window
		}
	}
	return 0, false
}

func (l *queryLog[P]) opened(key queryKey[P], sum uint32, id TransactionID) {
	l.open[key] = openQuery{sum, id}
}

func (l *queryLog[P]) ended(now time.Time, key queryKey[P]) {
	if len(l.ring) < l.memory {
		l.grow()
	}
	l.count++
	*l.entry(l.count) = endedQuery[P]{key: key, sum: l.open[key].sum, at: now}
	l.link(l.count)
	delete(l.open, key)
}

func (l *queryLog[P]) link(serial uint64) {
	e := l.entry(serial)
	latest := l.bucket(e.key.id)
	e.earlier, *latest = *latest, serial
}

// grow adds a place to the ring, and keeps at least as many buckets as places.
func (l *queryLog[P]) grow() {
	if len(l.ring) == len(l.latest) {
		l.latest = make([]uint64, max(8, 2*len(l.latest)))
		for serial := range l.count {
			l.link(serial + 1)
		}
	}
	l.ring = append(l.ring, endedQuery[P]{})
}
