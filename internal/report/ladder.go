// Package report draws what happened in calls: ladders as text, Mermaid and
// SVG, results as JUnit XML, and a self-contained HTML page. It knows no
// protocol; its callers fill the model. Every string in the model is plain
// text, which each format escapes for itself.
package report

import (
	"fmt"
	"time"
)

// Ladder is a message sequence chart.
type Ladder struct {
	// Lanes gives the order from left to right. A lane that no row uses is
	// left out, and one that only rows name is added on the right.
	Lanes []Lane
	Rows  []Row
}

// Lane is a node or a party.
type Lane struct {
	Name   string
	Detail string // such as a point code or a MIN
	Party  bool   // a person or a terminal, not a network node
}

// Kind says what a row shows.
type Kind uint8

// The kinds of row. Arrows go From one lane To another; marks sit on From.
const (
	Message Kind = iota // arrow: signalling
	Radio               // arrow: the air interface, or a party's own line
	Lost                // arrow: a message that never arrived
	Tone                // mark: what From hears, a tone or an announcement
	State               // mark: From enters the state that Label names
	Note                // mark, or a remark on no lane if From is empty
	Step                // heading: a step of a scenario
)

func (k Kind) String() string {
	return [...]string{"message", "radio", "lost", "tone", "state", "note", "step"}[k]
}

// Row is one event.
type Row struct {
	At       time.Duration // since the start of the scenario or call
	Kind     Kind
	From, To string // lane names
	Label    string // short, such as "FlashRequest result"
	Detail   string // the parameters that matter, on one line
	Failed   bool   // an error, a finding or a failed step
	Frame    int    // the number in the capture, or 0

	// Packet, if set, decodes the message. Only the HTML page calls it, once,
	// and only for rows within its limits.
	Packet func() Packet
}

// Packet is a message's bytes and their meaning.
type Packet struct {
	Bytes  []byte
	Fields []Field
}

// Field is a node of a decoded tree.
type Field struct {
	Name, Value    string
	Offset, Length int // in Packet.Bytes; a Length of 0 marks nothing
	Children       []Field
}

func (r Row) isArrow() bool { return r.Kind <= Lost && r.From != "" && r.To != "" && r.From != r.To }

// lane is where a row that is no arrow sits; "" means nowhere.
func (r Row) lane() string {
	switch {
	case r.Kind == Step:
		return ""
	case r.From != "":
		return r.From
	}
	return r.To
}

// caption is the label, with what the row's shape alone may not convey.
func (r Row) caption() string {
	s := r.Label
	if r.Kind == Lost {
		s += " (lost)"
	}
	if r.Frame > 0 {
		s = fmt.Sprintf("#%d %s", r.Frame, s)
	}
	return s
}

// usedLanes returns the lanes to draw, and each one's position by name.
func (l Ladder) usedLanes() ([]Lane, map[string]int) {
	used := map[string]bool{"": false}
	all := append([]Lane(nil), l.Lanes...)
	use := func(name string) {
		if _, seen := used[name]; !seen {
			used[name] = true
			all = append(all, Lane{Name: name})
		}
	}
	for _, r := range l.Rows {
		use(r.lane())
		if r.isArrow() {
			use(r.To)
		}
	}
	var lanes []Lane
	index := map[string]int{}
	for _, lane := range all {
		if _, placed := index[lane.Name]; used[lane.Name] && !placed {
			index[lane.Name] = len(lanes)
			lanes = append(lanes, lane)
		}
	}
	return lanes, index
}

func seconds(d time.Duration) string { return fmt.Sprintf("%.3f", d.Seconds()) }

// stamp returns the time of row i, or "" if the row before has the same.
func (l Ladder) stamp(i int) string {
	s := seconds(l.Rows[i].At)
	if i > 0 && s == seconds(l.Rows[i-1].At) {
		return ""
	}
	return s + "s"
}
