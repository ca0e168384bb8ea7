package node

import (
	"math"

	"example.com/msc-ah/cdr"
	"example.com/msc-ah/internal/store"
	"example.com/msc-ah/ss7"
)

// maxHeld is the most outputs that wait for a failing disk. Later ones are
// dropped, which acknowledges nothing.
const maxHeld = 1 << 18

// never stands for a record that the store refused.
const never = store.Seq(math.MaxUint64)

type appender interface {
	Append(cdr.Record) (store.Seq, error)
	Durable() store.Seq
}

// output is something that the world will see: a message, or else a function.
type output struct {
	message ss7.Message
	run     func()
	// It waits for the record after, or, while the disk fails, only for invocation.
	after, invocation store.Seq
}

// outbox holds outputs back until the records made before them are on disk, and
// keeps their order. While the disk fails it holds only what would acknowledge an
// invocation, so that calls in progress go on.
type outbox struct {
	records     appender
	diskFailing bool

	queue []output
	// sealed counts the outputs of the steps that have ended.
	sealed           int
	last, invocation store.Seq
}

func (o *outbox) add(out output) { o.queue = append(o.queue, out) }

func (o *outbox) empty() bool { return len(o.queue) == 0 }

// record stores a record of the present step.
func (o *outbox) record(r *cdr.Record) error {
	seq, err := o.records.Append(*r)
	if err != nil {
		seq = never
	} else {
		o.last = seq
	}
	if r.Type == cdr.AHInvocation {
		o.invocation = max(o.invocation, seq)
	}
	return err
}

// endStep ties the outputs of a step to its records, whichever came first.
func (o *outbox) endStep() {
	if o.invocation == never {
		clear(o.queue[o.sealed:])
		o.queue = o.queue[:o.sealed]
	}
	for i := o.sealed; i < len(o.queue); i++ {
		o.queue[i].after, o.queue[i].invocation = o.last, o.invocation
	}
	o.sealed, o.invocation = len(o.queue), 0
}

// release emits all that may go. Emitting may add whole steps.
func (o *outbox) release(emit func(output)) {
	durable, kept, next := o.records.Durable(), 0, 0
	var blocked map[circuit]bool
	for ; next < o.sealed; next++ {
		out := o.queue[next]
		if out.after > durable && !o.diskFailing {
			break
		}
		c, onCircuit := circuitOf(out.message)
		if out.invocation <= durable && (!onCircuit || !blocked[c]) {
			emit(out)
			continue
		}
		if onCircuit { // a REL must not overtake the ANM that waits
			if blocked == nil {
				blocked = map[circuit]bool{}
			}
			blocked[c] = true
		}
		if kept < maxHeld {
			o.queue[kept] = out
			kept++
		}
	}
	if next > kept {
		length := kept + copy(o.queue[kept:], o.queue[next:])
		clear(o.queue[length:])
		o.queue, o.sealed = o.queue[:length], o.sealed-(next-kept)
	}
}

type circuit struct {
	opc, dpc ss7.PointCode
	cic      [2]byte
}

func circuitOf(m ss7.Message) (circuit, bool) {
	if m.Service != ss7.ISUP || len(m.Data) < 2 {
		return circuit{}, false
	}
	return circuit{m.OPC, m.DPC, [2]byte(m.Data)}, true
}
