package ansi41_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/internal/wiretest"
	"example.com/msc-ah/ss7/sccp"
	"example.com/msc-ah/ss7/tcap"
)

var flashDatagram = wiretest.Hex(`09 80 03 08 0d  05 c3 08 01 01 01  05 c3 08 02 01 01  2c
	e2 2a  c7 04 00000001  e8 22  e9 20  cf 01 01  d1 02 09 1a
	f2 17  84 04 01002100  86 02 0107  88 05 1252551010  89 04 82001234`)

// decodeFlash reads all three layers, into a package that is reused as a node reuses its own.
func decodeFlash(pkg *tcap.Package, datagram []byte) (m ansi41.FlashRequest, err error) {
	var unit sccp.Message
	if err = unit.Decode(datagram); err != nil {
		return m, err
	}
	if err = pkg.Decode(unit.Data); err != nil {
		return m, err
	}
	err = codec.Decode(&m, pkg.Components[0].Parameters)
	return m, err
}

func TestFlashRequestDecodesWithoutAllocating(t *testing.T) {
	var pkg tcap.Package
	m, err := decodeFlash(&pkg, flashDatagram)
	require.NoError(t, err)
	assert.Equal(t, flashWith(func(m *ansi41.FlashRequest) { m.ESN = ansi41.Some(sampleESN) }), &m)
	assert.Zero(t, testing.AllocsPerRun(100, func() { _, _ = decodeFlash(&pkg, flashDatagram) }))
}

func BenchmarkGoalDecodeFlashRequest(b *testing.B) {
	var pkg tcap.Package
	b.ReportAllocs()
	for b.Loop() {
		if m, err := decodeFlash(&pkg, flashDatagram); err != nil || m.MIN != sampleMIN {
			b.Fatal(m, err)
		}
	}
}

func BenchmarkEncodeAndDecode(b *testing.B) {
	for _, op := range []ansi41.Operation{ansi41.OpFlashRequest, ansi41.OpRoutingRequest, ansi41.OpFacilitiesDirective2} {
		b.Run(op.String(), func(b *testing.B) {
			m, buf := kind{op: op}.sample(true), make([]byte, 0, 512)
			b.ReportAllocs()
			for b.Loop() {
				if err := codec.Decode(m, codec.Append(buf, m)); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
