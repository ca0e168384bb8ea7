package report

import (
	"bufio"
	"io"
	"os"
	"strings"

	"golang.org/x/term"

	"example.com/msc-ah/internal/text"
)

// Style says how text is laid out. The zero value is plain and never wraps.
type Style struct {
	Width  int // columns; 0 means no limit
	Colour bool
}

// StyleFor returns the style that suits w: a terminal gets its own width and,
// unless NO_COLOR is set, colour.
func StyleFor(w io.Writer) Style {
	f, ok := w.(*os.File)
	if !ok || !term.IsTerminal(int(f.Fd())) {
		return Style{}
	}
	width, _, _ := term.GetSize(int(f.Fd())) // 0 if unknown
	return Style{Width: width, Colour: os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb"}
}

// Colour is the parameter of an ANSI graphic rendition.
type Colour string

// The colours of terminal output.
const (
	Bold    Colour = "1"
	Dim     Colour = "2"
	Red     Colour = "31"
	Green   Colour = "32"
	Yellow  Colour = "33"
	Magenta Colour = "35"
	Cyan    Colour = "36"
)

// Paint colours s if the style has colour.
func (st Style) Paint(c Colour, s string) string {
	if !st.Colour || c == "" || s == "" {
		return s
	}
	return "\x1b[" + string(c) + "m" + s + "\x1b[0m"
}

const (
	maxLaneName  = 21 // columns; an IPv4 address and port fit
	minCaption   = 28 // columns kept for captions when the lanes are spaced
	headerPeriod = 40 // rows after which a step repeats the lane names
)

var kindColours = [...]Colour{Radio: Cyan, Lost: Red, Tone: Magenta, State: Green, Note: Yellow, Step: Bold}

// textLadder draws one line a row: time, lanes, then the caption. With the
// captions beside the lanes, not between them, eight lanes fit 80 columns.
type textLadder struct {
	Style
	out    *bufio.Writer
	names  []string
	index  map[string]int
	x      []int // each lane's column, counted after the time
	span   int   // columns that the lanes take
	margin int   // columns that the time takes
}

// WriteText draws the ladder for a terminal or a log.
func (l Ladder) WriteText(w io.Writer, st Style) error {
	if len(l.Rows) == 0 {
		return nil
	}
	t := textLadder{Style: st, out: bufio.NewWriter(w)}
	t.layOut(l)
	lastHeader := 0
	for i, r := range l.Rows {
		if i == 0 || i-lastHeader >= headerPeriod && (r.Kind == Step || i-lastHeader >= 2*headerPeriod) {
			t.header()
			lastHeader = i
		}
		t.row(l.stamp(i), r)
	}
	return t.out.Flush()
}

func (t *textLadder) layOut(l Ladder) {
	var lanes []Lane
	lanes, t.index = l.usedLanes()
	for _, r := range l.Rows {
		t.margin = max(t.margin, len(seconds(r.At))+1)
	}
	gap := 8
	if t.Width > 0 && len(lanes) > 1 {
		gap = min(gap, max(4, (t.Width-t.margin-minCaption-6)/(len(lanes)-1)))
	}
	nameEnd := 0
	for i, lane := range lanes {
		name := text.Truncate(text.Safe(lane.Name), maxLaneName)
		width := text.Width(name)
		x := nameEnd + 1 + width/2
		if i > 0 {
			x = max(x, t.x[i-1]+gap)
		}
		t.names, t.x = append(t.names, name), append(t.x, x)
		nameEnd, t.span = x-width/2+width, x+1
	}
}

func (t *textLadder) header() {
	line := strings.Repeat(" ", t.margin)
	for i, name := range t.names {
		line += strings.Repeat(" ", t.margin+t.x[i]-text.Width(name)/2-text.Width(line)) + name
	}
	t.line(t.Paint(Bold, line))
}

func (t *textLadder) line(s string) {
	_, _ = t.out.WriteString(strings.TrimRight(s, " ") + "\n") // Flush reports a failure
}

func (t *textLadder) row(stamp string, r Row) {
	colour := kindColours[r.Kind]
	caption := r.caption()
	if lane := r.lane(); lane != "" && !r.isArrow() {
		caption = t.names[t.index[lane]] + ": " + caption
	}
	if r.Failed {
		colour, caption = Red, "✗ "+caption
	}
	caption = text.Safe(caption)
	left := t.Paint(Dim, strings.Repeat(" ", t.margin-len(stamp))+stamp)
	if r.Kind == Step {
		caption = strings.TrimSpace(caption + "  " + text.Safe(r.Detail))
		rule := strings.Repeat("═", max(0, t.span-text.Width(caption)-5))
		t.line(left + " " + t.Paint(colour, strings.TrimSpace("══ "+caption+" "+rule)))
		return
	}
	left += t.shape(r, colour)
	for i, part := range t.wrap(caption, text.Safe(r.Detail)) {
		if i > 0 {
			left = strings.Repeat(" ", t.margin) + t.Paint(Dim, string(t.rails())) + "  "
		}
		t.line(left + "  " + t.Paint(colour, part.caption) + t.Paint(Dim, part.detail))
	}
}

func (t *textLadder) rails() []rune {
	cells := []rune(strings.Repeat(" ", t.span))
	for _, x := range t.x {
		cells[x] = '│'
	}
	return cells
}

// shape returns the lanes with the row's arrow or mark on them.
func (t *textLadder) shape(r Row, colour Colour) string {
	cells := t.rails()
	lo, hi := 0, 0
	if r.isArrow() {
		from, to := t.x[t.index[r.From]], t.x[t.index[r.To]]
		drawArrow(cells, from, to, r.Kind)
		lo, hi = min(from, to), max(from, to)+1
	} else if lane := r.lane(); lane != "" {
		lo = t.x[t.index[lane]]
		hi = lo + 1
		cells[lo] = [...]rune{Message: 'o', Radio: 'o', Lost: 'x', Tone: '♪', State: '●', Note: '*'}[r.Kind]
	}
	return t.Paint(Dim, string(cells[:lo])) + t.Paint(colour, string(cells[lo:hi])) + t.Paint(Dim, string(cells[hi:]))
}

func drawArrow(cells []rune, from, to int, kind Kind) {
	step, tail, head, shaft := 1, '├', '>', '─'
	if to < from {
		step, tail, head = -1, '┤', '<'
	}
	switch kind {
	case Radio:
		shaft = '~'
	case Lost:
		head = 'x'
	}
	for x := from + step; x != to; x += step {
		cells[x] = shaft
	}
	cells[from], cells[to-step] = tail, head
}

type captionLine struct{ caption, detail string }

// wrap breaks a caption and its detail between words to fit beside the lanes.
func (t *textLadder) wrap(caption, detail string) []captionLine {
	if t.Width == 0 {
		if detail != "" {
			detail = "  " + detail
		}
		return []captionLine{{caption, detail}}
	}
	room := max(t.Width-t.margin-t.span-2, 20)
	lines, used := []captionLine{{}}, 0
	add := func(word, space string, isDetail bool) {
		if used == 0 {
			space = ""
		} else if used+len(space)+text.Width(word) > room {
			lines, used, space = append(lines, captionLine{}), 2, ""
		}
		if last := &lines[len(lines)-1]; isDetail {
			last.detail += space + word
		} else {
			last.caption += space + word
		}
		used += len(space) + text.Width(word)
	}
	for word := range strings.FieldsSeq(caption) {
		add(word, " ", false)
	}
	space := "  "
	for word := range strings.FieldsSeq(detail) {
		add(word, space, true)
		space = " "
	}
	return lines
}
