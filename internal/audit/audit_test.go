package audit_test

import (
	"io"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/audit"
	"example.com/msc-ah/internal/trace"
	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/isup"
	"example.com/msc-ah/ss7/tcap"
)

// afterHandoff is flow 6.x.2. Its frames: 2 profile, 7 IAM, 9 FacilitiesDirective2,
// 12 AH request, 14 ANM, 15 retrieval, 17 FacilitiesRelease, 19 REL.
func afterHandoff(s *script) {
	s.held(ansi41.Activated)
	s.wait(20)
	s.flash(retrieve).ack()
	s.hangUp()
}

type flow struct {
	name            string
	write           func(*script)
	holds, findings []string
	// says is part of the text report.
	says string
}

func one(s string) []string { return []string{s} }

var cleanFlows = []flow{
	{"after a handoff", afterHandoff, one("20s, retrieved"), nil, "anchor 1-1-3; served by 1-1-3, 1-1-4"},
	{"before a handoff", func(s *script) {
		s.register(ansi41.Activated)
		s.deliver()
		s.answer()
		s.handOff(mscA, mscB)
		s.flash(retrieve).ack()
		s.hangUp()
	}, one("start not in the trace, retrieval request accepted in frame 14"), nil, "answered at the anchor, with or without AH"},
	{"at the anchor, with notifications", func(s *script) {
		s.deliver()
		s.answer()
		s.notify(isup.RemoteHold)
		s.wait(7)
		s.notify(isup.RemoteHoldReleased)
		s.wait(5)
		s.notify(isup.RemoteHold) // an ordinary hold
		s.clear(home, mscA)
	}, one("7s, retrieved"), nil, ""},
	{"through a tandem, by digits and plain SEND", func(s *script) {
		s.deliver()
		s.handOff(mscA, mscB)
		s.handOff(mscB, mscC)
		for _, code := range []string{"*45", "5551212", ""} {
			first := s.query(mscC, mscB, &ansi41.FlashRequest{Digits: digits(code), Circuit: circuit(mscC, mscB), MIN: bob})
			s.query(mscB, mscA, &ansi41.FlashRequest{Digits: digits(code), Circuit: circuit(mscB, mscA), MIN: bob}).ack()
			if code == "*45" {
				s.answer()
			}
			first.ack()
			s.wait(3)
		}
		s.release(mscC, mscB, ansi41.ReleaseClearBackward)
		s.hangUp()
	}, one("6s, retrieved"), nil, "served by 1-1-3, 1-1-4, 1-1-5"},
	{"abandoned", func(s *script) {
		s.held(ansi41.Activated)
		s.wait(4)
		s.clear(home, mscA)
		s.release(mscA, mscB, ansi41.ReleaseClearForward)
	}, one("4s, abandoned"), nil, ""},
	{"an InterSystemAnswer connects nobody, but the answer to a recall does", func(s *script) {
		s.held(ansi41.Activated)
		s.interSystemAnswer()
		s.wait(2)
		s.recall()
		s.flash(invoke).ack()
		s.interSystemAnswer()
		s.wait(3)
		s.recall()
		s.interSystemAnswer()
		s.wait(9)
		s.hangUp()
	}, one("5s, retrieved"), nil, "rung at 1-1-4"},
	{"back at the anchor", func(s *script) {
		s.held(ansi41.Activated)
		s.handBack(mscB, mscA)
		s.wait(8)
		s.clear(home, mscA)
	}, one("at most 8s, outcome not in the trace"), nil, "served by 1-1-3, 1-1-4, 1-1-3"},
	{"a waiting call", func(s *script) {
		s.deliver()
		s.handOff(mscA, mscB)
		s.interSystemAnswer()
		s.answer()
		s.deliver()
		s.flash(invoke).ack()
		s.answer()
		s.wait(1)
		s.isup(home, mscA, isup.Message{CIC: 1, Type: isup.REL, Cause: isup.NormalClearing})
		s.isup(mscA, home, isup.Message{CIC: 1, Type: isup.RLC})
		s.wait(1)
		s.flash(retrieve).ack()
		s.hangUp()
	}, one("2s, retrieved"), nil, "Call 2 from 5550001"},
	{"a retrieval fails authentication", func(s *script) {
		s.held(ansi41.Activated)
		s.wait(1)
		s.flash(retrieve).ack()
		s.authenticate(ansi41.AuthenticationRequestResult{DenyAccess: ansi41.Some(ansi41.DenyAUTHRMismatch)})
		s.wait(1)
		s.flash(retrieve).ack()
		s.authenticate(ansi41.AuthenticationRequestResult{RANDU: ansi41.Some[uint32](1)})
		s.wait(1)
		s.query(mscA, hlr, &ansi41.AuthenticationStatusReport{MIN: bob}).ack()
		s.wait(1)
		s.hangUp()
	}, one("3s, retrieved"), nil, "failed authentication"},
	{"an unauthorized request is an ordinary answer", func(s *script) {
		s.held(ansi41.NotAuthorized)
		s.hangUp()
	}, nil, nil, "an ordinary answer is due"},
	{"AH is withdrawn during the hold", func(s *script) {
		s.held(ansi41.Activated)
		s.query(hlr, mscA, &ansi41.QualificationDirective{MIN: bob, Profile: profile(ansi41.NotAuthorized)}).ack()
		s.flash(retrieve).ack()
		s.hangUp()
	}, one("0s, retrieved"), nil, "AH is now not authorized"},
	{"a flash is refused, and another crosses the release", func(s *script) {
		s.held(ansi41.Activated)
		s.flash(retrieve).fail(ansi41.SystemFailure)
		s.wait(30)
		release := s.query(mscA, mscB, &ansi41.FacilitiesRelease{Circuit: circuit(mscA, mscB), ReleaseReason: ansi41.ReleaseClearForward})
		s.flash(send).fail(ansi41.OperationSequenceProblem)
		release.ack()
		s.clear(mscA, home)
	}, one("30s, released"), nil, "failed: SystemFailure"},
}

