package sip_test

import (
	"fmt"
	"net/netip"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"example.com/msc-ah/hold/sip"
)

const (
	head  = "v=0|o=- 7 1 IN IP4 127.0.0.2|s=-|c=IN IP4 127.0.0.2|t=0 0|"
	audio = "m=audio 4000 RTP/AVP 0|"
	video = "m=video 4002 RTP/AVP 96|a=rtpmap:96 H264/90000|"
)

func body(text string) []byte { return []byte(strings.ReplaceAll(text, "|", "\r\n")) }

func parse(t require.TestingT, b []byte) *sip.Description {
	d, err := sip.Parse(b)
	require.NoError(t, err)
	return d
}

func must(b []byte, err error) []byte {
	if err != nil {
		panic(err)
	}
	return b
}

func config(media ...string) sip.Config {
	c := sip.Config{ID: 1}
	for i, kind := range media {
		formats := []sip.Format{{Payload: "0", Encoding: "PCMU/8000"}, {Payload: "8", Encoding: "PCMA/8000"}}
		if kind == "video" {
			formats = []sip.Format{{Payload: "96", Encoding: "H264/90000"}}
		}
		at := netip.AddrPortFrom(netip.MustParseAddr("127.0.0.1"), uint16(5000+2*i))
		c.Streams = append(c.Streams, sip.Stream{Media: kind, Proto: "RTP/AVP", Addr: at, Direction: sip.SendRecv, Formats: formats})
	}
	return c
}

func answered(t *testing.T, c sip.Config, offer string) *sip.Session {
	s := sip.NewSession(c)
	must(s.Answer(parse(t, body(offer))))
	return s
}

var layoutLine = regexp.MustCompile(`(?m)^(?:m=|a=)(audio|video|sendrecv|sendonly|recvonly|inactive)`)

// layout lists the m= lines and direction attributes of a body, in order.
func layout(b []byte) string {
	var words []string
	for _, m := range layoutLine.FindAllSubmatch(b, -1) {
		words = append(words, string(m[1]))
	}
	return strings.Join(words, " ")
}

func TestHoldAndResumeFromEveryDirection(t *testing.T) {
	for _, c := range []struct{ peer, was, hold, resume string }{
		{"sendrecv", "sendrecv", "sendonly", "sendrecv"},
		{"sendonly", "recvonly", "inactive", "recvonly"},
		{"recvonly", "sendonly", "sendonly", "sendrecv"},
		{"inactive", "inactive", "inactive", "recvonly"},
	} {
		t.Run(c.was, func(t *testing.T) {
			offer := head + "a=" + c.peer + "|" + audio + video
			whole := func() *sip.Session { return answered(t, config("audio", "video"), offer) }
			if c.hold != c.was {
				assert.Equal(t, c.hold+" audio video", layout(must(whole().Hold())))
				assert.Equal(t, c.hold+" audio video", layout(must(whole().Hold(0, 1))))
			} else {
				assert.Equal(t, c.resume+" audio video", layout(must(whole().Resume())))
			}
			assert.Equal(t, "audio "+c.was+" video "+c.hold, layout(must(whole().Hold(1))))
			assert.Equal(t, "audio "+c.resume+" video "+c.was, layout(must(whole().Resume(0))))
		})
	}
}

func TestStreamsThatDifferAreHeldOneByOne(t *testing.T) {
	s := answered(t, config("audio", "video"), head+audio+video+"a=sendonly|")
	assert.Equal(t, "audio sendonly video inactive", layout(must(s.Hold())))
}

func TestEmergencyCallIsNeverHeldByItsCaller(t *testing.T) {
	c := config("audio")
	c.Emergency = true
	s := sip.NewSession(c)
	must(s.Offer())
	require.NoError(t, s.Accept(parse(t, body(head+audio))))
	for _, streams := range [][]int{nil, {0}} {
		_, err := s.Hold(streams...)
		assert.ErrorIs(t, err, sip.ErrEmergency)
	}
	assert.Equal(t, "audio recvonly", layout(must(s.Answer(parse(t, body(head+audio+"a=sendonly|"))))))
	assert.True(t, s.Held(), "the emergency service may hold its caller")
}

