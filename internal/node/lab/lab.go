// Package lab runs nodes of the default network as child processes on loopback.
package lab

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"strings"
	"syscall"
	"time"

	"example.com/msc-ah/internal/node/api"
)

// stopTime is how long a process may take to stop before it is killed.
const stopTime = 30 * time.Second

// Lab is some processes that share a data folder.
type Lab struct {
	// Program is the path of msc-ah.
	Program string
	Data    string
	// Log takes what the processes log. It may be nil.
	Log io.Writer

	Processes []*Process
}

// Process is one msc-ah serve.
type Process struct {
	*api.Client
	// Nodes names its nodes, with commas between.
	Nodes string
	// Listen is its M3UA address.
	Listen string

	lab  *Lab
	args []string
	cmd  *exec.Cmd
}

// StartFlow starts the four nodes of an Answer Hold after a handoff, each in a
// process that connects to those before it. They all get the further arguments.
func (l *Lab) StartFlow(ctx context.Context, args ...string) error {
	for _, name := range []string{"hlr", "b", "a", "home"} {
		if _, err := l.Start(ctx, name, append(l.Links(), args...)...); err != nil {
			return err
		}
	}
	return nil
}

// Links returns the arguments that connect a new process to all those so far.
func (l *Lab) Links() (args []string) {
	for _, p := range l.Processes {
		args = append(args, "--connect", p.Nodes+"="+p.Listen)
	}
	return args
}

// Start starts a process at ports that the kernel picks.
func (l *Lab) Start(ctx context.Context, nodes string, args ...string) (*Process, error) {
	p := &Process{Nodes: nodes, Listen: "tcp://127.0.0.1:0", lab: l, args: args}
	if err := p.start(ctx, "127.0.0.1:0"); err != nil {
		return nil, err
	}
	l.Processes = append(l.Processes, p)
	return p, nil
}

// Restart starts a process that has ended again, at the same ports.
func (p *Process) Restart(ctx context.Context) error { return p.start(ctx, p.URL) }

func (p *Process) start(ctx context.Context, address string) error {
	cmd := exec.Command(p.lab.Program, "serve", "--node", p.Nodes, "--data", p.lab.Data, "--listen", p.Listen, "--api", address)
	cmd.Args, cmd.Stderr = append(cmd.Args, p.args...), p.lab.Log
	cmd.Env = append(cmd.Environ(), api.TokenVariable+"=")
	endWithParent(cmd)
	stdout, err := cmd.StdoutPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		return err
	}
	defer context.AfterFunc(ctx, func() { _ = cmd.Process.Kill() })()
	for lines := bufio.NewScanner(stdout); lines.Scan(); {
		switch key, value, _ := strings.Cut(lines.Text(), " "); key {
		case "m3ua":
			p.Listen = strings.TrimSpace(value)
		case "api":
			if p.cmd = cmd; p.Client == nil {
				p.Client, err = api.NewClient(strings.TrimSpace(value), "")
			}
			return err
		}
	}
	return fmt.Errorf("the process of %s did not start: %w", p.Nodes, errors.Join(cmd.Wait(), ctx.Err()))
}

// Kill ends the process as a crash would.
func (p *Process) Kill() {
	_ = p.cmd.Process.Kill() // it may have ended already
	_ = p.cmd.Wait()
	p.Close()
}

// Stop has the process drain, and waits for it. Where there are no signals it kills it.
func (p *Process) Stop() error {
	if p.cmd.ProcessState != nil || p.cmd.Process.Signal(syscall.SIGTERM) != nil {
		p.Kill()
		return nil
	}
	p.Close()
	defer time.AfterFunc(stopTime, func() { _ = p.cmd.Process.Kill() }).Stop()
	if err := p.cmd.Wait(); err != nil {
		return fmt.Errorf("the process of %s: %w", p.Nodes, err)
	}
	return nil
}

// Stop stops every process, the last first.
func (l *Lab) Stop() (err error) {
	for i := len(l.Processes) - 1; i >= 0; i-- {
		err = errors.Join(err, l.Processes[i].Stop())
	}
	return err
}

// Clients returns the client of each process.
func (l *Lab) Clients() []*api.Client {
	clients := make([]*api.Client, len(l.Processes))
	for i, p := range l.Processes {
		clients[i] = p.Client
	}
	return clients
}
