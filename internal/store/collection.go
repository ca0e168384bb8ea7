package store

import (
	"bytes"
	"database/sql"
	"errors"
	"fmt"

	"example.com/msc-ah/cdr"
)

// collectionName is the store, in a data folder, that merges other nodes' records.
const collectionName = "collected"

// Collection is a store that merges the records of many nodes, each once.
type Collection struct{ *file }

// OpenCollection opens or makes the collection in dir, and locks it.
func OpenCollection(dir string) (*Collection, error) {
	f, err := openFile(dir, collectionName)
	if err != nil {
		return nil, err
	}
	return &Collection{f}, nil
}

// Close closes the collection.
func (c *Collection) Close() error { return c.close() }

// Merged counts what became of the lines given to Merge.
type Merged struct {
	Added, Repeated int
	Rejected        []error // a reason for each line newly set aside
}

// Merge adds the records in JSON Lines that it has not seen, and saves the
// mark, in one transaction. A line that is unreadable, or that gives a known
// ID to a different record, is kept in the table named rejected.
func (c *Collection) Merge(lines []byte, mark Mark) (Merged, error) {
	var m merger
	err := transact(c.db, func(tx *sql.Tx) error {
		if err := m.begin(tx); err != nil {
			return err
		}
		for line := range bytes.Lines(lines) {
			if err := m.add(bytes.TrimSpace(line)); err != nil {
				return err
			}
		}
		mark.Record = Seq(m.last)
		return mark.save(tx)
	})
	if err != nil {
		return Merged{}, c.named(err)
	}
	return m.Merged, nil
}

type merger struct {
	Merged
	tx                  *sql.Tx
	claim, insert, find *sql.Stmt
	last                int64
}

func (m *merger) begin(tx *sql.Tx) error {
	m.tx = tx
	var errs [4]error
	m.claim, errs[0] = tx.Prepare(`INSERT OR IGNORE INTO merged VALUES (?, ?)`)
	m.insert, errs[1] = tx.Prepare(insertRecord)
	m.find, errs[2] = tx.Prepare(`SELECT json FROM merged JOIN records USING (seq) WHERE id = ?`)
	errs[3] = tx.QueryRow(`SELECT max(mark_record, (SELECT coalesce(max(seq), 0) FROM records)) FROM state`).Scan(&m.last)
	return errors.Join(errs[:]...)
}

func (m *merger) add(line []byte) error {
	if len(line) == 0 {
		return nil
	}
	var r cdr.Record
	if err := r.UnmarshalJSON(line); err != nil {
		return m.reject(line, err)
	}
	isNew, err := changed(m.claim.Exec(r.ID, m.last+1))
	if err != nil {
		return err
	}
	if isNew {
		m.last++
		m.Added++
		_, err := m.insert.Exec(m.last, string(line))
		return err
	}
	var known []byte
	if err := m.find.QueryRow(r.ID).Scan(&known); err != nil && !errors.Is(err, sql.ErrNoRows) {
		return err
	}
	if known != nil && !bytes.Equal(known, line) { // nil if its owner has deleted it
		return m.reject(line, fmt.Errorf("a different record already has the ID %q", r.ID))
	}
	m.Repeated++
	return nil
}

func (m *merger) reject(line []byte, reason error) error {
	isNew, err := changed(m.tx.Exec(`INSERT OR IGNORE INTO rejected VALUES (?, ?)`, line, reason.Error()))
	if isNew {
		m.Rejected = append(m.Rejected, reason)
	}
	return err
}

func changed(result sql.Result, err error) (bool, error) {
	if err != nil {
		return false, err
	}
	n, err := result.RowsAffected()
	return n > 0, err
}
