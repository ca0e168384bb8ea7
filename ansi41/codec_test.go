package ansi41_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/internal/ber"
	"example.com/msc-ah/internal/dict"
	"example.com/msc-ah/internal/wiretest"
)

// The mandatory parameters of a FlashRequest.
const (
	noDigits = "84 04 01002100 "
	circuit  = "86 02 0107 "
	mobile   = "88 05 1252551010 "
	flash    = noDigits + circuit + mobile
)

func dialed(s string) ansi41.Digits {
	return ansi41.Digits{Type: ansi41.DigitsDialed, Plan: ansi41.PlanTelephony, Number: ansi41.MustNumber(s)}
}

func flashWith(change func(*ansi41.FlashRequest)) *ansi41.FlashRequest {
	m := &ansi41.FlashRequest{Digits: dialed(""), Circuit: ansi41.InterMSCCircuitID{Group: 1, Member: 7}, MIN: sampleMIN}
	change(m)
	return m
}

func empty(m ansi41.Message) ansi41.Message {
	return kind{m.Operation(), strings.HasSuffix(fmt.Sprintf("%T", m), "Result")}.empty()
}

func TestOctets(t *testing.T) {
	for _, c := range []struct {
		octets  string
		message ansi41.Message
	}{
		{flash + "89 04 82001234", flashWith(func(m *ansi41.FlashRequest) { m.ESN = ansi41.Some(sampleESN) })},
		{flash + "9F27 01 03  9F8244 01 03", flashWith(func(m *ansi41.FlashRequest) {
			m.ConfidentialityModes = ansi41.Some(ansi41.VoicePrivacy | ansi41.SignalingEncryption)
			m.FeatureIndicator = ansi41.Some(ansi41.DefaultAHInvoke)
		})},
		{"84 06 01002104 7DE2" + circuit + mobile, flashWith(func(m *ansi41.FlashRequest) { m.Digits = dialed("*72#") })},
		{"84 06 01002103 0208" + circuit + mobile, flashWith(func(m *ansi41.FlashRequest) { m.Digits = dialed("208") })},
		{"", &ansi41.FlashRequestResult{}},
		{"96 01 00  99 04 C0000030  9F7A 02 4101", &ansi41.RegistrationNotificationResult{Profile: ansi41.Profile{
			CallingFeaturesIndicator: ansi41.Some(ansi41.CallingFeaturesIndicator(0).
				With(ansi41.FeatureCW, ansi41.Activated).With(ansi41.FeatureAH, ansi41.Activated)),
			TerminationTriggers: ansi41.Some(ansi41.TerminationTriggers{
				Busy: ansi41.TriggerLaunch, NoAnswer: ansi41.TriggerLaunch, NoneReachable: true}),
		}}},
		{"81 07 0102 03 040506 07  89 04 82001234" + mobile + "95 03 000000  96 01 00  9F4B 02 8200  9F8173 03 01416C  9F61 02 4E04  9F20 05 09 030201 08",
			&ansi41.RoutingRequest{
				BillingID: ansi41.BillingID{MSCID: ansi41.MSCID{Market: 258, Switch: 3}, Number: 0x040506, Segment: 7},
				ESN:       sampleESN, MIN: sampleMIN,
				AlertCode:        ansi41.Some(ansi41.AlertCode{Pitch: ansi41.PitchLow, Cadence: ansi41.CadenceShortShort}),
				CallingPartyName: ansi41.Some(restricted("Al")),
				OneTimeFeatureIndicator: ansi41.Some(ansi41.OneTimeFeatureIndicator{
					CWFuture: ansi41.CWNormal, CWThisCall: ansi41.CWPriority, CNIR: ansi41.OverrideOff, FlashPrivileges: ansi41.OverrideOff}),
				PCSSN: ansi41.Some(ansi41.PCSSN{Type: ansi41.EntityOriginatingMSC, PointCode: 0x010203, SSN: 8}),
			}},
		{circuit + mobile + "BF8102 07 9F4C 04 07000000  9F52 06 01002202 2A31", &ansi41.InformationForward{
			Circuit: ansi41.InterMSCCircuitID{Group: 1, Member: 7}, MIN: sampleMIN,
			AnnouncementList:    ansi41.Some(ansi41.PlayTone(ansi41.ToneCallWaiting)),
			CallingNumberString: ansi41.Some(dialed("*1")),
		}},
	} {
		want := wiretest.Hex(c.octets)
		assert.Equal(t, fmt.Sprintf("% X", want), fmt.Sprintf("% X", codec.Append(nil, c.message)))
		got := empty(c.message)
		require.NoError(t, codec.Decode(got, want))
		assert.Equal(t, c.message, got)
	}
}

