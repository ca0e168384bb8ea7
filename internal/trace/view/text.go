package view

import (
	"example.com/msc-ah/internal/report"
	"example.com/msc-ah/internal/text"
	"example.com/msc-ah/internal/trace"
	"example.com/msc-ah/ss7/tcap"
)

// appendLine appends: frame, time, route, protocol, title, details and notes.
func (p *Printer) appendLine(dst []byte, m *trace.Message) []byte {
	for width := 10000; width > max(m.Frame, 1); width /= 10 {
		dst = append(dst, ' ')
	}
	dst = append(appendInt(dst, m.Frame), ' ', ' ')
	if !m.Time.IsZero() {
		dst = append(p.clock.append(dst, m.Time, false), ' ', ' ')
	}
	switch start := len(dst); {
	case m.Routed:
		dst = pad(m.Standard.AppendPointCode(append(m.Standard.AppendPointCode(dst, m.OPC), " > "...), m.DPC), start, 13)
	case m.Source.IsValid():
		dst = pad(appendHost(append(appendHost(dst, m.Source), " > "...), m.Destination), start, 13)
	}
	dst = pad(append(dst, m.Protocol...), len(dst), 6)
	start := len(dst)
	dst = m.AppendDetail(p.paint(m.AppendTitle(dst), start, report.Bold))
	start = len(dst)
	dst = p.paint(appendNotes(dst, m), start, report.Dim)
	if start = len(dst); m.Fault != nil {
		dst = append(dst, "  ! "...)
		if m.Line != 0 {
			dst = append(appendInt(append(dst, "line "...), m.Line), ": "...)
		}
		dst = p.paint(append(dst, m.Fault.Error()...), start, report.Red)
	}
	return append(dst, '\n')
}

// pad fills the column that begins at start, and the gap after it.
func pad(dst []byte, start, width int) []byte {
	for len(dst) < start+width {
		dst = append(dst, ' ')
	}
	return append(dst, ' ', ' ')
}

// paint makes what follows start safe for a terminal, and colours it.
func (p *Printer) paint(dst []byte, start int, colour report.Colour) []byte {
	if !p.style.Colour && isPlain(dst[start:]) {
		return dst
	}
	return append(dst[:start], p.style.Paint(colour, text.Safe(string(dst[start:])))...)
}

func appendNotes(dst []byte, m *trace.Message) []byte {
	if p := m.TCAP; p != nil && p.Type != tcap.Unidirectional {
		dst = appendTransactionID(append(dst, "  tid="...), p)
	}
	unpaired := ""
	for i := range m.Exchanges {
		switch x := &m.Exchanges[i]; {
		case x.InvokeFrame != 0:
			if dst = appendInt(append(dst, " answers #"...), x.InvokeFrame); !m.Time.IsZero() {
				dst = append(appendMilliseconds(append(dst, " in "...), x.Latency), " ms"...)
			}
		case i >= len(m.TCAP.Components) || !m.Unpaired(i):
		case x.Known:
			unpaired = " [already answered]"
		default:
			unpaired = " [invoke not captured]"
		}
	}
	dst = append(dst, unpaired...)
	if m.RepeatOf != 0 {
		dst = append(appendInt(append(dst, " [repeat of #"...), m.RepeatOf), ']')
	}
	if m.Returned && m.TCAP != nil {
		dst = append(append(append(dst, " [returned: "...), m.SCCP.Cause.String()...), ']')
	}
	return dst
}

func (p *Printer) appendNodes(dst []byte, nodes []trace.Node, depth int) []byte {
	for i := range nodes {
		n := &nodes[i]
		for range depth + 1 {
			dst = append(dst, ' ', ' ')
		}
		dst = p.paint(append(dst, n.Name...), len(dst), report.Cyan)
		if n.Value != "" {
			dst = p.paint(append(append(dst, ": "...), n.Value...), len(dst), "")
		}
		dst = p.appendNodes(append(dst, '\n'), n.Children, depth+1)
	}
	return dst
}
