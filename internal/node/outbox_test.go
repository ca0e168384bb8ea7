package node

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/msc-ah/cdr"
	"example.com/msc-ah/internal/store"
	"example.com/msc-ah/ss7"
)

type slowDisk struct {
	appended, durable store.Seq
	refusal           error
}

func (d *slowDisk) Append(cdr.Record) (store.Seq, error) { d.appended++; return d.appended, d.refusal }
func (d *slowDisk) Durable() store.Seq                   { return d.durable }

// step adds ISUP messages, each a circuit and a letter, and then the records.
func step(o *outbox, messages []string, records ...cdr.Type) {
	for _, m := range messages {
		o.add(output{message: ss7.Message{Service: ss7.ISUP, Data: []byte(m)}})
	}
	for _, t := range records {
		_ = o.record(&cdr.Record{Type: t})
	}
	o.endStep()
}

func released(o *outbox) (messages []string) {
	o.release(func(out output) { messages = append(messages, string(out.message.Data)) })
	return messages
}

func TestOutputsWaitForTheirRecords(t *testing.T) {
	disk := &slowDisk{}
	o := &outbox{records: disk}
	step(o, []string{"01a"})
	step(o, []string{"02b"}, cdr.AHInvocation)
	step(o, []string{"03c"})
	step(o, []string{"04d"}, cdr.Call)
	assert.Equal(t, []string{"01a"}, released(o))
	disk.durable = 1
	assert.Equal(t, []string{"02b", "03c"}, released(o))
	disk.durable = 2
	assert.Equal(t, []string{"04d"}, released(o))
	assert.True(t, o.empty())
}

func TestOnlyInvocationsWaitForAFailingDisk(t *testing.T) {
	disk := &slowDisk{}
	o := &outbox{records: disk, diskFailing: true}
	step(o, []string{"01a"}, cdr.AHInvocation)
	step(o, []string{"02b", "01c"}, cdr.Call)
	assert.Equal(t, []string{"02b"}, released(o))
	step(o, []string{"01d", "03e"})
	assert.Equal(t, []string{"03e"}, released(o))
	disk.durable, o.diskFailing = 2, false
	assert.Equal(t, []string{"01a", "01c", "01d"}, released(o))
}

func TestARefusedInvocationIsNeverAcknowledged(t *testing.T) {
	o := &outbox{records: &slowDisk{refusal: store.ErrFull}}
	step(o, []string{"01a"}, cdr.AHInvocation)
	step(o, []string{"02b"})
	assert.Equal(t, []string{"02b"}, released(o))
	assert.True(t, o.empty())
}
