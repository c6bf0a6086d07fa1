package sim

import (
	"context"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/sim/internal/tool"
)

// Verilator compiles the printed Verilog of a design with Verilator and runs it, until Close or the end of ctx.
// Builds are cached by their content, in the user's cache folder or in $TOURMALINE_CACHE.
func Verilator(ctx context.Context, design *hdl.Design, opts ...Option) (Simulator, error) {
	sources, err := SourcesOf(design)
	if err != nil {
		return nil, err
	}
	return VerilatorSources(ctx, sources, opts...)
}

// VerilatorSources is Verilator for any Verilog. Delays and warnings are ignored.
func VerilatorSources(ctx context.Context, sources Sources, opts ...Option) (Simulator, error) {
	o := gather(opts)
	p, err := newPlan(sources, o.clocks)
	if err != nil {
		return nil, err
	}
	files, err := p.withHarness("verilator.cpp", "verilator.v")
	if err != nil {
		return nil, err
	}
	if err := tool.Require("verilator", "make", "g++"); err != nil {
		return nil, err
	}
	b := verilatorBuild{files: files, flags: verilatorFlags}
	if o.vcd != "" {
		b.flags = slices.Concat(b.flags, []string{"--trace"})
	}
	for _, program := range []string{"verilator", "g++"} {
		version, err := tool.Run(ctx, "", program, "--version")
		if err != nil {
			return nil, err
		}
		b.versions = append(b.versions, version)
	}
	entry, err := tool.Cached(ctx, slices.Concat(b.toolchain(), keyOf(files)), func(scratch string) ([]string, error) {
		o.onBuild()
		return []string{filepath.Join(scratch, "Vdut")}, b.compile(ctx, scratch)
	})
	if err != nil {
		return nil, err
	}
	return start(ctx, "Verilator", p, o, filepath.Join(entry, "Vdut"))
}

var (
	verilatorFlags = []string{
		"--cc", "--exe", "--Mdir", ".", "--prefix", "Vdut", "--top-module", harnessTop, "--timescale", "1ps/1ps",
		"--no-timing", "--x-assign", "0", "--x-initial", "0", "-Wno-fatal", "-Wno-lint", "-Wno-style",
		// The C++ compiler is slow on long functions, and pays for the headers again in each file.
		"--output-split", "100000", "--output-split-cfuncs", "1000",
	}
	makeFlags = []string{"-f", "Vdut.mk", "OPT_FAST=-O1", "OPT_SLOW=-O0", "OPT_GLOBAL=-O1"}
)

type verilatorBuild struct {
	files           []hdl.File
	flags, versions []string
}

func (b verilatorBuild) toolchain() []string { return slices.Concat(b.versions, b.flags, makeFlags) }

func (b verilatorBuild) compile(ctx context.Context, dir string) error {
	paths, err := writeFiles(dir, b.files)
	if err != nil {
		return err
	}
	if _, err := tool.Run(ctx, dir, "verilator", slices.Concat(b.flags, paths)...); err != nil {
		return err
	}
	// Verilator's run-time library takes longer to compile than a small design, so it is cached by itself.
	// Make takes copies that are newer than the makefile to be up to date.
	compiled := false
	library, err := tool.Cached(ctx, b.toolchain(), func(string) ([]string, error) {
		compiled = true
		// Only the library is made here, so that other builds do not wait for this whole design.
		if err := runMake(ctx, dir, "--eval=.SECONDEXPANSION:", "--eval=library: $$(VK_GLOBAL_OBJS)", "library"); err != nil {
			return nil, err
		}
		return filepath.Glob(filepath.Join(dir, "verilated*.o"))
	})
	if err == nil && !compiled {
		err = os.CopyFS(dir, os.DirFS(library))
	}
	if err != nil {
		return err
	}
	return runMake(ctx, dir)
}

func runMake(ctx context.Context, dir string, args ...string) error {
	_, err := tool.Run(ctx, dir, "make", slices.Concat(makeFlags, args, []string{"-j", strconv.Itoa(runtime.GOMAXPROCS(0))})...)
	return err
}
