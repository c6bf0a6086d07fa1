package board

import "fmt"

// Resources counts the parts of an FPGA that a design uses or a device has.
type Resources struct {
	LUT  int     `toml:"lut" json:"lut"` // LUT RAM included
	FF   int     `toml:"ff" json:"ff"`
	BRAM float64 `toml:"bram" json:"bram"` // RAMB36, of which a RAMB18 is half; or DP16KD; or iCE40 4-kbit blocks
	DSP  int     `toml:"dsp" json:"dsp"`
}

// Plus returns the sum.
func (r Resources) Plus(o Resources) Resources {
	return Resources{r.LUT + o.LUT, r.FF + o.FF, r.BRAM + o.BRAM, r.DSP + o.DSP}
}

// Times returns the resources of n copies.
func (r Resources) Times(n int) Resources {
	return Resources{r.LUT * n, r.FF * n, r.BRAM * float64(n), r.DSP * n}
}

// Of writes the counts with their shares of a device.
func (r Resources) Of(device Resources) string {
	share := func(used, all float64) float64 { return 100 * used / max(all, 1) }
	return fmt.Sprintf("%d LUTs (%.0f%%), %d FFs (%.0f%%), %g BRAMs (%.0f%%), %d DSPs (%.0f%%)",
		r.LUT, share(float64(r.LUT), float64(device.LUT)), r.FF, share(float64(r.FF), float64(device.FF)),
		r.BRAM, share(r.BRAM, device.BRAM), r.DSP, share(float64(r.DSP), float64(device.DSP)))
}
