package sim_test

import (
	"fmt"
	"math/big"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/internal/testenv"
	"github.com/tourmaline-hdl/tourmaline/sim"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

// scribe copies its input into successive words of a memory, and says so.
func scribe() *hdl.Module {
	m := hdl.NewModule("top")
	c := m.Child("scribe", "scribe")
	x, at := hdl.In(c, "x", m.Input("x", hdl.S(8))), c.RegInit("at", hdl.U(2), 0)
	ram := c.Memory("ram", hdl.U(72), 3, hdl.BlockRAM).Exact()
	var state struct{ Resting, Writing *hdl.State }
	hdl.States(c, "state", &state)
	state.Resting.Do(state.Writing.Go)
	state.Writing.Do(func() {
		ram.WriteMasked(hdl.Const(hdl.U(9), 0x101), at, x.Repeat(9))
		c.Print("%d at %b is %x, or %c; 100%%\n", x, at, x, x.AsUnsigned().Shr(1))
		at.Set(at.Plus(1))
		state.Resting.Go()
	})
	m.Output("word", hdl.Out(c, "word", ram.Read("stored", hdl.Const(hdl.U(2), 1))))
	return m
}

const scribed = "-126 at 00 is 82, or A; 100%\n-126 at 01 is 82, or A; 100%\n"

func TestPrintWorksInEverySimulatorAndIsNotSynthesized(t *testing.T) {
	var out strings.Builder
	simtest.EachWith(t, scribe(), []sim.Option{sim.Output(&out)}, func(t *testing.T, b *simtest.Bench) {
		b.Set("x", -126)
		if b.Step(4); out.String() != scribed {
			t.Errorf("got %q", &out)
		}
		out.Reset()
	})
	for _, f := range simtest.Elaborate(t, scribe()).Verilog() {
		if strings.Contains(f.Text, "$") || strings.Contains(f.Text, ">>") {
			t.Errorf("the print or its logic is in:\n%s", f.Text)
		}
	}
}

func TestPrintIsPlainTextInAUsersOwnBench(t *testing.T) {
	testenv.Tools(t, "iverilog")
	text := "module bench; reg clk = 0; initial repeat (8) #1 clk = !clk;\n" +
		"top t(.clk(clk), .rst(1'b0), .x(8'h82)); endmodule\n"
	for _, f := range simtest.Elaborate(t, scribe()).SimulationVerilog() {
		text += f.Text
	}
	run := exec.Command("sh", "-c", "iverilog all.v && vvp a.out")
	run.Dir = t.TempDir()
	if err := os.WriteFile(filepath.Join(run.Dir, "all.v"), []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	if out, err := run.CombinedOutput(); string(out) != scribed {
		t.Errorf("got %q, %v", out, err)
	}
}

func TestMemoriesCanBeReadLoadedAndTraced(t *testing.T) {
	dir := t.TempDir()
	vcd, hex := filepath.Join(dir, "run.vcd"), filepath.Join(dir, "words.hex")
	b := simtest.New(t, scribe(), sim.Output(new(strings.Builder)), sim.VCD(vcd), sim.TraceMemories("scribe.ram"))
	ram, err := sim.FindMemory(b.Sim, "scribe.ram")
	if err != nil || os.WriteFile(hex, []byte("@1 11_22334455_66778899\n"), 0o666) != nil || ram.LoadFile(hex) != nil {
		t.Fatal(err)
	}
	b.Set("x", 0x7e)
	b.Step(1)
	if got := fmt.Sprintf("%x", b.Sim.GetBig(b.Port("word"))); got != "112233445566778899" {
		t.Errorf("after a load, the design reads %s", got)
	}
	b.Step(3)
	if got := fmt.Sprintf("%x", ram.GetBig(1)); got != "7e223344556677887e" || ram.Get(0) != 0x7e || ram.Depth() != 3 {
		t.Errorf("after two writes, the words are %x and %s", ram.GetBig(0), got)
	}
	if _, err := sim.FindMemory(b.Sim, "ram"); err == nil {
		t.Error("the top has no memory of its own")
	}
	if _, err := b.Sim.Port("scribe.ram[3]"); err == nil {
		t.Error("the memory has no fourth word")
	}
	b.Sim.Close()
	dump, _ := os.ReadFile(vcd)
	if word := new(big.Int).Lsh(big.NewInt(0x7e), 64); !strings.Contains(string(dump), `\ram[2] $end`) ||
		!strings.Contains(string(dump), fmt.Sprintf("b%b ", word.Add(word, big.NewInt(0x7e)))) {
		t.Errorf("the VCD lacks the memory:\n%s", dump)
	}
}

func TestALoadPastTheEndIsAFailure(t *testing.T) {
	s, _ := sim.New(simtest.Elaborate(t, scribe()))
	ram, _ := sim.FindMemory(s, "scribe.ram")
	if ram.Load(2, 5, 6); s.Err() == nil || !strings.Contains(s.Err().Error(), "has 3 words") {
		t.Errorf("got %v", s.Err())
	}
}

func TestWaveformsShowHexadecimalAndStates(t *testing.T) {
	m := hdl.NewModule("top")
	var state struct{ Idle, Busy, Done *hdl.State }
	hdl.States(m, "state", &state)
	ram := m.Memory("ram", hdl.U(12), 2, hdl.LUTRAM)
	state.Idle.Do(state.Busy.Go)
	state.Busy.Do(func() {
		ram.Write(hdl.True, hdl.True, hdl.Const(hdl.U(12), 0xab))
		state.Done.Go()
	})
	m.Output("word", ram.Peek("peeked", hdl.True))
	b := simtest.New(t, m)
	b.Record("state", "ram[1]:x", "word")
	b.Step(3)
	b.ExpectWaveform(`
		cycle   1    2    3
		state   idle busy done
		ram[1]  000       0ab
		word    0         171`)
}
