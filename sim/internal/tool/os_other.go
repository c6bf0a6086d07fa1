//go:build !linux

package tool

import (
	"os"
	"os/exec"
)

// leash leaves the default: cancellation kills the child. An orphaned simulator ends when its input does.
func leash(*exec.Cmd) {}

// isLocked never waits. Two builds of one entry then both run, and the first to finish is kept.
func isLocked(*os.File) bool { return false }
