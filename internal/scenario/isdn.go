package scenario

import (
	"cmp"
	"encoding/hex"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.com/msc-ah/hold/isdn"
	"example.com/msc-ah/internal/config"
	"example.com/msc-ah/internal/sim"
)

var isdnParties = []config.PartyKind{config.ISDN}

func init() {
	expectations = append(expectations, expectISDN)
	retrieve := isdn.Request{Action: isdn.Retrieve}
	preferring := isdn.Request{Action: isdn.Retrieve, Preferred: true}
	anywhere := isdn.Request{Action: isdn.Retrieve, Channel: isdn.AnyChannel}
	forms = append(forms,
		&form{pattern: "X holds", verb: sim.Holds, doc: "Call Hold, on the call in hand."},
		&form{pattern: "X holds Y", verb: sim.Holds, only: isdnParties, doc: "Call Hold, on the call with Y."},
		&form{pattern: "X retrieves Y", verb: sim.Retrieves, only: isdnParties, doc: "Retrieves that call, and not the one held longest."},
		&form{pattern: "X hangs up on Y", verb: sim.HangsUp, only: isdnParties, doc: "Clears the call with Y, held or not."},
		isdnRequest("X retrieves on channel N", "RETRIEVE for that B-channel and no other (case a).", retrieve),
		isdnRequest("X retrieves preferring channel N", "RETRIEVE for that B-channel or another (case b).", preferring),
		isdnRequest("X retrieves on any channel", "RETRIEVE that says so (case c). A plain `retrieves` names no channel (case d).", anywhere),
		isdnRequest("X retrieves Y on channel N", "Case a, for the call with Y.", retrieve),
		isdnRequest("X retrieves Y preferring channel N", "Case b, for the call with Y.", preferring),
		isdnRequest("X retrieves Y on any channel", "Case c, for the call with Y.", anywhere),
		isdnRequest("X calls Y with bearer audio", "A 3.1 kHz audio call. A plain `calls` asks for speech.", isdn.Request{Action: isdn.Dial, Bearer: isdn.Audio}),
		isdnRequest("X calls Y with bearer data", "A 64 kbit/s unrestricted call.", isdn.Request{Action: isdn.Dial, Bearer: isdn.Data}),
		isdnRequest("X calls Y with bearer packet", "A packet mode call, which cannot be held.", isdn.Request{Action: isdn.Dial, Bearer: isdn.Packet}),
		isdnRequest("X releases the reservation", "The feature key that gives up the reserved channels.", isdn.Request{Action: isdn.ReleaseReservation}),
		isdnRequest("X sends hold", "Sends HOLD even in a state that forbids it.", isdn.Request{Action: isdn.Hold, Force: true}),
		isdnRequest("X sends retrieve", "Sends RETRIEVE even in a state that forbids it.", isdn.Request{Action: isdn.Retrieve, Force: true}),
		isdnForm("X sends WORD", "Any Q.931 message in hexadecimal, such as `\"08 01 01 24\"`. X's terminal knows nothing of it.", sendOctets),
		isdnForm("X loses call hold", "The subscription is withdrawn. A call that is held can still be retrieved.", subscribe(false)),
		isdnForm("X gains call hold", "The subscription is given.", subscribe(true)),
		isdnForm("X loses the data link", "The D channel fails.", setLink(false)),
		isdnForm("X regains the data link", "It comes back.", setLink(true)),
	)
}

func isdnForm(pattern, doc string, do func(*sim.ISDNTerminal, Step) error) *form {
	return &form{pattern: pattern, doc: doc, only: isdnParties, do: func(n *sim.Network, s Step) error {
		t, err := n.ISDNTerminal(s.Party)
		if err != nil {
			return err
		}
		return do(t, s)
	}}
}

func isdnRequest(pattern, doc string, template isdn.Request) *form {
	return isdnForm(pattern, doc, func(t *sim.ISDNTerminal, s Step) error {
		r := template
		if strings.HasSuffix(pattern, " N") {
			if r.Channel = s.Count; r.Channel == 0 {
				return fmt.Errorf("%q: B-channels count from 1", s)
			}
		}
		return t.Request(r, s.Target)
	})
}

func sendOctets(t *sim.ISDNTerminal, s Step) error {
	octets, err := hex.DecodeString(strings.ReplaceAll(s.Word, " ", ""))
	if err != nil {
		return fmt.Errorf("%q is not HOLD, RETRIEVE, or whole octets in hexadecimal", s.Word)
	}
	t.Send(octets)
	return nil
}

func subscribe(hold bool) func(*sim.ISDNTerminal, Step) error {
	return func(t *sim.ISDNTerminal, _ Step) error {
		t.Subscribe(hold)
		return nil
	}
}

