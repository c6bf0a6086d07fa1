package constraints

import (
	"fmt"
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
	"github.com/tourmaline-hdl/tourmaline/protocol"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// generate returns a board top, and the files for it by name.
func generate(t *testing.T, name string, transport boards.Transport) (*hdl.Design, map[string][]byte) {
	t.Helper()
	board, err := boards.Load(name)
	check(t, err)
	board.Transport = transport
	core := protocol.Config{Capacity: 128, CoordBits: 8, Lanes: 1, Clusters: 8, Metric: golden.Manhattan}
	config, err := top.Configure(board, core)
	check(t, err)
	design, err := top.Design(config)
	check(t, err)
	files, err := Files(Build{Board: board, Sources: []string{"a.v", "b.v"}})
	check(t, err)
	return design, files
}

// found returns what the groups of a pattern match in a text, each time.
func found(pattern string, text []byte) (all []string) {
	for _, match := range regexp.MustCompile("(?m)"+pattern).FindAllStringSubmatch(string(text), -1) {
		all = append(all, strings.TrimSpace(strings.Join(match[1:], "")))
	}
	return all
}

func TestEveryBitIsPlacedAndEveryClockThatComesInIsTimed(t *testing.T) {
	const (
		pin   = `^set_property -dict .* \[get_ports \{(.*)\}\]$|^LOCATE COMP "(.*)" SITE|^set_io (\S+)`
		clock = `^create_clock -name (\w+ )-period (\S+)|^FREQUENCY PORT "(\w+)"( \d+) MHZ;$`
		mii   = "clk 10.000 eth_rx_clk 40.000 eth_tx_clk 40.000"
		rgmii = "clk 10.000 eth_rx_clk 8.000"
	)
	for name, clocks := range map[string][]string{ // with the UART, and with Ethernet
		"arty-a7-35": {"clk 10.000", mii}, "arty-a7-100": {"clk 10.000", mii},
		"arty-a7-200": {"clk 10.000", rgmii}, "nexys-video": {"clk 10.000", rgmii},
		"ecpix-5": {"clk 100", "clk 100 eth_rx_clk 125"}, "ulx3s": {"clk 25"}, "icebreaker": {""},
	} {
		for i, wantClocks := range clocks {
			design, files := generate(t, name, []boards.Transport{boards.UART, boards.Ethernet}[i])
			var ports []string
			for _, port := range design.Ports() {
				for bit := range port.Type.Width() {
					if ports = append(ports, port.Name); port.Type.Width() > 1 {
						ports[len(ports)-1] += fmt.Sprintf("[%d]", bit)
					}
				}
			}
			text := slices.Concat(files["tourmaline.xdc"], files["tourmaline.lpf"], files["tourmaline.pcf"])
			diff := cmp.Diff(ports, found(pin, text)) + cmp.Diff(wantClocks, strings.Join(found(clock, text), " "))
			if diff != "" || !strings.Contains(string(files["synth.ys"]), " a.v b.v") {
				t.Errorf("%s: -want +constrained:\n%s", name, diff)
			}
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
	for name, want := range map[string]string{
		"arty-a7-35":  "clock_buffer/O",
		"nexys-video": "bit0/C clock_buffer/O gigabit_buffer/O gigabit_late_buffer/O rx_logic_buffer/O rx_pin_buffer/O",
	} {
		design, files := generate(t, name, boards.Ethernet)
		var ends []string
		for _, pins := range found(`get_pins \{?([\w/ ]+)`, slices.Concat(files["crossings.xdc"], files["ethernet.xdc"])) {
			for _, pin := range strings.Fields(pins) {
				path := strings.Split(pin, "/")
				if ends = append(ends, strings.Join(path[len(path)-2:], "/")); !hasPin(design.Netlist(), path) {
					t.Errorf("%s has no pin %s", name, pin)
				}
			}
		}
		if slices.Sort(ends); strings.Join(ends, " ") != want || len(found("^(set_max_delay)", files["crossings.xdc"])) != 6 {
			t.Errorf("%s: %v\n%s", name, ends, files["crossings.xdc"])
		}
		if read := found(`synth_design(?s:.*)read_xdc (crossings.xdc)\nread_xdc ethernet.xdc`, files["vivado.tcl"]); read == nil {
			t.Errorf("%s: those constraints are not read after synthesis", name)
		}
	}
}

func TestTheOpenToolsRefuseRGMIIOnTheSevenSeries(t *testing.T) {
	for name, refused := range map[string]bool{"nexys-video": true, "arty-a7-35": false} {
		_, files := generate(t, name, boards.Ethernet)
		if refusal := found(`^open-tools:\n\t@echo "(RGMII .* needs Vivado).*exit 1$`, files["Makefile"]); (refusal != nil) != refused {
			t.Errorf("%s:\n%s", name, files["Makefile"])
		}
	}
}

func TestTheArtyLeavesThePHYsStrapsUnpulled(t *testing.T) {
	_, files := generate(t, "arty-a7-35", boards.Ethernet)
	if got := found(`(PACKAGE_PIN D17 IOSTANDARD LVCMOS33\}|UNUSEDPIN PULLNONE)`, files["tourmaline.xdc"]); len(got) != 2 {
		t.Errorf("got %q", got)
	}
}

func TestTheNexysVideoDelaysTheReceivedClockAndNotTheData(t *testing.T) {
	design, _ := generate(t, "nexys-video", boards.Ethernet)
	var lines []string
	for _, m := range design.Netlist().All() {
		for _, instance := range m.Instances {
			if instance.BlackBox == "IDELAYE2" {
				lines = append(lines, instance.Name)
			}
		}
	}
	if !slices.Equal(lines, []string{"rx_clock_delay"}) {
		t.Errorf("the delay lines are %q", lines)
	}
}
