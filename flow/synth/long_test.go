//go:build long

package synth

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/blocks/top"
	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/flow"
	"github.com/tourmaline-hdl/tourmaline/flow/route"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/host/virtual"
	"github.com/tourmaline-hdl/tourmaline/internal/testenv"
	"github.com/tourmaline-hdl/tourmaline/protocol"
	"github.com/tourmaline-hdl/tourmaline/protocol/frame"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
	"github.com/tourmaline-hdl/tourmaline/sim"
)

func sized(t *testing.T, name string, preset boards.Preset) boards.Design {
	t.Helper()
	board, err := boards.Load(name)
	check(t, err)
	design, err := board.Size(preset)
	check(t, err)
	return design
}

// eachDesign runs a subtest for every distinct design of the boards.
func eachDesign(t *testing.T, test func(*testing.T, boards.Design, Job)) {
	testenv.Tools(t, "yosys")
	designs := []boards.Design{sized(t, boards.Default, boards.Speed), sized(t, boards.Default, boards.Capacity)}
	for _, name := range boards.Names() {
		design := sized(t, name, boards.Balanced)
		isTwin := func(d boards.Design) bool {
			return d.Board.Resources == design.Board.Resources && d.Core == design.Core
		}
		if !slices.ContainsFunc(designs, isTwin) {
			designs = append(designs, design)
		}
	}
	for _, name := range []string{"arty-a7-35", "arty-a7-100", "nexys-video"} {
		board := sized(t, name, boards.Balanced).Board
		board.Transport = boards.Ethernet
		design, err := board.Size(boards.Balanced)
		check(t, err)
		designs = append(designs, design)
	}
	for _, design := range designs {
		t.Run(path.Join(design.Board.Name, string(design.Preset), string(design.Board.Transport)), func(t *testing.T) {
			job, err := BoardJob(design)
			check(t, err)
			test(t, design, job)
		})
	}
}

func TestDesignsFitAndMatchTheModel(t *testing.T) {
	eachDesign(t, func(t *testing.T, design boards.Design, job Job) {
		if job.Runs, job.Timed = FlatRun, ""; design.Board.Family == boards.Series7 {
			job.Runs = BlocksRun
		}
		report, err := Run(t.Context(), job)
		check(t, err)
		t.Logf("\n%v\nyosys     %s", design, report.Total.Of(design.Board.Resources))
		for _, fault := range report.Faults(design) {
			t.Error(fault)
		}
		if design.Board.Family != boards.Series7 {
			return
		}
		poolBits := design.Core.Capacity * 2 * design.Core.CoordBits
		if report.Primitives["RAMB36E1"]*36*1024 < poolBits || report.Total.DSP < 2*design.Core.Lanes {
			t.Errorf("the pool is not in RAMB36s, or the squares are not in DSPs: %v", report.Primitives)
		}
	})
}

// This judges the Verilog. The router judges the open flow's netlist.
func TestSeries7CellDelaysAreShort(t *testing.T) {
	const longestAllowedPS = 3000
	eachDesign(t, func(t *testing.T, design boards.Design, job Job) {
		if design.Board.Family != boards.Series7 {
			return
		}
		job.Runs, job.Plain = BlocksRun, true
		report, err := Run(t.Context(), job)
		check(t, err)
		t.Logf("%s, %d ps", report.Total.Of(design.Board.Resources), report.LongestPS)
		if report.LongestPS > longestAllowedPS {
			t.Errorf("the longest path takes %d ps: %+v", report.LongestPS, report.Paths[:3])
		}
	})
}

func TestIcebreakerBuildsToABitstream(t *testing.T) {
	testenv.Tools(t, "make", "yosys", "nextpnr-ice40", "icepack")
	build(t, sized(t, "icebreaker", boards.Balanced), "out/tourmaline.bin")
}

