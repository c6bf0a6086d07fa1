// Package formal proves the assertions of a design with yosys, yosys-smtbmc and z3.
//
// Every input is free in every cycle, the reset included, as far as the assumptions allow. With several clocks, any of
// them may have an edge in any step, so a proof holds for all ratios and phases. It knows nothing of metastability.
package formal

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
	"github.com/tourmaline-hdl/tourmaline/sim/internal/tool"
)

// Options say what to prove.
type Options struct {
	// Depth is the number of cycles from power-on in which no assertion may fail, and each Cover must be reached.
	Depth int
	// Induction extends the proof to all time: no run of Depth good cycles, from any state, may end in a bad one.
	Induction bool
	// Only, unless empty, leaves out the assertions and covers whose messages do not contain it.
	Only string
	// VCD is where the waveform of a failure goes. If it is empty, a temporary file is made.
	VCD string
	// Plant is a fault to build in, to show that the proof can fail.
	Plant Fault
}

// Fault replaces some text of the design's Verilog, which must occur.
type Fault struct{ Old, New string }

// Verdict is the way in which a proof failed.
type Verdict uint8

// The verdicts.
const (
	Violated     Verdict = iota // the waveform leads from power-on to a failed assertion
	NotInductive                // it starts in a state that may be unreachable; assert more, or go deeper
	Unreached                   // nothing leads to a Cover within the depth, and there is no waveform
)

// Failure is a check that was not proved.
type Failure struct {
	Verdict Verdict
	File    string // the Go call that made the check
	Line    int
	Module  string // the path of instances from the top
	Message string
	VCD     string
}

func (f *Failure) Error() string {
	verdict := [...]string{"assertion failed", "assertion does not follow by induction", "cover is not reached"}[f.Verdict]
	text := fmt.Sprintf("%s:%d: %s: %s: %s", f.File, f.Line, f.Module, verdict, f.Message)
	if f.VCD != "" {
		text += "; see " + f.VCD
	}
	return text
}

// ErrVacuous says that the assumptions contradict each other, so that anything could be proved.
var ErrVacuous = errors.New("the assumptions cannot all hold")

// Prove returns nil if the proof succeeds, and a [*Failure] if a check stands in its way.
func Prove(ctx context.Context, design *hdl.Design, o Options) error {
	p := proof{Options: o, design: design, checks: checksOf(design.Netlist())}
	if err := p.check(); err != nil {
		return fmt.Errorf("cannot prove %s: %w", design.Name(), err)
	}
	err := tool.Require("yosys", "yosys-smtbmc", "z3")
	if err != nil {
		return err
	}
	if p.dir, err = os.MkdirTemp("", "tourmaline-proof-"); err != nil {
		return err
	}
	defer os.RemoveAll(p.dir)

	err = p.translate(ctx)
	if err == nil && p.has(netlist.Assert) {
		err = p.solve(ctx, Violated, "--presat")
	}
	if err == nil && p.has(netlist.Assert) && o.Induction {
		err = p.solve(ctx, NotInductive, "-i")
	}
	if err == nil && p.has(netlist.Cover) {
		err = p.solve(ctx, Unreached, "-c")
	}
	return err
}

type proof struct {
	Options
	design *hdl.Design
	checks []check // as Design.ProofVerilog numbers them
	dir    string
}

type check struct {
	netlist.Check
	module string
}

func checksOf(top *netlist.Module) (checks []check) {
	for path, m := range top.All() {
		for _, c := range m.Checks {
			checks = append(checks, check{c, strings.Join(append([]string{top.Name}, path...), ".")})
		}
	}
	return checks
}

func (p proof) includes(c check) bool {
	return c.Kind == netlist.Assume || strings.Contains(c.Message, p.Only)
}

func (p proof) has(kind netlist.CheckKind) bool {
	return slices.ContainsFunc(p.checks, func(c check) bool { return c.Kind == kind && p.includes(c) })
}

func (p proof) check() error {
	top := p.design.Netlist()
	for _, m := range top.All() {
		if i := slices.IndexFunc(m.Instances, func(i *netlist.Instance) bool { return i.Module == nil }); i >= 0 {
			return fmt.Errorf("it has the black box %s", m.Instances[i].BlackBox)
		}
	}
	switch {
	case len(top.Pads) > 0:
		return fmt.Errorf("it has the pad %s", top.Pads[0].Level.Name)
	case len(top.Edges()) > 1 && len(top.Triggers()) > len(top.Edges()):
		return errors.New("it has several clocks and an asynchronous reset")
	case p.Depth < 1:
		return fmt.Errorf("the depth must be at least 1, not %d", p.Depth)
	case !p.has(netlist.Assert) && !p.has(netlist.Cover):
		return fmt.Errorf("it has no assertion or cover whose message contains %q", p.Only)
	case slices.ContainsFunc(top.Edges(), func(e netlist.Edge) bool { return e.Falling || e.Source.Op != netlist.Input }):
		return errors.New("it acts at other times than the rising edges of inputs")
	}
	return nil
}
