package node_test

import (
	"bufio"
	"fmt"
	"io"
	"log/slog"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/hold/isdn"
	"example.com/msc-ah/internal/node"
	"example.com/msc-ah/internal/peertest"
	"example.com/msc-ah/internal/sim"
)

// priTerminal is a running testdata/isdn/terminal.c.
type priTerminal struct {
	*testing.T
	commands io.WriteCloser
	events   *os.File
	lines    *bufio.Scanner
	leave    func()
}

func buildPRITerminal(t *testing.T) string {
	t.Helper()
	cc := peertest.Program(t, "cc")
	probe := exec.Command(cc, "-E", "-")
	probe.Stdin = strings.NewReader("#include <libpri.h>\n")
	if probe.Run() != nil {
		peertest.Missing(t, "libpri-dev is not installed")
	}
	program := filepath.Join(t.TempDir(), "terminal")
	out, err := exec.Command(cc, "-o", program, "../../testdata/isdn/terminal.c", "-lpri").CombinedOutput()
	require.NoError(t, err, string(out))
	return program
}

func plugIn(t *testing.T, program, socket, variant string) *priTerminal {
	t.Helper()
	events, output, err := os.Pipe()
	require.NoError(t, err)
	cmd := exec.Command(program, socket, variant)
	cmd.Stdout, cmd.Stderr = output, output // so that a complaint of libpri's fails the test
	commands, err := cmd.StdinPipe()
	require.NoError(t, err)
	require.NoError(t, cmd.Start())
	require.NoError(t, output.Close())
	p := &priTerminal{T: t, commands: commands, events: events, lines: bufio.NewScanner(events)}
	p.leave = func() {
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
		_ = events.Close()
	}
	t.Cleanup(p.leave)
	p.expect("up")
	return p
}

func (p *priTerminal) expect(events ...string) {
	p.Helper()
	for _, want := range events {
		require.NoError(p, p.events.SetReadDeadline(time.Now().Add(30*time.Second)))
		require.True(p, p.lines.Scan(), "waiting for %q: %v", want, p.lines.Err())
		require.Equal(p, want, p.lines.Text())
	}
}

func (p *priTerminal) do(command string, events ...string) {
	p.Helper()
	_, err := fmt.Fprintln(p.commands, command)
	require.NoError(p, err)
	p.expect(events...)
}

func (p *priTerminal) callTestLine(slot, channel int) {
	p.Helper()
	p.do(fmt.Sprintf("call %d 5550100 %d", slot, channel),
		fmt.Sprintf("proceeding %d channel %d", slot, channel), fmt.Sprintf("alerting %d", slot), fmt.Sprintf("answered %d", slot))
}

func startExchange(t *testing.T, network sim.Config, profile isdn.Profile) (process *node.Process, socket string) {
	t.Helper()
	data, err := os.MkdirTemp("", "pri") // short, as a socket's path must be
	require.NoError(t, err)
	t.Cleanup(func() { _ = os.RemoveAll(data) })
	socket = filepath.Join(data, "d")
	process, err = node.Start(node.Config{
		Network: network, Data: data, Log: slog.New(slog.DiscardHandler),
		Accesses: []node.Access{&node.ISDN{Address: "unix://" + socket, Profile: &profile}},
	})
	require.NoError(t, err)
	t.Cleanup(func() {
		process.Hurry()
		assert.NoError(t, process.Wait())
		assert.NoFileExists(t, socket)
	})
	return process, socket
}

func TestLibpri(t *testing.T) {
	program := buildPRITerminal(t)

	for variant, profile := range map[string]isdn.Profile{"ni2": isdn.ANSI, "euro": isdn.ITU} {
		t.Run("hold, second call and retrieval/"+variant, func(t *testing.T) {
			_, socket := startExchange(t, sim.Config{}, profile)
			p := plugIn(t, program, socket, variant)
			p.callTestLine(1, 1)
			p.do("hold 1", "held 1")
			p.callTestLine(2, 1)
			p.do("call 3 5550100 1", "cleared 3 cause 44")
			p.do("retrieve 1 1", "retrieved 1 channel 2") // as a terminal, libpri only ever prefers a channel
			p.do("hold 1", "held 1")
			p.do("hangup 2", "cleared 2")
			p.do("retrieve 1 5", "retrieved 1 channel 5")
			p.do("hold 1", "held 1")
			p.do("hangup 1", "cleared 1")
			p.do("restart 5", "restarted 5")
		})
	}

	t.Run("every channel busy, then the link drops", func(t *testing.T) {
		_, socket := startExchange(t, sim.Config{}, isdn.ANSI)
		p := plugIn(t, program, socket, "ni2")
		p.callTestLine(0, 1)
		p.do("hold 0", "held 0")
		for channel := 1; channel <= 23; channel++ {
			p.callTestLine(channel, channel)
		}
		p.do("retrieve 0 any", "retrieve-rejected 0 cause 34")
		p.leave()

		p = plugIn(t, program, socket, "ni2")
		for channel := 1; channel <= 23; channel++ {
			p.callTestLine(channel, channel)
		}
	})

	t.Run("incoming call, notification and shutdown", func(t *testing.T) {
		process, socket := startExchange(t, sim.Config{}, isdn.ANSI)
		p := plugIn(t, program, socket, "ni2")
		p.do("call 1 5550101 1", "proceeding 1 channel 1", "ring 50 from 5550101 channel 2")
		p.do("alert 50 2", "alerting 1")
		p.do("hold 50", "hold-rejected 50 cause 101")
		p.do("answer 50 2", "answered 1")
		p.do("hold 1", "held 1", "notified 50 0x79")
		p.do("retrieve 1 any", "retrieved 1 channel 1", "notified 50 0x7a")
		process.Hurry()
		p.expect("cleared 1 cause 41")
	})

	t.Run("not offered", func(t *testing.T) {
		var network sim.Config
		network.ISDN().Options.NotOffered = true
		_, socket := startExchange(t, network, isdn.ITU)
		p := plugIn(t, program, socket, "euro")
		p.callTestLine(1, 31)
		p.do("hold 1", "hold-rejected 1 cause 69")
	})

	t.Run("not subscribed", func(t *testing.T) {
		var network sim.Config
		require.NoError(t, network.AddISDNParty(&sim.ISDNParty{Name: "pbx", External: true, Line: isdn.Line{Primary: true}}))
		_, socket := startExchange(t, network, isdn.ANSI)
		p := plugIn(t, program, socket, "ni2")
		p.callTestLine(1, 1)
		p.do("hold 1", "hold-rejected 1 cause 50")
	})
}
