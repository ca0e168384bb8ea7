package trace

import (
	"fmt"
	"strconv"

	"example.com/msc-ah/internal/ber"
	"example.com/msc-ah/ss7/sccp"
	"example.com/msc-ah/ss7/tcap"
)

// Tree returns the whole message, field by field, with each field's place in Bytes.
func (m *Message) Tree() (nodes []Node) {
	if m.Routed {
		route := m.Standard.AppendPointCode(append(m.Standard.AppendPointCode(nil, m.OPC), " > "...), m.DPC)
		nodes = append(nodes, Node{Name: "Route", Value: string(route)})
	}
	if m.SCCP != nil {
		nodes = append(nodes, m.sccpNode())
	}
	switch {
	case m.ISUP != nil:
		nodes = append(nodes, m.isupNode())
	case m.TCAP != nil:
		nodes = append(nodes, m.tcapNode())
	case m.Summary != "" || m.Fields != nil:
		node := Node{Name: string(m.Protocol), Value: m.Summary, Length: len(m.Bytes), Children: m.Fields}
		if m.data.End > 0 {
			node.Offset, node.Length = m.data.Start, m.data.End-m.data.Start
		}
		nodes = append(nodes, node)
	}
	if m.Fault != nil {
		nodes = append(nodes, Node{Name: "Fault", Value: m.Fault.Error()})
	}
	if unread := m.Unread(); len(unread) > 0 {
		nodes = append(nodes, Node{Name: "Octets", Value: hexOf(unread)})
	}
	return nodes
}

func spanNode(name, value string, at sccp.Span) Node {
	return Node{Name: name, Value: value, Offset: at.Start, Length: at.End - at.Start}
}

func (m *Message) sccpNode() Node {
	s := m.SCCP
	node := Node{Name: "SCCP", Value: fmt.Sprintf("%v, %v addresses", s.Type, s.Called.Variant), Length: len(m.Bytes)}
	second := Node{Name: "Class", Value: strconv.Itoa(int(s.Class)), Offset: 1, Length: 1}
	if s.Type.Service() {
		second.Name, second.Value = "Return cause", s.Cause.String()
	} else if s.ReturnOnError {
		second.Value += ", return on error"
	}
	if m.overSUA {
		node.Name, node.Value, second.Offset, second.Length = "SUA", "connectionless", 0, 0
	}
	node.Children = append(node.Children, second)
	if s.Hops != 0 {
		node.Children = append(node.Children, Node{Name: "Hop counter", Value: strconv.Itoa(int(s.Hops)), Offset: 2, Length: 1})
	}
	node.Children = append(node.Children, addressNode("Called", &s.Called, m.called), addressNode("Calling", &s.Calling, m.calling))
	if len(s.Optional) > 0 {
		node.Children = append(node.Children, Node{Name: "Optional part", Value: hexOf(s.Optional)})
	}
	if m.segment.End > 0 {
		node.Children = append(node.Children, spanNode("Last segment", fmt.Sprintf("of %d octets in all", len(s.Data)), m.segment))
	}
	return node
}

func addressNode(name string, a *sccp.Address, at sccp.Span) Node {
	if a.RouteOnTitle {
		return spanNode(name, a.String()+", routed on the global title", at)
	}
	return spanNode(name, a.String(), at)
}

func (m *Message) isupNode() Node {
	return Node{Name: "ISUP", Value: m.ISUP.Type.String(), Length: len(m.Bytes), Children: append([]Node{
		{Name: "CIC", Value: strconv.Itoa(int(m.ISUP.CIC)), Length: 2},
		{Name: "Message type", Value: m.ISUP.Type.String(), Offset: 2, Length: 1},
	}, parameterNodes(m.Parameters)...)}
}

func parameterNodes(list []Parameter) (nodes []Node) {
	for p, within := range Siblings(list) {
		node := Node{Name: p.Name, Offset: p.start, Length: p.offset + len(p.Value) - p.start, Children: parameterNodes(within)}
		if p.Name != malformedName {
			node.Name = fmt.Sprintf("%s [%d]", p.Name, p.Tag)
		}
		switch text, decoded := p.AppendValue(nil); {
		case decoded:
			node.Value, node.Children = string(text), append(node.Children, fieldNodes(p)...)
		case p.Problem() != "":
			node.Value = fmt.Sprintf("%x (%s)", p.Value, p.Problem())
		case len(within) == 0:
			node.Value = hexOf(p.Value)
		}
		nodes = append(nodes, node)
	}
	return nodes
}

