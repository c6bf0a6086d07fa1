package simtest

import (
	"context"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/internal/testenv"
	"github.com/tourmaline-hdl/tourmaline/sim"
)

// Each runs a test in the Go simulator, in Icarus and in Verilator. A subtest whose tool is missing is skipped.
func Each(t *testing.T, m *hdl.Module, test func(t *testing.T, b *Bench)) {
	t.Helper()
	design := Elaborate(t, m)
	native := func(context.Context, *hdl.Design, ...sim.Option) (sim.Simulator, error) { return sim.New(design) }
	for _, simulator := range []struct {
		name  string
		tools []string
		start func(context.Context, *hdl.Design, ...sim.Option) (sim.Simulator, error)
	}{
		{"go", nil, native},
		{"icarus", []string{"iverilog"}, sim.Icarus},
		{"verilator", []string{"verilator", "make", "g++"}, sim.Verilator},
	} {
		t.Run(simulator.name, func(t *testing.T) {
			testenv.Tools(t, simulator.tools...)
			s, err := simulator.start(t.Context(), design)
			if err != nil {
				t.Fatal(err)
			}
			test(t, On(t, s))
		})
	}
}

// Lint fails the test unless the module's Verilog passes verilator --lint-only -Wall.
func Lint(t testing.TB, m *hdl.Module) {
	t.Helper()
	testenv.Tools(t, "verilator")
	if err := sim.Lint(t.Context(), Elaborate(t, m)); err != nil {
		t.Error(err)
	}
}
