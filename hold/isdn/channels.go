package isdn

import (
	"math/bits"
	"slices"

	"example.com/msc-ah/internal/isdn/q931"
)

// channelSet has bit n set for B-channel n.
type channelSet uint32

func channelsOf(profile Profile, primary bool) channelSet {
	switch {
	case !primary:
		return 0b110
	case profile == ANSI:
		return 0x00FFFFFE // 1 to 23
	}
	return 0xFFFEFFFE // time slots 1 to 15 and 17 to 31
}

func (s channelSet) len() int              { return bits.OnesCount32(uint32(s)) }
func (s channelSet) lowest() uint8         { return uint8(bits.TrailingZeros32(uint32(s))) }
func (s channelSet) has(number uint8) bool { return s>>number&1 != 0 }

// pool is the B-channels of one interface. A reservation keeps some idle
// channel for a user, not a particular one.
type pool struct {
	all, idle channelSet
	lines     []*line
}

// free counts the channels that are neither in use nor reserved.
func (p *pool) free() int {
	n := p.idle.len()
	for _, l := range p.lines {
		n -= l.reserved
	}
	return n
}

// seize takes a channel for the user as Q.931 5.1.2 selects one, and a reserved
// one before a free one. It returns 0 and the cause if there is none.
func (l *line) seize(want q931.Channel) (uint8, q931.CauseValue) {
	p := l.pool
	some := l.reserved > 0 || p.free() > 0
	number := want.Number
	switch exclusive := want.Exclusive && number != 0; {
	case some && p.idle.has(number):
	case exclusive && !p.all.has(number):
		return 0, q931.NoSuchChannel
	case exclusive:
		return 0, q931.ChannelUnavailable
	case !some:
		return 0, q931.NoChannel
	default:
		number = p.idle.lowest()
	}
	l.draw()
	return l.take(number), 0
}

// draw counts a call that the user joins against its reservation, if it has one.
func (l *line) draw() {
	if l.reserved > 0 {
		l.reserved--
		l.drawn++
	}
}

func (l *line) take(channel uint8) uint8 {
	l.pool.idle &^= 1 << channel
	l.inUse++
	return channel
}

// vacate gives back a call's channel, if it has one, and settles the reservations.
func (l *line) vacate(c *lineCall) {
	if c.connected() {
		l.drawn = max(l.drawn-1, 0)
	}
	if c.channel != 0 {
		l.pool.idle |= 1 << c.channel
		l.inUse--
		c.channel = 0
	}
	l.settle()
}

// settle brings every reservation on the interface into line with the held
// calls. This user goes first, so a channel that its hold has freed is its own.
func (l *line) settle() {
	l.reserve()
	for _, other := range l.pool.lines {
		other.reserve()
	}
}

// reserve keeps a channel for each call held with reservation, up to the
// subscribed number. A kept channel that carries a call still counts as kept.
func (l *line) reserve() {
	owed := min(l.Reserve, l.heldWithReservation)
	l.reserved = min(l.reserved, owed)
	l.drawn = min(l.drawn, owed-l.reserved)
	if l.options.Profile == ITU {
		l.drawn = 0
		if slices.ContainsFunc(l.calls, (*lineCall).connected) {
			l.drawn = owed // Q.953 2.2.1 ii: none is kept while the user is on any other call
		}
	}
	l.reserved = min(owed-l.drawn, l.reserved+l.pool.free())
}
