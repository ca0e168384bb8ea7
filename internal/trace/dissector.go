package trace

import (
	"slices"

	"example.com/msc-ah/internal/trace/capture"
	"example.com/msc-ah/internal/trace/packet"
)

// dissector reads a protocol outside SS7. Any of its functions may be nil.
//
// frame and payload get a Message with the frame, time, addresses and Bytes
// filled in. They return false, and leave it alone, if the bytes are not theirs.
// Otherwise they set Protocol, Summary and Fields, and as need be Fault or
// Background. Masking hides the Fields marked Identity, so the Summary and the
// Fault must name no subscriber.
type dissector struct {
	// frame is offered each frame of a link type that the decoder does not know.
	frame func(f *capture.Frame, m *Message) bool
	// payload is offered each SCTP, UDP and TCP payload that is not SS7.
	payload func(p *packet.Payload, m *Message) bool
	// split finds the protocol's messages in a TCP stream, as packet.Handler describes.
	split func(stream []byte) int
}

// dissectors is added to by the init function in each protocol's own file.
var dissectors []dissector

func dissectFrame(f *capture.Frame, m *Message) bool {
	return slices.ContainsFunc(dissectors, func(d dissector) bool { return d.frame != nil && d.frame(f, m) })
}

func dissectPayload(p *packet.Payload, m *Message) bool {
	return slices.ContainsFunc(dissectors, func(d dissector) bool { return d.payload != nil && d.payload(p, m) })
}
