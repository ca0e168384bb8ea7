package message

import (
	"errors"
	"fmt"
	"net/netip"
	"net/url"
	"slices"
	"strconv"
	"strings"

	sipgo "github.com/emiago/sipgo/sip"
)

// cutOutside cuts s at the first sep outside quotes and angle brackets, and trims both parts.
func cutOutside(s string, sep byte) (before, after string) {
	quoted, bracketed := false, false
	for i := 0; i < len(s); i++ {
		switch c := s[i]; {
		case quoted && c == '\\':
			i++
		case c == '"' && !bracketed:
			quoted = !quoted
		case quoted:
		case c == '<' || c == '>':
			bracketed = c == '<'
		case c == sep && !bracketed:
			return strings.TrimSpace(s[:i]), strings.TrimSpace(s[i+1:])
		}
	}
	return strings.TrimSpace(s), ""
}

// Param returns a parameter of a field's value. Names have any case, and spaces
// may stand around ; and =, neither of which sipgo allows for.
func Param(value, name string) (string, bool) {
	for _, rest := cutOutside(value, ';'); rest != ""; {
		var param string
		param, rest = cutOutside(rest, ';')
		if key, v := cutOutside(param, '='); strings.EqualFold(key, name) {
			return v, true
		}
	}
	return "", false
}

// Address is the value of From, To, Contact or Record-Route.
type Address struct {
	Text string
	Name string // the display name, unquoted
	URI  sipgo.Uri
	Tag  string
}

