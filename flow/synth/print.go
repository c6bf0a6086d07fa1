package synth

import (
	"fmt"
	"io"
	"strings"
)

// Print writes the blocks, the total and the worst paths.
func (r *Report) Print(w io.Writer, paths int) {
	fmt.Fprintf(w, "%-52s %8s %8s %6s %5s\n", "block (one copy, with all below it)", "LUT", "FF", "BRAM", "DSP")
	r.Blocks.print(w, 0)
	Block{Module: "total", Each: r.Total}.print(w, 0)
	if r.LongestPS == 0 {
		return
	}
	fmt.Fprintf(w, "\nlongest path: %.3f ns of cell delay, without routing\n", float64(r.LongestPS)/1e3)
	for _, p := range r.Paths[:max(0, min(paths, len(r.Paths)))] {
		fmt.Fprintf(w, "  %.2f  %s -> %s\n        %s\n", float64(p.PS)/1e3, p.From, p.To, strings.Join(p.Cells, " "))
	}
}

func (b Block) print(w io.Writer, depth int) {
	name := strings.Repeat("  ", depth) + strings.TrimPrefix(b.Module, "tourmaline_")
	if b.Copies > 1 {
		name += fmt.Sprintf(" x%d", b.Copies)
	}
	fmt.Fprintf(w, "%-52s %8d %8d %6g %5d\n", name, b.Each.LUT, b.Each.FF, b.Each.BRAM, b.Each.DSP)
	for _, child := range b.Children {
		child.print(w, depth+1)
	}
}
