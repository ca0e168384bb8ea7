package offer

import (
	"context"
	"errors"
	"io"
	"net"
	"os"
	"sync"
	"time"

	"example.com/msc-ah/internal/latency"
)

const (
	// The probes run beside the load, seldom enough not to add to it.
	echoGap, fsyncGap = 20 * time.Millisecond, 100 * time.Millisecond
	// echoSize is about that of a FlashRequest in M3UA, and fsyncSize is a page.
	echoSize, fsyncSize = 96, 4096
	// memorySamples is how often in a run each process's memory is read.
	memorySamples = 10
)

// probes measure, during the run, what the machine does with no engine in the way,
// and what the processes use.
type probes struct {
	ctx     context.Context
	targets []*target

	mu          sync.Mutex
	echo, fsync latency.Histogram
	usage       []Usage
	cpuAtStart  []float64
	err         error
}

func startProbes(ctx context.Context, targets []*target, config Config, helpers *sync.WaitGroup) (*probes, error) {
	p := &probes{ctx: ctx, targets: targets, usage: make([]Usage, len(targets)), cpuAtStart: make([]float64, len(targets))}
	file, err := os.CreateTemp(config.Data, "msc-ah-fsync-")
	if err != nil {
		return nil, err
	}
	helpers.Go(func() {
		page := make([]byte, fsyncSize)
		p.repeat(fsyncGap, &p.fsync, func() error {
			_, err := file.WriteAt(page, 0)
			return errors.Join(err, file.Sync())
		})
		_, _ = file.Close(), os.Remove(file.Name()) // a scratch file
	})
	conn, err := echoConn(ctx, helpers)
	if err != nil {
		return nil, err
	}
	helpers.Go(func() {
		message := make([]byte, echoSize)
		p.repeat(echoGap, &p.echo, func() (err error) {
			if _, err = conn.Write(message); err == nil {
				_, err = io.ReadFull(conn, message)
			}
			return err
		})
	})
	p.sample()
	helpers.Go(func() {
		p.repeat(max(config.Duration/memorySamples, time.Second), nil, func() error { p.sample(); return nil })
	})
	return p, nil
}

// echoConn returns a loopback connection whose other end sends everything back.
func echoConn(ctx context.Context, helpers *sync.WaitGroup) (net.Conn, error) {
	l, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	defer func() { _ = l.Close() }()
	near, err := net.Dial("tcp", l.Addr().String())
	if err != nil {
		return nil, err
	}
	context.AfterFunc(ctx, func() { _ = near.Close() })
	far, err := l.Accept()
	if err != nil {
		return nil, err
	}
	helpers.Go(func() {
		_, _ = io.Copy(struct{ io.Writer }{far}, struct{ io.Reader }{far}) // hides splice; ends with near
		_ = far.Close()
	})
	return near, nil
}

// repeat times an operation after each gap, until the run ends.
func (p *probes) repeat(gap time.Duration, into *latency.Histogram, operation func() error) {
	for {
		select {
		case <-p.ctx.Done():
			return
		case <-time.After(gap):
		}
		start := time.Now()
		err := operation()
		took := time.Since(start)
		p.mu.Lock()
		if err != nil {
			p.err = err
		} else if into != nil {
			into.Add(took)
		}
		p.mu.Unlock()
		if err != nil {
			return
		}
	}
}

// sample reads each process's own metrics. One that is down is passed over.
func (p *probes) sample() {
	for i, t := range p.targets {
		metrics, err := t.Metrics(p.ctx)
		if err != nil {
			continue
		}
		p.mu.Lock()
		u, cpu := &p.usage[i], metrics["process_cpu_seconds_total"]
		if u.Process == "" {
			u.Process, p.cpuAtStart[i] = t.name, cpu
		}
		u.CPUSeconds = max(0, cpu-p.cpuAtStart[i])
		u.MemoryMiB = append(u.MemoryMiB, int(metrics["process_resident_memory_bytes"])>>20)
		p.mu.Unlock()
	}
}

func (p *probes) finish(r *Report) error {
	p.sample()
	p.mu.Lock()
	defer p.mu.Unlock()
	r.Echo, r.Fsync, r.Processes = p.echo.Summary(), p.fsync.Summary(), append(r.Processes, p.usage...)
	return p.err
}