// ParseAddress reads one address with its parameters.
func ParseAddress(value string) (Address, error) {
	a := Address{Text: value}
	a.Tag, _ = Param(value, "tag")
	name, err := sipgo.ParseAddressValue(a.Bare(), &a.URI, nil)
	if err != nil {
		return a, err
	}
	if a.Name = name; strings.Contains(name, `\`) {
		a.Name = strings.NewReplacer(`\\`, `\`, `\`, ``).Replace(name)
	}
	return a, checkURI(&a.URI)
}

func checkURI(u *sipgo.Uri) error {
	if u.Wildcard || u.Host == "" && u.Raw() == "" || u.Port < 0 || u.Port > 65535 {
		return errors.New("the URI has no valid host and port")
	}
	if text := u.String(); strings.ContainsAny(text, " \t<>\"") || strings.ContainsFunc(text, isControl) {
		return errors.New("the URI has a character that must be escaped")
	}
	return nil
}

// Bare returns the address without its parameters.
func (a Address) Bare() string {
	bare, _ := cutOutside(a.Text, ';')
	return bare
}

// Focus reports whether a Contact is that of a conference (RFC 4579).
func (a Address) Focus() bool {
	value, ok := Param(a.Text, "isfocus")
	return ok && !strings.EqualFold(strings.Trim(value, `"`), "false")
}

// User returns whom a URI names: the user of a SIP URI or the number of a tel
// URI, unescaped and without parameters. A URN is returned whole.
func User(u sipgo.Uri) string {
	user := u.User
	if u.Scheme == "tel" {
		user = u.Raw()
	} else if u.Raw() != "" {
		return u.String()
	}
	user, _, _ = strings.Cut(user, ";")
	if plain, err := url.PathUnescape(user); err == nil {
		return plain
	}
	return user
}

// Via is one hop of a request's path.
type Via struct {
	Branch string
	Host   string
	Port   uint16 // 0 if not given
	RPort  bool   // RFC 3581
}

// Same reports whether two requests came in one transaction of one sender (RFC 3261 17.2.3).
func (v Via) Same(other Via) bool {
	return v.Branch == other.Branch && v.Port == other.Port && strings.EqualFold(v.Host, other.Host)
}

func parseVia(value string) (Via, error) {
	// Spaces may stand around / and :, where sipgo takes them for the end of a part.
	sent, _ := cutOutside(value, ';')
	if sent = strings.Join(strings.Fields(sent), " "); strings.Count(sent, " ") > 1 {
		sent = strings.NewReplacer(" / ", "/", " /", "/", "/ ", "/", " : ", ":", " :", ":", ": ", ":").Replace(sent)
	}
	h, err := sipgo.DefaultHeadersParser()["via"](nil, sent)
	if err != nil {
		return Via{}, err
	}
	hop, ok := h.(*sipgo.ViaHeader)
	if !ok || hop.Host == "" || hop.Port < 0 || hop.Port > 65535 {
		return Via{}, errors.New("no valid host and port")
	}
	v := Via{Host: hop.Host, Port: uint16(hop.Port)}
	v.Branch, _ = Param(value, "branch")
	_, v.RPort = Param(value, "rport")
	return v, nil
}

// MarkSource adds to the topmost Via the address that a request truly came from
// (RFC 3261 18.2.1, RFC 3581).
func (m *Message) MarkSource(source netip.AddrPort) {
	host := source.Addr().WithZone("").String()
	if !m.Via.RPort && m.Via.Host == host {
		return
	}
	for i, h := range m.Headers {
		if !h.Is("Via") {
			continue
		}
		top, others := cutOutside(h.Value, ',')
		marked, params := cutOutside(top, ';')
		for params != "" {
			var param string
			param, params = cutOutside(params, ';')
			if key, _ := cutOutside(param, '='); !strings.EqualFold(key, "rport") && !strings.EqualFold(key, "received") {
				marked += ";" + param
			}
		}
		if marked += ";received=" + host; m.Via.RPort {
			marked += ";rport=" + strconv.Itoa(int(source.Port()))
		}
		if others != "" {
			marked += ", " + others
		}
		m.Headers[i].Value = marked
		return
	}
}

func parseCSeq(value string) (uint32, Method, error) {
	number, method, _ := strings.Cut(strings.Join(strings.Fields(value), " "), " ")
	n, err := strconv.ParseUint(number, 10, 31)
	if err != nil || !isToken(method) {
		return 0, "", fmt.Errorf("%.40q is not a number below 2^31 and a method", value)
	}
	return uint32(n), Method(method), nil
}

func isToken(s string) bool {
	return s != "" && !strings.ContainsFunc(s, func(r rune) bool {
		return (r|0x20 < 'a' || r|0x20 > 'z') && (r < '0' || r > '9') && !strings.ContainsRune("-.!%*_+`'~", r)
	})
}

// Emergency reports whether a user, as User gives it, is an emergency service (RFC 5031).
func Emergency(user string) bool {
	user = strings.ToLower(user)
	return user == "911" || user == "112" || user == "urn:service:sos" || strings.HasPrefix(user, "urn:service:sos.")
}

// NameAddr returns an address with a display name, if there is one.
func NameAddr(name string, uri sipgo.Uri) string {
	if name == "" {
		return "<" + uri.String() + ">"
	}
	return Quote(name) + " <" + uri.String() + ">"
}

// URI returns the SIP URI of a user at an address.
func URI(user string, at netip.AddrPort) sipgo.Uri {
	user = strings.NewReplacer("%2A", "*", ":", "%3A", "@", "%40").Replace(url.PathEscape(user))
	return sipgo.Uri{Scheme: "sip", User: user, Host: at.Addr().WithZone("").String(), Port: int(at.Port())}
}

// Without returns a URI that lacks a parameter. Its name has any case, which sipgo does not allow for.
func Without(u sipgo.Uri, param string) sipgo.Uri {
	u.UriParams = slices.DeleteFunc(u.UriParams.Clone(), func(p sipgo.HeaderKV) bool { return strings.EqualFold(p.K, param) })
	return u
}

// Target returns a URI without what a Request-URI may not hold (RFC 3261 19.1.1).
func Target(u sipgo.Uri) sipgo.Uri {
	u.Headers = nil
	return Without(u, "method")
}

// Loose reports whether a route is that of a loose router.
func (a Address) Loose() bool {
	return slices.ContainsFunc(a.URI.UriParams, func(p sipgo.HeaderKV) bool { return strings.EqualFold(p.K, "lr") })
}
