package server

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/sip/ua"
)

const ownAudio = "c=IN IP4 127.0.0.1\r\nt=0 0\r\nm=audio 20000 "

func connected(t *testing.T, announce bool) (r *rig, alice, bob *peer) {
	r = newRig(t, announce)
	r.connect("bob")
	return r, r.alice, r.bob
}

func TestHoldAndResumePassThrough(t *testing.T) {
	for _, method := range []string{"INVITE", "UPDATE"} {
		r, alice, bob := connected(t, false)
		offer, answer := r.offer(alice, bob, method, "sendonly", "sendonly", "recvonly", "recvonly")
		assert.Contains(t, offer, "c=IN IP4 127.0.0.2")
		assert.Contains(t, answer, "c=IN IP4 127.0.0.3")
		assert.Empty(t, r.streams)
		r.wait(3 * time.Second)
		r.offer(alice, bob, method, "sendrecv", "sendrecv", "sendrecv", "sendrecv")
		r.offer(bob, alice, method, "sendonly", "sendonly", "recvonly", "recvonly")
		r.wait(time.Second)
		r.hangUp(alice, bob)
		assert.Equal(t, []string{"hold 3035550101 3s retrieved", "hold bob 1s abandoned", "call 4s completed"}, r.records)
	}
}

func TestAnnouncement(t *testing.T) {
	for offered, answered := range map[string]string{"sendonly": "recvonly", "inactive": "inactive"} {
		r, alice, bob := connected(t, true)
		offer, answer := r.offer(alice, bob, "INVITE", offered, "sendonly", "recvonly", answered)
		assert.Contains(t, offer, ownAudio)
		assert.Contains(t, answer, ownAudio, "the holder's own music must not reach the held party too")
		assert.Equal(t, []string{"127.0.0.3:4000"}, r.playing())

		_, refreshed := r.offer(bob, alice, "UPDATE", "recvonly", "recvonly", offered, "sendonly")
		assert.Equal(t, offer, refreshed)
		assert.Equal(t, []string{"127.0.0.3:4000"}, r.playing())

		offer, answer = r.offer(alice, bob, "INVITE", "sendrecv", "sendrecv", "sendrecv", "sendrecv")
		assert.Contains(t, offer, "o=- 1 2 IN IP4 127.0.0.2\r\ns=-\r\nc=IN IP4 127.0.0.2")
		assert.Contains(t, answer, "c=IN IP4 127.0.0.3")
		assert.Empty(t, r.streams)
		assert.Equal(t, []string{"hold 3035550101 0s retrieved"}, r.records)
	}
}

func TestAnnouncementFollowsTheOnlyHolder(t *testing.T) {
	r, alice, bob := connected(t, true)
	r.offer(alice, bob, "INVITE", "sendonly", "sendonly", "recvonly", "recvonly")
	r.offer(bob, alice, "INVITE", "inactive", "inactive", "inactive", "inactive")
	assert.Empty(t, r.streams)
	r.offer(alice, bob, "INVITE", "recvonly", "recvonly", "sendonly", "sendonly")
	assert.Equal(t, []string{"127.0.0.2:4000"}, r.playing())
	r.hangUp(bob, alice)
	assert.Equal(t, []string{"hold 3035550101 0s retrieved", "hold bob 0s released", "call 0s completed"}, r.records)
}

func TestNoAnnouncement(t *testing.T) {
	for name, c := range map[string]struct{ user, alice, bob, old, new string }{
		"to a focus":               {user: "bob", bob: ";isfocus"},
		"from a focus":             {user: "bob", alice: ";isfocus"},
		"in an emergency call":     {user: "urn:service:sos.fire"},
		"to a peer not permitted":  {user: "bob", old: "c=IN IP4 127.0.0.3", new: "c=IN IP4 127.0.0.9"},
		"to a phone without G.711": {user: "bob", old: "AVP 8 0", new: "AVP 9"},
		"in encrypted media":       {user: "bob", old: "/AVP", new: "/SAVP"},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, true)
			alice, bob := r.alice, r.bob
			bob.contact = c.bob
			alice.dial(c.user, alice.sdp("sendrecv"))
			bob.reply(bob.gets("INVITE sendrecv"), 200, strings.Replace(bob.sdp("sendrecv"), c.old, c.new, 1))
			assert.Equal(t, c.bob != "", alice.gets("200 INVITE sendrecv").Contact.Focus())
			alice.send("ACK", "")
			bob.gets("ACK")
			alice.contact = c.alice
			offer, _ := r.offer(alice, bob, "INVITE", "sendonly", "sendonly", "recvonly", "recvonly")
			assert.Contains(t, offer, "c=IN IP4 127.0.0.2")
			assert.Empty(t, r.streams)
		})
	}
}

