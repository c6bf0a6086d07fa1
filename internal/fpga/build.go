package fpga

import (
	"bytes"
	"embed"
	"io/fs"
	"strings"
	"text/template"

	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
)

// Build is a design on a board. Its words have been checked, so they are safe to paste into Tcl, make and the shell.
type Build struct {
	Board, Note    string
	Part, OpenPart string // OpenPart is what nextpnr routes for
	Loader         string
	ConfigVolts    float64

	Synthesis
	Netlist  *netlist.Module
	Pins     []Pin
	Clocks   []ClockGroup
	Ethernet *Ethernet // nil if the design has no port
}

// Pin puts a bit of a port of the top on a pin of the package.
type Pin struct {
	Port, Site, Standard string
	Pull                 string  // "up", "down" or nothing
	Fast                 bool    // an output that needs the fast slew rate
	ClockMHz             float64 // of a clock that comes in here
}

// PeriodNS returns the period of the pin's clock.
func (p Pin) PeriodNS() float64 { return 1e3 / p.ClockMHz }

// ClockGroup is clocks with one source. Paths within a group are timed as usual, and those between two are crossings.
type ClockGroup struct {
	MHz   float64  // of the fastest
	Ports []string // the inputs of the top that clock something
	Pins  []string // the outputs of primitives that do, as INSTANCE/INSTANCE/PORT
}

// Ethernet is what the timing of an Ethernet port's pins depends on.
type Ethernet struct {
	IsRGMII          bool
	RXClock, TXClock string   // ports
	Inputs, Outputs  []string // ports, bit by bit
	PHYRXDelayNS     float64
	TXClockRegister  string // the path of the primitive that sends RGMII's clock, if the FPGA delays it
	HasStraps        bool   // the PHY reads its settings from pins that it later drives
}

// FastestMHz returns the clock that nextpnr is to assume for any whose frequency it cannot work out.
func (b Build) FastestMHz() float64 {
	fastest := 1.0
	for _, group := range b.Clocks {
		fastest = max(fastest, group.MHz)
	}
	return fastest
}

// ShortestNS returns the period of the fastest clock.
func (b Build) ShortestNS() float64 { return 1e3 / b.FastestMHz() }

// HasCrossings reports whether the design has clocks that are not related.
func (b Build) HasCrossings() bool { return len(b.Clocks) > 1 }

//go:embed templates
var shared embed.FS

// Render returns a family's files, and those that all have. sources maps each name to one of the family's templates,
// which see view: a struct that embeds the Build.
func Render(templates fs.FS, sources map[string]string, view any, synthesis []string) (map[string][]byte, error) {
	all, err := template.New("").Funcs(template.FuncMap{
		"join": strings.Join, "upper": strings.ToUpper, "synthesis": func() []string { return synthesis },
	}).ParseFS(shared, "templates/*")
	if err == nil {
		all, err = all.ParseFS(templates, "templates/*")
	}
	if err != nil {
		return nil, err
	}
	sources["Makefile"], sources["synth.ys"], sources["route.sh"] = "Makefile.tmpl", "synth.ys", "route.sh"
	files := map[string][]byte{}
	for name, source := range sources {
		var text bytes.Buffer
		if err := all.ExecuteTemplate(&text, source, view); err != nil {
			return nil, err
		}
		files[name] = text.Bytes()
	}
	return files, nil
}
