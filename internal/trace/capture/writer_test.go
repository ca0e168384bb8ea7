package capture

import (
	"bytes"
	"io"
	"net/netip"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/internal/peertest"
	"example.com/msc-ah/internal/trace/internal/tracetest"
	"example.com/msc-ah/ss7"
)

var start = time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)

var octets = tracetest.Octets

func sample(t testing.TB) []byte {
	var file bytes.Buffer
	w := NewWriter(&file)
	flash := ss7.Message{OPC: 0x010102, DPC: 0x010101, Service: ss7.SCCP, Data: tracetest.Flash}
	w.SS7(start, flash)
	w.SS7(start, ss7.Message{OPC: 0x010101, DPC: 0x010102, Service: ss7.ISUP, Data: octets("0100 09 00")})
	w.SS7(start.Add(1500*time.Microsecond), flash)
	w.UDP(start, netip.MustParseAddrPort("192.0.2.1:9"), netip.MustParseAddrPort("192.0.2.2:9"), []byte("odd"))
	w.UDP(start, netip.MustParseAddrPort("[::1]:9"), netip.MustParseAddrPort("[2001:db8::1]:9"), []byte("even"))
	require.NoError(t, w.Flush())
	return file.Bytes()
}

func TestTsharkReadsWhatIsWritten(t *testing.T) {
	file := sample(t)
	require.Equal(t, file, sample(t))
	args := strings.Fields("-n -r - -o mtp3.standard:ANSI -o ip.check_checksum:TRUE -o udp.check_checksum:TRUE -o sctp.checksum:CRC-32C " +
		"-o sctp.tsn_analysis:TRUE -T fields -E separator=| -e frame.time_relative -e ip.src -e ip.checksum.status -e sctp.checksum.status " +
		"-e udp.checksum.status -e sctp.data_tsn_raw -e ansi_tcap.private -e isup.message_type -e _ws.expert")
	cmd := exec.Command(peertest.Program(t, "tshark"), args...)
	cmd.Stdin = bytes.NewReader(file)
	out, err := cmd.Output()
	require.NoError(t, err)
	assert.Equal(t, []string{
		"0.000000000|127.1.1.2|1|1||1|2330||",
		"0.000000000|127.1.1.1|1|1||1||9|",
		"0.001500000|127.1.1.2|1|1||2|2330||",
		"0.000000000|192.0.2.1|1||1||||",
		"0.000000000||||1||||",
	}, strings.Split(strings.TrimSpace(string(out)), "\n"))
}

func TestWriterRefusesWhatAFileCannotHold(t *testing.T) {
	host := netip.MustParseAddrPort("192.0.2.1:9")
	for want, write := range map[string]func(*Writer){
		"65485 octets exceeds the limit": func(w *Writer) { w.SCTP(start, host, host, 0, 0, make([]byte, maxPayload+1)) },
		"cannot hold the time":           func(w *Writer) { w.UDP(time.Time{}, host, host, nil) },
		"cannot address":                 func(w *Writer) { w.UDP(start, host, netip.AddrPort{}, nil) },
	} {
		w := NewWriter(io.Discard)
		write(w)
		assert.ErrorContains(t, w.Flush(), want)
	}
}
