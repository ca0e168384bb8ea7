package node

import (
	"time"

	"example.com/msc-ah/call"
)

// The loop is overloaded when every input for overloadTime has waited longer
// than maxLag. One pause, however long, is not an overload.
const maxLag, overloadTime = 100 * time.Millisecond, 500 * time.Millisecond

// admission decides whether new calls are taken. Calls in progress always go on.
type admission struct {
	draining, overloaded bool
	laggingSince         time.Time
	// refusal says why new calls are refused, or is empty.
	refusal string
}

func (p *Process) noteLag(lag time.Duration) {
	switch {
	case lag <= maxLag:
		p.laggingSince = time.Time{}
	case p.laggingSince.IsZero():
		p.laggingSince = p.now
	}
	overloaded := !p.laggingSince.IsZero() && p.now.Sub(p.laggingSince) >= overloadTime
	if overloaded != p.overloaded {
		p.overloaded = overloaded
		p.admit()
	}
}

// admit opens or closes the nodes to new calls, as things now stand.
func (p *Process) admit() {
	diskErr := p.records.Err()
	p.outbox.diskFailing = diskErr != nil
	refusal := ""
	switch {
	case p.draining:
		refusal = "the node is stopping"
	case diskErr != nil:
		refusal = diskErr.Error()
	case p.overloaded:
		refusal = "the node is overloaded"
	case p.stack.Congested():
		refusal = "a signalling link is congested"
	}
	changed := (refusal == "") != (p.refusal == "")
	if p.refusal = refusal; !changed {
		return
	}
	switch {
	case refusal == "":
		p.log.Info("taking new calls again")
	case !p.draining:
		p.log.Warn("refusing new calls", "reason", refusal)
	}
	p.network.Broadcast(call.Admit{Open: refusal == ""})
	p.outbox.endStep()
	p.publishStatus()
}
