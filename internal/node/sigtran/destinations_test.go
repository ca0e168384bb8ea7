package sigtran

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/internal/node/m3uatest"
	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/m3ua"
)

// TestClosuresAgreeWithATable follows random DUNAs and DAVAs in a table of one cluster.
func TestClosuresAgreeWithATable(t *testing.T) {
	const cluster = 0x010100
	random := rand.New(rand.NewPCG(1, 2))
	var c closures
	var closed [256]bool
	for range 2000 {
		mask, member, closing := []int{0, 0, 0, 1, 3, 5, 8, 24, 255}[random.IntN(9)], random.IntN(256), random.IntN(2) == 0
		if s := span(mask)<<24 | span(cluster|member); closing {
			c.close(s)
		} else {
			c.open(s)
		}
		var got [256]bool
		for other := range closed {
			if other>>mask == member>>mask {
				closed[other] = closing
			}
			got[other] = c.has(ss7.PointCode(cluster | other))
		}
		require.Equal(t, closed, got)
	}
}

func TestDestinationClosedBeforeActivation(t *testing.T) {
	gateway := m3uatest.Listen(t)
	b := start(t, Config{Links: []Link{{Endpoint: gateway.Endpoint()}}})
	b.do(func() { b.stack.Watch(there); b.stack.Watch(third) })
	p := gateway.Accept()
	p.Expect(m3ua.ASPUP)
	p.Send(m3ua.ASPUPAck)
	p.Expect(m3ua.ASPAC)
	p.Send(m3ua.DUNA, m3ua.Numbers(m3ua.AffectedPointCode, uint32(there)))
	p.Send(m3ua.ASPACAck)
	b.expect("1-1-3 reachable true")
	p.Send(m3ua.DAVA, m3ua.Numbers(m3ua.AffectedPointCode, uint32(there)))
	b.expect("1-1-2 reachable true")
}

func TestDestinationsOfOneNetwork(t *testing.T) {
	gateway := m3uatest.Listen(t)
	b := start(t, Config{Links: []Link{{Endpoint: gateway.Endpoint(), Appearance: new(uint32(9))}}})
	b.do(func() { b.stack.Watch(there); b.stack.Watch(third) })
	p := gateway.Accept()
	p.Acknowledge()
	b.expect("1-1-2 reachable true", "1-1-3 reachable true")

	about := func(pc ss7.PointCode) m3ua.Parameter { return m3ua.Numbers(m3ua.AffectedPointCode, uint32(pc)) }
	p.Send(m3ua.DUNA, m3ua.Numbers(m3ua.NetworkAppearance, 8), about(there))
	p.Send(m3ua.DUNA, m3ua.Numbers(m3ua.NetworkAppearance, 9), about(third))
	b.expect("1-1-3 reachable false")
	b.pass(auditTime + 1)
	audit := p.Expect(m3ua.DAUD)
	assert.Equal(t, []uint32{uint32(third)}, affected(audit))
	assert.Equal(t, new(uint32(9)), appearanceOf(audit))

	p.Send(m3ua.SCON, about(third), m3ua.Numbers(m3ua.CongestionIndications, 0))
	p.Send(m3ua.DAVA, about(third))
	p.Send(m3ua.SCON, about(third), m3ua.Numbers(m3ua.CongestionIndications, 2))
	b.expect("1-1-3 reachable true", "SCON from peer")
}

func TestServerAnswersInTheNetworkAsked(t *testing.T) {
	p := start(t, Config{Listen: anyPort}).connect()
	p.Activate()
	p.Send(m3ua.DAUD, m3ua.Numbers(m3ua.NetworkAppearance, 9), m3ua.Numbers(m3ua.AffectedPointCode, uint32(here)))
	assert.Equal(t, new(uint32(9)), appearanceOf(p.Expect(m3ua.DAVA)))
	p.SendData(m3ua.Data{Message: transfer(there, third, 0), Appearance: 8, HasAppearance: true})
	assert.Equal(t, new(uint32(8)), appearanceOf(p.Expect(m3ua.DUNA)))
}
