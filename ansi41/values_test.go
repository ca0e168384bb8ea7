package ansi41_test

import (
	"encoding"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/ansi41"
)

type textValue interface {
	encoding.TextMarshaler
	encoding.TextUnmarshaler
	fmt.Stringer
}

// texts gives, for each type, inputs and how each then prints, or after "!" part of its error.
var texts = []struct {
	fresh func() textValue
	cases map[string]string
}{
	{func() textValue { return new(ansi41.MIN) }, map[string]string{
		"2125550101": "2125550101", " 212-555-0101 ": "2125550101", "(212) 555-0101": "2125550101",
		"212.555.0101": "2125550101", "0000006213": "0000006213",
		"":             "!has 0 digits, want 10",
		"6213":         "!has 4 digits, want 10, with any leading zeros",
		"12125550101":  "!leave out the leading 1",
		"+12125550101": "!no country code",
		"-2125550101":  "!'-' is not a digit",
		"212555O101":   "!'O' is not a digit",
		"2.13E+09":     "!scientific notation", "2,13E+09": "!scientific notation",
		"212555010.0": "!decimal point",
	}},
	{func() textValue { return new(ansi41.ESN) }, map[string]string{
		"82001234": "82001234", "fe3a2fe5": "FE3A2FE5", "0x1234": "00001234", "82E01234": "82E01234",
		"82 00 12 34": "82001234", "13000004660": "82001234", "130-00004660": "82001234",
		"2181042740": "!ambiguous", "1234": "!ambiguous",
		"2.18E+09": "!scientific notation", "2E+09": "!scientific notation",
		"25600000000": "!manufacturer code up to 255", "00116777216": "!serial number up to 16777215",
		"0x182001234": "!want 8 hexadecimal digits", "8200123G": "!want 8 hexadecimal digits",
		"": "!want 8 hexadecimal digits", "-82001234": "!want 8 hexadecimal digits",
	}},
	{func() textValue { return new(ansi41.Number) }, map[string]string{
		"*72#": "*72#", "(212) 555-0101": "2125550101", "": "",
		strings.Repeat("1", 32): strings.Repeat("1", 32),
		strings.Repeat("1", 33): "!more than 32 digits",
		"555x":                  "!'x' is not a digit", "--": "!has no digits", "5.55E+06": "!scientific notation",
	}},
	{func() textValue { return new(ansi41.MSCID) }, map[string]string{
		"65535-255": "65535-255", "1": "!want market-switch", "1-256": `!"256" is not a number from 0 to 255`,
	}},
	{func() textValue { return new(ansi41.BillingID) }, map[string]string{
		"1-3-16777215-2": "1-3-16777215-2", "1-3-16777216-2": "!from 0 to 16777215",
	}},
	{func() textValue { return new(ansi41.InterMSCCircuitID) }, map[string]string{"1/7": "1/7", "1-7": "!want group/member"}},
	{func() textValue { return new(ansi41.CallingFeaturesIndicator) }, map[string]string{
		"d5 55 55 75": "D5555575", "0xC000": "C000", "C0000000": "C000", "00001000": "000010", "55555575FFFF": "55555575",
		"C0": "!at least 2 octets", "C00": "!pairs of hexadecimal digits",
	}},
	{func() textValue { return new(ansi41.Operation) }, map[string]string{
		"flashrequest": "FlashRequest", "26": "FlashRequest", "200": "200", "Flash": "!want a name such as FlashRequest",
	}},
}

func TestText(t *testing.T) {
	for _, group := range texts {
		for input, want := range group.cases {
			v := group.fresh()
			err := v.UnmarshalText([]byte(input))
			if cause, bad := strings.CutPrefix(want, "!"); bad {
				assert.ErrorContains(t, err, cause, "%T %q", v, input)
				assert.ErrorContains(t, err, fmt.Sprintf("%q", input))
			} else if assert.NoError(t, err) {
				assert.Equal(t, want, v.String(), "%T %q", v, input)
			}
		}
	}
}

// Whatever is accepted prints as text that reads back to the same value.
func FuzzText(f *testing.F) {
	for _, group := range texts {
		for input := range group.cases {
			f.Add(input)
		}
	}
	f.Fuzz(func(t *testing.T, input string) {
		for _, group := range texts {
			first, second := group.fresh(), group.fresh()
			if first.UnmarshalText([]byte(input)) != nil {
				continue
			}
			text, err := first.MarshalText()
			require.NoError(t, err)
			require.NoError(t, second.UnmarshalText(text))
			require.Equal(t, first, second)
		}
	})
}

func TestConversions(t *testing.T) {
	assert.Equal(t, "13000004660", sampleESN.Decimal())
	assert.Equal(t, "00100000002", ansi41.ESN(0x01000002).Decimal())
	assert.Equal(t, ansi41.MustNumber("0000006213"), ansi41.MIN(6213).Number())
	assert.True(t, ansi41.MustNumber("*450").HasPrefix(ansi41.MustNumber("*45")))
	assert.False(t, ansi41.MustNumber("*45").HasPrefix(ansi41.MustNumber("*450")))
	assert.Equal(t, "Zo??Fitzwilliam", ansi41.NewName("Zoë\nFitzwilliam-Smith").String())
}

// The octets and masks are those of figure 27.
func TestEachFeatureHasItsPlace(t *testing.T) {
	for feature, want := range map[ansi41.Feature]string{
		ansi41.FeatureCFU: "0300", ansi41.FeatureCFB: "0C00", ansi41.FeatureCFNA: "3000", ansi41.FeatureCW: "C000",
		ansi41.Feature3WC: "0003", ansi41.FeatureCD: "000C", ansi41.FeatureVP: "0030", ansi41.FeatureCT: "00C0",
		ansi41.FeatureCNIP1: "000003", ansi41.FeatureCNIP2: "00000C", ansi41.FeatureCNIR: "000030", ansi41.FeatureCNIROverride: "0000C0",
		ansi41.FeaturePCW: "00000003", ansi41.FeatureDP: "0000000C", ansi41.FeatureAH: "00000030", ansi41.FeatureUSCF: "000000C0",
	} {
		c := ansi41.CallingFeaturesIndicator(0).With(feature, ansi41.Activated)
		assert.Equal(t, want, c.String(), feature)
		assert.True(t, c.Active(feature))
		assert.False(t, c.With(feature, ansi41.Deactivated).Active(feature))
	}
}
