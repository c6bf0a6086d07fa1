package sim

import (
	"embed"
	"fmt"
	"strings"
	"text/template"

	"github.com/tourmaline-hdl/tourmaline/hdl"
)

//go:embed harness
var harnessFiles embed.FS

var harnesses = template.Must(template.ParseFS(harnessFiles, "harness/*.tmpl"))

// harnessTop is the module that stands above the design in Icarus and in Verilator.
const harnessTop = "tourmaline_harness"

// withHarness returns the files of the given harness templates, and then the sources' own.
func (p plan) withHarness(names ...string) ([]hdl.File, error) {
	design := struct {
		Ports    []hdl.Port
		Clocks   []Clock
		Instance string
	}{p.data, p.clocks, p.instance()}
	var files []hdl.File
	for _, name := range names {
		var text strings.Builder
		if err := harnesses.ExecuteTemplate(&text, name+".tmpl", design); err != nil {
			return nil, err
		}
		files = append(files, hdl.File{Name: "tourmaline_" + name, Text: text.String()})
	}
	return append(files, p.Files...), nil
}

// instance returns the top module wired to the nets clock0, p0, p1 and so on, which cannot clash with a harness's names.
func (p plan) instance() string {
	var connections []string
	for i, clock := range p.clocks {
		if clock.Port != "" {
			connections = append(connections, fmt.Sprintf(".%s(clock%d)", clock.Port, i))
		}
	}
	plain, nets := len(p.data)-3*len(p.pads), ""
	for i, port := range p.data[:plain] {
		connections = append(connections, fmt.Sprintf(".%s(p%d)", port.Name, i))
	}
	for i, pad := range p.pads {
		nets += padNets(pad, i, plain+3*i)
		connections = append(connections, fmt.Sprintf(".%s(pad%d)", pad.Level.Name, i))
	}
	return nets + p.Top + " dut (" + strings.Join(connections, ", ") + ");"
}