func restricted(name string) ansi41.Name {
	n := ansi41.NewName(name)
	n.Restricted = true
	return n
}

func TestBareDigitsTakeTheParametersType(t *testing.T) {
	m := ansi41.TransferToNumberRequestResult{Destination: ansi41.Digits{Number: ansi41.MustNumber("12")}}
	assert.Equal(t, wiretest.Hex("84 05 06002102 21"), codec.Append(nil, &m))
}

func TestToleratedInput(t *testing.T) {
	want := flashWith(func(*ansi41.FlashRequest) {})
	for name, octets := range map[string]string{
		"any order":          mobile + noDigits + circuit,
		"unknown parameters": "9FFF01 01 00  BF8301 80 8801FF 0000  08 01 FF" + flash,
		"long lengths":       "84 81 04 01002100  86 82 0002 0107" + mobile,
		"end of pulsing":     "84 05 01002101 0F" + circuit + mobile,
	} {
		got := flashWith(func(m *ansi41.FlashRequest) { m.ESN = ansi41.Some(sampleESN) }) // left from an earlier message
		assert.NoError(t, codec.Decode(got, wiretest.Hex(octets)), name)
		assert.Equal(t, want, got, name)
	}

	var forward ansi41.InformationForward
	require.NoError(t, codec.Decode(&forward, wiretest.Hex("BF8102 80 9F4C 03 070000 0000"+circuit+mobile)))
	assert.Equal(t, ansi41.Some(ansi41.PlayTone(ansi41.ToneCallWaiting)), forward.AnnouncementList)

	var transfer ansi41.TransferToNumberRequestResult
	require.NoError(t, codec.Decode(&transfer, wiretest.Hex("84 05 08002102 99  84 06 06002103 21F3")))
	assert.Equal(t, "123", transfer.Destination.String(), "Digits (Carrier) and the filler are passed over")
}

func TestCallingFeaturesIndicatorLength(t *testing.T) {
	for octets, want := range map[string]ansi41.FeatureActivity{
		"02 FFFF": ansi41.NotUsed, "03 FFFFFF": ansi41.NotUsed, "04 00000030": ansi41.Activated, "07 00000020FFFFFF": ansi41.Deactivated,
	} {
		var m ansi41.RegistrationNotificationResult
		require.NoError(t, codec.Decode(&m, wiretest.Hex("96 01 00 99"+octets)))
		assert.Equal(t, want, m.Profile.CallingFeaturesIndicator.Value.Activity(ansi41.FeatureAH), octets)
	}
}

func TestFeatureIndicatorTagIsASetting(t *testing.T) {
	other := ansi41.Codec{FeatureIndicatorTag: 370}
	sent := flashWith(func(m *ansi41.FlashRequest) { m.FeatureIndicator = ansi41.Some(ansi41.DefaultAHRetrieve) })
	content := other.Append(nil, sent)
	assert.Equal(t, wiretest.Hex(flash+"9F8272 01 04"), content)

	var got ansi41.FlashRequest
	require.NoError(t, other.Decode(&got, content))
	assert.Equal(t, *sent, got)
	require.NoError(t, codec.Decode(&got, content))
	assert.False(t, got.FeatureIndicator.Present)
	assert.EqualValues(t, dict.FeatureIndicator.Tag, ansi41.DefaultFeatureIndicatorTag)
}

