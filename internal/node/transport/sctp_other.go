//go:build !linux || 386

package transport

import "context"

func checkSCTP(e Endpoint) error { return noSCTP(e, "SCTP needs Linux") }

func listenSCTP(e Endpoint) (Listener, error) { return nil, checkSCTP(e) }

func dialSCTP(_ context.Context, e Endpoint) (Conn, error) { return Conn{}, checkSCTP(e) }
