package tcap

import (
	"cmp"
	"errors"
	"time"
)

// Config sets an Endpoint's limits. A zero field takes its default.
type Config struct {
	// FirstID is the first transaction ID given out; the default is 1. IDs rise,
	// wrap, and skip 0 and those still open.
	FirstID TransactionID
	// MaxOpen limits the open transactions; the default is 1,048,576. Beyond it Query
	// fails, and a peer's Query gets a P-Abort.
	MaxOpen int
	// A repeat of a Query is dropped while its transaction is open, and then for
	// DuplicateWindow (default 2 s) or until DuplicateMemory (default 4,096)
	// more of the peers' transactions have ended.
	DuplicateWindow time.Duration
	DuplicateMemory int
}

// Counters count what an Endpoint handled without telling its user.
type Counters struct {
	// Late counts answers to nothing: after the timer, repeated, or from the wrong peer.
	Late uint64
	// Duplicates counts repeats of a Query, or of an invoke in a Conversation.
	Duplicates uint64
	// Malformed counts packages that would not decode.
	Malformed uint64
	// Refused counts Queries, sent or received, beyond Config.MaxOpen.
	Refused uint64
}

// The errors of an Endpoint.
var (
	ErrTooMany    = errors.New("TCAP: too many open transactions")
	ErrNotOpen    = errors.New("TCAP: the transaction is not open")
	ErrUnanswered = errors.New("TCAP: the peer has not yet answered the Query")
	ErrNoInvoke   = errors.New("TCAP: no invoke awaits an answer")
)

// Endpoint runs the transactions of one node. P is a peer's address, compared
// with ==, and U is whatever the user keeps with a transaction.
//
// It reads no clock and starts no goroutine, and is not safe for concurrent use.
// Each end of a transaction may have one invoke unanswered at a time, which is
// all that TIA/EIA-41 needs. It sends no dialogue portion.
type Endpoint[P comparable, U any] struct {
	config   Config
	send     func(to P, data []byte)
	nextID   TransactionID
	open     map[TransactionID]*transaction[P, U]
	spare    []*transaction[P, U]
	timers   timers[P, U]
	queries  queryLog[P]
	counters Counters

	in, out     Package
	sum         uint32 // the checksum of in
	buffer      []byte
	indications []Indication[P, U]
}

type transaction[P comparable, U any] struct {
	id, remoteID TransactionID
	peer         P
	user         U

	incoming   bool // the peer sent the Query
	hasRemote  bool
	mayRelease bool
	// superseded is set once the peer has used its ID for another Query. It would
	// take anything more from this transaction for an answer to that one.
	superseded bool

	// ours is our latest invoke, and theirs the peer's.
	ours, theirs invocation
	// theirsSum is the checksum of the package that brought the peer's invoke.
	theirsSum uint32
	// rejects wait to travel with the next package.
	rejects []Component
	timer
}

type invocation struct {
	id        ComponentID
	operation Code
	pending   bool
}

// NewEndpoint returns an Endpoint that passes each package it makes to send.
// The bytes are valid only during that call, which must not use the Endpoint.
func NewEndpoint[P comparable, U any](config Config, send func(to P, data []byte)) *Endpoint[P, U] {
	config.MaxOpen = cmp.Or(max(config.MaxOpen, 0), 1<<20)
	return &Endpoint[P, U]{
		config: config,
		send:   send,
		nextID: config.FirstID,
		open:   map[TransactionID]*transaction[P, U]{},
		queries: queryLog[P]{
			window: cmp.Or(config.DuplicateWindow, 2*time.Second),
			memory: cmp.Or(max(config.DuplicateMemory, 0), 4096),
			open:   map[queryKey[P]]openQuery{},
		},
	}
}

// Open returns how many transactions are open.
func (e *Endpoint[P, U]) Open() int { return len(e.open) }

// Counters returns the counts so far.
func (e *Endpoint[P, U]) Counters() Counters { return e.counters }

// Query opens a transaction with an invoke. Unless the user ends the
// transaction, exactly one Indication with Last set will, within the timeout.
// The ID is never 0.
func (e *Endpoint[P, U]) Query(now time.Time, to P, user U, operation Code, parameters []byte, timeout time.Duration) (TransactionID, error) {
	t := e.begin(to)
	if t == nil {
		return 0, ErrTooMany
	}
	t.user = user
	invoke := NewInvoke(operation, parameters)
	t.invoke(&invoke)
	e.timers.start(t, now.Add(timeout))
	e.transmit(t, QueryWithPermission, &invoke)
	return t.id, nil
}

// Respond ends a transaction with a Response that holds c: the answer to the
// peer's invoke (NewResult, NewError, NewReject), or an invoke that needs no
// answer (NewInvoke). If the peer withheld permission to release, c goes in a
// Conversation, which leaves the release to the peer.
func (e *Endpoint[P, U]) Respond(now time.Time, id TransactionID, c Component) error {
	t, err := e.prepare(id, &c)
	if err != nil {
		return err
	}
	if t.mayRelease {
		e.transmit(t, Response, &c)
	} else {
		e.transmit(t, ConversationWithPermission, &c)
	}
	e.end(now, t)
	return nil
}

// Continue sends c, an answer or an invoke, in a Conversation, and keeps the
// transaction open. A timeout above 0 starts its timer afresh; 0 leaves the timer be.
func (e *Endpoint[P, U]) Continue(now time.Time, id TransactionID, c Component, timeout time.Duration) error {
	t, err := e.prepare(id, &c)
	if err != nil {
		return err
	}
	if timeout > 0 {
		e.timers.start(t, now.Add(timeout))
	}
	e.transmit(t, ConversationWithPermission, &c)
	return nil
}

