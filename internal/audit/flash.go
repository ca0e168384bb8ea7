package audit

import (
	"slices"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/ss7"
)

// flash is one press of SEND, over all the hops of its FlashRequest.
type flash struct {
	mobile  *mobile
	request call.Request
	sent    Moment
	// reached is the MSC that the request has got to.
	reached ss7.PointCode
	// answered is set when the first hop has its answer, or FRT has run.
	answered bool
	// taken is the anchor's result or, later, the end of the authentication.
	taken Moment
	// authenticating is set while the anchor waits for the AC, and verified once the AC has agreed.
	authenticating, verified bool
	// queued says that it came while another was being authenticated.
	queued bool
	// mayEnd is, until an answer comes, the held call that it would retrieve.
	mayEnd *leg
}

var requestNames = map[call.Request]string{
	call.PlainFlash: "flash", call.InvokeAH: "AH request", call.RetrieveAH: "AH retrieval request", call.DialledFlash: "flash with digits",
}

// flash follows one hop of a FlashRequest.
func (a *Auditor) flash(in invoke) *dialog {
	var request ansi41.FlashRequest
	if !a.read(&request, in.parameters) {
		return a.follow(in)
	}
	m, adopted := a.flashingMobile(in, &request)
	sentIn := a.now.Frame
	kind := a.codes.Request(request.Digits.Number, request.FeatureIndicator)
	i := slices.IndexFunc(m.sent, func(f *flash) bool { return f.reached == in.from && f.request == kind })
	firstHop := i < 0
	var f *flash
	if firstHop {
		f = &flash{mobile: m, request: kind, sent: a.now}
		m.event(a.now, requestNames[kind]+" from "+a.node(in.from))
		m.hidden = m.hidden || kind == call.DialledFlash
		m.lastFlash = f
		if held := m.held(); held != nil && (kind == call.RetrieveAH || kind == call.PlainFlash) {
			f.mayEnd = held
			held.unheard++
		}
		a.await(f)
	} else {
		f = m.sent[i]
	}
	f.reached = in.to
	return &dialog{mobile: m, answered: func(r answer) {
		if f.mayEnd != nil {
			f.mayEnd.unheard--
			f.mayEnd = nil
		}
		if adopted != nil && slices.Contains(disowning, r.code) {
			a.unknownCircuit(m, adopted.key, ", which its receiver refuses with "+r.failure, sentIn)
			a.freeCircuit(adopted)
		}
		switch {
		case r.failure != "" && firstHop:
			m.event(a.now, "the "+requestNames[kind]+" failed: "+r.failure)
		case r.failure == "" && !f.taken.seen() && len(m.accepted) < maxEvents: // the first result is the anchor's
			f.queued = slices.ContainsFunc(m.accepted, func(earlier *flash) bool { return earlier.authenticating })
			f.taken, m.accepted = a.now, append(m.accepted, f)
		}
		if firstHop {
			f.answered, m.sent = true, without(m.sent, f)
		}
	}}
}

// flashingMobile returns the mobile that sends a flash, and checks the flash's circuit.
// If the trace has nothing against a circuit that it has not seen, that is adopted.
func (a *Auditor) flashingMobile(in invoke, request *ansi41.FlashRequest) (_ *mobile, adopted *circuit) {
	key := circuitKey{between(in.from, in.to), request.Circuit}
	c, m := a.circuits[key], a.mobiles[request.MIN]
	if c != nil && c.mobile == m {
		return m, nil
	}
	// A mobile is not held to a link for which the trace shows none of its circuits,
	// unless it is known to be at its anchor.
	var own *circuit
	if m != nil {
		if i := slices.IndexFunc(m.circuits, func(c *circuit) bool { return c.key.ends == key.ends }); i >= 0 {
			own = m.circuits[i]
		}
	}
	atAnchor := m != nil && a.profiles.get(m.min).registered && len(m.circuits) == 0 && m.anchor == in.to && len(m.live()) > 0
	released := a.released.get(key)
	if m == nil || c == nil && own == nil && !atAnchor && released == 0 {
		m = a.join(request.MIN, request.ESN.Value)
	}
	switch {
	case c != nil:
		a.unknownCircuit(m, key, ", which carries another mobile's call", c.seized.Frame)
	case own != nil:
		a.unknownCircuit(m, key, ", but the call is on circuit "+own.key.id.String(), own.seized.Frame)
	case released != 0:
		a.unknownCircuit(m, key, ", which had been released", released)
	case atAnchor:
		a.unknownCircuit(m, key, ", which no handoff has seized", m.latest().offered.Frame)
	default:
		adopted = &circuit{key: key, mobile: m, near: in.to, far: in.from, seized: a.now, used: true}
		a.adopt(m, adopted)
	}
	return m, adopted
}

