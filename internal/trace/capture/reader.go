package capture

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"time"
)

// LinkType is a link-layer header type of the tcpdump.org registry.
type LinkType uint16

// MaxFrame is the size of the longest frame that a Reader accepts, which is Wireshark's own limit.
const MaxFrame = 1 << 18

// BufferSize is the least size of the buffer that NewReader needs.
const BufferSize = 2 * MaxFrame

// Frame is one captured frame.
type Frame struct {
	Number int
	// Time is zero if the file gives none.
	Time time.Time
	Link LinkType
	// Interface numbers the interfaces of a pcapng section.
	Interface int
	// Data is valid until the next frame is read.
	Data []byte
}

// DamageError says that a file is cut short or corrupt. The frames before that point were good.
type DamageError struct {
	// Frames counts the good frames, and Offset the octets that held them.
	Frames int
	Offset int64
	Reason string
}

func (e *DamageError) Error() string {
	return fmt.Sprintf("after frame %d, at offset %d: %s", e.Frames, e.Offset, e.Reason)
}

// The first four octets of a file, read as big-endian.
const (
	magicMicroseconds = 0xA1B2C3D4
	magicNanoseconds  = 0xA1B23C4D
	magicSection      = 0x0A0D0D0A
)

// Reader reads pcap and pcapng files. Unlike the readers of pcapgo, it copies
// no frame, bounds its memory whatever the file says, and tells where a file is damaged.
type Reader struct {
	in     *bufio.Reader
	offset int64
	frames int
	// next is the reader of the file's format, once its header is read.
	next                func(*Frame) error
	bigEndian, sections bool
	// interfaces has one entry for a pcap file, and one for each of a pcapng section.
	interfaces []iface
}

type iface struct {
	link           LinkType
	snapLength     uint32
	ticksPerSecond uint64
	epoch          int64
}

// Recognise reports whether a file that starts with four such octets is a capture.
func Recognise(start []byte) bool {
	if len(start) < 4 {
		return false
	}
	return isPcap(binary.BigEndian.Uint32(start)) || isPcap(binary.LittleEndian.Uint32(start)) ||
		binary.BigEndian.Uint32(start) == magicSection
}

// IsGzip reports whether a file that starts so is compressed with gzip.
func IsGzip(start []byte) bool { return len(start) >= 2 && start[0] == 0x1F && start[1] == 0x8B }

func isPcap(magic uint32) bool { return magic == magicMicroseconds || magic == magicNanoseconds }

// NewReader reads a file that Recognise accepts, from a buffer of at least BufferSize.
// It waits for no more input than the next frame needs, so it suits a live pipe.
func NewReader(in *bufio.Reader) *Reader {
	r := &Reader{in: in}
	r.next = r.first
	return r
}

// Next reads one frame. It returns io.EOF at the end of a whole file, and a
// *DamageError for one that is cut short or corrupt.
func (r *Reader) Next(f *Frame) error {
	if err := r.next(f); err != nil {
		return err
	}
	r.frames++
	f.Number = r.frames
	return nil
}

// MixesLinks reports whether the file's frames may differ in link type, as those of pcapng may.
func (r *Reader) MixesLinks() bool { return r.sections }

func (r *Reader) first(f *Frame) error {
	header, err := r.peek(24)
	if err != nil {
		return err
	}
	if binary.BigEndian.Uint32(header) == magicSection {
		r.next, r.sections = r.nextBlock, true
		return r.next(f)
	}
	r.bigEndian = isPcap(binary.BigEndian.Uint32(header))
	only := iface{link: LinkType(r.uint32(header[20:])), ticksPerSecond: 1e6}
	if r.uint32(header) == magicNanoseconds {
		only.ticksPerSecond = 1e9
	}
	r.interfaces, r.next = []iface{only}, r.nextRecord
	r.consume(len(header))
	return r.next(f)
}

func (r *Reader) nextRecord(f *Frame) error {
	const headerLen = 16
	b, err := r.peek(headerLen)
	if err != nil {
		return err
	}
	length := r.uint32(b[8:])
	if length > MaxFrame {
		return r.damage("a frame claims %d octets; the limit is %d", length, MaxFrame)
	}
	if b, err = r.peek(headerLen + int(length)); err != nil {
		return err
	}
	nanoseconds := int64(r.uint32(b[4:]))
	if r.interfaces[0].ticksPerSecond == 1e6 {
		nanoseconds *= 1e3
	}
	f.Time, f.Link, f.Data = time.Unix(int64(r.uint32(b)), nanoseconds).UTC(), r.interfaces[0].link, b[headerLen:len(b):len(b)]
	r.consume(len(b))
	return nil
}

// peek returns the next n octets, or io.EOF if the file ends before the first of them.
func (r *Reader) peek(n int) ([]byte, error) {
	b, err := r.in.Peek(n)
	if err == nil || len(b) == 0 && errors.Is(err, io.EOF) {
		return b, err
	}
	return nil, r.broken(err)
}

// broken restates a failure to read.
func (r *Reader) broken(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return r.damage("the file is truncated")
	}
	return r.damage("%v", err)
}

// consume passes over octets that peek has returned.
func (r *Reader) consume(n int) {
	n, _ = r.in.Discard(n)
	r.offset += int64(n)
}

func (r *Reader) damage(format string, args ...any) error {
	return &DamageError{Frames: r.frames, Offset: r.offset, Reason: fmt.Sprintf(format, args...)}
}

func (r *Reader) uint16(b []byte) uint16 {
	if r.bigEndian {
		return binary.BigEndian.Uint16(b)
	}
	return binary.LittleEndian.Uint16(b)
}

func (r *Reader) uint32(b []byte) uint32 {
	if r.bigEndian {
		return binary.BigEndian.Uint32(b)
	}
	return binary.LittleEndian.Uint32(b)
}
