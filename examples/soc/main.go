// Soc puts the small computer of package computer on a board, and writes its build folder. See docs/soc.md.
package main

import (
	"cmp"
	_ "embed"
	"flag"
	"fmt"
	"math"
	"math/bits"
	"os"

	"github.com/tourmaline-hdl/tourmaline/examples/soc/computer"
	"github.com/tourmaline-hdl/tourmaline/platform"
	"github.com/tourmaline-hdl/tourmaline/platform/board"
)

// primes is firmware/primes.c, as the Makefile beside it compiles it.
//
//go:embed firmware/primes.bin
var primes []byte

const baud = 115_200

// options are the choices of the command line.
type options struct {
	mhz      float64 // 0 for the oscillator's, up to usualMHz
	ramBytes int
	program  string // a file; empty for primes
}

const (
	usualMHz          = 50
	leastRAM, mostRAM = 4096, 1 << 20 // primes has its stack at the top of the least
)

// design wires the computer to whatever the board has.
func (o options) design(t *platform.Top) {
	mhz := cmp.Or(o.mhz, min(t.Board.OscillatorMHz, usualMHz))
	t.RunAt(mhz)
	rx, tx := t.UART()
	config := computer.Config{RAMBytes: o.ramBytes, ClocksPerBit: int(math.Round(mhz * 1e6 / baud)), RX: rx}
	for i := range min(len(t.Board.Pins.Buttons), computer.Pins) {
		config.Inputs = append(config.Inputs, t.Button(i))
	}

	c := computer.New(t.Module, config)
	if o.program == "" {
		c.RAM.InitBytes(primes)
	} else {
		c.RAM.InitFile(o.program)
	}

	tx.Set(c.TX)
	for i := range min(len(t.Board.Pins.LEDs), computer.Pins) {
		t.LED(i).Set(c.Outputs.Bit(i).Or(c.Halted))
	}
}

func main() {
	var o options
	name := flag.String("board", "icebreaker", "the `name` of a board, or a description file")
	out := flag.String("out", "build/soc", "the build `folder`")
	flag.Float64Var(&o.mhz, "clock-mhz", 0, "the clock in `MHz` (default the board's oscillator, up to 50)")
	flag.IntVar(&o.ramBytes, "ram", leastRAM, "the `bytes` of RAM, a power of two")
	flag.StringVar(&o.program, "program", "", "a .bin `file` to run in place of firmware/primes.c")
	if flag.Parse(); flag.NArg() > 0 {
		exitIf(fmt.Errorf("unexpected argument %q", flag.Arg(0)), badInput)
	}
	if o.ramBytes < leastRAM || o.ramBytes > mostRAM || bits.OnesCount(uint(o.ramBytes)) != 1 {
		exitIf(fmt.Errorf("--ram must be a power of two from %d to %d, not %d", leastRAM, mostRAM, o.ramBytes), badInput)
	}
	b, err := board.Load(*name)
	exitIf(err, badInput)
	project, err := platform.Build(b, o.design)
	exitIf(err, badInput)
	for _, warning := range project.Design.Warnings() {
		fmt.Fprintln(os.Stderr, warning)
	}
	exitIf(project.Write(*out), failure)
	fmt.Printf("wrote %s; next: make -C %[1]s, then make -C %[1]s program, and listen at %d baud\n", *out, baud)
}

// The exit codes.
const failure, badInput = 1, 2

func exitIf(err error, code int) {
	if err != nil {
		fmt.Fprintln(os.Stderr, "soc:", err)
		os.Exit(code)
	}
}
