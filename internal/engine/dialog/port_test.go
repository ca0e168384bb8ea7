package dialog_test

import (
	"encoding/hex"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/engine/dialog"
	"example.com/msc-ah/internal/engine/timers"
	"example.com/msc-ah/ss7"
)

func TestReplyGoesToTheCallingAddressAsItCame(t *testing.T) {
	const (
		query  = "13 e211 c70400000001 e809 e907 cf0101 d102091a" // a FlashRequest, which this node answers unread
		result = "11 e40f c70400000001 e807 ea05 cf0101 f200"
		local  = "05 c308030101"
	)
	for name, c := range map[string]struct{ in, out string }{
		"point code":     {"0980 03080d" + local + "05 c308040101", "0980 03080d 05 c308040101" + local},
		"another's":      {"0980 03080d" + local + "05 c308090909", "0980 03080d 05 c308090909" + local},
		"subsystem only": {"0980 03080a" + local + "02 c108", "0980 03050a 02 c108" + local},
		"global title":   {"0980 030810" + local + "08 8906030252551000", "0980 030b10 08 8906030252551000" + local},
	} {
		var sent []call.Effect
		port := dialog.NewPort(dialog.Config{
			Local: ss7.NewPointCode(1, 1, 3), Subsystems: []ss7.SSN{ss7.MSC}, Queue: &timers.Queue{},
			Emit:   func(e call.Effect) { sent = append(sent, e) },
			Handle: func(x *dialog.Exchange) bool { x.ResultRaw(nil); return true },
		})
		data, err := hex.DecodeString(strings.ReplaceAll(c.in+query, " ", ""))
		require.NoError(t, err)
		port.Receive(ss7.Message{OPC: ss7.NewPointCode(1, 1, 4), Service: ss7.SCCP, Data: data})

		require.Len(t, sent, 1, name)
		reply, ok := sent[0].(call.Send)
		require.True(t, ok, "%s: %v", name, sent[0])
		require.Equal(t, ss7.NewPointCode(1, 1, 4), reply.DPC, name)
		require.Equal(t, strings.ReplaceAll(c.out+result, " ", ""), hex.EncodeToString(reply.Data), name)
	}
}
