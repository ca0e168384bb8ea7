// Package wire holds what the SCCP, ISUP and M3UA codecs share: their decoding
// error, and packed digits.
package wire

import "fmt"

// Error says where and why a message would not decode.
type Error struct {
	// Protocol names the layer, such as "sccp".
	Protocol string
	// Offset counts octets from the start of that layer's message.
	Offset int
	Reason string
}

func (e *Error) Error() string {
	return fmt.Sprintf("%s: offset %d: %s", e.Protocol, e.Offset, e.Reason)
}

// Protocol makes the errors of one layer.
type Protocol string

// Errorf returns an *Error at offset.
func (p Protocol) Errorf(offset int, format string, args ...any) error {
	return &Error{Protocol: string(p), Offset: offset, Reason: fmt.Sprintf(format, args...)}
}
