package synth

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/blocks/top"
	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/hdl"
)

// BoardJob returns the job for a whole board top.
func BoardJob(d boards.Design) (Job, error) {
	config, err := top.Configure(d.Board, d.Core)
	if err != nil {
		return Job{}, err
	}
	verilog, err := top.Verilog(config)
	job := Job{Family: d.Board.Family, Verilog: verilog, Top: top.Module, Timed: top.SystemModule, NoDSP: d.Core.NoDSP}
	switch job.Family {
	case boards.ECP5:
		job.Timed = "" // yosys has no delays for its block RAMs and multipliers; nextpnr does
	case boards.ICE40:
		// It is flattened, so only the top can be timed, and only without a PLL. nextpnr gives its true Fmax anyway.
		job.Timed = ""
		if config.PLL == nil {
			job.Timed = top.Module
		}
	}
	return job, err
}

// Only narrows the job to one of its modules, named with or without the prefix "tourmaline_".
func (j Job) Only(module string) (Job, error) {
	var names []string
	for _, name := range []string{module, "tourmaline_" + module} {
		if slices.ContainsFunc(j.Verilog, func(f hdl.File) bool { return f.Name == name+".v" }) {
			j.Top = name
			if j.Family != boards.ECP5 {
				j.Timed = name
			}
			return j, nil
		}
	}
	for _, f := range j.Verilog {
		names = append(names, strings.TrimPrefix(strings.TrimSuffix(f.Name, ".v"), "tourmaline_"))
	}
	return j, fmt.Errorf("the design has no block %q; it has %s", module, strings.Join(names, ", "))
}

// ModelTolerance is how far the resource model may be from yosys on LUTs, in percent.
const ModelTolerance = 15

// Faults lists the ways in which a board top fails its device, or the resource model fails it.
func (r *Report) Faults(d boards.Design) []string {
	faults := slices.Clone(r.Problems)
	if err := d.Board.Holds(r.Total); err != nil {
		faults = append(faults, err.Error())
	}
	if off := 100 * (d.Estimate.LUT - r.Total.LUT); max(off, -off) > ModelTolerance*r.Total.LUT {
		faults = append(faults, fmt.Sprintf("the resource model is more than %d%% off on LUTs", ModelTolerance))
	}
	if d.Estimate.BRAM < r.Total.BRAM || d.Estimate.DSP < r.Total.DSP {
		faults = append(faults, "the resource model is under on BRAMs or DSPs")
	}
	return faults
}
