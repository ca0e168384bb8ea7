//go:build unix

package load

import (
	"runtime"
	"runtime/metrics"
	"strconv"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// onOneCore gives the calls and the collector one core between them, and returns a
// function that reports their cost from now on.
func onOneCore(b *testing.B, n *network) (report func()) {
	cores := runtime.GOMAXPROCS(1)
	used := func() float64 {
		var u syscall.Rusage
		require.NoError(b, syscall.Getrusage(syscall.RUSAGE_SELF, &u))
		return time.Duration(u.Utime.Nano() + u.Stime.Nano()).Seconds()
	}
	first, before, collected, began := n.calls, used(), collectorSeconds(), time.Now()
	return func() {
		calls := float64(n.calls - first)
		b.ReportMetric(calls/time.Since(began).Seconds(), "calls/s")
		b.ReportMetric((used()-before)*1e6/calls, "cpu-µs/call")
		b.ReportMetric((collectorSeconds()-collected)*1e6/calls, "gc-µs/call")
		runtime.GOMAXPROCS(cores)
		require.NoError(b, n.checkLeft())
	}
}

// BenchmarkGoalCalls is to make 20,000 calls a second.
func BenchmarkGoalCalls(b *testing.B) {
	n := build(b, 0)
	b.ReportAllocs()
	defer spareCollector()()
	defer onOneCore(b, n)()
	for b.Loop() {
		if err := n.call(); err != nil {
			b.Fatal(err)
		}
	}
}

// BenchmarkGoalHeld is to show at most 2,048 bytes for a held call, and about the same
// cost of a call at both sizes. An operation is the calls of one whole cycle of the
// collector, whose work grows with the heap and would escape a shorter run.
func BenchmarkGoalHeld(b *testing.B) {
	for _, held := range []int{100_000, 1_000_000} {
		b.Run(strconv.Itoa(held), func(b *testing.B) {
			n := build(b, held)
			cycle := func() {
				for start := collections(); collections() == start; {
					for range 100 {
						if err := n.call(); err != nil {
							b.Fatal(err)
						}
					}
				}
			}
			runtime.GC()
			cycle() // the heap grows to its steady size
			report := onOneCore(b, n)
			for b.Loop() {
				cycle()
			}
			report()
			anchorBytes, allBytes := n.weighAnchor()
			b.ReportMetric(float64(anchorBytes)/float64(held), "anchor-B/held")
			b.ReportMetric(float64(allBytes)/(1<<20), "heap-MiB")
		})
	}
}

func collections() uint64 {
	sample := []metrics.Sample{{Name: "/gc/cycles/total:gc-cycles"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}

// collectorSeconds is the runtime's own estimate of the time spent collecting.
func collectorSeconds() float64 {
	sample := []metrics.Sample{{Name: "/cpu/classes/gc/total:cpu-seconds"}}
	metrics.Read(sample)
	return sample[0].Value.Float64()
}
