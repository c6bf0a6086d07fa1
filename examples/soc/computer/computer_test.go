package computer_test

import (
	"encoding/binary"
	"flag"
	"os"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/examples/soc/computer"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/sim"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

var update = flag.Bool("update", false, "rewrite firmware/computer.h")

const ramBytes, clocksPerBit = 8192, 6

func top() (*hdl.Module, computer.Computer) {
	m := hdl.NewModule("top")
	c := computer.New(m, computer.Config{
		RAMBytes: ramBytes, ClocksPerBit: clocksPerBit,
		RX: m.Input("rx_low", hdl.Bit).Not(), Inputs: []hdl.Signal{hdl.False, m.Input("button", hdl.Bit)},
	})
	m.Output("tx_low", c.TX.Not())
	m.Output("outputs", c.Outputs)
	m.Output("halted", c.Halted)
	return m, c
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// listen returns the next bytes on the UART.
func listen(b *simtest.Bench, count int) string {
	text := make([]byte, count)
	for i := range text {
		b.Until("tx_low")
		b.Step(clocksPerBit / 2)
		for bit := range 8 {
			b.Step(clocksPerBit)
			text[i] |= byte(1-b.Get("tx_low")) << bit
		}
		b.Step(clocksPerBit)
	}
	return string(text)
}

// runsPrimes requires the program of primes.c to work in each simulator.
func runsPrimes(t *testing.T, image string) {
	m, c := top()
	c.RAM.InitFile(image)
	simtest.Each(t, m, func(t *testing.T, b *simtest.Bench) {
		b.MaxCycles = 50_000
		const want = "62 primes below 300 add up to 8275\r\n"
		if got := listen(b, len(want)); got != want {
			t.Fatalf("it prints %q", got)
		}
		b.Set("button", 1)
		for frame := 'A'<<1 | 1<<9; frame != 0; frame >>= 1 {
			b.Set("rx_low", int(1-frame&1))
			b.Step(clocksPerBit)
		}
		if got := listen(b, 1); got != "A" {
			t.Errorf("it echoes %q", got)
		}
		b.Expect("outputs", 'A'^2)
		b.Expect("halted", 0)
	})
}

func TestTheProgramInCPrintsItsAnswer(t *testing.T) { runsPrimes(t, "../firmware/primes.bin") }

func TestTheDesignIsClean(t *testing.T) {
	m, _ := top()
	simtest.NoWarnings(t, simtest.Elaborate(t, m))
	simtest.Lint(t, m)
}

func TestTheHeaderIsCurrent(t *testing.T) {
	const path = "../firmware/computer.h"
	_, c := top()
	if *update {
		check(t, os.WriteFile(path, []byte(c.Header()), 0o666))
	}
	if text, err := os.ReadFile(path); err != nil || string(text) != c.Header() {
		t.Errorf("%s is out of date; this test rewrites it with -update", path)
	}
}

// run starts a program in the Go simulator, and returns once the processor has halted.
func run(t *testing.T, program []uint32) (b *simtest.Bench, cycles int) {
	m, c := top()
	image, err := binary.Append(nil, binary.LittleEndian, program)
	check(t, err)
	c.RAM.InitBytes(image)
	b = simtest.New(t, m)
	b.MaxCycles = 100_000
	return b, b.Until("halted")
}

func memory(t *testing.T, b *simtest.Bench, path string) sim.Memory {
	mem, err := sim.FindMemory(b.Sim, path)
	check(t, err)
	return mem
}

func TestWhatWouldTrapHaltsAndChangesNothing(t *testing.T) {
	const ram, result = 1, 2 // registers
	for name, instruction := range map[string]uint32{
		"ecall":                    ecall,
		"ebreak":                   ecall | 1<<20,
		"zeros":                    0,
		"mul":                      typeR(opRegister, result, 0, ram, ram, 1),
		"slli with bit 30":         typeI(opImmediate, result, 1, ram, 1<<10),
		"ld":                       typeI(opLoad, result, 3, ram, 0),
		"a misaligned load":        typeI(opLoad, result, 1, ram, 1),
		"a misaligned store":       typeS(2, ram, ram, 66),
		"a misaligned jump":        typeI(opJALR, result, 0, ram, 10),
		"a load from nowhere":      typeI(opLoad, result, 2, 0, 0),
		"a store to nowhere":       typeS(2, 0, ram, 64),
		"a jump to outside of RAM": typeI(opJALR, 0, 0, 0, 8),
	} {
		b, cycles := run(t, []uint32{
			typeU(opLUI, ram, computer.RAMBase), instruction, typeI(opImmediate, result, 0, 0, 7), ecall,
		})
		b.Step(20)
		b.Expect("halted", 1)
		if got := memory(t, b, "cpu.registers").Get(result); got != 0 || memory(t, b, "ram").Get(16) != 0 {
			t.Errorf("after %s and %d cycles, the result is %#x", name, cycles, got)
		}
	}
}

func TestCyclesOfEachKindOfInstruction(t *testing.T) {
	for name, c := range map[string]struct {
		instruction uint32
		cycles      int
	}{
		"an add of the last result": {typeR(opRegister, 2, 0, 2, 1, 0), 1},
		"a branch not taken":        {typeB(1, 0, 0, 4), 1},
		"a load":                    {typeI(opLoad, 2, 2, 1, 0), 3},
		"a store":                   {typeS(2, 1, 2, 64), 3},
		"a jump":                    {typeJ(2, 4), 4},
	} {
		start := typeU(opLUI, 1, computer.RAMBase)
		_, once := run(t, []uint32{start, c.instruction, ecall})
		if _, twice := run(t, []uint32{start, c.instruction, c.instruction, ecall}); twice-once != c.cycles {
			t.Errorf("%s takes %d cycles, want %d", name, twice-once, c.cycles)
		}
	}
}
