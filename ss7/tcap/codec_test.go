package tcap

import (
	"encoding/hex"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/internal/peertest"
)

func octets(s string) []byte {
	b, err := hex.DecodeString(strings.ReplaceAll(s, " ", ""))
	if err != nil {
		panic(err)
	}
	return b
}

func id(n uint8) ComponentID { return ComponentID{n, true} }

const (
	flashParameters = "84 04 01002100 86 02 0107 88 05 1252551010 89 04 82001234"
	flashQuery      = "e2 2a c7 04 00000001 e8 22 e9 20 cf 01 01 d1 02 091a f2 17" + flashParameters
	flashResult     = "e4 0f c7 04 00000001 e8 07 ea 05 cf 01 01 f2 00"
)

var flash = PrivateOperation(9, 26)

var vectors = []struct {
	wire string
	want Package
}{
	{flashQuery, Package{Type: QueryWithPermission, Originating: 1, Components: []Component{
		{Type: InvokeLast, InvokeID: id(1), Code: flash, Parameters: octets(flashParameters), ParametersOffset: 21}}}},
	{flashResult, Package{Type: Response, Responding: 1, Components: []Component{
		{Type: ReturnResultLast, CorrelationID: id(1), Parameters: []byte{}, ParametersOffset: 17}}}},
	{"e1 0c c700 e8 08 ed 06 cf00 d0 02 8301", Package{Type: Unidirectional, Components: []Component{
		{Type: InvokeNotLast, Code: Code{0x8301, true, true}, Form: NoParameters}}}},
	{"e3 18 c7 04 a1b2c3d4 f9 10 da0103 db0107 fd00 800105 a203 800101", Package{Type: QueryWithoutPermission, Originating: 0xa1b2c3d4,
		Dialogue: Dialogue{Present: true, Version: []byte{3}, IntegerContext: []byte{7}, UserInformation: []byte{},
			IntegerSecurity: []byte{5}, Confidentiality: octets("800101")}}},
	{"e5 1f c7 08 0000000a 0000000b e8 13 ee 05 cf0102 3000 e9 0a cf020302 d1020903 f000", Package{
		Type: ConversationWithPermission, Originating: 10, Responding: 11, Components: []Component{
			{Type: ReturnResultNotLast, CorrelationID: id(2), Form: UniversalSequence, Parameters: []byte{}, ParametersOffset: 21},
			{Type: InvokeLast, InvokeID: id(3), CorrelationID: id(2), Code: PrivateOperation(9, 3), Form: ParameterSequence,
				Parameters: []byte{}, ParametersOffset: 33}}}},
	{"e6 20 c7 08 0000000a 0000000b e8 14 eb 08 cf0101 d40181 f200 ec 08 cf00 d5020202 f200", Package{
		Type: ConversationWithoutPermission, Originating: 10, Responding: 11, Components: []Component{
			{Type: ReturnError, CorrelationID: id(1), Code: PrivateError(0x81), Parameters: []byte{}, ParametersOffset: 24},
			{Type: Reject, Problem: UnrecognizedOperation, Parameters: []byte{}, ParametersOffset: 34}}}},
	{"f6 09 c7 04 00000002 d7 01 04", Package{Type: Abort, Responding: 2, Cause: UnassignedRespondingTransactionID}},
	{"f6 0a c7 04 00000002 f8 02 2800", Package{Type: Abort, Responding: 2, UserAbort: octets("2800")}},
	{"f6 06 c7 04 00000002", Package{Type: Abort, Responding: 2}},
}

func TestVectors(t *testing.T) {
	var reused Package
	for _, v := range vectors {
		wire := octets(v.wire)
		assert.Equal(t, wire, v.want.Append(nil))
		require.NoError(t, reused.Decode(wire), v.wire)
		got := reused
		got.Components = append([]Component(nil), got.Components...)
		assert.Equal(t, v.want, got, v.wire)
		for n := range wire {
			require.Error(t, new(Package).Decode(wire[:n]), "%s cut to %d", v.wire, n)
		}
	}
}

