package capture

import (
	"encoding/binary"
	"math/bits"
	"time"
)

// The pcapng blocks that bear on frames.
const (
	blockInterface      = 1
	blockObsoletePacket = 2
	blockSimplePacket   = 3
	blockEnhancedPacket = 6
)

const (
	byteOrderMagic = 0x1A2B3C4D
	// blockFraming is a block's type and its two lengths.
	blockFraming  = 12
	maxInterfaces = 1 << 16
)

// Options of an interface description.
const (
	optionResolution = 9
	optionEpoch      = 14
)

// nextBlock reads blocks until one is a frame.
func (r *Reader) nextBlock(f *Frame) error {
	for {
		kind, length, err := r.blockHeader()
		if err != nil {
			return err
		}
		if kind != blockEnhancedPacket && (kind < blockInterface || kind > blockSimplePacket) {
			if _, err := r.in.Discard(length); err != nil {
				return r.broken(err)
			}
			r.offset += int64(length)
			continue
		}
		body, err := r.blockBody(length)
		switch {
		case err != nil:
		case kind == blockInterface:
			err = r.addInterface(body)
		default:
			err = r.packet(kind, body, f)
		}
		if err != nil {
			return err
		}
		if r.consume(length); kind != blockInterface {
			return nil
		}
	}
}

func (r *Reader) blockHeader() (kind uint32, length int, err error) {
	b, err := r.peek(blockFraming)
	if err != nil {
		return 0, 0, err
	}
	if kind = r.uint32(b); kind == magicSection {
		r.bigEndian, r.interfaces = binary.BigEndian.Uint32(b[8:]) == byteOrderMagic, r.interfaces[:0]
		if r.uint32(b[8:]) != byteOrderMagic {
			return 0, 0, r.damage("a section header has no byte-order mark")
		}
	}
	if length = int(r.uint32(b[4:])); length < blockFraming || length%4 != 0 {
		return 0, 0, r.damage("a block has the impossible length %d", length)
	}
	return kind, length, nil
}

func (r *Reader) blockBody(length int) ([]byte, error) {
	if length > BufferSize {
		return nil, r.damage("a block claims %d octets; the limit is %d", length, BufferSize)
	}
	b, err := r.peek(length)
	if err != nil {
		return nil, err
	}
	if again := r.uint32(b[length-4:]); int(again) != length {
		return nil, r.damage("a block starts with the length %d and ends with %d", length, again)
	}
	return b[8 : length-4], nil
}

func (r *Reader) addInterface(body []byte) error {
	if len(body) < 8 {
		return r.damage("an interface description is cut short")
	}
	if len(r.interfaces) == maxInterfaces {
		return r.damage("a section has more than %d interfaces", maxInterfaces)
	}
	added := iface{link: LinkType(r.uint16(body)), snapLength: r.uint32(body[4:]), ticksPerSecond: 1e6}
	for options := body[8:]; len(options) >= 4; {
		code, length := r.uint16(options), int(r.uint16(options[2:]))
		if 4+length > len(options) {
			return r.damage("option %d overruns its interface description", code)
		}
		switch value := options[4:]; {
		case code == optionResolution && length == 1:
			if added.ticksPerSecond = ticksPerSecond(value[0]); added.ticksPerSecond == 0 {
				return r.damage("the time resolution %#x is too fine", value[0])
			}
		case code == optionEpoch && length == 8 && r.bigEndian:
			added.epoch = int64(binary.BigEndian.Uint64(value))
		case code == optionEpoch && length == 8:
			added.epoch = int64(binary.LittleEndian.Uint64(value))
		}
		options = options[4+(length+3)&^3:]
	}
	r.interfaces = append(r.interfaces, added)
	return nil
}

// ticksPerSecond reads a resolution: a power of ten or, with the top bit set,
// of two. It returns 0 for one that does not fit 64 bits.
func ticksPerSecond(resolution uint8) uint64 {
	if resolution&0x80 != 0 {
		return 1 << (resolution & 0x7F)
	}
	if resolution > 19 {
		return 0
	}
	ticks := uint64(1)
	for range resolution {
		ticks *= 10
	}
	return ticks
}

func (r *Reader) packet(kind uint32, body []byte, f *Frame) error {
	headerLen := 20
	if kind == blockSimplePacket {
		headerLen = 4
	}
	if len(body) < headerLen {
		return r.damage("a packet block is cut short")
	}
	var index uint32
	switch kind {
	case blockEnhancedPacket:
		index = r.uint32(body)
	case blockObsoletePacket:
		index = uint32(r.uint16(body))
	}
	if index >= uint32(len(r.interfaces)) {
		return r.damage("a frame names interface %d, which is not described", index)
	}
	from, data := &r.interfaces[index], body[headerLen:]
	var length uint32
	if kind == blockSimplePacket {
		if length, f.Time = r.uint32(body), (time.Time{}); from.snapLength != 0 {
			length = min(length, from.snapLength)
		}
	} else {
		length, f.Time = r.uint32(body[12:]), from.time(uint64(r.uint32(body[4:]))<<32|uint64(r.uint32(body[8:])))
	}
	if length > uint32(len(data)) {
		return r.damage("a frame claims %d octets in a block that holds %d", length, len(data))
	}
	f.Link, f.Interface, f.Data = from.link, int(index), data[:length:length]
	return nil
}

func (i *iface) time(ticks uint64) time.Time {
	high, low := bits.Mul64(ticks%i.ticksPerSecond, 1e9)
	nanoseconds, _ := bits.Div64(high, low, i.ticksPerSecond)
	return time.Unix(int64(ticks/i.ticksPerSecond)+i.epoch, int64(nanoseconds)).UTC()
}
