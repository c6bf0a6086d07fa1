package sim

import (
	"fmt"
	"regexp"
	"strconv"

	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
)

// CheckError is the failure of an hdl.Module's Assert or Assume.
type CheckError struct {
	File    string // the Go call that made the check
	Line    int
	Module  string // the path of instances from the top
	Kind    netlist.CheckKind
	Message string
	Time    Time // of the clock edge
}

func (e *CheckError) Error() string {
	return fmt.Sprintf("%s:%d: %s: %v failed at %v: %s", e.File, e.Line, e.Module, e.Kind, e.Time, e.Message)
}

// printedCheck matches what Design.SimulationVerilog prints, under a harness.
var printedCheck = regexp.MustCompile(`^(.*?):(\d+): \S*?` + harnessTop + `\.dut(\S*): (assertion|assumption) failed at time (\d+): (.*)$`)

// parseCheck returns nil for any other line.
func parseCheck(top string, line []byte) *CheckError {
	parts := printedCheck.FindStringSubmatch(string(line))
	if parts == nil {
		return nil
	}
	e := &CheckError{File: parts[1], Module: top + parts[3], Message: parts[6]}
	if parts[4] == netlist.Assume.String() {
		e.Kind = netlist.Assume
	}
	e.Line, _ = strconv.Atoi(parts[2])
	picoseconds, _ := strconv.ParseInt(parts[5], 10, 64)
	e.Time = Time(picoseconds)
	return e
}
