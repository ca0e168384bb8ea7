package trace

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"example.com/msc-ah/internal/ber"
	"example.com/msc-ah/internal/trace/capture"
	"example.com/msc-ah/internal/trace/hexdump"
	"example.com/msc-ah/internal/trace/packet"
	"example.com/msc-ah/ss7/m3ua"
	"example.com/msc-ah/ss7/sccp"
	"example.com/msc-ah/ss7/tcap"
)

const hexLayer Protocol = "hex"

func (d *Decoder) readHex(in *bufio.Reader) error {
	r := hexdump.NewReader(in, hexSyntax{})
	for frame, anyHex := 1, false; d.stop == nil; frame++ {
		m, err := r.Next()
		switch {
		case errors.Is(err, io.EOF) && !anyHex:
			return errors.New("not a pcap or pcapng capture, and no line holds a message in hex")
		case errors.Is(err, io.EOF):
			return nil
		case errors.Is(err, io.ErrUnexpectedEOF):
			return &capture.DamageError{Frames: frame - 1, Reason: fmt.Sprintf("the file is truncated: %v", err)}
		case err != nil:
			return err
		}
		anyHex = anyHex || m.Problem == ""
		d.hexMessage(frame, m)
	}
	return d.stop
}

// hexMessage decodes a message from the layer that its first octets show.
func (d *Decoder) hexMessage(frame int, m hexdump.Message) {
	b := m.Data
	if m.Problem == "" && isEthernet(b) {
		d.stack.Frame(&capture.Frame{Number: frame, Link: packet.Ethernet, Data: b})
		return
	}
	d.begin(&packet.Origin{Frame: frame})
	d.m.Line, d.m.Bytes = m.Line, b
	switch {
	case m.Problem != "":
		d.faultf(hexLayer, len(b), "%s", m.Problem)
	case isSigtran(b):
		d.sigtran(layerOfClass(b[2], m3uaLayer), b)
	case sccp.Type(b[0]).Connectionless():
		d.unitData(b, Auto)
	case isTCAP(b):
		d.m.data = sccp.Span{End: len(b)}
		d.transaction()
	case d.labelFit(b, d.labelStandard(b)) == fitsExactly:
		d.mtp3(b)
	default:
		d.faultf(hexLayer, 0, "%02X starts no M3UA, SCCP or TCAP message", b[0])
	}
	d.finish()
}

func isSigtran(b []byte) bool { return len(b) >= 3 && b[0] == m3ua.Version && b[1] == 0 }

// isEthernet reports whether b is a frame with IP in it, as Wireshark dumps one.
func isEthernet(b []byte) bool {
	if len(b) < 34 {
		return false
	}
	if binary.BigEndian.Uint16(b[12:]) == 0x8100 {
		b = b[4:]
	}
	switch binary.BigEndian.Uint16(b[12:]) {
	case 0x0800:
		return b[14] == 0x45
	case 0x86DD:
		return b[14]>>4 == 6
	}
	return false
}

// hexSyntax lets the hex reader tell where a message ends.
type hexSyntax struct{}

func (hexSyntax) Starts(b []byte) bool {
	return len(b) > 0 && (b[0] == m3ua.Version && (len(b) == 1 || b[1] == 0) || sccp.Type(b[0]).Connectionless() || tcap.IsANSI(b) || tcap.IsITU(b))
}

func (hexSyntax) Whole(b []byte) bool {
	switch {
	case isSigtran(b):
		length, err := m3ua.Length(b)
		return err == nil && length == len(b)
	case tcap.IsANSI(b), tcap.IsITU(b):
		r := ber.NewReader(b)
		_, _, err := r.Next()
		return err == nil && r.Empty()
	}
	return sccpFit(b) == fitsExactly
}
