// Package message reads and writes SIP messages with sipgo, and checks what its
// parser leaves unchecked. Header values stay as the text that was received, so
// what is echoed or relayed is not respelled.
package message

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	sipgo "github.com/emiago/sipgo/sip"

	"example.com/msc-ah/hold/sip"
)

// Method is a request method.
type Method = sipgo.RequestMethod

// The methods that have a part in a call.
const (
	Invite  = sipgo.INVITE
	Ack     = sipgo.ACK
	Bye     = sipgo.BYE
	Cancel  = sipgo.CANCEL
	Update  = sipgo.UPDATE
	Options = sipgo.OPTIONS
)

// SDPType is the media type of a session description.
const SDPType = "application/sdp"

// Header is one header field.
type Header struct{ Name, Value string }

// Is reports whether the field has one of the names, whatever their case.
func (h Header) Is(names ...string) bool {
	for _, name := range names {
		if len(name) == len(h.Name) && strings.EqualFold(name, h.Name) {
			return true
		}
	}
	return false
}

// Message is a request or a response.
type Message struct {
	// Method is, in a response, that of its request.
	Method Method
	URI    sipgo.Uri
	// Status is 0 in a request.
	Status int
	Reason string
	// Headers has every field but Content-Length, with compact names spelled out.
	Headers []Header
	Body    []byte

	// Parse sets the fields below from Headers. Bytes does not read them.

	CallID   string
	CSeq     uint32
	From, To Address
	Contact  Address // the first; its Text is empty if there is none
	Via      Via     // the topmost
}

// Success reports whether m is a 2xx response.
func (m *Message) Success() bool { return m.Status/100 == 2 }

// Get returns the value of the first field with that name, or "".
func (m *Message) Get(name string) string {
	for _, h := range m.Headers {
		if h.Is(name) {
			return h.Value
		}
	}
	return ""
}

// List returns the comma-separated values of all fields with that name.
func (m *Message) List(name string) []string {
	var values []string
	for _, h := range m.Headers {
		if !h.Is(name) {
			continue
		}
		for rest := h.Value; rest != ""; {
			var value string
			if value, rest = cutOutside(rest, ','); value != "" {
				values = append(values, value)
			}
		}
	}
	return values
}

// ErrNotSDP is the error for a body of another type, or in an encoding such as gzip.
var ErrNotSDP = errors.New("the body is not plain " + SDPType)

// SDP returns the session description, or nil if there is no body.
func (m *Message) SDP() (*sip.Description, error) {
	if len(m.Body) == 0 {
		return nil, nil
	}
	if !m.HasSDP() {
		return nil, ErrNotSDP
	}
	return sip.Parse(m.Body)
}

// HasSDP reports whether the fields describe the body as SDP that needs no decoding.
func (m *Message) HasSDP() bool {
	kind, _ := cutOutside(m.Get("Content-Type"), ';')
	encoded := slices.ContainsFunc(m.List("Content-Encoding"), func(e string) bool { return !strings.EqualFold(e, "identity") })
	return strings.EqualFold(kind, SDPType) && !encoded
}

// Name is "INVITE" for a request, and "200 INVITE" for a response.
func (m *Message) Name() string {
	if m.Status == 0 {
		return string(m.Method)
	}
	return strconv.Itoa(m.Status) + " " + string(m.Method)
}

// Directions describes the media of the body: "sendonly" for one stream, and
// "audio sendonly, video off" for several. It is empty if there is no SDP.
func (m *Message) Directions() (string, error) {
	d, err := m.SDP()
	if d == nil {
		if errors.Is(err, ErrNotSDP) {
			err = nil
		}
		return "", err
	}
	parts := make([]string, len(d.Streams()))
	for i, s := range d.Streams() {
		if parts[i] = s.Direction.String(); !s.Enabled() {
			parts[i] = "off"
		}
		if len(parts) > 1 {
			parts[i] = s.Media + " " + parts[i]
		}
	}
	return strings.Join(parts, ", "), nil
}

// Bytes returns the message as it is sent. Control characters in a value become
// spaces, so that no value can start a field of its own.
func (m *Message) Bytes() []byte {
	var out sipgo.Message
	if m.Status == 0 {
		out = sipgo.NewRequest(m.Method, m.URI)
	} else {
		out = sipgo.NewResponse(m.Status, oneLine(m.Reason))
	}
	size := 128 + len(m.Body)
	for _, h := range m.Headers {
		out.AppendHeader(sipgo.NewHeader(h.Name, oneLine(h.Value)))
		size += len(h.Name) + len(h.Value) + 4
	}
	out.AppendHeader(sipgo.NewHeader("Content-Length", strconv.Itoa(len(m.Body))))
	buf := bytes.NewBuffer(make([]byte, 0, size))
	out.StringWrite(buf)
	return append(buf.Bytes(), m.Body...)
}

func isControl(r rune) bool { return r < ' ' && r != '\t' || r == 0x7F }

func oneLine(s string) string {
	if !strings.ContainsFunc(s, isControl) {
		return s
	}
	return strings.Join(strings.FieldsFunc(s, isControl), " ")
}

// Quote returns text as a quoted string.
func Quote(text string) string {
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(strings.ToValidUTF8(text, "?")) + `"`
}

// Warning returns the field that tells a peer why its request was refused.
func Warning(why error) Header {
	return Header{"Warning", "399 msc-ah " + Quote(fmt.Sprintf("%.200s", why))}
}