func TestNoMediaToAnAnswerThatIsNotPermitted(t *testing.T) {
	for _, host := range []string{"127.0.0.9", "0.0.0.0", "phone.invalid"} {
		r, alice, bob := connected(t, true)
		alice.send("UPDATE", alice.sdp("sendonly"))
		bob.reply(bob.gets("UPDATE sendonly"), 200, strings.Replace(bob.sdp("recvonly"), "c=IN IP4 127.0.0.3", "c=IN IP4 "+host, 1))
		assert.Equal(t, 200, alice.inbox[0].Status)
		assert.Empty(t, r.playing(), host)
	}
}

func TestRefusedHoldThenRefreshes(t *testing.T) {
	r, alice, bob := connected(t, true)
	alice.send("INVITE", alice.sdp("sendonly"))
	hold := bob.gets("INVITE sendonly")
	bob.reply(hold, 488, "")
	assert.Equal(t, hold.Via.Branch, bob.gets("ACK").Via.Branch)
	alice.gets("488 INVITE")
	alice.send("ACK", "")
	assert.Empty(t, r.streams)
	versions := []string{version(string(hold.Body))}
	for range 2 {
		offer, answer := r.offer(alice, bob, "INVITE", "sendrecv", "sendrecv", "sendrecv", "sendrecv")
		versions = append(versions, version(offer), version(answer))
	}
	assert.Equal(t, []string{"1", "2", "0", "2", "0"}, versions)

	alice.send("UPDATE", "", "Supported: 100rel, timer", "Session-Expires: 90")
	refresh := bob.gets("UPDATE")
	assert.Equal(t, []string{"timer", "90"}, []string{refresh.Get("Supported"), refresh.Get("Session-Expires")})
	bob.reply(refresh, 200, "")
	alice.gets("200 UPDATE")
	r.hangUp(alice, bob)
	assert.Equal(t, []string{"call 0s completed"}, r.records)
}

func TestOfferlessReInviteWhileHeld(t *testing.T) {
	r, alice, bob := connected(t, true)
	r.offer(alice, bob, "INVITE", "sendonly", "sendonly", "recvonly", "recvonly")
	for _, c := range []struct {
		answer  string
		playing []string
	}{{"sendonly", []string{"127.0.0.3:4000"}}, {"sendrecv", nil}} {
		alice.send("INVITE", "")
		bob.reply(bob.gets("INVITE"), 200, bob.sdp("sendrecv"))
		alice.gets("200 INVITE sendrecv")
		bob.gets()
		alice.send("ACK", alice.sdp(c.answer))
		bob.gets("ACK " + c.answer)
		assert.Equal(t, c.playing, r.playing())
	}
	assert.Equal(t, []string{"hold 3035550101 0s retrieved"}, r.records)
}

func TestGlare(t *testing.T) {
	r, alice, bob := connected(t, false)
	alice.send("INVITE", alice.sdp("sendonly"))
	crossed := bob.gets("INVITE sendonly")
	bob.send("INVITE", bob.sdp("sendonly"))
	bob.gets("491 INVITE")
	bob.send("ACK", "")
	alice.send("UPDATE", alice.sdp("inactive"))
	assert.NotEmpty(t, alice.gets("500 UPDATE").Get("Retry-After"))
	bob.reply(crossed, 491, "")
	bob.gets("ACK")
	alice.gets("491 INVITE")
	alice.send("ACK", "")

	r.offer(bob, alice, "INVITE", "sendonly", "sendonly", "recvonly", "recvonly")
	r.wait(2 * time.Second)
	r.offer(alice, bob, "INVITE", "inactive", "inactive", "inactive", "inactive")
	r.hangUp(alice, bob)
	assert.Equal(t, []string{"hold 3035550101 0s released", "hold bob 2s abandoned", "call 2s completed"}, r.records)
}

func TestCrossingAndRepeatedByes(t *testing.T) {
	r, alice, bob := connected(t, true)
	r.offer(alice, bob, "INVITE", "sendonly", "sendonly", "recvonly", "recvonly")
	alice.send("BYE", "")
	alice.raw(alice.last)
	alice.send("BYE", "")
	alice.gets("200 BYE", "200 BYE", "481 BYE")
	bye := bob.gets("BYE")
	bob.send("BYE", "")
	bob.gets("200 BYE")
	bob.reply(bye, 481, "")
	r.drain()
	bob.gets()
	assert.Equal(t, []string{"hold 3035550101 0s released", "call 0s completed"}, r.records)
}

