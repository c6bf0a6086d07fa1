package main

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/internal/cli"
)

// asLines turns a file that is written on one line into lines.
func asLines(text string) string { return strings.ReplaceAll(text, " ", "\n") + "\n" }

func TestNoHoleCrossesAWall(t *testing.T) {
	for _, wall := range []string{"M00", "M06", "M09", ";TYPE=NON_PLATED T1", "F200", "T1F50", "T1;NPTH", "M47,swap", "G04X500"} {
		file := asLines("M48 METRIC T1C1.0 % T1 X1.Y1. X60.Y1. X30.Y1. " + wall + " X2.Y1. X31.Y1. X61.Y1. M30")
		o := succeed(t, file, "solve", "-", "--tour", "-")
		want := asLines("X1.Y1. X30.Y1. X60.Y1. " + wall + " X61.Y1. X31.Y1. X2.Y1.")
		if !strings.Contains(o.stdout, want) || !strings.Contains(o.stderr, "length    118 mm") || !strings.Contains(o.stderr, "2 blocks") {
			t.Errorf("%s: %+v", wall, o)
		}
	}
}

func TestDrillFormats(t *testing.T) {
	inFolderWith(t, map[string]string{
		"short.drl":   asLines("% M48 M72 T01C0.04 % T01 X120000Y40000 X80000Y40000 X230000Y40000 M30"),
		"seven.drl":   asLines("M48 INCH T01C0.04 % T01 X0120000Y0040000 X0230000Y0040000 M30"),
		"bare.drl":    asLines(";LEADER:12 % G90 X020000Y010000 X070000Y010000 X030000Y010000 M30"),
		"repeat.drl":  asLines("% G90 T01 X00120000Y00050000 R02X00030000 X00040000Y00050000 M30"),
		"unclear.drl": asLines("% G90 T01 X00120000Y00050000 R02X30000 M30"),
		"blocks.drl":  asLines("M48 METRIC T1C1 % T1 X1.Y1. M00 X2.Y2. M30"),
		"crossed.drl": asLines("M48 METRIC T1C1 % T1 X2.Y2. M00 X1.Y1. M30"),
	})
	for _, c := range []struct{ command, stdout, stderr string }{
		{"solve short.drl", "length    15 in", "2.4 digits with trailing zeros; --drill-format"},
		{"solve short.drl --drill-format 2.5 --tour out.drl", "length    1.5 in", ""},
		{"length short.drl out.drl --drill-format 2.5", "length    1.5 in", ""},
		{"solve seven.drl", "length    1.1 in", "2.5 digits"},
		{"solve bare.drl", "cities    3\nlength    5 in", "no METRIC or INCH"},
		{"solve bare.drl", "before    9 in", ""},
		{"solve repeat.drl --tour -", "X00120000Y00050000\nX00150000Y00050000\nX00180000Y00050000\n", "3.5 digits"},
		{"solve unclear.drl --drill-format 3.5,TZ --tour -", "X150000Y00050000\n", ""},
	} {
		if o := succeed(t, "", strings.Fields(c.command)...); !strings.Contains(o.stdout, c.stdout) || !strings.Contains(o.stderr, c.stderr) {
			t.Errorf("%+v: got %+v", c, o)
		}
	}
	wantRefusal(t, "solve unclear.drl", "give --drill-format")
	wantRefusal(t, "solve seven.drl --drill-format 2.4", "coordinates of 7")
	wantRefusal(t, "solve seven.drl --drill-format 25", "such as 2.5")
	wantRefusal(t, "length blocks.drl crossed.drl", "in block 1")
}

func TestADrillFileNeverComesBackLonger(t *testing.T) {
	t.Chdir(t.TempDir())
	for seed := range uint64(30) {
		random, file := rand.New(rand.NewPCG(seed, 0)), "M48\nMETRIC\n%\n"
		for run := range 1 + random.IntN(12) {
			file += fmt.Sprintf("T%d\n", 1+run%int(2+seed%11))
			for range 1 + random.IntN(12) {
				file += fmt.Sprintf("X%d.Y%d.\n", random.IntN(100), random.IntN(100))
			}
		}
		file += "M30\n"
		// The second solve is a poor one of a file that is well sorted.
		for _, effort := range []string{"good", "paper"} {
			var got struct {
				Length float64
				Drill  travel
			}
			o := succeed(t, file, "solve", "-", "--effort", effort, "--tour", "out.drl", "--json")
			if err := json.Unmarshal([]byte(o.stdout), &got); err != nil {
				t.Fatal(err)
			}
			before := travelOf(file)
			file = contents(t, "out.drl")
			if after := travelOf(file); after > before+1e-9 || got.Length > got.Drill.LengthBefore+1e-9 ||
				math.Abs(after-got.Drill.Travel)+math.Abs(before-got.Drill.TravelBefore) > 1e-9 {
				t.Fatalf("seed %d, %s: %v became %v, reported as %+v", seed, effort, before, after, got)
			}
		}
	}
}

// travelOf measures a drill file line by line, without the reader.
func travelOf(file string) (length float64) {
	var at []complex128
	for line := range strings.Lines(file) {
		var x, y int
		if n, _ := fmt.Sscanf(line, "X%d.Y%d.", &x, &y); n == 2 {
			at = append(at, complex(float64(x), float64(y)))
		}
	}
	for i := 1; i < len(at); i++ {
		length += math.Hypot(real(at[i]-at[i-1]), imag(at[i]-at[i-1]))
	}
	return length
}

func TestNoOutputReplacesAnInputOrAReadOnlyFile(t *testing.T) {
	board := contents(t, example("../platform/board/arty-a7-35/board.toml"))
	inFolderWith(t, map[string]string{"street.csv": street, "b.toml": board, "board.toml": board, "kept.tour": "kept"})
	if err := os.Chmod("kept.tour", 0o444); err != nil {
		t.Fatal(err)
	}
	wantRefusal(t, "solve street.csv --board b.toml --tour b.toml", "would overwrite")
	wantRefusal(t, "solve street.csv --board . --tour board.toml", "would overwrite")
	wantRefusal(t, "solve street.csv --tour kept.tour", "read-only")
	wantRefusal(t, "random 5 --out kept.tour", "read-only")

	stdin, err := os.Open("street.csv")
	if err != nil {
		t.Fatal(err)
	}
	defer stdin.Close()
	var said strings.Builder
	code := program().Run(t.Context(), cli.Env{Stdin: stdin, Stdout: &said, Stderr: &said}, []string{"solve", "-", "--tour", "street.csv"})
	if code != cli.ExitBadInput || contents(t, "street.csv") != street || contents(t, "kept.tour") != "kept" {
		t.Errorf("exit %d: %s", code, &said)
	}
}