func TestErrors(t *testing.T) {
	const reject = 0
	for _, c := range []struct {
		message        ansi41.Message
		octets         string
		code           ansi41.ErrorCode
		faulty, report string
	}{
		{nil, noDigits + circuit, ansi41.MissingParameter, "9A0188", "MobileIdentificationNumber at offset 10: is mandatory, but missing"},
		{nil, noDigits + "86 01 01" + mobile, ansi41.ParameterError, "9A0186", "InterMSCCircuitID at offset 8: has length 1, want 2"},
		{nil, noDigits + circuit + "88 05 12525510A0", ansi41.ParameterError, "9A0188", "octet 5, A0, is not two decimal digits"},
		{nil, flash + mobile, ansi41.ParameterError, "9A0188", "offset 19: appears twice"},
		{nil, noDigits + "A6 02 0107" + mobile, ansi41.ParameterError, "9A0186", "is constructed, want primitive"},
		{nil, flash + "9F8244 02 0303", ansi41.ParameterError, "9A039F8244", "CDMA_FeatureIndicator at offset 21: has length 2, want 1"},
		{nil, "84 05 01002103 21" + circuit + mobile, ansi41.ParameterError, "9A0184", "counts 3 digits in 1 octets"},
		{nil, "84 05 01002701 01" + circuit + mobile, ansi41.UnrecognizedParameterValue, "9A0184", "has encoding 7"},
		{nil, "84 05 01002102 A1" + circuit + mobile, ansi41.UnrecognizedParameterValue, "9A0184", "digit 2 has the code 10"},
		{nil, "84 15 01002121" + strings.Repeat("11", 17) + circuit + mobile, ansi41.UnrecognizedParameterValue, "9A0184", "the limit is 32"},
		{nil, flash + "89 04 82", reject, "", "parameter set at offset 18: tag 89 has length 4, but only 1 octets remain"},
		{nil, flash + strings.Repeat("9B00", 62), reject, "", "has more than 64 parameters"},
		{nil, strings.Repeat("00", 1<<16), reject, "", "the limit is 65535"},
		{&ansi41.QualificationRequestResult{}, "96 01 00 99 01 FF", ansi41.ParameterError, "9A0199", "has length 1, want at least 2"},
		{&ansi41.QualificationRequestResult{}, "96 01 00 9F7A 02 0300", ansi41.UnrecognizedParameterValue, "9A029F7A", "reserved value 3"},
		{&ansi41.FacilitiesRelease{}, circuit + "8A 02 0101", ansi41.UnrecognizedParameterValue, "9A018A", "is above 255"},
		{&ansi41.InformationForward{}, circuit + mobile + "BF8102 00", ansi41.ParameterError, "9A03BF8102", "holds no AnnouncementCode"},
	} {
		if c.message == nil {
			c.message = &ansi41.FlashRequest{}
		}
		var e *ansi41.DecodeError
		require.ErrorAs(t, codec.Decode(c.message, wiretest.Hex(c.octets)), &e, c.report)
		assert.ErrorContains(t, e, c.report)
		assert.Equal(t, c.code, e.Code, c.report)
		assert.Equal(t, c.code == reject, e.Reject(), c.report)
		assert.Equal(t, c.faulty, fmt.Sprintf("%X", e.AppendFaultyParameter(nil)), c.report)
	}
}

func TestRelayChangesOnlyTheCircuit(t *testing.T) {
	const before, after = "BF8301 80 86020909 0000  9FFF01 81 01 86", "9F8244 01 03"
	content := wiretest.Hex(before + "86 81 02 0107" + after)
	id, err := ansi41.CircuitOf(content)
	require.NoError(t, err)
	assert.Equal(t, "1/7", id.String())

	relayed, err := ansi41.AppendRelayed([]byte{0xEE}, content, ansi41.InterMSCCircuitID{Group: 2, Member: 9})
	require.NoError(t, err)
	assert.Equal(t, wiretest.Hex("EE"+before+"86 81 02 0209"+after), relayed)

	relayed, err = ansi41.AppendRelayed([]byte{0xEE}, wiretest.Hex(mobile), id)
	assert.ErrorContains(t, err, "InterMSCCircuitID at offset 7: is mandatory")
	assert.Equal(t, []byte{0xEE}, relayed)
}

// element is one parameter of a set, whole.
type element struct {
	tag    uint32
	octets []byte
}

