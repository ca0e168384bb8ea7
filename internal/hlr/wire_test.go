package hlr_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/features"
	"example.com/msc-ah/internal/hlr"
	lab "example.com/msc-ah/internal/labtest"
	"example.com/msc-ah/ss7"
)

const (
	registration = lab.ESN + lab.MIN + "9503000103 910103" + lab.Vendor
	location     = lab.Billing + "8409 0100210A 1252551010 9503000102" + lab.Vendor
)

// registered returns an HLR whose subscriber, with AH, is at MSC a.
func registered(t *testing.T, more ...features.Feature) (*lab.Lab, *features.Store) {
	store := features.NewStore()
	require.NoError(t, store.Put(features.Subscriber{
		MIN: lab.Bob, ESN: lab.BobESN, Features: features.NewSet(append(more, features.AH)...), Forward: features.Forwarding{CFB: ansi41.MustNumber("911")},
	}))
	l := lab.New(t, hlr.New(hlr.Config{PointCode: lab.HLR, MSCID: ansi41.MSCID{Market: 1, Switch: 1}, Subscribers: store}), lab.HLR, ss7.HLR)
	l.Query(lab.A, "RegistrationNotification", registration)
	l.Expect("a response result * 9904??????3?*")
	return l, store
}

func TestRegistration(t *testing.T) {
	l, _ := registered(t)
	rest := "9503000104 910103" + lab.Vendor
	l.Query(lab.B, "RegistrationNotification", lab.ESN, lab.OtherMIN, rest)
	l.Query(lab.B, "RegistrationNotification", lab.OtherESN, lab.MIN, rest)
	l.Query(lab.B, "RegistrationNotification", lab.MIN, rest)
	l.Query(lab.A, "RegistrationNotification", registration)
	l.Expect("b response result *8D0105*", "b response result *8D0102*", "b response error 8C 9A0189", "a response result *")

	l.Query(lab.B, "RegistrationNotification", lab.ESN, lab.MIN, rest)
	l.Expect("a query RegistrationCancellation "+lab.ESN+" "+lab.MIN, "b response result *")
	l.Query(lab.Home, "LocationRequest", location)
	l.Expect("b query RoutingRequest " + lab.Billing + "*")
}

func TestEveryLocationRequestIsAnsweredOnce(t *testing.T) {
	for name, test := range map[string]struct {
		reply func(*lab.Lab, lab.Sent)
		want  string
	}{
		"TLDN":       {func(l *lab.Lab, q lab.Sent) { l.Respond(q, q.Result("9503000103 8406 06002104 2143")) }, "result *8406060021042143*"},
		"busy":       {func(l *lab.Lab, q lab.Sent) { l.Respond(q, q.Result("9503000103 940103")) }, "result *8406060021031901*"},
		"inactive":   {func(l *lab.Lab, q lab.Sent) { l.Respond(q, q.Result("9503000103 940102")) }, "result *940102*"},
		"no MSCID":   {func(l *lab.Lab, q lab.Sent) { l.Respond(q, q.Result()) }, "error 89"},
		"overloaded": {func(l *lab.Lab, q lab.Sent) { l.Respond(q, q.ReturnError("85")) }, "error 85"},
		"abort":      {(*lab.Lab).Abort, "error 89"},
		"RRT":        {func(l *lab.Lab, q lab.Sent) { l.Wait(10 * time.Second); l.Respond(q, q.Result("9503000103")) }, "error 89"},
	} {
		t.Run(name, func(t *testing.T) {
			l, _ := registered(t, features.CFB)
			l.Query(lab.Home, "LocationRequest", location)
			test.reply(l, l.Expect("a query RoutingRequest *"))
			l.Expect("home response " + test.want)
			l.ExpectIdle()
		})
	}
}

func TestAnOriginatorThatCannotPromptIsRefusedByPCA(t *testing.T) {
	l, store := registered(t)
	require.NoError(t, store.Put(features.Subscriber{MIN: lab.Bob, ESN: lab.BobESN, Features: features.NewSet(features.PCA), Password: ansi41.MustNumber("1")}))
	l.Query(lab.Home, "LocationRequest", location)
	l.Expect("home response result *940104*")
}

func TestAProfileChangeIsRepeatedToASilentVLR(t *testing.T) {
	l, store := registered(t)
	require.NoError(t, store.Put(features.Subscriber{MIN: lab.Bob, ESN: lab.BobESN}))
	l.Do(call.ProfileChange{MIN: lab.Bob})
	l.Wait(time.Minute)
	const withdrawn = "a query QualificationDirective * 9904??????1?*"
	l.Expect(withdrawn, withdrawn, withdrawn)
	l.ExpectIdle()

	require.True(t, store.Delete(lab.Bob))
	l.Do(call.ProfileChange{MIN: lab.Bob})
	l.Expect("a query RegistrationCancellation *")
}

func TestWhatAnHLRDoesNotDo(t *testing.T) {
	l, _ := registered(t)
	l.Query(lab.A, "FlashRequest", lab.NoDigits, lab.Circuit, lab.MIN)
	l.Query(lab.A, "TransferToNumberRequest", lab.OtherESN, lab.MIN, "930101", lab.Vendor)
	l.ISUP(lab.A, "IAM", 1, lab.CallBob)
	l.SSN = ss7.MSC
	l.Query(lab.A, "RegistrationNotification", registration)
	l.Expect("a response error 86", "a response error 82", "a UDTS 04")
	l.ExpectIdle()
}
