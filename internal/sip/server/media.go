package server

import (
	"fmt"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/hold/sip"
	"example.com/msc-ah/internal/audio"
	"example.com/msc-ah/internal/sip/ua"
)

// Stream is the effect that sets what an RTP port does from now on.
type Stream struct {
	call.IsEffect
	Port uint16
	// Peer is the other end, and the only host that is listened to. It is a
	// permitted peer, or else invalid.
	Peer netip.AddrPort
	// Send is whether to send to Peer, in the first of Codecs.
	Send   bool
	Codecs []Codec
	// Trunk, if it has a Peer, is the trunk whose sound is played. Otherwise the
	// port plays the hold announcement.
	Trunk call.Port
	// Called is the number that the SIP party dialled, and Notified is whether a
	// CPG has told of a hold. They are all that is known of a far end elsewhere.
	Called   ansi41.Number
	Notified bool
}

// Codec is a G.711 law under its payload type.
type Codec struct {
	Payload uint8
	Law     audio.Law
}

// ClosePort is the effect that gives back a port of Config.OpenPort.
type ClosePort struct {
	call.IsEffect
	Port uint16
}

func (s *Server) openPort() (netip.AddrPort, error) {
	port, err := s.config.OpenPort()
	if err != nil {
		s.problem("no RTP port", err)
		return netip.AddrPort{}, err
	}
	s.ports++
	return netip.AddrPortFrom(s.config.Local.Addr(), port), nil
}

// closePort closes the port, if it is open, and clears it.
func (s *Server) closePort(at *netip.AddrPort) {
	if at.IsValid() {
		s.ports--
		s.emit(ClosePort{Port: at.Port()})
		*at = netip.AddrPort{}
	}
}

// reachable tells why media may not be sent to a stream's address.
func (s *Server) reachable(stream sip.Stream) error {
	switch addr := stream.Addr.Addr(); {
	case !addr.IsValid():
		return fmt.Errorf("the %s address is a host name; give an IP address", stream.Media)
	case addr.IsUnspecified(), addr.IsMulticast(), !s.config.Permitted(addr):
		return fmt.Errorf("the %s address %s is not a permitted peer", stream.Media, addr)
	case addr.Is4() != s.config.Local.Addr().Is4():
		return fmt.Errorf("the %s address %s cannot be reached from %s", stream.Media, addr, s.config.Local.Addr())
	}
	return nil
}

// play sets a port to serve a peer's stream. It is the one place that aims media.
func (s *Server) play(peer sip.Stream, e Stream) {
	send := e.Send
	e.Send = false
	e.Codecs = codecsOf(g711(peer))
	if len(e.Codecs) > 0 {
		if err := s.reachable(peer); err == nil {
			e.Peer, e.Send = peer.Addr, send
		} else if send {
			s.problem("media not sent", err)
		}
	}
	s.emit(e)
}

// Offered has the codecs of the node's own offers. A peer sends with these
// numbers, whichever it gives in its answer (RFC 3264 6.1).
var Offered = codecsOf(ua.Audio(netip.AddrPort{}).Formats)

func codecsOf(formats []sip.Format) (codecs []Codec) {
	for _, f := range formats {
		payload, _ := strconv.ParseUint(f.Payload, 10, 7) // ours, or checked by the SDP parser
		codec := Codec{Payload: uint8(payload), Law: audio.MuLaw}
		if strings.EqualFold(f.Encoding, ua.PCMA.Encoding) {
			codec.Law = audio.ALaw
		}
		codecs = append(codecs, codec)
	}
	return codecs
}

// g711 returns the formats of a stream that the node can play.
func g711(stream sip.Stream) []sip.Format {
	if stream.Proto != "RTP/AVP" || !stream.Enabled() {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(stream.Formats), func(f sip.Format) bool {
		return !strings.EqualFold(f.Encoding, ua.PCMU.Encoding) && !strings.EqualFold(f.Encoding, ua.PCMA.Encoding)
	})
}
