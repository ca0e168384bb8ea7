package flashreq_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	lab "example.com/msc-ah/internal/labtest"
	"example.com/msc-ah/ss7"
)

var pressAH = call.Flash{MIN: lab.Bob, Feature: ansi41.Some(ansi41.DefaultAHInvoke)}

func TestAnchorTakesEveryFormOfInvocation(t *testing.T) {
	for name, parameters := range map[string]func(circuit string) string{
		"table 37":          func(c string) string { return lab.NoDigits + c + lab.MIN + "9F270102" + lab.ESN + lab.InvokeAH },
		"no ESN":            func(c string) string { return lab.NoDigits + c + lab.MIN + lab.InvokeAH },
		"another order":     func(c string) string { return lab.InvokeAH + lab.MIN + c + lab.NoDigits },
		"feature code":      func(c string) string { return "8406 01002103 4D05" + c + lab.MIN },
		"unknown parameter": func(c string) string { return lab.NoDigits + "BF8F7F03 800101" + c + lab.MIN + lab.InvokeAH },
		"long length form":  func(c string) string { return lab.NoDigits + c + "8881051252551010" + lab.InvokeAH },
	} {
		t.Run(name, func(t *testing.T) {
			l, circuit := lab.Anchor(t)
			l.Query(lab.B, "FlashRequest", parameters(circuit))
			l.Expect("b response result", "home ANM 5 *")
			l.ExpectStates("answer-hold")
			l.ExpectRecords("ah-invocation")
			l.ExpectProblems()
		})
	}
}

func TestAnchorRefusesABadFlashAndKeepsTheCall(t *testing.T) {
	_, c := lab.Anchor(t)
	for name, test := range map[string]struct {
		from             ss7.PointCode
		parameters, want string
	}{
		"no Digits":       {lab.B, c + lab.MIN, "b response error 8C 9A0184"},
		"no circuit":      {lab.B, lab.NoDigits + lab.MIN, "b response error 8C 9A0186"},
		"no MIN":          {lab.B, lab.NoDigits + c, "b response error 8C 9A0188"},
		"short MIN":       {lab.B, lab.NoDigits + c + "880412525510", "b response error 88 9A0188"},
		"short circuit":   {lab.B, lab.NoDigits + "860101" + lab.MIN, "b response error 88 9A0186"},
		"missing digits":  {lab.B, "840501002109 21" + c + lab.MIN, "b response error 88 9A0184"},
		"overrun":         {lab.B, lab.NoDigits + c + "887F1252551010", "b response reject 0203"},
		"unknown circuit": {lab.B, lab.NoDigits + "86020909" + lab.MIN, "b response error 8A*"},
		"another MIN":     {lab.B, lab.NoDigits + c + lab.OtherMIN, "b response error 81*"},
		"another ESN":     {lab.B, lab.NoDigits + c + lab.MIN + lab.OtherESN, "b response error 82*"},
		"another sender":  {lab.C, lab.NoDigits + c + lab.MIN, "c response error 8A*"},
	} {
		t.Run(name, func(t *testing.T) {
			l, _ := lab.Anchor(t)
			before := l.Node.Resources()
			l.Query(test.from, "FlashRequest", test.parameters, lab.InvokeAH)
			l.Expect(test.want)
			l.ExpectStates()
			l.ExpectRecords()
			require.Len(t, lab.Take[call.Problem](l), 1)
			require.Equal(t, before, l.Node.Resources())

			l.Query(lab.B, "FlashRequest", lab.NoDigits, c, lab.MIN, lab.InvokeAH)
			l.ExpectStates("answer-hold")
		})
	}
}

func TestARepeatedQueryIsOneFlash(t *testing.T) {
	l, circuit := lab.Anchor(t)
	query := lab.TLV("E2", lab.TLV("C7", l.NewID(lab.B)), lab.TLV("E8", lab.Invoke("FlashRequest", lab.NoDigits, circuit, lab.MIN)))
	l.TCAP(lab.B, query)
	l.TCAP(lab.B, query)
	l.ExpectStates("two-way")
}

