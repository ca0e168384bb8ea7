package audit_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/internal/audit"
	"example.com/msc-ah/internal/trace"
	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/isup"
	"example.com/msc-ah/ss7/sccp"
	"example.com/msc-ah/ss7/tcap"
)

// The nodes 1-1-1 to 1-1-5.
const (
	hlr ss7.PointCode = 0x010101 + iota
	home
	mscA
	mscB
	mscC
)

const bob ansi41.MIN = 2125550101

// sent is one message of a trace.
type sent struct {
	at time.Time
	ss7.Message
}

// script writes a trace by hand, in the order of the standard's flows.
type script struct {
	t     testing.TB
	now   time.Time
	trace []sent
	ids   tcap.TransactionID
	min   ansi41.MIN
	cic   isup.CIC
}

func newScript(t testing.TB) *script {
	return &script{t: t, now: time.Date(2025, 1, 2, 3, 0, 0, 0, time.UTC), min: bob}
}

func (s *script) wait(seconds int) { s.now = s.now.Add(time.Duration(seconds) * time.Second) }

// frame is the number of the last message.
func (s *script) frame() int { return len(s.trace) }

func (s *script) isup(from, to ss7.PointCode, m isup.Message) {
	if m.CIC == 0 {
		m.CIC = s.cic
	}
	data, err := m.Append(nil)
	require.NoError(s.t, err)
	s.trace = append(s.trace, sent{s.now, ss7.Message{OPC: from, DPC: to, Service: ss7.ISUP, Data: data}})
}

func (s *script) tcap(from, to ss7.PointCode, p tcap.Package) {
	unit := sccp.Message{Called: sccp.Address{PointCode: to, SSN: ss7.MSC}, Calling: sccp.Address{PointCode: from, SSN: ss7.MSC}, Data: p.Append(nil)}
	data, err := unit.Append(nil)
	require.NoError(s.t, err)
	s.trace = append(s.trace, sent{s.now, ss7.Message{OPC: from, DPC: to, Service: ss7.SCCP, Data: data}})
}

var (
	codec   ansi41.Codec
	firstID = tcap.ComponentID{Value: 1, Present: true}
)

// query is an open transaction.
type query struct {
	*script
	from, to ss7.PointCode
	id       tcap.TransactionID
}

func (s *script) queryRaw(from, to ss7.PointCode, op ansi41.Operation, parameters []byte) query {
	s.ids++
	c := tcap.NewInvoke(tcap.PrivateOperation(ansi41.Family, uint8(op)), parameters)
	c.InvokeID = firstID
	s.tcap(from, to, tcap.Package{Type: tcap.QueryWithPermission, Originating: s.ids, Components: []tcap.Component{c}})
	return query{s, from, to, s.ids}
}

func (s *script) query(from, to ss7.PointCode, m ansi41.Message) query {
	return s.queryRaw(from, to, m.Operation(), codec.Append(nil, m))
}

func (q query) reply(kind tcap.PackageType, c tcap.Component) {
	c.CorrelationID = firstID
	q.tcap(q.to, q.from, tcap.Package{Type: kind, Originating: q.id + 1<<24, Responding: q.id, Components: []tcap.Component{c}})
}

func (q query) result(m ansi41.Message) { q.reply(tcap.Response, tcap.NewResult(codec.Append(nil, m))) }
func (q query) ack()                    { q.reply(tcap.Response, tcap.NewResult(nil)) }
func (q query) fail(code ansi41.ErrorCode) {
	q.reply(tcap.Response, tcap.NewError(tcap.PrivateError(uint8(code)), nil))
}

func profile(ah ansi41.FeatureActivity) ansi41.Profile {
	return ansi41.Profile{CallingFeaturesIndicator: ansi41.Some(ansi41.CallingFeaturesIndicator(0).With(ansi41.FeatureAH, ah))}
}

func (s *script) register(ah ansi41.FeatureActivity) {
	s.query(mscA, hlr, &ansi41.RegistrationNotification{MIN: s.min}).result(&ansi41.RegistrationNotificationResult{Profile: profile(ah)})
}

func digits(s string) ansi41.Digits { return ansi41.Digits{Number: ansi41.MustNumber(s)} }

func (s *script) billing() ansi41.BillingID {
	return ansi41.BillingID{MSCID: ansi41.MSCID{Market: 1, Switch: 2}, Number: uint32(s.cic)}
}

// deliver is steps b to i of 6.x.1.
func (s *script) deliver() {
	s.cic = s.cic%isup.MaxCIC + 1
	tldn := fmt.Sprintf("90030%05d", s.cic)
	locate := s.query(home, hlr, &ansi41.LocationRequest{BillingID: s.billing(), Digits: digits(s.min.String()), CallingNumber: ansi41.Some(digits("5550001"))})
	s.query(hlr, mscA, &ansi41.RoutingRequest{BillingID: s.billing(), MIN: s.min, ESN: 0x82001234}).
		result(&ansi41.RoutingRequestResult{Destination: ansi41.Some(digits(tldn))})
	locate.result(&ansi41.LocationRequestResult{MIN: s.min, Destination: ansi41.Some(digits(tldn))})
	called, err := isup.NewNumber("1" + tldn)
	require.NoError(s.t, err)
	s.isup(home, mscA, isup.Message{Type: isup.IAM, Called: called})
	s.isup(mscA, home, isup.Message{Type: isup.ACM})
}

