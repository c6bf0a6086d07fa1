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

// models returns our models of a family's primitives that yosys has none of, and their names.
func models(t *testing.T, family boards.Family) (text string, primitives []string) {
	t.Helper()
	pins := func(bus string, width int) string {
		var names []string
		for i := range width {
			names = append(names, fmt.Sprint(bus, width-1-i))
		}
		return strings.Join(names, ", ")
	}
	var out strings.Builder
	all := template.Must(template.New("").Funcs(template.FuncMap{"pins": pins}).ParseGlob("testdata/*.v.tmpl"))
	if family == boards.ECP5 {
		check(t, all.ExecuteTemplate(&out, "ecp5.v.tmpl", []string{"A", "B"}))
		return out.String(), []string{"DP16KD", "MULT18X18D"}
	}
	check(t, all.ExecuteTemplate(&out, "ramb.v.tmpl", []ramb{{"RAMB18E1", 2, 14}, {"RAMB36E1", 4, 16}}))
	return out.String(), []string{"RAMB18E1", "RAMB36E1"}
}

// simulateGates synthesizes a design, and simulates the netlist with our models beside yosys's.
func simulateGates(t *testing.T, family boards.Family, design *hdl.Design, start startFunc) (sim.Simulator, *Report) {
	t.Helper()
	report, err := Run(t.Context(), Job{Family: family, Verilog: design.Verilog(), Top: design.Name(), GateLevel: true, Runs: FlatRun})
	check(t, err)
	sources, err := sim.SourcesOf(design)
	check(t, err)

	text, modelled := models(t, family)
	primitives, gates := report.GateLevel[0], report.GateLevel[1]
	for _, name := range modelled {
		if report.Primitives[name] == 0 {
			t.Errorf("the design has no %s: %v", name, report.Primitives)
		}
		gates.Text = strings.ReplaceAll(gates.Text, name+" ", name+"_model ")
	}
	sources.Files = []hdl.File{primitives, {Name: "models.v", Text: text}, gates}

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

func TestSeries7ModelsAgreeWithTheSimulator(t *testing.T) {
	t.Parallel()
	compareModels(t, boards.Series7)
}

func compareModels(t *testing.T, family boards.Family) {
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
	m.Output("product", hdl.Next(m, "multiplied", data.Low(17).AsSigned().Mul(data.High(17).AsSigned())))
	design, err := hdl.Elaborate(m)
	check(t, err)
	want, err := sim.New(design)
	check(t, err)
	got, _ := simulateGates(t, family, design, sim.IcarusSources)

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
