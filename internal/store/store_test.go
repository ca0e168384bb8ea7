package store

import (
	"bufio"
	"database/sql"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/cdr"
)

func TestMain(m *testing.M) {
	if dir := os.Getenv("STORE_TEST_VICTIM"); dir != "" {
		victim(dir)
	}
	goleak.VerifyTestMain(m)
}

// nth returns a node's nth record. Of each three, the first is an invocation,
// the second the usage of an earlier one, and the third a call.
func nth(epoch uint64, n int) cdr.Record {
	id := func(n int) string { return "1-3-" + strconv.FormatUint(epoch, 10) + "-" + strconv.Itoa(n) }
	here := ansi41.MSCID{Market: 1, Switch: 3}
	r := cdr.Record{
		ID: id(n), Type: cdr.Call, BillingID: ansi41.BillingID{MSCID: here, Number: 1}, MIN: 2125550101, ESN: 0x82000001,
		Calling: "2125550199", Called: "2125550101", AnchorMSCID: here, ServingMSCID: here, Start: time.UnixMilli(int64(epoch)).UTC(),
	}
	if n%3 == 0 {
		r.Type, r.FeatureIndicator = cdr.AHInvocation, cdr.AnswerHold
	} else if n%3 == 1 && n > 300 {
		r.Type, r.FeatureIndicator, r.InvocationID, r.Outcome = cdr.AHUsage, cdr.AnswerHold, id(n-301), cdr.Retrieved
	}
	return r
}

func open(t testing.TB, dir string) *Store {
	s, err := Open(dir, "a")
	require.NoError(t, err)
	t.Cleanup(func() { _ = s.Close() })
	return s
}

func add(t testing.TB, s *Store, records ...cdr.Record) (seq Seq) {
	for _, r := range records {
		var err error
		if seq, err = s.Append(r); err != nil {
			t.Fatal(err)
		}
	}
	return seq
}

func await(t testing.TB, s *Store, done func() bool) {
	for timeout := time.After(time.Minute); !done(); {
		select {
		case <-s.Progress():
		case <-timeout:
			t.Fatal("no progress:", s.Err())
		}
	}
}

func stored(t *testing.T, path string) (records []cdr.Record) {
	for r, err := range Read(path) {
		require.NoError(t, err)
		records = append(records, r)
	}
	return records
}

func execute(t *testing.T, db *sql.DB, query string) {
	_, err := db.Exec(query)
	require.NoError(t, err)
}

func TestDurableRecordsAreReadable(t *testing.T) {
	s := open(t, filepath.Join(t.TempDir(), "odd name?#%41"))
	var want []cdr.Record
	for n := range pageSize + 5 {
		want = append(want, nth(1000, n))
	}
	want[2].Calling = `'); DROP TABLE records; -- "é"`
	last := add(t, s, want...)
	await(t, s, func() bool { return s.Durable() == last })
	require.Equal(t, want, stored(t, s.path))
	require.EqualValues(t, len(want), s.Stats().Written)

	for _, name := range cdr.FieldNames()[1:] {
		var got string
		require.NoError(t, s.db.QueryRow(`SELECT coalesce(`+name+`, '') FROM cdr WHERE seq = 302`).Scan(&got))
		require.Equal(t, want[301].Field(name), got)
	}

	lines, through, err := s.Lines(1, 1)
	require.NoError(t, err)
	require.Equal(t, string(want[1].AppendJSON(nil))+"\n", string(lines))
	require.EqualValues(t, 2, through)

	require.NoError(t, s.Close())
	_, err = s.Append(want[0])
	require.ErrorIs(t, err, ErrClosed)
}

func TestRestartClosesOpenHoldsOnce(t *testing.T) {
	dir := t.TempDir()
	s := open(t, dir)
	add(t, s, nth(1000, 0), nth(1000, 3), nth(1000, 301))
	require.NoError(t, s.Close())
	db, err := connect(s.path, forWriting)
	require.NoError(t, err)
	execute(t, db, `UPDATE state SET alive_ms = 8000, epoch = 9000000000000000`) // as if the clock was set back
	require.NoError(t, db.Close())

	want := nth(1000, 3)
	want.ID, want.InvocationID, want.Type = "1-3-1000-3-i", "1-3-1000-3", cdr.AHUsage
	want.Duration, want.Outcome = 7*time.Second, cdr.Interrupted
	for i, interrupted := range []int{1, 0} {
		s = open(t, dir)
		require.Equal(t, interrupted, s.Interrupted())
		require.EqualValues(t, 9000000000000001+int64(i), s.Epoch())
		require.NoError(t, s.Close())
		require.Equal(t, []cdr.Record{want}, stored(t, s.path)[3:])
	}
}

func TestTimeIsSavedWhileAHoldIsOpen(t *testing.T) {
	s := open(t, t.TempDir())
	add(t, s, nth(s.Epoch(), 0))
	await(t, s, func() bool { return s.Stats().Commits >= 2 })
	require.NoError(t, s.Close())
	require.NoError(t, open(t, filepath.Dir(s.path)).Close())
	require.GreaterOrEqual(t, stored(t, s.path)[1].Duration, aliveGap)
}

// victim appends until it is killed, and prints each record that is durable.
func victim(dir string) {
	s, err := Open(dir, "a")
	if err != nil {
		panic(err)
	}
	before := s.Durable()
	for n := 0; n < 1e6; {
		for range 50 {
			_, _ = s.Append(nth(s.Epoch(), n))
			n++
		}
		<-s.Progress()
		if done := int(s.Durable() - before); done > 0 {
			fmt.Println(nth(s.Epoch(), done-1).ID)
		}
	}
	os.Exit(1)
}

