package view

import (
	"encoding/binary"
	"encoding/hex"
	"io"
	"strconv"
	"time"

	"example.com/msc-ah/internal/report"
	"example.com/msc-ah/internal/trace"
	"example.com/msc-ah/ss7/tcap"
)

// Format is a way to print each message.
type Format uint8

// The formats.
const (
	Lines Format = iota // a line for each message
	Trees               // the line, and then every field
	JSON                // an object for each TCAP component, or other message
)

const spillAt = 256 << 10

// Printer prints messages as they come. It keeps its first error. Call Flush at the end.
type Printer struct {
	// File, if set, is given in each JSON object.
	File string

	out    io.Writer
	format Format
	style  report.Style
	clock  clock
	routes [64]route

	buffer, spilled []byte
	writing         bool
	written         chan error
	err             error
}

// NewPrinter returns a Printer, which uses colour if out is a terminal.
func NewPrinter(out io.Writer, format Format) *Printer {
	p := &Printer{out: out, format: format, style: report.StyleFor(out), clock: clock{layout: time.DateTime}, written: make(chan error, 1)}
	if format == JSON {
		p.clock.layout = "2006-01-02T15:04:05"
	}
	return p
}

// Print prints one message, and returns the first error so far.
func (p *Printer) Print(m *trace.Message) error {
	switch p.format {
	case JSON:
		p.buffer = p.appendJSON(p.buffer, m)
	case Trees:
		p.buffer = append(p.appendNodes(p.appendLine(p.buffer, m), m.Tree(), 1), '\n')
	default:
		p.buffer = p.appendLine(p.buffer, m)
	}
	return p.spill(spillAt)
}

// Write puts other output in its place among the messages.
func (p *Printer) Write(b []byte) (int, error) {
	p.buffer = append(p.buffer, b...)
	return len(b), p.spill(spillAt)
}

// Flush writes all that is buffered, and waits until that is done.
func (p *Printer) Flush() error {
	_ = p.spill(1)
	return p.wait()
}

// spill starts to write the buffer if it has reached a size. The write, which can
// take as long as the decoding, goes on while the other buffer fills.
func (p *Printer) spill(size int) error {
	if len(p.buffer) < size {
		return p.err
	}
	if p.wait() == nil {
		p.buffer, p.spilled, p.writing = p.spilled, p.buffer, true
		go func() {
			_, err := p.out.Write(p.spilled)
			p.written <- err
		}()
	}
	p.buffer = p.buffer[:0]
	return p.err
}

func (p *Printer) wait() error {
	if p.writing {
		p.err, p.writing = <-p.written, false
	}
	return p.err
}

// clock writes times in UTC. It formats each second once, as most messages share theirs.
type clock struct {
	layout string
	second int64
	text   []byte
}

// append appends a time to the microsecond, or to the nanosecond if fine is set and it has any.
func (c *clock) append(dst []byte, t time.Time, fine bool) []byte {
	if second := t.Unix(); second != c.second || c.text == nil {
		c.second, c.text = second, append(t.UTC().AppendFormat(c.text[:0], c.layout), '.')
	}
	dst = append(dst, c.text...)
	if fraction := t.Nanosecond(); fine && fraction%1000 != 0 {
		return appendDigits(dst, uint32(fraction), 9)
	}
	return appendDigits(dst, uint32(t.Nanosecond()/1000), 6)
}

// appendDigits appends n, with zeros before it to make count digits, at most nine.
func appendDigits(dst []byte, n uint32, count int) []byte {
	dst = append(dst, "000000000"[:count]...)
	for i := len(dst) - 1; n > 0; i-- {
		dst[i], n = '0'+byte(n%10), n/10
	}
	return dst
}

// appendMilliseconds appends a duration in milliseconds, to the microsecond.
func appendMilliseconds(dst []byte, d time.Duration) []byte {
	microseconds := d.Microseconds()
	if microseconds < 0 { // the clocks of two probes may differ
		dst, microseconds = append(dst, '-'), -microseconds
	}
	return appendDigits(append(appendInt(dst, int(microseconds/1000)), '.'), uint32(microseconds%1000), 3)
}

// appendInt is quicker than strconv for the small numbers that most are.
func appendInt(dst []byte, n int) []byte {
	switch u := uint(n); {
	case u < 10:
		return append(dst, '0'+byte(u))
	case u < 100:
		return append(dst, '0'+byte(u/10), '0'+byte(u%10))
	}
	return strconv.AppendInt(dst, int64(n), 10)
}

// appendTransactionID appends the IDs as they are on the wire: originating, then responding.
func appendTransactionID(dst []byte, p *tcap.Package) []byte {
	var octets [8]byte
	ids := octets[:0]
	if p.Type.HasOriginating() {
		ids = binary.BigEndian.AppendUint32(ids, uint32(p.Originating))
	}
	if p.Type.HasResponding() {
		ids = binary.BigEndian.AppendUint32(ids, uint32(p.Responding))
	}
	return hex.AppendEncode(dst, ids)
}
