package decode

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/internal/report"
	tt "example.com/msc-ah/internal/trace/internal/tracetest"
	"example.com/msc-ah/internal/trace/view"
)

// repeated returns a capture of the same FlashRequest and result, over and over.
func repeated(pairs int) []byte {
	var frames [][]byte
	for range pairs {
		frames = append(frames, tt.Flash, tt.Result)
	}
	return tt.Pcap(142, frames...)
}

func TestATruncatedFileGivesAllThatItHoldsAndThenSaysSo(t *testing.T) {
	var out strings.Builder
	file, page := repeated(1), &report.Page{}
	clean, err := Run(Job{Paths: []string{"-"}, Page: page, Stdin: bytes.NewReader(file[:len(file)-1]), Stdout: &out, Stderr: &out})
	require.NoError(t, err)
	assert.False(t, clean)
	assert.Regexp(t, `^ +1 .* FlashRequest .*\nstandard input: after frame 1, at offset 102: the file is truncated\n$`, out.String())
	assert.Contains(t, page.Cases[0].Problems[0].Text, "truncated")
}

func TestLongOutputIsWholeAndInOrder(t *testing.T) {
	var out strings.Builder
	clean, err := Run(Job{Paths: []string{"-"}, Format: view.JSON, Stdin: bytes.NewReader(repeated(2000)), Stdout: &out})
	require.NoError(t, err)
	assert.True(t, clean)
	lines := strings.Split(strings.TrimSpace(out.String()), "\n")
	require.Len(t, lines, 4000)
	for i, line := range lines {
		require.True(t, strings.HasPrefix(line, fmt.Sprintf(`{"frame":%d,`, i+1)) && strings.HasSuffix(line, "]}"), line)
	}
}

func TestALivePipeIsPrintedAsItComes(t *testing.T) {
	stdin, feed := io.Pipe()
	printed, stdout := io.Pipe()
	done := make(chan error)
	go func() {
		_, err := Run(Job{Paths: []string{"-"}, Stdin: stdin, Stdout: stdout})
		done <- err
	}()
	_, err := feed.Write(tt.Pcap(142, tt.Flash))
	require.NoError(t, err)
	line, err := bufio.NewReader(printed).ReadString('\n')
	require.NoError(t, err)
	assert.Contains(t, line, "FlashRequest")
	require.NoError(t, feed.Close())
	require.NoError(t, <-done)
}

func TestAFailedWriteEndsTheRun(t *testing.T) {
	full := errors.New("the disk is full")
	reader, stdout := io.Pipe()
	reader.CloseWithError(full)
	stdin := bytes.NewReader(repeated(20_000))
	_, err := Run(Job{Paths: []string{"-"}, Format: view.JSON, Stdin: stdin, Stdout: stdout, Stderr: io.Discard})
	assert.ErrorIs(t, err, full)
	assert.Positive(t, stdin.Len())
}

func TestALargeFileShowsProgressOnlyOnATerminal(t *testing.T) {
	// Frames of a protocol that is only counted keep the test quick.
	frames := slices.Repeat([][]byte{tt.IPv4(1, 0, make([]byte, 1<<15))}, largeFile>>15)
	path := filepath.Join(t.TempDir(), "large.pcap")
	require.NoError(t, os.WriteFile(path, tt.Pcap(101, frames...), 0o600))
	for _, terminal := range []bool{false, true} {
		var diagnostics strings.Builder
		_, err := Run(Job{Paths: []string{path}, Stdout: io.Discard, Stderr: &diagnostics, StderrIsTerminal: terminal})
		require.NoError(t, err)
		assert.Equal(t, terminal, strings.Contains(diagnostics.String(), "% |"))
		assert.True(t, strings.HasSuffix(diagnostics.String(), "large.pcap: 512 icmp\n"))
	}
}

func TestALongLadderSaysWhatItLeavesOut(t *testing.T) {
	var out strings.Builder
	_, err := Run(Job{Paths: []string{"-"}, Ladder: MermaidLadder, Stdin: bytes.NewReader(repeated(maxRows/2 + 2)), Stdout: &out})
	require.NoError(t, err)
	assert.Contains(t, out.String(), "4 more messages are left out")
}
