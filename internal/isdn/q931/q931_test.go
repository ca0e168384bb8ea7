package q931

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/internal/wiretest"
)

var (
	basic   = CallRef{Value: 1, Size: 1}
	primary = CallRef{Value: 0x1234, Size: 2, ToOrigin: true}
)

var vectors = []struct {
	message      Message
	hex, details string
}{
	{New(basic, Hold), "08 01 01 24", ""},
	{New(primary, HoldAck, Indication{5, Deactivated}.Element(), TonesOff.Element()),
		"08 02 92 34 28 34 01 3f 39 02 85 00", "tones off, feature 5 deactivated"},
	{New(primary, HoldReject, Cause{Value: NotSubscribed, Location: LocalNetwork}.Element()),
		"08 02 92 34 30 08 02 82 b2", "cause 50 (facility not subscribed)"},
	{New(primary, HoldReject, Cause{Value: CallTypeIncompatible, Location: LocalNetwork, National: true}.Element()),
		"08 02 92 34 30 08 02 c2 b3", "cause 51 (call type incompatible with service request)"},
	{New(basic, Retrieve, Channel{Number: 2, Exclusive: true}.Element()), "08 01 01 31 18 01 8a", "B2"},
	{New(basic, Retrieve, Channel{Number: 1}.Element()), "08 01 01 31 18 01 81", "B1 preferred"},
	{New(basic, Retrieve, Channel{Any: true}.Element()), "08 01 01 31 18 01 83", "any channel"},
	{New(primary, RetrieveAck, RingBack.Element(), Channel{Number: 23, Exclusive: true, Primary: true}.Element()),
		"08 02 92 34 33 18 03 a9 83 97 34 01 01", "B23, ring back tone on"},
	{New(primary, RetrieveReject, Cause{Value: ChannelUnavailable, Location: LocalNetwork}.Element()),
		"08 02 92 34 37 08 02 82 ac", "cause 44 (requested channel not available)"},
	{New(basic, Notify, RemoteHold.Element()), "08 01 01 6e 27 01 f9", "remote hold"},
	{New(basic, Notify, RemoteRetrieval.Element()), "08 01 01 6e 27 01 fa", "remote retrieval"},
	{New(CallRef{}, Information, Feature(300).Element()), "08 00 7b 38 02 02 ac", "feature 300"},
	{New(basic, Setup, Called("12*"), Calling(Number{Digits: "7"}), Channel{}.Element(), Data.Element()),
		"08 01 01 05 04 02 88 90 18 01 80 6c 03 00 83 37 70 04 80 31 32 2a", "unrestricted digital, no channel, from 7, to 12*"},
	{New(basic, Setup, Packet.Element(), Calling(Number{Digits: "7", Restricted: true})),
		"08 01 01 05 04 04 88 c0 c6 e6 6c 02 00 a3", "packet mode, from (restricted)"},
	{New(basic, Status, Active.Element(), Cause{Value: TypeUnknown, Diagnostic: []byte{0x7f}}.Element()),
		"08 01 01 7d 08 03 80 e1 7f 14 01 0a", "cause 97 (message type not implemented), active"},
	{New(CallRef{Size: 2}, Restart, RestartInterface.Element()), "08 02 00 00 46 79 01 86", "single interface"},
	{New(basic, Progress, InBand.Element()), "08 01 01 03 1e 02 82 88", ""},
}

func TestVectors(t *testing.T) {
	for _, v := range vectors {
		data := wiretest.Hex(v.hex)
		assert.Equal(t, data, v.message.Append(nil))
		m, err := Parse(data)
		require.NoError(t, err)
		assert.Nil(t, m.Check(), v.hex)
		assert.Equal(t, v.message.Ref, m.Ref)
		assert.Equal(t, v.message.Type, m.Type)
		assert.Equal(t, v.details, m.Details())
	}
}

