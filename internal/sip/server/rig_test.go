package server

import (
	"fmt"
	"net/netip"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/sip/message"
	"example.com/msc-ah/internal/sip/ua"
	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/isup"
)

const (
	mobile         = "2125550101"
	local, homeMSC = ss7.PointCode(8), ss7.PointCode(2)
)

// rig runs a server against peers whose messages the test writes as text.
type rig struct {
	testing.TB
	server     *Server
	now        time.Time
	alice, bob *peer // bob is the next hop
	isup       []string
	cic        isup.CIC
	iam, rel   isup.Message
	records    []string
	problems   []string
	streams    map[uint16]Stream
}

func newRig(t testing.TB, announce bool) *rig {
	r := &rig{TB: t, now: time.Unix(0, 0), streams: map[uint16]Stream{}}
	r.alice = &peer{rig: r, host: "127.0.0.2", callID: "call-1", from: "<sip:3035550101@127.0.0.2>;tag=alice"}
	r.bob = &peer{rig: r, host: "127.0.0.3"}
	port := uint16(19998)
	r.server = New(Config{
		PointCode: local, Local: netip.MustParseAddrPort("127.0.0.1:5060"), Probe: ua.DefaultProbe, Announce: announce, MaxCalls: 2,
		Route:     func(n ansi41.Number) (ss7.PointCode, bool) { return homeMSC, n.String() == mobile },
		NextHop:   func(user string) (ua.Addr, bool) { return r.bob.addr(), user != "404" },
		Permitted: netip.MustParsePrefix("127.0.0.0/29").Contains,
		OpenPort:  func() (uint16, error) { port += 2; r.streams[port] = Stream{}; return port, nil },
		RecordID:  func() string { return "id" },
	})
	t.Cleanup(r.drain)
	return r
}

// drain is the leak check of every test: once the peers fall silent, nothing is left.
func (r *rig) drain() {
	r.wait(time.Hour)
	require.Zero(r, r.server.Resources())
	require.Empty(r, r.streams)
}

func (r *rig) step(event call.Event) {
	for _, effect := range r.server.Step(r.now, event) {
		switch e := effect.(type) {
		case ua.Send:
			m, err := message.Parse(e.Data)
			if m == nil || err != nil && m.Status != 400 {
				m = &message.Message{Status: 400, Body: e.Data} // a 400 echoes the fields at fault
				require.True(r, strings.HasPrefix(string(e.Data), "SIP/2.0 400 "), "%s: %v", e.Data, err)
			}
			to := map[ua.Addr]*peer{r.alice.addr(): r.alice, r.bob.addr(): r.bob}[e.Peer]
			require.NotNil(r, to, "%s went to %s", e.Name, e.Peer)
			if m.Status == 100 {
				to.trying = m
			} else {
				to.inbox = append(to.inbox, m)
			}
		case call.Send:
			var m isup.Message
			require.NoError(r, m.Decode(e.Data))
			if r.cic = m.CIC; m.Type == isup.IAM {
				r.iam = m
			} else if m.Type == isup.REL {
				r.rel = m
			}
			r.isup = append(r.isup, fmt.Sprintf("%s %#x %d", m.Type, uint8(m.Notification), m.Cause))
		case call.Record:
			r.records = append(r.records, strings.Join(strings.Fields(fmt.Sprint(e.Type, " ", e.Holder, " ", e.Duration, " ", e.Outcome)), " "))
		case call.Problem:
			r.problems = append(r.problems, e.Kind)
		case Stream:
			r.streams[e.Port] = e
		case ClosePort:
			require.Contains(r, r.streams, e.Port)
			delete(r.streams, e.Port)
		}
	}
}

func (r *rig) wait(d time.Duration) {
	r.now = r.now.Add(d)
	r.step(call.Tick{})
}

func (r *rig) fromExchange(m isup.Message) {
	m.CIC = r.cic
	data, err := m.Append(nil)
	require.NoError(r, err)
	r.step(call.Receive{Message: ss7.Message{OPC: homeMSC, DPC: local, Service: ss7.ISUP, Data: data}})
}

// playing lists the addresses that media is sent to.
func (r *rig) playing() (to []string) {
	for _, s := range r.streams {
		if s.Send {
			to = append(to, s.Peer.String())
		}
	}
	return to
}

type peer struct {
	*rig
	host, callID, from, to string
	contact                string // parameters
	cseq, branch           int
	inviteVia              string
	inviteSeq              int
	last                   string
	inbox                  []*message.Message
	trying                 *message.Message // the last 100, which stays out of the inbox
}

func (p *peer) addr() ua.Addr { return ua.Addr{AddrPort: netip.MustParseAddrPort(p.host + ":5060")} }

