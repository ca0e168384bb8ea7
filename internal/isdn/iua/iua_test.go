package iua

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/internal/wiretest"
)

var hold = wiretest.Hex("01000502 00000024  00030007 31323300  00050008 00010000  000e0009 0802000124 000000")

func TestDataIndication(t *testing.T) {
	want := Data{Interface: "123", Q931: wiretest.Hex("08 02 00 01 24"), Offset: 28}
	got, ok, err := Parse(hold)
	require.NoError(t, err)
	assert.True(t, ok)
	assert.Equal(t, want, got)
	for n := range hold {
		_, _, err := Parse(hold[:n])
		assert.Error(t, err, n)
	}
}

func TestOtherMessages(t *testing.T) {
	got, ok, err := Parse(wiretest.Hex("01000501 00000020  00010008 0000002a  00050008 00010000  000e0008 08010124"))
	require.NoError(t, err)
	assert.True(t, ok)
	assert.Equal(t, "42", got.Interface)

	for _, other := range []string{"01000301 00000008", "01000501 00000018  00050008 f8010000  000e0008 80800563"} {
		_, ok, err := Parse(wiretest.Hex(other))
		assert.NoError(t, err)
		assert.False(t, ok)
	}
	_, _, err = Parse(wiretest.Hex("01000501 0000000c 000e0000"))
	assert.ErrorContains(t, err, "offset 8")
	_, _, err = Parse(wiretest.Hex("01000501 00000008"))
	assert.ErrorContains(t, err, "no Protocol Data")
}

func FuzzParse(f *testing.F) {
	f.Add(hold)
	f.Fuzz(func(t *testing.T, message []byte) {
		if d, ok, _ := Parse(message); ok {
			require.Equal(t, message[d.Offset:][:len(d.Q931)], d.Q931)
		}
	})
}
