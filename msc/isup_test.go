package msc_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/cdr"
	lab "example.com/msc-ah/internal/labtest"
)

// dialOut has a line call home, and returns the IAM.
func dialOut(l *lab.Lab) lab.Sent {
	l.Do(call.Dial{From: call.Identity{Number: ansi41.MustNumber("100")}, Digits: ansi41.MustNumber("911")})
	return l.Expect("home IAM *")
}

// held returns an MSC whose caller on CIC 5 is on Answer Hold.
func held(t *testing.T) *lab.Lab {
	l := lab.Ringing(t)
	l.Do(call.Flash{MIN: lab.Bob, Feature: ansi41.Some(ansi41.DefaultAHInvoke)})
	l.ExpectRecords("ah-invocation")
	l.Forget()
	return l
}

func TestTheTrunkOfAHeldCallIsCleared(t *testing.T) {
	for _, test := range []struct {
		kind        string
		cic         int
		rest, reply string
		outcome     cdr.Outcome
	}{
		{"REL", 5, lab.NormalClear, "home RLC 5", cdr.Abandoned},
		{"RSC", 5, "", "home RLC 5", cdr.Released},
		{"GRS", 0, "010117", "home GRA 0 010417000000", cdr.Released},
	} {
		t.Run(test.kind, func(t *testing.T) {
			l := held(t)
			l.ISUP(lab.Home, test.kind, test.cic, test.rest)
			l.Expect(test.reply)
			l.ExpectStates("idle")
			require.Equal(t, test.outcome, lab.Take[call.Record](l)[0].Outcome)
			l.ExpectIdle()
		})
	}
}

func TestAHeldCallOutlivesWhatDoesNotConcernIt(t *testing.T) {
	l := held(t)
	l.ISUP(lab.B, "REL", 5, lab.NormalClear)
	l.ISUP(lab.Home, "GRS", 6, "010101")
	l.ISUP(lab.Home, "BLO", 5, "")
	l.ISUP(lab.Home, "IAM", 5, lab.CallBob)
	l.ISUP(lab.Home, "ANM", 5, "00")
	l.ISUP(lab.Home, "7B", 5, "00")
	l.ISUP(lab.Home, "REL", 5, "7F")
	l.Wait(time.Hour)
	l.Expect("b RLC 5", "home GRA 6 01020100", "home BLA 5", "home CFN 5 *E1*")
	l.ExpectProblems("bad ISUP message")
	l.ExpectStates()
}

func TestAnswerOnAnIdleTrunkIsReset(t *testing.T) {
	l := lab.MSC(t, lab.Config())
	l.ISUP(lab.Home, "RLC", 9, "")
	l.ISUP(lab.Home, "ANM", 9, "00")
	l.Expect("home RSC 9")
}

func TestABlockedTrunkIsNotSeized(t *testing.T) {
	for _, test := range []struct{ block, blocked, unblock, unblocked, rest string }{
		{"BLO", "home BLA 0", "UBL", "home UBA 0", ""},
		{"CGB", "home CGBA 0 0001020103", "CGU", "home CGUA 0 0001020103", "00 01 020103"},
	} {
		t.Run(test.block, func(t *testing.T) {
			config := lab.Config()
			config.Trunks = 2 // of which the higher point code, ours, controls CIC 0
			l := lab.MSC(t, config)
			l.ISUP(lab.Home, test.block, 0, test.rest)
			l.Do(call.Dial{From: call.Identity{Number: ansi41.MustNumber("100")}, Digits: ansi41.MustNumber("911")})
			l.Expect(test.blocked)
			l.ExpectProblems("no trunk")
			l.ISUP(lab.Home, test.unblock, 0, test.rest)
			l.Expect(test.unblocked)
			require.Zero(t, dialOut(l).CIC)
		})
	}
}

func TestDualSeizureOfOurTrunkKeepsOurCall(t *testing.T) {
	l := lab.MSC(t, lab.Config())
	cic := dialOut(l).CIC
	l.ISUP(lab.Home, "IAM", cic, lab.CallBob)
	l.ISUP(lab.Home, "ANM", cic, "00")
	l.Expect()
	changes := lab.Take[call.LineChange](l)
	require.Equal(t, call.Talking, changes[len(changes)-1].State)
}

// expectAfter wants nothing for just under d, and then the messages.
func expectAfter(l *lab.Lab, d time.Duration, patterns ...string) {
	l.Helper()
	l.Wait(d - 1)
	l.Expect()
	l.Wait(1)
	l.Expect(patterns...)
}

func TestT7ThenT1AndT5(t *testing.T) {
	l := lab.MSC(t, lab.Config())
	dialOut(l)
	const release = "home REL 0 020002*E6" // cause 102: recovery on timer expiry
	expectAfter(l, 30*time.Second, release)
	l.ExpectRecords("call failed")
	for range 3 {
		expectAfter(l, 15*time.Second, release)
	}
	expectAfter(l, 15*time.Second, "home RSC 0")
	l.ISUP(lab.Home, "RLC", 0, "")
	l.ExpectIdle()
}

func TestT9(t *testing.T) {
	l := lab.MSC(t, lab.Config())
	dialOut(l)
	l.ISUP(lab.Home, "ACM", 0, lab.CalledIsFree)
	expectAfter(l, 180*time.Second, "home REL 0 020002*93") // cause 19: no answer
	l.ISUP(lab.Home, "REL", 0, lab.NormalClear)             // the releases cross
	l.Expect("home RLC 0")
	l.ISUP(lab.Home, "RLC", 0, "")
	l.ExpectRecords("call no-answer")
	l.ExpectIdle()
}
