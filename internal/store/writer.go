package store

import (
	"database/sql"
	"errors"
	"strconv"
	"time"

	"example.com/msc-ah/cdr"
)

const (
	// commitGap is the least time between the starts of two commits. A commit
	// costs as much as dozens of records, so under load it pays to gather them.
	commitGap = 4 * time.Millisecond
	retryGap  = 250 * time.Millisecond
	// aliveGap is how often the time is saved while a hold is open.
	aliveGap = time.Second
	maxBatch = 10_000
)

// A commit that reported failure may yet have reached the disk, so every
// statement of a batch is safe to repeat.
const (
	insertRecord = `INSERT OR REPLACE INTO records VALUES (?, ?)`
	openHolds    = `INSERT OR IGNORE INTO open_holds SELECT value FROM json_each(?)`
	closeHolds   = `DELETE FROM open_holds WHERE seq IN (SELECT value FROM json_each(?))`
)

// writer is the state of the goroutine that commits.
type writer struct {
	store                 *Store
	insert, opens, closes *sql.Stmt
	pending               []cdr.Record   // taken from the queue, not yet durable
	open                  map[string]Seq // invocations without a usage record, by ID
	alive                 time.Time      // as last saved
	line                  []byte
}

func newWriter(s *Store) (*writer, error) {
	w := &writer{store: s, open: map[string]Seq{}}
	var errs [3]error
	w.insert, errs[0] = s.db.Prepare(insertRecord)
	w.opens, errs[1] = s.db.Prepare(openHolds)
	w.closes, errs[2] = s.db.Prepare(closeHolds)
	return w, errors.Join(errs[:]...)
}

func (w *writer) run() error {
	s := w.store
	heartbeat := time.NewTicker(aliveGap)
	defer heartbeat.Stop()
	for failing := false; ; {
		if len(w.pending) == 0 && !failing {
			select {
			case <-s.wake:
			case <-heartbeat.C:
			case <-s.closing:
				return w.drain()
			}
		}
		began, gap := time.Now(), commitGap
		if failing = w.flush(began) != nil; failing {
			began, gap = time.Now(), retryGap
		}
		select {
		case <-time.After(gap - time.Since(began)):
		case <-s.closing:
			return w.drain()
		}
	}
}

func (w *writer) drain() error {
	for {
		err := w.flush(time.Now())
		switch {
		case len(w.pending) == 0:
			return nil
		case err != nil:
			return &UnwrittenError{Records: w.pending, Cause: err}
		}
	}
}

// flush commits one batch, and publishes the result.
func (w *writer) flush(now time.Time) error {
	s := w.store
	s.mu.Lock()
	if len(w.pending) == 0 {
		w.pending, s.queue = s.queue, w.pending
	} else {
		w.pending, s.queue = append(w.pending, s.queue...), s.queue[:0]
	}
	if len(w.pending) == 0 && len(w.open) == 0 {
		s.mu.Unlock()
		return nil
	}
	s.busySince = now
	s.mu.Unlock()

	batch := w.pending[:min(len(w.pending), maxBatch)]
	err := s.named(w.commit(batch, now))

	s.mu.Lock()
	defer s.mu.Unlock()
	defer signal(s.progress)
	s.failure, s.busySince = err, time.Time{}
	if err != nil {
		s.stats.Failures++
		return err
	}
	s.stats.Commits++
	s.stats.Written += uint64(len(batch))
	s.durable.Add(uint64(len(batch)))
	if w.pending = w.pending[len(batch):]; len(w.pending) == 0 {
		w.pending = nil
		if cap(batch) <= maxBatch { // reuse it, unless a backlog has swollen it
			w.pending = batch[:0]
		}
	}
	return nil
}

func (w *writer) commit(batch []cdr.Record, now time.Time) error {
	first := w.store.Durable() + 1
	opened, closed := w.holds(batch, first)
	saveTime := len(batch) == 0 || now.Sub(w.alive) >= aliveGap
	err := transact(w.store.db, func(tx *sql.Tx) error {
		insert := tx.Stmt(w.insert)
		for i := range batch {
			w.line = batch[i].AppendJSON(w.line[:0])
			if _, err := insert.Exec(int64(first)+int64(i), string(w.line)); err != nil {
				return err
			}
		}
		if err := execList(tx, w.opens, opened); err != nil {
			return err
		}
		if err := execList(tx, w.closes, closed); err != nil || !saveTime {
			return err
		}
		_, err := tx.Exec(`UPDATE state SET alive_ms = ?`, now.UnixMilli())
		return err
	})
	if err != nil {
		return err
	}
	if saveTime {
		w.alive = now
	}
	for i := range batch {
		if batch[i].Type == cdr.AHUsage {
			delete(w.open, batch[i].InvocationID)
		}
	}
	return nil
}

// holds notes the batch's invocations, and returns the holds that it opens and closes.
func (w *writer) holds(batch []cdr.Record, first Seq) (opened, closed []Seq) {
	for i := range batch {
		switch r := &batch[i]; r.Type {
		case cdr.AHInvocation:
			w.open[r.ID] = first + Seq(i)
			opened = append(opened, first+Seq(i))
		case cdr.AHUsage:
			if seq, ok := w.open[r.InvocationID]; ok {
				closed = append(closed, seq)
			}
		}
	}
	return opened, closed
}

// execList runs a statement on a JSON array of numbers, if there are any.
func execList(tx *sql.Tx, stmt *sql.Stmt, list []Seq) error {
	if len(list) == 0 {
		return nil
	}
	var array []byte
	for _, seq := range list {
		array = strconv.AppendUint(append(array, ','), uint64(seq), 10)
	}
	_, err := tx.Stmt(stmt).Exec("[" + string(array[1:]) + "]")
	return err
}
