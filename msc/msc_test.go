package msc_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/features"
	lab "example.com/msc-ah/internal/labtest"
	"example.com/msc-ah/msc"
	"example.com/msc-ah/ss7"
)

func TestWhatAnMSCDoesNotDo(t *testing.T) {
	query := func(operation string) func(*lab.Lab) { return func(l *lab.Lab) { l.Query(lab.B, operation) } }
	tcap := func(kind, ourID, components string) func(*lab.Lab) {
		return func(l *lab.Lab) {
			l.TCAP(lab.B, lab.TLV(kind, lab.TLV("C7", l.NewID(lab.B), ourID), lab.TLV("E8", components)))
		}
	}
	flash := lab.Invoke("FlashRequest", lab.NoDigits, lab.Circuit, lab.MIN)
	for name, test := range map[string]struct {
		send func(*lab.Lab)
		want []string
	}{
		"unknown operation":     {query("09FA"), []string{"b response reject 0202"}},
		"another family":        {query("081A"), []string{"b response reject 0202"}},
		"unsupported operation": {query("HandoffMeasurementRequest"), []string{"b response error 86"}},
		"an HLR's operation":    {query("LocationRequest"), []string{"b response error 86"}},
		"unknown package":       {tcap("E7", "", flash), []string{"b abort 01"}},
		"unknown transaction":   {tcap("E5", "01020304", flash), []string{"b abort 04"}},
		"unknown component":     {tcap("E2", "", "EF03CF012A"), []string{"b response reject 0101"}},
		"unequipped subsystem":  {func(l *lab.Lab) { l.SSN = ss7.HLR; l.Query(lab.B, "FlashRequest") }, []string{"b UDTS 04"}},
		"ITU TCAP":              {func(l *lab.Lab) { l.TCAP(lab.B, "6206480400000001") }, nil},
		"broken SCCP":           {func(l *lab.Lab) { l.Deliver(lab.B, ss7.SCCP, lab.Bytes("09007F0501")) }, nil},
		"another user part":     {func(l *lab.Lab) { l.Deliver(lab.B, 4, lab.Bytes("00")) }, nil},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.MSC(t, lab.Config())
			test.send(l)
			l.Expect(test.want...)
			require.Len(t, lab.Take[call.Problem](l), 1)
			l.ExpectIdle()
		})
	}
}

func TestAClosedMSCRefusesOnlyNewCalls(t *testing.T) {
	l, circuit := lab.Anchor(t)
	l.Do(call.Admit{Open: false})
	l.ISUP(lab.Home, "IAM", 7, lab.CallBob)
	l.Expect("home REL 7 020002*AA") // cause 42: congestion
	l.Query(lab.B, "FlashRequest", lab.NoDigits, circuit, lab.MIN, lab.InvokeAH)
	l.Query(lab.B, "FlashRequest", lab.NoDigits, circuit, lab.MIN, lab.Retrieve)
	l.ExpectStates("answer-hold", "two-way")
	l.Forget()

	l.Do(call.Admit{Open: true})
	l.ISUP(lab.Home, "IAM", 9, lab.CallBob)
	l.ExpectStates("cw-notification")
}

func TestShutdownClosesEveryRecordInOneStep(t *testing.T) {
	l, circuit := lab.Anchor(t)
	l.Query(lab.B, "FlashRequest", lab.NoDigits, circuit, lab.MIN, lab.InvokeAH)
	invocation := lab.Take[call.Record](l)[0]
	l.Wait(7 * time.Second)
	l.Forget()
	l.Do(call.Shutdown{})
	l.Expect("home REL 5 *", "b query FacilitiesRelease "+circuit+"*")
	records := lab.Take[call.Record](l)
	require.Len(t, records, 2)
	require.Equal(t, invocation.ID, records[0].InvocationID)
	for _, r := range records {
		require.Equal(t, "shutdown 7000", r.Field("outcome")+" "+r.Field("duration_ms"))
	}
}

func TestResetPeerSparesWhatIsInUse(t *testing.T) {
	config := lab.Config()
	config.Trunks, config.Circuits = 27, 2
	l := lab.MSC(t, config)
	l.Query(lab.B, "FacilitiesDirective2", lab.Billing, lab.ESN, "86020100 870101", lab.MIN, lab.Cells)
	l.Do(call.Arrive{MIN: lab.Bob})
	l.Forget()
	dialOut(l)

	l.Do(call.ResetPeer{Peer: lab.Home})
	l.Expect("home GRS 1 010117", "home GRS 25 010101")
	l.Do(call.ResetPeer{Peer: lab.B})
	l.Expect("b GRS 0 010117", "b GRS 24 010102", "b query ResetCircuit 86020101")
}

func TestVisitReplacesAProfile(t *testing.T) {
	l := lab.MSC(t, lab.Config())
	l.Do(msc.Visit{Profile: features.Profile{MIN: lab.Bob}}, msc.Visit{Profile: features.Profile{MIN: lab.Bob, MDN: ansi41.MustNumber("5550101")}})
	l.ISUP(lab.Home, "IAM", 5, lab.CallBob)
	l.Expect("home REL 5 020002*81") // cause 1: unallocated number
}

func TestBadConfig(t *testing.T) {
	for want, spoil := range map[string]func(*msc.Config){
		"needs a point code": func(c *msc.Config) { c.PointCode = 0 },
		"channels":           func(c *msc.Config) { c.Channels = -1 },
		"16385 trunks":       func(c *msc.Config) { c.Trunks = 16385 },
		"65281 circuits":     func(c *msc.Config) { c.Circuits = 65281 },
		"without an HLR":     func(c *msc.Config) { c.Options.AuthenticateFlash = true },
		"of its own":         func(c *msc.Config) { c.Peers[0].MSCID = c.MSCID },
		"unknown timer":      func(c *msc.Config) { c.Options.Timers = call.Timers{"FTR": time.Second} },
		"above zero":         func(c *msc.Config) { c.Options.Timers = call.Timers{call.FRT: 0} },
		"are the same":       func(c *msc.Config) { c.Options.CodePoints.Invoke = ansi41.DefaultAHRetrieve },
	} {
		config := lab.Config()
		spoil(&config)
		_, err := msc.New(config)
		require.ErrorContains(t, err, want)
	}
}

func TestVisitCannotTakeAnothersNumber(t *testing.T) {
	l := lab.MSC(t, lab.Config())
	l.Do(msc.Visit{Profile: features.Profile{MIN: lab.Bob}}, msc.Visit{Profile: features.Profile{MIN: 1, MDN: lab.Bob.Number()}})
	l.ExpectProblems("visit refused")
	l.ISUP(lab.Home, "IAM", 5, lab.CallBob)
	require.Equal(t, lab.Bob, lab.Take[call.Order](l)[0].MIN)
}
