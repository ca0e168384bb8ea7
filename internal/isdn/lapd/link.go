package lapd

import (
	"errors"
	"fmt"
	"time"
)

// The system parameters of Q.921 5.9, at their primary rate defaults.
const (
	// MaxMessage is N201, the most octets in an information field.
	MaxMessage = 260
	t200       = time.Second
	t203       = 10 * time.Second
	n200       = 3
	window     = 7
	// maxQueue bounds the messages that wait for a peer that acknowledges none.
	maxQueue = 1024
)

// Side is the end of the link that a Link plays.
type Side bool

// The two ends.
const (
	User    Side = false
	Network Side = true
)

type state uint8

const (
	released     state = iota // state 4 of Q.921 annex B
	establishing              // 5
	established               // 7
	recovering                // 8
)

// Output is what one call on a Link gives.
type Output struct {
	// Frames go to the peer, in order.
	Frames [][]byte
	// Message is a layer 3 message from the peer, or nil. It points into the frame received.
	Message []byte
	// Up and Down tell that the link has come into, or gone out of, service.
	Up, Down bool
	// Err says what the peer did wrong. The link has already dealt with it.
	Err error
}

// Link is one end of a data link. While it is down it keeps trying to come up,
// as a primary rate D channel does.
type Link struct {
	side       Side
	state      state
	up         bool // as layer 3 was last told
	vs, va, vr seq
	queue      [][]byte // messages not yet acknowledged, from va on
	peerBusy   bool
	rejected   bool // a REJ is outstanding
	owesAck    bool
	retries    int
	deadline   time.Time // of T200 if timing is set, else of T203
	timing     bool

	now time.Time
	out Output
}

// New returns a link that is down. Its first Expire starts to establish it.
func New(side Side, now time.Time) *Link { return &Link{side: side, deadline: now} }

// Deadline returns when Expire is next due.
func (l *Link) Deadline() time.Time { return l.deadline }

// Send queues a layer 3 message. While the link is down it is discarded.
func (l *Link) Send(now time.Time, message []byte) Output {
	l.now = now
	switch {
	case len(message) > MaxMessage:
		l.out.Err = fmt.Errorf("LAPD: a message of %d octets is over the limit of %d", len(message), MaxMessage)
	case len(l.queue) == maxQueue:
		l.out.Err = fmt.Errorf("LAPD: the peer has left %d messages unacknowledged", maxQueue)
		l.release()
	case l.up:
		l.queue = append(l.queue, message)
	}
	return l.flush()
}

// Receive takes a frame without its check sequence.
func (l *Link) Receive(now time.Time, data []byte) Output {
	l.now = now
	f, err := parseFrame(data)
	if err == nil && f.sapi == 0 && f.tei == 0 {
		err = l.receive(f)
	}
	if _, reset := errors.AsType[rejection](err); reset && l.state >= established {
		l.establish()
	}
	l.out.Err = err
	return l.flush()
}

// Expire runs the timer, if it is due.
func (l *Link) Expire(now time.Time) Output {
	l.now = now
	switch {
	case now.Before(l.deadline):
	case l.state == released:
		l.establish()
	case l.state == established:
		l.state, l.retries = recovering, int(bit(l.timing))
		l.command(rr)
	case l.retries < n200:
		l.retries++
		l.command(map[state]kind{establishing: sabme, recovering: rr}[l.state])
	case l.state == recovering:
		l.out.Err = errors.New("LAPD: the peer has stopped answering")
		l.establish()
	default:
		l.release()
	}
	return l.flush()
}

func (l *Link) receive(f frame) error {
	if err := f.check(); err != nil {
		return err
	}
	command := f.cr != bool(l.side)
	switch {
	case f.kind.unnumbered():
		return l.receiveUnnumbered(f, command)
	case l.state == released && command && f.poll:
		l.respond(dm, true)
	case l.state < established:
	case f.kind != info:
		return l.receiveSupervisory(f, command)
	case !command:
		return rejection("an I frame came as a response; both ends may be set to the same side")
	default:
		l.receiveInfo(f)
		return l.acknowledge(f.nr)
	}
	return nil
}

