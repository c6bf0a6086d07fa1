package main

import (
	"slices"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/internal/cli"
)

func TestACoreForAnotherDesign(t *testing.T) {
	t.Chdir(t.TempDir())
	tiny := strings.Fields("--board arty-a7-35 --capacity 16 --clusters 8 --engines 0 --refiners 0")
	for _, c := range []struct{ flags, folder, prefix, top string }{
		{"--package", "ip", "tourmaline_", "tourmaline_axi"},
		{"--package --prefix left_", "ip", "left_", "left_axi"},
		{"--core-only", "core", "tourmaline_", "tourmaline_core"},
		{"--core-only --prefix left_", "core", "left_", "left_core"},
	} {
		gen(t, cli.ExitOK, append(strings.Fields(c.flags), tiny...)...)
		m := manifest(t, "build/arty-a7-35-"+c.folder)
		isBare := func(f string) bool { return strings.HasPrefix(f, "rtl/") && !strings.HasPrefix(f, "rtl/"+c.prefix) }
		hasDriver := slices.Contains(m.Files, "tourmaline.h")
		if m.Top != c.top || slices.ContainsFunc(m.Files, isBare) || hasDriver != (c.folder == "ip") {
			t.Errorf("%s: the top is %s, and the files are %q", c.flags, m.Top, m.Files)
		}
	}
	for flags, want := range map[string]string{
		"--package --core-only":          "not both",
		"--prefix x_":                    "needs --package",
		"--package --baud 9600":          "takes no --baud",
		"--package --transport ethernet": "takes no --transport",
		"--package --prefix=":            "a prefix is",
		"--package --prefix ../x":        "a prefix is",
		"--package --prefix a__":         "a prefix is",
	} {
		if said := gen(t, cli.ExitBadInput, append(strings.Fields(flags), tiny...)...); !strings.Contains(said, want) {
			t.Errorf("%s: got %q", flags, said)
		}
	}
}
