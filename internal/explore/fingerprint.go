package explore

import (
	"crypto/sha256"
	"encoding/binary"

	"example.com/msc-ah/internal/sim"
	"example.com/msc-ah/msc"
)

// fingerprint stands for a state. It leaves out the time of day and every serial
// number, so that a state is known again when another path reaches it.
type fingerprint [16]byte

// digest gathers what a fingerprint is made of.
type digest []byte

func (d *digest) words(words ...string) {
	for _, w := range words {
		*d = append(append(*d, w...), 0)
	}
}

func (d *digest) numbers(numbers ...int) {
	for _, n := range numbers {
		*d = binary.AppendVarint(*d, int64(n))
	}
}

func (d *digest) flags(flags ...bool) {
	var bits byte
	for i, set := range flags {
		if set {
			bits |= 1 << i
		}
	}
	*d = append(*d, bits)
}

// finish ends the game with the checks of Watch.Finish, and returns the fingerprint
// of the state in which it stood. That covers what can be seen of the state, and all
// that follows from it during those checks, which shows the timers, the messages in
// flight and much of what the nodes keep to themselves.
func (g *game) finish() fingerprint {
	d := make(digest, 0, 2048)
	g.describe(&d)
	start := g.Now()
	g.Tap = func(e *sim.Event) {
		d.numbers(int(e.Time.Sub(start).Milliseconds()))
		d.words(e.From, e.To, e.Name)
		if r := e.Record; r != nil {
			d.words(string(r.Outcome))
			d.numbers(int(r.ServingMSCID.Switch))
		}
	}
	g.Finish()
	sum := sha256.Sum256(d)
	return fingerprint(sum[:])
}

func (g *game) describe(d *digest) {
	for _, name := range g.Parties() {
		s, _ := g.Status(name)
		d.words(string(s.State), s.At, string(s.Hears))
	}
	for s := range g.Subscribers().All() {
		h := g.Handset(s.MIN)
		d.words(h.Registered)
		d.flags(h.OnChannel, h.Ringing, h.Off, h.WrongKey, h.MissesHandoff)
		d.numbers(int(s.Features.Indicator()))
	}
	g.Parts(func(at string, p *msc.Mobile) {
		d.words(at, string(p.State))
		d.numbers(int(p.MIN), int(p.Up), int(p.Down), len(p.Parties))
		d.flags(p.Serving, p.Moving)
		for _, party := range p.Parties {
			*d, _ = party.Number.AppendText(*d)
			d.words(string(party.State))
		}
	})
	for _, name := range g.stage.nodes {
		r := g.Engine(name).Resources()
		d.numbers(r.Calls, r.Channels, r.Trunks, r.Circuits, r.TLDNs, r.Transactions, r.Timers)
	}
	d.numbers(g.InFlight())
}