func TestWhatCountsAsAHold(t *testing.T) {
	zero := strings.Replace(head, "c=IN IP4 127.0.0.2", "c=IN IP4 0.0.0.0", 1)
	for name, c := range map[string]struct {
		offer       string
		held, sends bool
	}{
		"last line with no line end":   {head + audio + video + "a=sendonly", true, true},
		"session level":                {head + "a=sendonly|" + audio + video, true, false},
		"media level":                  {head + audio + "a=sendonly|" + video, true, false},
		"media level resumes":          {head + "a=inactive|" + audio + "a=sendrecv|" + video + "a=sendrecv|", false, true},
		"media level holds":            {head + "a=sendrecv|" + audio + "a=inactive|" + video, true, false},
		"inactive on a rejected video": {head + audio + "m=video 0 RTP/AVP 96|a=inactive|", false, true},
		"zero connection address":      {zero + audio + video, true, false},
		"zero address overridden":      {zero + audio + "c=IN IP4 127.0.0.2|" + video + "c=IN IP4 127.0.0.2|", false, true},
		"zero address in the origin":   {strings.Replace(head, "127.0.0.2", "0.0.0.0", 1) + audio + video, false, true},
		"bare line feeds and spaces":   {strings.ReplaceAll(head+audio+"a=SendOnly |"+video, "|", "\n"), true, false},
		"a one-way stream is added":    {head + audio + video + "m=audio 4004 RTP/AVP 0|a=sendonly|", false, true},
		"fax and a strange bandwidth":  {head + audio + "b=ZZ:5|" + video + "m=image 4004 udptl t38|", false, true},
	} {
		t.Run(name, func(t *testing.T) {
			s := answered(t, config("audio", "video", "audio"), head+audio+video)
			must(s.Answer(parse(t, body(c.offer))))
			assert.Equal(t, c.held, s.Held())
			assert.Equal(t, c.sends, s.Media()[0].Direction.Sends())
		})
	}
}

func TestVersionRisesOnlyWhenTheBodyChanges(t *testing.T) {
	s, peer := sip.NewSession(config("audio")), parse(t, body(head+audio))
	var versions []string
	note := func(b []byte, err error) { versions = append(versions, strings.Fields(string(must(b, err)))[3]) }
	note(s.Answer(peer))
	note(s.Answer(peer))
	note(s.Hold())
	s.Refused()
	assert.False(t, s.Holding())
	assert.Equal(t, sip.SendRecv, s.Media()[0].Direction)
	for range 2 {
		note(s.Offer())
		require.NoError(t, s.Accept(peer))
	}
	note(s.Hold())
	require.NoError(t, s.Accept(parse(t, body(head+audio+"a=recvonly|"))))
	note(s.Offer())
	assert.Equal(t, strings.Fields("1 1 2 3 3 4 4"), versions)
}

func TestOfferWhileHeldLetsThePeerResume(t *testing.T) {
	s := answered(t, config("audio"), head+audio)
	must(s.Answer(parse(t, body(head+audio+"a=sendonly|"))))
	for _, c := range []struct {
		answer string
		held   bool
	}{{"sendonly", true}, {"sendrecv", false}, {"inactive", true}} {
		assert.Equal(t, "audio sendrecv", layout(must(s.Offer())))
		require.NoError(t, s.Accept(parse(t, body(head+audio+"a="+c.answer))))
		assert.Equal(t, c.held, s.Held(), c.answer)
	}
}

// RFC 3261 14.2. A dynamic number stays out, as it may have meant another codec (RFC 3264 8.3.2).
func TestOfferForAnEmptyInviteListsTheFormatsAgain(t *testing.T) {
	c := config("audio")
	c.Streams[0].Formats = append(c.Streams[0].Formats, sip.Format{Payload: "96", Encoding: "opus/48000/2"})
	for offered, want := range map[string]string{"0|": "0 8", "97|a=rtpmap:97 PCMA/8000|": "97 0"} {
		s := answered(t, c, head+"m=audio 4000 RTP/AVP "+offered)
		assert.Contains(t, string(must(s.Offer())), "m=audio 5000 RTP/AVP "+want+"\r\n")
		require.NoError(t, s.Accept(parse(t, body(head+"m=audio 4000 RTP/AVP 0 8|"))))
		assert.Len(t, s.Media()[0].Formats, 2)
	}
}