func TestKillLosesNothingDurable(t *testing.T) {
	dir := t.TempDir()
	var acknowledged []string
	for _, commits := range []int{1, 9, 2, 14, 5} {
		cmd := exec.Command(os.Args[0])
		cmd.Env, cmd.Stderr = append(os.Environ(), "STORE_TEST_VICTIM="+dir), os.Stderr
		out, err := cmd.StdoutPipe()
		require.NoError(t, err)
		require.NoError(t, cmd.Start())
		for lines := bufio.NewScanner(out); lines.Scan(); {
			acknowledged = append(acknowledged, lines.Text())
			if commits--; commits == 0 {
				require.NoError(t, cmd.Process.Kill())
			}
		}
		require.Error(t, cmd.Wait())
		require.LessOrEqual(t, commits, 0)
	}
	records := stored(t, open(t, dir).path)
	seen, usages := map[string]bool{}, map[string]int{}
	for _, r := range records {
		require.False(t, seen[r.ID], r.ID)
		seen[r.ID] = true
		usages[r.InvocationID]++
	}
	for _, id := range acknowledged {
		require.True(t, seen[id], id)
	}
	for _, r := range records {
		require.Equal(t, r.Type == cdr.AHInvocation, usages[r.ID] == 1, r.ID)
	}
}

func TestFullDiskIsReportedAndSurvived(t *testing.T) {
	s := open(t, t.TempDir())
	execute(t, s.db, `PRAGMA max_page_count = 1`)
	var want []cdr.Record
	for n := range maxBatch + 10 {
		want = append(want, nth(1000, n))
	}
	last := add(t, s, want...)
	await(t, s, func() bool { return s.Stats().Failures > 0 })
	require.ErrorContains(t, s.Err(), "disk is full")
	require.Less(t, s.Durable(), last)

	execute(t, s.db, `PRAGMA max_page_count = 1000000`)
	await(t, s, func() bool { return s.Durable() == last })
	require.NoError(t, s.Err())
	require.True(t, slices.Equal(want, stored(t, s.path)))

	execute(t, s.db, `PRAGMA max_page_count = 1`)
	add(t, s, want[:500]...)
	var unwritten *UnwrittenError
	require.ErrorAs(t, s.Close(), &unwritten)
	require.Len(t, unwritten.Records, 500-int(s.Durable()-last))
}

func TestBacklogAndStallTurnTheStoreUnready(t *testing.T) {
	s := &Store{file: &file{}, last: busyQueue - 1}
	require.NoError(t, s.Err())
	add(t, s, cdr.Record{})
	require.ErrorContains(t, s.Err(), "waiting for the disk")
	s.last = maxQueue
	_, err := s.Append(cdr.Record{})
	require.ErrorIs(t, err, ErrFull)
	s.last, s.busySince = 1, time.Now().Add(-2*stallTime)
	require.ErrorContains(t, s.Err(), "has not answered")
}

func TestOpenRefusals(t *testing.T) {
	dir := t.TempDir()
	s := open(t, dir)
	refused := func(node, want string) {
		_, err := Open(dir, node)
		require.ErrorContains(t, err, want)
	}
	refused("a", "another process is using it")
	refused("../a", "cannot name a record store")

	execute(t, s.db, `PRAGMA user_version = 99`)
	require.NoError(t, s.Close())
	refused("a", "schema version is 99")
	require.ErrorContains(t, read(s.path, nil), "schema version is 99")

	require.NoError(t, os.WriteFile(filepath.Join(dir, "junk.db"), []byte("some other file, long enough to have a header"), 0o600))
	refused("junk", "not a database")

	db, err := connect(filepath.Join(dir, "other.db"), forWriting)
	require.NoError(t, err)
	execute(t, db, `CREATE TABLE theirs (x)`)
	require.NoError(t, db.Close())
	refused("other", "not a record store")
}

func TestMigrationIsAllOrNothing(t *testing.T) {
	s := open(t, t.TempDir())
	next := append(slices.Clone(migrations), `CREATE TABLE later (x)`)
	require.Error(t, migrate(s.db, append(slices.Clone(next), `NOT SQL`)))
	for range 2 {
		require.NoError(t, migrate(s.db, next))
	}
	version, err := schemaVersion(s.db, len(next))
	require.NoError(t, err)
	require.Equal(t, len(next), version)
}

func TestMergeKeepsEachRecordOnce(t *testing.T) {
	c, err := OpenCollection(t.TempDir())
	require.NoError(t, err)
	one, two, impostor := nth(1000, 1), nth(1000, 2), nth(1000, 2)
	impostor.Called = "911"
	lines := fmt.Appendf(nil, "%s\n%s\n\n%[1]s\n%[3]s\njunk\n", one.AppendJSON(nil), two.AppendJSON(nil), impostor.AppendJSON(nil))

	m, err := c.Merge(lines, Mark{Message: 7, Sum: 9})
	require.NoError(t, err)
	require.Equal(t, []int{2, 1, 2}, []int{m.Added, m.Repeated, len(m.Rejected)})
	require.ErrorContains(t, m.Rejected[0], `a different record already has the ID "1-3-1000-2"`)
	m, err = c.Merge(lines, Mark{Message: 8, Sum: 9})
	require.NoError(t, err)
	require.Equal(t, Merged{Repeated: 3}, m)

	mark, err := c.Mark()
	require.NoError(t, err)
	require.Equal(t, Mark{Record: 2, Message: 8, Sum: 9}, mark)
	require.NoError(t, c.Close())
	require.Equal(t, []cdr.Record{one, two}, stored(t, c.path))
}
