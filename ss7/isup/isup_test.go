package isup

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/gopacket/gopacket/pcapgo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/internal/peertest"
	"example.com/msc-ah/internal/wiretest"
	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/m3ua"
)

var hex = wiretest.Hex

func number(s string, presentation Presentation, screening uint8) Number {
	n, err := NewNumber(s)
	if err != nil {
		panic(err)
	}
	n.Presentation, n.Screening = presentation, screening
	return n
}

var vectors = []struct {
	name, bytes string
	message     Message
	tshark      string
}{
	{
		"IAM", "0700 01 00 2001 0a 03 06 00  03 8090a2  06 81 10 55 05 01 00",
		Message{CIC: 7, Type: IAM, Forward: ForwardISUPAllTheWay | ForwardISDNAccess, Category: Ordinary, Bearer: hex("8090a2"), Called: number("5550100", 0, 0)},
		"cic=7 message_type=1 forw_call_interworking_indicator=0 forw_call_isdn_access_indicator=1 called=5550100",
	},
	{
		"forwarded IAM", `ff3f 01 00 0800 0a 03 06 0d  03 8090a2  07 03 10 1252551010
			0a 08 84 17 21 20 55 05 91 09  c7 04 21 416c69  3d 01 14  28 07 03 10 1252551020  0b 07 03 14 1252551030  13 02 30 12  00`,
		Message{
			CIC: MaxCIC, Type: IAM, Forward: ForwardInterworking, Category: Ordinary, Bearer: hex("8090a2"), Called: number("2125550101", 0, 0),
			Calling: number("+12025550199", Restricted, NetworkProvided), Hops: 20, HasHops: true,
			Name:           Name{Type: CallingName, Presentation: Restricted, length: 3, text: [maxName]byte{'A', 'l', 'i'}},
			OriginalCalled: number("2125550102", 0, 0), Redirecting: number("2125550103", Restricted, 0),
			Redirection: Redirection{Counter: 2, Reason: ReasonBusy, OriginalReason: ReasonUnconditional},
		},
		"cic=16383 message_type=1 forw_call_interworking_indicator=1 forw_call_isdn_access_indicator=0 called=2125550101 calling=12025550199 " +
			"address_presentation_restricted_indicator=1,0,1 isdn_generic_name_presentation=1 isdn_generic_name_ia5=Ali hop_counter=20 " +
			"original_called_number=2125550102 redirecting=2125550103 original_redirection_reason=3 redirection_counter=2 redirection_reason=1",
	},
	{
		"ACM", "0700 06 1614 00",
		Message{CIC: 7, Type: ACM, Backward: BackwardCharge | BackwardSubscriberFree | BackwardOrdinary | BackwardISUPAllTheWay | BackwardISDNAccess},
		"cic=7 message_type=6 called_partys_status_indicator=0x0001 backw_call_interworking_indicator=0 backw_call_isdn_access_indicator=1",
	},
	{"ANM", "0700 09 00", Message{CIC: 7, Type: ANM}, "cic=7 message_type=9"},
	{
		"ANM after interworking", "0700 09 01 11 02 0001 00", Message{CIC: 7, Type: ANM, Backward: BackwardInterworking},
		"cic=7 message_type=9 called_partys_status_indicator=0x0000 backw_call_interworking_indicator=1 backw_call_isdn_access_indicator=0",
	},
	{
		"CPG for hold", "0700 2c 08 01 e1 01 f9 00", Message{CIC: 7, Type: CPG, Event: EventNotification, Notification: RemoteHold},
		"cic=7 message_type=44 event_ind=8",
	},
	{
		"CPG for forwarding", "0700 2c 85 01 0c 03 81 10 05 e1 01 fb 00",
		Message{CIC: 7, Type: CPG, Event: EventForwardedOnNoReply, EventRestricted: true, RedirectedTo: number("5", 0, 0), Notification: CallIsForwarded},
		"cic=7 message_type=44 event_ind=5 redirection_number=5",
	},
	{
		"REL", "0700 0c 02 00 02 82 91", Message{CIC: 7, Type: REL, Cause: UserBusy, Location: LocationLocalNetwork},
		"cic=7 message_type=12 cause_indicator=17 cause_location=2",
	},
	{"RLC", "0700 10", Message{CIC: 7, Type: RLC}, "cic=7 message_type=16"},
	{"RSC", "0700 12", Message{CIC: 7, Type: RSC, Body: []byte{}}, "cic=7 message_type=18"},
	{"GRS", "0100 17 01 01 17", Message{CIC: 1, Type: GRS, Range: 23}, "cic=1 message_type=23 range_indicator=24"},
	{"GRA", "0100 29 01 04 17 000000", Message{CIC: 1, Type: GRA, Range: 23, Status: hex("000000")}, "cic=1 message_type=41 range_indicator=24"},
	{"SUS", "0700 0d 01 00", Message{CIC: 7, Type: 0x0D, Body: hex("0100")}, "cic=7 message_type=13"},
}