func (p *peer) sdp(direction string) string {
	return fmt.Sprintf("v=0|o=- 1 %d IN IP4 %s|s=-|c=IN IP4 %[2]s|t=0 0|m=audio 4000 RTP/AVP 8 0|a=%s", p.cseq, p.host, direction)
}

func (p *peer) raw(text string) {
	p.last = text
	p.step(ua.Receive{From: p.addr(), Data: []byte(text)})
}

func (p *peer) text(head []string, body string) string {
	body = strings.ReplaceAll(body, "|", "\r\n")
	if body != "" && !strings.Contains(strings.Join(head, ""), "Content-Type") {
		head = append(head, "Content-Type: application/sdp")
	}
	head = append(head, "Contact: <sip:"+p.host+">"+p.contact, "Content-Length: "+strconv.Itoa(len(body)))
	return strings.Join(head, "\r\n") + "\r\n\r\n" + body
}

func (p *peer) request(method, uri, body string, extra ...string) string {
	p.branch++
	via, cseq := fmt.Sprintf("Via: SIP/2.0/UDP %s;branch=z9hG4bK%d", p.host, p.branch), p.inviteSeq
	switch method {
	case "CANCEL":
		via = p.inviteVia
	case "ACK":
	default:
		if p.cseq++; method == "INVITE" {
			p.inviteVia, p.inviteSeq = via, p.cseq
		}
		cseq = p.cseq
	}
	return p.text(append([]string{
		method + " " + uri + " SIP/2.0", via, "From: " + p.from, "To: " + p.to, "Call-ID: " + p.callID, fmt.Sprintf("CSeq: %d %s", cseq, method),
	}, extra...), body)
}

func (p *peer) dial(user, body string, extra ...string) {
	uri := "sip:" + user + "@127.0.0.1:5060"
	if strings.Contains(user, ":") {
		uri = user
	}
	p.to = "<" + uri + ">"
	p.raw(p.request("INVITE", uri, body, extra...))
}

func (p *peer) send(method, body string, extra ...string) {
	p.raw(p.request(method, "sip:127.0.0.1", body, extra...))
}

// sendOutside sends a request that belongs to no dialog.
func (p *peer) sendOutside(method, uri string, extra ...string) {
	p.to = "<" + uri + ">"
	p.raw(p.request(method, uri, "", extra...))
}

func (p *peer) reply(to *message.Message, status int, body string, extra ...string) {
	if to.To.Tag == "" && to.Method == message.Invite {
		p.callID, p.from, p.to = to.CallID, to.To.Text+";tag=bob", to.From.Text
	}
	p.raw(p.text(append([]string{
		fmt.Sprintf("SIP/2.0 %d Because", status), "Via: " + to.Get("Via"), "From: " + to.From.Text, "To: " + p.from,
		"Call-ID: " + to.CallID, "CSeq: " + to.Get("CSeq"),
	}, extra...), body))
}

var directionLine = regexp.MustCompile(`a=(sendrecv|sendonly|recvonly|inactive)\s*$`)

func summary(m *message.Message) string {
	if found := directionLine.FindSubmatch(m.Body); found != nil && m.Method != "" {
		return m.Name() + " " + string(found[1])
	}
	return strings.TrimSpace(m.Name())
}

// gets checks all that has come since the last check, and returns the last of it.
func (p *peer) gets(want ...string) (last *message.Message) {
	p.Helper()
	var got []string
	for _, last = range p.inbox {
		got = append(got, summary(last))
		if last.Status > 100 && !strings.Contains(p.to, ";tag=") && last.Status != 180 {
			p.to = last.To.Text
		}
	}
	p.inbox = nil
	require.Equal(p, want, got)
	return last
}

func (r *rig) connect(user string) {
	r.Helper()
	r.alice.dial(user, r.alice.sdp("sendrecv"))
	r.finish(r.alice, r.bob, "INVITE", "sendrecv", "sendrecv", "sendrecv")
}

// offer runs a whole exchange, and returns the offer and the answer as they arrived.
func (r *rig) offer(from, to *peer, method, offer, arrives, answer, returns string) (string, string) {
	r.Helper()
	from.send(method, from.sdp(offer))
	return r.finish(from, to, method, arrives, answer, returns)
}

func (r *rig) finish(from, to *peer, method, arrives, answer, returns string) (string, string) {
	r.Helper()
	request := to.gets(method + " " + arrives)
	to.reply(request, 200, to.sdp(answer))
	response := from.gets("200 " + method + " " + returns)
	if method == "INVITE" {
		from.send("ACK", "")
		to.gets("ACK")
	}
	return string(request.Body), string(response.Body)
}

func (r *rig) hangUp(from, to *peer) {
	r.Helper()
	from.send("BYE", "")
	from.gets("200 BYE")
	to.reply(to.gets("BYE"), 200, "")
}

func version(body string) string { return strings.Fields(body)[3] }
