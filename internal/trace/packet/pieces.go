package packet

import (
	"bytes"
	"slices"
)

// piece is a part of something larger. Its place is an IP fragment offset, an
// SCTP TSN or a TCP sequence number, and may wrap.
type piece struct {
	place       uint32
	first, last bool
	data        []byte
}

// pieces are kept in order of place.
type pieces []piece

// add keeps a copy of p, and returns its index. Of two pieces with one place, the longer stays.
func (list *pieces) add(p piece) int {
	i, found := slices.BinarySearchFunc(*list, p, func(a, b piece) int { return int(int32(a.place - b.place)) })
	p.data = bytes.Clone(p.data)
	if !found {
		*list = slices.Insert(*list, i, p)
	} else if len(p.data) > len((*list)[i].data) {
		(*list)[i] = p
	}
	return i
}

// memory returns how many octets the pieces take.
func (list pieces) memory() (octets int) {
	for i := range list {
		octets += len(list[i].data)
	}
	return octets + cap(list)*pieceCost
}