// The boards' own designs take much longer; `just route BOARD` builds those.
func TestSmallECP5DesignBuildsToABitstream(t *testing.T) {
	testenv.Tools(t, "make", "yosys")
	design := sized(t, "ecpix-5", boards.Balanced)
	design.Core = protocol.Config{Capacity: 2048, CoordBits: 16, Metric: golden.TwoSegment, Lanes: 1, Clusters: 32}
	dir := build(t, design, "all")

	bitstream, err := os.ReadFile(filepath.Join(dir, "out", "tourmaline.bit"))
	if check(t, err); !bytes.Contains(bitstream, []byte("\x81\x11\x30\x43")) {
		t.Error("the bitstream does not ask for the ID of an LFE5UM5G-85F")
	}
	sdf, err := os.Open(filepath.Join(dir, "out", "routed.sdf"))
	check(t, err)
	defer sdf.Close()
	delays, err := route.ReadSDF(sdf)
	check(t, err)
	log, err := os.ReadFile(filepath.Join(dir, "out", "nextpnr.log"))
	check(t, err)
	clocks := regexp.MustCompile(`Max frequency.*: ([\d.]+) MHz`).FindAllSubmatch(log, -1)
	want, err := strconv.ParseFloat(string(clocks[len(clocks)-1][1]), 64)
	if worst := delays.Worst()[0]; err != nil || math.Abs(1e6/float64(worst.PS)/want-1) > 0.03 {
		t.Errorf("our slowest path is %v, and nextpnr's clock %g MHz (%v)", worst, want, err)
	}
}

// The placer is ours and so is the assembler, whose frames bitread must find in the bitstream. Ethernet brings
// clocks that come from pins.
func TestSmallSeries7DesignBuildsToABitstream(t *testing.T) {
	testenv.Tools(t, "make", "yosys")
	design := sized(t, "arty-a7-35", boards.Balanced)
	design.Board.Transport = boards.Ethernet
	design.Core = protocol.Config{Capacity: 2048, CoordBits: 16, Metric: golden.TwoSegment, Lanes: 1, Clusters: 32}
	log, err := os.ReadFile(filepath.Join(build(t, design, "readback"), "out", "place.log"))
	if err != nil || !bytes.Contains(log, []byte("annealed")) {
		t.Errorf("our placer did not finish: %v\n%s", err, log)
	}
}

// build makes a target in a new build folder, which it returns. It installs the family's tools if they are missing.
func build(t *testing.T, design boards.Design, target string) string {
	t.Helper()
	p, err := flow.Board(design)
	check(t, err)
	dir := t.TempDir()
	check(t, p.Write(dir))
	run := func(targets ...string) ([]byte, error) {
		return exec.CommandContext(t.Context(), "make", append([]string{"-C", dir}, targets...)...).CombinedOutput()
	}
	if text, err := run("tools"); err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	text, err := run(target)
	clock := regexp.MustCompile(fmt.Sprintf(`Max frequency.*PASS at %.2f MHz`, design.Board.CoreMHz)).Find(text)
	if err != nil || clock == nil {
		t.Fatalf("%v\n%s", err, text)
	}
	t.Logf("%s", clock)
	return dir
}

const clocksPerBit = 8

func boardTop(t *testing.T, config protocol.Config) *hdl.Design {
	design, err := top.Design(top.Config{Description: frame.Description{Core: config, HeartbeatLog2: 16}, ClocksPerBit: clocksPerBit})
	check(t, err)
	return design
}

func TestSeries7NetlistEqualsGolden(t *testing.T) {
	testenv.Tools(t, "yosys", "verilator")
	for refiner, engines := range map[golden.Refiner]int{golden.Chain: 0, golden.Anneal: 1} {
		t.Run(refiner.String(), func(t *testing.T) {
			config := protocol.Config{
				Capacity: 2048, CoordBits: 16, Metric: golden.TwoSegment, Lanes: 1 + engines, Engines: engines,
				Refiners: 1, Refiner: refiner, Window: 128, Clusters: 32,
			}
			s, report := simulateGates(t, boards.Series7, boardTop(t, config), sim.VerilatorSources)
			t.Log(report.Primitives)
			solveThroughPins(t, s, config, 200, golden.Settings{Seed: 1, Rounds: 20, Passes: 2})
		})
	}
}

func TestECP5ModelsAgreeWithTheSimulator(t *testing.T) { compareModels(t, boards.ECP5) }

