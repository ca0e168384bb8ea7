// Package scenarios holds the built-in scenarios, which "msc-ah run" runs when it is
// given no path.
package scenarios

import "embed"

// Folder is where the files stand in the repository.
const Folder = "scenarios/"

// Files holds the scenario files.
//
//go:embed *.yaml
var Files embed.FS

// Demo is the text of the scenario that "msc-ah demo" runs.
//
//go:embed after-handoff.yaml
var Demo string

// Starter is the text that "msc-ah init" writes.
//
//go:embed starter.yaml
var Starter string
