package trace

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	tt "example.com/msc-ah/internal/trace/internal/tracetest"
	"example.com/msc-ah/ss7"
)

// flatten gives each node as "name: value <its octets>".
func flatten(m *Message, nodes []Node) (lines []string) {
	for _, n := range nodes {
		lines = append(append(lines, fmt.Sprintf("%s: %s <%x>", n.Name, n.Value, m.Bytes[n.Offset:n.Offset+n.Length])), flatten(m, n.Children)...)
	}
	return lines
}

func treeOf(t *testing.T, file []byte) []string {
	messages := decodeAll(t, Options{}, file)
	m := messages[len(messages)-1]
	return flatten(m, m.Tree())
}

func inHex(b []byte) []byte { return fmt.Appendf(nil, "%x", b) }

func TestTreeMarksEachFieldsOctets(t *testing.T) {
	for name, file := range carriers() {
		if name != "retransmission" {
			assert.Subset(t, treeOf(t, file), []string{
				"Transaction IDs: 00000001 <c70400000001>",
				"Operation: FlashRequest (26) <d102091a>",
				"MobileIdentificationNumber [8]: 2125550101 <88051252551010>",
				"ElectronicSerialNumber [9]: 82001234 <890482001234>",
			}, name)
		}
	}
	assert.Contains(t, treeOf(t, inHex(tt.Flash)), "Calling: 1-1-2 SSN 8 <c308020101>")
}

func TestTreeDropsNothing(t *testing.T) {
	wire := el("e2", "c704 00000001", el("f9", "da0103 db09"), el("e8",
		invokeOf("01", "07", "99 04 00000030", "8406 01002104 7de2", "8406 02002103 0208", "9f8f00 02 abcd", "8801 12", "bf8102 06 9f4c03 0100ff", "8909 00")))
	assert.Subset(t, treeOf(t, inHex(octets(wire))), []string{
		"Protocol version: 03 <da0103>",
		"Malformed: db09 <db09>",
		"AH-FA: authorized and activated (3) <30>",
		"Digits [4]: *72# <8406010021047de2>",
		"Digits [4]: 208 <8406020021030208>",
		"Unknown [1920]: abcd <9f8f0002abcd>",
		"MobileIdentificationNumber [8]: 12 (has length 1, want 5) <880112>",
		"AnnouncementList [130]:  <bf8102069f4c030100ff>",
		"Malformed: 890900 <890900>",
		"Fault: tcap: offset 14: dialogue portion: tag DB has length 9, but only 0 octets remain <>",
	})
}

func TestProvisionalCodePointsAreSettings(t *testing.T) {
	other := call.CodePoints{Tag: 325, Invoke: 4, Retrieve: 9, InvokeCode: ansi41.MustNumber("*450"), RetrieveCode: ansi41.MustNumber("*46")}
	for parameter, want := range map[string][2]string{
		"9f8244 01 03":       {"invoke", ""},
		"9f8244 01 04":       {"retrieve", ""},
		"9f8245 01 04":       {"", "invoke"},
		"8406 01002103 4d05": {"invoke", ""},
		"8406 01002104 4d05": {"retrieve", "invoke"},
		"8406 01002103 4d06": {"", "retrieve"},
	} {
		file := inHex(packageOf("e2", "00000001", invokeOf("01", "1a", parameter)))
		assert.Equal(t, want, [2]string{decodeAll(t, Options{}, file)[0].AnswerHold(0), decodeAll(t, Options{CodePoints: other}, file)[0].AnswerHold(0)}, parameter)
	}
}

