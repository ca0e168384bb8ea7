package flashreq

import (
	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/handoff"
	"example.com/msc-ah/internal/engine"
	"example.com/msc-ah/internal/engine/dialog"
)

// maxFlashes is how many flashes of one mobile may await authentication.
const maxFlashes = 8

const capabilities = ansi41.CanAuthenticate | ansi41.CanEncryptSignaling

// authenticate is step 1 of 3.2.2. Flashes take their turns, so that they act in
// the order in which they were made.
func authenticate(s *engine.Session, f call.Flash) {
	switch {
	case s.Flashes == nil:
		s.Flashes = &[]call.Flash{f}
		authenticateFirst(s, s.Flashes)
	case len(*s.Flashes) < maxFlashes:
		*s.Flashes = append(*s.Flashes, f)
	default:
		s.Switch.Problem("flash dropped", f.MIN.String()+" has too many awaiting authentication")
	}
}

func authenticateFirst(s *engine.Session, queue *[]call.Flash) {
	sw := s.Switch
	sw.Did(attemptTask, "1-1", "1-2")
	request(s, ansi41.SystemAccessFlashRequest, func(passed bool) {
		if s.Flashes != queue { // END, or the going of a party, has made them void
			return
		}
		f := (*queue)[0]
		*queue = (*queue)[1:]
		if passed {
			act(s, f)
		} else {
			sw.Did(attemptTask, "1-3-1", "1-3-2")
			sw.Problem("authentication failed", "a flash of "+f.MIN.String()+" is ignored")
		}
		switch {
		case s.Flashes != queue:
		case len(*queue) == 0:
			s.Flashes = nil
		default:
			authenticateFirst(s, queue)
		}
	})
}

// FetchKey asks the authentication centre for the SMEKEY of a call that is being
// set up, if the profile calls for one. The call does not wait for it.
func FetchKey(s *engine.Session, access ansi41.SystemAccessType) {
	if s.Profile.Authenticate && !s.Mobile.SMEKey.Present {
		request(s, access, func(bool) {})
	}
}

// request is task 4.4.1, MSC Initiating an Authentication Request, with the
// unique challenge and the status report that the authentication centre may ask
// for. It keeps the SMEKEY, if one is provided, and calls done once.
func request(s *engine.Session, access ansi41.SystemAccessType, done func(passed bool)) {
	sw, m := s.Switch, s.Mobile
	invoke := &ansi41.AuthenticationRequest{ESN: m.ESN, MIN: m.MIN, MSCID: sw.Self.MSCID, SystemAccessType: access, SystemCapabilities: capabilities}
	dialog.Invoke(sw.MAP, sw.HLR, invoke, call.ART, func(result *ansi41.AuthenticationRequestResult, err error) {
		if err != nil || result.DenyAccess.Present {
			done(false)
			return
		}
		if result.SMEKey.Present {
			m.SMEKey = result.SMEKey
		}
		if !result.RANDU.Present {
			done(true)
			return
		}
		challenge(m, result.RANDU.Value, result.AUTHU.Value, func(outcome ansi41.UniqueChallengeReport) { report(m, outcome, done) })
	})
}

// challenge puts a unique challenge to the mobile, wherever it is served.
func challenge(m *engine.Mobile, random, expected uint32, done func(ansi41.UniqueChallengeReport)) {
	switch {
	case m.Down != nil:
		invoke := &ansi41.AuthenticationDirectiveForward{Circuit: m.Down.ID, MIN: m.MIN, RANDU: ansi41.Some(random), AUTHU: ansi41.Some(expected)}
		dialog.Invoke(m.Switch.MAP, m.Down.Peer, invoke, call.ADFT, func(result *ansi41.AuthenticationDirectiveForwardResult, err error) {
			if err != nil {
				done(ansi41.ChallengeNotAttempted)
			} else {
				done(result.UniqueChallengeReport.Or(ansi41.ChallengeNotAttempted))
			}
		})
	case m.OnAir:
		m.Ask(call.Order{Kind: call.Challenge, Challenge: random}, call.ChallengeTimer, func(heard bool, response uint32) {
			switch {
			case !heard:
				done(ansi41.ChallengeNoResponse)
			case response != expected:
				done(ansi41.ChallengeFailed)
			default:
				done(ansi41.ChallengeSuccessful)
			}
		})
	default:
		done(ansi41.ChallengeNotAttempted)
	}
}

// report gives the outcome of a challenge to the authentication centre, which decides.
func report(m *engine.Mobile, outcome ansi41.UniqueChallengeReport, done func(passed bool)) {
	sw := m.Switch
	invoke := &ansi41.AuthenticationStatusReport{
		ESN: m.ESN, MIN: m.MIN, SystemCapabilities: capabilities, MSCID: ansi41.Some(sw.Self.MSCID), UniqueChallengeReport: ansi41.Some(outcome),
	}
	dialog.Invoke(sw.MAP, sw.HLR, invoke, call.ASRT, func(result *ansi41.AuthenticationStatusReportResult, err error) {
		done(err == nil && !result.DenyAccess.Present && outcome == ansi41.ChallengeSuccessful)
	})
}

// onChallenge relays an AuthenticationDirectiveForward at a tandem, and carries it
// out at the serving MSC.
func onChallenge(sw *engine.Switch, x *dialog.Exchange) {
	var invoke ansi41.AuthenticationDirectiveForward
	if !x.Decode(&invoke) {
		return
	}
	switch m := handoff.FromAbove(sw, x, invoke.Circuit, invoke.MIN); {
	case m == nil:
	case m.Down != nil:
		handoff.Relay(sw, x, m.Down, call.ADFT)
	case !invoke.RANDU.Present || !invoke.AUTHU.Present:
		x.Fail(ansi41.MissingParameter)
	default:
		challenge(m, invoke.RANDU.Value, invoke.AUTHU.Value, func(outcome ansi41.UniqueChallengeReport) {
			x.Result(&ansi41.AuthenticationDirectiveForwardResult{UniqueChallengeReport: ansi41.Some(outcome)})
		})
	}
}
