package report

import (
	"encoding/xml"
	"io"
	"strings"
	"time"

	"example.com/msc-ah/internal/text"
)

type junitCounts struct {
	Name     string `xml:"name,attr"`
	Tests    int    `xml:"tests,attr"`
	Failures int    `xml:"failures,attr"`
	Errors   int    `xml:"errors,attr"`
	Time     string `xml:"time,attr"`
}

type junitFile struct {
	XMLName xml.Name `xml:"testsuites"`
	junitCounts
	Suite struct {
		junitCounts
		Cases []junitCase `xml:"testcase"`
	} `xml:"testsuite"`
}

type junitCase struct {
	Name    string        `xml:"name,attr"`
	Class   string        `xml:"classname,attr"`
	File    string        `xml:"file,attr,omitempty"`
	Time    string        `xml:"time,attr"`
	Failure *junitFailure `xml:"failure"`
}

type junitFailure struct {
	Message string `xml:"message,attr"`
	Body    string `xml:",cdata"`
}

// WriteJUnit writes the cases as one JUnit test suite. A failure holds the
// case's problems and its ladder.
func WriteJUnit(w io.Writer, suite string, cases []Case) error {
	var file junitFile
	var total time.Duration
	file.Name, file.Tests = text.Safe(suite), len(cases)
	for _, c := range cases {
		out := junitCase{Name: text.Safe(c.Name), Class: file.Name, File: text.Safe(c.Source), Time: seconds(c.Elapsed)}
		if c.failed() {
			file.Failures++
			out.Failure = &junitFailure{Message: c.Problems[0].headline(), Body: failureText(c)}
		}
		total += c.Elapsed
		file.Suite.Cases = append(file.Suite.Cases, out)
	}
	file.Time = seconds(total)
	file.Suite.junitCounts = file.junitCounts
	data, err := xml.MarshalIndent(file, "", "  ")
	if err != nil {
		return err
	}
	_, err = io.WriteString(w, xml.Header+string(data)+"\n")
	return err
}

func (p Problem) headline() string {
	if p.Where == "" {
		return text.Safe(p.Text)
	}
	return text.Safe(p.Where + ": " + p.Text)
}

func failureText(c Case) string {
	var out strings.Builder
	for _, p := range c.Problems {
		out.WriteString(p.headline() + "\n")
		if p.Detail != "" {
			out.WriteString(safeLines(p.Detail) + "\n")
		}
		out.WriteString("\n")
	}
	_ = c.Ladder.WriteText(&out, Style{}) // a Builder cannot fail
	return out.String()
}
