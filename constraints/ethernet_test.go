package constraints

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/tourmaline-hdl/tourmaline/blocks/top"
	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
	"github.com/tourmaline-hdl/tourmaline/internal/testenv"
	"github.com/tourmaline-hdl/tourmaline/protocol"
)

func withEthernet(t *testing.T, name string) (boards.Board, *hdl.Design, string) {
	board, err := boards.Load(name)
	check(t, err)
	board.Transport = boards.Ethernet
	config, err := top.Configure(board, protocol.Config{Capacity: 64, CoordBits: 8, Lanes: 1, Clusters: 8, Metric: golden.Manhattan})
	check(t, err)
	design, err := top.Design(config)
	check(t, err)
	files, err := Files(Build{Board: board})
	check(t, err)
	dir := t.TempDir()
	for name, text := range files {
		check(t, os.WriteFile(filepath.Join(dir, name), text, 0o666))
	}
	return board, design, dir
}

func TestEthernetPlacesEveryBitAndTimesEveryClockThatComesIn(t *testing.T) {
	for name, wantClocks := range map[string]string{
		"arty-a7-35": "clk 100 eth_rx_clk 25 eth_tx_clk 25", "arty-a7-100": "clk 100 eth_rx_clk 25 eth_tx_clk 25",
		"arty-a7-200": "clk 100 eth_rx_clk 125", "nexys-video": "clk 100 eth_rx_clk 125", "ecpix-5": "clk 100 eth_rx_clk 125",
	} {
		board, design, _ := withEthernet(t, name)
		var ports, placed, clocks []string
		for _, port := range design.Ports() {
			for i := range port.Type.Width() {
				ports = append(ports, strings.TrimSuffix(fmt.Sprintf("%s[%d]", port.Name, i), map[int]string{1: "[0]"}[port.Type.Width()]))
			}
		}
		for _, p := range (view{Build{Board: board}}).Placements() {
			if placed = append(placed, p.Port); p.ClockMHz > 0 {
				clocks = append(clocks, fmt.Sprint(p.Port, " ", p.ClockMHz))
			}
		}
		slices.Sort(ports)
		slices.Sort(placed)
		if diff := cmp.Diff(ports, placed) + cmp.Diff(wantClocks, strings.Join(clocks, " ")); diff != "" {
			t.Errorf("%s: -want +constrained:\n%s", name, diff)
		}
		if warnings := design.Warnings(); len(warnings) > 0 {
			t.Errorf("%s: %v", name, warnings)
		}
	}
}

// hasPin follows a path of instances, as Vivado writes it, to a port of the last.
func hasPin(m *netlist.Module, path []string) bool {
	return slices.ContainsFunc(m.Instances, func(i *netlist.Instance) bool {
		if i.Name != path[0] || len(path) > 2 {
			return i.Name == path[0] && i.Module != nil && hasPin(i.Module, path[1:])
		}
		return slices.ContainsFunc(i.Connections, func(c netlist.Connection) bool { return c.Port == path[1] })
	})
}

func TestVivadosConstraintsNameWhatTheDesignHas(t *testing.T) {
	testenv.Tools(t, "tclsh")
	for name, wantPins := range map[string]int{"arty-a7-35": 1, "nexys-video": 3} {
		_, design, dir := withEthernet(t, name)
		run := func(script string) string {
			out, err := exec.Command("tclsh", filepath.Join("testdata", "mock_vivado.tcl"), filepath.Join(dir, script), "0", "0").CombinedOutput()
			if err != nil {
				t.Fatalf("%s: %v\n%s", name, err, out)
			}
			return string(out)
		}
		if _, after, _ := strings.Cut(run("vivado.tcl"), "synth_design"); !strings.Contains(after, "read_xdc ethernet.xdc") {
			t.Errorf("%s: the port's constraints are not read after synthesis", name)
		}
		calls, pins := run("ethernet.xdc"), map[string]bool{}
		for _, match := range regexp.MustCompile(`get_pins:([\w/]+)`).FindAllStringSubmatch(calls, -1) {
			if pins[match[1]] = true; !hasPin(design.Netlist(), strings.Split(match[1], "/")) {
				t.Errorf("%s has no pin %s", name, match[1])
			}
		}
		if len(pins) != wantPins || strings.Count(calls, "set_max_delay -datapath_only") != 4 {
			t.Errorf("%s:\n%s", name, calls)
		}
	}
}

func TestTheOpenToolsRefuseRGMIIOnTheSevenSeries(t *testing.T) {
	testenv.Tools(t, "make")
	for name, refused := range map[string]bool{"nexys-video": true, "arty-a7-35": false} {
		_, _, dir := withEthernet(t, name)
		out, _ := exec.Command("make", "-C", dir, "open-tools").CombinedOutput()
		if strings.Contains(string(out), "needs Vivado") != refused {
			t.Errorf("%s:\n%s", name, out)
		}
	}
}