// circuit gives each link its own circuit, so that a relay must change it.
func circuit(x, y ss7.PointCode) ansi41.InterMSCCircuitID {
	return ansi41.InterMSCCircuitID{Group: 1, Member: uint8(x + y)}
}

func (s *script) handOff(from, to ss7.PointCode) {
	count := uint8(2)
	if from == mscA {
		count = 1
	}
	q := s.query(from, to, &ansi41.FacilitiesDirective{Revision: ansi41.Revision2, BillingID: s.billing(), MIN: s.min, Circuit: circuit(from, to), InterSwitchCount: count})
	q.reply(tcap.ConversationWithPermission, tcap.NewResult(nil))
	arrived := tcap.NewInvoke(tcap.PrivateOperation(ansi41.Family, uint8(ansi41.OpMobileOnChannel)), nil)
	s.tcap(to, from, tcap.Package{Type: tcap.Response, Responding: q.id, Components: []tcap.Component{arrived}})
}

func (s *script) handBack(from, to ss7.PointCode) {
	s.query(from, to, &ansi41.HandoffBack{Revision: ansi41.Revision2, MIN: s.min, Circuit: circuit(from, to)}).ack()
	s.release(to, from, ansi41.ReleaseHandoffSuccessful)
}

func (s *script) release(from, to ss7.PointCode, why ansi41.ReleaseReason) {
	s.query(from, to, &ansi41.FacilitiesRelease{Circuit: circuit(from, to), ReleaseReason: why}).ack()
}

// The keys of a mobile.
const (
	send     ansi41.CDMAFeatureIndicator = 0
	invoke                               = ansi41.DefaultAHInvoke
	retrieve                             = ansi41.DefaultAHRetrieve
)

// flash is a key pressed at mscB.
func (s *script) flash(key ansi41.CDMAFeatureIndicator) query {
	return s.query(mscB, mscA, &ansi41.FlashRequest{
		Circuit: circuit(mscB, mscA), MIN: s.min, FeatureIndicator: ansi41.Optional[ansi41.CDMAFeatureIndicator]{Value: key, Present: key != send}})
}

func (s *script) answer() { s.isup(mscA, home, isup.Message{Type: isup.ANM}) }

func (s *script) notify(n isup.Notification) {
	s.isup(mscA, home, isup.Message{Type: isup.CPG, Event: isup.EventNotification, Notification: n})
}

func (s *script) clear(from, to ss7.PointCode) {
	s.isup(from, to, isup.Message{Type: isup.REL, Cause: isup.NormalClearing})
	s.isup(to, from, isup.Message{Type: isup.RLC})
}

// hangUp is END at mscB.
func (s *script) hangUp() {
	s.release(mscB, mscA, ansi41.ReleaseClearBackward)
	s.clear(mscA, home)
}

// held is 6.x.2 up to step p.
func (s *script) held(ah ansi41.FeatureActivity) {
	s.register(ah)
	s.deliver()
	s.handOff(mscA, mscB)
	s.flash(invoke).ack()
	s.answer()
}

func (s *script) recall() {
	s.release(mscB, mscA, ansi41.ReleaseClearBackward)
	s.query(mscA, mscB, &ansi41.InterSystemSetup{MIN: s.min, Circuit: circuit(mscA, mscB)}).
		result(&ansi41.InterSystemSetupResult{SetupResult: ansi41.Some(ansi41.SetupSuccessful)})
}

func (s *script) interSystemAnswer() {
	s.query(mscB, mscA, &ansi41.InterSystemAnswer{MIN: s.min, Circuit: circuit(mscA, mscB)}).ack()
}

func (s *script) authenticate(result ansi41.AuthenticationRequestResult) {
	s.query(mscA, hlr, &ansi41.AuthenticationRequest{MIN: s.min, SystemAccessType: ansi41.SystemAccessFlashRequest}).result(&result)
}

// report is all that an Auditor gave.
type report struct {
	calls []*audit.Call
	audit.Summary
}

func run(messages []sent, options audit.Options) (r report) {
	a := audit.New(options, func(c *audit.Call) { r.calls = append(r.calls, c) })
	d := trace.NewDecoder(trace.Options{}, a.Add)
	for _, m := range messages {
		d.Transfer(m.at, m.Message)
	}
	r.Summary = a.Finish()
	slices.SortStableFunc(r.calls, func(x, y *audit.Call) int { return x.Number - y.Number })
	return r
}

// holds describes each hold, without its frames.
func (r report) holds() (all []string) {
	for _, c := range r.calls {
		for _, h := range c.Holds {
			text, _, _ := strings.Cut(h.String(), " (")
			all = append(all, text)
		}
	}
	return all
}

func (r report) findings() (all []string) {
	for _, c := range r.calls {
		for _, f := range c.Findings {
			all = append(all, string(f.Rule)+" "+f.Where())
		}
	}
	return all
}

func (r report) String() string {
	var b strings.Builder
	for _, c := range r.calls {
		_ = audit.WriteText(&b, c)
	}
	return b.String()
}
