package scenario

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/sim"
)

// task lists the steps of a task that act: all but its conditions, jumps, waits and exits.
// Each line is a step's number, as the standard has it, and what it does, in our words.
type task struct {
	number string
	// files is a pattern for the code, from the module's root.
	files, steps string
}

var tasks = []task{
	{"3.2.2", "flashreq/a*.go", `
		1-1 marks the access as a flash
		1-2 asks for authentication
		1-3-1 recovers from a failed authentication
		3-a-1-1 stops ringback to the waiting caller
		3-a-1-2 starts the AH announcement
		3-a-1-3 holds the waiting caller, and keeps the call in progress
		3-a-2-1-1 holds the talking party, to retrieve
		3-a-2-1-2 connects the AH-held party in its place
		3-a-2-1-3 warns of the retrieval
		3-a-2-2-1 connects the AH-held party, with nobody talking
		3-1-1 holds the talking party, to swap
		3-1-2 connects the other party of the swap
		3-1-3 warns of the swap
		3-2-1 holds the talking party, to answer a waiting call
		3-2-2 connects the waiting call
		3-2-3 warns of that answer
		3-3-1 joins the held party (3WC)
		3-3-2 warns of the joining
		3-4-1 drops the second party (CT)
		3-4-2 returns to the first party
		3-4-3 warns of the return
		3-5-1 reconnects a party on ordinary hold
		3-5-2 warns of the reconnection
		3-6-1 holds the only call
		3-6-2-1 waits for digits
		3-6-4 analyses the digits`},
	{"3.3.5", "alerting/*.go", `
		1-1-1-1 reserves a channel
		1-1-1-2 pages the mobile
		1-1-1-4-1 sets the call up on another system
		1-1-1-5-1-1 no page response: gives the reason
		1-1-1-5-1-2-1 no page response: names the group
		1-1-1-5-1-3-1 no page response: names the leg
		1-1-1-5-1-5-1 no page response: asks the HLR, as the originating MSC
		1-1-1-5-1-6-1 no page response: asks the originating MSC
		1-1-1-5-1-7-1 no page response: asks the HLR, as the serving MSC
		1-1-1-5-2-1 no page response: denies access
		1-3-1 takes RoutingDigits
		1-3-2 presents the calling number
		1-5-1 gives the MDN as the called number
		1-6-1 gives the MIN as the called number
		1-8-1 uses the AlertCode that came
		1-9-1 uses the default AlertCode
		1-11 rings the mobile
		1-12-1 keeps the triggers
		1-12-2-1-1 starts the no-answer timer from NoAnswerTime
		1-12-2-2-1 starts the no-answer timer with its default
		1-14-1 keeps LegInformation
		1-16 starts the alerting timer
		1-17 starts ringback
		1-19-1 stops ringback
		1-19-w-1 treats the answer to a waiting call as a flash
		1-19-x-1 starts the AH announcement
		1-19-x-2 holds the caller
		1-19-y-1 connects the caller
		1-19-3-1 takes CW for later calls from the OneTimeFeatureIndicator (with 1-19-2-1, which is a fragment of it)
		1-19-4-1-1 lets later calls wait
		1-19-4-2-1 lets only priority calls wait
		1-19-4-3-1 lets no call wait
		1-20-1 stops ringback when the alerting timer ends
		1-20-2 tells the caller that nobody answers
		1-21-1 no answer: gives the reason
		1-21-2-1 no answer: names the group
		1-21-3-1 no answer: names the leg
		1-21-5-1 no answer: asks the HLR, as the originating MSC
		1-21-6-1 no answer: asks the originating MSC
		1-21-7-1 no answer: asks the HLR, as the serving MSC
		2-2-1-1 takes RoutingDigits for a waiting call
		2-2-3-1 gives the MDN for a waiting call
		2-2-4-1 gives the MIN for a waiting call
		2-2-6 tries Call Waiting
		2-2-8-1-1 busy: gives the reason
		2-2-8-1-2-1 busy: names the group
		2-2-8-1-3-1 busy: names the leg
		2-2-8-1-5-1-1 busy: asks the originating MSC
		2-2-8-1-5-2-1 busy: asks the HLR, as the serving MSC
		2-2-8-1-6-1 busy: asks the HLR, for a call that was not delivered from elsewhere
		2-2-8-2-1 busy: plays busy tone`},
	{"4.15.1", "flashreq/request.go", `
		1 names the circuit
		2 gives the MIN
		3 gives the ESN
		4 gives the digits
		X-1 gives the FEATURE field
		5-1 gives ConfidentialityModes
		7 sends the invoke
		8 starts FRT
		10-1 stops FRT on a result
		11-1 stops FRT on an error or a reject
		11-2 recovers from the error or reject
		12-1 recovers when FRT ends`},
}

// codeOf maps each string in a task's code to the declarations that hold it.
func codeOf(t *testing.T, pattern string) map[string][]string {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(root, pattern))
	require.NoError(t, err)
	places := map[string][]string{}
	for _, path := range slices.DeleteFunc(paths, func(p string) bool { return strings.HasSuffix(p, "_test.go") }) {
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, 0)
		require.NoError(t, err)
		var name string
		ast.Inspect(file, func(n ast.Node) bool {
			switch n := n.(type) {
			case *ast.FuncDecl:
				name = n.Name.Name
			case *ast.ValueSpec:
				if file.Scope.Lookup(n.Names[0].Name) != nil { // at the top level
					name = n.Names[0].Name
				}
			case *ast.BasicLit:
				step, link := strings.Trim(n.Value, `"`), fmt.Sprintf("[`%s`](%s)", name, filepath.ToSlash(path)[len("../"):])
				if n.Kind == token.STRING && !slices.Contains(places[step], link) {
					places[step] = append(places[step], link)
				}
			}
			return true
		})
	}
	return places
}

// witness returns the first scenario that reaches a step, and expects to.
func witness(t *testing.T, clause call.Clause) *Scenario {
	t.Helper()
	for _, r := range builtin(t) {
		s := r.Scenario
		if r.Passed() && slices.ContainsFunc(r.Events, func(e sim.Event) bool { return e.Clause == clause }) && expectsClause(t, s, clause) {
			return s
		}
	}
	return nil
}

func expectsClause(t *testing.T, s *Scenario, clause call.Clause) bool {
	t.Helper()
	lines := strings.Split(readFile(t, s.Place.File), "\n")
	return slices.ContainsFunc(s.Steps, func(step Step) bool {
		line := lines[step.Line-1]
		return step.label == "expect-clauses" && (strings.Contains(line, clause.String()+",") || strings.Contains(line, clause.String()+"]"))
	})
}

func TestGeneratedClauseTable(t *testing.T) {
	parts := map[string]string{}
	for _, task := range tasks {
		code := codeOf(t, task.files)
		table := "| Step | What it does | Code | Scenario |\n|---|---|---|---|\n"
		for line := range strings.Lines(strings.TrimSpace(task.steps)) {
			step, does, _ := strings.Cut(strings.TrimSpace(line), " ")
			clause := call.Clause{Task: task.number, Step: step}
			if code[step] == nil {
				code[step] = codeOf(t, "internal/engine/*.go")[step]
			}
			assert.NotEmpty(t, code[step], "no code names %s", clause)
			if s := witness(t, clause); assert.NotNil(t, s, "no built-in scenario reaches %s", clause) {
				table += fmt.Sprintf("| %s | %s | %s | [%s](../%s) |\n", step, does, strings.Join(code[step], ", "), s.Name, s.Place.File)
			}
		}
		parts[task.number] = table
	}
	checkGeneratedParts(t, "docs/conformance-clauses.md", parts)
}
