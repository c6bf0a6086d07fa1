package sim_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/sim"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

// sleeper returns each number that it takes after as many cycles. Its port "name" is also a member of Verilator's class.
func sleeper() *hdl.Module {
	m := hdl.NewModule("sleeper")
	in := hdl.FIFO(m, "queue", hdl.StreamInput(m, "in", hdl.Shape(hdl.U(16))), 4)
	left, busy := m.Reg("left", hdl.U(16)), m.RegInit("busy", hdl.Bit, 0)
	out := hdl.StreamOf(m, "out", busy.And(left.Is(0)), hdl.Hold(m, "number", in.Fire(), in.Data))
	in.Ready.Set(busy.Not())
	m.If(in.Fire(), func() {
		left.Set(in.Data)
		busy.Set(hdl.True)
	}).ElseIf(out.Fire(), func() {
		busy.Set(hdl.False)
	}).ElseIf(left.Any(), func() {
		left.Set(left.Minus(1))
	})
	hdl.StreamOutput(m, "out", out)
	m.Output("name", hdl.Cat(left.High(12), hdl.Const(hdl.U(70), 1)))
	return m
}

func expectError(t *testing.T, err error, part string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), part) {
		t.Errorf("got the error %v, want one with %q", err, part)
	}
}

func TestRunUntil(t *testing.T) {
	simtest.Each(t, sleeper(), func(t *testing.T, b *simtest.Bench) {
		b.Set("in_data", 1000)
		b.Pulse("in_valid")
		valid, wide := b.Port("out_valid"), b.Port("name")
		for _, run := range []struct {
			limit, want uint64
			until       []sim.Condition
		}{
			{0, 0, nil},
			{99, 2, []sim.Condition{sim.Changes(wide)}},
			{99, 9, []sim.Condition{sim.High(valid), sim.Changes(wide)}},
			{16, 16, []sim.Condition{sim.Changes(wide)}},
			{100, 100, []sim.Condition{sim.High(valid), sim.Changes(b.Port("in_valid"))}},
			{5000, 875, []sim.Condition{sim.High(valid)}},
			{5000, 0, []sim.Condition{sim.High(valid)}},
			{50, 50, []sim.Condition{sim.Changes(valid)}},
		} {
			start := b.Sim.Cycle()
			if steps, err := b.Sim.RunUntil(run.limit, run.until...); steps != run.want || err != nil || b.Sim.Cycle() != start+steps {
				t.Fatalf("from cycle %d: %d steps, %v; want %d", start, steps, err, run.want)
			}
		}
	})
}

func TestTrafficTakesTheSameCyclesInEverySimulator(t *testing.T) {
	numbers := []int{0, 0, 0, 3000, 1, 15, 16, 17, 0, 48, 2, 2, 700, 0}
	var want []sim.Progress
	simtest.Each(t, sleeper(), func(t *testing.T, b *simtest.Bench) {
		var got []sim.Progress
		for _, b.Stall = range []float64{0, 0.3, 0.9} {
			source, results := simtest.Feed(b, "in", numbers), simtest.Collect[int](b, "out", len(numbers))
			got = append(got, sim.Progress{LastCycle: uint64(b.Run())}, source.Progress)
			if diff := cmp.Diff(numbers, *results); diff != "" {
				t.Error(diff)
			}
		}
		if want == nil {
			want = got
		}
		if diff := cmp.Diff(want, got); diff != "" || got[0].LastCycle >= got[4].LastCycle {
			t.Errorf("the cycles %v differ from the Go simulator's, or stalls cost nothing:\n%s", got, diff)
		}
	})
}

func waitForever(t *testing.T, s sim.Simulator) []*sim.Sink {
	out, err := sim.FindChannel(s, "out")
	if err != nil {
		t.Fatal(err)
	}
	return []*sim.Sink{{Channel: out, Done: func([]sim.Beat) bool { return false }}}
}

func TestWatchdogsTurnAHangIntoAnError(t *testing.T) {
	simtest.Each(t, sleeper(), func(t *testing.T, b *simtest.Bench) {
		sinks, start := waitForever(t, b.Sim), b.Sim.Cycle()
		err := sim.Traffic{Sinks: sinks, MaxCycles: 1234}.Run(t.Context(), b.Sim)
		if !errors.Is(err, sim.ErrHung) || b.Sim.Cycle() != start+1234 {
			t.Errorf("with a budget of cycles: %v, after %d", err, b.Sim.Cycle()-start)
		}
		err = sim.Traffic{Sinks: sinks, MaxCycles: 1 << 60, Timeout: 20 * time.Millisecond}.Run(t.Context(), b.Sim)
		if !errors.Is(err, sim.ErrHung) {
			t.Errorf("with a timeout: %v", err)
		}
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		err = sim.Traffic{Sinks: sinks, MaxCycles: 1 << 60, Progress: func(uint64) { cancel() }}.Run(ctx, b.Sim)
		if !errors.Is(err, context.Canceled) {
			t.Errorf("when cancelled: %v", err)
		}
	})
}

func TestASinkCatchesDataThatChangesWhileStalled(t *testing.T) {
	m := hdl.NewModule("restless")
	count := m.Reg("count", hdl.U(8))
	count.Set(count.Plus(1))
	hdl.StreamOutput(m, "out", hdl.StreamOf(m, "out", hdl.True, count))
	s := simtest.New(t, m).Sim
	sinks := waitForever(t, s)
	sinks[0].Stall = 0.5
	expectError(t, sim.Traffic{Sinks: sinks}.Run(t.Context(), s), "changed before the beat was taken")
}

// changesIn returns the times and values of the first variable of a name in a value change dump.
func changesIn(dump, name string) (changes []string) {
	var code string
	var now, tick float64 = 0, 1
	words := strings.Fields(dump)
	for i, word := range words {
		switch {
		case word == "1ps":
			tick = 0.001
		case word == "$var" && words[i+4] == name && code == "":
			code = words[i+3]
		case word[0] == '#' && words[i-1][0] != 'b':
			now, _ = strconv.ParseFloat(word[1:], 64)
		case word[0] == 'b' && words[i+1] == code:
			if value, err := strconv.ParseUint(word[1:], 2, 64); err == nil {
				changes = append(changes, fmt.Sprint(now*tick, "ns=", value))
			}
		}
	}
	return changes
}

func TestEverySimulatorWritesTheSameWaveform(t *testing.T) {
	design := simtest.Elaborate(t, sleeper())
	for _, simulator := range simtest.Simulators() {
		t.Run(simulator.Name, func(t *testing.T) {
			dir := t.TempDir()
			path := filepath.Join(dir, `größe "1".vcd`)
			b := simtest.On(t, simulator.Start(t, design, sim.VCD(path)))
			b.Stall = 0
			simtest.Transfer[int](b, "in", []int{2}, "out", 1)
			if _, err := os.Stat(path); err == nil {
				t.Error("the file has its name before it is complete")
			}
			if err := b.Sim.Close(); err != nil {
				t.Fatal(err)
			}
			dump, err := os.ReadFile(path)
			if files, _ := os.ReadDir(dir); err != nil || len(files) != 1 {
				t.Fatal(err, files)
			}
			if diff := cmp.Diff([]string{"0ns=0", "35ns=2", "45ns=1", "55ns=0"}, changesIn(string(dump), "left")); diff != "" {
				t.Error(diff)
			}
		})
	}
}
