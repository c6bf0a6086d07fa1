package tourfile

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/tourmaline-hdl/tourmaline/host/cityfile"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

// words turns a file that is written on one line into lines.
func words(text string) string { return strings.ReplaceAll(text, " ", "\n") + "\n" }

// drillFiles give each file, and the same with each tool's holes reversed.
var drillFiles = map[string]string{
	"M48 ;made METRIC T1C0.8 T2C1.0 %  G90 G05 T1 X1.0Y2.0 X3.0Y4.0 T2 X5.0Y6.0 T0 M30": "M48 ;made METRIC T1C0.8 T2C1.0 %  G90 G05 T1 X3.0Y4.0 X1.0Y2.0 T2 X5.0Y6.0 T0 M30",
	// a tool that comes back, and coordinates that carry over
	"M48 T1C1 T2C2 % T1 X1.Y2. T2 Y3. T01 X4. M30": "M48 T1C1 T2C2 % T1 X4.Y3. T2 X1.Y3. T01 X1.Y2. M30",
	// repeats, in each style
	"M48 INCH,LZ T1C1 % T1 X01Y02 R2X-0075 M30": "M48 INCH,LZ T1C1 % T1 X-005000Y02 X002500Y02 X01Y02 M30",
	"M48 INCH,TZ T1C1 % T1 X100Y5 R02Y25 M30":   "M48 INCH,TZ T1C1 % T1 X100Y55 X100Y30 X100Y5 M30",
	"T1C1 X0.1Y1.0 R1X0.2 M30":                  "T1C1 X0.3Y1.0 X0.1Y1.0 M30",
	// slots and milled paths
	"M48 T1C1 % T1 X1.Y1. X2.Y2. Y3.G85X4. Y5. M30":                 "M48 T1C1 % T1 X4.Y5. X2.Y2. X2.Y3.G85X4. X1.Y1. M30",
	"M48 T1C1 % T1 X1.Y1. G00X2. M15 G01X3. Y4. M16 G05 X5.Y5. M30": "M48 T1C1 % T1 X5.Y5. G00X2.Y1. M15 G01X3. Y4. M16 G05 X1.Y1. M30",
}

func reversed(in *instance.Instance) (tour instance.Tour) {
	for _, batch := range in.Batches {
		tour = append(tour, batch...)
		slices.Reverse(tour[len(tour)-len(batch):])
	}
	return tour
}

func TestOnlyTheHolesMove(t *testing.T) {
	for before, after := range drillFiles {
		for _, newline := range []string{"\n", "\r\n"} {
			saved := func(text string) string { return strings.ReplaceAll(words(text), "\n", newline) }
			in := mustReadCities(t, saved(before))
			if diff := cmp.Diff(saved(after), written(t, WriteDrill, in, reversed(in))); diff != "" {
				t.Errorf("%s:\n%s", before, diff)
			}
		}
	}
}

func TestDrillNumberFormats(t *testing.T) {
	for text, want := range map[string]instance.Point{
		"INCH,LZ % X0125Y-1":                    {X: 1.25, Y: -10},
		"INCH,TZ % X125Y-10000":                 {X: 0.0125, Y: -1},
		"METRIC,LZ % X0125Y+1":                  {X: 12.5, Y: 100},
		"METRIC,TZ,0000.00 % X125Y1":            {X: 1.25, Y: 0.01},
		";FILE_FORMAT=4:4 METRIC,LZ % X00125Y0": {X: 12.5},
		"M71 % X012500Y001":                     {X: 12.5, Y: 1},
		"METRIC % x1.5y20":                      {X: 1.5, Y: 20},
	} {
		if got := mustReadCities(t, words("M48 T1C1 "+text+" M30")).Cities[0]; got != want {
			t.Errorf("%s: got %v, want %v", text, got, want)
		}
	}
}

func TestDrillRefusals(t *testing.T) {
	for body, want := range map[string]string{
		"M30":              "no holes",
		"G91 X1Y1":         "line 5: incremental",
		"X1Y1 M71 X2Y2":    "line 6: the units or digits change",
		"M25 X1Y1 M01":     `line 5: command "M25" is not supported`,
		"X1Y1 G93X5Y5":     "line 6: command",
		"X1Y1 M15 G01X2":   "line 6: a milled path starts",
		"X1.2.3Y1":         `coordinate "1.2.3"`,
		"X1Y":              "is not a hole",
		"R3X1":             "a hole before it",
		"X1Y1 T1C2 X2Y2":   "line 6: tool T1 changes its size",
		"X1Y1 G92X0Y0":     "origin at the last hole",
		"X1.Y1. R2X5":      "give --drill-format",
		"M72,LZ X9Y1 R1X9": "does not fit in 2.4",
		"X1Y1 R9999999X1":  "past the limit",
		"X1Y1 M30 T1 X2Y2": "goes on after M30",
	} {
		if _, err := cityfile.Read(strings.NewReader(words("M48 T1C1 % T1 "+body)), cityfile.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", body, err, want)
		}
	}
	if _, err := cityfile.Read(strings.NewReader(words("M48 T1C1 T1 G81X5Y5 X1Y1 M30")), cityfile.Options{}); err == nil {
		t.Error("a hole was lost in a header that never ends")
	}
}
