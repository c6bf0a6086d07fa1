package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/spf13/pflag"
)

func define(flags *pflag.FlagSet) Action {
	hardware := AddDesignFlags(flags)
	label := flags.String("label", "", "")
	return func(_ context.Context, env Env, args []string) error {
		if *label == "fail" {
			return errors.New("it broke")
		}
		design, err := hardware.Design()
		env.Log.Debug("detail")
		fmt.Fprintf(env.Stdout, "%s label=%s args=%v %+v %g MHz", design.Board.Name, *label, args, design.Core, design.Board.CoreMHz)
		return err
	}
}

func TestCommandLines(t *testing.T) {
	program := Command{Name: "tool", Commands: []Command{
		{Name: "show", Args: "FILE...", Summary: "Show it.", Examples: []string{"tool show x"}, Define: define},
		{Name: "bare", Define: define},
	}}
	for _, c := range []struct {
		line string
		exit int
		want string
	}{
		{"show -board icebreaker", ExitOK, "icebreaker "},
		{"show -board=icebreaker", ExitOK, "icebreaker "},
		{"show a --board icebreaker -", ExitOK, "icebreaker label= args=[a -]"},
		{"show -label -board -- -preset", ExitOK, "label=-board args=[-preset]"},
		{"show -no-dsp a -refiners 0", ExitOK, "Refiners:0"},
		{"show -no-dsp --route-metric octile", ExitOK, "NoDSP:true"},
		{"show -route-metric octile", ExitOK, "Metric:octile"},
		{"show -clock-mhz 150", ExitOK, "150 MHz"},
		{"show -v", ExitOK, "detail"},
		{"-version", ExitOK, "tool "},
		{"-h", ExitOK, "Show it."},
		{"help show", ExitOK, "tool show x"},
		{"show -help", ExitOK, "--coord-bits N"},
		{"", ExitBadInput, "Commands:"},
		{"shwo", ExitBadInput, `did you mean "show"`},
		{"show -bord x", ExitBadInput, `did you mean "--board"`},
		{"show -é", ExitBadInput, "unknown flag"},
		{"show --=x", ExitBadInput, "unknown flag"},
		{"show -board", ExitBadInput, "needs an argument"},
		{"show -lanes many", ExitBadInput, "invalid argument"},
		{"show -lanes 0", ExitBadInput, "lanes must be"},
		{"show -clock-mhz 0", ExitBadInput, "core clock"},
		{"bare extra", ExitBadInput, "unexpected argument"},
		{"show -label fail", ExitFailure, "tool: it broke"},
	} {
		var out strings.Builder
		exit := program.Run(t.Context(), Env{Stdout: &out, Stderr: &out}, strings.Fields(c.line))
		if exit != c.exit || !strings.Contains(out.String(), c.want) {
			t.Errorf("%q: exit %d, want %d and %q in:\n%s", c.line, exit, c.exit, c.want, &out)
		}
	}
}