// RFC 8866 5.6.
func TestSeveralAddressesAndNumbersToContact(t *testing.T) {
	text := strings.Replace(head, "s=-|", "s=-|e=a@example.com|e=b@example.com|p=+1 212 555 0101|p=+1 212 555 0102|", 1)
	assert.Len(t, parse(t, body(text+audio)).Streams(), 1)
}

func TestInactiveAnswerToAHoldIsNoHold(t *testing.T) {
	s, inactive := answered(t, config("audio"), head+audio), parse(t, body(head+audio+"a=inactive|"))
	must(s.Hold())
	require.NoError(t, s.Accept(inactive))
	assert.False(t, s.Held())
	must(s.Answer(inactive))
	assert.False(t, s.Held(), "nor is a refresh that repeats it")
}

func TestAnswerKeepsTheOffersOrderAndNumbers(t *testing.T) {
	s := sip.NewSession(config("audio"))
	answer := must(s.Answer(parse(t, body(head+video+"m=audio 4000 RTP/AVP 9 97 0|a=rtpmap:97 pcma/8000/1|"))))
	assert.Equal(t, string(body("v=0|o=- 1 1 IN IP4 127.0.0.1|s=-|c=IN IP4 127.0.0.1|t=0 0|m=video 0 RTP/AVP 96|a=rtpmap:96 H264/90000|"+
		"m=audio 5000 RTP/AVP 97 0|a=rtpmap:97 pcma/8000|a=rtpmap:0 PCMU/8000|a=sendrecv|")), string(answer))
	_, err := s.Hold(0)
	assert.ErrorContains(t, err, "no stream with index 0")
}

func TestAnswerHasTheOffersTimeAndItsOwnParameters(t *testing.T) {
	c := config("video")
	c.Streams[0].Formats[0].Parameters = "packetization-mode=1"
	offer := strings.Replace(head, "t=0 0", "t=5 6", 1) + "m=video 4002 RTP/AVP 99|a=rtpmap:99 H264/90000|a=fmtp:99 max-br=1|"
	s := sip.NewSession(c)
	answer := string(must(s.Answer(parse(t, body(offer)))))
	assert.Contains(t, answer, "t=5 6\r\n")
	assert.Contains(t, answer, "a=fmtp:99 packetization-mode=1\r\n")
	assert.Equal(t, []sip.Format{{Payload: "99", Encoding: "H264/90000", Parameters: "max-br=1"}}, s.Media()[0].Formats)
}

func TestRefusalsLeaveTheSession(t *testing.T) {
	s := answered(t, config("audio"), head+audio+video)
	before := s.Media()
	_, err := s.Answer(parse(t, body(head+"m=audio 4000 RTP/AVP 18|"+video)))
	assert.ErrorIs(t, err, sip.ErrNoMedia)
	_, err = s.Answer(parse(t, body(head+audio+"a=sendonly|")))
	assert.ErrorContains(t, err, "the offer has 1 streams, and the session has 2")
	must(s.Hold())
	_, err = s.Answer(parse(t, body(head+audio+video)))
	assert.ErrorIs(t, err, sip.ErrPending)
	assert.ErrorContains(t, s.Accept(parse(t, body(head+video+audio))), `stream 1 is "video" in the answer`)
	must(s.Hold())
	assert.ErrorContains(t, s.Accept(parse(t, body(head+"m=audio 4000 RTP/AVP 18|"+video))), "none of the offered formats")
	_, err = s.Answer(parse(t, body(head+audio+"c=IN IP4 233.252.0.1/1|"+video)))
	assert.ErrorIs(t, err, sip.ErrNoMedia, "multicast")
	assert.Equal(t, before, s.Media())
	assert.False(t, s.Held() || s.Holding())
}

