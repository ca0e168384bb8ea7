package report

import (
	"bytes"
	_ "embed"
	"fmt"
	"html"
	"io"

	"example.com/msc-ah/internal/text"
)

//go:embed assets/ladder.css
var ladderCSS string

// Geometry in pixels. The font is monospaced, so a text's width is known.
const (
	charWidth   = 7.3 // of a label, at 12px
	smallWidth  = 6.1 // of a detail, at 10px
	timeMargin  = 70
	headHeight  = 48
	minLaneGap  = 96
	maxLabel    = 44  // columns of a label on an arrow
	maxSentence = 110 // columns of a step, a note or a tone
	leadIn      = 12  // between a lane and the text that starts at it
)

// svgLadder is a ladder with its lanes placed.
type svgLadder struct {
	Ladder
	lanes []Lane
	index map[string]int
	x     []int
	width int
}

// WriteSVG writes the ladder as an image that follows the viewer's light or dark theme.
func (l Ladder) WriteSVG(w io.Writer) error {
	s := l.placeLanes()
	var body, out bytes.Buffer
	height := headHeight + s.body(&body)
	fmt.Fprintf(&out, `<svg xmlns="http://www.w3.org/2000/svg" class="ladder" role="img" aria-label="Message sequence chart" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d">`+"\n", s.width, height)
	fmt.Fprintf(&out, "<style>\n%s</style>\n"+`<rect class="paper" width="100%%" height="100%%"/>`+"\n", ladderCSS)
	s.head(&out)
	fmt.Fprintf(&out, `<g transform="translate(0 %d)">`+"\n%s</g>\n</svg>\n", headHeight, &body)
	_, err := out.WriteTo(w)
	return err
}

// markup returns s, cut to the given columns, as the text of an element.
func markup(s string, columns int) string {
	return html.EscapeString(text.Truncate(text.Safe(s), columns))
}

func pixels(s string, columns int, each float64) int {
	return int(float64(min(text.Width(text.Safe(s)), columns))*each) + 1
}

func (lane Lane) boxWidth() int {
	return max(56, pixels(lane.Name, maxLaneName, charWidth)+20, pixels(lane.Detail, maxLaneName, smallWidth)+14)
}

// placeLanes puts each lane as far left as the labels of the arrows that end at it allow.
func (l Ladder) placeLanes() *svgLadder {
	s := &svgLadder{Ladder: l, width: 320}
	s.lanes, s.index = l.usedLanes()
	need := map[[2]int]int{}
	for _, r := range l.Rows {
		if r.isArrow() {
			a, b := s.index[r.From], s.index[r.To]
			pair := [2]int{min(a, b), max(a, b)}
			need[pair] = max(need[pair], pixels(r.caption(), maxLabel, charWidth)+2*leadIn)
		}
	}
	for i, lane := range s.lanes {
		x := timeMargin + lane.boxWidth()/2
		if i > 0 {
			x = s.x[i-1] + max(minLaneGap, (lane.boxWidth()+s.lanes[i-1].boxWidth())/2+8)
		}
		for j := range i {
			x = max(x, s.x[j]+need[[2]int{j, i}])
		}
		s.x = append(s.x, x)
		s.width = max(s.width, x+lane.boxWidth()/2+leadIn)
	}
	for _, r := range l.Rows {
		if !r.isArrow() {
			left, width := s.markPlace(r)
			s.width = max(s.width, left+width+leadIn)
		}
	}
	return s
}

func (r Row) sentence() string {
	s := r.caption()
	if r.Kind == Tone {
		s = "♪ " + s
	}
	if r.Detail != "" {
		s += " · " + r.Detail
	}
	return s
}

// markPlace returns the box of a row that is no arrow: centred on its lane
// where there is room, and otherwise moved inward.
func (s *svgLadder) markPlace(r Row) (left, width int) {
	width = pixels(r.sentence(), maxSentence, charWidth) + 16
	if r.lane() == "" {
		return timeMargin, width
	}
	x := s.x[s.index[r.lane()]]
	return max(timeMargin, min(x-width/2, s.width-leadIn-width)), width
}

