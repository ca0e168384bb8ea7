package offer

import (
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"example.com/msc-ah/internal/text"
)

// Report is the outcome of a run.
type Report struct {
	OfferedRate float64 `json:"offered_rate"`
	Offered     int     `json:"offered"`
	Completed   int     `json:"completed"`
	// Failures counts the other calls, by reason.
	Failures map[string]int `json:"failures"`
	// Seconds runs from the first call's start to the last one's end.
	Seconds       float64 `json:"seconds"`
	CompletedRate float64 `json:"completed_rate"`
	// FlashRequest is timed by the serving MSC, from the key to the result. The
	// anchor's write to disk is part of it.
	FlashRequest Latency `json:"flash_request"`
	// Call is timed from when the call was due, so it shows any falling behind.
	Call      Latency `json:"call"`
	Echo      Latency `json:"tcp_echo"`
	Fsync     Latency `json:"fsync"`
	Processes []Usage `json:"processes"`
}

// Latency sums up some times, in milliseconds.
type Latency struct {
	Count int     `json:"count"`
	P50   float64 `json:"p50_ms"`
	P99   float64 `json:"p99_ms"`
	Max   float64 `json:"max_ms"`
}

// Usage is what a process used.
type Usage struct {
	Process    string  `json:"process"`
	CPUSeconds float64 `json:"cpu_seconds"`
	// MemoryMiB is its resident memory: at the start, at even steps, and at the end.
	MemoryMiB []int `json:"memory_mib"`
}

// Held reports whether every call that was offered completed.
func (r *Report) Held() bool { return r.Completed == r.Offered }

// WriteText writes the report for a person.
func (r *Report) WriteText(w io.Writer) error {
	var b strings.Builder
	fmt.Fprintf(&b, "offered    %d calls at %g a second\n", r.Offered, r.OfferedRate)
	fmt.Fprintf(&b, "completed  %d calls in %.2f s: %.0f a second\n", r.Completed, r.Seconds, r.CompletedRate)
	for _, why := range slices.Sorted(maps.Keys(r.Failures)) {
		fmt.Fprintf(&b, "failed     %d: %s\n", r.Failures[why], text.Safe(why))
	}
	fmt.Fprintf(&b, "\n%-16s %9s %9s %9s %9s\n", "time in ms", "count", "p50", "p99", "max")
	for _, row := range []struct {
		name string
		Latency
	}{{"FlashRequest", r.FlashRequest}, {"whole call", r.Call}, {"bare TCP echo", r.Echo}, {"bare fsync", r.Fsync}} {
		fmt.Fprintf(&b, "%-16s %9d %9.2f %9.2f %9.2f\n", row.name, row.Count, row.P50, row.P99, row.Max)
	}
	fmt.Fprintf(&b, "\n%-16s %9s  %s\n", "process", "CPU in s", "memory in MiB, from start to end")
	for _, u := range r.Processes {
		fmt.Fprintf(&b, "%-16s %9.2f  %s\n", text.Safe(u.Process), u.CPUSeconds, strings.Trim(fmt.Sprint(u.MemoryMiB), "[]"))
	}
	_, err := io.WriteString(w, b.String())
	return err
}

// histogram has buckets that are each 1% wider than the last, from a microsecond
// to over an hour, so a long run takes no more memory than a short one.
type histogram struct {
	buckets [2300]int
	count   int
	longest time.Duration
}

const bucketGrowth = 1.01

func (h *histogram) add(d time.Duration) {
	bucket := math.Ceil(math.Log(max(1, d.Seconds()*1e6)) / math.Log(bucketGrowth))
	h.buckets[min(int(bucket), len(h.buckets)-1)]++
	h.count++
	h.longest = max(h.longest, d)
}

func (h *histogram) summary() Latency {
	return Latency{h.count, h.percentile(50), h.percentile(99), h.longest.Seconds() * 1e3}
}

// percentile gives the top of the bucket, so it never flatters.
func (h *histogram) percentile(p int) float64 {
	rank := (h.count*p + 99) / 100
	for bucket, n := range h.buckets {
		if rank -= n; rank <= 0 {
			return min(math.Pow(bucketGrowth, float64(bucket))/1e3, h.longest.Seconds()*1e3)
		}
	}
	return 0
}
