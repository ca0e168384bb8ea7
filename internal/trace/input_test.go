package trace

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/internal/trace/capture"
	tt "example.com/msc-ah/internal/trace/internal/tracetest"
)

var (
	octets     = tt.Octets
	flashM3UA  = tt.M3UA(0x010102, 0x010101, 3, tt.Flash)
	resultM3UA = tt.M3UA(0x010101, 0x010102, 3, tt.Result)
	flashMTP3  = slices.Concat(octets("83 010101 020101 00"), tt.Flash)
)

const (
	flashLine  = "1-1-2>1-1-1 FlashRequest circuit=1/7 MIN=2125550101"
	resultLine = "1-1-1>1-1-2 FlashRequest result"
	rawIP      = 101
)

func decodeAll(t testing.TB, options Options, file []byte) (messages []*Message) {
	t.Helper()
	require.NoError(t, NewDecoder(options, func(m *Message) { messages = append(messages, m.Clone()) }).Read(bytes.NewReader(file)))
	return messages
}

func brief(m *Message) string {
	if m.Fault != nil {
		return fmt.Sprintf("frame %d: %v", m.Frame, m.Fault)
	}
	var line []byte
	if m.Routed {
		line = append(m.Standard.AppendPointCode(append(m.Standard.AppendPointCode(nil, m.OPC), '>'), m.DPC), ' ')
	}
	if m.Protocol != ANSI41 && m.Protocol != ISUP {
		line = append(append(line, m.Protocol...), ' ')
	}
	return string(m.AppendDetail(m.AppendTitle(line)))
}

// briefs returns a line for each message that is not background.
func briefs(t testing.TB, file []byte) (lines []string) {
	t.Helper()
	for _, m := range decodeAll(t, Options{}, file) {
		if !m.Background {
			lines = append(lines, brief(m))
		}
	}
	return lines
}

func overSCTP(port, ppid int, payload []byte) []byte {
	return tt.Pcap(rawIP, tt.IPv4(132, 0, tt.SCTP(port, tt.Data(3, 1, ppid, payload))))
}

func suaFlash(calledTitle string) []byte {
	address := func(tag int, pc, title string) []byte {
		return tt.Parameter(tag, octets("0002 0003"+title), tt.Parameter(0x8002, octets(pc)), tt.Parameter(0x8003, octets("00000008")))
	}
	return tt.Sigtran(0x0701, tt.Parameter(6, octets("00000001")), tt.Parameter(0x0115, octets("00000080")),
		address(0x0102, "00010102", ""), address(0x0103, "00010101", calledTitle), tt.Parameter(0x010B, tt.FlashTCAP))
}

// xudt returns an XUDT from 1-1-2 to 1-1-1 with a segmentation parameter.
func xudt(segment string, data []byte) []byte {
	return slices.Concat(octets("11 81 0f 04 09 0e"), []byte{byte(14 + len(data))}, octets("05c308010101 05c308020101"),
		[]byte{byte(len(data))}, data, octets("10 04"+segment+"010000 00"))
}

func sccpFrames(messages ...[]byte) []byte {
	var frames [][]byte
	for i, m := range messages {
		frames = append(frames, tt.Carried(i, tt.M3UA(0x010102, 0x010101, 3, m)))
	}
	return tt.Pcap(rawIP, frames...)
}

