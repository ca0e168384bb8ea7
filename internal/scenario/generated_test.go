package scenario

import (
	"bytes"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/goccy/go-yaml"
	"github.com/santhosh-tekuri/jsonschema/v6"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/call"
	"example.com/msc-ah/features"
	"example.com/msc-ah/internal/config"
)

var update = flag.Bool("update", false, "rewrite the generated schemas and tables")

// root is the module's root.
const root = "../.."

func readFile(t *testing.T, name string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(root, name))
	require.NoError(t, err)
	return strings.ReplaceAll(string(content), "\r\n", "\n")
}

func checkGenerated(t *testing.T, name, want string) {
	t.Helper()
	if *update {
		require.NoError(t, os.WriteFile(filepath.Join(root, name), []byte(want), 0o644))
	}
	assert.True(t, want == readFile(t, name), "%s is out of date; run: go test ./internal/scenario -run Generated -update", name)
}

// checkGeneratedParts checks what a page has between <!-- NAME --> and <!-- end -->.
func checkGeneratedParts(t *testing.T, name string, parts map[string]string) {
	t.Helper()
	page := readFile(t, name)
	for part, content := range parts {
		opening := "<!-- " + part + " -->\n"
		place := regexp.MustCompile("(?s)" + regexp.QuoteMeta(opening) + ".*?<!-- end -->")
		require.Regexp(t, place, page)
		page = place.ReplaceAllLiteralString(page, opening+content+"<!-- end -->")
	}
	checkGenerated(t, name, page)
}

func wordList[S ~string](words []S) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = "`" + string(word) + "`"
	}
	return strings.Join(quoted, ", ") + ".\n"
}

func TestGeneratedManual(t *testing.T) {
	steps := "| Step | Meaning |\n|---|---|\n"
	for _, f := range forms {
		steps += fmt.Sprintf("| `%s` | %s |\n", f.pattern, f.doc)
	}
	checks := "| Expectation | Meaning |\n|---|---|\n"
	for _, key := range expectationType().Keys {
		checks += fmt.Sprintf("| `%s` | %s |\n", key.Name, key.Doc)
	}
	file := Shape()
	checkGeneratedParts(t, "docs/scenarios.md", map[string]string{
		"keys": file.Markdown(0), "steps": steps, "expectations": checks,
		"options": file.Key("options").Markdown(0), "subscribers": file.Key("subscribers").Markdown(1),
		"parties": file.Key("parties").Markdown(0), "network": file.Key("network").Markdown(0),
		"display": displayType().Markdown(0), "isup": wordList(isupParameterNames), "features": wordList(features.All()),
		"sounds": wordList(call.Sounds()), "subscriber states": wordList(call.SubscriberStates()), "outside states": wordList(call.OutsideStates()),
	})
}

func compileSchema(t *testing.T, name, title string, shape config.Shape) *jsonschema.Schema {
	t.Helper()
	var written bytes.Buffer
	require.NoError(t, shape.WriteSchema(&written, title))
	checkGenerated(t, name, written.String())
	document, err := jsonschema.UnmarshalJSON(&written)
	require.NoError(t, err)
	compiler := jsonschema.NewCompiler()
	require.NoError(t, compiler.AddResource(name, document))
	schema, err := compiler.Compile(name)
	require.NoError(t, err)
	return schema
}

// validate judges a YAML document as an editor does.
func validate(t *testing.T, schema *jsonschema.Schema, content string) error {
	t.Helper()
	converted, err := yaml.YAMLToJSON([]byte(content))
	require.NoError(t, err)
	value, err := jsonschema.UnmarshalJSON(bytes.NewReader(converted))
	require.NoError(t, err)
	return schema.Validate(value)
}

func TestGeneratedScenarioSchema(t *testing.T) {
	schema := compileSchema(t, "schema/scenario.schema.json", "msc-ah scenario", Shape())
	seen := map[string]bool{}
	for _, r := range builtin(t) {
		if file := r.Scenario.Place.File; !seen[file] {
			seen[file] = true
			for document := range strings.SplitSeq(readFile(t, file), "\n---\n") {
				assert.NoError(t, validate(t, schema, document), file)
			}
		}
	}
	for _, wrong := range []string{
		"name: no steps",
		"steps: []",
		"stepz: [wait 1s]",
		"steps: [alice sings]",
		"steps: [{expect: {}}]",
		"steps: [{expects: {bob: idle}}]",
		"{subscribers: {bob: {}}, steps: [{expect: {bob: asleep}}]}",
		"{subscribers: {bob: {features: [XYZ]}}, steps: [wait 1s]}",
		"{subscribers: {bob: {forward: {CW: x}}}, steps: [wait 1s]}",
		"{options: {ah-end: never}, steps: [wait 1s]}",
		"{options: {ah-guard: soon}, steps: [wait 1s]}",
		"{options: {ah-invoke: 256}, steps: [wait 1s]}",
		"{options: {timers: {XYZ: 1s}}, steps: [wait 1s]}",
		"{network: {hlr: {}}, steps: [wait 1s]}",
	} {
		assert.Error(t, validate(t, schema, wrong), wrong)
		_, err := Parse("f", wrong)
		assert.Error(t, err, wrong)
	}
}

// The test of the configuration's schema is outside the package, which a live node imports.
var CompileSchema, Validate, ExamplesOf, ReadFile = compileSchema, validate, examplesOf, readFile

func examplesOf(t *testing.T, page string) (examples []string) {
	t.Helper()
	for _, block := range regexp.MustCompile("(?s)```yaml\n(.*?)```").FindAllStringSubmatch(readFile(t, page), -1) {
		examples = append(examples, block[1])
	}
	require.NotEmpty(t, examples)
	return examples
}

// Every example of the manual is a scenario that passes.
func TestManualExamples(t *testing.T) {
	for _, example := range examplesOf(t, "docs/scenarios.md") {
		assert.Empty(t, play(t, example).Problems)
	}
}
