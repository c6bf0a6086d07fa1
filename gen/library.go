package main

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/spf13/pflag"

	"github.com/tourmaline-hdl/tourmaline/blocks/core"
	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/flow"
	"github.com/tourmaline-hdl/tourmaline/flow/ip"
	"github.com/tourmaline-hdl/tourmaline/internal/cli"
)

// libraryFlags ask for a core that goes into another design.
type libraryFlags struct {
	set                *pflag.FlagSet
	coreOnly, packaged *bool
	prefix             *string
}

func addLibraryFlags(flags *pflag.FlagSet, coreOnly *bool) libraryFlags {
	return libraryFlags{
		set: flags, coreOnly: coreOnly,
		packaged: flags.Bool("package", false, "write the core as IP, with AXI ports and registers, a C driver and a bench"),
		prefix: flags.String("prefix", string(flow.DefaultPrefix),
			"`TEXT` that begins the name of every module, with --package or --core-only"),
	}
}

func (l libraryFlags) areGiven() bool { return *l.packaged || l.set.Changed("prefix") }

func (l libraryFlags) check() error {
	if *l.packaged && *l.coreOnly {
		return errors.New("choose --package or --core-only, not both")
	}
	if !*l.packaged && !*l.coreOnly {
		return errors.New("--prefix needs --package or --core-only")
	}
	for _, name := range []string{"transport", "baud", "ip", "mac"} {
		if l.set.Changed(name) {
			return fmt.Errorf("a core for another design has no link, so it takes no --%s", name)
		}
	}
	return flow.Prefix(*l.prefix).Validate()
}

func (l libraryFlags) write(env cli.Env, design boards.Design, out string) error {
	if err := l.check(); err != nil {
		return cli.BadInput(err)
	}
	generate, suffix := ip.Package, "-ip"
	if *l.coreOnly {
		generate, suffix = bareCore, "-core"
	}
	project, err := generate(design, flow.Prefix(*l.prefix))
	if err != nil {
		return err
	}
	dir := cmp.Or(out, filepath.Join("build", design.Board.Name+suffix))
	if err := project.Write(dir); errors.Is(err, flow.ErrForeignFile) {
		return cli.BadInputf("%w; move it, or choose another --out", err)
	} else if err != nil {
		return err
	}
	fmt.Fprintln(env.Stdout, design)
	fmt.Fprintf(env.Stdout, "wrote     %s: %d Verilog files, top %s\n", dir, len(project.Sources), project.Manifest.Top)
	if *l.packaged {
		fmt.Fprintf(env.Stdout, "next      read %s\n", filepath.Join(dir, "README.md"))
	}
	return nil
}

func bareCore(d boards.Design, prefix flow.Prefix) (*flow.Project, error) {
	design, err := core.Design(d.Core)
	if err != nil {
		return nil, err
	}
	return flow.Library(d, design, prefix)
}