func setLink(up bool) func(*sim.ISDNTerminal, Step) error {
	return func(t *sim.ISDNTerminal, _ Step) error {
		t.SetLink(up)
		return nil
	}
}

// isdnView is what can be seen of an ISDN party.
type isdnView struct {
	isdn.Status
	reserved, free int
}

// isdnWants holds one comparison for each key that an expectation gives.
type isdnWants []func(isdnView) string

func isdnKey(name, doc string, t config.Type[string], find func(isdnView) string) config.Field[isdnWants] {
	return config.KeyFunc(name, doc, t, func(wants *isdnWants, want string) error {
		*wants = append(*wants, func(v isdnView) string { return differs(name+" ", want, find(v)) })
		return nil
	})
}

func asText[V int | bool](t config.Type[V]) config.Type[string] {
	return config.Convert(t, func(v V) (string, error) { return fmt.Sprint(v), nil })
}

// numberOrNone is a number from 1 up, or the word for its absence.
func numberOrNone(most int) config.Type[string] {
	number := asText(config.Int(1, most))
	t := config.Text(number.Says + ", or none")
	t.Read = func(n *config.Node) (string, error) {
		if strings.EqualFold(n.Text, none) {
			return none, nil
		}
		return number.Read(n)
	}
	return t
}

func unlessZero(n int) string {
	if n == 0 {
		return ""
	}
	return strconv.Itoa(n)
}

func (v isdnView) count(test func(isdn.CallStatus) bool) string {
	return strconv.Itoa(len(slices.DeleteFunc(slices.Clone(v.Calls), func(c isdn.CallStatus) bool { return !test(c) })))
}

// latest returns the call that last began, or was answered, held or retrieved.
func (v isdnView) latest() (c isdn.CallStatus) {
	if len(v.Calls) > 0 {
		c = v.Calls[len(v.Calls)-1]
	}
	return c
}

func expectISDN() expectation {
	count, yesNo := asText(config.Int(0, 100)), asText(config.Bool())
	aux := config.OneOf("auxiliary state", string(isdn.Idle), string(isdn.HoldRequest), string(isdn.CallHeld), string(isdn.RetrieveRequest))
	keys := config.Object(
		isdnKey("cause", "The last cause that the network gave since the party's last step.", numberOrNone(127),
			func(v isdnView) string { return unlessZero(v.Cause) }),
		isdnKey("aux", "The auxiliary state of the latest call: the last to begin, or to be answered, held or retrieved.", aux,
			func(v isdnView) string { return string(cmp.Or(v.latest().Aux, isdn.Idle)) }),
		isdnKey("channel", "The B-channel of the latest call.", numberOrNone(31), func(v isdnView) string { return unlessZero(v.latest().Channel) }),
		isdnKey("calls", "How many calls the party has.", count, func(v isdnView) string { return strconv.Itoa(len(v.Calls)) }),
		isdnKey("held", "How many of them it holds.", count, func(v isdnView) string {
			return v.count(func(c isdn.CallStatus) bool { return c.Aux == isdn.CallHeld || c.Aux == isdn.RetrieveRequest })
		}),
		isdnKey("ringing", "How many of them ring or wait.", count,
			func(v isdnView) string { return v.count(func(c isdn.CallStatus) bool { return c.Ringing }) }),
		isdnKey("remote-hold", "The party has been told that another holds it.", yesNo, func(v isdnView) string {
			return strconv.FormatBool(slices.ContainsFunc(v.Calls, func(c isdn.CallStatus) bool { return c.RemoteHold }))
		}),
		isdnKey("reserved", "How many idle channels the exchange keeps for the party.", count, func(v isdnView) string { return strconv.Itoa(v.reserved) }),
		isdnKey("free", "How many channels of its interface are free for anyone.", count, func(v isdnView) string { return strconv.Itoa(v.free) }),
		isdnKey("released", "Reservation release is shown as activated.", yesNo,
			func(v isdnView) string { return strconv.FormatBool(v.ReservationReleased) }),
	)
	return expectOfParties("expect-isdn", "Each ISDN party's cause, auxiliary state, calls and channels.", config.Filled(keys, cannotFail), bindISDN)
}

func bindISDN(_ *config.Setup, p config.Party, wants isdnWants) (comparison, error) {
	if p.Kind != config.ISDN {
		return nil, fmt.Errorf("%q is %s; this expectation is for %s", p.Text, p.Kind, config.ISDN)
	}
	return func(r *run, party string) string {
		t, err := r.net.ISDNTerminal(party)
		if err != nil {
			return err.Error()
		}
		v := isdnView{Status: t.Shows()}
		v.reserved, v.free = t.Channels()
		var wrong []string
		for _, compare := range wants {
			if text := compare(v); text != "" {
				wrong = append(wrong, text)
			}
		}
		return strings.Join(wrong, "; ")
	}, nil
}
