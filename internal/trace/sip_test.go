package trace

import (
	"bytes"
	"fmt"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/internal/trace/capture"
)

func sipInvite(body string) string {
	body = strings.ReplaceAll(body, "|", "\r\n")
	return strings.ReplaceAll("INVITE sip:2125550101@h SIP/2.0|v: SIP/2.0/UDP h|f: <sip:2125550101@h>|t: <sip:b@h>|i: c|CSeq: 1 INVITE|"+
		"c: application/sdp|l: ", "|", "\r\n") + fmt.Sprint(len(body), "\r\n\r\n", body)
}

const sipOffer = "v=0|o=- 1 1 IN IP4 h|s=-|c=IN IP4 127.0.0.1|t=0 0|a=inactive|m=audio 4000 RTP/AVP 0|a=sendonly|m=video 0 RTP/AVP 96"

func TestSIPIsShownWithItsDirectionsAndMasked(t *testing.T) {
	var file bytes.Buffer
	w, end := capture.NewWriter(&file), netip.MustParseAddrPort("127.0.0.1:7777")
	for _, text := range []string{sipInvite(sipOffer), sipInvite("2125550101"), "INVITE 2125550101 SIP/2.0\r\n\r\n", "GET / HTTP/1.1\r\n\r\n"} {
		w.UDP(time.Unix(1, 0), end, end, []byte(text))
	}
	require.NoError(t, w.Flush())
	var got []string
	d := NewDecoder(Options{Mask: NewMask()}, func(m *Message) {
		assert.NotContains(t, fmt.Sprint(m.Summary, m.Fields, m.Fault), "2125550101")
		got = append(got, fmt.Sprint(m.Protocol, " ", m.Summary, " ", m.Fault))
	})
	require.NoError(t, d.Read(&file))
	assert.Equal(t, []string{
		"sip INVITE audio sendonly, video off <nil>",
		fmt.Sprintf("sip INVITE sip: offset %d: SDP: line 1: … is not TYPE=VALUE", len(sipInvite("2125550101"))-10),
		"sip unreadable sip: offset 0: invalid uri scheme",
		"udp  <nil>",
	}, got)
}

func TestSIPIsFoundInATCPStream(t *testing.T) {
	one := []byte(sipInvite(sipOffer))
	for n := 1; n < len(one); n++ {
		require.Zero(t, splitSIP(one[:n]), "prefix of %d bytes", n)
	}
	assert.Equal(t, len(one), splitSIP(append(one, one...)))
	assert.Equal(t, 4, splitSIP(append([]byte("\r\n\r\n"), one...)))
	assert.Negative(t, splitSIP([]byte("GET / HTTP/1.1")))
}
