package main

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/internal/cli"
	"github.com/tourmaline-hdl/tourmaline/internal/testenv"
)

// inFolderWith moves the test to an empty folder, and writes the files there.
func inFolderWith(t *testing.T, files map[string]string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, text := range files {
		if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

func wantRefusal(t *testing.T, command string, want string) {
	t.Helper()
	if o := invoke(t, "", strings.Fields(command)...); o.code != cli.ExitBadInput || o.stdout != "" || !strings.Contains(o.stderr, want) {
		t.Errorf("%s: got %+v, want %q", command, o, want)
	}
}

const street = "name,x,y\nMill,5,0\nInn,1,0\nGate,0,0\nPier,9,0\nInn,7,0\n"

func TestEachChoiceOfEnds(t *testing.T) {
	inFolderWith(t, map[string]string{"street": street})
	for _, c := range []struct {
		flags, first string
		length       float64
	}{
		{"--start Pier", "Pier", 18},
		{"--open", "Gate", 9},
		{"--open --start 2", "Inn", 10},
		{"--end gate", "Pier", 9},
		{"--start Mill --end 5", "Mill", 16},
	} {
		solved := reported(t, "", strings.Fields("solve street --tour out.csv "+c.flags)...)
		measured := reported(t, "", strings.Fields("length street out.csv "+c.flags)...)
		first := strings.Split(contents(t, "out.csv"), "\n")[1]
		if solved.Length != c.length || measured.Length != c.length || solved.Open != (c.length < 18) || !strings.Contains(first, c.first) {
			t.Errorf("%+v: solved %+v, measured %+v, from %s", c, solved, measured, first)
		}
	}
}

func TestImpossibleEnds(t *testing.T) {
	inFolderWith(t, map[string]string{"street": street, "tour": "1 2 3 4 5"})
	for command, want := range map[string]string{
		"solve street --start Peer":         "Pier",
		"solve street --start Inn":          "cities 2 and 5 are both named",
		"solve street --end 6":              "--end: none of the 5 cities",
		"solve street --start=":             "--start: no city",
		"solve street --start 1 --end Mill": "round trip",
		"length street tour --end Pier":     "ends at city 5, not at city 4",
	} {
		wantRefusal(t, command, want)
	}
}

func TestOpenPathsOnHardwareEqualGolden(t *testing.T) {
	testenv.Tools(t, "iverilog", "verilator")
	inFolderWith(t, map[string]string{"street": street, "many": succeed(t, "", "random", "300").stdout})
	for job, backends := range map[string][]string{
		"street --open":            {"sim", "icarus", "verilator"},
		"street --start 1 --end 5": {"sim", "icarus", "verilator"},
		"many --end 7":             {"verilator"}, // more than the core holds
	} {
		for _, backend := range slices.Concat([]string{"golden"}, backends) {
			r := reported(t, "", onSmallCore(strings.Fields("solve --rounds 2 --backend "+backend+" --tour "+backend+" "+job)...)...)
			if contents(t, backend) != contents(t, "golden") || r.Split != (r.Cities == 300) || backend != "golden" && *r.Cycles == 0 {
				t.Errorf("%s on %s: %+v", job, backend, r)
			}
		}
	}
}
