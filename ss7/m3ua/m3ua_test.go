package m3ua

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/internal/wiretest"
	"example.com/msc-ah/ss7"
)

var hex = wiretest.Hex

var vectors = []struct {
	kind          Kind
	parameters    []Parameter
	bytes, tshark string
}{
	{ERR, []Parameter{Numbers(ErrorCode, uint32(InvalidRoutingContext))}, "01000000 00000010 000c0008 00000019", "message_class=0 message_type=0 error_code=25"},
	{NTFY, []Parameter{Numbers(Status, uint32(ASActive))}, "01000001 00000010 000d0008 00010003", "message_class=0 message_type=1 status_type=1 status_info=3"},
	{DUNA, []Parameter{Numbers(AffectedPointCode, 0x010101, 0x08010200)}, "01000201 00000014 0012000c 00010101 08010200", "message_class=2 message_type=1 affected_point_code_mask=0,8"},
	{DAVA, []Parameter{Numbers(AffectedPointCode, 0x010101)}, "01000202 00000010 00120008 00010101", "message_class=2 message_type=2 affected_point_code_mask=0"},
	{ASPUP, []Parameter{{InfoString, []byte("a")}, Numbers(ASPIdentifier, 9)}, "01000301 00000018 00040005 61000000 00110008 00000009", "message_class=3 message_type=1 info_string=a asp_identifier=9"},
	{ASPDNAck, nil, "01000305 00000008", "message_class=3 message_type=5"},
	{BEAT, []Parameter{{HeartbeatData, hex("01020304")}}, "01000303 00000010 00090008 01020304", "message_class=3 message_type=3 heartbeat_data=01020304"},
	{
		ASPAC, []Parameter{Numbers(TrafficModeType, Loadshare), Numbers(RoutingContext, 1, 2)},
		"01000401 0000001c 000b0008 00000002 0006000c 00000001 00000002", "message_class=4 message_type=1 traffic_mode_type=2 routing_context=1,2",
	},
}

var (
	data = Data{
		Message: ss7.Message{OPC: 0x010102, DPC: 0x010103, Service: ss7.ISUP, SLS: 7, Data: hex("070010")},
		Network: National, Priority: 1, Context: 5, HasContext: true, Appearance: 6, HasAppearance: true,
	}
	dataBytes = hex("01000101 0000002c 02000008 00000006 00060008 00000005 02100013 00010102 00010103 05020107 07001000")
)

func TestVectors(t *testing.T) {
	for _, v := range vectors {
		b := hex(v.bytes)
		out, err := Append([]byte{0xEE}, v.kind, v.parameters...)
		require.NoError(t, err)
		assert.Equal(t, b, out[1:], v.kind)
		var m Message
		require.NoError(t, m.Decode(b))
		assert.Equal(t, v.kind, m.Kind)
		var got []Parameter
		for at, p := range m.All() {
			assert.Equal(t, p.Value, b[at:at+len(p.Value)])
			got = append(got, p)
		}
		assert.Equal(t, v.parameters, got)
		for n := range len(b) {
			var fault *Error
			require.ErrorAs(t, m.Decode(b[:n]), &fault, "%v, prefix of %d", v.kind, n)
		}
	}
}

func TestNumbers(t *testing.T) {
	var m Message
	require.NoError(t, m.Decode(hex(vectors[7].bytes)))
	assert.Equal(t, []uint32{1, 2}, slices.Collect(m.Uint32s(RoutingContext)))
	mode, ok := m.Uint32(TrafficModeType)
	assert.True(t, ok)
	assert.EqualValues(t, Loadshare, mode)
	_, ok = m.Uint32(RoutingContext)
	assert.False(t, ok)
}

func TestData(t *testing.T) {
	out, err := data.Append(nil)
	require.NoError(t, err)
	assert.Equal(t, dataBytes, out)
	var d Data
	require.NoError(t, d.Decode(dataBytes))
	assert.Equal(t, data, d)
	assert.Zero(t, testing.AllocsPerRun(10, func() { _ = d.Decode(dataBytes); _, _ = d.Append(out[:0]) }))
	for n := range len(dataBytes) {
		assert.Error(t, d.Decode(dataBytes[:n]))
	}
	_, err = AppendData(nil, ss7.Message{Data: make([]byte, MaxMessage)})
	assert.ErrorContains(t, err, "exceeds the limit")
}

func TestFinalPaddingIsOptional(t *testing.T) {
	b := slices.Clone(dataBytes)
	b[7]--
	for _, b := range [][]byte{b, b[:len(b)-1]} {
		var d Data
		require.NoError(t, d.Decode(b))
		assert.Equal(t, data, d)
	}
}

func TestFaults(t *testing.T) {
	for bytes, want := range map[string]string{
		"01000101 00000000":                                     "offset 4: message length 0",
		"01000101 ffffffff":                                     "offset 4: message length 4294967295",
		"02000101 00000008":                                     "offset 0: version 2",
		"01000101 00000008 00":                                  "offset 8: 1 octets follow",
		"01000101 0000000c 02100000":                            "offset 10: Protocol Data has length 0",
		"01000101 0000000c 02100010":                            "offset 10: Protocol Data has length 16",
		"01000101 00000010 02100008 00000000":                   "offset 10: Protocol Data cannot have 4 octets",
		"01000101 00000008":                                     "DATA has no Protocol Data",
		"01000301 00000008":                                     "ASP Up is not DATA",
		"01000101 00000018 02100010 01000000 00000000 03020000": "more than 24 bits",
	} {
		assert.ErrorContains(t, new(Data).Decode(hex(bytes)), want)
	}
}

func TestTsharkAgrees(t *testing.T) {
	messages := [][]byte{dataBytes}
	want := []string{"message_class=1 message_type=1 routing_context=5 network_appearance=6 protocol_data_opc=65794 protocol_data_dpc=65795 protocol_data_ni=2 protocol_data_mp=1 protocol_data_sls=7 cic=7"}
	for _, v := range vectors {
		messages, want = append(messages, hex(v.bytes)), append(want, v.tshark)
	}
	assert.Equal(t, want, wiretest.Tshark(t, messages, "m3ua.message_class", "m3ua.message_type", "m3ua.error_code", "m3ua.status_type",
		"m3ua.status_info", "m3ua.affected_point_code_mask", "m3ua.info_string", "m3ua.asp_identifier", "m3ua.heartbeat_data",
		"m3ua.traffic_mode_type", "m3ua.routing_context", "m3ua.network_appearance", "m3ua.protocol_data_opc", "m3ua.protocol_data_dpc",
		"m3ua.protocol_data_ni", "m3ua.protocol_data_mp", "m3ua.protocol_data_sls", "isup.cic"))
}

func FuzzDecode(f *testing.F) {
	f.Add(dataBytes)
	for _, v := range vectors {
		f.Add(hex(v.bytes))
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		var d, again Data
		if d.Decode(b) != nil {
			return
		}
		out, err := d.Append(nil)
		require.NoError(t, err)
		require.NoError(t, again.Decode(out))
		require.Equal(t, d, again)
	})
}
