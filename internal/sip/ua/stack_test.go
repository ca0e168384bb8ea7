package ua

import (
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/engine/timers"
)

// The tests of package server cover calls. These cover what happens before one.

var source = Addr{AddrPort: netip.MustParseAddrPort("127.0.0.2:7000")}

func newStack() (s *Stack, ask func(method, via string) Send) {
	var last Send
	s = New(Config{Timers: new(timers.Queue), Emit: func(e call.Effect) { last, _ = e.(Send) }})
	return s, func(method, via string) Send {
		text := "M sip:h SIP/2.0|Via: SIP/2.0/UDP " + via + "|From: <sip:a@h>;tag=1|To: <sip:h>|Call-ID: c|CSeq: 1 M||"
		s.Handle(Receive{From: source, Data: []byte(strings.NewReplacer("M", method, "|", "\r\n").Replace(text))})
		return last
	}
}

func TestResponsesGoToTheSendersHost(t *testing.T) {
	for via, want := range map[string]string{
		"127.0.0.2:7002": "127.0.0.2:7002", "127.0.0.9": "127.0.0.2:5060", "127.0.0.9:1;rport": "127.0.0.2:7000",
		"127.0.0.2:x;;": "127.0.0.2:7000", // the 400 for a Via that cannot be read
		"127.0.0.2:7002;received=127.0.0.9;maddr=127.0.0.9": "127.0.0.2:7002",
	} {
		_, ask := newStack()
		assert.Equal(t, "udp://"+want, ask("OPTIONS", via).Peer.String(), via)
	}
}

func TestRequestsOutsideACall(t *testing.T) {
	for method, want := range map[string]string{"OPTIONS": "200", "REGISTER": "405", "BYE": "481", "CANCEL": "481", "INVITE": "400"} {
		_, ask := newStack()
		first := ask(method, "h;branch=1")
		assert.Equal(t, want+" "+method, first.Name)
		assert.Equal(t, first, ask(method, "h;branch=1"))
		assert.Equal(t, "482 "+method, ask(method, "h;branch=2").Name)
	}
}

func TestKeptResponsesAreBounded(t *testing.T) {
	s, ask := newStack()
	s.kept = maxKept - 1
	assert.Equal(t, "200 OPTIONS", ask("OPTIONS", "h").Name)
	assert.Equal(t, "503 INFO", ask("INFO", "h").Name)
	s.config.Timers.Advance(time.Time{}.Add(timeout))
	assert.Equal(t, "405 INFO", ask("INFO", "h").Name)
}
