package isdn

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/cdr"
	"example.com/msc-ah/internal/engine/trunks"
	"example.com/msc-ah/internal/isdn/q931"
	"example.com/msc-ah/ss7"
)

// Config describes an exchange.
type Config struct {
	PointCode ss7.PointCode
	Options   Options
	// TestLine, if set, is a number that answers every call.
	TestLine ansi41.Number
	// Route names the node to which a call goes by ISUP when no line here has the
	// number. If it is nil or says no, the number is unallocated.
	Route func(called ansi41.Number) (ss7.PointCode, bool)
	// Trunks is the number of ISUP trunks to each peer; zero gives the default.
	Trunks int
	// Timers sets the ISUP timers.
	Timers call.Timers
	// Records reports whether a peer writes the call record of a call sent to it, as an
	// MSC does. The exchange writes that of every other call that its lines make.
	Records func(peer ss7.PointCode) bool
	// RecordID gives each record its ID.
	RecordID func() string
}

// Exchange is an ISDN local exchange: the network side of its lines. It takes
// Message, LinkChange, Subscribe, and the events of package call that concern a
// whole node.
type Exchange struct {
	core
	config    Config
	lines     []*line
	byNumber  map[ansi41.Number]*line
	pools     map[string]*pool
	trunks    *trunks.Pool
	testCalls []*testCall
	held      int
	closed    bool
}

var _ call.Node = (*Exchange)(nil)

// NewExchange returns an exchange with no lines.
func NewExchange(config Config) (*Exchange, error) {
	if err := config.Options.Validate(); err != nil {
		return nil, err
	}
	if config.RecordID == nil {
		return nil, errors.New("the exchange has no source of record IDs")
	}
	e := &Exchange{config: config, byNumber: map[ansi41.Number]*line{}, pools: map[string]*pool{}}
	e.options = config.Options.withDefaults()
	e.trunks = trunks.NewPool(trunks.Config{
		Local: config.PointCode, Count: config.Trunks, Timers: config.Timers,
		Queue: &e.queue, Emit: e.emit, Incoming: e.incoming,
	})
	return e, nil
}

// AddLine puts a line into service.
func (e *Exchange) AddLine(settings Line) error {
	if err := settings.Validate(e.options.Profile); err != nil {
		return err
	}
	if e.byNumber[settings.Number] != nil || settings.Number == e.config.TestLine {
		return fmt.Errorf("the number %s is already in use", settings.Number)
	}
	channels := channelsOf(e.options.Profile, settings.Primary)
	p := e.pools[settings.Interface]
	if p == nil {
		p = &pool{all: channels, idle: channels}
	} else if p.all != channels {
		return fmt.Errorf("the lines of interface %q differ in rate", settings.Interface)
	}
	if settings.Interface != "" {
		e.pools[settings.Interface] = p
	}
	l := &line{Line: settings, exchange: e, pool: p}
	l.dchannel = dchannel{core: &e.core, number: l.Number, primary: l.Primary, location: q931.LocalNetwork, owner: l}
	p.lines, e.lines, e.byNumber[l.Number] = append(p.lines, l), append(e.lines, l), l
	return nil
}

// Step implements call.Node.
func (e *Exchange) Step(now time.Time, event call.Event) []call.Effect {
	e.begin(now)
	switch event := event.(type) {
	case Message:
		if l := e.line(event.Line); l != nil {
			l.receive(event.Data)
		}
	case LinkChange:
		if l := e.line(event.Line); l != nil {
			l.linkChanged(event.Up)
		}
	case Subscribe:
		if l := e.line(event.Line); l != nil {
			l.Hold = event.Hold
		}
	case call.Receive:
		if event.Service == ss7.ISUP {
			e.trunks.Receive(event.Message)
		}
	case call.Admit:
		e.closed = !event.Open
	case call.ResetPeer:
		e.trunks.Reset(event.Peer)
	case call.Shutdown:
		e.shutDown()
	}
	return e.effects
}

func (e *Exchange) line(number ansi41.Number) *line {
	l := e.byNumber[number]
	if l == nil {
		e.emit(call.Problem{Kind: "unknown line", Detail: number.String()})
	}
	return l
}

func (e *Exchange) shutDown() {
	cause := q931.Cause{Value: q931.TemporaryFailure, Location: q931.LocalNetwork}
	for _, l := range e.lines {
		l.closeRecords(cdr.Shutdown)
	}
	for _, l := range e.lines {
		for _, c := range slices.Clone(l.calls) {
			c.end(cause, true)
			if c.state != q931.ReleaseRequest {
				c.release(cause.Element())
			}
			c.free()
		}
	}
	for _, t := range slices.Clone(e.testCalls) {
		t.cleared(cause)
	}
	e.trunks.Abandon()
}

// Deadline implements call.Node.
func (e *Exchange) Deadline() (time.Time, bool) { return e.queue.Deadline() }

// Voice implements call.Node. A line with calls on several channels hears the one
// that took its channel last.
func (e *Exchange) Voice(port call.Port) call.Voice {
	if l := e.byNumber[port.Line]; l != nil {
		return l.hears()
	}
	if t := e.trunks.Find(port.Peer, port.CIC); t != nil {
		return t.User.(*trunkCall).far.voice()
	}
	return call.Voice{Sound: call.Silence}
}

// Resources implements call.Node. Channels counts those in use and those reserved.
func (e *Exchange) Resources() call.Resources {
	r := call.Resources{Calls: len(e.testCalls), Trunks: e.trunks.Len(), Timers: e.queue.Len()}
	for _, l := range e.lines {
		r.Calls += len(l.calls)
		r.Channels += l.inUse + l.reserved
	}
	return r
}

// Channels counts the idle B-channels that are reserved for a line, and those of
// its interface that are free for anyone.
func (e *Exchange) Channels(line ansi41.Number) (reserved, free int) {
	if l := e.byNumber[line]; l != nil {
		return l.reserved, l.pool.free()
	}
	return 0, 0
}

// owns reports whether the digits are a number here, and whether they begin one.
func (e *Exchange) owns(digits string) (whole, start bool) {
	match := func(number ansi41.Number) {
		whole = whole || number.String() == digits && digits != ""
		start = start || strings.HasPrefix(number.String(), digits)
	}
	match(e.config.TestLine)
	for _, l := range e.lines {
		match(l.Number)
	}
	return whole, start
}
