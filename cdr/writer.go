package cdr

import (
	"bufio"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"example.com/msc-ah/internal/text"
)

// Format is a file format for records.
type Format string

// The formats, named as their file extensions.
const (
	JSONLines Format = "jsonl"
	CSV       Format = "csv"
)

// FormatOf returns the format that a file's extension names.
func FormatOf(path string) (Format, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".jsonl", ".ndjson":
		return JSONLines, nil
	case ".csv":
		return CSV, nil
	}
	return "", fmt.Errorf("%s: a file of records must end in .jsonl or .csv", path)
}

// Writer writes records. It buffers them: call Flush at the end.
type Writer struct {
	out    *bufio.Writer
	format Format
	line   []byte
	cell   []byte
	record Record // a copy here keeps Write's argument off the heap
}

// NewWriter returns a Writer. CSV starts with a header, even if no record follows.
func NewWriter(w io.Writer, format Format) *Writer {
	out := bufio.NewWriterSize(w, 64<<10)
	if format == CSV {
		fmt.Fprintln(out, strings.Join(FieldNames(), ","))
	}
	return &Writer{out: out, format: format}
}

// Write writes one record.
func (w *Writer) Write(r Record) error {
	w.record, w.line = r, w.line[:0]
	if w.format == CSV {
		for i := range fields {
			if i > 0 {
				w.line = append(w.line, ',')
			}
			w.cell = fields[i].get(w.cell[:0], &w.record)
			w.line = text.AppendCell(w.line, w.cell)
		}
	} else {
		w.line = w.record.AppendJSON(w.line)
	}
	w.line = append(w.line, '\n')
	_, err := w.out.Write(w.line)
	return err
}

// Flush writes what is buffered.
func (w *Writer) Flush() error { return w.out.Flush() }
