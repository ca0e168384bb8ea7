package handoff_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/msc-ah/call"
	lab "example.com/msc-ah/internal/labtest"
)

func lastOrder(l *lab.Lab) call.OrderKind {
	orders := lab.Take[call.Order](l)
	require.NotEmpty(l, orders)
	return orders[len(orders)-1].Kind
}

func TestRevisionOneForward(t *testing.T) {
	l := lab.MSC(t, lab.Config())
	l.Query(lab.B, "FacilitiesDirective", lab.Directive, lab.Channel, "8C010A")
	l.Expect("b conversation result 8503*")
	require.Equal(t, call.Expect, lastOrder(l))
	l.Do(call.Arrive{MIN: lab.Bob})
	l.Expect("b response MobileOnChannel")

	l.Query(lab.B, "FacilitiesRelease", lab.Circuit, "8A0101")
	l.Expect("b response result*")
	l.ExpectIdle()
}

func TestRevisionOneBack(t *testing.T) {
	l, circuit := lab.Anchor(t)
	l.Query(lab.B, "HandoffBack", circuit, lab.MIN, lab.Cells, lab.Channel)
	l.Do(call.Arrive{MIN: lab.Bob})
	l.Expect("b response result 8503*", "b query FacilitiesRelease "+circuit+" 8A0103*")
	l.Do(call.Answer{MIN: lab.Bob})
	l.Expect("home ANM 5 *")
}

func TestRevisionOneToThird(t *testing.T) {
	l, circuit := lab.Anchor(t)
	l.Query(lab.B, "HandoffToThird", circuit, "870101", lab.MIN, "9503000105", lab.Cells, lab.Channel, "8C010A")
	directive := l.Expect("c query FacilitiesDirective*")
	l.Converse(directive, directive.Result(lab.Channel))
	l.Expect("b response result 8503*")
	l.Respond(directive, lab.Invoke("MobileOnChannel"))
	l.Expect("b query FacilitiesRelease " + circuit + " 8A0103*")

	l.Query(lab.B, "FlashRequest", lab.NoDigits, circuit, lab.MIN, lab.InvokeAH)
	l.Query(lab.C, "FlashRequest", lab.NoDigits, directive.Circuit, lab.MIN, lab.InvokeAH)
	l.Expect("b response error 84", "c response result", "home ANM 5 *")
}

func TestAFailedHandoffLeavesTheCallWhereItWas(t *testing.T) {
	for name, test := range map[string]struct {
		reply func(*lab.Lab, lab.Sent)
		want  []string
	}{
		"no channel":    {func(l *lab.Lab, q lab.Sent) { l.Respond(q, q.ReturnError("85")) }, nil},
		"reject":        {func(l *lab.Lab, q lab.Sent) { l.Respond(q, q.Reject("0203")) }, nil},
		"UDTS":          {func(l *lab.Lab, q lab.Sent) { l.Return(q, lab.B) }, nil},
		"circuit busy":  {func(l *lab.Lab, q lab.Sent) { l.Respond(q, q.ReturnError("87")) }, []string{"b query ResetCircuit 8602*"}},
		"abort":         {(*lab.Lab).Abort, []string{"b query FacilitiesRelease *"}},
		"HOT":           {func(l *lab.Lab, _ lab.Sent) { l.Wait(12 * time.Second) }, []string{"b query FacilitiesRelease *"}},
		"never arrives": {func(l *lab.Lab, q lab.Sent) { l.Converse(q, q.Result(lab.Channel)); l.Wait(7 * time.Second) }, []string{"b query FacilitiesRelease *"}},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.Ringing(t)
			l.Do(call.HandOff{MIN: lab.Bob, Target: lab.B})
			test.reply(l, l.Expect("b query FacilitiesDirective2 *9F81240101*")) // HandoffState: still ringing
			if q := l.Expect(test.want...); test.want != nil {
				l.Respond(q, q.Result("900100"))
			}
			require.Zero(t, l.Node.Resources().Circuits)
			l.Do(call.Answer{MIN: lab.Bob})
			l.Expect("home ANM 5 *")
		})
	}
}

func TestTargetRefusals(t *testing.T) {
	l := lab.Serving(t)
	another := lab.Billing + lab.OtherESN + lab.OtherMIN + lab.Cells
	l.Query(lab.B, "FacilitiesDirective2", another, lab.Circuit, "870101")
	l.Query(lab.B, "FacilitiesDirective2", another, "86020109", "8701FF")
	l.Query(lab.B, "FacilitiesDirective2", another, "86020109")
	l.Do(call.SetChannels{Count: 1})
	l.Query(lab.B, "FacilitiesDirective2", another, "86020109", "870101")
	l.Expect("b response error 87", "b response error 85", "b response error 8C 9A0187", "b response error 85")
	require.Equal(t, call.Resources{Mobiles: 1, Channels: 1, Circuits: 1}, l.Node.Resources())
}

func TestOnlyItsOwnPeerReleasesACircuit(t *testing.T) {
	l := lab.Serving(t)
	l.Query(lab.C, "FacilitiesRelease", lab.Circuit, "8A0101")
	l.Query(lab.C, "ResetCircuit", lab.Circuit)
	l.Query(lab.B, "FacilitiesRelease", lab.Circuit, "8A0101", lab.OtherMIN)
	l.Expect("c response result", "c response result 900100", "b response error 81")
	require.Equal(t, 1, l.Node.Resources().Channels)
}

func TestResetAtATandemClearsBothWays(t *testing.T) {
	l, below := lab.Tandem(t)
	l.Query(lab.B, "ResetCircuit", lab.Circuit)
	l.Expect("b response result 900100", "c query FacilitiesRelease "+below+"*")
	l.Wait(time.Minute) // c is silent too
	reset := "c query ResetCircuit " + below
	l.Expect(reset, reset, reset)
	l.ExpectIdle()
}

func TestTandemRelaysTowardTheMobile(t *testing.T) {
	l, below := lab.Tandem(t)
	l.Query(lab.B, "InformationForward", lab.Circuit, lab.MIN, "9F8F7E02CAFE")
	q := l.Expect("c query InformationForward " + below + " " + lab.MIN + " 9F8F7E02CAFE")
	l.Respond(q, q.Result())
	l.Expect("b response result")
}

func TestAStrangerCannotTakeOverAMobile(t *testing.T) {
	l := lab.Serving(t)
	l.Query(lab.Home, "FacilitiesDirective2", lab.Directive)
	l.Expect("home response error *")
	l.Do(call.Flash{MIN: lab.Bob})
	l.Expect("b query FlashRequest *")
}
