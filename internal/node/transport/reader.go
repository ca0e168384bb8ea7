package transport

import (
	"bytes"
	"errors"
	"io"
	"iter"

	"example.com/msc-ah/ss7/m3ua"
)

// Reader cuts a stream into M3UA messages. Its one buffer has a fixed size,
// whatever length a message claims.
type Reader struct {
	from io.Reader
	buf  []byte
	// padding is how many zeros may still follow the last message, whose length
	// left them out (RFC 4666 clause 3.1.4). No message starts with a zero.
	padding int
}

// NewReader returns a Reader of from.
func NewReader(from io.Reader) *Reader {
	return &Reader{from: from, buf: make([]byte, 0, m3ua.MaxMessage)}
}

// Next waits for a message, and returns it with all that came whole with it. The
// caller may keep the batch. After an error the stream has no more.
func (r *Reader) Next() (Batch, error) {
	var readErr error
	for {
		for ; r.padding > 0 && len(r.buf) > 0 && r.buf[0] == 0; r.padding-- {
			r.buf = r.buf[:copy(r.buf, r.buf[1:])]
		}
		whole, err := wholeMessages(r.buf)
		switch {
		case whole > 0:
			batch := bytes.Clone(r.buf[:whole])
			r.buf = r.buf[:copy(r.buf, r.buf[whole:])]
			r.padding = -whole & 3
			return batch, nil
		case err != nil:
			return nil, err
		case errors.Is(readErr, io.EOF) && len(r.buf) > 0:
			return nil, io.ErrUnexpectedEOF
		case readErr != nil:
			return nil, readErr
		}
		var n int
		n, readErr = r.from.Read(r.buf[len(r.buf):cap(r.buf)])
		r.buf = r.buf[:len(r.buf)+n]
	}
}

// wholeMessages returns the size of the whole messages at the start of b, and
// the fault in the header that follows them. It stops after one that padding
// may follow.
func wholeMessages(b []byte) (whole int, err error) {
	for whole%4 == 0 && len(b)-whole >= m3ua.HeaderLen {
		n, err := m3ua.Length(b[whole:])
		if err != nil || n > len(b)-whole {
			return whole, err
		}
		whole += n
	}
	return whole, nil
}

// Batch is whole messages, one after another.
type Batch []byte

// All yields each message.
func (b Batch) All() iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for rest := b; ; {
			n, err := m3ua.Length(rest)
			if err != nil || n > len(rest) || !yield(rest[:n:n]) {
				return
			}
			rest = rest[n:]
		}
	}
}

// StreamOf returns the SCTP stream of a message. RFC 4666 clause 1.4.7 keeps DATA
// off stream 0. One stream for all of it keeps a call's ISUP and TCAP in order.
func StreamOf(message []byte) uint16 {
	if message[2] == m3ua.DATA.Class() {
		return 1
	}
	return 0
}
