package scenario

import (
	"bytes"
	"fmt"
	"strings"

	"example.com/msc-ah/internal/config"
	"example.com/msc-ah/internal/report"
	"example.com/msc-ah/internal/sim"
	sipmessage "example.com/msc-ah/internal/sip/message"
	"example.com/msc-ah/internal/sip/phone"
	"example.com/msc-ah/internal/trace/capture"
)

// sipDirection names the direction of a message's media, as if it were a header field.
const sipDirection = "Direction"

var sipFields = []string{"From", "To", "Contact", "CSeq", "Reason", "Warning", "Privacy", "Retry-After"}

func init() {
	only := []config.PartyKind{config.SIP}
	forms = append(forms, &form{pattern: "X resumes", verb: sim.Resumes, only: only, doc: "Resumes the whole SIP session, by re-INVITE."})
	for _, verb := range []sim.Verb{sim.Holds, sim.Resumes} {
		for _, variant := range []struct{ words, doc string }{
			{"by UPDATE", "The whole SIP session, by UPDATE."},
			{"the WORD stream", "One stream, `audio` or `video`, by re-INVITE."},
			{"the WORD stream by UPDATE", "One stream, by UPDATE."},
		} {
			change := phone.Change{Hold: verb == sim.Holds, Update: strings.HasSuffix(variant.words, "UPDATE")}
			forms = append(forms, &form{pattern: fmt.Sprint("X ", verb, " ", variant.words), only: only, doc: variant.doc,
				do: func(n *sim.Network, s Step) error { return n.ChangeSIP(s.Party, strings.ToLower(s.Word), change) }})
		}
	}
	protocols[sim.SIPOverUDP] = protocol{
		names:          sipNames,
		parameterNames: func(string) []string { return append([]string{sipDirection}, sipFields...) },
		parameters:     sipParameters,
		summary:        func(_ *Result, e *sim.Event) string { return e.Detail },
		packet:         sipPacket,
		capture: func(w *capture.Writer, r *Result, e *sim.Event) {
			from, to := r.Scenario.Config.SIPEnds(e)
			w.UDP(e.Time, from, to, e.Payload)
		},
	}
}

func sipNames() []string {
	names := []string{"ACK"}
	for _, method := range []string{"INVITE", "UPDATE", "BYE", "CANCEL", "OPTIONS"} {
		names = append(names, method)
		for status := 100; status < 700; status++ {
			if sipmessage.Reason(status) != "" {
				names = append(names, fmt.Sprint(status, " ", method))
			}
		}
	}
	return names
}

func sipParameters(_ *Result, e *sim.Event) (found []parameter) {
	m, err := sipmessage.Parse(e.Payload)
	if err != nil {
		return nil
	}
	if e.Detail != "" {
		found = append(found, parameter{name: sipDirection, value: e.Detail})
	}
	for _, name := range sipFields {
		if value := m.Get(name); value != "" {
			found = append(found, parameter{name: name, value: value})
		}
	}
	return found
}

// sipPacket shows the message a line at a time.
func sipPacket(_ *Result, e *sim.Event) report.Packet {
	packet, offset := report.Packet{Bytes: e.Payload}, 0
	for line := range bytes.Lines(e.Payload) {
		if name, value, _ := strings.Cut(strings.TrimSpace(string(line)), ": "); name != "" {
			packet.Fields = append(packet.Fields, report.Field{Name: name, Value: value, Offset: offset, Length: len(line)})
		}
		offset += len(line)
	}
	return packet
}
