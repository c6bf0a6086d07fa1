package ddr_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/hdl/ddr"
	"github.com/tourmaline-hdl/tourmaline/internal/testenv"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

// The models are our own, so only another's cell library can show that the ports and parameters exist.
func TestYosysKnowsThePrimitives(t *testing.T) {
	testenv.Tools(t, "yosys")
	for family, script := range map[ddr.Family]string{
		ddr.Series7: "synth_xilinx -run :prepare; select -assert-count 3 t:IDDR; select -assert-count 3 t:ODDR",
		ddr.ECP5:    "synth_ecp5 -run :coarse; select -assert-count 3 t:IDDRX1F; select -assert-count 3 t:ODDRX1F",
		ddr.ICE40:   "synth_ice40 -run :flatten; select -assert-count 6 t:SB_IO",
	} {
		text, dir := "", t.TempDir()
		for _, file := range simtest.Elaborate(t, pads(family)).Verilog() {
			text += file.Text
		}
		if err := os.WriteFile(filepath.Join(dir, "pads.v"), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		yosys := exec.CommandContext(t.Context(), "yosys", "-q", "-p", "read_verilog pads.v; "+script)
		yosys.Dir = dir
		if output, err := yosys.CombinedOutput(); err != nil {
			t.Errorf("%s: %v\n%s", family, err, output)
		}
	}
}
