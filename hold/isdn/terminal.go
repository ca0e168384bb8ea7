package isdn

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/isdn/q931"
)

// Action is something that a user does at a terminal.
type Action uint8

// The actions. Where a Request names no party, each takes the call given here.
const (
	Dial               Action = iota + 1
	Answer                    // the call that has rung longest
	HangUp                    // the call in hand, else a ringing one, else a held one
	Hold                      // the call in hand
	Retrieve                  // the call that has been held longest
	ReleaseReservation        // no call
)

// Bearer is the bearer service of a call.
type Bearer uint8

// The bearer services.
const (
	Speech Bearer = iota
	Audio         // 3.1 kHz
	Data          // 64 kbit/s unrestricted
	Packet
)

// AnyChannel is the Channel of a Request that says in so many words that any will do.
const AnyChannel = -1

// Request is an action of the user, and an event for a Terminal.
type Request struct {
	call.IsEvent
	Action Action
	// Party is the number to dial, or that of the other party of the call to act on.
	Party ansi41.Number
	// Bearer is the service that Dial asks for.
	Bearer Bearer
	// Channel is the B-channel that Dial or Retrieve asks for; 0 names none.
	Channel int
	// Preferred accepts another channel if that one is taken.
	Preferred bool
	// Force sends HOLD or RETRIEVE in a state that forbids it, to test a network.
	Force bool
}

// Aux is an auxiliary state of Q.932.
type Aux string

// The auxiliary states of the user side.
const (
	Idle            Aux = "idle"
	HoldRequest     Aux = "hold-request"
	CallHeld        Aux = "call-held"
	RetrieveRequest Aux = "retrieve-request"
)

// Status is what a terminal shows.
type Status struct {
	// State is that of the call in hand. Without one it is Alerting, Holding, the
	// way in which the last call failed, or Idle.
	State call.State
	// Calls leaves out those that the terminal has begun to clear.
	Calls []CallStatus
	// Cause is the last cause that the network gave since the user's last request, or 0.
	Cause int
	// ReservationReleased is the lamp of "B-channel reservation release".
	ReservationReleased bool
}

// CallStatus is what a terminal shows of one call.
type CallStatus struct {
	Party   ansi41.Number
	Aux     Aux
	Channel int
	Ringing bool
	// RemoteHold is set from the notification of a hold to that of the retrieval.
	RemoteHold bool
}

// Terminal is the user side of one line. It takes Request, Message, LinkChange and call.Tick.
type Terminal struct {
	core
	d dchannel
	// calls are in the order in which they began, or were last answered, held or retrieved.
	calls   []*terminalCall
	cause   q931.CauseValue
	failure call.State
	lamp    bool
}

// NewTerminal returns an idle terminal for a line. Of the line it knows only the number and the rate.
func NewTerminal(line Line, options Options) (*Terminal, error) {
	if err := cmp.Or(options.Validate(), line.Validate(options.Profile)); err != nil {
		return nil, err
	}
	t := &Terminal{core: core{options: options.withDefaults()}}
	t.d = dchannel{core: &t.core, number: line.Number, primary: line.Primary, location: q931.User, owner: t}
	return t, nil
}

// Step is as call.Node's. A request that cannot be made gives a call.Problem.
func (t *Terminal) Step(now time.Time, event call.Event) []call.Effect {
	t.begin(now)
	switch event := event.(type) {
	case Message:
		t.d.receive(event.Data)
	case LinkChange:
		t.d.setLink(event.Up)
		t.lamp = t.lamp && event.Up
	case Request:
		t.cause = 0
		if err := t.request(event); err != nil {
			t.emit(call.Problem{Kind: "request not made", Detail: fmt.Sprintf("line %s: %v", t.d.number, err)})
		}
	}
	return t.effects
}

// Deadline tells when the terminal next needs a call.Tick.
func (t *Terminal) Deadline() (time.Time, bool) { return t.queue.Deadline() }

// Status returns what the terminal shows.
func (t *Terminal) Status() Status {
	s := Status{State: cmp.Or(t.failure, call.Idle), Cause: int(t.cause), ReservationReleased: t.lamp}
	for _, c := range t.calls {
		if c.live() {
			s.Calls = append(s.Calls, CallStatus{c.party, c.aux, int(c.channel), c.ringing(), c.remoteHold})
		}
	}
	switch c := t.inHand(ansi41.Number{}); {
	case c != nil:
		s.State = c.shown()
	case t.first(ansi41.Number{}, (*terminalCall).ringing) != nil:
		s.State = call.Alerting
	case len(s.Calls) > 0:
		s.State = call.Holding
	}
	return s
}

