package sip

// Direction is the way that a stream's media flows, as seen by the author of a
// session description. Its two bits may be combined with & and |.
type Direction uint8

// The four direction attributes.
const (
	Inactive Direction = 0
	SendOnly Direction = 1
	RecvOnly Direction = 2
	SendRecv           = SendOnly | RecvOnly
)

var directionNames = [...]string{"inactive", "sendonly", "recvonly", "sendrecv"}

// String returns the SDP attribute.
func (d Direction) String() string { return directionNames[d&SendRecv] }

// Sends reports whether the author is willing to send.
func (d Direction) Sends() bool { return d&SendOnly != 0 }

// Receives reports whether the author is willing to receive.
func (d Direction) Receives() bool { return d&RecvOnly != 0 }

// Reverse returns the same flow as the other end sees it. It is the most that
// an answer may claim for a stream offered as d (RFC 3264 6.1).
func (d Direction) Reverse() Direction { return d&SendOnly<<1 | d&RecvOnly>>1 }

// hold and resume are the tables of TS 24.410 4.5.2.1.
func (d Direction) hold() Direction   { return d &^ RecvOnly }
func (d Direction) resume() Direction { return d | RecvOnly }