func TestMaskLeavesNoIdentity(t *testing.T) {
	const min, key = "1252551010", "a1a2a3a4a5a6a7a8"
	private := packageOf("e2", "00000001", invokeOf("01", "1a",
		"8805"+min, "8904 82001234", "8409 0100210a"+min, "9f2d08"+key, "9f8f00 05"+min, "bf8f01 07 8805"+min, "9f520e 0200220a"+fmt.Sprintf("%x", "2125550101")))
	iam := "0500 01 00 2001 0a 03 06 0d 03 8090a2 07 0310" + min + "0a07 0313" + min + fmt.Sprintf("c706 20%x", "ALICE") + "c007 000310" + min[:8] + "00"
	files := carriers()
	delete(files, "retransmission")
	files["parameters"] = inHex(tt.UDT("89 06 03"+min, "c108", private))
	files["SUA title"] = overSCTP(14001, 4, suaFlash("8001 0011 00000002 0a030000"+min+"000000"))
	files["broken TCAP"] = inHex(tt.UDT("c106", "c108", private[:len(private)-1]))
	files["broken parameter"] = inHex(packageOf("e2", "00000001", invokeOf("01", "1a", "8807"+min)))
	files["broken SCCP"] = inHex(tt.Flash[:len(tt.Flash)-1])
	files["ITU TCAP"] = inHex(tt.UDT("4206", "4208", octets("6207 0405"+min)))
	files["ISUP"] = inHex(tt.M3UA(0x010102, 0x010101, 5, octets(iam)))
	for name, file := range files {
		show := func(options Options) (all string) {
			for _, m := range decodeAll(t, options, file) {
				all += fmt.Sprintf("%s %x %x %v", brief(m), m.Bytes, m.Unread(), flatten(m, m.Tree()))
			}
			return all
		}
		require.Contains(t, show(Options{}), min, name)
		masked := show(Options{Mask: &Mask{}})
		for _, secret := range []string{min[:8], "2125550101", fmt.Sprintf("%x", "2125550101"), "82001234", key, "ALICE", fmt.Sprintf("%x", "ALICE")} {
			assert.NotContains(t, masked, secret, name)
		}
	}
}

func TestPseudonymsAgreeEverywhere(t *testing.T) {
	mask := NewMask()
	pseudonym := mask.MIN(2125550101).String()
	assert.NotEqual(t, pseudonym, NewMask().MIN(2125550101).String())
	assert.NotEqual(t, pseudonym, mask.MIN(2125550102).String())

	var lines []string
	d := NewDecoder(Options{Mask: mask}, func(m *Message) { lines = append(lines, strings.TrimSpace(string(m.AppendDetail(nil)))) })
	flash := direct(2, 1, packageOf("e2", "00000001", invokeOf("01", "1a", "8805 1252551010", "840b 0100210d 7d22 21550501 01", "8406 01002104 4d05")))
	before := slices.Clone(flash.Data)
	d.Transfer(tt.Start, flash)
	d.Transfer(tt.Start, ss7.Message{Service: ss7.ISUP, Data: octets("0500 01 00 2001 0a 03 06 00 03 8090a2 07 0310 1252551010")})
	assert.Equal(t, []string{"AH=retrieve MIN=" + pseudonym + " digits=*72" + pseudonym + " digits=*450", "CIC=5 called=" + pseudonym}, lines)
	assert.Equal(t, before, flash.Data, "the caller's bytes")
}

func TestISUPValues(t *testing.T) {
	for message, want := range map[string][]string{
		"0500 01 10 2001 0a 03 06 0d 03 8090a2 07 0310 1252551010 0a04 8413 4404 c704 20424f42 1302 0321 f401 aa 00": {
			"NatureOfConnectionIndicators [6]: no satellite, echo control <10>",
			"ForwardCallIndicators [7]: national, ISUP all the way, ISDN access <2001>",
			"UserServiceInformation [29]: speech, 64 kbit/s, G.711 mu-law <8090a2>",
			"CalledPartyNumber [4]: 2125550101 <03101252551010>",
			"CallingPartyNumber [10]: +444 <84134404>",
			"GenericName [199]: BOB <20424f42>",
			"RedirectionInformation [19]: no reply, redirection 1 <0321>",
			"parameter 244 [244]: aa <aa>",
		},
		"0500 06 1604 00":          {"BackwardCallIndicators [17]: charge, subscriber free, ordinary subscriber, ISUP all the way <1604>"},
		"0500 2c 08 01 e101 f9 00": {"NotificationIndicator [225]: remote hold <f9>"},
		"0500 2f 02 00 03 84e3f4":  {"CauseIndicators [18]: parameter not implemented, diagnostic f4 <84e3f4>"},
		"0500 29 01 02 07 81":      {"RangeAndStatus [22]: 8 circuits, status 81 <0781>"},
	} {
		assert.Subset(t, treeOf(t, inHex(tt.M3UA(0x010102, 0x010101, 5, octets(message)))), want)
	}
}
