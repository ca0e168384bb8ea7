package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"path/filepath"
	"strings"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"
)

// applicationID marks a SQLite file as ours: "MSAH".
const applicationID = 0x4D534148

// migrations[n] takes the schema from version n to n+1. Add a step; never
// change one that has been released.
//
// A record is kept as its JSON: one cheap append, and the same bytes are
// shipped. The cdr view gives people columns to query.
var migrations = []string{`
CREATE TABLE records (seq INTEGER PRIMARY KEY, json TEXT NOT NULL) STRICT;
CREATE TABLE open_holds (seq INTEGER PRIMARY KEY) STRICT;
CREATE TABLE subscribers (min INTEGER PRIMARY KEY, json TEXT NOT NULL) STRICT;
CREATE TABLE merged (id TEXT PRIMARY KEY, seq INTEGER NOT NULL) STRICT, WITHOUT ROWID;
CREATE TABLE rejected (line BLOB PRIMARY KEY, reason TEXT NOT NULL) STRICT;
CREATE TABLE state (
	epoch INTEGER NOT NULL, alive_ms INTEGER NOT NULL,
	mark_record INTEGER NOT NULL, mark_message INTEGER NOT NULL, mark_sum INTEGER NOT NULL
) STRICT;
INSERT INTO state VALUES (0, 0, 0, 0, 0);
CREATE VIEW cdr AS SELECT seq,
	json->>'id' AS id, json->>'type' AS type, json->>'invocation_id' AS invocation_id,
	json->>'feature_indicator' AS feature_indicator, json->>'billing_id' AS billing_id,
	json->>'min' AS min, json->>'esn' AS esn, json->>'calling' AS calling, json->>'called' AS called,
	json->>'holder' AS holder, json->>'anchor_mscid' AS anchor_mscid, json->>'serving_mscid' AS serving_mscid,
	json->>'start' AS start, json->>'duration_ms' AS duration_ms, json->>'outcome' AS outcome
FROM records;
`}

// Connection settings. With synchronous=FULL each commit syncs the log.
const (
	forWriting = "_txlock=immediate&_pragma=busy_timeout(2000)&_pragma=synchronous(FULL)&_pragma=fullfsync(1)&_pragma=journal_size_limit(16777216)"
	forReading = "mode=ro&_pragma=busy_timeout(2000)"
	forArchive = "mode=ro&immutable=1"
	forLocking = "_txlock=exclusive&_pragma=journal_mode(MEMORY)"
)

// connect returns a pool of one connection, which puts its users in turn.
func connect(path, settings string) (*sql.DB, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	name := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/"), RawQuery: settings}
	db, err := sql.Open("sqlite", name.String())
	if err != nil {
		return nil, err
	}
	db.SetMaxOpenConns(1)
	return db, nil
}

// lock keeps other writers away until unlock is called or the process ends.
// It borrows SQLite's own file locking, which works on every system.
func lock(path string) (unlock func() error, err error) {
	db, err := connect(path+".lock", forLocking)
	if err != nil {
		return nil, err
	}
	tx, err := db.Begin()
	if cause, ok := errors.AsType[*sqlite.Error](err); ok && cause.Code() == sqlite3.SQLITE_BUSY {
		err = errors.New("another process is using it; stop that one, or choose another data folder")
	}
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return func() error { return errors.Join(tx.Rollback(), db.Close()) }, nil
}

// schemaVersion refuses a file that is not ours, or is from a later release.
func schemaVersion(db *sql.DB, newest int) (int, error) {
	var version, application, tables int
	err := db.QueryRow(`SELECT user_version, application_id, (SELECT count(*) FROM sqlite_schema)
		FROM pragma_user_version, pragma_application_id`).Scan(&version, &application, &tables)
	switch {
	case err != nil:
		return 0, err
	case application != applicationID && (tables > 0 || version != 0), version < 0:
		return 0, errors.New("it is a SQLite database, but not a record store")
	case version > newest:
		return 0, fmt.Errorf("its schema version is %d, and this program knows up to %d; use a newer msc-ah", version, newest)
	}
	return version, nil
}

// migrate applies the missing steps, all or none.
func migrate(db *sql.DB, steps []string) error {
	version, err := schemaVersion(db, len(steps))
	if err != nil {
		return err
	}
	if _, err := db.Exec(`PRAGMA journal_mode = WAL`); err != nil || version == len(steps) {
		return err
	}
	return transact(db, func(tx *sql.Tx) error {
		_, err := tx.Exec(strings.Join(steps[version:], ";") +
			fmt.Sprintf(";PRAGMA user_version = %d; PRAGMA application_id = %d", len(steps), applicationID))
		return err
	})
}

func transact(db *sql.DB, work func(*sql.Tx) error) error {
	tx, err := db.BeginTx(context.Background(), nil)
	if err != nil {
		return err
	}
	if err := work(tx); err != nil {
		_ = tx.Rollback() // after a full disk, SQLite has rolled back already
		return err
	}
	return tx.Commit()
}

// eachRow calls scan for every row of a query.
func eachRow(db *sql.DB, scan func(*sql.Rows) error, query string, args ...any) error {
	rows, err := db.Query(query, args...)
	if err != nil {
		return err
	}
	defer rows.Close() //nolint:errcheck // Err reports it
	for rows.Next() {
		if err := scan(rows); err != nil {
			return err
		}
	}
	return rows.Err()
}
