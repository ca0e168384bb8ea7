package store

import (
	"database/sql"
	"time"

	"example.com/msc-ah/cdr"
)

// restart starts an epoch and closes the open holds, in one transaction.
//
// The epoch is also at least the time in milliseconds, so that IDs do not
// repeat even if the store is deleted or restored from a backup.
func (s *Store) restart(now time.Time) error {
	var aliveMS int64
	err := s.db.QueryRow(`SELECT max(epoch + 1, ?), alive_ms, max(mark_record, (SELECT coalesce(max(seq), 0) FROM records)) FROM state`,
		now.UnixMilli()).Scan(&s.epoch, &aliveMS, &s.last)
	if err != nil {
		return err
	}
	var usages []cdr.Record
	err = eachRow(s.db, func(rows *sql.Rows) error {
		_, invocation, err := scanRecord(rows)
		usages = append(usages, interruptedUsage(invocation, time.UnixMilli(aliveMS)))
		return err
	}, `SELECT seq, json FROM open_holds CROSS JOIN records USING (seq) ORDER BY seq`)
	if err != nil {
		return err
	}
	s.interrupted = len(usages)
	return transact(s.db, func(tx *sql.Tx) error {
		for _, r := range usages {
			s.last++
			if _, err := tx.Exec(insertRecord, s.last, string(r.AppendJSON(nil))); err != nil {
				return err
			}
		}
		_, err := tx.Exec(`DELETE FROM open_holds; UPDATE state SET epoch = ?`, s.epoch)
		return err
	})
}

// interruptedUsage ends a hold when the node was last known to be alive, so
// that nobody is charged for the outage.
func interruptedUsage(invocation cdr.Record, alive time.Time) cdr.Record {
	r := invocation
	r.ID, r.InvocationID = invocation.ID+"-i", invocation.ID
	r.Type, r.Outcome = cdr.AHUsage, cdr.Interrupted
	r.Duration = max(0, alive.Sub(r.Start))
	return r
}
