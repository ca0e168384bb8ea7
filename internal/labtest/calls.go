package labtest

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/features"
	"example.com/msc-ah/msc"
	"example.com/msc-ah/ss7"
)

// Bob is the subscriber of every call.
const (
	Bob    ansi41.MIN = 2125550101
	BobESN ansi41.ESN = 0x82001234
)

// Parameters of TIA/EIA-41, and the contents of ISUP messages.
const (
	MIN       = "88051252551010"
	OtherMIN  = "88051252551020"
	ESN       = "890482001234"
	OtherESN  = "890482009999"
	NoDigits  = "840401002100"
	Circuit   = "86020107"
	Billing   = "810700010200002A01"
	Cells     = "82020001" + "83020002" // serving and target
	Channel   = "8503400150"
	Vendor    = "960100"
	InvokeAH  = "9F82440103"
	Retrieve  = "9F82440104"
	Directive = Billing + ESN + Circuit + "870101" + MIN + Cells // the mandatory part of FacilitiesDirective2

	// CallBob is an IAM for speech, from 2125550199.
	CallBob      = "00 2000 0A 03060D 038090A2 0703101252551010 0A0703131252551099 00"
	NormalClear  = "0200 028090"
	CalledIsFree = "1404 00"
)

// Config is that of MSC a, which stands alone and has b and c as neighbours.
// Numbers that start with 9 go to home.
func Config() msc.Config {
	plan := &call.Plan{}
	plan.Add(call.Route{Prefix: ansi41.MustNumber("9"), To: Home})
	return msc.Config{PointCode: A, MSCID: ansi41.MSCID{Market: 1, Switch: 3}, Plan: plan, Peers: []msc.Peer{
		{PointCode: B, MSCID: ansi41.MSCID{Market: 1, Switch: 4}}, {PointCode: C, MSCID: ansi41.MSCID{Market: 1, Switch: 5}},
	}}
}

// MSC returns a lab around an idle MSC.
func MSC(t testing.TB, config msc.Config) *Lab {
	m, err := msc.New(config)
	require.NoError(t, err)
	return New(t, m, config.PointCode, ss7.MSC)
}

// Ringing returns MSC a ringing Bob, who has AH and CW, for a call on CIC 5 from home.
func Ringing(t testing.TB) *Lab {
	l := MSC(t, Config())
	l.Do(msc.Visit{Profile: features.Profile{MIN: Bob, ESN: BobESN, Indicator: features.NewSet(features.AH, features.CW).Indicator()}})
	l.ISUP(Home, "IAM", 5, CallBob)
	l.Do(call.PageResponse{MIN: Bob})
	l.Expect("home ACM 5 *")
	l.Forget()
	return l
}

// HandOff hands Bob forward to a neighbour, and returns the InterMSCCircuitID parameter.
func (l *Lab) HandOff(to ss7.PointCode) string {
	l.Do(call.HandOff{MIN: Bob, Target: to})
	directive := l.Expect(nameOf(nodes, to) + " query FacilitiesDirective2 *" + MIN + "*")
	l.Converse(directive, directive.Result(Channel))
	l.Respond(directive, Invoke("MobileOnChannel"))
	l.Forget()
	return directive.Circuit
}

// Anchor returns Ringing after a handoff to b, and the circuit to b.
func Anchor(t testing.TB) (l *Lab, circuit string) {
	l = Ringing(t)
	return l, l.HandOff(B)
}

// Serving returns MSC a serving Bob, whose anchor is b, over Circuit.
func Serving(t testing.TB) *Lab {
	l := MSC(t, Config())
	l.Query(B, "FacilitiesDirective2", Directive)
	l.Do(call.Arrive{MIN: Bob})
	l.Expect("b conversation result *", "b response MobileOnChannel")
	l.Forget()
	return l
}

// Tandem returns Serving after a handoff to c, and the circuit to c.
func Tandem(t testing.TB) (l *Lab, circuit string) {
	l = Serving(t)
	return l, l.HandOff(C)
}
