package sigtran

import (
	"fmt"
	"log/slog"
	"net/netip"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"example.com/msc-ah/internal/node/asp"
	"example.com/msc-ah/internal/node/m3uatest"
	"example.com/msc-ah/internal/node/transport"
	"example.com/msc-ah/internal/wiretest"
	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/m3ua"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

const here, there, third ss7.PointCode = 0x010101, 0x010102, 0x010103

var anyPort = []transport.Endpoint{{Scheme: "tcp", Host: "127.0.0.1"}}

// bench runs a Stack in a loop of its own, on a clock that only the test moves.
type bench struct {
	t     *testing.T
	stack *Stack
	now   time.Time
	work  chan func()
	told  chan string
}

func (b *bench) Transfer(m ss7.Message)      { b.told <- fmt.Sprintf("from %v", m.OPC) }
func (b *bench) Undeliverable(m ss7.Message) { b.told <- fmt.Sprintf("undeliverable to %v", m.DPC) }
func (b *bench) Reachable(pc ss7.PointCode, yes bool) {
	b.told <- fmt.Sprintf("%v reachable %v", pc, yes)
}
func (b *bench) Problem(kind, _ string)                   { b.told <- kind }
func (*bench) Tap(netip.AddrPort, netip.AddrPort, []byte) {}

func start(t *testing.T, config Config) *bench {
	b := &bench{t: t, now: time.Now(), work: make(chan func()), told: make(chan string, 4096)}
	config.Log, config.Network = slog.New(slog.DiscardHandler), m3ua.National
	if config.Local == nil {
		config.Local = []ss7.PointCode{here}
	}
	var err error
	b.stack, err = Start(config, b)
	require.NoError(t, err)
	done := make(chan struct{})
	go func() {
		defer close(done)
		defer b.stack.Close()
		for {
			select {
			case in := <-b.stack.Inputs():
				b.stack.Handle(b.now, in)
			case work := <-b.work:
				work()
			case <-t.Context().Done():
				return
			}
			b.stack.Flush()
		}
	}()
	t.Cleanup(func() { <-done })
	return b
}

func (b *bench) do(work func()) {
	b.work <- work
	b.work <- func() {}
}

func (b *bench) pass(d time.Duration) { b.do(func() { b.now = b.now.Add(d); b.stack.Tick(b.now) }) }

func transfer(opc, dpc ss7.PointCode, sls uint8) ss7.Message {
	return ss7.Message{OPC: opc, DPC: dpc, Service: ss7.ISUP, SLS: sls, Data: []byte{1, 0, 0x10}}
}

func (b *bench) send(to ss7.PointCode, sls uint8) {
	b.do(func() { b.stack.Send(b.now, transfer(here, to, sls)) })
}

func (b *bench) expect(want ...string) {
	b.t.Helper()
	for _, want := range want {
		select {
		case got := <-b.told:
			require.Equal(b.t, want, got)
		case <-time.After(m3uatest.Patience):
			require.Fail(b.t, "nothing was told", want)
		}
	}
}

func (b *bench) connect() *m3uatest.Peer { return m3uatest.Dial(b.t, b.stack.Listening()[0]) }

func TestAnswersWhereThePeerWrote(t *testing.T) {
	b := start(t, Config{Listen: anyPort})
	first, second := b.connect(), b.connect()
	first.Activate()
	second.Activate(m3ua.Numbers(m3ua.RoutingContext, 4))
	for _, d := range []struct {
		*m3uatest.Peer
		m3ua.Data
	}{{first, m3ua.Data{Network: 3}}, {second, m3ua.Data{Context: 4, HasContext: true, Appearance: 9, HasAppearance: true}}, {first, m3ua.Data{}}} {
		d.Message = transfer(there, here, 0)
		d.SendData(d.Data)
		b.expect("from 1-1-2")
		b.send(there, 0)
		d.Message = transfer(here, there, 0)
		assert.Equal(t, d.Data, d.ExpectData())
	}
}

func TestMessagesWaitForARoute(t *testing.T) {
	b := start(t, Config{Listen: anyPort})
	b.send(there, 1)
	b.send(third, 2)
	b.send(there, 3)
	p := b.connect()
	p.Activate()
	p.Transfer(transfer(there, here, 0))
	assert.EqualValues(t, 1, p.ExpectData().SLS)
	assert.EqualValues(t, 3, p.ExpectData().SLS)
	b.pass(asp.RecoveryTime + 1)
	b.expect("from 1-1-2", "undeliverable to 1-1-3")
}

func TestPermittedPeers(t *testing.T) {
	off := Config{Listen: []transport.Endpoint{{Scheme: "tcp", Host: "0.0.0.0"}}}
	assert.ErrorContains(t, off.Check(), "needs a list of permitted peers")

	b := start(t, Config{Listen: anyPort, Peers: []Peer{{Addresses: netip.MustParsePrefix("127.9.0.0/16")}}})
	b.connect().ExpectClosed()
	b.expect("peer not permitted")

	b = start(t, Config{Listen: anyPort, Peers: []Peer{{Addresses: netip.MustParsePrefix("127.0.0.1/32"), PointCodes: []ss7.PointCode{there, here}}}})
	p := b.connect()
	p.Activate()
	b.send(there, 0)
	assert.Equal(t, there, p.ExpectData().DPC, "its point codes are routed before it writes")
	for _, opc := range []ss7.PointCode{third, here, there} {
		p.Transfer(transfer(opc, here, 0))
	}
	b.expect("point code not permitted", "point code not permitted", "from 1-1-2")
}

// startServer serves one application server, with the routing context 7.
func startServer(t *testing.T) *bench {
	return start(t, Config{Listen: anyPort, Peers: []Peer{{Addresses: netip.MustParsePrefix("127.0.0.0/8"), PointCodes: []ss7.PointCode{there}, Context: new(uint32(7))}}})
}

func (b *bench) notified(p *m3uatest.Peer, want m3ua.Notice) {
	b.t.Helper()
	m := p.Expect(m3ua.NTFY)
	status, _ := m.Uint32(m3ua.Status)
	context, _ := m.Uint32(m3ua.RoutingContext)
	assert.Equal(b.t, want.String(), m3ua.Notice(status).String())
	assert.EqualValues(b.t, 7, context)
}

// standBy brings up an ASP, which must be told the state of its server.
func (b *bench) standBy(state m3ua.Notice) *m3uatest.Peer {
	p := b.connect()
	p.Send(m3ua.ASPUP)
	p.Expect(m3ua.ASPUPAck)
	b.notified(p, state)
	return p
}

func TestStandbyIsToldOfItsServer(t *testing.T) {
	b := startServer(t)
	standby, first := b.standBy(m3ua.ASInactive), b.connect()
	b.do(func() { b.stack.Watch(there) })
	first.Activate()
	b.notified(standby, m3ua.ASActive)
	require.NoError(t, first.Close())
	b.expect("1-1-2 reachable true", "1-1-2 reachable false")
	b.send(there, 3)
	b.pass(time.Millisecond)
	b.notified(standby, m3ua.ASPending)

	standby.Send(m3ua.ASPAC)
	standby.Expect(m3ua.ASPACAck)
	b.notified(standby, m3ua.ASActive)
	assert.EqualValues(t, 3, standby.ExpectData().SLS, "it gets what waited")

	standby.Send(m3ua.ASPIA)
	standby.Expect(m3ua.ASPIAAck)
	b.notified(standby, m3ua.ASPending)
	b.pass(asp.RecoveryTime)
	b.notified(standby, m3ua.ASInactive)
}

func TestNoDataInAContextThatHasLeft(t *testing.T) {
	b := start(t, Config{Listen: anyPort})
	p := b.connect()
	p.Activate(m3ua.Numbers(m3ua.RoutingContext, 4, 5))
	p.SendData(m3ua.Data{Message: transfer(there, here, 0), Context: 4, HasContext: true})
	p.Send(m3ua.ASPIA, m3ua.Numbers(m3ua.RoutingContext, 4))
	p.Expect(m3ua.ASPIAAck)
	b.send(there, 0)
	assert.EqualValues(t, 5, p.ExpectData().Context)
}

// slowPeer takes one octet before each deadline, until it has no room.
type slowPeer struct {
	transport.Stream
	taken []byte
}

func (*slowPeer) SetWriteDeadline(time.Time) error { return nil }

func (p *slowPeer) Write(b []byte) (n int, err error) {
	n = min(1, len(b), cap(p.taken)-len(p.taken))
	if p.taken = append(p.taken, b[:n]...); n < len(b) {
		err = os.ErrDeadlineExceeded
	}
	return n, err
}

func TestSlowPeerIsKept(t *testing.T) {
	p := &slowPeer{taken: make([]byte, 0, 4)}
	require.NoError(t, writeAll(p, []byte("abc")))
	assert.ErrorIs(t, writeAll(p, []byte("def")), os.ErrDeadlineExceeded)
	assert.Equal(t, "abcd", string(p.taken))
}

func TestTrafficModes(t *testing.T) {
	b := startServer(t)
	asps := []*m3uatest.Peer{b.connect()}
	asps[0].Activate(m3ua.Numbers(m3ua.TrafficModeType, m3ua.Loadshare))
	join := func(mode uint32) {
		p := b.standBy(m3ua.ASActive)
		p.Send(m3ua.ASPAC, m3ua.Numbers(m3ua.TrafficModeType, mode))
		p.Expect(m3ua.ASPACAck)
		asps = append(asps, p)
	}
	join(m3ua.Loadshare)
	for sls := range uint8(4) {
		b.send(there, sls)
		got := asps[sls%2].ExpectData()
		assert.Equal(t, sls, got.SLS)
		assert.EqualValues(t, 7, got.Context)
	}
	join(m3ua.Override)
	for sls, displaced := range asps[:2] {
		b.notified(displaced, m3ua.AlternateASPActive)
		b.send(there, uint8(sls))
		asps[2].ExpectData()
	}
}

func affected(m m3ua.Message) []uint32 { return slices.Collect(m.Uint32s(m3ua.AffectedPointCode)) }

func TestServerTellsOfDestinations(t *testing.T) {
	p := start(t, Config{Listen: anyPort}).connect()
	p.Activate()
	p.Send(m3ua.DAUD, m3ua.Numbers(m3ua.AffectedPointCode, 0x08010100, uint32(third)))
	assert.Equal(t, []uint32{uint32(here)}, affected(p.Expect(m3ua.DAVA)))
	assert.Equal(t, []uint32{uint32(third)}, affected(p.Expect(m3ua.DUNA)))
	p.Transfer(transfer(there, third, 0))
	assert.Equal(t, []uint32{uint32(third)}, affected(p.Expect(m3ua.DUNA)))
	p.Transfer(ss7.Message{OPC: there, DPC: here, Service: 4})
	cause, _ := p.Expect(m3ua.DUPU).Uint32(m3ua.UserCause)
	assert.EqualValues(t, 0x0001_0004, cause)
}

func TestClientFollowsItsGateway(t *testing.T) {
	gateway := m3uatest.Listen(t)
	b := start(t, Config{Links: []Link{{Endpoint: gateway.Endpoint()}}, Heartbeat: time.Minute})
	b.do(func() { b.stack.Watch(there) })
	p := gateway.Accept()
	p.Acknowledge()
	b.expect("1-1-2 reachable true")

	p.Send(m3ua.DUNA, m3ua.Numbers(m3ua.AffectedPointCode, 0x08010100))
	b.expect("1-1-2 reachable false")
	b.send(there, 0)
	b.pass(auditTime + 1)
	b.expect("undeliverable to 1-1-2")
	assert.Equal(t, []uint32{uint32(there)}, affected(p.Expect(m3ua.DAUD)), "an audit has no mask")
	p.Send(m3ua.DAVA, m3ua.Numbers(m3ua.AffectedPointCode, uint32(there)))
	b.expect("1-1-2 reachable true")
	b.do(func() { b.stack.Watch(third) })
	b.send(third, 0)
	b.pass(asp.RecoveryTime + 1)
	b.expect("undeliverable to 1-1-3") // the rest of the cluster is still closed
	p.Send(m3ua.DAVA, m3ua.Numbers(m3ua.AffectedPointCode, 0x08010100))
	b.expect("1-1-3 reachable true")

	b.pass(time.Minute)
	p.Expect(m3ua.BEAT)
	b.pass(2 * time.Minute)
	p.ExpectClosed()
	b.expect("1-1-2 reachable false")
	b.send(there, 5)
	p = gateway.Accept()
	p.Acknowledge()
	assert.EqualValues(t, 5, p.ExpectData().SLS, "the link returns unaided, with what waited")
}

func TestClientIsKnownBeforeItWrites(t *testing.T) {
	server := start(t, Config{Listen: anyPort})
	server.do(func() { server.stack.Watch(there) })
	client := start(t, Config{Local: []ss7.PointCode{there}, Links: []Link{{Endpoint: server.stack.Listening()[0], To: []ss7.PointCode{here}}}})
	server.expect("1-1-2 reachable true")
	server.send(there, 0)
	client.expect("from 1-1-1")
}

func TestBadLengthClosesTheLink(t *testing.T) {
	b := start(t, Config{Listen: anyPort})
	for _, length := range []string{"00000000", "ffffffff"} {
		p := b.connect()
		p.Activate()
		p.Write(wiretest.Hex("01000101" + length))
		p.ExpectClosed()
	}
}

func TestPeerThatDoesNotRead(t *testing.T) {
	b := start(t, Config{Listen: anyPort})
	b.do(func() { b.stack.Watch(there) })
	p := b.connect()
	p.Activate()
	p.Transfer(transfer(there, here, 0))
	b.expect("1-1-2 reachable true", "from 1-1-2")
	large, congested := ss7.Message{OPC: here, DPC: there, Data: make([]byte, 60_000)}, false
	for range 2 * maxQueue / len(large.Data) {
		b.do(func() { b.stack.Send(b.now, large); congested = congested || b.stack.Congested() })
	}
	assert.True(t, congested)
	b.expect("1-1-2 reachable false")
}

func TestIdleConnectionsGiveWay(t *testing.T) {
	b := start(t, Config{Listen: anyPort})
	oldest := b.connect()
	for range MaxAccepted - 1 {
		b.connect()
	}
	b.connect().Activate()
	oldest.ExpectClosed()
}
