// Package synth runs yosys on generated Verilog and reports resources and cell delays.
package synth

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/internal/fpga"
	"github.com/tourmaline-hdl/tourmaline/internal/fpga/families"
)

// Job is a design to synthesize.
type Job struct {
	Family  boards.Family
	Verilog []hdl.File
	Top     string
	NoDSP   bool
	// Timed is the module whose paths are measured, or "" to skip that. It must lie below any PLL,
	// through which yosys cannot follow a clock.
	Timed string
	// GateLevel asks for Report.GateLevel.
	GateLevel bool
	// Unguarded makes the promise of [hdl.Memory.Unguarded] for all memories.
	Unguarded bool
	Runs      Runs
	// Plain maps a 7-series design by yosys's own script, with its hierarchy. The open flow's netlist has longer cell
	// delays, since its comparisons are LUTs, so this is the nearer to what another tool would make.
	Plain bool
}

// Runs says how often yosys runs. A build flattens the design, so its blocks take a run of their own to count.
type Runs uint8

// The choices. Without a flat run, all figures are of the design with its hierarchy. That is far quicker if it has many
// copies of a block.
const (
	BothRuns Runs = iota
	FlatRun
	BlocksRun
)

// Report is what yosys made of a Job.
type Report struct {
	Total      boards.Resources
	Blocks     Block
	Primitives map[string]int
	Problems   []string   // latches, and primitives that the open flow would refuse or get wrong
	LongestPS  int        // the longest path's cell delay, without routing
	Paths      []Path     // the worst path into each register, worst first
	GateLevel  []hdl.File // the netlist as Verilog, and yosys's models of the primitives
}

// Run synthesizes the job.
func Run(ctx context.Context, job Job) (*Report, error) {
	dir, err := os.MkdirTemp("", "tourmaline-synth-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	family, err := families.Named(cmp.Or(job.Family, boards.Series7))
	if err != nil {
		return nil, err
	}
	synthesis := fpga.Synthesis{Top: job.Top, NoDSP: job.NoDSP, Compact: true, Unguarded: job.Unguarded, Plain: job.Plain}
	for _, file := range job.Verilog {
		synthesis.Sources = append(synthesis.Sources, file.Name)
		if err := os.WriteFile(filepath.Join(dir, file.Name), []byte(file.Text), 0o666); err != nil {
			return nil, err
		}
	}

	report := new(Report)
	for _, run := range []Runs{BlocksRun, FlatRun} {
		if synthesis.KeepHierarchy = run == BlocksRun; job.Runs != BothRuns && job.Runs != run {
			continue
		}
		if err := report.count(ctx, dir, family, synthesis); err != nil {
			return nil, err
		}
		// A module below the top is gone once the design is flat.
		isTimed := job.Timed != "" && (job.Runs == run || job.Runs == BothRuns && (run == FlatRun) == (job.Timed == job.Top))
		if isTimed && family.Timing != nil {
			if err := report.time(ctx, dir, family.Timing, job); err != nil {
				return nil, err
			}
		}
	}
	if job.GateLevel {
		if report.GateLevel, err = gateLevel(ctx, dir, family.Library); err != nil {
			return nil, err
		}
	}
	return report, nil
}

// mapped is where count leaves the netlist for the later steps.
const mapped = "mapped.il"

func (r *Report) count(ctx context.Context, dir string, family *fpga.Family, s fpga.Synthesis) error {
	commands := append(family.Commands(s), "write_rtlil "+mapped, "hierarchy -purge_lib -top "+s.Top, "write_json mapped.json")
	if err := yosys(ctx, dir, commands...); err != nil {
		return err
	}
	n, err := readNetlist(filepath.Join(dir, "mapped.json"))
	if err != nil {
		return err
	}
	c := census{netlist: n, family: family, primitives: map[string]int{}}
	blocks := c.block(s.Top, 1, 1)
	if r.Blocks.Module == "" {
		r.Blocks = blocks
	}
	r.Total, r.Primitives, r.Problems = blocks.Each, c.primitives, c.problems
	return nil
}

func gateLevel(ctx context.Context, dir, library string) ([]hdl.File, error) {
	if err := yosys(ctx, dir, "read_rtlil "+mapped, "opt_clean -purge", "splitnets", "write_verilog -noattr gates.v"); err != nil {
		return nil, err
	}
	gates, err := os.ReadFile(filepath.Join(dir, "gates.v"))
	if err != nil {
		return nil, err
	}
	primitives, err := libraryText(ctx, dir, library)
	return []hdl.File{{Name: "primitives.v", Text: primitives}, {Name: "gates.v", Text: string(gates)}}, err
}

var include = regexp.MustCompile("`include \"(.*)\"")

// libraryText returns one of yosys's own files, with those that it includes in their places.
func libraryText(ctx context.Context, dir, name string) (string, error) {
	if err := yosys(ctx, dir, "write_file library.v "+name); err != nil {
		return "", err
	}
	text, err := os.ReadFile(filepath.Join(dir, "library.v"))
	whole := string(text)
	for _, found := range include.FindAllStringSubmatch(whole, -1) {
		included, err := libraryText(ctx, dir, path.Join(path.Dir(name), found[1]))
		if err != nil {
			return "", err
		}
		whole = strings.Replace(whole, found[0], included, 1)
	}
	return whole, err
}

func yosys(ctx context.Context, dir string, commands ...string) error {
	if _, err := exec.LookPath("yosys"); err != nil {
		return fmt.Errorf("install the yosys package: %w", err)
	}
	if err := os.WriteFile(filepath.Join(dir, "script.ys"), []byte(strings.Join(commands, "\n")+"\n"), 0o666); err != nil {
		return err
	}
	cmd := exec.CommandContext(ctx, "yosys", "-q", "script.ys")
	cmd.Dir = dir
	if text, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("yosys: %w\n%s", err, text[max(0, len(text)-2000):])
	}
	return nil
}
