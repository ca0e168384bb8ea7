package main

import (
	"bytes"
	"flag"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

var update = flag.Bool("update", false, "rewrite the demo's transcripts and the README's ladder")

// The transcripts show any change in what the demo sends or prints. They do not
// prove it right: the scenario's own expectations and tshark do that.
func TestDemoMatchesItsTranscripts(t *testing.T) {
	dir := t.TempDir()
	pcap, records, svg := filepath.Join(dir, "demo.pcap"), filepath.Join(dir, "demo.jsonl"), filepath.Join(dir, "demo.svg")
	printed := func(args ...string) []byte {
		var out bytes.Buffer
		root := newRoot()
		root.SetArgs(args)
		root.SetOut(&out)
		require.Zero(t, execute(root), args)
		return out.Bytes()
	}
	written := func(path string) []byte {
		content, err := os.ReadFile(path)
		require.NoError(t, err)
		return content
	}
	ladder := printed("demo", "--pcap", pcap, "--cdr", records, "--svg", svg)
	for path, got := range map[string][]byte{
		"../../testdata/demo/ladder.txt":    ladder,
		"../../testdata/demo/messages.txt":  printed("decode", "-V", pcap),
		"../../testdata/demo/records.jsonl": written(records),
		"../../docs/demo.svg":               written(svg),
	} {
		if *update {
			require.NoError(t, os.WriteFile(path, got, 0o600))
		}
		require.Equal(t, string(written(path)), string(got), "%s: if the change is meant, rerun with -update", path)
	}
}
