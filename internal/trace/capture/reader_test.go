package capture

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"testing"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func readAll(in *bufio.Reader, file []byte) (frames []string, err error) {
	in.Reset(bytes.NewReader(file))
	for r := NewReader(in); ; {
		var f Frame
		if err := r.Next(&f); errors.Is(err, io.EOF) {
			return frames, nil
		} else if err != nil {
			return frames, err
		}
		frames = append(frames, fmt.Sprintf("%d %s link %d %x", f.Number, f.Time.Format(time.RFC3339Nano), f.Link, f.Data))
	}
}

func buffer() *bufio.Reader { return bufio.NewReaderSize(nil, BufferSize) }

// block returns a big-endian pcapng block.
func block(kind uint32, body string) []byte {
	length := binary.BigEndian.AppendUint32(nil, uint32(12+len(octets(body))))
	return slices.Concat(binary.BigEndian.AppendUint32(nil, kind), length, octets(body), length)
}

var section = block(magicSection, "1a2b3c4d 0001 0000 ffffffffffffffff")

// twoSections is a big-endian section with every kind of packet block, and then a little-endian one that pcapgo wrote.
func twoSections(t testing.TB) []byte {
	file := bytes.NewBuffer(slices.Concat(section,
		block(1, "008d 0000 00000002"),
		block(1, "0001 0000 00000000 0009 0001 8a000000 000e 0008 0000000000000e10 0000 0000"), // 1/1024 s, an hour on
		block(4, "0000 0000"),
		block(6, "00000001 00000000 00000601 00000003 00000003 aabbcc00 0001 0002 68690000"),
		block(2, "0000 0000 00000000 000f4241 00000001 00000001 dd000000"),
		block(3, "00000009 eeff0000")))
	w, err := pcapgo.NewNgWriter(file, layers.LinkTypeLinuxSLL)
	require.NoError(t, err)
	require.NoError(t, w.WritePacket(gopacket.CaptureInfo{Timestamp: start.Add(1), CaptureLength: 1, Length: 1}, []byte{0x11}))
	require.NoError(t, w.Flush())
	return file.Bytes()
}

var twoSectionsFrames = []string{
	"1 1970-01-01T01:00:01.500976562Z link 1 aabbcc",
	"2 1970-01-01T00:00:01.000001Z link 141 dd",
	"3 0001-01-01T00:00:00Z link 141 eeff",
	"4 2026-01-01T00:00:00.000000001Z link 113 11",
}

func TestFormats(t *testing.T) {
	for file, want := range map[string][]string{
		string(octets("a1b2c3d4 00020004 0000000000000000 0000ffff 00000001 00000002 00000005 00000001 00000001 aa")): {"1 1970-01-01T00:00:02.000005Z link 1 aa"},
		string(octets("a1b23c4d 00020004 0000000000000000 0000ffff 2400008c 00000002 00000005 00000001 00000009 aa")): {"1 1970-01-01T00:00:02.000000005Z link 140 aa"},
		string(octets("d4c3b2a1 02000400 0000000000000000 ffff0000 14010000 02000000 05000000 01000000 01000000 aa")): {"1 1970-01-01T00:00:02.000005Z link 276 aa"},
		string(octets("4d3cb2a1 02000400 0000000000000000 ffff0000 01000000 02000000 05000000 01000000 01000000 aa")): {"1 1970-01-01T00:00:02.000000005Z link 1 aa"},
		string(twoSections(t)): twoSectionsFrames,
	} {
		require.True(t, Recognise([]byte(file)))
		frames, err := readAll(buffer(), []byte(file))
		require.NoError(t, err)
		assert.Equal(t, want, frames)
	}
}

func TestEveryPrefixGivesItsWholeFramesAndThenSaysSo(t *testing.T) {
	in := buffer()
	for file, boundaries := range map[string]int{string(sample(t)): 5, string(twoSections(t)): 9} {
		all, err := readAll(in, []byte(file))
		require.NoError(t, err)
		for n := 4; n < len(file); n++ {
			frames, err := readAll(in, []byte(file[:n]))
			require.True(t, slices.Equal(all[:len(frames)], frames))
			if err == nil {
				boundaries--
			} else {
				require.ErrorContains(t, err, fmt.Sprintf("after frame %d,", len(frames)))
				require.ErrorContains(t, err, "the file is truncated")
			}
		}
		assert.Zero(t, boundaries, "only a cut between two records may pass for the end")
	}
}

func TestDamage(t *testing.T) {
	ethernet := block(1, "0001 0000 00000000")
	for want, file := range map[string][]byte{
		"at offset 24: a frame claims 4294967295 octets":  octets("a1b2c3d4 00020004 0000000000000000 ffffffff 00000001 00000000 00000000 ffffffff ffffffff"),
		"at offset 28: a block has the impossible length": slices.Concat(section, octets("00000006 00000000 00000000")),
		"a block claims 2147483632 octets":                slices.Concat(section, octets("00000006 7ffffff0 00000000")),
		"starts with the length 12 and ends with 16":      slices.Concat(section, octets("00000006 0000000c 00000010")),
		"names interface 1, which is not described":       slices.Concat(section, ethernet, block(6, "00000001 00000000 00000000 00000000 00000000")),
		"claims 9 octets in a block that holds 0":         slices.Concat(section, ethernet, block(6, "00000000 00000000 00000000 00000009 00000009")),
		"resolution 0xc0 is too fine":                     slices.Concat(section, block(1, "0001 0000 00000000 0009 0001 c0000000")),
		"option 2 overruns":                               slices.Concat(section, block(1, "0001 0000 00000000 0002 0008")),
		"no byte-order mark":                              block(magicSection, "00000000 0001 0000 ffffffffffffffff"),
	} {
		_, err := readAll(buffer(), file)
		assert.ErrorContains(t, err, want)
	}
}

func FuzzReader(f *testing.F) {
	f.Add(twoSections(f))
	f.Add(sample(f))
	in := buffer()
	f.Fuzz(func(t *testing.T, file []byte) {
		if frames, err := readAll(in, file); err != nil {
			var damage *DamageError
			require.ErrorAs(t, err, &damage)
			require.Len(t, frames, damage.Frames)
			require.LessOrEqual(t, damage.Offset, int64(len(file)))
		}
	})
}
