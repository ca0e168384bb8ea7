package sigtran

import (
	"net/netip"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/internal/node/m3uatest"
	"example.com/msc-ah/internal/wiretest"
	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/m3ua"
)

// up brings up an ASP with an identifier, and passes over the state of its servers.
func (b *bench) up(identifier uint32) *m3uatest.Peer {
	p := b.connect()
	p.Send(m3ua.ASPUP, m3ua.Numbers(m3ua.ASPIdentifier, identifier))
	p.Expect(m3ua.ASPUPAck)
	for range len(b.stack.config.Peers) {
		p.Expect(m3ua.NTFY)
	}
	return p
}

// The expected parameters are laid out as in RFC 4666 clause 3.8.2.
func TestNotifyNamesTheOtherASP(t *testing.T) {
	b := startServer(t)
	b.do(func() { b.stack.Watch(there) })
	first, second := b.up(41), b.up(42)
	first.Send(m3ua.ASPAC)
	first.Expect(m3ua.ASPACAck)
	b.notified(first, m3ua.ASActive)
	second.Send(m3ua.ASPAC, m3ua.Numbers(m3ua.TrafficModeType, m3ua.Override))
	assert.Equal(t, wiretest.Hex("000d0008 00020002 00110008 0000002a 00060008 00000007"), first.Expect(m3ua.NTFY).Parameters, "alternate ASP active")

	require.NoError(t, second.Close())
	b.expect("1-1-2 reachable true", "1-1-2 reachable false", "1-1-2 reachable true", "1-1-2 reachable false")
	b.pass(time.Millisecond)
	assert.Equal(t, wiretest.Hex("000d0008 00010004 00110008 0000002a 00060008 00000007"), first.Expect(m3ua.NTFY).Parameters, "AS pending")
	b.pass(time.Minute)
	assert.Equal(t, wiretest.Hex("000d0008 00010002 00060008 00000007"), first.Expect(m3ua.NTFY).Parameters, "AS inactive")
}

func TestOverrideTakesOnlyItsOwnServer(t *testing.T) {
	loopback := netip.MustParsePrefix("127.0.0.0/8")
	b := start(t, Config{Listen: anyPort, Peers: []Peer{
		{Addresses: loopback, PointCodes: []ss7.PointCode{there}, Context: new(uint32(7))},
		{Addresses: loopback, PointCodes: []ss7.PointCode{third}, Context: new(uint32(8))},
	}})
	both := b.up(41)
	both.Send(m3ua.ASPAC, m3ua.Numbers(m3ua.RoutingContext, 7, 8))
	both.Expect(m3ua.ASPACAck)
	both.Expect(m3ua.NTFY)
	both.Expect(m3ua.NTFY)

	one := b.up(42)
	one.Send(m3ua.ASPAC, m3ua.Numbers(m3ua.TrafficModeType, m3ua.Override), m3ua.Numbers(m3ua.RoutingContext, 7))
	one.Expect(m3ua.ASPACAck)
	b.notified(both, m3ua.AlternateASPActive)
	b.send(there, 0)
	b.send(third, 0)
	assert.Equal(t, there, one.ExpectData().DPC)
	assert.Equal(t, third, both.ExpectData().DPC)
}

func TestDisplacedASPReturnsWithNothingClosed(t *testing.T) {
	b := startServer(t)
	b.do(func() { b.stack.Watch(there) })
	override := m3ua.Numbers(m3ua.TrafficModeType, m3ua.Override)
	first := b.connect()
	first.Activate()
	first.Send(m3ua.DUNA, m3ua.Numbers(m3ua.AffectedPointCode, uint32(there)))
	b.expect("1-1-2 reachable true", "1-1-2 reachable false")

	b.up(42).Send(m3ua.ASPAC, override)
	b.notified(first, m3ua.AlternateASPActive)
	first.Send(m3ua.ASPAC, override)
	first.Expect(m3ua.ASPACAck)
	b.send(there, 0)
	assert.Equal(t, there, first.ExpectData().DPC)
}
