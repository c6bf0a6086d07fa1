// Command place places a 7-series design between nextpnr's packing and its routing. nextpnr's own placers take hours
// over a full XC7A200T, or never finish; this takes minutes.
//
// It groups the cells into atoms, which are what a slice has room for four of. It spreads those over the die by solving
// for short wires, seats each on the nearest site that takes it, and anneals. Wires on slow paths count for more.
//
// Every build folder has a copy of this source, so it uses the standard library alone.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
)

func main() {
	if err := run(os.Args[1:], os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "place:", err)
		os.Exit(1)
	}
}

func run(args []string, log io.Writer) error {
	flags := flag.NewFlagSet("place", flag.ContinueOnError)
	tiles := flags.String("tiles", "", "the die's tilegrid.json, a `FILE` of Project X-Ray's database")
	rim := flags.String("rim", "", "a `FILE` in which nextpnr has placed the pins and the clock primitives")
	mhz := flags.Float64("mhz", 0, "the clock to aim for, in `MHZ`")
	seed := flags.Uint64("seed", 1, "each `N` gives another placement")
	sweeps := flags.Int("sweeps", 400, "try to move each atom `N` times")
	if err := flags.Parse(args); err != nil {
		return err
	}
	if *tiles == "" || *rim == "" || !(*mhz > 0) || flags.NArg() != 2 {
		return errors.New("usage: place --tiles FILE --rim FILE --mhz MHZ PACKED.json PLACED.json")
	}
	d, err := readDie(*tiles)
	if err != nil {
		return err
	}
	placedRim, err := readDesign(*rim)
	if err != nil {
		return err
	}
	packed, err := readDesign(flags.Arg(0))
	if err != nil {
		return err
	}
	p := &placer{die: d, design: packed, random: rand.New(rand.NewPCG(*seed, 0)), log: log}
	if err := p.place(placedRim, float32(1e3 / *mhz), *sweeps); err != nil {
		return err
	}
	return packed.write(flags.Arg(1))
}

// placer is a design on its way onto a die.
type placer struct {
	*die
	*design
	graph
	atoms  []atom
	at     []point    // of each atom
	blocks [][]atomID // atoms that take whole sites, each on the one above the last
	random *rand.Rand
	log    io.Writer
}

func (p *placer) place(rim *design, periodNS float32, sweeps int) error {
	if err := p.group(rim); err != nil {
		return err
	}
	p.connect(periodNS)
	if err := p.spread(); err != nil {
		return err
	}
	p.report("spread")
	if err := p.seatAll(); err != nil {
		return err
	}
	p.report("seated")
	p.anneal(sweeps)
	p.report("annealed")
	p.record()
	p.claimEnables()
	p.hurryRouter()
	return nil
}

func (p *placer) report(step string) {
	fmt.Fprintf(p.log, "%s: wire length %.0f; the slowest path is estimated at %.2f ns\n", step, p.wireLength(), p.time())
}
