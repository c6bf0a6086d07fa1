package sim

import (
	"io"
	"os"
	"slices"
	"time"
)

// Option adjusts a simulator.
type Option func(*options)

type options struct {
	vcd      string
	patience time.Duration
	onBuild  func()
	clocks   []Clock
	output   io.Writer
	traced   []string
}

func gather(list []Option) options {
	o := options{patience: 5 * time.Minute, onBuild: func() {}, output: os.Stdout}
	for _, apply := range list {
		apply(&o)
	}
	return o
}

// VCD writes every signal to a waveform file. The file appears under its name at Close.
// The clock has a period of 10 ns, unless [Clocks] gives another. An empty path writes nothing.
func VCD(path string) Option { return func(o *options) { o.vcd = path } }

// TraceMemories adds every word of some memories, such as "cpu.registers", to the Go simulator's VCD.
func TraceMemories(paths ...string) Option {
	return func(o *options) { o.traced = slices.Concat(o.traced, paths) }
}

// Output takes what the design prints with hdl.Module.Print, in place of standard output.
func Output(w io.Writer) Option { return func(o *options) { o.output = w } }

// Patience sets how long Icarus or Verilator may stay silent before it is taken to hang and is killed.
// Long runs are cut into short requests, so this does not limit them. The default is five minutes.
func Patience(d time.Duration) Option { return func(o *options) { o.patience = d } }

// OnBuild has notify called before a design is compiled for Icarus or Verilator, which a cached build avoids.
func OnBuild(notify func()) Option { return func(o *options) { o.onBuild = notify } }
