package route

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// Registers a and b meet in a LUT before sum_0 and sum_1. The register other has a clock of its own.
const sample = `(DELAYFILE
  (CELL
    (INSTANCE )
        (INTERCONNECT \$gbuf/CLKO a\[3\]\$FF/CLK (0:0:0) (0:0:0))
        (INTERCONNECT \$gbuf/CLKO b/CLK (0:0:0) (0:0:0))
        (INTERCONNECT \$gbuf/CLKO sum_0/CLK (0:0:0) (0:0:0))
        (INTERCONNECT \$gbuf/CLKO sum_1TRELLIS_FF/CLK (0:0:0) (0:0:0))
        (INTERCONNECT \$gbuf2/CLKO other/CLK (0:0:0) (0:0:0))
        (INTERCONNECT a\[3\]\$FF/Q lut/A (700:800:900) (700:800:900))
        (INTERCONNECT b/Q lut/B (100:100:100) (100:100:100))
        (INTERCONNECT other/Q lut/C (9000:9000:9000) (9000:9000:9000))
        (INTERCONNECT lut/F sum_0/DI (0:0:0) (0:0:0))
        (INTERCONNECT lut/F sum_1TRELLIS_FF/DI (300:300:300) (300:300:300))
        (INTERCONNECT sum_0/Q b/DI (50:50:50) (50:50:50))
  (CELL
    (INSTANCE lut)
        (IOPATH A F (150:180:200) (150:180:200))
        (IOPATH B F (150:180:200) (150:180:200))
        (IOPATH C F (150:180:200) (150:180:200))
`

const register = `  (CELL
    (INSTANCE %s)
        (IOPATH CLK Q (300:350:400) (300:350:400))
      (SETUPHOLD (posedge DI) (posedge CLK) (10:20:30) (200:200:200))
`

func TestWorstPaths(t *testing.T) {
	text := sample
	for _, name := range []string{`a\[3\]\$FF`, "b", "sum_0", "sum_1TRELLIS_FF", "other"} {
		text += fmt.Sprintf(register, name)
	}
	delays, err := ReadSDF(strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	want := []Path{
		{From: "a", To: "sum_1", PS: 400 + 900 + 200 + 300 + 30, WirePS: 1200, Wires: 2},
		{From: "sum_0", To: "b", PS: 400 + 50 + 30, WirePS: 50, Wires: 1},
	}
	if diff := cmp.Diff(want, delays.Worst()); diff != "" {
		t.Error(diff)
	}
}

func TestOtherFilesAreRefused(t *testing.T) {
	for _, text := range []string{"", "module top; endmodule", strings.Repeat("(", 1<<20)} {
		if _, err := ReadSDF(strings.NewReader(text)); err == nil {
			t.Errorf("%.20q was read", text)
		}
	}
}
