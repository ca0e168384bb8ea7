// Package latency sums up many times in a fixed amount of memory.
package latency

import (
	"math"
	"time"
)

// Summary sums up some times, in milliseconds.
type Summary struct {
	Count int     `json:"count"`
	P50   float64 `json:"p50_ms"`
	P99   float64 `json:"p99_ms"`
	Max   float64 `json:"max_ms"`
}

// Histogram has buckets that are each 1% wider than the last, from a microsecond
// to over an hour. The zero value is empty.
type Histogram struct {
	buckets [2300]int
	count   int
	longest time.Duration
}

const bucketGrowth = 1.01

// Add counts one time.
func (h *Histogram) Add(d time.Duration) {
	bucket := math.Ceil(math.Log(max(1, d.Seconds()*1e6)) / math.Log(bucketGrowth))
	h.buckets[min(int(bucket), len(h.buckets)-1)]++
	h.count++
	h.longest = max(h.longest, d)
}

// Summary sums up the times so far.
func (h *Histogram) Summary() Summary {
	return Summary{h.count, h.percentile(50), h.percentile(99), h.longest.Seconds() * 1e3}
}

// percentile gives the top of the bucket, so it never flatters.
func (h *Histogram) percentile(p int) float64 {
	rank := (h.count*p + 99) / 100
	for bucket, n := range h.buckets {
		if rank -= n; rank <= 0 {
			return min(math.Pow(bucketGrowth, float64(bucket))/1e3, h.longest.Seconds()*1e3)
		}
	}
	return 0
}
