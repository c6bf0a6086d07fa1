// Package bench measures tour quality, cycles and time on instances whose optimum is known or can be estimated.
package bench

import (
	"context"
	"time"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/host/solver"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
)

// Row is the mean of several solves of one instance at one effort. What does not apply is zero.
type Row struct {
	Instance   string             `json:"instance"`
	Cities     int                `json:"cities"`
	Effort     golden.Effort      `json:"effort"`
	Length     float64            `json:"length"`
	Ratio      float64            `json:"ratio,omitempty"`
	Estimated  bool               `json:"optimum_estimated,omitempty"`
	Jobs       float64            `json:"jobs"`
	Seconds    float64            `json:"seconds"`
	SimSeconds float64            `json:"sim_seconds,omitempty"`
	Cycles     float64            `json:"cycles,omitempty"`
	Phases     map[string]float64 `json:"phase_cycles,omitempty"`
}

// Measure solves the subject with so many seeds, counting up from that of the options.
func Measure(ctx context.Context, subject Subject, devices []device.Device, options solver.Options, seeds int) (Row, error) {
	var length float64
	var wall, simulating time.Duration
	var jobs, cycles uint64
	var phases [packet.PhaseCount]uint64
	for range seeds {
		started := time.Now()
		solution, err := solver.Solve(ctx, subject.Instance, devices, options)
		if err != nil {
			return Row{}, err
		}
		wall, simulating = wall+time.Since(started), simulating+solution.Elapsed
		if err := subject.Check(solution.Tour); err != nil {
			return Row{}, err
		}
		length += subject.Length(solution.Tour)
		jobs, cycles = jobs+uint64(solution.Jobs), cycles+solution.Cycles
		for phase := range phases {
			phases[phase] += solution.Phases[phase]
		}
		options.Seed++
	}

	runs := float64(seeds)
	row := Row{
		Instance: subject.Name, Cities: len(subject.Cities), Effort: options.Effort, Length: length / runs,
		Jobs: float64(jobs) / runs, Seconds: wall.Seconds() / runs, SimSeconds: simulating.Seconds() / runs,
	}
	if subject.Optimum > 0 {
		row.Ratio, row.Estimated = row.Length/subject.Optimum, subject.Estimated
	}
	if cycles > 0 {
		row.Cycles, row.Phases = float64(cycles)/runs, make(map[string]float64)
		for phase := range packet.PhaseCount {
			row.Phases[phase.String()] = float64(phases[phase]) / runs
		}
	}
	return row, nil
}
