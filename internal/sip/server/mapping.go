package server

import (
	"cmp"
	"fmt"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/internal/sip/message"
	"example.com/msc-ah/internal/sip/ua"
	"example.com/msc-ah/ss7/isup"
)

// The basic call is mapped as in RFC 3398.

const maxHopCounter = 31

// statuses is RFC 3398 7.2.4.1, which gives none for 16.
var statuses = map[isup.Cause]int{
	1: 404, 2: 404, 3: 404, 16: 480, 17: 486, 18: 408, 19: 480, 20: 480, 21: 403, 22: 410, 23: 410, 26: 404, 27: 502,
	28: 484, 29: 501, 31: 480, 34: 503, 38: 503, 41: 503, 42: 503, 47: 503, 55: 403, 57: 403, 58: 503, 65: 488, 70: 488,
	79: 501, 87: 403, 88: 503, 102: 504,
}

// causes is RFC 3398 8.2.6.1, where "Version Not Supported" is misnumbered 504.
var causes = map[int]isup.Cause{
	400: 41, 401: 21, 402: 21, 403: 21, 404: 1, 405: 63, 406: 79, 407: 21, 408: 102, 410: 22, 413: 127, 414: 127, 415: 79,
	416: 127, 420: 127, 421: 127, 423: 127, 480: 18, 481: 41, 482: 25, 483: 25, 484: 28, 485: 1, 486: 17, 500: 41, 501: 79,
	502: 38, 503: 41, 504: 102, 505: 127, 513: 127, 600: 17, 603: 21, 604: 1,
}

func statusOf(cause isup.Cause, location isup.Location) int {
	if cause == isup.CallRejected && location == isup.LocationUser {
		return 603
	}
	return cmp.Or(statuses[cause], 500)
}

// causeOf returns the cause of the REL for a dialog that has ended.
func causeOf(e ua.Ending, answered bool) isup.Cause {
	if e.Message != nil {
		for _, value := range e.Message.List("Reason") {
			text, _ := message.Param(value, "cause")
			if n, err := strconv.ParseUint(text, 10, 7); err == nil && n > 0 && strings.HasPrefix(strings.ToUpper(value), "Q.850") {
				return isup.Cause(n)
			}
		}
		if (e.Status == 488 || e.Status == 606) && slices.ContainsFunc(e.Message.List("Warning"), lacksBearer) {
			return isup.BearerNotImplemented
		}
	}
	switch {
	case e.Status == 0 || e.Status == 487:
		return isup.NormalClearing
	case e.Status == 408 && e.Message == nil && !answered: // RFC 3398 8.1.3
		return isup.NoUserResponding
	}
	return cmp.Or(causes[e.Status], isup.NormalUnspecified)
}

// lacksBearer reports whether a warning tells of a media type, a format or a bandwidth that is not to be had.
func lacksBearer(warning string) bool {
	code, _, _ := strings.Cut(warning, " ")
	return code == "304" || code == "305" || code == "370"
}

// locationOf tells who ended a dialog: a 4xx or a 5xx is the network's (RFC 3398 8.2.6.1).
func locationOf(e ua.Ending) isup.Location {
	if e.Status == 0 || e.Status == 487 || e.Status >= 600 {
		return isup.LocationUser
	}
	return isup.LocationLocalNetwork
}

// reason carries a cause in SIP (RFC 3326).
func reason(cause isup.Cause) ua.Content {
	value := fmt.Sprintf("Q.850;cause=%d;text=%s", uint8(cause), message.Quote(cause.String()))
	return ua.Content{Headers: []message.Header{{Name: "Reason", Value: value}}}
}

// provisionals returns the responses for an ACM or a CPG before answer.
func provisionals(m *isup.Message) (statuses []int) {
	const calledStatus = 0x000C
	diverted := m.Event >= isup.EventForwardedOnBusy && m.Event <= isup.EventForwardedUnconditional
	if diverted && !m.EventRestricted || m.Notifies(isup.CallIsForwarded) {
		statuses = append(statuses, 181)
	}
	if m.Event == isup.EventAlerting || m.Type == isup.ACM && m.Backward&calledStatus == isup.BackwardSubscriberFree {
		statuses = append(statuses, 180)
	}
	if len(statuses) == 0 && m.Event != isup.EventNotification {
		statuses = append(statuses, 183)
	}
	return statuses
}

// numberOf returns the number that a user part spells, which is empty for a name.
func numberOf(user string) ansi41.Number {
	number, _ := ansi41.ParseNumber(strings.ReplaceAll(strings.TrimPrefix(user, "+"), ".", ""))
	return number
}

// national drops the country code 1 from a North American number.
func national(number ansi41.Number) ansi41.Number {
	if rest, ok := strings.CutPrefix(number.String(), "1"); ok && len(rest) == 10 {
		return numberOf(rest)
	}
	return number
}

// addressMessage returns the IAM for an INVITE. A caller whose user is no number is sent without one.
func addressMessage(invite *message.Message, called ansi41.Number) *isup.Message {
	// No interworking is indicated, or an ISDN exchange would keep its hold notifications to itself.
	iam := &isup.Message{Category: isup.Ordinary, Forward: isup.ForwardISUPAllTheWay}
	iam.Called, _ = isup.NewNumber(called.String()) // an ansi41.Number always fits
	hops, _ := invite.MaxForwards()                 // the parser has checked it
	iam.Hops, iam.HasHops = uint8(min(hops, maxHopCounter)), true
	from := invite.From
	if asserted := invite.List("P-Asserted-Identity"); len(asserted) > 0 {
		if a, err := message.ParseAddress(asserted[0]); err == nil {
			from = a
		}
	}
	user := message.User(from.URI)
	if number := numberOf(user); number.Len() > 0 {
		digits := national(number).String()
		if user[0] == '+' && national(number) == number {
			digits = "+" + digits
		}
		iam.Calling, _ = isup.NewNumber(digits)
		iam.Calling.Screening = isup.NetworkProvided
	}
	if from.Name != "" {
		iam.Name = isup.NewName(from.Name)
	}
	private := slices.ContainsFunc(strings.Split(strings.ToLower(invite.Get("Privacy")), ";"), func(v string) bool {
		return slices.Contains([]string{"id", "user", "header"}, strings.TrimSpace(v))
	})
	if private && iam.Calling != (isup.Number{}) {
		iam.Calling.Presentation = isup.Restricted
	}
	if private && from.Name != "" {
		iam.Name.Presentation = isup.Restricted
	}
	return iam
}

// invitation returns the INVITE for an IAM. A withheld number or name is left
// out altogether, and a caller with no number is named as the gateway (RFC 3398 8.2.1.1, 12.1).
func invitation(iam *isup.Message, local netip.AddrPort, hop ua.Addr) ua.Invitation {
	uri := message.URI(iam.Called.String(), hop.AddrPort)
	i := ua.Invitation{
		Peer: hop, URI: uri, To: message.NameAddr("", uri), From: `"Anonymous" <sip:anonymous@anonymous.invalid>`, MaxForwards: 70,
	}
	if iam.HasHops {
		i.MaxForwards = max(0, int(iam.Hops)-1)
	}
	if presentation := iam.Calling.Presentation; presentation == isup.NotAvailable {
		i.From = message.NameAddr("", message.URI("", local))
	} else if presentation == isup.Allowed {
		var name string
		if iam.Name.Presentation == isup.Allowed {
			name = iam.Name.String()
		}
		i.From = message.NameAddr(name, message.URI(iam.Calling.String(), local))
	}
	return i
}
