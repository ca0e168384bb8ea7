package server

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/call"
)

// The checks of RFC 3261 8.2, which every request passes before it is acted on.

// 8.2.1, 21.5.2.
func TestKnownAndUnknownMethods(t *testing.T) {
	for method, status := range map[string]string{"MESSAGE": "405 ", "DANCE": "501 "} {
		_, alice := talking(t)
		alice.send(method, "")
		assert.Contains(t, alice.gets(status+method).List("Allow"), "INVITE")
		alice.sendOutside(method, "sip:127.0.0.1")
		alice.gets(status + method)
	}
}

// 21.5.6.
func TestAnotherVersionOfSIP(t *testing.T) {
	_, alice := talking(t)
	alice.raw(strings.Replace(alice.request("BYE", "sip:127.0.0.1", ""), " SIP/2.0\r", " SIP/3.0\r", 1))
	alice.gets("505 BYE")
}

// 8.2.2.3, 12.2.2, 15.1.2. The gateway has no session timer, though a relayed call may.
func TestRequireCountsInEveryRequest(t *testing.T) {
	r, alice := talking(t)
	for method, tag := range map[string]string{"OPTIONS": "x", "BYE": "x", "UPDATE": "timer"} {
		alice.send(method, "", "Require: "+tag)
		assert.Equal(t, tag, alice.gets("420 "+method).Get("Unsupported"))
	}
	assert.Empty(t, r.isup)
	alice.sendOutside("OPTIONS", "sip:127.0.0.1", "Require: x")
	alice.gets("420 OPTIONS")
}

// 8.2.3.
func TestEncodedBodyIsRefused(t *testing.T) {
	r := newRig(t, false)
	r.alice.dial(mobile, "\x1f\x8b", "Content-Encoding: gzip")
	assert.Equal(t, "identity", r.alice.gets("415 INVITE").Get("Accept-Encoding"))
	r.alice.dial("bob", r.alice.sdp("sendrecv"), "Content-Encoding: identity")
	r.bob.gets("INVITE sendrecv")
}

// 8.2.3, 20.11.
func TestOptionalBodyIsIgnored(t *testing.T) {
	_, alice := talking(t)
	alice.send("INVITE", "hello", "Content-Type: text/plain", "Content-Disposition: render;handling=optional")
	alice.gets("200 INVITE sendrecv")
}

// 8.2.6.1.
func TestTryingEchoesTheTimestamp(t *testing.T) {
	r := newRig(t, false)
	r.alice.dial(mobile, "", "Timestamp: 54.5")
	require.NotNil(t, r.alice.trying)
	assert.Equal(t, "54.5", r.alice.trying.Get("Timestamp"))
}

// 8.2.6.2, 8.2.7.
func TestRefusalThatIsNotKeptHasOneTag(t *testing.T) {
	alice := newRig(t, false).alice
	alice.dial("bob", "", "Max-Forwards: many")
	alice.raw(alice.last)
	require.Len(t, alice.inbox, 2)
	assert.NotEmpty(t, alice.inbox[0].To.Tag)
	assert.Equal(t, alice.inbox[0].To.Tag, alice.inbox[1].To.Tag)
}

// 11.2.
func TestOptionsTellsWhetherACallWouldBeTaken(t *testing.T) {
	r, alice := talking(t)
	r.step(call.Admit{})
	alice.send("OPTIONS", "")
	alice.gets("200 OPTIONS")
	alice.sendOutside("OPTIONS", "sip:127.0.0.1")
	alice.gets("503 OPTIONS")
	r.step(call.Admit{Open: true})
	alice.sendOutside("OPTIONS", "sip:127.0.0.1")
	alice.gets("200 OPTIONS")
	alice.sendOutside("OPTIONS", "sips:127.0.0.1")
	alice.gets("416 OPTIONS")
}