var faultyFlows = []flow{
	{"retrieved though forbidden", func(s *script) {
		s.held(ansi41.Deactivated)
		s.flash(retrieve).ack()
		s.hangUp()
	}, one("0s, retrieved"), one("unauthorized-hold frames 2, 13, 14, 16"), "3.2.2 step 3-a"},
	{"announced though forbidden", func(s *script) {
		s.held(ansi41.NotUsed)
		s.notify(isup.RemoteHold)
		s.hangUp()
	}, one("0s, released"), one("unauthorized-hold frames 2, 13, 14, 15"), ""},
	{"recalled though forbidden", func(s *script) {
		s.held(ansi41.NotAuthorized)
		s.recall()
		s.hangUp()
	}, one("0s, released"), one("unauthorized-hold frames 2, 13, 14, 18"), ""},
	{"no result, though the call is answered", func(s *script) {
		afterHandoff(s)
		s.trace = slices.Delete(s.trace, 12, 13)
	}, one("20s, retrieved"), one("unanswered-flash frame 12"), "within FRT (15s)"},
	{"a late result", func(s *script) {
		s.held(ansi41.Activated)
		q := s.flash(retrieve)
		s.wait(16)
		q.ack()
		s.hangUp()
	}, one("16s, retrieved"), one("unanswered-flash frame 15"), ""},
	{"a flash on the wrong circuit", func(s *script) {
		s.held(ansi41.Activated)
		s.query(mscB, mscA, &ansi41.FlashRequest{MIN: bob}).fail(ansi41.TrunkUnavailable)
		s.hangUp()
	}, one("0s, released"), one("unknown-circuit frames 9, 15"), "the call is on circuit 1/7"},
	{"a flash on another mobile's circuit", func(s *script) {
		s.held(ansi41.Activated)
		s.query(mscB, mscA, &ansi41.FlashRequest{MIN: bob + 1, Circuit: circuit(mscA, mscB)}).fail(ansi41.UnrecognizedMIN)
		s.hangUp()
	}, one("0s, released"), one("unknown-circuit frames 9, 15"), "another mobile's call"},
	{"a flash after the release", func(s *script) {
		afterHandoff(s)
		s.flash(send).fail(ansi41.TrunkUnavailable)
	}, one("20s, retrieved"), one("unknown-circuit frames 17, 21"), "had been released"},
	{"a flash with no handoff", func(s *script) {
		s.register(ansi41.Activated)
		s.deliver()
		s.flash(send).ack()
	}, nil, one("unknown-circuit frames 4, 9"), "no handoff has seized"},
	{"a flash that its receiver disowns", func(s *script) {
		s.flash(send).fail(ansi41.TrunkUnavailable)
	}, nil, one("unknown-circuit frames 1, 2"), "refuses with TrunkUnavailable"},
	{"missing parameters", func(s *script) {
		s.held(ansi41.Activated)
		s.queryRaw(mscB, mscA, ansi41.OpFlashRequest, []byte{0x86, 2, 1, 7}).fail(ansi41.MissingParameter)
		s.hangUp()
		s.query(mscA, hlr, &ansi41.RegistrationNotification{}).ack()
	}, one("0s, released"), []string{"missing-parameter frame 22", "missing-parameter frame 15"}, "FlashRequest lacks Digits, MobileIdentificationNumber"},
	{"a second answer", func(s *script) {
		s.held(ansi41.Activated)
		s.flash(retrieve).ack()
		s.answer()
		s.hangUp()
	}, one("0s, retrieved"), one("second-answer frames 14, 17"), ""},
	{"no FacilitiesRelease", func(s *script) {
		s.held(ansi41.Activated)
		s.clear(home, mscA)
	}, one("0s, abandoned"), one("circuit-not-released frames 9, 15"), "when the call ended"},
	{"a tandem keeps its circuit", func(s *script) {
		s.deliver()
		s.handOff(mscA, mscB)
		s.handOff(mscB, mscC)
		s.clear(home, mscA)
		s.release(mscA, mscB, ansi41.ReleaseClearForward)
	}, nil, one("circuit-not-released frames 10, 15"), "when the mobile left it"},
	{"no RLC", func(s *script) {
		afterHandoff(s)
		s.trace = s.trace[:s.frame()-1]
	}, one("20s, retrieved"), one("circuit-not-released frames 7, 19"), "no RLC"},
	{"circuits are seized again", func(s *script) {
		s.held(ansi41.Activated)
		s.min, s.cic = bob+1, 0
		s.deliver()
		s.handOff(mscA, mscB)
	}, one("0s, outcome not in the trace"), []string{"circuit-not-released frames 7, 19", "circuit-not-released frames 9, 21"}, ""},
}

