package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
	"golang.org/x/term"
)

// isTerminal tells whether w may be given colour and progress.
func isTerminal(w io.Writer) bool {
	f, ok := w.(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}

// signalContext ends at the first interrupt or SIGTERM. A second one ends the process.
func signalContext(cmd *cobra.Command) (context.Context, context.CancelFunc) {
	ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	return ctx, stop
}

// writeFile gives write a buffered file, or standard output if the path is "-".
func writeFile(cmd *cobra.Command, path string, write func(io.Writer) error) error {
	if path == "-" {
		return writeBuffered(cmd.OutOrStdout(), write)
	}
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	if err := errors.Join(writeBuffered(f, write), f.Close()); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

func writeBuffered(w io.Writer, write func(io.Writer) error) error {
	buffered := bufio.NewWriterSize(w, 64<<10)
	err := write(buffered)
	if flushErr := buffered.Flush(); err == nil {
		return flushErr
	}
	return err
}
