package synth

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"text/template"

	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/internal/testenv"
	"github.com/tourmaline-hdl/tourmaline/sim"
)

// ramb is one of the two block RAM primitives, for testdata/ramb.v.tmpl.
type ramb struct {
	Name               string
	Lanes, AddressPins int
}

type initRow struct {
	Index        int
	Data, Parity string
}

func (r ramb) Rows() (rows []initRow) {
	for i := range 32 * r.Lanes {
		rows = append(rows, initRow{i, fmt.Sprintf("INIT_%02X", i), fmt.Sprintf("INITP_%02X[%d +: 32]", i/8, i%8*32)})
	}
	return rows
}

func (r ramb) InitParameters() (names []string) {
	for _, row := range r.Rows() {
		if names = append(names, row.Data); row.Index%8 == 0 {
			names = append(names, fmt.Sprintf("INITP_%02X", row.Index/8))
		}
	}
	return names
}

type startFunc func(context.Context, sim.Sources, ...sim.Option) (sim.Simulator, error)

// simulateGates synthesizes a design for the 7-series, and simulates the netlist with our models of the block RAMs.
func simulateGates(t *testing.T, design *hdl.Design, start startFunc) (sim.Simulator, *Report) {
	t.Helper()
	report, err := Run(t.Context(), Job{Family: boards.Series7, Verilog: design.Verilog(), Top: design.Name(), GateLevel: true})
	check(t, err)
	sources, err := sim.SourcesOf(design)
	check(t, err)

	var models strings.Builder
	model := template.Must(template.ParseFiles("testdata/ramb.v.tmpl"))
	check(t, model.Execute(&models, []ramb{{"RAMB18E1", 2, 14}, {"RAMB36E1", 4, 16}}))
	primitives, gates := report.GateLevel[0], report.GateLevel[1]
	gates.Text = strings.NewReplacer("RAMB18E1 ", "RAMB18E1_model ", "RAMB36E1 ", "RAMB36E1_model ").Replace(gates.Text)
	sources.Files = []hdl.File{primitives, {Name: "ramb.v", Text: models.String()}, gates}

	s, err := start(t.Context(), sources)
	check(t, err)
	t.Cleanup(func() { _ = s.Close() }) // any failure has already been reported
	return s, report
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestBlockRAMModelAgreesWithTheSimulator(t *testing.T) {
	t.Parallel()
	testenv.Tools(t, "yosys", "iverilog")
	random := rand.New(rand.NewPCG(1, 1))
	m := hdl.NewModule("memories")
	a, b, data := m.Input("a", hdl.U(13)), m.Input("b", hdl.U(13)), m.Input("data", hdl.U(36))
	enables := m.Input("enables", hdl.U(2)).Bits()
	for _, shape := range []struct {
		width, depth int
		dual         bool
	}{{36, 1024, true}, {36, 512, false}, {10, 1024, false}, {4, 4096, false}} {
		name := fmt.Sprintf("ram_%dx%d_%t", shape.depth, shape.width, shape.dual)
		contents := make([]uint64, shape.depth)
		for i := range contents {
			contents[i] = random.Uint64N(1 << shape.width)
		}
		memory := m.Memory(name, hdl.U(shape.width), shape.depth, hdl.BlockRAM).Init(contents)
		bits := memory.AddressType().Width()
		if shape.dual {
			m.Output(name+"_a", memory.ReadWrite(name+"_qa", a.Low(bits), enables[0], data.Low(shape.width)))
			m.Output(name+"_b", memory.ReadWrite(name+"_qb", b.Low(bits), enables[1].AndNot(enables[0]), data.High(shape.width)))
		} else {
			memory.Write(enables[0], a.Low(bits), data.Low(shape.width))
			m.Output(name+"_b", memory.ReadWhen(name+"_qb", enables[1], b.Low(bits)))
		}
	}
	design, err := hdl.Elaborate(m)
	check(t, err)
	want, err := sim.New(design)
	check(t, err)
	got, report := simulateGates(t, design, sim.IcarusSources)
	if report.Primitives["RAMB18E1"] == 0 || report.Primitives["RAMB36E1"] == 0 {
		t.Fatalf("the design does not use both models: %v", report.Primitives)
	}

	for cycle := range 1000 {
		for i, port := range want.Ports() {
			value := random.Uint64()
			if port.Type.Width() == 13 {
				value &= 0x1a43 // few addresses, so that reads meet writes
			}
			if !port.IsOutput {
				want.Set(port, value)
				got.Set(got.Ports()[i], value)
			}
		}
		check(t, want.Step())
		check(t, got.Step())
		for i, port := range want.Ports() {
			if w, g := want.Get(port), got.Get(got.Ports()[i]); w != g {
				t.Fatalf("cycle %d: %s is %#x, want %#x (%v)", cycle, port.Name, g, w, got.Err())
			}
		}
	}
}
