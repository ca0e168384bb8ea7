package view

import (
	"container/list"
	"time"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/internal/dict"
	"example.com/msc-ah/internal/trace"
)

// The limits of a MIN filter.
const (
	maxHeld       = 4096    // packages
	maxHeldOctets = 4 << 20 // counting parameterCost for each parameter
	parameterCost = 128
	holdFor       = 2 * time.Minute
	// maxMatched transactions are remembered at least, and twice as many at most.
	maxMatched = 1 << 15
)

// minFilter keeps whole transactions. Some show their MIN only in the result, as
// LocationRequest does, so a package without one is held back, and all that is
// wanted after it waits its turn.
type minFilter struct {
	wanted map[string]bool
	next   func(*trace.Message)
	// matched and earlier are two generations of the transactions that had a wanted MIN.
	matched, earlier map[uint64]bool
	held             list.List
	heldOctets       int
	undecided        map[uint64][]*list.Element
	overflow         int
	text             []byte
}

func newMINFilter(numbers []ansi41.MIN, next func(*trace.Message)) *minFilter {
	f := &minFilter{wanted: map[string]bool{}, next: next, matched: map[uint64]bool{}, undecided: map[uint64][]*list.Element{}}
	for _, number := range numbers {
		f.wanted[number.String()] = true
	}
	return f
}

// add takes every message, as any may decide a transaction; show says whether it meets the other criteria.
func (f *minFilter) add(m *trace.Message, show bool) {
	if m.Protocol == trace.ANSI41 {
		f.decide(m, show)
	}
	f.release(func(first *trace.Message) bool {
		if f.held.Len() > maxHeld || f.heldOctets > maxHeldOctets {
			f.overflow++
			return true
		}
		return m.Time.Sub(first.Time) > holdFor
	})
}

func (f *minFilter) decide(m *trace.Message, show bool) {
	id := m.Transaction
	hasWanted, hasOther := f.search(m)
	switch {
	case hasWanted || f.matched[id] || f.earlier[id]:
		if len(f.matched) == maxMatched {
			f.earlier, f.matched = f.matched, map[uint64]bool{}
		}
		f.matched[id] = true
		delete(f.undecided, id)
		if show && f.held.Len() == 0 {
			f.next(m)
		} else if show {
			f.hold(m)
		}
	case hasOther || !m.TCAP.Type.HasOriginating():
		f.drop(id)
	case show:
		f.undecided[id] = append(f.undecided[id], f.hold(m))
	}
}

func (f *minFilter) search(m *trace.Message) (hasWanted, hasOther bool) {
	for i := range m.Parameters {
		if p := &m.Parameters[i]; p.Tag == dict.TagMIN {
			var decoded bool
			if f.text, decoded = p.AppendValue(f.text[:0]); f.wanted[string(f.text)] {
				return true, false
			}
			hasOther = hasOther || decoded
		}
	}
	return false, hasOther
}

func cost(m *trace.Message) int {
	return len(m.Bytes) + parameterCost*(len(m.Parameters)+len(m.Exchanges))
}

func (f *minFilter) hold(m *trace.Message) *list.Element {
	f.heldOctets += cost(m)
	return f.held.PushBack(m.Clone())
}

func (f *minFilter) remove(e *list.Element) *trace.Message {
	m := f.held.Remove(e).(*trace.Message)
	f.heldOctets -= cost(m)
	return m
}

func (f *minFilter) drop(id uint64) {
	for _, e := range f.undecided[id] {
		f.remove(e)
	}
	delete(f.undecided, id)
}

// release passes on what no longer waits. giveUp says whether to stop waiting for an undecided package.
func (f *minFilter) release(giveUp func(first *trace.Message) bool) {
	for e := f.held.Front(); e != nil; e = f.held.Front() {
		switch first := e.Value.(*trace.Message); {
		case f.undecided[first.Transaction] == nil:
			f.next(f.remove(e))
		case giveUp(first):
			f.drop(first.Transaction)
		default:
			return
		}
	}
}
