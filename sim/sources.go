package sim

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/hdl"
)

// Sources is Verilog to simulate in place of a Design, such as a synthesized netlist and its cell library.
type Sources struct {
	Top   string
	Files []hdl.File
	Ports []hdl.Port // of the top module
	Clock string     // the input among them that Step drives, if any
}

// SourcesOf returns the Verilog of a design, or says why it cannot be simulated.
func SourcesOf(design *hdl.Design) (Sources, error) {
	clock, err := findClock(design.Netlist())
	if err != nil {
		return Sources{}, err
	}
	sources := Sources{Top: design.Name(), Files: design.Verilog(), Ports: design.Ports()}
	if clock != nil {
		sources.Clock = clock.Name
	}
	return sources, nil
}

var identifier = regexp.MustCompile(`^[A-Za-z_]\w*$`)

func (s Sources) check() error {
	if !identifier.MatchString(s.Top) {
		return fmt.Errorf("%q cannot name a top module", s.Top)
	}
	for _, p := range s.Ports {
		if !identifier.MatchString(p.Name) || p.Type.Width() < 1 || p.Type.Width() > hdl.MaxWidth {
			return fmt.Errorf("%q of type %v cannot be a port", p.Name, p.Type)
		}
	}
	if s.Clock != "" && len(s.dataPorts()) == len(s.Ports) {
		return fmt.Errorf("the clock %q is not among the ports of %s", s.Clock, s.Top)
	}
	return nil
}

// dataPorts returns the ports without the clock.
func (s Sources) dataPorts() []hdl.Port {
	return slices.DeleteFunc(slices.Clone(s.Ports), func(p hdl.Port) bool { return p.Name == s.Clock })
}

// instance returns the top module wired to the nets clock, p0, p1 and so on, which cannot clash with a harness's names.
func (s Sources) instance() string {
	var connections []string
	if s.Clock != "" {
		connections = append(connections, "."+s.Clock+"(clock)")
	}
	for i, p := range s.dataPorts() {
		connections = append(connections, fmt.Sprintf(".%s(p%d)", p.Name, i))
	}
	return s.Top + " dut (" + strings.Join(connections, ", ") + ");"
}

// keyOf lists the names and contents of files, for a cache key.
func keyOf(files []hdl.File) []string {
	var key []string
	for _, f := range files {
		key = append(key, f.Name, f.Text)
	}
	return key
}

// writeFiles returns the paths of the files relative to dir, in a form that no tool takes for an option.
func writeFiles(dir string, files []hdl.File) ([]string, error) {
	var paths []string
	for _, f := range files {
		path := "./" + f.Name
		if f.Name != filepath.Base(f.Name) || slices.Contains(paths, path) {
			return nil, fmt.Errorf("the source file %q needs a name of its own, without a folder", f.Name)
		}
		if err := os.WriteFile(filepath.Join(dir, f.Name), []byte(f.Text), 0o666); err != nil {
			return nil, err
		}
		paths = append(paths, path)
	}
	return paths, nil
}