func fieldsOf(m Message) Message {
	m.Optional, m.taken = nil, 0
	return m
}

func TestVectors(t *testing.T) {
	for _, v := range vectors {
		t.Run(v.name, func(t *testing.T) {
			b := hex(v.bytes)
			var m Message
			require.NoError(t, m.Decode(b))
			assert.Equal(t, v.message, fieldsOf(m))
			for _, source := range []Message{v.message, m} {
				out, err := source.Append([]byte{0xEE})
				require.NoError(t, err)
				assert.Equal(t, b, out[1:])
			}
			out := make([]byte, 0, MaxMessage)
			assert.Zero(t, testing.AllocsPerRun(10, func() { _ = m.Decode(b); _, _ = m.Append(out) }))
			for n := range len(b) {
				var fault *Error
				require.ErrorAs(t, m.Decode(b[:n]), &fault, "prefix of %d", n)
				assert.LessOrEqual(t, fault.Offset, n)
			}
		})
	}
}

func TestTsharkAgrees(t *testing.T) {
	var messages [][]byte
	for _, v := range vectors {
		b, err := v.message.Append(nil)
		require.NoError(t, err)
		b, err = m3ua.AppendData(nil, ss7.Message{OPC: 0x010102, DPC: 0x010103, Service: ss7.ISUP, Data: b})
		require.NoError(t, err)
		messages = append(messages, b)
	}
	rows := wiretest.Tshark(t, messages, "isup.cic", "isup.message_type", "isup.forw_call_interworking_indicator",
		"isup.forw_call_isdn_access_indicator", "isup.called", "isup.calling", "isup.address_presentation_restricted_indicator",
		"isup.isdn_generic_name_presentation", "isup.isdn_generic_name_ia5", "isup.hop_counter", "isup.original_called_number",
		"isup.redirecting", "isup.original_redirection_reason", "isup.redirection_counter", "isup.redirection_reason",
		"isup.called_partys_status_indicator", "isup.backw_call_interworking_indicator", "isup.backw_call_isdn_access_indicator",
		"isup.event_ind", "isup.redirection_number", "isup.cause_indicator", "isup.cause_location", "isup.range_indicator")
	for i, v := range vectors {
		assert.Equal(t, v.tshark, rows[i], v.name)
	}
}

func TestDefaults(t *testing.T) {
	for _, v := range vectors {
		m := v.message
		m.Bearer, m.Status = nil, nil
		out, err := m.Append(nil)
		require.NoError(t, err)
		assert.Equal(t, hex(v.bytes), out, v.name)
	}
}

