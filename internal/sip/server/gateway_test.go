package server

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/internal/audio"
	"example.com/msc-ah/ss7/isup"
)

// The notification indicators of T1.113 and Q.763, as the rig lists them.
const cpgHold, cpgRetrieval = "CPG 0x79 0", "CPG 0x7a 0"

func notify(n isup.Notification) isup.Message {
	return isup.Message{Type: isup.CPG, Event: isup.EventNotification, Notification: n}
}

func ringing(t *testing.T) (*rig, *peer) {
	r := newRig(t, false)
	r.alice.dial("+1"+mobile, r.alice.sdp("sendrecv"))
	r.fromExchange(isup.Message{Type: isup.ACM, Backward: isup.BackwardSubscriberFree})
	r.alice.gets("180 INVITE")
	r.isup = nil
	return r, r.alice
}

func talking(t *testing.T) (*rig, *peer) {
	r, alice := ringing(t)
	r.fromExchange(isup.Message{Type: isup.ANM})
	alice.gets("200 INVITE sendrecv")
	alice.send("ACK", "")
	return r, alice
}

func fromISUP(t *testing.T, called string) (*rig, *peer) {
	r := newRig(t, false)
	iam := isup.Message{Type: isup.IAM}
	iam.Called, _ = isup.NewNumber(called)
	iam.Calling, _ = isup.NewNumber(mobile)
	iam.Calling.Presentation = isup.Restricted
	r.fromExchange(iam)
	return r, r.bob
}

func TestCallToAMobile(t *testing.T) {
	r, alice := talking(t)
	assert.Equal(t, []string{mobile, "3035550101"}, []string{r.iam.Called.String(), r.iam.Calling.String()})
	assert.Equal(t, []string{"127.0.0.2:4000"}, r.playing())
	assert.Equal(t, []Codec{{8, audio.ALaw}, {0, audio.MuLaw}}, r.streams[20000].Codecs)
	alice.send("BYE", "")
	alice.gets("200 BYE")
	assert.Equal(t, []string{"REL 0x0 16"}, r.isup)
	assert.Empty(t, r.records, "the MSC makes the call record")
}

func TestCallerIdentity(t *testing.T) {
	r := newRig(t, false)
	r.alice.dial("tel:"+mobile, "", `P-Asserted-Identity: "Ann" <tel:+44-20-7946-0000>`, "Privacy: id")
	assert.Equal(t, []string{"+442079460000", "Ann"}, []string{r.iam.Calling.String(), r.iam.Name.String()})
	assert.Equal(t, []isup.Presentation{isup.Restricted, isup.Restricted}, []isup.Presentation{r.iam.Calling.Presentation, r.iam.Name.Presentation})
}

func TestCausesBecomeStatuses(t *testing.T) {
	for cause, status := range map[isup.Cause]int{1: 404, 17: 486, 19: 480, 20: 480, 21: 403, 34: 503, 127: 500} {
		r, alice := ringing(t)
		r.fromExchange(isup.Message{Type: isup.CPG, Event: isup.EventForwardedOnBusy})
		r.fromExchange(isup.Message{Type: isup.REL, Cause: cause, Location: isup.LocationLocalNetwork})
		assert.Contains(t, alice.gets("181 INVITE", fmt.Sprint(status, " INVITE")).Get("Reason"), fmt.Sprintf("Q.850;cause=%d;", cause))
	}
}

func TestStatusesBecomeCauses(t *testing.T) {
	for status, cause := range map[int]int{404: 1, 486: 17, 603: 21, 488: 31} {
		r, bob := fromISUP(t, "4155550101")
		invite := bob.gets("INVITE sendrecv")
		assert.NotContains(t, string(invite.Bytes()), mobile, "a withheld number")
		bob.reply(invite, 180, "")
		bob.reply(invite, status, "")
		assert.Equal(t, []string{"ACM 0x0 0", fmt.Sprint("REL 0x0 ", cause)}, r.isup)
	}
}

func TestCPGBecomesUpdate(t *testing.T) {
	r, alice := ringing(t)
	r.fromExchange(isup.Message{Type: isup.ANM})
	r.fromExchange(notify(isup.RemoteHold))
	alice.gets("200 INVITE sendrecv")
	assert.True(t, r.streams[20000].Notified)
	alice.send("ACK", "")
	hold := alice.gets("UPDATE")
	assert.Contains(t, string(hold.Body), "t=0 0\r\na=sendonly\r\n")
	r.fromExchange(notify(isup.RemoteHoldReleased))
	alice.gets()
	alice.reply(hold, 200, alice.sdp("recvonly"))
	assert.Equal(t, []string{"127.0.0.2:4000"}, r.playing())
	assert.Contains(t, string(alice.gets("UPDATE").Body), "a=sendrecv")
	assert.Empty(t, r.isup)
}

