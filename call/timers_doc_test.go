package call_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/msc-ah/call"
)

func TestManualListsEveryTimer(t *testing.T) {
	page, err := os.ReadFile("../docs/conformance.md")
	require.NoError(t, err)
	var table strings.Builder
	for _, spec := range call.TimerTable() {
		fmt.Fprintf(&table, "| `%s` | %g s | %s |\n", spec.Name, spec.Default.Seconds(), spec.Awaits)
	}
	require.True(t, strings.HasSuffix(string(page), "|---|\n"+table.String()), "the page must end with:\n%s", &table)
}
