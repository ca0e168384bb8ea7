// Package peertest finds the outside programs and files that some tests need.
//
// A test skips, with the reason, when its peer is absent. With
// MSCAH_REQUIRE_PEERS set, as in CI, it fails instead.
package peertest

import (
	"os"
	"os/exec"
	"testing"
)

// Missing ends a test whose peer is absent.
func Missing(t testing.TB, reason string) {
	t.Helper()
	if os.Getenv("MSCAH_REQUIRE_PEERS") != "" {
		t.Fatal(reason)
	}
	t.Skip(reason)
}

// Program returns the path of an outside program.
func Program(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(t, name+" is not installed")
	}
	return path
}

// Captures returns the folder of public captures, which the project does not ship.
func Captures(t testing.TB) string {
	t.Helper()
	dir := os.Getenv("MSCAH_CAPTURES")
	if dir == "" {
		Missing(t, "MSCAH_CAPTURES does not name the folder of public captures")
	}
	return dir
}
