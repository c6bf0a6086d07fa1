package simtest

import (
	"context"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/internal/testenv"
	"github.com/tourmaline-hdl/tourmaline/sim"
)

// Simulator is one way to run a design.
type Simulator struct {
	Name  string
	tools []string
	start func(context.Context, *hdl.Design, ...sim.Option) (sim.Simulator, error)
}

// Simulators returns the Go simulator, Icarus and Verilator.
func Simulators() []Simulator {
	native := func(_ context.Context, design *hdl.Design, options ...sim.Option) (sim.Simulator, error) {
		return sim.New(design, options...)
	}
	return []Simulator{
		{"go", nil, native},
		{"icarus", []string{"iverilog"}, sim.Icarus},
		{"verilator", []string{"verilator", "make", "g++"}, sim.Verilator},
	}
}

// Start runs a design, or skips the test if a tool is missing.
func (s Simulator) Start(t testing.TB, design *hdl.Design, options ...sim.Option) sim.Simulator {
	t.Helper()
	testenv.Tools(t, s.tools...)
	running, err := s.start(t.Context(), design, options...)
	if err != nil {
		t.Fatal(err)
	}
	return running
}

// Each runs a subtest in each of the Simulators.
func Each(t *testing.T, m *hdl.Module, test func(t *testing.T, b *Bench)) {
	t.Helper()
	EachWith(t, m, nil, test)
}

// EachWith is Each with options, such as sim.Clocks.
func EachWith(t *testing.T, m *hdl.Module, options []sim.Option, test func(t *testing.T, b *Bench)) {
	t.Helper()
	design := Elaborate(t, m)
	for _, simulator := range Simulators() {
		t.Run(simulator.Name, func(t *testing.T) { test(t, On(t, simulator.Start(t, design, options...))) })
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
