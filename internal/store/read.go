package store

import (
	"database/sql"
	"errors"
	"fmt"
	"iter"
	"os"
	"path/filepath"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"example.com/msc-ah/cdr"
)

// pageSize is the records read at a time. No transaction stays open between
// pages, so a slow reader never makes a live node's log grow.
const pageSize = 2000

// Read yields the records that the store at path holds now, oldest first. It
// changes nothing, and its node may be running. It ends after an error.
func Read(path string) iter.Seq2[cdr.Record, error] {
	return func(yield func(cdr.Record, error) bool) {
		if err := read(path, func(r cdr.Record) bool { return yield(r, nil) }); err != nil {
			yield(cdr.Record{}, named(path, err))
		}
	}
}

func read(path string, yield func(cdr.Record) bool) error {
	db, version, err := openToRead(path, forReading)
	if lacksLog(path, err) {
		db, version, err = openToRead(path, forArchive)
	}
	if err != nil {
		return err
	}
	defer db.Close() //nolint:errcheck // only read
	if version == 0 {
		return nil
	}
	var after, end Seq
	if err := db.QueryRow(`SELECT coalesce(max(seq), 0) FROM records`).Scan(&end); err != nil {
		return err
	}
	for page := make([]cdr.Record, 0, pageSize); ; page = page[:0] {
		err := eachRow(db, func(rows *sql.Rows) error {
			seq, r, err := scanRecord(rows)
			if err == nil {
				after, page = seq, append(page, r)
			}
			return err
		}, `SELECT seq, json FROM records WHERE seq > ? AND seq <= ? ORDER BY seq LIMIT ?`, after, end, pageSize)
		for _, r := range page {
			if !yield(r) {
				return nil
			}
		}
		if err != nil || len(page) < pageSize {
			return err
		}
	}
}

func openToRead(path, settings string) (db *sql.DB, version int, err error) {
	if db, err = connect(path, settings); err != nil {
		return nil, 0, err
	}
	if version, err = schemaVersion(db, len(migrations)); err != nil {
		return nil, 0, errors.Join(err, db.Close())
	}
	return db, version, nil
}

// lacksLog reports whether err came of a log that is absent and cannot be made,
// as in a read-only folder. The file is then whole, and no node has it open.
func lacksLog(path string, err error) bool {
	cause, ok := errors.AsType[*sqlite.Error](err)
	if !ok || cause.Code() != sqlite3.SQLITE_READONLY_DIRECTORY && cause.Code() != sqlite3.SQLITE_CANTOPEN {
		return false
	}
	if path, err = filepath.EvalSymlinks(path); err != nil { // the log lies beside the file itself
		return false
	}
	_, err = os.Stat(path + "-wal")
	return errors.Is(err, os.ErrNotExist)
}

func scanRecord(rows *sql.Rows) (seq Seq, r cdr.Record, err error) {
	var line sql.RawBytes
	if err := rows.Scan(&seq, &line); err != nil {
		return 0, r, err
	}
	if err := r.UnmarshalJSON(line); err != nil {
		return 0, r, fmt.Errorf("record %d: %w", seq, err)
	}
	return seq, r, nil
}
