package offer

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"example.com/msc-ah/internal/latency"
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
	FlashRequest latency.Summary `json:"flash_request"`
	// Call is timed from when the call was due, so it shows any falling behind.
	Call      latency.Summary `json:"call"`
	Echo      latency.Summary `json:"tcp_echo"`
	Fsync     latency.Summary `json:"fsync"`
	Processes []Usage         `json:"processes"`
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
		latency.Summary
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
