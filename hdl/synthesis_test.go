package hdl_test

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/internal/testenv"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

// synthesize runs a yosys script on the file top.v, and returns the number of cells of each type.
func synthesize(t *testing.T, m *hdl.Module, script string) map[string]int {
	t.Helper()
	testenv.Tools(t, "yosys")
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "top.v"), []byte(simtest.Elaborate(t, m).Verilog()[0].Text), 0o666); err != nil {
		t.Fatal(err)
	}
	yosys := exec.CommandContext(t.Context(), "yosys", "-q", "-p", script+"; tee -q -o cells.json stat -json")
	yosys.Dir = dir
	if output, err := yosys.CombinedOutput(); err != nil {
		t.Fatalf("yosys: %v\n%s", err, output)
	}
	report, err := os.ReadFile(filepath.Join(dir, "cells.json"))
	if err != nil {
		t.Fatal(err)
	}
	var stat struct {
		Design struct {
			Cells map[string]int `json:"num_cells_by_type"`
		}
	}
	if err := json.Unmarshal(report, &stat); err != nil {
		t.Fatal(err)
	}
	t.Log(stat.Design.Cells)
	return stat.Design.Cells
}

func TestUnguardedBlockRAMNeedsNoLogicOnAnECP5(t *testing.T) {
	t.Parallel()
	for _, unguarded := range []bool{false, true} {
		m := hdl.NewModule("top")
		mem, address := addRAM(m, "ram", 18, 1024, hdl.BlockRAM)
		if unguarded {
			mem.Unguarded()
		}
		m.Output("word", mem.Read("stored", address))
		cells := synthesize(t, m, "read_verilog top.v; synth_ecp5 -run :map_luts")
		if cells["DP16KD"] != 1 || unguarded != (cells["TRELLIS_FF"] == 0) {
			t.Errorf("unguarded is %t, and the cells are %v", unguarded, cells)
		}
	}
}

func TestADualClockRAMIsOneBlockRAM(t *testing.T) {
	t.Parallel()
	m := hdl.NewModule("top")
	mem, address := addRAM(m, "ram", 18, 1024, hdl.BlockRAM)
	m.Output("word", mem.ReadOn(m.Input("read_clk", hdl.Bit), "stored", hdl.True, address))
	for cell, script := range map[string]string{"DP16KD": "synth_ecp5 -run :map_ffram", "RAMB18E1": "synth_xilinx -run :map_ffram"} {
		if cells := synthesize(t, m, "read_verilog top.v; "+script); cells[cell] != 1 {
			t.Errorf("want one %s, got %v", cell, cells)
		}
	}
}

func addRAM(m *hdl.Module, name string, width, depth int, style hdl.MemoryStyle) (mem *hdl.Memory, readAddress hdl.Signal) {
	mem = m.Memory(name, hdl.U(width), depth, style)
	w := hdl.InputLike(m, name, access[hdl.Signal]{hdl.True, hdl.Shape(mem.AddressType()), hdl.Shape(hdl.U(width))})
	mem.Write(w.Write, w.Address, w.Data)
	return mem, m.Input(name+"_from", mem.AddressType())
}

func TestYosysInfersBlockRAMLUTRAMAndDSPs(t *testing.T) {
	t.Parallel()
	m := hdl.NewModule("top")
	simple, address := addRAM(m, "simple", 36, 1024, hdl.BlockRAM)
	m.Output("simple_q", simple.ReadWhen("simple_q", m.Input("enable", hdl.Bit), address))
	dual := m.Memory("dual", hdl.U(36), 1024, hdl.BlockRAM)
	for _, name := range []string{"a", "b"} {
		p := hdl.InputLike(m, name, access[hdl.Signal]{hdl.True, address, hdl.Shape(hdl.U(36))})
		m.Output(name+"_q", dual.ReadWrite(name+"_q", p.Address, p.Write, p.Data))
	}
	little, address := addRAM(m, "little", 6, 32, hdl.LUTRAM)
	m.Output("little_q", little.Peek("little_q", address))
	p := m.Pipeline("")
	dx := p.Stage("dx", m.Input("x0", hdl.U(16)).SubWide(m.Input("x1", hdl.U(16))))
	m.Output("square", p.Stage("square", dx.Mul(dx)))

	cells := synthesize(t, m, "read_verilog top.v; synth_xilinx -top top -noiopad")
	if cells["RAMB36E1"] != 2 || cells["RAM32M"] != 1 || cells["DSP48E1"] != 1 || cells["FDRE"] > 17 {
		t.Error("want two RAMB36E1, one RAM32M, one DSP48E1, and no flip-flops round the memories")
	}
}

func TestLUTRAMFallsBackOnAChipWithoutIt(t *testing.T) {
	t.Parallel()
	m := hdl.NewModule("top")
	block, address := addRAM(m, "block", 16, 256, hdl.BlockRAM)
	m.Output("block_q", block.Read("block_q", address))
	little, address := addRAM(m, "little", 4, 8, hdl.LUTRAM)
	m.Output("little_q", little.Peek("little_q", address))
	if cells := synthesize(t, m, "read_verilog -DNO_LUT_RAM top.v; synth_ice40 -top top"); cells["SB_RAM40_4K"] != 1 {
		t.Error("want one SB_RAM40_4K")
	}
}

func TestEveryKindOfMemoryIsBlockRAMOnEveryFamily(t *testing.T) {
	t.Parallel()
	m := hdl.NewModule("top")
	for _, kind := range []struct {
		name                string
		width, lanes, depth int
		transparent         bool
	}{{"masked", 32, 4, 256, false}, {"both", 16, 2, 256, true}, {"wide", 72, 1, 256, false}, {"odd", 5, 1, 700, true}} {
		mem := m.Memory(kind.name, hdl.U(kind.width), kind.depth, hdl.BlockRAM).Exact().Init([]uint64{1, 2, 3})
		address := hdl.Shape(mem.AddressType())
		mask, data := hdl.Shape(hdl.U(kind.lanes)), hdl.Shape(hdl.U(kind.width))
		w := hdl.InputLike(m, kind.name, access[hdl.Signal]{mask, address, data})
		mem.WriteMasked(w.Write, w.Address, w.Data)
		read, r := mem.ReadWhen, hdl.InputLike(m, kind.name+"_read", hdl.Flow[hdl.Signal]{Valid: hdl.True, Data: address})
		if kind.transparent {
			read = mem.ReadTransparent
		}
		m.Output(kind.name+"_q", read(kind.name+"_word", r.Valid, r.Data))
	}
	for _, family := range []struct {
		script, cell string
		count        int
	}{{"synth_ice40", "SB_RAM40_4K", 10}, {"synth_ecp5", "DP16KD", 5}, {"synth_xilinx", "RAMB18E1", 5}} {
		cells := synthesize(t, m, "read_verilog top.v; "+family.script+" -top top -run :map_ffram")
		if got := cells[family.cell] + cells["PDPW16KD"]; got > family.count || got < 5 || cells["$mem_v2"] > 0 {
			t.Errorf("%s: want at most %d of %s, and no memory left over", family.script, family.count, family.cell)
		}
	}
}