func TestOtherParametersPassOn(t *testing.T) {
	var m Message
	require.NoError(t, m.Decode(hex("0700 2c 08 01  f4 02 abcd  3d 02 0101  e1 02 60 f9  2c 01 fa  00")))
	assert.Equal(t, map[Code][]byte{0xF4: hex("abcd"), codeHops: hex("0101"), codeNotification: hex("60f9")}, maps.Collect(m.Others()))
	assert.Equal(t, []Notification{RemoteHoldReleased, CallIsWaiting, RemoteHold}, slices.Collect(m.Notifications()))
	assert.True(t, m.Notifies(RemoteHold))
	assert.False(t, m.Notifies(CallIsForwarded))
	m.CIC, m.Notification = 8, 0
	out, err := m.Append(nil)
	require.NoError(t, err)
	assert.Equal(t, hex("0800 2c 08 01  f4 02 abcd  3d 02 0101  e1 02 60 f9  00"), out)
}

func TestFaults(t *testing.T) {
	for bytes, want := range map[string]string{
		"0700 0c 7f 00 02 82 91": "offset 3: pointer to CauseIndicators (0x7F)",
		"0700 0c 02 00 01 82":    "offset 6: CauseIndicators cannot have 1 octets",
		"0700 0c 02 00 02 02 80": "offset 6: CauseIndicators cannot have 2 octets",
		"0700 09 01 3d 01 05":    "offset 7: optional part has no closing octet",
	} {
		assert.ErrorContains(t, new(Message).Decode(hex(bytes)), want)
	}
	for _, m := range []Message{{CIC: MaxCIC + 1, Type: RLC}, {Type: REL, Diagnostic: make([]byte, 254)}, {Type: IAM, Bearer: make([]byte, 252)}} {
		out, err := m.Append(nil)
		assert.Error(t, err)
		assert.Empty(t, out)
	}
}

func TestNumbersAndNames(t *testing.T) {
	for _, s := range []string{"", "*72#", "208", "+442079460000"} {
		assert.Equal(t, s, number(s, 0, 0).String())
	}
	_, err := NewNumber("555-0100")
	assert.ErrorContains(t, err, "character 4")
	_, err = NewNumber("123456789012345678901234567890123")
	assert.ErrorContains(t, err, "limit of 32")
	assert.Equal(t, "Zo? has a?long ", NewName("Zoë has a\nlong name").String())
}

// The capture is of an ITU call, carried in a draft of M3UA.
func TestPublicITUCapture(t *testing.T) {
	file, err := os.Open(filepath.Join(peertest.Captures(t), "isup.cap"))
	require.NoError(t, err)
	t.Cleanup(func() { _ = file.Close() })
	r, err := pcapgo.NewReader(file)
	require.NoError(t, err)
	const headers, label = 14 + 20 + 12 + 16, 5
	var got []Message
	for _, want := range []Type{IAM, CFN, ACM, ANM, REL, RLC} {
		frame, _, err := r.ReadPacketData()
		require.NoError(t, err)
		var outer m3ua.Message
		require.NoError(t, outer.Decode(frame[headers:]))
		mtp3, _ := outer.Find(m3ua.DraftProtocolData)
		var m Message
		require.NoError(t, m.DecodeITU(mtp3[label:]))
		assert.Equal(t, want, m.Type)
		assert.Equal(t, CIC(213), m.CIC)
		got = append(got, m)
	}
	assert.Equal(t, "4891", got[0].Called.String())
	assert.Equal(t, "3933399708", got[0].Calling.String())
	assert.Equal(t, Restricted, got[0].Calling.Presentation)
	assert.Equal(t, NormalClearing, got[4].Cause)
}

func FuzzDecode(f *testing.F) {
	for _, v := range vectors {
		f.Add(hex(v.bytes))
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		var m, again Message
		_ = m.DecodeITU(b)
		if m.Decode(b) != nil {
			return
		}
		out, err := m.Append(nil)
		if err != nil {
			return
		}
		require.NoError(t, again.Decode(out))
		require.Equal(t, m.Called, again.Called)
		require.Equal(t, m.Type, again.Type)
		require.ElementsMatch(t, slices.Collect(m.Notifications()), slices.Collect(again.Notifications()))
	})
}
