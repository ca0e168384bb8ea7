package ansi41_test

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/internal/dict"
)

var update = flag.Bool("update", false, "rewrite the tables of docs/ansi41.md")

func TestReferencePageIsCurrent(t *testing.T) {
	const path = "../docs/ansi41.md"
	const marker = "<!-- What follows is written by `go test ./ansi41 -run ReferencePage -update`. -->\n"
	file, err := os.ReadFile(path)
	require.NoError(t, err)
	page := strings.ReplaceAll(string(file), "\r\n", "\n")
	prose, tables, found := strings.Cut(page, marker)
	require.True(t, found)
	want := operationTables(t) + parameterTable()
	if *update {
		require.NoError(t, os.WriteFile(path, []byte(prose+marker+want), 0o600))
		return
	}
	require.Equal(t, want, tables, marker)
}

// carried names a message's parameters, with the mandatory ones in bold.
func (k kind) carried(t *testing.T) string {
	if k.empty() == nil {
		return "no result"
	}
	var names []string
	needed := k.needed(t)
	for _, e := range elements(t, codec.Append(nil, k.sample(true))) {
		name := dict.Lookup(e.tag, 0).Name
		if slices.Contains(needed, e.tag) {
			name = "**" + name + "**"
		}
		names = append(names, name)
	}
	if names == nil {
		return "empty"
	}
	return strings.Join(names, ", ")
}

func operationTables(t *testing.T) string {
	var typed strings.Builder
	var others, errors []string
	for code := range 256 {
		op := ansi41.Operation(code)
		if ansi41.NewInvoke(op) != nil {
			fmt.Fprintf(&typed, "| %d | %v | %s | %s |\n", code, op, kind{op, false}.carried(t), kind{op, true}.carried(t))
		} else if dict.LookupOperation(uint8(code)) != nil {
			others = append(others, fmt.Sprintf("%d %v", code, op))
		}
		if name, ok := dict.Errors[uint64(code)]; ok {
			errors = append(errors, fmt.Sprintf("`%02X` %s", code, name))
		}
	}
	return "\n## Operations\n\nThese have Go types. Bold parameters must be received.\n\n" +
		"| Code | Operation | Invoke | Result |\n|---|---|---|---|\n" + typed.String() +
		"\nThe decoder also names " + strings.Join(others, ", ") + ".\n\n## Error codes\n\n" + strings.Join(errors, ", ") + ".\n"
}

func parameterTable() string {
	var decoded, groups, opaque []string
	for p := range dict.All() {
		entry := fmt.Sprintf("%d %s", p.Tag, p.Name)
		if p.Privacy != dict.Public {
			entry += "†"
		}
		switch {
		case p.Constructed:
			groups = append(groups, entry)
		case p.Decoded():
			decoded = append(decoded, entry)
		default:
			opaque = append(opaque, entry)
		}
	}
	return "\n## Parameters\n\nBy tag number. † marks those that `decode --mask` hides.\n\n| Shown as | Parameters |\n|---|---|\n" +
		"| a value | " + strings.Join(decoded, ", ") + " |\n" +
		"| its members | " + strings.Join(groups, ", ") + " |\n" +
		"| hex | " + strings.Join(opaque, ", ") + " |\n"
}
