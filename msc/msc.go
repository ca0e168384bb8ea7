// Package msc is a TIA/EIA-41 mobile switching centre with Answer Hold, as a
// deterministic engine: events and the time go in, and effects come out.
//
// One MSC plays every role. It is the originating MSC of the calls that enter at
// it, the anchor of the calls that it delivers to a mobile, and a tandem or the
// serving MSC after a handoff. It has its own VLR.
//
// The program that embeds it carries each call.Send to the node at its DPC, plays
// the radio side for each call.Order, stores each call.Record, and steps the MSC
// with call.Tick at its Deadline.
package msc

import (
	"cmp"
	"fmt"
	"time"

	"example.com/msc-ah/alerting"
	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/flashreq"
	"example.com/msc-ah/handoff"
	"example.com/msc-ah/internal/engine"
	"example.com/msc-ah/internal/engine/dialog"
	"example.com/msc-ah/internal/engine/trunks"
	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/isup"
)

// MSC is one switch. It implements call.Node, and is not safe for concurrent use.
type MSC struct {
	sw     *engine.Switch
	plan   *call.Plan
	trunks *trunks.Pool
	lines  map[ansi41.Number]*line
	tldns  tldnPool
	// numbers finds a visitor by its number, in an MSC that stands alone.
	numbers map[ansi41.Number]ansi41.MIN
	// located holds the unanswered calls that this MSC has routed to a mobile.
	located map[ansi41.BillingID]*engine.Call
	// queue holds the mobiles that wait for a PACA channel.
	queue  []*engine.Session
	closed bool
}

// New returns an MSC with no visitors and no calls.
func New(config Config) (*MSC, error) {
	if err := config.validate(); err != nil {
		return nil, fmt.Errorf("msc: %w", err)
	}
	sw := config.newSwitch()
	m := &MSC{
		sw: sw, plan: config.Plan, lines: map[ansi41.Number]*line{},
		tldns:   tldnPool{prefix: cmp.Or(config.TLDNPrefix, ansi41.MustNumber("500000")), assigned: map[ansi41.Number]*assignment{}},
		numbers: map[ansi41.Number]ansi41.MIN{}, located: map[ansi41.BillingID]*engine.Call{},
	}
	sw.Tasks = tasks{m}
	sw.MAP = dialog.NewPort(dialog.Config{
		Local: config.PointCode, Subsystems: []ss7.SSN{ss7.MSC, ss7.VLR}, Epoch: config.Epoch, Timers: sw.Options.Timers,
		Codec: ansi41.Codec{FeatureIndicatorTag: sw.Options.CodePoints.Tag}, Queue: &sw.Clock, Emit: sw.Emit, Handle: m.invoked,
	})
	m.trunks = trunks.NewPool(trunks.Config{
		Local: config.PointCode, Count: config.Trunks, Timers: sw.Options.Timers, Queue: &sw.Clock, Emit: sw.Emit, Incoming: m.incoming,
	})
	return m, nil
}

// Step implements call.Node. An event that the MSC does not know, or that does not
// fit the state of its mobile or line, changes nothing.
func (m *MSC) Step(now time.Time, event call.Event) []call.Effect {
	m.sw.Begin(now)
	switch e := event.(type) {
	case call.Receive:
		m.receive(e.Message)
	case call.Dial:
		m.dialLine(e)
	case call.PickUp:
		m.lines[e.Line].pickUp()
	case call.HangUp:
		m.lines[e.Line].hangUp()
	case call.Keypad:
		if c, side := m.at(e.Port); c != nil && c.Setup != nil && c.Setup.Keypad != nil && side == c.Caller {
			c.Setup.Keypad(e.Digits)
		}
	case Visit:
		m.visit(e.Profile)
	case call.Admit:
		m.closed = !e.Open
	case call.SetChannels:
		m.sw.ChannelLimit = e.Count
		m.serveQueue()
	case call.ResetPeer:
		m.reset(e.Peer)
	case call.Shutdown:
		m.shutdown()
	default:
		m.radio(event)
	}
	return m.sw.Finish()
}

