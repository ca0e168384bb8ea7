package capture

import (
	"net/netip"
	"strconv"
	"time"

	"example.com/msc-ah/internal/isdn/iua"
	"example.com/msc-ah/ss7"
)

// IUA writes a D channel's message between an exchange and a line. The line's
// address is made of the end of its number: 127.254.1.2 for 5550102.
func (w *Writer) IUA(at time.Time, exchange ss7.PointCode, message []byte) {
	d, _, err := iua.Parse(message)
	if err != nil {
		w.fail(err)
		return
	}
	end, _ := strconv.Atoi(d.Interface[max(len(d.Interface)-4, 0):])
	from := netip.AddrPortFrom(netip.AddrFrom4([4]byte{127, 254, byte(end / 100), byte(end % 100)}), iua.Port)
	to := netip.AddrPortFrom(Address(exchange), iua.Port)
	if d.Request {
		from, to = to, from
	}
	w.SCTP(at, from, to, 1, iua.PPID, message)
}
