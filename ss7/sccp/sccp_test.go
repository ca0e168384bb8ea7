package sccp

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/internal/wiretest"
	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/internal/wire"
	"example.com/msc-ah/ss7/m3ua"
)

var (
	hex  = wiretest.Hex
	hlr  = Address{PointCode: 0x010101, SSN: ss7.HLR}
	home = Address{PointCode: 0x010102, SSN: ss7.MSC}
)

func digits(s string) Digits {
	d, err := wire.ParseDigits(s)
	if err != nil {
		panic(err)
	}
	return d
}

var byMIN = Address{SSN: ss7.HLR, RouteOnTitle: true, Title: GlobalTitle{Indicator: 2, Type: 3, Digits: digits("2025550100")}}

var vectors = []struct {
	name, bytes string
	message     Message
	tshark      string
}{
	{
		"UDT", "09 80 03 08 0d  05 c3 06 01 01 01  05 c3 08 02 01 01  02 aa bb",
		Message{Type: UDT, ReturnOnError: true, Called: hlr, Calling: home, Data: hex("aabb")},
		"message_type=0x09 class=0x00 handling=0x08 called.ssn=6 calling.ssn=8 calling.member=2 data=aabb",
	},
	{
		"UDT to a global title", "09 01 03 0b 10  08 89 06 03 02 52 55 10 00  05 c3 08 02 01 01  01 aa",
		Message{Type: UDT, Class: 1, Called: byMIN, Calling: home, Data: hex("aa")},
		"message_type=0x09 class=0x01 handling=0x00 called.ssn=6 called.tt=0x03 called.digits=2025550100 calling.ssn=8 calling.member=2 data=aa",
	},
	{
		"UDTS", "0a 01 03 08 0d  05 c3 06 01 01 01  05 c3 08 02 01 01  01 aa",
		Message{Type: UDTS, Cause: NoTranslationForAddress, Called: hlr, Calling: home, Data: hex("aa")},
		"message_type=0x0a return_cause=0x01 called.ssn=6 calling.ssn=8 calling.member=2 data=aa",
	},
	{
		"XUDT", "11 81 0f 04 09 0e 0f  05 c3 06 01 01 01  05 c3 08 02 01 01  01 aa  10 04 c0 03 02 01  12 01 05  00",
		Message{
			Type: XUDT, Class: 1, ReturnOnError: true, Hops: 15, Called: hlr, Calling: home, Data: hex("aa"),
			Segment: Segment{Present: true, First: true, InSequence: true, Reference: 0x010203}, Optional: hex("1004c0030201 120105"),
		},
		"message_type=0x11 class=0x01 handling=0x08 hops=0x0f called.ssn=6 calling.ssn=8 calling.member=2 segmentation.slr=0x010203 data=aa",
	},
	{
		"XUDTS", "12 0c 07 04 09 0e 00  05 c3 06 01 01 01  05 c3 08 02 01 01  01 aa",
		Message{Type: XUDTS, Cause: HopCounterViolation, Hops: 7, Called: hlr, Calling: home, Data: hex("aa")},
		"message_type=0x12 return_cause=0x0c hops=0x07 called.ssn=6 calling.ssn=8 calling.member=2 data=aa",
	},
	{
		"LUDT", "13 00 0f 0700 0b00 0f00 0000  05 c3 06 01 01 01  05 c3 08 02 01 01  0200 aa bb",
		Message{Type: LUDT, Hops: 15, Called: hlr, Calling: home, Data: hex("aabb")},
		"message_type=0x13 class=0x00 handling=0x00 hops=0x0f called.ssn=6 calling.ssn=8 calling.member=2 data=aabb",
	},
	{
		"LUDTS", "14 03 0f 0700 0b00 0f00 1000  05 c3 06 01 01 01  05 c3 08 02 01 01  0100 aa  12 01 05 00",
		Message{Type: LUDTS, Cause: SubsystemFailure, Hops: 15, Called: hlr, Calling: home, Data: hex("aa"), Optional: hex("120105")},
		"message_type=0x14 return_cause=0x03 hops=0x0f called.ssn=6 calling.ssn=8 calling.member=2 data=aa",
	},
}

