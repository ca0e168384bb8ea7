package scenario

import (
	"bytes"
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/internal/isdn/q931"
	"example.com/msc-ah/internal/peertest"
	"example.com/msc-ah/internal/sim"
	"example.com/msc-ah/ss7/isup"
)

func runISDNScenarios(t *testing.T) Results {
	t.Helper()
	files, _ := filepath.Glob("../../scenarios/isdn-*.yaml")
	all, err := Load(files...)
	require.NoError(t, err)
	results, err := RunAll(all)
	require.NoError(t, err)
	for _, r := range results {
		assert.Empty(t, r.Problems, r.Scenario.Name)
	}
	return results
}

// isdnFields are the fields of tshark that isdnRow gives, in its order.
var isdnFields = []string{
	"q931.message_type", "q931.cause_value", "q931.cause.data", "q932.nd",
	"isup.message_type", "isup.event_ind", "isup.parameter_value",
}

// isdnRow returns what tshark must find in a Q.931 message or a CPG, or "" for any other message.
func isdnRow(t *testing.T, e *sim.Event) string {
	row := make([]string, len(isdnFields))
	switch {
	case e.Protocol == sim.Q931:
		m, _ := q931.Parse(e.Payload)
		row[0] = fmt.Sprintf("%#02x", uint8(m.Type))
		// tshark shows a cause of a national standard as its octets.
		if cause, ok := m.Cause(); ok && cause.National {
			row[2] = fmt.Sprintf("c2%x", 0x80|uint8(cause.Value))
		} else if ok {
			row[1] = fmt.Sprint(uint8(cause.Value))
		}
		if n, ok := m.Notification(); ok {
			row[3] = fmt.Sprintf("%#02x", uint8(n))
		}
	case e.Name == isup.CPG.String():
		var m isup.Message
		require.NoError(t, m.Decode(e.Message.Data))
		row[4], row[5] = "44", fmt.Sprint(uint8(m.Event))
		for n := range m.Notifications() {
			row[6] = fmt.Sprintf("%x", 0x80|uint8(n)) // tshark names the parameter, and shows its octet
		}
	default:
		return ""
	}
	return strings.Join(row, "\t")
}

func TestTsharkReadsISDN(t *testing.T) {
	results := runISDNScenarios(t)
	var want []string
	for _, r := range results {
		for i := range r.Events {
			if row := isdnRow(t, &r.Events[i]); r.Events[i].Captured && row != "" {
				want = append(want, row+"\t") // and no expert message
			}
		}
	}
	var capture bytes.Buffer
	require.NoError(t, results.WriteCapture(&capture))
	cmd := exec.Command(peertest.Program(t, "tshark"), "-n", "-r", "-", "-o", "mtp3.standard:ANSI",
		"-Y", "gsmtap || isup.message_type == 44", "-T", "fields")
	for _, field := range append(isdnFields, "_ws.expert.message") {
		cmd.Args = append(cmd.Args, "-e", field)
	}
	cmd.Stdin = &capture
	out, err := cmd.Output()
	require.NoError(t, err)
	got := strings.Split(strings.TrimSuffix(string(out), "\n"), "\n")
	require.Len(t, got, len(want))
	for i := range want {
		require.Equal(t, want[i], got[i], "message %d", i+1)
	}

	// The values that the standards give, so that the two readers cannot agree on a wrong one.
	for _, cause := range []int{34, 44, 47, 50, 57, 69, 101} {
		assert.Regexp(t, fmt.Sprintf(`(?m)^0x3[07]\t%d\t`, cause), string(out))
	}
	for _, row := range []string{"0x30\t\tc2b3\t", "0x4d\t102\t", "0x45\t41\t", "0x6e\t\t\t0x79", "0x6e\t\t\t0x7a", "44\t8\tf9", "44\t8\tfa"} {
		assert.Contains(t, string(out), row)
	}
}

func TestISDNExpectationsCanFail(t *testing.T) {
	r := play(t, `isdn: {parties: {ann: {reserve: 1}}}
steps:
  - ann calls 5550100
  - ann holds
  - expect-isdn:
      ann: {cause: 50, aux: idle, channel: 1, calls: 2, held: 0, ringing: 1, remote-hold: yes, reserved: 0, free: 2, released: yes}
`)
	require.Len(t, r.Problems, 1)
	assert.Equal(t, "ann: wanted cause 50, found none; wanted aux idle, found call-held; wanted channel 1, found none; "+
		"wanted calls 2, found 1; wanted held 0, found 1; wanted ringing 1, found 0; wanted remote-hold true, found false; "+
		"wanted reserved 0, found 1; wanted free 2, found 1; wanted released true, found false", r.Problems[0].Text)
}

func TestISDNStepsThatCannotBeDone(t *testing.T) {
	for step, want := range map[string]string{
		"ann sends 080":              `"080" is not HOLD, RETRIEVE, or whole octets`,
		"ann retrieves":              "a call in state (active, idle) cannot be retrieved",
		"ann holds ben":              "there is no call with 5550102",
		"ann retrieves on channel 0": "B-channels count from 1",
		"ann retrieves on channel 3": "the interface cannot name channel 3",
	} {
		r := play(t, "isdn: {parties: {ann: {}, ben: {}}}\nsteps:\n  - ann calls 5550100\n  - "+step)
		require.Len(t, r.Problems, 1, step)
		assert.Equal(t, "f.yaml:4", r.Problems[0].Where)
		assert.Contains(t, r.Problems[0].Text, want)
	}
}

func TestISDNMistakesNameTheirLine(t *testing.T) {
	const ann = "isdn: {parties: {ann: {}}}\nsteps:\n  - "
	for content, want := range map[string]string{
		"isdn:\n  T-hld: 11s":                                        "x.yaml:2: T-hld is 11s; its range is 1s to 10s",
		"isdn:\n  CH-T1: 1h\n  profile: itu":                         "x.yaml:2: the ITU profile has neither CH-T1",
		"isdn:\n  profile: itu\n  capacity-cause: 40":                "x.yaml:3: want cause 47 or 34",
		"isdn:\n  parties:\n    ann: {reserve: 3}":                   `x.yaml:3: "ann": it reserves 3 channels`,
		"isdn:\n  parties:\n    ann: {number: 5550100}":              "x.yaml:3: \"ann\": 5550100 is the number of the test line",
		"isdn:\n  parties:\n    ann: {at: home}":                     "x.yaml:3:",
		ann + "ann calls ann with bearer pakcet":                     `did you mean "ann calls ann with bearer packet"`,
		ann + "expect-isdn: {ann: {cause: 200}}":                     "x.yaml:3: want a number from 1 to 127",
		ann + "expect-isdn: {ann: {}}":                               "cannot fail",
		ann + "alice calls ann\n  - expect-isdn: {alice: {held: 0}}": "x.yaml:4: \"alice\" is an outside party",
	} {
		if !strings.Contains(content, "steps") {
			content += "\nsteps: [wait 1s]"
		}
		_, err := Parse("x.yaml", content)
		assert.ErrorContains(t, err, want)
	}
}
