package server

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"example.com/msc-ah/internal/sip/message"
	"example.com/msc-ah/internal/sip/ua"
	"example.com/msc-ah/ss7/isup"
)

// The transactions of RFC 3261 9, 13, 17 and 18, and of RFC 6026.

// arrivals waits in virtual time, and returns the milliseconds at which messages came.
func (p *peer) arrivals(total time.Duration) (at []int64) {
	const step = 500 * time.Millisecond
	for waited := step; waited <= total; waited += step {
		p.wait(step)
		for range p.inbox {
			at = append(at, waited.Milliseconds())
		}
		p.inbox = nil
	}
	return at
}

// 17.1.1.2, 17.1.2.2, 17.2.1.
func TestRepeatsFollowTimersAEAndG(t *testing.T) {
	_, bob := fromISUP(t, "411")
	bob.gets("INVITE sendrecv")
	assert.Equal(t, []int64{500, 1500, 3500, 7500, 15500, 31500}, bob.arrivals(time.Minute))

	for trying, want := range map[bool][]int64{false: {500, 1500, 3500, 7500, 11500}, true: {500, 4500, 8500}} {
		r, alice := talking(t)
		r.fromExchange(isup.Message{Type: isup.REL, Cause: isup.NormalClearing})
		if bye := alice.gets("BYE"); trying {
			alice.reply(bye, 100, "")
		}
		assert.Equal(t, want, alice.arrivals(12*time.Second))
	}

	alice := newRig(t, false).alice
	alice.dial("404", "")
	alice.gets("404 INVITE")
	assert.Equal(t, []int64{500, 1500, 3500, 7500, 11500, 15500, 19500, 23500, 27500, 31500}, alice.arrivals(time.Minute))
}

// 13.3.1.1.
func TestProgressIsToldEveryMinute(t *testing.T) {
	for status, want := range map[int]string{100: "183 INVITE", 180: "180 INVITE"} {
		r := newRig(t, false)
		r.alice.dial("bob", "")
		invite := r.bob.gets("INVITE")
		r.bob.reply(invite, status, "")
		r.alice.inbox = nil
		for range 2 {
			r.wait(time.Minute)
			r.alice.gets(want)
		}
		r.bob.reply(invite, 486, "")
		r.alice.gets("486 INVITE")
		r.alice.send("ACK", "")
		r.wait(time.Minute)
		r.alice.gets()
	}
}

// 13.3.1, step 1.
func TestInvitationExpires(t *testing.T) {
	for _, answered := range []bool{false, true} {
		r := newRig(t, false)
		r.alice.dial(mobile, r.alice.sdp("sendrecv"), "Expires: 10")
		r.wait(9 * time.Second)
		r.alice.gets()
		if r.isup = nil; answered {
			r.fromExchange(isup.Message{Type: isup.ANM})
			r.alice.gets("200 INVITE sendrecv")
			r.alice.send("ACK", "")
		}
		if r.wait(time.Second); answered {
			r.alice.gets()
			assert.Empty(t, r.isup)
		} else {
			r.alice.gets("487 INVITE")
			assert.Equal(t, []string{"REL 0x0 16"}, r.isup)
		}
	}
}

// RFC 6026 7.1.
func TestRepeatOfAnAcceptedInviteIsAbsorbed(t *testing.T) {
	r, alice := ringing(t)
	alice.raw(alice.last)
	alice.gets("180 INVITE")
	r.fromExchange(isup.Message{Type: isup.ANM})
	alice.gets("200 INVITE sendrecv")
	alice.raw(alice.last)
	alice.gets()
}

// 17.2.3, 8.2.2.2, 9.2.
func TestSameBranchFromAnotherSenderIsAnotherRequest(t *testing.T) {
	r, alice := ringing(t)
	elsewhere := strings.NewReplacer("UDP 127.0.0.2", "UDP proxy.invalid")
	alice.raw(elsewhere.Replace(alice.last))
	alice.gets("482 INVITE")
	alice.to = "<sip:127.0.0.1>"
	alice.raw(elsewhere.Replace(alice.request("CANCEL", "sip:127.0.0.1", "")))
	alice.gets("481 CANCEL")
	assert.Empty(t, r.isup)
}

// 9.2.
func TestCancelOfAnotherMethodHasNoEffect(t *testing.T) {
	_, alice, bob := connected(t, false)
	alice.send("INFO", "")
	alice.raw(strings.ReplaceAll(alice.last, "INFO", "CANCEL"))
	alice.gets("200 CANCEL")
	bob.reply(bob.gets("INFO"), 200, "")
	alice.gets("200 INFO")
}

// 18.1.2, 8.1.3.3.
func TestMisroutedResponseIsDiscarded(t *testing.T) {
	r, bob := fromISUP(t, "411")
	invite := bob.gets("INVITE sendrecv")
	for _, sender := range []string{"127.0.0.4:5060", "127.0.0.1:5062", "host.invalid:5060"} {
		other := *invite
		other.Headers = append([]message.Header{{Name: "Via", Value: "SIP/2.0/UDP " + sender + ";branch=" + invite.Via.Branch}}, invite.Headers...)
		bob.reply(&other, 486, "")
	}
	bob.reply(invite, 486, "", "Via: SIP/2.0/UDP 127.0.0.4;branch=z9hG4bK0")
	bob.gets()
	assert.Empty(t, r.isup)
	bob.reply(invite, 486, "")
	bob.gets("ACK")
}

// 17.1.1.2, 17.1.3: a repeat is known by its branch and method alone.
func TestRepeatedFailureIsAcknowledgedWhateverItsTag(t *testing.T) {
	_, bob := fromISUP(t, "411")
	bob.reply(bob.gets("INVITE sendrecv"), 486, "")
	bob.raw(strings.Replace(bob.last, "tag=bob", "tag=other", 1))
	bob.gets("ACK", "ACK")
}

// 9.1, 17.1.1.2. The rig fails on a message that goes by TCP.
func TestCancelAndAckGoTheWayOfTheirInvite(t *testing.T) {
	r, alice, bob := connected(t, false)
	bob.send("INVITE", bob.sdp("sendonly"))
	hold := alice.gets("INVITE sendonly")
	alice.reply(hold, 100, "")
	r.server.Step(r.now, ua.Receive{From: ua.Addr{AddrPort: alice.addr().AddrPort, TCP: true}, Data: []byte(alice.request("OPTIONS", "sip:127.0.0.1", ""))})
	bob.send("CANCEL", "")
	alice.reply(alice.gets("CANCEL"), 200, "")
	alice.reply(hold, 487, "")
	alice.gets("ACK")
	bob.gets("200 CANCEL", "487 INVITE")
	bob.send("ACK", "")
	r.hangUp(alice, bob)
}

// 13.2.2.4.
func TestAckHasTheCredentialsOfItsInvite(t *testing.T) {
	r := newRig(t, false)
	r.alice.dial("bob", r.alice.sdp("sendrecv"), `Authorization: Digest username="a"`, `Proxy-Authorization: Digest username="b"`)
	r.bob.reply(r.bob.gets("INVITE sendrecv"), 200, r.bob.sdp("sendrecv"))
	r.alice.gets("200 INVITE sendrecv")
	r.alice.send("ACK", "")
	ack := r.bob.gets("ACK")
	assert.Equal(t, []string{`Digest username="a"`, `Digest username="b"`}, []string{ack.Get("Authorization"), ack.Get("Proxy-Authorization")})
}
