package trace

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	tt "example.com/msc-ah/internal/trace/internal/tracetest"
	"example.com/msc-ah/ss7"
)

var el = tt.Element

// Components, with the IDs and operation in hex.
func invokeOf(id, op string, parameters ...string) string {
	return el("e9", el("cf", id), "d10209"+op, el("f2", parameters...))
}
func resultOf(id string, parameters ...string) string {
	return el("ea", el("cf", id), el("f2", parameters...))
}

func packageOf(kind, ids string, components ...string) []byte {
	return octets(el(kind, el("c7", ids), el("e8", components...)))
}

func query(id, op string) []byte { return packageOf("e2", "000000"+id, invokeOf("01", op)) }
func response(id string) []byte  { return packageOf("e4", "000000"+id, resultOf("01")) }

// direct is a package from 1-1-from to 1-1-to.
func direct(from, to uint8, data []byte) ss7.Message {
	return routed(from, to, fmt.Sprintf("c308 %02x0101", from), fmt.Sprintf("c308 %02x0101", to), data)
}

func routed(opc, dpc uint8, calling, called string, data []byte) ss7.Message {
	return ss7.Message{OPC: ss7.NewPointCode(1, 1, opc), DPC: ss7.NewPointCode(1, 1, dpc), Service: ss7.SCCP, Data: tt.UDT(called, calling, data)}
}

// paired sends the messages 10 ms apart, and gives each one's transaction, title, invoke and repeat.
func paired(messages ...ss7.Message) (lines []string) {
	d := NewDecoder(Options{}, func(m *Message) {
		line := fmt.Sprintf("t%d %s", m.Transaction, m.Title())
		if x := m.Exchanges[0]; x.InvokeFrame != 0 {
			line += fmt.Sprintf(" for %d in %v", x.InvokeFrame, x.Latency)
		}
		if m.RepeatOf != 0 {
			line += fmt.Sprintf(" repeats %d", m.RepeatOf)
		}
		lines = append(lines, line)
	})
	for i, m := range messages {
		d.Transfer(tt.Start.Add(time.Duration(i)*10*time.Millisecond), m)
	}
	return lines
}

func TestTwoNodesWithOneTransactionID(t *testing.T) {
	assert.Equal(t, []string{
		"t1 FlashRequest", "t2 LocationRequest", "t3 FlashRequest",
		"t1 FlashRequest result for 1 in 30ms", "t3 FlashRequest result for 3 in 20ms", "t2 LocationRequest result for 2 in 40ms", "t4 result",
	}, paired(
		direct(2, 1, query("07", "1a")), direct(3, 1, query("07", "0f")), direct(4, 1, query("07", "1a")),
		direct(1, 2, response("07")), direct(1, 4, response("07")), direct(1, 3, response("07")), direct(1, 5, response("07"))))
}

func TestTwoSubsystemsWithOneTransactionID(t *testing.T) {
	const hlr, msc, vlr = "c1 06", "c1 08", "c1 07"
	assert.Equal(t, []string{"t1 LocationRequest", "t2 RegistrationNotification", "t1 LocationRequest result for 1 in 20ms"},
		paired(routed(2, 1, msc, hlr, query("07", "0f")), routed(2, 1, vlr, hlr, query("07", "0d")), routed(1, 2, hlr, msc, response("07"))))
}

func TestOneMessageOnTwoHops(t *testing.T) {
	const stp, title = 9, "89 06 03 1252551010"
	want := []string{"t1 LocationRequest", "t1 LocationRequest repeats 1", "t1 LocationRequest result for 1 in 20ms", "t1 LocationRequest result for 1 in 30ms repeats 3"}
	for _, msc := range []string{"c3 08 020101", "89 08 0e 21436587"} {
		assert.Equal(t, want, paired(
			routed(2, stp, msc, title, query("07", "0f")), routed(stp, 1, msc, "c3 06 010101", query("07", "0f")),
			routed(1, stp, "c3 06 010101", msc, response("07")), routed(stp, 2, "c3 06 010101", msc, response("07"))), msc)
	}
}

