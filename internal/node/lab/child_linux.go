package lab

import (
	"os/exec"
	"syscall"
)

// endWithParent leaves no process behind, however the parent ends.
func endWithParent(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
}
