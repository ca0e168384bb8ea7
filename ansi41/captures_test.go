package ansi41_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/internal/ber"
	"example.com/msc-ah/internal/dict"
	"example.com/msc-ah/internal/peertest"
	"example.com/msc-ah/internal/trace"
)

// Every message that real switches sent decodes into its struct, if it has one,
// and the dictionary shows every value but the SMS payloads.
func TestPublicCaptures(t *testing.T) {
	typed := 0
	check := func(m *trace.Message) {
		if m.TCAP == nil {
			return
		}
		for i, c := range m.TCAP.Components {
			checkValues(t, c.Parameters)
			k := kind{ansi41.Operation(m.Exchanges[i].Operation.Specifier()), c.Type.IsResult()}
			if message := k.empty(); message != nil && (c.Type.IsInvoke() || c.Type.IsResult()) {
				typed++
				assert.NoError(t, codec.Decode(message, c.Parameters), "frame %d: %v", m.Frame, k)
			}
		}
	}
	for _, name := range []string{"ansi_map_ota.pcap", "ansi_map_win.pcap"} {
		file, err := os.Open(filepath.Join(peertest.Captures(t), name))
		require.NoError(t, err)
		require.NoError(t, trace.NewDecoder(trace.Options{}, check).Read(file))
		require.NoError(t, file.Close())
	}
	assert.Positive(t, typed)
}

func checkValues(t *testing.T, content []byte) {
	for r := ber.NewReader(content); !r.Empty(); {
		tag, value, err := r.Next()
		require.NoError(t, err)
		p := dict.Lookup(tag.Number(), 0)
		require.NotNil(t, p, "tag %v", tag)
		if p.Constructed {
			checkValues(t, value)
		} else if _, shown := p.AppendValue(nil, value); !shown {
			assert.Equal(t, "SMS_BearerData", p.Name)
		}
	}
}
