package trace

import (
	"time"

	"example.com/msc-ah/ss7/tcap"
)

// The limits of the pairing table. Beyond each, the oldest transaction is forgotten.
const (
	maxOpen = 1 << 15
	// maxClosed transactions are kept to recognise their packages on a later hop.
	maxClosed = 1 << 10
	// maxSharing is how many ends may share a bucket, as those with the same ID do.
	maxSharing = 256
	bucketBits = 14
)

type transaction struct {
	serial uint64
	ends   [2]end
	closed bool
	// older and newer link the queue that it is in.
	older, newer *transaction
}

// end is one node's side of a transaction.
type end struct {
	transaction *transaction
	// Once indexed, the end is found by id and party. sharing is the next end in its bucket.
	indexed bool
	id      tcap.TransactionID
	party   party
	sharing *end
	// last is the latest package that this end sent.
	last    sighting
	invokes []invoke
}

func (e *end) other() *end {
	if e == &e.transaction.ends[0] {
		return &e.transaction.ends[1]
	}
	return &e.transaction.ends[0]
}

// transactions finds a transaction by an ID and the node that gave it out.
type transactions struct {
	buckets      *[1 << bucketBits]*end
	open, closed queue
	spare        []*transaction
	serial       uint64
}

func (t *transactions) nextSerial() uint64 {
	t.serial++
	return t.serial
}

// find returns the newest end with an ID whose party is most like p.
func (t *transactions) find(id tcap.TransactionID, p party) (best *end, how likeness) {
	for e := *t.bucket(id); e != nil && how != sameSubsystem; e = e.sharing {
		if l := e.party.like(p); e.id == id && l > how {
			best, how = e, l
		}
	}
	return best, how
}

// query returns the end that sends a Query: a new one, unless the Query is a repeat.
func (t *transactions) query(id tcap.TransactionID, sender party, now sighting) *end {
	if e, how := t.find(id, sender); how == sameSubsystem {
		if !e.transaction.closed && now.repeats(e.last, repeatWindow) || now.repeats(e.last, hopWindow) && now.hop != e.last.hop {
			return e
		}
	}
	e := &t.begin().ends[0]
	t.index(e, id, sender)
	return e
}

// reply returns the end that sends a package to the given one. If the trace
// missed the start of their transaction, that starts here.
func (t *transactions) reply(id tcap.TransactionID, receiver party, now sighting) *end {
	if to, _ := t.find(id, receiver); to != nil {
		from := to.other()
		idle := time.Duration(now.at - max(to.last.at, from.last.at))
		if now.repeats(from.last, repeatWindow) || !to.transaction.closed && idle <= transactionLifetime {
			return from
		}
	}
	to := &t.begin().ends[0]
	t.index(to, id, receiver)
	return to.other()
}

func (t *transactions) begin() *transaction {
	if t.open.length == maxOpen {
		t.forget(t.open.oldest)
	}
	var x *transaction
	if last := len(t.spare) - 1; last >= 0 {
		x, t.spare = t.spare[last], t.spare[:last]
	} else {
		x = new(transaction)
	}
	x.serial, x.closed = t.nextSerial(), false
	for i := range x.ends {
		e := &x.ends[i]
		e.transaction, e.indexed, e.last, e.invokes = x, false, sighting{}, e.invokes[:0]
	}
	t.open.push(x)
	return x
}

// bucket returns the head of the chain that holds an ID. The chains run through
// the ends themselves, which takes a fraction of the time that a map does.
func (t *transactions) bucket(id tcap.TransactionID) **end {
	if t.buckets == nil {
		t.buckets = new([1 << bucketBits]*end)
	}
	return &t.buckets[uint64(id)*mixer>>(64-bucketBits)]
}

// index makes an end findable. A node that uses an ID again is done with its earlier transaction.
func (t *transactions) index(e *end, id tcap.TransactionID, p party) {
	head := t.bucket(id)
	e.indexed, e.id, e.party, e.sharing = true, id, p, *head
	*head = e
	for old, count := e.sharing, 1; old != nil; old, count = old.sharing, count+1 {
		if old.transaction != e.transaction && (count >= maxSharing || old.id == id && old.party.like(p) == sameSubsystem) {
			t.forget(old.transaction)
			return
		}
	}
}

func (t *transactions) unindex(e *end) {
	link := t.bucket(e.id)
	for *link != e {
		link = &(*link).sharing
	}
	*link = e.sharing
}

func (t *transactions) close(x *transaction) {
	if x.closed {
		return
	}
	if t.closed.length == maxClosed {
		t.forget(t.closed.oldest)
	}
	x.closed = true
	t.open.remove(x)
	t.closed.push(x)
}

func (t *transactions) forget(x *transaction) {
	for i := range x.ends {
		if x.ends[i].indexed {
			t.unindex(&x.ends[i])
		}
	}
	if x.closed {
		t.closed.remove(x)
	} else {
		t.open.remove(x)
	}
	t.spare = append(t.spare, x)
}

// queue is a list that is linked through the transactions themselves, so that it allocates nothing.
type queue struct {
	oldest, newest *transaction
	length         int
}

func (q *queue) push(x *transaction) {
	if x.older, x.newer = q.newest, nil; q.newest != nil {
		q.newest.newer = x
	} else {
		q.oldest = x
	}
	q.newest = x
	q.length++
}

func (q *queue) remove(x *transaction) {
	if x.older != nil {
		x.older.newer = x.newer
	} else {
		q.oldest = x.newer
	}
	if x.newer != nil {
		x.newer.older = x.older
	} else {
		q.newest = x.older
	}
	q.length--
}
