package trace

import (
	"bytes"
	"net/netip"
	"testing"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/internal/isdn/lapd"
	"example.com/msc-ah/internal/trace/capture"
	"example.com/msc-ah/internal/wiretest"
	"example.com/msc-ah/ss7"
)

func decodeISDN(t *testing.T, file *bytes.Buffer) (messages []*Message) {
	t.Helper()
	require.NoError(t, NewDecoder(Options{}, func(m *Message) { messages = append(messages, m.Clone()) }).Read(file))
	return messages
}

func TestQ931InOurCaptures(t *testing.T) {
	var file bytes.Buffer
	w := capture.NewWriter(&file)
	for _, message := range []string{
		"08 02 80 01 30 08 02 82 b2", "08 01 01 05 04 03 80 90 a2 70 03 80 34 32 7e 02 04 41", "08 01 01 30 08 09 82", "08 07",
	} {
		w.Q931(time.Unix(1, 0), ss7.NewPointCode(1, 1, 7), ansi41.MustNumber("5550102"), lapd.Network, wiretest.Hex(message))
	}
	require.NoError(t, w.Flush())
	got := decodeISDN(t, &file)
	require.Len(t, got, 4)

	assert.Equal(t, Q931, got[0].Protocol)
	assert.Equal(t, "127.1.1.7:4729 127.254.1.2:4729", got[0].Source.String()+" "+got[0].Destination.String())
	assert.Equal(t, "HOLD REJECT, call 1, cause 50 (facility not subscribed)", got[0].Summary)
	cause := got[0].Fields[2]
	assert.Equal(t, wiretest.Hex("08 02 82 b2"), got[0].Bytes[cause.Offset:][:cause.Length])

	assert.Equal(t, "SETUP, call 1", got[1].Summary, "a summary names nobody")
	var personal []string
	for _, field := range got[1].Fields {
		if field.Identity {
			personal = append(personal, field.Value)
		}
	}
	assert.Equal(t, []string{"42", "0441"}, personal)

	assert.EqualError(t, got[2].Fault, "q931: offset 4: Cause: it runs past the end of the message")
	assert.EqualError(t, got[3].Fault, "q931: offset 1: call reference length 0x07 is not 0, 1 or 2")
}

func TestQ931OverIUA(t *testing.T) {
	var file bytes.Buffer
	w := capture.NewWriter(&file)
	end := netip.MustParseAddrPort("127.0.0.1:9900")
	for _, message := range []string{"01000501 00000020  00010008 0000002a  00050008 00010000  000e0008 08010124", "01000301 00000008"} {
		w.SCTP(time.Unix(1, 0), end, end, 1, 1, wiretest.Hex(message))
	}
	require.NoError(t, w.Flush())
	got := decodeISDN(t, &file)
	require.Len(t, got, 2)
	assert.Equal(t, "HOLD, call 1", got[0].Summary)
	assert.Equal(t, Node{Name: "Message type", Value: "HOLD", Offset: 31, Length: 1}, got[0].Fields[2])
	assert.True(t, got[1].Background)
}

func TestQ931OverLAPD(t *testing.T) {
	for link, header := range map[layers.LinkType]string{203: "", 177: "0004 20fd 0001 0100000000000000 0030"} {
		var file bytes.Buffer
		w := pcapgo.NewWriter(&file)
		require.NoError(t, w.WriteFileHeader(1<<16, link))
		for _, frame := range []string{"02 81 00 00 08 01 81 6e 27 01 f9", "00 81 01 02", "00"} {
			data := wiretest.Hex(header + frame)
			require.NoError(t, w.WritePacket(gopacket.CaptureInfo{CaptureLength: len(data), Length: len(data)}, data))
		}
		got := decodeISDN(t, &file)
		require.Len(t, got, 3)
		assert.Equal(t, "NOTIFY, call 1, remote hold", got[0].Summary)
		assert.True(t, got[1].Background)
		assert.ErrorContains(t, got[2].Fault, "lapd: offset 1")
	}
}
