package msc

import (
	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/engine"
	"example.com/msc-ah/internal/engine/timers"
)

const tldnCount = 10_000

// tldnPool holds the temporary local directory numbers, each of which stands for
// one call that is on its way to a visitor.
type tldnPool struct {
	prefix   ansi41.Number
	assigned map[ansi41.Number]*assignment
	next     int
}

type assignment struct {
	delivery *engine.Delivery
	timer    *timers.Timer
}

func (p *tldnPool) full() bool { return len(p.assigned) == tldnCount }

func (p *tldnPool) owns(n ansi41.Number) bool {
	return n.HasPrefix(p.prefix) && n.Len() == p.prefix.Len()+tldnDigits
}

// assign returns a number for a call, until TLDNAT ends. The pool must not be full.
func (p *tldnPool) assign(sw *engine.Switch, d *engine.Delivery) ansi41.Number {
	for {
		p.next = (p.next + 1) % tldnCount
		var buffer [ansi41.MaxDigits]byte
		digits, _ := p.prefix.AppendText(buffer[:0])
		for unit := tldnCount / 10; unit > 0; unit /= 10 {
			digits = append(digits, byte('0'+p.next/unit%10))
		}
		if n := ansi41.MustNumber(string(digits)); p.assigned[n] == nil {
			p.assigned[n] = &assignment{delivery: d, timer: sw.Start(call.TLDNAT, func() { delete(p.assigned, n) })}
			return n
		}
	}
}

// take returns what a number stands for, or nil, and frees it.
func (p *tldnPool) take(n ansi41.Number) *engine.Delivery {
	a := p.assigned[n]
	if a == nil {
		return nil
	}
	a.timer.Stop()
	delete(p.assigned, n)
	return a.delivery
}
