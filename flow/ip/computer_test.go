//go:build long

package ip_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/blocks/uart"
	"github.com/tourmaline-hdl/tourmaline/examples/soc/computer"
	"github.com/tourmaline-hdl/tourmaline/flow"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/internal/testenv"
	"github.com/tourmaline-hdl/tourmaline/sim"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

func TestTheExampleComputerPrintsGoldensTour(t *testing.T) {
	testenv.Tools(t, "riscv64-unknown-elf-gcc", "make")
	const coreBase, ramBytes, clocksPerBit, verilator = 0x2000_0000, 16384, 6, 2
	p, k := write(t, small, flow.DefaultPrefix), newTask(rand.New(rand.NewPCG(3, 4)), small, golden.Good, 50, 4096)

	header := fmt.Sprintf("#include \"tourmaline.h\"\n#define CORE_BASE %#x\n#define COUNT %d\n#define SEED %du\n",
		coreBase, len(k.Cities), k.Seed)
	header += "static const tourmaline_point cities[] = {\n"
	for _, city := range k.Cities {
		header += fmt.Sprintf("{%d, %d},\n", city.X, city.Y)
	}
	check(t, os.WriteFile(filepath.Join(p.dir, "cities.h"), []byte(header+"};\n"), 0o666))
	check(t, os.CopyFS(p.dir, os.DirFS("testdata")))
	check(t, os.CopyFS(p.dir, os.DirFS("../../examples/soc/firmware")))
	p.must(t, fmt.Sprint("make tour.bin SOURCES=tourmaline.c RAM_BYTES=", ramBytes))

	m := hdl.NewModule("top")
	c := computer.New(m, computer.Config{RAMBytes: ramBytes, ClocksPerBit: clocksPerBit, RX: hdl.True})
	c.RAM.InitFile(filepath.Join(p.dir, "tour.bin"))
	p.attach(m, "core", c.Bus.Add("core", coreBase, 0x1000))
	heard := uart.Receive(m, c.TX, clocksPerBit)
	m.If(heard.Valid, func() { m.Print("%c", heard.Data) })
	m.Output("has_printed", heard.Valid.And(heard.Data.Is('\n')))

	var printed strings.Builder
	b := simtest.On(t, simtest.Simulators()[verilator].Start(t, simtest.Elaborate(t, m), sim.Output(&printed)))
	cycles := b.Until("has_printed")
	if b.Step(1); b.Sim.Err() != nil || printed.String() != k.answer(t, small)+"\n" {
		t.Errorf("it prints %q, want %q", &printed, k.answer(t, small))
	}
	t.Logf("after %d cycles: %s", cycles, &printed)
}
