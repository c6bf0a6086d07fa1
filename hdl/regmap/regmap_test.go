package regmap_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/bus"
	"github.com/tourmaline-hdl/tourmaline/hdl/regmap"
	"github.com/tourmaline-hdl/tourmaline/hdl/regmap/internal/sampler"
	"github.com/tourmaline-hdl/tourmaline/internal/testenv"
	"github.com/tourmaline-hdl/tourmaline/sim/formal"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

func TestEveryKindOfField(t *testing.T) {
	m, layout := sampler.New()
	simtest.NoWarnings(t, simtest.Elaborate(t, m))
	simtest.Lint(t, m)
	b := simtest.New(t, m)
	cpu := b.Master("s_axi")
	expect := func(register string, want uint64) {
		t.Helper()
		if got := cpu.Read(layout.Offset(register)); got != want {
			t.Errorf("%s reads %#x, want %#x", register, got, want)
		}
	}
	cpu.Write(layout.Offset("id"), 0)
	expect("id", 0x5a17)

	expect("control", 0x000f_fd01)
	b.Expect("gain", -48)
	cpu.TryWrite(layout.Offset("control"), 0x1234_5678, 0b0110)
	expect("control", 0x0004_5601)
	b.Reset()
	expect("control", 0x000f_fd01)

	cpu.Write(layout.Offset("events"), 0b10)
	cpu.TryWrite(layout.Offset("events"), 0b10, 0b1110)
	expect("events", 1<<8)
	b.Pulse("alarm")
	cpu.Write(layout.Offset("events"), 0)
	b.Expect("irq", 1)
	expect("events", 1<<8|1)
	cpu.Write(layout.Offset("events"), 1)
	expect("events", 1<<8)

	queue := layout.Offset("queue")
	if cpu.TryWrite(queue, 1, 0b0001) {
		t.Error("half an item was pushed")
	}
	for item := range uint64(sampler.QueueDepth + 1) {
		if ok := cpu.TryWrite(queue, 0x100+item, 0b0011); ok != (item < sampler.QueueDepth) {
			t.Errorf("pushing item %d succeeds: %v", item, ok)
		}
	}
	for item := range uint64(sampler.QueueDepth) {
		expect("queue", 1<<31|(0x100+item)<<16)
	}
	expect("queue", 0)

	if _, ok := cpu.TryRead(0x10); ok || cpu.TryWrite(0x3c, 0, 0b1111) {
		t.Error("an address without a register is answered")
	}
}

func TestProveAMap(t *testing.T) {
	m := hdl.NewModule("top")
	w := bus.Input(m, "wb", bus.WishboneShape(3, 32))
	bus.CheckWishbone(m, "wb", w, bus.SlaveSide)
	happens := m.Input("happens", hdl.Bit)
	pending := regmap.New(m, "device", w).Register("events", "").Event("done", happens, "")
	m.Assert(pending.Or(m.Flag("happened", happens).Not()), "no event is lost")
	m.Assert(w.Slave.Comes().Eq(m.Flag("asked", bus.Taken(w)).And(w.Master.Cyc)), "each request is answered at once")
	design, options := simtest.Elaborate(t, m), formal.Options{Depth: 6}
	simtest.Prove(t, design, options)
	simtest.Disprove(t, design, options, formal.Fault{Old: "device_done && wb_cyc", New: "device_done"}, "answer")
}

func TestTheHeaderAndTheTableKeepADocAsText(t *testing.T) {
	m := hdl.NewModule("top")
	regs := regmap.New(m, "dev", bus.Input(m, "wb", bus.WishboneShape(8, 32)))
	r := regs.RegisterAt(0x10, "mode", "a */ b /*/ c ??/\n#error | <d>\\")
	r.At(4).Setting("speed", hdl.U(3), 5, "How fast.")
	r.Constant("revision", hdl.U(25), 7, "")

	want := "| Offset | Name | Bits | Access | At reset | Meaning |\n|---|---|---|---|---|---|\n" +
		"| 0x10 | **mode** | | | | a \\*/ b /\\*/ c ??/ #error \\| \\<d\\>\\\\ |\n" +
		"| | `speed` | 6:4 | read, write | 0x5 | How fast. |\n" +
		"| | `revision` | 31:7 | constant | 0x7 | |\n"
	if got := regs.Layout().Markdown(); got != want || regs.Layout().Size() != 32 {
		t.Errorf("%d bytes, and the table is:\n%s", regs.Layout().Size(), got)
	}

	testenv.Tools(t, "gcc")
	source := filepath.Join(t.TempDir(), "check.c")
	check := `typedef char holds[DEV_MODE == 16 && DEV_MODE_SPEED_MASK == 0x70 && DEV_MODE_SPEED_SHIFT == 4 &&
		DEV_MODE_REVISION_MASK == 0xffffff80 && DEV_MODE_REVISION_VALUE == 7 ? 1 : -1];`
	if err := os.WriteFile(source, []byte(regs.Layout().CHeader()+check+"\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	compile := exec.Command("gcc", "-std=c99", "-pedantic", "-Wall", "-Werror", "-fsyntax-only", source)
	if out, err := compile.CombinedOutput(); err != nil {
		t.Errorf("%s", out)
	}
}

func TestMistakesAreRefusedAtTheUsersLine(t *testing.T) {
	type rig struct {
		m     *hdl.Module
		regs  *regmap.Map
		first *regmap.Register
	}
	for want, build := range map[string]func(x rig){
		`"Mode" is no name`:              func(x rig) { x.regs.Register("Mode", "") },
		"would define DEV_FIRST twice":   func(x rig) { x.regs.Register("first", "") },
		"define DEV_FIRST_ON_MASK twice": func(x rig) { x.regs.Register("first_on_mask", "") },
		"a multiple of 4, not 6":         func(x rig) { x.regs.RegisterAt(6, "odd", "") },
		"beyond an address of 4 bits":    func(x rig) { x.regs.RegisterAt(16, "far", "") },
		"first and twin are both at 0x0": func(x rig) { x.regs.RegisterAt(0, "twin", "") },
		"does not fit in the register":   func(x rig) { x.first.Setting("wide", hdl.U(32), 0, "") },
		"so no field can start at 0":     func(x rig) { x.first.At(0) },
		"the constant 4 does not fit":    func(x rig) { x.first.Setting("small", hdl.U(2), 4, "") },
		"on and item cannot share":       func(x rig) { x.first.Push("item", hdl.U(8), hdl.True, "") },
		"needs a bus of 32 bits, not 8": func(x rig) {
			regmap.New(x.m, "other", bus.Input(x.m, "narrow", bus.WishboneShape(4, 8))).Register("r", "").Command("go", "")
		},
	} {
		m := hdl.NewModule("top")
		regs := regmap.New(m, "dev", bus.Input(m, "wb", bus.WishboneShape(4, 32)))
		first := regs.Register("first", "")
		first.Setting("on", hdl.Bit, 0, "")
		build(rig{m, regs, first})
		_, err := hdl.Elaborate(m)
		list, _ := err.(hdl.Errors)
		if len(list) != 1 || !strings.Contains(list[0].Message, want) || !strings.HasSuffix(list[0].File, "regmap_test.go") {
			t.Errorf("want %q, got:\n%v", want, err)
		}
	}
}
