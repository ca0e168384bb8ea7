package q931

import (
	"errors"
	"fmt"
)

// Channel is the Channel identification element, for one B-channel.
type Channel struct {
	// Number is the B-channel. It is 0 for "any channel" and for "no channel".
	Number uint8
	// Any leaves the choice to the receiver.
	Any bool
	// Exclusive accepts no other channel than Number.
	Exclusive bool
	// Primary selects the coding for a primary rate interface.
	Primary bool
}

const (
	interfaceNamed  = 0x40
	primaryRate     = 0x20
	exclusive       = 0x08
	dChannel        = 0x04
	selectionMask   = 0x03
	selectIndicated = 0x01
	selectAny       = 0x03
	bChannelNumber  = 0x83 // octet 3.2: ITU-T coding, by number, in B-channel units
)

// Element returns the Channel identification element.
func (c Channel) Element() Element {
	data := []byte{0x80}
	if c.Primary {
		data[0] |= primaryRate
	}
	if c.Exclusive {
		data[0] |= exclusive
	}
	switch {
	case c.Any:
		data[0] |= selectAny
	case c.Primary && c.Number != 0:
		data[0] |= selectIndicated
		data = append(data, bChannelNumber, 0x80|c.Number)
	default:
		data[0] |= c.Number & selectionMask
	}
	return Element{ID: ChannelID, Data: data}
}

func (c Channel) String() string {
	switch {
	case c.Any:
		return "any channel"
	case c.Number == 0:
		return "no channel"
	case c.Exclusive:
		return fmt.Sprintf("B%d", c.Number)
	}
	return fmt.Sprintf("B%d preferred", c.Number)
}

// Channel returns the channel that the message names.
func (m Message) Channel() (Channel, bool) { return read(m, ChannelID, parseChannel) }

func parseChannel(data []byte) (c Channel, err error) {
	if len(data) == 0 {
		return c, errShort
	}
	first, rest := data[0], data[1:]
	c = Channel{Primary: first&primaryRate != 0, Exclusive: first&exclusive != 0}
	if first&interfaceNamed != 0 {
		if _, rest, err = group(rest); err != nil {
			return c, err
		}
	}
	switch selection := first & selectionMask; {
	case first&dChannel != 0, selection == 0:
	case selection == selectAny:
		c.Any = true
	case !c.Primary:
		c.Number = selection
	case selection != selectIndicated:
		err = errors.New("its channel selection is a reserved value")
	default:
		c.Number, err = parseChannelNumber(rest)
	}
	return c, err
}

func parseChannelNumber(data []byte) (uint8, error) {
	switch {
	case len(data) < 2:
		return 0, errShort
	case data[0] != bChannelNumber || len(data) > 2:
		return 0, errors.New("it does not give a single B-channel by number")
	case data[1]&0x7F == 0:
		return 0, errors.New("there is no channel 0")
	}
	return data[1] & 0x7F, nil
}

// RestartClass is the Restart indicator element: what a RESTART covers.
type RestartClass uint8

// The classes of Q.931 4.5.25.
const (
	RestartChannel    RestartClass = 0
	RestartInterface  RestartClass = 6
	RestartInterfaces RestartClass = 7
)

var restartNames = map[RestartClass]string{
	RestartChannel: "indicated channels", RestartInterface: "single interface", RestartInterfaces: "all interfaces",
}

func (c RestartClass) String() string { return named(restartNames, c, "class") }

// Element returns the Restart indicator element.
func (c RestartClass) Element() Element { return Element{ID: RestartID, Data: []byte{0x80 | byte(c)}} }

// RestartClass returns what a RESTART covers.
func (m Message) RestartClass() (RestartClass, bool) { return read(m, RestartID, parseRestartClass) }

func parseRestartClass(data []byte) (RestartClass, error) {
	c, err := octet[RestartClass](0x07)(data)
	if err == nil && restartNames[c] == "" {
		err = fmt.Errorf("%v is reserved", c)
	}
	return c, err
}
