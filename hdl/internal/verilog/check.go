package verilog

import (
	"fmt"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/hdl/internal/ident"
	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
)

// Purpose says what the Verilog is for.
type Purpose uint8

// The purposes.
const (
	Synthesis  Purpose = iota // of a netlist without checks
	Simulation                // a check that fails prints a line, and calls $finish
	Proof                     // for yosys: check i of the design is labelled check__i
	// ProofOfClocks is Proof with one step for all clocks. Each clock is a free bit that says whether it has an edge.
	ProofOfClocks
)

// always opens a process on the rising edge of a clock, and of any asynchronous reset.
func (p *printer) always(out *section, clock *netlist.Node, reset ...*netlist.Node) {
	p.user = "clock"
	events := "posedge " + p.whole(clock)
	for _, n := range reset {
		events += " or posedge " + p.whole(n)
	}
	edge := netlist.EdgeOf(clock)
	startsLow := !edge.Falling && edge.Source.Op == netlist.Input && edge.Source.Pad == nil
	switch {
	case p.purpose == ProofOfClocks:
		out.line(1, "always @($global_clock) if (%s) begin", p.whole(clock))
	case p.purpose == Simulation && (!startsLow || reset != nil):
		// A clock that starts high leaves x at time zero, which Verilog counts as an edge and a chip does not.
		out.line(1, "always @(%s) if ($time > 0) begin", events)
	default:
		out.line(1, "always @(%s) begin", events)
	}
}

func (p *printer) checks() {
	if len(p.module.Checks) == 0 {
		return
	}
	var out section
	if p.purpose == Simulation {
		p.always(&out, p.module.Clock)
	} else {
		out.line(1, "always @* begin")
	}
	for i, check := range p.module.Checks {
		if p.purpose == Simulation {
			p.simulated(&out, check)
			continue
		}
		p.user = "check"
		keyword, guard := [...]string{"assert", "assume", "cover"}[check.Kind], ""
		if p.purpose == ProofOfClocks {
			guard = "if (" + p.whole(p.module.Clock) + ") "
		}
		out.line(2, "%scheck__%d: %s (%s);", guard, p.firstCheck+i, keyword, p.inline(check.Holds).text)
	}
	out.line(1, "end")
	p.processes.paragraph(&out)
}

func (p *printer) simulated(out *section, check netlist.Check) {
	if check.Kind == netlist.Cover {
		return
	}
	plain := strings.NewReplacer("%", "%%").Replace
	report := fmt.Sprintf("%s:%d: %%m: %v failed at time %%0t: %s", plain(check.File), check.Line, check.Kind, plain(check.Message))
	p.user = "check"
	out.line(2, "if (!%s) begin", p.inline(check.Holds).enclosed())
	out.line(3, "$display(%s, $time);", ident.Quote(report))
	out.line(3, "$finish;")
	out.line(2, "end")
}