func (m *MSC) radio(event call.Event) {
	sw := m.sw
	switch e := event.(type) {
	case call.Register:
		m.register(e)
	case call.Originate:
		m.originate(e)
	case call.PageResponse:
		sw.Heard(e.MIN, call.Page, 0)
	case call.Arrive:
		sw.Heard(e.MIN, call.Expect, 0)
	case call.ChallengeResponse:
		sw.Heard(e.MIN, call.Challenge, e.Response)
	case call.Answer:
		if mobile := m.inCall(e.MIN); mobile != nil {
			mobile.Ringing = false
			alerting.Answer(mobile)
		}
	case call.Flash:
		m.flash(e)
	case call.HandOff:
		if mobile := m.inCall(e.MIN); mobile != nil {
			handoff.Start(mobile, e.Target)
		}
	case call.End:
		if mobile := sw.Mobiles[e.MIN]; mobile != nil && (mobile.OnAir || mobile.Session != nil && mobile.Session.Queued != nil) {
			handoff.End(mobile)
		}
	}
}

// inCall returns a mobile that this MSC serves in a call, or nil.
func (m *MSC) inCall(min ansi41.MIN) *engine.Mobile {
	if mobile := m.sw.Mobiles[min]; mobile != nil && mobile.OnAir && mobile.Paged == nil {
		return mobile
	}
	return nil
}

func (m *MSC) flash(f call.Flash) {
	switch mobile := m.inCall(f.MIN); {
	case mobile == nil:
	case mobile.Session != nil:
		alerting.Flash(mobile.Session, f)
	default:
		mobile.Ringing = false
		flashreq.Send(mobile, f)
	}
}

func (m *MSC) receive(message ss7.Message) {
	switch message.Service {
	case ss7.SCCP:
		m.sw.MAP.Receive(message)
	case ss7.ISUP:
		m.trunks.Receive(message)
	default:
		m.sw.Problem("unknown user part", fmt.Sprintf("service indicator %d, from %s", message.Service, message.OPC))
	}
}

func (m *MSC) invoked(x *dialog.Exchange) bool {
	switch x.Operation {
	case ansi41.OpRoutingRequest:
		m.fromHLR(x, m.onRoutingRequest)
	case ansi41.OpQualificationDirective:
		m.fromHLR(x, m.onQualificationDirective)
	case ansi41.OpRegistrationCancellation:
		m.fromHLR(x, m.onCancellation)
	case ansi41.OpRedirectionRequest:
		m.onRedirectionRequest(x)
	default:
		return flashreq.Handle(m.sw, x) || handoff.Handle(m.sw, x) || alerting.Handle(m.sw, x)
	}
	return true
}

// fromHLR refuses an operation that only the HLR may invoke, if another node has.
func (m *MSC) fromHLR(x *dialog.Exchange, handle func(*dialog.Exchange)) {
	if x.Peer == m.sw.HLR {
		handle(x)
	} else {
		x.Fail(ansi41.MINHLRMismatch)
	}
}

// tasks gives the lower tasks their calls to the higher ones.
type tasks struct{ m *MSC }

func (t tasks) Route(c *engine.Call, to ansi41.Number)       { t.m.route(c, to) }
func (t tasks) Dial(s *engine.Session, digits ansi41.Number) { t.m.dial(s, digits) }
func (tasks) Flash(s *engine.Session, f call.Flash)          { alerting.Flash(s, f) }
func (tasks) Ended(s *engine.Session)                        { alerting.Ended(s) }

func (tasks) PartyLeft(s *engine.Session, was engine.LegState, cause isup.Cause) {
	alerting.PartyLeft(s, was, cause)
}

func (t tasks) ChannelFreed() {
	if len(t.m.queue) > 0 {
		t.m.sw.Later(t.m.serveQueue)
	}
}
