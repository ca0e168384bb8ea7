package node

import (
	"errors"
	"log/slog"
	"net/netip"
	"os"
	"time"

	"example.com/msc-ah/internal/node/transport"
	"example.com/msc-ah/internal/trace/capture"
	"example.com/msc-ah/ss7/m3ua"
)

// tap writes the process's traffic to a capture file. With no writer it is off.
type tap struct{ writer *capture.Writer }

func (p *Process) openTap(c *Config) error {
	if c.Pcap == "" {
		return nil
	}
	// The traffic holds subscribers' identities and session keys.
	file, err := os.OpenFile(c.Pcap, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
	if err != nil {
		return err
	}
	writer := capture.NewWriter(file)
	p.tap.writer = writer
	p.cleanups = append(p.cleanups, func() error { return errors.Join(writer.Flush(), file.Close()) })
	return nil
}

// m3ua writes a message as SCTP, whichever transport carried it, as that is where
// Wireshark looks for M3UA.
func (t *tap) m3ua(at time.Time, from, to netip.AddrPort, message []byte) {
	if t.writer != nil {
		t.writer.SCTP(at, from, to, transport.StreamOf(message), m3ua.PayloadProtocol, message)
	}
}

// flush ends the capture, and not the service, if the file cannot be written.
func (t *tap) flush(log *slog.Logger) {
	if t.writer == nil {
		return
	}
	if err := t.writer.Flush(); err != nil {
		log.Error("the capture has stopped", "error", err)
		t.writer = nil
	}
}