// first returns the oldest call with the party, or with anyone, that passes the test.
func (t *Terminal) first(party ansi41.Number, test func(*terminalCall) bool) *terminalCall {
	for _, c := range t.calls {
		if c.with(party) && test(c) {
			return c
		}
	}
	return nil
}

// inHand returns the newest call that is neither ringing nor on hold.
func (t *Terminal) inHand(party ansi41.Number) *terminalCall {
	for _, c := range slices.Backward(t.calls) {
		if c.with(party) && !c.ringing() && !c.onHold() {
			return c
		}
	}
	return nil
}

func (t *Terminal) request(r Request) error {
	switch {
	case t.d.down:
		return errors.New("the data link is down")
	case r.Bearer > Packet:
		return fmt.Errorf("there is no bearer service %d", r.Bearer)
	case r.Channel < AnyChannel || r.Channel > 127 || r.Channel > 2 && !t.d.primary:
		return fmt.Errorf("the interface cannot name channel %d", r.Channel)
	}
	ringing := t.first(r.Party, (*terminalCall).ringing)
	held := t.first(r.Party, (*terminalCall).onHold)
	inHand := t.inHand(r.Party)
	if r.Action != Dial && r.Party.Len() > 0 && cmp.Or(inHand, ringing, held) == nil {
		return fmt.Errorf("there is no call with %s", r.Party)
	}
	switch r.Action {
	case Dial:
		return t.dial(r)
	case Answer:
		if ringing != nil {
			ringing.answer()
		}
	case HangUp:
		t.failure = ""
		if c := cmp.Or(inHand, ringing, held); c != nil {
			c.hangUp()
		}
	case Hold:
		return cmp.Or(inHand, ringing, held).hold(r)
	case Retrieve:
		return cmp.Or(held, inHand, ringing).retrieve(r)
	case ReleaseReservation:
		t.d.send(q931.CallRef{}, q931.Information, q931.Feature(t.options.ReleaseFeature).Element())
	default:
		return fmt.Errorf("there is no action %d", r.Action)
	}
	return nil
}

var bearers = map[Profile][]q931.Bearer{
	ANSI: {q931.Speech, q931.Audio, q931.Data, q931.Packet},
	ITU:  {q931.SpeechALaw, q931.AudioALaw, q931.Data, q931.Packet},
}

func (t *Terminal) dial(r Request) error {
	if len(t.calls) == maxCalls {
		return fmt.Errorf("the line has %d calls, which is the limit", maxCalls)
	}
	if c := t.inHand(ansi41.Number{}); c != nil && c.over {
		c.hangUp() // it was only listening to a failure tone
	}
	t.failure = ""
	c := t.newCall(t.d.newRef(), r.Party)
	elements := append(t.channelElement(r), bearers[t.options.Profile][r.Bearer].Element(), q931.Called(r.Party.String()))
	if t.options.Profile == ITU {
		elements = append(elements, q931.Element{ID: q931.SendingCompleteID})
	}
	c.enter(q931.CallInitiated)
	c.sendTwice(t303, func() {
		c.send(q931.ReleaseComplete, t.d.cause(q931.TimerExpiry).Element())
		c.drop(t.d.cause(q931.TimerExpiry))
	}, q931.Setup, elements...)
	return nil
}

func (t *Terminal) channelElement(r Request) []q931.Element {
	switch r.Channel {
	case 0:
		return nil
	case AnyChannel:
		return []q931.Element{q931.Channel{Any: true, Primary: t.d.primary}.Element()}
	}
	return []q931.Element{q931.Channel{Number: uint8(r.Channel), Exclusive: !r.Preferred, Primary: t.d.primary}.Element()}
}

func (t *Terminal) newCall(ref q931.CallRef, party ansi41.Number) *terminalCall {
	c := &terminalCall{terminal: t, party: party, aux: Idle}
	t.d.open(&c.leg, ref, c)
	t.calls = append(t.calls, c)
	return c
}

func (t *Terminal) setup(m q931.Message) {
	calling, _ := m.Calling()
	c := t.newCall(m.Ref.Reply(), numberOf(calling.Digits))
	c.takeChannel(m)
	c.enter(q931.CallReceived)
	c.send(q931.Alerting)
	t.failure = ""
}

func (t *Terminal) restart(channel uint8) bool {
	t.d.drop(q931.TemporaryFailure, func(c *leg) bool { return channel == 0 || c.channel == channel })
	return true
}

// observe notes what any message may show: a cause, and the feature's lamp.
func (t *Terminal) observe(m q931.Message) {
	if cause, ok := m.Cause(); ok {
		t.cause = cause.Value
	}
	if i, ok := m.Indication(); ok && int(i.Feature) == t.options.ReleaseFeature {
		t.lamp = i.Status == q931.Activated
	}
}
