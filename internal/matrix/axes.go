package matrix

import (
	"example.com/msc-ah/call"
	"example.com/msc-ah/features"
)

// In every cell bob is the subscriber, and carol the caller whom the cell is about.
// Alice is in any earlier call, and dave is the party of a new leg.

// featureSet is what the subscriber has.
type featureSet struct {
	name string
	// profile holds the subscriber's keys in a scenario file, and caller those of carol.
	profile, caller string
	// screen is a feature that would keep earlier calls out, so is activated last.
	screen features.Feature
	// password is what carol enters if she is asked.
	password string
}

var featureSets = []featureSet{
	{name: "none"},
	{name: "CW", profile: "features: [CW]"},
	{name: "AH", profile: "features: [AH]"},
	{name: "AH+CW", profile: "features: [AH, CW]"},
	{name: "AH+PCW, priority caller", profile: "features: [AH, PCW], priority: [carol]"},
	{name: "AH+PCW, other caller", profile: "features: [AH, PCW], priority: [dave]"},
	{name: "AH+CFB", profile: "features: [AH], forward: {CFB: voicemail}"},
	{name: "AH+CW+CFB", profile: "features: [AH, CW], forward: {CFB: voicemail}"},
	{name: "AH+CW+CFNA", profile: "features: [AH, CW], forward: {CFNA: voicemail}"},
	{name: "AH+CFD", profile: "features: [AH], forward: {CFD: voicemail}"},
	{name: "AH+CFB+CFD", profile: "features: [AH], forward: {CFB: voicemail, CFD: alice}"},
	{name: "AH+CFU", profile: "features: [AH], forward: {CFU: voicemail}", screen: features.CFU},
	{name: "AH+CW+3WC", profile: "features: [AH, CW, 3WC]"},
	{name: "AH+CW+CT", profile: "features: [AH, CW, CT]"},
	{name: "AH+CW+CC", profile: "features: [AH, CW, CC]"},
	{name: "AH+CW+CNAP", profile: "features: [AH, CW, CNAP]"},
	{name: "AH+CW+CNIP", profile: "features: [AH, CW, CNIP]"},
	{name: "AH+CW+CNIP, CNIR caller", profile: "features: [AH, CW, CNIP]", caller: "restricted: true"},
	{name: "AH+CW+CNIP+CNIR-override, CNIR caller", profile: "features: [AH, CW, CNIP, CNIR-override]", caller: "restricted: true"},
	{name: "AH+CW+DND", profile: "features: [AH, CW, DND]", screen: features.DND},
	{name: "AH+SCA, listed caller", profile: "features: [AH, SCA], accept: [carol]", screen: features.SCA},
	{name: "AH+SCA, other caller", profile: "features: [AH, SCA], accept: [dave]", screen: features.SCA},
	{name: "AH+PCA, right password", profile: `features: [AH, PCA], password: "1234"`, screen: features.PCA, password: "1234"},
	{name: "AH+PCA, wrong password", profile: `features: [AH, PCA], password: "1234"`, screen: features.PCA, password: "9999"},
	{name: "AH+PACA", profile: "features: [AH, PACA]"},
	{name: "AH+PACA+CFB", profile: "features: [AH, PACA], forward: {CFB: voicemail}"},
}

// start is a state of the subscriber, and the way there.
type start struct {
	state call.State
	needs []features.Feature
	steps []string
}

var (
	ah, cw = features.AH, features.CW

	idle       = start{state: call.Idle}
	talking    = start{call.TwoWay, nil, []string{"alice calls bob", "bob answers"}}
	consulting = start{call.Consulting, nil, []string{"alice calls bob", "bob answers", "bob flashes"}}
	notified   = start{call.CWNotification, []features.Feature{cw}, []string{"alice calls bob", "bob answers", "dave calls bob"}}
	queued     = start{call.PACAWaiting, []features.Feature{features.PACA}, []string{"a has 0 channels", "bob calls alice"}}
)

func holding(party string) start {
	return start{call.AnswerHold, []features.Feature{ah}, []string{party + " calls bob", "bob answer-holds"}}
}

func talkingAndHolding(party string) start {
	return start{call.TwoWayAH, []features.Feature{ah, cw}, []string{"alice calls bob", "bob answers", party + " calls bob", "bob answer-holds"}}
}

// situation is a state of the subscriber, and what then happens.
type situation struct {
	start
	event string
	// called says that carol calls. If her call is presented, the steps follow.
	called bool
	steps  []string
	// party is the one whose fate the cell shows, if that is not carol.
	party string
}

func (s *situation) name() string { return string(s.state) + ": " + s.event }

const (
	holdKey     = "bob answer-holds"
	retrieveKey = "bob retrieves"
	// pause outlasts the no-answer and alerting timers, but not the ringing of a forwarded call.
	pause = "wait 70s"
)

// codes gives the feature code for each AH key. On a 2G system, where the key sends
// nothing, the subscriber tries the code as well.
var codes = map[string]string{holdKey: "bob flashes *45", retrieveKey: "bob flashes *450"}

func callAndHold(from start) situation {
	return situation{start: from, event: "call, AH key", called: true, steps: []string{holdKey}}
}

func dials(from start) []situation {
	return []situation{
		{start: from, event: "dials a new leg", steps: []string{"bob flashes dave"}, party: "dave"},
		{start: from, event: "dials a conference", steps: []string{"bob flashes *61 dave"}, party: "dave"},
	}
}

func situations() []situation {
	all := []situation{
		callAndHold(idle),
		{start: idle, event: "call, AH key, 70 s", called: true, steps: []string{holdKey, pause}},
		{start: idle, event: "call, 70 s", called: true, steps: []string{pause}},
		callAndHold(talking), callAndHold(consulting), callAndHold(notified), callAndHold(queued),
		callAndHold(holding("dave")), callAndHold(talkingAndHolding("dave")),
	}
	all = append(all, dials(talking)...)
	for _, from := range []start{holding("carol"), talkingAndHolding("carol")} {
		all = append(all,
			situation{start: from, event: "retrieve key", steps: []string{retrieveKey}},
			situation{start: from, event: "SEND", steps: []string{"bob flashes"}},
			situation{start: from, event: "END", steps: []string{"bob hangs up"}},
			situation{start: from, event: "caller abandons", steps: []string{"carol hangs up"}},
		)
		all = append(all, dials(from)...)
	}
	return all
}

// place is where the mobile is served when it matters.
type place struct {
	name     string
	handoffs []string
	legacy   bool
}

var places = []place{
	{name: "anchor"},
	{name: "handed off", handoffs: []string{"bob hands off to b"}},
	{name: "behind a tandem", handoffs: []string{"bob hands off to b", "bob hands off to c"}},
	{name: "2G", handoffs: []string{"bob hands off to legacy"}, legacy: true},
}
