package dsocket

import (
	"context"
	"fmt"
	"log/slog"
	"net"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"example.com/msc-ah/internal/wiretest"
)

var quiet = slog.New(slog.DiscardHandler)

type recorder chan string

func (r recorder) Send(message []byte) { r <- fmt.Sprintf("% x", message) }
func (r recorder) SetLink(up bool)     { r <- fmt.Sprint(up) }

func TestFramesInPackets(t *testing.T) {
	defer goleak.VerifyNone(t)
	t.Chdir(t.TempDir())
	server, err := Listen("unix://d", quiet)
	require.NoError(t, err)
	ctx, stop := context.WithCancel(t.Context())
	told, served := make(recorder, 8), make(chan error)
	go func() { served <- server.Serve(ctx, told) }()

	conn, err := net.Dial(network, "d")
	require.NoError(t, err)
	require.NoError(t, conn.SetDeadline(time.Now().Add(30*time.Second)))
	send := func(packet string) {
		_, err := conn.Write(wiretest.Hex(packet))
		require.NoError(t, err)
	}
	// await skips what the link's timers send on a slow machine.
	await := func(want string) {
		for packet := make([]byte, maxPacket); ; {
			n, err := conn.Read(packet)
			require.NoError(t, err, want)
			if fmt.Sprintf("% x", packet[:n]) == want {
				return
			}
		}
	}
	await("02 01 7f 00 00")
	send("ff") // shorter than the check sequence
	send("00 01 7f aa bb")
	await("00 01 73 00 00")
	assert.Equal(t, "true", <-told)
	send("00 01 00 00 08 01 01 24 aa bb")
	assert.Equal(t, "08 01 01 24", <-told)

	server.Deliver(wiretest.Hex("08 01 81 4d"))
	stop()
	await("02 01 00 02 08 01 81 4d 00 00")
	require.NoError(t, <-served)
	assert.Equal(t, "false", <-told)
	assert.NoFileExists(t, "d")
	require.NoError(t, conn.Close())
}

func TestListen(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile("file", nil, 0o600))
	busy, err := Listen("unix://busy", quiet)
	require.NoError(t, err)
	for address, want := range map[string]string{
		"tcp://127.0.0.1:1": "want unix://PATH", "unix://": "want unix://PATH", "unix://file": "is not a socket",
		"unix://busy": "another process serves", "unix://no/such": "no such file", "unix://" + strings.Repeat("x", 108): "limit is 107",
	} {
		_, err := Listen(address, quiet)
		assert.ErrorContains(t, err, want)
	}
	assert.FileExists(t, "file")

	busy.listener.(*net.UnixListener).SetUnlinkOnClose(false) // as after a crash
	require.NoError(t, busy.Close())
	again, err := Listen("unix://busy", quiet)
	require.NoError(t, err)
	require.NoError(t, again.Close())
}
