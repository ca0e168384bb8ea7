package report

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"html/template"
	"math"
	"slices"
	"strings"

	"example.com/msc-ah/cdr"
	"example.com/msc-ah/internal/text"
)

const (
	maxRows   = 2000 // of one ladder on a page
	maxListed = 200  // problems, and records, of one case
)

// detail is all that the page knows of one case.
type detail struct {
	HTML    template.HTML `json:"html"`
	Rows    []detailRow   `json:"rows"`
	Mermaid string        `json:"mermaid"`
}

type detailRow struct {
	Title  string        `json:"title"`
	Where  string        `json:"where"`
	Detail string        `json:"detail,omitzero"`
	X      float64       `json:"x"` // on the timeline
	Hex    string        `json:"hex,omitzero"`
	Fields []detailField `json:"fields,omitzero"`
}

// detailField is a node of a tree that is listed depth first.
type detailField struct {
	Depth  int    `json:"d,omitzero"`
	Name   string `json:"n"`
	Value  string `json:"v,omitzero"`
	Offset int    `json:"o,omitzero"`
	Length int    `json:"l,omitzero"`
}

// caseView is what the template of one case shows.
type caseView struct {
	Case
	Verdict        string
	Notes          []string
	Timeline       timeline
	Head, Body     template.HTML // made by svgLadder, which escapes all text
	Width, Height  int
	RecordHeadings []string
	RecordCells    [][]string
}

func newDetail(c Case, judged bool) (d detail, err error) {
	v := caseView{Case: c}
	if c.failed() {
		v.Verdict = "fail"
	} else if judged {
		v.Verdict = "pass"
	}
	v.abridge()
	v.Timeline = newTimeline(beforeGap(v.Case))
	v.tabulateRecords()

	var head, body bytes.Buffer
	svg := v.Ladder.placeLanes()
	svg.head(&head)
	v.Width, v.Height = svg.width, svg.body(&body)
	v.Head, v.Body = template.HTML(head.String()), template.HTML(body.String())

	var html, mermaid strings.Builder
	if err := templates().ExecuteTemplate(&html, "case", v); err != nil {
		return d, err
	}
	err = v.Ladder.WriteMermaid(&mermaid)
	d = detail{HTML: template.HTML(html.String()), Mermaid: mermaid.String(), Rows: make([]detailRow, len(v.Ladder.Rows))}
	for i, r := range v.Ladder.Rows {
		x := 100.0 // beyond the timeline
		if i < len(v.Timeline.rowX) {
			x = v.Timeline.rowX[i]
		}
		d.Rows[i] = newDetailRow(r, x)
	}
	return d, err
}

// abridged keeps both ends of a ladder that is too long, as a failure is at its end.
func abridged(l Ladder) Ladder {
	if cut := len(l.Rows) - maxRows; cut > 0 {
		gap := Row{Kind: Note, At: l.Rows[maxRows/2].At, Label: quantity(cut, "row") + " left out here"}
		l.Rows = slices.Concat(l.Rows[:maxRows/2], []Row{gap}, l.Rows[maxRows/2+cut:])
	}
	return l
}

// beforeGap cuts a case where its abridged ladder has a gap, as a timeline
// would show the states before the gap as lasting through it.
func beforeGap(c Case) *Case {
	if len(c.Ladder.Rows) > maxRows {
		c.Ladder.Rows = c.Ladder.Rows[:maxRows/2]
		end := c.Origin.Add(c.Ladder.Rows[maxRows/2-1].At)
		c.Records = slices.DeleteFunc(slices.Clone(c.Records), func(r cdr.Record) bool { return r.Start.Add(r.Duration).After(end) })
	}
	return &c
}

func (v *caseView) abridge() {
	note := func(have, limit int, noun, which string) {
		if have > limit {
			v.Notes = append(v.Notes, fmt.Sprintf("Of %s, this page shows the %s.", quantity(have, noun), which))
		}
	}
	note(len(v.Ladder.Rows), maxRows, "ladder row", "first and last "+quantity(maxRows/2, "row")+", and the timeline of the first")
	note(len(v.Problems), maxListed, "problem", fmt.Sprint("first ", maxListed))
	note(len(v.Records), maxListed, "record", fmt.Sprint("first ", maxListed))
	v.Ladder = abridged(v.Ladder)
	v.Problems, v.Records = v.Problems[:min(len(v.Problems), maxListed)], v.Records[:min(len(v.Records), maxListed)]
}

// tabulateRecords leads with what matters most, and leaves out empty columns.
func (v *caseView) tabulateRecords() {
	lead := []string{"type", "outcome", "duration_ms", "calling", "called"}
	rest := slices.DeleteFunc(cdr.FieldNames(), func(name string) bool { return name == "version" || slices.Contains(lead, name) })
	v.RecordCells = make([][]string, len(v.Records))
	for _, name := range append(lead, rest...) {
		if slices.ContainsFunc(v.Records, func(r cdr.Record) bool { return r.Field(name) != "" }) {
			v.RecordHeadings = append(v.RecordHeadings, name)
			for i := range v.Records {
				v.RecordCells[i] = append(v.RecordCells[i], v.Records[i].Field(name))
			}
		}
	}
}

func newDetailRow(r Row, x float64) detailRow {
	where := r.lane()
	if r.isArrow() {
		where += " → " + r.To
	}
	if where != "" {
		where += " · "
	}
	row := detailRow{
		Title: text.Safe(r.caption()), Where: text.Safe(where + r.Kind.String() + " at " + brief(r.At)),
		Detail: text.Safe(r.Detail), X: math.Round(x*100) / 100,
	}
	if r.Packet != nil {
		packet := r.Packet()
		row.Hex, row.Fields = hex.EncodeToString(packet.Bytes), flatten(nil, packet.Fields, 0)
	}
	return row
}

func flatten(list []detailField, fields []Field, depth int) []detailField {
	for _, f := range fields {
		list = append(list, detailField{depth, text.Safe(f.Name), text.Safe(f.Value), f.Offset, f.Length})
		list = flatten(list, f.Children, depth+1)
	}
	return list
}
