// Package flashreq carries a mobile's flash to its anchor MSC (4.15, Flash
// Request), and acts on it there (3.2.2, In Call MS Flash Attempt). The section
// and step numbers are those of the Answer Hold amendment to TIA/EIA-41-D.
//
// Programs use it through package msc.
package flashreq

import (
	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/handoff"
	"example.com/msc-ah/internal/engine"
	"example.com/msc-ah/internal/engine/dialog"
)

const requestTask = "4.15.1"

// Send is task 4.15.1, Serving MSC Initiating a Flash Request. The request is never
// sent again, as a flash is not idempotent.
func Send(m *engine.Mobile, f call.Flash) {
	sw := m.Switch
	if sw.Options.SignalDigits {
		f = asDigits(&sw.Options.CodePoints, f)
	}
	sw.Did(requestTask, "1", "2", "3", "4")
	invoke := &ansi41.FlashRequest{Circuit: m.Up.ID, MIN: m.MIN, ESN: ansi41.Some(m.ESN), Digits: ansi41.Digits{Number: f.Digits}}
	if f.Feature.Present {
		sw.Did(requestTask, "X-1")
		invoke.FeatureIndicator = f.Feature
	}
	if m.SMEKey.Present {
		sw.Did(requestTask, "5-1")
		invoke.ConfidentialityModes = handoff.Modes(m)
	}
	sw.Did(requestTask, "7", "8", "9")
	// Local recovery is the problem that the port reports. The call goes on.
	dialog.Invoke(sw.MAP, m.Up.Peer, invoke, call.FRT, func(_ *ansi41.FlashRequestResult, err error) {
		switch {
		case err == nil:
			sw.Did(requestTask, "10-1", "10-2")
		case dialog.TimedOut(err):
			sw.Did(requestTask, "12-1", "14")
		default:
			sw.Did(requestTask, "11-1", "11-2", "11-3")
		}
	})
}

// asDigits turns an AH value of the FEATURE field into its feature code.
func asDigits(points *call.CodePoints, f call.Flash) call.Flash {
	switch f.Feature {
	case ansi41.Some(points.Invoke):
		return call.Flash{MIN: f.MIN, Digits: points.InvokeCode}
	case ansi41.Some(points.Retrieve):
		return call.Flash{MIN: f.MIN, Digits: points.RetrieveCode}
	}
	return f
}

// Handle takes a FlashRequest or an AuthenticationDirectiveForward. It reports false
// for any other operation.
func Handle(sw *engine.Switch, x *dialog.Exchange) bool {
	switch x.Operation {
	case ansi41.OpFlashRequest:
		onRequest(sw, x)
	case ansi41.OpAuthenticationDirectiveForward:
		onChallenge(sw, x)
	default:
		return false
	}
	return true
}

// onRequest relays a FlashRequest at a tandem. The anchor acknowledges it, then acts.
func onRequest(sw *engine.Switch, x *dialog.Exchange) {
	var invoke ansi41.FlashRequest
	if !x.Decode(&invoke) {
		return
	}
	if s := handoff.ToAnchor(sw, x, invoke.Circuit, invoke.MIN, invoke.ESN, call.FRT); s != nil {
		sw.Tasks.Flash(s, call.Flash{MIN: invoke.MIN, Digits: invoke.Digits.Number, Feature: invoke.FeatureIndicator})
	}
}
