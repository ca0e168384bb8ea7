package timers_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/msc-ah/internal/engine/timers"
)

func TestTimersFireInOrderAtTheirOwnTime(t *testing.T) {
	var q timers.Queue
	start := time.Unix(1000, 0)
	q.Advance(start)
	var fired []string
	note := func(name string) func() {
		return func() { fired = append(fired, name+"@"+q.Now().Sub(start).String()) }
	}
	q.Start(3*time.Second, note("late"))
	q.Start(time.Second, note("first"))
	q.Start(time.Second, func() { q.Start(time.Second, note("chained")) })
	q.Start(time.Second, note("second"))
	stopped := q.Start(2*time.Second, note("stopped"))
	q.Start(9*time.Second, note("pending"))
	stopped.Stop()
	stopped.Stop()

	q.Advance(start.Add(5 * time.Second))
	require.Equal(t, []string{"first@1s", "second@1s", "chained@2s", "late@3s"}, fired)
	due, ok := q.Deadline()
	require.True(t, ok)
	require.Equal(t, start.Add(9*time.Second), due)

	q.Advance(start)
	require.Equal(t, start.Add(5*time.Second), q.Now())
}
