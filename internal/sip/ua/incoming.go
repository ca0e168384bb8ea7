package ua

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"time"

	"example.com/msc-ah/hold/sip"
	"example.com/msc-ah/internal/engine/timers"
	"example.com/msc-ah/internal/sip/message"
)

// requestKey leaves out the branch, so that it finds the INVITE of any ACK, and
// a request that has come by two paths.
type requestKey struct {
	callID, fromTag string
	cseq            uint32
	method          message.Method
}

func keyOf(m *message.Message, method message.Method) requestKey {
	return requestKey{m.CallID, m.From.Tag, m.CSeq, method}
}

// Incoming is a received request: a server transaction.
type Incoming struct {
	// Message is nil once the transaction is complete.
	*message.Message
	// Offer is the body of an INVITE or UPDATE, or nil if it has none.
	Offer *sip.Description
	// OnCancel is told when a re-INVITE that has no final response yet is cancelled, or expires.
	OnCancel func()
	// OnAck is told of the ACK for a 2xx. Its argument is nil if the peer's next
	// request has shown that the 2xx arrived, and no answer was awaited.
	OnAck func(*message.Message)

	stack   *Stack
	dialog  *Dialog
	blocks  *Dialog // which counts this among its refusals
	flow    Flow
	via     message.Via
	toTag   string
	status  int // of the last response
	last    Send
	repeat  repeater
	expires *timers.Timer
}

// Source returns the peer that sent the request.
func (in *Incoming) Source() Addr { return in.flow.Peer }

// Respond sends a response. It does nothing after a final one.
func (in *Incoming) Respond(status int, c Content) {
	if in.status >= 200 {
		return
	}
	in.status, in.last = status, in.stack.send(in.flow, in.response(status, c))
	in.repeat.stop()
	if status < 200 {
		in.keepRinging()
		return
	}
	in.expires.Stop()
	key, size := keyOf(in.Message, in.Method), len(in.last.Data)
	in.stack.kept += size
	in.stack.config.Timers.Start(timeout, func() {
		in.stack.kept -= size
		in.expire(key)
	})
	if in.dialog != nil {
		in.dialog.responded(in)
	}
	accepted := key.method == message.Invite && status < 300
	if accepted || key.method == message.Invite && !in.flow.Peer.TCP {
		in.repeat.start(in.stack, in.last, t1, t2)
	}
	if !accepted {
		in.complete()
	}
}

// proceed looks after an INVITE that its owner has left open (RFC 3261 13.3.1, 17.2.1).
func (in *Incoming) proceed() {
	if in.status >= 200 || in.Method != message.Invite {
		return
	}
	if in.status == 0 {
		in.Respond(100, Content{})
	}
	if value := in.Get("Expires"); value != "" {
		if seconds, err := strconv.ParseUint(value, 10, 32); err == nil {
			in.expires = in.stack.config.Timers.Start(time.Duration(seconds)*time.Second, func() { in.giveUp(nil) })
		}
	}
}

// keepRinging follows a provisional response to a new call with another, which is never 100.
func (in *Incoming) keepRinging() {
	switch {
	case in.To.Tag != "":
	case in.status == 100:
		in.repeat.timer = in.stack.config.Timers.Start(progressEvery, func() { in.Respond(183, Content{}) })
	default:
		in.repeat.start(in.stack, in.last, progressEvery, progressEvery)
	}
}

// giveUp stops an INVITE that has been cancelled, or with nil, has expired.
func (in *Incoming) giveUp(cancel *message.Message) {
	switch {
	case in.status >= 200:
	case !in.dialog.confirmed:
		in.dialog.end(Ending{Status: 487, Message: cancel})
	case in.OnCancel != nil:
		in.OnCancel()
	}
}

func (in *Incoming) response(status int, c Content) *message.Message {
	m := &message.Message{Status: status, Reason: cmp.Or(c.Reason, message.Reason(status)), Method: in.Method}
	m.Headers = make([]message.Header, 0, 10+len(c.Headers))
	if in.toTag == "" {
		in.toTag = in.stack.token()
	}
	targets := in.dialog != nil && status > 100 && status < 300 && refreshesTarget(in.Method)
	for _, h := range in.Headers {
		if h.Is("To") && in.To.Tag == "" && status > 100 {
			h.Value += ";tag=" + in.toTag
		}
		if h.Is("Via", "From", "To", "Call-ID", "CSeq") || targets && h.Is("Record-Route") || status == 100 && h.Is("Timestamp") {
			m.Headers = append(m.Headers, h)
		}
	}
	if targets {
		in.dialog.introduce(m, c)
	}
	if c.addTo(m); targets {
		in.dialog.noteDescription(m)
	}
	return m
}

// refuse responds without making a transaction, so that nothing is kept. A repeat
// of the request gets the same tag (RFC 3261 8.2.7).
func (in *Incoming) refuse(status int, c Content) {
	if in.Method == message.Ack {
		return
	}
	if in.toTag == "" {
		in.toTag = in.stack.tokenFor(fmt.Sprintln(in.CallID, in.From.Tag, in.CSeq, in.Via.Branch))
	}
	in.stack.send(in.flow, in.response(status, c))
}

// complete lets go of all but what answers a repeat of the request.
func (in *Incoming) complete() {
	d := in.dialog
	in.Message, in.Offer, in.OnCancel, in.OnAck, in.dialog = nil, nil, nil, nil, nil
	if d != nil {
		d.pending = slices.DeleteFunc(d.pending, func(other *Incoming) bool { return other == in })
		if d.inbound == in {
			d.inbound = nil
		}
	}
}

func (in *Incoming) awaitsAck() bool { return in.status/100 == 2 && in.Message != nil }

func (in *Incoming) acknowledged(ack *message.Message) {
	if in.status < 200 {
		return
	}
	in.repeat.stop()
	in.last = Send{}
	in.unblock()
	if !in.awaitsAck() {
		return
	}
	d, onAck := in.dialog, in.OnAck
	in.complete()
	if d.closed {
		d.bye()
		return
	}
	if onAck != nil {
		onAck(ack)
	}
	if ack != nil {
		d.idle()
	}
}

func (in *Incoming) unblock() {
	if d := in.blocks; d != nil {
		in.blocks = nil
		d.refusals--
		d.idle()
	}
}

func (in *Incoming) expire(key requestKey) {
	delete(in.stack.incoming, key)
	in.repeat.stop()
	in.unblock()
	if in.awaitsAck() { // RFC 3261 13.3.1.4
		d := in.dialog
		in.complete()
		d.vanished("no ACK")
		d.bye()
	}
}
