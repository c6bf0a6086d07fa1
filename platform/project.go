package platform

import (
	"cmp"
	"errors"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/internal/fpga"
	"github.com/tourmaline-hdl/tourmaline/internal/manifest"
	"github.com/tourmaline-hdl/tourmaline/internal/output"
)

// Project is a design that has been checked on a board.
type Project struct {
	Design *hdl.Design // its Warnings are worth printing

	top    *Top
	clocks []fpga.ClockGroup
}

// ErrForeignFile is Write's refusal to overwrite a file that it did not generate.
var ErrForeignFile = output.ErrForeignFile

var sourcePattern = regexp.MustCompile(`^[A-Za-z0-9_][A-Za-z0-9_-]*\.v$`)

// Write puts the build folder into dir, in place of any that is there. Files that were not generated stay.
func (p *Project) Write(dir string) error {
	verilog, err := p.Verilog()
	if err != nil {
		return err
	}
	var sources []string
	for _, file := range verilog {
		sources = append(sources, path.Join("rtl", file.Name))
	}
	files, err := p.Scripts(sources)
	if err != nil {
		return err
	}
	for i, file := range verilog {
		files[sources[i]] = []byte(file.Text)
	}
	b := p.top.Board
	return manifest.Write(dir, files, func(names []string) manifest.Head {
		return manifest.Head{Version: manifest.Version, Board: b.Name, Top: TopModule, Part: b.Part, Files: names}
	})
}

// Verilog returns the design's files. They need no vendor's library: Verilator and Icarus see each PLL as a wire, and
// the models that black boxes bring.
func (p *Project) Verilog() ([]hdl.File, error) {
	files := slices.Concat(p.models(), p.top.sources, p.Design.Verilog())
	for _, g := range p.top.generators {
		bypassed, err := g.bypassed()
		if err != nil {
			return nil, err
		}
		if i := indexOf(files, bypassed.Name); i >= 0 {
			files[i].Text = simulatorsDefine("TOURMALINE_NO_PLL") + bypassed.Text + "`else\n" + files[i].Text + "`endif\n"
		}
	}
	for i, file := range files {
		if indexOf(files, file.Name) != i {
			return nil, fmt.Errorf("the design has two files named %s", file.Name)
		}
	}
	return files, nil
}

// models returns a file for each black box that brings a model and has no source.
func (p *Project) models() (models []hdl.File) {
	stubs := p.Design.Stubs()
	if len(stubs) == 0 {
		return nil
	}
	for _, file := range p.Design.SimulationVerilog() {
		if indexOf(stubs, file.Name) >= 0 && indexOf(p.top.sources, file.Name) < 0 {
			file.Text = simulatorsDefine("TOURMALINE_MODELS") + file.Text + "`endif\n"
			models = append(models, file)
		}
	}
	return models
}

func indexOf(files []hdl.File, name string) int {
	return slices.IndexFunc(files, func(f hdl.File) bool { return f.Name == name })
}

// simulatorsDefine opens an `ifdef that only simulators take.
func simulatorsDefine(macro string) string {
	return fmt.Sprintf("`ifdef VERILATOR\n`define %s\n`elsif __ICARUS__\n`define %[1]s\n`endif\n\n`ifdef %[1]s\n", macro)
}

// Scripts returns the constraints and the build scripts by their paths, for a folder that has the Verilog at sources.
func (p *Project) Scripts(sources []string) (map[string][]byte, error) {
	if p.top.simulated {
		return nil, errors.New("a simulated design has no PLLs, so it cannot be built")
	}
	pins, err := p.pins()
	if err != nil {
		return nil, err
	}
	t, b := p.top, p.top.Board
	build := fpga.Build{
		Board: b.Name, Note: b.Note, Part: b.Part, OpenPart: cmp.Or(b.OpenPart, b.Part), Loader: b.Loader,
		ConfigVolts: b.ConfigVolts, Netlist: p.Design.Netlist(), Pins: pins, Clocks: p.clocks,
		Synthesis: fpga.Synthesis{
			Top: TopModule, Sources: sources, NoDSP: t.NoDSP, Compact: t.Compact, Unguarded: t.Unguarded,
		},
	}
	if t.ethernet != nil {
		port := *t.ethernet
		if build.Ethernet = &port; port.IsRGMII && b.PHY.TXDelayNS != 0 {
			port.TXClockRegister = driverOf(build.Netlist, TXClockPort)
		}
	}
	return t.family.Files(build)
}

// pins returns the place of each bit of each port.
func (p *Project) pins() (pins []fpga.Pin, err error) {
	pulledUp := map[string]bool{}
	ports := p.Design.Ports()
	for _, pad := range p.Design.Pads() {
		ports, pulledUp[pad.Name] = append(ports, hdl.Port{Name: pad.Name}), pad.PullUp
	}
	for _, port := range ports {
		before := len(pins)
		for _, pin := range p.top.pins {
			if name, _, _ := strings.Cut(pin.Port, "["); name == port.Name {
				if pulledUp[name] {
					pin.Pull = "up"
				}
				pins = append(pins, pin)
			}
		}
		if len(pins) == before {
			return nil, fmt.Errorf("the port %s is on no pin: ask the board for it, as with InputPins or OutputPins", port.Name)
		}
	}
	return pins, nil
}