func (f flow) messages(t testing.TB) []sent {
	s := newScript(t)
	f.write(s)
	return s.trace
}

func TestFlows(t *testing.T) {
	for _, f := range slices.Concat(cleanFlows, faultyFlows) {
		t.Run(f.name, func(t *testing.T) {
			r := run(f.messages(t), audit.Options{})
			assert.Equal(t, f.holds, r.holds(), r)
			assert.Equal(t, f.findings, r.findings(), r)
			assert.Equal(t, len(f.findings), r.Findings)
			assert.Contains(t, r.String(), f.says)
		})
	}
}

func TestACaptureMayStartAnywhere(t *testing.T) {
	for _, f := range cleanFlows {
		messages := f.messages(t)
		for from := range messages {
			r := run(messages[from:], audit.Options{})
			assert.Empty(t, r.findings(), "%s, from frame %d:\n%v", f.name, from+1, r)
		}
	}
}

// Another call is up, so the end of the trace is not the end of the traffic.
func TestABusyCaptureMayStopAnywhere(t *testing.T) {
	for _, f := range cleanFlows {
		s := newScript(t)
		s.min, s.cic = bob+9, 900
		s.deliver()
		s.min, s.cic = bob, 0
		f.write(s)
		for to := 6; to < len(s.trace); to++ {
			r := run(s.trace[:to], audit.Options{})
			assert.Empty(t, r.findings(), "%s, to frame %d:\n%v", f.name, to, r)
		}
	}
}

func TestSettings(t *testing.T) {
	s := newScript(t)
	s.deliver()
	s.handOff(mscA, mscB)
	q := s.query(mscB, mscA, &ansi41.FlashRequest{Digits: digits("*7"), Circuit: circuit(mscA, mscB), MIN: bob})
	s.wait(2)
	q.ack()
	s.answer()
	s.hangUp()
	r := run(s.trace, audit.Options{})
	assert.Zero(t, r.Holds+r.Findings)
	r = run(s.trace, audit.Options{CodePoints: call.CodePoints{InvokeCode: ansi41.MustNumber("*7")}, Timers: call.Timers{call.FRT: time.Second}})
	assert.Equal(t, one("0s, released"), r.holds())
	assert.Equal(t, one("unanswered-flash frame 10"), r.findings())
}

