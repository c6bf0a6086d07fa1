package event

import (
	"slices"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/hdl"
)

// nested buries a counter under the given number of modules.
func nested(m *hdl.Module, enable hdl.Signal, depth int) hdl.Signal {
	if depth > 0 {
		c := m.Child("inner", "shell")
		return hdl.Name(m, "passed", hdl.Out(c, "count", nested(c, hdl.In(c, "enable", enable), depth-1)))
	}
	count := m.RegInit("count", hdl.U(100), 0)
	m.If(enable, func() { count.Set(count.Plus(1)) })
	return count
}

func compileCounter(t *testing.T, depth int) *Machine {
	m := hdl.NewModule("top")
	m.Output("count", nested(m, m.Input("enable", hdl.Bit), depth))
	design, err := hdl.Elaborate(m)
	if err != nil {
		t.Fatal(err)
	}
	machine, _ := Compile(design.Netlist())
	return machine
}

func TestNestingCostsNothing(t *testing.T) {
	flat, deep := compileCounter(t, 0), compileCounter(t, 50)
	if !slices.Equal(flat.program, deep.program) {
		t.Errorf("the programs differ:\n%v\n%v", flat.program, deep.program)
	}
}

func TestAnIdleDesignHasNothingPending(t *testing.T) {
	m := compileCounter(t, 0)
	if slices.Max(m.pending) == 0 {
		t.Fatal("nothing is pending at power-on")
	}
	if m.Step(); slices.Max(m.pending) != 0 {
		t.Errorf("pending after a cycle in which nothing changed: %x", m.pending)
	}
}
