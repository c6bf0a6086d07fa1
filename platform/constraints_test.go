package platform_test

import (
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/cdc"
	"github.com/tourmaline-hdl/tourmaline/internal/testenv"
	"github.com/tourmaline-hdl/tourmaline/platform"
)

func statements(text string) []string {
	return slices.DeleteFunc(strings.Split(text, "\n"), func(line string) bool { return line == "" || line[0] == '#' })
}

// twoClocks has a key cross from a clock on a connector to a PLL's, and pull an open-drain pin low.
func twoClocks(connector string) func(*platform.Top) {
	return func(t *platform.Top) {
		t.RunAt(30)
		far := t.ChildIn(t.ClockPin("far_clk", 10, connector, 0), "far", "far")
		pressed := hdl.Out(far, "pressed", hdl.Next(far, "sampled", hdl.In(far, "button", t.InputPins("key", connector, 4))))
		seen := cdc.Level(t.Module, "seen", t.Domain(), pressed)
		sda := t.PadPins("sda", connector, 1)
		sda.OpenDrain(seen)
		held := t.RegInit("held", hdl.U(2), 0)
		held.Set(hdl.Cat(seen, sda.Read()))
		t.OutputPins("pair", connector, 3, 2).Set(held)
	}
}

func TestConstraintsFollowTheDesign(t *testing.T) {
	for _, c := range []struct{ board, connector, file, want string }{
		{"icebreaker", "pmod_1a", "tourmaline.pcf", `
set_io oscillator 35
set_io far_clk 4
set_io key 3
set_io pair[0] 45
set_io pair[1] 47
set_io reset_button 10
set_io -pullup yes sda 2
set_frequency oscillator 12
set_frequency far_clk 10`},
		{"ulx3s", "gp", "tourmaline.lpf", `
LOCATE COMP "oscillator" SITE "G2";
IOBUF PORT "oscillator" IO_TYPE=LVCMOS33;
LOCATE COMP "far_clk" SITE "B11";
IOBUF PORT "far_clk" IO_TYPE=LVCMOS33;
LOCATE COMP "key" SITE "A7";
IOBUF PORT "key" IO_TYPE=LVCMOS33;
LOCATE COMP "pair[0]" SITE "B9";
IOBUF PORT "pair[0]" IO_TYPE=LVCMOS33;
LOCATE COMP "pair[1]" SITE "A9";
IOBUF PORT "pair[1]" IO_TYPE=LVCMOS33;
LOCATE COMP "reset_button" SITE "R1";
IOBUF PORT "reset_button" IO_TYPE=LVCMOS33 PULLMODE=DOWN;
LOCATE COMP "wifi_gpio0" SITE "L2";
IOBUF PORT "wifi_gpio0" IO_TYPE=LVCMOS33;
LOCATE COMP "sda" SITE "A10";
IOBUF PORT "sda" IO_TYPE=LVCMOS33 PULLMODE=UP;
FREQUENCY PORT "oscillator" 25 MHZ;
FREQUENCY PORT "far_clk" 10 MHZ;`},
		{"arty-a7-35", "pmod_a", "tourmaline.xdc", `
set_property -dict {PACKAGE_PIN E3 IOSTANDARD LVCMOS33} [get_ports {oscillator}]
set_property -dict {PACKAGE_PIN G13 IOSTANDARD LVCMOS33} [get_ports {far_clk}]
set_property -dict {PACKAGE_PIN D13 IOSTANDARD LVCMOS33} [get_ports {key}]
set_property -dict {PACKAGE_PIN D12 IOSTANDARD LVCMOS33} [get_ports {pair[0]}]
set_property -dict {PACKAGE_PIN A11 IOSTANDARD LVCMOS33} [get_ports {pair[1]}]
set_property -dict {PACKAGE_PIN C2 IOSTANDARD LVCMOS33} [get_ports {reset_button}]
set_property -dict {PACKAGE_PIN B11 IOSTANDARD LVCMOS33 PULLTYPE PULLUP} [get_ports {sda}]
create_clock -name oscillator -period 10.000 [get_ports oscillator]
create_clock -name far_clk -period 100.000 [get_ports far_clk]
set_property CFGBVS VCCO [current_design]
set_property CONFIG_VOLTAGE 3.3 [current_design]`},
	} {
		got := statements(read(t, write(t, c.board, twoClocks(c.connector)), c.file))
		if diff := cmp.Diff(statements(c.want), got); diff != "" {
			t.Errorf("%s: -want +got:\n%s", c.board, diff)
		}
	}
}

func TestTheULX3SKeepsItsESP32FromBooting(t *testing.T) {
	top := read(t, write(t, "ulx3s", blinker), "rtl", "tourmaline_top.v")
	if !regexp.MustCompile(`wifi_gpio0\w* = 1'b1`).MatchString(top) {
		t.Errorf("wifi_gpio0 is not high:\n%s", top)
	}
}

// vivado runs a script under tclsh with Vivado's commands mocked, and returns the calls.
func vivado(t *testing.T, script, setupSlack, holdSlack string) (string, error) {
	testenv.Tools(t, "tclsh")
	text, err := exec.Command("tclsh", "testdata/mock_vivado.tcl", script, setupSlack, holdSlack).CombinedOutput()
	return string(text), err
}

func TestVivadoScript(t *testing.T) {
	dir := write(t, "arty-a7-35", twoClocks("pmod_a"))
	calls, err := vivado(t, filepath.Join(dir, "vivado.tcl"), "0.000", "0.05")
	want := []string{
		"read_xdc tourmaline.xdc", "synth_design -top tourmaline_top -part xc7a35ticsg324-1L", "read_xdc crossings.xdc",
		"opt_design", "place_design", "phys_opt_design", "route_design",
		"report_utilization -hierarchical -file out/utilisation.txt", "report_timing_summary -file out/timing.txt",
		"report_power -file out/power.txt", "write_bitstream -force out/tourmaline.bit",
	}
	if diff := cmp.Diff(want, statements(calls)[1:]); err != nil || diff != "" || !strings.HasPrefix(calls, "read_verilog") {
		t.Errorf("%v\n%s", err, diff)
	}

	calls, err = vivado(t, filepath.Join(dir, "crossings.xdc"), "", "")
	crossing := regexp.MustCompile(`^set_max_delay -datapath_only .* 33\.333$`)
	for _, call := range statements(calls) {
		if !crossing.MatchString(call) || !strings.Contains(call, "get_ports:far_clk") ||
			!strings.Contains(call, "get_pins:main_clock/clock_buffer/O") {
			t.Errorf("got %s", call)
		}
	}
	if err != nil || len(statements(calls)) != 2 {
		t.Errorf("%v\n%s", err, calls)
	}
}

func TestVivadoScriptFailsOnNegativeSlack(t *testing.T) {
	dir := write(t, "nexys-video", func(t *platform.Top) { blinker(t); t.NoDSP = true })
	for _, slacks := range [][2]string{{"-0.001", "0.1"}, {"0.1", "-0.02"}, {"", ""}} {
		log, err := vivado(t, filepath.Join(dir, "vivado.tcl"), slacks[0], slacks[1])
		if err == nil || strings.Contains(log, "write_bitstream") || !strings.Contains(log, "report_timing") ||
			!strings.Contains(log, "-max_dsp 0") {
			t.Errorf("slacks %q: %v\n%s", slacks, err, log)
		}
	}
}