func TestAnIDUsedAgainIsANewTransaction(t *testing.T) {
	q, r := direct(2, 1, query("07", "1a")), direct(1, 2, response("07"))
	assert.Equal(t, []string{"t1 FlashRequest", "t1 FlashRequest result for 1 in 10ms", "t2 FlashRequest", "t2 FlashRequest result for 3 in 10ms"}, paired(q, r, q, r))
}

func TestConversations(t *testing.T) {
	// Both nodes happen to use the ID 7.
	assert.Equal(t, []string{
		"t1 LocationRequest", "t1 RemoteUserInteractionDirective", "t1 RemoteUserInteractionDirective result for 2 in 10ms", "t1 LocationRequest result for 1 in 30ms",
		"t2 FacilitiesDirective2", "t2 FacilitiesDirective2 result for 5 in 10ms", "t2 MobileOnChannel",
		"t3 FlashRequest", "t3 FlashRequest abort for 8 in 10ms",
	}, paired(
		direct(2, 1, query("07", "0f")), direct(1, 2, packageOf("e5", "00000007 00000007", invokeOf("01", "32"))),
		direct(2, 1, packageOf("e5", "00000007 00000007", resultOf("01"))), direct(1, 2, response("07")),
		direct(3, 4, query("01", "24")), direct(4, 3, packageOf("e5", "00000009 00000001", resultOf("01"))),
		direct(4, 3, packageOf("e4", "00000001", invokeOf("02", "03"))),
		direct(4, 3, query("0a", "1a")), direct(3, 4, octets("f609 c7040000000a d70106"))))
}

func TestAReturnedQueryIsNoNewInvoke(t *testing.T) {
	returned := direct(1, 2, query("07", "1a"))
	returned.Data[0], returned.Data[1] = 0x0A, 4
	var got []*Message
	d := NewDecoder(Options{}, func(m *Message) { got = append(got, m.Clone()) })
	d.Transfer(tt.Start, direct(2, 1, query("07", "1a")))
	d.Transfer(tt.Start, returned)
	assert.True(t, got[1].Returned)
	assert.Equal(t, got[0].Transaction, got[1].Transaction)
}

func TestISUPOnASecondLinkIsARepeat(t *testing.T) {
	answer := tt.M3UA(0x010102, 0x010101, 5, octets("0500 09 00"))
	elsewhere := tt.IPv4(132, 0, tt.SCTP(2906, tt.Data(3, 1, 3, answer)))
	messages := decodeAll(t, Options{}, tt.Pcap(rawIP, tt.Carried(1, answer), elsewhere, tt.Carried(2, answer)))
	require.Len(t, messages, 3)
	assert.Equal(t, []int{0, 1, 0}, []int{messages[0].RepeatOf, messages[1].RepeatOf, messages[2].RepeatOf})
}

func TestThePairingTableIsBounded(t *testing.T) {
	var last string
	d := NewDecoder(Options{}, func(m *Message) { last = m.Title() })
	q, r := direct(2, 1, query("00", "1a")), direct(1, 2, response("00"))
	send := func(m ss7.Message, id int) {
		copy(m.Data[strings.Index(string(m.Data), "\xc7\x04")+4:], []byte{byte(id >> 8), byte(id)})
		d.Transfer(tt.Start, m)
	}
	for id := range maxOpen + 10 {
		send(q, id)
	}
	assert.Equal(t, maxOpen, d.transactions.open.length)
	for id := maxOpen + 9; id >= 10; id-- {
		send(r, id)
		require.Equal(t, "FlashRequest result", last)
	}
	send(r, 9)
	assert.Equal(t, "result", last)
	assert.Equal(t, maxClosed, d.transactions.closed.length)

	for node := range 2 * maxSharing {
		d.Transfer(tt.Start, routed(2, 1, fmt.Sprintf("c308 %06x", node+1), "c108", query("07", "1a")))
	}
	assert.Equal(t, maxSharing, d.transactions.open.length)
}
