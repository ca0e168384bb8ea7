package capture

import (
	"net/netip"
	"strconv"
	"time"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/internal/isdn/lapd"
	"example.com/msc-ah/ss7"
)

// Q931 writes a D channel's message between an exchange and a line, as LAPD in
// GSMTAP. The line's address is made of the end of its number: 127.254.1.2 for 5550102.
func (w *Writer) Q931(at time.Time, exchange ss7.PointCode, line ansi41.Number, sender lapd.Side, message []byte) {
	digits := line.String()
	end, _ := strconv.Atoi(digits[max(len(digits)-4, 0):])
	from := netip.AddrPortFrom(netip.AddrFrom4([4]byte{127, 254, byte(end / 100), byte(end % 100)}), lapd.TapPort)
	to := netip.AddrPortFrom(Address(exchange), lapd.TapPort)
	if sender == lapd.Network {
		from, to = to, from
	}
	w.UDP(at, from, to, lapd.Tap(sender, message))
}
