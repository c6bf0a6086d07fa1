// Package simulated runs the generated core in a simulator, as a device.
package simulated

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"github.com/tourmaline-hdl/tourmaline/blocks/core"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/host/internal/remote"
	"github.com/tourmaline-hdl/tourmaline/protocol"
	"github.com/tourmaline-hdl/tourmaline/sim"
)

// Simulator names a simulator.
type Simulator string

// The simulators. Native is the one written in Go.
const (
	Native    Simulator = "sim"
	Icarus    Simulator = "icarus"
	Verilator Simulator = "verilator"
)

// Simulators lists every simulator.
func Simulators() []Simulator { return []Simulator{Native, Icarus, Verilator} }

// Installed reports whether the simulator's program is on PATH.
func (s Simulator) Installed() bool {
	_, err := exec.LookPath(map[Simulator]string{Icarus: "iverilog", Verilator: "verilator"}[s])
	return s == Native || err == nil
}

// Options adjust a simulation.
type Options struct {
	RTL     string // a folder of Verilog files to run in place of the generated ones; not for Native
	VCD     string // a file for the waveform; it appears at Close, unless the context has ended
	OnBuild func() // called before a compilation that the cache does not spare; may be nil
}

// Device is a core in a simulator. It takes request after request, and is reset only if one was abandoned.
type Device struct {
	Stall    float64 // the chance, in each cycle, that the host holds up each stream
	Version1 bool    // send each job as the hosts of releases 3e04a90 and 59055b8 do

	config             protocol.Config
	simulator          sim.Simulator
	requests, response sim.Channel
	isInMidRequest     bool
}

// Start generates the core and starts the simulator, which stops when ctx ends.
func Start(ctx context.Context, simulator Simulator, config protocol.Config, options Options) (*Device, error) {
	design, err := core.Design(config)
	if err != nil {
		return nil, err
	}
	s, err := simulator.Load(ctx, design, options)
	if err != nil {
		return nil, err
	}
	requests, inErr := sim.NewChannel(s, "s_axis_tvalid", "s_axis_tready", "s_axis_tdata", "s_axis_tlast")
	response, outErr := sim.NewChannel(s, "m_axis_tvalid", "m_axis_tready", "m_axis_tdata", "m_axis_tlast")
	if err := cmp.Or(inErr, outErr, sim.Reset(s)); err != nil {
		s.Close()
		return nil, err
	}
	return &Device{config: config, simulator: s, requests: requests, response: response}, nil
}

// Load starts the simulator on any design.
func (s Simulator) Load(ctx context.Context, design *hdl.Design, options Options) (sim.Simulator, error) {
	return s.LoadClocked(ctx, design, options)
}

// LoadClocked is Load for a design that may have several clocks.
func (s Simulator) LoadClocked(ctx context.Context, design *hdl.Design, options Options, clocks ...sim.Clock) (sim.Simulator, error) {
	settings := []sim.Option{sim.VCD(options.VCD), sim.Clocks(clocks...)}
	if options.OnBuild != nil {
		settings = append(settings, sim.OnBuild(options.OnBuild))
	}
	var start func(context.Context, sim.Sources, ...sim.Option) (sim.Simulator, error)
	switch {
	case s == Icarus:
		start = sim.IcarusSources
	case s == Verilator:
		start = sim.VerilatorSources
	case s != Native:
		return nil, fmt.Errorf("unknown simulator %q", s)
	case options.RTL != "":
		return nil, errors.New("the Go simulator does not read Verilog")
	default:
		return startNative(ctx, design, options.VCD, sim.Clocks(clocks...))
	}
	sources, err := sim.SourcesOf(design)
	if err != nil {
		return nil, err
	}
	if options.RTL != "" {
		for i, file := range sources.Files {
			text, err := os.ReadFile(filepath.Join(options.RTL, file.Name))
			if err != nil {
				return nil, fmt.Errorf("%w: was the folder generated with these core parameters?", err)
			}
			sources.Files[i].Text = string(text)
		}
	}
	return start(ctx, sources, settings...)
}

// startNative is sim.New, but like the other simulators it keeps no waveform of a run that ctx cut short.
func startNative(ctx context.Context, design *hdl.Design, vcd string, clocks sim.Option) (sim.Simulator, error) {
	if vcd == "" {
		return sim.New(design, clocks)
	}
	if info, err := os.Stat(vcd); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("cannot write %s: it is not a regular file", vcd)
	}
	draft := filepath.Join(filepath.Dir(vcd), ".pending-"+rand.Text())
	s, err := sim.New(design, clocks, sim.VCD(draft))
	return recording{s, ctx, draft, vcd}, err
}

