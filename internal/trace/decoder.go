package trace

import (
	"errors"
	"fmt"
	"net/netip"
	"time"

	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/trace/capture"
	"example.com/msc-ah/internal/trace/packet"
	"example.com/msc-ah/ss7"
	"example.com/msc-ah/ss7/isup"
	"example.com/msc-ah/ss7/sccp"
	"example.com/msc-ah/ss7/tcap"
)

// Options set how a Decoder reads. The zero value suits most captures.
type Options struct {
	// Standard forces the variant of MTP3, SCCP and ISUP.
	Standard Standard
	// CodePoints are the provisional values of Answer Hold. Zero ones take the defaults.
	CodePoints call.CodePoints
	// Mask, if set, hides subscribers' identities and keys.
	Mask *Mask
}

// Decoder reads the messages of one capture, in order.
type Decoder struct {
	options Options
	emit    func(*Message)
	stack   *packet.Stack
	// stop is what ends a Read early.
	stop error

	m    Message
	sccp sccp.Message
	tcap tcap.Package
	isup isup.Message
	// channel tells apart the signalling links that share a pair of addresses.
	channel uint32
	// titleEnds are where the digits of the called and calling global titles end in m.Bytes.
	titleEnds [2]int
	// These are the buffers behind m.
	exchanges      []Exchange
	parameters     []Parameter
	copied, joined []byte

	transactions transactions
	sightings    sightings
	standards    map[link]Standard
	segments     sccp.Reassembler
	lastSegment  packet.Origin
	transfers    int
}

// link is one way of a signalling link.
type link struct {
	source, destination netip.AddrPort
	channel             uint32
}

// NewDecoder returns a Decoder that passes each message to emit.
func NewDecoder(options Options, emit func(*Message)) *Decoder {
	options.CodePoints = options.CodePoints.WithDefaults()
	d := &Decoder{options: options, emit: emit, standards: map[link]Standard{}}
	d.stack = packet.NewStack((*handler)(d))
	return d
}

// Transfer decodes one MTP3 message as the next frame.
func (d *Decoder) Transfer(at time.Time, m ss7.Message) {
	d.transfers++
	d.begin(&packet.Origin{Frame: d.transfers, Time: at})
	m.Data = d.own(m.Data)
	d.userPart(m, ANSI)
	d.finish()
}

// Stop makes Read return err before the next frame. It is for emit to call.
func (d *Decoder) Stop(err error) { d.stop = err }

// begin starts a message, and finish hands it over.
func (d *Decoder) begin(at *packet.Origin) {
	m := &d.m
	*m = Message{} // cleared in place, which a literal with fields would not be
	m.Frame, m.Time, m.Source, m.Destination = at.Frame, at.Time, at.Source, at.Destination
	m.codes, d.channel = &d.options.CodePoints, 0
}

func (d *Decoder) finish() {
	if d.options.Mask != nil {
		d.mask()
	}
	d.emit(&d.m)
}

// own returns b, or a copy if masking is going to write on it.
func (d *Decoder) own(b []byte) []byte {
	if d.options.Mask == nil {
		return b
	}
	d.copied = append(d.copied[:0], b...)
	return d.copied
}

func (d *Decoder) link() link { return link{d.m.Source, d.m.Destination, d.channel} }

// describe names a message that is neither TCAP nor ISUP.
func (d *Decoder) describe(protocol Protocol, summary string) {
	d.m.Protocol, d.m.Summary = protocol, summary
}

// background names traffic that is not signalling.
func (d *Decoder) background(protocol Protocol, summary string) {
	d.describe(protocol, summary)
	d.m.Background = true
}

func (d *Decoder) faultf(layer Protocol, offset int, format string, args ...any) {
	if d.m.Protocol == "" {
		d.m.Protocol = layer
	}
	if d.m.Fault == nil {
		d.m.Fault = &Fault{Layer: string(layer), Offset: offset, Reason: fmt.Sprintf(format, args...)}
	}
}

// fail records an error of one of the codecs.
func (d *Decoder) fail(layer Protocol, err error) {
	offset, reason := 0, err.Error()
	if e, ok := errors.AsType[*sccp.Error](err); ok {
		offset, reason = e.Offset, e.Reason
	} else if e, ok := errors.AsType[*tcap.Error](err); ok {
		offset, reason = e.Offset, e.Reason
	}
	d.faultf(layer, offset, "%s", reason)
}

// frame decodes one captured frame, and reports whether it knows the link type.
func (d *Decoder) frame(f *capture.Frame) bool {
	if d.stack.Frame(f) {
		return true
	}
	d.begin(&packet.Origin{Frame: f.Number, Time: f.Time})
	d.channel, d.m.Bytes = uint32(f.Interface), d.own(f.Data)
	switch b := d.m.Bytes; f.Link {
	case linkMTP2WithHeader:
		d.mtp2WithHeader(b)
	case linkMTP2:
		d.mtp2(b, false)
	case linkMTP3:
		d.mtp3(b)
	case linkSCCP:
		d.unitData(b, Auto)
	default:
		if !dissectFrame(f, &d.m) {
			return false
		}
	}
	d.finish()
	return true
}

// flush reports what the end of the capture leaves incomplete.
func (d *Decoder) flush() {
	d.stack.Close()
	if lost := d.segments.Pending() + d.segments.Abandoned(); lost > 0 {
		(*handler)(d).Fault(&d.lastSegment, string(SCCP), 0, fmt.Sprintf("segments are missing from %d of the segmented messages so far", lost))
	}
}

// handler is a Decoder as its packet.Stack sees it.
type handler Decoder

func (h *handler) Payload(p *packet.Payload) {
	d := (*Decoder)(h)
	d.begin(&p.Origin)
	d.m.Bytes = d.own(p.Data)
	switch layer := adaptationLayer(p); {
	case layer != "":
		d.sigtran(layer, d.m.Bytes)
	case dissectPayload(p, &d.m):
	case p.Transport == packet.SCTP:
		d.background("sctp", fmt.Sprintf("%d octets of payload protocol %d", len(p.Data), p.PPID))
	case p.Transport == packet.TCP:
		d.background("tcp", "")
	default:
		d.background("udp", "")
	}
	d.finish()
}

func (h *handler) Other(at *packet.Origin, protocol, summary string) {
	d := (*Decoder)(h)
	d.begin(at)
	d.background(Protocol(protocol), summary)
	d.finish()
}

func (h *handler) Fault(at *packet.Origin, layer string, offset int, reason string) {
	d := (*Decoder)(h)
	d.begin(at)
	d.faultf(Protocol(layer), offset, "%s", reason)
	d.finish()
}

func (*handler) Split(stream []byte) int {
	best := splitSigtran(stream)
	for i := 0; i < len(dissectors) && best <= 0; i++ {
		if split := dissectors[i].split; split != nil {
			best = max(best, split(stream))
		}
	}
	return best
}
