package q931

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// ElementID identifies an information element.
type ElementID uint8

// The elements of codeset 0 whose contents this package reads.
const (
	BearerID            ElementID = 0x04
	CauseID             ElementID = 0x08
	CallStateID         ElementID = 0x14
	ChannelID           ElementID = 0x18
	ProgressID          ElementID = 0x1E
	NotificationID      ElementID = 0x27
	KeypadID            ElementID = 0x2C
	SignalID            ElementID = 0x34
	FeatureActivationID ElementID = 0x38
	FeatureIndicationID ElementID = 0x39
	CallingID           ElementID = 0x6C
	CalledID            ElementID = 0x70
	RestartID           ElementID = 0x79
	SendingCompleteID   ElementID = 0xA1

	displayID  ElementID = 0x28
	nonLocking ElementID = 0x08
)

func (id ElementID) singleOctet() bool { return id&0x80 != 0 }
func (id ElementID) shift() bool       { return id&0xF0 == 0x90 }

// mustComprehend reports whether a receiver may not skip the element (Q.931 5.8.7.1).
func (id ElementID) mustComprehend() bool { return id&0xF0 == 0 }

// Element is one information element.
type Element struct {
	ID      ElementID
	Codeset uint8
	// Offset is where Parse found the element in its message.
	Offset int
	Data   []byte
	// cut marks an element that runs past the end. Data then starts at its length octet.
	cut bool
}

// Len returns the number of octets that the element takes in its message.
func (e Element) Len() int {
	if e.ID.singleOctet() || e.cut {
		return 1 + len(e.Data)
	}
	return 2 + len(e.Data)
}

type elementKind struct {
	name     string
	describe func([]byte) (string, error)
}

var elementKinds = map[ElementID]elementKind{
	BearerID:            {"Bearer capability", described(ParseBearer)},
	CauseID:             {"Cause", described(parseCause)},
	CallStateID:         {"Call state", described(octet[State](0x3F))},
	ChannelID:           {"Channel identification", described(parseChannel)},
	ProgressID:          {"Progress indicator", described(parseProgress)},
	NotificationID:      {"Notification indicator", described(octet[Notification](0x7F))},
	KeypadID:            {"Keypad facility", parseDigits},
	SignalID:            {"Signal", described(octet[Signal](0xFF))},
	FeatureActivationID: {"Feature activation", described(parseFeature)},
	FeatureIndicationID: {"Feature indication", described(parseIndication)},
	CallingID:           {"Calling party number", described(parseNumber)},
	CalledID:            {"Called party number", described(parseNumber)},
	RestartID:           {"Restart indicator", described(parseRestartClass)},
	SendingCompleteID:   {name: "Sending complete"},

	0x10:      {name: "Call identity"},
	0x1C:      {name: "Facility"},
	0x20:      {name: "Network-specific facilities"},
	displayID: {"Display", func(data []byte) (string, error) { return fmt.Sprintf("%+q", data), nil }},
	0x29:      {name: "Date/time"},
	0x32:      {name: "Information request"},
	0x3A:      {name: "Service profile identification"},
	0x3B:      {name: "Endpoint identifier"},
	0x4C:      {name: "Connected number"},
	0x4D:      {name: "Connected subaddress"},
	0x6D:      {name: "Calling party subaddress"},
	0x71:      {name: "Called party subaddress"},
	0x74:      {name: "Redirecting number"},
	0x76:      {name: "Redirection number"},
	0x78:      {name: "Transit network selection"},
	0x7C:      {name: "Low layer compatibility"},
	0x7D:      {name: "High layer compatibility"},
	0x7E:      {name: "User-user"},
	0xA0:      {name: "More data"},
}

func (e Element) kind() (elementKind, bool) {
	if e.ID.shift() {
		return elementKind{name: fmt.Sprintf("Shift to codeset %d", e.ID&7)}, true
	}
	if kind, ok := elementKinds[e.ID]; ok && e.Codeset == 0 {
		return kind, true
	}
	return elementKind{name: fmt.Sprintf("Element %#02x of codeset %d", uint8(e.ID), e.Codeset)}, false
}

// Name returns the element's name.
func (e Element) Name() string {
	kind, _ := e.kind()
	return kind.name
}

// Describe returns the element's value as printable text, or "" if this package does not read it.
func (e Element) Describe() (string, error) {
	kind, _ := e.kind()
	switch {
	case e.cut:
		return "", errors.New("it runs past the end of the message")
	case kind.describe == nil:
		return "", nil
	}
	return kind.describe(e.Data)
}

func described[T fmt.Stringer](parse func([]byte) (T, error)) func([]byte) (string, error) {
	return func(data []byte) (string, error) {
		value, err := parse(data)
		if err != nil {
			return "", err
		}
		return value.String(), nil
	}
}

var errShort = errors.New("it is too short")

// octet returns the parser of an element whose value is some bits of its first octet.
func octet[T ~uint8](mask byte) func([]byte) (T, error) {
	return func(data []byte) (T, error) {
		if len(data) == 0 {
			return 0, errShort
		}
		return T(data[0] & mask), nil
	}
}

// group splits off an octet group, which ends with the first octet that has bit 8 set.
func group(data []byte) (octets, rest []byte, err error) {
	end := slices.IndexFunc(data, func(b byte) bool { return b&0x80 != 0 })
	if end < 0 {
		return nil, nil, errShort
	}
	return data[:end+1], data[end+1:], nil
}

// Notable is false for an element that is in most calls and says little: a
// progress indicator, or a speech bearer.
func (e Element) Notable() bool {
	return e.ID != ProgressID && (e.ID != BearerID || !strings.HasPrefix(string(e.Data), string(Speech[:2])))
}

// Personal reports whether what Describe returns may tell who a user is.
func (e Element) Personal() bool {
	return e.ID == CallingID || e.ID == CalledID || e.ID == KeypadID || e.ID == displayID
}

// Details returns what a reader of a ladder wants to know of the elements, on one line.
func (m Message) Details() string {
	var parts []string
	for _, e := range m.Elements {
		text, err := e.Describe()
		switch {
		case err != nil:
			text = "bad " + e.Name()
		case text == "" || !e.Notable():
			continue
		case e.ID == CallingID:
			text = "from " + text
		case e.ID == CalledID:
			text = "to " + text
		}
		parts = append(parts, text)
	}
	return strings.Join(parts, ", ")
}
