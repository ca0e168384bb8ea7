// Package view shows decoded messages: as lines, trees, JSON, ladders and
// statistics, after any filter.
package view

import (
	"net/netip"
	"strings"

	"example.com/msc-ah/internal/report"
	"example.com/msc-ah/internal/trace"
)

// Packet returns a message's bytes and tree for a report. It aliases m.Bytes.
func Packet(m *trace.Message) report.Packet {
	return report.Packet{Bytes: m.Bytes, Fields: fields(m.Tree())}
}

func fields(nodes []trace.Node) (list []report.Field) {
	for _, n := range nodes {
		list = append(list, report.Field{Name: n.Name, Value: n.Value, Offset: n.Offset, Length: n.Length, Children: fields(n.Children)})
	}
	return list
}

// Row returns a ladder's row for a message, all but its time. The lanes are
// named by point code or address. The row stays valid after m is reused.
func Row(m *trace.Message) report.Row {
	kept := m.Clone()
	row := report.Row{
		Kind: report.Message, Frame: m.Frame, Label: m.Title(), Detail: strings.TrimSpace(string(m.AppendDetail(nil))),
		Failed: m.Fault != nil || m.Returned, Packet: func() report.Packet { return Packet(kept) },
	}
	switch {
	case m.Routed:
		row.From, row.To = string(m.Standard.AppendPointCode(nil, m.From)), string(m.Standard.AppendPointCode(nil, m.To))
	case m.Source.IsValid():
		row.From, row.To = string(appendHost(nil, m.Source)), string(appendHost(nil, m.Destination))
	}
	if m.Fault != nil {
		row.Detail = m.Fault.Error()
	}
	return row
}

// appendHost appends an address, with its port if the frame got so far.
func appendHost(dst []byte, host netip.AddrPort) []byte {
	if host.Port() == 0 {
		return host.Addr().AppendTo(dst)
	}
	return host.AppendTo(dst)
}