func TestVectors(t *testing.T) {
	for _, v := range vectors {
		t.Run(v.name, func(t *testing.T) {
			b := hex(v.bytes)
			var m Message
			require.NoError(t, m.Decode(b))
			assert.Equal(t, v.message, m)
			out, err := v.message.Append([]byte{0xEE})
			require.NoError(t, err)
			assert.Equal(t, b, out[1:])
			assert.Zero(t, testing.AllocsPerRun(10, func() { _ = m.Decode(b); _, _ = m.Append(out[:0]) }))
			for n := range len(b) {
				var fault *Error
				require.ErrorAs(t, m.Decode(b[:n]), &fault, "prefix of %d", n)
				assert.LessOrEqual(t, fault.Offset, n)
			}
		})
	}
}

func inM3UA(t *testing.T, b []byte) []byte {
	out, err := m3ua.AppendData(nil, ss7.Message{OPC: home.PointCode, DPC: hlr.PointCode, Service: ss7.SCCP, Data: b})
	require.NoError(t, err)
	return out
}

func TestTsharkAgrees(t *testing.T) {
	var messages [][]byte
	for _, v := range vectors {
		b, err := v.message.Append(nil)
		require.NoError(t, err)
		messages = append(messages, inM3UA(t, b))
	}
	rows := wiretest.Tshark(t, messages, "sccp.message_type", "sccp.class", "sccp.handling", "sccp.return_cause", "sccp.hops",
		"sccp.called.ssn", "sccp.called.tt", "sccp.called.digits", "sccp.calling.ssn", "sccp.calling.member", "sccp.segmentation.slr", "data.data")
	for i, v := range vectors {
		assert.Equal(t, v.tshark, rows[i], v.name)
	}
}

func TestAddresses(t *testing.T) {
	for _, c := range []struct {
		bytes string
		link  Variant
		text  string
	}{
		{"89 06 03 02 52 55 10 00", ANSI, "SSN 6 GT 2025550100 (type 3)"},
		{"c3 06 03 02 01", ANSI, "1-2-3 SSN 6"},
		{"43 08 09 00 00", ANSI, "0-0-9 SSN 8"},
		{"09 06 03 02 52 55 10 00", ANSI, "SSN 6 GT 2025550100 (type 3)"},
		{"85 00 0a 11 02 08", ANSI, "SSN 0 GT 208 (type 10)"},
		{"12 06 00 11 04 21 03", ANSI, "SSN 6 GT 123 (type 0)"},
		{"43 0a 01 08", ANSI, "266 SSN 8"},
		{"c3 0a 00 08", ITU, "10 SSN 8"},
		{"06 07 84 21 03", ITU, "SSN 7 GT 123 (type 0)"},
		{"0e 07 05 12 21 43", ITU, "SSN 7 GT 1234 (type 5)"},
	} {
		var a Address
		b := hex(c.bytes)
		require.Empty(t, a.decode(b, c.link), c.bytes)
		assert.Equal(t, c.text, a.String())
		assert.Equal(t, b, a.append(nil)[1:])
	}
}

func TestNewTitle(t *testing.T) {
	title, err := NewTitle(3, "2025550100")
	require.NoError(t, err)
	assert.Equal(t, byMIN.Title, title)
	title, err = NewTitle(3, "208")
	require.NoError(t, err)
	assert.Equal(t, "2080", title.Digits.String())
	_, err = NewTitle(3, "20 8")
	assert.ErrorContains(t, err, "character 3")
}

func TestPartsInAnyOrder(t *testing.T) {
	var m Message
	require.NoError(t, m.Decode(hex("09 00 09 05 01 02 AA BB 02 C1 08 02 C1 06")))
	assert.Equal(t, Message{Type: UDT, Called: Address{SSN: 6}, Calling: Address{SSN: 8}, Data: hex("aabb")}, m)
}

