package server

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"example.com/msc-ah/ss7/isup"
)

// RFC 3398 7.2.4.1, by status. The last two causes of 500 are not in its table.
func TestEveryCauseOfTheTable(t *testing.T) {
	for status, causes := range map[int][]isup.Cause{
		403: {21, 55, 57, 87}, 404: {1, 2, 3, 26}, 408: {18}, 410: {22, 23}, 480: {19, 20, 31}, 484: {28}, 486: {17}, 488: {65, 70},
		500: {111, 127, 63, 99}, 501: {29, 79}, 502: {27}, 503: {34, 38, 41, 42, 47, 58, 88}, 504: {102},
	} {
		for _, cause := range causes {
			assert.Equal(t, status, statusOf(cause, isup.LocationTransit), "cause %d", cause)
		}
	}
	assert.Equal(t, 603, statusOf(21, isup.LocationUser))
}

// RFC 3398 8.2.6.1, by cause. A 6xx comes from the user, and the rest from the network.
func TestEveryStatusOfTheTable(t *testing.T) {
	for cause, statuses := range map[isup.Cause][]int{
		1: {404, 485, 604}, 17: {486, 600}, 18: {480}, 21: {401, 402, 403, 407, 603}, 22: {410}, 25: {482, 483}, 28: {484},
		31: {488, 606, 499}, 38: {502}, 41: {400, 481, 500, 503}, 63: {405}, 79: {406, 415, 501}, 102: {408, 504},
		127: {413, 414, 416, 420, 421, 423, 505, 513},
	} {
		for _, status := range statuses {
			r, bob := fromISUP(t, "411")
			bob.reply(bob.gets("INVITE sendrecv"), status, "")
			assert.Equal(t, cause, r.rel.Cause, status)
			assert.Equal(t, status >= 600, r.rel.Location == isup.LocationUser, status)
		}
	}
}

// RFC 3398 8.2.6.1, with the codes of RFC 3261 20.43.
func TestWarningOfAMissingBearerIsCause65(t *testing.T) {
	for _, c := range []struct {
		status, warning int
		want            isup.Cause
	}{{488, 304, 65}, {488, 305, 65}, {606, 370, 65}, {488, 399, 31}, {486, 305, 17}} {
		r, bob := fromISUP(t, "411")
		bob.reply(bob.gets("INVITE sendrecv"), c.status, "", fmt.Sprintf(`Warning: 306 h "a, b", %d h "c"`, c.warning))
		assert.Equal(t, c.want, r.rel.Cause, c)
	}
}

// RFC 3398 8.1.3.
func TestSilentNextHopIsCause18(t *testing.T) {
	r, _ := fromISUP(t, "411")
	r.wait(32 * time.Second)
	assert.Equal(t, []string{"REL 0x0 18"}, r.isup)
}

// RFC 3398 7.2.3 and 8.2.7, RFC 3326 2.
func TestCancelCarriesItsReason(t *testing.T) {
	r, alice := ringing(t)
	alice.send("CANCEL", "", "Reason: q.850 ;cause=19")
	assert.Equal(t, []string{"REL 0x0 19"}, r.isup)
	assert.Equal(t, isup.LocationUser, r.rel.Location)

	r, bob := fromISUP(t, "411")
	bob.reply(bob.gets("INVITE sendrecv"), 180, "")
	r.fromExchange(isup.Message{Type: isup.REL, Cause: 41})
	assert.Contains(t, bob.gets("CANCEL").Get("Reason"), "Q.850;cause=41;")

	r = newRig(t, false)
	r.alice.dial("bob", "")
	r.bob.reply(r.bob.gets("INVITE"), 180, "")
	r.alice.send("CANCEL", "", "Reason: SIP;cause=200")
	assert.Equal(t, "SIP;cause=200", r.bob.gets("CANCEL").Get("Reason"))
}

// RFC 3398 8.2.1.1, 12.1: only a caller who withholds a number is anonymous.
func TestCallerWithoutANumberIsTheGateway(t *testing.T) {
	const gateway, anonymous = "<sip:127.0.0.1:5060>", `"Anonymous" <sip:anonymous@anonymous.invalid>`
	for _, c := range []struct {
		digits       string
		presentation isup.Presentation
		want         string
	}{
		{"", isup.Allowed, gateway}, {mobile, isup.NotAvailable, gateway}, {mobile, isup.Restricted, anonymous},
		{mobile, isup.Allowed, "<sip:2125550101@127.0.0.1:5060>"},
	} {
		r := newRig(t, false)
		iam := isup.Message{Type: isup.IAM}
		iam.Called, _ = isup.NewNumber("411")
		if c.digits != "" {
			iam.Calling, _ = isup.NewNumber(c.digits)
			iam.Calling.Presentation = c.presentation
		}
		r.fromExchange(iam)
		assert.Equal(t, c.want, r.bob.gets("INVITE sendrecv").From.Bare())
	}
}