// disowning are the errors with which an MSC says that it has no such call on a circuit.
var disowning = []ansi41.ErrorCode{ansi41.TrunkUnavailable, ansi41.UnrecognizedMIN, ansi41.UnrecognizedParameterValue}

func (a *Auditor) unknownCircuit(m *mobile, key circuitKey, why string, frame int) {
	a.find(m.latest(), UnknownCircuit, clauseFlashCircuit, "a FlashRequest names "+a.circuitName(key)+why, frame, a.now.Frame)
}

// adopt adds to the path a circuit whose seizure is not in the trace.
func (a *Auditor) adopt(m *mobile, c *circuit) {
	if a.addCircuit(c); a.circuits[c.key] != c {
		return
	}
	m.hidden = true
	m.note("the handoff that seized " + a.circuitName(c.key) + " is not in the trace")
	at := len(m.path)
	if i := slices.IndexFunc(m.path, func(p *circuit) bool { return p.near == c.far }); i >= 0 {
		at = i
	}
	m.path = slices.Insert(m.path, at, c)
	a.served(m)
}

// await runs FRT for a flash.
func (a *Auditor) await(f *flash) {
	if len(a.flashes) == maxDialogs { // only in a trace without times
		a.retireFlash()
	}
	if m := f.mobile; len(m.sent) < maxEvents {
		a.flashes, m.sent = append(a.flashes, f), append(m.sent, f)
	}
}

func (a *Auditor) retireFlash() {
	f := a.flashes[0]
	a.flashes[0], a.flashes = nil, a.flashes[1:]
	f.mobile.sent = without(f.mobile.sent, f)
}

func (a *Auditor) expireFlashes() {
	for len(a.flashes) > 0 {
		f, frt := a.flashes[0], a.timers.Get(call.FRT)
		if f.answered {
			a.retireFlash()
			continue
		}
		if a.now.since(f.sent) <= frt {
			return
		}
		a.find(f.mobile.latest(), UnansweredFlash, clauseFRT, "a FlashRequest had no answer within FRT ("+frt.String()+")", f.sent.Frame)
		a.retireFlash()
		a.settleAll(f.mobile)
	}
}

// authenticate follows the authentication of a flash, on which the flash's effect depends.
func (a *Auditor) authenticate(in invoke) *dialog {
	var request ansi41.AuthenticationRequest // has the MIN of a status report too
	a.read(&request, in.parameters)
	m := a.mobiles[request.MIN]
	if m == nil {
		return nil
	}
	d := &dialog{mobile: m}
	var f *flash
	switch {
	case in.op == ansi41.OpAuthenticationStatusReport:
		if len(m.accepted) > 0 && m.accepted[0].authenticating {
			f = m.accepted[0]
		}
	case request.SystemAccessType == ansi41.SystemAccessFlashRequest && (m.anchor == 0 || m.anchor == in.from):
		f = a.nextToAuthenticate(m)
	}
	if f == nil {
		return d
	}
	f.authenticating = true
	d.answered = func(r answer) {
		var result ansi41.AuthenticationRequestResult // has every field of the other
		switch {
		case !a.result(&result, r) || result.DenyAccess.Present:
			m.accepted = without(m.accepted, f)
			m.event(a.now, "the "+requestNames[f.request]+" failed authentication")
		case !result.RANDU.Present: // no unique challenge is to follow
			f.authenticating, f.verified, f.taken = false, true, a.now
		}
	}
	return d
}

// nextToAuthenticate returns the flash that an AuthenticationRequest is for, or nil.
// An anchor authenticates one at a time, and those that it has skipped take effect.
func (a *Auditor) nextToAuthenticate(m *mobile) *flash {
	i := slices.IndexFunc(m.accepted, func(f *flash) bool { return f.authenticating })
	if i >= 0 { // its authentication has timed out
		m.accepted = slices.Delete(m.accepted, i, i+1)
	}
	for len(m.accepted) > 0 && (m.accepted[0].verified || !m.accepted[0].queued && len(m.accepted) > 1) {
		a.applyFirst(m)
	}
	if len(m.accepted) == 0 {
		return nil
	}
	return m.accepted[0]
}

// applyFlashes gives effect to the flashes that the anchor has accepted. It is
// put off until the call's state is needed, since an AuthenticationRequest may
// follow the result.
func (a *Auditor) applyFlashes(m *mobile) {
	for len(m.accepted) > 0 && !m.accepted[0].authenticating {
		a.applyFirst(m)
	}
}

func (a *Auditor) applyFirst(m *mobile) {
	f := m.accepted[0]
	m.accepted = m.accepted[1:]
	a.apply(f)
}
