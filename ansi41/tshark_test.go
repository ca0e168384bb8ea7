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
