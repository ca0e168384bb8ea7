package dict_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/msc-ah/internal/dict"
	"example.com/msc-ah/internal/wiretest"
)

var values = []struct{ name, octets, text string }{
	{"MobileIdentificationNumber", "1252551010", "2125550101"},
	{"MobileStationMIN", "0000002631", "0000006213"},
	{"ElectronicSerialNumber", "82001234", "82001234"},
	{"IMSI", "13 10 20 21 43 65 87 F9", "310102123456789"},
	{"BillingID", "000C 06 000102 03", "12-6-258-3"},
	{"MSCID", "0102 03", "258-3"},
	{"InterMSCCircuitID", "0107", "1/7"},
	{"Digits", "01002100", ""},
	{"Digits", "01002104 7DE2", "*72#"},
	{"CallingPartyNumberDigits1", "02000103 0208", "208"},
	{"Digits", "01002103 21F0", "120"},
	{"Digits", "01002104 21F3", "123"},
	{"CallingPartyNumberString1", "02002203 35 1B 5C", `5\x1B\x5C`},
	{"SMS_Address", "0031D3 030201 08", "1-2-3 SSN 8"},
	{"SMS_Address", "0031E3 7F000001", "127.0.0.1"},
	{"TemporaryReferenceNumber", "2222222222", "2222222222"},
	{"TemporaryReferenceNumber", "00002102 21", "12"},
	{"PC_SSN", "09 030201 08", "1-2-3 SSN 8 (originating MSC)"},
	{"CallingFeaturesIndicator", "C100", "CFU=1 CW=3"},
	{"CallingFeaturesIndicator", "00000030", "AH=3"},
	{"CallingFeaturesIndicator", "0000", "none"},
	{"CallingFeaturesIndicator", "000000000002FF", "EPE=2"},
	{"OneTimeFeatureIndicator", "0204", "CW for future calls=normal, flash privileges=off"},
	{"TerminationTriggers", "4101", "busy=trigger, no answer=trigger, none reachable"},
	{"ConfidentialityModes", "03", "voice privacy, signaling encryption"},
	{"ConfidentialityModes", "F8", "none"},
	{"AlertCode", "4201", "pitch=high, cadence=short-short, action=remind once"},
	{"AnnouncementCode", "3F008A", "tone=tones off, class=concurrent, standard=enter password"},
	{"HandoffState", "01", "party=terminator"},
	{"AccessDeniedReason", "03", "busy"},
	{"AccessDeniedReason", "00E0", "224"},
	{"CallingPartyName", "01 416C", "Al"},
	{"DisplayText", "80 8D02416C 8003 9E0121", "Al !"},
	{"TimeOfDay", "0D2EFF", "23:59:59.9"},
	{"TimeDateOffset", "FE20", "-480 min"},
	{"DMH_ServiceID", "0001020003 0004050006", "1-2-3, 4-5-6"},
	{"SMS_TeleserviceIdentifier", "", "none"},
	{"SMS_TeleserviceIdentifier", "1002", "CDMA messaging"},
	{"FaultyParameter", "88", "MobileIdentificationNumber"},
	{"FaultyParameter", "9F8244", "CDMA_FeatureIndicator"},
	{"FaultyParameter", "9FFF01", "9FFF01"},
}

func TestValues(t *testing.T) {
	buf := make([]byte, 0, 512)
	var fields []dict.Field
	for _, v := range values {
		p, octets := dict.Named(v.name), wiretest.Hex(v.octets)
		text, ok := p.AppendValue([]byte("x"), octets)
		assert.True(t, ok, v)
		assert.Equal(t, "x"+v.text, string(text), v)
		assert.Zero(t, testing.AllocsPerRun(5, func() {
			p.AppendValue(buf, octets)
			fields = p.AppendFields(fields[:0], octets)
			for _, f := range fields {
				f.AppendValue(buf)
			}
		}), v)
	}
}

