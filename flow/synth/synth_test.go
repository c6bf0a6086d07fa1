package synth

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/internal/testenv"
)

func TestReportCountsCopiesAndNamesTheLongestPath(t *testing.T) {
	t.Parallel()
	testenv.Tools(t, "yosys")
	m := hdl.NewModule("sums")
	in := hdl.Next(m, "operand", m.Input("in", hdl.U(32)))
	for i := range 3 {
		adder := m.Child(fmt.Sprint("adder", i), "adder")
		sum := adder.Reg("sum", hdl.U(32))
		sum.Set(sum.Add(hdl.In(adder, "addend", in)))
		m.Output(fmt.Sprint("out", i), hdl.Out(adder, "result", sum))
	}
	design, err := hdl.Elaborate(m)
	check(t, err)
	report, err := Run(t.Context(), Job{Family: boards.Series7, Verilog: design.Verilog(), Top: "sums", Timed: "sums", Runs: BlocksRun})
	check(t, err)

	if want := (boards.Resources{LUT: 3 * 32, FF: 4 * 32}); report.Total != want || len(report.Problems) > 0 {
		t.Errorf("got %+v and %v, want %+v", report.Total, report.Problems, want)
	}
	if adder := report.Blocks.Children[0]; adder.Copies != 3 || adder.Each != (boards.Resources{LUT: 32, FF: 32}) {
		t.Errorf("got %+v", adder)
	}
	worst := report.Paths[0]
	if worst.PS != report.LongestPS || !strings.HasSuffix(worst.To, ".sum") || strings.Count(strings.Join(worst.Cells, " "), "CARRY4") != 8 {
		t.Errorf("the longest path takes %d ps, and the worst listed is %+v", report.LongestPS, worst)
	}
}

func TestReportFindsWhatTheOpenFlowCannotBuild(t *testing.T) {
	t.Parallel()
	testenv.Tools(t, "yosys")
	const verilog = `module bad(input clk, e, input [8:0] a, b, input [71:0] d, output reg held, output single, output reg [71:0] wide);
		reg narrow [0:255];
		(* ram_style = "block" *) reg [71:0] broad [0:511];
		always @* if (e) held = d[0];
		always @(posedge clk) begin
			if (e) begin narrow[a[7:0]] <= d[1]; broad[a] <= d; end
			wide <= broad[b];
		end
		assign single = narrow[a[7:0]];
	endmodule`
	report, err := Run(t.Context(), Job{Family: boards.Series7, Verilog: []hdl.File{{Name: "bad.v", Text: verilog}}, Top: "bad", Runs: FlatRun})
	check(t, err)
	for _, want := range []string{"latch", "RAM256X1S", "72 bits"} {
		if !slices.ContainsFunc(report.Problems, func(p string) bool { return strings.Contains(p, want) }) {
			t.Errorf("%q is not among %q", want, report.Problems)
		}
	}
}

func TestTheICE40FlowGuardsAMemoryUnlessItIsUnguarded(t *testing.T) {
	t.Parallel()
	testenv.Tools(t, "yosys")
	for _, unguarded := range []bool{false, true} {
		m := hdl.NewModule("top")
		ram := m.Memory("ram", hdl.U(16), 256, hdl.BlockRAM)
		if unguarded {
			ram.Unguarded()
		}
		ram.Write(m.Input("writes", hdl.Bit), m.Input("to", ram.AddressType()), m.Input("data", hdl.U(16)))
		m.Output("word", ram.Read("read", m.Input("from", ram.AddressType())))
		design, err := hdl.Elaborate(m)
		check(t, err)
		report, err := Run(t.Context(), Job{Family: boards.ICE40, Verilog: design.Verilog(), Top: "top", Runs: FlatRun})
		if check(t, err); (report.Total.FF >= 16) == unguarded || report.Total.BRAM != 1 {
			t.Errorf("unguarded: %t; got %+v", unguarded, report.Total)
		}
	}
}

func TestFaults(t *testing.T) {
	design := boards.Design{
		Board:    boards.Board{Resources: boards.Resources{LUT: 1400, FF: 100, BRAM: 10, DSP: 10}},
		Estimate: boards.Resources{LUT: 1000, BRAM: 2, DSP: 2},
	}
	for total, want := range map[boards.Resources]string{
		{LUT: 900, BRAM: 2, DSP: 2}: "",
		{LUT: 860}:                  "off on LUTs",
		{LUT: 1121}:                 "does not fit",
		{LUT: 1000, BRAM: 2.5}:      "under on BRAMs",
		{LUT: 1000, DSP: 3}:         "under on BRAMs or DSPs",
	} {
		got := strings.Join((&Report{Total: total}).Faults(design), "\n")
		if !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%+v: got %q, want %q", total, got, want)
		}
	}
}
