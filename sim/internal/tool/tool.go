// Package tool runs outside programs, and caches what they build.
package tool

import (
	"cmp"
	"context"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"time"
)

// packages names the Debian package of each program whose own name is not that.
var packages = map[string]string{"vvp": "iverilog", "yosys-smtbmc": "yosys"}

// Require returns an error that says what to install, unless every program is on the PATH.
func Require(programs ...string) error {
	for _, program := range programs {
		if _, err := exec.LookPath(program); err != nil {
			return fmt.Errorf("%s is not installed; on Debian or Ubuntu, run: sudo apt install %s",
				program, cmp.Or(packages[program], program))
		}
	}
	return nil
}

// Command prepares a program that is killed, with all it has started, when ctx ends.
func Command(ctx context.Context, dir, program string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Dir, cmd.WaitDelay = dir, time.Second
	leash(cmd)
	return cmd
}

// Run runs a program to its end and returns what it printed, which is also part of any error.
func Run(ctx context.Context, dir, program string, args ...string) (string, error) {
	output, err := Command(ctx, dir, program, args...).CombinedOutput()
	switch {
	case ctx.Err() != nil:
		return "", context.Cause(ctx)
	case err != nil:
		return "", fmt.Errorf("%s failed (%w):\n%s", program, err, abridge(string(output)))
	}
	return string(output), nil
}

func abridge(output string) string {
	const kept = 30
	lines := strings.Split(strings.TrimSpace(output), "\n")
	if len(lines) > 2*kept {
		lines = slices.Concat(lines[:kept], []string{"..."}, lines[len(lines)-kept:])
	}
	return strings.Join(lines, "\n")
}
