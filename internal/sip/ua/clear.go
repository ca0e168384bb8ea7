package ua

import (
	"fmt"
	"slices"

	"example.com/msc-ah/internal/sip/message"
)

// Close ends the dialog in the way that its state calls for: with a failure
// response of the given status, with CANCEL, or with BYE.
func (d *Dialog) Close(status int, c Content) {
	if d.closed {
		return
	}
	d.closed, d.farewell = true, c
	d.probe.Stop()
	if !d.confirmed && !d.caller {
		d.inbound.Respond(status, c)
	}
	d.terminatePending()
	if !d.confirmed {
		if d.outbound != nil {
			d.outbound.Cancel()
		}
		return
	}
	if d.outbound != nil {
		d.outbound.abandon()
	}
	if d.inbound == nil || d.inbound.To.Tag != "" { // RFC 3261 15: no BYE before the first ACK
		d.bye()
	}
}

func (d *Dialog) terminatePending() {
	for _, in := range slices.Clone(d.pending) {
		in.Respond(487, Content{})
	}
}

func (d *Dialog) bye() {
	if !d.byeSent && !d.gone {
		d.byeSent = true
		d.Send(message.Bye, d.farewell, nil)
	}
}

// end forgets a dialog that is over for the peer too.
func (d *Dialog) end(e Ending) {
	told := d.closed
	d.closed = true
	d.remove()
	d.terminatePending()
	if d.inbound != nil {
		d.inbound.acknowledged(nil)
	}
	if d.outbound != nil {
		d.outbound.abandon()
		if d.outbound != nil && !d.confirmed {
			d.gone = false // an answer may yet come, and must then be cleared
			d.outbound.Cancel()
		}
	}
	if !told {
		d.OnEnd(e)
	}
	d.OnRequest, d.OnIdle, d.OnEnd = nil, nil, nil // its transactions linger, and must not keep the call in memory
}

func (d *Dialog) remove() {
	d.gone = true
	d.probe.Stop()
	if d.stack.dialogs[d.key] == d { // a second fork shares the key
		delete(d.stack.dialogs, d.key)
	}
}

// vanished clears a dialog whose peer no longer answers for it (RFC 3261 12.2.1.2).
func (d *Dialog) vanished(sign string) {
	if d.closed {
		return
	}
	d.stack.problem("SIP peer vanished", d.flow.Peer, fmt.Errorf("call %.80q: %s", d.key.callID, sign))
	d.Close(0, Content{Headers: []message.Header{field("Reason", "SIP;cause=408")}})
	d.OnEnd(Ending{Status: 408})
}
