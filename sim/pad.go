package sim

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
)

// A pad NAME is three ports of a simulator: its level NAME, and the inputs by which the outside drives it.
const (
	driveSuffix = ".drive" // a bit for each bit of the pad
	valueSuffix = ".value"
)

func padPorts(pad *netlist.Pad) []hdl.Port {
	name, t := pad.Level.Name, typeOf(pad.Level)
	return []hdl.Port{
		{Name: name, Type: t, IsOutput: true},
		{Name: name + driveSuffix, Type: hdl.U(t.Width())},
		{Name: name + valueSuffix, Type: t},
	}
}

func clashOn(top string, pad *netlist.Pad, at Time) *CheckError {
	message := "the pad " + pad.Level.Name + " is not driven high and low at once"
	return &CheckError{File: pad.File, Line: pad.Line, Module: top, Message: message, Time: at}
}

// padNets returns a harness's Verilog for pad i, whose three ports start at the given one. Where drivers differ, Icarus
// gives x and Verilator 1, so a clash shows as a bit that is driven low and is not 0.
func padNets(pad *netlist.Pad, i, port int) string {
	var out strings.Builder
	net, width := fmt.Sprint("pad", i), pad.Level.Width
	kind := map[bool]string{false: "tri0", true: "tri1"}[pad.PullUp]
	fmt.Fprintf(&out, "%s [%d:0] %s;\n", kind, width-1, net)
	fmt.Fprintf(&out, "  bufif1 %[1]s_outside [%[2]d:0] (%[1]s, p%[3]d, p%[4]d);\n", net, width-1, port+2, port+1)
	low := fmt.Sprintf("p%d & ~p%d", port+1, port+2)
	if pad.IsDrivenByLogic() {
		low += fmt.Sprintf(" | dut.%s & ~dut.%s", pad.Inside.Enable.Name, pad.Inside.Value.Name)
	}
	fmt.Fprintf(&out, `  assign p%[1]d = %[2]s;
  always @(posedge clock0) if (((%[3]s) & p%[1]d) !== 0 || (p%[1]d ^ p%[1]d) !== 0) begin
    $display("=clash= %[4]d %%0t", $time);
    $finish;
  end
  `, port, net, low, i)
	return out.String()
}

var printedClash = regexp.MustCompile(`=clash= (\d+) (\d+)$`)

// parseClash returns nil for any other line.
func parseClash(top string, pads []*netlist.Pad, line []byte) *CheckError {
	parts := printedClash.FindStringSubmatch(string(line))
	if parts == nil {
		return nil
	}
	i, _ := strconv.Atoi(parts[1])
	at, _ := strconv.ParseInt(parts[2], 10, 64)
	if i >= len(pads) {
		return nil
	}
	return clashOn(top, pads[i], Time(at))
}

// checkPads is the Go simulator's check, at a rising edge of the first clock.
func (e *native) checkPads(at Time) error {
	for _, pad := range e.top.Pads {
		if e.machine.Get(e.signals[pad.Clash], 0) != 0 {
			return clashOn(e.top.Name, pad, at)
		}
	}
	return nil
}
