// Package constraints writes what turns a board top into a bitstream: pin and clock constraints, and build scripts.
package constraints

import (
	"bytes"
	"cmp"
	"embed"
	"fmt"
	"maps"
	"strings"
	"text/template"

	"github.com/tourmaline-hdl/tourmaline/blocks/top"
	"github.com/tourmaline-hdl/tourmaline/boards"
)

// Build is a board top to be built.
type Build struct {
	Board   boards.Board
	Sources []string // the Verilog files, relative to the output folder
	NoDSP   bool
}

//go:embed templates
var templateFiles embed.FS

var templates = template.Must(template.New("").Funcs(template.FuncMap{
	"join":  strings.Join,
	"upper": func(pull boards.Pull) string { return strings.ToUpper(string(pull)) },
}).ParseFS(templateFiles, "templates/*"))

// outputs maps each file of a family to its template.
var outputs = map[boards.Family]map[string]string{
	boards.Series7: {"tourmaline.xdc": "pins.xdc", "vivado.tcl": "vivado.tcl", "synth.ys": "synth.ys", "Makefile": "xc7.mk"},
	boards.ECP5:    {"tourmaline.lpf": "pins.lpf", "synth.ys": "synth.ys", "Makefile": "ecp5.mk"},
	boards.ICE40:   {"tourmaline.pcf": "pins.pcf", "synth.ys": "synth.ys", "Makefile": "ice40.mk"},
}

// Files returns the constraints and the scripts by file name.
func Files(b Build) (map[string][]byte, error) {
	// Only a valid description is safe to paste into Tcl and make.
	if err := b.Board.Validate(); err != nil {
		return nil, err
	}
	files := map[string][]byte{}
	sources := maps.Clone(outputs[b.Board.Family])
	if (view{b}).HasEthernet() && b.Board.Family == boards.Series7 {
		sources["ethernet.xdc"] = "ethernet.xdc"
	}
	for name, source := range sources {
		var text bytes.Buffer
		if err := templates.ExecuteTemplate(&text, source, view{b}); err != nil {
			return nil, err
		}
		files[name] = text.Bytes()
	}
	return files, nil
}

// view is a Build as the templates see it.
type view struct{ Build }

func (view) Top() string        { return top.Module }
func (v view) OpenPart() string { return cmp.Or(v.Board.OpenPart, v.Board.Part) }

// PartFields returns an iCE40's device and package.
func (v view) PartFields() []string { return strings.Split(v.Board.Part, "-") }

// Database returns the family's folder in Project X-Ray's database.
func (v view) Database() string {
	for prefix, folder := range map[string]string{"xc7k": "kintex7", "xc7s": "spartan7", "xc7z": "zynq7"} {
		if strings.HasPrefix(v.Board.Part, prefix) {
			return folder
		}
	}
	return "artix7"
}

func (v view) Synthesis() []string {
	return Synthesis{Family: v.Board.Family, Top: top.Module, Sources: v.Sources, NoDSP: v.NoDSP}.Commands()
}

// ECP5Flags names to nextpnr-ecp5 the part that it routes and times.
func (v view) ECP5Flags() (string, error) {
	part, err := boards.ParseECP5Part(v.OpenPart())
	variant := map[string]string{"UM": "um-", "UM5G": "um5g-"}[part.Variant]
	return fmt.Sprintf("--%s%sk --package %s --speed %s", variant, part.Size, part.Package, part.Speed), err
}

// ECP5Device returns the die that the bitstream is for.
func (v view) ECP5Device() (string, error) {
	part, err := boards.ParseECP5Part(v.Board.Part)
	return part.Device(), err
}
