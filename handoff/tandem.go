package handoff

import (
	"errors"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/engine"
	"example.com/msc-ah/internal/engine/dialog"
)

// Handle takes an invoke that concerns the path to a mobile. It reports false for
// any other operation.
func Handle(sw *engine.Switch, x *dialog.Exchange) bool {
	switch x.Operation {
	case ansi41.OpFacilitiesDirective, ansi41.OpFacilitiesDirective2:
		onDirective(sw, x)
	case ansi41.OpHandoffBack, ansi41.OpHandoffBack2:
		onBack(sw, x)
	case ansi41.OpHandoffToThird, ansi41.OpHandoffToThird2:
		onThird(sw, x)
	case ansi41.OpFacilitiesRelease:
		onRelease(sw, x)
	case ansi41.OpResetCircuit:
		onReset(sw, x)
	case ansi41.OpInformationForward:
		onInformation(sw, x)
	case ansi41.OpInformationBackward:
		onServedBy(sw, x)
	case ansi41.OpInterSystemPage2:
		onPage(sw, x)
	case ansi41.OpInterSystemSetup:
		onSetup(sw, x)
	default:
		return false
	}
	return true
}

// ToAnchor takes an invoke by which the serving MSC reports a key: a flash or an
// answer. A tandem relays it, under the timer. The anchor acknowledges it, and alone
// gets the session to act on.
func ToAnchor(sw *engine.Switch, x *dialog.Exchange, id ansi41.InterMSCCircuitID, min ansi41.MIN, esn ansi41.Optional[ansi41.ESN], timer call.Timer) *engine.Session {
	switch m := fromBelow(sw, x, id, min); {
	case m == nil:
	case esn.Or(m.ESN) != m.ESN:
		x.Fail(ansi41.UnrecognizedESN)
	case m.Session == nil:
		m.Ringing = false
		Relay(sw, x, m.Up, timer)
	default:
		x.ResultRaw(nil)
		return m.Session
	}
	return nil
}

// fromBelow returns the mobile for an invoke that travels toward the anchor. If the
// sender does not hold that circuit for that MIN, it refuses the invoke and returns nil.
func fromBelow(sw *engine.Switch, x *dialog.Exchange, id ansi41.InterMSCCircuitID, min ansi41.MIN) *engine.Mobile {
	return onCircuit(sw, x, id, min, func(c *engine.Circuit) bool {
		confirm(c)
		return c == c.Mobile.Down
	})
}

// FromAbove returns the mobile for an invoke that travels toward the serving MSC. If
// the sender does not hold that circuit for that MIN, it refuses the invoke and returns nil.
func FromAbove(sw *engine.Switch, x *dialog.Exchange, id ansi41.InterMSCCircuitID, min ansi41.MIN) *engine.Mobile {
	return onCircuit(sw, x, id, min, func(c *engine.Circuit) bool { return c == c.Mobile.Up })
}

func onCircuit(sw *engine.Switch, x *dialog.Exchange, id ansi41.InterMSCCircuitID, min ansi41.MIN, rightWay func(*engine.Circuit) bool) *engine.Mobile {
	switch c := find(sw, x.Peer, id); {
	case c == nil:
		x.Fail(ansi41.UnrecognizedParameterValue)
	case c.Mobile != nil && c.Mobile.MIN != min:
		x.Fail(ansi41.UnrecognizedMIN)
	case c.Mobile == nil || !rightWay(c):
		x.Fail(ansi41.OperationSequenceProblem)
	default:
		return c.Mobile
	}
	return nil
}

// Relay passes an invoke on over the next circuit, and its reply back. Only the
// circuit ID changes, so parameters that this MSC does not know travel too.
func Relay(sw *engine.Switch, x *dialog.Exchange, next *engine.Circuit, timer call.Timer) {
	parameters, err := ansi41.AppendRelayed(nil, x.Parameters, next.ID)
	if err != nil {
		x.Fail(ansi41.ParameterError)
		return
	}
	sw.MAP.InvokeRaw(next.Peer, x.Operation, parameters, timer, func(result []byte, err error) {
		var failure *dialog.Failure
		switch {
		case err == nil:
			x.ResultRaw(result)
		case dialog.TimedOut(err): // the sender's own timer has run out too
			x.Cancel()
		case errors.As(err, &failure) && failure.Code != 0:
			x.FailWith(failure.Code, failure.Parameters)
		default:
			x.Fail(ansi41.SystemFailure)
		}
	})
}

// servedBy tells the anchor which MSC serves the mobile. It needs that for the
// records, for the 3G rule, and to ring the mobile back; but a handoff beyond a
// tandem passes it by, so the tandem reports it.
func servedBy(m *engine.Mobile, serving engine.Peer) {
	if m.Session != nil {
		m.Session.Serving = serving
		return
	}
	m.Switch.MAP.Notify(m.Up.Peer, &ansi41.InformationBackward{Circuit: m.Up.ID, MSCID: serving.MSCID})
}

func onServedBy(sw *engine.Switch, x *dialog.Exchange) {
	var invoke ansi41.InformationBackward
	if !x.Decode(&invoke) {
		return
	}
	x.ResultRaw(nil) // sends nothing for a Unidirectional package, which is how ours go
	// A report that has crossed the release of its circuit no longer matters.
	if c := find(sw, x.Peer, invoke.Circuit); c != nil && c.Mobile != nil {
		if confirm(c); c == c.Mobile.Down {
			serving, _ := sw.PeerWith(invoke.MSCID)
			servedBy(c.Mobile, serving)
		}
	}
}
