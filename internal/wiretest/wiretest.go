// Package wiretest helps tests to write octets and to have tshark read them.
package wiretest

import (
	"bytes"
	"encoding/hex"
	"os/exec"
	"strings"
	"testing"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/pcapgo"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/internal/peertest"
)

// Hex returns the octets that s spells, with spaces anywhere.
func Hex(s string) []byte {
	b, err := hex.DecodeString(strings.Join(strings.Fields(s), ""))
	if err != nil {
		panic(err)
	}
	return b
}

// The two highest severities of an expert message, as tshark prints them.
const warning, failure = "6291456", "8388608"

// Tshark has tshark read M3UA messages of an ANSI network. For each it returns
// the fields that are present, as "name=value" with spaces between. A warning
// or an error comes last. SCCP user data is left undissected.
func Tshark(t testing.TB, messages [][]byte, fields ...string) []string {
	t.Helper()
	const userLinkType = 147
	var capture, stderr bytes.Buffer
	w := pcapgo.NewWriter(&capture)
	require.NoError(t, w.WriteFileHeader(1<<16, userLinkType))
	for _, m := range messages {
		require.NoError(t, w.WritePacket(gopacket.CaptureInfo{CaptureLength: len(m), Length: len(m)}, m))
	}
	fields = append(fields[:len(fields):len(fields)], "_ws.expert.message", "_ws.expert.severity")
	cmd := exec.Command(peertest.Program(t, "tshark"), "-n", "-r", "-", "-T", "fields",
		"--disable-protocol", "tcap", "-o", "mtp3.standard:ANSI", "-o", `uat:user_dlts:"User 0 (DLT=147)","m3ua","0","","0",""`)
	for _, field := range fields {
		cmd.Args = append(cmd.Args, "-e", field)
	}
	cmd.Stdin, cmd.Stderr = &capture, &stderr
	out, err := cmd.Output()
	require.NoError(t, err, stderr.String())
	var rows []string
	for line := range strings.Lines(string(out)) {
		var row []string
		values := strings.Split(strings.TrimRight(line, "\r\n"), "\t")
		keep := len(fields) - 1
		if severities := values[keep]; !strings.Contains(severities, warning) && !strings.Contains(severities, failure) {
			keep--
		}
		for i, value := range values[:keep] {
			if _, name, _ := strings.Cut(fields[i], "."); value != "" {
				row = append(row, name+"="+value)
			}
		}
		rows = append(rows, strings.Join(row, " "))
	}
	require.Len(t, rows, len(messages))
	return rows
}
