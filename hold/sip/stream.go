package sip

import (
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"github.com/pion/sdp/v3"
)

// Format is one media format of a stream.
type Format struct {
	// Payload is the entry in the m= line: for RTP, the payload type.
	Payload string
	// Encoding is the rtpmap value, such as "PCMU/8000". It is filled in for
	// the static G.711 types, and is otherwise empty if there is no rtpmap.
	Encoding string
	// Parameters is the fmtp value, if there is one.
	Parameters string
}

// is reports whether two formats are the same codec, under whatever number.
func (f Format) is(other Format) bool {
	if f.Encoding == "" || other.Encoding == "" {
		return f.Payload == other.Payload
	}
	return strings.EqualFold(f.Encoding, other.Encoding)
}

// Stream is one m= section, with what it inherits from the session level.
type Stream struct {
	Media string // such as "audio"
	Proto string // such as "RTP/AVP"
	// Addr is where the author receives. Port 0 marks a rejected or removed
	// stream. The address is invalid if the description gives a host name.
	Addr netip.AddrPort
	// Direction never includes receiving when the connection address is
	// 0.0.0.0, which is the older way to hold (RFC 3264 8.4).
	Direction Direction
	Formats   []Format
}

// Enabled reports whether the stream is part of the session.
func (s Stream) Enabled() bool { return s.Addr.Port() != 0 }

// disabled returns the stream as a description that rejects it gives it.
func (s Stream) disabled() Stream {
	return Stream{Media: s.Media, Proto: s.Proto, Formats: s.Formats[:min(1, len(s.Formats))]}
}

// shared returns the formats of s that other has too, in the order and with the numbers of s.
func (s Stream) shared(other Stream) []Format {
	return slices.DeleteFunc(slices.Clone(s.Formats), func(f Format) bool {
		return !slices.ContainsFunc(other.Formats, f.is)
	})
}

// lastStatic is the highest payload type that RFC 3551 assigns.
const lastStatic = 34

// widened returns the formats of s, and then the static ones of other that it lacks. A
// dynamic number may have meant another codec earlier in the session (RFC 3264 8.3.2).
func (s Stream) widened(other Stream) []Format {
	formats := slices.Clone(s.Formats)
	for _, f := range other.Formats {
		listed := slices.ContainsFunc(s.Formats, func(had Format) bool { return had.is(f) || had.Payload == f.Payload })
		if n, err := strconv.Atoi(f.Payload); err == nil && n <= lastStatic && !listed {
			formats = append(formats, f)
		}
	}
	return formats
}

// section returns the stream as an m= section with its own address and direction.
func (s Stream) section() *sdp.MediaDescription {
	m := &sdp.MediaDescription{MediaName: sdp.MediaName{
		Media: s.Media, Port: sdp.RangedPort{Value: int(s.Addr.Port())}, Protos: []string{s.Proto},
	}}
	for _, f := range s.Formats {
		m.MediaName.Formats = append(m.MediaName.Formats, f.Payload)
		if f.Encoding != "" {
			m.WithValueAttribute("rtpmap", f.Payload+" "+f.Encoding)
		}
		if f.Parameters != "" {
			m.WithValueAttribute("fmtp", f.Payload+" "+f.Parameters)
		}
	}
	if s.Addr.IsValid() {
		m.ConnectionInformation = connection(s.Addr.Addr())
	}
	if s.Enabled() {
		m.WithPropertyAttribute(s.Direction.String())
	}
	return m
}

func connection(addr netip.Addr) *sdp.ConnectionInformation {
	family := 6
	if addr.Is4() {
		family = 4
	}
	return &sdp.ConnectionInformation{
		NetworkType: "IN", AddressType: "IP" + strconv.Itoa(family), Address: &sdp.Address{Address: addr.String()},
	}
}
