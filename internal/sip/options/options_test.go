package options

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestEndpoints(t *testing.T) {
	for text, want := range map[string]Endpoint{
		"udp://127.0.0.2:5070": {false, "127.0.0.2", 5070}, " TCP://[::1]:0/ ": {true, "::1", 0},
		"localhost": {false, "127.0.0.1", 5060}, ":5080": {false, "127.0.0.1", 5080},
	} {
		got, err := ParseEndpoint(text)
		assert.NoError(t, err, text)
		assert.Equal(t, want, got, text)
	}
	for _, text := range []string{"", "tls://h:1", "udp://h:70000", "udp://h:x", "sip:bob@h", "udp://h/path"} {
		_, err := ParseEndpoint(text)
		assert.Error(t, err, text)
	}
}

func TestPorts(t *testing.T) {
	got, err := ParsePorts("20000 - 20001")
	assert.NoError(t, err)
	assert.Equal(t, Ports{20000, 20001}, got)
	for _, text := range []string{"20000", "30000-20000", "20001-20001", "1-5000", "2000-70000"} {
		_, err := ParsePorts(text)
		assert.ErrorContains(t, err, "such as 20000-29999", text)
	}
}
