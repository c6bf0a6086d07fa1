// Package cli holds what the commands share: flag parsing, help, logging and exit codes.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/hashicorp/go-hclog"
	"github.com/spf13/pflag"

	"github.com/tourmaline-hdl/tourmaline/internal/suggest"
)

// Command is a program or one of its subcommands. It has either Define or Commands.
type Command struct {
	Name     string
	Args     string   // the arguments in the usage line, such as "FILE [TOUR]"; with "", any is refused
	Summary  string   // one line
	Details  string   // more help, if any
	Examples []string // whole command lines

	// Define declares the flags and returns what to do once they are parsed.
	Define   func(flags *pflag.FlagSet) Action
	Commands []Command
}

// Action does a command's work on the arguments that are not flags.
type Action func(ctx context.Context, env Env, args []string) error

// Env is a command's view of the world. Results go to Stdout, logs and progress to Stderr.
type Env struct {
	Stdin          io.Reader
	Stdout, Stderr io.Writer
	Log            hclog.Logger // set by Run
}

// Main runs the program and exits. The first Ctrl-C cancels the context; a second one kills the process.
// SIGTERM does the same. So does a hangup, but a second is ignored, since a terminal that closes often sends two.
func Main(program Command) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		ctx, _ = signal.NotifyContext(ctx, syscall.SIGHUP)
	}
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE) // a closed pipe then fails a write, and the command cleans up
	os.Exit(program.Run(ctx, Env{Stdin: os.Stdin, Stdout: os.Stdout, Stderr: os.Stderr}, os.Args[1:]))
}

// Run runs the command, reports any error on Stderr, and returns the exit code.
func (c Command) Run(ctx context.Context, env Env, args []string) int {
	err := c.run(ctx, env, c.Name, args)
	var pipe *os.PathError
	switch {
	case err == nil:
		return ExitOK
	case ctx.Err() != nil:
		fmt.Fprintf(env.Stderr, "%s: interrupted\n", c.Name)
		return ExitFailure
	case errors.As(err, &pipe) && pipe.Path == os.Stdout.Name() && errors.Is(pipe, syscall.EPIPE):
		return ExitFailure // the reader, such as head, has had enough
	}
	fmt.Fprintf(env.Stderr, "%s: %v\n", c.Name, err)
	if errors.As(err, new(inputError)) {
		return ExitBadInput
	}
	return ExitFailure
}

func (c Command) run(ctx context.Context, env Env, path string, args []string) error {
	flags := pflag.NewFlagSet(path, pflag.ContinueOnError)
	flags.SortFlags = false
	flags.SetOutput(io.Discard)
	flags.SetInterspersed(c.Define != nil)
	var action Action
	var verbose, quiet bool
	if c.Define != nil {
		action = c.Define(flags)
		flags.BoolVarP(&verbose, "verbose", "v", false, "log details")
		flags.BoolVarP(&quiet, "quiet", "q", false, "log only warnings and errors")
	}
	version := flags.Bool("version", false, "print the version")
	help := flags.BoolP("help", "h", false, "print this help")

	if err := parse(flags, args, c.Define != nil); err != nil {
		return BadInputf("%w; see '%s --help'", err, path)
	}
	switch {
	case *help:
		return c.printHelp(env.Stdout, path, flags)
	case *version:
		_, err := fmt.Fprintln(env.Stdout, strings.Fields(path)[0], Version())
		return err
	case action == nil:
		return c.dispatch(ctx, env, path, flags)
	case c.Args == "" && flags.NArg() > 0:
		return BadInputf("unexpected argument %q; see '%s --help'", flags.Arg(0), path)
	}
	env.Log = newLogger(env.Stderr, verbose, quiet)
	return action(ctx, env, flags.Args())
}

func (c Command) dispatch(ctx context.Context, env Env, path string, flags *pflag.FlagSet) error {
	args := flags.Args()
	if len(args) == 0 {
		return errors.Join(BadInputf("no command given"), c.printHelp(env.Stderr, path, flags))
	}
	if args[0] == "help" {
		if len(args) == 1 || args[1] == "help" {
			return c.printHelp(env.Stdout, path, flags)
		}
		args = []string{args[1], "--help"}
	}
	var names []string
	for _, sub := range c.Commands {
		if sub.Name == args[0] {
			return sub.run(ctx, env, path+" "+sub.Name, args[1:])
		}
		names = append(names, sub.Name)
	}
	return BadInputf("unknown command %q%s; see '%s --help'", args[0], suggest.Hint(args[0], names), path)
}

func (c Command) printHelp(w io.Writer, path string, flags *pflag.FlagSet) error {
	sections := []string{c.Summary}
	if c.Define != nil {
		sections = append(sections, strings.TrimSpace(fmt.Sprintf("Usage: %s [flags] %s", path, c.Args)))
	} else {
		commands := fmt.Sprintf("Usage: %s COMMAND [flags]\n\nCommands:", path)
		for _, sub := range c.Commands {
			commands += fmt.Sprintf("\n  %-14s %s", sub.Name, sub.Summary)
		}
		sections = append(sections, commands)
	}
	if c.Details != "" {
		sections = append(sections, strings.TrimSpace(c.Details))
	}
	if len(c.Examples) > 0 {
		sections = append(sections, "Examples:\n  "+strings.Join(c.Examples, "\n  "))
	}
	sections = append(sections, "Flags:\n"+flags.FlagUsagesWrapped(110))
	_, err := io.WriteString(w, strings.Join(sections, "\n\n"))
	return err
}

func newLogger(w io.Writer, verbose, quiet bool) hclog.Logger {
	level := hclog.Info
	if verbose {
		level = hclog.Debug
	} else if quiet {
		level = hclog.Warn
	}
	return hclog.New(&hclog.LoggerOptions{Output: w, Level: level, DisableTime: true})
}

// Version returns the module version that the Go tool stamped into the binary.
func Version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