type recording struct {
	sim.Simulator
	ctx          context.Context
	draft, final string
}

func (r recording) Close() error {
	defer os.Remove(r.draft)
	if err := cmp.Or(r.Simulator.Close(), r.ctx.Err()); err != nil {
		return err
	}
	return os.Rename(r.draft, r.final)
}

// Config implements device.Device.
func (d *Device) Config() protocol.Config { return d.config }

// Close implements device.Device.
func (d *Device) Close() error { return d.simulator.Close() }

// Solve implements device.Device. It sends any job, so that the core's own refusals are seen.
func (d *Device) Solve(ctx context.Context, job golden.Job, progress device.Progress) (device.Result, error) {
	return remote.Only(d.SolveBatch(ctx, []golden.Job{job}, progress))
}

// SolveBatch implements device.Batcher. Cycles are counted at the ports, from the first city in to the last city out.
func (d *Device) SolveBatch(ctx context.Context, jobs []golden.Job, progress device.Progress) (device.Batch, error) {
	config := d.config
	config.Legacy = config.Legacy || d.Version1
	r, err := remote.NewRequest(config, jobs)
	if err == nil {
		err = d.settle()
	}
	if err != nil {
		return device.Batch{}, err
	}
	request := beats(r.Words)
	first, _ := remote.NewRequest(config, []golden.Job{{Anchors: jobs[0].Anchors, Centroids: jobs[0].Centroids}})
	preamble := min(len(first.Words), len(request)-1)
	cities := &sim.Source{Channel: d.requests, Beats: request[preamble:], Stall: d.Stall}

	var leftAt []uint64 // the cycle of each word of the response
	answer := &sim.Sink{Channel: d.response, Stall: d.Stall, Done: func(got []sim.Beat) bool {
		if len(leftAt) < len(got) {
			leftAt = append(leftAt, d.simulator.Cycle())
		}
		return got[len(got)-1][1] == 1 || len(got) > r.ResponseWords
	}}

	streaming := float64(len(request)+r.ResponseWords) / (1 - d.Stall)
	traffic := sim.Traffic{Seed: uint64(jobs[0].Seed), MaxCycles: d.config.CycleBound(jobs...) + 4*uint64(streaming)}
	if progress != nil {
		traffic.Progress = func(cycles uint64) { progress("simulating cycles", int64(cycles), 0) }
	}
	started := time.Now()
	d.isInMidRequest = true
	// The preamble goes first and alone, so that the count starts at the first city.
	traffic.Sources = []*sim.Source{{Channel: d.requests, Beats: request[:preamble], Stall: d.Stall}}
	if err := traffic.Run(ctx, d.simulator); err != nil {
		return device.Batch{}, err
	}
	traffic.Sources, traffic.Sinks = []*sim.Source{cities}, []*sim.Sink{answer}
	if err := traffic.Run(ctx, d.simulator); err != nil {
		return device.Batch{}, err
	}
	d.isInMidRequest = false
	elapsed := time.Since(started)

	words := make([]uint32, len(answer.Beats))
	for i, beat := range answer.Beats {
		words[i] = uint32(beat[0])
	}
	batch, err := r.Read(words)
	if err != nil {
		return batch, err
	}
	work := &batch.Work
	work.Cycles = max(leftAt[len(words)-1-r.Counters], cities.FirstCycle) - cities.FirstCycle + 1
	work.Busy, work.Elapsed = min(work.Busy, work.Cycles), elapsed
	return batch, nil
}

// settle resets a core that was left in the middle of a request, as a link does.
func (d *Device) settle() error {
	if !d.isInMidRequest {
		return nil
	}
	d.simulator.Set(d.requests.Valid, 0)
	d.simulator.Set(d.response.Ready, 0)
	return sim.Reset(d.simulator)
}

// beats gives each word of a packet its tlast.
func beats(words []uint32) []sim.Beat {
	beats := make([]sim.Beat, len(words))
	for i, word := range words {
		beats[i] = sim.Beat{uint64(word), 0}
	}
	beats[len(beats)-1][1] = 1
	return beats
}
