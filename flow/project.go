// Package flow writes a board's build folder. Package synth, below it, runs the tools and reads their reports.
package flow

import (
	"maps"
	"path"

	"github.com/tourmaline-hdl/tourmaline/blocks/core"
	"github.com/tourmaline-hdl/tourmaline/blocks/top"
	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/internal/manifest"
	"github.com/tourmaline-hdl/tourmaline/internal/output"
	"github.com/tourmaline-hdl/tourmaline/protocol"
	"github.com/tourmaline-hdl/tourmaline/protocol/datagram"
	"github.com/tourmaline-hdl/tourmaline/protocol/frame"
)

// ManifestName is the manifest's file, and ManifestVersion the version of its format.
const (
	ManifestName    = manifest.Name
	ManifestVersion = manifest.Version
)

// Manifest describes an output folder to scripts.
type Manifest struct {
	Version  int           `json:"version"`
	Board    string        `json:"board"`
	Note     string        `json:"note,omitempty"`
	Preset   boards.Preset `json:"preset"`
	Top      string        `json:"top"`
	Part     string        `json:"part"`
	ClockMHz float64       `json:"clock_mhz"`
	protocol.Config
	Revision  golden.Revision  `json:"revision"` // of the algorithm; a manifest that has none is of revision 1
	Transport boards.Transport `json:"transport,omitempty"`
	IP        string           `json:"ip,omitempty"`
	MAC       string           `json:"mac,omitempty"`
	Baud      int              `json:"baud,omitempty"`
	Protocol  int              `json:"protocol_version,omitempty"`
	Estimate  boards.Resources `json:"estimate"`
	Files     []string         `json:"files"` // all that was generated, and that the next run may replace
}

// Project is an output folder in memory.
type Project struct {
	Manifest Manifest
	Sources  []string          // the Verilog among the files
	Files    map[string][]byte // by path within the folder
}

// Board generates the board top with its constraints and build scripts.
func Board(d boards.Design) (*Project, error) {
	project, err := top.Project(d.Board, d.Core)
	if err != nil {
		return nil, err
	}
	verilog, err := project.Verilog()
	if err != nil {
		return nil, err
	}
	p := newProject(d, top.Module, verilog)
	p.Manifest.Transport, p.Manifest.Baud, p.Manifest.Protocol = boards.UART, d.Board.Baud, frame.Version
	if station, err := d.Board.PHY.Station(); d.Board.Transport == boards.Ethernet && err == nil {
		p.Manifest.Transport, p.Manifest.Baud, p.Manifest.Protocol = boards.Ethernet, 0, datagram.Version
		p.Manifest.IP, p.Manifest.MAC = station.Addr().String(), station.HardwareAddr().String()
	}
	scripts, err := project.Scripts(p.Sources)
	if err != nil {
		return nil, err
	}
	maps.Copy(p.Files, scripts)
	return p, nil
}

// Core generates the AXI4-Stream core alone.
func Core(d boards.Design) (*Project, error) {
	design, err := core.Design(d.Core)
	if err != nil {
		return nil, err
	}
	return Library(d, design, DefaultPrefix)
}

func newProject(d boards.Design, topModule string, verilog []hdl.File) *Project {
	p := &Project{Files: map[string][]byte{}, Manifest: Manifest{
		Version: ManifestVersion, Board: d.Board.Name, Note: d.Board.Note, Preset: d.Preset,
		Top: topModule, Part: d.Board.Part, ClockMHz: d.Board.CoreMHz, Estimate: d.Estimate,
		Config: d.Core, Revision: d.Core.Revision(),
	}}
	for _, file := range verilog {
		name := path.Join("rtl", file.Name)
		p.Sources = append(p.Sources, name)
		p.Files[name] = []byte(file.Text)
	}
	return p
}

// ErrForeignFile is Write's refusal to overwrite a file that it did not generate.
var ErrForeignFile = output.ErrForeignFile

// Write puts the project into dir, in place of any that is there. Files that were not generated stay.
func (p *Project) Write(dir string) error {
	return manifest.Write(dir, p.Files, func(names []string) Manifest {
		described := p.Manifest
		described.Files = names
		return described
	})
}