func fieldNodes(p *Parameter) (nodes []Node) {
	switch {
	case p.blanked:
	case p.definition != nil:
		for _, f := range p.definition.AppendFields(nil, p.Value) {
			nodes = append(nodes, Node{Name: f.Name, Value: string(f.AppendValue(nil)), Offset: p.offset + f.Offset, Length: f.Size})
		}
	case p.isup: // its one line leaves some bits out
		nodes = append(nodes, Node{Name: "octets", Value: hexOf(p.Value), Offset: p.offset, Length: len(p.Value)})
	}
	return nodes
}

// elements returns a node for each element that can be read, with its first octet and contents.
func elements(r ber.Reader, describe func(n *Node, id byte, contents ber.Reader)) (nodes []Node) {
	for !r.Empty() {
		start, id := r.Offset(), r.Rest()[0]
		tag, contents, err := r.Enter()
		if err != nil {
			return append(nodes, Node{Name: malformedName, Value: hexOf(r.Rest()), Offset: start, Length: len(r.Rest())})
		}
		node := Node{Name: elementNames[id], Value: hexOf(contents.Rest()), Offset: start, Length: r.Offset() - start}
		if node.Name == "" {
			node.Name = "Tag " + tag.String()
		}
		describe(&node, id, contents)
		nodes = append(nodes, node)
	}
	return nodes
}

// elementNames names the elements of T1.114 by their identifier octet.
var elementNames = [256]string{
	0xC7: "Transaction IDs", 0xF9: "Dialogue portion", 0xE8: "Components", 0xD7: "P-Abort cause", 0xD8: "User abort", 0xF8: "User abort",
	0xDA: "Protocol version", 0xDB: "Integer application context", 0xDC: "Object application context", 0xFD: "User information",
	0x80: "Integer security context", 0x81: "Object security context", 0xA2: "Confidentiality",
	0xCF: "Component IDs", 0xD0: "Operation", 0xD1: "Operation", 0xD3: "Error", 0xD4: "Error", 0xD5: "Problem",
	0xF2: "Parameters", 0xF0: "Parameter sequence", 0x30: "Parameter sequence",
}

func (m *Message) tcapNode() Node {
	node := spanNode("TCAP", m.TCAP.Type.String(), m.data)
	outer := ber.NewReaderAt(m.Bytes[m.data.Start:m.data.End], m.data.Start)
	_, portions, err := outer.Enter()
	if err != nil || m.withheld {
		node.Children = []Node{{Name: "Contents", Value: m.Title()}}
		return node
	}
	component := 0
	node.Children = elements(portions, func(n *Node, id byte, contents ber.Reader) {
		switch id {
		case 0xD7:
			n.Value = m.TCAP.Cause.String()
		case 0xF9:
			n.Value, n.Children = "", elements(contents, func(*Node, byte, ber.Reader) {})
		case 0xE8:
			n.Value, n.Children = "", elements(contents, func(n *Node, _ byte, contents ber.Reader) {
				if component < len(m.TCAP.Components) {
					m.describeComponent(n, component, contents)
					component++
				}
			})
		}
	})
	if m.RepeatOf != 0 {
		node.Children = append(node.Children, Node{Name: "Repeat of", Value: fmt.Sprintf("frame %d", m.RepeatOf)})
	}
	return node
}

func (m *Message) describeComponent(node *Node, i int, contents ber.Reader) {
	c, x := &m.TCAP.Components[i], &m.Exchanges[i]
	node.Name, node.Value = c.Type.String(), string(m.appendExchange(nil, i))
	node.Children = elements(contents, func(n *Node, id byte, contents ber.Reader) {
		switch {
		case c.Form != tcap.NoParameters && contents.Offset() == m.data.Start+c.ParametersOffset:
			n.Value, n.Children = "", parameterNodes(m.ParametersOf(i))
		case c.Fault != nil:
		case id == 0xD0 || id == 0xD1:
			n.Value = fmt.Sprintf("%s (%d)", AppendOperation(nil, c.Code), c.Code.Specifier())
		case id == 0xD3 || id == 0xD4:
			n.Value = m.ErrorName(c.Code)
		case id == 0xD5:
			n.Value = c.Problem.String()
		}
	})
	note := func(name, value string) { node.Children = append(node.Children, Node{Name: name, Value: value}) }
	switch request := m.AnswerHold(i); {
	case request != "":
		note("Answer Hold", request)
	case m.Unpaired(i):
		note("Invoke", "not in the trace, or already answered")
	case x.InvokeFrame != 0 && m.Time.IsZero():
		note("Invoke", fmt.Sprintf("frame %d", x.InvokeFrame))
	case x.InvokeFrame != 0:
		note("Invoke", fmt.Sprintf("frame %d, %v earlier", x.InvokeFrame, x.Latency))
	}
}
