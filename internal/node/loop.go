package node

import (
	"context"
	"errors"
	"time"

	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/node/sigtran"
	"example.com/msc-ah/internal/sim"
)

const (
	// maxRequests is the most requests that wait for the loop; further ones block.
	maxRequests = 1024
	// turnLength is the most inputs that the loop takes before it writes.
	turnLength = 32
	// tickTime is the gap between two rounds of housekeeping.
	tickTime = 100 * time.Millisecond
	// farewellTime is how long a stopping process waits for its peers to confirm
	// the last releases, and for the disk.
	farewellTime = time.Second
)

// ErrStopped is the error of a request to a process that has stopped.
var ErrStopped = errors.New("the node has stopped")

// request is work for the loop. Its reply, if any, runs once the records that the
// work made are on disk.
type request struct {
	at          time.Time
	work, reply func()
}

func (p *Process) post(ctx context.Context, r request) error {
	r.at = time.Now()
	select {
	case p.requests <- r:
		return nil
	case <-p.done:
		return ErrStopped
	case <-ctx.Done():
		return ctx.Err()
	}
}

// call runs work on the loop, and returns when its records are on disk. After an
// error the work may still run, so the caller must not read what it writes.
func (p *Process) call(ctx context.Context, work func()) error {
	replied := make(chan struct{})
	if err := p.post(ctx, request{work: work, reply: func() { close(replied) }}); err != nil {
		return err
	}
	select {
	case <-replied:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	case <-p.done:
	}
	select {
	case <-replied:
		return nil
	default:
		return ErrStopped
	}
}

// Ask runs work on the loop, and returns its result once the records made so far
// are on disk. The work must not block.
func Ask[T any](ctx context.Context, p *Process, work func(*sim.Network) (T, error)) (T, error) {
	var result, none T
	var workErr error
	if err := p.call(ctx, func() { result, workErr = work(p.network) }); err != nil {
		return none, err
	}
	return result, workErr
}

func (p *Process) loop() {
	defer close(p.done)
	defer p.endWatches()
	p.runUntil(p.stopping, func() bool { return false })

	p.draining = true
	p.admit()
	p.publishStatus()
	if calls := p.resources().Calls; calls > 0 {
		p.log.Info("draining", "calls", calls, "at_most", p.drain.String())
	}
	end := p.now.Add(p.drain)
	p.runUntil(p.hurry, func() bool { return p.resources().Calls == 0 || !p.now.Before(end) })

	inUse := p.resources() != call.Resources{}
	p.network.Broadcast(call.Shutdown{})
	p.outbox.endStep()
	end = p.now.Add(farewellTime)
	settled := func() bool {
		held := p.resources()
		unsent := inUse && p.stack.Waiting() > 0
		return p.outbox.empty() && !unsent && held.Trunks == 0 && held.Circuits == 0
	}
	p.runUntil(nil, func() bool { return settled() || !p.now.Before(end) })
	p.peers.settled = settled()
}

// runUntil turns the loop until a channel closes or a condition holds.
func (p *Process) runUntil(closed <-chan struct{}, finished func() bool) {
	timer := time.NewTimer(0)
	defer timer.Stop()
	var nextTick, armed time.Time
	for {
		if !p.now.Before(nextTick) {
			nextTick = p.now.Add(tickTime)
			p.tick()
		}
		p.outbox.release(p.emit)
		p.stack.Flush()
		p.wakeWatches()
		if finished() {
			return
		}
		due, running := p.network.Deadline()
		if !running || nextTick.Before(due) {
			due = nextTick
		}
		if armed.IsZero() || due.Before(armed) {
			armed = due
			timer.Reset(time.Until(due))
		}
		select {
		case <-closed:
			p.advance()
			return
		case in := <-p.stack.Inputs():
			p.input(in)
		case r := <-p.requests:
			p.request(r)
		case <-p.records.Progress():
			p.advance()
			p.admit()
		case <-timer.C:
			armed = time.Time{}
			p.advance()
		}
		p.takeWaiting()
	}
}

// takeWaiting handles what else has come, so that one write serves it all.
func (p *Process) takeWaiting() {
	for range turnLength {
		select {
		case in := <-p.stack.Inputs():
			p.input(in)
		case r := <-p.requests:
			p.request(r)
		default:
			p.noteLag(0)
			return
		}
	}
}

func (p *Process) advance() {
	p.now = time.Now()
	p.network.Advance(p.now)
	p.outbox.endStep()
}

func (p *Process) input(in sigtran.Input) {
	p.advance()
	p.noteLag(p.now.Sub(in.At))
	p.stack.Handle(p.now, in)
}

func (p *Process) request(r request) {
	p.advance()
	p.noteLag(p.now.Sub(r.at))
	r.work()
	if r.reply != nil {
		p.outbox.add(output{run: r.reply})
	}
	p.outbox.endStep()
}

func (p *Process) tick() {
	p.stack.Tick(p.now)
	p.admit()
	p.flashes.expire(p.now)
	p.dropEndedWatches()
	p.tap.flush(p.log)
	p.publishStatus()
}

// resources sums what the local nodes hold.
func (p *Process) resources() (sum call.Resources) {
	for _, n := range p.nodes {
		if engine := p.network.Engine(n.Name); engine != nil {
			r := engine.Resources()
			sum.Calls += r.Calls
			sum.Trunks += r.Trunks
			sum.Circuits += r.Circuits
		}
	}
	return sum
}
