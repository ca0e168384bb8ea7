package main

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pion/rtp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/zaf/g711"

	"example.com/msc-ah/cdr"
	"example.com/msc-ah/internal/node/lab"
	"example.com/msc-ah/internal/peertest"
)

const sipPatience = 30 * time.Second

// sipServer is a real msc-ah serve with SIP.
type sipServer struct {
	testing.TB
	*lab.Process
	lab     *lab.Lab
	address string
}

func sipLab(t testing.TB) *lab.Lab {
	l := &lab.Lab{Program: "msc-ah", Data: t.TempDir(), Log: t.Output()}
	t.Cleanup(func() { assert.NoError(t, l.Stop()) })
	return l
}

func serveSIP(t testing.TB, l *lab.Lab, nodes string, args ...string) sipServer {
	p, err := l.Start(t.Context(), nodes, append(args, "--sip", "udp://127.0.0.1:0", "--drain", "0s", "--log-level", "warn")...)
	require.NoError(t, err)
	status, err := p.Status(t.Context())
	require.NoError(t, err)
	return sipServer{t, p, l, strings.TrimPrefix(status.Accesses[0].Address, "udp://")}
}

// waitIdle waits until the SIP node has no call, dialog, RTP port or trunk.
func (s sipServer) waitIdle() {
	require.EventuallyWithT(s, func(t *assert.CollectT) {
		status, err := s.Status(s.Context())
		require.NoError(t, err)
		for _, n := range status.Nodes {
			if r := n.Resources; n.Name == "sip" {
				require.Equal(t, [4]int{}, [4]int{r.Calls, r.Circuits, r.Channels, r.Trunks})
			}
		}
	}, sipPatience, 20*time.Millisecond)
}

// records returns the stored records of one type.
func (s sipServer) records(kind cdr.Type) (records []cdr.Record) {
	out, err := exec.Command("msc-ah", "cdr", "export", "--data", s.lab.Data).Output()
	require.NoError(s, err)
	for r, err := range cdr.ReadJSONLines(bytes.NewReader(out)) {
		if require.NoError(s, err); r.Type == kind {
			records = append(records, r)
		}
	}
	return records
}

func sipAct(t *testing.T, p *lab.Process, step string) {
	_, err := p.Act(t.Context(), step)
	require.NoError(t, err)
}

