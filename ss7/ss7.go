// Package ss7 holds what the Signalling System No. 7 codecs share: point codes,
// subsystem numbers and the MTP3 transfer primitive.
package ss7

import (
	"fmt"
	"strconv"
	"strings"
)

// PointCode is a signalling point code. An ANSI one has 24 bits: network,
// cluster and member, from the most significant octet down.
type PointCode uint32

// NewPointCode returns the ANSI point code network-cluster-member.
func NewPointCode(network, cluster, member uint8) PointCode {
	return PointCode(network)<<16 | PointCode(cluster)<<8 | PointCode(member)
}

// ParsePointCode reads an ANSI point code written as "1-1-3" or "1.1.3".
func ParsePointCode(s string) (PointCode, error) {
	parts := strings.Split(strings.ReplaceAll(strings.TrimSpace(s), ".", "-"), "-")
	if len(parts) != 3 {
		return 0, fmt.Errorf("point code %q: want network-cluster-member, such as 1-1-3", s)
	}
	var pc PointCode
	for _, part := range parts {
		n, err := strconv.ParseUint(part, 10, 8)
		if err != nil {
			return 0, fmt.Errorf("point code %q: %q is not a number from 0 to 255", s, part)
		}
		pc = pc<<8 | PointCode(n)
	}
	return pc, nil
}

// AppendText appends the point code as network-cluster-member.
func (pc PointCode) AppendText(dst []byte) ([]byte, error) {
	dst = append(strconv.AppendUint(dst, uint64(pc>>16), 10), '-')
	dst = append(strconv.AppendUint(dst, uint64(pc>>8&0xFF), 10), '-')
	return strconv.AppendUint(dst, uint64(pc&0xFF), 10), nil
}

// MarshalText writes the point code as network-cluster-member.
func (pc PointCode) MarshalText() ([]byte, error) { return pc.AppendText(nil) }

// UnmarshalText reads what ParsePointCode reads.
func (pc *PointCode) UnmarshalText(text []byte) (err error) {
	*pc, err = ParsePointCode(string(text))
	return err
}

func (pc PointCode) String() string {
	text, _ := pc.AppendText(nil)
	return string(text)
}

// SSN is an SCCP subsystem number.
type SSN uint8

// The subsystems of TIA/EIA-41.
const (
	HLR SSN = 6
	VLR SSN = 7
	MSC SSN = 8
	AC  SSN = 10
)

// Service is the MTP3 service indicator: the user part that a message is for.
type Service uint8

// The user parts that this module speaks.
const (
	SCCP Service = 3
	ISUP Service = 5
)

// Message is one MTP3 transfer: a routing label and the user part's bytes.
type Message struct {
	OPC, DPC PointCode
	Service  Service
	// SLS selects the signalling link. Messages with the same SLS stay in order.
	SLS  uint8
	Data []byte
}