func elements(t testing.TB, content []byte) (all []element) {
	for r := ber.NewReader(content); !r.Empty(); {
		start := r.Offset()
		tag, _, err := r.Next()
		require.NoError(t, err)
		all = append(all, element{tag.Number(), content[start:r.Offset()]})
	}
	return all
}

// needed returns the tags without which a full message is refused.
func (k kind) needed(t testing.TB) (tags []uint32) {
	content := codec.Append(nil, k.sample(true))
	at := 0
	for _, e := range elements(t, content) {
		if err := codec.Decode(k.empty(), slices.Delete(bytes.Clone(content), at, at+len(e.octets))); err != nil {
			require.Equal(t, ansi41.MissingParameter, err.(*ansi41.DecodeError).Code) //nolint:errorlint // never wrapped
			tags = append(tags, e.tag)
		}
		at += len(e.octets)
	}
	return tags
}

func TestMandatoryParametersAreTheDictionarys(t *testing.T) {
	for _, k := range kinds() {
		want := dict.LookupOperation(uint8(k.op)).Invoke
		if k.result {
			want = dict.LookupOperation(uint8(k.op)).Result
		}
		if k == (kind{op: ansi41.OpInformationBackward}) {
			want = []uint32{6, 21} // ours, so other systems are not held to them
		}
		assert.ElementsMatch(t, want, k.needed(t), k)
	}
}

func TestEveryMessageSurvivesTheWire(t *testing.T) {
	buf := make([]byte, 0, 512)
	for _, k := range kinds() {
		sent, got := k.sample(true), k.empty()
		content := codec.Append(nil, sent)
		require.NoError(t, codec.Decode(got, content), k)
		assert.Equal(t, k.op, got.Operation())
		assert.Equal(t, content, codec.Append(nil, got), k)
		if !strings.Contains(k.String(), "Handoff") && !strings.HasPrefix(k.String(), "FacilitiesDirective") {
			assert.Equal(t, sent, got, k) // each revision of a handoff carries only some of the fields
		}
		assert.Zero(t, testing.AllocsPerRun(5, func() { _ = codec.Decode(got, codec.Append(buf, sent)) }), k)

		for _, e := range elements(t, content) {
			p := dict.Lookup(e.tag, 0)
			assert.True(t, p.Decoded() || p.Constructed, "the trace decoder cannot show %s", p.Name)
		}
	}
}

func TestTruncatedSets(t *testing.T) {
	for _, k := range kinds() {
		content, boundaries := codec.Append(nil, k.sample(true)), []int{0}
		for _, e := range elements(t, content) {
			boundaries = append(boundaries, boundaries[len(boundaries)-1]+len(e.octets))
		}
		for n := range len(content) {
			err := codec.Decode(k.empty(), content[:n:n])
			if err == nil && slices.Contains(boundaries, n) {
				continue
			}
			var e *ansi41.DecodeError
			require.ErrorAs(t, err, &e, "%v cut to %d", k, n)
			require.Equal(t, !slices.Contains(boundaries, n), e.Reject(), "%v cut to %d", k, n)
		}
	}
}

// Whatever decodes is sent again as a set that decodes to the same octets.
func FuzzDecode(f *testing.F) {
	all := kinds()
	for i, k := range all {
		f.Add(uint8(i), codec.Append(nil, k.sample(true)))
	}
	f.Fuzz(func(t *testing.T, which uint8, content []byte) {
		if relayed, err := ansi41.AppendRelayed(nil, content, ansi41.InterMSCCircuitID{Group: 9, Member: 8}); err == nil {
			id, err := ansi41.CircuitOf(relayed)
			require.NoError(t, err)
			require.Equal(t, "9/8", id.String())
		}
		m := all[int(which)%len(all)].empty()
		if err := codec.Decode(m, content); err != nil {
			var e *ansi41.DecodeError
			require.ErrorAs(t, err, &e)
			require.LessOrEqual(t, e.Offset, len(content))
			return
		}
		again := codec.Append(nil, m)
		require.NoError(t, codec.Decode(m, again))
		require.Equal(t, again, codec.Append(nil, m))
	})
}
