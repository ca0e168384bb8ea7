package message

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	sipgo "github.com/emiago/sipgo/sip"
)

// The limits on one message.
const (
	MaxSize    = 65535
	maxHeaders = 256
)

// ErrVersion is the fault of a message in another version of SIP.
var ErrVersion = errors.New("is not SIP/2.0")

var longNames = map[string]string{
	"a": "Accept-Contact", "b": "Referred-By", "c": "Content-Type", "e": "Content-Encoding", "f": "From", "i": "Call-ID",
	"k": "Supported", "l": "Content-Length", "m": "Contact", "o": "Event", "r": "Refer-To", "s": "Subject", "t": "To",
	"u": "Allow-Events", "v": "Via", "x": "Session-Expires",
}

// parser types no field but the length, so that one bad field does not hide
// those that a 400 must echo.
var parser = sipgo.NewParser(sipgo.WithHeadersParsers(map[string]sipgo.HeaderParser{
	"content-length": sipgo.DefaultHeadersParser()["content-length"],
	"l":              sipgo.DefaultHeadersParser()["l"],
}))

// Parse reads one message. With an error it still returns what it could read of
// a request that has a Via or a CSeq, so that the sender can be told; otherwise nil.
func Parse(data []byte) (*Message, error) {
	data = bytes.TrimLeft(data, "\r\n")
	parsed, _, err := parser.Parse(data, false)
	if err != nil {
		return salvage(data), explain(err)
	}
	if request, ok := parsed.(*sipgo.Request); ok && !bytes.HasPrefix(data, []byte(request.Method)) {
		method, _, _ := bytes.Cut(data, []byte(" ")) // sipgo has put it in capitals, which makes it another method
		request.Method = Method(method)
	}
	m, err := convert(parsed)
	if err != nil && !m.answerable() {
		return nil, err
	}
	return m, err
}

func (m *Message) answerable() bool { return m.Status == 0 && m.Get("Via")+m.Get("CSeq") != "" }

func explain(err error) error {
	switch {
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return errors.New("no empty line, ended by CRLF, follows the header fields")
	case errors.Is(err, sipgo.ErrParseReadBodyIncomplete):
		return errors.New("the body is shorter than Content-Length")
	case errors.Is(err, sipgo.ErrMessageTooLarge):
		return fmt.Errorf("longer than the limit of %d bytes", MaxSize)
	}
	if number := (*strconv.NumError)(nil); errors.As(err, &number) {
		return fmt.Errorf("%.40q is not a valid status, port or Content-Length", number.Num)
	}
	return fmt.Errorf("%.120s", oneLine(err.Error()))
}

// salvage reads the fields of a request that the parser refused.
func salvage(data []byte) *Message {
	start, rest, _ := strings.Cut(string(data[:min(len(data), MaxSize)]), "\n")
	method, _, _ := strings.Cut(start, " ")
	if !isToken(method) {
		return nil
	}
	m := &Message{Method: Method(method)}
	for line := range strings.Lines(rest) {
		if line = strings.TrimSpace(line); line == "" || len(m.Headers) == maxHeaders {
			break
		}
		if name, value, ok := strings.Cut(line, ":"); ok {
			m.add(strings.TrimSpace(name), strings.TrimSpace(value))
		}
	}
	if _ = m.readFields(); !m.answerable() { // the parser's error is the one to report
		return nil
	}
	return m
}

func (m *Message) add(name, value string) {
	if len(name) == 1 {
		if long, ok := longNames[strings.ToLower(name)]; ok {
			name = long
		}
	}
	m.Headers = append(m.Headers, Header{name, value})
}

func convert(parsed sipgo.Message) (*Message, error) {
	m := &Message{Body: parsed.Body()}
	var headers []sipgo.Header
	var version string
	var err error
	switch p := parsed.(type) {
	case *sipgo.Request:
		m.Method, m.URI, version, headers = p.Method, p.Recipient, p.SipVersion, p.Headers()
		err = checkURI(&m.URI)
	case *sipgo.Response:
		m.Status, m.Reason, version, headers = p.StatusCode, p.Reason, p.SipVersion, p.Headers()
		if m.Status < 100 || m.Status > 699 {
			m.Status = -1
			return m, fmt.Errorf("status %d is not from 100 to 699", p.StatusCode)
		}
	}
	if !strings.EqualFold(version, "SIP/2.0") {
		err = fmt.Errorf("version %.20q %w", version, ErrVersion)
	}
	if len(headers) > maxHeaders {
		headers, err = headers[:maxHeaders], fmt.Errorf("more than %d header fields", maxHeaders)
	}
	m.Headers = make([]Header, 0, len(headers))
	for _, h := range headers {
		if length, ok := h.(*sipgo.ContentLengthHeader); ok {
			if int(*length) != len(m.Body) {
				err = errors.New("two Content-Length fields differ")
			}
			continue
		}
		if !isToken(h.Name()) || strings.ContainsFunc(h.Value(), isControl) {
			err = fmt.Errorf("field %.40q has a character that is not allowed", h.Name())
		}
		m.add(h.Name(), h.Value())
	}
	if fieldErr := m.readFields(); err == nil {
		err = fieldErr
	}
	return m, err
}

// readFields reads all that it can, and returns the first fault.
func (m *Message) readFields() (first error) {
	note := func(name string, err error) {
		if first == nil && err != nil {
			first = fmt.Errorf("%s: %.120s", name, oneLine(err.Error()))
		}
	}
	for _, name := range []string{"From", "To", "Call-ID", "CSeq"} {
		note(name, m.once(name))
	}
	var err error
	top, _ := cutOutside(m.Get("Via"), ',')
	m.Via, err = parseVia(top)
	note("Via", err)
	m.From, err = ParseAddress(m.Get("From"))
	note("From", err)
	m.To, err = ParseAddress(m.Get("To"))
	note("To", err)
	m.CallID = m.Get("Call-ID")

	var method Method
	m.CSeq, method, err = parseCSeq(m.Get("CSeq"))
	note("CSeq", err)
	if m.Status != 0 {
		m.Method = method
	} else if method != m.Method {
		note("CSeq", fmt.Errorf("method %.20q is not the request's", method))
	}
	if contact, _ := cutOutside(m.Get("Contact"), ','); contact != "" && contact != "*" {
		m.Contact, err = ParseAddress(contact)
		note("Contact", err)
	}
	for _, route := range m.List("Record-Route") {
		_, err = ParseAddress(route)
		note("Record-Route", err)
	}
	_, err = m.MaxForwards()
	note("Max-Forwards", err)
	if len(m.Body) > 0 && m.Get("Content-Type") == "" {
		note("Content-Type", errors.New("missing, though there is a body"))
	}
	return first
}

func (m *Message) once(name string) error {
	count := 0
	for _, h := range m.Headers {
		if h.Is(name) {
			count++
		}
	}
	if count > 1 {
		return errors.New("given more than once")
	}
	if m.Get(name) == "" {
		return errors.New("missing")
	}
	return nil
}

// MaxForwards returns how many more hops a request may take: 70 if it does not say.
func (m *Message) MaxForwards() (int, error) {
	value := m.Get("Max-Forwards")
	if value == "" {
		return 70, nil
	}
	n, err := strconv.ParseUint(value, 10, 8)
	if err != nil {
		return 0, fmt.Errorf("%.20q is not a number from 0 to 255", value)
	}
	return int(n), nil
}
