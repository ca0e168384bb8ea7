package msc_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/cdr"
	lab "example.com/msc-ah/internal/labtest"
	"example.com/msc-ah/ss7"
)

// starts are the places in a call from which the fuzz targets begin.
var starts = []func(testing.TB) (l *lab.Lab, circuit string){
	lab.Anchor, lab.Tandem,
	func(t testing.TB) (*lab.Lab, string) { return lab.Ringing(t), lab.Circuit },
	func(t testing.TB) (*lab.Lab, string) { return lab.Serving(t), lab.Circuit },
}

// finish wants the MSC to end with nothing held, and one usage record for each invocation.
func finish(l *lab.Lab) {
	l.Do(call.Shutdown{})
	l.Wait(time.Hour)
	l.ExpectIdle()
	open := map[string]bool{}
	for _, r := range lab.Take[call.Record](l) {
		switch r.Type {
		case cdr.AHInvocation:
			open[r.ID] = true
		case cdr.AHUsage:
			require.True(l, open[r.InvocationID])
			delete(open, r.InvocationID)
		}
	}
	require.Empty(l, open)
}

// FuzzReceive gives any bytes to an MSC in mid-call.
func FuzzReceive(f *testing.F) {
	_, circuit := lab.Anchor(f)
	tcap := lab.Bytes(lab.TLV("E2", "C70400000001", lab.TLV("E8", lab.Invoke("FlashRequest", lab.NoDigits, circuit, lab.MIN, lab.InvokeAH))))
	udt := append(append(lab.Bytes("0980 03080D 05C308030101 05C308040101"), byte(len(tcap))), tcap...)
	for _, seed := range [][]byte{udt, lab.Bytes("0700 01" + lab.CallBob), lab.Bytes("0500 0C" + lab.NormalClear)} {
		for n := range len(seed) + 1 {
			f.Add(byte(len(seed)-n), seed[:n])
		}
	}
	f.Fuzz(func(t *testing.T, start byte, data []byte) {
		l, _ := starts[int(start)%len(starts)](t)
		l.Deliver(lab.B, ss7.SCCP, slices.Clone(data))
		l.Deliver(lab.Home, ss7.ISUP, slices.Clone(data))
		finish(l)
	})
}

// unruly is equipment that sends well-formed messages in any order.
type unruly struct {
	*lab.Lab
	script   []byte
	circuits []string
	asked    []lab.Sent
}

// pick spends an octet of the script on a choice.
func pick[T any](u *unruly, choices ...T) T {
	n := 0
	if len(u.script) > 0 {
		n, u.script = int(u.script[0]), u.script[1:]
	}
	return choices[n%len(choices)]
}

func (u *unruly) invoke() string {
	circuit := pick(u, u.circuits...)
	billing := pick(u, lab.Billing, "810700010300000101") // another's call, or this MSC's first
	whole := billing + lab.ESN + circuit + pick(u, "870101", "870103") + lab.MIN + lab.Cells
	return pick(u,
		lab.Invoke("FlashRequest", lab.NoDigits, circuit, lab.MIN, pick(u, lab.InvokeAH, lab.Retrieve, "")),
		lab.Invoke("FlashRequest", "8406 01002103 1901", circuit, lab.MIN),
		lab.Invoke("InterSystemAnswer", circuit, lab.MIN),
		lab.Invoke("FacilitiesDirective2", whole),
		lab.Invoke("HandoffBack2", whole),
		lab.Invoke("HandoffToThird2", whole, pick(u, "9503000104", "9503000105")),
		lab.Invoke("MobileOnChannel"),
		lab.Invoke("FacilitiesRelease", circuit, pick(u, "8A0101", "8A0103", "8A0104")),
		lab.Invoke("ResetCircuit", circuit),
		lab.Invoke("InformationForward", circuit, lab.MIN, "9F4B020100"),
		lab.Invoke("InformationBackward", circuit, "9503000105"),
		lab.Invoke("AuthenticationDirectiveForward", circuit, lab.MIN, "9F2D03010203 9F2B03010203"),
		lab.Invoke("InterSystemPage2", billing, lab.ESN, lab.MIN),
		lab.Invoke("InterSystemSetup", billing, lab.ESN, circuit, lab.MIN),
	)
}

func (u *unruly) query() {
	from := pick(u, lab.B, lab.C)
	kind, id := pick(u, "E2", "E2", "E2", "E3", "E1"), u.NewID(from)
	if kind == "E1" {
		id = ""
	}
	u.TCAP(from, lab.TLV(kind, lab.TLV("C7", id), lab.TLV("E8", u.invoke())))
}

func (u *unruly) reply() {
	if len(u.asked) == 0 {
		return
	}
	q := pick(u, u.asked[max(0, len(u.asked)-3):]...)
	component := pick(u, q.Result(lab.Channel, "900100"), q.Result(), q.ReturnError("87"), q.Reject("0202"), lab.Invoke("MobileOnChannel"), u.invoke())
	pick(u, func() { u.Respond(q, component) }, func() { u.Converse(q, component) }, func() { u.Respond(q, component) }, func() { u.Abort(q) })()
}

func (u *unruly) trunk() {
	m := pick(u, [2]string{"IAM", lab.CallBob}, [2]string{"REL", lab.NormalClear}, [2]string{"ACM", lab.CalledIsFree},
		[2]string{"ANM", "00"}, [2]string{"CPG", "0100"}, [2]string{"RLC", ""}, [2]string{"RSC", ""})
	u.ISUP(lab.Home, m[0], pick(u, 5, 7, 0, 2), m[1])
}

func (u *unruly) radio() {
	const bob = lab.Bob
	u.Do(pick[call.Event](u, call.Answer{MIN: bob}, call.End{MIN: bob}, call.Flash{MIN: bob}, call.Arrive{MIN: bob}, call.PageResponse{MIN: bob},
		call.Flash{MIN: bob, Feature: ansi41.Some(ansi41.DefaultAHInvoke)}, call.Originate{MIN: bob, Digits: ansi41.MustNumber("911")},
		call.HandOff{MIN: bob, Target: lab.B}, call.HandOff{MIN: bob, Target: lab.C}))
}

// FuzzAnyOrder plays a script of valid messages, in and out of their place.
func FuzzAnyOrder(f *testing.F) {
	random := rand.NewChaCha8([32]byte{})
	for range 150 {
		script := make([]byte, 150)
		_, _ = random.Read(script)
		f.Add(script)
	}
	f.Fuzz(func(t *testing.T, script []byte) {
		u := &unruly{script: script}
		l, circuit := pick(u, starts...)(t)
		u.Lab, u.circuits = l, []string{lab.Circuit, circuit}
		for len(u.script) > 0 {
			pick(u, u.query, u.query, u.reply, u.reply, u.radio, u.radio, u.trunk, func() { u.Wait(pick(u, time.Second, 8*time.Second)) })()
			for _, s := range u.TakeSent() {
				if strings.Contains(s.Text, " query ") || strings.Contains(s.Text, " conversation ") {
					u.asked = append(u.asked, s)
				}
				if s.Circuit != "" && !slices.Contains(u.circuits, s.Circuit) {
					u.circuits = append(u.circuits, s.Circuit)
				}
			}
		}
		finish(l)
	})
}
