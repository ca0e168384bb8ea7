package isdn

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTimerRanges(t *testing.T) {
	for _, o := range []Options{
		{HoldTimer: time.Second, RetrieveTimer: 10 * time.Second, Guard: 30 * time.Minute},
		{HoldTimer: 10 * time.Second, RetrieveTimer: time.Second, Guard: 48 * time.Hour},
	} {
		assert.NoError(t, o.Validate())
	}
	for want, o := range map[string]Options{
		"T-hld is 999ms; its range is 1s to 10s":   {HoldTimer: 999 * time.Millisecond},
		"T-ret is 11s; its range is 1s to 10s":     {RetrieveTimer: 11 * time.Second},
		"CH-T1 is 29m0s; its range is 30m to 48h":  {Guard: 29 * time.Minute},
		"CH-T1 is 49h0m0s; its range is 30m to 48": {Guard: 49 * time.Hour},
		"neither CH-T1":                {Profile: ITU, Guard: time.Hour},
		"only the ITU profile":         {NotOffered: true},
		"16384 is not from 1 to 16383": {ReleaseFeature: 16384},
	} {
		assert.ErrorContains(t, o.Validate(), want)
	}
}

func TestLinesThatCannotWork(t *testing.T) {
	one, two := numberOf("1"), numberOf("2")
	assert.ErrorContains(t, Line{Number: one, Reserve: 2}.Validate(ITU), "at most one")
	assert.ErrorContains(t, Line{Number: one, MayRelease: true}.Validate(ITU), "no reservation release")

	e := newTestExchange(t, Options{})
	require.NoError(t, e.AddLine(Line{Number: one, Interface: "x", Primary: true, Reserve: 23}))
	for want, line := range map[string]Line{
		"no number":        {},
		"1 is already":     {Number: one},
		"9 is already":     {Number: numberOf("9")},
		"differ in rate":   {Number: two, Interface: "x"},
		"allows 0 to 2":    {Number: two, Reserve: 3},
		"allows 0 to 23":   {Number: two, Reserve: 24, Primary: true},
		"reserves -1 chan": {Number: two, Reserve: -1},
	} {
		assert.ErrorContains(t, e.AddLine(line), want)
	}
}

func TestCallsOnALineAreBounded(t *testing.T) {
	script := "line 1\nline 2\n"
	for ref := 1; ref <= maxCalls; ref++ {
		script += fmt.Sprintf("~1 calls 9 %02x\n1: %02x HOLD\n  1: %02x HOLD-ACK 34013f\n", ref, ref, 0x80|ref)
	}
	play(t, script+`1 calls 9 7f
  1: ff RELEASE-COMPLETE 080282af
2 calls 1 01 8890
  2: 81 CALL-PROCEEDING 180189
  record call 2>1 busy 0s
  2: 81 DISCONNECT 08028291`)
}
