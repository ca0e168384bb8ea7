package asp

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/internal/node/transport"
	"example.com/msc-ah/internal/wiretest"
	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/m3ua"
)

var start = time.Unix(1000, 0)

// message builds a well-formed message, with the parameters that it needs unless some are given.
func message(kind m3ua.Kind, parameters ...m3ua.Parameter) []byte {
	switch {
	case len(parameters) > 0:
	case kind == m3ua.DATA:
		b, _ := m3ua.AppendData(nil, ss7.Message{OPC: 1, DPC: 2, Service: ss7.ISUP, Data: []byte{1, 0, 0x10}})
		return b
	case kind == m3ua.NTFY:
		parameters = append(parameters, m3ua.Numbers(m3ua.Status, uint32(m3ua.ASActive)))
	case kind == m3ua.DUPU:
		parameters = append(parameters, m3ua.Numbers(m3ua.AffectedPointCode, 1), m3ua.Numbers(m3ua.UserCause, 5))
	case kind.Class() == m3ua.DUNA.Class():
		parameters = append(parameters, m3ua.Numbers(m3ua.AffectedPointCode, 1))
	}
	b, _ := m3ua.Append(nil, kind, parameters...)
	return b
}

// sent takes the machine's output, as text.
func sent(t *testing.T, m *Machine) string {
	var names []string
	for b := range transport.Batch(m.Out).All() {
		var out m3ua.Message
		require.NoError(t, out.Decode(b))
		name := out.Kind.String()
		if code, ok := out.Uint32(m3ua.ErrorCode); ok {
			name = m3ua.Fault(code).String()
		}
		if status, ok := out.Uint32(m3ua.Status); ok {
			name = m3ua.Notice(status).String()
		}
		for context := range out.Uint32s(m3ua.RoutingContext) {
			name += fmt.Sprint(" ", context)
		}
		names = append(names, name)
	}
	m.Out = nil
	return strings.Join(names, ", ")
}

func inState(config Config, state State) *Machine {
	m, steps := New(start, config), []m3ua.Kind{m3ua.ASPUP, m3ua.ASPAC}
	if config.Client {
		steps = []m3ua.Kind{m3ua.ASPUPAck, m3ua.ASPACAck}
	}
	for _, kind := range steps[:state] {
		m.Receive(start, message(kind))
	}
	m.Out = nil
	return m
}

