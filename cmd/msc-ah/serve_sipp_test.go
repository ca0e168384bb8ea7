package main

import (
	"bytes"
	"context"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"text/template"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/zaf/g711"

	"example.com/msc-ah/cdr"
	"example.com/msc-ah/internal/peertest"
)

// sippFlow is the data of the scenarios in testdata/sip.
type sippFlow struct {
	Method       string
	Changes      []sippChange
	RTP, PeerRTP int
}

type sippChange struct {
	Offer, Answer string
	// Version is that of the o= line, and the CSeq.
	Version   int
	Announced bool
	// Pause follows the change, in milliseconds.
	Pause int
}

func holdAndResume(announced bool, pause int) []sippChange {
	return []sippChange{{"sendonly", "recvonly", 2, announced, pause}, {"sendrecv", "sendrecv", 3, false, 0}}
}

// sippPair is a SIPp callee that listens, and the caller to run against it.
type sippPair struct {
	testing.TB
	flow         sippFlow
	scheme       string
	calls        int
	address      string // the callee's
	calleeMedia  *net.UDPConn
	callerMedia  *net.UDPConn
	finishCallee func() map[string]string
}

// freeSIPPort returns a port that the kernel has just found free for UDP and TCP.
func freeSIPPort(t testing.TB) string {
	for {
		udp, port := loopbackUDP(t)
		tcp, err := net.Listen("tcp", udp.LocalAddr().String())
		require.NoError(t, udp.Close())
		if err == nil {
			require.NoError(t, tcp.Close())
			return strconv.Itoa(port)
		}
	}
}

func startSIPpCallee(t testing.TB, scheme string, calls int, flow sippFlow) *sippPair {
	p := &sippPair{TB: t, flow: flow, scheme: scheme, calls: calls}
	p.callerMedia, p.flow.RTP = loopbackUDP(t)
	p.calleeMedia, p.flow.PeerRTP = loopbackUDP(t)
	flow.RTP, flow.PeerRTP = p.flow.PeerRTP, p.flow.RTP
	port := freeSIPPort(t)
	// On a busy machine an ACK is rightly repeated after the next request, which SIPp does not expect.
	p.address, p.finishCallee = "127.0.0.1:"+port, p.start("callee.xml", flow, "-p", port, "-default_behaviors", "all,-abortunexp")
	require.Eventually(t, p.listening, sipPatience, 10*time.Millisecond)
	return p
}

func (p *sippPair) listening() bool {
	c, err := net.Dial(p.scheme, p.address)
	if err != nil {
		return false
	}
	defer c.Close() //nolint:errcheck // only a probe
	if p.scheme == "tcp" {
		return true
	}
	_, _ = c.Write([]byte("\r\n\r\n")) // a closed port refuses it at once, and SIPp ignores it
	_ = c.SetReadDeadline(time.Now().Add(20 * time.Millisecond))
	_, err = c.Read(make([]byte, 8))
	return err == nil || os.IsTimeout(err)
}

