package scenario_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/msc-ah/internal/config"
	"example.com/msc-ah/internal/node/settings"
	"example.com/msc-ah/internal/scenario"
)

func TestGeneratedConfigSchema(t *testing.T) {
	file := settings.File()
	schema := scenario.CompileSchema(t, "schema/config.schema.json", "msc-ah config", file.Shape)
	valid := map[string]bool{"serve: {heartbeat: often}": false, "serve: {lisen: x}": false, "steps: [wait 1s]": false}
	valid[scenario.ReadFile(t, "internal/node/settings/testdata/lab.yaml")] = true
	for _, example := range scenario.ExamplesOf(t, "docs/live-nodes.md") {
		valid[example] = true
	}
	for content, want := range valid {
		documents, err := config.Parse("f", content)
		require.NoError(t, err)
		_, err = file.Read(documents[0])
		assert.Equal(t, want, err == nil, "the reader says %v of:\n%s", err, content)
		err = scenario.Validate(t, schema, content)
		assert.Equal(t, want, err == nil, "the schema says %v of:\n%s", err, content)
	}
}
