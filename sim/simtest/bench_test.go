package simtest_test

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

// witness stands in for a test that is meant to fail.
type witness struct {
	testing.TB
	failure string
}

func (w *witness) Errorf(format string, args ...any) { w.Fatalf(format, args...) }
func (w *witness) Fatalf(format string, args ...any) { w.Fatal(fmt.Sprintf(format, args...)) }

func (w *witness) Fatal(args ...any) {
	w.failure = fmt.Sprint(args...)
	runtime.Goexit()
}

func echo() *hdl.Module {
	m := hdl.NewModule("echo")
	in := hdl.Flow[[]hdl.Signal]{Valid: hdl.Shape(hdl.Bit), Data: []hdl.Signal{hdl.Shape(hdl.S(4)), hdl.Shape(hdl.U(12))}}
	hdl.Output(m, "out", hdl.Next(m, "out", hdl.InputLike(m, "in", in)))
	return m
}

func TestABenchFailsWhenItShould(t *testing.T) {
	for want, misbehave := range map[string]func(b *simtest.Bench){
		"8 does not fit in in_data_0":  func(b *simtest.Bench) { b.Set("in_data_0", 8) },
		"-1 does not fit in in_data_1": func(b *simtest.Bench) { b.Set("in_data_1", -1) },
		"does not fit in a uint8":      func(b *simtest.Bench) { b.Set("in_data_1", 256); simtest.Get[uint8](b, "in_data_1") },
		`no port or signal "in_typo"`:  func(b *simtest.Bench) { simtest.Set(b, "in", struct{ Typo int }{}) },
		"out_valid is 0, want 1":       func(b *simtest.Bench) { b.Expect("out_valid", 1) },
		"still low after 10 cycles":    func(b *simtest.Bench) { b.Until("out_valid") },
		"within 10 cycles":             func(b *simtest.Bench) { simtest.Collect[[]int](b, "out", 1); b.Run() },
		"the waveform differs":         func(b *simtest.Bench) { b.Record("out_valid"); b.Step(1); b.ExpectWaveform("cycle 0") },
	} {
		w, ended := &witness{TB: t}, make(chan struct{})
		go func() {
			defer close(ended)
			b := simtest.New(w, echo())
			b.MaxCycles = 10
			misbehave(b)
		}()
		if <-ended; !strings.Contains(w.failure, want) {
			t.Errorf("the failure is %q, want %q", w.failure, want)
		}
	}
}

func TestSlicesTakeTheirLengthFromThePorts(t *testing.T) {
	got := simtest.Transfer[[]int](simtest.New(t, echo()), "in", [][]int{{-8, 4095}}, "out", 1)
	if !slices.Equal(got[0], []int{-8, 4095}) {
		t.Errorf("got %v", got)
	}
}
