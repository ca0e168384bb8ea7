package latency

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

func TestPercentilesAreWithinOnePercentAndNeverLow(t *testing.T) {
	var h Histogram
	require.Zero(t, h.Summary())
	for ms := range 1000 {
		h.Add(time.Duration(ms+1) * time.Millisecond)
	}
	s := h.Summary()
	require.Equal(t, 1000, s.Count)
	require.InDelta(t, 502.5, s.P50, 2.5)
	require.InDelta(t, 994.95, s.P99, 4.95)
	require.InDelta(t, 1000, s.Max, 0)
}
