// Package store keeps a node's call records and subscribers in SQLite.
//
// Appending never waits for the disk. One goroutine commits whatever has
// gathered, and then raises Durable; a node holds back an acknowledgement
// until Durable reaches the record that it stands for.
package store

import (
	"database/sql"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"example.com/msc-ah/cdr"
)

const (
	// busyQueue is the backlog at which a store asks for no new calls.
	busyQueue = 50_000
	// maxQueue is the backlog at which it refuses records. The room between
	// the two is for the calls in progress.
	maxQueue = 1_000_000
	// stallTime is how long a commit may take before the disk counts as failing.
	stallTime = 5 * time.Second
)

// The reasons for which Append refuses a record.
var (
	ErrFull   = fmt.Errorf("%d records are waiting for the disk, which is the limit", maxQueue)
	ErrClosed = errors.New("the record store is closed")
)

// Seq numbers a store's records in the order of appending, from 1.
type Seq uint64

// Stats are a store's counters since it was opened.
type Stats struct {
	Written  uint64 // records
	Commits  uint64
	Failures uint64 // commits that failed
	Queued   int    // records that are not durable yet
}

// Store is the store of one node. Its methods are safe for concurrent use.
type Store struct {
	*file
	reader      *sql.DB // so that shipping never holds up a commit
	node        string
	epoch       uint64
	interrupted int

	durable  atomic.Uint64
	wake     chan struct{}
	progress chan struct{}
	closing  chan struct{}
	finish   func() error

	mu        sync.Mutex
	queue     []cdr.Record
	last      Seq
	closed    bool
	failure   error
	busySince time.Time // when the commit under way began
	stats     Stats
}

// Open opens or makes the store of a node in dir, and locks it. It starts a
// new epoch, and closes as interrupted the holds that the last run left open.
func Open(dir, node string) (*Store, error) {
	f, err := openFile(dir, node)
	if err != nil {
		return nil, err
	}
	s := &Store{
		file: f, node: node,
		wake: make(chan struct{}, 1), progress: make(chan struct{}, 1), closing: make(chan struct{}),
	}
	w, err := s.start()
	if err != nil {
		return nil, errors.Join(f.named(err), f.close())
	}
	done := make(chan error)
	go func() { done <- w.run() }()
	s.finish = sync.OnceValue(func() error {
		s.mu.Lock()
		s.closed = true
		s.mu.Unlock()
		close(s.closing)
		return errors.Join(<-done, s.reader.Close(), f.close())
	})
	return s, nil
}

func (s *Store) start() (*writer, error) {
	if err := s.restart(time.Now()); err != nil {
		return nil, err
	}
	s.durable.Store(uint64(s.last))
	w, err := newWriter(s)
	if err != nil {
		return nil, err
	}
	s.reader, err = connect(s.path, forReading)
	return w, err
}

// Node returns the name that the store was opened with.
func (s *Store) Node() string { return s.node }

// Epoch returns a number that no earlier start of this node had.
func (s *Store) Epoch() uint64 { return s.epoch }

// Interrupted returns the number of holds that Open closed.
func (s *Store) Interrupted() int { return s.interrupted }

// Append queues a record without blocking, also while the disk fails.
func (s *Store) Append(r cdr.Record) (Seq, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch {
	case s.closed:
		return 0, ErrClosed
	case s.queued() >= maxQueue:
		return 0, ErrFull
	}
	if s.queue = append(s.queue, r); len(s.queue) == 1 {
		signal(s.wake)
	}
	s.last++
	return s.last, nil
}

func (s *Store) queued() int { return int(s.last - s.Durable()) }

func signal(c chan<- struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}

// Durable returns the record up to which all are on disk.
func (s *Store) Durable() Seq { return Seq(s.durable.Load()) }

// Progress signals, to one receiver, that Durable or Err may have changed.
func (s *Store) Progress() <-chan struct{} { return s.progress }

// Err says why the node should take no new calls, or is nil. The store keeps
// trying, and the error clears when the disk has caught up.
func (s *Store) Err() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch {
	case s.closed:
		return ErrClosed
	case s.failure != nil:
		return s.failure
	case s.queued() >= busyQueue:
		return s.named(fmt.Errorf("%d or more records are waiting for the disk", busyQueue))
	case !s.busySince.IsZero() && time.Since(s.busySince) > stallTime:
		return s.named(fmt.Errorf("the disk has not answered for over %v", stallTime))
	}
	return nil
}

// Stats returns the counters.
func (s *Store) Stats() Stats {
	s.mu.Lock()
	defer s.mu.Unlock()
	stats := s.stats
	stats.Queued = s.queued()
	return stats
}

// Close writes what is queued. If it cannot, the error is an *UnwrittenError.
func (s *Store) Close() error { return s.finish() }

// UnwrittenError holds the records that a closing store could not write.
type UnwrittenError struct {
	Records []cdr.Record
	Cause   error
}

func (e *UnwrittenError) Error() string {
	return fmt.Sprintf("%d records were not written: %v", len(e.Records), e.Cause)
}

func (e *UnwrittenError) Unwrap() error { return e.Cause }

// Lines returns, as JSON Lines, durable records that follow after: as many as
// fit size bytes, but one at least. It also returns the last one's number.
func (s *Store) Lines(after Seq, size int) (lines []byte, last Seq, err error) {
	last = after
	enough := errors.New("enough")
	err = eachRow(s.reader, func(rows *sql.Rows) error {
		var seq Seq
		var line sql.RawBytes
		if err := rows.Scan(&seq, &line); err != nil {
			return err
		}
		if len(lines) > 0 && len(lines)+len(line) >= size {
			return enough
		}
		lines, last = append(append(lines, line...), '\n'), seq
		return nil
	}, `SELECT seq, json FROM records WHERE seq > ? AND seq <= ? ORDER BY seq`, after, s.Durable())
	if errors.Is(err, enough) {
		err = nil
	}
	return lines, last, s.named(err)
}

// SetMark saves how far the records have been shipped.
func (s *Store) SetMark(m Mark) error { return s.named(transact(s.db, m.save)) }
