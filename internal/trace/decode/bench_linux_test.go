package decode

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/msc-ah/internal/peertest"
	"example.com/msc-ah/internal/trace/capture"
	tt "example.com/msc-ah/internal/trace/internal/tracetest"
	"example.com/msc-ah/internal/trace/view"
	"example.com/msc-ah/ss7"
)

const goalMessages = 200_000

// flashes writes a capture of FlashRequests and their results, each pair with an ID and a MIN of its own.
func flashes(b *testing.B, messages int) string {
	path := filepath.Join(b.TempDir(), "flashes.pcap")
	file, err := os.Create(path)
	require.NoError(b, err)
	w := capture.NewWriter(file)
	pair := [...]ss7.Message{
		{OPC: 0x010102, DPC: 0x010101, Service: ss7.SCCP, Data: slices.Clone(tt.Flash)},
		{OPC: 0x010101, DPC: 0x010102, Service: ss7.SCCP, Data: slices.Clone(tt.Result)},
	}
	const idAt, minEnd = 22, 56
	for i := range messages {
		m := pair[i%2]
		binary.BigEndian.PutUint32(m.Data[idAt:], uint32(i/2))
		if i%2 == 0 {
			copy(m.Data[minEnd-3:], tt.Octets(fmt.Sprintf("%06d", i/2%1e6)))
		}
		w.SS7(tt.Start.Add(time.Duration(i)*time.Millisecond), m)
	}
	require.NoError(b, w.Flush())
	require.NoError(b, file.Close())
	return path
}

// BenchmarkDecode is the work of the command within one process, for profiling.
func BenchmarkDecode(b *testing.B) {
	path := flashes(b, goalMessages)
	for _, format := range []view.Format{view.JSON, view.Lines} {
		b.Run(map[view.Format]string{view.JSON: "json", view.Lines: "lines"}[format], func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				clean, err := Run(Job{Paths: []string{path}, Format: format, Stdout: io.Discard, Stderr: os.Stderr})
				require.NoError(b, err)
				require.True(b, clean)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*goalMessages), "ns/message")
		})
	}
}

// usage is what one run of a program took.
type usage struct {
	wall, cpu time.Duration
	mebibytes float64
}

// lineCounter stands for the next program in a pipeline.
type lineCounter int

func (c *lineCounter) Write(b []byte) (int, error) {
	*c += lineCounter(bytes.Count(b, []byte{'\n'}))
	return len(b), nil
}

// measure runs a program that must print a line for each message.
func measure(b *testing.B, messages int, program string, args ...string) usage {
	var lines lineCounter
	cmd := exec.Command(program, args...)
	cmd.Stdout = &lines
	start := time.Now()
	require.NoError(b, cmd.Run())
	wall := time.Since(start)
	require.EqualValues(b, messages, lines)
	return usage{wall, cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime(), float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) / 1024}
}

// BenchmarkGoalDecodeAgainstTshark runs both programs on one capture, each writing to a pipe.
// The goals are 20 times tshark's speed, and under 64 MiB even at ten times the size.
func BenchmarkGoalDecodeAgainstTshark(b *testing.B) {
	tshark, program, path := peertest.Program(b, "tshark"), filepath.Join(b.TempDir(), "msc-ah"), flashes(b, goalMessages)
	out, err := exec.Command("go", "build", "-o", program, "example.com/msc-ah/cmd/msc-ah").CombinedOutput()
	require.NoError(b, err, "%s", out)
	var ours []usage
	var theirs usage
	for b.Loop() {
		theirs = measure(b, goalMessages, tshark, "-n", "-r", path, "-o", "mtp3.standard:ANSI",
			"-T", "fields", "-e", "ansi_tcap.private", "-e", "ansi_map.bcd_digits")
		for range 5 {
			ours = append(ours, measure(b, goalMessages, program, "decode", "--json", path))
		}
	}
	slices.SortFunc(ours, func(x, y usage) int { return int(x.wall - y.wall) })
	median := ours[len(ours)/2]
	tenfold := measure(b, 10*goalMessages, program, "decode", "--json", flashes(b, 10*goalMessages))
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(median.wall.Seconds(), "s")
	b.ReportMetric(theirs.wall.Seconds(), "tshark-s")
	b.ReportMetric(theirs.wall.Seconds()/median.wall.Seconds(), "x-wall")
	b.ReportMetric(theirs.cpu.Seconds()/median.cpu.Seconds(), "x-cpu")
	b.ReportMetric(median.mebibytes, "MiB")
	b.ReportMetric(tenfold.mebibytes, "tenfold-MiB")
	b.ReportMetric(theirs.mebibytes, "tshark-MiB")
}
