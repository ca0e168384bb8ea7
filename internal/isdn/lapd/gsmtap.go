package lapd

// TapPort is the UDP port of GSMTAP, the header with which Osmocom's tools put a
// D channel into a capture of IP traffic. Wireshark reads it with no setting changed.
const TapPort = 4729

const (
	tapVersion = 2
	tapLen     = 16
	tapE1T1    = 0x13
	tapLAPD    = 1
	tapUplink  = 0x40
)

// Tap returns a GSMTAP datagram with a layer 3 message in an unnumbered frame.
func Tap(sender Side, message []byte) []byte {
	header := [tapLen]byte{0: tapVersion, 1: tapLen / 4, 2: tapE1T1, 4: bit(sender == User) * tapUplink, 12: tapLAPD}
	return append(header[:], frame{kind: ui, cr: bool(sender), data: message}.bytes()...)
}

// Tapped returns where the frame starts in a GSMTAP datagram, if that holds LAPD.
func Tapped(datagram []byte) (offset int, ok bool) {
	if len(datagram) < tapLen || datagram[0] != tapVersion || datagram[2] != tapE1T1 || datagram[12] != tapLAPD {
		return 0, false
	}
	return max(4*int(datagram[1]), tapLen), true
}