func (l *Link) receiveUnnumbered(f frame, command bool) error {
	switch {
	case f.kind == ui || f.kind == xid:
	case command != (f.kind == sabme || f.kind == disc):
		return errors.New("LAPD: the C/R bit is wrong; both ends may be set to the same side")
	case f.kind == sabme:
		l.respond(ua, f.poll)
		l.reset()
	case f.kind == disc && l.state >= established:
		l.respond(ua, f.poll)
		l.release()
	case f.kind == disc:
		l.respond(dm, f.poll)
	case f.kind == ua && f.poll && l.state == establishing:
		l.reset()
	case f.kind == dm && f.poll && l.state == establishing:
		l.release()
	case f.kind == frmr, f.kind == dm && (!f.poll || l.state == recovering):
		return rejection("the peer asks for the link to be established anew")
	}
	return nil
}

// receiveInfo follows Q.921 5.6.2 and 5.8.1.
func (l *Link) receiveInfo(f frame) {
	switch {
	case f.ns == l.vr:
		l.vr, l.rejected, l.owesAck, l.out.Message = l.vr.next(), false, true, f.data
	case !l.rejected:
		l.rejected = true
		l.respond(rej, f.poll)
		return
	}
	if f.poll {
		l.respond(rr, true)
	}
}

// receiveSupervisory follows Q.921 5.6.4, 5.6.5 and 5.6.7.
func (l *Link) receiveSupervisory(f frame, command bool) error {
	l.peerBusy = f.kind == rnr
	if command && f.poll {
		l.respond(rr, true)
	}
	if err := l.acknowledge(f.nr); err != nil {
		return err
	}
	if l.state == recovering && f.poll && !command || l.state == established && f.kind == rej {
		l.state, l.vs = established, l.va
		l.restartTimer()
	} else if l.state == established && l.peerBusy && !l.timing {
		l.restartTimer()
	}
	return nil
}

func (l *Link) acknowledge(nr seq) error {
	n := nr.since(l.va)
	if n > l.vs.since(l.va) {
		return rejection(fmt.Sprintf("N(R) %d acknowledges a frame that was not sent", nr))
	}
	l.queue, l.va = l.queue[n:], nr
	if l.state == established && (n > 0 || !l.timing) {
		l.restartTimer()
	}
	return nil
}

// restartTimer runs T200 while something is awaited from the peer, and T203 otherwise.
func (l *Link) restartTimer() {
	l.timing = l.state == establishing || l.state == recovering || l.va != l.vs || l.peerBusy
	l.deadline = l.now.Add(t203)
	if l.timing {
		l.deadline = l.now.Add(t200)
	}
}

func (l *Link) establish() {
	l.state, l.retries = establishing, 0
	l.command(sabme)
}

// reset enters multiple frame operation. Messages that were sent and not
// acknowledged are dropped, as the peer may have acted on them (Q.921 5.7.2).
func (l *Link) reset() {
	l.out.Up = !l.up
	*l = Link{side: l.side, state: established, up: true, queue: l.queue[l.vs.since(l.va):], now: l.now, out: l.out}
	l.restartTimer()
}

func (l *Link) release() {
	l.out.Down = l.up
	*l = Link{side: l.side, now: l.now, out: l.out}
	l.restartTimer()
}

// command sends a command with the P bit, and times the answer.
func (l *Link) command(k kind) {
	l.transmit(frame{kind: k, cr: bool(l.side), poll: true})
	l.restartTimer()
}

func (l *Link) respond(k kind, final bool) {
	l.transmit(frame{kind: k, cr: !bool(l.side), poll: final})
}

func (l *Link) transmit(f frame) {
	f.nr, l.owesAck = l.vr, false
	l.out.Frames = append(l.out.Frames, f.bytes())
}

// flush sends what the window allows, then any acknowledgement still owed, and hands over the output.
func (l *Link) flush() Output {
	for l.state == established && !l.peerBusy && l.vs.since(l.va) < min(window, len(l.queue)) {
		l.transmit(frame{kind: info, cr: bool(l.side), ns: l.vs, data: l.queue[l.vs.since(l.va)]})
		l.vs = l.vs.next()
		if !l.timing {
			l.restartTimer()
		}
	}
	if l.owesAck {
		l.respond(rr, false)
	}
	out := l.out
	l.out = Output{}
	return out
}
