// Package trunks runs the ISUP circuits of one node: seizure, the basic call's
// timers, release, blocking and reset (T1.113.4).
package trunks

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/engine/timers"
	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/isup"
)

// DefaultCount is how many trunks join two nodes unless Config says otherwise.
const DefaultCount = 4096

// MaxCount is the most trunks that can join two nodes.
const MaxCount = int(isup.MaxCIC) + 1

// Config is what a Pool needs of its node.
type Config struct {
	Local ss7.PointCode
	// Count is the number of trunks to each peer; zero means DefaultCount. Each end
	// seizes only the half that it controls, so two of ours never collide. A peer
	// may seize any.
	Count  int
	Timers call.Timers
	Queue  *timers.Queue
	// Emit takes a call.Send or a call.Problem.
	Emit func(call.Effect)
	// Incoming takes a new call. It must set the trunk's User, or release it.
	Incoming func(t *Trunk, iam *isup.Message)
}

// User is the call on a trunk. A message is valid only during the method's call.
type User interface {
	// Progress takes ACM, CPG, and the one ANM or CON.
	Progress(m *isup.Message)
	// Released says that the peer, a timer or a reset has ended the call.
	Released(cause isup.Cause, location isup.Location)
}

type key struct {
	peer ss7.PointCode
	cic  isup.CIC
}

// Pool holds every trunk of a node.
type Pool struct {
	config  Config
	busy    map[key]*Trunk
	blocked map[key]bool
	next    map[ss7.PointCode]int // rotates, so that a late message seldom finds a new call
	seized  map[ss7.PointCode]int
	in      isup.Message
}

// NewPool returns a pool in which every trunk is idle.
func NewPool(config Config) *Pool {
	config.Count = min(cmp.Or(config.Count, DefaultCount), MaxCount)
	return &Pool{
		config: config, busy: map[key]*Trunk{}, blocked: map[key]bool{},
		next: map[ss7.PointCode]int{}, seized: map[ss7.PointCode]int{},
	}
}

// Len counts the trunks that are not idle.
func (p *Pool) Len() int { return len(p.busy) }

// Find returns the trunk if it carries a call, or else nil.
func (p *Pool) Find(peer ss7.PointCode, cic isup.CIC) *Trunk {
	if t := p.busy[key{peer, cic}]; t != nil && t.phase != releasing {
		return t
	}
	return nil
}

// Seize sends an IAM on an idle trunk. It returns nil if there is none.
func (p *Pool) Seize(peer ss7.PointCode, iam *isup.Message, user User) *Trunk {
	// The higher point code controls the even circuits.
	first := 0
	if p.config.Local < peer {
		first = 1
	}
	ours := (p.config.Count + 1 - first) / 2
	if p.seized[peer] >= ours {
		return nil
	}
	for i, tries := p.next[peer], 0; tries < ours; i, tries = i+1, tries+1 {
		k := key{peer, isup.CIC(first + 2*(i%ours))}
		if p.busy[k] != nil || p.blocked[k] {
			continue
		}
		p.next[peer] = (i + 1) % ours
		p.seized[peer]++
		t := &Trunk{pool: p, Peer: peer, CIC: k.cic, User: user, outgoing: true}
		p.busy[k] = t
		iam.Type = isup.IAM
		p.send(k, iam)
		t.await(call.T7)
		return t
	}
	return nil
}

// Receive takes an ISUP message.
func (p *Pool) Receive(message ss7.Message) {
	m := &p.in
	if err := m.Decode(message.Data); err != nil {
		p.problem("bad ISUP message", fmt.Sprintf("from %s: %v", message.OPC, err))
		return
	}
	k := key{message.OPC, m.CIC}
	if p.supervise(k, m) {
		return
	}
	if t := p.busy[k]; t != nil {
		t.receive(m)
		return
	}
	switch m.Type {
	case isup.IAM:
		t := &Trunk{pool: p, Peer: k.peer, CIC: k.cic}
		p.busy[k] = t
		delete(p.blocked, k)
		p.config.Incoming(t, m)
	case isup.REL:
		p.send(k, &isup.Message{Type: isup.RLC})
	case isup.ACM, isup.CPG, isup.ANM, isup.CON:
		// The peer believes in a call that has gone.
		p.send(k, &isup.Message{Type: isup.RSC})
	}
}

