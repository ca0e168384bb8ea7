package audit_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/internal/audit"
	"example.com/msc-ah/internal/peertest"
	"example.com/msc-ah/internal/trace"
)

// Real switches made these captures. The numbers and reasons are as tshark reads them.
func TestPublicCaptures(t *testing.T) {
	for name, want := range map[string][]string{
		"ansi_map_ota.pcap": {"to 634501, MIN 6191234501", "redirected (no page response) to 634502", "refused: termination denied"},
		"ansi_map_win.pcap": {"Call 1 from 208 to 4518\n  frames 1 to 4"},
		"isup.cap":          {"from 3933399708 to 4891\n", "+17.069s  released by the calling side"},
	} {
		file, err := os.Open(filepath.Join(peertest.Captures(t), name))
		require.NoError(t, err)
		var r report
		a := audit.New(audit.Options{}, func(c *audit.Call) { r.calls = append(r.calls, c) })
		require.NoError(t, trace.NewDecoder(trace.Options{}, a.Add).Read(file))
		require.NoError(t, file.Close())
		a.Finish()
		assert.Empty(t, r.findings(), r)
		for _, text := range want {
			assert.Contains(t, r.String(), text, name)
		}
	}
}
