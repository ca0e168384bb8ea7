package sim_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/cdr"
	"example.com/msc-ah/features"
	"example.com/msc-ah/internal/sim"
)

// FuzzWalk takes a seeded walk through every verb, feature and fault at once, then
// checks that the network comes to rest with each hold accounted for.
func FuzzWalk(f *testing.F) {
	for seed := range uint64(300) {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, seed uint64) {
		r := rand.New(rand.NewPCG(seed, 1))
		l := newLab(t, randomConfig(t, r))
		var steps []string
		defer func() {
			if t.Failed() {
				t.Log(strings.Join(steps, "\n"))
			}
		}()
		for range 80 {
			steps = append(steps, l.randomStep(r))
		}
		require.NoError(t, l.Clear())
		open := map[string]bool{}
		for _, record := range l.records {
			switch record.Type {
			case cdr.AHInvocation:
				open[record.ID] = true
			case cdr.AHUsage:
				require.True(t, open[record.InvocationID], "usage without an invocation")
				delete(open, record.InvocationID)
			}
		}
		require.Empty(t, open)
	})
}

var (
	mobiles  = []string{"bob", "sue", "tom"}
	everyone = []string{"bob", "sue", "tom", "alice", "carol"}
	mscs     = []string{"a", "b", "c", "legacy", "home"}
)

func pick[T any](r *rand.Rand, list []T) T { return list[r.IntN(len(list))] }

func randomConfig(t *testing.T, r *rand.Rand) sim.Config {
	coin := func() bool { return r.IntN(3) == 0 }
	config := sim.Config{
		Nodes: sim.DefaultNodes(), Lines: []sim.Line{{Name: "alice"}, {Name: "carol"}},
		Options: call.Options{
			ReleaseOnEnd: coin(), ReleaseFirstCall: coin(), RecallTone: coin(), WarningTone: coin(), AuthenticateFlash: coin(),
			SignalDigits: coin(), Notify: coin(), PathMinimization: coin(), Guard: pick(r, []time.Duration{0, 0, 25 * time.Second}),
		},
		LinkDelay: pick(r, []time.Duration{0, 0, 0, 300 * time.Millisecond}),
	}
	for i := range config.Nodes {
		if r.IntN(6) == 0 {
			config.Nodes[i].Channels, config.Nodes[i].Circuits, config.Nodes[i].NoRedirection = 1, 2, coin()
		}
	}
	for _, name := range mobiles {
		s := subscriber(name, features.AH, features.CW)
		s.At, s.Encrypt, s.Password = pick(r, mscs), coin(), ansi41.MustNumber("1234")
		for _, f := range []features.Feature{features.ThreeWay, features.CT, features.CC, features.PACA, features.CNIP, features.CNAP} {
			if r.IntN(2) == 0 {
				s.Features = s.Features.With(f)
			}
		}
		config.Subscribers = append(config.Subscribers, s)
	}
	for i := range config.Subscribers {
		number, err := config.NumberOf(pick(r, everyone))
		require.NoError(t, err)
		config.Subscribers[i].SetForward(pick(r, []features.Feature{features.CFB, features.CFNA, features.CFD}), number)
	}
	return config
}

func (l *lab) randomStep(r *rand.Rand) string {
	a := sim.Action{Party: pick(r, mobiles)}
	switch n := r.IntN(100); {
	case n < 18:
		a = sim.Action{Party: pick(r, everyone), Verb: sim.Calls, Target: pick(r, everyone)}
	case n < 34:
		a = sim.Action{Party: pick(r, everyone), Verb: pick(r, []sim.Verb{sim.Answers, sim.Answers, sim.HangsUp})}
	case n < 50:
		a.Verb = pick(r, []sim.Verb{sim.AnswerHolds, sim.AnswerHolds, sim.Retrieves, sim.Flashes})
	case n < 54:
		a.Verb, a.Target, a.Digits = sim.Flashes, pick(r, everyone), pick(r, []ansi41.Number{{}, ansi41.MustNumber("*61")})
	case n < 70:
		a.Verb, a.Target = pick(r, []sim.Verb{sim.HandsOff, sim.HandsOff, sim.HandsOff, sim.HandsOff, sim.Moves, sim.Wanders}), pick(r, mscs)
	case n < 73:
		a.Verb, a.Feature = pick(r, []sim.Verb{sim.Gains, sim.Loses}), pick(r, features.All())
	case n < 77:
		a.Verb = pick(r, []sim.Verb{sim.MissesHandoff, sim.SwitchesOff, sim.SwitchesOn, sim.FailsAuthentication, sim.PassesAuthentication, sim.Enters})
		a.Digits = ansi41.MustNumber("1234")
	case n < 88 && len(l.sent) > 0:
		_, name, _ := strings.Cut(pick(r, l.sent), " ")
		fault := sim.Fault{Fate: pick(r, []sim.Fate{sim.Dropped, sim.Delayed, sim.Duplicated}), Name: name, Delay: time.Duration(r.IntN(20_000)) * time.Millisecond}
		l.Inject(fault)
		return fmt.Sprint(fault)
	default:
		d := time.Duration(r.IntN(15_000)) * time.Millisecond
		l.wait(d)
		return fmt.Sprint("wait ", d)
	}
	return fmt.Sprint(a, " ", l.Do(a)) // an action that cannot be done is part of the walk
}
