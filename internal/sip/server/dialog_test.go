package server

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/ss7/isup"
)

// The dialogs and sessions of RFC 3261 12 to 14, and of RFC 3311.

// 12.2.1.1, with table 1 of 19.1.1 for what a Request-URI may hold, and 19.1.4 for case.
func TestLooseAndStrictRoutes(t *testing.T) {
	for first, want := range map[string][]string{
		"<sip:p1;LR>":                       {"sip:t", "<sip:p1;LR>", "<sip:p2>"},
		"<sip:p1;x=1;Method=BYE?Subject=a>": {"sip:p1;x=1", "<sip:p2>", "<sip:t>"},
	} {
		_, bob := fromISUP(t, "411")
		bob.reply(bob.gets("INVITE sendrecv"), 200, bob.sdp("sendrecv"), "Contact: <sip:t;method=BYE?Subject=a>", "Record-Route: <sip:p2>, "+first)
		ack := bob.gets("ACK")
		assert.Equal(t, want, append([]string{ack.URI.String()}, ack.List("Route")...))
	}
	r := newRig(t, false)
	r.alice.dial("sip:bob@127.0.0.1;Transport=tcp;user=ip?Subject=a", "")
	assert.Equal(t, "sip:bob@127.0.0.3:5060;user=ip", r.bob.gets("INVITE").URI.String())
}

// 12.2.1.2. A subscription that has gone takes no call with it.
func TestWhich481EndsTheCall(t *testing.T) {
	for method, want := range map[string][]string{"INFO": {"481 INFO", "BYE"}, "NOTIFY": {"481 NOTIFY"}} {
		_, alice, bob := connected(t, false)
		alice.send(method, "")
		bob.reply(bob.gets(method), 481, "")
		alice.gets(want...)
	}
}

// 13.2.1: each dialog has an exchange of its own.
func TestEarlyAnswerBelongsToItsFork(t *testing.T) {
	fork := func(bob *peer) {
		invite := bob.gets("INVITE sendrecv")
		bob.reply(invite, 183, bob.sdp("sendrecv"))
		invite.To.Tag, bob.from = "other", strings.Replace(bob.from, "tag=bob", "tag=other", 1)
		bob.reply(invite, 200, "")
		bob.gets("ACK", "BYE")
	}
	r, bob := fromISUP(t, "411")
	fork(bob)
	assert.Empty(t, r.playing())

	r = newRig(t, false)
	r.alice.dial("bob", r.alice.sdp("sendrecv"))
	fork(r.bob)
	r.alice.gets("183 INVITE sendrecv", "488 INVITE")
}

// 13.2.2.4, with RFC 3264 6 and 8 for the o= line.
func TestRefusalInAnAckHasOurOwnOrigin(t *testing.T) {
	r := newRig(t, false)
	r.alice.dial("bob", "")
	invite := r.bob.gets("INVITE")
	r.alice.send("CANCEL", "")
	r.bob.reply(invite, 200, r.bob.sdp("sendrecv"))
	require.NotEmpty(t, r.bob.inbox)
	assert.Regexp(t, `o=- \d+ \d+ IN IP4 127.0.0.1\r\n(?s:.*)m=audio 0 `, string(r.bob.inbox[0].Body))

	_, alice, bob := connected(t, false) // bob has been sent version 0 of alice's origin
	alice.send("INVITE", "")
	invite = bob.gets("INVITE")
	alice.send("BYE", "")
	bob.reply(invite, 200, bob.sdp("sendrecv"))
	assert.Regexp(t, `o=- 1 1 IN IP4 127.0.0.2\r\n(?s:.*)m=audio 0 `, string(bob.gets("BYE", "ACK").Body))
}

// 14.1, rule 2.
func TestNoInviteUntilARefusalIsAcknowledged(t *testing.T) {
	r, alice := talking(t)
	r.fromExchange(notify(isup.RemoteHold))
	update := alice.gets("UPDATE")
	alice.send("INVITE", alice.sdp("sendonly"))
	alice.reply(update, 501, "")
	alice.gets("491 INVITE")
	alice.send("ACK", "")
	alice.gets("INVITE")

	r, alice, bob := connected(t, false)
	alice.send("INVITE", "junk")
	alice.gets("488 INVITE")
	bob.send("INVITE", bob.sdp("sendonly"))
	bob.gets("491 INVITE")
	bob.send("ACK", "")
	r.offer(bob, alice, "UPDATE", "sendonly", "sendonly", "recvonly", "recvonly")
	r.wait(32 * time.Second) // timer H
	alice.inbox = nil
	r.offer(bob, alice, "INVITE", "sendrecv", "sendrecv", "sendrecv", "sendrecv")
}

// RFC 3311 5.2, which counts an UPDATE with no offer too.
func TestOneUpdateAtATime(t *testing.T) {
	_, alice, bob := connected(t, false)
	alice.send("UPDATE", "")
	first := bob.gets("UPDATE")
	for _, body := range []string{"", alice.sdp("sendonly")} {
		alice.send("UPDATE", body)
		assert.Regexp(t, `^(\d|10)$`, alice.gets("500 UPDATE").Get("Retry-After"))
	}
	bob.gets()
	bob.reply(first, 200, "")
	alice.gets("200 UPDATE")
}

// 20.5, and RFC 4028 7.4, by which an end refreshes with UPDATE if Allow lists it.
func TestRelayAllowsWhatTheFarEndDoes(t *testing.T) {
	base := []string{"INVITE", "ACK", "CANCEL", "BYE", "OPTIONS"}
	r := newRig(t, false)
	alice, bob := r.alice, r.bob
	alice.dial("bob", alice.sdp("sendrecv"), "Allow: INVITE, ACK, CANCEL, BYE, PRACK, UPDATE, REFER", "Supported: Timer")
	invite := bob.gets("INVITE sendrecv")
	assert.Equal(t, append(base, "UPDATE", "REFER"), invite.List("Allow"))
	assert.Equal(t, "timer", invite.Get("Supported"), "7.3.1: a token has any case")
	bob.reply(invite, 200, bob.sdp("sendrecv"), "Allow: INVITE, ACK, CANCEL, BYE")
	assert.Equal(t, base, alice.gets("200 INVITE sendrecv").List("Allow"))
	alice.send("ACK", "")

	alice.send("INFO", "")
	bob.reply(bob.gets("ACK", "INFO"), 405, "")
	assert.Equal(t, base, alice.gets("405 INFO").List("Allow"), "8.2.1")
	alice.send("UPDATE", "")
	bob.reply(bob.gets("UPDATE"), 421, "", "Require: x")
	assert.Equal(t, "x", alice.gets("421 UPDATE").Get("Require"), "21.4.16")
}
