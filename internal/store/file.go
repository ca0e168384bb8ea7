package store

import (
	"database/sql"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// DefaultDir is the data folder when none is named.
const DefaultDir = "msc-ah-data"

// Extension ends the name of every store.
const Extension = ".db"

// file is a store that this process alone writes.
type file struct {
	path   string
	db     *sql.DB
	unlock func() error
}

func openFile(dir, name string) (*file, error) {
	if !filepath.IsLocal(name) || strings.ContainsAny(name, `/\:`) {
		return nil, fmt.Errorf("%q cannot name a record store", name)
	}
	f := &file{path: filepath.Join(dir, name+Extension)}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, f.named(err)
	}
	var err error
	if f.unlock, err = lock(f.path); err != nil {
		return nil, f.named(err)
	}
	if err = createPrivate(f.path); err == nil {
		f.db, err = connect(f.path, forWriting)
	}
	if err != nil {
		return nil, f.named(errors.Join(err, f.unlock()))
	}
	if err := migrate(f.db, migrations); err != nil {
		return nil, errors.Join(f.named(err), f.close())
	}
	return f, nil
}

// createPrivate makes a missing file readable by its owner alone, as it will
// hold subscribers' keys. SQLite gives its log the same mode.
func createPrivate(path string) error {
	f, err := os.OpenFile(path, os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o600)
	if errors.Is(err, os.ErrExist) {
		return nil
	} else if err != nil {
		return err
	}
	return f.Close()
}

func (f *file) named(err error) error { return named(f.path, err) }

func named(path string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("record store %s: %w", path, err)
}

func (f *file) close() error { return f.named(errors.Join(f.db.Close(), f.unlock())) }

// Mark is the last message that a store shipped to a stream, or collected from it.
type Mark struct {
	Record  Seq    // the last record shipped or collected
	Message uint64 // the message's number in the stream
	Sum     uint32 // its checksum, which shows whether the stream is still the same one
}

// Mark returns the mark that was last saved.
func (f *file) Mark() (m Mark, err error) {
	err = f.db.QueryRow(`SELECT mark_record, mark_message, mark_sum FROM state`).Scan(&m.Record, &m.Message, &m.Sum)
	return m, f.named(err)
}

func (m Mark) save(tx *sql.Tx) error {
	_, err := tx.Exec(`UPDATE state SET mark_record = ?, mark_message = ?, mark_sum = ?`, m.Record, m.Message, m.Sum)
	return err
}
