package ddr_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/ddr"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

var families = []ddr.Family{ddr.Series7, ddr.ECP5, ddr.ICE40}

// pads has three pins each way for each family.
func pads(families ...ddr.Family) *hdl.Module {
	m := hdl.NewModule("pads")
	value := ddr.Pair{Rise: m.Input("rise", hdl.U(3)), Fall: m.Input("fall", hdl.U(3))}
	for _, f := range families {
		name := string(f)
		hdl.Output(m, name, ddr.In(m, name+"_receiver", f, m.Clock(), m.Input(name+"_in", hdl.U(3))))
		m.Output(name+"_out", ddr.Out(m, name+"_sender", f, m.Clock(), value))
	}
	return m
}

func TestEveryFamilyKeepsOrderAndLatency(t *testing.T) {
	const cycles = 30
	r := rand.New(rand.NewPCG(1, 2))
	halves := make([]int, 2*cycles+1)
	for i := range halves {
		halves[i] = r.IntN(8)
	}
	simtest.Each(t, pads(families...), func(t *testing.T, b *simtest.Bench) {
		// A pin is read at the end of each half cycle, and gets the value for the next edge.
		shown, received, half := map[ddr.Family][]int{}, map[ddr.Family][]int{}, 0
		atEdge := func() {
			for _, f := range families {
				shown[f] = append(shown[f], b.Get(string(f)+"_out"))
				b.Set(string(f)+"_in", halves[half])
			}
			half++
		}
		atEdge()
		b.OnRise("clk", atEdge)
		b.OnFall("clk", atEdge)
		for cycle := range cycles {
			b.Set("rise", halves[2*cycle])
			b.Set("fall", halves[2*cycle+1])
			b.Step(1)
			for _, f := range families {
				received[f] = append(received[f], b.Get(string(f)+"_rise"), b.Get(string(f)+"_fall"))
			}
		}
		for _, f := range families {
			if got := received[f][2:]; !slices.Equal(got, halves[:len(got)]) {
				t.Errorf("%s received %v of %v", f, got, halves)
			}
			if got := shown[f][2*f.OutLatency():]; !slices.Equal(got, halves[:len(got)]) {
				t.Errorf("%s showed %v of %v", f, got, halves)
			}
		}
	})
}

func TestEveryFamilyPassesLint(t *testing.T) { simtest.Lint(t, pads(families...)) }

func TestMisuseIsRefused(t *testing.T) {
	m := hdl.NewModule("top")
	ddr.In(m, "in", "virtex", m.Clock(), hdl.True)
	ddr.Out(m, "out", ddr.ECP5, m.Clock(), ddr.Pair{Rise: hdl.True, Fall: hdl.Const(hdl.U(2), 0)})
	_, err := hdl.Elaborate(m)
	for _, want := range []string{"ddr_test.go", `not "virtex"`, "need one type"} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
