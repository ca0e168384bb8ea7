package store

import (
	"database/sql"
	"fmt"
	"iter"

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
	db, err := connect(path, forReading)
	if err != nil {
		return err
	}
	defer db.Close() //nolint:errcheck // only read
	if version, err := schemaVersion(db, len(migrations)); err != nil || version == 0 {
		return err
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