// carriers holds the same FlashRequest in every way that it may come.
func carriers() map[string][]byte {
	packet, sctp := tt.Carried(1, flashM3UA), tt.SCTP(2905, tt.Data(3, 1, 3, flashM3UA))
	on := func(link int, header string, body []byte) []byte {
		return tt.Pcap(link, slices.Concat(octets(header), body))
	}
	var zipped bytes.Buffer
	w := gzip.NewWriter(&zipped)
	_, _ = w.Write(tt.Pcap(rawIP, packet))
	_ = w.Close()
	return map[string][]byte{
		"Ethernet with a trailer": tt.Pcap(1, append(tt.Ethernet(packet), 1, 2, 3, 4)),
		"two VLANs":               on(1, "020000000002 020000000001 88a8 0001 8100 0002 0800", packet),
		"Linux cooked":            on(113, "0000 0001 0006 0200000000010000 0800", packet),
		"Linux cooked v2":         on(276, "0800 0000 00000002 0001 00 06 0200000000010000", packet),
		"loopback":                on(0, "02000000", packet),
		"gzip":                    zipped.Bytes(),
		"IPv6 with options":       tt.Pcap(229, tt.IPv6(0, octets("8400 010400000000"), sctp)),
		"IPv4 fragments": tt.Pcap(rawIP, tt.IPv4(132, 8, sctp[64:]), tt.IPv4(132, 0x2000, sctp[:32]), tt.IPv4(132, 0x2000, sctp[:32]),
			tt.IPv4(132, 0x2004, sctp[32:64])),
		"IPv6 fragments":  tt.Pcap(rawIP, tt.IPv6(44, octets("8400 0020 00000007"), sctp[32:]), tt.IPv6(44, octets("8400 0001 00000007"), sctp[:32])),
		"SCTP over UDP":   tt.Pcap(rawIP, tt.IPv4(17, 0, slices.Concat(octets("26ab 26ab 0000 0000"), sctp))),
		"retransmission":  tt.Pcap(rawIP, packet, packet),
		"no PPID":         overSCTP(7000, 0, flashM3UA),
		"PPID in reverse": overSCTP(7000, 3<<24, flashM3UA),
		"M3UA over TCP":   tt.Pcap(rawIP, tt.IPv4(6, 0, tt.TCP(7000, 1, 0x18, flashM3UA))),
		"M2UA":            overSCTP(2904, 2, tt.Sigtran(0x0601, tt.Parameter(1, octets("00000001")), tt.Parameter(0x0300, flashMTP3))),
		"M2PA":            overSCTP(3565, 5, tt.Sigtran(0x0B01, octets("00000001 00000001 00"), flashMTP3)),
		"SUA":             overSCTP(14001, 4, suaFlash("")),
		"MTP2 with FCS":   on(140, "80 80 3f", append(slices.Clone(flashMTP3), 0xAB, 0xCD)),
		"MTP2 Annex A":    on(139, "00 01 0001 0080 0080 4600", flashMTP3),
		"MTP3":            tt.Pcap(141, flashMTP3),
		"SCCP":            tt.Pcap(142, tt.Flash),
		"XUDT segments":   sccpFrames(xudt("82", tt.FlashTCAP[:20]), xudt("01", tt.FlashTCAP[20:40]), xudt("00", tt.FlashTCAP[40:])),
		"LUDT":            sccpFrames(slices.Concat(octets("13 80 0f 0700 0b00 0f00 0000 05c308010101 05c308020101 2c00"), tt.FlashTCAP)),
		"hex of M3UA":     fmt.Appendf(nil, "% x", flashM3UA),
		"hex of MTP3":     fmt.Appendf(nil, "%X", flashMTP3),
		"hex of SCCP":     fmt.Appendf(nil, "%#x\n", tt.Flash),
		"hex of a frame":  fmt.Appendf(nil, "%x\n", tt.Ethernet(packet)),
	}
}

func TestEveryCarrierGivesTheSameMessage(t *testing.T) {
	for name, file := range carriers() {
		assert.Equal(t, []string{flashLine}, briefs(t, file), name)
	}
}

func TestUnknownLinkTypeIsNamed(t *testing.T) {
	err := NewDecoder(Options{}, func(*Message) { t.Error("a message") }).Read(bytes.NewReader(tt.Pcap(147, flashMTP3)))
	assert.ErrorContains(t, err, "link type 147 (USER0) is not supported")
}

func TestBundledChunks(t *testing.T) {
	sack := octets("03 00 0010 00000001 0000ffff 0000 0000")
	frame := tt.IPv4(132, 0, tt.SCTP(2905, sack, tt.Data(3, 1, 46, []byte{0xAA}), tt.Data(3, 2, 3, flashM3UA), tt.Data(3, 3, 3, resultM3UA)))
	assert.Equal(t, []string{flashLine, resultLine}, briefs(t, tt.Pcap(rawIP, frame)))
}

