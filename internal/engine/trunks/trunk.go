package trunks

import (
	"fmt"

	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/engine/timers"
	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/isup"
)

type phase uint8

const (
	addressed  phase = iota // IAM has passed
	proceeding              // ACM has passed
	answered
	releasing
)

// Trunk is one circuit that is not idle.
type Trunk struct {
	User User
	Peer ss7.PointCode
	CIC  isup.CIC

	phase    phase
	outgoing bool
	pool     *Pool
	timer    *timers.Timer
	done     func()
}

func (t *Trunk) key() key { return key{t.Peer, t.CIC} }

// Port names the trunk as a voice port of this node.
func (t *Trunk) Port() call.Port { return call.Port{Peer: t.Peer, CIC: t.CIC} }

// AddressComplete tells whether ACM, CON or ANM has passed.
func (t *Trunk) AddressComplete() bool { return t.phase >= proceeding }

// Send sends ACM, CPG or ANM. It sends nothing once the trunk is released, and no
// second ACM or ANM.
func (t *Trunk) Send(m *isup.Message) {
	if t.advance(m.Type) {
		t.pool.send(t.key(), m)
	}
}

// advance moves the call on, and reports whether the message fits its phase.
func (t *Trunk) advance(message isup.Type) bool {
	var next phase
	switch message {
	case isup.ACM:
		next = proceeding
	case isup.ANM, isup.CON:
		next = answered
	default:
		return t.phase != releasing
	}
	if next <= t.phase {
		return false
	}
	t.phase = next
	return true
}

// Release sends REL, and again at each T1 until T5 resets the trunk. The User hears
// no more. If done is not nil, it runs when the trunk is idle.
func (t *Trunk) Release(cause isup.Cause, location isup.Location, done func()) {
	if t.phase == releasing {
		if done != nil {
			done()
		}
		return
	}
	t.phase, t.User, t.done = releasing, nil, done
	t.timer.Stop()
	config := &t.pool.config
	giveUp := config.Queue.Now().Add(config.Timers.Get(call.T5))
	var send func()
	send = func() {
		if config.Queue.Now().Before(giveUp) {
			t.pool.send(t.key(), &isup.Message{Type: isup.REL, Cause: cause, Location: location})
			t.timer = config.Queue.Start(config.Timers.Get(call.T1), send)
			return
		}
		t.expired(call.T5)
		t.pool.send(t.key(), &isup.Message{Type: isup.RSC})
		t.free()
	}
	send()
}

func (t *Trunk) receive(m *isup.Message) {
	switch m.Type {
	case isup.REL:
		cause, location := m.Cause, m.Location
		t.cleared(cause, location)
		t.pool.send(t.key(), &isup.Message{Type: isup.RLC})
	case isup.RLC:
		if t.phase == releasing {
			t.free()
		} else if t.phase != addressed { // before ACM, it answers an earlier reset
			t.fail(isup.ProtocolError)
		}
	case isup.ACM, isup.ANM, isup.CON:
		if !t.outgoing || !t.advance(m.Type) {
			return
		}
		t.timer.Stop()
		t.timer = nil
		if m.Type == isup.ACM {
			t.await(call.T9)
		}
		t.User.Progress(m)
	case isup.CPG:
		if t.phase != releasing {
			t.User.Progress(m)
		}
	case isup.UCIC:
		t.cleared(isup.NoCircuit, isup.LocationLocalNetwork)
	}
}

// await starts T7 or T9.
func (t *Trunk) await(name call.Timer) {
	config := &t.pool.config
	t.timer = config.Queue.Start(config.Timers.Get(name), func() {
		t.expired(name)
		if name == call.T9 {
			t.fail(isup.NoAnswer)
		} else {
			t.fail(isup.TimerExpiry)
		}
	})
}

func (t *Trunk) expired(name call.Timer) {
	t.pool.problem("ISUP timer expired", fmt.Sprintf("%s on CIC %d to %s", name, t.CIC, t.Peer))
}

// fail releases the call in both directions.
func (t *Trunk) fail(cause isup.Cause) {
	user := t.User
	t.Release(cause, isup.LocationLocalNetwork, nil)
	user.Released(cause, isup.LocationLocalNetwork)
}

// cleared makes the trunk idle at the peer's word.
func (t *Trunk) cleared(cause isup.Cause, location isup.Location) {
	user := t.User
	t.free()
	if user != nil {
		user.Released(cause, location)
	}
}

func (t *Trunk) free() {
	t.timer.Stop()
	done := t.done
	t.phase, t.User, t.timer, t.done = releasing, nil, nil, nil
	delete(t.pool.busy, t.key())
	if t.outgoing {
		t.pool.seized[t.Peer]--
	}
	if done != nil {
		done()
	}
}
