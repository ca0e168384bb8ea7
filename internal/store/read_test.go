//go:build unix

package store

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/msc-ah/cdr"
)

// block keeps SQLite from making a file, as a read-only folder does, but for root too.
func block(t *testing.T, path string) {
	require.NoError(t, os.Symlink(filepath.Join(t.TempDir(), "missing", "file"), path))
}

func TestReadWhereNoLogCanBeMade(t *testing.T) {
	s := open(t, t.TempDir())
	add(t, s, nth(1, 2))
	require.NoError(t, s.Close())
	block(t, s.path+"-wal")

	require.Equal(t, []cdr.Record{nth(1, 2)}, stored(t, s.path))
}

func TestReadNeverPassesOverALog(t *testing.T) {
	s := open(t, t.TempDir())
	last := add(t, s, nth(1, 2))
	await(t, s, func() bool { return s.Durable() == last })
	copied := filepath.Join(t.TempDir(), "a.db")
	for _, suffix := range []string{"", "-wal"} {
		content, err := os.ReadFile(s.path + suffix)
		require.NoError(t, err)
		require.NoError(t, os.WriteFile(copied+suffix, content, 0o600))
	}
	block(t, copied+"-shm")

	require.ErrorContains(t, read(copied, func(cdr.Record) bool { return true }), "unable to open")
}
