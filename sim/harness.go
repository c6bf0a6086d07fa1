package sim

import (
	"embed"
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
func (s Sources) withHarness(names ...string) ([]hdl.File, error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	design := struct {
		Ports    []hdl.Port
		Instance string
	}{s.dataPorts(), s.instance()}
	var files []hdl.File
	for _, name := range names {
		var text strings.Builder
		if err := harnesses.ExecuteTemplate(&text, name+".tmpl", design); err != nil {
			return nil, err
		}
		files = append(files, hdl.File{Name: "tourmaline_" + name, Text: text.String()})
	}
	return append(files, s.Files...), nil
}