func (s *svgLadder) head(out *bytes.Buffer) {
	for i, lane := range s.lanes {
		class, radius, baseline := "node", 4, 31
		if lane.Party {
			class, radius = "party", 18
		}
		if lane.Detail != "" {
			baseline = 25
		}
		fmt.Fprintf(out, `<g class="lane %s"><rect x="%d" y="9" width="%d" height="36" rx="%d"/><text x="%d" y="%d">%s</text><text class="small" x="%[5]d" y="38">%[8]s</text></g>`+"\n",
			class, s.x[i]-lane.boxWidth()/2, lane.boxWidth(), radius, s.x[i], baseline, markup(lane.Name, maxLaneName), markup(lane.Detail, maxLaneName))
	}
}

func (r Row) height() int {
	switch {
	case r.isArrow() && r.Detail != "":
		return 40
	case r.isArrow():
		return 28
	case r.Kind == Step:
		return 34
	}
	return 24
}

// body draws the rows, one group each, and returns their height.
func (s *svgLadder) body(out *bytes.Buffer) int {
	height := 10
	for _, r := range s.Rows {
		height += r.height()
	}
	for _, x := range s.x {
		fmt.Fprintf(out, `<path class="rail" d="M%d -3V%d"/>`, x, height-4)
	}
	y := 0
	for i, r := range s.Rows {
		class := r.Kind.String()
		if r.Kind == State && stateClass(r.Label) == "hold" {
			class += " hold"
		}
		if r.Failed {
			class += " failed"
		}
		fmt.Fprintf(out, "\n"+`<g class="row %s" transform="translate(0 %d)"><rect class="band" width="%d" height="%d"/>`, class, y, s.width, r.height())
		baseline := r.height() - 8
		if r.isArrow() {
			baseline = 23
			s.arrow(out, r)
		} else {
			s.mark(out, r)
		}
		if stamp := s.stamp(i); stamp != "" {
			fmt.Fprintf(out, `<text class="time small" x="%d" y="%d">%s</text>`, timeMargin-8, baseline, stamp)
		}
		out.WriteString("</g>")
		y += r.height()
	}
	return height
}

func (s *svgLadder) arrow(out *bytes.Buffer, r Row) {
	from, to := s.x[s.index[r.From]], s.x[s.index[r.To]]
	dir, anchor := 1, ""
	if to < from {
		dir, anchor = -1, " back"
	}
	room := (to-from)*dir - 2*leadIn
	if r.Kind == Lost {
		to -= dir * leadIn
		fmt.Fprintf(out, `<path class="shaft" d="M%d 20H%dm-4 -4l8 8m0 -8l-8 8"/>`, from, to)
	} else {
		fmt.Fprintf(out, `<path class="shaft" d="M%d 20H%d"/><path class="tip" d="M%d 20l%d -4v8z"/>`, from, to-6*dir, to, -9*dir)
	}
	fmt.Fprintf(out, `<text class="label%s" x="%d" y="14">%s</text>`, anchor, from+dir*leadIn, markup(r.caption(), maxLabel))
	if r.Detail != "" {
		fmt.Fprintf(out, `<text class="small%s" x="%d" y="33">%s</text>`, anchor, from+dir*leadIn, markup(r.Detail, int(float64(room)/smallWidth)))
	}
}

func (s *svgLadder) mark(out *bytes.Buffer, r Row) {
	left, width := s.markPlace(r)
	top, radius := r.height()-21, 3
	switch r.Kind {
	case Step:
		width = s.width - leadIn - left
	case State:
		radius = 9
	}
	fmt.Fprintf(out, `<rect class="box" x="%d" y="%d" width="%d" height="18" rx="%d"/><text class="word" x="%d" y="%d">%s</text>`,
		left, top, width, radius, left+8, top+13, markup(r.sentence(), maxSentence))
}
