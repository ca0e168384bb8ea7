package trace

import (
	"bytes"
	"maps"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/msc-ah/internal/trace/capture"
	tt "example.com/msc-ah/internal/trace/internal/tracetest"
)

// examine decodes with and without a mask. Every view of every message must work, and a clone must equal its original.
func examine(t *testing.T, feed func(*Decoder)) {
	for _, options := range []Options{{}, {Mask: &Mask{}}} {
		feed(NewDecoder(options, func(m *Message) {
			require.NotEmpty(t, m.Protocol)
			clone := m.Clone()
			require.Equal(t, flatten(m, m.Tree()), flatten(clone, clone.Tree()))
			require.Equal(t, brief(m), brief(clone))
		}))
	}
}

func seeds() (files [][]byte) {
	all := carriers()
	for _, name := range slices.Sorted(maps.Keys(all)) {
		files = append(files, all[name])
	}
	return files
}

func FuzzRead(f *testing.F) {
	for _, file := range seeds() {
		f.Add(file)
	}
	for _, name := range slices.Sorted(maps.Keys(spellings)) {
		f.Add([]byte(spellings[name](tt.Flash)))
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		examine(t, func(d *Decoder) { _ = d.Read(bytes.NewReader(file)) })
	})
}

// FuzzFrames spends its time below the file formats. Two frames let state carry over.
func FuzzFrames(f *testing.F) {
	const headers = 24 + 16
	for _, file := range seeds() {
		if capture.Recognise(file) {
			f.Add(uint16(file[22])<<8|uint16(file[23]), file[headers:], tt.Carried(2, resultM3UA))
		}
	}
	f.Add(uint16(141), octets("85 010101 020101 00 0500 01 00 2001 0a 03 06 0d 03 8090a2 07 0310 1252551010 c702 2041 00"), octets("85 0a800400 0500 0c 02 00 03 829101"))
	f.Fuzz(func(t *testing.T, link uint16, first, second []byte) {
		examine(t, func(d *Decoder) {
			for i, data := range [][]byte{first, second, first} {
				d.frame(&capture.Frame{Number: i + 1, Time: tt.Start, Link: capture.LinkType(link), Data: slices.Clip(data)})
			}
			d.flush()
		})
	})
}

func TestNoTruncatedFramePassesForWhole(t *testing.T) {
	for name, file := range carriers() {
		if !capture.Recognise(file) {
			continue
		}
		link, frame := capture.LinkType(file[22])<<8|capture.LinkType(file[23]), file[40:][:file[39]]
		for n := range bytes.Index(frame, octets("82001234")) + 4 {
			seen := false
			d := NewDecoder(Options{}, func(m *Message) {
				seen = true
				require.True(t, m.Fault != nil || m.Background, "%s cut to %d gives %s", name, n, brief(m))
			})
			d.frame(&capture.Frame{Number: 1, Link: link, Data: frame[:n:n]})
			d.flush()
			require.True(t, seen, "%s cut to %d", name, n)
		}
	}
}
