package sigtran

import (
	"context"
	"errors"
	"math/rand/v2"
	"os"
	"sync"
	"time"

	"example.com/msc-ah/internal/node/transport"
)

// Input is something that a goroutine of the Stack has for the loop.
type Input struct {
	// At is when it happened, from which the loop can tell how far it lags.
	At time.Time

	from *association
	// It is an opening if it has neither a batch nor an error.
	batch transport.Batch
	err   error
}

func (s *Stack) post(in Input) bool {
	in.At = time.Now()
	select {
	case s.inputs <- in:
		return true
	case <-s.ctx.Done():
		return false
	}
}

func (s *Stack) sleep(d time.Duration) bool {
	select {
	case <-time.After(d):
		return true
	case <-s.ctx.Done():
		return false
	}
}

func (s *Stack) accept(l transport.Listener) {
	for s.ctx.Err() == nil {
		conn, err := l.Accept()
		if err != nil { // closed, or out of descriptors for now
			s.sleep(minBackoff)
			continue
		}
		a := newAssociation(conn, nil)
		if !s.post(Input{from: a}) {
			a.close()
		}
	}
}

// dial keeps a link open. The wait grows until an association becomes active,
// and has jitter so that many clients do not return at once.
func (s *Stack) dial(link *Link) {
	for backoff, told := minBackoff, false; ; backoff = min(2*backoff, maxBackoff) {
		ctx, cancel := context.WithTimeout(s.ctx, dialTime)
		conn, err := transport.Dial(ctx, link.Endpoint, link.From)
		cancel()
		if err == nil {
			a := newAssociation(conn, link)
			if !s.post(Input{from: a}) {
				a.close()
				return
			}
			select {
			case <-a.closed:
			case <-s.ctx.Done():
				return
			}
			if a.wasActive.Load() {
				backoff, told = minBackoff, false
			}
		} else if !told && s.ctx.Err() == nil {
			told = true
			s.config.Log.Warn("cannot connect; still trying", "link", link.Endpoint.String(), "error", err)
		}
		if !s.sleep(backoff/2 + rand.N(backoff/2)) {
			return
		}
	}
}

func (s *Stack) read(a *association) {
	for reader := transport.NewReader(a.conn); ; {
		batch, err := reader.Next()
		if !s.post(Input{from: a, batch: batch, err: err}) || err != nil {
			return
		}
	}
}

// write sends what the loop queues, and closes the association once the queue
// has ended.
func (s *Stack) write(a *association) {
	defer a.close()
	var sending []byte
	for more := true; more; {
		select {
		case _, more = <-a.queue.wake:
		case <-a.closed:
			return
		}
		sending = a.queue.swap(sending)
		if len(sending) == 0 {
			continue
		}
		if err := writeAll(a.conn, sending); err != nil {
			s.post(Input{from: a, err: err})
			return
		}
		a.queue.written()
	}
}

// writeAll gives up on a peer that takes nothing for writeTime, not on a slow one.
func writeAll(to transport.Stream, b []byte) error {
	for {
		if err := to.SetWriteDeadline(time.Now().Add(writeTime)); err != nil {
			return err
		}
		n, err := to.Write(b)
		if n == 0 || !errors.Is(err, os.ErrDeadlineExceeded) {
			return err
		}
		b = b[n:]
	}
}

// queue holds the octets between the loop and a writer.
type queue struct {
	wake chan struct{}

	mu      sync.Mutex
	octets  []byte
	writing int
}

// add queues octets, and returns how many are now unsent.
func (q *queue) add(b []byte) int {
	q.mu.Lock()
	q.octets = append(q.octets, b...)
	unsent := len(q.octets) + q.writing
	q.mu.Unlock()
	select {
	case q.wake <- struct{}{}:
	default:
	}
	return unsent
}

// swap takes all that is queued, in exchange for a buffer that has been written.
func (q *queue) swap(written []byte) []byte {
	if cap(written) > congestedQueue {
		written = nil // a burst must not keep its memory
	}
	q.mu.Lock()
	defer q.mu.Unlock()
	taken := q.octets
	q.octets, q.writing = written[:0], len(taken)
	return taken
}

// written notes that all that was taken has been sent.
func (q *queue) written() {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.writing = 0
}

func (q *queue) unsent() int {
	q.mu.Lock()
	defer q.mu.Unlock()
	return len(q.octets) + q.writing
}
