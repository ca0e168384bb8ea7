package sccp

import (
	"bytes"
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/internal/wiretest"
)

var epoch = time.Unix(0, 0)

func long(size int) Message {
	m := Message{ReturnOnError: true, Called: hlr, Calling: home, Data: make([]byte, size)}
	for i := range m.Data {
		m.Data[i] = byte(i % 251)
	}
	return m
}

func split(t *testing.T, size int, reference uint32) [][]byte {
	m := long(size)
	segments, err := m.Split(reference)
	require.NoError(t, err)
	return segments
}

func add(t *testing.T, r *Reassembler, now time.Time, segment []byte) (Message, bool, error) {
	var m Message
	require.NoError(t, m.Decode(segment))
	whole, err := r.Add(now, home.PointCode, hlr.PointCode, &m)
	return m, whole, err
}

func TestSplitAndJoin(t *testing.T) {
	for size := 0; size <= 3808; size += 17 {
		var r Reassembler
		segments := split(t, size, 7)
		for i, segment := range segments {
			require.LessOrEqual(t, len(segment), MaxNarrowband)
			m, whole, err := add(t, &r, epoch, segment)
			require.NoError(t, err)
			require.Equal(t, i == len(segments)-1, whole)
			if whole {
				require.True(t, bytes.Equal(long(size).Data, m.Data))
				require.True(t, m.ReturnOnError)
				require.Zero(t, m.Class)
			}
		}
		require.Zero(t, r.Pending())
	}
	m := long(3809)
	_, err := m.Split(1)
	assert.ErrorContains(t, err, "do not fit 16 segments")
}

func TestTsharkJoinsSegments(t *testing.T) {
	var messages [][]byte
	for _, segment := range split(t, 600, 7) {
		messages = append(messages, inM3UA(t, segment))
	}
	rows := wiretest.Tshark(t, messages, "sccp.segmentation.remaining", "sccp.msg.reassembled.length", "data.data")
	assert.Equal(t, fmt.Sprintf("segmentation.remaining=0x00 msg.reassembled.length=600 data=%x", long(600).Data), rows[2])
}

func TestReassemblyFaults(t *testing.T) {
	var r Reassembler
	segments := split(t, 600, 7)
	_, _, err := add(t, &r, epoch, segments[1])
	assert.ErrorContains(t, err, "without its first segment")

	_, _, err = add(t, &r, epoch, segments[0])
	require.NoError(t, err)
	_, _, err = add(t, &r, epoch, segments[2])
	assert.ErrorContains(t, err, "out of order")
	assert.Zero(t, r.Pending())

	_, _, err = add(t, &r, epoch, segments[0])
	require.NoError(t, err)
	_, _, err = add(t, &r, epoch.Add(ReassemblyTime+1), segments[1])
	assert.ErrorContains(t, err, "without its first segment")
	assert.Equal(t, 1, r.Abandoned())
}

func TestReassemblyIsBounded(t *testing.T) {
	var r Reassembler
	for reference := range uint32(MaxPending + 5) {
		_, _, err := add(t, &r, epoch, split(t, 300, reference)[0])
		require.NoError(t, err)
	}
	assert.Equal(t, MaxPending, r.Pending())
	assert.Equal(t, 5, r.Abandoned())
	_, whole, err := add(t, &r, epoch, split(t, 300, 5)[1])
	assert.NoError(t, err)
	assert.True(t, whole, "the oldest go first")
}