func TestFaults(t *testing.T) {
	for bytes, want := range map[string]string{
		"09 00 7F 05 01 02 AA BB 02 C1 08 02 C1 06": "offset 2: pointer to the called party address (0x7F) leads past the end",
		"09 00 09 00 01 02 AA BB 02 C1 08 02 C1 06": "offset 3: pointer to the calling party address (0x00) leads into the header",
		"09 02 09 05 01 02 AA BB 02 C1 08 02 C1 06": "offset 1: protocol class 2",
		"09 00 09 05 01 02 AA BB 02 C3 08 02 C1 06": "offset 9: calling party address is too short",
		"09 00 09 05 01 02 AA BB 02 C1 08 02 FD 06": "offset 12: called party address has an undefined global title indicator",
		"01 00 00 00": "offset 0: CR is not a connectionless message",
		"11 00 0f 04 03 05 06 02 c1 06 01 aa 10 01 00 00": "offset 13: segmentation parameter has 1 octets",
	} {
		assert.ErrorContains(t, new(Message).Decode(hex(bytes)), want)
	}
}

func TestDetect(t *testing.T) {
	for _, c := range []struct {
		bytes   string
		variant Variant
		sure    bool
	}{
		{vectors[0].bytes, ANSI, true},
		{"09 00 03 08 0d 05 43 06 01 01 01 05 43 08 02 01 01 01 aa", ANSI, true},
		{"09 00 03 07 0b 04 43 01 00 06 04 c3 02 00 08 01 aa", ITU, true},
		{"09 00 03 09 0f 06 12 06 00 12 04 21 06 12 08 00 12 04 43 01 aa", ITU, true},
		{"09 00 03 08 0d 05 89 06 03 21 43 05 89 08 03 21 43 01 aa", ANSI, false},
		{"09 00 03 08 0d 05 0a 06 03 21 43 05 0a 08 03 21 43 01 aa", ITU, false},
		{"09 00", ANSI, false},
	} {
		variant, sure := Detect(hex(c.bytes))
		assert.Equal(t, c.variant, variant, c.bytes)
		assert.Equal(t, c.sure, sure, c.bytes)
	}
}

func TestTypeFollowsSize(t *testing.T) {
	for size, want := range map[int]Type{255: UDT, 256: LUDT, MaxData: LUDT} {
		m := Message{Called: hlr, Calling: home, Data: make([]byte, size)}
		b, err := m.Append(nil)
		require.NoError(t, err)
		require.NoError(t, m.Decode(b))
		assert.Equal(t, want, m.Type)
		assert.Len(t, m.Data, size)
	}
	for _, m := range []Message{
		{Data: make([]byte, MaxData+1)},
		{Type: UDT, Data: make([]byte, 256)},
		{Type: XUDT, Data: make([]byte, 255), Segment: Segment{Present: true}},
		{Type: XUDT, Optional: hex("1205")},
	} {
		b, err := m.Append([]byte{1})
		assert.Error(t, err)
		assert.Equal(t, []byte{1}, b)
	}
}

func TestReturned(t *testing.T) {
	m := vectors[0].message
	back, ok := m.Returned(UnequippedUser)
	require.True(t, ok)
	assert.Equal(t, Message{Type: UDTS, Cause: UnequippedUser, Called: home, Calling: hlr, Data: m.Data}, back)
	_, ok = back.Returned(UnequippedUser)
	assert.False(t, ok, "a returned message is not returned again")
	_, ok = vectors[1].message.Returned(UnequippedUser)
	assert.False(t, ok, "it did not ask")
}

func FuzzDecode(f *testing.F) {
	for _, v := range vectors {
		f.Add(hex(v.bytes))
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		variant, _ := Detect(b)
		var m, again Message
		if m.DecodeVariant(b, variant) != nil {
			return
		}
		out, err := m.Append(nil)
		if err != nil {
			return // overlapping parts can hold more than separate ones
		}
		require.NoError(t, again.DecodeVariant(out, variant))
		require.True(t, bytes.Equal(m.Data, again.Data))
		require.Equal(t, m.Called, again.Called)
		require.Equal(t, m.Calling, again.Calling)
		require.Equal(t, m.Segment, again.Segment)
	})
}

func BenchmarkDecode(b *testing.B) {
	var m Message
	udt := hex(vectors[0].bytes)
	for b.Loop() {
		_ = m.Decode(udt)
	}
}
