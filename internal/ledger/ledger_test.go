package ledger

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/msc-ah/cdr"
	"example.com/msc-ah/internal/store"
)

func TestAFolderOfLiveStoresReadsAsOneList(t *testing.T) {
	const count = 2*tableBatch + 2
	dir := t.TempDir()
	for first, node := range []string{"b", "a"} {
		s, err := store.Open(dir, node)
		require.NoError(t, err)
		t.Cleanup(func() { require.NoError(t, s.Close()) })
		for n := first; n < count; n += 2 {
			_, err := s.Append(cdr.Record{ID: fmt.Sprint("id", n), Type: cdr.Call, Start: time.Unix(int64(n), 0), Duration: time.Second})
			require.NoError(t, err)
		}
		require.Eventually(t, func() bool { return s.Stats().Queued == 0 }, time.Minute, time.Millisecond)
	}
	files, err := Files([]string{dir, dir})
	require.NoError(t, err)

	var out strings.Builder
	n, err := WriteTable(&out, Read(files, nil, nil))
	require.NoError(t, err)
	require.Equal(t, count, n)
	for n, line := range strings.Split(strings.TrimSpace(out.String()), "\n")[1:] {
		require.True(t, strings.HasSuffix(line, fmt.Sprint(" id", n)), line)
	}

	sums, err := Sum(Read(files, nil, nil))
	require.NoError(t, err)
	require.Equal(t, []*Usage{{Calls: count, CallMS: count * 1000}}, sums.Each)
}

func TestALinesCallsAndHoldsAddUpTogether(t *testing.T) {
	sums, err := Sum(func(yield func(cdr.Record, error) bool) {
		_ = yield(cdr.Record{Type: cdr.Call, Calling: "5550101", Called: "5550102"}, nil) &&
			yield(cdr.Record{Type: cdr.Hold, Calling: "5550101", Called: "5550102", Holder: "5550101"}, nil) &&
			yield(cdr.Record{Type: cdr.Hold, Calling: "5550101", Called: "5550102", Holder: "5550102"}, nil)
	})
	require.NoError(t, err)
	require.Equal(t, []*Usage{{Subscriber: "5550101", Calls: 1, Holds: 1}, {Subscriber: "5550102", Holds: 1}}, sums.Each)
}