// The job fills more than a bank of the pool and of the refiner. The model of the block RAM spoils every read that
// meets a write, so this also tests the promises of the unguarded memories.
func TestECP5NetlistEqualsGolden(t *testing.T) {
	testenv.Tools(t, "yosys", "verilator")
	config := protocol.Config{Capacity: 2048, CoordBits: 16, Metric: golden.TwoSegment, Lanes: 1, Engines: 1, Refiners: 1, Refiner: golden.Chain, Window: 2048, Clusters: 128}
	s, report := simulateGates(t, boards.ECP5, boardTop(t, config), sim.VerilatorSources)
	t.Log(report.Primitives)
	solveThroughPins(t, s, config, protocol.BankWords+100, golden.Settings{Seed: 1, Rounds: 60, Passes: 1})
}

// An iCE40's block RAM gives no defined answer when a word is read as it is written, and the build adds no logic to
// hide that. Here such a read returns the wrong word, which the core must never use.
func TestIcebreakerNetlistEqualsGolden(t *testing.T) {
	testenv.Tools(t, "yosys", "verilator")
	config := sized(t, "icebreaker", boards.Balanced).Core
	design := boardTop(t, config)
	report, err := Run(t.Context(), Job{Family: boards.ICE40, Verilog: design.Verilog(), Top: top.Module,
		GateLevel: true, Unguarded: top.IsUnguarded(config), Runs: FlatRun})
	check(t, err)
	sources, err := sim.SourcesOf(design)
	check(t, err)
	sources.Files = report.GateLevel

	const read = "RDATA_I <= memory[RADDR[7:0]]"
	const spoilt = "RDATA_I <= (memory[RADDR[7:0]] ^ (WE && WCLKE && WADDR[7:0] == RADDR[7:0] ? ~WMASK_I : 0))"
	primitives := &sources.Files[0].Text
	if !strings.Contains(*primitives, read) {
		t.Fatal("yosys's model of the block RAM has changed")
	}
	*primitives = "`define NO_ICE40_DEFAULT_ASSIGNMENTS\n" + strings.Replace(*primitives, read, spoilt, 1)
	s, err := sim.VerilatorSources(t.Context(), sources)
	check(t, err)
	defer s.Close()
	solveThroughPins(t, s, config, config.Capacity, golden.Settings{Seed: 1})
	solveThroughPins(t, s, config, 30, golden.Settings{Seed: 2, Paper: true, PinEnds: true})
}

// solveThroughPins sends random cities to a board top's UART, and compares the answer with golden.
func solveThroughPins(t *testing.T, s sim.Simulator, config protocol.Config, cities int, settings golden.Settings) {
	line, err := virtual.NewLine(s, top.RXPort, top.TXPort, clocksPerBit)
	check(t, err)
	_, err = line.Run(100)
	check(t, err)

	random := rand.New(rand.NewPCG(1, 1))
	job := golden.Job{Cities: make([]golden.Point, cities), Settings: settings}
	for i := range job.Cities {
		job.Cities[i] = golden.Point{X: uint16(random.IntN(1 << config.CoordBits)), Y: uint16(random.IntN(1 << config.CoordBits))}
	}
	request := frame.Frame{Header: frame.Header{Version: frame.Version, Kind: frame.Solve}, Payload: packet.Request(job)}.Encode()
	line.Send(request)

	decoder := frame.Decoder{MaxPayload: packet.ResponseWords(len(job.Cities))}
	for limit := s.Cycle() + config.CycleBound(job) + uint64(30*clocksPerBit*len(request)); s.Cycle() < limit; {
		heard, err := line.Run(4096)
		check(t, err)
		for _, b := range heard {
			reply, err := decoder.Feed(b)
			if check(t, err); reply == nil || reply.Kind != frame.Result {
				continue
			}
			got, err := packet.ParseResponse(reply.Payload)
			check(t, err)
			want, err := golden.Solve(t.Context(), config.Golden(), job)
			check(t, err)
			check(t, device.Compare(want.Tour, got.Tour))
			t.Logf("%d cities in %d cycles; phases %v", len(got.Tour), s.Cycle(), got.Phases)
			return
		}
	}
	t.Fatal("no result")
}
