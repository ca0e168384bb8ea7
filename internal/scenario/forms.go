package scenario

import (
	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/config"
	"example.com/msc-ah/internal/sim"
	"example.com/msc-ah/internal/text"
)

var (
	mobiles = []config.PartyKind{config.Subscriber}

	waitForm = &form{pattern: "wait DURATION", doc: "Virtual time passes, and timers fire.", do: wait}
)

// forms lists the steps. The first that fits is taken. Other accesses append theirs in init.
var forms = []*form{
	waitForm,
	{pattern: "drop next MESSAGE", fate: sim.Dropped, do: inject, doc: "The next such message is lost."},
	{pattern: "delay next MESSAGE by DURATION", fate: sim.Delayed, do: inject, doc: "The next such message arrives late."},
	{pattern: "duplicate next MESSAGE", fate: sim.Duplicated, do: inject, doc: "The next such message arrives twice."},

	{pattern: "X calls Y", verb: sim.Calls, doc: "A new X is made an outside party."},
	{pattern: "X calls DIGITS", verb: sim.Calls, doc: "X dials a number or a feature code."},
	{pattern: "X calls DIGITS Y", verb: sim.Calls, doc: "X dials a code, then the number of Y."},
	{pattern: "X answers", verb: sim.Answers, doc: "Answers a call that rings or waits."},
	{pattern: "X hangs up", verb: sim.HangsUp, doc: "On a mobile, END."},
	{pattern: "X enters DIGITS", verb: sim.Enters, doc: "Keys a password at a PCA prompt."},

	{pattern: "X answer-holds", verb: sim.AnswerHolds, only: mobiles, doc: "The key that invokes Answer Hold."},
	{pattern: "X retrieves", verb: sim.Retrieves, doc: "The key that retrieves the held call."},
	{pattern: "X flashes", verb: sim.Flashes, only: mobiles, doc: "A plain SEND."},
	{pattern: "X flashes Y", verb: sim.Flashes, only: mobiles, doc: "SEND with the number of Y."},
	{pattern: "X flashes DIGITS", verb: sim.Flashes, only: mobiles, doc: "SEND with a number or a feature code."},
	{pattern: "X flashes DIGITS Y", verb: sim.Flashes, only: mobiles, doc: "SEND with a code and then the number of Y, as in `bob flashes *61 carol`."},
	{pattern: "X hands off to MSC", verb: sim.HandsOff, only: mobiles, doc: "In a call, or while ringing."},
	{pattern: "X moves to MSC", verb: sim.Moves, only: mobiles, doc: "An idle mobile registers elsewhere."},
	{pattern: "X wanders to MSC", verb: sim.Wanders, only: mobiles, doc: "An idle mobile goes elsewhere, and does not register."},
	{pattern: "X gains FEATURE", verb: sim.Gains, only: mobiles, doc: "Provisioning at the HLR, passed on by QualificationDirective."},
	{pattern: "X loses FEATURE", verb: sim.Loses, only: mobiles, doc: "The feature is withdrawn in the same way."},
	{pattern: "X switches off", verb: sim.SwitchesOff, only: mobiles, doc: "The mobile answers no page."},
	{pattern: "X switches on", verb: sim.SwitchesOn, only: mobiles, doc: "It answers pages again."},
	{pattern: "X misses the next handoff", verb: sim.MissesHandoff, only: mobiles, doc: "The mobile never arrives at the target."},
	{pattern: "X fails authentication", verb: sim.FailsAuthentication, only: mobiles, doc: "From now on the mobile signs with a wrong key."},
	{pattern: "X passes authentication", verb: sim.PassesAuthentication, only: mobiles, doc: "It signs with the right key again."},

	{pattern: "NODE has unlimited channels", do: freeChannels, doc: "Removes the limit on an MSC's radio channels."},
	{pattern: "NODE has N channels", do: limitChannels, doc: "Limits them. Calls keep the channels that they hold."},
	{pattern: "NODE has N channel", do: limitChannels, doc: "The same."},
	{pattern: "NODE resets its circuits to MSC", do: resetCircuits, doc: "Resets the idle trunks and handoff circuits toward a peer."},
	{pattern: "NODE shuts down", do: shutDown, doc: "Clears the node's calls, and closes its records with the outcome `shutdown`."},
}

func wait(n *sim.Network, s Step) error {
	n.Advance(n.Now().Add(s.Duration))
	return nil
}

func inject(n *sim.Network, s Step) error {
	n.Inject(s.Fault)
	return nil
}

func freeChannels(n *sim.Network, s Step) error { return n.Post(s.Node, call.SetChannels{Count: -1}) }

func limitChannels(n *sim.Network, s Step) error {
	return n.Post(s.Node, call.SetChannels{Count: s.Count})
}

func shutDown(n *sim.Network, s Step) error { return n.Post(s.Node, call.Shutdown{}) }

func resetCircuits(n *sim.Network, s Step) error {
	var names []string
	for _, peer := range n.Nodes() {
		if peer.Name == s.Target && peer.Name != s.Node {
			return n.Post(s.Node, call.ResetPeer{Peer: peer.PointCode})
		} else if peer.Name != s.Node {
			names = append(names, peer.Name)
		}
	}
	return text.Unknown("peer", s.Target, names)
}
