package sim

import (
	"context"
	"os"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/sim/internal/tool"
)

// Lint runs verilator --lint-only -Wall on a design, with stubs for its black boxes. Any warning is an error.
func Lint(ctx context.Context, design *hdl.Design) error {
	if err := tool.Require("verilator"); err != nil {
		return err
	}
	dir, err := os.MkdirTemp("", "tourmaline-lint-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	paths, err := writeFiles(dir, slices.Concat(design.Stubs(), design.Verilog()))
	if err == nil {
		_, err = tool.Run(ctx, dir, "verilator", append([]string{"--lint-only", "-Wall", "--top-module", design.Name()}, paths...)...)
	}
	return err
}
