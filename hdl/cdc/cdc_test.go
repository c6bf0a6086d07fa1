package cdc_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/cdc"
	"github.com/tourmaline-hdl/tourmaline/sim"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

// parts has one of each part, from the implicit domain to the domain "to".
func parts() *hdl.Module {
	m := hdl.NewModule("parts")
	from, to := m.Domain(), m.DomainInput("to")
	for _, depth := range depths {
		name := fmt.Sprint("fifo", depth)
		in := hdl.StreamInput(m, name+"_in", hdl.Shape(hdl.U(16)))
		hdl.StreamOutput(m, name+"_out", cdc.FIFO(m, name, from, to, in, depth))
	}
	m.Output("level_out", cdc.Level(m, "level", to, m.Flag("held", m.Input("level_in", hdl.Bit))))
	arrived, busy := cdc.Pulse(m, "pulse", from, to, m.Input("pulse_in", hdl.Bit))
	m.Output("pulse_out", arrived)
	m.Output("busy", busy)
	m.Output("reset_out", cdc.Reset(m, "reset", from, to.Clock).Reset)
	return m
}

var depths = []int{2, 8, 128}

// atEveryRatio runs a test in each simulator, from 1:7 to 7:1. The odd picoseconds make the phase drift.
func atEveryRatio(t *testing.T, test func(t *testing.T, b *simtest.Bench, from, to sim.Time)) {
	design := simtest.Elaborate(t, parts())
	for _, ratio := range [][2]sim.Time{{1, 7}, {1, 3}, {2, 3}, {1, 1}, {3, 2}, {3, 1}, {7, 1}} {
		from, to := ratio[0]*sim.Nanosecond, ratio[1]*sim.Nanosecond+13
		clocks := sim.Clocks(sim.Clock{Port: "clk", Period: from}, sim.Clock{Port: "to_clk", Period: to})
		for _, simulator := range simtest.Simulators() {
			t.Run(fmt.Sprintf("%d:%d/%s", ratio[0], ratio[1], simulator.Name), func(t *testing.T) {
				test(t, simtest.On(t, simulator.Start(t, design, clocks)), from, to)
			})
		}
	}
}

func numbers(n int) []int {
	items := make([]int, n)
	for i := range items {
		items[i] = i + 1
	}
	return items
}

func TestFIFOLosesAndRepeatsNothing(t *testing.T) {
	items := numbers(300)
	atEveryRatio(t, func(t *testing.T, b *simtest.Bench, _, _ sim.Time) {
		var results []*[]int
		for _, depth := range depths {
			simtest.Feed(b, fmt.Sprintf("fifo%d_in", depth), items)
			results = append(results, simtest.Collect[int](b, fmt.Sprintf("fifo%d_out", depth), len(items)))
		}
		b.Run()
		b.Step(100)
		for i, depth := range depths {
			if !slices.Equal(*results[i], items) {
				t.Errorf("a depth of %d gave %v", depth, *results[i])
			}
			b.Expect(fmt.Sprintf("fifo%d_out_valid", depth), 0)
		}
	})
}

func TestFIFOKeepsUpWithTheSlowerClock(t *testing.T) {
	items := numbers(200)
	atEveryRatio(t, func(t *testing.T, b *simtest.Bench, from, to sim.Time) {
		b.Stall = 0
		b.Until("fifo8_in_ready")
		start := sim.Now(b.Sim)
		simtest.Transfer[int](b, "fifo8_in", items, "fifo8_out", len(items))
		if cycles := int((sim.Now(b.Sim) - start) / max(from, to)); cycles > len(items)+8 {
			t.Errorf("%d items took %d cycles", len(items), cycles)
		}
	})
}

func TestAResetOfOneSideNeverRepeatsOrInventsAnItem(t *testing.T) {
	atEveryRatio(t, func(t *testing.T, b *simtest.Bench, from, to sim.Time) {
		r, next, resetting := rand.New(rand.NewPCG(1, 2)), 1, true
		var got []int
		chance := func(period sim.Time) int {
			if resetting && r.Int64N(int64(40*max(from, to))) < int64(period) {
				return 1
			}
			return 0
		}
		b.Set("fifo8_in_valid", 1)
		b.Set("fifo8_in_data", next)
		b.OnRise("clk", func() {
			next += b.Get("fifo8_in_ready")
			b.Set("fifo8_in_data", next)
			b.Set("rst", chance(from))
		})
		b.OnRise("to_clk", func() {
			if b.Get("fifo8_out_valid")&b.Get("fifo8_out_ready") == 1 {
				got = append(got, b.Get("fifo8_out_data"))
			}
			b.Set("fifo8_out_ready", r.IntN(2))
			b.Set("to_rst", chance(to))
		})
		slowCycle := int((max(from, to) + from - 1) / from)
		b.Step(300 * slowCycle)
		resetting = false
		b.Step(100 * slowCycle)

		last := got[len(got)-1]
		if !slices.IsSorted(got) || len(slices.Compact(slices.Clone(got))) < len(got) || got[0] < 1 || last >= next {
			t.Errorf("of 1 to %d, got %v", next-1, got)
		}
		if last == len(got) || got[len(got)-20] != last-19 {
			t.Errorf("want gaps while there are resets, and none after; got %v", got)
		}
	})
}