func TestSCTPFragments(t *testing.T) {
	for _, unordered := range []byte{0, 4} {
		part := func(flags byte, tsn int, data []byte) []byte {
			return tt.IPv4(132, 0, tt.SCTP(2905, tt.Data(flags|unordered, tsn, 3, data)))
		}
		// The TSNs wrap.
		first, middle, last := part(2, -1, flashM3UA[:5]), part(0, 0, flashM3UA[5:50]), part(1, 1, flashM3UA[50:])
		assert.Equal(t, []string{flashLine}, briefs(t, tt.Pcap(rawIP, last, first, last, middle, middle)))
		assert.Equal(t, []string{"frame 2: sctp: offset 0: a fragment of a message is missing; 2 came, from TSN 4294967295 to 1"},
			briefs(t, tt.Pcap(rawIP, first, last)))
	}
}

func TestOneTSNWithOtherContentIsNoRetransmission(t *testing.T) {
	assert.Equal(t, []string{flashLine, resultLine}, briefs(t, tt.Pcap(rawIP, tt.Carried(0, flashM3UA), tt.Carried(0, resultM3UA))))
}

func TestTCP(t *testing.T) {
	stream := slices.Concat(flashM3UA, resultM3UA)
	segment := func(from, to int) []byte { return tt.IPv4(6, 0, tt.TCP(7000, from-20, 0x18, stream[from:to])) }
	syn, end := tt.IPv4(6, 0, tt.TCP(7000, -21, 0x02, nil)), len(stream)
	for cut := 1; cut < end; cut++ {
		assert.Equal(t, []string{flashLine, resultLine}, briefs(t, tt.Pcap(rawIP, segment(0, cut), segment(cut, end))), cut)
		assert.Equal(t, []string{flashLine, resultLine}, briefs(t, tt.Pcap(rawIP, syn, segment(cut, end), segment(0, cut+1), segment(0, cut))), cut)
	}
	stream = slices.Concat(flashM3UA, flashM3UA, resultM3UA)
	n := len(flashM3UA)
	assert.Equal(t, []string{flashLine, "frame 2: tcp: offset 0: 78 octets of the stream are missing", resultLine},
		briefs(t, tt.Pcap(rawIP, segment(0, n+10), segment(2*n, len(stream)))))
	assert.Equal(t, []string{flashLine, "frame 1: tcp: offset 0: the stream ends 10 octets into a message"}, briefs(t, tt.Pcap(rawIP, segment(0, n+10))))
	for _, length := range []string{"00000000", "ffffffff"} {
		stream = slices.Concat(flashM3UA, octets("01000101"+length), resultM3UA)
		assert.Equal(t, []string{flashLine, "frame 1: tcp: offset 0: the stream does not go on with a message of a known type and length", resultLine},
			briefs(t, tt.Pcap(rawIP, segment(0, n+8), segment(n+8, len(stream)))))
	}
	assert.Empty(t, briefs(t, tt.Pcap(rawIP, tt.IPv4(6, 0, tt.TCP(80, 1, 0x18, []byte{0x16, 3, 1, 0, 0})))))
}

func TestMissingPiecesAreNoticed(t *testing.T) {
	assert.Equal(t, []string{"frame 1: ip: offset 0: a fragment of a datagram is missing; 1 came"}, briefs(t, tt.Pcap(rawIP, tt.IPv4(132, 0x2000, make([]byte, 8)))))
	assert.Equal(t, []string{"frame 1: sccp: offset 0: segments are missing from 1 of the segmented messages so far"}, briefs(t, sccpFrames(xudt("81", tt.FlashTCAP[:20]))))
}

