package report

import (
	"bufio"
	"fmt"
	"io"
	"strings"
	"unicode"

	"example.com/msc-ah/internal/text"
)

// WriteMermaid writes the ladder as a Mermaid sequence diagram.
func (l Ladder) WriteMermaid(w io.Writer) error {
	out := bufio.NewWriter(w)
	lanes, index := l.usedLanes()
	if len(lanes) == 0 {
		lanes = []Lane{{Name: "network"}} // a note needs a lane to sit on
	}
	fmt.Fprintln(out, "sequenceDiagram")
	for i, lane := range lanes {
		role := "participant"
		if lane.Party {
			role = "actor"
		}
		fmt.Fprintf(out, "    %s n%d as %s\n", role, i, mermaidText(lane.Name))
	}
	for i, r := range l.Rows {
		label := r.caption()
		if r.Kind == Tone {
			label = "♪ " + label
		}
		if r.Failed {
			label = "✗ " + label
		}
		if r.Detail != "" {
			label += " (" + r.Detail + ")"
		}
		if stamp := l.stamp(i); stamp != "" {
			label = "[" + stamp + "] " + label
		}
		switch label = mermaidText(label); {
		case r.isArrow():
			arrow := [...]string{Message: "->>", Radio: "-->>", Lost: "-x"}[r.Kind]
			fmt.Fprintf(out, "    n%d%sn%d: %s\n", index[r.From], arrow, index[r.To], label)
		case r.lane() != "":
			fmt.Fprintf(out, "    Note over n%d: %s\n", index[r.lane()], label)
		default:
			fmt.Fprintf(out, "    Note over n0,n%d: %s\n", len(lanes)-1, label)
		}
	}
	return out.Flush()
}

// mermaidText writes as an entity each character that Mermaid may read as syntax.
func mermaidText(s string) string {
	var out strings.Builder
	for _, r := range text.Safe(s) {
		if r > unicode.MaxASCII || unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune(" .,-_+=/()[]'?!", r) {
			out.WriteRune(r)
		} else {
			fmt.Fprintf(&out, "#%d;", r)
		}
	}
	if strings.TrimSpace(out.String()) == "" {
		return "#32;"
	}
	return out.String()
}
