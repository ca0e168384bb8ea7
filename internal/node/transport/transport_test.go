package transport

import (
	"bytes"
	"io"
	"net/netip"
	"runtime"
	"slices"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/internal/wiretest"
)

var messages = [][]byte{
	wiretest.Hex("01000301 00000008"),
	wiretest.Hex("01000101 0000001c 02100013 00010102 00010103 05020007 07001000"),
	wiretest.Hex("01000303 00000010 00090008 01020304"),
}

func readAll(from io.Reader) (got [][]byte, err error) {
	for r := NewReader(from); ; {
		batch, err := r.Next()
		if err != nil {
			return got, err
		}
		got = slices.AppendSeq(got, batch.All())
	}
}

func TestSplitAtAnyOffset(t *testing.T) {
	stream := bytes.Join(messages, nil)
	readers := []io.Reader{iotest.OneByteReader(bytes.NewReader(stream)), iotest.DataErrReader(bytes.NewReader(stream))}
	for at := range stream {
		readers = append(readers, io.MultiReader(bytes.NewReader(stream[:at]), bytes.NewReader(stream[at:])))
	}
	for _, from := range readers {
		got, err := readAll(from)
		assert.Equal(t, io.EOF, err)
		assert.Equal(t, messages, got)
	}
	got, err := readAll(bytes.NewReader(stream[:len(stream)-1]))
	assert.Equal(t, io.ErrUnexpectedEOF, err)
	assert.Equal(t, messages[:2], got)
}

func TestBadLength(t *testing.T) {
	for _, length := range []string{"00000000", "00000007", "00010001", "ffffffff"} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		got, err := readAll(bytes.NewReader(slices.Concat(messages[0], wiretest.Hex("01000101"+length))))
		runtime.ReadMemStats(&after)
		assert.ErrorContains(t, err, "message length")
		assert.Equal(t, messages[:1], got)
		assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(1<<20))
	}
}

func TestParse(t *testing.T) {
	for text, want := range map[string]string{
		"tcp://:2905": "tcp://127.0.0.1:2905", " SCTP://[::1]:0": "sctp://[::1]:0", "tcp://localhost:1": "tcp://localhost:1",
	} {
		e, err := Parse(text)
		require.NoError(t, err)
		assert.Equal(t, want, e.String())
		assert.True(t, IsLoopback(e.Host))
	}
	for _, text := range []string{"127.0.0.1:2905", "udp://127.0.0.1:1", "tcp://127.0.0.1", "tcp://127.0.0.1:65536"} {
		_, err := Parse(text)
		assert.ErrorContains(t, err, text)
	}
	assert.False(t, IsLoopback("0.0.0.0"))
}

// TestExchange runs over SCTP too where the kernel has it, as in .ci/stp-vm.
func TestExchange(t *testing.T) {
	for _, scheme := range []string{"tcp", "sctp"} {
		t.Run(scheme, func(t *testing.T) {
			e := Endpoint{Scheme: scheme, Host: "127.0.0.1"}
			l, err := Listen(e)
			if Check(e) != nil {
				require.ErrorContains(t, err, "M3UA also runs over TCP, as tcp://127.0.0.1:0")
				return
			}
			require.NoError(t, err)
			client, err := Dial(t.Context(), l.Endpoint(), netip.MustParseAddrPort("127.0.0.1:0"))
			require.NoError(t, err)
			server, err := l.Accept()
			require.NoError(t, err)
			assert.Equal(t, client.Local, server.Remote)
			_, err = client.Write(bytes.Join(messages, nil))
			require.NoError(t, err)
			require.NoError(t, client.Close())
			got, err := readAll(server)
			assert.Equal(t, io.EOF, err)
			assert.ElementsMatch(t, messages, got)
			require.NoError(t, server.Close())

			accepted := make(chan error)
			go func() { _, err := l.Accept(); accepted <- err }()
			require.NoError(t, l.Close())
			assert.Error(t, <-accepted)
		})
	}
}

func TestPaddingLeftOutOfTheLength(t *testing.T) {
	odd := wiretest.Hex("01000303 0000000d 00090005 61")
	stream := slices.Concat(odd, []byte{0, 0, 0}, messages[0], odd, odd, []byte{0, 0, 0})
	for at := range stream {
		got, err := readAll(io.MultiReader(bytes.NewReader(stream[:at]), bytes.NewReader(stream[at:])))
		assert.Equal(t, io.EOF, err)
		assert.Equal(t, [][]byte{odd, messages[0], odd, odd}, got)
	}
}
