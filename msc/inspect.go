package msc

import (
	"maps"
	"slices"
	"time"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/engine"
	"example.com/msc-ah/ss7"
)

// Deadline implements call.Node.
func (m *MSC) Deadline() (time.Time, bool) { return m.sw.MAP.Deadline() }

// Resources implements call.Node.
func (m *MSC) Resources() call.Resources {
	r := call.Resources{
		Calls: m.sw.CallCount(), Mobiles: len(m.sw.Mobiles), Channels: m.sw.Channels, Trunks: m.trunks.Len(),
		TLDNs: len(m.tldns.assigned), Transactions: m.sw.MAP.Open(), Timers: m.sw.Clock.Len(),
	}
	for _, g := range m.sw.Groups {
		r.Circuits += len(g.Busy)
	}
	return r
}

// Voice implements call.Node.
func (m *MSC) Voice(port call.Port) call.Voice {
	if c, side := m.at(port); c != nil {
		return c.VoiceTo(side)
	}
	return call.Voice{Sound: call.Silence}
}

// at returns the call to which a port is connected, and the port's side of it.
func (m *MSC) at(port call.Port) (*engine.Call, engine.Side) {
	if l := m.lines[port.Line]; l != nil {
		return l.call, l
	}
	if t := m.trunks.Find(port.Peer, port.CIC); t != nil {
		side := t.User.(*trunk)
		return side.call, side
	}
	if mobile := m.sw.Mobiles[port.MIN]; mobile != nil && mobile.Session != nil {
		if l := mobile.Session.Last(engine.Connected); l != nil {
			return l.Call, l
		}
	}
	return nil, nil
}

// State returns the state of a subscriber. It is Idle unless this MSC is its anchor.
func (m *MSC) State(min ansi41.MIN) call.State {
	if mobile := m.sw.Mobiles[min]; mobile != nil && mobile.Session != nil {
		return mobile.Session.State()
	}
	return call.Idle
}

// Call describes a call that passes through an MSC.
type Call struct {
	BillingID ansi41.BillingID `json:"billing_id"`
	Calling   ansi41.Number    `json:"calling"`
	Called    ansi41.Number    `json:"called"`
	Answered  bool             `json:"answered"`
	// Since is when the call was answered, or else when it began.
	Since time.Time `json:"since"`
}

// Calls lists the calls that the MSC switches, oldest first.
func (m *MSC) Calls() []Call {
	calls := []Call{}
	for _, c := range m.sw.Calls() {
		calls = append(calls, Call{BillingID: c.Billing, Calling: c.From.Number, Called: c.Dialled, Answered: c.Answered(), Since: c.Start()})
	}
	return calls
}

// Mobile describes an MSC's part in the call of a mobile.
type Mobile struct {
	MIN ansi41.MIN `json:"min"`
	// Up is the next MSC toward the anchor, and Down the next toward the serving MSC.
	Up   ss7.PointCode `json:"up,omitzero"`
	Down ss7.PointCode `json:"down,omitzero"`
	// Serving says that the mobile is on a channel of this MSC.
	Serving bool `json:"serving"`
	// Moving says that a handoff or a page is under way.
	Moving bool `json:"moving,omitzero"`
	// State and Parties are known only at the anchor.
	State   call.State `json:"state,omitzero"`
	Parties []Party    `json:"parties,omitzero"`
}

// Party is a far party of a subscriber.
type Party struct {
	Number ansi41.Number `json:"number"`
	// State is Ringback for a caller not yet answered, Talking, Held or AHHeld.
	State call.State `json:"state"`
}

var partyStates = [...]call.State{
	engine.Offered: call.Ringback, engine.Connected: call.Talking, engine.Held: call.Held, engine.AnswerHeld: call.AHHeld,
}

// Mobiles lists the mobiles that the MSC anchors, relays or serves, by MIN.
func (m *MSC) Mobiles() []Mobile {
	list := []Mobile{}
	for _, min := range slices.Sorted(maps.Keys(m.sw.Mobiles)) {
		mobile := m.sw.Mobiles[min]
		info := Mobile{MIN: min, Serving: mobile.OnAir, Moving: mobile.Pending != nil}
		if mobile.Up != nil {
			info.Up = mobile.Up.Peer
		}
		if mobile.Down != nil {
			info.Down = mobile.Down.Peer
		}
		if s := mobile.Session; s != nil {
			info.State = s.State()
			for _, l := range s.Legs {
				info.Parties = append(info.Parties, Party{Number: l.Party(), State: partyStates[l.State]})
			}
		}
		list = append(list, info)
	}
	return list
}
