package lab

import (
	"os/exec"
	"syscall"
)

// endWithParent leaves no process behind, however the parent ends. Until then the
// child is out of reach of the terminal's Ctrl-C, so that the parent can finish first.
func endWithParent(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL, Setpgid: true}
}
