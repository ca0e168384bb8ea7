package ansi41

import (
	"fmt"
	"strconv"
	"strings"

	"example.com/msc-ah/ss7"
)

// MSCID identifies a switch. Its text form is market-switch, such as "1-3".
type MSCID struct {
	Market uint16
	Switch uint8
}

// ParseMSCID reads market-switch.
func ParseMSCID(s string) (MSCID, error) {
	n, err := parseParts("MSCID", s, "-", "market-switch, such as 1-3", 16, 8)
	return MSCID{Market: uint16(n[0]), Switch: uint8(n[1])}, err
}

// AppendText appends market-switch.
func (id MSCID) AppendText(dst []byte) ([]byte, error) {
	return appendParts(dst, '-', uint32(id.Market), uint32(id.Switch)), nil
}

// MarshalText writes market-switch.
func (id MSCID) MarshalText() ([]byte, error) { return id.AppendText(nil) }

// UnmarshalText reads what ParseMSCID reads.
func (id *MSCID) UnmarshalText(text []byte) (err error) {
	*id, err = ParseMSCID(string(text))
	return err
}

func (id MSCID) String() string {
	text, _ := id.AppendText(make([]byte, 0, 16))
	return string(text)
}

// BillingID identifies a call. Its text form is market-switch-number-segment,
// such as "1-3-42-0".
type BillingID struct {
	// MSCID is the switch that issued the ID.
	MSCID MSCID
	// Number has 24 bits on the wire.
	Number uint32
	// Segment counts the call's air-time segments: it rises at each handoff.
	Segment uint8
}

// ParseBillingID reads market-switch-number-segment.
func ParseBillingID(s string) (BillingID, error) {
	n, err := parseParts("BillingID", s, "-", "market-switch-number-segment, such as 1-3-42-0", 16, 8, 24, 8)
	return BillingID{MSCID: MSCID{Market: uint16(n[0]), Switch: uint8(n[1])}, Number: n[2], Segment: uint8(n[3])}, err
}

// Call returns the ID with segment 0, which is the same for every segment of a call.
func (id BillingID) Call() BillingID {
	id.Segment = 0
	return id
}

// AppendText appends market-switch-number-segment.
func (id BillingID) AppendText(dst []byte) ([]byte, error) {
	return appendParts(dst, '-', uint32(id.MSCID.Market), uint32(id.MSCID.Switch), id.Number, uint32(id.Segment)), nil
}

// MarshalText writes market-switch-number-segment.
func (id BillingID) MarshalText() ([]byte, error) { return id.AppendText(nil) }

// UnmarshalText reads what ParseBillingID reads.
func (id *BillingID) UnmarshalText(text []byte) (err error) {
	*id, err = ParseBillingID(string(text))
	return err
}

func (id BillingID) String() string {
	text, _ := id.AppendText(make([]byte, 0, 32))
	return string(text)
}

// InterMSCCircuitID identifies a handoff trunk between two switches. Its text
// form is group/member, such as "1/7".
type InterMSCCircuitID struct {
	Group, Member uint8
}

// AppendText appends group/member.
func (id InterMSCCircuitID) AppendText(dst []byte) ([]byte, error) {
	return appendParts(dst, '/', uint32(id.Group), uint32(id.Member)), nil
}

// MarshalText writes group/member.
func (id InterMSCCircuitID) MarshalText() ([]byte, error) { return id.AppendText(nil) }

// UnmarshalText reads group/member.
func (id *InterMSCCircuitID) UnmarshalText(text []byte) error {
	n, err := parseParts("InterMSCCircuitID", string(text), "/", "group/member, such as 1/7", 8, 8)
	*id = InterMSCCircuitID{Group: uint8(n[0]), Member: uint8(n[1])}
	return err
}

func (id InterMSCCircuitID) String() string {
	text, _ := id.AppendText(make([]byte, 0, 8))
	return string(text)
}

// PCSSN is the PC_SSN parameter: where a network entity is reached.
type PCSSN struct {
	Type      EntityType
	PointCode ss7.PointCode
	SSN       ss7.SSN
}

// EntityType is the role of the entity that a PCSSN addresses.
type EntityType uint8

// The entity types.
const (
	EntityServingMSC     EntityType = 1
	EntityHLR            EntityType = 4
	EntityVLR            EntityType = 5
	EntityOriginatingMSC EntityType = 9
)

// parseParts reads decimal numbers of the given bit sizes, joined by sep.
func parseParts(what, s, sep, want string, bits ...int) (values [4]uint32, err error) {
	parts := strings.Split(strings.TrimSpace(s), sep)
	if len(parts) != len(bits) {
		return values, fmt.Errorf("%s %q: want %s", what, s, want)
	}
	for i, part := range parts {
		n, err := strconv.ParseUint(part, 10, bits[i])
		if err != nil {
			return [4]uint32{}, fmt.Errorf("%s %q: %q is not a number from 0 to %d", what, s, part, 1<<bits[i]-1)
		}
		values[i] = uint32(n)
	}
	return values, nil
}

func appendParts(dst []byte, sep byte, parts ...uint32) []byte {
	for i, part := range parts {
		if i > 0 {
			dst = append(dst, sep)
		}
		dst = strconv.AppendUint(dst, uint64(part), 10)
	}
	return dst
}
