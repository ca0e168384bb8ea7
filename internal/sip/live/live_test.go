package live

import (
	"bytes"
	"log/slog"
	"net/netip"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/internal/audio"
	"example.com/msc-ah/internal/node"
	"example.com/msc-ah/internal/sim"
	"example.com/msc-ah/internal/sip/options"
)

// The tests of the command run this package on sockets.

func TestWhoIsPermitted(t *testing.T) {
	permitted := func(o options.Options, peer string) bool {
		var c node.Config
		c.Network.SIP().Live = o
		a, err := New(&c, true)
		require.NoError(t, err)
		return a.(*Access).permitted(netip.MustParseAddr(peer))
	}
	listed := options.Options{
		Permit: []netip.Prefix{netip.MustParsePrefix("127.0.1.0/24")}, NextHop: options.Endpoint{Host: "127.0.2.1", Port: 5060},
	}
	for peer, want := range map[string][2]bool{
		"127.0.0.1": {true, false}, "127.0.1.7": {true, true}, "127.0.2.1": {true, true}, "192.0.2.1": {false, false},
	} {
		assert.Equal(t, want, [2]bool{permitted(options.Options{}, peer), permitted(listed, peer)}, peer)
	}
}

func TestSIPIsOffUnlessWanted(t *testing.T) {
	c := node.Config{Network: sim.Config{Nodes: sim.DefaultNodes()}}
	a, err := New(&c, false)
	require.NoError(t, err)
	assert.Nil(t, a)
	for i := range c.Network.Nodes {
		c.Network.Nodes[i].Remote = c.Network.Nodes[i].Role != sim.SIP
	}
	a, err = New(&c, false)
	require.NoError(t, err)
	assert.Equal(t, "127.0.0.1:5060", a.(*Access).sockets.Local.String())
}

func TestAnnouncementOfALaterSubscriber(t *testing.T) {
	const threeSamples = "RIFF\x27\x00\x00\x00WAVEfmt \x10\x00\x00\x00\x01\x00\x01\x00\x40\x1f\x00\x00\x40\x1f\x00\x00\x01\x00\x08\x00data\x03\x00\x00\x00abc"
	good, missing := filepath.Join(t.TempDir(), "own.wav"), filepath.Join(t.TempDir(), "missing.wav")
	require.NoError(t, os.WriteFile(good, []byte(threeSamples), 0o600))
	var logged bytes.Buffer
	log := slog.New(slog.NewTextHandler(&logged, nil))
	l := library{network: audio.Announcement(), own: map[string]entry{}}

	assert.Same(t, audio.Silence(), l.get(good, log))
	assert.Same(t, audio.Silence(), l.get(missing, log))
	l.readers.Wait()
	assert.Equal(t, 3, l.get(good, log).Len())
	assert.Same(t, l.network, l.get(missing, log))
	assert.Contains(t, logged.String(), "missing.wav")
}