func TestPeerWithoutUpdateGetsReInvite(t *testing.T) {
	r, alice := talking(t)
	r.fromExchange(notify(isup.RemoteHold))
	alice.reply(alice.gets("UPDATE"), 501, "")
	alice.reply(alice.gets("INVITE"), 200, alice.sdp("recvonly"))
	alice.gets("ACK")
}

func TestSIPHoldBecomesCPG(t *testing.T) {
	r, alice := talking(t)
	for _, c := range [][2]string{{"sendonly", "recvonly"}, {"sendonly", "recvonly"}, {"inactive", "inactive"}, {"sendrecv", "sendrecv"}} {
		alice.send("UPDATE", alice.sdp(c[0]))
		alice.gets("200 UPDATE " + c[1])
		assert.Equal(t, c[0] == "sendrecv", len(r.playing()) > 0)
		r.wait(time.Second)
	}
	assert.Equal(t, []string{cpgHold, cpgRetrieval}, r.isup)
	assert.Equal(t, []string{"hold 3035550101 3s retrieved"}, r.records)
}

func TestZeroAddressHoldsAndOfferlessInviteResumes(t *testing.T) {
	r, alice := talking(t)
	alice.send("INVITE", strings.Replace(alice.sdp("sendrecv"), "c=IN IP4 127.0.0.2", "c=IN IP4 0.0.0.0", 1))
	alice.gets("200 INVITE recvonly")
	alice.send("ACK", "")
	assert.Empty(t, r.playing())
	alice.send("INVITE", "")
	alice.gets("200 INVITE sendrecv")
	alice.send("ACK", alice.sdp("sendrecv"))
	assert.Equal(t, []string{"127.0.0.2:4000"}, r.playing())
	assert.Equal(t, []string{cpgHold, cpgRetrieval}, r.isup)
}

func TestGatewayRetriesAfterGlare(t *testing.T) {
	r, alice := talking(t)
	r.fromExchange(notify(isup.RemoteHold))
	hold := alice.gets("UPDATE")
	alice.send("UPDATE", alice.sdp("sendonly"))
	alice.gets("491 UPDATE")
	alice.reply(hold, 491, "")
	alice.gets()
	for waited := time.Duration(0); len(alice.inbox) == 0; waited += 10 * time.Millisecond {
		require.LessOrEqual(t, waited, 2*time.Second, "RFC 3261 14.1, for the end that did not choose the Call-ID")
		r.wait(10 * time.Millisecond)
	}
	alice.reply(alice.gets("UPDATE"), 200, alice.sdp("recvonly"))
	alice.send("UPDATE", alice.sdp("inactive"))
	assert.Contains(t, string(alice.gets("200 UPDATE inactive").Body), "a=inactive")
	assert.Equal(t, []string{cpgHold}, r.isup)
}

func TestGatewayNeverHoldsItsEmergencyCall(t *testing.T) {
	for called, want := range map[string][]string{"911": {"ACK"}, "411": {"ACK", "UPDATE"}} {
		r, bob := fromISUP(t, called)
		bob.reply(bob.gets("INVITE sendrecv"), 200, bob.sdp("sendrecv"))
		r.fromExchange(notify(isup.RemoteHold))
		bob.gets(want...)
		assert.Equal(t, []string{"ANM 0x0 0"}, r.isup)
	}
}

func TestOffersThatTheGatewayRefuses(t *testing.T) {
	for _, c := range [][3]string{
		{"c=IN IP4 127.0.0.2", "c=IN IP4 127.0.0.9", "not a permitted peer"},
		{"c=IN IP4 127.0.0.2", "c=IN IP4 phone.invalid", "host name"},
		{"AVP 8 0", "AVP 18", "no stream has a format in common"},
	} {
		r := newRig(t, false)
		bad := strings.Replace(r.alice.sdp("sendrecv"), c[0], c[1], 1)
		r.alice.dial(mobile, bad)
		assert.Contains(t, r.alice.gets("488 INVITE").Get("Warning"), c[2])
		assert.Empty(t, r.isup)

		r, alice := talking(t)
		alice.send("INVITE", bad)
		alice.gets("488 INVITE")
		assert.Equal(t, []string{"127.0.0.2:4000"}, r.playing())
	}
}

func TestNoByeBeforeTheAck(t *testing.T) {
	r, alice := ringing(t)
	r.fromExchange(isup.Message{Type: isup.ANM})
	r.fromExchange(isup.Message{Type: isup.REL, Cause: isup.NormalClearing})
	alice.gets("200 INVITE sendrecv")
	alice.send("ACK", "")
	alice.gets("BYE")
}

func TestAnswerThatIsNeverAcknowledged(t *testing.T) {
	r, alice := ringing(t)
	r.fromExchange(isup.Message{Type: isup.ANM})
	r.wait(32 * time.Second)
	require.Len(t, alice.inbox, 12, "the 200, ten repeats of it, and BYE")
	assert.Equal(t, "BYE", alice.inbox[11].Name())
	assert.Equal(t, []string{"REL 0x0 102"}, r.isup)
	assert.Empty(t, r.streams)
}