func TestCancel(t *testing.T) {
	for _, final := range []int{487, 200} {
		r := newRig(t, false)
		alice, bob := r.alice, r.bob
		alice.dial("bob", "")
		invite := bob.gets("INVITE")
		alice.send("CANCEL", "")
		alice.gets("200 CANCEL", "487 INVITE")
		alice.send("ACK", "")
		bob.gets()
		bob.reply(invite, 180, "")
		cancel := bob.gets("CANCEL")
		assert.Equal(t, invite.Via.Branch, cancel.Via.Branch)
		bob.reply(cancel, 200, "")
		if final == 487 {
			bob.reply(invite, 487, "")
			bob.gets("ACK")
		} else {
			bob.reply(invite, 200, bob.sdp("sendrecv"))
			assert.Contains(t, string(bob.inbox[0].Body), "m=audio 0 ")
			bob.reply(bob.gets("ACK", "BYE"), 200, "")
		}
		r.drain()
		alice.gets()
		bob.gets()
		assert.Equal(t, []string{"call 0s abandoned"}, r.records)
	}
}

func TestCancelledHoldLeavesTheCall(t *testing.T) {
	r, alice, bob := connected(t, true)
	alice.send("INVITE", alice.sdp("sendonly"))
	hold := bob.gets("INVITE sendonly")
	bob.reply(hold, 100, "")
	alice.send("CANCEL", "")
	bob.reply(bob.gets("CANCEL"), 200, "")
	bob.reply(hold, 487, "")
	bob.gets("ACK")
	alice.gets("200 CANCEL", "487 INVITE")
	assert.Empty(t, r.streams)
	alice.send("ACK", "")
	r.hangUp(bob, alice)
}

func TestByeDuringAHold(t *testing.T) {
	r, alice, bob := connected(t, true)
	alice.send("INVITE", alice.sdp("sendonly"))
	hold := bob.gets("INVITE sendonly")
	bob.send("BYE", "")
	alice.gets("487 INVITE", "BYE")
	bob.reply(hold, 200, bob.sdp("recvonly"))
	bob.gets("200 BYE", "ACK")
	assert.Equal(t, []string{"call 0s completed"}, r.records)
}

func TestLossIsMadeGood(t *testing.T) {
	r := newRig(t, false)
	alice, bob := r.alice, r.bob
	alice.dial("bob", alice.sdp("sendrecv"))
	alice.raw(alice.last)
	r.wait(1500 * time.Millisecond)
	invite := bob.gets("INVITE sendrecv", "INVITE sendrecv", "INVITE sendrecv")
	bob.reply(invite, 183, bob.sdp("sendrecv"))
	alice.gets("183 INVITE sendrecv")
	bob.reply(invite, 200, "")
	r.wait(500 * time.Millisecond)
	alice.gets("200 INVITE sendrecv", "200 INVITE sendrecv")
	alice.send("INVITE", alice.sdp("sendonly")) // its ACK was lost
	bob.reply(invite, 200, "")
	bob.gets("ACK", "INVITE sendonly", "ACK")
}

func TestSecondForkIsCleared(t *testing.T) {
	r := newRig(t, false)
	r.alice.dial("bob", r.alice.sdp("sendrecv"))
	r.bob.reply(r.bob.gets("INVITE sendrecv"), 200, r.bob.sdp("sendrecv"))
	r.bob.raw(strings.Replace(r.bob.last, "tag=bob", "tag=fork", 1))
	assert.Equal(t, "fork", r.bob.gets("ACK", "BYE").To.Tag)
	r.alice.gets("200 INVITE sendrecv")
	r.alice.send("ACK", "")
	assert.Equal(t, "bob", r.bob.gets("ACK").To.Tag)
}

func TestVanishedPeer(t *testing.T) {
	r, alice, bob := connected(t, true)
	r.offer(alice, bob, "INVITE", "sendonly", "sendonly", "recvonly", "recvonly")
	r.wait(ua.DefaultProbe)
	alice.reply(alice.gets("OPTIONS"), 405, "")
	r.wait(32 * time.Second)
	alice.gets("BYE")
	assert.Empty(t, r.streams)
	assert.Equal(t, []string{"hold 3035550101 2m32s abandoned", "call 2m32s completed"}, r.records)
	assert.Equal(t, []string{"SIP peer vanished"}, r.problems)

	_, alice, bob = connected(t, false)
	alice.send("UPDATE", alice.sdp("sendonly"))
	bob.reply(bob.gets("UPDATE sendonly"), 481, "")
	alice.gets("481 UPDATE", "BYE")
}

func TestNextHopIsDown(t *testing.T) {
	r := newRig(t, false)
	r.alice.dial("bob", r.alice.sdp("sendrecv"))
	r.step(ua.Undelivered{Data: r.bob.gets("INVITE sendrecv").Bytes()})
	r.alice.gets("503 INVITE")
	r.alice.send("ACK", "")
	r.alice.dial("bob", r.alice.sdp("sendrecv"))
	r.wait(32 * time.Second)
	r.alice.gets("408 INVITE")
	assert.Equal(t, []string{"call 0s failed", "call 32s failed"}, r.records)
}

