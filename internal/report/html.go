package report

import (
	"bufio"
	"cmp"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"slices"
	"strings"
	"sync"

	"example.com/msc-ah/internal/text"
)

var (
	//go:embed assets/page.html
	pageHTML string
	//go:embed assets/page.css
	pageCSS string
	//go:embed assets/inspector.js
	inspectorJS string
	//go:embed assets/page.js
	pageJS string
)

var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("page").Funcs(template.FuncMap{
		"safe":     text.Safe,
		"lines":    safeLines,
		"percent":  func(x float64) string { return fmt.Sprintf("%.2f%%", x) },
		"quantity": quantity,
	}).Parse(pageHTML))
})

// maxPageRows bounds the rows of all a page's ladders together.
const maxPageRows = 300_000

// pageView is what the template shows.
type pageView struct {
	Page
	Entries        []entry
	Grid           *gridView
	Passed, Failed int
	LeftOut        string        // says what is beyond the limits
	First          int           // the entry that is open at the start
	FirstHTML      template.HTML // its view, so that the page shows something without scripts
	Bundles        []string

	LadderCSS, CSS template.CSS
	Script         template.JS
	ScriptHash     string
}

// entry is a case's line in the list.
type entry struct {
	*Case
	Failed bool
	Words  string
}

// WriteHTML writes the report as one page that loads nothing else.
func (p Page) WriteHTML(w io.Writer) error {
	script := inspectorJS + pageJS
	hash := sha256.Sum256([]byte(script))
	v := pageView{
		Page: p, LadderCSS: template.CSS(ladderCSS), CSS: template.CSS(pageCSS),
		Script: template.JS(script), ScriptHash: base64.StdEncoding.EncodeToString(hash[:]),
	}
	v.Noun = cmp.Or(p.Noun, "case")
	var cases []*Case
	if p.Matrix != nil {
		cases = v.layOutMatrix()
	} else {
		cases = v.layOutList()
	}
	if err := v.bundle(cases); err != nil {
		return err
	}
	out := bufio.NewWriter(w)
	if err := templates().Execute(out, v); err != nil {
		return err
	}
	return out.Flush()
}

func (v *pageView) layOutList() (cases []*Case) {
	all := make([]*Case, len(v.Cases))
	for i := range all {
		if all[i] = &v.Cases[i]; all[i].failed() {
			v.Failed++
		}
	}
	v.Passed = len(all) - v.Failed
	for i, kept := range withinLimits(all, func(i int) bool { return all[i].failed() }) {
		if c := all[i]; kept {
			cases, v.Entries = append(cases, c), append(v.Entries, entry{c, c.failed(), searchWords(c)})
		}
	}
	v.First = max(0, slices.IndexFunc(cases, (*Case).failed))
	if left := len(all) - len(cases) + v.Omitted; left > 0 {
		note := fmt.Sprintf("This page leaves out %s: %s.", quantity(left, v.Noun), limitsText(v.Noun))
		if v.Omitted > 0 {
			note += fmt.Sprintf(" The counts cover only %s.", quantity(len(all), v.Noun))
		} else {
			note += " Failures were kept first."
		}
		v.LeftOut = note
	}
	return cases
}

func limitsText(noun string) string {
	return fmt.Sprintf("it holds at most %s and %s", quantity(MaxCases, noun), quantity(maxPageRows, "ladder row"))
}

// withinLimits chooses the cases that a page has room for, the urgent ones first.
func withinLimits(cases []*Case, urgent func(i int) bool) []bool {
	keep := make([]bool, len(cases))
	count, rows := 0, 0
	for _, wanted := range []bool{true, false} {
		for i, c := range cases {
			if n := min(len(c.Ladder.Rows), maxRows); urgent(i) == wanted && count < MaxCases && rows+n <= maxPageRows {
				keep[i], count, rows = true, count+1, rows+n
			}
		}
	}
	return keep
}

// searchWords returns each word that search should find in a case, once.
func searchWords(c *Case) string {
	var words []string
	seen := map[string]bool{}
	add := func(texts ...string) {
		for _, s := range texts {
			for word := range strings.FieldsSeq(s) {
				if !seen[word] {
					seen[word], words = true, append(words, word)
				}
			}
		}
	}
	add(c.Name, c.Source)
	for _, f := range c.Facts {
		add(f.Value)
	}
	for _, p := range c.Problems {
		add(p.Where, p.Text)
	}
	for _, r := range abridged(c.Ladder).Rows {
		add(r.From, r.To, r.caption(), r.Detail)
	}
	for _, r := range c.Records[:min(len(c.Records), maxListed)] {
		add(string(r.Type), string(r.Outcome), r.Field("min"), r.Field("billing_id"), r.Calling, r.Called)
	}
	return strings.ToLower(text.Safe(strings.Join(words, " ")))
}

// quantity returns, for example, "1 call" or "5,000 calls".
func quantity(n int, noun string) string {
	s := fmt.Sprint(n)
	for i := len(s) - 3; i > 0; i -= 3 {
		s = s[:i] + "," + s[i:]
	}
	if n != 1 {
		noun += "s"
	}
	return s + " " + noun
}

func safeLines(s string) string {
	lines := strings.Split(strings.TrimRight(s, "\n"), "\n")
	for i, line := range lines {
		lines[i] = text.Safe(line)
	}
	return strings.Join(lines, "\n")
}