func loopbackUDP(t testing.TB) (*net.UDPConn, int) {
	c, err := net.ListenUDP("udp", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
	require.NoError(t, err)
	t.Cleanup(func() { _ = c.Close() })
	return c, c.LocalAddr().(*net.UDPAddr).Port
}

// noise returns a quarter of a second that matches nothing else, and writes it as a WAV file.
func noise(t testing.TB, seed uint64) (pcm []byte, path string) {
	random := rand.New(rand.NewPCG(seed, 0))
	for range 2000 {
		pcm = binary.LittleEndian.AppendUint16(pcm, uint16(1000+random.IntN(20000)))
	}
	const header = "RIFF\xc4\x0f\x00\x00WAVEfmt \x10\x00\x00\x00\x01\x00\x01\x00\x40\x1f\x00\x00\x80\x3e\x00\x00\x02\x00\x10\x00data\xa0\x0f\x00\x00"
	path = filepath.Join(t.TempDir(), "noise.wav")
	require.NoError(t, os.WriteFile(path, append([]byte(header), pcm...), 0o600))
	return pcm, path
}

// hear reads RTP of one payload type until the wanted octets have come in a row.
// It returns where they came from. talk, if set, runs after each packet.
func hear(t testing.TB, c *net.UDPConn, payloadType uint8, want []byte, talk func(to *net.UDPAddr)) (from *net.UDPAddr) {
	t.Helper()
	require.NoError(t, c.SetReadDeadline(time.Now().Add(sipPatience)))
	buf := make([]byte, 1500)
	for heard := []byte(nil); !bytes.Contains(heard, want); {
		n, source, err := c.ReadFromUDP(buf)
		require.NoError(t, err, "after %d octets of other sound", len(heard))
		var packet rtp.Packet
		require.NoError(t, packet.Unmarshal(buf[:n]))
		require.Equal(t, payloadType, packet.PayloadType)
		if heard, from = append(heard, packet.Payload...), source; talk != nil {
			talk(from)
		}
	}
	return from
}

// softphone is a caller that shares no code with the server.
type softphone struct {
	*testing.T
	signalling  net.Conn
	media       *net.UDPConn
	sdp, to     string
	payloadType uint8
	sent        int
}

func dialSIP(t *testing.T, s sipServer, number string, payloadType uint8) *softphone {
	c, err := net.Dial("udp", s.address)
	require.NoError(t, err)
	t.Cleanup(func() { _ = c.Close() })
	media, port := loopbackUDP(t)
	p := &softphone{T: t, signalling: c, media: media, payloadType: payloadType, to: "<sip:" + number + "@" + s.address + ">"}
	p.sdp = fmt.Sprintf("v=0\r\no=- 1 1 IN IP4 127.0.0.1\r\ns=-\r\nc=IN IP4 127.0.0.1\r\nt=0 0\r\nm=audio %d RTP/AVP %d\r\n", port, payloadType)
	p.request("INVITE", 1, p.sdp)
	return p
}

func (p *softphone) request(method string, cseq int, body string) {
	p.sent++
	uri, _, _ := strings.Cut(p.to[1:], ">")
	p.write(fmt.Sprintf("%s %s SIP/2.0\r\nVia: SIP/2.0/UDP %s;branch=z9hG4bK%d\r\nFrom: <sip:4155550123@127.0.0.1>;tag=1\r\nTo: %s\r\n"+
		"Call-ID: %[3]s\r\nCSeq: %[6]d %[1]s\r\n", method, uri, p.signalling.LocalAddr(), p.sent, p.to, cseq), body)
}

func (p *softphone) write(head, body string) {
	_, err := fmt.Fprintf(p.signalling, "%sContact: <sip:%s>\r\nContent-Type: application/sdp\r\nContent-Length: %d\r\n\r\n%s",
		head, p.signalling.LocalAddr(), len(body), body)
	require.NoError(p, err)
}

// await returns the next message that matches a pattern.
func (p *softphone) await(pattern string) string {
	p.Helper()
	require.NoError(p, p.signalling.SetReadDeadline(time.Now().Add(sipPatience)))
	buf := make([]byte, 4096)
	for {
		n, err := p.signalling.Read(buf)
		require.NoError(p, err, "awaiting %s", pattern)
		if regexp.MustCompile("(?s)^" + pattern).Match(buf[:n]) {
			return string(buf[:n])
		}
	}
}

func (p *softphone) answered() {
	p.to = regexp.MustCompile(`\nTo: (.*)\r`).FindStringSubmatch(p.await("SIP/2.0 200 .*1 INVITE"))[1]
	p.request("ACK", 1, "")
}

func (p *softphone) updated(offer, answer string) {
	fields := regexp.MustCompile(`(?m)^(Via|From|To|Call-ID|CSeq): .*\n`).FindAllString(p.await("UPDATE .*a="+offer), -1)
	p.write("SIP/2.0 200 OK\r\n"+strings.Join(fields, ""), p.sdp+"a="+answer+"\r\n")
}

// hearEcho talks until its own voice comes back.
func (p *softphone) hearEcho() *net.UDPAddr {
	p.Helper()
	voice := bytes.Repeat([]byte("our own voice..."), 10)
	return hear(p, p.media, p.payloadType, voice, func(to *net.UDPAddr) {
		data, err := (&rtp.Packet{Header: rtp.Header{Version: 2, PayloadType: p.payloadType}, Payload: voice}).Marshal()
		require.NoError(p, err)
		_, err = p.media.WriteToUDP(data, to)
		require.NoError(p, err)
	})
}

func (p *softphone) hangUp() {
	p.request("BYE", 9, "")
	p.await("SIP/2.0 200 .*9 BYE")
}

func TestSIPCallerHearsAnswerHold(t *testing.T) {
	networkSound, networkFile := noise(t, 1)
	ownSound, ownFile := noise(t, 2)
	config, pcap := filepath.Join(t.TempDir(), "lab.yaml"), filepath.Join(t.TempDir(), "live.pcap")
	require.NoError(t, os.WriteFile(config, fmt.Appendf(nil,
		"subscribers:\n  bob: {features: [AH]}\n  erin: {features: [AH], announcement: '%s'}\n", ownFile), 0o600))
	s := serveSIP(t, sipLab(t), "hlr,home,a,b,sip", "--config", config, "--announcement", networkFile, "--pcap", pcap)

	huge, err := net.Dial("tcp", s.address) // too long for the capture, which must go on
	require.NoError(t, err)
	require.NoError(t, huge.SetDeadline(time.Now().Add(sipPatience)))
	_, err = fmt.Fprintf(huge, "OPTIONS sip:h SIP/2.0\r\nCSeq: 1 OPTIONS\r\nl: 65470\r\n\r\n%s", make([]byte, 65470))
	require.NoError(t, err)
	status, err := bufio.NewReader(huge).ReadString('\n')
	require.NoError(t, errors.Join(err, huge.Close()))
	assert.Equal(t, "SIP/2.0 400 Bad Request\r\n", status)

	for i, c := range []struct {
		name, number string
		payloadType  uint8
		want         []byte
	}{{"bob", "2125550101", 0, g711.EncodeUlaw(networkSound)}, {"erin", "2125550102", 8, g711.EncodeAlaw(ownSound)}} {
		p := dialSIP(t, s, c.number, c.payloadType)
		p.await("SIP/2.0 180 ")
		sipAct(t, s.Process, c.name+" hands off to b")
		before := time.Now()
		sipAct(t, s.Process, c.name+" answer-holds")
		invoked := time.Now()
		p.answered()
		hear(t, p.media, c.payloadType, slices.Concat(c.want, c.want), nil)

		p.request("INVITE", 2, "v=0\r\nm=junk\r\n")
		p.await("SIP/2.0 488 ")
		p.request("ACK", 2, "")
		p.request("BYE", -1, "")
		p.await("SIP/2.0 400 ")

		shortest := time.Since(invoked)
		sipAct(t, s.Process, c.name+" retrieves")
		longest := time.Since(before)
		port := p.hearEcho()
		p.hangUp()
		s.waitIdle()
		again, err := net.ListenUDP("udp", port)
		require.NoError(t, err, "the RTP port is free again")
		require.NoError(t, again.Close())

		usage := s.records(cdr.AHUsage)
		require.Len(t, usage, i+1)
		r := usage[i]
		assert.Equal(t, []string{"37", c.number, "4155550123", c.number, "retrieved"},
			[]string{r.Field("feature_indicator"), r.Field("min"), r.Calling, r.Called, string(r.Outcome)})
		assert.Equal(t, [2]uint8{3, 4}, [2]uint8{r.AnchorMSCID.Switch, r.ServingMSCID.Switch})
		assert.True(t, shortest-time.Millisecond <= r.Duration && r.Duration <= longest, "%v is not from %v to %v", r.Duration, shortest, longest)
	}
	assert.Len(t, s.records(cdr.Call), 2)

	require.NoError(t, s.Stop())
	out, _ := exec.Command("msc-ah", "decode", pcap).Output() // status 1, for the malformed messages
	assert.Equal(t, 2, strings.Count(string(out), "200 INVITE sendrecv"), "%s", out)
}

func TestSIPNodeApartFromTheAnchor(t *testing.T) {
	sound, file := noise(t, 1)
	config := filepath.Join(t.TempDir(), "lab.yaml")
	require.NoError(t, os.WriteFile(config, []byte("options: {ah-notify: true}\nsubscribers: {bob: {features: [AH]}}\n"), 0o600))
	l := sipLab(t)
	mobile, err := l.Start(t.Context(), "hlr,home,a", "--config", config, "--drain", "0s", "--log-level", "warn")
	require.NoError(t, err)
	s := serveSIP(t, l, "sip", append(l.Links(), "--config", config, "--announcement", file)...)
	require.Eventually(t, func() bool {
		status, err := s.Status(t.Context())
		return err == nil && status.Nodes[1].Reachable
	}, sipPatience, 20*time.Millisecond)

	p := dialSIP(t, s, "2125550101", 0)
	p.await("SIP/2.0 180 ")
	sipAct(t, mobile, "bob answer-holds")
	p.answered()
	p.updated("sendonly", "recvonly")
	hear(t, p.media, 0, g711.EncodeUlaw(sound), nil)
	sipAct(t, mobile, "bob retrieves")
	p.updated("sendrecv", "sendrecv")
	p.hearEcho()
	p.hangUp()
	s.waitIdle()
}

func TestTsharkReadsSIPScenarios(t *testing.T) {
	tshark, pcap := peertest.Program(t, "tshark"), filepath.Join(t.TempDir(), "sip.pcap")
	out, err := exec.Command("msc-ah", "run", "--pcap", pcap, "../../scenarios/sip-hold.yaml").CombinedOutput()
	require.NoError(t, err, "%s", out)
	theirs, err := exec.Command(tshark, "-n", "-r", pcap, "-Y", "sip && !_ws.malformed", "-T", "fields",
		"-e", "sip.Status-Code", "-e", "sip.CSeq.method", "-e", "sdp.session_attr", "-e", "sdp.media_attr").Output()
	require.NoError(t, err)
	ours, err := exec.Command("msc-ah", "decode", pcap).Output()
	require.NoError(t, err)

	words := regexp.MustCompile(`\b(?:([1-6]\d\d)\s)?(INVITE|ACK|UPDATE|BYE|OPTIONS)\b`)
	direction := regexp.MustCompile(`sendrecv|sendonly|recvonly|inactive`)
	read := func(output []byte) (messages []string) {
		for line := range strings.Lines(string(output)) {
			if m := words.FindStringSubmatch(line); m != nil {
				messages = append(messages, fmt.Sprint(m[1:], slices.Compact(direction.FindAllString(line, -1))))
			}
		}
		return messages
	}
	assert.Contains(t, read(theirs), "[200 UPDATE] [recvonly]")
	assert.Equal(t, read(theirs), read(ours))
}
