package main

import (
	"encoding/json"
	"fmt"
	"io"

	"github.com/spf13/cobra"
)

// statusLine returns a function that replaces one line of progress, on a terminal
// only. An empty text removes the line.
func statusLine(cmd *cobra.Command) func(string) {
	if !isTerminal(cmd.ErrOrStderr()) {
		return func(string) {}
	}
	return func(text string) { fmt.Fprint(cmd.ErrOrStderr(), "\r\x1b[K"+text) }
}

// printReport prints a report for a person, or as one JSON value. Unless what it
// reports has passed, it then returns errFailed.
func printReport(cmd *cobra.Command, r interface{ WriteText(io.Writer) error }, asJSON, passed bool) error {
	write := r.WriteText
	if asJSON {
		write = func(w io.Writer) error {
			encoder := json.NewEncoder(w)
			encoder.SetIndent("", "  ")
			encoder.SetEscapeHTML(false)
			return encoder.Encode(r)
		}
	}
	if err := writeBuffered(cmd.OutOrStdout(), write); err != nil || passed {
		return err
	}
	return errFailed
}