func TestOnlyTheNextHopIsRelayedTo(t *testing.T) {
	r := newRig(t, false) // the rig fails on a message to any other address
	alice, bob := r.alice, r.bob
	alice.dial("sip:carol@127.0.0.5", alice.sdp("sendrecv"), "Route: <sip:127.0.0.6;lr>", "Record-Route: <sip:127.0.0.6;lr>", "Max-Forwards: 5", "Subject: hi")
	invite := bob.gets("INVITE sendrecv")
	assert.Equal(t, []string{"sip:carol@127.0.0.5", "", "4", "hi"},
		[]string{invite.URI.String(), invite.Get("Route"), invite.Get("Max-Forwards"), invite.Get("Subject")})
	bob.reply(invite, 200, bob.sdp("sendrecv"), "Contact: <sip:127.0.0.7>", "Record-Route: <sip:p2;lr>, <sip:p1;lr>")
	assert.Equal(t, "<sip:127.0.0.6;lr>", alice.gets("200 INVITE sendrecv").Get("Record-Route"))
	alice.send("ACK", "")
	alice.send("INFO", "Signal=5", "Content-Type: application/dtmf-relay")
	info := bob.gets("ACK", "INFO")
	assert.Equal(t, []string{"<sip:p1;lr>", "<sip:p2;lr>"}, info.List("Route"))
	assert.Equal(t, []string{"sip:127.0.0.7", "application/dtmf-relay", "Signal=5"}, []string{info.URI.String(), info.Get("Content-Type"), string(info.Body)})
}

func TestRefusedCalls(t *testing.T) {
	for want, c := range map[string][]string{
		"404": {"404"}, "483": {"bob", "Max-Forwards: 0"}, "420": {"bob", "Require: 100rel"}, "416": {"sips:bob@127.0.0.1"},
		"415": {"bob", "Content-Type: text/plain"},
	} {
		r := newRig(t, false)
		r.alice.dial(c[0], r.alice.sdp("sendrecv"), c[1:]...)
		r.alice.gets(want + " INVITE")
		r.bob.gets()
	}
	r := newRig(t, false)
	for range 3 {
		r.alice.dial("bob", "")
	}
	assert.Contains(t, r.alice.gets("503 INVITE").Get("Warning"), "limit of 2 calls")
}

func TestMalformedInputLeavesTheCall(t *testing.T) {
	r, alice, bob := connected(t, true)
	r.offer(alice, bob, "INVITE", "sendonly", "sendonly", "recvonly", "recvonly")
	resume := alice.sdp("sendrecv")
	for _, body := range []string{"junk", "v=0", strings.Replace(resume, "4000", "x", 1), resume + "|a=inactive", resume[:strings.Index(resume, "m=")]} {
		alice.send("INVITE", body)
		assert.NotEmpty(t, alice.gets("488 INVITE").Get("Warning"), body)
		alice.send("ACK", "")
	}
	for old, bad := range map[string]string{"Length: ": "Length: 9", "From: <": "From: \"<", " BYE\r": " INFO\r", "Call-ID:": "Call-ID"} {
		alice.raw(strings.Replace(alice.request("BYE", "sip:127.0.0.1", ""), old, bad, 1))
		require.Len(t, alice.inbox, 1, bad)
		assert.Equal(t, 400, alice.inbox[0].Status, bad)
		alice.inbox = nil
	}
	bob.gets()

	alice.send("INVITE", resume)
	bob.reply(bob.gets("INVITE sendrecv"), 200, "junk")
	bob.gets("ACK")
	alice.gets("488 INVITE")
	alice.send("ACK", "")
	alice.send("INVITE", "")
	bob.reply(bob.gets("INVITE"), 200, bob.sdp("sendrecv"))
	alice.gets("200 INVITE sendrecv")
	alice.send("ACK", "junk")
	bob.gets("ACK sendonly")

	assert.Equal(t, []string{"127.0.0.3:4000"}, r.playing())
	assert.Empty(t, r.records)
	r.offer(alice, bob, "INVITE", "sendrecv", "sendrecv", "sendrecv", "sendrecv")
	assert.Equal(t, []string{"hold 3035550101 0s retrieved"}, r.records)
}

func TestShutdown(t *testing.T) {
	r, alice, bob := connected(t, true)
	r.step(call.Admit{})
	r.offer(alice, bob, "INVITE", "sendonly", "sendonly", "recvonly", "recvonly")
	r.step(call.Shutdown{})
	alice.gets("BYE")
	bob.gets("BYE")
	assert.Equal(t, []string{"hold 3035550101 0s shutdown", "call 0s shutdown"}, r.records)
	alice.dial("bob", "")
	alice.gets("503 INVITE")
}
