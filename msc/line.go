package msc

import (
	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/engine"
	"example.com/msc-ah/internal/engine/timers"
	"example.com/msc-ah/ss7/isup"
)

// line is a telephone on this MSC, while it is in a call.
type line struct {
	m      *MSC
	number ansi41.Number
	call   *engine.Call
	state  call.State
	timer  *timers.Timer
}

func (m *MSC) dialLine(e call.Dial) {
	if m.lines[e.From.Number] != nil || e.From.Number.Len() == 0 {
		m.sw.Problem("line not idle", "line "+e.From.Number.String()+" cannot dial")
		return
	}
	c := m.sw.NewCall(e.From, e.Digits)
	c.Caller, c.Account = m.seizeLine(c, e.From.Number, call.Calling), &engine.Account{}
	m.admit(c)
}

func (m *MSC) ringLine(c *engine.Call, number ansi41.Number) {
	if m.lines[number] != nil {
		c.Fail(isup.UserBusy)
		return
	}
	l := m.seizeLine(c, number, call.Alerting)
	l.timer = m.sw.Start(call.AlertingTimer, func() { c.Fail(isup.NoAnswer) })
	c.Called = l
	c.Progress(engine.Signal{Kind: engine.Alerting})
}

func (m *MSC) seizeLine(c *engine.Call, number ansi41.Number, state call.State) *line {
	l := &line{m: m, number: number, call: c}
	m.lines[number] = l
	l.set(state, "")
	return l
}

func (l *line) set(state call.State, sound call.Sound) {
	if state != l.state {
		l.state = state
		l.m.sw.Emit(call.LineChange{Line: l.number, State: state, Sound: sound})
	}
}

func (l *line) free(state call.State, sound call.Sound) {
	l.timer.Stop()
	delete(l.m.lines, l.number)
	l.set(state, sound)
}

// pickUp accepts a nil line, which is an idle one.
func (l *line) pickUp() {
	if l != nil && l.state == call.Alerting {
		l.timer.Stop()
		l.set(call.Talking, "")
		l.call.Progress(engine.Signal{Kind: engine.Answered})
	}
}

// hangUp accepts a nil line, which is an idle one.
func (l *line) hangUp() {
	if l == nil {
		return
	}
	cause := isup.NormalClearing
	if l.state == call.Alerting {
		cause = isup.CallRejected
	}
	l.free(call.Idle, "")
	l.call.Clear(l, cause, isup.LocationUser)
}

// Signal implements engine.Side.
func (l *line) Signal(s engine.Signal) {
	switch s.Kind {
	case engine.Notify:
	case engine.Answered:
		l.set(call.Talking, "")
	default:
		l.set(l.call.Setup.State, "")
	}
}

// Release implements engine.Side.
func (l *line) Release(cause isup.Cause, _ isup.Location, done func()) {
	if l.state == call.Talking || l.state == call.Alerting {
		cause = isup.NormalClearing
	}
	l.free(engine.Treatment(cause))
	if done != nil {
		done()
	}
}

// Voice implements engine.Side.
func (l *line) Voice() call.Voice {
	v := call.Voice{Sound: call.Speech, From: call.Port{Line: l.number}}
	if l.state == call.Alerting {
		v.Sound = call.RingbackTone
	}
	return v
}