// Task 4.15.1, steps 10 to 12: however the request ends, it is not sent again, and the call goes on.
func TestServingMSCRecoversLocally(t *testing.T) {
	for name, test := range map[string]struct {
		end      func(*lab.Lab, lab.Sent)
		problems []string
	}{
		"result":             {func(l *lab.Lab, q lab.Sent) { l.Respond(q, q.Result()) }, nil},
		"result with extras": {func(l *lab.Lab, q lab.Sent) { l.Respond(q, q.Result("9F8F7F0101")) }, nil},
		"error":              {func(l *lab.Lab, q lab.Sent) { l.Respond(q, q.ReturnError("89")) }, []string{"operation failed"}},
		"unknown error":      {func(l *lab.Lab, q lab.Sent) { l.Respond(q, q.ReturnError("F0")) }, []string{"operation failed"}},
		"reject":             {func(l *lab.Lab, q lab.Sent) { l.Respond(q, q.Reject("0203")) }, []string{"operation failed"}},
		"abort":              {(*lab.Lab).Abort, []string{"operation failed"}},
		"UDTS from an STP":   {func(l *lab.Lab, q lab.Sent) { l.Return(q, lab.Home) }, []string{"operation failed"}},
		"FRT, then a result": {func(l *lab.Lab, q lab.Sent) {
			l.Wait(15*time.Second - 1)
			l.ExpectProblems()
			l.Wait(1)
			l.Respond(q, q.Result())
		}, []string{"operation timed out", "late reply"}},
		"another's result": {func(l *lab.Lab, q lab.Sent) {
			q.To = lab.C
			l.Respond(q, q.Result())
			l.Wait(15 * time.Second)
		}, []string{"late reply", "operation timed out"}},
		"result in a conversation": {func(l *lab.Lab, q lab.Sent) {
			l.Converse(q, q.Result())
			l.Wait(15 * time.Second)
			l.TakeSent() // it may end the conversation
		}, nil},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.Serving(t)
			l.Do(pressAH)
			test.end(l, l.Expect("b query FlashRequest "+lab.NoDigits+" "+lab.Circuit+" "+lab.MIN+" "+lab.ESN+" "+lab.InvokeAH))
			require.Equal(t, call.Resources{Mobiles: 1, Channels: 1, Circuits: 1}, l.Node.Resources())
			l.Wait(time.Hour)
			l.Expect()
			l.ExpectProblems(test.problems...)
		})
	}
}

func TestTandemChangesOnlyTheCircuit(t *testing.T) {
	const unknown, extra = "BF8F7F0580030A0B0C", "9F8F7E02CAFE"
	for name, test := range map[string]struct {
		reply func(lab.Sent) string
		want  string
	}{
		"result":           {func(q lab.Sent) string { return q.Result(extra) }, "c response result " + extra},
		"error":            {func(q lab.Sent) string { return q.ReturnError("84") }, "c response error 84"},
		"faulty parameter": {func(q lab.Sent) string { return q.ReturnError("88", "9A0184") }, "c response error 88 9A0184"},
		"reject":           {func(q lab.Sent) string { return q.Reject("0202") }, "c response error 89"},
	} {
		t.Run(name, func(t *testing.T) {
			l, below := lab.Tandem(t)
			l.Query(lab.C, "FlashRequest", unknown, lab.MIN, below, lab.InvokeAH, lab.NoDigits)
			q := l.Expect("b query FlashRequest " + unknown + " " + lab.MIN + " " + lab.Circuit + " " + lab.InvokeAH + " " + lab.NoDigits)
			l.Respond(q, test.reply(q))
			l.Expect(test.want)
			require.Equal(t, call.Resources{Mobiles: 1, Circuits: 2}, l.Node.Resources())
		})
	}
}

func TestAFlashNeverTravelsAwayFromTheAnchor(t *testing.T) {
	l, _ := lab.Tandem(t)
	l.Query(lab.B, "FlashRequest", lab.NoDigits, lab.Circuit, lab.MIN)
	l.Expect("b response error 84")
}
