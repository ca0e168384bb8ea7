package main

import (
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/scenarios"
)

// alterations each change one thing that a line expects.
var alterations = []struct {
	find *regexp.Regexp
	to   string
}{
	{regexp.MustCompile(`((?:bob|alice|carol|dave|erin|voicemail): )[a-z-]+`), "${1}consulting"},
	{regexp.MustCompile(`\w+>(\w+) `), "c>$1 "},
	{regexp.MustCompile(`(duration_ms|feature_indicator): \d+`), "$1: 1"},
	{regexp.MustCompile(`outcome: \w+`), "outcome: shutdown"},
	{regexp.MustCompile(`type: [a-z-]+`), "type: hold"},
	{regexp.MustCompile(`(, min): "\d+"}$`), `$1: "2125550199"}`},
}

func TestEveryAlteredExpectationGivesStatus1(t *testing.T) {
	path, altered := filepath.Join(t.TempDir(), "altered.yaml"), 0
	for _, name := range []string{"after-handoff.yaml", "before-handoff.yaml", "call-delivery.yaml", "precedence.yaml"} {
		content, err := fs.ReadFile(scenarios.Files, name)
		require.NoError(t, err)
		head, steps, _ := strings.Cut(string(content), "steps:")
		for _, a := range alterations {
			for _, at := range regexp.MustCompile("(?m)"+a.find.String()).FindAllStringIndex(steps, -1) {
				before := head + "steps:" + steps[:at[0]]
				require.NoError(t, os.WriteFile(path, []byte(before+a.find.ReplaceAllString(steps[at[0]:at[1]], a.to)+steps[at[1]:]), 0o600))
				var out bytes.Buffer
				root := newRoot()
				root.SetArgs([]string{"run", path})
				root.SetOut(&out)
				where := fmt.Sprintf("altered.yaml:%d: ", strings.Count(before, "\n")+1)
				assert.Equal(t, statusFailed, execute(root), "%s, %s", name, where)
				assert.Contains(t, out.String(), where, name)
				altered++
			}
		}
	}
	assert.Greater(t, altered, 60)
}

func TestEveryHelpHasExamplesThatParse(t *testing.T) {
	var check func(*cobra.Command)
	check = func(cmd *cobra.Command) {
		assert.Contains(t, cmd.Example, cmd.CommandPath(), "%s --help has no example", cmd.CommandPath())
		for _, example := range regexp.MustCompile(`msc-ah ([^|&>)#\n]*)`).FindAllStringSubmatch(strings.ReplaceAll(cmd.Example, "\\\n", ""), -1) {
			named, args, err := newRoot().Find(regexp.MustCompile(`"[^"]*"|'[^']*'|\S+`).FindAllString(example[1], -1))
			if assert.NoError(t, err, example[0]) {
				assert.NoError(t, named.ParseFlags(args), example[0])
			}
		}
		for _, sub := range cmd.Commands() {
			check(sub)
		}
	}
	check(newRoot())
}