// Restart starts a transaction's timer afresh. It reports whether the transaction is open.
func (e *Endpoint[P, U]) Restart(now time.Time, id TransactionID, timeout time.Duration) bool {
	t, ok := e.open[id]
	if ok {
		e.timers.start(t, now.Add(timeout))
	}
	return ok
}

// SetUser sets the value that a transaction's indications carry. It reports
// whether the transaction is open.
func (e *Endpoint[P, U]) SetUser(id TransactionID, user U) bool {
	t, ok := e.open[id]
	if ok {
		t.user = user
	}
	return ok
}

// Abort ends a transaction with a user Abort. A peer that has not yet answered
// the Query cannot be addressed; it gets a P-Abort if it later tries to converse.
// Abort reports whether the transaction was open.
func (e *Endpoint[P, U]) Abort(now time.Time, id TransactionID) bool {
	if t, ok := e.open[id]; ok && t.hasRemote && !t.superseded {
		e.sendAbort(t.peer, t.remoteID, 0)
	}
	return e.Cancel(now, id)
}

// Cancel ends a transaction and sends nothing. It reports whether the transaction was open.
func (e *Endpoint[P, U]) Cancel(now time.Time, id TransactionID) bool {
	t, ok := e.open[id]
	if ok {
		e.end(now, t)
	}
	return ok
}

// Deadline returns when the next timer ends, if one is running.
func (e *Endpoint[P, U]) Deadline() (time.Time, bool) {
	if len(e.timers.heap) == 0 {
		return time.Time{}, false
	}
	return e.timers.heap[0].deadline, true
}

// Expire returns the earliest timer that has ended by now, as TimedOut; call it
// until it returns false. The transaction ends with nothing sent, unless the
// peer's Query still awaits its answer: then Last is clear, and the user answers.
func (e *Endpoint[P, U]) Expire(now time.Time) (Indication[P, U], bool) {
	if deadline, ok := e.Deadline(); !ok || deadline.After(now) {
		return Indication[P, U]{}, false
	}
	t := e.timers.heap[0]
	indication := t.indication(TimedOut)
	if t.incoming && t.theirs.pending {
		t.ours.pending = false
		e.timers.stop(t)
	} else {
		indication.Last = true
		e.end(now, t)
	}
	return indication, true
}

// begin opens a transaction, or returns nil at the limit.
func (e *Endpoint[P, U]) begin(peer P) *transaction[P, U] {
	if len(e.open) >= e.config.MaxOpen {
		e.counters.Refused++
		return nil
	}
	for e.nextID == 0 || e.open[e.nextID] != nil {
		e.nextID++
	}
	var t *transaction[P, U]
	if last := len(e.spare) - 1; last >= 0 {
		t, e.spare = e.spare[last], e.spare[:last]
	} else {
		t = new(transaction[P, U])
	}
	t.id, t.peer = e.nextID, peer
	e.nextID++
	e.open[t.id] = t
	return t
}

// maxSpare bounds the ended transactions kept for reuse, so that a burst's memory is given back.
const maxSpare = 1024

// end is the one way out of a transaction.
func (e *Endpoint[P, U]) end(now time.Time, t *transaction[P, U]) {
	e.timers.stop(t)
	delete(e.open, t.id)
	if t.incoming && !t.superseded {
		e.queries.ended(now, queryKey[P]{t.peer, t.remoteID})
	}
	*t = transaction[P, U]{}
	if len(e.spare) < maxSpare {
		e.spare = append(e.spare, t)
	}
}

// prepare finds a transaction in which c may be sent, and gives c its IDs.
func (e *Endpoint[P, U]) prepare(id TransactionID, c *Component) (*transaction[P, U], error) {
	t, ok := e.open[id]
	switch {
	case !ok:
		return nil, ErrNotOpen
	case !t.hasRemote:
		return nil, ErrUnanswered
	case c.Type.IsInvoke():
		t.invoke(c)
	case t.theirs.pending:
		c.CorrelationID, t.theirs.pending = t.theirs.id, c.Type == ReturnResultNotLast
	case c.Type == Reject: // of the answer to our own invoke
		c.CorrelationID = t.ours.id
	default:
		return nil, ErrNoInvoke
	}
	return t, nil
}

// invoke numbers an invoke of ours. The number differs from that of the peer's
// invoke, so that a trace of the transaction reads plainly.
func (t *transaction[P, U]) invoke(c *Component) {
	c.InvokeID = ComponentID{t.ours.id.Value + 1, true}
	if c.InvokeID == t.theirs.id {
		c.InvokeID.Value++
	}
	t.ours = invocation{c.InvokeID, c.Code, true}
}

// transmit sends c, if not nil, and then the rejects that were waiting.
func (e *Endpoint[P, U]) transmit(t *transaction[P, U], kind PackageType, c *Component) {
	components := e.out.Components[:0]
	if c != nil {
		components = append(components, *c)
	}
	e.out.Components, t.rejects = append(components, t.rejects...), nil
	e.out.Type, e.out.Originating, e.out.Responding = kind, t.id, t.remoteID
	if !t.superseded {
		e.flush(t.peer)
	}
}

func (e *Endpoint[P, U]) sendAbort(to P, id TransactionID, cause AbortCause) {
	e.out.Type, e.out.Responding, e.out.Cause = Abort, id, cause
	e.flush(to)
}

func (e *Endpoint[P, U]) flush(to P) {
	e.buffer = e.out.Append(e.buffer[:0])
	e.send(to, e.buffer)
}
