package tool

import (
	"os"
	"os/exec"
	"syscall"
)

// leash makes cancellation reach the whole process group, and has the kernel kill the child if this process dies.
func leash(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
}

// isLocked takes a lock on file, which lasts until it is closed, unless someone else holds it.
func isLocked(file *os.File) bool {
	return syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB) == syscall.EWOULDBLOCK
}
