package sccp

// Span is the place of a part in a message: b[Start:End] is its content,
// without the length.
type Span struct{ Start, End int }

// Layout gives the places of the variable parts of a message.
type Layout struct{ Called, Calling, Data, Optional Span }

// Names of optional parameters.
const (
	endOfOptional = 0x00
	segmentation  = 0x10
)

// Decode reads an ANSI message into m.
func (m *Message) Decode(b []byte) error { return m.DecodeVariant(b, ANSI) }

// DecodeVariant reads a message of the given variant into m.
func (m *Message) DecodeVariant(b []byte, v Variant) error {
	var at Layout
	if err := at.Locate(b); err != nil {
		return err
	}
	m.Type, m.Class, m.ReturnOnError, m.Cause = Type(b[0]), b[1]&0x0F, b[1]&0x80 != 0, 0
	if m.Type.Service() {
		m.Class, m.ReturnOnError, m.Cause = 0, false, Cause(b[1])
	} else if m.Class > 1 {
		return layer.Errorf(1, "protocol class %d is not connectionless", m.Class)
	}
	if fault := m.Called.decode(b[at.Called.Start:at.Called.End], v&1); fault != "" {
		return layer.Errorf(at.Called.Start, "called party address %s", fault)
	}
	if fault := m.Calling.decode(b[at.Calling.Start:at.Calling.End], v&1); fault != "" {
		return layer.Errorf(at.Calling.Start, "calling party address %s", fault)
	}
	m.Data = b[at.Data.Start:at.Data.End:at.Data.End]
	m.Hops, m.Segment, m.Optional = 0, Segment{}, nil
	if !m.Type.extended() {
		return nil
	}
	m.Hops = b[2]
	return m.decodeOptional(b, at.Optional)
}

func (m *Message) decodeOptional(b []byte, part Span) error {
	if part.Start < part.End {
		m.Optional = b[part.Start:part.End:part.End]
	}
	for at := part.Start; at < part.End; at += 2 + int(b[at+1]) {
		if b[at] != segmentation {
			continue
		}
		if b[at+1] != 4 {
			return layer.Errorf(at+1, "segmentation parameter has %d octets, not 4", b[at+1])
		}
		v := b[at+2:]
		m.Segment = Segment{
			Present: true, First: v[0]&0x80 != 0, InSequence: v[0]&0x40 != 0, Remaining: v[0] & 0x0F,
			Reference: uint32(v[1]) | uint32(v[2])<<8 | uint32(v[3])<<16,
		}
	}
	return nil
}

// pointers is the place of the pointers in a message of some type.
type pointers struct{ start, width, count int }

func (t Type) pointers() pointers {
	switch {
	case t.long():
		return pointers{start: 3, width: 2, count: 4}
	case t.extended():
		return pointers{start: 3, width: 1, count: 4}
	}
	return pointers{start: 2, width: 1, count: 3}
}

func (p pointers) end() int { return p.start + p.width*p.count }

var partNames = [...]string{"called party address", "calling party address", "data", "optional part"}

// Locate follows the pointers of a message, whose parts may stand in any order.
func (l *Layout) Locate(b []byte) (err error) {
	if len(b) == 0 {
		return layer.Errorf(0, "message is empty")
	}
	t := Type(b[0])
	if !t.Connectionless() {
		return layer.Errorf(0, "%v is not a connectionless message", t)
	}
	p := t.pointers()
	if len(b) < p.end() {
		return layer.Errorf(len(b), "%v ends inside its %d-octet header", t, p.end())
	}
	if l.Called, err = p.part(b, 0, 1); err != nil {
		return err
	}
	if l.Calling, err = p.part(b, 1, 1); err != nil {
		return err
	}
	if l.Data, err = p.part(b, 2, p.width); err != nil {
		return err
	}
	l.Optional = Span{}
	if t.extended() && number(b[p.end()-p.width:], p.width) != 0 {
		l.Optional, err = p.optional(b)
	}
	return err
}

// number reads one octet, or two with the low one first.
func number(b []byte, width int) int {
	if width == 2 {
		return int(b[0]) | int(b[1])<<8
	}
	return int(b[0])
}

// follow returns the offset to which pointer i leads, where need octets must
// remain. A two-octet pointer counts from its second octet.
func (p pointers) follow(b []byte, i, need int) (int, error) {
	at := p.start + i*p.width
	value := number(b[at:], p.width)
	target := at + p.width - 1 + value
	switch {
	case target < p.end():
		return 0, layer.Errorf(at, "pointer to the %s (0x%02X) leads into the header", partNames[i], value)
	case target+need > len(b):
		return 0, layer.Errorf(at, "pointer to the %s (0x%02X) leads past the end of the %d-octet message", partNames[i], value, len(b))
	}
	return target, nil
}

func (p pointers) part(b []byte, i, lengthWidth int) (Span, error) {
	at, err := p.follow(b, i, lengthWidth)
	if err != nil {
		return Span{}, err
	}
	start, length := at+lengthWidth, number(b[at:], lengthWidth)
	if start+length > len(b) {
		return Span{}, layer.Errorf(at, "%s of %d octets has only %d left in the message", partNames[i], length, len(b)-start)
	}
	return Span{start, start + length}, nil
}

func (p pointers) optional(b []byte) (Span, error) {
	start, err := p.follow(b, 3, 1)
	if err != nil {
		return Span{}, err
	}
	at := start
	for b[at] != endOfOptional {
		if at+2 > len(b) || at+2+int(b[at+1]) >= len(b) {
			return Span{}, layer.Errorf(at, "message ends in optional parameter 0x%02X, or before the closing octet", b[at])
		}
		at += 2 + int(b[at+1])
	}
	return Span{start, at}, nil
}

// Detect works out the variant of a message from its addresses. It is sure when
// only one layout fits them. Otherwise it gives the likelier: the one that finds
// more subsystems, then ANSI if a national bit is set.
func Detect(b []byte) (v Variant, sure bool) {
	var at Layout
	if at.Locate(b) != nil || at.Called.Start == at.Called.End || at.Calling.Start == at.Calling.End {
		return ANSI, false
	}
	called, calling := b[at.Called.Start:at.Called.End], b[at.Calling.Start:at.Calling.End]
	ansi, itu := fit(called, calling, ANSI), fit(called, calling, ITU)
	if itu > ansi || itu == ansi && itu >= 0 && (called[0]|calling[0])&national == 0 {
		return ITU, ansi < 0
	}
	return ANSI, ansi >= 0 && itu < 0
}

// fit counts the subsystems that a layout finds, or is -1 if it does not fit.
func fit(called, calling []byte, v Variant) (subsystems int) {
	var a Address
	for _, b := range [...][]byte{called, calling} {
		if a.decodeLayout(b, v) != "" {
			return -1
		}
		subsystems += int((a.nonZero() | a.zeros) & hasSSN)
	}
	return subsystems
}