func TestOtherLengthFormsReadAsTheShortest(t *testing.T) {
	for _, wire := range []string{
		"E4 80 C7 04 00000001 E8 80 EA 05 CF 01 01 F2 00 00 00 00 00",
		"E4 82 0013 C7 81 04 00000001 E8 81 09 EA 07 CF 01 01 F2 80 0000",
	} {
		var p Package
		require.NoError(t, p.Decode(octets(wire)))
		assert.Equal(t, octets(flashResult), p.Append(nil))
	}
}

func TestFaults(t *testing.T) {
	for wire, want := range map[string]Error{
		"62 06 48 04 00000001":             {0, "tag 62 starts an ITU TCAP message, not an ANSI package", 0, 0, false},
		"e7 06 c7 04 00000001":             {0, "E7 is not a package type", UnrecognizedPackageType, 0, true},
		"e2 09 c7 04 00000001":             {1, "tag E2 has length 9, but only 6 octets remain", BadlyStructuredTransactionPortion, 0, true},
		"e2 05 c7 03 000001":               {2, "a QueryWithPermission has 4 octets of transaction ID, not 3", IncorrectTransactionPortion, 0, false},
		"e4 06 c7 04 00000001 ff":          {8, "1 octets follow the package", BadlyStructuredTransactionPortion, 0, true},
		"f6 08 c7 04 00000001 d700":        {8, "a P-Abort cause is one octet from 1 up, not []", IncorrectTransactionPortion, 0, true},
		"e4 0a c7 04 00000001 f902 8500":   {10, "tag 85 does not belong in a dialogue portion", UnrecognizedDialoguePortionID, 0, true},
		"e4 0a c7 04 00000001 e802 ef00":   {10, "EF is not a component type", 0, UnrecognizedComponentType, true},
		"e4 0a c7 04 00000001 e802 ea01":   {11, "tag EA has length 1, but only 0 octets remain", 0, BadlyStructuredComponentPortion, true},
		"e1 08 c700 e804 e902 cf00":        {10, "the operation code is missing", 0, IncorrectComponentPortion, true},
		"e1 0a c700 e806 e904 cf00 d100":   {10, "the operation code has 0 octets, not 1 or 2", 0, IncorrectComponentCoding, true},
		"e1 0a c700 e806 ea04 cf00 8800":   {10, "tag 88 stands where a parameter set (F2) or sequence should", 0, IncorrectComponentPortion, true},
		"e1 0b c700 e807 ea05 cf00 f20000": {12, "1 octets follow the parameters", 0, IncorrectComponentPortion, true},
	} {
		assert.Equal(t, &want, new(Package).Decode(octets(wire)), wire)
	}
}

func TestJunkInTheDialogueLeavesTheRestReadable(t *testing.T) {
	var p Package
	err := p.Decode(octets("e4 16 c7 04 00000001 f9 05 da0103 db09 e8 07 ea 05 cf0101 f200"))
	require.EqualError(t, err, "TCAP: offset 14: dialogue portion: tag DB has length 9, but only 0 octets remain")
	assert.Equal(t, []byte{3}, p.Dialogue.Version)
	require.Len(t, p.Components, 1)
	assert.Equal(t, id(1), p.Components[0].CorrelationID)
}

func TestComponentLimit(t *testing.T) {
	p := Package{Type: Response}
	for range MaxComponents {
		p.Components = append(p.Components, NewResult(nil))
	}
	require.NoError(t, new(Package).Decode(p.Append(nil)))
	p.Components = append(p.Components, NewResult(nil))
	require.ErrorContains(t, new(Package).Decode(p.Append(nil)), "more than 256 components")
}

