package formal

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/sim/internal/draft"
	"github.com/tourmaline-hdl/tourmaline/sim/internal/tool"
)

var (
	checkLine  = regexp.MustCompile(`(?m)^.*\bcheck__(\d+): [^;]*;\n`)
	failedLine = regexp.MustCompile(`(?:Assert failed in|Unreached cover statement at) .*check__(\d+)`)
)

// verilog returns the design with its fault, and without the checks that are left out.
func (p proof) verilog() (string, error) {
	var text string
	for _, f := range p.design.ProofVerilog() {
		text += f.Text
	}
	if fault := p.Plant; fault != (Fault{}) {
		if fault.Old == "" || !strings.Contains(text, fault.Old) {
			return "", fmt.Errorf("cannot plant the fault: the Verilog of %s does not contain %q", p.design.Name(), fault.Old)
		}
		text = strings.ReplaceAll(text, fault.Old, fault.New)
	}
	return checkLine.ReplaceAllStringFunc(text, func(line string) string {
		if c, ok := p.find(checkLine, line); ok && !p.includes(c) {
			return ""
		}
		return line
	}), nil
}

// find returns the check whose number a pattern finds in text.
func (p proof) find(pattern *regexp.Regexp, text string) (check, bool) {
	if found := pattern.FindStringSubmatch(text); found != nil {
		if i, err := strconv.Atoi(found[1]); err == nil && i < len(p.checks) {
			return p.checks[i], true
		}
	}
	return check{}, false
}

// translate writes design.smt2. Memories become registers, since z3 is far quicker on bit vectors alone.
func (p proof) translate(ctx context.Context) error {
	text, err := p.verilog()
	if err == nil {
		err = os.WriteFile(filepath.Join(p.dir, "design.v"), []byte(text), 0o666)
	}
	if err != nil {
		return err
	}
	read := "read_verilog -formal -DNO_LUT_RAM"
	if len(p.design.Netlist().Edges()) > 1 {
		read += " -mem2reg" // yosys has no memory ports on the global clock
	}
	_, err = tool.Run(ctx, p.dir, "yosys", "-q", "-p", strings.Join([]string{
		read + " design.v", "prep -flatten -top " + p.design.Name(), "async2sync",
		"delete -output", "opt_clean", // all that no check depends on
		"memory_map", "opt -fast -keepdc", "dffunmap", "write_smt2 -wires design.smt2",
	}, "; "))
	return err
}

// solve runs yosys-smtbmc in one of its modes.
func (p proof) solve(ctx context.Context, verdict Verdict, mode string) error {
	args := []string{mode, "-s", "z3", "--unroll", "--logic", "QF_BV", "--noprogress", "-t", strconv.Itoa(p.Depth)}
	if verdict != Unreached {
		args = append(args, "--dump-vcd", "trace.vcd")
	}
	printed, err := tool.Command(ctx, p.dir, "yosys-smtbmc", append(args, "design.smt2")...).CombinedOutput()
	log := string(printed)
	c, failed := p.find(failedLine, log)
	switch {
	case ctx.Err() != nil:
		return context.Cause(ctx)
	case err == nil && strings.Contains(log, "Status: PASSED"):
		return nil
	case strings.Contains(log, "Assumptions are unsatisfiable"):
		return fmt.Errorf("cannot prove %s: %w", p.design.Name(), ErrVacuous)
	case !failed:
		return fmt.Errorf("yosys-smtbmc gave no verdict (%v):\n%s", err, log[max(len(log)-2000, 0):])
	}
	failure := &Failure{Verdict: verdict, File: c.File, Line: c.Line, Module: c.module, Message: c.Message}
	if verdict == Unreached {
		return failure
	}
	if failure.VCD, err = p.saveWaveform(); err != nil {
		return fmt.Errorf("%w; its waveform is lost: %w", failure, err)
	}
	return failure
}

func (p proof) saveWaveform() (string, error) {
	trace, err := os.ReadFile(filepath.Join(p.dir, "trace.vcd"))
	if err != nil {
		return "", err
	}
	path := p.VCD
	if path == "" {
		path = p.dir + ".vcd"
	}
	file, err := draft.New(path)
	if err == nil {
		_, err = file.Write(trace)
		err = file.Finish(err)
	}
	if err != nil {
		return "", err
	}
	return path, nil
}
