package sim

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
)

// Sources is Verilog to simulate in place of a Design, such as a synthesized netlist and its cell library.
type Sources struct {
	Top   string
	Files []hdl.File
	Ports []hdl.Port // of the top module
	Clock string     // the input among them that Step drives, if any; the option Clocks can name more

	otherClocks []string          // that need a period too
	portClocks  map[string]string // as by Design.ClockOf
	resets      []resetInput
	pads        []*netlist.Pad

	needsEveryInput bool // it prints, or may act on an input between edges, so no request may be saved up
}

// SourcesOf returns the Verilog of a design, with its assertions, or says why it cannot be simulated.
func SourcesOf(design *hdl.Design) (Sources, error) {
	sources, err := interfaceOf(design)
	if err != nil {
		return Sources{}, err
	}
	sources.Files = design.SimulationVerilog()
	return sources, eachBlackBox(design.Netlist(), func(box *netlist.Instance) error {
		if !slices.ContainsFunc(sources.Files, func(f hdl.File) bool { return f.Name == box.BlackBox+".v" }) {
			return errors.New("it brings no Verilog")
		}
		return nil
	})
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
	if s.Clock != "" && !slices.ContainsFunc(s.Ports, func(p hdl.Port) bool { return p.Name == s.Clock }) {
		return fmt.Errorf("the clock %q is not among the ports of %s", s.Clock, s.Top)
	}
	return nil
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