func TestOutput(t *testing.T) {
	var belongs []int
	r := run(flow{write: afterHandoff}.messages(t), audit.Options{Belongs: func(call int) { belongs = append(belongs, call) }})
	assert.Equal(t, slices.Repeat([]int{1}, 18), belongs)
	assert.Equal(t, `Call 1 from 5550001 to 2125550101, MIN 2125550101
  frames 3 to 20; anchor 1-1-3; served by 1-1-3, 1-1-4; BillingID 1-2-1-0
  #5          +0.000s  routed to 1-1-3
  #11         +0.000s  handed off to 1-1-4 on circuit 1/7 from 1-1-3
  #12         +0.000s  AH request from 1-1-4
  #14         +0.000s  answered and held by AH
  #15        +20.000s  AH retrieval request from 1-1-4
  #16        +20.000s  retrieved
  #17        +20.000s  the mobile's circuits are released by 1-1-4: clear backward
  #19        +20.000s  released by the called side: normal clearing
  hold: 20s, retrieved (frames 14 to 16)

`, r.String())

	var b strings.Builder
	require.NoError(t, audit.WriteJSON(&b, r.calls[0]))
	assert.Contains(t, b.String(), `{"type":"call","call":1,"min":"2125550101","esn":"82001234",`)
	assert.Contains(t, b.String(), `"holds":[{"start":{"frame":14,"time":"2025-01-02T03:00:00Z"},`+
		`"end":{"frame":16,"time":"2025-01-02T03:00:20Z"},"outcome":"retrieved","duration_ms":20000}],"findings":[]}`)
	require.NoError(t, r.WriteJSON(&b))
	assert.Contains(t, b.String(), "\n"+`{"type":"summary","calls":1,"holds":1,"findings":0,"cut_short":0,"limits":["A flash`)
	require.NoError(t, r.WriteText(&b))
	assert.Contains(t, b.String(), "1 call, 1 hold, 0 findings\n")
}

func TestCallsThatNeverEndStayWithinTheLimit(t *testing.T) {
	emitted := 0
	a := audit.New(audit.Options{}, func(*audit.Call) { emitted++ })
	d := trace.NewDecoder(trace.Options{}, a.Add)
	s := newScript(t)
	for range audit.MaxOpenCalls + 500 {
		s.min, s.trace = s.min+1, s.trace[:0]
		s.register(ansi41.Activated)
		s.deliver()
		for _, m := range s.trace {
			d.Transfer(m.at, m.Message)
		}
	}
	assert.Equal(t, 500, emitted)
	var memory runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&memory)
	assert.Less(t, memory.HeapAlloc, uint64(24<<20))
	assert.Equal(t, audit.Summary{Calls: audit.MaxOpenCalls + 500, CutShort: 500}, a.Finish())
}

// pool is the messages of every flow, which share their circuits and mobiles.
func pool(t testing.TB) (all []sent) {
	s := newScript(t)
	for _, f := range slices.Concat(cleanFlows, faultyFlows) {
		s.trace, s.min, s.cic = nil, bob, 0
		f.write(s)
		all = append(all, s.trace...)
	}
	s.trace = nil
	s.query(mscA, mscB, &ansi41.ResetCircuit{Circuit: circuit(mscA, mscB)}).ack()
	s.query(mscA, home, &ansi41.RedirectionRequest{MIN: bob, BillingID: s.billing()}).ack()
	s.tcap(mscA, mscB, tcap.Package{Type: tcap.Abort, Responding: 5})
	s.isup(home, mscA, isup.Message{CIC: 1, Type: isup.GRS, Range: 3})
	return append(all, s.trace...)
}

// checkJumble plays runs of the pool that choices picks, three octets to a run.
// Every call must come out once, and be printable.
func checkJumble(t *testing.T, pool []sent, choices []byte) {
	var messages []sent
	for ; len(choices) >= 3; choices = choices[3:] {
		from := (int(choices[0])<<8 | int(choices[1])) % len(pool)
		for _, m := range pool[from:min(len(pool), from+int(choices[2]%16))] {
			if choices[2] >= 0xF0 {
				m = sent{Message: ss7.Message{OPC: m.DPC, DPC: m.OPC, Service: m.Service, Data: m.Data}}
			}
			messages = append(messages, m)
		}
	}
	r, next := run(messages, audit.Options{}), 1
	for _, c := range r.calls {
		if c.Number != 0 {
			require.Equal(t, next, c.Number)
			next++
		}
		require.NoError(t, audit.WriteText(io.Discard, c))
		require.NoError(t, audit.WriteJSON(io.Discard, c))
	}
	require.Equal(t, next-1, r.Calls)
	require.Len(t, r.findings(), r.Findings)
}

func TestJumbledTraces(t *testing.T) {
	all, random, choices := pool(t), rand.NewChaCha8([32]byte{}), make([]byte, 90)
	for range 300 {
		_, _ = random.Read(choices)
		checkJumble(t, all, choices)
	}
}

func FuzzJumbledTraces(f *testing.F) {
	all := pool(f)
	f.Add([]byte{0, 0, 15, 0, 11, 15, 0, 8, 0xF5})
	f.Fuzz(func(t *testing.T, choices []byte) { checkJumble(t, all, choices) })
}
