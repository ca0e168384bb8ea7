//go:build unix

package store

import (
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

func cpuTime(b *testing.B) time.Duration {
	var usage syscall.Rusage
	require.NoError(b, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// BenchmarkFlatOut appends as fast as the store takes records.
func BenchmarkFlatOut(b *testing.B) {
	s := open(b, b.TempDir())
	before := cpuTime(b)
	b.ResetTimer()
	for n := range b.N {
		add(b, s, nth(1000, n))
		if n%1000 == 0 {
			await(b, s, func() bool { return s.Stats().Queued < 5000 })
		}
	}
	await(b, s, func() bool { return s.Durable() == Seq(b.N) })
	b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "records/s")
	b.ReportMetric(float64(cpuTime(b)-before)/float64(b.N), "cpu-ns/op")
}

// BenchmarkPaced offers 9,000 records a second, those of 3,000 AH calls, and
// measures the time until each is durable.
func BenchmarkPaced(b *testing.B) {
	const interval = time.Second / 9000
	s := open(b, b.TempDir())
	waits := make([]time.Duration, 0, b.N)
	tick := time.NewTicker(time.Millisecond)
	defer tick.Stop()
	b.ResetTimer()
	before, began := cpuTime(b), time.Now()
	for n := 0; len(waits) < b.N; {
		select {
		case <-tick.C:
			for ; n < min(b.N, int(time.Since(began)/interval)); n++ {
				add(b, s, nth(1000, n))
			}
		case <-s.Progress():
			for Seq(len(waits)) < s.Durable() {
				waits = append(waits, time.Since(began)-time.Duration(len(waits))*interval)
			}
		}
	}
	slices.Sort(waits)
	b.ReportMetric(100*float64(cpuTime(b)-before)/float64(b.Elapsed()), "%core")
	b.ReportMetric(waits[b.N/2].Seconds()*1000, "p50-ms")
	b.ReportMetric(waits[b.N*99/100].Seconds()*1000, "p99-ms")
}
