package hdl_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/internal/testenv"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

// These tests put the Verilog among other people's files and tools.

func TestNoEmptyModuleIsPrinted(t *testing.T) {
	m := hdl.NewModule("top")
	m.Child("option", "option").Child("inner", "inner")
	m.Child("checker", "checker").Assert(hdl.True, "a child that only checks is empty in synthesis")
	m.Output("y", m.Input("a", hdl.Bit))
	if files := simtest.Elaborate(t, m).Verilog(); len(files) != 1 || strings.Contains(files[0].Text, "option") {
		t.Errorf("got %v", files)
	}
}

func TestVerilogPassesLintWithAndWithoutATimescaleBesideIt(t *testing.T) {
	testenv.Tools(t, "verilator")
	m := hdl.NewModule("top")
	m.Output("y", m.Input("a", hdl.Bit))
	for _, timescale := range []string{"", "`timescale 1ns/1ps\n"} {
		soc := hdl.File{Name: "soc.v", Text: timescale + "module soc(input a, output y); top u(.a(a), .y(y)); endmodule\n"}
		lint := exec.Command("verilator", "--lint-only", "-Wall", "top.v", "soc.v")
		lint.Dir = t.TempDir()
		for _, f := range append(simtest.Elaborate(t, m).Verilog(), soc) {
			if err := os.WriteFile(filepath.Join(lint.Dir, f.Name), []byte(f.Text), 0o666); err != nil {
				t.Fatal(err)
			}
		}
		if output, err := lint.CombinedOutput(); err != nil {
			t.Errorf("beside %q: %s", timescale, output)
		}
	}
}

// Yosys makes a process of each initial statement, and takes quadratic time over a long one.
func TestYosysGetsAnInitialStatementForEachWord(t *testing.T) {
	m := hdl.NewModule("top")
	mem, address := addRAM(m, "ram", 8, 64, hdl.BlockRAM)
	m.Output("word", mem.Init([]uint64{1, 2, 3}).Read("stored", address))
	const script = "read_verilog top.v; select -assert-min 64 p:*; proc; hierarchy -top top"
	if cells := synthesize(t, m, script); cells["$meminit_v2"] != 64 {
		t.Error("want all 64 words to have a first value")
	}
}

func TestAMemoryThatIsOnlySetSurvivesWithoutItsZeroFill(t *testing.T) {
	m := hdl.NewModule("top")
	seen := m.Memory("seen", hdl.Bit, 4096, hdl.BlockRAM)
	seen.Write(m.Input("marks", hdl.Bit), m.Input("marked", seen.AddressType()), hdl.True)
	m.Output("was_seen", seen.Read("word", m.Input("asked", seen.AddressType())))
	const script = "read_verilog -DMEMORIES_START_AT_ZERO top.v; select -assert-max 9 p:*; synth_ice40 -top top"
	if cells := synthesize(t, m, script); cells["SB_RAM40_4K"] == 0 {
		t.Error("want a block RAM")
	}
}

func TestRenamedVerilogRenamesAllButBlackBoxes(t *testing.T) {
	m := hdl.NewModule("top")
	c := m.Child("inner", "unit")
	m.Output("y", hdl.Out(c, "y", c.BlackBox("box", "VENDOR").Output("O", hdl.Bit)))
	files := simtest.Elaborate(t, m).RenamedVerilog(func(module string) string { return "my_" + module })
	if len(files) != 2 || files[0].Name != "my_unit.v" || !strings.Contains(files[0].Text, " VENDOR box") ||
		!strings.Contains(files[1].Text, "module my_top") || !strings.Contains(files[1].Text, " my_unit inner") {
		t.Errorf("got %v", files)
	}
}
