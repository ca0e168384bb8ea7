package q931

import (
	"fmt"
	"strings"
)

// MaxDigits is the longest number that is read or written.
const MaxDigits = 32

// Number is the Calling party number or Called party number element.
type Number struct {
	Digits string
	// Restricted forbids showing a calling number to the called user.
	Restricted bool
}

const (
	unknownNumber          = 0x00 // type of number and numbering plan both unknown
	presentationRestricted = 0x20
	networkProvided        = 0x03
)

// Called returns the Called party number element.
func Called(digits string) Element {
	return Element{ID: CalledID, Data: append([]byte{0x80 | unknownNumber}, digits...)}
}

// Calling returns the Calling party number element that the network gives a
// called user. It holds no digits if the number is restricted.
func Calling(n Number) Element {
	if n.Restricted {
		return Element{ID: CallingID, Data: []byte{unknownNumber, 0x80 | presentationRestricted | networkProvided}}
	}
	return Element{ID: CallingID, Data: append([]byte{unknownNumber, 0x80 | networkProvided}, n.Digits...)}
}

func (n Number) String() string {
	if n.Restricted {
		return strings.TrimSpace(n.Digits + " (restricted)")
	}
	return n.Digits
}

// Calling returns the calling party's number.
func (m Message) Calling() (Number, bool) { return read(m, CallingID, parseNumber) }

// Dialled returns the digits of the Called party number or, failing that, of the Keypad facility.
// It returns false if the element is there and cannot be read.
func (m Message) Dialled() (string, bool) {
	if m.Has(CalledID) {
		n, ok := read(m, CalledID, parseNumber)
		return n.Digits, ok
	}
	digits, ok := read(m, KeypadID, parseDigits)
	return digits, ok || !m.Has(KeypadID)
}

func parseNumber(data []byte) (Number, error) {
	head, rest, err := group(data)
	if err != nil {
		return Number{}, err
	}
	digits, err := parseDigits(rest)
	return Number{Digits: digits, Restricted: len(head) > 1 && head[1]&0x60 == presentationRestricted}, err
}

func parseDigits(data []byte) (string, error) { return string(data), CheckDigits(string(data)) }

// CheckDigits refuses a number that is too long, or holds anything but 0 to 9, * and #.
func CheckDigits(digits string) error {
	if len(digits) > MaxDigits {
		return fmt.Errorf("it has %d digits, and the limit is %d", len(digits), MaxDigits)
	}
	if bad := strings.TrimLeft(digits, "0123456789*#"); bad != "" {
		return fmt.Errorf("%+q is not a digit", bad[:1])
	}
	return nil
}

// Bearer is the contents of the Bearer capability element, which ISUP carries
// unchanged as user service information.
type Bearer string

// The bearer services that a terminal here asks for.
const (
	Speech     Bearer = "\x80\x90\xA2" // 64 kbit/s, G.711 µ-law
	SpeechALaw Bearer = "\x80\x90\xA3"
	Audio      Bearer = "\x90\x90\xA2" // 3.1 kHz
	AudioALaw  Bearer = "\x90\x90\xA3"
	Data       Bearer = "\x88\x90"         // 64 kbit/s unrestricted
	Packet     Bearer = "\x88\xC0\xC6\xE6" // X.25 on a B-channel
)

const (
	maxBearer = 12
	rate64k   = 0x10 // the information transfer rate of one B-channel
)

// ParseBearer reads the contents of a Bearer capability element.
func ParseBearer(data []byte) (Bearer, error) {
	if len(data) < 2 || len(data) > maxBearer {
		return "", fmt.Errorf("its length is %d, not 2 to %d", len(data), maxBearer)
	}
	return Bearer(data), nil
}

// Circuit reports whether the transfer mode is circuit mode.
func (b Bearer) Circuit() bool { return b[1]&0x60 == 0 }

// Wide reports whether a circuit mode call needs more than one B-channel.
func (b Bearer) Wide() bool { return b.Circuit() && b[1]&0x1F > rate64k }

// Audible reports whether the call can carry tones: speech or 3.1 kHz audio.
func (b Bearer) Audible() bool { return b.Circuit() && b[0]&0x0F == 0 }

// Element returns the Bearer capability element.
func (b Bearer) Element() Element { return Element{ID: BearerID, Data: []byte(b)} }

var capabilityNames = map[uint8]string{
	0x00: "speech", 0x08: "unrestricted digital", 0x09: "restricted digital", 0x10: "3.1 kHz audio", 0x18: "video",
}

func (b Bearer) String() string {
	if !b.Circuit() {
		return "packet mode"
	}
	return named(capabilityNames, b[0]&0x1F, "transfer capability")
}

// Bearer returns the bearer service that a SETUP asks for.
func (m Message) Bearer() (Bearer, bool) { return read(m, BearerID, ParseBearer) }
