package scenario

import (
	"bytes"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/internal/peertest"
	"example.com/msc-ah/internal/sim"
)

// The result of a RemoteUserInteractionDirective travels in a Conversation. tshark 4.0 files
// a Conversation under its sender's transaction ID alone, so it cannot find the invoke.
const unpairedByTshark = "RemoteUserInteractionDirective result"

// tsharkGaps gives the only warnings that tshark 4.0 may raise, and on which messages. It
// knows no CDMA_FeatureIndicator, and has no entry for two empty results.
var tsharkGaps = map[string]*regexp.Regexp{
	"FlashRequest":              regexp.MustCompile(`^BER Error: Unknown field in SET class:CONTEXT\(2\) tag:(324|380)$`),
	"InterSystemAnswer result":  regexp.MustCompile(`^Unknown invokeData blob$`),
	"RedirectionRequest result": regexp.MustCompile(`^Unknown invokeData blob$`),
	unpairedByTshark:            regexp.MustCompile(`^Dissector for ANSI TCAP NATIONAL code:0x0|beyond the end of the known sequence`),
}

// frame holds the values that tshark gives for each field.
type frame map[string][]string

func readWithTshark(t *testing.T, results Results, fields ...string) (frames []frame) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), peertest.Program(t, "tshark"), "-n", "-r", "-", "-T", "fields", "-E", "aggregator=|",
		"-o", "mtp3.standard:ANSI", "-o", "ip.check_checksum:TRUE", "-o", "udp.check_checksum:TRUE", "-o", "sctp.checksum:CRC-32C")
	for _, field := range fields {
		cmd.Args = append(cmd.Args, "-e", field)
	}
	var capture, stderr bytes.Buffer
	require.NoError(t, results.WriteCapture(&capture))
	cmd.Stdin, cmd.Stderr = &capture, &stderr
	out, err := cmd.Output()
	require.NoError(t, err, stderr.String())
	for line := range strings.Lines(string(out)) {
		f := frame{}
		for i, values := range strings.Split(strings.TrimRight(line, "\r\n"), "\t") {
			f[fields[i]] = strings.FieldsFunc(values, func(r rune) bool { return r == '|' })
		}
		frames = append(frames, f)
	}
	return frames
}

func TestTsharkAgreesOnEveryBuiltinScenario(t *testing.T) {
	results := builtin(t)
	frames := readWithTshark(t, results, "_ws.expert.message", "_ws.expert.severity", "_ws.col.Info", "ansi_map.bcd_digits", "ansi_map.ia5_digits",
		"ansi_map.callingfeaturesindicator.ahfa", "isup.called", "isup.calling")
	compared := map[string]int{}
	for _, r := range results {
		for _, e := range r.Events {
			if !e.Captured {
				continue
			}
			require.NotEmpty(t, frames)
			f, where := frames[0], r.Scenario.Name+": "+e.Name
			frames = frames[1:]
			checkWarnings(t, f, e.Name, where)
			if e.Protocol == sim.SS7 && e.Name != unpairedByTshark {
				checkName(t, f, e.Name, where)
				checkValues(t, f, r.parameters(&e), where, compared)
			}
		}
	}
	assert.Empty(t, frames)
	for _, name := range []string{"MobileIdentificationNumber", "Digits", "CallingFeaturesIndicator.AH-FA", "Called"} {
		assert.Greater(t, compared[name], 100, name)
	}
}

func checkWarnings(t *testing.T, f frame, message, where string) {
	t.Helper()
	const warning = 0x600000
	for i, severity := range f["_ws.expert.severity"] {
		if level, _ := strconv.Atoi(severity); level >= warning {
			note := f["_ws.expert.message"][i]
			assert.True(t, tsharkGaps[message] != nil && tsharkGaps[message].MatchString(note), "%s: %s", where, note)
		}
	}
}

// checkName compares our name for a message with tshark's summary, such as "Flash Request Invoke".
func checkName(t *testing.T, f frame, message, where string) {
	t.Helper()
	summary := strings.ToLower(strings.ReplaceAll(strings.Join(f["_ws.col.Info"], ""), " ", ""))
	name, reply, _ := strings.Cut(strings.ToLower(message), " ")
	switch _, err := ansi41.ParseOperation(name); {
	case reply == "error" || reply == "abort" || reply == "reject": // tshark names an error after whichever operation it saw last
		assert.Contains(t, summary, reply, where)
	case err != nil:
		assert.Contains(t, summary, name+"(cic", where)
	default:
		assert.Equal(t, name+map[string]string{"": "invoke", "result": "returnresult"}[reply], summary, where)
	}
}

func checkValues(t *testing.T, f frame, ours []parameter, where string, compared map[string]int) {
	t.Helper()
	// tshark 4.0 prints the filler of an odd number of digits.
	theirs := slices.Concat(f["ansi_map.bcd_digits"], f["ansi_map.ia5_digits"], f["isup.called"], f["isup.calling"])
	var numbers, activity []string
	for _, p := range ours {
		switch compared[p.name]++; {
		case p.name == "CallingFeaturesIndicator.AH-FA":
			activity = append(activity, strings.Trim(strings.TrimPrefix(p.value, p.words()), " ()"))
		case p.value == "":
		case p.name == "Called" || p.name == "Calling" || p.name == "MobileIdentificationNumber":
			numbers = append(numbers, p.value)
		case strings.HasSuffix(p.name, ".digits"):
			numbers = append(numbers, p.value+strings.Repeat("0", len(p.value)%2))
		}
	}
	assert.ElementsMatch(t, numbers, theirs, where)
	assert.ElementsMatch(t, activity, f["ansi_map.callingfeaturesindicator.ahfa"], where)
}