// TestEveryStateAndMessage lists, for the states down, inactive and active, the
// reply, and then the new state or the event if there is one. Any message that
// is not listed is unexpected in every state.
func TestEveryStateAndMessage(t *testing.T) {
	const no, class = "unexpected message", "unsupported message class"
	type row = [3]string
	management := row{no, "> management", "> management"}
	common := map[m3ua.Kind]row{
		m3ua.ERR: {}, m3ua.NTFY: {}, m3ua.BEATAck: {}, m3ua.BEAT: {"BEAT Ack", "BEAT Ack", "BEAT Ack"},
		m3ua.DUNA: management, m3ua.DAVA: management, m3ua.DAUD: management,
		m3ua.SCON: management, m3ua.DUPU: management, m3ua.DRST: management,
		m3ua.REGREQ: {class, class, class}, m3ua.REGRSP: {class, class, class},
		m3ua.DEREGREQ: {class, class, class}, m3ua.DEREGRSP: {class, class, class},
	}
	byRole := map[bool]map[m3ua.Kind]row{
		false: {
			m3ua.DATA:  {no, no, "> transfer"},
			m3ua.ASPUP: {"ASP Up Ack, AS inactive > inactive", "ASP Up Ack", "ASP Up Ack, " + no + ", AS pending > inactive"},
			m3ua.ASPDN: {"ASP Down Ack", "ASP Down Ack > down", "ASP Down Ack > down"},
			m3ua.ASPAC: {no, "ASP Active Ack, AS active > active", "ASP Active Ack"},
			m3ua.ASPIA: {no, "ASP Inactive Ack", "ASP Inactive Ack, AS pending > inactive"},
		},
		true: {
			m3ua.DATA:     {no, "> transfer", "> transfer"},
			m3ua.ASPUPAck: {"ASP Active > inactive", "", no + " > inactive"},
			m3ua.ASPDNAck: {"", "> down", "> down"},
			m3ua.ASPACAck: {no, "> active", ""},
			m3ua.ASPIAAck: {no, "", "> inactive"},
			m3ua.ASPUP:    {"ASP Up Ack, ASP Active > inactive", "ASP Up Ack", "ASP Up Ack, " + no + " > inactive"},
			m3ua.ASPDN:    {"ASP Down Ack", "ASP Down Ack > down", "ASP Down Ack > down"},
			m3ua.ASPAC:    {no, "ASP Active Ack > active", "ASP Active Ack"},
			m3ua.ASPIA:    {no, "ASP Inactive Ack", "ASP Inactive Ack > inactive"},
		},
	}
	for client, own := range byRole {
		for kind := range m3ua.Kind(0x0A00) {
			if !kind.Known() {
				continue
			}
			want, listed := own[kind]
			if shared, ok := common[kind]; ok {
				want = shared
			} else if !listed {
				want = row{no, no, no}
			}
			for state := range Active + 1 {
				m := inState(Config{Client: client}, state)
				event := m.Receive(start, message(kind))
				got := sent(t, m) + map[Event]string{Transfer: " > transfer", Management: " > management"}[event]
				if m.State() != state {
					got += " > " + m.State().String()
				}
				assert.Equal(t, want[state], strings.TrimSpace(got), "client %v, %v, %v", client, state, kind)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	context := func(n ...uint32) m3ua.Parameter { return m3ua.Numbers(m3ua.RoutingContext, n...) }
	data, _ := (&m3ua.Data{Context: 9, HasContext: true}).Append(nil)
	for want, b := range map[string][]byte{
		"invalid version":               wiretest.Hex("02000301 00000008"),
		"unsupported message type":      wiretest.Hex("01000307 00000008"),
		"unsupported message class":     wiretest.Hex("01000501 00000008"),
		"parameter field error":         wiretest.Hex("01000301 0000000c 00040009"),
		"missing parameter":             wiretest.Hex("01000101 00000008"),
		"unsupported traffic mode type": message(m3ua.ASPAC, m3ua.Numbers(m3ua.TrafficModeType, 4)),
		"invalid routing context 6 8":   message(m3ua.ASPAC, context(6, 7, 8)),
		"unexpected message 7":          message(m3ua.ASPACAck, context(7)),
		"invalid routing context 9":     data,
		"invalid routing context 5":     message(m3ua.DUNA, context(5), m3ua.Numbers(m3ua.AffectedPointCode, 1)),
		"invalid parameter value":       message(m3ua.DUPU, m3ua.Numbers(m3ua.AffectedPointCode, 0x08000001), m3ua.Numbers(m3ua.UserCause, 5)),
		"":                              wiretest.Hex("02000000 0000000c 000c0009"),
	} {
		m := inState(Config{Contexts: []uint32{7}}, Active)
		m.Receive(start, b)
		assert.Equal(t, want, sent(t, m))
		assert.Equal(t, Active, m.State())
	}
}

func TestContextsComeAndGoSingly(t *testing.T) {
	m := inState(Config{Contexts: []uint32{1, 2}}, Inactive)
	inFirst, _ := (&m3ua.Data{Context: 1, HasContext: true}).Append(nil)
	for _, step := range []struct {
		in    []byte
		out   string
		state State
	}{
		{message(m3ua.ASPAC), "missing parameter", Inactive},
		{message(m3ua.ASPAC, m3ua.Numbers(m3ua.RoutingContext, 2)), "ASP Active Ack 2", Active},
		{message(m3ua.ASPAC), "ASP Active Ack", Active},
		{message(m3ua.DATA), "", Active},
		{inFirst, "unexpected message 1", Active},
		{message(m3ua.ASPAC, m3ua.Numbers(m3ua.RoutingContext, 1)), "ASP Active Ack 1", Active},
		{message(m3ua.DATA), "missing parameter", Active},
		{inFirst, "", Active},
		{message(m3ua.DUPU, m3ua.Numbers(m3ua.AffectedPointCode, 1)), "missing parameter", Active},
		{message(m3ua.ASPIA, m3ua.Numbers(m3ua.RoutingContext, 2)), "ASP Inactive Ack 2", Active},
		{message(m3ua.ASPIA, m3ua.Numbers(m3ua.RoutingContext, 1)), "ASP Inactive Ack 1", Inactive},
	} {
		m.Receive(start, step.in)
		assert.Equal(t, step.out, sent(t, m))
		assert.Equal(t, step.state, m.State())
	}
}

func TestBeatIsEchoed(t *testing.T) {
	for _, beat := range []string{"01000303 00000010 00090007 61626300", "01ff0303 0000000f 00090007 616263"} {
		m := inState(Config{}, Active)
		m.Receive(start, wiretest.Hex(beat))
		assert.Equal(t, wiretest.Hex("01000306 00000010 00090007 61626300"), m.Out)
	}
}

func tick(t *testing.T, m *Machine, after time.Duration) string {
	require.NoError(t, m.Tick(start.Add(after)))
	return sent(t, m)
}

func TestSlowThenSilentPeer(t *testing.T) {
	m := New(start, Config{Client: true, Heartbeat: time.Second})
	assert.Equal(t, "ASP Up", sent(t, m))
	assert.Empty(t, tick(t, m, 1900*time.Millisecond), "no heartbeat before it is up")
	assert.Equal(t, "ASP Up", tick(t, m, 2*time.Second))
	assert.Equal(t, "ASP Up", tick(t, m, 9*time.Second))
	m.Receive(start.Add(10*time.Second), message(m3ua.ASPUPAck))
	m.Receive(start.Add(10*time.Second), message(m3ua.ASPACAck))
	assert.Equal(t, "ASP Active", sent(t, m))

	assert.Equal(t, "BEAT", tick(t, m, 11*time.Second))
	m.Receive(start.Add(11*time.Second), message(m3ua.BEATAck))
	assert.Equal(t, "BEAT", tick(t, m, time.Minute), "a pause here is not the peer's silence")
	assert.Empty(t, tick(t, m, time.Minute+time.Second))
	assert.ErrorContains(t, m.Tick(start.Add(time.Minute+2*time.Second)), "silent")
}

func TestAssociationThatNeverComesUp(t *testing.T) {
	for _, client := range []bool{false, true} {
		assert.ErrorContains(t, New(start, Config{Client: client}).Tick(start.Add(UpTime)), "no ASP was up")
	}
}

func TestClientWorksItsWayBack(t *testing.T) {
	for kind, want := range map[m3ua.Kind]string{m3ua.ASPIAAck: "ASP Active 5", m3ua.ASPDNAck: "ASP Up"} {
		m := inState(Config{Client: true, Contexts: []uint32{5}}, Active)
		m.Receive(start.Add(time.Second), message(kind))
		assert.Empty(t, tick(t, m, AckTime))
		assert.Equal(t, want, tick(t, m, AckTime+time.Second))
	}
}

func TestPendingEndsAfterTheRecoveryTime(t *testing.T) {
	m := inState(Config{}, Active)
	m.Receive(start, message(m3ua.ASPIA))
	assert.Equal(t, "ASP Inactive Ack, AS pending", sent(t, m))
	assert.Empty(t, tick(t, m, RecoveryTime-1))
	assert.Equal(t, "AS inactive", tick(t, m, RecoveryTime))
	assert.Empty(t, tick(t, m, time.Minute))
}

func TestClientStandsBy(t *testing.T) {
	m := inState(Config{Client: true}, Active)
	m.Receive(start, message(m3ua.NTFY, m3ua.Numbers(m3ua.Status, uint32(m3ua.AlternateASPActive))))
	assert.Equal(t, Inactive, m.State())
	assert.Empty(t, tick(t, m, time.Minute), "it does not fight for the traffic")
	m.Receive(start, message(m3ua.NTFY, m3ua.Numbers(m3ua.Status, uint32(m3ua.ASPending))))
	assert.Equal(t, "ASP Active", sent(t, m))
}

func TestClientHeedsOnlyItsOwnContext(t *testing.T) {
	m := inState(Config{Client: true, Contexts: []uint32{5}}, Active)
	alternate := m3ua.Numbers(m3ua.Status, uint32(m3ua.AlternateASPActive))
	m.Receive(start, message(m3ua.NTFY, alternate, m3ua.Numbers(m3ua.RoutingContext, 6)))
	m.Receive(start, message(m3ua.ASPIA, m3ua.Numbers(m3ua.RoutingContext, 6)))
	assert.Equal(t, "invalid routing context 6", sent(t, m))
	assert.Equal(t, Active, m.State())
	m.Receive(start, message(m3ua.NTFY, alternate, m3ua.Numbers(m3ua.RoutingContext, 6, 5)))
	assert.Equal(t, Inactive, m.State())
}

func TestClientWaitsForAPeerThatWithdrew(t *testing.T) {
	m := inState(Config{Client: true}, Active)
	m.Receive(start, message(m3ua.ASPIA))
	assert.Equal(t, "ASP Inactive Ack", tick(t, m, time.Minute))
	m.Receive(start.Add(time.Minute), message(m3ua.ASPDN))
	assert.Equal(t, "ASP Down Ack, ASP Up", tick(t, m, time.Minute+AckTime))
}

// FuzzStream feeds a stream through the reader to both ends.
func FuzzStream(f *testing.F) {
	f.Add(append(append(message(m3ua.ASPUP), message(m3ua.ASPAC)...), message(m3ua.DATA)...))
	f.Add(append(append(message(m3ua.ASPUPAck), message(m3ua.NTFY)...), message(m3ua.DUNA)...))
	f.Add(wiretest.Hex("01000303 0000000d 00090005 61 01000101 ffffffff"))
	f.Fuzz(func(t *testing.T, stream []byte) {
		machines := []*Machine{New(start, Config{}), New(start, Config{Client: true})}
		for reader := transport.NewReader(strings.NewReader(string(stream))); ; {
			batch, err := reader.Next()
			if err != nil {
				return
			}
			for b := range batch.All() {
				for _, m := range machines {
					m.Receive(start, b)
					sent(t, m) // every reply is well formed
				}
			}
		}
	})
}
