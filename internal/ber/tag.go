// Package ber reads and writes the Basic Encoding Rules (ITU-T X.690) as TCAP
// and TIA/EIA-41 use them. Reading allocates nothing unless it fails, and
// accepts every length form; writing appends, with the shortest definite length.
package ber

import "fmt"

// Tag is an element's class, form and number, as in Context|Constructed|13.
// The zero Tag is end-of-contents, which a Reader never returns.
type Tag uint32

// The classes, and the form bit.
const (
	Universal   Tag = 0x00 << 24
	Application Tag = 0x40 << 24
	Context     Tag = 0x80 << 24
	Private     Tag = 0xC0 << 24
	Constructed Tag = 0x20 << 24
)

// MaxTagNumber is the largest tag number: three octets after the first.
const MaxTagNumber = 1<<21 - 1

// The universal types that TCAP uses.
const (
	Integer          = Universal | 2
	ObjectIdentifier = Universal | 6
	External         = Universal | Constructed | 8
	Sequence         = Universal | Constructed | 16
	Set              = Universal | Constructed | 17
)

// highTag in the first identifier octet says that the number follows it.
const highTag = 0x1F

// Class returns Universal, Application, Context or Private.
func (t Tag) Class() Tag { return t & Private }

// IsConstructed reports whether the element holds further elements.
func (t Tag) IsConstructed() bool { return t&Constructed != 0 }

// Number returns the tag's number within its class.
func (t Tag) Number() uint32 { return uint32(t & MaxTagNumber) }

// String returns the identifier octets in hex, such as 9F8244.
func (t Tag) String() string { return fmt.Sprintf("%X", AppendTag(nil, t)) }