func TestMalformedValues(t *testing.T) {
	for _, v := range []struct{ name, octets, cause string }{
		{"MobileIdentificationNumber", "12525510", "has length 4, want 5"},
		{"MobileIdentificationNumber", "125255101A", "has a digit that is not decimal"},
		{"CallingFeaturesIndicator", "FF", "has length 1, want at least 2"},
		{"Digits", "01002105 2143", "counts more digits than it holds"},
		{"Digits", "01002701 21", "has an unknown encoding"},
		{"DisplayText", "80 8D05416C", "has a record that is cut short"},
		{"TimeOfDay", "0D2F00", "is not within a day"},
		{"SMS_BearerData", "00", ""},
	} {
		p, octets := dict.Named(v.name), wiretest.Hex(v.octets)
		text, ok := p.AppendValue([]byte("x"), octets)
		assert.False(t, ok, v)
		assert.Equal(t, "x", string(text), v)
		assert.Equal(t, v.cause, p.Check(octets), v)
	}
}

// Figure 27 of the Answer Hold standard gives the order, and table 125 the values.
func TestCallingFeaturesFieldByField(t *testing.T) {
	var got []string
	for _, f := range dict.Named("CallingFeaturesIndicator").AppendFields(nil, wiretest.Hex("E4 1B 00 31")) {
		got = append(got, fmt.Sprintf("%d %s %s", f.Offset, f.Name, f.AppendValue(nil)))
	}
	assert.Equal(t, []string{
		"0 CFU-FA not used (0)", "0 CFB-FA not authorized (1)",
		"0 CFNA-FA authorized but de-activated (2)", "0 CW-FA authorized and activated (3)",
		"1 3WC-FA authorized and activated (3)", "1 CD-FA authorized but de-activated (2)",
		"1 VP-FA not authorized (1)", "1 CT-FA not used (0)",
		"2 CNIP1-FA not used (0)", "2 CNIP2-FA not used (0)", "2 CNIR-FA not used (0)", "2 CNIROver-FA not used (0)",
		"3 PCW-FA not authorized (1)", "3 DP-FA not used (0)",
		"3 AH-FA authorized and activated (3)", "3 USCF-FA not used (0)",
	}, got)
}

func TestFeatureIndicatorTagIsASetting(t *testing.T) {
	assert.Equal(t, "CDMA_FeatureIndicator", dict.Lookup(324, 0).Name)
	assert.Nil(t, dict.Lookup(324, 306))
	assert.Equal(t, "CDMA_FeatureIndicator", dict.Lookup(306, 306).Name)
	assert.Equal(t, "FeatureIndicator", dict.Lookup(306, 0).Name)
	assert.Nil(t, dict.Lookup(1<<20, 0))
}

func TestTablesAreConsistent(t *testing.T) {
	for p := range dict.All() {
		assert.Same(t, p, dict.Named(p.Name), "two parameters have one name")
	}
	for specifier := range 256 {
		if op := dict.LookupOperation(uint8(specifier)); op != nil {
			for _, tag := range append(op.Invoke[:len(op.Invoke):len(op.Invoke)], op.Result...) {
				assert.NotNil(t, dict.Lookup(tag, 0), "%s needs tag %d", op.Name, tag)
			}
		}
	}
}

// checkValue requires printable text and fields that lie within the value.
func checkValue(t *testing.T, p *dict.Parameter, value []byte) {
	text, ok := p.AppendValue(nil, value)
	if ok != (p.Decoded() && p.Check(value) == "") {
		t.Fatalf("%s %X: AppendValue and Check disagree", p.Name, value)
	}
	for _, f := range p.AppendFields(nil, value) {
		if f.Size < 1 || f.Offset+f.Size > len(value) {
			t.Fatalf("%s %X: field %s lies outside", p.Name, value, f.Name)
		}
		text = f.AppendValue(text)
	}
	if strings.ContainsFunc(string(text), func(r rune) bool { return r < ' ' || r > '~' }) {
		t.Fatalf("%s %X: %q is not printable", p.Name, value, text)
	}
}

func TestEveryPrefixAsEveryParameter(t *testing.T) {
	for _, v := range values {
		octets := wiretest.Hex(v.octets)
		for p := range dict.All() {
			for n := range len(octets) + 1 {
				checkValue(t, p, octets[:n:n])
			}
		}
	}
}

func FuzzValue(f *testing.F) {
	for _, v := range values {
		f.Add(uint16(dict.Named(v.name).Tag), wiretest.Hex(v.octets))
	}
	f.Fuzz(func(t *testing.T, tag uint16, value []byte) {
		if p := dict.Lookup(uint32(tag%512), 0); p != nil {
			checkValue(t, p, value)
		}
	})
}
