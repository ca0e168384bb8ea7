// Package lapd is the data link layer of ITU-T Q.921 for one point-to-point
// call control link: SAPI 0 and TEI 0, as on a primary rate interface.
// It does no I/O and reads no clock.
package lapd

import (
	"fmt"

	"example.com/msc-ah/internal/isdn/q931"
)

// kind is a frame's control field without its sequence numbers and P/F bit.
type kind uint8

const (
	info  kind = 0x00
	rr    kind = 0x01
	rnr   kind = 0x05
	rej   kind = 0x09
	ui    kind = 0x03
	dm    kind = 0x0F
	disc  kind = 0x43
	ua    kind = 0x63
	sabme kind = 0x6F
	frmr  kind = 0x87
	xid   kind = 0xAF

	unnumberedPoll = 0x10
)

func (k kind) unnumbered() bool { return k&3 == 3 }

// seq is a sequence number, modulo 128.
type seq uint8

func (s seq) next() seq       { return (s + 1) & 0x7F }
func (s seq) since(t seq) int { return int((s - t) & 0x7F) }

// frame is a frame without its flags and check sequence.
type frame struct {
	sapi, tei uint8
	cr        bool
	kind      kind
	poll      bool // the P/F bit
	ns, nr    seq
	data      []byte
}

// rejection is a frame rejection condition of Q.921 5.8.5, after which the
// link is established anew. Any other unreadable frame is just discarded.
type rejection string

func (r rejection) Error() string { return "LAPD: " + string(r) }

func parseFrame(data []byte) (frame, error) {
	if len(data) < 3 || len(data) < 4 && !kind(data[2]).unnumbered() {
		return frame{}, &q931.Error{Layer: "LAPD", Offset: len(data), Reason: "the frame ends before its control field does"}
	}
	if data[0]&1 != 0 || data[1]&1 != 1 {
		return frame{}, &q931.Error{Layer: "LAPD", Reason: "the address is not two octets long"}
	}
	f := frame{sapi: data[0] >> 2, cr: data[0]&2 != 0, tei: data[1] >> 1}
	switch control := data[2]; {
	case kind(control).unnumbered():
		f.kind, f.poll, f.data = kind(control&^unnumberedPoll), control&unnumberedPoll != 0, data[3:]
		return f, nil
	case control&1 == 0:
		f.ns = seq(control >> 1)
	default:
		f.kind = kind(control)
	}
	f.nr, f.poll, f.data = seq(data[3]>>1), data[3]&1 != 0, data[4:]
	return f, nil
}

// Message returns the call control message that ends a frame of any terminal, or nil if it has none.
func Message(data []byte) ([]byte, error) {
	f, err := parseFrame(data)
	if err != nil || f.sapi != 0 || f.kind != info && f.kind != ui {
		return nil, err
	}
	return f.data, nil
}

// check finds an undefined control field, or an information field that the frame may not have.
func (f frame) check() error {
	switch f.kind {
	case info, ui, frmr, xid:
		if len(f.data) > MaxMessage {
			return rejection(fmt.Sprintf("the information field has %d octets, and the limit is %d", len(f.data), MaxMessage))
		}
	case rr, rnr, rej, dm, disc, ua, sabme:
		if len(f.data) > 0 {
			return rejection(fmt.Sprintf("control field %#02x allows no information field", uint8(f.kind)))
		}
	default:
		return rejection(fmt.Sprintf("control field %#02x is undefined", uint8(f.kind)))
	}
	return nil
}

func (f frame) bytes() []byte {
	out := append(make([]byte, 0, 6+len(f.data)), f.sapi<<2|bit(f.cr)<<1, f.tei<<1|1)
	if f.kind.unnumbered() {
		out = append(out, byte(f.kind)|bit(f.poll)*unnumberedPoll)
	} else {
		out = append(out, byte(f.kind)|byte(f.ns)<<1, byte(f.nr)<<1|bit(f.poll))
	}
	return append(out, f.data...)
}

func bit(set bool) byte {
	if set {
		return 1
	}
	return 0
}
