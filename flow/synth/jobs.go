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
	project, err := top.Project(d.Board, d.Core)
	if err != nil {
		return Job{}, err
	}
	verilog, err := project.Verilog()
	job := Job{
		Family: d.Board.Family, Verilog: verilog, Top: top.Module, Timed: top.Module,
		NoDSP: d.Core.NoDSP, Unguarded: top.IsUnguarded(d.Core),
	}
	// Only what lies below a PLL can be timed, and only the run with the blocks still has that module.
	if d.Board.CoreMHz != d.Board.OscillatorMHz || d.Board.Transport == boards.Ethernet {
		job.Timed = top.SystemModule
	}
	return job, err
}

// Only narrows the job to one of its modules, named with or without the prefix "tourmaline_".
func (j Job) Only(module string) (Job, error) {
	var names []string
	for _, name := range []string{module, "tourmaline_" + module} {
		if slices.ContainsFunc(j.Verilog, func(f hdl.File) bool { return f.Name == name+".v" }) {
			j.Top, j.Timed = name, name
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
