package matrix_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/internal/matrix"
)

// The expectations below are written from the standard's text and the conformance
// page. They know a cell only by its name.

type cell struct {
	features []string
	// caller is what the feature set's name says of the caller, if anything.
	caller, state, event string
	legacy               bool
}

func readKey(k matrix.Key) cell {
	list, caller, _ := strings.Cut(k.Features, ", ")
	state, event, _ := strings.Cut(k.Situation, ": ")
	return cell{strings.Split(list, "+"), caller, state, event, k.Place == "2G"}
}

func (c cell) has(feature string) bool { return slices.Contains(c.features, feature) }

func verdict(party, subscriber, clause string) matrix.Verdict {
	return matrix.Verdict{Outcome: party + " / " + subscriber, Clause: clause}
}

func (c cell) expected() matrix.Verdict {
	switch {
	case strings.HasPrefix(c.event, "call,"):
		return c.incoming()
	case c.state == "two-way":
		return c.newLeg()
	}
	return c.whileHeld()
}

// incoming follows a call through the HLR (X.1.4), then through 3.3.5.
func (c cell) incoming() matrix.Verdict {
	switch {
	case c.has("SCA") && c.caller == "other caller":
		return verdict("refused", c.state, "X.1.4 step SCA")
	case c.caller == "wrong password":
		return verdict("refused", c.state, "X.1.4 step PCA")
	case c.has("CFU"):
		return verdict("forwarded", c.state, "X.1.4 step CFU")
	case c.has("DND"):
		return verdict("refused", c.state, "X.1.4 step DND")
	case c.state == "idle":
		return c.shown(c.ringing())
	case c.state == "two-way" && (c.has("CW") || c.caller == "priority caller"): // CW is invoked before AH
		return c.shown(c.waiting())
	case c.has("CFB"): // also for a subscriber who holds a call, or waits for a PACA channel
		return verdict("forwarded", c.state, "X.1.4 step CFB")
	case c.has("CFD"):
		return verdict("forwarded", c.state, "X.1.4 step CFD")
	}
	return verdict("busy", c.state, "3.3.5 step 2-2-8-2-1")
}

func (c cell) ringing() matrix.Verdict {
	pressed, waits := strings.Contains(c.event, "AH key"), strings.HasSuffix(c.event, "70 s")
	switch {
	case pressed && !c.legacy && c.has("AH"): // answered, so never forwarded or timed out
		return verdict("ah-held", "answer-hold", "3.3.5 step 1-19-x-2")
	case pressed && !c.legacy:
		return verdict("talking", "two-way", "3.3.5 step 1-19-y-1")
	case !waits:
		return verdict("ringback", "alerting", "X.1.2")
	case c.has("CFNA"):
		return verdict("forwarded", "idle", "X.1.4 step CFNA")
	case c.has("CFD"):
		return verdict("forwarded", "idle", "X.1.4 step CFD")
	}
	return verdict("no-answer", "idle", "3.3.5 step 1-20-2")
}

func (c cell) waiting() matrix.Verdict {
	switch {
	case c.legacy:
		return verdict("ringback", "cw-notification", "X.1.2")
	case c.has("AH"):
		return verdict("ah-held", "two-way-ah", "3.2.2 step 3-a-1-3")
	}
	return verdict("talking", "two-way-cw", "3.2.2 step 3-2-2")
}

// shown adds what CNIP and CNAP present, which they do before AH.
func (c cell) shown(v matrix.Verdict) matrix.Verdict {
	switch {
	case c.caller == "CNIR caller" && !c.has("CNIR-override"):
		v.Outcome += ", withheld"
	case c.has("CNIP"):
		v.Outcome += ", number shown"
	case c.has("CNAP"):
		v.Outcome += ", name shown"
	}
	return v
}

// newLeg is the control for whileHeld: with nobody AH-held, the features work.
func (c cell) newLeg() matrix.Verdict {
	conference := c.event == "dials a conference"
	switch {
	case conference && c.has("CC"):
		return verdict("alerting", "second-leg", "CC")
	case conference: // the HLR refuses the feature code
		return verdict("idle", "consulting", "3.2.2 step 3-6-4")
	case c.has("3WC") || c.has("CT"):
		return verdict("alerting", "second-leg", "3.2.2 step 3-6-4")
	}
	return verdict("idle", "consulting", "3.2.3")
}

// whileHeld is table 1.1c and step 3-a-2.
func (c cell) whileHeld() matrix.Verdict {
	alone := c.state == "answer-hold"
	switch {
	case strings.HasPrefix(c.event, "dials"):
		return verdict("idle", c.state, "X.1.4")
	case c.event == "END":
		return verdict("ah-held", "recall", "table 1.1c step 1c2")
	case c.event == "caller abandons" && alone:
		return verdict("idle", "idle", "table 1.1c step 1c3")
	case c.event == "caller abandons":
		return verdict("idle", "two-way", "table 1.1c step 1c3")
	case c.event == "retrieve key" && c.legacy: // there, only a plain SEND retrieves
		return verdict("ah-held", c.state, "X.1.2")
	case alone:
		return verdict("talking", "two-way", "3.2.2 step 3-a-2-2-1")
	}
	return verdict("talking", "two-way-cw", "3.2.2 step 3-a-2-1-2")
}

func TestEveryCellIsAsTheStandardSays(t *testing.T) {
	table, err := matrix.Run()
	require.NoError(t, err)
	met := map[string]int{}
	for _, got := range table.Cells {
		c := readKey(got.Key)
		assert.Equal(t, c.expected().String(), got.Verdict.String(), got.Key.String())
		for _, name := range append(c.features, c.state, got.Place) {
			met[name]++
		}
	}
	require.True(t, table.Passed())
	for name := range strings.SplitSeq("CFB,CT,CW,CNAP,CNIP,CNIR-override,CC,DND,PCA,PACA,SCA,CFU,CFNA,CFD,PCW,3WC,none,"+
		"idle,two-way,consulting,cw-notification,paca-waiting,answer-hold,two-way-ah,anchor,handed off,behind a tandem,2G", ",") {
		require.NotZero(t, met[name], "no cell has %s", name)
	}
}
