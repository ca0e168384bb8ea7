package main

import (
	"bufio"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/cdr"
	"example.com/msc-ah/internal/peertest"
	"example.com/msc-ah/internal/store"
)

func natsURL(t *testing.T) string {
	server := exec.Command(peertest.Program(t, "nats-server"), "-js", "-a", "127.0.0.1", "-p", "-1", "-sd", t.TempDir())
	log, err := server.StderrPipe()
	require.NoError(t, err)
	require.NoError(t, server.Start())
	t.Cleanup(func() { _, _ = server.Process.Kill(), server.Wait() })
	for lines := bufio.NewScanner(log); lines.Scan(); {
		if _, address, found := strings.Cut(lines.Text(), "client connections on "); found {
			return "nats://" + address
		}
	}
	require.FailNow(t, "nats-server did not start")
	return ""
}

func TestServeShipsItsRecords(t *testing.T) {
	t.Parallel()
	url, collected := natsURL(t), t.TempDir()
	l := newLiveLab(t)
	l.startFlow("--nats", url)
	l.awaitLinks()
	l.play(liveFlow)
	var got []cdr.Record
	l.eventually("the records are collected", func() bool {
		if got = nil; exec.Command("msc-ah", "cdr", "collect", "--once", "--nats", url, "--data", collected).Run() != nil {
			return false
		}
		for r, err := range store.Read(filepath.Join(collected, "collected"+store.Extension)) {
			assert.NoError(t, err)
			got = append(got, r)
		}
		return len(got) >= 3
	})
	assert.ElementsMatch(t, l.records(), got)
}
