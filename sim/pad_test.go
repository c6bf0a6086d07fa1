package sim_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/sim"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

// pads has an open-drain line, a bus, and a pad that a black box drives from two modules down.
func pads() *hdl.Module {
	m := hdl.NewModule("top")
	drives, value := m.Input("drives", hdl.Bit), m.Input("value", hdl.U(4))
	sda := m.InOut("sda", hdl.Bit)
	sda.OpenDrain(drives)
	m.Output("sampled", hdl.Next(m, "sda_sampled", sda.Read()))
	m.InOut("bus", hdl.U(4)).Drive(drives, value)

	outer := m.Child("outer", "outer")
	inner := outer.Child("inner", "inner")
	in := hdl.In(inner, "in", hdl.In(outer, "in", [...]hdl.Signal{drives, value.Bit(0)}))
	seen := inner.BlackBox("buffer", "BUFFER").InOut("IO", m.InOut("boxed", hdl.Bit).PullUp()).
		Input("E", in[0]).Input("I", in[1]).
		Verilog("module BUFFER(inout IO, input E, I, output O); assign IO = E ? I : 1'bz; assign O = IO; endmodule\n").
		Model(func(pins hdl.Pins) {
			pins.OnChange(func() {
				pins.Pin("IO.drive").Set(pins.Pin("E").Get())
				pins.Pin("IO.value").Set(pins.Pin("I").Get())
				pins.Pin("O").Set(pins.Pin("IO").Get())
			})
		}).Output("O", hdl.Bit)
	m.Output("seen", hdl.Out(outer, "seen", hdl.Out(inner, "seen", seen)))
	return m
}

func TestPadsInEverySimulator(t *testing.T) {
	design := simtest.Elaborate(t, pads())
	simtest.NoWarnings(t, design)
	simtest.Lint(t, pads())
	if got := design.Pads(); len(got) != 3 || got[0] != (hdl.PadPort{Name: "sda", Type: hdl.Bit, PullUp: true}) {
		t.Errorf("the pads are %v", got)
	}
	for _, simulator := range simtest.Simulators() {
		t.Run(simulator.Name, func(t *testing.T) {
			s := simulator.Start(t, design)
			defer s.Close()
			port := func(name string) sim.Port {
				p, err := s.Port(name)
				if err != nil {
					t.Fatal(err)
				}
				return p
			}
			step := func(set map[string]uint64, want [5]uint64) {
				t.Helper()
				for name, value := range set {
					s.Set(port(name), value)
				}
				s.Step()
				for i, name := range []string{"sda", "sampled", "bus", "boxed", "seen"} {
					if got := s.Get(port(name)); got != want[i] {
						t.Errorf("after setting %v, %s is %d, want %d (%v)", set, name, got, want[i], s.Err())
					}
				}
			}
			step(nil, [...]uint64{1, 1, 0, 1, 1})
			step(map[string]uint64{"sda.drive": 1, "bus.drive": 3, "bus.value": 14, "boxed.drive": 1},
				[...]uint64{0, 0, 2, 0, 0})
			step(map[string]uint64{"bus.drive": 0, "boxed.drive": 0, "drives": 1, "value": 12}, [...]uint64{0, 0, 12, 0, 0})
			step(map[string]uint64{"sda.drive": 0, "value": 5}, [...]uint64{0, 0, 5, 1, 1})

			s.Set(port("bus.drive"), 1)
			var clash *sim.CheckError
			if err := s.Step(); !errors.As(err, &clash) || !strings.HasSuffix(clash.File, "pad_test.go") ||
				!strings.Contains(clash.Message, "pad bus") || clash.Time != 45*sim.Nanosecond {
				t.Errorf("with both sides driving, got %v", err)
			}
		})
	}
}
