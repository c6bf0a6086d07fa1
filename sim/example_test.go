package sim_test

import (
	"context"
	"fmt"
	"log"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/sim"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func Example() {
	m := hdl.NewModule("timer")
	count := m.Reg("count", hdl.U(16))
	count.Set(count.Plus(1))
	m.Output("alarm", count.Eq(m.Input("limit", hdl.U(16))))

	s := must(sim.New(must(hdl.Elaborate(m)))) // or sim.Icarus, or sim.Verilator
	defer s.Close()
	s.Set(must(s.Port("limit")), 500)
	fmt.Println(s.RunUntil(10_000, sim.High(must(s.Port("alarm")))))
	// Output: 500 <nil>
}

func ExampleTraffic() {
	m := hdl.NewModule("squarer")
	numbers := hdl.StreamInput(m, "in", hdl.Shape(hdl.U(8)))
	numbers.Data = numbers.Data.Mul(numbers.Data)
	hdl.StreamOutput(m, "out", hdl.Buffer(m, "buffer", numbers))

	s := must(sim.New(must(hdl.Elaborate(m))))
	defer s.Close()
	source := &sim.Source{Channel: must(sim.FindChannel(s, "in")), Beats: []sim.Beat{{3}, {12}, {255}}, Stall: 0.5}
	sink := &sim.Sink{Channel: must(sim.FindChannel(s, "out")), Count: 3, Stall: 0.5}
	err := sim.Traffic{Sources: []*sim.Source{source}, Sinks: []*sim.Sink{sink}, Seed: 1}.Run(context.Background(), s)
	fmt.Println(sink.Beats, err)
	// Output: [[9] [144] [65025]] <nil>
}

func ExampleWaveform() {
	m := hdl.NewModule("divider")
	count := m.Reg("count", hdl.U(2))
	count.Set(hdl.Mux(count.Is(2), count.Like(0), count.Plus(1)))
	m.Output("tick", count.Is(2))

	s := must(sim.New(must(hdl.Elaborate(m))))
	defer s.Close()
	wave := must(sim.NewWaveform(s, "count", "tick"))
	wave.Simulator().RunUntil(7)
	fmt.Print(wave)
	// Output:
	// cycle  0 1 2 3 4 5 6
	// count  0 1 2 0 1 2 0
	// tick   ____‾‾____‾‾__
}
