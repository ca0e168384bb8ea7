// Package ledger answers questions about stored call records: it reads stores
// and files as one list, filters it, and sums it.
package ledger

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"example.com/msc-ah/cdr"
	"example.com/msc-ah/internal/store"
	"example.com/msc-ah/internal/text"
)

// Records is a list of records that ends after any error.
type Records = iter.Seq2[cdr.Record, error]

// Files returns the paths with each folder replaced by the stores in it.
func Files(paths []string) (files []string, err error) {
	for _, path := range paths {
		if path == "-" {
			files = append(files, path)
			continue
		}
		info, err := os.Stat(path)
		if errors.Is(err, os.ErrNotExist) {
			return nil, fmt.Errorf("%s does not exist; name a data folder of 'msc-ah serve', a store in it, or a .jsonl file", path)
		} else if err != nil {
			return nil, err
		}
		found := []string{path}
		if info.IsDir() {
			if found, err = storesIn(path); err != nil {
				return nil, err
			}
		}
		files = append(files, found...)
	}
	return files, nil
}

func storesIn(dir string) (files []string, err error) {
	entries, err := os.ReadDir(dir)
	for _, entry := range entries {
		if isStore(entry.Name()) {
			files = append(files, filepath.Join(dir, entry.Name()))
		}
	}
	if err == nil && len(files) == 0 {
		err = fmt.Errorf("%s holds no record store (*%s)", dir, store.Extension)
	}
	return files, err
}

func isStore(path string) bool { return strings.EqualFold(filepath.Ext(path), store.Extension) }

// Read yields the records that pass the filter. The file "-" is stdin.
//
// Each file keeps its own order, and files are interleaved by when their
// records ended. A record that several files hold, such as a node's store and
// a collection, comes once.
func Read(files []string, stdin io.Reader, filter Filter) Records {
	var lists []Records
	for _, path := range files {
		lists = append(lists, filter.apply(readFile(path, stdin)))
	}
	if len(lists) == 1 {
		return lists[0]
	}
	return distinct(interleave(lists))
}

func readFile(path string, stdin io.Reader) Records {
	if isStore(path) {
		return store.Read(path)
	}
	return func(yield func(cdr.Record, error) bool) {
		in, name := stdin, "standard input"
		if format, _ := cdr.FormatOf(path); format == cdr.CSV {
			yield(cdr.Record{}, fmt.Errorf("%s: CSV is for export only; read the store, or records saved as .jsonl", path))
			return
		} else if path != "-" {
			f, err := os.Open(path)
			if err != nil {
				yield(cdr.Record{}, err)
				return
			}
			defer f.Close() //nolint:errcheck // only read
			in, name = f, path
		}
		for r, err := range cdr.ReadJSONLines(text.Stream(in)) {
			if err != nil {
				err = fmt.Errorf("%s: %w", name, err)
			}
			if !yield(r, err) {
				return
			}
		}
	}
}

// head is the next record of a list.
type head struct {
	record cdr.Record
	err    error
	ok     bool
	next   func() (cdr.Record, error, bool)
}

func (h *head) advance() { h.record, h.err, h.ok = h.next() }

// end puts an error before every record.
func (h *head) end() time.Time { return h.record.Start.Add(h.record.Duration) }

func interleave(lists []Records) Records {
	return func(yield func(cdr.Record, error) bool) {
		var heads []*head
		for _, list := range lists {
			next, stop := iter.Pull2(list)
			defer stop()
			h := &head{next: next}
			h.advance()
			heads = append(heads, h)
		}
		for {
			if heads = slices.DeleteFunc(heads, func(h *head) bool { return !h.ok }); len(heads) == 0 {
				return
			}
			first := slices.MinFunc(heads, func(a, b *head) int { return a.end().Compare(b.end()) })
			if !yield(first.record, first.err) || first.err != nil {
				return
			}
			first.advance()
		}
	}
}

// distinct compares whole records, as two simulated runs use the same IDs.
func distinct(list Records) Records {
	return func(yield func(cdr.Record, error) bool) {
		seen := map[[16]byte]struct{}{}
		var line []byte
		for r, err := range list {
			line = r.AppendJSON(line[:0])
			sum, before := sha256.Sum256(line), len(seen)
			if seen[[16]byte(sum[:])] = struct{}{}; len(seen) > before || err != nil {
				if !yield(r, err) {
					return
				}
			}
		}
	}
}
