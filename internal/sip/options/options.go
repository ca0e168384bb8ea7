// Package options holds the settings of a live SIP node, which flags and the
// configuration file both give.
package options

import (
	"fmt"
	"net/netip"
	"net/url"
	"strconv"
	"strings"
)

// Options are the settings that only a live node has.
type Options struct {
	Listen, NextHop Endpoint
	// Permit lists the peers, for signalling and media, beside the next hop.
	// With none, they are those of this machine's loopback.
	Permit []netip.Prefix
	Ports  Ports
	// Announcement is the network's WAV file, or empty for the tone pattern.
	Announcement string
}

// Endpoint is a SIP transport address. The zero value is none.
type Endpoint struct {
	TCP  bool
	Host string
	Port uint16
}

// DefaultPort is the port of SIP.
const DefaultPort = 5060

// ParseEndpoint reads udp://HOST:PORT or tcp://HOST:PORT. The scheme defaults to
// udp, the host to loopback and the port to 5060.
func ParseEndpoint(s string) (Endpoint, error) {
	text := strings.TrimSpace(s)
	if !strings.Contains(text, "://") {
		text = "udp://" + text
	}
	u, err := url.Parse(strings.TrimSuffix(text, "/"))
	if err != nil || u.Scheme != "udp" && u.Scheme != "tcp" || u.Host == "" || u.User != nil || u.Path+u.RawQuery+u.Fragment != "" {
		return Endpoint{}, fmt.Errorf("%q is not udp://HOST:PORT or tcp://HOST:PORT", s)
	}
	e := Endpoint{TCP: u.Scheme == "tcp", Host: u.Hostname(), Port: DefaultPort}
	if e.Host == "" || e.Host == "localhost" {
		e.Host = "127.0.0.1"
	}
	if u.Port() != "" {
		port, err := strconv.ParseUint(u.Port(), 10, 16)
		if err != nil {
			return Endpoint{}, fmt.Errorf("%q: the port is not a number from 0 to 65535", s)
		}
		e.Port = uint16(port)
	}
	return e, nil
}

// Ports is a range of UDP ports. The zero value leaves the choice to the kernel.
type Ports struct{ First, Last uint16 }

// ParsePorts reads FIRST-LAST.
func ParsePorts(s string) (Ports, error) {
	a, b, _ := strings.Cut(strings.ReplaceAll(s, " ", ""), "-")
	first, firstErr := strconv.ParseUint(a, 10, 16)
	last, lastErr := strconv.ParseUint(b, 10, 16)
	if firstErr != nil || lastErr != nil || first < 1024 || first+first%2 > last {
		return Ports{}, fmt.Errorf("%q is not a range from 1024 to 65535 with an even port in it, such as 20000-29999", s)
	}
	return Ports{uint16(first), uint16(last)}, nil
}
