package message

import (
	"net/netip"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const plain = "INVITE sip:5550101@127.0.0.1 SIP/2.0|Via: SIP/2.0/UDP 127.0.0.2:5070;branch=z9hG4bK1|From: <sip:a@h>;tag=1|To: <sip:b@h>|" +
	"Call-ID: c|CSeq: 2 INVITE|Contact: <sip:a@127.0.0.2>|Max-Forwards: 9|Content-Type: text/plain|Content-Length: 2||hi"

func wire(text string) []byte { return []byte(strings.ReplaceAll(text, "|", "\r\n")) }

func TestUnusualButLegalSpelling(t *testing.T) {
	m, err := Parse(wire(`|INVITE tel:+1-212-555-0101;phone-context=x SIP/2.0|v: SIP / 2.0 / UDP [::1] : 5070 ; Branch = z9hG4bK1 ; rport, SIP/2.0/TCP h|` +
		`f : "A \"; <x>" <sip:%2A7@h;tag=no>| ;TAG = 1|t: sip:b@h;tag=2|i: c|cseq:  2   INVITE|m: <sip:a@h>;x="a;isfocus", <sip:z@h>|l: 0||`))
	require.NoError(t, err)
	assert.Equal(t, Via{Branch: "z9hG4bK1", Host: "::1", Port: 5070, RPort: true}, m.Via)
	assert.Equal(t, []string{"+1-212-555-0101", `A "; <x>`, "*7", "1", "2", "c"},
		[]string{User(m.URI), m.From.Name, User(m.From.URI), m.From.Tag, m.To.Tag, m.CallID})
	assert.False(t, m.Contact.Focus())
	m.MarkSource(netip.MustParseAddrPort("[::1]:9"))
	assert.Equal(t, "SIP / 2.0 / UDP [::1] : 5070;Branch = z9hG4bK1;received=::1;rport=9, SIP/2.0/TCP h", m.Get("Via"))
}

func TestFocus(t *testing.T) {
	for contact, want := range map[string]bool{
		"<sip:c@h>;isfocus": true, "sip:c@h;IsFocus": true, `<sip:c@h>;isfocus="FALSE"`: false, "<sip:isfocus@h>": false,
	} {
		assert.Equal(t, want, Address{Text: contact}.Focus(), contact)
	}
}

func TestMalformedRequestsCanStillBeAnswered(t *testing.T) {
	for _, c := range []struct{ old, bad, want string }{
		{"Call-ID: c|", "", "Call-ID: missing"},
		{"To: <sip:b@h>|", "To: <sip:b@h>|To: <sip:c@h>|", "To: given more than once"},
		{"From: <sip:a@h>", "From: <sip:a@h", "From: invalid uri"},
		{"2 INVITE", "2 BYE", "CSeq: method"},
		{"2 INVITE", "2147483648 INVITE", "below 2^31"},
		{"Forwards: 9", "Forwards: -1", "Max-Forwards"},
		{"Length: 2", "Length: 3", "shorter than Content-Length"},
		{"Length: 2", "Length: -2", `"-2" is not a valid`},
		{"Length: 2", "Length: 1|l: 2", "two Content-Length"},
		{"Length: 2", "Length: 999999", "limit of 65535"},
		{"Content-Type: text/plain|", "", "Content-Type: missing"},
		{"From:", "no colon|From:", "field name with no value"},
		{"From:", "Subject: a\nb: c|From:", "not allowed"},
		{"sip:5550101@127.0.0.1", "5550101", "scheme"},
		{"127.0.0.1 ", "127.0.0.1:99999 ", "no valid host and port"},
		{" SIP/2.0|", " SIP/7.0|", "is not SIP/2.0"},
		{"Max-", strings.Repeat("X: y|", 300) + "Max-", "more than 256"},
		{"||hi", "|", "no empty line"},
	} {
		m, err := Parse(wire(strings.Replace(plain, c.old, c.bad, 1)))
		assert.ErrorContains(t, err, c.want)
		if assert.NotNil(t, m, c.want) {
			assert.Equal(t, "z9hG4bK1", m.Via.Branch, c.want)
		}
	}
}

func TestTextStaysText(t *testing.T) {
	from := NameAddr("A\"\r\nEvil: 1", URI("*7#@x", netip.MustParseAddrPort("[::1]:5060")))
	m := Message{Status: 200, Reason: "OK\r\nEvil: 2", Headers: []Header{{"From", from}}}
	assert.Equal(t, string(wire(`SIP/2.0 200 OK Evil: 2|From: "A\" Evil: 1" <sip:*7%23%40x@[::1]:5060>|Content-Length: 0||`)), string(m.Bytes()))
}

func TestFrame(t *testing.T) {
	one := wire(plain)
	for n := range len(one) {
		size, err := Frame(one[:n])
		require.NoError(t, err)
		require.Zero(t, size, "prefix of %d bytes", n)
	}
	size, err := Frame(append(one, one...))
	require.NoError(t, err)
	assert.Len(t, one, size)
	for want, stream := range map[string]string{
		"no Content-Length": "BYE sip:a SIP/2.0||", "not a valid": "x|l: 4294967295||", "limit": "x|l: 65535||",
		"longer than": strings.Repeat("x", MaxSize+1),
	} {
		_, err := Frame(wire(stream))
		assert.ErrorContains(t, err, want)
	}
}

// RFC 3261 7.1 and 25.1: a method has one spelling, and an extension may have any token.
func TestMethodKeepsItsCase(t *testing.T) {
	m, err := Parse(wire(strings.ReplaceAll(plain, "INVITE", "invite")))
	require.NoError(t, err)
	assert.Equal(t, Method("invite"), m.Method)
}

// RFC 3261 7.3.1: any field may go on in a line that starts with a space or a tab.
func TestFrameWithAFoldedLength(t *testing.T) {
	for _, fold := range []string{"Length:| 2", "Length:|\t2"} {
		one := wire(strings.Replace(plain, "Length: 2", fold, 1))
		size, err := Frame(append(one, one...))
		require.NoError(t, err)
		assert.Len(t, one, size)
	}
}

func FuzzParse(f *testing.F) {
	for _, whole := range [][]byte{wire(plain), wire(strings.Replace(plain, "INVITE sip:5550101@127.0.0.1 SIP/2.0", "SIP/2.0 200 OK", 1))} {
		for n := range len(whole) + 1 {
			f.Add(whole[:n])
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		size, _ := Frame(data)
		require.LessOrEqual(t, size, len(data))
		m, err := Parse(data)
		if err != nil {
			return
		}
		again, err := Parse(m.Bytes())
		require.NoError(t, err)
		require.Equal(t, m.Name(), again.Name())
		require.Equal(t, m.Headers, again.Headers)
		require.Equal(t, m.Body, again.Body)
	})
}
