package ansi41_test

import (
	"cmp"
	"encoding/binary"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/internal/ber"
	"example.com/msc-ah/internal/peertest"
)

// capture is a pcap file of ANSI MTP3 frames between point codes 1-1-2 and 1-1-1.
type capture struct {
	file        []byte
	labels      []string
	transaction uint32
}

// add appends an invoke in a new transaction, or the result of the last invoke.
func (c *capture) add(k kind, label string, content []byte) {
	const private = ber.Private | ber.Constructed
	packageTag, componentTag, to, from := private|4, private|10, byte(2), byte(1)
	component := []byte{0xCF, 1, 1}
	if !k.result {
		c.transaction++
		packageTag, componentTag, to, from = private|2, private|9, 1, 2
		component = append(component, 0xD1, 2, ansi41.Family, byte(k.op))
	}
	component = ber.Append(nil, componentTag, ber.Append(component, private|18, content))
	pkg := ber.Append(nil, packageTag, ber.Append(binary.BigEndian.AppendUint32([]byte{0xC7, 4}, c.transaction), private|8, component))
	frame := append([]byte{0x83, to, 1, 1, from, 1, 1, 0,
		0x09, 0x80, 3, 8, 13, 5, 0xC3, 8, to, 1, 1, 5, 0xC3, 8, from, 1, 1, byte(len(pkg))}, pkg...)

	words := []uint32{uint32(len(c.labels)), 0, uint32(len(frame)), uint32(len(frame))}
	if c.file == nil {
		const linkTypeMTP3 = 141
		words = append([]uint32{0xA1B2C3D4, 4<<16 | 2, 0, 0, 65535, linkTypeMTP3}, words...)
	}
	for _, word := range words {
		c.file = binary.LittleEndian.AppendUint32(c.file, word)
	}
	c.file = append(c.file, frame...)
	c.labels = append(c.labels, label)
}

// read returns, for each frame, what tshark gives for each field.
func (c *capture) read(t *testing.T, fields ...string) (frames [][]string) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "messages.pcap")
	require.NoError(t, os.WriteFile(path, c.file, 0o600))
	args := []string{"-n", "-o", "mtp3.standard:ANSI", "-r", path, "-T", "fields", "-E", "aggregator=|"}
	for _, field := range fields {
		args = append(args, "-e", field)
	}
	out, err := exec.CommandContext(t.Context(), peertest.Program(t, "tshark"), args...).Output()
	require.NoError(t, err)
	for line := range strings.Lines(string(out)) {
		frames = append(frames, strings.Split(strings.TrimSuffix(line, "\n"), "\t"))
	}
	require.Len(t, frames, len(c.labels))
	return frames
}

// tsharkGaps gives the only warnings that tshark 4.0 may raise. It knows no
// CDMA_FeatureIndicator, takes tag 18 (FeatureResult) for StationClassMark, and
// has no entry for three empty results.
var tsharkGaps = map[string]string{
	"FlashRequest":               `tag:324`,
	"FacilitiesDirective":        `tag:1[28]\b`,
	"HandoffToThird":             `tag:1[28]\b`,
	"full FacilitiesDirective2":  `tag:12\b`,
	"full HandoffBack2":          `tag:12\b`,
	"full HandoffToThird2":       `tag:12\b`,
	"InterSystemAnswer result":   `^Unknown invokeData blob$`,
	"RedirectionRequest result":  `^Unknown invokeData blob$`,
	"InformationBackward result": `^Unknown invokeData blob$`,
}

func TestTsharkReadsEveryMessage(t *testing.T) {
	var c capture
	for size, full := range map[string]bool{"minimal": false, "full": true} {
		for _, k := range kinds() {
			c.add(k, size+" "+k.String(), codec.Append(nil, k.sample(full)))
		}
	}
	for i, frame := range c.read(t, "frame.protocols", "_ws.expert.message") {
		label := c.labels[i]
		assert.Contains(t, frame[0], "ansi_map", label)
		_, name, _ := strings.Cut(label, " ")
		allowed := cmp.Or(tsharkGaps[label], tsharkGaps[name], "arries no data")
		for note := range strings.SplitSeq(frame[1], "|") {
			if note != "" {
				assert.Regexp(t, allowed, note, label)
			}
		}
	}
}

