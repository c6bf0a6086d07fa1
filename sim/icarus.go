package sim

import (
	"context"
	"path/filepath"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/sim/internal/tool"
)

// Icarus runs the printed Verilog of a design in Icarus Verilog, until Close or the end of ctx.
// Reading an output that has unknown bits is a failure.
func Icarus(ctx context.Context, design *hdl.Design, opts ...Option) (Simulator, error) {
	sources, err := SourcesOf(design)
	if err != nil {
		return nil, err
	}
	return IcarusSources(ctx, sources, opts...)
}

// IcarusSources is Icarus for any Verilog-2005.
func IcarusSources(ctx context.Context, sources Sources, opts ...Option) (Simulator, error) {
	o := gather(opts)
	p, err := newPlan(sources, o.clocks)
	if err != nil {
		return nil, err
	}
	files, err := p.withHarness("icarus.v")
	if err != nil {
		return nil, err
	}
	if err := tool.Require("iverilog", "vvp"); err != nil {
		return nil, err
	}
	version, err := tool.Run(ctx, "", "vvp", "-V")
	if err != nil {
		return nil, err
	}
	const product = "design.vvp"
	flags := []string{"-g2005", "-s", harnessTop, "-o", product}
	entry, err := tool.Cached(ctx, slices.Concat([]string{version}, flags, keyOf(files)), func(scratch string) ([]string, error) {
		o.onBuild()
		paths, err := writeFiles(scratch, files)
		if err == nil {
			_, err = tool.Run(ctx, scratch, "iverilog", slices.Concat(flags, paths)...)
		}
		return []string{filepath.Join(scratch, product)}, err
	})
	if err != nil {
		return nil, err
	}
	return start(ctx, "Icarus", p, o, "vvp", "-n", filepath.Join(entry, product))
}