func TestWhatComesDuringTheReadersResetWaitsForIt(t *testing.T) {
	atEveryRatio(t, func(t *testing.T, b *simtest.Bench, from, to sim.Time) {
		settle := func() { b.Step(int(20 * (from + to) / from)) }
		simtest.Feed(b, "fifo8_in", []int{98, 99})
		b.Run()
		settle()
		b.Set("to_rst", 1) // as while a PLL locks
		settle()
		simtest.Feed(b, "fifo8_in", numbers(8))
		b.Run()
		settle()
		b.Expect("fifo8_in_ready", 0)
		b.Set("to_rst", 0)
		if got := simtest.Transfer[int](b, "fifo8_in", []int{9}, "fifo8_out", 9); !slices.Equal(got, numbers(9)) {
			t.Errorf("got %v", got)
		}
	})
}

func TestConstraintsCanFindEverySynchroniser(t *testing.T) {
	found := 0
	for _, f := range simtest.Elaborate(t, parts()).Verilog() {
		for line := range strings.Lines(f.Text) {
			isFirst := strings.Contains(line, "ASYNC_REG") && strings.Contains(line, " unsettled;")
			if isFirst != strings.Contains(line, cdc.Attribute+` = "TRUE"`) {
				t.Errorf("%s: %s", f.Name, line)
			} else if isFirst {
				found++
			}
		}
	}
	if found == 0 {
		t.Error("no register has the attribute")
	}
}

func TestBitsThatCrossApartMustNotMeetAgain(t *testing.T) {
	for _, meet := range []bool{false, true} {
		m := hdl.NewModule("top")
		px, n := m.DomainInput("px"), m.Reg("n", hdl.U(2))
		n.Set(n.Plus(1))
		c := m.ChildIn(px, "c", "c")
		bits := hdl.In(c, "n", []hdl.Signal{cdc.Level(m, "low", px, n.Bit(0)), cdc.Level(m, "high", px, n.Bit(1))})
		if bits = hdl.Next(c, "later", bits); meet {
			bits = []hdl.Signal{hdl.Pack(bits)}
		}
		hdl.Output(m, "q", hdl.Out(c, "q", hdl.Next(c, "copy", bits)))
		if got := fmt.Sprint(simtest.Elaborate(t, m).Warnings()); strings.Contains(got, "cross apart") != meet {
			t.Errorf("meet is %t, and the warnings are %s", meet, got)
		}
	}
}

func TestLevelPulseAndResetArrive(t *testing.T) {
	atEveryRatio(t, func(t *testing.T, b *simtest.Bench, from, to sim.Time) {
		settle := func() { b.Step(int(12 * (from + to) / from)) }
		settle()
		high := map[string]int{}
		b.OnRise("to_clk", func() {
			for _, port := range []string{"pulse_out", "reset_out"} {
				high[port] += b.Get(port)
			}
		})
		for range 10 {
			b.Pulse("pulse_in")
			for b.Get("busy") == 1 {
				b.Step(1)
			}
		}
		b.Expect("level_out", 0)
		b.Set("level_in", 1)
		settle()
		b.Expect("level_out", 1)
		if high["pulse_out"] != 10 || high["reset_out"] != 0 {
			t.Errorf("after 10 pulses, the cycles in which outputs were high are %v", high)
		}
		b.Reset()
		settle()
		if b.Expect("reset_out", 0); high["pulse_out"] != 10 || high["reset_out"] < 2 {
			t.Errorf("after a reset, they are %v", high)
		}
	})
}

func TestAHastyPulseIsCaught(t *testing.T) {
	s, err := sim.New(simtest.Elaborate(t, parts()), sim.Clocks(sim.Clock{Port: "clk", Period: 10}, sim.Clock{Port: "to_clk", Period: 70}))
	if err != nil {
		t.Fatal(err)
	}
	pulse, _ := s.Port("pulse_in")
	s.Set(pulse, 1)
	if _, err := s.RunUntil(2); err == nil || !strings.Contains(err.Error(), "cdc_test.go") || !strings.Contains(err.Error(), "still crossing") {
		t.Errorf("got %v", err)
	}
}

func TestPartsHaveNoWarnings(t *testing.T) {
	if warnings := simtest.Elaborate(t, parts()).Warnings(); len(warnings) > 0 {
		t.Error(warnings)
	}
	simtest.Lint(t, parts())
}