func TestTsharkReadsTheSameValues(t *testing.T) {
	radio := ansi41.TypicalRadio(ansi41.Revision2, 1, 2)
	radio.CDMAChannelData.Value = ansi41.CDMAChannelData{FrameOffset: 9, BandClass: 1, Channel: 1175, LongCodeMask: 2<<40 | 7}
	radio.ChannelData = ansi41.Some(ansi41.ChannelData{SCC: 2, DTX: 3, VMAC: 5, Channel: 333})
	cases := []struct {
		message ansi41.Message
		want    string
	}{
		{flashWith(func(m *ansi41.FlashRequest) {
			m.Digits, m.ESN, m.ConfidentialityModes = dialed("*72#"), ansi41.Some(sampleESN), ansi41.Some(ansi41.SignalingEncryption)
		}), "bcd_digits=*72#|2125550101 tgn=1 tmn=7 electronicSerialNumber=82001234 confidentialitymodes.se=1 confidentialitymodes.vp=0"},
		{&ansi41.QualificationDirective{QualificationInformationCode: ansi41.QualifyProfileOnly, Profile: ansi41.Profile{
			CallingFeaturesIndicator: ansi41.Some(ansi41.CallingFeaturesIndicator(0).With(ansi41.FeatureAH, ansi41.Activated).
				With(ansi41.FeatureCW, ansi41.Deactivated).With(ansi41.FeatureCNIR, ansi41.NotAuthorized)),
			PACAIndicator:       ansi41.Some(ansi41.PACAIndicator{Level: 9}),
			TerminationTriggers: ansi41.Some(ansi41.TerminationTriggers{Busy: ansi41.TriggerLeg, NoAnswer: ansi41.TriggerLaunch}),
		}}, "qualificationInformationCode=4 callingfeaturesindicator.ahfa=3 callingfeaturesindicator.cwfa=2 callingfeaturesindicator.cnirfa=1 " +
			"PACA_Level=9 terminationtriggers.busy=2 terminationtriggers.na=1"},
		{&ansi41.InformationForward{
			AlertCode:           ansi41.Some(ansi41.AlertCode{Pitch: ansi41.PitchHigh, Cadence: ansi41.CadenceShortLongShort}),
			AnnouncementList:    ansi41.Some(ansi41.PlayAnnouncement(ansi41.AnnounceEnterPassword)),
			CallingNumberString: ansi41.Some(ansi41.Digits{Nature: ansi41.NatureRestricted, Number: ansi41.MustNumber("208")}),
		}, "alertcode.pitch=1 alertcode.cadence=5 announcementcode.tone=63 announcementcode.std_ann=138 ia5_digits=208 type_of_pi=1"},
		{&ansi41.FacilitiesDirective{
			Revision: ansi41.Revision2, Radio: radio, HandoffState: ansi41.Some(ansi41.TerminatorHandingOff),
			BillingID: ansi41.BillingID{MSCID: ansi41.MSCID{Market: 258, Switch: 3}, Number: 70000, Segment: 2},
		}, "marketid=258 swno=3 idno=70000 segcount=2 handoffstate.pi=1 cdmachanneldata.frameoffset=9 cdmachanneldata.cdma_ch_no=1175 " +
			"cdmachanneldata.band_cls=1 cdmachanneldata.lc_mask_b6=0x02 channeldata.scc=2 channeldata.dtx=3 channeldata.vmac=5 channeldata.chno=333"},
	}
	var c capture
	var fields []string
	for _, each := range cases {
		c.add(kind{op: each.message.Operation()}, each.want, codec.Append(nil, each.message))
		for pair := range strings.FieldsSeq(each.want) {
			name, _, _ := strings.Cut(pair, "=")
			fields = append(fields, "ansi_map."+name)
		}
	}
	column := 0
	for i, frame := range c.read(t, fields...) {
		for pair := range strings.FieldsSeq(cases[i].want) {
			assert.Equal(t, "ansi_map."+pair, fields[column]+"="+frame[column])
			column++
		}
	}
}
