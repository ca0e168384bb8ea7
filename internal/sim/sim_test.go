package sim_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/cdr"
	"example.com/msc-ah/features"
	"example.com/msc-ah/internal/sim"
)

// lab is a network under test, with what it has done so far.
type lab struct {
	*sim.Network
	t       testing.TB
	sent    []string
	records []cdr.Record
	log     []sim.Event
}

func subscriber(name string, list ...features.Feature) sim.Subscriber {
	return sim.Subscriber{Subscriber: features.Subscriber{Name: name, Features: features.NewSet(list...)}}
}

func newLab(t testing.TB, config sim.Config) *lab {
	l := &lab{t: t}
	config.Detail, config.Observe = sim.Full, l.observe
	var err error
	l.Network, err = sim.New(config)
	require.NoError(t, err)
	return l
}

func (l *lab) observe(e sim.Event) {
	l.log = append(l.log, e)
	switch e.Kind {
	case sim.MessageEvent:
		l.sent = append(l.sent, e.From+">"+e.To+" "+e.Name)
	case sim.RecordEvent:
		l.records = append(l.records, *e.Record)
	}
}

func (l *lab) do(party string, verb sim.Verb, target string) {
	l.t.Helper()
	require.NoError(l.t, l.Do(sim.Action{Party: party, Verb: verb, Target: target}))
}

func (l *lab) wait(d time.Duration) { l.Advance(l.Now().Add(d)) }

func (l *lab) expect(party string, want call.State) {
	l.t.Helper()
	status, err := l.Status(party)
	require.NoError(l.t, err)
	require.Equal(l.t, want, status.State, party)
}

// Flow 6.x.2 of the standard, with nothing sent but what the flow needs.
func TestAnswerHoldAfterHandoff(t *testing.T) {
	l := newLab(t, sim.Config{Subscribers: []sim.Subscriber{subscriber("bob", features.AH)}})
	l.do("alice", sim.Calls, "bob")
	l.do("bob", sim.HandsOff, "b")
	l.expect("bob", call.Alerting)
	l.do("bob", sim.AnswerHolds, "")
	l.expect("alice", call.AHHeld)
	l.wait(20 * time.Second)
	l.do("bob", sim.Retrieves, "")
	l.expect("alice", call.Talking)
	l.do("bob", sim.HangsUp, "")
	require.NoError(t, l.Leaks())

	require.Equal(t, []string{
		"a>hlr RegistrationNotification", "hlr>a RegistrationNotification result",
		"home>hlr LocationRequest", "hlr>a RoutingRequest", "a>hlr RoutingRequest result", "hlr>home LocationRequest result",
		"home>a IAM", "a>home ACM",
		"a>b FacilitiesDirective2", "b>a FacilitiesDirective2 result", "b>a MobileOnChannel",
		"b>a FlashRequest", "a>b FlashRequest result", "a>home ANM",
		"b>a FlashRequest", "a>b FlashRequest result",
		"b>a FacilitiesRelease", "a>b FacilitiesRelease result", "a>home REL", "home>a RLC",
		"b>hlr RegistrationNotification", "hlr>a RegistrationCancellation", "hlr>b RegistrationNotification result", "a>hlr RegistrationCancellation result",
	}, l.sent)
	require.Len(t, l.records, 3)
	invocation, usage, whole := l.records[0], l.records[1], l.records[2]
	require.Equal(t, invocation.ID, usage.InvocationID)
	require.Equal(t, 20*time.Second, usage.Duration)
	require.Equal(t, "1-3", usage.AnchorMSCID.String())
	require.Equal(t, "1-4", usage.ServingMSCID.String())
	require.Equal(t, whole.BillingID, usage.BillingID)
	require.Equal(t, cdr.Completed, whole.Outcome)
}

func TestFlashThatCrossesTheOrderToRingLeavesTheMobileSilent(t *testing.T) {
	l := newLab(t, sim.Config{Subscribers: []sim.Subscriber{subscriber("bob", features.AH, features.CW)}})
	l.do("alice", sim.Calls, "bob")
	l.do("bob", sim.Answers, "")
	l.do("bob", sim.HandsOff, "b")
	l.do("carol", sim.Calls, "bob")
	l.Inject(sim.Fault{Fate: sim.Delayed, Name: "FlashRequest", Delay: time.Second})
	l.do("bob", sim.AnswerHolds, "")
	l.do("alice", sim.HangsUp, "")
	l.wait(time.Second)
	l.expect("carol", call.AHHeld)
	l.do("bob", sim.Flashes, "") // a mobile that still rang would send InterSystemAnswer
	l.expect("carol", call.Talking)
}

func TestIndicatorCountsThroughASilent2GTandem(t *testing.T) {
	l := newLab(t, sim.Config{Subscribers: []sim.Subscriber{subscriber("bob", features.AH)}})
	l.do("alice", sim.Calls, "bob")
	l.do("bob", sim.HandsOff, "legacy")
	l.Inject(sim.Fault{Fate: sim.Dropped, Name: "InformationBackward"})
	l.do("bob", sim.HandsOff, "b")
	require.Empty(t, l.Faults())
	l.do("bob", sim.AnswerHolds, "")
	l.expect("bob", call.AnswerHold)
}

func TestFlashForAWaitingCallThatHasGoneIsDropped(t *testing.T) {
	l := newLab(t, sim.Config{
		Options: call.Options{AuthenticateFlash: true}, Subscribers: []sim.Subscriber{subscriber("bob", features.CW)},
	})
	l.do("alice", sim.Calls, "bob")
	l.do("bob", sim.Answers, "")
	l.do("carol", sim.Calls, "bob")
	l.Inject(sim.Fault{Fate: sim.Delayed, Name: "AuthenticationRequest result", Delay: time.Second})
	l.do("bob", sim.Answers, "")
	l.do("carol", sim.HangsUp, "")
	l.wait(2 * time.Second)
	l.expect("alice", call.Talking)
}

func TestProfileThatIsOvertakenIsSentAgain(t *testing.T) {
	l := newLab(t, sim.Config{Subscribers: []sim.Subscriber{subscriber("bob")}})
	l.Inject(sim.Fault{Fate: sim.Delayed, Name: "QualificationDirective", Delay: time.Second})
	require.NoError(t, l.Do(sim.Action{Party: "bob", Verb: sim.Gains, Feature: features.AH}))
	require.NoError(t, l.Do(sim.Action{Party: "bob", Verb: sim.Loses, Feature: features.AH}))
	l.wait(time.Minute)
	l.do("alice", sim.Calls, "bob")
	l.do("bob", sim.AnswerHolds, "")
	l.expect("bob", call.TwoWay)
}

func TestConferenceEndsWithItsLastButOneParty(t *testing.T) {
	l := newLab(t, sim.Config{Subscribers: []sim.Subscriber{subscriber("bob", features.CC)}, Lines: []sim.Line{{Name: "dan"}, {Name: "eve"}}})
	l.do("alice", sim.Calls, "bob")
	l.do("bob", sim.Answers, "")
	require.NoError(t, l.Do(sim.Action{Party: "bob", Verb: sim.Flashes, Digits: ansi41.MustNumber("*61"), Target: "dan"}))
	l.do("dan", sim.Answers, "")
	l.do("bob", sim.Flashes, "")
	l.expect("bob", call.Conference)
	l.do("dan", sim.HangsUp, "")
	l.do("bob", sim.Flashes, "eve")
	l.expect("eve", call.Idle)
}