func TestStandardIsWorkedOut(t *testing.T) {
	ituFlash := tt.UDT("43 0a00 08", "43 1200 08", tt.FlashTCAP)
	for want, frame := range map[string][]byte{
		"18>10 FlashRequest circuit=1/7 MIN=2125550101":     slices.Concat(octets("83 0a800400"), ituFlash),
		"3003>2730 FlashRequest circuit=1/7 MIN=2125550101": slices.Concat(octets("03 aa0a bb0b 00"), ituFlash),
		"18>10 itu-tcap Begin":                              slices.Concat(octets("83 0a800400"), tt.UDT("42 06", "42 08", octets("62 06 4804 00000001"))),
		"1-1-2>1-1-1 RLC CIC=5":                             octets("85 010101 020101 00 0500 10"),
		"18>10 RLC CIC=5":                                   octets("85 0a800400 0500 10 00"),
		"1-1-2>1-1-1 REL CIC=5 cause=user busy":             octets("85 010101 020101 00 0500 0c 02 00 02 8291"),
		"18>10 REL CIC=5 cause=user busy":                   octets("85 0a800400 0500 0c 02 00 02 8291"),
		"1-1-2>1-1-1 sccp subsystem 8 prohibited":           slices.Concat(flashMTP3[:8], tt.UDT("c1 01", "c1 01", octets("02 08 020101 00"))),
		"1-1-2>1-1-1 ansi-tcap NationalOperation3.1":        slices.Concat(flashMTP3[:8], tt.UDT("c1 fe", "c1 fe", octets("e211 c70400000001 e809 e907 cf0101 d0028301"))),
		"1-1-2>1-1-1 ansi-tcap result":                      slices.Concat(flashMTP3[:8], tt.UDT("c1 fe", "c1 fe", tt.ResultTCAP)),
	} {
		assert.Equal(t, []string{want}, briefs(t, tt.Pcap(141, frame)))
	}
	forced := decodeAll(t, Options{Standard: ITU}, tt.Pcap(141, flashMTP3))
	assert.Nil(t, forced[0].TCAP)
	assert.Equal(t, ITU, forced[0].Standard)
}

func TestABadMessageIsPlacedAndDecodingGoesOn(t *testing.T) {
	spoil := func(at int, octet byte) []byte {
		b := slices.Clone(flashM3UA)
		b[at] = octet
		return tt.Carried(at, b)
	}
	assert.Equal(t, []string{
		"frame 1: sctp: offset 14: a chunk has length 104, but only 28 octets were captured",
		"frame 2: m3ua: offset 0: version 2 is not 1",
		"frame 3: sccp: offset 2: pointer to the called party address (0x7F) leads past the end of the 62-octet message",
		"frame 4: tcap: offset 2: tag C8 stands where the transaction IDs (C7) should",
		"frame 5: ansi41: offset 39: tag 89 has length 9, but only 4 octets remain",
		resultLine,
	}, briefs(t, tt.Pcap(rawIP, tt.Carried(99, flashM3UA)[:60], spoil(0, 2), spoil(26, 0x7F), spoil(44, 0xC8), spoil(81, 9), tt.Carried(100, resultM3UA))))
}

func TestSCCPPartsInAnyOrderButNotOverlapping(t *testing.T) {
	m := decodeAll(t, Options{}, []byte("09 00 09 05 01 02 AA BB 02 C1 08 02 C1 06"))[0]
	assert.Equal(t, []string{"SSN 6", "SSN 8", "aabb"}, []string{m.SCCP.Called.String(), m.SCCP.Calling.String(), hexOf(m.Unread())})
	assert.Equal(t, []string{"frame 1: sccp: offset 12: an address runs into the data"}, briefs(t, []byte("09 00 03 05 07 02 C1 06 05 89 08 02 AA BB")))
}

func TestALivePipeIsDecodedAsItComes(t *testing.T) {
	for _, input := range [][]byte{tt.Pcap(141, flashMTP3), fmt.Appendf(nil, "%x\n", tt.Flash)} {
		r, w := io.Pipe()
		got, done := make(chan string), make(chan error)
		go func() { done <- NewDecoder(Options{}, func(m *Message) { got <- brief(m) }).Read(r) }()
		_, err := w.Write(input)
		require.NoError(t, err)
		select {
		case line := <-got:
			assert.Equal(t, flashLine, line)
		case <-time.After(time.Minute):
			t.Fatal("the message waits for more input")
		}
		require.NoError(t, w.Close())
		require.NoError(t, <-done)
	}
}

func TestATruncatedGzipGivesWhatItHolds(t *testing.T) {
	zipped, count := carriers()["gzip"], 0
	err := NewDecoder(Options{}, func(*Message) { count++ }).Read(bytes.NewReader(zipped[:len(zipped)-4]))
	var damage *capture.DamageError
	require.ErrorAs(t, err, &damage)
	assert.Equal(t, 1, count)
}