func publicVectors(t *testing.T, name string) (lines [][]byte) {
	text, err := os.ReadFile(filepath.Join(peertest.Captures(t), name))
	require.NoError(t, err)
	for _, line := range strings.Fields(string(text)) {
		lines = append(lines, octets(line))
	}
	return lines
}

// Each package must give the type and IDs of its line of facts, and encode as it came.
func TestJSS7Packages(t *testing.T) {
	facts, err := os.ReadFile(filepath.Join(peertest.Captures(t), "jss7_ansi_tcap_packages.facts.tsv"))
	require.NoError(t, err)
	rows := strings.Split(strings.TrimSpace(string(facts)), "\n")[1:]
	lines := publicVectors(t, "jss7_ansi_tcap_packages.hex")
	require.Len(t, lines, len(rows))
	for i, wire := range lines {
		var p Package
		require.NoError(t, p.Decode(wire), rows[i])
		assert.Equal(t, wire, p.Append(nil), rows[i])
		ids := ""
		if p.Type.HasOriginating() {
			ids = p.Originating.String()
		}
		if p.Type.HasResponding() {
			ids += p.Responding.String()
		}
		assert.Contains(t, rows[i], "\t"+p.Type.String()+"{tid="+ids)
		assert.Equal(t, strings.Contains(rows[i], "dialogue{"), p.Dialogue.Present, rows[i])
		assert.Len(t, p.Components, strings.Count(rows[i], "{ids="), rows[i])
		for _, c := range p.Components {
			assert.Contains(t, rows[i], c.Type.String()+"{ids=")
			assert.Contains(t, rows[i], "paramSet="+hex.EncodeToString(c.Parameters))
		}
	}
}

func TestJSS7Abnormal(t *testing.T) {
	lines := publicVectors(t, "jss7_ansi_tcap_abnormal.hex")
	// What an endpoint with transaction 1 open sends back.
	replies := []string{
		"e4 1d c704 03030404 e815 ec08 cf00 d5020102 f200 ec09 cf0101 d5020401 f200",
		"f6 09 c7 04 00000001 d7 01 0a",
		"f6 09 c7 04 00000001 d7 01 08",
		"e4 12 c7 04 00000001 e8 0a ec 08 cf00 d5020102 f200",
		"f6 09 c7 04 00000001 d7 01 01",
	}
	require.Len(t, lines, len(replies))
	for i, wire := range lines {
		n := newNode(Config{})
		n.query(t, 0)
		_, err := n.Receive(start, "b", wire)
		require.Error(t, err, "line %d", i+1)
		assert.Equal(t, octets(replies[i]), n.take(t), "line %d", i+1)
	}
	var p Package
	require.Error(t, p.Decode(lines[0]))
	assert.NotNil(t, p.Components[0].Fault)
	assert.Nil(t, p.Components[1].Fault)
	assert.Equal(t, Code{Value: 0xC8, Wide: true}, p.Components[1].Code)
}

func TestCodecDoesNotAllocate(t *testing.T) {
	var p Package
	var buffer []byte
	for _, v := range vectors {
		wire := octets(v.wire)
		assert.Zero(t, testing.AllocsPerRun(10, func() {
			_ = p.Decode(wire)
			buffer = p.Append(buffer[:0])
		}), v.wire)
	}
}

func FuzzPackage(f *testing.F) {
	for _, v := range vectors {
		f.Add(octets(v.wire))
	}
	f.Fuzz(func(t *testing.T, wire []byte) {
		var p, again Package
		if fault := p.decode(wire); fault != nil {
			require.LessOrEqual(t, fault.Offset, len(wire))
			return
		}
		shortest := p.Append(nil)
		require.NoError(t, again.Decode(shortest))
		require.Equal(t, shortest, again.Append(nil))
	})
}

func BenchmarkDecode(b *testing.B) {
	var p Package
	wire := octets(flashQuery)
	b.ReportAllocs()
	for b.Loop() {
		if err := p.Decode(wire); err != nil {
			b.Fatal(err)
		}
	}
}
