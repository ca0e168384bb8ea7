// Package iua reads the data messages of the ISDN Q.921-User Adaptation layer
// (RFC 4233), which carry Q.931 over SCTP.
package iua

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"strconv"

	"example.com/msc-ah/internal/isdn/q931"
)

// IUA's numbers in SCTP.
const (
	Port = 9900
	PPID = 1
)

const (
	version       = 1
	classBoundary = 5 // Q.921/Q.931 boundary primitives transport
	dataRequest   = 1
	unitIndicate  = 4

	tagInteger = 0x01
	tagText    = 0x03
	tagDLCI    = 0x05
	tagData    = 0x0E

	headerLen = 8
)

// Data is a Q.931 message on one interface.
type Data struct {
	Interface string
	Q931      []byte
	// Offset is where Parse found Q931.
	Offset int
}

// Parse reads a message. It returns false for a sound one that carries no call
// control: management, or data for another SAPI.
func Parse(message []byte) (d Data, ok bool, err error) {
	if len(message) < headerLen || message[0] != version {
		return d, false, errorAt(0, "% x is not a version 1 header", message[:min(len(message), headerLen)])
	}
	if n := binary.BigEndian.Uint32(message[4:]); uint64(n) != uint64(len(message)) {
		return d, false, errorAt(4, "the length is %d, and the message has %d octets", n, len(message))
	}
	kind := message[3]
	if message[2] != classBoundary || kind < dataRequest || kind > unitIndicate {
		return d, false, nil
	}
	var sapi byte
	for offset := headerLen; offset < len(message); {
		rest := message[offset:]
		if len(rest) < 4 || length(rest) < 4 || length(rest) > len(rest) {
			return d, false, errorAt(offset, "the parameter's length does not fit the message")
		}
		switch tag, value := binary.BigEndian.Uint16(rest), rest[4:length(rest)]; {
		case tag == tagInteger && len(value) == 4:
			d.Interface = strconv.FormatUint(uint64(binary.BigEndian.Uint32(value)), 10)
		case tag == tagText:
			d.Interface = string(bytes.TrimRight(value, "\x00"))
		case tag == tagDLCI && len(value) > 0:
			sapi = value[0] >> 2
		case tag == tagData:
			d.Q931, d.Offset = value, offset+4
		}
		offset += (length(rest) + 3) &^ 3
	}
	if d.Offset == 0 {
		return d, false, errorAt(len(message), "the data message has no Protocol Data")
	}
	return d, sapi == 0, nil
}

func length(parameter []byte) int { return int(binary.BigEndian.Uint16(parameter[2:])) }

func errorAt(offset int, format string, args ...any) error {
	return &q931.Error{Layer: "IUA", Offset: offset, Reason: fmt.Sprintf(format, args...)}
}