// supervise handles the messages that concern the circuit rather than its call.
func (p *Pool) supervise(k key, m *isup.Message) bool {
	switch m.Type {
	case isup.RSC:
		p.reset(k)
		p.send(k, &isup.Message{Type: isup.RLC})
	case isup.GRS:
		span := m.Range
		for i := range isup.CIC(span) + 1 {
			p.reset(key{k.peer, k.cic + i})
		}
		p.send(k, &isup.Message{Type: isup.GRA, Range: span})
	case isup.BLO:
		p.blocked[k] = true
		p.send(k, &isup.Message{Type: isup.BLA})
	case isup.UBL:
		delete(p.blocked, k)
		p.send(k, &isup.Message{Type: isup.UBA})
	case groupBlocking, groupUnblocking:
		p.blockGroup(k, m)
	default:
		if m.Type.Known() {
			return false
		}
		p.send(k, &isup.Message{Type: isup.CFN, Cause: isup.UnknownMessageType, Location: isup.LocationLocalNetwork})
	}
	return true
}

// CGB and CGU. The acknowledgement of each has the code that is two higher.
const (
	groupBlocking   isup.Type = 0x18
	groupUnblocking isup.Type = 0x19
)

// blockGroup takes CGB or CGU, whose parameters are the kind of blocking, then a
// range with a status bit for each circuit.
func (p *Pool) blockGroup(k key, m *isup.Message) {
	if len(m.Body) < 2 || len(m.Body) < int(m.Body[1])+3 {
		p.problem("bad ISUP message", fmt.Sprintf("from %s: %s has no range", k.peer, m.Type))
		return
	}
	const hardwareFailure = 1
	part := m.Body[1+int(m.Body[1]):]
	span, status := int(part[1]), part[2:]
	for i := 0; i <= span && i/8 < len(status); i++ {
		if status[i/8]>>(i%8)&1 == 0 {
			continue
		}
		member := key{k.peer, k.cic + isup.CIC(i)}
		if m.Type == groupUnblocking {
			delete(p.blocked, member)
			continue
		}
		if m.Body[0]&3 == hardwareFailure {
			p.reset(member)
		}
		p.blocked[member] = true
	}
	p.send(k, &isup.Message{Type: m.Type + 2, Body: m.Body})
}

func (p *Pool) reset(k key) {
	delete(p.blocked, k)
	if t := p.busy[k]; t != nil {
		t.cleared(isup.TemporaryFailure, isup.LocationLocalNetwork)
	}
}

// maxResetGroup is the most circuits that one ANSI GRS covers.
const maxResetGroup = 24

// Reset tells the peer that every trunk that is idle here is idle.
func (p *Pool) Reset(peer ss7.PointCode) {
	for start := 0; start < p.config.Count; {
		n := 0
		for n < maxResetGroup && start+n < p.config.Count && p.busy[key{peer, isup.CIC(start + n)}] == nil {
			n++
		}
		switch k := (key{peer, isup.CIC(start)}); {
		case n == 1:
			p.send(k, &isup.Message{Type: isup.RSC})
		case n > 1:
			p.send(k, &isup.Message{Type: isup.GRS, Range: uint8(n - 1)})
		}
		start += max(n, 1)
	}
}

// Abandon stops waiting for RLC on every trunk that has been released, as a node
// must when it shuts down.
func (p *Pool) Abandon() {
	order := func(a, b key) int { return cmp.Or(cmp.Compare(a.peer, b.peer), cmp.Compare(a.cic, b.cic)) }
	for _, k := range slices.SortedFunc(maps.Keys(p.busy), order) {
		if t := p.busy[k]; t != nil && t.phase == releasing {
			t.free()
		}
	}
}

func (p *Pool) send(k key, m *isup.Message) {
	m.CIC = k.cic
	size := 8
	if m.Type == isup.IAM {
		size = 64
	}
	data, err := m.Append(make([]byte, 0, size))
	if err != nil {
		p.problem("message not sent", fmt.Sprintf("%s to %s: %v", m.Type, k.peer, err))
		return
	}
	p.config.Emit(call.Send{
		Message: ss7.Message{OPC: p.config.Local, DPC: k.peer, Service: ss7.ISUP, SLS: uint8(k.cic & 0x1F), Data: data},
		Name:    m.Type.String(),
	})
}

func (p *Pool) problem(kind, detail string) { p.config.Emit(call.Problem{Kind: kind, Detail: detail}) }
