// Package ip packages the core for someone else's chip: with AXI ports and registers, descriptions for FuseSoC and
// IP-XACT, timing constraints, a driver in C and a test bench. docs/ip.md is its manual.
package ip

import (
	"bytes"
	"embed"
	"fmt"
	"strings"
	"text/template"

	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/flow"
	"github.com/tourmaline-hdl/tourmaline/flow/ip/internal/shell"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/regmap"
	"github.com/tourmaline-hdl/tourmaline/protocol"
)

//go:embed templates
var templateFiles embed.FS

// Package generates the folder. The board of the design gives it only its size and the clock of its constraints.
func Package(d boards.Design, prefix flow.Prefix) (*flow.Project, error) {
	design, registers, err := shell.Design(d.Core)
	if err != nil {
		return nil, err
	}
	project, err := flow.Library(d, design, prefix)
	if err != nil {
		return nil, err
	}
	tests, err := newVectors(d.Core, registers)
	if err != nil {
		return nil, err
	}
	f := folder{
		vectors: tests, core: d.Core, Top: project.Manifest.Top, Sources: project.Sources,
		Ports: design.Ports(), Registers: registers, PeriodNS: 1000 / d.Board.CoreMHz,
	}
	templates, err := template.New("").Funcs(template.FuncMap{
		"upper": strings.ToUpper, "last": func(count int) int { return count - 1 },
		"reset": resetOf, "behaviour": behaviourOf, "mayBeOpen": mayBeOpen,
	}).ParseFS(templateFiles, "templates/*")
	if err != nil {
		return nil, err
	}
	project.Files[f.VectorsFile()] = tests.text()
	for path, name := range map[string]string{
		"README.md": "README.md", "tourmaline.core": "tourmaline.core", "component.xml": "component.xml",
		"tourmaline.h": "tourmaline.h", "tourmaline.c": "tourmaline.c",
		f.ConstraintsFile(): "out_of_context.xdc", "bench/" + f.Top + "_bench.v": "bench.v",
	} {
		var text bytes.Buffer
		if err := templates.ExecuteTemplate(&text, name, f); err != nil {
			return nil, err
		}
		project.Files[path] = text.Bytes()
	}
	return project, nil
}

// folder is what the templates are filled from. Its only text from a user is the prefix, which is an identifier.
type folder struct {
	vectors
	core      protocol.Config
	Top       string
	Sources   []string
	Ports     []hdl.Port
	Registers regmap.Layout
	PeriodNS  float64
}

// named is a name and what it stands for.
type named[T any] struct {
	Name  string
	Value T
}

func (folder) Vendor() string  { return "tourmaline-hdl" }
func (folder) Library() string { return "ip" }
func (folder) Version() string { return fmt.Sprintf("%d.0", shell.MapVersion) }

func (f folder) Description() string {
	return fmt.Sprintf("A travelling-salesman core for %d cities of %d bits, with AXI4-Stream and AXI4-Lite ports.",
		f.core.Capacity, f.core.CoordBits)
}

func (f folder) VectorsFile() string     { return "bench/" + f.Top + "_vectors.hex" }
func (f folder) ConstraintsFile() string { return "constraints/" + f.Top + "_ooc.xdc" }
func (f folder) HalfPeriodNS() float64   { return f.PeriodNS / 2 }

// InputPatterns lists the inputs other than the clock, for get_ports.
func (f folder) InputPatterns() string {
	var patterns []string
	for _, p := range f.Ports {
		if !p.IsOutput && p.Name != clockPort {
			patterns = append(patterns, p.Name+"*")
		}
	}
	return strings.Join(patterns, " ")
}

// Bits returns the bit or the range of a register's field, as Verilog selects it.
func (f folder) Bits(register, field string) (string, error) {
	for _, r := range f.Registers.Registers {
		for _, bits := range r.Fields {
			switch {
			case r.Name != register || bits.Name != field:
			case bits.Width == 1:
				return fmt.Sprint(bits.Low), nil
			default:
				return fmt.Sprintf("%d:%d", bits.Low+bits.Width-1, bits.Low), nil
			}
		}
	}
	return "", fmt.Errorf("there is no field %s.%s", register, field)
}
