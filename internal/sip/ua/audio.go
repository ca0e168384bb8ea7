package ua

import (
	"net/netip"

	"example.com/msc-ah/hold/sip"
)

// The G.711 formats, under their static payload types (RFC 3551).
var (
	PCMU = sip.Format{Payload: "0", Encoding: "PCMU/8000"}
	PCMA = sip.Format{Payload: "8", Encoding: "PCMA/8000"}
)

// Audio returns a two-way G.711 stream at an address.
func Audio(at netip.AddrPort) sip.Stream {
	return sip.Stream{Media: "audio", Proto: "RTP/AVP", Addr: at, Direction: sip.SendRecv, Formats: []sip.Format{PCMU, PCMA}}
}

// FirstAudio returns the index of the first audio stream that is enabled, or -1.
func FirstAudio(streams []sip.Stream) int {
	for i, s := range streams {
		if s.Media == "audio" && s.Enabled() {
			return i
		}
	}
	return -1
}
