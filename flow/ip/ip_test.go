package ip_test

import (
	"encoding/xml"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/flow"
	"github.com/tourmaline-hdl/tourmaline/flow/ip"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/bus"
	"github.com/tourmaline-hdl/tourmaline/internal/testenv"
	"github.com/tourmaline-hdl/tourmaline/protocol"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

var (
	tiny  = protocol.Config{Capacity: 16, CoordBits: 8, Lanes: 1, Clusters: 8}
	small = protocol.Config{
		Capacity: 256, CoordBits: 12, Metric: golden.TwoSegment, Lanes: 5, Clusters: 16,
		Refiners: 1, Refiner: golden.Chain, Window: 64,
	}
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// packaged is a folder that has been written.
type packaged struct {
	*flow.Project
	dir string
}

func write(t *testing.T, config protocol.Config, prefix flow.Prefix) packaged {
	t.Helper()
	project, err := ip.Package(boards.Design{Board: boards.Board{CoreMHz: 125}, Core: config}, prefix)
	check(t, err)
	p := packaged{project, t.TempDir()}
	check(t, project.Write(p.dir))
	return p
}

func (p packaged) shell(script string) (string, error) {
	command := exec.Command("sh", "-c", script)
	command.Dir = p.dir
	out, err := command.CombinedOutput()
	return string(out), err
}

func (p packaged) must(t *testing.T, script string) string {
	t.Helper()
	out, err := p.shell(script)
	if err != nil {
		t.Fatalf("%s: %v\n%s", script, err, out)
	}
	return out
}

// attach puts the folder's Verilog on a bus as a black box, with its streams tied off.
func (p packaged) attach(m *hdl.Module, name string, w bus.Wishbone) {
	var verilog strings.Builder
	for _, source := range p.Sources {
		verilog.Write(p.Files[source])
	}
	box := m.BlackBox(name, p.Manifest.Top).Verilog(verilog.String())
	box.Clock("aclk", m.Clock()).Input("aresetn", m.Reset().Not())
	bus.Attach(box, "s_axi", bus.ToAXILite(m, name+"_bridge", w))
	for _, f := range hdl.Fields(hdl.Shaped(struct {
		Tvalid, Tlast hdl.Signal
		Tdata         hdl.Signal `hdl:"32"`
		Tkeep         hdl.Signal `hdl:"4"`
	}{})) {
		box.Input("s_axis"+f.Suffix, f.Signal.Like(0)).Output("m_axis"+f.Suffix, f.Signal.Type())
	}
	box.Input("m_axis_tready", hdl.False).Output("s_axis_tready", hdl.Bit)
	box.Output("irq", hdl.Bit)
}

func TestTheBenchPassesAndCanFail(t *testing.T) {
	testenv.Tools(t, "iverilog")
	p := write(t, tiny, flow.DefaultPrefix)
	if out := p.must(t, "iverilog -o bench.vvp bench/*.v rtl/*.v && vvp bench.vvp"); !strings.Contains(out, "PASS: 4") {
		t.Errorf("got %s", out)
	}
	const name = "bench/tourmaline_axi_vectors.hex"
	damaged := regexp.MustCompile(`(a tour\n3_)0`).ReplaceAll(p.Files[name], []byte("${1}1"))
	for want, vectors := range map[string][]byte{"is not golden's": damaged, "missing or damaged": nil} {
		check(t, os.WriteFile(filepath.Join(p.dir, name), vectors, 0o666))
		if out, err := p.shell("vvp bench.vvp"); err == nil || !strings.Contains(out, want) {
			t.Errorf("want a failure with %q, got %v: %s", want, err, out)
		}
	}
}

func TestTwoCoresShareADesign(t *testing.T) {
	testenv.Tools(t, "verilator")
	first, second := write(t, tiny, flow.DefaultPrefix), write(t, small, "big_")
	for prefix, p := range map[string]packaged{"rtl/tourmaline_": first, "rtl/big_": second} {
		if i := slices.IndexFunc(p.Sources, func(s string) bool { return !strings.HasPrefix(s, prefix) }); i >= 0 {
			t.Errorf("%s lacks the prefix", p.Sources[i])
		}
	}
	m := hdl.NewModule("soc")
	decoder := bus.NewDecoder(m, "decoder", bus.Input(m, "wb", bus.WishboneShape(13, 32)))
	first.attach(m, "first", decoder.Add("first", 0, 0x1000))
	second.attach(m, "second", decoder.Add("second", 0x1000, 0x1000))
	design := simtest.Elaborate(t, m)

	for _, f := range design.Verilog() {
		check(t, os.WriteFile(filepath.Join(first.dir, f.Name), []byte("`timescale 1ns / 1ps\n"+f.Text), 0o666))
	}
	first.must(t, "verilator --lint-only -Wall --top-module soc rtl/*.v *.v '"+second.dir+"'/rtl/*.v")

	const icarus, capacity = 1, 4
	cpu := simtest.On(t, simtest.Simulators()[icarus].Start(t, design)).Master("wb")
	if a, b := cpu.Read(capacity), cpu.Read(0x1000+capacity); a != 16 || b != 256 {
		t.Errorf("the capacities are %d and %d", a, b)
	}
}

func TestTheDescriptionsNameOnlyFilesThatAreThere(t *testing.T) {
	p := write(t, tiny, "x")
	var component struct {
		Files []string `xml:"fileSets>fileSet>file>name"`
	}
	check(t, xml.Unmarshal(p.Files["component.xml"], &component))
	inCore := regexp.MustCompile(`- (\w+/[\w.]+)`).FindAllStringSubmatch(string(p.Files["tourmaline.core"]), -1)
	named := component.Files
	for _, match := range inCore {
		named = append(named, match[1])
	}
	if want := 3*len(p.Sources) + 3; len(named) != want {
		t.Errorf("%d files are named, want %d", len(named), want)
	}
	for _, name := range named {
		if p.Files[name] == nil {
			t.Errorf("%s is missing", name)
		}
	}
	if xdc := string(p.Files["constraints/xaxi_ooc.xdc"]); !strings.Contains(xdc, "-period 8.000 [get_ports aclk]") {
		t.Errorf("the constraints are:\n%s", xdc)
	}
}
