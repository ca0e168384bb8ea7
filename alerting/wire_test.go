package alerting_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	lab "example.com/msc-ah/internal/labtest"
	"example.com/msc-ah/ss7"
)

func TestInterSystemAnswerAfterAHConnectsNobody(t *testing.T) {
	l, circuit := lab.Anchor(t)
	l.Query(lab.B, "FlashRequest", lab.NoDigits, circuit, lab.MIN, lab.InvokeAH)
	l.Query(lab.B, "InterSystemAnswer", circuit, lab.MIN)
	l.Expect("b response result", "home ANM 5 *", "b response result")
	l.ExpectStates("answer-hold")
	require.Equal(t, call.AHAnnouncement, l.Node.Voice(call.Port{Peer: lab.Home, CIC: 5}).Sound)
}

func TestInterSystemAnswerMustComeFromTheServingMSC(t *testing.T) {
	l, circuit := lab.Anchor(t)
	l.Query(lab.C, "InterSystemAnswer", circuit, lab.MIN)
	l.Query(lab.B, "InterSystemAnswer", circuit)
	l.Query(lab.B, "InterSystemAnswer", circuit, lab.MIN, lab.OtherESN)
	l.Expect("c response error 8A*", "b response error 8C 9A0188", "b response error 82*")
	l.ExpectStates()
}

// routed returns an MSC that the lab's HLR has given a profile, and that is ringing its mobile.
func routed(t *testing.T, indicator string) *lab.Lab {
	config := lab.Config()
	config.HLR = lab.HLR
	l := lab.MSC(t, config)
	l.Do(call.Register{MIN: lab.Bob, ESN: lab.BobESN})
	q := l.Expect("hlr query RegistrationNotification *" + lab.MIN + "*")
	l.Respond(q, q.Result(lab.Vendor, lab.TLV("99", indicator)))
	l.Query(lab.HLR, "RoutingRequest", lab.Billing, lab.ESN, lab.MIN, "9503000104", lab.Vendor)
	l.Expect("hlr response result *8409*210A0500000010*") // TLDN 5000000001
	l.ISUP(lab.B, "IAM", 6, "00 2000 0A 030600 038090A2 0703100500000010")
	l.Do(call.PageResponse{MIN: lab.Bob})
	l.Expect("b ACM 6 *")
	l.Forget()
	return l
}

var pressAH = call.Flash{MIN: lab.Bob, Feature: ansi41.Some(ansi41.DefaultAHInvoke)}

// AH-FA is the bits 30 of the CallingFeaturesIndicator's fourth octet.
func TestOnlyTheProfilesBytesAuthoriseAH(t *testing.T) {
	for indicator, want := range map[string]string{
		"55555575": "answer-hold", "00000030": "answer-hold", "55555575FFFF": "answer-hold",
		"55555565": "two-way", "55555555": "two-way", "555555CF": "two-way", "55FFFF": "two-way", "5555": "two-way",
	} {
		t.Run(indicator, func(t *testing.T) {
			l := routed(t, indicator)
			l.Do(pressAH)
			l.Expect("b ANM 6 *")
			l.ExpectStates(want)
		})
	}
}

func TestOnlyTheHLRChangesAProfile(t *testing.T) {
	for from, want := range map[ss7.PointCode]string{lab.HLR: "answer-hold", lab.C: "two-way"} {
		l := routed(t, "55555555")
		l.Query(from, "QualificationDirective", lab.ESN, lab.MIN, "910104", lab.Vendor, "990455555575")
		l.Do(pressAH)
		l.ExpectStates(want)
	}
}

func TestACallThatIsBeingRedirectedCannotBeHeld(t *testing.T) {
	l := routed(t, "75555575") // CFNA and AH
	l.Wait(20 * time.Second)
	q := l.Expect("b query RedirectionRequest " + lab.Billing + "*" + lab.MIN + " 930102*")
	l.Do(pressAH)
	l.Respond(q, q.ReturnError("86"))
	l.Expect("b REL 6 020002*93") // cause 19: no answer
	l.ExpectRecords()
}
