package packet

import (
	"encoding/binary"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/internal/trace/capture"
	tt "example.com/msc-ah/internal/trace/internal/tracetest"
)

// hungry counts faults, and takes every TCP stream for the start of a long message.
type hungry struct{ faults int }

func (*hungry) Payload(*Payload)                     {}
func (*hungry) Other(*Origin, string, string)        {}
func (h *hungry) Fault(*Origin, string, int, string) { h.faults++ }
func (*hungry) Split([]byte) int                     { return maxStreamMessage }

func TestTablesAreBoundedAndLoseNothingInSilence(t *testing.T) {
	const count = maxIncomplete + 100
	for _, size := range []int{8, 2000} {
		data := make([]byte, size)
		// Each packet has a place at which a count makes it the start of something new.
		for at, packet := range map[int][]byte{
			4:  tt.IPv4(132, 0x2000, data),
			24: tt.IPv4(132, 0, tt.SCTP(2905, tt.Data(2, 1, 3, data))),
			20: tt.IPv4(6, 0, tt.TCP(2905, 1, 0x18, data)),
		} {
			h := &hungry{}
			s := NewStack(h)
			for i := range count {
				binary.BigEndian.PutUint16(packet[at:], uint16(i))
				s.Frame(&capture.Frame{Time: tt.Start, Link: Raw, Data: packet})
				require.LessOrEqual(t, s.datagrams.held+s.messages.held+s.streams.held, maxHeld)
				require.LessOrEqual(t, len(s.datagrams.entries)+len(s.messages.entries)+len(s.streams.entries), maxIncomplete)
			}
			s.Close()
			assert.Equal(t, count, h.faults)
		}
	}
}

func TestAFragmentDoesNotWaitForEver(t *testing.T) {
	h := &hungry{}
	s := NewStack(h)
	s.Frame(&capture.Frame{Time: tt.Start, Link: Raw, Data: tt.IPv4(132, 0x2000, make([]byte, 8))})
	s.Frame(&capture.Frame{Time: tt.Start.Add(fragmentLifetime + time.Second), Link: Raw, Data: tt.IPv4(1, 0, nil)})
	assert.Equal(t, 1, h.faults)
}
