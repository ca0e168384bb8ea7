//go:build !linux || 386

package transport

import (
	"context"
	"net/netip"
	"syscall"
)

func checkSCTP(e Endpoint) error { return noSCTP(e, "SCTP needs Linux") }

func listenSCTP(e Endpoint) (Listener, error) { return nil, checkSCTP(e) }

func dialSCTP(_ context.Context, e Endpoint, _ netip.AddrPort) (Conn, error) {
	return Conn{}, checkSCTP(e)
}

// reuseAddress leaves the system's rule as it is.
func reuseAddress(_, _ string, _ syscall.RawConn) error { return nil }
