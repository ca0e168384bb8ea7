package server

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/sip/message"
	"example.com/msc-ah/ss7/isup"
)

// FuzzCall has both peers do anything, in any order. The rig checks that all
// that the server sends is well formed, and that nothing is left at the end.
func FuzzCall(f *testing.F) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		script := make([]byte, 80)
		for i := range script {
			script[i] = byte(random.Uint32())
		}
		f.Add(script)
	}
	f.Fuzz(func(t *testing.T, script []byte) {
		if len(script) == 0 || len(script) > 400 {
			return
		}
		var r *rig
		switch script[0] % 5 {
		case 0:
			r, _, _ = connected(t, true)
		case 1:
			r, _ = talking(t)
		case 2:
			r, _ = fromISUP(t, "411")
		default:
			r = newRig(t, true)
			r.alice.dial([]string{"bob", mobile}[script[0]%5-3], []string{"", r.alice.sdp("sendrecv")}[script[0]/5%2])
		}
		for script = script[1:]; len(script) >= 2; script = script[2:] {
			[]*peer{r.alice, r.bob}[script[0]&1].act(script[0]>>1, script[1])
		}
		r.drain()
		calls := 0
		for _, record := range r.records {
			if record[:4] == "call" {
				calls++
			}
		}
		require.Equal(t, int(r.server.serial)*min(calls, 1), calls, "a relayed call makes one call record")
	})
}

func (p *peer) act(action, detail byte) {
	bodies := []string{
		"", "junk", p.sdp("sendrecv"), p.sdp("sendonly"), p.sdp("recvonly"), p.sdp("inactive"),
		p.sdp("sendrecv") + "|m=video 4002 RTP/AVP 96", "v=0|o=- 1 1 IN IP4 h|s=-|t=0 0|m=audio 0 RTP/AVP 0",
	}
	body := bodies[detail%8]
	var requests []*message.Message
	for _, m := range p.inbox {
		if m.Status == 0 && m.Method != message.Ack {
			requests = append(requests, m)
		} else if m.Status > 100 && m.To.Tag != "" {
			p.to = m.To.Text
		}
	}
	switch action %= 32; {
	case action < 12 && len(requests) > 0:
		to := requests[max(0, len(requests)-1-int(action/10))]
		p.reply(to, []int{200, 200, 200, 200, 180, 491, 488, 481}[detail>>5], body)
	case action < 26 && p.callID != "" && (p == p.bob || len(p.inbox) > 0):
		p.send([]string{"INVITE", "ACK", "UPDATE", "ACK", "INVITE", "ACK", "CANCEL", "INFO"}[detail>>5], body)
	case action == 26 && p.callID != "" && detail < 100:
		p.send("BYE", "")
	case action == 27 && p.last != "":
		p.raw(p.last)
	case action == 28:
		p.wait(time.Duration(detail) * 100 * time.Millisecond)
	case action == 29 && detail < 20:
		p.step(call.Shutdown{})
	case action > 29:
		p.fromExchange([]isup.Message{
			{Type: isup.ACM}, {Type: isup.ANM}, {Type: isup.ANM}, notify(isup.RemoteHold), notify(isup.RemoteHold),
			notify(isup.RemoteHoldReleased), notify(isup.RemoteHoldReleased), {Type: isup.REL, Cause: 16},
		}[detail%8])
	}
}
