package router

import (
	"bytes"
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/internal/wiretest"
	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/sccp"
)

const here, there, third ss7.PointCode = 0x010101, 0x010102, 0x010103

type bench struct {
	Router
	delivered, sent []ss7.Message
}

func newBench() *bench {
	b := &bench{}
	b.Router = Router{
		Subsystems:   map[ss7.PointCode][]ss7.SSN{here: {ss7.HLR}},
		Translations: []Translation{{Type: 3, Prefix: "212", To: third}, {Type: 3, Prefix: "212555", To: here, SSN: ss7.HLR}},
		Deliver:      func(m ss7.Message) { b.delivered = append(b.delivered, m) },
		Send:         func(m ss7.Message) { b.sent = append(b.sent, m) },
		Problem:      func(string, string) {},
	}
	return b
}

func encode(t *testing.T, opc, dpc ss7.PointCode, unit sccp.Message) ss7.Message {
	data, err := unit.Append(nil)
	require.NoError(t, err)
	return ss7.Message{OPC: opc, DPC: dpc, Service: ss7.SCCP, Data: data}
}

func describe(t *testing.T, verb string, messages []ss7.Message) (text string) {
	for _, m := range messages {
		var unit sccp.Message
		require.NoError(t, unit.Decode(m.Data))
		text += fmt.Sprintf("%s %v>%v %v to %v from %v", verb, m.OPC, m.DPC, unit.Type, unit.Called, unit.Calling)
		if unit.Type.Service() {
			text += ": " + unit.Cause.String()
		}
	}
	return text
}

func TestInbound(t *testing.T) {
	title := func(translationType uint8, digits string, ssn ss7.SSN) sccp.Address {
		gt, err := sccp.NewTitle(translationType, digits)
		require.NoError(t, err)
		return sccp.Address{RouteOnTitle: true, Title: gt, SSN: ssn}
	}
	for want, unit := range map[string]sccp.Message{
		"deliver 1-1-2>1-1-1 UDT to SSN 6 from SSN 8":                                                             {Called: sccp.Address{SSN: 6}},
		"send 1-1-1>1-1-2 UDTS to SSN 8 from SSN 9: unequipped user":                                              {Called: sccp.Address{SSN: 9}},
		"deliver 1-1-2>1-1-1 UDT to 1-1-1 SSN 6 GT 21255501 (type 3) from SSN 8":                                  {Called: title(3, "21255501", 0)},
		"send 1-1-1>1-1-3 UDT to 1-1-3 SSN 6 GT 2129 (type 3) from 1-1-2 SSN 8":                                   {Called: title(3, "2129", 6)},
		"send 1-1-1>1-1-2 UDTS to SSN 8 from SSN 6 GT 30 (type 3): no translation for this address":               {Called: title(3, "30", 6)},
		"send 1-1-1>1-1-2 UDTS to SSN 8 from GT 30 (type 9): no translation for an address of such nature":        {Called: title(9, "30", 0)},
		"deliver 1-1-2>1-1-1 UDT to SSN 6 GT 30 (type 9) from SSN 8":                                              {Called: title(9, "30", 6)},
		"send 1-1-1>1-1-2 XUDTS to SSN 8 from 1-1-3 SSN 6 GT 2129 (type 3): " + sccp.HopCounterViolation.String(): {Type: sccp.XUDT, Hops: 1, Called: title(3, "2129", 6)},
	} {
		b := newBench()
		unit.ReturnOnError, unit.Calling, unit.Data = true, sccp.Address{SSN: ss7.MSC}, []byte{1}
		b.Inbound(time.Time{}, encode(t, there, here, unit))
		assert.Equal(t, want, describe(t, "deliver", b.delivered)+describe(t, "send", b.sent))
	}
}

func TestLongMessageCrossesInSegments(t *testing.T) {
	unit := sccp.Message{Called: sccp.Address{PointCode: here, SSN: ss7.HLR}, Calling: sccp.Address{PointCode: there, SSN: ss7.MSC}}
	for size, segments := range map[int]int{247: 1, 248: 2, 1000: 5} {
		unit.Data = bytes.Repeat([]byte{7}, size)
		sender, receiver, whole := newBench(), newBench(), encode(t, there, here, unit)
		sender.Outbound(whole)
		require.Len(t, sender.sent, segments)
		for _, m := range sender.sent {
			assert.LessOrEqual(t, len(m.Data), sccp.MaxNarrowband)
			receiver.Inbound(time.Time{}, m)
		}
		assert.Equal(t, []ss7.Message{whole}, receiver.delivered)
	}
}

func TestUndeliverable(t *testing.T) {
	b := newBench()
	query := sccp.Message{ReturnOnError: true, Called: sccp.Address{PointCode: there, SSN: 8}, Calling: sccp.Address{PointCode: here, SSN: 6}}
	b.Undeliverable(encode(t, here, there, query), sccp.NetworkFailure)
	assert.Equal(t, "deliver 1-1-2>1-1-1 UDTS to 1-1-1 SSN 6 from 1-1-2 SSN 8: network failure", describe(t, "deliver", b.delivered))

	b = newBench()
	for _, data := range []string{"0700 01 00 2001 0a 03 06 00 03 8090a2 03 81 10 05", "0700 09 00"} {
		b.Undeliverable(ss7.Message{OPC: here, DPC: there, Service: ss7.ISUP, Data: wiretest.Hex(data)}, sccp.NetworkFailure)
	}
	assert.Equal(t, []ss7.Message{{OPC: there, DPC: here, Service: ss7.ISUP, Data: wiretest.Hex("0700 0c 02 00 02 83 a6")}}, b.delivered)
}

func TestSubsystemTest(t *testing.T) {
	b := newBench()
	for _, ssn := range []string{"06", "09"} {
		b.Inbound(time.Time{}, ss7.Message{OPC: there, DPC: here, Service: ss7.SCCP, Data: wiretest.Hex("0900030507 02c101 02c101 06 03" + ssn + "010101 00")})
	}
	require.Len(t, b.sent, 1)
	assert.Equal(t, wiretest.Hex("0900030507 02c101 02c101 06 01 06 010101 00"), b.sent[0].Data)
}
