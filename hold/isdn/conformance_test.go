package isdn

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// matches returns the first group of each match in some files.
func matches(t *testing.T, glob, pattern string) (found []string) {
	t.Helper()
	files, _ := filepath.Glob(glob)
	for _, file := range files {
		content, err := os.ReadFile(file)
		require.NoError(t, err)
		for _, match := range regexp.MustCompile(pattern).FindAllSubmatch(content, -1) {
			found = append(found, string(match[1]))
		}
	}
	require.NotEmpty(t, found, glob)
	return found
}

func TestConformancePageNamesWhatExists(t *testing.T) {
	const goTest = `(?m)^func ((?:Test|Fuzz)\w+)`
	exists := map[string]bool{}
	for glob, pattern := range map[string]string{
		"testdata/*.txt": `(?m)^== (\S+)`, "../../scenarios/isdn-*.yaml": `(?m)^name: ([^\r\n]+)`,
		"*_test.go": goTest, "../../internal/*/isdn_test.go": goTest,
	} {
		for _, name := range matches(t, glob, pattern) {
			exists[name] = true
		}
	}
	// A cell of proofs is the last of its row, and starts with a name.
	cells := matches(t, "../../docs/conformance-isdn.md", "(?m)\\| (`[^|]*) \\|\r?$")
	assert.Greater(t, len(cells), 75)
	for _, cell := range cells {
		for _, name := range regexp.MustCompile("`([^`]+)`").FindAllStringSubmatch(cell, -1) {
			assert.True(t, exists[name[1]], "nothing is named %q", name[1])
		}
	}
}
