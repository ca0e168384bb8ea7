package sigtran

import (
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"example.com/msc-ah/internal/node/asp"
	"example.com/msc-ah/internal/node/transport"
	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/m3ua"
)

// association is one connection. Its goroutines use the first group of fields,
// and only the loop uses the rest.
type association struct {
	conn      transport.Conn
	queue     queue
	closed    chan struct{}
	close     func()
	wasActive atomic.Bool
	// link is nil for an association that was accepted.
	link *Link

	machine *asp.Machine
	state   asp.State // as the routes know it
	// peers are the entries that permit an accepted association.
	peers []Peer
	// told has the last state notified for each configured routing context.
	told map[uint32]m3ua.Notice
	// announced lists the point codes that another msc-ah said it runs.
	announced []ss7.PointCode
	// unavailable follows the peer's DUNA and DAVA.
	unavailable closures
	auditAt     time.Time
	gone        bool
}

func newAssociation(conn transport.Conn, link *Link) *association {
	a := &association{conn: conn, link: link, closed: make(chan struct{}), queue: queue{wake: make(chan struct{}, 1)}}
	a.told = map[uint32]m3ua.Notice{}
	a.close = sync.OnceFunc(func() {
		_ = conn.Close() // nothing can be done about a close that fails
		close(a.closed)
	})
	return a
}

func (a *association) name() string {
	if a.link != nil {
		return a.link.Endpoint.String()
	}
	return a.conn.Remote.String()
}

// permit finds the entries for an accepted association, and reports whether
// there are any.
func (a *association) permit(peers []Peer) bool {
	address := a.conn.Remote.Addr().WithZone("")
	if len(peers) == 0 {
		a.peers = []Peer{{}}
		return address.IsLoopback()
	}
	for _, p := range peers {
		if p.Addresses.Contains(address) {
			a.peers = append(a.peers, p)
		}
	}
	return len(a.peers) > 0
}

func (a *association) machineConfig(c *Config) asp.Config {
	config := asp.Config{Heartbeat: c.Heartbeat}
	if l := a.link; l != nil {
		config.Client, config.Mode, config.Identifier, config.Info = true, l.Mode, l.Identifier, announcement(c.Local)
		if l.Context != nil {
			config.Contexts = []uint32{*l.Context}
		}
		return config
	}
	for _, p := range a.peers {
		if p.Context == nil {
			config.Contexts = nil
			break
		}
		if !slices.Contains(config.Contexts, *p.Context) {
			config.Contexts = append(config.Contexts, *p.Context)
		}
	}
	return config
}

// inForce reports whether the association has activated the entry's context.
func (a *association) inForce(p *Peer) bool {
	return p.Context == nil || slices.Contains(a.machine.Contexts(), *p.Context)
}

// speaksFor reports whether a message from pc may come over the association.
func (a *association) speaksFor(pc ss7.PointCode) bool {
	if a.link != nil {
		return len(a.link.To) == 0 || slices.Contains(a.link.To, pc)
	}
	for i := range a.peers {
		if p := &a.peers[i]; a.inForce(p) && (len(p.PointCodes) == 0 || slices.Contains(p.PointCodes, pc)) {
			return true
		}
	}
	return false
}

// An msc-ah client names its point codes in the INFO String of its ASP Up, which
// other servers ignore. It can then be written to before it has written.
const announcementStart = "msc-ah"

func announcement(local []ss7.PointCode) string {
	const maxInfo = 255
	info := announcementStart
	for _, pc := range local {
		if longer := info + " " + pc.String(); len(longer) <= maxInfo {
			info = longer
		}
	}
	return info
}

func announced(up m3ua.Message) (codes []ss7.PointCode) {
	info, _ := up.Find(m3ua.InfoString)
	rest, ours := strings.CutPrefix(string(info[:min(len(info), 255)]), announcementStart+" ")
	for word := range strings.FieldsSeq(rest) {
		if pc, err := ss7.ParsePointCode(word); ours && err == nil {
			codes = append(codes, pc)
		}
	}
	return codes
}