func TestEveryTruncationIsNoticed(t *testing.T) {
	for _, v := range vectors {
		data := wiretest.Hex(v.hex)
		whole, _ := Parse(data)
		boundary := map[int]bool{}
		for _, e := range whole.Elements {
			boundary[e.Offset] = true
		}
		for n := range data {
			if m, err := Parse(data[:n]); !boundary[n] {
				assert.True(t, err != nil || m.Check() != nil, "%s cut to %d", v.hex, n)
			}
		}
	}
}

func TestUnreadableHeaders(t *testing.T) {
	for text, want := range map[string]string{
		"09 01 01 24":       "offset 0: protocol discriminator 0x09",
		"08 11 01 24":       "offset 1: call reference length 0x11",
		"08 03 00 00 01 24": "offset 1: call reference length 0x03",
		"08 02 00 01":       "offset 4: the message ends before its type",
	} {
		_, err := Parse(wiretest.Hex(text))
		assert.ErrorContains(t, err, want)
	}
}

func TestFaults(t *testing.T) {
	for _, c := range []struct {
		hex   string
		cause CauseValue
		fatal bool
		text  string
	}{
		{"08 01 01 30", 96, true, "Cause: HOLD REJECT must carry it"},
		{"08 01 01 30 9e 08 02 82 b2", 96, true, "must carry it"}, // the cause is in codeset 6
		{"08 01 01 30 08 01 82", 100, true, "offset 4: Cause: it is too short"},
		{"08 01 01 24 55 00 0a 01 00", 96, true, "offset 6"},
		{"08 01 01 24 55 00", 99, false, "Element 0x55 of codeset 0: it is unknown"},
		{"08 01 01 31 18 09 a9", 100, false, "runs past the end"},
		{"08 01 01 31 18 03 a9 93 01", 100, false, "single B-channel"},
		{"08 01 01 31 18 01 a2", 100, false, "reserved value"},
		{"08 01 01 7b 70 02 80 1b", 100, false, `"\x1b" is not a digit`},
		{"08 01 01 7b 2c 21" + strings.Repeat("31", 33), 100, false, "33 digits"},
		{"08 01 00 46 79 01 83", 100, true, "class 3 is reserved"},
	} {
		m, err := Parse(wiretest.Hex(c.hex))
		require.NoError(t, err)
		fault := m.Check()
		require.NotNil(t, fault, c.hex)
		assert.Equal(t, c.cause, fault.Cause, c.hex)
		assert.Equal(t, c.fatal, fault.Fatal, c.hex)
		assert.ErrorContains(t, fault, c.text)
	}
}

func TestShiftsAndRepeatsHideNothing(t *testing.T) {
	// A non-locking shift covers one element, a locking shift the rest; the first of two causes counts.
	m, err := Parse(wiretest.Hex("08 01 01 45 9d 08 01 00 08 03 02 80 91 08 02 80 90 96 27 01 f9"))
	require.NoError(t, err)
	assert.Nil(t, m.Check())
	cause, _ := m.Cause()
	assert.Equal(t, Cause{Value: UserBusy, Location: LocalNetwork}, cause)
	assert.False(t, m.Has(NotificationID))
}

func TestChannelWithInterfaceIdentifier(t *testing.T) {
	m, _ := Parse(wiretest.Hex("08 02 00 01 31 18 04 e9 81 83 85"))
	channel, _ := m.Channel()
	assert.Equal(t, Channel{Number: 5, Exclusive: true, Primary: true}, channel)
}

func FuzzParse(f *testing.F) {
	for _, v := range vectors {
		f.Add(wiretest.Hex(v.hex))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		m, err := Parse(data)
		if err != nil {
			return
		}
		require.Equal(t, data, m.Append(nil))
		if fault := m.Check(); fault != nil {
			require.NotEmpty(t, fault.Error())
		}
		require.False(t, strings.ContainsFunc(m.Details(), func(r rune) bool { return r < ' ' || r > '~' }))
	})
}
