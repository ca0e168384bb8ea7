package sip

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pion/sdp/v3"
)

const (
	maxBody    = 32 << 10
	maxStreams = 32
	maxFormats = 128
)

// hostName needs a letter at the start of the last label, so that a mistyped IP address is none.
var hostName = regexp.MustCompile(`^([0-9A-Za-z-]+\.)*[A-Za-z][0-9A-Za-z-]*\.?$`)

// Parse reads a session description of up to 32 KiB and 32 streams. Lines may
// end in CRLF or LF, and the last needs no line end.
func Parse(body []byte) (*Description, error) {
	d, err := parse(body)
	if err != nil {
		return nil, fmt.Errorf("SDP: %w", err)
	}
	return d, nil
}

func parse(body []byte) (*Description, error) {
	if len(body) > maxBody {
		return nil, fmt.Errorf("%d bytes; the limit is %d", len(body), maxBody)
	}
	text, kinds, err := normalise(string(body))
	if err != nil {
		return nil, err
	}
	d := new(Description)
	if err := d.sdp.UnmarshalString(text); err != nil {
		return nil, errors.New(strings.TrimPrefix(err.Error(), "sdp: "))
	}
	if len(d.sdp.TimeDescriptions) == 0 {
		return nil, errors.New("ends before its t= line")
	}
	if len(kinds) != len(d.sdp.MediaDescriptions) {
		return nil, errors.New("an m= line cannot be read")
	}
	inherited, err := directionOf(d.sdp.Attributes, SendRecv)
	if err != nil {
		return nil, err
	}
	for i, m := range d.sdp.MediaDescriptions {
		m.MediaName.Media, m.MediaName.Protos = kinds[i].Media, []string{kinds[i].Proto}
		stream, err := readStream(m, d.sdp.ConnectionInformation, inherited)
		if err != nil {
			return nil, fmt.Errorf("stream %d: %w", i+1, err)
		}
		d.streams = append(d.streams, stream)
	}
	return d, nil
}

// normalise prepares text for pion/sdp, which drops or refuses a last line with
// no line end, and refuses media types, transports and bandwidth types that it
// does not list, T.38 fax among them. The true media types and transports are
// returned apart; unknown bandwidth types are ignored, as RFC 8866 5.8 says. It
// takes one e= line and one p= line, so further ones are dropped.
func normalise(body string) (text string, kinds []Stream, err error) {
	var out strings.Builder
	out.Grow(len(body) + 32)
	number, previous := 0, byte(0)
	for line := range strings.Lines(body) {
		number++
		if line = strings.TrimRight(line, " \t\r\n"); line == "" {
			continue
		}
		if len(line) < 2 || line[1] != '=' || strings.ContainsAny(line, "\x00\r") {
			return "", nil, fmt.Errorf("line %d: %.40q is not TYPE=VALUE", number, line)
		}
		repeated := line[0] == previous
		switch previous = line[0]; line[0] {
		case 'e', 'p':
			if repeated {
				continue
			}
		case 'm':
			f := strings.Fields(line[2:])
			if len(f) < 4 || len(f) > 3+maxFormats {
				return "", nil, fmt.Errorf("line %d: want m=MEDIA PORT PROTO and 1 to %d formats", number, maxFormats)
			}
			if kinds = append(kinds, Stream{Media: f[0], Proto: f[2]}); len(kinds) > maxStreams {
				return "", nil, fmt.Errorf("line %d: more than %d streams", number, maxStreams)
			}
			f[0], f[2] = "m=audio", "UDP"
			line = strings.Join(f, " ")
		case 'b':
			if kind, _, ok := strings.Cut(line[2:], ":"); ok && !slices.Contains([]string{"CT", "AS", "TIAS", "RS", "RR"}, kind) {
				continue
			}
		case 's':
			if line == "s=" {
				line = "s=-"
			}
		}
		out.WriteString(line)
		out.WriteString("\r\n")
	}
	return out.String(), kinds, nil
}

func readStream(m *sdp.MediaDescription, session *sdp.ConnectionInformation, inherited Direction) (s Stream, err error) {
	s.Media, s.Proto = m.MediaName.Media, m.MediaName.Protos[0]
	if s.Formats, err = formatsOf(m); err != nil || m.MediaName.Port.Value == 0 {
		return s, err
	}
	addr, err := addressOf(cmp.Or(m.ConnectionInformation, session))
	if err != nil {
		return s, err
	}
	s.Addr = netip.AddrPortFrom(addr, uint16(m.MediaName.Port.Value))
	s.Direction, err = directionOf(m.Attributes, inherited)
	if addr.IsUnspecified() {
		s.Direction = s.Direction.hold()
	}
	return s, err
}

func addressOf(c *sdp.ConnectionInformation) (netip.Addr, error) {
	if c == nil || c.Address == nil {
		return netip.Addr{}, errors.New("no connection address")
	}
	host, _, _ := strings.Cut(c.Address.Address, "/")
	addr, err := netip.ParseAddr(host)
	if err != nil && !hostName.MatchString(host) {
		return addr, fmt.Errorf("connection address %.60q is neither an IP address nor a host name", host)
	}
	return addr.Unmap(), nil
}

// directionOf returns the direction that attributes give, or else the inherited one.
func directionOf(attributes []sdp.Attribute, inherited Direction) (Direction, error) {
	found := false
	for _, a := range attributes {
		i := slices.IndexFunc(directionNames[:], func(name string) bool { return strings.EqualFold(name, a.Key) })
		if i < 0 {
			continue
		}
		if found && Direction(i) != inherited {
			return 0, fmt.Errorf("both a=%s and a=%s", inherited, Direction(i))
		}
		inherited, found = Direction(i), true
	}
	return inherited, nil
}

func formatsOf(m *sdp.MediaDescription) ([]Format, error) {
	formats := make([]Format, len(m.MediaName.Formats))
	rtp := strings.Contains(m.MediaName.Protos[0], "RTP/")
	for i, payload := range m.MediaName.Formats {
		formats[i].Payload = payload
		if !rtp {
			continue
		}
		if _, err := strconv.ParseUint(payload, 10, 7); err != nil {
			return nil, fmt.Errorf("payload type %.20q is not a number from 0 to 127", payload)
		}
		switch payload {
		case "0":
			formats[i].Encoding = "PCMU/8000"
		case "8":
			formats[i].Encoding = "PCMA/8000"
		}
	}
	for _, a := range m.Attributes {
		payload, value, _ := strings.Cut(a.Value, " ")
		switch i := slices.Index(m.MediaName.Formats, payload); {
		case i < 0:
		case a.Key == "rtpmap":
			formats[i].Encoding = strings.TrimSuffix(strings.TrimSpace(value), "/1")
		case a.Key == "fmtp":
			formats[i].Parameters = strings.TrimSpace(value)
		}
	}
	return formats, nil
}