// start starts SIPp, and returns the function that awaits its success and gives its statistics.
func (p *sippPair) start(name string, flow sippFlow, args ...string) func() map[string]string {
	program, dir := peertest.Program(p, "sipp"), p.TempDir()
	var scenario, output bytes.Buffer
	require.NoError(p, template.Must(template.ParseFiles("../../testdata/sip/"+name)).Execute(&scenario, flow))
	require.NoError(p, os.WriteFile(filepath.Join(dir, name), scenario.Bytes(), 0o600))
	ctx, cancel := context.WithTimeout(p.Context(), 2*time.Minute)
	cmd := exec.CommandContext(ctx, program, append(args,
		"-sf", name, "-t", p.scheme[:1]+"1", "-m", strconv.Itoa(p.calls), "-i", "127.0.0.1", "-bind_local", "-mi", "127.0.0.1", "-mp", freeSIPPort(p),
		"-ci", "127.0.0.1", "-cp", freeSIPPort(p), "-nostdin", "-recv_timeout", "20s", "-buff_size", "4194304", "-trace_stat", "-stf", "stats.csv")...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = dir, &output, &output
	require.NoError(p, cmd.Start())
	p.Cleanup(func() { cancel(); _ = cmd.Wait() })
	return func() map[string]string {
		require.NoError(p, cmd.Wait(), "%s:\n%s", name, &output)
		csv, err := os.ReadFile(filepath.Join(dir, "stats.csv"))
		require.NoError(p, err)
		rows := strings.Split(strings.TrimSpace(string(csv)), "\n")
		stats, last := map[string]string{}, strings.Split(rows[len(rows)-1], ";")
		for i, column := range strings.Split(rows[0], ";") {
			stats[column] = last[i]
		}
		require.Equal(p, []string{strconv.Itoa(p.calls), "0"}, []string{stats["SuccessfulCall(C)"], stats["FailedCall(C)"]}, name)
		return stats
	}
}

// call runs the caller to its end, and the callee too.
func (p *sippPair) call(target string, rate int) map[string]string {
	stats := p.start("caller.xml", p.flow, target, "-s", "4155550102", "-p", freeSIPPort(p), "-r", strconv.Itoa(rate), "-l", strconv.Itoa(p.calls))()
	p.finishCallee()
	return stats
}

func (p *sippPair) server(args ...string) sipServer {
	return serveSIP(p.TB, sipLab(p.TB), "sip", append(args, "--sip-next-hop", p.scheme+"://"+p.address)...)
}

func TestSIPpPassesAnnexA(t *testing.T) {
	sound, file := noise(t, 1)
	for _, variant := range [][2]string{{"udp", "INVITE"}, {"tcp", "UPDATE"}} {
		for _, c := range []struct {
			clause    string
			announced bool
			changes   int
			outcome   cdr.Outcome
		}{
			{"A.1.1", false, 1, cdr.Released}, {"A.1.2", true, 1, cdr.Released},
			{"A.2.1", false, 2, cdr.Retrieved}, {"A.2.2", true, 2, cdr.Retrieved},
		} {
			t.Run(fmt.Sprint(c.clause, "/", variant[0], "/", variant[1]), func(t *testing.T) {
				t.Parallel()
				p := startSIPpCallee(t, variant[0], 1, sippFlow{Method: variant[1], Changes: holdAndResume(c.announced, 700)[:c.changes]})
				s := p.server("--announcement", file, "--sip-announce="+strconv.FormatBool(c.announced))
				p.call(s.address, 100)
				s.waitIdle()

				silent := []*net.UDPConn{p.callerMedia, p.calleeMedia}
				if c.announced {
					hear(t, p.calleeMedia, 0, g711.EncodeUlaw(sound)[:320], nil)
					silent = silent[:1]
				}
				for _, media := range silent {
					require.NoError(t, media.SetReadDeadline(time.Now().Add(20*time.Millisecond)))
					_, err := media.Read(make([]byte, 1500))
					assert.ErrorIs(t, err, os.ErrDeadlineExceeded)
				}
				holds := s.records(cdr.Hold)
				require.Len(t, holds, 1)
				assert.Equal(t, []string{"3035550101", string(c.outcome)}, []string{holds[0].Holder, string(holds[0].Outcome)})
			})
		}
	}
}

// BenchmarkGoalSIPHoldAndResume has SIPp offer 500 calls a second for 20 s, each held
// for 200 ms and resumed: to another SIPp directly, and then through the server.
// It fails on a failed call, a missing record, or a dialog or port left over.
func BenchmarkGoalSIPHoldAndResume(b *testing.B) {
	const rate, calls = 500, 10_000
	for _, way := range []string{"direct", "server", "server-announcing"} {
		b.Run(way, func(b *testing.B) {
			for b.Loop() {
				announced := way == "server-announcing"
				p := startSIPpCallee(b, "udp", calls, sippFlow{Method: "INVITE", Changes: holdAndResume(announced, 200)})
				if way == "direct" {
					reportSIPp(b, p.call(p.address, rate))
					continue
				}
				s := p.server("--sip-announce=" + strconv.FormatBool(announced))
				reportSIPp(b, p.call(s.address, rate))
				s.waitIdle()
				require.Len(b, s.records(cdr.Hold), calls)
				metrics, err := s.Metrics(b.Context())
				require.NoError(b, err)
				b.ReportMetric(metrics["process_cpu_seconds_total"]*1e6/calls, "server-cpu-µs/call")
				b.ReportMetric(metrics["process_resident_memory_bytes"]/(1<<20), "server-MiB")
				b.ReportMetric(metrics["process_open_fds"], "server-files-left")
			}
		})
	}
}

func reportSIPp(b *testing.B, stats map[string]string) {
	for unit, column := range map[string]string{"calls/s": "CallRate(C)", "failed": "FailedCall(C)", "retransmissions": "Retransmissions(C)"} {
		value, err := strconv.ParseFloat(stats[column], 64)
		require.NoError(b, err)
		b.ReportMetric(value, unit)
	}
	var hours, minutes, seconds, micros int
	_, err := fmt.Sscanf(stats["ResponseTime1(C)"], "%d:%d:%d:%d", &hours, &minutes, &seconds, &micros)
	require.NoError(b, err)
	b.ReportMetric(float64(seconds)*1e3+float64(micros)/1e3, "ms/re-INVITE")
	b.ReportMetric(0, "ns/op")
}