func TestBadDescriptions(t *testing.T) {
	for want, text := range map[string]string{
		"ends before its t= line":        "v=0|o=- 7 1 IN IP4 127.0.0.2|s=-|",
		`line 1: "hello"`:                "hello",
		"line 6: want m=":                head + "m=audio 4000 RTP/AVP|",
		"invalid port":                   head + "m=audio 70000 RTP/AVP 0|",
		`payload type "128"`:             head + "m=audio 4000 RTP/AVP 128|",
		"no connection address":          "v=0|o=- 7 1 IN IP4 127.0.0.2|s=-|t=0 0|" + audio,
		`"127.0.0.300" is neither`:       head + audio + "c=IN IP4 127.0.0.300|",
		"both a=sendonly and a=sendrecv": head + audio + "a=sendonly|a=sendrecv|",
		"more than 32 streams":           head + strings.Repeat(audio, 33),
		"the limit is 32768":             head + strings.Repeat("a=x|", 8000),
	} {
		_, err := sip.Parse(body(text))
		assert.ErrorContains(t, err, want)
	}
}

// Two sessions, in any order of holds, resumes, refreshes and refusals, agree on
// the media, and neither receives a stream that its user holds.
func TestTwoSessionsAgree(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		ends := [2]*sip.Session{sip.NewSession(config("audio", "video")), sip.NewSession(config("audio", "video"))}
		exchange := func(from int, offer []byte) {
			require.NoError(t, ends[from].Accept(parse(t, must(ends[1-from].Answer(parse(t, offer))))))
		}
		exchange(0, must(ends[0].Offer()))
		var holds [2][2]bool
		for range rapid.IntRange(1, 12).Draw(t, "steps") {
			from, stream := rapid.IntRange(0, 1).Draw(t, "from"), rapid.IntRange(0, 1).Draw(t, "stream")
			switch rapid.SampledFrom([]string{"hold", "resume", "refresh", "refused"}).Draw(t, "action") {
			case "hold":
				holds[from][stream] = true
				exchange(from, must(ends[from].Hold(stream)))
			case "resume":
				holds[from][stream] = false
				exchange(from, must(ends[from].Resume(stream)))
			case "refresh":
				exchange(from, must(ends[from].Offer()))
			case "refused":
				must(ends[from].Hold())
				ends[from].Refused()
			}
			for end, s := range ends {
				require.Equal(t, holds[end] != [2]bool{}, ends[1-end].Held())
				for i, m := range s.Media() {
					require.Equal(t, !holds[end][i], m.Direction.Receives())
					require.Equal(t, !holds[1-end][i], m.Direction.Sends())
				}
			}
		}
	})
}

func FuzzParse(f *testing.F) {
	whole := body(head + "a=sendonly|" + audio + video + "m=image 9 udptl t38|")
	for n := range len(whole) + 1 {
		f.Add(whole[:n])
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		d, err := sip.Parse(b)
		if err != nil {
			return
		}
		if answer, err := sip.NewSession(config("audio", "video")).Answer(d); err == nil {
			require.NoError(t, parse(t, answer).CheckAnswer(d))
		}
		require.Equal(t, d.Streams(), parse(t, new(sip.Origin).Write(d)).Streams())
	})
}

func ExampleSession() {
	alice, bob := sip.NewSession(config("audio")), sip.NewSession(config("audio"))
	// send stands for an INVITE or UPDATE from Alice, and Bob's 200.
	send := func(body []byte, _ error) {
		offer, _ := sip.Parse(body)
		body, _ = bob.Answer(offer)
		answer, _ := sip.Parse(body)
		_ = alice.Accept(answer)
		fmt.Println(offer.Streams()[0].Direction, answer.Streams()[0].Direction, bob.Held())
	}
	send(alice.Offer())
	send(alice.Hold())
	send(alice.Resume())
	// Output:
	// sendrecv sendrecv false
	// sendonly recvonly true
	// sendrecv sendrecv false
}
