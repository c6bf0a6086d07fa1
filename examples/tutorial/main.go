// Tutorial builds a small energy meter, simulates it, and shows its waveform. With -verilog it prints the Verilog
// instead, and with -board it writes a build folder. It is explained in docs/tutorial.md.
package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/sim"
)

const runLength = 3

func main() {
	verilog := flag.Bool("verilog", false, "print the Verilog")
	vcd := flag.String("vcd", "", "also write every signal to this `file`")
	board := flag.String("board", "", "write a build folder for the board of this `name`")
	out := flag.String("out", "build/meter", "that `folder`")
	flag.Parse()
	log.SetFlags(0)
	if *board != "" {
		if err := writeFolder(os.Stdout, *out, *board); err != nil {
			log.Fatal(err)
		}
		return
	}

	design, err := hdl.Elaborate(meter(runLength))
	if err != nil {
		log.Fatal(err)
	}
	if *verilog {
		printVerilog(os.Stdout, design)
	} else if err := simulate(os.Stdout, design, *vcd); err != nil {
		log.Fatal(err)
	}
}

func printVerilog(w io.Writer, design *hdl.Design) {
	for _, file := range design.Verilog() {
		fmt.Fprintln(w, file.Text)
	}
}

func simulate(w io.Writer, design *hdl.Design, vcd string) (err error) {
	s, err := sim.New(design, sim.VCD(vcd))
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, s.Close()) }()

	in, errIn := sim.FindChannel(s, "in")
	out, errOut := sim.FindChannel(s, "energy")
	wave, errWave := sim.NewWaveform(s, "in_valid", "in_data_i", "in_data_q", "power", "integrator.total", "energy_valid")
	if err := errors.Join(errIn, errOut, errWave); err != nil {
		return err
	}
	source := &sim.Source{Channel: in, Beats: []sim.Beat{{3, 4}, {1, 2}, {6, 0}}}
	sink := &sim.Sink{Channel: out, Count: 1}
	traffic := sim.Traffic{Sources: []*sim.Source{source}, Sinks: []*sim.Sink{sink}}
	if err := traffic.Run(context.Background(), wave.Simulator()); err != nil {
		return err
	}
	_, err = fmt.Fprintf(w, "%v\nenergy: %d\n", wave, sink.Beats[0][0])
	return err
}
